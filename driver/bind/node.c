// SPDX-License-Identifier: GPL-2.0-only
/*
 * The firmware nodes from which drivers read a bound device's properties.
 *
 * gpiolib follows references only from software nodes, so the device and each child have one.
 * But software nodes check no types: asked for a string, they would return two numbers as a
 * pointer. So ours are empty (shell.c), and every query goes on to their secondary node, which
 * this file implements. It parses a value as the type that the driver asks for, and notes what
 * was asked, so that a failure can name its cause.
 */
#include <linux/mod_devicetable.h>
#include <linux/module.h>

#include "../compat.h"
#include "bind.h"

static const struct mcs85_fwnode *to_node(const struct fwnode_handle *fwnode)
{
	return container_of(fwnode, struct mcs85_fwnode, fwnode);
}

static const struct circuit_property *given(const struct mcs85_fwnode *node, const char *name)
{
	return circuit_find_property(&node->device->properties, node->name, name);
}

static const struct circuit_property *ask(const struct fwnode_handle *fwnode, const char *name)
{
	const struct mcs85_fwnode *node = to_node(fwnode);
	const struct circuit_property *property = given(node, name);

	if (property)
		mcs85_property_used(node->device, property);
	return property;
}

/* Note a property that is missing during the probe. If that fails, the last is the likely cause. */
static int missing(const struct fwnode_handle *fwnode, const char *name, int error)
{
	const struct mcs85_fwnode *node = to_node(fwnode);

	if (READ_ONCE(node->device->listing))
		return error;
	return mcs85_bind_fails(node->device, error, 0, node->name, name);
}

/*
 * Whether a child's name should stand in for its "label". The LED class does that itself only
 * for device-tree nodes.
 */
static bool is_own_label(const struct mcs85_fwnode *node, const char *name)
{
	return *node->name && !strcmp(name, "label") && !given(node, "function") &&
	       !given(node, "color");
}

static bool node_has(const struct fwnode_handle *fwnode, const char *name)
{
	return ask(fwnode, name) || is_own_label(to_node(fwnode), name);
}

/* Returns false if @number fits neither as a signed nor as an unsigned number. */
static bool store_number(void *array, unsigned int size, size_t index, s64 number)
{
	if (size == sizeof(u8))
		((u8 *)array)[index] = number;
	else if (size == sizeof(u16))
		((u16 *)array)[index] = number;
	else if (size == sizeof(u32))
		((u32 *)array)[index] = number;
	else
		((u64 *)array)[index] = number;
	return size >= sizeof(u32) ||
	       (number < 0 ? ~number * 2 : number) < (1LL << BITS_PER_BYTE * size);
}

static int node_read_numbers(const struct fwnode_handle *fwnode, const char *name,
			     unsigned int size, void *array, size_t room)
{
	const struct circuit_property *property = ask(fwnode, name);
	const char *pos = property ? property->value : NULL;
	size_t count = 0;
	s64 number;

	if (!property)
		return missing(fwnode, name, -EINVAL);
	do {
		if (!pos || !circuit_next_number(&pos, &number) ||
		    (array && count < room && !store_number(array, size, count, number))) {
			to_node(fwnode)->device->mistyped = property;
			return -EPROTO;
		}
		count++;
	} while (pos);

	if (!array)
		return count;
	return count < room ? -EOVERFLOW : 0;
}

static int node_read_strings(const struct fwnode_handle *fwnode, const char *name,
			     const char **array, size_t room)
{
	const struct circuit_property *property = ask(fwnode, name);
	const struct mcs85_fwnode *node = to_node(fwnode);
	const char *value = NULL;

	if (property)
		value = property->value;
	else if (is_own_label(node, name))
		value = node->name;
	else
		return -EINVAL;

	if (!value)
		return -ENODATA;
	if (array && room)
		*array = value;
	return 1;
}

static int node_get_reference(const struct fwnode_handle *fwnode, const char *name,
			      const char *count_name, unsigned int count, unsigned int index,
			      struct fwnode_reference_args *args)
{
	const struct mcs85_bound_line *line = mcs85_find_line(to_node(fwnode), name, index);
	struct fwnode_handle *target = line ? mcs85_line_target(line) : NULL;

	/* gpiolib tries "-gpio" after "-gpios", and counts lines by asking for one too many. */
	if (!line && !index && strstr(name, "gpios"))
		return missing(fwnode, name, -ENOENT);
	if (!target)
		return -ENOENT;
	if (args)
		*args = (struct fwnode_reference_args){
			.fwnode = fwnode_handle_get(target),
			.nargs = 2,
			.args = { line->pin, line->flags },
		};
	return 0;
}

/* The kernel's own of_match_*() calls are missing where it has no device trees. */
const struct of_device_id *mcs85_match(const struct device_driver *driver, const char *compatible)
{
	const struct of_device_id *id = driver->of_match_table;

	for (; id && (*id->name || *id->type || *id->compatible); id++)
		if (!strcmp(id->compatible, compatible))
			return id;
	return NULL;
}

const void *mcs85_match_data(const struct mcs85_fwnode *node, const struct device_driver *driver)
{
	const struct of_device_id *id = mcs85_match(driver, node->compatible ?: "");

	return id ? id->data : NULL;
}

static const void *node_get_match_data(const struct fwnode_handle *fwnode, const struct device *dev)
{
	return dev->driver ? mcs85_match_data(to_node(fwnode), dev->driver) : NULL;
}

static const char *node_get_name(const struct fwnode_handle *fwnode)
{
	const struct mcs85_fwnode *node = to_node(fwnode);

	return *node->name ? node->name : node->device->request.name;
}

static const char *node_get_name_prefix(const struct fwnode_handle *fwnode)
{
	return "";
}

static const struct fwnode_operations node_ops = {
	.device_get_match_data = node_get_match_data,
	.property_present = node_has,
	MCS85_PROPERTY_READ_BOOL(node_has)
	.property_read_int_array = node_read_numbers,
	.property_read_string_array = node_read_strings,
	.get_name = node_get_name,
	.get_name_prefix = node_get_name_prefix,
	.get_reference_args = node_get_reference,
};

static int add_node(struct mcs85_device *device, const char *name)
{
	struct mcs85_fwnode *node = device->nodes;
	struct software_node *shell;

	for (; node < device->nodes + device->num_nodes; node++)
		if (!strcmp(node->name, name))
			return 0;

	shell = mcs85_shell_add(NULL, device->nodes->shell);
	if (IS_ERR(shell))
		return PTR_ERR(shell);
	fwnode_init(&node->fwnode, &node_ops);
	node->device = device;
	node->name = name;
	node->shell = shell;
	software_node_fwnode(shell)->secondary = &node->fwnode;
	device->num_nodes++;
	return 0;
}

/* After a failure too, mcs85_nodes_remove() takes away those that were added. */
int mcs85_nodes_add(struct mcs85_device *device)
{
	const struct circuit_property *property;
	int ret = add_node(device, "");

	for_each_property_given(property, device)
		ret = ret ?: add_node(device, property->child);
	return ret;
}

void mcs85_nodes_remove(struct mcs85_device *device)
{
	while (device->num_nodes) {
		struct mcs85_fwnode *node = &device->nodes[--device->num_nodes];

		mcs85_shell_remove(node->shell);
		module_put(node->module);
	}
}
