// SPDX-License-Identifier: GPL-2.0-only
/* Writes register 1 of the chip t-b and reads it back, whatever type the chip has. */
#include <linux/err.h>
#include <linux/module.h>

#include <mcs85-consumer.h>

static unsigned int value;
module_param(value, uint, 0444);
MODULE_PARM_DESC(value, "The byte to write, and then the byte that was read");

static int __init cycle_init(void)
{
	struct mcs85_chip *chip = mcs85_get("t-b");

	if (IS_ERR(chip))
		return PTR_ERR(chip);
	mcs85_write(chip, 1, value);
	value = mcs85_read(chip, 1);
	mcs85_put(chip);
	return 0;
}
module_init(cycle_init);

static void __exit cycle_exit(void)
{
}
module_exit(cycle_exit);

MODULE_DESCRIPTION("mcs85 test: one write cycle and one read cycle");
MODULE_LICENSE("GPL");
