// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Saving a node as a struct mcs85_snapshot, and restoring it.
 *
 * A snapshot comes from user space, so it is checked first. It is valid if a scratch chip that
 * is built from it saves as the same snapshot, and its timer is in a state that commands and
 * clocks can reach.
 */
#include "internal.h"

/* The ABI's timer states are copied to and from the chip with no translation. */
#define ASSERT_SAME(a, b)	static_assert((a) == (b), #a " is not " #b)

ASSERT_SAME(MCS85_SAVED_TIMER_UNUSED, I8155_TIMER_UNUSED);
ASSERT_SAME(MCS85_SAVED_TIMER_STOPPED, I8155_TIMER_STOPPED);
ASSERT_SAME(MCS85_SAVED_TIMER_LOADING, I8155_TIMER_LOADING);
ASSERT_SAME(MCS85_SAVED_TIMER_COUNTING, I8155_TIMER_COUNTING);
ASSERT_SAME(MCS85_SAVED_PENDING_STOP, I8155_TIMER_STOP_AFTER_TC);
ASSERT_SAME(MCS85_SAVED_PENDING_START, I8155_TIMER_START);

static struct mcs85_saved_timer save_timer(const struct i8155_timer *timer)
{
	return (struct mcs85_saved_timer){
		.written = timer->written,
		.active = timer->active,
		.next = timer->pending == I8155_TIMER_START ? timer->next : 0,
		.phase = timer->phase,
		.state = timer->state,
		.pending = timer->pending,
		.flag = timer->flag,
	};
}

static struct i8155_timer build_timer(const struct mcs85_saved_timer *saved)
{
	return (struct i8155_timer){
		.written = saved->written,
		.active = saved->active,
		.next = saved->next,
		.phase = saved->phase,
		.state = saved->state,
		.pending = saved->pending,
		.flag = saved->flag,
	};
}

static void save_registers(const struct mcs85_ic *ic, struct mcs85_registers *saved)
{
	unsigned int number;

	*saved = (struct mcs85_registers){ .command = 0 };
	for (number = 0; mcs85_from_port(number, ic->part->port_pins); number++)
		saved->port[number] = circuit_port_state(ic, number);
	if (ic->part->has_timer) {
		saved->command = ic->i8155.command;
		saved->timer = save_timer(&ic->i8155.timer);
	}
}

/* Set up @ic's I/O side from its power-on state. Bits that it cannot hold are left out. */
static void build_registers(struct mcs85_ic *ic, const struct mcs85_registers *saved)
{
	unsigned int number;

	ic->part->init(ic);
	if (ic->part->has_timer) {
		struct i8155_timer timer = build_timer(&saved->timer);

		i8155_restore(&ic->i8155, saved->command, &timer);
	}
	for (number = 0; mcs85_from_port(number, ic->part->port_pins); number++) {
		const struct mcs85_port_state *port = &saved->port[number];

		ic->part->set_port(ic, number, &(struct mcs85_port){
			.outputs = port->outputs,
			.latch = port->latch,
			.input = port->input,
			.full = port->flags & MCS85_PORT_BF,
			.request = port->flags & MCS85_PORT_REQUEST,
		});
	}
}

/* Describe a node, in all of a snapshot but its @fd. */
void circuit_save(struct circuit_node *node, struct mcs85_snapshot *snapshot)
{
	const struct mcs85_part *part = node->ic.part;
	uint64_t now = circuit_now(node);

	snapshot->type = part->number;
	snapshot->clocks = node->clocks;
	snapshot->clock_hz = node->clock_hz;
	snapshot->clock_ns = 0;
	if (node->clock_hz)
		circuit_divide(now - node->epoch, NS_PER_SECOND, &snapshot->clock_ns);
	snapshot->rest = node->rest;
	snapshot->closed = node->closed;
	snapshot->opposed = node->rest ^ node->pulls;
	save_registers(&node->ic, &snapshot->registers);
	memcpy(snapshot->memory, node->ic.mem, part->mem_size);
	memset(snapshot->memory + part->mem_size, 0, sizeof(snapshot->memory) - part->mem_size);
}

static bool has_good_clock(const struct mcs85_part *part, const struct mcs85_snapshot *snapshot)
{
	if (!part->has_timer)
		return !snapshot->clocks && !snapshot->clock_hz && !snapshot->clock_ns;
	return snapshot->clock_hz <= MCS85_CLOCK_HZ_MAX &&
	       snapshot->clock_ns < (snapshot->clock_hz ? NS_PER_SECOND : 1);
}

/* Returns 0, or -EINVAL if no chip of type @part can be as @snapshot says. */
int circuit_check_snapshot(const struct mcs85_part *part, const struct mcs85_snapshot *snapshot)
{
	struct i8155_timer timer = build_timer(&snapshot->registers.timer);
	struct mcs85_ic ic = { .part = part };
	struct mcs85_registers again;

	if (snapshot->type != part->number ||
	    (snapshot->rest | snapshot->closed) >> part->num_pins ||
	    (snapshot->opposed & ~snapshot->closed) ||
	    !has_good_clock(part, snapshot) || !i8155_timer_possible(&timer) ||
	    !is_zero(snapshot->memory + part->mem_size, sizeof(snapshot->memory) - part->mem_size))
		return -EINVAL;

	build_registers(&ic, &snapshot->registers);
	save_registers(&ic, &again);
	return memcmp(&again, &snapshot->registers, sizeof(again)) ? -EINVAL : 0;
}

/* Give a node the state in a snapshot. Several nodes can have theirs in one access. */
void circuit_restore(struct circuit_node *node, const struct mcs85_snapshot *snapshot)
{
	struct circuit_island *island = node->island;
	struct circuit_stimulus *stimulus;

	circuit_now(node);
	/* A dialogue's sleep has as many clocks to go as before. */
	for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next)
		if (stimulus->is_dialogue && stimulus->in_clocks)
			stimulus->base += snapshot->clocks - node->clocks;
	memcpy(node->ic.mem, snapshot->memory, node->ic.part->mem_size);
	build_registers(&node->ic, &snapshot->registers);
	node->rest = snapshot->rest;
	node->pulls = mcs85_merge(snapshot->rest ^ snapshot->opposed, node->netted, node->pulls);
	node->closed = snapshot->closed | (node->rest ^ node->pulls);
	node->clocks = snapshot->clocks;
	circuit_set_clock(node, snapshot->clock_hz);
	/*
	 * Restore the clock's phase by moving its epoch back. The pulses repeat each second, so
	 * whole seconds do not matter. The epoch may go below zero, and wrap.
	 */
	node->epoch -= snapshot->clock_ns;
	node->epoch_clocks -= circuit_scale(snapshot->clock_ns, node->clock_hz, NS_PER_SECOND);

	island->settle.restored |= node->bit;
	circuit_wires_changed(node);
}

/**
 * circuit_check_restore() - check that nodes can have the states in good snapshots
 * @nodes: the nodes, on any islands, whose wires and nets do not change meanwhile
 * @snapshots: one for each
 * @count: how many
 *
 * Return: 0, -EINVAL if a node comes twice, or -EBUSY for an internal clock while
 * TIMER IN has a wire or a net.
 */
int circuit_check_restore(struct circuit_node *const *nodes, const struct mcs85_snapshot *snapshots,
			  unsigned int count)
{
	unsigned int i, j;

	for (i = 0; i < count; i++) {
		for (j = 0; j < i; j++)
			if (nodes[j] == nodes[i])
				return -EINVAL;
		if (snapshots[i].clock_hz && has_connected_clock(nodes[i]))
			return -EBUSY;
	}
	return 0;
}
