// SPDX-License-Identifier: GPL-2.0-only
/* The table of chips by name. A chip is in it for at least as long as its device node exists. */
#include <linux/cleanup.h>
#include <linux/hashtable.h>
#include <linux/mutex.h>
#include <linux/stringhash.h>

#include "access.h"

static DEFINE_MUTEX(names_lock);
static DEFINE_HASHTABLE(names, 8);

static u32 name_hash(const char *name)
{
	return full_name_hash(NULL, name, strlen(name));
}

static struct mcs85_chip *find_chip(const char *name)
{
	struct mcs85_chip *chip;

	lockdep_assert_held(&names_lock);

	hash_for_each_possible(names, chip, name_node, name_hash(name))
		if (!strcmp(mcs85_name(chip), name))
			return chip;
	return NULL;
}

/* Returns 0 if a chip may have this name, or the error. */
int mcs85_name_check(const char *name)
{
	/* The name in a request may lack its NUL. */
	if (strnlen(name, MCS85_NAME_MAX + 1) > MCS85_NAME_MAX)
		return -ENAMETOOLONG;
	return circuit_name_fault(name) ? -EINVAL : 0;
}

int mcs85_name_add(struct mcs85_chip *chip)
{
	guard(mutex)(&names_lock);
	if (find_chip(mcs85_name(chip)))
		return -EEXIST;
	hash_add(names, &chip->name_node, name_hash(mcs85_name(chip)));
	return 0;
}

void mcs85_name_remove(struct mcs85_chip *chip)
{
	guard(mutex)(&names_lock);
	hash_del(&chip->name_node);
}

bool mcs85_name_exists(const char *name)
{
	guard(mutex)(&names_lock);
	return find_chip(name);
}

struct mcs85_chip *mcs85_hold_by_name(const char *name)
{
	struct mcs85_chip *chip;

	guard(mutex)(&names_lock);
	chip = find_chip(name);
	return chip && !mcs85_hold(chip) ? chip : ERR_PTR(-ENODEV);
}
