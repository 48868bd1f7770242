/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The registers of an mcs85 chip, for other kernel modules.
 *
 * Interrupts come from the gpiochip whose label is the chip's name: request
 * the line and call gpiod_to_irq(). <mcs85.h> has the pin and register numbers.
 */
#ifndef MCS85_CONSUMER_H
#define MCS85_CONSUMER_H

#include <linux/types.h>

struct mcs85_chip;

struct mcs85_chip *mcs85_get(const char *name);
void mcs85_put(struct mcs85_chip *chip);

/* These are safe in any context but NMI, hard interrupt handlers included. */
unsigned int mcs85_type(const struct mcs85_chip *chip);
u8 mcs85_read(struct mcs85_chip *chip, unsigned int reg);
void mcs85_write(struct mcs85_chip *chip, unsigned int reg, u8 value);

#endif
