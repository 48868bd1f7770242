/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Ownership of chips and bound devices, here called objects.
 *
 * An object that is made through /dev/mcs85-control belongs to the open file that made it, and
 * is destroyed when that file closes. After MCS85_IOC_KEEP it has no owner, and stays until it
 * is destroyed. Either way it pins the module. All of these functions may sleep.
 */
#ifndef MCS85_OWNER_H
#define MCS85_OWNER_H

#include <linux/fs.h>
#include <linux/list.h>

#include "uapi/mcs85.h"

/**
 * struct mcs85_owned - the part of an object that says whose it is
 * @kind: MCS85_KIND_*
 * @name: unique within that kind
 * @end: destroys the object, given the MCS85_DESTROY_* flags; returns 0 or an error. It runs
 *	under the owners' mutex, so it must wait for no process: it frees the name, and leaves
 *	the rest to a struct mcs85_teardown. With MCS85_DESTROY_FORCE it cannot fail.
 * @owner: the file, or NULL once the object is kept; owner.c sets this and the next
 * @link: in the list of all objects
 */
struct mcs85_owned {
	u32 kind;
	const char *name;
	int (*end)(struct mcs85_owned *owned, unsigned int flags);
	const struct file *owner;
	struct list_head link;
};

void mcs85_own(const struct file *owner, struct mcs85_owned *owned);

/* Both act on the object that @which names or, if its name is empty, on all that @owner has. */
int mcs85_owned_destroy(const struct file *owner, const struct mcs85_object *which);
int mcs85_owned_give(const struct file *owner, const struct mcs85_object *which,
		     const struct file *heir);

#endif
