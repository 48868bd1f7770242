// SPDX-License-Identifier: GPL-2.0-only
/*
 * Handlers of both edges on PA0 and PA1 of the chip "t-a", which note the levels of
 * PA0 to PA3 that they see. What else the handler of PA0 does is for tests to choose.
 * With "shared" both are on PA0, and the second looks only once the first is done.
 */
#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/workqueue.h>

#include <mcs85-consumer.h>

#include "lookup.h"

#define CHIP		"t-a"
#define LINES		4
#define HANDLERS	2

static char *context = "oneshot", *extra = "";
module_param(context, charp, 0444);
MODULE_PARM_DESC(context, "hard, never-threaded, chained, oneshot, or thread for no IRQF_ONESHOT");
module_param(extra, charp, 0444);
MODULE_PARM_DESC(extra, "What PA0's handler does first: wait, disable, blink, act, poll or overlap");
static bool shared;
module_param(shared, bool, 0444);

/* In each note, bits 3-0 are from gpiod_get_value(), 7-4 from an array read, and 8 is the pin. */
static unsigned short notes[512];
static unsigned int num_notes;
static atomic_t calls[HANDLERS];
module_param_array(notes, ushort, &num_notes, 0444);
module_param_named(calls0, calls[0].counter, int, 0444);
module_param_named(calls1, calls[1].counter, int, 0444);

static DEFINE_RAW_SPINLOCK(notes_lock);
static DECLARE_COMPLETION(go_on);
static struct gpio_desc *lines[LINES];
static struct mcs85_chip *chip;
static int irqs[HANDLERS];

static unsigned int read_lines(void)
{
	unsigned long together = 0;
	unsigned int pin, singly = 0;

	for (pin = 0; pin < LINES; pin++)
		singly |= gpiod_get_value(lines[pin]) << pin;
	gpiod_get_array_value(LINES, lines, NULL, &together);
	return together << LINES | singly;
}

static long read_in_worker(void *unused)
{
	return read_lines();
}

/*
 * Reading gives what those who are no handler see, or -1 if the reader and a kernel
 * thread disagree. Writing steers the handler of PA0.
 */
static int control_get(char *buf, const struct kernel_param *param)
{
	long levels = read_lines();

	return sprintf(buf, "%ld\n", work_on_cpu(0, read_in_worker, NULL) == levels ? levels : -1);
}

static int control_set(const char *text, const struct kernel_param *param)
{
	if (sysfs_streq(text, "go on"))
		complete_all(&go_on);
	else if (sysfs_streq(text, "enable"))
		enable_irq(irqs[0]);
	else if (sysfs_streq(text, "disable"))
		disable_irq(irqs[0]);
	else
		return -EINVAL;
	return 0;
}

static const struct kernel_param_ops control_ops = { .get = control_get, .set = control_set };
module_param_cb(control, &control_ops, NULL, 0600);

static void do_extra(int irq)
{
	if (!strcmp(extra, "wait") || !strcmp(extra, "overlap")) {
		wait_for_completion(&go_on);
	} else if (!strcmp(extra, "disable")) {
		disable_irq_nosync(irq);
	} else if (!strcmp(extra, "blink")) {
		disable_irq_nosync(irq);
		enable_irq(irq);
		if (!strcmp(context, "oneshot"))
			usleep_range(200, 400);
	} else if (!strcmp(extra, "act")) {
		mcs85_read(chip, 1);
	} else if (!strcmp(extra, "poll")) {
		while (gpiod_get_value(lines[3]))
			msleep(20);
	}
}

static irqreturn_t handler(int irq, void *data)
{
	unsigned int pin = (atomic_t *)data - calls, note;
	unsigned long flags;

	if (!pin)
		do_extra(irq);
	while (pin && shared && atomic_read(&calls[0]) <= atomic_read(&calls[1]))
		msleep(20);
	note = pin << 8 | read_lines();

	raw_spin_lock_irqsave(&notes_lock, flags);
	if (num_notes < ARRAY_SIZE(notes))
		notes[num_notes++] = note;
	raw_spin_unlock_irqrestore(&notes_lock, flags);
	atomic_inc(&calls[pin]);
	return IRQ_HANDLED;
}

/* With "overlap" the thread for the first edge looks only once the second has come. */
static irqreturn_t wake_thread(int irq, void *data)
{
	static unsigned int edges;

	if (!strcmp(extra, "overlap") && ++edges == 2)
		complete_all(&go_on);
	return IRQ_WAKE_THREAD;
}

static void chained_handler(struct irq_desc *desc)
{
	atomic_inc(&calls[0]);
}

static int take_irq(unsigned int pin)
{
	unsigned long both = IRQF_TRIGGER_RISING | IRQF_TRIGGER_FALLING | (shared * IRQF_SHARED);
	int ret, irq = gpiod_to_irq(lines[shared ? 0 : pin]);

	if (irq < 0)
		return irq;
	if (!strcmp(context, "chained")) {
		irq_set_chained_handler(irq, chained_handler);
		irq_set_chained_handler(irq, NULL);
		return 0;
	}
	if (!strcmp(context, "hard"))
		ret = request_irq(irq, handler, both, KBUILD_MODNAME, &calls[pin]);
	else if (!strcmp(context, "never-threaded"))
		ret = request_irq(irq, handler, both | IRQF_NO_THREAD, KBUILD_MODNAME, &calls[pin]);
	else
		ret = request_threaded_irq(irq, wake_thread, handler,
					   both | (strcmp(context, "thread") ? IRQF_ONESHOT : 0),
					   KBUILD_MODNAME, &calls[pin]);
	irqs[pin] = ret ? 0 : irq;
	return ret;
}

static void let_go(void)
{
	unsigned int pin;

	complete_all(&go_on);
	for (pin = 0; pin < HANDLERS; pin++)
		if (irqs[pin])
			free_irq(irqs[pin], &calls[pin]);
	for (pin = 0; pin < LINES; pin++)
		if (!IS_ERR_OR_NULL(lines[pin]))
			gpiod_put(lines[pin]);
	mcs85_put(chip);
}

static int __init handlers_init(void)
{
	unsigned int pin;
	int ret = 0;

	chip = mcs85_get(CHIP);
	if (IS_ERR(chip))
		return PTR_ERR(chip);
	for (pin = 0; pin < LINES && !ret; pin++) {
		lines[pin] = get_line(CHIP, pin, GPIOD_IN);
		ret = PTR_ERR_OR_ZERO(lines[pin]);
	}
	for (pin = 0; pin < HANDLERS && !ret; pin++)
		ret = take_irq(pin);
	if (ret)
		let_go();
	return ret;
}
module_init(handlers_init);
module_exit(let_go);

MODULE_DESCRIPTION("Interrupt handlers on two lines, for the mcs85 selftests");
MODULE_LICENSE("GPL");
