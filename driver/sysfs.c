// SPDX-License-Identifier: GPL-2.0-only
/* /sys/class/mcs85/NAME: what a chip is, and where its gpiochips are. */
#include <linux/string.h>
#include <linux/sysfs.h>

#include "gpio.h"

static const char *const sides_names[] = {
	[0] = "none",
	[BIT(MCS85_SIDE_PINS)] = "pins",
	[BIT(MCS85_SIDE_CPU)] = "cpu",
	[BIT(MCS85_SIDE_PINS) | BIT(MCS85_SIDE_CPU)] = "both",
};

const char *mcs85_sides_name(unsigned int sides)
{
	return sides_names[sides];
}

/* Returns a set of sides, or -EINVAL. */
int mcs85_sides_parse(const char *text)
{
	return sysfs_match_string(sides_names, text);
}

static ssize_t type_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", to_mcs85_chip(dev)->ic.part->number);
}
static DEVICE_ATTR_RO(type);

static ssize_t clock_hz_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	u32 hz;

	raw_spin_lock_irq(&mcs85_lock);
	hz = to_mcs85_chip(dev)->clock_hz;
	raw_spin_unlock_irq(&mcs85_lock);
	return sysfs_emit(buf, "%u\n", hz);
}
static DEVICE_ATTR_RO(clock_hz);

static ssize_t gpio_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", mcs85_sides_name(to_mcs85_chip(dev)->sides));
}
static DEVICE_ATTR_RO(gpio);

static ssize_t show_gpiochip(struct device *dev, enum mcs85_side side, char *buf)
{
	struct mcs85_chip *chip = to_mcs85_chip(dev);
	/* Pairs with mcs85_chip_create(). */
	bool live = smp_load_acquire(&chip->life) == MCS85_LIVE;

	return sysfs_emit(buf, "%s\n", live && chip->gpio[side] ? chip->gpio[side]->dev_name : "");
}

static ssize_t pins_gpiochip_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return show_gpiochip(dev, MCS85_SIDE_PINS, buf);
}
static DEVICE_ATTR_RO(pins_gpiochip);

static ssize_t cpu_gpiochip_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return show_gpiochip(dev, MCS85_SIDE_CPU, buf);
}
static DEVICE_ATTR_RO(cpu_gpiochip);

static struct attribute *chip_attrs[] = {
	&dev_attr_type.attr,
	&dev_attr_clock_hz.attr,
	&dev_attr_gpio.attr,
	&dev_attr_pins_gpiochip.attr,
	&dev_attr_cpu_gpiochip.attr,
	NULL
};

static const struct attribute_group chip_group = {
	.attrs = chip_attrs,
};

const struct attribute_group *mcs85_chip_groups[] = {
	&chip_group,
	NULL
};
