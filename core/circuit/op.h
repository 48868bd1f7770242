/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The operations of struct mcs85_op: checking them, and running them alone or in groups. Most
 * are I/O cycles, which are cheaper than a function call, so those are inline here. op.c has
 * the rest.
 */
#ifndef MCS85_CIRCUIT_OP_H
#define MCS85_CIRCUIT_OP_H

#include "types.h"

/* For a common path, on which a call would be a good part of the cost. */
#define ALWAYS_INLINE	__attribute__((__always_inline__))

void circuit_drive(struct circuit_node *node, uint32_t mask, uint32_t levels);
int circuit_tick(struct circuit_node *node, uint64_t clocks);
void circuit_spread_outputs(struct circuit_node *node);
void circuit_write_register(struct circuit_node *node, unsigned int address, uint8_t value);
int circuit_check_any_op(const struct mcs85_part *part, bool writable, const struct mcs85_op *op);
int circuit_run_other_op(struct circuit_node *node, struct mcs85_latch *latch, struct mcs85_op *op);
void circuit_resume_group(struct circuit_group *group);

/* The pins whose switches a DRIVE or a record with @mask and @levels closes or opens. */
static inline uint32_t circuit_switched_pins(uint32_t mask, uint32_t levels)
{
	return mask & MCS85_DRIVE_OPEN ? (mask & ~MCS85_DRIVE_OPEN) | levels : mask;
}

/* Whether a change inside the chip can matter to anything else. */
static inline bool circuit_is_attached(const struct circuit_node *node)
{
	return node->observed | node->sources | node->netted | node->plan.sensitive;
}

/* The chip's outputs may have changed. On a chip that nothing is attached to, that is all. */
static inline void circuit_outputs_changed(struct circuit_node *node)
{
	if (circuit_is_attached(node))
		circuit_spread_outputs(node);
}

/* An I/O read cycle. It can end a handshake, but changes nothing that a plan depends on. */
static inline uint8_t circuit_read(struct circuit_node *node, unsigned int address)
{
	uint8_t value = node->ic.part->read(&node->ic, address);

	circuit_outputs_changed(node);
	return value;
}

/* An I/O write cycle. */
static inline void circuit_write(struct circuit_node *node, unsigned int address, uint8_t value)
{
	if (mcs85_ic_write_plain(&node->ic, address, value))
		circuit_outputs_changed(node);
	else
		circuit_write_register(node, address, value);
}

/* Returns 0, or the error that <mcs85.h> gives for @op. @writable: it may change the chip. */
static inline int circuit_check_op(const struct mcs85_part *part, bool writable,
				   const struct mcs85_op *op)
{
	bool io = op->code == MCS85_OP_IO_READ || op->code == MCS85_OP_IO_WRITE;

	if (writable && io && part->port_pins && !op->flags && !op->status && !op->reserved &&
	    !op->mask && !op->levels && !op->clocks)
		return 0;
	return circuit_check_any_op(part, writable, op);
}

/* The same for @count operations. After an error, *@failed is the index of its cause. */
static inline int circuit_check_ops(const struct mcs85_part *part, bool writable,
				    const struct mcs85_op *ops, uint32_t count, uint32_t *failed)
{
	const struct mcs85_op *op;

	for (op = ops; op < ops + count; op++) {
		int error = circuit_check_op(part, writable, op);

		if (error) {
			*failed = (uint32_t)(op - ops);
			return error;
		}
	}
	return 0;
}

/* Whether a checked operation stores a result in its structure. */
static inline bool circuit_op_has_outputs(const struct mcs85_op *op)
{
	const uint32_t without = 1U << MCS85_OP_IO_WRITE | 1U << MCS85_OP_MEM_WRITE |
				 1U << MCS85_OP_DRIVE | 1U << MCS85_OP_PULL |
				 1U << MCS85_OP_TICK | 1U << MCS85_OP_RESET;

	return !(without >> op->code & 1);
}

/*
 * Run an operation that has been checked. @latch is what ALE last latched for the caller.
 * A TICK may only be run in a group.
 */
static inline int circuit_run_op(struct circuit_node *node, struct mcs85_latch *latch,
				 struct mcs85_op *op)
{
	if (op->code == MCS85_OP_IO_WRITE)
		circuit_write(node, op->addr, op->data);
	else if (op->code == MCS85_OP_IO_READ)
		op->data = circuit_read(node, op->addr);
	else if (op->code == MCS85_OP_TICK)
		return circuit_tick(node, op->clocks);
	else if (op->code == MCS85_OP_DRIVE)
		circuit_drive(node, op->mask, op->levels);
	else
		return circuit_run_other_op(node, latch, op);
	return 0;
}

/**
 * circuit_run_group() - run 1 to MCS85_BATCH_GROUP operations that have been checked
 * @group: the operations
 *
 * The effects of each operation settle before the next one runs. So if one leaves the island
 * busy, circuit_work() runs the rest, and @group must stay valid until that has finished. If
 * @group->paused is set then, the caller must go on with circuit_resume_group() in a new
 * access.
 */
static inline ALWAYS_INLINE void circuit_run_group(struct circuit_group *group)
{
	struct circuit_node *node = group->node;
	struct circuit_island *island = node->island;
	const struct mcs85_op *end = group->end;
	struct mcs85_op *op = group->next;
	int error;

	do {
		if (circuit_op_has_outputs(op))
			group->outputs = true;
		error = circuit_run_op(node, group->latch, op);
	} while (!error && ++op < end && !island->busy);

	group->next = op;
	group->error = error;
	island->group = !error && island->busy ? group : NULL;
}

#endif
