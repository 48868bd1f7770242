// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reserving a bound device's GPIO lines, and making its drivers' lookups find exactly those.
 *
 * Lookup tables, and before 6.19 software-node references too, find a gpiochip by its label.
 * Labels may repeat, and the first one wins. So while a driver probes, each of its gpiochips
 * gets a unique label, its alias. Programs still see the real label, of which gpiolib has its
 * own copy.
 */
#include <linux/cleanup.h>
#include <linux/gpio/machine.h>
#include <linux/mutex.h>
#include <linux/slab.h>

#include "../access.h"
#include "../compat.h"
#include "../guard.h"
#include "bind.h"

/* Too long to be the label of any of our chips */
#define ALIAS_PREFIX	"mcs85-alias-during-a-probe-for-"

/**
 * struct mcs85_alias - what a gpiochip has while one of our devices probes
 * @label: its true label
 * @shell: the software node that is named after the alias
 */
struct mcs85_alias {
	const char *label;
	struct software_node *shell;
};

/* Lets one device probe at a time, and covers @alias and @bound in struct mcs85_gpio. */
static DEFINE_MUTEX(lines_lock);

static unsigned long lookup_flags(unsigned int flags)
{
	return (flags & CIRCUIT_LINE_ACTIVE_LOW ? GPIO_ACTIVE_LOW : 0) |
	       (flags & CIRCUIT_LINE_OPEN_DRAIN ? GPIO_OPEN_DRAIN : 0) |
	       (flags & CIRCUIT_LINE_OPEN_SOURCE ? GPIO_OPEN_SOURCE : 0) |
	       (flags & CIRCUIT_LINE_PULL_UP ? GPIO_PULL_UP : 0) |
	       (flags & CIRCUIT_LINE_PULL_DOWN ? GPIO_PULL_DOWN : 0);
}

static int find_pin(struct mcs85_chip *chip, const struct circuit_line *wanted,
		    struct mcs85_bound_line *line)
{
	struct mcs85_gpio *gpio = chip->gpio[wanted->cpu ? MCS85_SIDE_CPU : MCS85_SIDE_PINS];
	int pin;

	if (!gpio)
		return -ENXIO;
	pin = match_string(mcs85_part_of(chip)->pin_names, gpio->gc.ngpio, wanted->pin);
	if (pin < 0)
		return -ENXIO;
	if (((gpio->bound | READ_ONCE(gpio->requested)) & BIT(pin)) || mcs85_gpio_hogged(gpio, pin))
		return -EBUSY;

	gpio->bound |= BIT(pin);
	line->gpio = gpio;
	line->pin = pin;
	line->flags = lookup_flags(wanted->flags);
	return 0;
}

static int line_fails(struct mcs85_device *device, int error, const char *chip, bool cpu,
		      const char *pin)
{
	device->request.step = MCS85_BIND_LINES;
	snprintf(device->request.culprit, sizeof(device->request.culprit), "%s%s%s%s", chip,
		 cpu ? "-cpu" : "", *pin ? "." : "", pin);
	return error;
}

/* Take the line at *@pos of a property's value. */
static int take_line(struct mcs85_device *device, const struct circuit_property *property,
		     const char **pos)
{
	struct mcs85_bound_line *line = &device->lines[device->num_lines];
	struct circuit_line wanted;
	struct mcs85_chip *chip;
	int ret;

	circuit_next_line(pos, &wanted);
	chip = mcs85_hold_by_name(wanted.chip);
	ret = IS_ERR(chip) ? PTR_ERR(chip) : find_pin(chip, &wanted, line);
	if (ret) {
		if (!IS_ERR(chip))
			mcs85_unhold(chip);
		return line_fails(device, ret, wanted.chip, wanted.cpu, wanted.pin);
	}
	line->property = property;
	device->num_lines++;
	return 0;
}

static int protect(struct mcs85_device *device)
{
	struct mcs85_bound_line *line;
	struct circuit_pin obstacle;

	guard(mutex)(&mcs85_wiring_lock);
	for_each_bound_line(line, device)
		mcs85_guards_extend(line->gpio->chip, BIT(line->pin));
	if (mcs85_guards_enforce(&obstacle)) {
		mcs85_guards_review();
		return line_fails(device, -EPERM, mcs85_name(mcs85_node_chip(obstacle.node)), false,
				  obstacle.pin == CIRCUIT_PINS_MAX ? "" :
				  obstacle.node->ic.part->pin_names[obstacle.pin]);
	}
	for_each_bound_line(line, device)
		line->gpio->protected |= BIT(line->pin);
	return 0;
}

/* After a failure too, mcs85_lines_give_back() gives back those that were taken. */
int mcs85_lines_take(struct mcs85_device *device)
{
	const struct circuit_property *property;
	int ret = 0;

	guard(mutex)(&lines_lock);
	for_each_property_given(property, device) {
		const char *pos = circuit_holds_lines(property->name) ? property->value : NULL;

		while (pos && !ret)
			ret = take_line(device, property, &pos);
	}
	return ret || (device->request.flags & MCS85_BIND_SHARED) ? ret : protect(device);
}

void mcs85_lines_give_back(struct mcs85_device *device)
{
	struct mcs85_bound_line *line;

	guard(mutex)(&lines_lock);
	scoped_guard(mutex, &mcs85_wiring_lock) {
		for_each_bound_line(line, device)
			line->gpio->protected &= ~BIT(line->pin);
		mcs85_guards_review();
	}
	for_each_bound_line(line, device) {
		line->gpio->bound &= ~BIT(line->pin);
		mcs85_unhold(line->gpio->chip);
	}
}

