/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SELFTESTS_LOOKUP_H
#define SELFTESTS_LOOKUP_H

#include <linux/gpio/consumer.h>
#include <linux/gpio/machine.h>

/* Request a line of the gpiochip @label, on behalf of no device. */
static inline struct gpio_desc *get_line(const char *label, unsigned int pin,
					 enum gpiod_flags flags)
{
	static struct gpiod_lookup_table lookup = { .table = { { }, { } } };
	struct gpio_desc *line;

	lookup.table[0] = GPIO_LOOKUP(label, pin, KBUILD_MODNAME, GPIO_ACTIVE_HIGH);
	gpiod_add_lookup_table(&lookup);
	line = gpiod_get(NULL, KBUILD_MODNAME, flags);
	gpiod_remove_lookup_table(&lookup);
	return line;
}

#endif
