// SPDX-License-Identifier: GPL-2.0-only
/*
 * Hogs: lines that a chip holds itself, for all its life.
 *
 * gpiolib's own hogs are found by label in older kernels, and labels may repeat. So these
 * are ordinary requests, made once the gpiochip has been added. Until then the gpiochip
 * refuses the lines to everyone else. They are not holds, and go with the chip.
 */
#include <linux/gpio/consumer.h>
#include <linux/gpio/machine.h>
#include <linux/iopoll.h>
#include <linux/sched.h>

#include "gpio.h"

static int request_hog(struct mcs85_gpio *gpio, unsigned int pin)
{
	static const enum gpiod_flags directions[] = {
		[MCS85_HOG_INPUT] = GPIOD_IN,
		[MCS85_HOG_LOW] = GPIOD_OUT_LOW,
		[MCS85_HOG_HIGH] = GPIOD_OUT_HIGH,
	};
	const struct mcs85_line *line = &gpio->layout->lines[pin];
	struct gpio_desc *desc;

	/* Retry on EBUSY: gpiolib marks the line as taken while we refuse someone else. */
	read_poll_timeout(gpiochip_request_own_desc, desc, desc != ERR_PTR(-EBUSY),
			  USEC_PER_MSEC, 5 * USEC_PER_SEC, false, &gpio->gc, pin,
			  *line->consumer ? line->consumer : NULL, GPIO_LOOKUP_FLAGS_DEFAULT,
			  directions[line->hog]);
	if (IS_ERR(desc))
		return PTR_ERR(desc);
	gpio->hogs[pin] = desc;
	return 0;
}

/* After a failure too, mcs85_hogs_free() gives back what was taken. */
int mcs85_hogs_request(struct mcs85_gpio *gpio)
{
	unsigned int pin;
	int ret = 0;

	WRITE_ONCE(gpio->hogger, current);
	for (pin = 0; pin < gpio->gc.ngpio && !ret; pin++)
		if (mcs85_gpio_hogged(gpio, pin))
			ret = request_hog(gpio, pin);
	WRITE_ONCE(gpio->hogger, NULL);
	return ret;
}

void mcs85_hogs_free(struct mcs85_gpio *gpio)
{
	unsigned int pin;

	for (pin = 0; pin < gpio->gc.ngpio; pin++)
		if (gpio->hogs[pin])
			gpiochip_free_own_desc(gpio->hogs[pin]);
}
