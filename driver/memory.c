// SPDX-License-Identifier: GPL-2.0-only
/*
 * read(), write(), lseek(), mmap() and LOAD on a chip's memory. The memory has a page to
 * itself, so that it can be mapped. Reads and writes go through a buffer, so each is all or
 * nothing: a bad pointer changes nothing.
 */
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "access.h"
#include "compat.h"
#include "file.h"

static int check_memory(const struct mcs85_chip *chip)
{
	if (mcs85_dead(chip))
		return -ENODEV;
	return mcs85_part_of(chip)->mem_size ? 0 : -EOPNOTSUPP;
}

/* How many of @count bytes at @pos are inside the memory. */
static size_t clip(const struct mcs85_chip *chip, size_t count, loff_t pos)
{
	size_t size = mcs85_part_of(chip)->mem_size;

	return pos >= size ? 0 : min_t(size_t, count, size - pos);
}

ssize_t mcs85_memory_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	unsigned long left;
	u8 *copy;

	if (check_memory(chip))
		return check_memory(chip);
	count = clip(chip, count, *pos);
	if (!count)
		return 0;

	copy = kmalloc(count, GFP_KERNEL);
	if (!copy)
		return -ENOMEM;
	scoped_guard(mcs85_access, chip)
		memcpy(copy, chip->node.ic.mem + *pos, count);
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

	if (check_memory(chip))
		return check_memory(chip);
	if (mcs85_part_of(chip)->memory == MCS85_ROM)
		return -EROFS;
	if (!count)
		return 0;
	count = clip(chip, count, *pos);
	if (!count)
		return -ENOSPC;

	copy = memdup_user(buf, count);
	if (IS_ERR(copy))
		return PTR_ERR(copy);
	scoped_guard(mcs85_access, chip)
		for (i = 0; i < count; i++)
			mcs85_ic_store(&chip->node.ic, *pos + i, copy[i]);
	kfree(copy);

	*pos += count;
	return count;
}

loff_t mcs85_memory_llseek(struct file *file, loff_t offset, int whence)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);

	if (check_memory(chip))
		return check_memory(chip);
	return generic_file_llseek_size(file, offset, whence, INT_MAX,
					mcs85_part_of(chip)->mem_size);
}

/* The mapping keeps its file, and so the chip's memory, even once the chip is dead. */
static vm_fault_t memory_fault(struct vm_fault *fault)
{
	if (fault->pgoff)
		return VM_FAULT_SIGBUS;
	fault->page = virt_to_page(mcs85_file_chip(fault->vma->vm_file)->node.ic.mem);
	get_page(fault->page);
	return 0;
}

static const struct vm_operations_struct memory_vm_ops = {
	.fault = memory_fault,
};

int mcs85_memory_mmap(struct file *file, struct vm_area_struct *vma)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	vm_flags_t refused = mcs85_part_of(chip)->memory == MCS85_RAM ? 0 : VM_WRITE | VM_MAYWRITE;

	if (check_memory(chip))
		return check_memory(chip);
	if (vma->vm_pgoff || vma_pages(vma) != 1)
		return -EINVAL;
	if (vma->vm_flags & refused & VM_WRITE)
		return -EACCES;

	mcs85_vm_flags_mod(vma, VM_DONTEXPAND, refused);
	vma->vm_ops = &memory_vm_ops;
	return 0;
}

long mcs85_ioctl_load(struct file *file, const struct mcs85_load __user *arg)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	size_t size = mcs85_part_of(chip)->mem_size;
	struct mcs85_load load;
	u8 *image;
	int ret;

	if (copy_from_user(&load, arg, sizeof(load)))
		return -EFAULT;
	ret = circuit_check_load(mcs85_part_of(chip), mcs85_writable(file), &load);
	if (ret)
		return ret;

	image = memdup_user(u64_to_user_ptr(load.data), load.size);
	if (IS_ERR(image))
		return PTR_ERR(image);
	scoped_guard(mcs85_access, chip)
		memcpy_and_pad(chip->node.ic.mem, size, image, load.size, 0xff);
	kfree(image);
	return 0;
}
