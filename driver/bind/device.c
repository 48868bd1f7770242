// SPDX-License-Identifier: GPL-2.0-only
/* The BIND ioctl, the life of a bound device, and /sys/class/mcs85-device. */
#include <linux/cleanup.h>
#include <linux/mm.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "bind.h"

static_assert(sizeof(struct mcs85_bind) == 288);
static_assert(MCS85_PROPERTIES_SIZE <= PAGE_SIZE);

/* Covers the list, and each device's @ended. */
static DEFINE_MUTEX(devices_lock);
static LIST_HEAD(devices);

static ssize_t compatible_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct mcs85_device *device = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", device->request.driver);
}
static DEVICE_ATTR_RO(compatible);

static ssize_t properties_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct mcs85_device *device = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%.*s\n", device->request.size - 1, device->text);
}
static DEVICE_ATTR_RO(properties);

static ssize_t shared_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct mcs85_device *device = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", !!(device->request.flags & MCS85_BIND_SHARED));
}
static DEVICE_ATTR_RO(shared);

static struct attribute *listing_attrs[] = {
	&dev_attr_compatible.attr,
	&dev_attr_properties.attr,
	&dev_attr_shared.attr,
	NULL
};
ATTRIBUTE_GROUPS(listing);

static struct class listing_class = {
	.name = MCS85_DEVICE_PREFIX "device",
	.dev_groups = listing_groups,
};

/*
 * Claim the device's name. A destroyed device keeps its platform device until it is torn down,
 * so a new one of the same name gets a higher @generation, as in "mcs85-leds.1".
 */
static int take_name(struct mcs85_device *device)
{
	const struct mcs85_device *other;
	unsigned int count = 0;

	guard(mutex)(&devices_lock);
	list_for_each_entry(other, &devices, link) {
		count++;
		if (strcmp(other->request.name, device->request.name))
			continue;
		if (!other->ended)
			return -EEXIST;
		device->generation = max(device->generation, other->generation + 1);
	}
	if (count == MCS85_DEVICES_MAX)
		return -ENOSPC;
	list_add(&device->link, &devices);
	return 0;
}

static void finish_device(struct mcs85_teardown *teardown)
{
	struct mcs85_device *device = container_of(teardown, struct mcs85_device, teardown);

	mcs85_device_remove(device);
	scoped_guard(mutex, &devices_lock)
		list_del(&device->link);
	kvfree(device);
}

/* Destroying a device never fails, since a driver must allow an unbind at any time. */
static int end_device(struct mcs85_owned *owned, unsigned int flags)
{
	struct mcs85_device *device = container_of(owned, struct mcs85_device, owned);

	if (flags & MCS85_DESTROY_CHECK)
		return 0;
	if (device->listing)
		device_unregister(device->listing);
	scoped_guard(mutex, &devices_lock)
		device->ended = true;
	device->teardown.finish = finish_device;
	mcs85_teardown_start(&device->teardown);
	return 0;
}

static int make_device(struct mcs85_device *device)
{
	char name[sizeof(MCS85_DEVICE_PREFIX ".4294967295") + MCS85_NAME_SIZE];
	struct mcs85_bind *request = &device->request;
	struct device *listing;
	int ret;

	snprintf(name, sizeof(name), MCS85_DEVICE_PREFIX "%s.%u", request->name,
		 device->generation);
	if (!device->generation)
		*strchr(name, '.') = '\0';
	ret = mcs85_device_probe(device, name);
	if (ret)
		return ret;

	request->step = 0;
	listing = device_create(&listing_class, &device->pdev->dev, 0, device, "%s", request->name);
	if (IS_ERR(listing))
		return PTR_ERR(listing);
	WRITE_ONCE(device->listing, listing);
	request->culprit[0] = '\0';
	strscpy_pad(request->device, name, sizeof(request->device));
	bitmap_to_arr32(request->used, device->used, MCS85_PROPERTIES_MAX);
	return 0;
}

static int get_request(struct mcs85_device *device, const struct mcs85_bind __user *arg)
{
	struct mcs85_bind *request = &device->request;

	/* The outputs come last, and start as zero. */
	if (copy_from_user(request, arg, offsetof(struct mcs85_bind, step)))
		return -EFAULT;
	if ((request->flags & ~MCS85_BIND_SHARED) || request->reserved ||
	    request->driver[sizeof(request->driver) - 1] || circuit_driver_fault(request->driver))
		return -EINVAL;
	if (request->size >= MCS85_PROPERTIES_SIZE)
		return -E2BIG;
	if (copy_from_user(device->text, u64_to_user_ptr(request->properties), request->size))
		return -EFAULT;
	if (strlen(device->text) != request->size ||
	    circuit_read_properties(&device->properties, device->text))
		return -EINVAL;
	return mcs85_name_check(request->name);
}

long mcs85_ioctl_bind(struct file *file, struct mcs85_bind __user *arg)
{
	struct mcs85_device *device = kvzalloc(sizeof(*device), GFP_KERNEL);
	int ret;

	if (!device)
		return -ENOMEM;
	/* Let a killed program's devices go first, so that its next run finds the lines free. */
	mcs85_teardown_wait();
	ret = get_request(device, arg) ?: take_name(device);
	if (ret) {
		kvfree(device);
		return ret;
	}

	ret = make_device(device);
	if (copy_to_user(arg, &device->request, sizeof(*arg)))
		ret = -EFAULT;
	if (ret) {
		end_device(&device->owned, 0);
		mcs85_teardown_wait();
		/* Errors from ERESTARTSYS up, such as EPROBE_DEFER, are not for user space. */
		return ret <= -ERESTARTSYS ? -EOPNOTSUPP : ret;
	}

	device->owned.kind = MCS85_KIND_DEVICE;
	device->owned.name = device->request.name;
	device->owned.end = end_device;
	mcs85_own(file, &device->owned);
	return 0;
}

int mcs85_devices_init(void)
{
	return class_register(&listing_class);
}

void mcs85_devices_exit(void)
{
	class_unregister(&listing_class);
}
