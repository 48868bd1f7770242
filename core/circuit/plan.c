// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The plan of an island: which pins follow which timers.
 *
 * Every pin has at most one wire, so the wires from a TIMER OUT form a tree, all
 * of whose pins flip with each of its edges. The tree ends where a chip or a GPIO
 * line overrides a wire. If TIMER OUT is on a net, each pin of that is the root of
 * such a tree, unless one holds the net low. The plan sums a timer's trees up as taps,
 * so that a span can carry any number of edges through any chain of wires in one step.
 */
#include "internal.h"

static void clear_plan(struct circuit_node *node)
{
	circuit_count_losses(node);
	node->plan = (struct circuit_node_plan){ .parent = NULL };
	node->needs = 0;
	node->awaits = 0;
}

/*
 * Make @pin of @node follow @timer. Pins that follow one timer share a tap, which is among the
 * last, since timers are planned one by one. TIMER OUT and TIMER IN each get a tap of their
 * own, because observers see their edges as separate changes.
 */
static void add_to_tap(struct circuit_node *node, uint32_t pin, struct circuit_node *timer)
{
	uint32_t apart = node->ic.part->clock_pin | node->ic.part->output_pin;
	unsigned int i = node->plan.num_taps, index = circuit_lowest_bit(timer->bit);

	while (!(pin & apart) && i-- && node->taps[i].timer == index) {
		if (!(node->taps[i].pins & apart)) {
			node->taps[i].pins |= pin;
			return;
		}
	}
	node->taps[node->plan.num_taps++] = (struct circuit_tap){
		.edges = timer->edges,
		.pins = pin,
		.timer = (uint8_t)index,
	};
	timer->plan.followers |= node->bit;
}

/* @child's TIMER IN follows @parent's TIMER OUT. */
static void adopt(struct circuit_node *parent, struct circuit_node *child)
{
	parent->plan.children |= child->bit;
	child->plan.parent = parent;
	child->edges_fed = parent->edges;
	child->fed_level = child->ic.pins.inputs & child->ic.part->clock_pin;
}

/* The next wire in a depth-first walk of the tree, skipping all that @wire feeds; or NULL. */
static const struct circuit_wire *next_branch(const struct circuit_wire *wire)
{
	/* Climb towards the root, a TIMER OUT or a pin on a net, to which no wire leads. */
	while (wire->src && !wire->next)
		wire = &wire->src->wires_in[wire->src_pin];
	return wire->src ? wire->next : NULL;
}

/* Add a pin that @timer's edges reach. Returns the first wire that carries them on, or NULL. */
static const struct circuit_wire *reach(struct circuit_node *timer, struct circuit_node *node,
					unsigned int pin)
{
	uint32_t overridden = (node->ic.pins.driven | node->line_driven) & node->wired;
	uint32_t follows = 1U << pin & ~overridden;

	timer->island->work += 2 * WORK_WIRE;
	add_to_tap(node, 1U << pin, timer);
	node->plan.moving |= follows;
	if (follows & node->ic.part->clock_pin)
		adopt(timer, node);
	return follows ? node->wires_out[pin] : NULL;
}

static void tap_tree(struct circuit_node *timer, struct circuit_pin root)
{
	const struct circuit_wire *wire = reach(timer, root.node, root.pin);

	while (wire) {
		const struct circuit_wire *onward = reach(timer, circuit_wire_dst(wire),
							  wire->dst_pin);

		wire = onward ? onward : next_branch(wire);
	}
}

static void tap_trees(struct circuit_node *timer)
{
	uint32_t output = timer->ic.part->output_pin;
	struct circuit_pin first, at;

	if (!timer_runs(timer) || !((timer->observed | timer->sources | timer->netted) & output))
		return;

	first = (struct circuit_pin){ timer, circuit_lowest_bit(output) };
	if ((timer->netted & output) && !circuit_net_follows(first)) {
		add_to_tap(timer, output, timer);
		return;
	}
	at = first;
	do {
		tap_tree(timer, at);
	} while ((timer->netted & output) && next_on_net(&at, first));
}

/* Find the node's sensitive pins, and return whether it belongs in @stops.attentive. */
static bool is_attentive(struct circuit_node *node)
{
	const struct mcs85_part *part = node->ic.part;

	node->plan.sensitive = node->plan.moving & (part->strobe_pins(&node->ic) | part->reset_pin);
	return node->plan.sensitive || ((node->plan.moving | HAS_DIALOGUE) & node->observed);
}

/* Make the plan anew. That replaces all taps, so none may be behind its timer (@span.lagging). */
void circuit_make_plan(struct circuit_island *island)
{
	unsigned int i;

	memset(&island->stops, 0, sizeof(island->stops));
	island->running = island->playing;
	for (i = 0; i < island->size; i++)
		clear_plan(island->nodes[i]);
	for (i = 0; i < island->size; i++)
		tap_trees(island->nodes[i]);
	for (i = 0; i < island->size; i++) {
		struct circuit_node *node = island->nodes[i];

		if (node->plan.moving && is_attentive(node))
			island->stops.attentive |= node->bit;
		if (node->plan.moving & node->irq_pins)
			island->stops.polled |= node->bit;
		island->running |= node->clock_hz && timer_runs(node);
		island->work += WORK_NODE + WORK_WIRE * node->plan.num_taps;
	}
	island->stops.unsure = island->stops.attentive;
	island->replan = false;
}