struct mcs85_bound_line *mcs85_find_line(const struct mcs85_fwnode *node, const char *name,
					 unsigned int index)
{
	struct mcs85_bound_line *line;

	for_each_bound_line(line, node->device)
		if (!strcmp(line->property->child, node->name) &&
		    !strcmp(line->property->name, name) && !index--)
			return line;
	return NULL;
}

/* The node that a reference to this line leads to; NULL if gpiolib could not follow one now. */
struct fwnode_handle *mcs85_line_target(const struct mcs85_bound_line *line)
{
	if (MCS85_GPIO_BY_FWNODE)
		return line->gpio->gc.fwnode;
	if (READ_ONCE(line->gpio->prober) != current)
		return NULL;
	return software_node_fwnode(line->gpio->alias->shell);
}

/* Aliases */

static int give_alias(struct mcs85_gpio *gpio, struct gpiod_lookup_table *table)
{
	struct mcs85_alias *alias __free(kfree) = kzalloc(sizeof(*alias), GFP_KERNEL);
	char name[sizeof(ALIAS_PREFIX) + sizeof(gpio->dev_name)];

	if (!alias)
		return -ENOMEM;
	snprintf(name, sizeof(name), ALIAS_PREFIX "%s", gpio->dev_name);
	alias->shell = mcs85_shell_add(name, NULL);
	if (IS_ERR(alias->shell))
		return PTR_ERR(alias->shell);

	alias->label = xchg(&gpio->gc.label, alias->shell->name);
	gpio->alias = no_free_ptr(alias);
	gpio->table = table;
	WRITE_ONCE(gpio->prober, current);
	return 0;
}

static void take_aliases_back(struct mcs85_device *device)
{
	struct mcs85_bound_line *line;

	for_each_bound_line(line, device) {
		struct mcs85_gpio *gpio = line->gpio;

		if (!gpio->alias)
			continue;
		WRITE_ONCE(gpio->prober, NULL);
		/* A chip that has died meanwhile has lost its label for good. */
		cmpxchg(&gpio->gc.label, gpio->alias->shell->name, gpio->alias->label);
		mcs85_shell_remove(gpio->alias->shell);
		kfree(gpio->alias);
		gpio->alias = NULL;
	}
}

/* Lookup tables */

/**
 * struct lookup - a GPIO lookup table for one probe, for when references cannot be followed
 * @functions: the names of the properties, less their "-gpios"
 * @table: the table, with room for every line
 */
struct lookup {
	char functions[MCS85_DEVICE_LINES_MAX][MCS85_PROPERTY_NAME_MAX + 1];
	struct gpiod_lookup_table table;
};

/* List the node's lines. A driver with platform data gets the children's too; see old.c. */
static void fill_lookup(struct lookup *lookup, const struct mcs85_fwnode *node,
			const struct device *dev)
{
	const struct mcs85_bound_line *line, *first = NULL;
	unsigned int count = 0;

	for_each_bound_line(line, node->device) {
		char *function = lookup->functions[count], *dash;

		if (strcmp(line->property->child, node->name) && !dev_get_platdata(dev))
			continue;
		if (!first || strcmp(first->property->name, line->property->name))
			first = line;
		strscpy(function, line->property->name, sizeof(*lookup->functions));
		dash = strrchr(function, '-');
		if (dash)
			*dash = '\0';
		lookup->table.table[count++] =
			GPIO_LOOKUP_IDX(line->gpio->alias->shell->name, line->pin,
					dash ? function : NULL, line - first, line->flags);
	}
	lookup->table.dev_id = dev_name(dev);
}

/*
 * After a probe that has deferred. The driver core may have stored the reason, and frees that only
 * for a device on its deferred list, where device_driver_attach() puts none. So give @dev a
 * supplier that never gets a driver, and let the core try: it lists @dev, and never calls @driver.
 */
static void list_as_deferred(struct device *dev, struct device_driver *driver)
{
	if (!device_link_add(dev, &platform_bus, 0))
		return;
	/* The core must find a match. A device on another bus has its driver's name by now. */
	if (dev_is_platform(dev)) {
		const struct platform_device_id *ids = to_platform_driver(driver)->id_table;

		WRITE_ONCE(to_platform_device(dev)->name, ids ? ids->name : driver->name);
	}
	if (device_attach(dev) > 0)
		dev_dbg(dev, "bound through sysfs meanwhile\n");
}

/**
 * mcs85_attach() - probe a driver, with the aliases and lookup table that its lines need
 * @node: the node
 * @driver: the driver
 * @dev: the node's device
 *
 * Return: 0, or the probe's error.
 */
int mcs85_attach(struct mcs85_fwnode *node, struct device_driver *driver, struct device *dev)
{
	struct mcs85_device *device = node->device;
	struct lookup *lookup __free(kfree) =
		kzalloc(struct_size(lookup, table.table, device->num_lines + 1), GFP_KERNEL);
	struct mcs85_bound_line *line;
	int ret = 0;

	if (!lookup)
		return -ENOMEM;
	guard(mutex)(&lines_lock);
	for_each_bound_line(line, device)
		if (!ret && !line->gpio->alias)
			ret = give_alias(line->gpio, &lookup->table);
	if (!ret) {
		fill_lookup(lookup, node, dev);
		gpiod_add_lookup_table(&lookup->table);
		device->request.culprit[0] = '\0';
		ret = device_driver_attach(driver, dev);
		gpiod_remove_lookup_table(&lookup->table);
		device->request.step = MCS85_BIND_PROBE;
		strscpy(device->request.device, dev_name(dev), sizeof(device->request.device));
	}
	take_aliases_back(device);
	if (ret == -EAGAIN)
		list_as_deferred(dev, driver);

	for_each_bound_line(line, device)
		if (READ_ONCE(line->gpio->requested) & BIT(line->pin))
			mcs85_property_used(device, line->property);
	return ret;
}
