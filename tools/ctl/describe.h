/* SPDX-License-Identifier: GPL-2.0-only */
/* A chip's state in the datasheet's words, for show and panel. */
#ifndef TOOLS_CTL_DESCRIBE_H
#define TOOLS_CTL_DESCRIBE_H

#include "tools/lib/pins.h"

#define LABEL_WIDTH	9

/* Bits 3-2 of the command */
enum port_c_mode { ALT1, ALT3, ALT4, ALT2 };

/* Bits 7-6 of the command */
enum timer_command { TIMER_NOP, TIMER_STOP, TIMER_STOP_AFTER_TC, TIMER_START };

#define COUNT_MASK	0x3fff

/* Who gives a pin its level, by rank */
enum driver { BY_CHIP, BY_GPIO, BY_WIRE, BY_NET, BY_REST };

struct description {
	struct {
		const char *label;
		char text[160];
	} lines[15];
	int count;
};

static inline enum port_c_mode port_c_mode(const struct mcs85_state *state)
{
	return (state->command >> 2) & 3;
}

/* These two take timer registers 5 and 4 as one word. A count of 0 runs as 16384. */
static inline unsigned int timer_count(__u16 word)
{
	return word & COUNT_MASK ?: COUNT_MASK + 1;
}

static inline unsigned int timer_mode(__u16 word)
{
	return word >> 14;
}

const char *memory_kind(const struct chip *chip);
enum driver pin_driver(const struct mcs85_state *state, unsigned int pin);

void describe(const struct chip *chip, const struct mcs85_state *state, struct description *desc);

#endif
