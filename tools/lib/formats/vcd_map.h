/* SPDX-License-Identifier: MIT */
/* Which bit of which signal goes to which pin. vcd_reader.h has the rules. */
#ifndef LIBMCS85_VCD_MAP_H
#define LIBMCS85_VCD_MAP_H

#include "tools/lib/formats/vcd_header.h"

/* One pin's source. Those of one identifier code are a list, from vcd_signal.bindings. */
struct vcd_binding {
	const struct vcd_signal *signal;	/* NULL if the pin is not played */
	unsigned int digit;			/* counted from the right of a value */
	unsigned int target;
	__u32 pin;				/* as a mask */
	struct vcd_binding *next;
};

struct vcd_map {
	struct vcd_binding bindings[VCD_TARGETS_MAX][PINS_MAX];
	__u32 pins[VCD_TARGETS_MAX];		/* those that have a signal */
};

/* Zero @map first. Fails unless some pin gets a signal. */
int vcd_map_build(struct vcd_map *map, struct vcd_header *header, const struct vcd_plan *plan,
		  struct error *err);

#endif
