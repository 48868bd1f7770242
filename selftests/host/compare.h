/* SPDX-License-Identifier: GPL-2.0-only */
/* Run any bytes as a program on core/ and on the naive model, and compare the two. */
#ifndef SELFTESTS_COMPARE_H
#define SELFTESTS_COMPARE_H

#include <stddef.h>

#include "core/ic.h"
#include "naive.h"

#define STEP_BYTES	4

/* Count @clocks on both, checking that the core foresaw each edge. */
static const char *compare_clocks(struct i8155 *chip, struct naive_timer *naive,
				  unsigned int clocks)
{
	naive->edges = 0;
	for (unsigned int clock = 1; clock <= clocks; clock++) {
		uint64_t before = naive->edges;

		naive_clock(naive);
		if (naive->edges != before && i8155_timer_until(&chip->timer, before + 1) != clock)
			return "the clock of an edge";
	}
	if (i8155_timer_until(&chip->timer, naive->edges + 1) <= clocks)
		return "an edge that never came";
	return i8155_clock(chip, clocks) == naive->edges ? NULL : "the number of edges";
}

static const char *compare_step(struct mcs85_ic *ic, struct naive *naive, const uint8_t *step)
{
	uint32_t inputs = ic->pins.inputs, reset = 1U << (ic->part->num_pins - 1);
	unsigned int address = step[1], value = step[2];

	switch (step[0] % 16) {
	case 0:		/* small counts, so that periods end often */
		address = I8155_REG_TIMER_LO;
		value %= 12;
		break;
	case 1:
		address = I8155_REG_TIMER_HI;
		value &= 0xc0;
		break;
	case 2:
		address = I8155_REG_CSR;
		break;
	case 3 ... 5:
		break;
	case 6 ... 8:
		return ic->part->read(ic, address) == naive_read(naive, address) ? NULL : "a read";
	case 9 ... 11:
		inputs ^= (step[1] | step[2] << 8 | step[3] << 16) & (reset - 1);
		inputs = step[0] == 9 ? inputs | reset : inputs & ~reset;
		ic->part->set_inputs(ic, inputs);
		naive_set_inputs(naive, inputs);
		return NULL;
	default:
		if (step[0] == 12) {
			ic->part->reset(ic);
			naive_reset(naive);
		}
		if (!ic->part->has_timer)
			return NULL;
		value = step[0] == 13 ? value << 8 | step[3] : value % (1 + step[1] % 32);
		return compare_clocks(&ic->i8155, &naive->timer, value);
	}
	/* With the short cut for plain ports, and without. */
	if (step[3] & 1)
		mcs85_ic_write(ic, address, value);
	else
		ic->part->write(ic, address, value);
	naive_write(naive, address, value);
	return NULL;
}

/* Returns NULL, or what differed; *@at is then the offset of the step. */
static const char *compare(unsigned int part, const uint8_t *bytes, size_t size, size_t *at)
{
	static uint8_t memory[2048];
	struct mcs85_ic ic;
	struct naive naive;

	mcs85_ic_init(&ic, mcs85_part_find(part), memory);
	naive_init(&naive, !ic.part->has_timer);
	for (*at = 0; *at + STEP_BYTES <= size; *at += STEP_BYTES) {
		const char *difference = compare_step(&ic, &naive, bytes + *at);

		if (difference)
			return difference;
		if (mcs85_pins_levels(&ic.pins) != naive_levels(&naive, 0, ic.part->num_pins))
			return "the levels";
		for (int pin = 0; pin < ic.part->num_pins; pin++)
			if ((ic.pins.driven >> pin & 1) != (naive_output(&naive, pin) >= 0))
				return "the driven pins";
	}
	return NULL;
}

#endif
