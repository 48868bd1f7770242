// SPDX-License-Identifier: GPL-2.0-only
/*
 * An interrupt handler on one pin of a chip, for tests to steer. It never
 * clears its source, and holds the interrupt alone, without the line. With "echo"
 * it has PA1 copied to PA2 in hard IRQ context, on RT too.
 */
#include <linux/interrupt.h>
#include <linux/irq_work.h>
#include <linux/module.h>

#include <mcs85-consumer.h>

#include "lookup.h"

static char *name = "t-a";
module_param_named(chip, name, charp, 0444);
static unsigned int pin, trigger, calls;
static bool echo, threaded, hold_only;
module_param(pin, uint, 0444);
module_param(trigger, uint, 0444);
MODULE_PARM_DESC(trigger, "IRQF_TRIGGER_*");
module_param(calls, uint, 0444);
module_param(echo, bool, 0444);
module_param(threaded, bool, 0444);
module_param(hold_only, bool, 0444);
MODULE_PARM_DESC(hold_only, "Hold the chip by mcs85_get(), and take no interrupt");

static struct gpio_desc *echo_in, *echo_out;
static struct mcs85_chip *chip;
static int irq;

static int set_disabled(const char *text, const struct kernel_param *param)
{
	if (irq <= 0)
		return -ENODEV;
	if (*text == '1')
		disable_irq(irq);
	else
		enable_irq(irq);
	return 0;
}

static const struct kernel_param_ops disabled_ops = { .set = set_disabled };
module_param_cb(disabled, &disabled_ops, NULL, 0200);

static void copy_level(struct irq_work *work)
{
	if (in_hardirq())
		gpiod_set_value(echo_out, gpiod_get_value(echo_in));
}

static struct irq_work echo_work = IRQ_WORK_INIT_HARD(copy_level);

static irqreturn_t handler(int number, void *data)
{
	if (echo)
		irq_work_queue(&echo_work);
	WRITE_ONCE(calls, calls + 1);
	return IRQ_HANDLED;
}

static void put_echo_lines(void)
{
	irq_work_sync(&echo_work);
	if (!IS_ERR_OR_NULL(echo_in))
		gpiod_put(echo_in);
	if (!IS_ERR_OR_NULL(echo_out))
		gpiod_put(echo_out);
}

static int take_irq(void)
{
	struct gpio_desc *line = get_line(name, pin, GPIOD_IN);

	if (IS_ERR(line))
		return PTR_ERR(line);
	irq = gpiod_to_irq(line);
	gpiod_put(line);
	if (irq < 0)
		return irq;
	if (threaded)
		return request_threaded_irq(irq, NULL, handler, trigger | IRQF_ONESHOT,
					    KBUILD_MODNAME, NULL);
	return request_irq(irq, handler, trigger, KBUILD_MODNAME, NULL);
}

static int __init irq_test_init(void)
{
	int ret;

	if (hold_only) {
		chip = mcs85_get(name);
		return PTR_ERR_OR_ZERO(chip);
	}
	if (echo) {
		echo_in = get_line(name, 1, GPIOD_IN);
		echo_out = get_line(name, 2, GPIOD_OUT_HIGH);
	}
	ret = PTR_ERR_OR_ZERO(echo_in) ?: PTR_ERR_OR_ZERO(echo_out) ?: take_irq();
	if (ret)
		put_echo_lines();
	return ret;
}
module_init(irq_test_init);

static void __exit irq_test_exit(void)
{
	if (hold_only)
		mcs85_put(chip);
	else
		free_irq(irq, NULL);
	put_echo_lines();
}
module_exit(irq_test_exit);

MODULE_DESCRIPTION("An interrupt handler for the mcs85 selftests");
MODULE_LICENSE("GPL");
