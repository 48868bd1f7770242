// SPDX-License-Identifier: GPL-2.0-only
/* The SAVE and RESTORE ioctls, and those for the marks that go with a snapshot. */
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "access.h"
#include "file.h"
#include "wiring.h"

/**
 * struct snapshot_call - one call
 * @count: how many chips it is for
 * @files: their files, as far as they have been found
 * @nodes: their nodes
 * @snapshots: a copy of the caller's array
 */
struct snapshot_call {
	unsigned int count;
	struct file *files[MCS85_BOARD_CHIPS_MAX];
	struct circuit_node *nodes[MCS85_BOARD_CHIPS_MAX];
	struct mcs85_snapshot snapshots[];
};

static void save_chips(struct circuit_island *island, void *data)
{
	struct snapshot_call *call = data;
	unsigned int i;

	for (i = 0; i < call->count; i++)
		if (call->nodes[i]->island == island)
			circuit_save(call->nodes[i], &call->snapshots[i]);
}

static int check_restore(void *data)
{
	struct snapshot_call *call = data;
	unsigned int i;

	for (i = 0; i < call->count; i++) {
		const struct mcs85_file *open = call->files[i]->private_data;
		const struct mcs85_marks *marks = &open->marks;
		u32 marked = marks->wiring | marks->switches | marks->pulls;

		if (mcs85_check_guard(open->chip, false, open->trusted ? marked : U32_MAX) ||
		    (marks->programmed && open->chip->guard.sealed))
			return -EPERM;
	}
	return circuit_check_restore(call->nodes, call->snapshots, call->count);
}

static void restore_chips(struct circuit_island *island, void *data)
{
	struct snapshot_call *call = data;
	unsigned int i;

	mcs85_spread_marks(island);
	for (i = 0; i < call->count; i++) {
		const struct mcs85_file *open = call->files[i]->private_data;

		if (call->nodes[i]->island != island)
			continue;
		mcs85_note_restore(open->chip, open->trusted, &open->marks);
		circuit_restore(call->nodes[i], &call->snapshots[i]);
	}
}

static int find_chip(struct file *file, struct snapshot_call *call, unsigned int i, bool restore)
{
	struct mcs85_snapshot *snapshot = &call->snapshots[i];
	struct mcs85_chip *chip;

	call->files[i] = mcs85_fget(file, snapshot->fd, restore ? FMODE_WRITE : FMODE_READ);
	if (!call->files[i])
		return -EBADF;
	chip = mcs85_file_chip(call->files[i]);
	call->nodes[i] = &chip->node;
	return restore ? circuit_check_snapshot(mcs85_part_of(chip), snapshot) : 0;
}

static int run_call(struct file *file, struct snapshot_call *call, void __user *array, bool restore)
{
	size_t size = flex_array_size(call, snapshots, call->count);
	unsigned int i;
	int ret = 0;

	if (copy_from_user(call->snapshots, array, size))
		return -EFAULT;
	for (i = 0; i < call->count && !ret; i++) {
		ret = find_chip(file, call, i, restore);
		cond_resched();
	}
	if (!ret)
		ret = mcs85_access_together(call->nodes, call->count,
					    restore ? check_restore : NULL,
					    restore ? restore_chips : save_chips, call);
	for (i = 0; i < call->count && call->files[i]; i++)
		fput(call->files[i]);
	return !ret && !restore && copy_to_user(array, call->snapshots, size) ? -EFAULT : ret;
}

long mcs85_ioctl_snapshots(struct file *file, const struct mcs85_snapshots __user *arg,
			   bool restore)
{
	struct mcs85_snapshots request;
	struct snapshot_call *call;
	int ret;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	if (request.flags || request.reserved || !request.count)
		return -EINVAL;
	if (request.count > MCS85_BOARD_CHIPS_MAX)
		return -ENOSPC;

	call = kvzalloc(struct_size(call, snapshots, request.count), GFP_KERNEL_ACCOUNT);
	if (!call)
		return -ENOMEM;
	call->count = request.count;
	ret = run_call(file, call, u64_to_user_ptr(request.snapshots), restore);
	kvfree(call);
	return ret;
}

long mcs85_ioctl_get_marks(struct mcs85_chip *chip, struct mcs85_marks __user *arg)
{
	struct mcs85_marks marks;

	scoped_guard(mcs85_island, chip) {
		mcs85_spread_marks(chip->node.island);
		marks = chip->guard.marks;
		marks.wiring &= chip->node.wired | chip->node.netted;
	}
	return copy_to_user(arg, &marks, sizeof(marks)) ? -EFAULT : 0;
}

long mcs85_ioctl_use_marks(struct mcs85_file *open, const struct mcs85_marks __user *arg)
{
	struct mcs85_marks marks;

	if (copy_from_user(&marks, arg, sizeof(marks)))
		return -EFAULT;
	if (marks.programmed > 1 || marks.reserved ||
	    (marks.wiring | marks.switches | marks.pulls) >> mcs85_part_of(open->chip)->num_pins)
		return -EINVAL;

	guard(mutex)(&mcs85_wiring_lock);
	open->marks = marks;
	return 0;
}
