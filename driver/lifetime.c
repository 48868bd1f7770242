// SPDX-License-Identifier: GPL-2.0-only
/* Creating and destroying chips. chip.h describes who owns what. */
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "access.h"
#include "compat.h"
#include "file.h"
#include "gpio/gpio.h"
#include "wiring.h"

static dev_t first_devt;
static DEFINE_IDA(minors);

static char *chip_devnode(mcs85_devnode_device *dev, umode_t *mode)
{
	return kasprintf(GFP_KERNEL, KBUILD_MODNAME "/%s", dev_name(dev));
}

static struct class chip_class = {
	.name = KBUILD_MODNAME,
	.devnode = chip_devnode,
	.dev_groups = mcs85_chip_groups,
};

static void chip_release(struct device *dev)
{
	struct mcs85_chip *chip = to_mcs85_chip(dev);

	mcs85_gpio_free(chip);
	/* Whoever has pinned the page through a mapping has a reference of their own. */
	free_page((unsigned long)chip->node.ic.mem);
	kfree_rcu(chip, rcu);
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

	circuit_node_init(&chip->node, mcs85_part_cut(config->part, config->layout->num_lines), mem,
			  config->clock_hz, ktime_get());
	mcs85_home_init(chip);
	chip->sides = config->sides;
	chip->layout = config->layout;
	chip->creator = current;
	init_waitqueue_head(&chip->hangup);
	scoped_guard(mcs85_access, chip)
		circuit_drive_hogs(&chip->node, chip->layout);

	device_initialize(&chip->dev);
	chip->dev.class = &chip_class;
	chip->dev.devt = first_devt + minor;
	chip->dev.release = chip_release;
	cdev_init(&chip->cdev, &mcs85_fops);
	chip->cdev.owner = THIS_MODULE;
	return chip;
}

/* Mark the chip dead and disconnect it. The test for holds is under the same lock. */
static int kill_chip(struct mcs85_chip *chip, bool force)
{
	scoped_guard(mcs85_access, chip) {
		if (chip->holds && !force)
			return -EBUSY;
		WRITE_ONCE(chip->dead, true);
	}
	mcs85_unplug(chip);
	wake_up_interruptible_all(&chip->hangup);
	return 0;
}

/* Remove the device node, the name and the minor number, or those of them that the chip has. */
static void remove_node(struct mcs85_chip *chip)
{
	if (!chip->dev.devt)
		return;
	if (device_is_registered(&chip->dev))
		cdev_device_del(&chip->cdev, &chip->dev);
	mcs85_name_remove(chip);
	ida_free(&minors, MINOR(chip->dev.devt));
	chip->dev.devt = 0;
}

/* The rest of destroying a dead chip that nobody holds. It can wait for a gpiochip's readers. */
void mcs85_chip_finish(struct mcs85_chip *chip)
{
	mcs85_gpio_await_free(chip);
	mcs85_gpio_remove(chip);
	remove_node(chip);
	put_device(&chip->dev);
}

/* Fails with EBUSY, and does nothing, if the chip is held. */
int mcs85_chip_destroy(struct mcs85_chip *chip)
{
	/* Before it is published, only gpiolib's hogs can have holds. They go with the gpiochip. */
	int ret = kill_chip(chip, chip->creator);

	if (!ret)
		mcs85_chip_finish(chip);
	return ret;
}

/**
 * mcs85_chip_retire() - destroy a chip without waiting for any process
 * @chip: a chip that has been published
 * @force: even if it is held
 * @teardown: is started once nobody holds the chip, and must call mcs85_chip_finish()
 *
 * Return: 0, and the name is free; or -EBUSY, and nothing has changed.
 */
int mcs85_chip_retire(struct mcs85_chip *chip, bool force, struct mcs85_teardown *teardown)
{
	int ret = kill_chip(chip, force);

	if (ret)
		return ret;
	/* Only a bug could leave it children. Its name must then stay for as long as they do. */
	if (!WARN_ON_ONCE(mcs85_gpio_orphan(chip)))
		remove_node(chip);

	/*
	 * The last mcs85_unhold() starts the teardown. Add a hold, in case there is no other.
	 * It also drops this reference, since not every hold pins the module by itself.
	 */
	__module_get(THIS_MODULE);
	scoped_guard(mcs85_island, chip) {
		chip->teardown = teardown;
		chip->holds++;
	}
	mcs85_unhold(chip);
	return 0;
}

/*
 * Make a chip that is not published: nobody can hold it yet, so destroying it cannot fail. The
 * caller goes on with mcs85_chip_publish() or mcs85_chip_destroy().
 *
 * Fails with EEXIST, or ENOSPC if there are too many chips or no GPIO numbers are left.
 */
struct mcs85_chip *mcs85_chip_create(const char *name, const struct mcs85_config *config)
{
	int minor = ida_alloc_max(&minors, MCS85_CHIPS_MAX - 1, GFP_KERNEL);
	struct mcs85_chip *chip;
	int ret;

	if (minor < 0)
		return ERR_PTR(minor);
	chip = alloc_chip(config, minor);
	if (!chip) {
		ida_free(&minors, minor);
		return ERR_PTR(-ENOMEM);
	}
	ret = dev_set_name(&chip->dev, "%s", name) ?: mcs85_name_add(chip) ?:
	      cdev_device_add(&chip->cdev, &chip->dev) ?: mcs85_gpio_add(chip);
	if (!ret)
		return chip;

	/* Someone may have opened the device node already, and wired the chip. */
	mcs85_chip_destroy(chip);
	return ERR_PTR(ret);
}

/* Let others hold a new chip. This cannot fail. */
void mcs85_chip_publish(struct mcs85_chip *chip)
{
	scoped_guard(mcs85_island, chip)
		chip->creator = NULL;
	if (chip->turned_away)
		mcs85_gpio_retry_probes(chip);
	mcs85_gpio_announce(chip);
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
