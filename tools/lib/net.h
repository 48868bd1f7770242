/* SPDX-License-Identifier: MIT */
/* Reading nets back. */
#ifndef LIBMCS85_NET_H
#define LIBMCS85_NET_H

#include <stdio.h>

#include "tools/lib/pins.h"

/* Its pins are in order of chip and pin, so a net reads the same from each of them. */
struct net {
	bool pull_down;
	unsigned int count;
	struct named_pin pins[MCS85_NET_PINS_MAX];
};

/* Which nets nets_visit() visits */
enum net_choice {
	NETS_ALL,	/* all that the chip is on */
	NETS_OWN,	/* those whose first pin it has: over all chips, that is each net once */
};

static inline const char *net_pull_name(const struct net *net)
{
	return net->pull_down ? "down" : "up";
}

/* The net that a pin is on; with no pins if there is none. */
int net_read(struct mcs85_chip *chip, unsigned int pin, struct net *net);

int nets_visit(struct mcs85_chip *chip, enum net_choice choice,
	       void (*visit)(const struct net *net, void *data), void *data);

/* @label, and then each pin as CHIP.PIN and a space */
void net_print_pins(const struct net *net, const char *label, FILE *file);

#endif
