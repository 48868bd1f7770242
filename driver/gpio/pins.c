// SPDX-License-Identifier: GPL-2.0-only
/*
 * The pins gpiochip: probes and switches clipped to the package. It never
 * writes a register. A line's direction is the probe's own, because gpiolib
 * allows interrupts on inputs only.
 */
#include <linux/pinctrl/pinconf-generic.h>

#include "../access.h"
#include "../compat.h"
#include "gpio.h"
#include "../irq/irq.h"

static int pins_request(struct gpio_chip *gc, unsigned int pin)
{
	struct mcs85_gpio *gpio = to_mcs85_gpio(gc);

	if (mcs85_gpio_hogged(gpio, pin))
		return READ_ONCE(gpio->hogger) == current ? 0 : -EBUSY;
	return mcs85_gpio_request(gpio, pin);
}

static void pins_free(struct gpio_chip *gc, unsigned int pin)
{
	struct mcs85_gpio *gpio = to_mcs85_gpio(gc);
	struct mcs85_chip *chip = gpio->chip;

	if (mcs85_gpio_hogged(gpio, pin))
		return;

	scoped_guard(mcs85_access, chip) {
		gpio->to_be_output &= ~BIT(pin);
		if (mcs85_layout_reverts(gpio->layout)) {
			gpio->reverted |= chip->node.line_driven & BIT(pin);
			circuit_turn_lines(&chip->node, BIT(pin), false, 0);
		} else {
			u32 held = BIT(pin) & chip->node.line_driven & ~chip->node.netted;

			mcs85_note_pins(chip, mcs85_gpio_trusted(gpio, BIT(pin)), held, held);
			circuit_release_lines(&chip->node, BIT(pin));
		}
	}
	mcs85_gpio_release(gpio, pin);
}

