// SPDX-License-Identifier: GPL-2.0-only
/* What both gpiochips note when a line is requested and freed. */
#include <linux/gpio/machine.h>
#include <linux/sched.h>

#include "../access.h"
#include "gpio.h"

/*
 * Keep a probing driver from getting the same line twice. A lookup entry with no con_id matches
 * every request, so a later request for an optional line would find this one, and fail with
 * EBUSY. Give the entry a con_id that nobody asks for.
 */
static void use_up_entry(struct mcs85_gpio *gpio, unsigned int pin)
{
	struct gpiod_lookup *entry;

	for (entry = gpio->table->table; entry->key; entry++)
		if (!entry->con_id && entry->key == gpio->gc.label && entry->chip_hwnum == pin)
			entry->con_id = "";
}

int mcs85_gpio_request(struct mcs85_gpio *gpio, unsigned int pin)
{
	u32 untrusted = mcs85_caller_is_trusted() ? 0 : BIT(pin);
	int ret = mcs85_hold(gpio->chip);

	if (ret)
		return ret;
	if (READ_ONCE(gpio->prober) == current)
		use_up_entry(gpio, pin);

	guard(mcs85_island)(gpio->chip);
	gpio->untrusted |= untrusted;
	if (untrusted)
		WRITE_ONCE(gpio->chip->guard.visited, true);
	WRITE_ONCE(gpio->requested, gpio->requested | BIT(pin));
	return 0;
}

void mcs85_gpio_release(struct mcs85_gpio *gpio, unsigned int pin)
{
	scoped_guard(mcs85_island, gpio->chip) {
		gpio->configured &= ~BIT(pin);
		gpio->untrusted &= ~BIT(pin);
		WRITE_ONCE(gpio->requested, gpio->requested & ~BIT(pin));
	}
	mcs85_unhold(gpio->chip);
}
