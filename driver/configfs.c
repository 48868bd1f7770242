// SPDX-License-Identifier: GPL-2.0-only
/*
 * Chips made at run time: mkdir, configure, then write 1 to "live".
 * A live chip pins its directory, and every directory pins the module.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/cleanup.h>
#include <linux/configfs.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "chip.h"

/**
 * struct slot - one directory
 * @item: configfs's part
 * @lock: covers the rest, since stores run concurrently
 * @config: the attributes; fixed while there is a chip
 * @layout: what @config points to, or NULL while that is the default layout; likewise
 * @chip: the chip, while it is live
 */
struct slot {
	struct config_item item;
	struct mutex lock; /* see above */
	struct mcs85_config config;
	struct mcs85_layout *layout;
	struct mcs85_chip *chip;
};

static struct configfs_subsystem subsystem;

static struct slot *to_slot(struct config_item *item)
{
	return container_of(item, struct slot, item);
}

static ssize_t slot_type_show(struct config_item *item, char *page)
{
	guard(mutex)(&to_slot(item)->lock);
	return sprintf(page, "%s\n", to_slot(item)->config.part->name);
}

static ssize_t slot_type_store(struct config_item *item, const char *page, size_t count)
{
	struct slot *slot = to_slot(item);
	unsigned int number = MCS85_TYPE_HEADER;

	guard(mutex)(&slot->lock);
	if (slot->chip)
		return -EBUSY;
	if ((!sysfs_streq(page, "header") && kstrtouint(page, 10, &number)) ||
	    !mcs85_part_find(number))
		return -EINVAL;
	slot->config.part = mcs85_part_find(number);
	return count;
}
CONFIGFS_ATTR(slot_, type);

static ssize_t slot_clock_hz_show(struct config_item *item, char *page)
{
	guard(mutex)(&to_slot(item)->lock);
	return sprintf(page, "%u\n", to_slot(item)->config.clock_hz);
}

static ssize_t slot_clock_hz_store(struct config_item *item, const char *page, size_t count)
{
	struct slot *slot = to_slot(item);
	unsigned int hz;

	guard(mutex)(&slot->lock);
	if (slot->chip)
		return -EBUSY;
	if (kstrtouint(page, 10, &hz) || hz > MCS85_CLOCK_HZ_MAX)
		return -EINVAL;
	slot->config.clock_hz = hz;
	return count;
}
CONFIGFS_ATTR(slot_, clock_hz);

static ssize_t slot_gpio_show(struct config_item *item, char *page)
{
	guard(mutex)(&to_slot(item)->lock);
	return sprintf(page, "%s\n", mcs85_sides_name(to_slot(item)->config.sides));
}

static ssize_t slot_gpio_store(struct config_item *item, const char *page, size_t count)
{
	struct slot *slot = to_slot(item);
	int sides = mcs85_sides_parse(page);

	guard(mutex)(&slot->lock);
	if (slot->chip)
		return -EBUSY;
	if (sides < 0)
		return sides;
	slot->config.sides = sides;
	return count;
}
CONFIGFS_ATTR(slot_, gpio);

static ssize_t show_layout(struct slot *slot, enum mcs85_layout_attr attr, char *page)
{
	guard(mutex)(&slot->lock);
	return mcs85_layout_show(slot->config.layout, attr, page);
}

static ssize_t store_layout(struct slot *slot, enum mcs85_layout_attr attr, const char *page,
			    size_t count)
{
	guard(mutex)(&slot->lock);
	if (slot->chip)
		return -EBUSY;
	if (!slot->layout) {
		slot->layout = kzalloc(sizeof(*slot->layout), GFP_KERNEL);
		if (!slot->layout)
			return -ENOMEM;
		slot->config.layout = slot->layout;
	}
	return mcs85_layout_store(slot->layout, attr, page, count) ?: (ssize_t)count;
}

static ssize_t slot_label_show(struct config_item *item, char *page)
{
	return show_layout(to_slot(item), MCS85_ATTR_LABEL, page);
}

static ssize_t slot_label_store(struct config_item *item, const char *page, size_t count)
{
	return store_layout(to_slot(item), MCS85_ATTR_LABEL, page, count);
}
CONFIGFS_ATTR(slot_, label);

static ssize_t slot_num_lines_show(struct config_item *item, char *page)
{
	return show_layout(to_slot(item), MCS85_ATTR_NUM_LINES, page);
}

static ssize_t slot_num_lines_store(struct config_item *item, const char *page, size_t count)
{
	return store_layout(to_slot(item), MCS85_ATTR_NUM_LINES, page, count);
}
CONFIGFS_ATTR(slot_, num_lines);

static ssize_t slot_line_names_show(struct config_item *item, char *page)
{
	return show_layout(to_slot(item), MCS85_ATTR_LINE_NAMES, page);
}

static ssize_t slot_line_names_store(struct config_item *item, const char *page, size_t count)
{
	return store_layout(to_slot(item), MCS85_ATTR_LINE_NAMES, page, count);
}
CONFIGFS_ATTR(slot_, line_names);

