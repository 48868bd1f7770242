/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files behind /dev/mcs85/NAME share. All of these functions may sleep. */
#ifndef MCS85_FILE_H
#define MCS85_FILE_H

#include <linux/file.h>
#include <linux/fs.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "chip.h"
#include "guard.h"

/**
 * struct mcs85_file - an open chip
 * @chip: the chip, whose device the cdev keeps for as long as the file is open
 * @trusted: it may change guarded pins
 * @latch: what ALE last latched, under the island's lock
 * @before: the chip's marks before this file's latest operations, under the same lock
 * @marks: from USE_MARKS, under the wiring mutex
 */
struct mcs85_file {
	struct mcs85_chip *chip;
	bool trusted;
	struct mcs85_latch latch;
	struct mcs85_marks before;
	struct mcs85_marks marks;
};

static inline struct mcs85_chip *mcs85_file_chip(const struct file *file)
{
	return ((struct mcs85_file *)file->private_data)->chip;
}

static inline bool mcs85_trusted(const struct file *file)
{
	return ((struct mcs85_file *)file->private_data)->trusted;
}

static inline bool mcs85_writable(const struct file *file)
{
	return file->f_mode & FMODE_WRITE;
}

/* Get the file of @fd, if it is of the same kind as @known and is open with @mode; else NULL. */
static inline struct file *mcs85_fget(const struct file *known, int fd, fmode_t mode)
{
	struct file *file = fget(fd);

	if (!file || (file->f_op == known->f_op && (file->f_mode & mode) == mode))
		return file;
	fput(file);
	return NULL;
}

/**
 * mcs85_give_file() - end an ioctl that makes a new file
 * @file: the file, or an error pointer; it is put if this fails
 * @fd: the reserved descriptor that @result names; it too is put if this fails
 * @arg: the ioctl's argument
 * @result: what to copy there
 * @size: its size
 *
 * Return: the ioctl's result.
 */
static inline long mcs85_give_file(struct file *file, int fd, void __user *arg,
				   const void *result, size_t size)
{
	if (!IS_ERR(file) && copy_to_user(arg, result, size)) {
		fput(file);
		file = ERR_PTR(-EFAULT);
	}
	if (IS_ERR(file)) {
		put_unused_fd(fd);
		return PTR_ERR(file);
	}
	fd_install(fd, file);
	return 0;
}

/*
 * Allocate a ring of @room records, and add them to *@total. Returns an error pointer: -ENOSPC
 * if *@total would pass @limit, or -ENOMEM.
 */
static inline void *mcs85_ring_alloc(u32 room, size_t record_size, atomic_t *total, int limit)
{
	bool fits = atomic_add_return(room, total) <= limit;
	void *ring = fits ? kvmalloc_array(room, record_size, GFP_KERNEL_ACCOUNT) : NULL;

	if (ring)
		return ring;
	atomic_sub(room, total);
	return ERR_PTR(fits ? -ENOMEM : -ENOSPC);
}

static inline void mcs85_ring_free(void *ring, u32 room, atomic_t *total)
{
	kvfree(ring);
	atomic_sub(room, total);
}

/* memory.c */
ssize_t mcs85_memory_read(struct file *file, char __user *buf, size_t count, loff_t *pos);
ssize_t mcs85_memory_write(struct file *file, const char __user *buf, size_t count, loff_t *pos);
loff_t mcs85_memory_llseek(struct file *file, loff_t offset, int whence);
int mcs85_memory_mmap(struct file *file, struct vm_area_struct *vma);
long mcs85_ioctl_load(struct file *file, const struct mcs85_load __user *arg);

/* op.c */
long mcs85_ioctl_op(struct file *file, struct mcs85_op __user *arg);
long mcs85_ioctl_batch(struct file *file, struct mcs85_batch __user *arg);

/* wire.c */
long mcs85_ioctl_wire(struct file *file, struct mcs85_wire __user *arg);

/* net.c */
long mcs85_ioctl_net(struct file *file, struct mcs85_net __user *arg);

/* watch.c */
long mcs85_ioctl_watch(struct mcs85_chip *chip, struct mcs85_watch __user *arg);

/* stimulus.c */
long mcs85_ioctl_stimulus(struct file *file, struct mcs85_stimulus __user *arg);

/* snapshot.c */
long mcs85_ioctl_snapshots(struct file *file, const struct mcs85_snapshots __user *arg,
			   bool restore);
long mcs85_ioctl_get_marks(struct mcs85_chip *chip, struct mcs85_marks __user *arg);
long mcs85_ioctl_use_marks(struct mcs85_file *open, const struct mcs85_marks __user *arg);

/* ioctl.c */
long mcs85_ioctl(struct file *file, unsigned int cmd, unsigned long arg);

/* cdev.c */
extern const struct file_operations mcs85_fops;

#endif
