// SPDX-License-Identifier: GPL-2.0-only
/* The cpu gpiochip: the chip as a GPIO expander, whose calls are register accesses. */
#include <linux/bitops.h>

#include "../access.h"
#include "../compat.h"
#include "gpio.h"
#include "../irq/irq.h"

static int check_plain(const struct mcs85_chip *chip, u32 pins)
{
	return mcs85_part_of(chip)->strobed_pins(&chip->node.ic) & pins ? -EBUSY : 0;
}

/* Write each port that has a pin in @mask, keeping the rest of its latch. */
static void write_ports(struct mcs85_chip *chip, u32 mask, u32 bits)
{
	u32 latches = mcs85_merge(chip->node.ic.pins.outputs, mask, bits);
	unsigned int port;

	for (port = 0; mask >> 8 * port; port++)
		if (mcs85_from_port(port, mask))
			mcs85_ic_write(&chip->node.ic, mcs85_part_of(chip)->port_register + port,
				       mcs85_from_port(port, latches));
}

/* Reading a plain port has no side effect, and gives the pins' levels. */
static int cpu_get_multiple(struct gpio_chip *gc, unsigned long *mask, unsigned long *bits)
{
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;

	guard(mcs85_atomic)(chip);
	*bits = mcs85_merge(*bits, *mask, circuit_levels(&chip->node));
	return mcs85_dead(chip) ? -ENODEV : check_plain(chip, *mask);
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
	int ret;

	guard(mcs85_atomic)(chip);
	ret = mcs85_gpio_check_guard(to_mcs85_gpio(gc), *mask) ?: check_plain(chip, *mask);
	if (!ret) {
		mcs85_note_registers(chip, mcs85_gpio_trusted(to_mcs85_gpio(gc), *mask));
		write_ports(chip, *mask, *bits);
		circuit_registers_written(&chip->node);
		mcs85_handler_acts();
	}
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

	return ret < 0 ? ret : mcs85_gpio_request(to_mcs85_gpio(gc), pin);
}

static void cpu_free(struct gpio_chip *gc, unsigned int pin)
{
	mcs85_gpio_release(to_mcs85_gpio(gc), pin);
}

static int cpu_get_direction(struct gpio_chip *gc, unsigned int pin)
{
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;

	guard(mcs85_atomic)(chip);
	return chip->node.ic.pins.driven & BIT(pin) ? GPIO_LINE_DIRECTION_OUT :
						      GPIO_LINE_DIRECTION_IN;
}

static int set_direction(struct gpio_chip *gc, unsigned int pin, bool output, bool level)
{
	bool single_ended = mcs85_gpio_single_ended(gc, pin);
	struct mcs85_gpio *gpio = to_mcs85_gpio(gc);
	struct mcs85_chip *chip = gpio->chip;
	int ret;

	guard(mcs85_atomic)(chip);
	ret = mcs85_gpio_check_guard(gpio, BIT(pin)) ?: check_plain(chip, BIT(pin));
	/* Direction first, as an 8155 drops a write to an input. The pins move once. */
	if (!ret && !mcs85_part_of(chip)->turn_pin(&chip->node.ic, pin, output))
		ret = -EBUSY;
	if (!ret) {
		mcs85_note_registers(chip, mcs85_gpio_trusted(gpio, BIT(pin)));
		gpio->configured |= BIT(pin);
		if (output)
			write_ports(chip, BIT(pin), -level);
		circuit_registers_written(&chip->node);
		mcs85_handler_acts();
	} else if (single_ended && (gpio->configured & BIT(pin))) {
		ret = 0;
	}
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

	gc->ngpio = fls(mcs85_part_of(gpio->chip)->port_pins);
	gc->request = cpu_request;
	gc->free = cpu_free;
	gc->get_direction = cpu_get_direction;
	gc->direction_input = cpu_direction_input;
	gc->direction_output = cpu_direction_output;
	gc->get = cpu_get;
	gc->get_multiple = cpu_get_multiple;
	gc->set = cpu_set;
	gc->set_multiple = cpu_set_multiple;
	/* A header has no registers to work. */
	return gc->ngpio ? 0 : -EOPNOTSUPP;
}
