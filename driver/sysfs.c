// SPDX-License-Identifier: GPL-2.0-only
/* /sys/class/mcs85/NAME: what a chip is, and where its gpiochips are. */
#include <linux/string.h>
#include <linux/sysfs.h>

#include "access.h"
#include "gpio/gpio.h"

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
	return sysfs_emit(buf, "%s\n", mcs85_part_of(to_mcs85_chip(dev))->name);
}
static DEVICE_ATTR_RO(type);

static ssize_t clock_hz_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mcs85_chip *chip = to_mcs85_chip(dev);

	guard(mcs85_island)(chip);
	return sysfs_emit(buf, "%u\n", chip->node.clock_hz);
}
static DEVICE_ATTR_RO(clock_hz);

static ssize_t gpio_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", mcs85_sides_name(to_mcs85_chip(dev)->sides));
}
static DEVICE_ATTR_RO(gpio);

/* 0 while the chip is being made or destroyed, when its device node may be missing. */
static ssize_t live_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mcs85_chip *chip = to_mcs85_chip(dev);

	guard(mcs85_island)(chip);
	return sysfs_emit(buf, "%d\n", !chip->creator && !chip->dead);
}
static DEVICE_ATTR_RO(live);

static ssize_t show_gpiochip(struct device *dev, enum mcs85_side side, char *buf)
{
	/* Pairs with add_side(). */
	const struct mcs85_gpio *gpio = smp_load_acquire(&to_mcs85_chip(dev)->gpio[side]);

	return sysfs_emit(buf, "%s\n", gpio && !mcs85_dead(gpio->chip) ? gpio->dev_name : "");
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

static ssize_t label_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return mcs85_layout_show(to_mcs85_chip(dev)->layout, MCS85_ATTR_LABEL, buf);
}
static DEVICE_ATTR_RO(label);

static ssize_t num_lines_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return mcs85_layout_show(to_mcs85_chip(dev)->layout, MCS85_ATTR_NUM_LINES, buf);
}
static DEVICE_ATTR_RO(num_lines);

static ssize_t line_names_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return mcs85_layout_show(to_mcs85_chip(dev)->layout, MCS85_ATTR_LINE_NAMES, buf);
}
static DEVICE_ATTR_RO(line_names);

static ssize_t hogs_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return mcs85_layout_show(to_mcs85_chip(dev)->layout, MCS85_ATTR_HOGS, buf);
}
static DEVICE_ATTR_RO(hogs);

static ssize_t revert_outputs_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return mcs85_layout_show(to_mcs85_chip(dev)->layout, MCS85_ATTR_REVERT_OUTPUTS, buf);
}
static DEVICE_ATTR_RO(revert_outputs);

static struct attribute *chip_attrs[] = {
	&dev_attr_type.attr,
	&dev_attr_clock_hz.attr,
	&dev_attr_gpio.attr,
	&dev_attr_live.attr,
	&dev_attr_pins_gpiochip.attr,
	&dev_attr_cpu_gpiochip.attr,
	&dev_attr_label.attr,
	&dev_attr_num_lines.attr,
	&dev_attr_line_names.attr,
	&dev_attr_hogs.attr,
	&dev_attr_revert_outputs.attr,
	NULL
};

static const struct attribute_group chip_group = {
	.attrs = chip_attrs,
};

const struct attribute_group *mcs85_chip_groups[] = {
	&chip_group,
	NULL
};
