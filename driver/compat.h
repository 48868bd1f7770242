/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The driver is written for the newest kernel, and every difference back to
 * 6.1 is here. Stable kernels backport APIs, so the shims have private names,
 * and go by what compat-probe.c has found in the headers, not by the version.
 */
#ifndef MCS85_COMPAT_H
#define MCS85_COMPAT_H

#include <linux/device.h>
#include <linux/fs.h>
#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/irq_work.h>
#include <linux/mm.h>
#include <linux/property.h>
#include <linux/sysfs.h>
#include <linux/version.h>

#include "mcs85-features.h"

/* Older kernels have its declarations in <linux/fs.h>. */
#ifdef MCS85_HAVE_FILELOCK_H
#include <linux/filelock.h>
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "mcs85 needs Linux 6.1 or later"
#endif

/* Keeps CONFIG_INIT_STACK_ALL_ZERO from clearing a variable. */
#ifdef __uninitialized
#define mcs85_uninitialized __uninitialized
#else
#define mcs85_uninitialized
#endif

/* The device that a class's devnode() is given. */
#ifndef MCS85_HAVE_CONST_DEVNODE
#define mcs85_devnode_device struct device
#else
#define mcs85_devnode_device const struct device
#endif

static inline void mcs85_vm_flags_mod(struct vm_area_struct *vma, vm_flags_t set,
				      vm_flags_t clear)
{
#ifndef MCS85_HAVE_VM_FLAGS_MOD
	vma->vm_flags = (vma->vm_flags | set) & ~clear;
#else
	vm_flags_mod(vma, set, clear);
#endif
}

static inline void mcs85_hrtimer_setup(struct hrtimer *timer,
				       enum hrtimer_restart (*function)(struct hrtimer *),
				       clockid_t clock, enum hrtimer_mode mode)
{
#ifndef MCS85_HAVE_HRTIMER_SETUP
	hrtimer_init(timer, clock, mode);
	timer->function = function;
#else
	hrtimer_setup(timer, function, clock, mode);
#endif
}

/*
 * Whether irq_work raises an interrupt; if not, it waits for the next tick. 32-bit ARM does not
 * export what arch_irq_work_has_interrupt() needs.
 */
static inline bool mcs85_irq_work_has_interrupt(void)
{
#ifdef CONFIG_ARM
	return num_possible_cpus() > 1;
#else
	return arch_irq_work_has_interrupt();
#endif
}

/*
 * Call this once a device with a software node has been added. Older kernels take their
 * reference to the node only if they could link it in sysfs, which needs memory, but always
 * drop one. So take the missing reference here. Where the fix has been backported, that leaks
 * the node, on a path that almost never runs. No header shows the fix, so this goes by the
 * version.
 */
static inline void mcs85_software_node_added(struct device *dev)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(7, 3, 0)
	struct kernfs_node *link = sysfs_get_dirent(dev->kobj.sd, "software_node");

	if (!link)
		fwnode_handle_get(dev_fwnode(dev));
	sysfs_put(link);
#endif
}

/* Empty the copy of a label that gpiolib shows to programs. 6.1 gives no way to reach it. */
static inline void mcs85_gpiochip_erase_label(struct gpio_chip *gc)
{
#ifdef MCS85_HAVE_GPIO_DEVICE_LABEL
	WRITE_ONCE(*(char *)gpio_device_get_label(gc->gpiodev), '\0');
#endif
}

/* The member of a struct fwnode_operations for boolean properties, where it has one. */
#ifndef MCS85_HAVE_PROPERTY_READ_BOOL
#define MCS85_PROPERTY_READ_BOOL(...)
#else
#define MCS85_PROPERTY_READ_BOOL(function) .property_read_bool = (function),
#endif

/*
 * How gpiolib finds the gpiochip that a software node refers to: true if by the gpiochip's own
 * fwnode, false if by a software node whose name is the gpiochip's label.
 */
#ifndef MCS85_HAVE_SWNODE_FWNODE_REF
#define MCS85_GPIO_BY_FWNODE false
#else
#define MCS85_GPIO_BY_FWNODE true
#endif

/* What a gpio_chip's set() and set_multiple() return, and how they return it. */
#ifndef MCS85_HAVE_GPIO_SET_RESULT
#define mcs85_gpio_set_result void
#else
#define mcs85_gpio_set_result int
#endif

#endif
