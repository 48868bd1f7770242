// SPDX-License-Identifier: GPL-2.0-only
/* Finding the driver of a bound device, and making and removing its platform device. */
#include <linux/gpio/machine.h>
#include <linux/kmod.h>
#include <linux/module.h>

#include "../compat.h"
#include "bind.h"

/* Drivers that we find by name, since without CONFIG_OF they have no of_match_table */
static const struct known_driver {
	const char *compatible;
	const char *driver;
	const char *module;
} known_drivers[] = {
	{ "gpio-matrix-keypad", "matrix-keypad", "matrix_keypad" },
	{ "i2c-gpio", "i2c-gpio", "i2c-gpio" },
	{ "rotary-encoder", "rotary-encoder", "rotary_encoder" },
	{ "spi-gpio", "spi_gpio", "spi-gpio" },
	{ "w1-gpio", "w1-gpio", "w1-gpio" },
	{ }
};

/**
 * struct search - for a platform driver
 * @compatible: the binding that it must serve
 * @known: that one's entry in known_drivers[], or the empty one at the end
 * @driver: the result, with a reference to its module
 */
struct search {
	const char *compatible;
	const struct known_driver *known;
	struct device_driver *driver;
};

static int try_driver(struct device_driver *driver, void *data)
{
	struct search *search = data;
	bool serves = mcs85_match(driver, search->compatible) ||
		      (search->known->driver && !strcmp(driver->name, search->known->driver));

	if (!serves || !try_module_get(driver->owner))
		return 0;
	search->driver = driver;
	return 1;
}

static struct device_driver *get_driver(const char *compatible)
{
	struct search search = { .compatible = compatible, .known = known_drivers };

	while (search.known->compatible && strcmp(search.known->compatible, compatible))
		search.known++;
	if (bus_for_each_drv(&platform_bus_type, NULL, &search, try_driver) > 0)
		return search.driver;

	if (search.known->module)
		request_module("%s", search.known->module);
	else
		request_module("of:NT(null)C%s", compatible);
	bus_for_each_drv(&platform_bus_type, NULL, &search, try_driver);
	return search.driver;
}

/*
 * In a device tree, an SPI chip select is active low whatever its flags say, unless its device
 * has "spi-cs-high". A driver that takes platform data sees to that itself.
 */
static void orient_chip_selects(struct mcs85_device *device)
{
	struct mcs85_bound_line *line;
	struct mcs85_fwnode *child;
	u32 index, address;

	for (index = 0; (line = mcs85_find_line(device->nodes, "cs-gpios", index)); index++) {
		bool high = dev_get_platdata(&device->pdev->dev);

		for_each_child(child, device)
			if (!fwnode_property_read_u32(&child->fwnode, "reg", &address) &&
			    address == index)
				high |= fwnode_property_present(&child->fwnode, "spi-cs-high");
		line->flags = high ? line->flags & ~GPIO_ACTIVE_LOW : line->flags | GPIO_ACTIVE_LOW;
	}
}

/* Given platform data, leds-gpio passes over an LED whose line it cannot get. */
static int check_leds(struct mcs85_device *device)
{
	struct mcs85_fwnode *child;

	if (strcmp(device->request.driver, "gpio-leds"))
		return 0;
	for_each_child(child, device) {
		const struct mcs85_bound_line *line = mcs85_find_line(child, "gpios", 0);

		if (line && !(READ_ONCE(line->gpio->requested) & BIT(line->pin)))
			return -EIO;
	}
	return 0;
}

static int add_platform_device(struct mcs85_device *device, const char *name)
{
	struct platform_device *pdev = platform_device_alloc(name, PLATFORM_DEVID_NONE);
	int ret;

	if (!pdev)
		return -ENOMEM;
	pdev->dev.fwnode = software_node_fwnode(device->nodes->shell);
	ret = platform_device_add(pdev);
	if (ret) {
		pdev->dev.fwnode = NULL;
		platform_device_put(pdev);
		return ret;
	}
	device->pdev = pdev;
	return 0;
}

/*
 * Make our own fwnode the device's primary one, for a driver that needs match data: only the
 * primary can give that. Others keep the software node first, since gpiolib needs that to count
 * lines.
 */
static void put_own_node_first(struct mcs85_device *device)
{
	struct fwnode_handle *shell = dev_fwnode(&device->pdev->dev), *own = &device->nodes->fwnode;

	shell->secondary = ERR_PTR(-ENODEV);
	own->secondary = shell;
	device->pdev->dev.fwnode = own;
}

/* Make the platform device @name. After a failure too, mcs85_device_remove() takes all away. */
int mcs85_device_probe(struct mcs85_device *device, const char *name)
{
	struct mcs85_fwnode *own = device->nodes;
	struct device_driver *driver;
	int ret = mcs85_nodes_add(device);

	if (ret)
		return ret;
	own->compatible = device->request.driver;
	driver = get_driver(own->compatible);
	if (!driver)
		return mcs85_bind_fails(device, -ENOENT, MCS85_BIND_DRIVER, "", own->compatible);
	own->module = driver->owner;

	ret = mcs85_lines_take(device) ?: add_platform_device(device, name) ?:
	      mcs85_supplies_add(own, name) ?: mcs85_give_platform_data(device);
	if (ret)
		return ret;
	if (!strcmp(own->compatible, "spi-gpio"))
		orient_chip_selects(device);
	if (mcs85_match_data(own, driver))
		put_own_node_first(device);

	ret = mcs85_attach(own, driver, &device->pdev->dev) ?: check_leds(device) ?:
	      mcs85_add_bus_children(device);
	mcs85_supplies_note_used(device);
	/* Fail even if the probe worked: the driver may have used a default for that property. */
	if (device->mistyped)
		return mcs85_bind_fails(device, -EPROTO, MCS85_BIND_PROPERTIES,
					device->mistyped->child, device->mistyped->name);
	return ret;
}

/* This waits for as long as the driver does: for an I2C bus, until its files are closed. */
void mcs85_device_remove(struct mcs85_device *device)
{
	struct platform_device *pdev = device->pdev;

	if (pdev) {
		mcs85_stop_old_driver(device);
		device_release_driver(&pdev->dev);
		mcs85_supplies_remove(device);
		platform_device_del(pdev);
		pdev->dev.fwnode = NULL;
		platform_device_put(pdev);
	}
	mcs85_nodes_remove(device);
	mcs85_lines_give_back(device);
}
