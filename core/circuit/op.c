// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Checking and running the operations of struct mcs85_op, apart from op.h's fast paths. */
#include "internal.h"

#define ALE_FLAGS	(MCS85_ALE_IO | MCS85_ALE_CE1 | MCS85_ALE_CE2)

static_assert(MCS85_IC_IO == MCS85_ALE_IO && MCS85_IC_CE1 == MCS85_ALE_CE1 &&
	      MCS85_IC_CE2 == MCS85_ALE_CE2, "ALE's flags go to the chip as they are");

/* Whether a field of the pin operations is set. */
static bool has_pin_fields(const struct mcs85_op *op)
{
	return op->mask || op->levels || op->clocks;
}

/* Whether a field of the bus operations is set. */
static bool has_bus_fields(const struct mcs85_op *op)
{
	return op->flags || op->addr || op->data || op->status;
}

/*
 * The result of a check: -EBADF if @op is not @allowed, else -EINVAL if it is @malformed, else 0.
 */
static int verdict(const struct mcs85_op *op, bool allowed, bool malformed)
{
	if (!allowed)
		return -EBADF;
	return malformed || op->reserved ? -EINVAL : 0;
}

/* Whether an operation is on registers or memory, which a header lacks. */
static bool is_bus_cycle(const struct mcs85_op *op)
{
	return (op->code >= MCS85_OP_IO_READ && op->code <= MCS85_OP_MEM_WRITE) ||
	       (op->code >= MCS85_OP_ALE && op->code <= MCS85_OP_IOR);
}

int circuit_check_any_op(const struct mcs85_part *part, bool writable, const struct mcs85_op *op)
{
	if (!part->port_pins && is_bus_cycle(op))
		return -EOPNOTSUPP;

	switch (op->code) {
	case MCS85_OP_IO_READ:
	case MCS85_OP_IO_WRITE:
		return verdict(op, writable, op->flags || op->status || has_pin_fields(op));
	case MCS85_OP_MEM_WRITE:
	case MCS85_OP_MEM_READ:
		if (op->code == MCS85_OP_MEM_WRITE && writable && part->memory == MCS85_ROM)
			return -EROFS;
		return verdict(op, writable || op->code == MCS85_OP_MEM_READ,
			       op->addr >= part->mem_size || op->flags || op->status ||
			       has_pin_fields(op));
	case MCS85_OP_DRIVE:
		return verdict(op, writable, is_bad_drive(part, op->mask, op->levels) ||
					     has_bus_fields(op) || op->clocks);
	case MCS85_OP_PULL:
		return verdict(op, writable,
			       op->mask >> part->num_pins || has_bus_fields(op) || op->clocks);
	case MCS85_OP_SENSE:
		return verdict(op, true, has_bus_fields(op) || op->mask);
	case MCS85_OP_TICK:
		if (!part->has_timer)
			return -EOPNOTSUPP;
		return verdict(op, writable, has_bus_fields(op) || op->mask || op->levels);
	case MCS85_OP_RESET:
		return verdict(op, writable, has_bus_fields(op) || has_pin_fields(op));
	case MCS85_OP_ALE:
		return verdict(op, writable,
			       (op->flags & ~ALE_FLAGS) || op->data || has_pin_fields(op));
	case MCS85_OP_IOR:
	case MCS85_OP_RD:
	case MCS85_OP_WR:
		if (op->code == MCS85_OP_IOR && part->has_timer)
			return -EOPNOTSUPP;
		return verdict(op, writable, op->flags || op->addr || has_pin_fields(op));
	default:
		return -EINVAL;
	}
}

/* An I/O write that does more than set a plain port's latch. */
void circuit_write_register(struct circuit_node *node, unsigned int address, uint8_t value)
{
	node->ic.part->write(&node->ic, address, value);
	circuit_registers_written(node);
}

static OUT_OF_LINE void run_raw_cycle(struct circuit_node *node, struct mcs85_latch *latch,
				      struct mcs85_op *op)
{
	bool wait = false;

	if (op->code == MCS85_OP_ALE)
		wait = mcs85_ic_ale(&node->ic, latch, op->addr, op->flags);
	else if (op->code == MCS85_OP_RD)
		op->data = mcs85_ic_rd(&node->ic, latch);
	else if (op->code == MCS85_OP_IOR)
		op->data = mcs85_ic_ior(&node->ic, latch);
	else
		mcs85_ic_wr(&node->ic, latch, op->data);
	op->status = (latch->selected ? 0 : MCS85_BUS_UNSELECTED) | (wait ? MCS85_BUS_WAIT : 0);

	if (op->code == MCS85_OP_WR)
		circuit_registers_written(node);
	else
		circuit_outputs_changed(node);
}

/* The operations that circuit_run_op() does not run itself. */
int circuit_run_other_op(struct circuit_node *node, struct mcs85_latch *latch, struct mcs85_op *op)
{
	switch (op->code) {
	case MCS85_OP_MEM_READ:
		/* The mask keeps a CPU that speculates past the check inside the memory. */
		op->data = node->ic.mem[op->addr & (node->ic.part->mem_size - 1U)];
		break;
	case MCS85_OP_MEM_WRITE:
		mcs85_ic_store(&node->ic, op->addr, op->data);
		break;
	case MCS85_OP_PULL:
		return circuit_pull(node, op->mask, op->levels, false);
	case MCS85_OP_SENSE:
		op->levels = circuit_levels(node);
		op->clocks = circuit_next_change(node);
		break;
	case MCS85_OP_RESET:
		node->ic.part->reset(&node->ic);
		circuit_registers_written(node);
		break;
	default:
		run_raw_cycle(node, latch, op);
	}
	return 0;
}

/* Go on with a paused group, in a new access. Records that are still due come first. */
void circuit_resume_group(struct circuit_group *group)
{
	group->paused = false;
	group->held = false;
	group->node->island->group = group;
	group->node->island->busy = true;
}

/* Go on with a group once its last operation has settled: the rest of a TICK, or the next ones. */
void circuit_continue_group(struct circuit_group *group)
{
	struct circuit_island *island = group->node->island;

	island->causes++;
	if (group->next == group->end) {
		island->group = NULL;
	} else if (!group->ticks_left) {
		circuit_run_group(group);
	} else {
		group->error = circuit_tick(group->node, group->ticks_left);
		island->group = group->error ? NULL : group;
		if (group->error)
			return;
		group->ticks_left = 0;
		group->next++;
	}
}
