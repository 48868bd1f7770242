// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Stops: the positions at which a span has to pause and let the island settle. There is one at
 * each record, at each timer edge that would change a chip or that a dialogue awaits, and at
 * each edge that an observer has room for. A span skips all other edges by arithmetic.
 */
#include "internal.h"

/* Which edges */

/* The timers that any of @pins follow. */
static inline uint64_t timers_of(const struct circuit_node *node, uint32_t pins)
{
	uint64_t timers = 0;
	unsigned int i;

	for (i = 0; pins && i < node->plan.num_taps; i++)
		if (node->taps[i].pins & node->plan.moving & pins)
			timers |= (uint64_t)1 << node->taps[i].timer;
	return timers;
}

/*
 * Whether watches can take the node's edges as runs (see watch.c): its own TIMER OUT is the
 * only pin that moves, and the timer repeats with no command pending.
 */
static bool can_take_runs(const struct circuit_node *node)
{
	return node->plan.num_taps == 1 && node->plan.moving == node->ic.part->output_pin &&
	       (timer_of(node)->active & I8155_TIMER_REPEAT) && !timer_of(node)->pending;
}

/* Combine the nodes' @needs and @awaits into the island's @stops.heard and @stops.timed. */
static void gather_needs(struct circuit_island *island)
{
	uint64_t set = island->stops.attentive, heard = 0, awaited = 0;

	while (set) {
		const struct circuit_node *node = take_node(island, &set);

		island->work += WORK_WIRE;
		heard |= node->needs;
		awaited |= node->awaits;
	}
	island->stops.changed = false;
	island->stops.heard = heard;
	island->stops.timed = heard | awaited;
	island->stops.unscheduled = heard | awaited;
}

static void look_at_queues(struct circuit_node *node)
{
	const struct circuit_watch *watch;
	uint64_t roomy = 0, eager = 0;

	node->island->work += WORK_WIRE * node->num_watches;
	for (watch = node->watches; watch; watch = watch->next) {
		if (circuit_unread(watch) == watch->queue_size)
			continue;
		roomy |= watch->edges;
		eager |= circuit_unread(watch) <= 1 ? watch->edges : 0;
	}
	node->queues.known = true;
	node->queues.roomy = pins_of(roomy);
	node->queues.eager = pins_of(eager);
}

/* Work out an attentive node's @needs and @awaits. Its taps are up to date. */
void circuit_find_needs(struct circuit_node *node)
{
	uint32_t acting = node->plan.sensitive, roomy = 0, awaited = node->irq_pins, singly;
	struct circuit_island *island = node->island;
	uint64_t needs, awaits;

	if (acting)
		acting &= ~node->ic.part->idle_pins(&node->ic, node->plan.moving);
	if (node->observed & HAS_DIALOGUE)
		acting |= circuit_awaited_pins(node);

	node->takes_runs = can_take_runs(node);
	if (!node->queues.known)
		look_at_queues(node);
	/*
	 * Runs need no stops, only a deadline to wake the reader. A reader with a backlog does
	 * not even need that, since its next read() brings the island up to date.
	 */
	if (node->takes_runs)
		awaited |= node->queues.eager;
	else
		roomy = node->queues.roomy;
	/* A full interrupt queue stays in @awaited, since we are not told when it gets room. */
	if (node->irq_pins & node->plan.moving)
		roomy |= circuit_hook_irq_room(node);

	singly = island->span.unobserved ? acting : acting | roomy;
	needs = timers_of(node, singly);
	awaits = timers_of(node, awaited & ~singly);
	island->work += WORK_NODE + WORK_WIRE * node->plan.num_taps;
	island->stops.changed |= needs != node->needs || awaits != node->awaits;
	node->needs = needs;
	node->awaits = awaits;
	if (island->stops.changed && !island->stops.unsure)
		gather_needs(island);
}

/* Where they are */

/* The number of the edge that is the @nth rise. From low, the 2nd rise is edge 3; from high, 4. */
static uint64_t nth_rise(uint64_t nth, bool level)
{
	return nth > CIRCUIT_NEVER / 2 ? CIRCUIT_NEVER : 2 * nth - !level;
}

/*
 * The position at which the node's TIMER IN has had @clocks more pulses. If another timer
 * clocks it, convert them to that timer's pulses, and so on up to an internal clock or the
 * ticked node.
 */
static inline uint64_t position_of_pulse(struct circuit_island *island,
					 const struct circuit_node *node, uint64_t clocks)
{
	unsigned int climbed;

	/* The limit ends the climb in a ring of timers that nothing clocks. */
	for (climbed = 0; climbed < island->size && clocks != CIRCUIT_NEVER; climbed++) {
		uint64_t edge;
		uint32_t rest;

		island->work += WORK_NODE / 2;
		if (node == island->span.ticked)
			return sum(island->span.position, clocks);
		if (node->clock_hz && !island->span.ticked)
			return circuit_time_of(node, sum(node->clocks - node->epoch_clocks, clocks),
					       &rest);
		if (!node->plan.parent)
			break;
		edge = nth_rise(clocks, node->fed_level);
		node = node->plan.parent;
		clocks = i8155_timer_until(timer_of(node), edge);
	}
	return CIRCUIT_NEVER;
}

/* Find the position of the timer's next edge. */
void circuit_find_stop(struct circuit_node *node)
{
	node->stop = position_of_pulse(node->island, node, i8155_timer_until(timer_of(node), 1));
}

/* The position of the next edge of any of @timers, whose stops are up to date. */
uint64_t circuit_next_stop(const struct circuit_island *island, uint64_t timers)
{
	uint64_t next = CIRCUIT_NEVER;

	while (timers)
		next = sooner(next, take_node(island, &timers)->stop);
	return next;
}

/* The position of a stimulus's first record; the present position if it is overdue. */
static uint64_t position_of_record(struct circuit_island *island,
				   const struct circuit_stimulus *stimulus)
{
	if (stimulus->in_clocks ? !clocks_to_go(stimulus) : due_time(stimulus) <= island->now)
		return island->span.ticked ? island->span.position : island->now;
	if (stimulus->in_clocks)
		return position_of_pulse(island, stimulus->node, clocks_to_go(stimulus));
	return island->span.ticked ? CIRCUIT_NEVER : due_time(stimulus);
}

/* The position of the next record, on an island where no node lags. */
uint64_t circuit_next_record(struct circuit_island *island)
{
	uint64_t set = island->counting, next = CIRCUIT_NEVER;
	const struct circuit_stimulus *stimulus;

	while (set) {
		const struct circuit_node *node = take_node(island, &set);

		island->work += WORK_WIRE * node->num_stimuli;
		for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next)
			if (counts_down(stimulus))
				next = sooner(next, position_of_record(island, stimulus));
	}
	return next;
}

/*
 * The time of the next record, or of the next edge on an observed or sensitive pin. Unlike the
 * deadline, this includes edges that a span would skip.
 */
uint64_t circuit_next_edge(struct circuit_island *island)
{
	uint64_t set = island->running ? island->stops.attentive : 0, timers = 0;

	while (set) {
		const struct circuit_node *node = take_node(island, &set);

		timers |= timers_of(node, node->observed | node->plan.sensitive);
	}
	for (set = timers; set;)
		circuit_find_stop(take_node(island, &set));
	return sooner(island->deadline, circuit_next_stop(island, timers));
}
