// SPDX-License-Identifier: GPL-2.0-only
/* The OP and BATCH ioctls: checking operations, and running them. */
#include <linux/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "engine.h"
#include "file.h"

static_assert(sizeof(struct mcs85_op) == sizeof_field(union mcs85_op_words, word));

#define ALE_FLAGS	(MCS85_ALE_IO | MCS85_ALE_CE1 | MCS85_ALE_CE2)

/* The bits that each operation may have set: its inputs, and its outputs. */
static const struct mcs85_op used_bits[MCS85_OP_CODES] = {
	[MCS85_OP_IO_READ] =	{ .addr = U16_MAX, .data = U8_MAX },
	[MCS85_OP_IO_WRITE] =	{ .addr = U16_MAX, .data = U8_MAX },
	[MCS85_OP_MEM_READ] =	{ .addr = U16_MAX, .data = U8_MAX },
	[MCS85_OP_MEM_WRITE] =	{ .addr = U16_MAX, .data = U8_MAX },
	[MCS85_OP_DRIVE] =	{ .mask = U32_MAX, .levels = U32_MAX },
	[MCS85_OP_SENSE] =	{ .levels = U32_MAX, .clocks = U64_MAX },
	[MCS85_OP_TICK] =	{ .clocks = U64_MAX },
	[MCS85_OP_ALE] =	{ .addr = U16_MAX, .flags = ALE_FLAGS, .status = U8_MAX },
	[MCS85_OP_RD] =		{ .data = U8_MAX, .status = U8_MAX },
	[MCS85_OP_WR] =		{ .data = U8_MAX, .status = U8_MAX },
	[MCS85_OP_IOR] =	{ .data = U8_MAX, .status = U8_MAX },
};

