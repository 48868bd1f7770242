/* SPDX-License-Identifier: MIT */
/* What the library and the tools need of a board, beside the public calls. */
#ifndef LIBMCS85_BOARD_H
#define LIBMCS85_BOARD_H

#include "tools/lib/error.h"

#define DEV_DIR		"/dev/mcs85"
#define CONTROL_NODE	"/dev/mcs85-control"
#define CLASS_DIR	"/sys/class/mcs85"
#define CONFIG_MOUNT	"/sys/kernel/config"
#define CONFIG_DIR	CONFIG_MOUNT "/mcs85"

/* How long udev may take over a new chip */
#define UDEV_TIMEOUT_NS	(3 * NSEC_PER_SEC)

/* All chips, in order of name. The caller frees @entries. */
struct catalog {
	struct mcs85_entry *entries;
	size_t count;
};

/* The words for a chip's gpiochips, by MCS85_GPIO_* bits, and for hogs, by MCS85_HOG_* */
extern const char *const gpio_names[4];
extern const char *const hog_names[4];

/* As mcs85_board_open(), even while the module is not loaded: a script may only sleep. */
struct mcs85_board *kernel_board_new(void);

/* Fails, with the way out, if this is the kernel's board and the module is not loaded. */
int board_check(const struct mcs85_board *board);

/* Explain errno, after a call on the chip of this name has failed. Returns -1. */
int board_failed(const struct mcs85_board *board, const char *name);

/* Fails as mcs85_board_destroy() would now, but destroys nothing. */
int board_check_destroy(struct mcs85_board *board, const char *name);

/* For qsort() on an array of names: the order in which chips are listed. */
int compare_names(const void *a, const void *b);

int catalog_read(struct mcs85_board *board, struct catalog *catalog);

/* False if there is no such chip. */
static inline bool catalog_find(struct mcs85_board *board, const char *name,
				struct mcs85_entry *entry)
{
	return !mcs85_board_lookup(board, name, entry, sizeof(*entry));
}

#endif
