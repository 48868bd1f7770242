// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip's memory, through its file. It is a page of its own, with nothing else
 * in it, so that it can be mapped. Reads and writes go through a buffer, which
 * makes each of them whole: a bad pointer changes nothing.
 */
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "compat.h"
#include "file.h"

/* How many of @count bytes at @pos are inside the memory. */
static size_t clip(const struct mcs85_chip *chip, size_t count, loff_t pos)
{
	size_t size = chip->ic.part->mem_size;

	return pos >= size ? 0 : min_t(size_t, count, size - pos);
}

ssize_t mcs85_memory_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	unsigned long left;
	u8 *copy;

	if (mcs85_dead(chip))
		return -ENODEV;
	count = clip(chip, count, *pos);
	if (!count)
		return 0;

	copy = kmalloc(count, GFP_KERNEL);
	if (!copy)
		return -ENOMEM;
	raw_spin_lock_irq(&mcs85_lock);
	memcpy(copy, chip->ic.mem + *pos, count);
	raw_spin_unlock_irq(&mcs85_lock);
	left = copy_to_user(buf, copy, count);
	kfree(copy);
	if (left)
		return -EFAULT;

	*pos += count;
	return count;
}

ssize_t mcs85_memory_write(struct file *file, const char __user *buf, size_t count, loff_t *pos)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	size_t i;
	u8 *copy;

	if (mcs85_dead(chip))
		return -ENODEV;
	if (chip->ic.part->memory == MCS85_ROM)
		return -EROFS;
	if (!count)
		return 0;
	count = clip(chip, count, *pos);
	if (!count)
		return -ENOSPC;

	copy = memdup_user(buf, count);
	if (IS_ERR(copy))
		return PTR_ERR(copy);
	raw_spin_lock_irq(&mcs85_lock);
	for (i = 0; i < count; i++)
		mcs85_ic_store(&chip->ic, *pos + i, copy[i]);
	raw_spin_unlock_irq(&mcs85_lock);
	kfree(copy);

	*pos += count;
	return count;
}

loff_t mcs85_memory_llseek(struct file *file, loff_t offset, int whence)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);

	if (mcs85_dead(chip))
		return -ENODEV;
	return generic_file_llseek_size(file, offset, whence, INT_MAX, chip->ic.part->mem_size);
}

int mcs85_memory_mmap(struct file *file, struct vm_area_struct *vma)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	vm_flags_t refused = chip->ic.part->memory == MCS85_RAM ? 0 : VM_WRITE | VM_MAYWRITE;

	if (mcs85_dead(chip))
		return -ENODEV;
	if (vma->vm_pgoff || vma_pages(vma) != 1)
		return -EINVAL;
	if (vma->vm_flags & refused & VM_WRITE)
		return -EACCES;

	mcs85_vm_flags_mod(vma, VM_DONTEXPAND, refused);
	return vm_insert_page(vma, vma->vm_start, virt_to_page(chip->ic.mem));
}

long mcs85_ioctl_load(struct file *file, const struct mcs85_load __user *arg)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	size_t size = chip->ic.part->mem_size;
	struct mcs85_load load;
	u8 *image;

	if (copy_from_user(&load, arg, sizeof(load)))
		return -EFAULT;
	if (load.flags || load.reserved)
		return -EINVAL;
	if (chip->ic.part->memory == MCS85_RAM)
		return -EOPNOTSUPP;
	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (load.size > size)
		return -EFBIG;

	image = memdup_user(u64_to_user_ptr(load.data), load.size);
	if (IS_ERR(image))
		return PTR_ERR(image);
	raw_spin_lock_irq(&mcs85_lock);
	memcpy_and_pad(chip->ic.mem, size, image, load.size, 0xff);
	raw_spin_unlock_irq(&mcs85_lock);
	kfree(image);
	return 0;
}
