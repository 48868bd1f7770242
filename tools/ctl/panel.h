/* SPDX-License-Identifier: GPL-2.0-only */
/* The live panel: panel.c has its keys, and panel_view.c draws it. */
#ifndef TOOLS_CTL_PANEL_H
#define TOOLS_CTL_PANEL_H

#include "tools/lib/script/request.h"

#define SHOWN_CHIPS_MAX	64

struct panel_chip {
	struct mcs85_chip *chip;
	struct mcs85_layout layout;
	struct mcs85_state state;
	__u8 memory[MEMORY_MAX];
	bool gone;
	unsigned int cursor;	/* counts pins from the left */
	int first_row;		/* of the memory on the screen */
	__u32 paused_hz;	/* the rate to give back, or 0 */
};

/* The ports that are drawn as seven-segment digits, from left to right */
struct digits {
	const struct pins *ports[2];
	unsigned int count;
};

struct panel {
	struct panel_chip chips[SHOWN_CHIPS_MAX];
	int count;
	int current;
	struct digits digits;
	int memory_rows;	/* how many were last drawn */
	struct error message;	/* why the last key did nothing */
};

/* The pin at a cursor position: each port has its highest bit on the left. */
unsigned int panel_pin(struct mcs85_chip *chip, unsigned int cursor);

int panel_view_open(void);
void panel_view_draw(struct panel *panel);
void panel_view_close(void);

#endif
