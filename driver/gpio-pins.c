// SPDX-License-Identifier: GPL-2.0-only
/*
 * The pins gpiochip: probes and switches clipped to the package. It never
 * writes a register. A line's direction is the probe's own, because gpiolib
 * allows interrupts on inputs only.
 */
#include <linux/pinctrl/pinconf-generic.h>

#include "compat.h"
#include "engine.h"
#include "gpio.h"

static int pins_request(struct gpio_chip *gc, unsigned int pin)
{
	return mcs85_chip_hold(to_mcs85_gpio(gc)->chip);
}

static void pins_free(struct gpio_chip *gc, unsigned int pin)
{
	struct mcs85_gpio *gpio = to_mcs85_gpio(gc);
	struct mcs85_chip *chip = gpio->chip;
	unsigned long flags = mcs85_enter(chip);

	/* Like a toggle switch, an output stays where it was left. */
	chip->rest = mcs85_merge(chip->rest, chip->line_driven & BIT(pin), chip->line_levels);
	WRITE_ONCE(chip->line_driven, chip->line_driven & ~BIT(pin));
	gpio->configured &= ~BIT(pin);
	mcs85_apply(chip);
	mcs85_leave(chip, flags);
	mcs85_chip_unhold(chip);
}

static int pins_get_direction(struct gpio_chip *gc, unsigned int pin)
{
	return READ_ONCE(to_mcs85_gpio(gc)->chip->line_driven) & BIT(pin) ?
	       GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int set_direction(struct gpio_chip *gc, unsigned int pin, bool output, bool level)
{
	bool single_ended = mcs85_gpio_single_ended(gc, pin);
	struct mcs85_gpio *gpio = to_mcs85_gpio(gc);
	struct mcs85_chip *chip = gpio->chip;
	unsigned long flags = mcs85_enter(chip);
	bool wants_output = single_ended ? !(gpio->configured & BIT(pin)) : output;
	bool refused = wants_output && (chip->ic.pins.driven & BIT(pin));

	if (!refused) {
		gpio->configured |= BIT(pin);
		WRITE_ONCE(chip->line_driven, mcs85_merge(chip->line_driven, BIT(pin), -output));
		chip->line_levels = mcs85_merge(chip->line_levels, BIT(pin), -level);
		mcs85_apply(chip);
	}
	mcs85_leave(chip, flags);

	if (!refused)
		return 0;
	dev_notice_ratelimited(&chip->dev, "%s cannot be a GPIO output while the chip drives it\n",
			       mcs85_pin_name(chip, pin));
	return -EIO;
}

static int pins_direction_input(struct gpio_chip *gc, unsigned int pin)
{
	return set_direction(gc, pin, false, false);
}

static int pins_direction_output(struct gpio_chip *gc, unsigned int pin, int value)
{
	return set_direction(gc, pin, true, value);
}

static int pins_get_multiple(struct gpio_chip *gc, unsigned long *mask, unsigned long *bits)
{
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;
	unsigned long flags = mcs85_enter(chip);

	*bits = mcs85_merge(*bits, *mask, mcs85_levels(chip));
	mcs85_leave(chip, flags);
	return 0;
}

/*
 * A handler of both edges learns which one it has from this call, perhaps long
 * after the pin has moved on. So while it runs, the answer is its edge's level.
 */
static int pins_get(struct gpio_chip *gc, unsigned int pin)
{
	int level = mcs85_irq_level_in_flight(to_mcs85_gpio(gc)->chip, pin);
	unsigned long mask = BIT(pin), bits = 0;

	if (level >= 0)
		return level;
	pins_get_multiple(gc, &mask, &bits);
	return !!bits;
}

static mcs85_gpio_set_result pins_set_multiple(struct gpio_chip *gc, unsigned long *mask,
					       unsigned long *bits)
{
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;
	unsigned long flags = mcs85_enter(chip);

	chip->line_levels = mcs85_merge(chip->line_levels, *mask, *bits);
	mcs85_apply(chip);
	mcs85_leave(chip, flags);
	return (mcs85_gpio_set_result)0;
}

static mcs85_gpio_set_result pins_set(struct gpio_chip *gc, unsigned int pin, int value)
{
	unsigned long mask = BIT(pin), bits = value ? mask : 0;

	return pins_set_multiple(gc, &mask, &bits);
}

static int pins_set_config(struct gpio_chip *gc, unsigned int pin, unsigned long config)
{
	enum pin_config_param param = pinconf_to_config_param(config);
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;
	bool high = param == PIN_CONFIG_BIAS_PULL_UP;
	unsigned long flags;

	if (!high && param != PIN_CONFIG_BIAS_PULL_DOWN)
		return -ENOTSUPP;

	flags = mcs85_enter(chip);
	chip->rest = mcs85_merge(chip->rest, BIT(pin), -high);
	mcs85_apply(chip);
	mcs85_leave(chip, flags);
	return 0;
}

int mcs85_gpio_pins_setup(struct mcs85_gpio *gpio)
{
	struct gpio_chip *gc = &gpio->gc;

	gc->ngpio = gpio->chip->ic.part->num_pins;
	gc->request = pins_request;
	gc->free = pins_free;
	gc->get_direction = pins_get_direction;
	gc->direction_input = pins_direction_input;
	gc->direction_output = pins_direction_output;
	gc->get = pins_get;
	gc->get_multiple = pins_get_multiple;
	gc->set = pins_set;
	gc->set_multiple = pins_set_multiple;
	gc->set_config = pins_set_config;
	return mcs85_irq_setup(gpio);
}
