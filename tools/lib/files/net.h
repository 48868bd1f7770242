/* SPDX-License-Identifier: MIT */
/* Reading nets back, and printing them. */
#ifndef LIBMCS85_NET_H
#define LIBMCS85_NET_H

#include "tools/common/json.h"
#include "tools/lib/pins.h"

struct net_pin {
	char chip[MCS85_NAME_SIZE];
	bool has_timer;
	unsigned int pin;
};

/* Its pins are in order of chip and pin, so a net reads the same from each of them. */
struct net {
	bool pull_down;
	unsigned int count;
	struct net_pin pins[MCS85_NET_PINS_MAX];
};

/* Which nets nets_visit() visits */
enum net_choice {
	NETS_ALL,	/* all that the chip is on */
	NETS_OWN,	/* those whose first pin it has: over all chips, that is each net once */
};

/* The net that a pin is on; with no pins if there is none. */
int net_read(const struct chip *chip, unsigned int pin, struct net *net, struct error *err);

int nets_visit(const struct chip *chip, enum net_choice choice,
	       void (*visit)(const struct net *net, void *data), void *data, struct error *err);

/* A visitor: the command that makes the net, on a line of the FILE at @data. */
void net_print_command(const struct net *net, void *data);

/* A visitor: a line on stdout, after the label at @data. */
void net_print(const struct net *net, void *data);

/* A visitor: an object, in an array that is open in the struct json at @data. */
void net_json(const struct net *net, void *data);

#endif
