// SPDX-License-Identifier: GPL-2.0-only
/*
 * Feature tests for the kernel's headers; not linked into the module. Kbuild compiles this once
 * with each PROBE_NAME defined, and defines MCS85_HAVE_NAME for compat.h if that works. With no
 * PROBE_NAME it must compile, and otherwise its #error says what the kernel lacks.
 */

#if defined(PROBE_CONST_DEVNODE)

#include <linux/device.h>

static_assert(__same_type(((struct class *)0)->devnode,
			  char *(*)(const struct device *, umode_t *)));

#elif defined(PROBE_FILELOCK_H)

#include <linux/filelock.h>

#elif defined(PROBE_GPIO_DEVICE_LABEL)

#include <linux/gpio/driver.h>

static_assert(__same_type(gpio_device_get_label(NULL), const char *));

#elif defined(PROBE_GPIO_SET_RESULT)

#include <linux/gpio/driver.h>

static_assert(__same_type(((struct gpio_chip *)0)->set(NULL, 0, 0), int));

#elif defined(PROBE_HRTIMER_SETUP)

#include <linux/hrtimer.h>

static_assert(__same_type(hrtimer_setup(NULL, NULL, CLOCK_MONOTONIC, HRTIMER_MODE_ABS), void));

#elif defined(PROBE_PROPERTY_READ_BOOL)

#include <linux/property.h>

static_assert(sizeof_field(struct fwnode_operations, property_read_bool));

#elif defined(PROBE_SWNODE_FWNODE_REF)

#include <linux/property.h>

static_assert(sizeof_field(struct software_node_ref_args, fwnode));

#elif defined(PROBE_VM_FLAGS_MOD)

#include <linux/mm.h>

static_assert(__same_type(vm_flags_mod(NULL, 0, 0), void));

#elif defined(PROBE_W1_PLATFORM_DATA)

#include <linux/build_bug.h>
#include <linux/w1-gpio.h>

static_assert(sizeof(struct w1_gpio_platform_data));

#else

#if !__has_include("linux/cleanup.h")
#error "mcs85 needs <linux/cleanup.h>, which Linux has from 6.5 on, and 6.1 from 6.1.79"
#endif

#if !IS_ENABLED(CONFIG_CONFIGFS_FS) || !IS_ENABLED(CONFIG_GPIOLIB_IRQCHIP)
#error "mcs85 needs a kernel with CONFIG_CONFIGFS_FS and CONFIG_GPIOLIB_IRQCHIP"
#endif

/* Every header that is probed, so that kbuild probes again when one changes. */
#include <linux/device.h>
#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/mm.h>
#include <linux/property.h>

#endif
