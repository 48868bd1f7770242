// SPDX-License-Identifier: GPL-2.0-only
/* The API for other kernel modules. */
#include <linux/export.h>

#include "access.h"
#include "irq/irq.h"
#include "mcs85-consumer.h"

/**
 * mcs85_get() - find a chip, and keep it from being destroyed
 * @name: its name
 *
 * Context: may sleep.
 * Return: the chip, or ERR_PTR(-ENODEV).
 */
struct mcs85_chip *mcs85_get(const char *name)
{
	return mcs85_hold_by_name(name);
}
EXPORT_SYMBOL_GPL(mcs85_get);

/**
 * mcs85_put() - give back a chip
 * @chip: from mcs85_get()
 */
void mcs85_put(struct mcs85_chip *chip)
{
	mcs85_unhold(chip);
}
EXPORT_SYMBOL_GPL(mcs85_put);

/**
 * mcs85_type() - say what a chip is
 * @chip: from mcs85_get()
 *
 * Return: its part number, such as 8155.
 */
unsigned int mcs85_type(const struct mcs85_chip *chip)
{
	return mcs85_part_of(chip)->number;
}
EXPORT_SYMBOL_GPL(mcs85_type);

/**
 * mcs85_read() - run an I/O read cycle, with its side effects
 * @chip: from mcs85_get()
 * @reg: an I/O address; bits that the chip does not decode are ignored
 *
 * Return: the byte read.
 */
u8 mcs85_read(struct mcs85_chip *chip, unsigned int reg)
{
	mcs85_handler_acts();
	guard(mcs85_atomic)(chip);
	return circuit_read(&chip->node, reg);
}
EXPORT_SYMBOL_GPL(mcs85_read);

/**
 * mcs85_write() - run an I/O write cycle
 * @chip: from mcs85_get()
 * @reg: an I/O address; bits that the chip does not decode are ignored
 * @value: the byte to write
 */
void mcs85_write(struct mcs85_chip *chip, unsigned int reg, u8 value)
{
	mcs85_handler_acts();
	guard(mcs85_atomic)(chip);
	circuit_write(&chip->node, reg, value);
}
EXPORT_SYMBOL_GPL(mcs85_write);