static ssize_t slot_hogs_show(struct config_item *item, char *page)
{
	return show_layout(to_slot(item), MCS85_ATTR_HOGS, page);
}

static ssize_t slot_hogs_store(struct config_item *item, const char *page, size_t count)
{
	return store_layout(to_slot(item), MCS85_ATTR_HOGS, page, count);
}
CONFIGFS_ATTR(slot_, hogs);

static ssize_t slot_revert_outputs_show(struct config_item *item, char *page)
{
	return show_layout(to_slot(item), MCS85_ATTR_REVERT_OUTPUTS, page);
}

static ssize_t slot_revert_outputs_store(struct config_item *item, const char *page, size_t count)
{
	return store_layout(to_slot(item), MCS85_ATTR_REVERT_OUTPUTS, page, count);
}
CONFIGFS_ATTR(slot_, revert_outputs);

static ssize_t slot_live_show(struct config_item *item, char *page)
{
	guard(mutex)(&to_slot(item)->lock);
	return sprintf(page, "%u\n", !!to_slot(item)->chip);
}

static int activate(struct slot *slot)
{
	const char *fault = circuit_layout_fault(slot->config.layout, slot->config.part);
	struct mcs85_chip *chip;
	int ret;

	/* Only now, since the attributes may be written in any order. */
	if (fault) {
		pr_notice("%s: %s\n", config_item_name(&slot->item), fault);
		return -EINVAL;
	}
	ret = configfs_depend_item_unlocked(&subsystem, &slot->item);
	if (ret)
		return ret;
	chip = mcs85_chip_create(config_item_name(&slot->item), &slot->config);
	if (IS_ERR(chip)) {
		configfs_undepend_item_unlocked(&slot->item);
		return PTR_ERR(chip);
	}
	mcs85_chip_publish(chip);
	slot->chip = chip;
	return 0;
}

static int deactivate(struct slot *slot)
{
	int ret = mcs85_chip_destroy(slot->chip);

	if (ret)
		return ret;
	slot->chip = NULL;
	configfs_undepend_item_unlocked(&slot->item);
	return 0;
}

static ssize_t slot_live_store(struct config_item *item, const char *page, size_t count)
{
	struct slot *slot = to_slot(item);
	bool live = sysfs_streq(page, "1");
	int ret;

	if (!live && !sysfs_streq(page, "0"))
		return -EINVAL;

	guard(mutex)(&slot->lock);
	if (live == !!slot->chip)
		return count;
	ret = live ? activate(slot) : deactivate(slot);
	return ret ? ret : (ssize_t)count;
}
CONFIGFS_ATTR(slot_, live);

static struct configfs_attribute *slot_attrs[] = {
	&slot_attr_type,
	&slot_attr_clock_hz,
	&slot_attr_gpio,
	&slot_attr_label,
	&slot_attr_num_lines,
	&slot_attr_line_names,
	&slot_attr_hogs,
	&slot_attr_revert_outputs,
	&slot_attr_live,
	NULL
};

static void slot_release(struct config_item *item)
{
	mutex_destroy(&to_slot(item)->lock);
	kfree(to_slot(item)->layout);
	kfree(to_slot(item));
}

static struct configfs_item_operations slot_ops = {
	.release = slot_release,
};

static const struct config_item_type slot_type = {
	.ct_item_ops = &slot_ops,
	.ct_attrs = slot_attrs,
	.ct_owner = THIS_MODULE,
};

static struct config_item *make_slot(struct config_group *group, const char *name)
{
	int ret = mcs85_name_check(name);
	struct slot *slot;

	if (ret)
		return ERR_PTR(ret);
	if (mcs85_name_exists(name))
		return ERR_PTR(-EEXIST);
	slot = kzalloc(sizeof(*slot), GFP_KERNEL);
	if (!slot)
		return ERR_PTR(-ENOMEM);

	mutex_init(&slot->lock);
	slot->config.part = mcs85_part_find(MCS85_TYPE_8155);
	slot->config.clock_hz = MCS85_DEFAULT_CLOCK_HZ;
	slot->config.sides = BIT(MCS85_SIDE_PINS);
	slot->config.layout = &mcs85_default_layout;
	config_item_init_type_name(&slot->item, name, &slot_type);
	/* That call has no way to say that it could not store a long name. */
	if (!config_item_name(&slot->item)) {
		config_item_put(&slot->item);
		return ERR_PTR(-ENOMEM);
	}
	return &slot->item;
}

static struct configfs_group_operations root_ops = {
	.make_item = make_slot,
};

static const struct config_item_type root_type = {
	.ct_group_ops = &root_ops,
	.ct_owner = THIS_MODULE,
};

int mcs85_configfs_init(void)
{
	config_group_init_type_name(&subsystem.su_group, KBUILD_MODNAME, &root_type);
	mutex_init(&subsystem.su_mutex);
	return configfs_register_subsystem(&subsystem);
}

void mcs85_configfs_exit(void)
{
	configfs_unregister_subsystem(&subsystem);
}
