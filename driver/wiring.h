/* SPDX-License-Identifier: GPL-2.0-only */
/* Calls on several chips at once. All of these may sleep. */
#ifndef MCS85_WIRING_H
#define MCS85_WIRING_H

#include "chip.h"

int mcs85_rewire(struct circuit_node *const *nodes, unsigned int count, int (*check)(void *data),
		 int (*act)(void *data), void *data);
int mcs85_access_together(struct circuit_node *const *nodes, unsigned int count,
			  int (*check)(void *data),
			  void (*act)(struct circuit_island *island, void *data), void *data);
void mcs85_unplug(struct mcs85_chip *chip);

#endif
