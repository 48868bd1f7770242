/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The pins of a chip, as masks in which bit n is pin n. */
#ifndef MCS85_CORE_PINS_H
#define MCS85_CORE_PINS_H

#ifdef __KERNEL__
#include <linux/stddef.h>
#include <linux/types.h>
#else
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#endif

/**
 * struct mcs85_pins - both sides of every pin
 * @driven: the pins that the chip drives
 * @outputs: what it drives them to
 * @inputs: the levels that the outside world gives the pins when it does not
 * @plain: the pins whose @outputs a port write sets, with no other effect
 */
struct mcs85_pins {
	uint32_t driven;
	uint32_t outputs;
	uint32_t inputs;
	uint32_t plain;
};

/* @old, with the bits in @mask taken from @bits. */
static inline uint32_t mcs85_merge(uint32_t old, uint32_t mask, uint32_t bits)
{
	return old ^ ((old ^ bits) & mask);
}

static inline uint32_t mcs85_pins_levels(const struct mcs85_pins *pins)
{
	return mcs85_merge(pins->inputs, pins->driven, pins->outputs);
}

/* Ports A, B and C are numbers 0, 1 and 2, and each starts on a whole byte. */
static inline uint32_t mcs85_to_port(unsigned int port, uint8_t value)
{
	return (uint32_t)value << (8 * port);
}

static inline uint8_t mcs85_from_port(unsigned int port, uint32_t pins)
{
	return (uint8_t)(pins >> (8 * port));
}

#endif
