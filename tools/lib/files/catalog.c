// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/files/catalog.h"

const char *catalog_gpio_name(unsigned int gpio)
{
	static const char *const names[] = { "none", "pins", "cpu", "both" };

	return names[gpio & (MCS85_GPIO_PINS | MCS85_GPIO_CPU)];
}

bool catalog_find(const char *name, struct mcs85_entry *entry)
{
	struct error ignored;
	struct mcs85_board *board = backend_board(&ignored);

	return board && !mcs85_board_lookup(board, name, entry, sizeof(*entry));
}

/* As mcs85_board_list() */
static char **list_names(struct error *err)
{
	struct mcs85_board *board = backend_check(err) ? NULL : backend_board(err);
	char **names = board ? mcs85_board_list(board) : NULL;

	if (board && !names)
		error_set(err, "cannot list the chips: %s", strerror(errno));
	return names;
}

int catalog_read(struct catalog *catalog, struct error *err)
{
	char **names = list_names(err);

	if (!names)
		return -1;
	catalog->count = 0;
	catalog->entries = calloc(MCS85_CHIPS_MAX, sizeof(*catalog->entries));
	/* Passes over a chip that has just gone. */
	for (char **name = names; *name && catalog->entries; name++)
		if (catalog_find(*name, &catalog->entries[catalog->count]))
			catalog->count++;
	free(names);
	return catalog->entries ? 0 : error_set(err, "out of memory");
}

bool catalog_match_case(const char *name, char match[MCS85_NAME_SIZE])
{
	struct error ignored;
	char **names = list_names(&ignored);
	int matches = 0;

	for (char **other = names; other && *other; other++) {
		if (strcasecmp(*other, name))
			continue;
		snprintf(match, MCS85_NAME_SIZE, "%s", *other);
		matches++;
	}
	free(names);
	return matches == 1 && strcmp(match, name);
}
