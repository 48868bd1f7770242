/* SPDX-License-Identifier: GPL-2.0-only */
/* A chip's gpiochips and interrupts. Nothing here may be called with mcs85_lock held. */
#ifndef MCS85_GPIO_H
#define MCS85_GPIO_H

#include <linux/gpio/driver.h>

#include "chip.h"

/**
 * struct mcs85_gpio - one gpiochip
 * @gc: gpiolib's part
 * @chip: the chip
 * @dev: the device that gpiolib made for it, while it is registered
 * @dev_name: that device's name, which sysfs may read for a moment longer
 * @configured: lines given a direction since their request, under mcs85_lock
 * @label: the gpiochip's label
 */
struct mcs85_gpio {
	struct gpio_chip gc;
	struct mcs85_chip *chip;
	struct device *dev;
	char dev_name[MCS85_NAME_SIZE];
	u32 configured;
	char label[MCS85_NAME_SIZE];
};

static inline struct mcs85_gpio *to_mcs85_gpio(struct gpio_chip *gc)
{
	return container_of(gc, struct mcs85_gpio, gc);
}

/*
 * Writes to an open-drain or open-source line arrive as changes of direction,
 * and gpiolib logs each one that fails, with no limit. So only the first change
 * after such a line's request may be refused.
 */
static inline bool mcs85_gpio_single_ended(struct gpio_chip *gc, unsigned int pin)
{
	return gpiochip_line_is_open_drain(gc, pin) || gpiochip_line_is_open_source(gc, pin);
}

/* gpio.c */
int mcs85_gpio_add(struct mcs85_chip *chip);
void mcs85_gpio_announce(struct mcs85_chip *chip);
void mcs85_gpio_remove(struct mcs85_chip *chip);
void mcs85_gpio_free(struct mcs85_chip *chip);
const char *mcs85_pin_name(const struct mcs85_chip *chip, unsigned int pin);

/* gpio-pins.c and gpio-cpu.c fill in a gpiochip's lines and operations. */
int mcs85_gpio_pins_setup(struct mcs85_gpio *gpio);
int mcs85_gpio_cpu_setup(struct mcs85_gpio *gpio);

/* irq.c */
int mcs85_irq_setup(struct mcs85_gpio *gpio);
int mcs85_irq_level_in_flight(struct mcs85_chip *chip, unsigned int pin);
void mcs85_irq_drain(struct mcs85_chip *chip);
void mcs85_irq_exit(void);

#endif
