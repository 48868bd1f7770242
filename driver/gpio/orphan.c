// SPDX-License-Identifier: GPL-2.0-only
/*
 * Gpiochips that outlast their chip, because somebody still holds a line.
 *
 * gpiolib cannot remove one under a requested interrupt, nor in 6.1 under any requested line.
 * So it stays until the last holder lets go. Meanwhile it refuses requests, and has neither
 * label nor line names, so that programs find those of the chip that takes its place.
 */
#include <linux/iopoll.h>
#include <linux/property.h>
#include <linux/sched/mm.h>

#include "../compat.h"
#include "gpio.h"

/* gpiolib reads each name from our software node's copy, whenever it is asked. */
static void erase_names(struct mcs85_gpio *gpio)
{
	const char *names[CIRCUIT_PINS_MAX];
	int count = fwnode_property_read_string_array(gpio->gc.fwnode, "gpio-line-names", names,
						      ARRAY_SIZE(names));

	while (count > 0)
		WRITE_ONCE(*(char *)names[--count], '\0');
	WRITE_ONCE(gpio->gc.label, "");
	mcs85_gpiochip_erase_label(&gpio->gc);
}

/*
 * Detach a dead chip's device from its gpiochips, so that its name can go before they do.
 * An owner's end cannot fail, so this waits for memory. After another error it has children still.
 */
int mcs85_gpio_orphan(struct mcs85_chip *chip)
{
	struct device *child;
	int side, ret = 0;

	for (side = 0; side < MCS85_SIDES; side++)
		if (chip->gpio[side])
			erase_names(chip->gpio[side]);

	/* Each gpiochip may have a second device, in /sys/class/gpio. */
	while (!ret && (child = device_find_any_child(&chip->dev))) {
		while ((ret = device_move(child, NULL, DPM_ORDER_NONE)) == -ENOMEM)
			memalloc_retry_wait(GFP_KERNEL);
		put_device(child);
	}
	return ret;
}

static bool has_requested_line(struct mcs85_gpio *gpio)
{
	struct gpio_chip *gc = &gpio->gc;
	const char *consumer;
	unsigned int pin;

	for_each_requested_gpio(gc, pin, consumer)
		if (!mcs85_gpio_hogged(gpio, pin))
			return true;
	return false;
}

/* A line's hold goes a moment before gpiolib is done with freeing it. Wait for that. */
void mcs85_gpio_await_free(struct mcs85_chip *chip)
{
	bool busy;
	int side;

	for (side = 0; side < MCS85_SIDES; side++)
		if (chip->gpio[side])
			read_poll_timeout(has_requested_line, busy, !busy, USEC_PER_MSEC,
					  USEC_PER_SEC, false, chip->gpio[side]);
}
