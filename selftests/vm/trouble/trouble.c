// SPDX-License-Identifier: GPL-2.0-only
/* Misbehaves on request, to show that mcs85-vm notices. Load it only in a guest. */

#include <linux/module.h>
#include <linux/slab.h>
#include <linux/stop_machine.h>
#include <linux/string.h>

static char *what = "";
module_param(what, charp, 0);
MODULE_PARM_DESC(what, "warn, hang, leak or overrun");

static int spin(void *unused)
{
	for (;;)
		cpu_relax();
	return 0;
}

/* Several, since a stale pointer on some stack can hide any one from kmemleak. */
static void leak(void)
{
	for (int i = 0; i < 16; i++) {
		void *lost = kzalloc(64, GFP_KERNEL);

		barrier_data(lost);
	}
}

static void overrun(void)
{
	char *bytes = kzalloc(8, GFP_KERNEL);

	if (!bytes)
		return;
	OPTIMIZER_HIDE_VAR(bytes);
	WRITE_ONCE(bytes[8], 1);
	kfree(bytes);
}

static int __init trouble_init(void)
{
	if (!strcmp(what, "warn"))
		WARN(1, "trouble was asked for\n");
	else if (!strcmp(what, "hang"))
		stop_machine(spin, NULL, NULL);
	else if (!strcmp(what, "leak"))
		leak();
	else if (!strcmp(what, "overrun"))
		overrun();
	else
		return -EINVAL;
	return 0;
}
module_init(trouble_init);

static void __exit trouble_exit(void)
{
}
module_exit(trouble_exit);

MODULE_DESCRIPTION("Deliberate faults for the tests of mcs85-vm");
MODULE_LICENSE("GPL");
