// SPDX-License-Identifier: GPL-2.0-only
/* Loading and unloading, and the chips that the module's parameters ask for. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/rcupdate.h>
#include <linux/string.h>

#include "bind/bind.h"
#include "chip.h"
#include "irq/irq.h"
#include "sleepers.h"

#define TYPE_DIGITS	4

/* A list of MCS85_CHIPS_MAX types is too long for a charp parameter. */
static u16 types[MCS85_CHIPS_MAX] = { MCS85_TYPE_8155, MCS85_TYPE_8355 };
static unsigned int num_types = 2;
static struct mcs85_chip *chips[MCS85_CHIPS_MAX];
static unsigned int num_chips;

static int chips_set(const char *text, const struct kernel_param *param)
{
	bool more = text && *text;

	for (num_types = 0; more; num_types++) {
		size_t length = strcspn(text, ",");
		char word[TYPE_DIGITS + 1];

		if (num_types == MCS85_CHIPS_MAX) {
			pr_err("chips: at most %u are allowed\n", MCS85_CHIPS_MAX);
			return -ENOSPC;
		}
		strscpy(word, text, sizeof(word));
		if (length != TYPE_DIGITS || kstrtou16(word, 10, &types[num_types]) ||
		    !mcs85_part_find(types[num_types]) || types[num_types] == MCS85_TYPE_HEADER) {
			pr_err("chips: \"%*pE\" is not 8155, 8156, 8355 or 8755\n",
			       (int)min_t(size_t, length, 32), text);
			return -EINVAL;
		}
		more = text[length];
		text += length + 1;
	}
	return 0;
}

/* sysfs gives us one page, so the list is cut off after some 800 chips. */
static int chips_get(char *buf, const struct kernel_param *param)
{
	unsigned int i;
	int length = 0;

	for (i = 0; i < num_types && length < PAGE_SIZE - TYPE_DIGITS - 3; i++)
		length += sprintf(buf + length, i ? ",%u" : "%u", types[i]);
	return length + sprintf(buf + length, "\n");
}

static const struct kernel_param_ops chips_ops = {
	.flags = KERNEL_PARAM_OPS_FL_NOARG,
	.set = chips_set,
	.get = chips_get,
};
module_param_cb(chips, &chips_ops, NULL, 0444);
MODULE_PARM_DESC(chips, "Types of the chips to make, or nothing (default 8155,8355)");

static unsigned int clock_hz = MCS85_DEFAULT_CLOCK_HZ;
module_param(clock_hz, uint, 0444);
MODULE_PARM_DESC(clock_hz, "Their timer clock, up to 10000000; 0 is external (default 3072000)");

static char *gpio = "pins";
module_param(gpio, charp, 0444);
MODULE_PARM_DESC(gpio, "Their gpiochips: pins, cpu, both or none (default pins)");

/* This cannot fail: either the chips are not published yet, or a hold would pin the module. */
static void destroy_chips(void)
{
	while (num_chips)
		WARN_ON(mcs85_chip_destroy(chips[--num_chips]));
}

static int __init create_chips(struct mcs85_config *config)
{
	char name[MCS85_NAME_SIZE];
	unsigned int i, number;

	for (; num_chips < num_types; num_chips++) {
		struct mcs85_chip *chip;

		for (i = 0, number = 0; i < num_chips; i++)
			number += types[i] == types[num_chips];
		snprintf(name, sizeof(name), "i%u-%u", types[num_chips], number);
		config->part = mcs85_part_find(types[num_chips]);

		chip = mcs85_chip_create(name, config);
		if (IS_ERR(chip)) {
			pr_err("cannot create %s: %pe\n", name, chip);
			return PTR_ERR(chip);
		}
		chips[num_chips] = chip;
	}
	return 0;
}

static void stop(void)
{
	destroy_chips();
	mcs85_teardown_exit();
	mcs85_irq_exit();
	mcs85_sleepers_exit();
	/* A job may still be running, and the irq_work core touches it for a moment afterwards. */
	synchronize_rcu();
	mcs85_wakeup_exit();
	mcs85_chips_exit();
}

static int __init mcs85_init(void)
{
	struct mcs85_config config = { .clock_hz = clock_hz, .layout = &mcs85_default_layout };
	int ret = mcs85_sides_parse(gpio);
	unsigned int i;

	if (ret < 0) {
		pr_err("gpio must be pins, cpu, both or none\n");
		return ret;
	}
	config.sides = ret;
	if (clock_hz > MCS85_CLOCK_HZ_MAX) {
		pr_err("clock_hz must be at most %u, or 0 for external\n", MCS85_CLOCK_HZ_MAX);
		return -EINVAL;
	}

	ret = mcs85_chips_init();
	if (ret)
		return ret;
	ret = mcs85_sleepers_init();
	if (ret)
		goto exit_chips;
	ret = mcs85_teardown_init();
	if (ret)
		goto exit_sleepers;
	mcs85_wakeup_init();
	mcs85_irq_init();

	ret = create_chips(&config) ?: mcs85_configfs_init();
	if (ret)
		goto stop;
	ret = mcs85_devices_init();
	if (ret)
		goto exit_configfs;
	ret = mcs85_control_init();
	if (ret)
		goto exit_devices;
	for (i = 0; i < num_chips; i++)
		mcs85_chip_publish(chips[i]);
	return 0;

exit_devices:
	mcs85_devices_exit();
exit_configfs:
	mcs85_configfs_exit();
stop:
	stop();
	return ret;

exit_sleepers:
	mcs85_sleepers_exit();
exit_chips:
	mcs85_chips_exit();
	return ret;
}
module_init(mcs85_init);

static void __exit mcs85_exit(void)
{
	mcs85_control_exit();
	mcs85_devices_exit();
	mcs85_configfs_exit();
	stop();
}
module_exit(mcs85_exit);

MODULE_DESCRIPTION("Virtual Intel 8155, 8156, 8355 and 8755 chips");
MODULE_LICENSE("GPL");
