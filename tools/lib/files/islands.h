/* SPDX-License-Identifier: MIT */
/*
 * Which chips wires and nets join together. One call can save or restore only so many
 * chips, and those that are joined must be in the same call.
 */
#ifndef LIBMCS85_ISLANDS_H
#define LIBMCS85_ISLANDS_H

#include "tools/lib/chip.h"

/**
 * struct islands - all chips
 * @board: their board
 * @catalog: the chips; the arrays have the same order
 * @leader: the first chip that each is joined to, which may be itself
 * @wanted: set by the user, for the chips that are to be in a batch
 */
struct islands {
	struct mcs85_board *board;
	struct catalog catalog;
	unsigned int leader[MCS85_CHIPS_MAX];
	bool wanted[MCS85_CHIPS_MAX];
};

/* Open chips that can be saved or restored at one instant, with their indices in the catalog */
struct batch {
	unsigned int count;
	unsigned int index[MCS85_BOARD_CHIPS_MAX];
	struct mcs85_chip *chips[MCS85_BOARD_CHIPS_MAX];
};

/* No chip is wanted at first. On success, the caller frees @islands->catalog.entries. */
int islands_read(struct mcs85_board *board, struct islands *islands);

/* The index of a chip, or -1. */
int islands_find(const struct islands *islands, const char *name);

/* Call @act for batches that hold each wanted chip once, opened with @flags. */
int islands_in_batches(const struct islands *islands, unsigned int flags,
		       int (*act)(const struct batch *batch, void *data),
		       void *data);

#endif
