/* SPDX-License-Identifier: MIT */
/* Taking a struct mcs85_state apart. */
#ifndef LIBMCS85_STATE_H
#define LIBMCS85_STATE_H

#include "tools/lib/error.h"

/* Bits 3-2 of the command */
enum port_c_mode { ALT1, ALT3, ALT4, ALT2 };

/* Bits 7-6 of the command */
enum timer_command { TIMER_NOP, TIMER_STOP, TIMER_STOP_AFTER_TC, TIMER_START };

#define COUNT_MASK	0x3fff

/* Who gives a pin its level, by rank */
enum driver { BY_CHIP, BY_GPIO, BY_WIRE, BY_NET, BY_REST };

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

static inline enum driver pin_driver(const struct mcs85_state *state, unsigned int pin)
{
	if (state->chip_driven & BIT(pin))
		return BY_CHIP;
	if (state->line_driven & BIT(pin))
		return BY_GPIO;
	if (state->wired & BIT(pin))
		return BY_WIRE;
	return state->netted & BIT(pin) ? BY_NET : BY_REST;
}

#endif
