// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Bringing a node's pins up to date with the timers that they follow.
 *
 * If a timer is in the node's @needs, the span has stopped at each of its edges, so the tap is
 * at most one edge behind. Any other tap may be many edges behind, and its pins flip if that
 * number is odd.
 */
#include "internal.h"

/*
 * Catch each tap up with its timer, and return the pins that flip. Skipped edges go to the
 * observers here. Observed pins whose edge was a stop are added to *@untold, for the caller to
 * report.
 */
static uint32_t take_edges(struct circuit_node *node, uint32_t *untold)
{
	struct circuit_island *island = node->island;
	struct circuit_tap *tap = node->taps, *end = tap + node->plan.num_taps;
	uint32_t flipped = 0;

	island->work += WORK_NODE + WORK_WIRE * node->plan.num_taps;
	for (; tap < end; tap++) {
		const struct circuit_node *timer = island->nodes[tap->timer];
		uint32_t observed = tap->pins & node->plan.moving & node->observed;
		uint64_t edges = timer->edges - tap->edges;

		if (!edges)
			continue;
		tap->edges = timer->edges;
		if (edges & 1)
			flipped ^= tap->pins;
		if (node->needs & timer->bit)
			*untold |= observed;
		else if (observed)
			circuit_observe_many(node, tap, edges);
		reconsider(node);
	}
	return flipped;
}

/*
 * Bring the node's pins up to date. Observers see up to three changes, cause before effect:
 * TIMER IN, then TIMER OUT, then the other pins together with the chip's answer to them.
 */
void circuit_update_taps(struct circuit_node *node)
{
	uint32_t clock = node->ic.part->clock_pin, output = node->ic.part->output_pin, untold = 0;
	uint32_t flipped = take_edges(node, &untold), changed = flipped & node->plan.moving;

	/* Where these pins feed more wires, those have taps too. Nothing is left to send. */
	node->carried ^= (flipped & ~output) | changed;
	node->sent ^= changed;
	node->net.offered ^= flipped & output;
	/*
	 * The span has counted TIMER IN's rises, so circuit_take_inputs() must not see one
	 * again. On a net, TIMER OUT has the level that the chip takes in.
	 */
	node->ic.pins.inputs ^= changed & (clock | (output & node->netted));

	if (untold & (clock | output)) {
		/*
		 * TICK does not move the TIMER IN pin, so on the ticked node TIMER OUT is the
		 * cause.
		 */
		uint32_t cause = node == node->island->span.ticked ? output : clock;

		node->told = mcs85_merge(pin_levels(node), node->observed, node->told);
		tell(node, untold & cause);
		tell(node, untold & (clock | output) & ~cause);
	}
	if (flipped & ~(changed & (clock | output)))
		circuit_take_inputs(node);
	else if (node->observed & HAS_DIALOGUE)
		circuit_hear(node, circuit_levels(node));
}
