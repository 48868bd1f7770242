// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "tools/lib/files/islands.h"
#include "tools/lib/net.h"
#include "tools/lib/wire.h"

static int by_name(const void *name, const void *entry)
{
	return strverscmp(name, ((const struct mcs85_entry *)entry)->name);
}

int islands_find(const struct islands *islands, const char *name)
{
	const struct catalog *catalog = &islands->catalog;
	const struct mcs85_entry *found = bsearch(name, catalog->entries, catalog->count,
						  sizeof(*found), by_name);

	return found ? found - catalog->entries : -1;
}

static void unite(struct islands *islands, const char *name, const char *other_name)
{
	int one = islands_find(islands, name), other = islands_find(islands, other_name);
	unsigned int a, b;

	if (one < 0 || other < 0)
		return;
	a = islands->leader[one];
	b = islands->leader[other];
	for (size_t i = 0; a != b && i < islands->catalog.count; i++)
		if (islands->leader[i] == a || islands->leader[i] == b)
			islands->leader[i] = a < b ? a : b;
}

static void unite_net(const struct net *net, void *islands)
{
	for (unsigned int i = 1; i < net->count; i++)
		unite(islands, net->pins->chip, net->pins[i].chip);
}

/* A chip that has gone, or is closed to us, counts as joined only where others say so. */
static void follow_connections(struct islands *islands, const char *name)
{
	struct mcs85_chip *chip __closes =
		mcs85_chip_open(islands->board, name, MCS85_OPEN_READ_ONLY);
	struct wires wires;

	if (!chip || wires_read(chip, &wires))
		return;
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++)
		unite(islands, name, wires.to[pin].from.chip);
	nets_visit(chip, NETS_ALL, unite_net, islands);
}

int islands_read(struct mcs85_board *board, struct islands *islands)
{
	*islands = (struct islands){ .board = board };
	if (catalog_read(board, &islands->catalog))
		return -1;
	for (size_t i = 0; i < islands->catalog.count; i++)
		islands->leader[i] = i;
	for (size_t i = 0; i < islands->catalog.count; i++)
		follow_connections(islands, islands->catalog.entries[i].name);
	return 0;
}

/* How many chips the island of @leader has; 0 if none of them is wanted. */
static unsigned int wanted_size(const struct islands *islands, unsigned int leader)
{
	unsigned int size = 0;
	bool wanted = false;

	for (size_t i = leader; i < islands->catalog.count; i++) {
		size += islands->leader[i] == leader;
		wanted |= islands->leader[i] == leader && islands->wanted[i];
	}
	return wanted ? size : 0;
}

/* Open the wanted chips of as many islands as fit, from that of *@leader on, and move it. */
static int fill_batch(const struct islands *islands, unsigned int *leader, unsigned int flags,
		      struct batch *batch)
{
	const struct catalog *catalog = &islands->catalog;

	for (unsigned int total = 0; *leader < catalog->count; ++*leader) {
		unsigned int size = wanted_size(islands, *leader);

		if (size > MCS85_BOARD_CHIPS_MAX)
			return error_set("wires or nets have changed meanwhile; try again");
		total += size;
		if (total > MCS85_BOARD_CHIPS_MAX)
			break;
		for (size_t i = *leader; size && i < catalog->count; i++) {
			if (islands->leader[i] != *leader || !islands->wanted[i])
				continue;
			batch->chips[batch->count] = mcs85_chip_open(islands->board,
								     catalog->entries[i].name,
								     flags);
			if (!batch->chips[batch->count])
				return -1;
			batch->index[batch->count++] = i;
		}
	}
	return 0;
}

int islands_in_batches(const struct islands *islands, unsigned int flags,
		       int (*act)(const struct batch *batch, void *data),
		       void *data)
{
	struct batch batch = {};
	unsigned int leader = 0;
	int ret = 0;

	while (!ret && leader < islands->catalog.count) {
		ret = fill_batch(islands, &leader, flags, &batch);
		if (!ret && batch.count)
			ret = act(&batch, data);
		while (batch.count)
			mcs85_chip_close(batch.chips[--batch.count]);
	}
	return ret;
}
