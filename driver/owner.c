// SPDX-License-Identifier: GPL-2.0-only
/* The list of objects that were made through the control node, and their owners. */
#include <linux/cleanup.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/string.h>

#include "owner.h"
#include "teardown.h"

/* The newest comes first, so an object goes before those that it was built on. */
static LIST_HEAD(objects);
static DEFINE_MUTEX(objects_lock);

/* The last step in making an object. From here on anybody may destroy it. */
void mcs85_own(const struct file *owner, struct mcs85_owned *owned)
{
	__module_get(THIS_MODULE);
	guard(mutex)(&objects_lock);
	owned->owner = owner;
	list_add(&owned->link, &objects);
}

static bool is_meant(const struct mcs85_owned *owned, const struct file *owner,
		     const struct mcs85_object *which)
{
	if (!*which->name)
		return owned->owner == owner;
	return owned->kind == which->kind && !strcmp(owned->name, which->name);
}

static int end_object(struct mcs85_owned *owned, unsigned int flags)
{
	struct list_head *place = owned->link.prev;
	int ret;

	/* Unlink it first, since it may be freed before end() returns. */
	list_del(&owned->link);
	ret = owned->end(owned, flags);
	if (ret || (flags & MCS85_DESTROY_CHECK))
		list_add(&owned->link, place);
	else
		module_put(THIS_MODULE);
	return ret;
}

static int end_objects(const struct file *owner, const struct mcs85_object *which, bool *any)
{
	struct mcs85_owned *owned, *next;
	int ret = 0;

	guard(mutex)(&objects_lock);
	list_for_each_entry_safe(owned, next, &objects, link) {
		if (!is_meant(owned, owner, which))
			continue;
		*any = true;
		ret = end_object(owned, which->flags) ?: ret;
		cond_resched();
	}
	return ret;
}

int mcs85_owned_destroy(const struct file *owner, const struct mcs85_object *which)
{
	bool any = false;
	int ret = end_objects(owner, which, &any);

	if (!any)
		return *which->name ? -ENOENT : 0;

	/* Try twice: a chip that a bound device held can go once that device is torn down. */
	mcs85_teardown_wait();
	if (!*which->name) {
		ret = end_objects(owner, which, &any);
		mcs85_teardown_wait();
	}
	return ret;
}

/* Give objects to the file @heir; or, if that is NULL, keep them with no owner. */
int mcs85_owned_give(const struct file *owner, const struct mcs85_object *which,
		     const struct file *heir)
{
	int ret = *which->name ? -ENOENT : 0;
	struct mcs85_owned *owned;

	guard(mutex)(&objects_lock);
	list_for_each_entry(owned, &objects, link) {
		if (owned->owner == owner && is_meant(owned, owner, which)) {
			owned->owner = heir;
			ret = 0;
		}
	}
	return ret;
}
