// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Making, joining and splitting islands: the sets of nodes that wires and nets connect. */
#include "internal.h"

static void add_node(struct circuit_island *island, struct circuit_node *node)
{
	node->bit = (uint64_t)1 << island->size;
	island->nodes[island->size++] = node;
	if (node->clock_hz)
		island->clocked |= node->bit;
	if (has_waiting_record(node))
		island->playing |= node->bit;
	island->counting = island->playing;
	circuit_publish(node->island, island);
}

/* Empty the island, to fill it again. The nodes' indices will change, so it needs a new plan. */
static void clear_nodes(struct circuit_island *island)
{
	island->size = 0;
	island->clocked = 0;
	island->playing = 0;
	outdate_plan(island);
	outdate_schedule(island);
}

/**
 * circuit_node_init() - power a chip on, alone on an island
 * @node: the node, all zero
 * @part: its type
 * @mem: room for its memory
 * @clock_hz: its first clock, if it has a timer
 * @now: the time
 */
void circuit_node_init(struct circuit_node *node, const struct mcs85_part *part, uint8_t *mem,
		       uint32_t clock_hz, uint64_t now)
{
	mcs85_ic_init(&node->ic, part, mem);
	let_go(node, circuit_all_pins(part), node->ic.pins.inputs);
	node->clock_hz = part->has_timer ? clock_hz : 0;
	node->epoch = now;
	node->home.now = now;
	node->home.deadline = CIRCUIT_NEVER;
	node->home.replan = true;
	add_node(&node->home, node);
}

/* Returns 0 if the islands of these nodes are small enough to be one, and -ENOSPC if not. */
int circuit_check_join(struct circuit_node *const *nodes, unsigned int count)
{
	unsigned int i, j, size = 0;

	for (i = 0; i < count; i++) {
		for (j = 0; nodes[j]->island != nodes[i]->island;)
			j++;
		size += j == i ? nodes[i]->island->size : 0;
	}
	return size <= MCS85_BOARD_CHIPS_MAX ? 0 : -ENOSPC;
}

/* Record the island's time in each node's @joined_at, and return it. */
static uint64_t mark_instant(struct circuit_island *island)
{
	unsigned int i;

	if (!island->running)
		circuit_date(island, circuit_hook_time(island->nodes[0]));
	for (i = 0; i < island->size; i++)
		island->nodes[i]->joined_at = later(island->nodes[i]->joined_at, island->now);
	return island->now;
}

/**
 * circuit_join() - move all nodes of one island to another, so that they share their instants
 * @island: the island that stays
 * @other: the island that is left empty, with no deadline
 *
 * circuit_check_join() has said that the nodes fit. The islands need not be at one instant:
 * in the next catch-up, the nodes that are ahead wait for the others.
 *
 * Return: false if they cannot be joined yet, as one is busy or has records overdue.
 */
bool circuit_join(struct circuit_island *island, struct circuit_island *other)
{
	unsigned int i;

	if (island->busy || other->busy ||
	    island->deadline <= island->now || other->deadline <= other->now)
		return false;

	island->now = sooner(mark_instant(island), mark_instant(other));
	island->causes = later(island->causes, other->causes) + 1;
	memset(&island->pace, 0, sizeof(island->pace));
	for (i = 0; i < other->size; i++)
		add_node(island, other->nodes[i]);
	outdate_plan(island);
	outdate_schedule(island);

	other->size = 0;
	other->running = false;
	other->playing = 0;
	other->counting = 0;
	other->deadline = CIRCUIT_NEVER;
	circuit_hook_deadline(other);
	return true;
}

/* Take a node's watches, stimuli, clock, wires and nets away, in one step. */
void circuit_unplug(struct circuit_node *node)
{
	struct circuit_stimulus *stimulus;
	struct circuit_watch *watch;

	while ((watch = node->watches)) {
		circuit_remove_watch(watch);
		watch->news(watch);
	}
	while ((stimulus = node->stimuli)) {
		circuit_remove_stimulus(stimulus);
		stimulus->progressed(stimulus);
	}
	circuit_set_clock(node, MCS85_CLOCK_EXTERNAL);
	circuit_remove_all_wires(node);
	circuit_leave_nets(node, node->netted);
}

/* The set of nodes that wires and nets join to @first. */
static uint64_t joined_to(const struct circuit_node *first)
{
	uint64_t found = first->bit, done = 0, set;

	while ((set = found & ~done)) {
		const struct circuit_node *node = take_node(first->island, &set);
		uint32_t pins = node->wired | node->sources | node->netted;

		done |= node->bit;
		while (pins) {
			unsigned int pin = take_pin(&pins);
			const struct circuit_wire *wire = &node->wires_in[pin];

			if (wire->src)
				found |= wire->src->bit;
			if (node->netted >> pin & 1)
				found |= wire->next_node->bit;
			for (wire = node->wires_out[pin]; wire; wire = wire->next)
				found |= circuit_wire_dst(wire)->bit;
		}
	}
	return found;
}

/* After wires or nets have gone: find a node that is cut off from node 0. NULL if there is none. */
struct circuit_node *circuit_find_loose(const struct circuit_island *island)
{
	uint64_t joined = joined_to(island->nodes[0]);
	unsigned int i;

	for (i = 1; i < island->size; i++)
		if (!(joined & island->nodes[i]->bit))
			return island->nodes[i];
	return NULL;
}

/**
 * circuit_split() - give a loose node, and all that are joined to it, an island of their own
 * @loose: what circuit_find_loose() gave for an island that is not busy
 *
 * The new island is @loose->home. Both islands have work to do afterwards.
 */
void circuit_split(struct circuit_node *loose)
{
	struct circuit_island *island = loose->island, *other = &loose->home;
	uint64_t leaving = joined_to(loose);
	unsigned int i, size = island->size;

	other->now = island->now;
	other->dated = island->dated;
	other->pace = island->pace;
	other->causes = island->causes;
	clear_nodes(other);
	clear_nodes(island);
	/* Of those that leave, @loose has the lowest index, and so becomes node 0. */
	for (i = 0; i < size; i++)
		add_node(leaving >> i & 1 ? other : island, island->nodes[i]);
}
