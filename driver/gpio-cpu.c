// SPDX-License-Identifier: GPL-2.0-only
/* The cpu gpiochip: the chip as a GPIO expander, whose calls are register accesses. */
#include <linux/bitops.h>

#include "compat.h"
#include "engine.h"
#include "family.h"
#include "gpio.h"

static int check_plain(const struct mcs85_chip *chip, u32 pins)
{
	return chip->family->reserved_pins(&chip->ic) & pins ? -EBUSY : 0;
}

/* Write each port that has a pin in @mask, keeping the rest of its latch. */
static void write_ports(struct mcs85_chip *chip, u32 mask, u32 bits)
{
	u32 latches = mcs85_merge(chip->ic.pins.outputs, mask, bits);
	unsigned int port;

	for (port = I8155_PORT_A; port <= I8155_PORT_C; port++)
		if (mcs85_from_port(port, mask))
			mcs85_ic_write(&chip->ic, chip->family->port_register + port,
				       mcs85_from_port(port, latches));
}

/* Reading a plain port has no side effect, and gives the pins' levels. */
static int cpu_get_multiple(struct gpio_chip *gc, unsigned long *mask, unsigned long *bits)
{
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;
	unsigned long flags = mcs85_enter(chip);
	int ret = check_plain(chip, *mask);

	*bits = mcs85_merge(*bits, *mask, mcs85_levels(chip));
	mcs85_leave(chip, flags);
	return ret;
}

static int cpu_get(struct gpio_chip *gc, unsigned int pin)
{
	unsigned long mask = BIT(pin), bits = 0;

	return cpu_get_multiple(gc, &mask, &bits) ?: !!bits;
}

static mcs85_gpio_set_result cpu_set_multiple(struct gpio_chip *gc, unsigned long *mask,
					      unsigned long *bits)
{
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;
	unsigned long flags = mcs85_enter(chip);
	int ret = check_plain(chip, *mask);

	if (!ret) {
		write_ports(chip, *mask, *bits);
		mcs85_publish(chip);
	}
	mcs85_leave(chip, flags);
	return (mcs85_gpio_set_result)ret;
}

static mcs85_gpio_set_result cpu_set(struct gpio_chip *gc, unsigned int pin, int value)
{
	unsigned long mask = BIT(pin), bits = value ? mask : 0;

	return cpu_set_multiple(gc, &mask, &bits);
}

static int cpu_request(struct gpio_chip *gc, unsigned int pin)
{
	int ret = cpu_get(gc, pin);

	return ret < 0 ? ret : mcs85_chip_hold(to_mcs85_gpio(gc)->chip);
}

static void cpu_free(struct gpio_chip *gc, unsigned int pin)
{
	struct mcs85_gpio *gpio = to_mcs85_gpio(gc);
	unsigned long flags;

	raw_spin_lock_irqsave(&mcs85_lock, flags);
	gpio->configured &= ~BIT(pin);
	raw_spin_unlock_irqrestore(&mcs85_lock, flags);
	mcs85_chip_unhold(gpio->chip);
}

static int cpu_get_direction(struct gpio_chip *gc, unsigned int pin)
{
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;
	unsigned long flags = mcs85_enter(chip);
	bool output = chip->ic.pins.driven & BIT(pin);

	mcs85_leave(chip, flags);
	return output ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int set_direction(struct gpio_chip *gc, unsigned int pin, bool output, bool level)
{
	bool single_ended = mcs85_gpio_single_ended(gc, pin);
	struct mcs85_gpio *gpio = to_mcs85_gpio(gc);
	struct mcs85_chip *chip = gpio->chip;
	unsigned long flags = mcs85_enter(chip);
	int ret = check_plain(chip, BIT(pin));

	/* Direction first, as an 8155 drops a write to an input. The pins move once. */
	if (!ret)
		ret = chip->family->set_direction(&chip->ic, pin, output);
	if (!ret) {
		gpio->configured |= BIT(pin);
		if (output)
			write_ports(chip, BIT(pin), -level);
		mcs85_publish(chip);
	} else if (single_ended && (gpio->configured & BIT(pin))) {
		ret = 0;
	}
	mcs85_leave(chip, flags);
	return ret;
}

static int cpu_direction_input(struct gpio_chip *gc, unsigned int pin)
{
	return set_direction(gc, pin, false, false);
}

static int cpu_direction_output(struct gpio_chip *gc, unsigned int pin, int value)
{
	return set_direction(gc, pin, true, value);
}

int mcs85_gpio_cpu_setup(struct mcs85_gpio *gpio)
{
	struct gpio_chip *gc = &gpio->gc;

	gc->ngpio = fls(gpio->chip->family->port_pins);
	gc->request = cpu_request;
	gc->free = cpu_free;
	gc->get_direction = cpu_get_direction;
	gc->direction_input = cpu_direction_input;
	gc->direction_output = cpu_direction_output;
	gc->get = cpu_get;
	gc->get_multiple = cpu_get_multiple;
	gc->set = cpu_set;
	gc->set_multiple = cpu_set_multiple;
	return 0;
}
