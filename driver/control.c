// SPDX-License-Identifier: GPL-2.0-only
/*
 * /dev/mcs85-control: the ioctls that create, keep and destroy chips. A chip that is made here
 * belongs to the open file, as a TUN device does, so it is destroyed however its program ends.
 * owner.h has the rules.
 */
#include <linux/capability.h>
#include <linux/cleanup.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/string.h>

#include "bind/bind.h"
#include "compat.h"
#include "file.h"
#include "owner.h"
#include "teardown.h"

static_assert(sizeof(struct mcs85_create) == 64);
static_assert(sizeof(struct mcs85_object) == 48);
static_assert(MCS85_GPIO_PINS == BIT(MCS85_SIDE_PINS) && MCS85_GPIO_CPU == BIT(MCS85_SIDE_CPU));

/**
 * struct owned_chip - a chip that was made here
 * @owned: whose it is
 * @teardown: the job that finishes destroying it
 * @layout: its layout, or NULL for the default
 * @chip: the chip
 */
struct owned_chip {
	struct mcs85_owned owned;
	struct mcs85_teardown teardown;
	struct mcs85_layout *layout;
	struct mcs85_chip *chip;
};

/* Held while a chip has its name and no owner yet. */
static DEFINE_MUTEX(create_lock);

static void free_owned_chip(struct owned_chip *made)
{
	kfree(made->layout);
	kfree(made);
}

static void finish_chip(struct mcs85_teardown *teardown)
{
	struct owned_chip *made = container_of(teardown, struct owned_chip, teardown);

	mcs85_chip_finish(made->chip);
	free_owned_chip(made);
}

static int end_chip(struct mcs85_owned *owned, unsigned int flags)
{
	struct owned_chip *made = container_of(owned, struct owned_chip, owned);

	if (flags & MCS85_DESTROY_CHECK)
		return READ_ONCE(made->chip->holds) ? -EBUSY : 0;
	return mcs85_chip_retire(made->chip, flags & MCS85_DESTROY_FORCE, &made->teardown);
}

static int make_chip(struct file *file, const struct mcs85_create *request,
		     struct owned_chip *made)
{
	struct mcs85_config config = {
		.part = mcs85_part_find(request->type),
		.clock_hz = request->clock_hz,
		.sides = request->gpio,
		.layout = &mcs85_default_layout,
	};

	if (request->layout) {
		struct mcs85_layout *layout = memdup_user(u64_to_user_ptr(request->layout),
							  sizeof(*layout));

		if (IS_ERR(layout))
			return PTR_ERR(layout);
		made->layout = layout;
		config.layout = layout;
	}
	if (!config.part || circuit_layout_fault(config.layout, config.part))
		return -EINVAL;

	/* Let a killed program's gpiochips go first, so that its next run gets their numbers. */
	mcs85_teardown_wait();

	guard(mutex)(&create_lock);
	made->chip = mcs85_chip_create(request->name, &config);
	if (IS_ERR(made->chip))
		return PTR_ERR(made->chip);
	mcs85_chip_publish(made->chip);
	made->teardown.finish = finish_chip;
	made->owned.kind = MCS85_KIND_CHIP;
	made->owned.name = mcs85_name(made->chip);
	made->owned.end = end_chip;
	mcs85_own(file, &made->owned);
	return 0;
}

static long ioctl_create(struct file *file, const struct mcs85_create __user *arg)
{
	struct mcs85_create request;
	struct owned_chip *made;
	int ret;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	if (request.flags || request.reserved || request.clock_hz > MCS85_CLOCK_HZ_MAX ||
	    (request.gpio & ~(MCS85_GPIO_PINS | MCS85_GPIO_CPU)))
		return -EINVAL;
	ret = mcs85_name_check(request.name);
	if (ret)
		return ret;

	made = kzalloc(sizeof(*made), GFP_KERNEL);
	if (!made)
		return -ENOMEM;
	ret = make_chip(file, &request, made);
	if (ret)
		free_owned_chip(made);
	return ret;
}

