// SPDX-License-Identifier: GPL-2.0-only
/* The OP and BATCH ioctls: operations on their way from userspace to the circuit. */
#include <linux/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "access.h"
#include "compat.h"
#include "file.h"

/* The pins that an operation could move. */
static u32 moved_pins(const struct mcs85_op *op)
{
	switch (op->code) {
	case MCS85_OP_MEM_READ:
	case MCS85_OP_MEM_WRITE:
	case MCS85_OP_SENSE:
		return 0;
	case MCS85_OP_DRIVE:
	case MCS85_OP_PULL:
		return circuit_switched_pins(op->mask, op->levels);
	default:
		return U32_MAX;
	}
}

static noinline int check_guarded(const struct mcs85_file *open, const struct mcs85_op *op,
				  const struct mcs85_op *end)
{
	u32 pins = 0;

	while (op < end)
		pins |= moved_pins(op++);
	return mcs85_check_guard(open->chip, open->trusted, pins);
}

/* check_guarded() for operations that are about to run, and the notes that later guards need. */
static noinline int check_and_note(struct mcs85_file *open, const struct mcs85_op *op,
				   const struct mcs85_op *end)
{
	struct mcs85_chip *chip = open->chip;

	if (chip->guard.pins && check_guarded(open, op, end))
		return -EPERM;
	mcs85_note_ops(chip, open->trusted, op, end, &open->before);
	return 0;
}

/* The group has paused or failed. What it has not run was noted, but must not clear any mark. */
static noinline void unnote_rest(struct mcs85_file *open, const struct circuit_group *group)
{
	if (!open->trusted || !READ_ONCE(open->chip->guard.visited))
		return;
	guard(mcs85_island)(open->chip);
	mcs85_unnote_ops(open->chip, group->next, group->end, &open->before);
}

/* Whether the operations from @op up to @end may run in this access. */
static __always_inline int check_access(struct mcs85_file *open, const struct mcs85_op *op,
					const struct mcs85_op *end)
{
	if (mcs85_dead(open->chip))
		return -ENODEV;
	return unlikely(READ_ONCE(open->chip->guard.visited)) ? check_and_note(open, op, end) : 0;
}

/* Go on with a group that takes more than one piece. Other accesses come between them. */
static noinline int finish_group(struct mcs85_file *open, struct circuit_group *group)
{
	struct mcs85_chip *chip = open->chip;

	while (group->paused && !group->error) {
		unnote_rest(open, group);
		/* Wait for a dialogue's owner to refill its queue. This is rare, so poll. */
		if (group->held)
			schedule_timeout_interruptible(1);
		cond_resched();
		guard(mcs85_access)(chip);
		/* Not ERESTARTSYS: what has run must never run again. */
		if (group->ticks_left ? task_sigpending(current) : fatal_signal_pending(current))
			group->error = -EINTR;
		else
			group->error = check_access(open, group->next, group->end);
		if (!group->error)
			circuit_resume_group(group);
	}
	if (group->ticks_left) {
		group->next->clocks = group->ticks_left;
		group->outputs = true;
	}
	return group->error;
}

/* Run from @group->next up to @end. */
static __always_inline int run_group(struct mcs85_file *open, struct circuit_group *group,
				     const struct mcs85_op *end)
{
	struct mcs85_chip *chip = open->chip;
	unsigned long flags = mcs85_enter(chip, true);

	group->end = end;
	group->error = check_access(open, group->next, end);
	if (!group->error && group->next < end)
		circuit_run_group(group);
	mcs85_leave(chip, flags, true);
	return unlikely(group->paused) ? finish_group(open, group) : group->error;
}

static noinline long run_tick(struct mcs85_file *open, struct mcs85_op *op,
			      struct mcs85_op __user *arg)
{
	struct circuit_group group = { .node = &open->chip->node, .next = op };
	int ret = run_group(open, &group, op + 1);

	return group.ticks_left && put_user(op->clocks, &arg->clocks) ? -EFAULT : ret;
}

