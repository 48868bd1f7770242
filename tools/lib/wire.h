/* SPDX-License-Identifier: MIT */
/* Reading back the wires that lead to a chip. */
#ifndef LIBMCS85_WIRE_H
#define LIBMCS85_WIRE_H

#include <stdio.h>

#include "tools/lib/pins.h"

/* The wire that leads to one pin; @from.chip is empty if there is none. */
struct wire_source {
	struct named_pin from;
	bool invert;
};

/* The wires that lead to a chip */
struct wires {
	const struct mcs85_chip *chip;
	struct wire_source to[PINS_MAX];
};

int wires_read(struct mcs85_chip *chip, struct wires *wires);

/* A line for each wire or whole port: @label, SOURCE, @arrow, DESTINATION and maybe @inverted. */
void wires_print(const struct wires *wires, const char *label, const char *arrow,
		 const char *inverted, FILE *file);

#endif
