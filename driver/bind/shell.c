// SPDX-License-Identifier: GPL-2.0-only
/*
 * Shells: software nodes with no properties, which survive other code's unbalanced references.
 *
 * The driver core takes a reference when it adds a device with a software node, and drops one
 * when it deletes the device. But the LED class gives a device its node only after adding it,
 * and before 7.3 none is taken if the link in sysfs cannot be made. So each shell has SPARES
 * extra references, and mcs85_shell_remove() drops only as many as are left. If other code has
 * leaked a reference, the memory is not freed.
 */
#include <linux/slab.h>

#include "bind.h"

#define SPARES	16

struct shell {
	struct software_node node;
	char name[];
};

/* @name may be NULL. Returns an error pointer if this fails. */
struct software_node *mcs85_shell_add(const char *name, const struct software_node *parent)
{
	size_t size = name ? strlen(name) + 1 : 0;
	struct shell *shell = kzalloc(struct_size(shell, name, size), GFP_KERNEL);
	int i, ret;

	if (!shell)
		return ERR_PTR(-ENOMEM);
	if (name)
		shell->node.name = memcpy(shell->name, name, size);
	shell->node.parent = parent;
	ret = software_node_register(&shell->node);
	if (ret) {
		kfree(shell);
		return ERR_PTR(ret);
	}
	for (i = 0; i < SPARES; i++)
		fwnode_handle_get(software_node_fwnode(&shell->node));
	return &shell->node;
}

/* No device has the node any more, and its children have been removed. */
void mcs85_shell_remove(struct software_node *shell)
{
	int i;

	software_node_fwnode(shell)->secondary = NULL;
	for (i = 0; i <= SPARES; i++)
		software_node_unregister(shell);
	if (!software_node_fwnode(shell))
		kfree(container_of(shell, struct shell, node));
}
