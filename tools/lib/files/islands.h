/* SPDX-License-Identifier: MIT */
/*
 * Sets of chips, taken island by island. One call can save or restore only so many chips, and
 * those that wires and nets join must be in the same call.
 */
#ifndef LIBMCS85_ISLANDS_H
#define LIBMCS85_ISLANDS_H

#include "tools/lib/chip.h"

/* Names, in the order of strverscmp(); all zero is the empty set. */
struct chip_set {
	size_t count;
	char names[MCS85_CHIPS_MAX][MCS85_NAME_SIZE];
};

/* Open chips that can be saved or restored at one instant */
struct batch {
	unsigned int count;
	struct mcs85_chip *chips[MCS85_BOARD_CHIPS_MAX];
};

int chip_set_add(struct chip_set *set, const char *name);
bool chip_set_has(const struct chip_set *set, const char *name);

/* Add every chip that is joined to one in @set, and take out those that have gone. */
int islands_complete(struct mcs85_board *board, struct chip_set *set);

/*
 * Call @act for batches that hold each chip of @set once, opened with @flags. If that fails
 * because a chip has gone, the chip is no longer in @set.
 */
int islands_in_batches(struct mcs85_board *board, struct chip_set *set, unsigned int flags,
		       int (*act)(const struct batch *batch, void *data), void *data);

#endif
