// SPDX-License-Identifier: GPL-2.0-only
/*
 * Platform data, for kernels such as 6.1. There, gpiolib follows no references from software
 * nodes, so children cannot have lines; and some drivers read properties only from a device tree.
 * w1-gpio was the first of these to drop its platform data, so its header tells such a kernel.
 */
#include "../compat.h"
#include "bind.h"

#ifdef MCS85_HAVE_W1_PLATFORM_DATA

#include <linux/gpio/machine.h>
#include <linux/gpio_keys.h>
#include <linux/input.h>
#include <linux/input/matrix_keypad.h>
#include <linux/leds.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/slab.h>
#include <linux/spi/spi_gpio.h>
#include <linux/w1-gpio.h>

/* Each kind begins with the driver's own structure. */
union platform_data {
	struct {
		struct gpio_led_platform_data data;
		struct gpio_led leds[MCS85_CHILDREN_MAX];
	} leds;
	struct {
		struct gpio_keys_platform_data data;
		struct gpio_keys_button buttons[MCS85_CHILDREN_MAX];
	} keys;
	struct {
		struct matrix_keypad_platform_data data;
		unsigned int rows[MCS85_LINES_MAX], columns[MCS85_LINES_MAX];
		struct matrix_keymap_data keymap;
		u32 keys[MCS85_PROPERTIES_SIZE / 2];
	} keypad;
	struct spi_gpio_platform_data spi;
	struct w1_gpio_platform_data w1;
};

static int lacks(struct mcs85_fwnode *node, const char *name)
{
	return mcs85_bind_fails(node->device, -ENODATA, MCS85_BIND_PROPERTIES, node->name, name);
}

static u32 number(struct mcs85_fwnode *node, const char *name, u32 otherwise)
{
	fwnode_property_read_u32(&node->fwnode, name, &otherwise);
	return otherwise;
}

static const char *text(struct mcs85_fwnode *node, const char *name)
{
	const char *value = NULL;

	fwnode_property_read_string(&node->fwnode, name, &value);
	return value;
}

static bool has(struct mcs85_fwnode *node, const char *name)
{
	return fwnode_property_present(&node->fwnode, name);
}

/* A line's global GPIO number. Such a number carries no flags, so apply the bias here. */
static int line_number(const struct mcs85_bound_line *line)
{
	struct gpio_chip *gc = &line->gpio->gc;

	if (gc->set_config && (line->flags & (GPIO_PULL_UP | GPIO_PULL_DOWN)))
		gc->set_config(gc, line->pin, line->flags & GPIO_PULL_UP ?
			       PIN_CONFIG_BIAS_PULL_UP : PIN_CONFIG_BIAS_PULL_DOWN);
	return gc->base + line->pin;
}

/* leds-gpio looks lines up by index, so each LED goes in the place that its line has. */
static int fill_leds(struct mcs85_device *device, union platform_data *all)
{
	struct mcs85_fwnode *child;

	for_each_child(child, device) {
		struct mcs85_bound_line *line = mcs85_find_line(child, "gpios", 0);
		struct gpio_led *led;

		if (!line || line - device->lines >= device->num_nodes - 1)
			return lacks(child, "gpios");
		led = &all->leds.leds[line - device->lines];
		led->name = text(child, "label") ?: child->name;
		led->default_trigger = text(child, "linux,default-trigger");
		led->default_state = max(0, match_string((const char *[]){ "off", "on", "keep" }, 3,
							 text(child, "default-state") ?: "off"));
		led->gpio = -1;
	}
	all->leds.data.leds = all->leds.leds;
	all->leds.data.num_leds = device->num_nodes - 1;
	return 0;
}

static int fill_keys(struct mcs85_device *device, union platform_data *all)
{
	struct gpio_keys_button *button = all->keys.buttons;
	struct mcs85_fwnode *child;

	if (device->num_nodes == 1)
		return lacks(device->nodes, "CHILD/gpios");
	for_each_child(child, device) {
		const struct mcs85_bound_line *line = mcs85_find_line(child, "gpios", 0);

		if (!line || !has(child, "linux,code"))
			return lacks(child, line ? "linux,code" : "gpios");
		*button++ = (struct gpio_keys_button){
			.gpio = line_number(line),
			.active_low = line->flags & GPIO_ACTIVE_LOW,
			.desc = text(child, "label"),
			.code = number(child, "linux,code", 0),
			.type = number(child, "linux,input-type", EV_KEY),
			.value = number(child, "linux,input-value", 1),
			.debounce_interval = number(child, "debounce-interval", 5),
			.wakeup = has(child, "wakeup-source"),
			.can_disable = has(child, "linux,can-disable"),
		};
	}
	all->keys.data = (struct gpio_keys_platform_data){
		.buttons = all->keys.buttons,
		.nbuttons = device->num_nodes - 1,
		.poll_interval = number(device->nodes, "poll-interval", 0),
		.rep = has(device->nodes, "autorepeat"),
		.name = text(device->nodes, "label"),
	};
	return 0;
}

