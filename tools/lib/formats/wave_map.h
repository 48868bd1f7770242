/* SPDX-License-Identifier: MIT */
/* Which bit of which signal goes to which pin. wave_reader.h has the rules. */
#ifndef LIBMCS85_WAVE_MAP_H
#define LIBMCS85_WAVE_MAP_H

#include "tools/lib/formats/wave_header.h"

/* One pin's source. Those of one identifier code are a list, from wave_signal.bindings. */
struct wave_binding {
	const struct wave_signal *signal;	/* NULL if the pin is not played */
	unsigned int digit;			/* counted from the right of a value */
	unsigned int target;
	__u32 pin;				/* as a mask */
	struct wave_binding *next;
};

struct wave_map {
	struct wave_binding bindings[WAVE_TARGETS_MAX][PINS_MAX];
	__u32 pins[WAVE_TARGETS_MAX];		/* those that have a signal */
};

/* Zero @map first. Fails unless some pin gets a signal. */
int wave_map_build(struct wave_map *map, struct wave_header *header, const struct wave_plan *plan);

/* If the names chose the pins: warn of the signals that found none. */
void wave_map_warn(const struct wave_header *header, const struct wave_plan *plan,
		   const char *file);

#endif