long mcs85_ioctl_op(struct file *file, struct mcs85_op __user *arg)
{
	struct mcs85_file *open = file->private_data;
	struct mcs85_chip *chip = open->chip;
	unsigned long flags;
	struct mcs85_op op mcs85_uninitialized;
	int ret;

	if (copy_from_user(&op, arg, sizeof(op)))
		return -EFAULT;
	ret = circuit_check_op(mcs85_part_of(chip), mcs85_writable(file), &op);
	if (ret)
		return ret;
	if (op.code == MCS85_OP_TICK)
		return run_tick(open, &op, arg);

	flags = mcs85_enter(chip, true);
	ret = check_access(open, &op, &op + 1) ?: circuit_run_op(&chip->node, &open->latch, &op);
	mcs85_leave(chip, flags, true);
	if (ret || !circuit_op_has_outputs(&op))
		return ret;
	return copy_to_user(arg, &op, sizeof(op)) ? -EFAULT : 0;
}

/* Run @batch, with @ops as the room for it, and fill in its outputs. */
static int run_batch(struct file *file, struct mcs85_batch *batch, struct mcs85_op *ops)
{
	struct mcs85_file *open = file->private_data;
	struct circuit_group group = {
		.node = &open->chip->node,
		.latch = &open->latch,
		.next = ops,
	};
	void __user *user_ops = u64_to_user_ptr(batch->ops);
	struct mcs85_op *end = ops + batch->count;
	int ret;

	if (copy_from_user(ops, user_ops, batch->count * sizeof(*ops)))
		return -EFAULT;
	ret = circuit_check_ops(mcs85_part_of(open->chip), mcs85_writable(file), ops,
				batch->count, &batch->failed);
	if (ret)
		return ret;
	/* Refuse the whole batch now. Each group checks again, as guards can change. */
	if (unlikely(READ_ONCE(open->chip->guard.pins)) && check_guarded(open, ops, end))
		return -EPERM;

	for (;;) {
		bool last = end - group.next <= MCS85_BATCH_GROUP;

		ret = run_group(open, &group, last ? end : group.next + MCS85_BATCH_GROUP);
		if (unlikely(ret))
			unnote_rest(open, &group);
		if (ret || last)
			break;
		if (fatal_signal_pending(current)) {
			ret = -EINTR;
			break;
		}
		cond_resched();
	}

	batch->done = group.next - ops;
	batch->failed = batch->done;
	if (group.outputs &&
	    copy_to_user(user_ops, ops, (batch->done + !!group.ticks_left) * sizeof(*ops)))
		return -EFAULT;
	return ret;
}

static __always_inline int check_and_run_batch(struct file *file, struct mcs85_batch *batch)
{
	/* Zeroing this would cost more than a short batch, and only what is filled in is read. */
	struct mcs85_op few[MCS85_BATCH_GROUP] mcs85_uninitialized;
	struct mcs85_op *ops = few;
	int ret;

	if (batch->flags || batch->reserved)
		return -EINVAL;
	if (batch->count > MCS85_BATCH_MAX)
		return -E2BIG;
	if (batch->count > ARRAY_SIZE(few)) {
		ops = kvmalloc_array(batch->count, sizeof(*ops), GFP_KERNEL_ACCOUNT);
		if (!ops)
			return -ENOMEM;
	}

	ret = run_batch(file, batch, ops);
	if (ops != few)
		kvfree(ops);
	return ret;
}

long mcs85_ioctl_batch(struct file *file, struct mcs85_batch __user *arg)
{
	struct mcs85_batch batch mcs85_uninitialized;
	int ret;

	/* Run nothing unless we will be able to say how much ran. Most often, that is all of it. */
	if (copy_from_user(&batch, arg, sizeof(batch)) || put_user(batch.count, &arg->done))
		return -EFAULT;

	batch.done = 0;
	batch.failed = batch.count;
	ret = check_and_run_batch(file, &batch);
	if (batch.done != batch.count && put_user(batch.done, &arg->done))
		return -EFAULT;
	return put_user(batch.failed, &arg->failed) ? -EFAULT : ret;
}
