/* SPDX-License-Identifier: GPL-2.0-only */
/* The char device. Nothing here may be called with mcs85_lock held. */
#ifndef MCS85_FILE_H
#define MCS85_FILE_H

#include <linux/fs.h>

#include "chip.h"

/* The size of tables by operation code; a power of two, so that a mask bounds an index. */
#define MCS85_OP_CODES	16

/* An operation, and the same bytes as words that are quick to check. */
union mcs85_op_words {
	struct mcs85_op op;
	u64 word[3];
};

/**
 * struct mcs85_file - an open chip
 * @forbidden: for each word of an operation and each code, the bits that must be clear
 * @chip: the chip, whose device the cdev keeps for as long as the file is open
 * @latch: what ALE last latched, under mcs85_lock
 */
struct mcs85_file {
	u64 forbidden[3][MCS85_OP_CODES];
	struct mcs85_chip *chip;
	struct mcs85_latch latch;
};

static inline struct mcs85_chip *mcs85_file_chip(const struct file *file)
{
	return ((struct mcs85_file *)file->private_data)->chip;
}

/* cdev.c */
extern const struct file_operations mcs85_fops;

/* ioctl.c */
long mcs85_ioctl(struct file *file, unsigned int cmd, unsigned long arg);

/* memory.c */
ssize_t mcs85_memory_read(struct file *file, char __user *buf, size_t count, loff_t *pos);
ssize_t mcs85_memory_write(struct file *file, const char __user *buf, size_t count, loff_t *pos);
loff_t mcs85_memory_llseek(struct file *file, loff_t offset, int whence);
int mcs85_memory_mmap(struct file *file, struct vm_area_struct *vma);
long mcs85_ioctl_load(struct file *file, const struct mcs85_load __user *arg);

/* op.c */
void mcs85_op_open(struct file *file);
long mcs85_ioctl_op(struct file *file, struct mcs85_op __user *arg);
long mcs85_ioctl_batch(struct file *file, struct mcs85_batch __user *arg);

/* watch.c */
long mcs85_ioctl_watch(struct mcs85_chip *chip, struct mcs85_watch __user *arg);
void mcs85_watch_exit(void);

#endif