static unsigned int line_numbers(struct mcs85_fwnode *node, const char *name, unsigned int *numbers)
{
	const struct mcs85_bound_line *line;
	unsigned int count;

	for (count = 0; (line = mcs85_find_line(node, name, count)); count++)
		numbers[count] = line_number(line);
	return count;
}

static int fill_keypad(struct mcs85_device *device, union platform_data *all)
{
	struct mcs85_fwnode *own = device->nodes;
	int keys = fwnode_property_count_u32(&own->fwnode, "linux,keymap");

	if (keys < 0)
		return lacks(own, "linux,keymap");
	fwnode_property_read_u32_array(&own->fwnode, "linux,keymap", all->keypad.keys, keys);
	all->keypad.keymap = (struct matrix_keymap_data){ all->keypad.keys, keys };
	all->keypad.data = (struct matrix_keypad_platform_data){
		.keymap_data = &all->keypad.keymap,
		.row_gpios = all->keypad.rows,
		.col_gpios = all->keypad.columns,
		.num_row_gpios = line_numbers(own, "row-gpios", all->keypad.rows),
		.num_col_gpios = line_numbers(own, "col-gpios", all->keypad.columns),
		.col_scan_delay_us = number(own, "col-scan-delay-us", 0),
		.debounce_ms = number(own, "debounce-delay-ms", 0),
		.active_low = has(own, "gpio-activelow"),
		.wakeup = has(own, "wakeup-source"),
		.no_autorepeat = has(own, "linux,no-autorepeat"),
		.drive_inactive_cols = has(own, "drive-inactive-cols"),
	};
	if (!all->keypad.data.num_row_gpios)
		return lacks(own, "row-gpios");
	return all->keypad.data.num_col_gpios ? 0 : lacks(own, "col-gpios");
}

static int fill_spi(struct mcs85_device *device, union platform_data *all)
{
	while (mcs85_find_line(device->nodes, "cs-gpios", all->spi.num_chipselect))
		all->spi.num_chipselect++;
	return all->spi.num_chipselect ? 0 : lacks(device->nodes, "cs-gpios");
}

static const struct {
	const char *compatible;
	int (*fill)(struct mcs85_device *device, union platform_data *all);
} kinds[] = {
	{ "gpio-keys", fill_keys },
	{ "gpio-keys-polled", fill_keys },
	{ "gpio-leds", fill_leds },
	{ "gpio-matrix-keypad", fill_keypad },
	{ "spi-gpio", fill_spi },
	{ "w1-gpio" },
};

/* Attach platform data, if the driver is in kinds[]. The platform device frees it. */
int mcs85_give_platform_data(struct mcs85_device *device)
{
	union platform_data *all;
	int i;

	for (i = 0; i < ARRAY_SIZE(kinds); i++) {
		if (strcmp(kinds[i].compatible, device->request.driver))
			continue;
		all = kzalloc(sizeof(*all), GFP_KERNEL);
		if (!all)
			return -ENOMEM;
		device->pdev->dev.platform_data = all;
		return kinds[i].fill ? kinds[i].fill(device, all) : 0;
	}
	return 0;
}

/* What writing to an input device's "inhibited" in sysfs does, for which there is no call. */
static int inhibit(struct device *dev, void *data)
{
	struct input_dev *input = to_input_dev(dev);

	if (!dev->class || strcmp(dev->class->name, "input"))
		return 0;
	guard(mutex)(&input->mutex);
	if (input->users && !input->inhibited)
		input->close(input);
	input->inhibited = true;
	return 0;
}

/* The keypad's driver frees its interrupts first, and a scan that is due would enable them. */
void mcs85_stop_old_driver(struct mcs85_device *device)
{
	if (strcmp(device->request.driver, "gpio-matrix-keypad"))
		return;
	device_lock(&device->pdev->dev);
	device_for_each_child(&device->pdev->dev, NULL, inhibit);
	device_unlock(&device->pdev->dev);
}

#else

void mcs85_stop_old_driver(struct mcs85_device *device)
{
}

int mcs85_give_platform_data(struct mcs85_device *device)
{
	return 0;
}

#endif