/* Why @file cannot run an operation, whatever its arguments; or 0. */
static int refusal(const struct file *file, unsigned int code)
{
	const struct mcs85_part *part = mcs85_file_chip(file)->ic.part;

	if (!code || code > MCS85_OP_IOR)
		return -EINVAL;
	if (code == (part->has_timer ? MCS85_OP_IOR : MCS85_OP_TICK))
		return -EOPNOTSUPP;
	if (code != MCS85_OP_MEM_READ && code != MCS85_OP_SENSE && !(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (code == MCS85_OP_MEM_WRITE && part->memory == MCS85_ROM)
		return -EROFS;
	return 0;
}

/*
 * Fold every rule for this file into masks, so that checking a batch costs
 * little. A refused operation trips over its own code.
 */
void mcs85_op_open(struct file *file)
{
	struct mcs85_file *open = file->private_data;
	unsigned int code, i;

	for (code = 0; code < MCS85_OP_CODES; code++) {
		union mcs85_op_words allowed = { .op = used_bits[code] };

		allowed.op.code = refusal(file, code) ? 0 : code;
		allowed.op.mask &= mcs85_all_pins(open->chip);
		if (code == MCS85_OP_MEM_READ || code == MCS85_OP_MEM_WRITE)
			allowed.op.addr = open->chip->ic.part->mem_size - 1;
		for (i = 0; i < ARRAY_SIZE(allowed.word); i++)
			open->forbidden[i][code] = ~allowed.word[i];
	}
}

static __always_inline bool is_valid(const struct mcs85_file *open, const union mcs85_op_words *op)
{
	/* The code is the first byte. Its high bits are among the forbidden ones. */
	unsigned long code = le64_to_cpu((__force __le64)op->word[0]) % MCS85_OP_CODES;

	return code && !(op->word[0] & open->forbidden[0][code]) &&
	       !(op->word[1] & open->forbidden[1][code]) &&
	       !(op->word[2] & open->forbidden[2][code]);
}

static noinline int why_invalid(const struct file *file, const union mcs85_op_words *op)
{
	return refusal(file, op->op.code) ?: -EINVAL;
}

static void run_raw_cycle(struct mcs85_ic *ic, struct mcs85_latch *latch, struct mcs85_op *op)
{
	bool wait = false;

	if (op->code == MCS85_OP_ALE)
		wait = mcs85_ic_ale(ic, latch, op->addr, op->flags);
	else if (op->code == MCS85_OP_RD)
		op->data = mcs85_ic_rd(ic, latch);
	else if (op->code == MCS85_OP_IOR)
		op->data = mcs85_ic_ior(ic, latch);
	else
		mcs85_ic_wr(ic, latch, op->data);
	op->status = (latch->selected ? 0 : MCS85_BUS_UNSELECTED) | (wait ? MCS85_BUS_WAIT : 0);
}

/* @work is mcs85_work at the start of the group. Sets *@results if there are outputs. */
static __always_inline int run(struct mcs85_file *open, struct mcs85_chip *chip,
			       struct mcs85_op *op, u32 work, bool *results)
{
	struct mcs85_ic *ic = &chip->ic;

	/* Most of a long batch is port writes, and kernels have no jump tables. */
	if (likely(op->code == MCS85_OP_IO_WRITE)) {
		mcs85_ic_write(ic, op->addr, op->data);
		mcs85_publish(chip);
		return 0;
	}

	switch (op->code) {
	case MCS85_OP_MEM_WRITE:
		mcs85_ic_store(ic, op->addr, op->data);
		return 0;
	case MCS85_OP_DRIVE:
		chip->rest = mcs85_merge(chip->rest, op->mask, op->levels);
		mcs85_apply(chip);
		return 0;
	case MCS85_OP_TICK:
		return mcs85_tick(chip, op->clocks, work);
	case MCS85_OP_RESET:
		ic->part->reset(ic);
		mcs85_publish(chip);
		return 0;
	case MCS85_OP_IO_READ:
		op->data = ic->part->read(ic, op->addr);
		mcs85_publish(chip);
		break;
	case MCS85_OP_MEM_READ:
		op->data = ic->mem[op->addr & (ic->part->mem_size - 1)];
		break;
	case MCS85_OP_SENSE:
		op->levels = mcs85_levels(chip);
		op->clocks = mcs85_next_change(chip);
		break;
	default:
		run_raw_cycle(ic, &open->latch, op);
		mcs85_publish(chip);
	}
	*results = true;
	return 0;
}

/* Run from *@next to @end at one instant. *@next is left after the last that ran. */
static __always_inline int run_group(struct mcs85_file *open, union mcs85_op_words **next,
				     const union mcs85_op_words *end, bool *results)
{
	struct mcs85_chip *chip = open->chip;
	unsigned long flags = mcs85_enter(chip);
	union mcs85_op_words *op = *next;
	int ret = mcs85_dead(chip) ? -ENODEV : 0;
	u32 work = mcs85_work;

	while (!ret && op < end) {
		ret = run(open, chip, &op->op, work, results);
		if (!ret)
			op++;
	}
	mcs85_leave(chip, flags);
	*next = op;
	return ret;
}

long mcs85_ioctl_op(struct file *file, struct mcs85_op __user *arg)
{
	struct mcs85_file *open = file->private_data;
	union mcs85_op_words op, *next = &op;
	bool results = false;
	int ret;

	if (copy_from_user(&op, arg, sizeof(op)))
		return -EFAULT;
	if (!is_valid(open, &op))
		return why_invalid(file, &op);

	ret = run_group(open, &next, &op + 1, &results);
	return results && copy_to_user(arg, &op, sizeof(op)) ? -EFAULT : ret;
}

/* Run @batch, with @ops as the room for it, and fill in its outputs. */
static int run_batch(struct file *file, struct mcs85_batch *batch, union mcs85_op_words *ops)
{
	union mcs85_op_words *op, *end = ops + batch->count;
	struct mcs85_file *open = file->private_data;
	void __user *user_ops = u64_to_user_ptr(batch->ops);
	bool results = false;
	int ret;

	if (copy_from_user(ops, user_ops, batch->count * sizeof(*ops)))
		return -EFAULT;
	for (op = ops; op < end; op++) {
		if (!is_valid(open, op)) {
			batch->failed = op - ops;
			return why_invalid(file, op);
		}
	}

	for (op = ops;;) {
		bool last = end - op <= MCS85_BATCH_GROUP;

		ret = run_group(open, &op, last ? end : op + MCS85_BATCH_GROUP, &results);
		if (ret || last)
			break;
		/* Not ERESTARTSYS: what has run must never run again. */
		if (fatal_signal_pending(current)) {
			ret = -EINTR;
			break;
		}
		cond_resched();
	}

	batch->done = op - ops;
	batch->failed = batch->done;
	return results && copy_to_user(user_ops, ops, batch->done * sizeof(*ops)) ? -EFAULT : ret;
}

static int check_and_run_batch(struct file *file, struct mcs85_batch *batch)
{
	union mcs85_op_words few[MCS85_BATCH_GROUP], *ops = few;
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
	struct mcs85_batch batch;
	int ret;

	/* Run nothing unless we will be able to say how much ran. */
	if (copy_from_user(&batch, arg, sizeof(batch)) || put_user(0, &arg->done))
		return -EFAULT;

	batch.done = 0;
	batch.failed = batch.count;
	ret = check_and_run_batch(file, &batch);
	if (put_user(batch.done, &arg->done) || put_user(batch.failed, &arg->failed))
		return -EFAULT;
	return ret;
}
