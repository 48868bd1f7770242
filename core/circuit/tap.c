// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Bringing a node's pins up to date with the timers that they follow.
 *
 * A pin that nobody listens to may be any number of edges behind, and only has to
 * flip if that number is odd. A pin with a listener is one edge behind, unless the
 * span is in a hurry. Then all its edges but an odd one are lost, as whole pulses.
 */
#include "internal.h"

static unsigned int count_pins(uint32_t pins)
{
	unsigned int count = 0;

	for (; pins; pins &= pins - 1)
		count++;
	return count;
}

/* In a hurry, @edges of @timer have come to the pins of @tap at once. */
static void count_losses(struct circuit_node *node, const struct circuit_tap *tap,
			 struct circuit_node *timer, uint64_t edges)
{
	const struct mcs85_part *part = node->ic.part;
	uint32_t listened = tap->pins & node->listened & node->plan.following;
	uint32_t sensitive = tap->pins & node->plan.sensitive;
	/* A timer counts every pulse, so a wire to TIMER IN has lost nothing. */
	unsigned int wires = count_pins((listened | sensitive) &
					~(part->clock_pin | part->output_pin));
	uint64_t pulses = edges / 2;

	timer->wire_lost += 2 * pulses * wires;
	/* The chip sees an odd edge only when the span ends, which is late. */
	node->wire_missed += 2 * pulses * wires + (edges & 1) * count_pins(sensitive);
	if (listened && pulses) {
		node->island->work += WORK_LISTENER * node->listeners;
		circuit_hook_lost(node, listened, pulses);
	}
}

/* Take the new edges of each tap whose timer is not muted. Returns the pins that flip. */
static uint32_t take_edges(struct circuit_node *node)
{
	struct circuit_island *island = node->island;
	struct circuit_tap *tap = node->taps, *end = tap + node->plan.num_taps;
	uint32_t flipped = 0;

	island->work += WORK_NODE + WORK_WIRE * node->plan.num_taps;
	for (; tap < end; tap++) {
		struct circuit_node *timer = island->nodes[tap->timer];
		uint64_t edges = timer->edges - tap->edges;

		if (!edges || (island->span.muted & timer->bit))
			continue;
		tap->edges = timer->edges;
		if (island->span.hurrying)
			count_losses(node, tap, timer, edges);
		if (edges & 1)
			flipped ^= tap->pins;
	}
	return flipped;
}

/*
 * Listeners get up to three changes, causes first: TIMER IN, then TIMER OUT, then
 * the other pins together with the chip's answer to them.
 */
void circuit_update_taps(struct circuit_node *node)
{
	struct circuit_island *island = node->island;
	uint32_t clock = node->ic.part->clock_pin, output = node->ic.part->output_pin;
	uint32_t flipped = take_edges(node), changed = flipped & node->plan.following;
	uint32_t others = flipped & ~(changed & (clock | output));

	/* Where these pins feed more wires, those have taps too. Nothing is left to send. */
	node->carried ^= (flipped & ~output) | changed;
	node->sent ^= changed;
	node->net.offered ^= flipped & output;
	/*
	 * The span has counted TIMER IN's rises, so circuit_take_inputs() must not see one
	 * again. On a net, TIMER OUT has the level that the chip takes in.
	 */
	node->ic.pins.inputs ^= changed & (clock | (output & node->netted));

	if (changed & node->listened) {
		node->told = mcs85_merge(pin_levels(node), node->listened, node->told);
		/* On the ticked node, TIMER IN moves only as an echo of TIMER OUT. */
		if (node == island->span.ticked)
			others |= changed & clock;
		tell_host(node, changed & clock & ~others & node->listened);
		tell_host(node, changed & output & node->listened);
	}

	if (others && island->span.hurrying) {
		/* The chip sees them later: a reset now would spoil what look_ahead() found. */
		tell_host(node, others & changed & node->listened);
		circuit_wires_changed(node);
	} else if (others) {
		circuit_take_inputs(node);
	}
}