static int pins_get_direction(struct gpio_chip *gc, unsigned int pin)
{
	const struct mcs85_gpio *gpio = to_mcs85_gpio(gc);

	return (READ_ONCE(gpio->chip->node.line_driven) | READ_ONCE(gpio->reverted)) & BIT(pin) ?
	       GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

/* Fails with EIO if the line would drive a pin that the chip drives, or with EPERM. */
static int turn_line(struct gpio_chip *gc, unsigned int pin, bool output, bool level)
{
	bool single_ended = mcs85_gpio_single_ended(gc, pin), wants_output;
	struct mcs85_gpio *gpio = to_mcs85_gpio(gc);
	struct mcs85_chip *chip = gpio->chip;

	guard(mcs85_atomic)(chip);
	wants_output = output || (gpio->to_be_output & BIT(pin));
	gpio->to_be_output &= ~BIT(pin);
	if (wants_output && mcs85_gpio_check_guard(gpio, BIT(pin)))
		return single_ended && (gpio->configured & BIT(pin)) ? 0 : -EPERM;
	if (wants_output && (chip->node.ic.pins.driven & BIT(pin)) &&
	    !mcs85_gpio_hogged(gpio, pin) && !(single_ended && (gpio->configured & BIT(pin))))
		return -EIO;

	if (output && !(chip->node.line_driven & BIT(pin)))
		mcs85_note_stir(chip, mcs85_gpio_trusted(gpio, BIT(pin)), BIT(pin));
	gpio->configured |= BIT(pin);
	gpio->reverted &= ~BIT(pin);
	circuit_turn_lines(&chip->node, BIT(pin), output, level << pin);
	mcs85_handler_acts();
	return 0;
}

static int set_direction(struct gpio_chip *gc, unsigned int pin, bool output, bool level)
{
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;
	int ret = turn_line(gc, pin, output, level);

	if (ret != -EIO)
		return ret;
	dev_notice_ratelimited(&chip->dev, "%s cannot be a GPIO output while the chip drives it\n",
			       mcs85_part_of(chip)->pin_names[pin]);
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

static noinline u32 present_levels(struct mcs85_chip *chip)
{
	unsigned long flags = mcs85_enter(chip, false);
	u32 levels = circuit_levels(&chip->node);

	mcs85_unlock(chip, flags);
	return levels;
}

/* An interrupt handler gets the levels as they were at its edge; see irq/view.c. */
static int pins_get_multiple(struct gpio_chip *gc, unsigned long *mask, unsigned long *bits)
{
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;
	u32 levels = 0, frozen = mcs85_handler_view(chip, &levels);

	if (*mask & ~frozen)
		levels = mcs85_merge(present_levels(chip), frozen, levels);
	*bits = mcs85_merge(*bits, *mask, levels);
	return mcs85_dead(chip) ? -ENODEV : 0;
}

static int pins_get(struct gpio_chip *gc, unsigned int pin)
{
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;
	u32 levels;

	if (mcs85_dead(chip))
		return -ENODEV;
	if (!(mcs85_handler_view(chip, &levels) >> pin & 1))
		levels = present_levels(chip);
	return levels >> pin & 1;
}

static mcs85_gpio_set_result pins_set_multiple(struct gpio_chip *gc, unsigned long *mask,
					       unsigned long *bits)
{
	struct mcs85_chip *chip = to_mcs85_gpio(gc)->chip;
	unsigned long flags = mcs85_enter(chip, false);
	int ret = mcs85_gpio_check_guard(to_mcs85_gpio(gc), *mask);

	if (!ret)
		circuit_set_lines(&chip->node, *mask, *bits);
	mcs85_handler_acts();
	mcs85_leave(chip, flags, false);
	return (mcs85_gpio_set_result)ret;
}

/*
 * set_multiple() with revert_outputs. A freed output still shows as an output but drives
 * nothing. A consumer may request it with no change of direction, and then a set makes it drive
 * again.
 */
static mcs85_gpio_set_result pins_set_reverted(struct gpio_chip *gc, unsigned long *mask,
					       unsigned long *bits)
{
	struct mcs85_gpio *gpio = to_mcs85_gpio(gc);
	struct mcs85_chip *chip = gpio->chip;

	guard(mcs85_atomic)(chip);
	if (mcs85_gpio_check_guard(gpio, *mask))
		return (mcs85_gpio_set_result)-EPERM;
	circuit_turn_lines(&chip->node, *mask & (chip->node.line_driven | gpio->reverted), true,
			   *bits);
	gpio->reverted &= ~*mask;
	mcs85_handler_acts();
	return (mcs85_gpio_set_result)0;
}

static mcs85_gpio_set_result pins_set(struct gpio_chip *gc, unsigned int pin, int value)
{
	unsigned long mask = BIT(pin), bits = value ? mask : 0;

	return gc->set_multiple(gc, &mask, &bits);
}

static int pins_set_config(struct gpio_chip *gc, unsigned int pin, unsigned long config)
{
	enum pin_config_param param = pinconf_to_config_param(config);
	struct mcs85_gpio *gpio = to_mcs85_gpio(gc);
	bool high = param == PIN_CONFIG_BIAS_PULL_UP, opens = mcs85_layout_reverts(gpio->layout);
	struct mcs85_chip *chip = gpio->chip;
	u32 pins;

	/*
	 * gpiolib asks for these just before it makes a line an open-drain or open-source
	 * output. We refuse, so it emulates that, and floats the line with direction_input().
	 * Note here that such a call really makes an output.
	 */
	if (param == PIN_CONFIG_DRIVE_OPEN_DRAIN || param == PIN_CONFIG_DRIVE_OPEN_SOURCE) {
		guard(mcs85_island)(chip);
		gpio->to_be_output |= BIT(pin);
	}
	if (!high && param != PIN_CONFIG_BIAS_PULL_DOWN)
		return -ENOTSUPP;

	guard(mcs85_atomic)(chip);
	if (mcs85_gpio_check_guard(gpio, BIT(pin)))
		return -EPERM;
	/* A pin on a net keeps the net's pull, as a resistor on a board beats the one in a chip. */
	pins = BIT(pin) & ~chip->node.netted;
	mcs85_note_pins(chip, mcs85_gpio_trusted(gpio, BIT(pin)), opens ? pins : 0, pins);
	circuit_pull(&chip->node, pins, high << pin, opens);
	mcs85_handler_acts();
	return 0;
}

int mcs85_gpio_pins_setup(struct mcs85_gpio *gpio)
{
	struct gpio_chip *gc = &gpio->gc;

	gc->ngpio = gpio->layout->num_lines ?: mcs85_part_of(gpio->chip)->num_pins;
	gc->request = pins_request;
	gc->free = pins_free;
	gc->get_direction = pins_get_direction;
	gc->direction_input = pins_direction_input;
	gc->direction_output = pins_direction_output;
	gc->get = pins_get;
	gc->get_multiple = pins_get_multiple;
	gc->set = pins_set;
	gc->set_multiple = mcs85_layout_reverts(gpio->layout) ? pins_set_reverted :
								pins_set_multiple;
	gc->set_config = pins_set_config;

	gpio_irq_chip_set_chip(&gc->irq, &mcs85_irq_chip);
	gc->irq.handler = handle_level_irq;
	gc->irq.default_type = IRQ_TYPE_NONE;
	return mcs85_irq_alloc(gpio->chip);
}
