// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The plan of an island: which pins follow which timers, and who listens to them.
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
	const struct mcs85_part *part = node->ic.part;
	uint32_t following = (node->wired & ~(node->ic.pins.driven | node->line_driven)) |
			     node->netted;

	node->plan = (struct circuit_node_plan){
		.following = following | part->output_pin,
		.sensitive = following ? following & (part->strobe_pins(&node->ic) |
						      part->reset_pin) : 0,
	};
}

/*
 * Make @pin of @node follow @timer. The pins of one timer are added together, and
 * share a tap. TIMER OUT and TIMER IN are told in changes of their own, and so do not.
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

static void adopt(struct circuit_node *parent, struct circuit_node *child)
{
	parent->plan.children |= child->bit;
	child->plan.parent = parent;
	child->edges_fed = parent->edges;
	child->fed_level = child->ic.pins.inputs & child->ic.part->clock_pin;
}

/* The wire after @wire and all that it feeds, in a walk of a tree. */
static const struct circuit_wire *next_branch(const struct circuit_wire *wire)
{
	/* Climb towards the root, a TIMER OUT or a pin on a net, to which no wire leads. */
	while (wire->src && !wire->next)
		wire = &wire->src->wires_in[wire->src_pin];
	return wire->src ? wire->next : NULL;
}

/* The edges of @timer come to a pin. Returns the first wire that takes them on, or NULL. */
static const struct circuit_wire *reach(struct circuit_node *timer, struct circuit_node *node,
					unsigned int pin)
{
	uint32_t follows = 1U << pin & node->plan.following;

	timer->island->work += 2 * WORK_WIRE;
	add_to_tap(node, 1U << pin, timer);
	if (follows & node->ic.part->clock_pin)
		adopt(timer, node);
	return follows ? node->wires_out[pin] : NULL;
}

static void tap_tree(struct circuit_node *timer, struct circuit_pin root)
{
	const struct circuit_wire *wire = reach(timer, root.node, root.pin);

	while (wire) {
		const struct circuit_wire *onward = reach(timer, wire->dst, wire->dst_pin);

		wire = onward ? onward : next_branch(wire);
	}
}

static void tap_trees(struct circuit_node *timer)
{
	uint32_t output = timer->ic.part->output_pin;
	struct circuit_pin first, at;

	if (!((timer->listened | timer->sources | timer->netted) & output))
		return;

	first = (struct circuit_pin){ timer, circuit_lowest_bit(output) };
	if ((timer->netted & output) && !circuit_net_follows(first))
		timer->plan.following &= ~output;
	at = first;
	do {
		tap_tree(timer, at);
	} while ((timer->netted & timer->plan.following & output) && next_on_net(&at, first));
}

/* The timer of @node must be up to date at each stop, and so must those that clock it. */
static void need(struct circuit_island *island, const struct circuit_node *node)
{
	for (; node && !(island->plan.needed & node->bit); node = node->plan.parent)
		island->plan.needed |= node->bit;
}

/* Put @node in the audience of each timer that it listens to. */
static void join_audiences(struct circuit_island *island, const struct circuit_node *node)
{
	uint32_t pins = (node->listened & node->plan.following) | node->plan.sensitive;
	uint64_t tapped = 0, heard = 0;
	unsigned int i;

	for (i = 0; pins && i < node->plan.num_taps; i++) {
		tapped |= island->nodes[node->taps[i].timer]->bit;
		if (node->taps[i].pins & pins)
			heard |= island->nodes[node->taps[i].timer]->bit;
	}
	if (!heard)
		return;

	island->plan.heard |= heard;
	while (heard) {
		struct circuit_node *timer = take_node(island, &heard);

		timer->plan.audience |= node->bit;
		timer->plan.price += node->listeners + !!node->plan.sensitive;
	}
	/* A listener is also given the node's clock count, and the level of every pin. */
	need(island, node);
	while (tapped)
		need(island, take_node(island, &tapped));
}

/* How many records may come due between two catch-ups of a small island with no listener. */
#define STRIDE	512

static void plan_records(struct circuit_island *island)
{
	uint32_t listened = 0, stimuli = 0, price = 4 * (island->size - 1);
	unsigned int i;

	for (i = 0; i < island->size; i++) {
		listened |= island->nodes[i]->listened;
		stimuli += island->nodes[i]->num_stimuli;
		price += island->nodes[i]->listeners + island->nodes[i]->num_stimuli;
	}
	island->plan.record_price = price > CIRCUIT_PRICE_MIN ? price : CIRCUIT_PRICE_MIN;

	/* Those that pile up between two catch-ups must be well within the allowance. */
	island->plan.stride = STRIDE * CIRCUIT_PRICE_MIN / island->plan.record_price / stimuli;
	if (listened || !island->plan.stride)
		island->plan.stride = 1;
}

/* No node may be lagging, since its taps are made anew. */
void circuit_make_plan(struct circuit_island *island)
{
	unsigned int i;

	island->plan.heard = 0;
	island->plan.needed = 0;
	island->running = island->playing;
	for (i = 0; i < island->size; i++)
		clear_plan(island->nodes[i]);
	for (i = 0; i < island->size; i++)
		tap_trees(island->nodes[i]);
	for (i = 0; i < island->size; i++) {
		join_audiences(island, island->nodes[i]);
		island->running |= island->nodes[i]->clock_hz && timer_runs(island->nodes[i]);
		island->work += WORK_NODE + WORK_WIRE * island->nodes[i]->plan.num_taps;
	}
	if (island->playing)
		plan_records(island);
	island->replan = false;
}