static int get_object(struct mcs85_object *which, const struct mcs85_object __user *arg,
		      u32 known_flags)
{
	if (copy_from_user(which, arg, sizeof(*which)))
		return -EFAULT;
	if (which->kind > (*which->name ? MCS85_KIND_LAST : 0) || which->reserved ||
	    (which->flags & ~known_flags) || (which->fd && !(which->flags & MCS85_KEEP_FOR_FD)))
		return -EINVAL;
	return *which->name ? mcs85_name_check(which->name) : 0;
}

static long ioctl_destroy(struct file *file, const struct mcs85_object __user *arg)
{
	struct mcs85_object which;
	int ret = get_object(&which, arg, MCS85_DESTROY_CHECK | MCS85_DESTROY_FORCE);

	if (ret)
		return ret;
	/* FORCE is only for the file's own objects, and CHECK only for a named one. */
	if (which.flags & (*which.name ? MCS85_DESTROY_FORCE : MCS85_DESTROY_CHECK))
		return -EINVAL;
	if (*which.name && !capable(CAP_SYS_ADMIN))
		return -EACCES;

	ret = mcs85_owned_destroy(file, &which);
	if (ret != -ENOENT || which.kind != MCS85_KIND_CHIP)
		return ret;

	/*
	 * Try again under create_lock. A chip that is being made has a name but no owner yet,
	 * and must not be mistaken for one from configfs or the module's parameter.
	 */
	guard(mutex)(&create_lock);
	ret = mcs85_owned_destroy(file, &which);
	return ret == -ENOENT && mcs85_name_exists(which.name) ? -EPERM : ret;
}

static long ioctl_keep(struct file *file, const struct mcs85_object __user *arg)
{
	struct mcs85_object which;
	int ret = get_object(&which, arg, MCS85_KEEP_FOR_FD);
	struct file *heir;

	if (ret)
		return ret;
	if (!which.flags)
		return mcs85_owned_give(file, &which, NULL);

	heir = mcs85_fget(file, which.fd, 0);
	if (!heir)
		return -EBADF;
	ret = mcs85_owned_give(file, &which, heir);
	fput(heir);
	return ret;
}

static long control_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	void __user *user = (void __user *)arg;

	/* A program that has given up root can still end or keep what it owns. */
	if (cmd == MCS85_IOC_DESTROY)
		return ioctl_destroy(file, user);
	if (cmd == MCS85_IOC_KEEP)
		return ioctl_keep(file, user);

	if (!capable(CAP_SYS_ADMIN))
		return -EACCES;
	switch (cmd) {
	case MCS85_IOC_CREATE:
		return ioctl_create(file, user);
	case MCS85_IOC_BIND:
		return mcs85_ioctl_bind(file, user);
	}
	return -ENOTTY;
}

static int control_open(struct inode *inode, struct file *file)
{
	return capable(CAP_SYS_ADMIN) ? nonseekable_open(inode, file) : -EACCES;
}

static int control_release(struct inode *inode, struct file *file)
{
	return mcs85_owned_destroy(file, &(struct mcs85_object){ .flags = MCS85_DESTROY_FORCE });
}

/*
 * Destroy a closing file's objects before it loses its flock(). The VFS drops the lock before
 * it calls release(), so the next holder would otherwise find a killed program's chips still
 * there.
 */
static int control_flock(struct file *file, int cmd, struct file_lock *lock)
{
	if (!file_count(file))
		control_release(file_inode(file), file);
	return locks_lock_file_wait(file, lock);
}

static const struct file_operations control_fops = {
	.owner = THIS_MODULE,
	.open = control_open,
	.release = control_release,
	.flock = control_flock,
	.unlocked_ioctl = control_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static struct miscdevice control_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = KBUILD_MODNAME "-control",
	.fops = &control_fops,
	.mode = 0600,
};

int mcs85_control_init(void)
{
	return misc_register(&control_device);
}

void mcs85_control_exit(void)
{
	misc_deregister(&control_device);
}
