// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * How a change of level spreads: into the chip, to its observers, and along wires
 * and nets to other chips.
 *
 * A change settles in rounds. Wires and nets have no delay, and a chip has a delay of one
 * round. First the senders send: every net takes its level, and every wire its source's,
 * through any chain of wires. Then the receivers receive: each chip sees all its new levels in
 * one step. If it answers, say by raising BF, it is a sender in the next round.
 *
 * The rounds always end. Wires cannot form a loop; BF, INTR and a reset each act only once
 * until the next bus cycle; and a timer gives fewer pulses than it gets.
 */
#include "internal.h"

/* The pins whose wires do not carry their present level. */
static uint32_t unsent(const struct circuit_node *node, uint32_t levels)
{
	return (levels ^ node->sent) & node->sources;
}

static inline void queue_sender(struct circuit_node *node, uint32_t levels)
{
	if (unsent(node, levels) || (node->netted && circuit_stale_nets(node))) {
		node->island->settle.senders |= node->bit;
		node->island->busy = true;
	}
}

/* Tell observers and dialogues of any new levels now. Wires and nets get them in send(). */
static inline void tell_and_queue(struct circuit_node *node)
{
	uint32_t levels = circuit_levels(node);

	tell(node, levels ^ node->told);
	if (node->observed & HAS_DIALOGUE)
		circuit_hear(node, levels);
	reconsider(node);
	queue_sender(node, levels);
}

/* Call this when @node gains or loses a wire or net, or must see their levels again. */
void circuit_wires_changed(struct circuit_node *node)
{
	node->island->settle.receivers |= node->bit;
	node->island->busy = true;
	queue_sender(node, pin_levels(node));
}

/* circuit_take_inputs() for a change of TIMER IN or RESET, which the plan may depend on. */
static OUT_OF_LINE void take_control_inputs(struct circuit_node *node, uint32_t inputs)
{
	const struct mcs85_part *part = node->ic.part;
	uint32_t old = node->ic.pins.inputs, driven = node->ic.pins.driven;
	bool ran = timer_runs(node);

	part->set_inputs(&node->ic, inputs);
	if ((inputs & ~old & part->clock_pin) && !node->clock_hz)
		count_pulses(node, 1);
	if (((inputs ^ old) & part->clock_pin) || driven != node->ic.pins.driven ||
	    ran != timer_runs(node))
		outdate_plan(node->island);
}

/* Let the chip see the levels around it, and spread what follows. */
void circuit_take_inputs(struct circuit_node *node)
{
	const struct mcs85_part *part = node->ic.part;
	uint32_t inputs = outside_levels(node);

	if ((inputs ^ node->ic.pins.inputs) & ~part->port_pins)
		take_control_inputs(node, inputs);
	else
		part->set_inputs(&node->ic, inputs);
	if (circuit_is_attached(node))
		tell_and_queue(node);
}

/*
 * A user has changed something at one node. Its nets take their levels at once, so
 * that its pins on nets and its other pins change in one step.
 */
static void take_change(struct circuit_node *node)
{
	if (node->netted)
		circuit_update_stale_nets(node);
	circuit_take_inputs(node);
}

/* A bus cycle may have changed the chip's outputs. */
void circuit_spread_outputs(struct circuit_node *node)
{
	if (node->netted)
		take_change(node);
	else
		tell_and_queue(node);
}

/* Give the node's nets and wires its levels. */
static void send(struct circuit_island *island, struct circuit_node *node)
{
	uint64_t receivers = 0, senders = 0;
	unsigned int wires = 0;
	uint32_t levels, pins;

	if (node->netted)
		circuit_update_stale_nets(node);
	levels = pin_levels(node);
	pins = unsent(node, levels);
	node->sent = levels;
	while (pins) {
		struct circuit_wire *wire = node->wires_out[take_pin(&pins)];

		/* Each wire carried the old level of its source, so it flips too. */
		for (; wire; wire = wire->next, wires++) {
			struct circuit_node *dst = circuit_wire_dst(wire);
			uint32_t pin = 1U << wire->dst_pin;

			dst->carried ^= pin;
			receivers |= dst->bit;
			if (dst->sources & pin)
				senders |= dst->bit;
		}
	}
	island->settle.receivers |= receivers;
	island->settle.senders |= senders;
	island->work += WORK_WIRE * wires;
}

