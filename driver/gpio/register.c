// SPDX-License-Identifier: GPL-2.0-only
/* Registering a chip's gpiochips: what the pins side and the cpu side share. */
#include <linux/module.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string_helpers.h>

#include "../compat.h"
#include "gpio.h"
#include "../irq/irq.h"

static const struct {
	const char *name;
	const char *label_suffix;
	int (*setup)(struct mcs85_gpio *gpio);
} sides[MCS85_SIDES] = {
	[MCS85_SIDE_PINS] = { "pins", "", mcs85_gpio_pins_setup },
	[MCS85_SIDE_CPU] = { "cpu", "-cpu", mcs85_gpio_cpu_setup },
};

/*
 * The line names go in a software node, and not in gpio_chip.names. gpiolib compares each of
 * the latter with every line in the system, and in 6.1 that oopses on a gpiochip that has been
 * removed but is still open.
 */
static struct fwnode_handle *name_lines(const struct mcs85_gpio *gpio)
{
	unsigned int pin, lines = gpio->gc.ngpio;
	struct fwnode_handle *node = ERR_PTR(-ENOMEM);
	struct property_entry properties[2] = { };
	char **names = kcalloc(lines, sizeof(*names), GFP_KERNEL);

	if (!names)
		return node;
	for (pin = 0; pin < lines; pin++) {
		if (mcs85_line_is_named(&gpio->layout->lines[pin]))
			names[pin] = kstrdup(gpio->layout->lines[pin].name, GFP_KERNEL);
		else
			names[pin] = kasprintf(GFP_KERNEL, "%s.%s", gpio->default_label,
					       mcs85_part_of(gpio->chip)->pin_names[pin]);
		if (!names[pin])
			goto out;
	}
	properties[0] = PROPERTY_ENTRY_STRING_ARRAY_LEN("gpio-line-names", names, lines);
	node = fwnode_create_software_node(properties, NULL);
out:
	kfree_strarray(names, lines);
	return node;
}

/* gpiolib in 6.1 has no call that gives a gpiochip's device. */
static int note_device(struct device *child, void *data)
{
	struct mcs85_gpio *gpio = data;

	if (child->bus && dev_fwnode(child) == gpio->gc.fwnode)
		gpio->dev = child;
	return 0;
}

/*
 * gpiolib lists a gpiochip before it has set up its lines, and oopses if it comes to
 * show those in /sys/kernel/debug/gpio then. A gpiochip with a dbg_show() of its own,
 * as gpio-sim's, is spared. So ours has one for as long as it is being added.
 */
static void show_no_lines(struct seq_file *file, struct gpio_chip *gc)
{
}

static int register_side(struct mcs85_gpio *gpio)
{
	struct fwnode_handle *node = name_lines(gpio);
	int ret;

	if (IS_ERR(node))
		return PTR_ERR(node);
	gpio->gc.fwnode = node;
	gpio->gc.dbg_show = show_no_lines;
	ret = gpiochip_add_data(&gpio->gc, NULL);
	if (ret) {
		fwnode_remove_software_node(node);
		return ret;
	}

	/* Only now that the lines are set up may gpiolib show them. */
	smp_store_release(&gpio->gc.dbg_show, NULL);
	device_for_each_child(&gpio->chip->dev, gpio, note_device);
	mcs85_software_node_added(gpio->dev);
	strscpy(gpio->dev_name, dev_name(gpio->dev), sizeof(gpio->dev_name));
	return 0;
}

static int add_side(struct mcs85_chip *chip, enum mcs85_side side)
{
	struct mcs85_gpio *gpio = kzalloc(sizeof(*gpio), GFP_KERNEL);
	int ret;

	if (!gpio)
		return -ENOMEM;
	gpio->chip = chip;
	gpio->layout = side == MCS85_SIDE_PINS ? chip->layout : &mcs85_default_layout;
	snprintf(gpio->default_label, sizeof(gpio->default_label), "%s%s", mcs85_name(chip),
		 sides[side].label_suffix);
	gpio->gc.label = *gpio->layout->label ? gpio->layout->label : gpio->default_label;
	gpio->gc.parent = &chip->dev;
	gpio->gc.owner = THIS_MODULE;
	gpio->gc.base = -1;
	ret = sides[side].setup(gpio) ?: register_side(gpio);
	if (ret) {
		kfree(gpio);
		return ret;
	}

	/* It is freed with the chip, so sysfs can read it from now on with no lock. */
	smp_store_release(&chip->gpio[side], gpio);
	return mcs85_hogs_request(gpio);
}

/* If this fails, the chip has the sides that were added, until mcs85_gpio_remove(). */
int mcs85_gpio_add(struct mcs85_chip *chip)
{
	int side, ret = 0;

	for (side = 0; side < MCS85_SIDES && !ret; side++)
		if (chip->sides & BIT(side))
			ret = add_side(chip, side);
	return ret;
}

/*
 * Retry the drivers that got -EPROBE_DEFER before the chip was published. The driver core
 * retries only after some device has been bound, so bind the gpiochip's own device once more.
 */
void mcs85_gpio_retry_probes(struct mcs85_chip *chip)
{
	struct mcs85_gpio *gpio = chip->gpio[MCS85_SIDE_PINS] ?: chip->gpio[MCS85_SIDE_CPU];
	int ret = gpio ? device_reprobe(gpio->dev) : 0;

	if (ret)
		dev_warn(&chip->dev, "drivers that wait for it were not probed: %pe\n",
			 ERR_PTR(ret));
}

/* Tell udev that the chip's attributes now say which gpiochip is which. */
void mcs85_gpio_announce(struct mcs85_chip *chip)
{
	char name[sizeof("MCS85_NAME=") + MCS85_NAME_MAX], side_name[sizeof("MCS85_SIDE=pins")];
	char *env[3] = { name, side_name };
	int side;

	snprintf(name, sizeof(name), "MCS85_NAME=%s", mcs85_name(chip));
	for (side = 0; side < MCS85_SIDES; side++) {
		if (!chip->gpio[side])
			continue;
		snprintf(side_name, sizeof(side_name), "MCS85_SIDE=%s", sides[side].name);
		kobject_uevent_env(&chip->gpio[side]->dev->kobj, KOBJ_CHANGE, env);
	}
}

/* The chip is dead, so no interrupt is requested, and no line but its hogs; nor can any be. */
void mcs85_gpio_remove(struct mcs85_chip *chip)
{
	int side;

	mcs85_irq_drain(chip);
	for (side = MCS85_SIDES - 1; side >= 0; side--) {
		struct mcs85_gpio *gpio = chip->gpio[side];

		if (!gpio)
			continue;
		mcs85_hogs_free(gpio);
		gpiochip_remove(&gpio->gc);
		fwnode_remove_software_node(gpio->gc.fwnode);
	}
}

void mcs85_gpio_free(struct mcs85_chip *chip)
{
	kfree(chip->gpio[MCS85_SIDE_PINS]);
	kfree(chip->gpio[MCS85_SIDE_CPU]);
	kfree(chip->irqs);
}
