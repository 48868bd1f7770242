// SPDX-License-Identifier: GPL-2.0-only
/*
 * An example driver for an mcs85 8155. It receives bytes on port A by strobed
 * handshake, and counts periods of the timer.
 *
 *	modprobe mcs85_example chip=i8155-0
 *	cat /sys/module/mcs85_example/parameters/{received,bytes,periods}
 */
#include <linux/gpio/consumer.h>
#include <linux/gpio/machine.h>
#include <linux/interrupt.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#include <mcs85-consumer.h>
#include <mcs85.h>

#define COMMAND_ALT3	0x04
#define COMMAND_INTE_A	0x10

static char *chip_name = "i8155-0";
module_param_named(chip, chip_name, charp, 0444);

static char received[64];
static unsigned int bytes, periods;
module_param_string(received, received, sizeof(received), 0444);
module_param(bytes, uint, 0444);
module_param(periods, uint, 0444);

/* INTR is a level: it stays high until the port is read. */
static irqreturn_t byte_arrived(int irq, void *chip)
{
	received[bytes % (sizeof(received) - 1)] = mcs85_read(chip, MCS85_8155_REG_PA);
	bytes++;
	return IRQ_HANDLED;
}

static irqreturn_t period_ended(int irq, void *chip)
{
	periods++;
	return IRQ_HANDLED;
}

static int request_pin_irq(struct device *dev, const char *pin, irq_handler_t handler,
			   unsigned long trigger, struct mcs85_chip *chip)
{
	struct gpio_desc *line = devm_gpiod_get(dev, pin, GPIOD_IN);
	int irq = IS_ERR(line) ? PTR_ERR(line) : gpiod_to_irq(line);

	return irq < 0 ? irq : devm_request_irq(dev, irq, handler, trigger, pin, chip);
}

static void put_chip(void *chip)
{
	mcs85_put(chip);
}

static int __init example_probe(struct platform_device *pdev)
{
	struct mcs85_chip *chip = mcs85_get(chip_name);
	int ret;

	if (IS_ERR(chip))
		return PTR_ERR(chip);
	ret = devm_add_action_or_reset(&pdev->dev, put_chip, chip);
	if (ret)
		return ret;
	if (mcs85_type(chip) != MCS85_TYPE_8155 && mcs85_type(chip) != MCS85_TYPE_8156)
		return -ENODEV;

	mcs85_write(chip, MCS85_8155_REG_COMMAND, COMMAND_ALT3 | COMMAND_INTE_A);
	ret = request_pin_irq(&pdev->dev, "intr-a", byte_arrived, IRQF_TRIGGER_HIGH, chip);
	if (ret)
		return ret;
	return request_pin_irq(&pdev->dev, "timer-out", period_ended, IRQF_TRIGGER_RISING, chip);
}

static struct platform_driver example_driver = {
	.driver.name = KBUILD_MODNAME,
};

/* What a board file would say. The key of each line is the gpiochip's label. */
static struct gpiod_lookup_table lines = {
	.dev_id = KBUILD_MODNAME,
	.table = {
		GPIO_LOOKUP(NULL, MCS85_8155_PIN_INTR_A, "intr-a", GPIO_ACTIVE_HIGH),
		GPIO_LOOKUP(NULL, MCS85_8155_PIN_TIMER_OUT, "timer-out", GPIO_ACTIVE_HIGH),
		{ }
	},
};

static struct platform_device *example_device;

static int __init example_init(void)
{
	lines.table[0].key = chip_name;
	lines.table[1].key = chip_name;
	gpiod_add_lookup_table(&lines);
	example_device = platform_create_bundle(&example_driver, example_probe, NULL, 0, NULL, 0);
	gpiod_remove_lookup_table(&lines);
	return PTR_ERR_OR_ZERO(example_device);
}
module_init(example_init);

static void __exit example_exit(void)
{
	platform_device_unregister(example_device);
	platform_driver_unregister(&example_driver);
}
module_exit(example_exit);

MODULE_DESCRIPTION("An example of a driver for an mcs85 chip");
MODULE_LICENSE("GPL");