/* Give a restored chip its inputs as if it had always had them: it sees no strobe or clock edge. */
static OUT_OF_LINE void adopt_inputs(struct circuit_node *node)
{
	const struct mcs85_part *part = node->ic.part;

	node->island->settle.restored &= ~node->bit;
	node->ic.pins.inputs = outside_levels(node);
	if (node->ic.pins.inputs & part->reset_pin)
		part->reset(&node->ic);
	outdate_plan(node->island);
}

static void receive(struct circuit_island *island, struct circuit_node *node)
{
	if (island->settle.restored & node->bit)
		adopt_inputs(node);
	circuit_take_inputs(node);
}

/* Do the next step of settling: one node sends, or one receives. */
void circuit_settle(struct circuit_island *island)
{
	island->work += WORK_NODE;

	/* Before any level changes again. */
	if (island->settle.unheard) {
		struct circuit_node *node = take_node(island, &island->settle.unheard);

		circuit_hear(node, circuit_levels(node));
		return;
	}
	if (!island->settle.receiving && !island->settle.senders) {
		island->settle.receiving = island->settle.receivers;
		island->settle.receivers = 0;
	}

	if (island->settle.receiving)
		receive(island, take_node(island, &island->settle.receiving));
	else
		send(island, take_node(island, &island->settle.senders));
}

/* Close and open switches, as the operation DRIVE does with @mask and @levels. */
void circuit_drive(struct circuit_node *node, uint32_t mask, uint32_t levels)
{
	if (mask & MCS85_DRIVE_OPEN) {
		mask &= ~MCS85_DRIVE_OPEN;
		let_go(node, levels & ~mask, node->pulls);
	}
	node->closed |= mask;
	node->rest = mcs85_merge(node->rest, mask, levels);
	take_change(node);
}

/**
 * circuit_pull() - set the pulls of some pins
 * @node: the node
 * @pins: the pins
 * @levels: their new pulls
 * @open: open their switches too, so that the pull wins
 *
 * Return: 0, or -EBUSY if one of the pins is on a net, whose pull it shares.
 */
int circuit_pull(struct circuit_node *node, uint32_t pins, uint32_t levels, bool open)
{
	if (pins & node->netted)
		return -EBUSY;
	node->pulls = mcs85_merge(node->pulls, pins, levels);
	let_go(node, open ? pins : pins & ~node->closed, levels);
	take_change(node);
	return 0;
}

/* Set the levels to which GPIO consumers drive @pins, if they do. */
void circuit_set_lines(struct circuit_node *node, uint32_t pins, uint32_t levels)
{
	node->line_levels = mcs85_merge(node->line_levels, pins, levels);
	take_change(node);
}

/* Change the direction of GPIO lines: consumers drive @pins to @levels if @output, else not. */
void circuit_turn_lines(struct circuit_node *node, uint32_t pins, bool output, uint32_t levels)
{
	node->line_driven = output ? node->line_driven | pins : node->line_driven & ~pins;
	if (pins & node->wired)
		outdate_plan(node->island);
	circuit_set_lines(node, pins, levels);
}

/* Give a new chip's pins the levels of its hogs, which need no gpiochip for that. */
void circuit_drive_hogs(struct circuit_node *node, const struct mcs85_layout *layout)
{
	uint32_t outputs = 0, levels = 0, pin;

	for (pin = 0; pin < CIRCUIT_PINS_MAX; pin++) {
		outputs |= (uint32_t)(layout->lines[pin].hog >= MCS85_HOG_LOW) << pin;
		levels |= (uint32_t)(layout->lines[pin].hog == MCS85_HOG_HIGH) << pin;
	}
	circuit_turn_lines(node, outputs, true, levels);
}

/* GPIO consumers free @pins. An output's last level becomes the pin's pull, except on a net. */
void circuit_release_lines(struct circuit_node *node, uint32_t pins)
{
	let_go(node, pins & node->line_driven & ~node->netted, node->line_levels);
	circuit_turn_lines(node, pins, false, 0);
}

/* Call this after a reset or writes to @node->ic's registers. Observers see them as one change. */
void circuit_registers_written(struct circuit_node *node)
{
	outdate_plan(node->island);
	circuit_outputs_changed(node);
}
