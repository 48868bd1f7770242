// SPDX-License-Identifier: GPL-2.0-only
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "tools/ctl/catalog.h"

static bool read_attribute(const char *name, const char *attribute, char *text, size_t size)
{
	char path[PATH_MAX];
	ssize_t len;
	int fd;

	snprintf(path, sizeof(path), CHIP_CLASS_DIR "/%s/%s", name, attribute);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return false;
	len = read(fd, text, size - 1);
	close(fd);
	if (len < 0)
		return false;

	text[len] = '\0';
	text[strcspn(text, "\n")] = '\0';
	return true;
}

static bool read_number(const char *name, const char *attribute, unsigned int *value)
{
	char text[16];

	if (!read_attribute(name, attribute, text, sizeof(text)))
		return false;
	*value = strtoul(text, NULL, 10);
	return true;
}

bool catalog_find(const char *name, struct catalog_entry *entry)
{
	snprintf(entry->name, sizeof(entry->name), "%.*s", MCS85_NAME_MAX, name);
	return read_number(name, "type", &entry->type) &&
	       read_number(name, "clock_hz", &entry->clock_hz) &&
	       read_attribute(name, "gpio", entry->gpio, sizeof(entry->gpio)) &&
	       read_attribute(name, "pins_gpiochip", entry->pins_gpiochip,
			      sizeof(entry->pins_gpiochip)) &&
	       read_attribute(name, "cpu_gpiochip", entry->cpu_gpiochip,
			      sizeof(entry->cpu_gpiochip));
}

int catalog_read(struct catalog *catalog, struct error *err)
{
	struct dirent **names;
	int count;

	if (chip_check_module(err))
		return -1;
	count = scandir(CHIP_CLASS_DIR, &names, NULL, versionsort);
	if (count < 0)
		return error_set(err, CHIP_CLASS_DIR ": %s", strerror(errno));

	catalog->count = 0;
	catalog->entries = calloc(count + 1, sizeof(*catalog->entries));
	for (int i = 0; i < count; i++) {
		/* Passes over ".", ".." and a chip that has just gone. */
		if (catalog->entries &&
		    catalog_find(names[i]->d_name, &catalog->entries[catalog->count]))
			catalog->count++;
		free(names[i]);
	}
	free(names);
	return catalog->entries ? 0 : error_set(err, "out of memory");
}

bool catalog_match_case(const char *name, char match[MCS85_NAME_SIZE])
{
	DIR *dir = opendir(CHIP_CLASS_DIR);
	const struct dirent *entry;
	int matches = 0;

	if (!dir)
		return false;
	/* cppcheck-suppress readdirCalled ; there is one thread */
	while ((entry = readdir(dir))) {
		if (strcasecmp(entry->d_name, name))
			continue;
		snprintf(match, MCS85_NAME_SIZE, "%.*s", MCS85_NAME_MAX, entry->d_name);
		matches++;
	}
	closedir(dir);
	return matches == 1 && strcmp(match, name);
}
