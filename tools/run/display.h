/* SPDX-License-Identifier: GPL-2.0-only */
/* The SDK-85's six digits: drawn in place on a terminal, else printed as lines. */
#ifndef MCS85_RUN_DISPLAY_H
#define MCS85_RUN_DISPLAY_H

#include <stdio.h>

#include "tools/run/i8279.h"

#define DISPLAY_DIGITS	6

/* Digits are held as their lit segments, and times are in CPU clocks. */
struct display {
	FILE *out;
	bool drawn;		/* @out is a terminal */
	uint64_t settle_time;
	uint64_t due;		/* when to show @lit, if it differs from @shown */
	uint8_t lit[DISPLAY_DIGITS];
	uint8_t shown[DISPLAY_DIGITS];
};

void display_init(struct display *display, FILE *out, bool drawn, uint64_t settle_time);
void display_update(struct display *display, const struct i8279 *kdc, uint64_t now);

/* Something else has been printed on the terminal, so draw the digits anew below it. */
void display_move_down(const struct display *display);

/* Show the latest change, settled or not. */
void display_flush(struct display *display);

#endif /* MCS85_RUN_DISPLAY_H */
