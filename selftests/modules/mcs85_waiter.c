// SPDX-License-Identifier: GPL-2.0-only
/* Reading "wait_ns" reads a register of the chip "t-0" with interrupts off, and gives the time. */
#include <linux/ktime.h>
#include <linux/module.h>

#include <mcs85-consumer.h>

static int wait_get(char *buf, const struct kernel_param *param)
{
	struct mcs85_chip *chip = mcs85_get("t-0");
	ktime_t began, ended;

	if (IS_ERR(chip))
		return PTR_ERR(chip);
	local_irq_disable();
	began = ktime_get();
	mcs85_read(chip, 4);
	ended = ktime_get();
	local_irq_enable();
	mcs85_put(chip);
	return sprintf(buf, "%lld\n", ended - began);
}

static const struct kernel_param_ops wait_ops = { .get = wait_get };
module_param_cb(wait_ns, &wait_ops, NULL, 0400);

MODULE_DESCRIPTION("A caller with interrupts off, for the mcs85 selftests");
MODULE_LICENSE("GPL");
