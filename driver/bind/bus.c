// SPDX-License-Identifier: GPL-2.0-only
/*
 * Adding the children of a bound device that is an I2C or SPI bus. Those cores create children
 * only from device-tree or ACPI nodes, so we create ours. The cores do remove them with the
 * bus.
 *
 * Like its parent, a child is added under a name that matches no driver, and then probed.
 */
#include <linux/i2c.h>
#include <linux/kmod.h>
#include <linux/module.h>
#include <linux/spi/spi.h>

#include "bind.h"

#define NO_MATCH	KBUILD_MODNAME

/**
 * struct bus - a kind of bus
 * @name: as in the aliases of its drivers' modules
 * @is_bus: whether a child of the platform device is such a bus
 * @add: makes a device on it, at an address. Returns that, or an error pointer.
 * @rename: gives that device the name by which drivers know it
 */
struct bus {
	const char *name;
	bool (*is_bus)(struct device *dev);
	struct device *(*add)(struct device *bus, struct fwnode_handle *fwnode, u32 address);
	void (*rename)(struct device *dev, const char *name);
};

#if IS_ENABLED(CONFIG_I2C)
static bool is_i2c(struct device *dev)
{
	return i2c_verify_adapter(dev);
}

static struct device *add_i2c(struct device *bus, struct fwnode_handle *fwnode, u32 address)
{
	struct i2c_board_info info = { I2C_BOARD_INFO(NO_MATCH, address), .fwnode = fwnode };
	struct i2c_client *client;

	if (address > 0x7f)
		return ERR_PTR(-EINVAL);
	client = i2c_new_client_device(to_i2c_adapter(bus), &info);
	return IS_ERR(client) ? ERR_CAST(client) : &client->dev;
}

static void rename_i2c(struct device *dev, const char *name)
{
	strscpy(to_i2c_client(dev)->name, name, I2C_NAME_SIZE);
}
#endif

#ifdef CONFIG_SPI_MASTER
static bool is_spi(struct device *dev)
{
	return dev->class && !strcmp(dev->class->name, "spi_master");
}

static struct device *add_spi(struct device *bus, struct fwnode_handle *fwnode, u32 address)
{
	static const struct {
		const char *property;
		u32 mode;
	} modes[] = {
		{ "spi-cpha", SPI_CPHA }, { "spi-cpol", SPI_CPOL }, { "spi-cs-high", SPI_CS_HIGH },
		{ "spi-3wire", SPI_3WIRE }, { "spi-lsb-first", SPI_LSB_FIRST },
	};
	struct spi_controller *controller = container_of(bus, struct spi_controller, dev);
	struct spi_board_info info = { .modalias = NO_MATCH, .chip_select = address };
	struct spi_device *spi;
	int i;

	if (address >= controller->num_chipselect)
		return ERR_PTR(-EINVAL);
	for (i = 0; i < ARRAY_SIZE(modes); i++)
		if (fwnode_property_present(fwnode, modes[i].property))
			info.mode |= modes[i].mode;
	fwnode_property_read_u32(fwnode, "spi-max-frequency", &info.max_speed_hz);

	spi = spi_new_device(controller, &info);
	if (!spi)
		return ERR_PTR(-EBUSY);
	device_set_node(&spi->dev, fwnode);
	return &spi->dev;
}

static void rename_spi(struct device *dev, const char *name)
{
	strscpy(to_spi_device(dev)->modalias, name, SPI_NAME_SIZE);
}
#endif

static const struct bus buses[] = {
#if IS_ENABLED(CONFIG_I2C)
	{ "i2c", is_i2c, add_i2c, rename_i2c },
#endif
#ifdef CONFIG_SPI_MASTER
	{ "spi", is_spi, add_spi, rename_spi },
#endif
	{ }
};

/**
 * struct search - for a bus among a device's children, and then for the driver of a device on it
 * @bus: the kind of bus
 * @parent: the bus, with a reference
 * @dev: the device
 * @driver: its driver, with a reference to the module
 */
struct search {
	const struct bus *bus;
	struct device *parent;
	struct device *dev;
	struct device_driver *driver;
};

static int find_bus(struct device *dev, void *data)
{
	struct search *search = data;

	for (search->bus = buses; search->bus->name; search->bus++) {
		if (search->bus->is_bus(dev)) {
			search->parent = get_device(dev);
			return 1;
		}
	}
	return 0;
}

static int find_driver(struct device_driver *driver, void *data)
{
	struct search *search = data;

	if (driver->bus->match(search->dev, driver) <= 0 || !try_module_get(driver->owner))
		return 0;
	search->driver = driver;
	return 1;
}

/* A bus knows a device by its "compatible", less the vendor. */
static const char *id_of(const char *compatible)
{
	const char *comma = strchr(compatible, ',');

	/* Raspberry Pi overlays say "spidev", but mainline's driver needs a real chip's name. */
	if (!strcmp(compatible, "spidev"))
		return "dh2228fv";
	return comma ? comma + 1 : compatible;
}

static int add_child(struct mcs85_fwnode *node, struct search *search)
{
	struct mcs85_device *device = node->device;
	const char *id;
	u32 address;

	if (fwnode_property_read_string(&node->fwnode, "compatible", &node->compatible))
		return mcs85_bind_fails(device, -ENODATA, MCS85_BIND_PROPERTIES, node->name,
					"compatible");
	if (fwnode_property_read_u32(&node->fwnode, "reg", &address))
		return mcs85_bind_fails(device, -ENODATA, MCS85_BIND_PROPERTIES, node->name, "reg");
	id = id_of(node->compatible);
	request_module("%s:%s", search->bus->name, id);

	search->dev = search->bus->add(search->parent, &node->fwnode, address);
	if (IS_ERR(search->dev))
		return mcs85_bind_fails(device, PTR_ERR(search->dev), MCS85_BIND_ADDRESS,
					node->name, "reg");
	search->bus->rename(search->dev, id);
	if (bus_for_each_drv(search->dev->bus, NULL, search, find_driver) <= 0)
		return mcs85_bind_fails(device, -ENOENT, MCS85_BIND_DRIVER, "", node->compatible);
	node->module = search->driver->owner;

	return mcs85_supplies_add(node, dev_name(search->dev)) ?:
	       mcs85_attach(node, search->driver, search->dev);
}

/*
 * After the platform device's probe: if its driver has made a bus, add the children to that.
 * Any other driver has read its children itself.
 */
int mcs85_add_bus_children(struct mcs85_device *device)
{
	struct search search = { };
	struct mcs85_fwnode *node;
	int ret = 0;

	/* Nobody can unbind it through sysfs meanwhile, which would free the children. */
	device_lock(&device->pdev->dev);
	if (device_for_each_child(&device->pdev->dev, &search, find_bus))
		for_each_child(node, device)
			ret = ret ?: add_child(node, &search);
	device_unlock(&device->pdev->dev);
	put_device(search.parent);
	return ret;
}
