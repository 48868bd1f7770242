/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Bound devices: platform devices on our lines, for other drivers. MCS85_IOC_BIND describes
 * one as a device tree would.
 *
 * The device's name matches no driver, so only mcs85_attach() ever probes it, in the caller's
 * own task. That way we get the probe's error, and know when lines are being looked up. Until
 * it is torn down, a device holds its chips and its drivers' modules.
 *
 * All of this may sleep.
 */
#ifndef MCS85_BIND_H
#define MCS85_BIND_H

#include <linux/platform_device.h>
#include <linux/property.h>

#include "../gpio/gpio.h"
#include "../owner.h"
#include "../teardown.h"
#include "core/circuit/property.h"

#define MCS85_DEVICE_PREFIX	KBUILD_MODNAME "-"

/**
 * struct mcs85_fwnode - the firmware node of a device or of one of its children; see node.c
 * @fwnode: the handle through which drivers read its properties
 * @device: the device
 * @name: the child's name; empty for the device's own
 * @compatible: the binding by which a driver has been found for it, if one has
 * @module: that driver's module, to which we have a reference
 * @shell: the empty software node that goes with @fwnode, while registered; see shell.c
 */
struct mcs85_fwnode {
	struct fwnode_handle fwnode;
	struct mcs85_device *device;
	const char *name;
	const char *compatible;
	struct module *module;
	struct software_node *shell;
};

/**
 * struct mcs85_bound_line - one item of a property such as "gpios"
 * @property: the property
 * @gpio: its gpiochip, on whose chip it has a hold
 * @pin: its number there
 * @flags: enum gpio_lookup_flags
 */
struct mcs85_bound_line {
	const struct circuit_property *property;
	struct mcs85_gpio *gpio;
	unsigned int pin;
	unsigned long flags;
};

/**
 * struct mcs85_device - one bound device
 * @owned: whose it is
 * @teardown: the job that finishes destroying it
 * @link: in the list of all that have not been torn down
 * @ended: it has been destroyed, so its name is free, but it may not be torn down yet
 * @generation: a suffix for @pdev's name, while ended devices of the same name still exist
 * @request: the call that makes it, with its outputs
 * @text: the properties as they were given
 * @properties: the same, taken apart
 * @used: a bit for each of those that somebody has asked for
 * @mistyped: a property that a driver has tried and failed to read as numbers, or NULL
 * @num_nodes: how many @nodes
 * @nodes: its own, and then its children's
 * @num_lines: how many @lines
 * @lines: in the order of the properties
 * @supplies: the first of the regulators that were made for it
 * @pdev: the platform device, once that has been added
 * @listing: its entry in /sys/class, from when it works until it ends
 */
struct mcs85_device {
	struct mcs85_owned owned;
	struct mcs85_teardown teardown;
	struct list_head link;
	bool ended;
	unsigned int generation;

	struct mcs85_bind request;
	char text[MCS85_PROPERTIES_SIZE];
	struct circuit_properties properties;
	DECLARE_BITMAP(used, MCS85_PROPERTIES_MAX);
	const struct circuit_property *mistyped;

	unsigned int num_nodes;
	struct mcs85_fwnode nodes[1 + MCS85_CHILDREN_MAX];
	unsigned int num_lines;
	struct mcs85_bound_line lines[MCS85_DEVICE_LINES_MAX];
	struct mcs85_supply *supplies;
	struct platform_device *pdev;
	struct device *listing;
};

#define for_each_property_given(property, device)					\
	for ((property) = (device)->properties.list;					\
	     (property) < (device)->properties.list + (device)->properties.count; (property)++)

#define for_each_bound_line(line, device) \
	for ((line) = (device)->lines; (line) < (device)->lines + (device)->num_lines; (line)++)

#define for_each_child(node, device) \
	for ((node) = (device)->nodes + 1; (node) < (device)->nodes + (device)->num_nodes; (node)++)

/* Say in the caller's request which step has failed, and on what. Returns @error. */
static inline int mcs85_bind_fails(struct mcs85_device *device, int error, u32 step,
				   const char *child, const char *name)
{
	device->request.step = step;
	snprintf(device->request.culprit, sizeof(device->request.culprit), "%s%s%s", child,
		 *child ? "/" : "", name);
	return error;
}

static inline void mcs85_property_used(struct mcs85_device *device,
				       const struct circuit_property *property)
{
	set_bit(property - device->properties.list, device->used);
}

/* lines.c */
int mcs85_lines_take(struct mcs85_device *device);
void mcs85_lines_give_back(struct mcs85_device *device);
struct mcs85_bound_line *mcs85_find_line(const struct mcs85_fwnode *node, const char *name,
					 unsigned int index);
struct fwnode_handle *mcs85_line_target(const struct mcs85_bound_line *line);
int mcs85_attach(struct mcs85_fwnode *node, struct device_driver *driver, struct device *dev);

/* shell.c */
struct software_node *mcs85_shell_add(const char *name, const struct software_node *parent);
void mcs85_shell_remove(struct software_node *shell);

/* node.c */
int mcs85_nodes_add(struct mcs85_device *device);
void mcs85_nodes_remove(struct mcs85_device *device);
const void *mcs85_match_data(const struct mcs85_fwnode *node, const struct device_driver *driver);
const struct of_device_id *mcs85_match(const struct device_driver *driver, const char *compatible);

/* supply.c */
int mcs85_supplies_add(struct mcs85_fwnode *node, const char *consumer);
void mcs85_supplies_note_used(struct mcs85_device *device);
void mcs85_supplies_remove(struct mcs85_device *device);

/* old.c */
int mcs85_give_platform_data(struct mcs85_device *device);
void mcs85_stop_old_driver(struct mcs85_device *device);

/* bus.c */
int mcs85_add_bus_children(struct mcs85_device *device);

/* probe.c */
int mcs85_device_probe(struct mcs85_device *device, const char *name);
void mcs85_device_remove(struct mcs85_device *device);

/* device.c */
long mcs85_ioctl_bind(struct file *file, struct mcs85_bind __user *arg);
int mcs85_devices_init(void);
void mcs85_devices_exit(void);

#endif
