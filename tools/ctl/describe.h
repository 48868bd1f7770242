/* SPDX-License-Identifier: GPL-2.0-only */
/* A chip's state in the datasheet's words, for show and panel. */
#ifndef TOOLS_CTL_DESCRIBE_H
#define TOOLS_CTL_DESCRIBE_H

#include "tools/lib/pins.h"
#include "tools/lib/state.h"

#define LABEL_WIDTH	9

struct description {
	struct {
		const char *label;
		char text[160];
	} lines[15];
	int count;
};

/* Room for a pin, and its name and consumer in quotes */
struct line_text {
	char text[400];
};

/* Such as "PA0 LED, hog low:fan"; NULL if the layout says nothing about the pin. */
const char *describe_line(const struct mcs85_chip *chip, const struct mcs85_layout *layout,
			  unsigned int pin, struct line_text *text);

/* Such as "8155, 256 bytes of RAM", where @joint is the comma. */
const char *describe_type(const struct mcs85_chip *chip, const char *joint, struct line_text *text);

void describe(const struct mcs85_chip *chip, const struct mcs85_state *state,
	      struct description *desc);

#endif
