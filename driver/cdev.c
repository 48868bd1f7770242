// SPDX-License-Identifier: GPL-2.0-only
/* The file operations of /dev/mcs85/NAME, with open(), close() and poll(). */
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>

#include "access.h"
#include "file.h"

static int mcs85_open(struct inode *inode, struct file *file)
{
	struct mcs85_chip *chip = container_of(inode->i_cdev, struct mcs85_chip, cdev);
	struct mcs85_file *open;

	if (mcs85_dead(chip))
		return -ENODEV;

	open = kzalloc(sizeof(*open), GFP_KERNEL_ACCOUNT);
	if (!open)
		return -ENOMEM;
	open->chip = chip;
	open->trusted = mcs85_caller_is_trusted();
	if (!open->trusted)
		WRITE_ONCE(chip->guard.visited, true);
	file->private_data = open;
	return 0;
}

static int mcs85_release(struct inode *inode, struct file *file)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);

	/* Only this file could make itself the borrower, so the first look needs no lock. */
	if (READ_ONCE(chip->node.borrower) == file) {
		guard(mcs85_access)(chip);
		if (!mcs85_dead(chip))
			circuit_return_clock(&chip->node, file);
	}
	kfree(file->private_data);
	return 0;
}

/* read() and write() never block. To wait until the chip is destroyed, poll for no events. */
static __poll_t mcs85_poll(struct file *file, poll_table *wait)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);

	poll_wait(file, &chip->hangup, wait);
	return mcs85_dead(chip) ? EPOLLHUP | EPOLLERR : DEFAULT_POLLMASK;
}

const struct file_operations mcs85_fops = {
	.owner = THIS_MODULE,
	.open = mcs85_open,
	.release = mcs85_release,
	.poll = mcs85_poll,
	.read = mcs85_memory_read,
	.write = mcs85_memory_write,
	.llseek = mcs85_memory_llseek,
	.mmap = mcs85_memory_mmap,
	.unlocked_ioctl = mcs85_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};
