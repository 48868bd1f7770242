/* SPDX-License-Identifier: GPL-2.0-only */
/* A chip's two gpiochips, the pins side and the cpu side: what their files share. */
#ifndef MCS85_GPIO_H
#define MCS85_GPIO_H

#include <linux/gpio/driver.h>

#include "../chip.h"
#include "../guard.h"

/**
 * struct mcs85_gpio - one gpiochip
 * @gc: gpiolib's part
 * @chip: the chip
 * @layout: on the pins side, the chip's layout; on the cpu side, the default one
 * @dev: the device that gpiolib made for it, while it is registered
 * @dev_name: that device's name, which sysfs may read for a moment longer
 * @configured: lines given a direction since their request, under the island's lock
 * @to_be_output: single-ended lines that are about to be made outputs, likewise
 * @reverted: with revert_outputs, freed outputs that still show as outputs, likewise
 * @requested: lines that somebody has, hogs apart, likewise; also read without the lock
 * @untrusted: those of them whose consumer may not change guarded pins, likewise
 * @protected: lines that a bound device has to itself, under the wiring mutex
 * @bound: lines that any bound device names; this and the next three are bind/lines.c's
 * @prober: the task in which a driver of such a device is probing, if one is
 * @alias: the gpiochip's temporary label during that probe
 * @table: the lookup table of that probe
 * @default_label: the chip's name and the side's suffix, with which default line names begin too
 * @hogger: the task that is requesting the hogs, if one is
 * @hogs: the lines that it has got
 */
struct mcs85_gpio {
	struct gpio_chip gc;
	struct mcs85_chip *chip;
	const struct mcs85_layout *layout;
	struct device *dev;
	char dev_name[MCS85_NAME_SIZE];
	u32 configured;
	u32 to_be_output;
	u32 reverted;
	u32 requested;
	u32 untrusted;
	u32 protected;
	u32 bound;
	struct task_struct *prober;
	struct mcs85_alias *alias;
	struct gpiod_lookup_table *table;
	char default_label[MCS85_NAME_SIZE];
	struct task_struct *hogger;
	struct gpio_desc *hogs[CIRCUIT_PINS_MAX];
};

static inline struct mcs85_gpio *to_mcs85_gpio(struct gpio_chip *gc)
{
	return container_of(gc, struct mcs85_gpio, gc);
}

static inline bool mcs85_gpio_hogged(const struct mcs85_gpio *gpio, unsigned int pin)
{
	return gpio->layout->lines[pin].hog;
}

/*
 * Whether a line is open-drain or open-source. Writes to such a line arrive as changes of
 * direction, and gpiolib logs each one that fails, with no rate limit. So callers refuse only
 * the first change after the line's request; see @configured.
 */
static inline bool mcs85_gpio_single_ended(struct gpio_chip *gc, unsigned int pin)
{
	return gpiochip_line_is_open_drain(gc, pin) || gpiochip_line_is_open_source(gc, pin);
}

/* 0, or -EPERM if the consumer of one of these lines may not change it. Under the island's lock. */
static inline int mcs85_gpio_check_guard(const struct mcs85_gpio *gpio, u32 lines)
{
	return mcs85_check_guard(gpio->chip, false, lines & gpio->untrusted);
}

static inline bool mcs85_gpio_trusted(const struct mcs85_gpio *gpio, u32 lines)
{
	return !(lines & gpio->untrusted);
}

/* request.c */
int mcs85_gpio_request(struct mcs85_gpio *gpio, unsigned int pin);
void mcs85_gpio_release(struct mcs85_gpio *gpio, unsigned int pin);

/* register.c */
int mcs85_gpio_add(struct mcs85_chip *chip);
void mcs85_gpio_retry_probes(struct mcs85_chip *chip);
void mcs85_gpio_announce(struct mcs85_chip *chip);
void mcs85_gpio_remove(struct mcs85_chip *chip);
void mcs85_gpio_free(struct mcs85_chip *chip);

/* orphan.c */
int mcs85_gpio_orphan(struct mcs85_chip *chip);
void mcs85_gpio_await_free(struct mcs85_chip *chip);

/* hog.c */
int mcs85_hogs_request(struct mcs85_gpio *gpio);
void mcs85_hogs_free(struct mcs85_gpio *gpio);

/* pins.c and cpu.c fill in a gpiochip's lines and operations. */
int mcs85_gpio_pins_setup(struct mcs85_gpio *gpio);
int mcs85_gpio_cpu_setup(struct mcs85_gpio *gpio);

#endif
