// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Describing a node in the ABI's structures. Nothing here changes a chip. */
#include "internal.h"

static_assert(1U << MCS85_8155_PIN_TIMER_IN == I8155_TIMER_IN &&
	      1U << MCS85_8155_PIN_TIMER_OUT == I8155_TIMER_OUT &&
	      1U << MCS85_8155_PIN_RESET == I8155_RESET &&
	      1U << MCS85_8355_PIN_RESET == I8355_RESET, "the ABI numbers pins as the chips do");

static_assert(MCS85_TYPE_HEADER == MCS85_PART_HEADER, "a type is its part's number");

/* The MCS85_FEAT_* bits that every chip of a type has, whatever its host. */
uint64_t circuit_features(const struct mcs85_part *part)
{
	static const uint64_t of_memory[] = {
		[MCS85_RAM] = MCS85_FEAT_RAM,
		[MCS85_ROM] = MCS85_FEAT_ROM,
		[MCS85_EPROM] = MCS85_FEAT_ROM | MCS85_FEAT_EPROM,
		[MCS85_NO_MEMORY] = 0,
	};

	return of_memory[part->memory] | (part->has_timer ? MCS85_FEAT_TIMER : 0) |
	       MCS85_FEAT_WIRE_MISSED | MCS85_FEAT_NETS | MCS85_FEAT_STIMULUS | MCS85_FEAT_SNAPSHOT;
}

/* Clocks until TIMER OUT next changes, or 0 if it will not. */
uint32_t circuit_next_change(const struct circuit_node *node)
{
	return timer_runs(node) ? (uint32_t)i8155_timer_until(timer_of(node), 1) : 0;
}

struct mcs85_port_state circuit_port_state(const struct mcs85_ic *ic, unsigned int number)
{
	struct mcs85_port port = ic->part->get_port(ic, number);

	return (struct mcs85_port_state){
		.outputs = port.outputs,
		.latch = port.latch,
		.input = port.input,
		.flags = (port.strobed ? MCS85_PORT_STROBED : 0) | (port.full ? MCS85_PORT_BF : 0) |
			 (port.request ? MCS85_PORT_REQUEST : 0),
	};
}

static struct mcs85_timer_state timer_state(const struct circuit_node *node)
{
	const struct i8155_timer *timer = timer_of(node);
	struct mcs85_timer_state state = {
		.written = timer->written,
		.counter = i8155_timer_counter(timer),
		.active = timer->active,
		.phase = timer->phase,
		.next_change = circuit_next_change(node),
	};

	if (i8155_timer_running(timer))
		state.flags |= MCS85_TIMER_RUNNING;
	if (timer->state == I8155_TIMER_LOADING)
		state.flags |= MCS85_TIMER_LOADING;
	if (timer->pending == I8155_TIMER_STOP_AFTER_TC)
		state.flags |= MCS85_TIMER_PENDING_STOP;
	if (timer->pending == I8155_TIMER_START) {
		state.flags |= MCS85_TIMER_PENDING_START;
		state.pending = timer->next;
	}
	return state;
}

/* The pins on which any two drivers disagree. */
static uint32_t shorted_pins(const struct circuit_node *node)
{
	const struct mcs85_pins *chip = &node->ic.pins;

	return (chip->driven & node->line_driven & (chip->outputs ^ node->line_levels)) |
	       (chip->driven & node->wired & (chip->outputs ^ node->carried)) |
	       (node->line_driven & node->wired & (node->line_levels ^ node->carried)) |
	       (node->netted ? circuit_shorted_nets(node) : 0);
}

/* Describe a node. The size and the interrupts' counts are left zero. */
void circuit_get_state(struct circuit_node *node, struct mcs85_state *state)
{
	const struct mcs85_part *part = node->ic.part;
	uint64_t now = circuit_now(node);
	unsigned int port;

	*state = (struct mcs85_state){
		.flags = circuit_levels(node) & part->reset_pin ? MCS85_STATE_IN_RESET : 0,
		.time_ns = now,
		.clocks = node->clocks,
		.slipped_ns = node->slipped_ns,
		.clock_hz = node->clock_hz,
		.levels = circuit_levels(node),
		.chip_driven = node->ic.pins.driven,
		.line_driven = node->line_driven,
		.wired = node->wired,
		.rest = node->rest,
		.closed = node->closed,
		.pulls = node->pulls,
		.contention = node->ic.pins.driven & (node->line_driven | node->wired),
		.netted = node->netted,
		.shorted = shorted_pins(node),
	};
	for (port = 0; mcs85_from_port(port, part->port_pins); port++)
		state->port[port] = circuit_port_state(&node->ic, port);
	if (part->has_timer) {
		state->command = node->ic.i8155.command;
		state->status = i8155_status(&node->ic.i8155);
		state->timer = timer_state(node);
	}
}
