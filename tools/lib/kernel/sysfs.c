// SPDX-License-Identifier: MIT
/* What sysfs and udev say about the kernel's chips; that needs no access to them. */
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "tools/lib/chip.h"
#include "tools/lib/kernel/kernel.h"

/* How often a list is read while chips keep going */
#define LIST_TRIES	16

/* sysfs can pass over the neighbour of an entry that goes just as it is read: *@is_whole tells. */
static int read_names(DIR *dir, char names[][MCS85_NAME_SIZE], bool *is_whole)
{
	const struct dirent *entry;
	struct stat status;
	int count = 0;

	*is_whole = true;
	rewinddir(dir);
	/* cppcheck-suppress readdirCalled ; no other thread has this stream */
	while (count < MCS85_CHIPS_MAX && (entry = readdir(dir))) {
		if (mcs85_name_fault(entry->d_name))
			continue;
		if (fstatat(dirfd(dir), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) ||
		    status.st_ino != entry->d_ino)
			*is_whole = false;
		strcpy(names[count++], entry->d_name);
	}
	return count;
}

int kernel_list(struct mcs85_board *board, char names[][MCS85_NAME_SIZE])
{
	DIR *dir = opendir(CLASS_DIR);
	bool is_whole = false;
	int count = 0;

	if (!dir)
		return errno == ENOENT ? fail(ENODEV) : -1;
	for (int tries = 0; tries < LIST_TRIES && !is_whole; tries++)
		count = read_names(dir, names, &is_whole);
	closedir(dir);
	return count;
}

/* Gives the text without its last newline. */
static int read_text(const char *name, const char *attribute, char *text, size_t size)
{
	char path[PATH_SIZE];
	ssize_t length;
	int fd;

	snprintf(path, sizeof(path), CLASS_DIR "/%s/%s", name, attribute);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return -1;
	length = read(fd, text, size - 1);
	close(fd);
	if (length < 0)
		return -1;

	if (length && text[length - 1] == '\n')
		length--;
	text[length] = '\0';
	return 0;
}

static int read_attribute(const char *name, const char *attribute, char text[MCS85_NAME_SIZE])
{
	return read_text(name, attribute, text, MCS85_NAME_SIZE);
}

bool kernel_is_live(const char *name)
{
	char live[MCS85_NAME_SIZE];

	return !read_attribute(name, "live", live) && *live == '1';
}

int kernel_lookup(struct mcs85_board *board, const char *name, struct mcs85_entry *entry)
{
	char type[MCS85_NAME_SIZE], hz[MCS85_NAME_SIZE], gpio[MCS85_NAME_SIZE];

	/* ENODEV: the chip went while an attribute was open. */
	if (read_attribute(name, "type", type) || read_attribute(name, "clock_hz", hz) ||
	    read_attribute(name, "gpio", gpio) ||
	    read_attribute(name, "pins_gpiochip", entry->pins_gpiochip) ||
	    read_attribute(name, "cpu_gpiochip", entry->cpu_gpiochip))
		return errno == ENODEV ? fail(ENOENT) : -1;

	entry->type = type_named(type);
	entry->clock_hz = strtoul(hz, NULL, 10);
	for (size_t bits = 0; bits < ARRAY_SIZE(gpio_names); bits++)
		if (!strcmp(gpio, gpio_names[bits]))
			entry->gpio = bits;
	return 0;
}

static void take_name(struct mcs85_line *line, char *value)
{
	snprintf(line->name, sizeof(line->name), "%s", value);
	line->flags = *value ? 0 : MCS85_LINE_UNNAMED;
}

static void take_hog(struct mcs85_line *line, char *value)
{
	const char *word = strsep(&value, ":");

	for (size_t hog = 0; hog < ARRAY_SIZE(hog_names); hog++)
		if (!strcmp(word, hog_names[hog]))
			line->hog = hog;
	snprintf(line->consumer, sizeof(line->consumer), "%s", value ?: "");
}

/* Hand each row of a list, PIN=VALUE, to @take. */
static int read_rows(const char *name, const char *attribute, struct mcs85_layout *layout,
		     void (*take)(struct mcs85_line *line, char *value))
{
	char text[ROWS_SIZE];

	if (read_text(name, attribute, text, sizeof(text)))
		return -1;
	for (char *rest = text; rest;) {
		char *equals;
		unsigned long pin = strtoul(strsep(&rest, "\n"), &equals, 10);

		if (*equals == '=' && pin < MCS85_LINES_MAX)
			take(&layout->lines[pin], equals + 1);
	}
	return 0;
}

int kernel_read_layout(const char *name, struct mcs85_layout *layout)
{
	char lines[MCS85_NAME_SIZE], revert[MCS85_NAME_SIZE];

	if (read_attribute(name, "label", layout->label) ||
	    read_attribute(name, "num_lines", lines) ||
	    read_attribute(name, "revert_outputs", revert) ||
	    read_rows(name, "line_names", layout, take_name) ||
	    read_rows(name, "hogs", layout, take_hog))
		return -1;
	layout->num_lines = strtoul(lines, NULL, 10);
	layout->flags = *revert == '1' ? MCS85_LAYOUT_REVERT_OUTPUTS : 0;
	return 0;
}

/* A link may be left over from an earlier chip of this name, so look at its target. */
static bool link_is_ready(const char *name, const char *side, const char *gpiochip)
{
	char path[PATH_SIZE], target[PATH_MAX];

	if (!*gpiochip)
		return true;
	snprintf(path, sizeof(path), DEV_DIR "/%s.%s", name, side);
	return realpath(path, target) && !strcmp(basename(target), gpiochip);
}

/* Where udev runs, it records a node once it has set its permissions. */
static bool node_is_ready(const char *name)
{
	char path[PATH_SIZE];
	struct stat node;

	snprintf(path, sizeof(path), DEV_DIR "/%s", name);
	if (stat(path, &node))
		return false;
	snprintf(path, sizeof(path), "/run/udev/data/c%u:%u", major(node.st_rdev),
		 minor(node.st_rdev));
	return access("/run/udev/control", F_OK) || !access(path, F_OK);
}

bool kernel_udev_done(const struct mcs85_entry *entry)
{
	return node_is_ready(entry->name) &&
	       link_is_ready(entry->name, "pins", entry->pins_gpiochip) &&
	       link_is_ready(entry->name, "cpu", entry->cpu_gpiochip);
}
