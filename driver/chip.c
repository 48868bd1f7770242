// SPDX-License-Identifier: GPL-2.0-only
/* Creating and destroying chips. chip.h describes who owns what. */
#include <linux/cleanup.h>
#include <linux/hashtable.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/stringhash.h>

#include "compat.h"
#include "engine.h"
#include "family.h"
#include "file.h"
#include "gpio.h"

DEFINE_RAW_SPINLOCK(mcs85_lock);

static dev_t first_devt;
static DEFINE_IDA(minors);

/* Live chips. Their owners see to it that names are unique. */
static DEFINE_MUTEX(names_lock);
static DEFINE_HASHTABLE(names, 8);

static char *chip_devnode(mcs85_devnode_device *dev, umode_t *mode)
{
	return kasprintf(GFP_KERNEL, KBUILD_MODNAME "/%s", dev_name(dev));
}

static struct class chip_class = {
	.name = KBUILD_MODNAME,
	.devnode = chip_devnode,
	.dev_groups = mcs85_chip_groups,
};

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

bool mcs85_chip_exists(const char *name)
{
	guard(mutex)(&names_lock);
	return find_chip(name);
}

/* Keep a live chip from being destroyed. */
int mcs85_chip_hold(struct mcs85_chip *chip)
{
	unsigned long flags;
	bool live;

	raw_spin_lock_irqsave(&mcs85_lock, flags);
	live = chip->life == MCS85_LIVE;
	if (live)
		chip->holds++;
	raw_spin_unlock_irqrestore(&mcs85_lock, flags);
	return live ? 0 : -ENODEV;
}

struct mcs85_chip *mcs85_chip_hold_by_name(const char *name)
{
	struct mcs85_chip *chip;

	guard(mutex)(&names_lock);
	chip = find_chip(name);
	return chip && !mcs85_chip_hold(chip) ? chip : ERR_PTR(-ENODEV);
}

void mcs85_chip_unhold(struct mcs85_chip *chip)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&mcs85_lock, flags);
	chip->holds--;
	raw_spin_unlock_irqrestore(&mcs85_lock, flags);
}

static void chip_release(struct device *dev)
{
	struct mcs85_chip *chip = to_mcs85_chip(dev);

	mcs85_gpio_free(chip);
	/* Mappings have references of their own to the page. */
	free_page((unsigned long)chip->ic.mem);
	kfree(chip);
}

static struct mcs85_chip *alloc_chip(const struct mcs85_config *config, int minor)
{
	struct mcs85_chip *chip = kzalloc(sizeof(*chip), GFP_KERNEL);
	u8 *mem = (u8 *)get_zeroed_page(GFP_KERNEL);

	if (!chip || !mem) {
		free_page((unsigned long)mem);
		kfree(chip);
		return NULL;
	}

	mcs85_ic_init(&chip->ic, config->part, mem);
	chip->family = mcs85_family_of(config->part);
	chip->sides = config->sides;
	chip->rest = chip->ic.pins.inputs;
	chip->shown = mcs85_levels(chip);
	chip->clock_hz = config->part->has_timer ? config->clock_hz : 0;
	chip->epoch = ktime_get();
	mcs85_board_init(chip);
	INIT_LIST_HEAD(&chip->watches);
	init_waitqueue_head(&chip->hangup);

	device_initialize(&chip->dev);
	chip->dev.class = &chip_class;
	chip->dev.devt = first_devt + minor;
	chip->dev.release = chip_release;
	cdev_init(&chip->cdev, &mcs85_fops);
	chip->cdev.owner = THIS_MODULE;
	return chip;
}

/* Looking for holds and marking the chip dead are one step. */
static int kill_chip(struct mcs85_chip *chip)
{
	unsigned long flags = mcs85_enter(chip);
	int ret = chip->holds ? -EBUSY : 0;

	if (!ret) {
		WRITE_ONCE(chip->life, MCS85_DEAD);
		mcs85_set_clock(chip, MCS85_CLOCK_EXTERNAL);
		mcs85_watch_hang_up(chip);
		mcs85_wire_remove_all(chip);
	}
	mcs85_leave(chip, flags);
	return ret;
}

static void unregister_chip(struct mcs85_chip *chip)
{
	wake_up_interruptible_all(&chip->hangup);
	mcs85_gpio_remove(chip);
	cdev_device_del(&chip->cdev, &chip->dev);
}

static int register_chip(struct mcs85_chip *chip, const char *name)
{
	int ret = dev_set_name(&chip->dev, "%s", name);

	if (!ret)
		ret = cdev_device_add(&chip->cdev, &chip->dev);
	if (ret) {
		/* Even now someone may have the node open, and have wired it. */
		kill_chip(chip);
		return ret;
	}

	ret = mcs85_gpio_add(chip);
	if (ret) {
		kill_chip(chip);
		unregister_chip(chip);
	}
	return ret;
}

/* Fails with ENOSPC if there are too many chips, or no GPIO numbers are left. */
struct mcs85_chip *mcs85_chip_create(const char *name, const struct mcs85_config *config)
{
	int minor = ida_alloc_max(&minors, MCS85_CHIPS_MAX - 1, GFP_KERNEL);
	struct mcs85_chip *chip;
	int ret;

	if (minor < 0)
		return ERR_PTR(minor);
	chip = alloc_chip(config, minor);
	ret = chip ? register_chip(chip, name) : -ENOMEM;
	if (ret) {
		if (chip)
			put_device(&chip->dev);
		ida_free(&minors, minor);
		return ERR_PTR(ret);
	}

	raw_spin_lock_irq(&mcs85_lock);
	/* Pairs with sysfs, which reads the gpiochips' names once the chip is live. */
	smp_store_release(&chip->life, MCS85_LIVE);
	raw_spin_unlock_irq(&mcs85_lock);

	mutex_lock(&names_lock);
	hash_add(names, &chip->name_node, name_hash(name));
	mutex_unlock(&names_lock);

	mcs85_gpio_announce(chip);
	return chip;
}

/* Fails with EBUSY, and does nothing, if the chip is held. */
int mcs85_chip_destroy(struct mcs85_chip *chip)
{
	int ret = kill_chip(chip);

	if (ret)
		return ret;

	mutex_lock(&names_lock);
	hash_del(&chip->name_node);
	mutex_unlock(&names_lock);

	unregister_chip(chip);
	ida_free(&minors, MINOR(chip->dev.devt));
	put_device(&chip->dev);
	return 0;
}

int mcs85_chips_init(void)
{
	int ret = alloc_chrdev_region(&first_devt, 0, MCS85_CHIPS_MAX, KBUILD_MODNAME);

	if (ret)
		return ret;
	ret = class_register(&chip_class);
	if (ret)
		unregister_chrdev_region(first_devt, MCS85_CHIPS_MAX);
	return ret;
}

void mcs85_chips_exit(void)
{
	class_unregister(&chip_class);
	unregister_chrdev_region(first_devt, MCS85_CHIPS_MAX);
	ida_destroy(&minors);
}
