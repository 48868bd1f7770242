// SPDX-License-Identifier: GPL-2.0-only
/*
 * A fixed regulator for each property such as "avdd-supply", which holds its microvolts.
 * An A/D converter's driver takes its scale from there, and does not probe without one.
 */
#include <linux/regulator/driver.h>
#include <linux/regulator/machine.h>
#include <linux/slab.h>

#include "bind.h"

#ifdef CONFIG_REGULATOR

/**
 * struct mcs85_supply - one regulator
 * @next: the device's next
 * @property: the property that asks for it
 * @rdev: the regulator
 * @desc: what it is
 * @consumer: whom it is for
 * @name: the name by which that one asks for it
 * @label: the regulator's own name, which debugfs needs to be unique
 */
struct mcs85_supply {
	struct mcs85_supply *next;
	const struct circuit_property *property;
	struct regulator_dev *rdev;
	struct regulator_desc desc;
	struct regulator_consumer_supply consumer;
	char name[MCS85_PROPERTY_NAME_MAX + 1];
	char label[MCS85_DEVICE_NAME_SIZE + MCS85_PROPERTY_NAME_MAX + 1];
};

static const struct regulator_ops no_ops;

static int add_supply(struct mcs85_device *device, const struct circuit_property *property,
		      const char *consumer)
{
	struct mcs85_supply *supply __free(kfree) = kzalloc(sizeof(*supply), GFP_KERNEL);
	struct regulator_init_data data = { .num_consumer_supplies = 1 };
	struct regulator_config config = { .dev = &platform_bus, .init_data = &data };
	const char *pos = property->value;
	s64 microvolts;

	if (!supply)
		return -ENOMEM;
	circuit_next_number(&pos, &microvolts);
	strscpy(supply->name, property->name, sizeof(supply->name));
	*strrchr(supply->name, '-') = '\0';
	snprintf(supply->label, sizeof(supply->label), "%s-%s", consumer, supply->name);
	supply->desc = (struct regulator_desc){
		.name = supply->label,
		.type = REGULATOR_VOLTAGE,
		.owner = THIS_MODULE,
		.ops = &no_ops,
		.n_voltages = 1,
		.fixed_uV = microvolts,
	};
	supply->consumer.supply = supply->name;
	supply->consumer.dev_name = consumer;
	data.consumer_supplies = &supply->consumer;
	data.constraints.always_on = true;

	supply->rdev = regulator_register(config.dev, &supply->desc, &config);
	if (IS_ERR(supply->rdev))
		return PTR_ERR(supply->rdev);
	supply->property = property;
	supply->next = device->supplies;
	device->supplies = no_free_ptr(supply);
	return 0;
}

/* Add the regulators for one node's properties. @consumer is the name of that node's device. */
int mcs85_supplies_add(struct mcs85_fwnode *node, const char *consumer)
{
	const struct circuit_property *property;
	int ret = 0;

	for_each_property_given(property, node->device)
		if (!ret && !strcmp(property->child, node->name) &&
		    circuit_holds_supply(property->name))
			ret = add_supply(node->device, property, consumer);
	return ret;
}

/* After the probes. A supply that no driver has taken may have a misspelt name. */
void mcs85_supplies_note_used(struct mcs85_device *device)
{
	const struct mcs85_supply *supply;

	for (supply = device->supplies; supply; supply = supply->next)
		if (READ_ONCE(supply->rdev->open_count))
			mcs85_property_used(device, supply->property);
}

void mcs85_supplies_remove(struct mcs85_device *device)
{
	while (device->supplies) {
		struct mcs85_supply *supply = device->supplies;

		device->supplies = supply->next;
		regulator_unregister(supply->rdev);
		kfree(supply);
	}
}

#else

int mcs85_supplies_add(struct mcs85_fwnode *node, const char *consumer)
{
	return 0;
}

void mcs85_supplies_note_used(struct mcs85_device *device)
{
}

void mcs85_supplies_remove(struct mcs85_device *device)
{
}

#endif
