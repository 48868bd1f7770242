// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Reporting pin changes to observers: watches, whose queues are here, and the host's interrupts.
 *
 * The edges of a repeating timer come at regular intervals, so a watch on its TIMER OUT can
 * queue any number of them in one step, as a "run". A run reserves a place in the ring for each
 * record, but fills in only two: the first record, and a struct run. The reader expands it in
 * spell(), in its own time and with no lock.
 */
#include "internal.h"

/*
 * A flag in mcs85_event.changed: this record starts a run, and the next place has its struct run.
 */
#define RUN	0x80000000U

/**
 * struct run - how the records of a run follow from its first
 * @count: how many there are, at least two
 * @flip: the pins whose level alternates
 * @gaps: the clocks from the first record to the second, and from that to the third
 * @hz: the clock's rate; 0 in a TICK, where time stands still
 * @rest: what circuit_time_of() gave for the first record
 */
struct run {
	uint32_t count;
	uint32_t flip;
	uint32_t gaps[2];
	uint32_t hz;
	uint32_t rest;
};

static_assert(sizeof(struct run) <= sizeof(struct mcs85_event), "a run fits a record's place");

static struct mcs85_event *place(const struct circuit_watch *watch, uint32_t number)
{
	return &watch->records[number & (watch->room - 1)];
}

/* Put the @run that begins with @first in the ring, from record @number on. */
static inline void put_run(struct circuit_watch *watch, uint32_t number, struct mcs85_event first,
			   const struct run *run)
{
	if (run->count > 1) {
		first.changed |= RUN;
		memcpy(place(watch, number + 1), run, sizeof(*run));
	}
	*place(watch, number) = first;
}

/* Making records */

/* The edges that took @pins to @levels, as a mask like circuit_watch.edges. */
static uint64_t edges_to(uint32_t pins, uint32_t levels)
{
	return (pins & levels) | (uint64_t)(pins & ~levels) << 32;
}

static void put_record(struct circuit_watch *watch, uint32_t changed, uint32_t levels)
{
	*place(watch, watch->written++) = (struct mcs85_event){
		.time_ns = watch->node->island->now,
		.clock = watch->node->clocks,
		.levels = levels,
		.changed = changed,
		.lost = watch->lost,
	};
	watch->lost = 0;
	watch->node->queues.known = false;
}

static OUT_OF_LINE void count_tap_losses(struct circuit_node *node, struct circuit_tap *tap)
{
	uint32_t pins = tap->pins & node->plan.moving;
	uint64_t last = edges_to(pins, node->told), other = edges_to(pins, ~node->told);
	uint64_t half = tap->uncounted / 2, larger_half = tap->uncounted - half;
	struct circuit_watch *watch;

	node->island->work += WORK_WIRE * node->num_watches;
	for (watch = node->watches; watch; watch = watch->next) {
		uint64_t changes = (watch->edges & last ? larger_half : 0) +
				   (watch->edges & other ? half : 0);

		if (!circuit_has_news(watch) && changes)
			watch->news(watch);
		watch->lost += changes;
	}
	tap->uncounted = 0;
}

/*
 * Add the edges that spans skipped to each watch's @lost. This is put off until a watch needs
 * the count, so that full watches cost a span nothing, however many there are.
 */
void circuit_count_losses(struct circuit_node *node)
{
	unsigned int i;

	for (i = 0; node->queues.uncounted && i < node->plan.num_taps; i++)
		if (node->taps[i].uncounted)
			count_tap_losses(node, &node->taps[i]);
	node->queues.uncounted = false;
}

/* Queue a record of the change for each watch that wants one. @node->told is from before it. */
static OUT_OF_LINE void tell_watches(struct circuit_node *node, uint32_t changed)
{
	uint32_t levels = node->told ^ changed;
	uint64_t edges = edges_to(changed, levels);
	struct circuit_watch *watch;

	if (node->queues.uncounted)
		circuit_count_losses(node);
	circuit_now(node);
	node->island->work += WORK_OBSERVER * node->num_watches;
	for (watch = node->watches; watch; watch = watch->next) {
		if (!(watch->edges & edges))
			continue;
		if (circuit_unread(watch) == watch->queue_size) {
			watch->lost++;
			continue;
		}
		if (!circuit_has_news(watch))
			watch->news(watch);
		put_record(watch, pins_of(watch->edges & edges), levels);
	}
}

/* Report that the pins in @changed have just flipped together. At least one of them is observed. */
void circuit_observe(struct circuit_node *node, uint32_t changed)
{
	uint32_t irq_pins = changed & node->irq_pins;

	if (node->watches)
		tell_watches(node, changed);
	node->told ^= changed;
	if (irq_pins) {
		node->island->work += WORK_OBSERVER * circuit_count_bits(irq_pins);
		circuit_hook_irq_changed(node, irq_pins);
	}
}

/* Queue as many as fit of the last @edges edges of TIMER OUT. @node->told is from before them. */
static void observe_run(struct circuit_watch *watch, uint64_t edges)
{
	struct circuit_node *node = watch->node;
	uint32_t pin = node->ic.part->output_pin, room = watch->queue_size - circuit_unread(watch);
	uint32_t ahead = (uint32_t)i8155_timer_until(timer_of(node), 1);
	uint32_t after = (uint32_t)i8155_timer_until(timer_of(node), 2) - ahead;
	uint32_t period = i8155_timer_period(timer_of(node));
	struct run run = { .flip = pin, .hz = node->clock_hz };
	struct mcs85_event first = { .time_ns = circuit_now(node), .changed = pin };

	/* Count back from the edge that is to come. */
	run.gaps[0] = edges & 1 ? period - after : after;
	run.gaps[1] = period - run.gaps[0];
	first.clock = node->clocks + ahead - edges / 2 * period - (edges & 1) * run.gaps[0];
	first.levels = mcs85_merge(circuit_levels(node), pin, ~node->told);

	/* A watch for rises alone, or for falls, takes every other edge. */
	if (!(watch->edges & pin) || !((watch->edges >> 32) & pin)) {
		if (!(watch->edges & edges_to(pin, first.levels))) {
			first.clock += run.gaps[0];
			first.levels ^= pin;
			edges--;
		}
		edges -= edges / 2;
		run = (struct run){ .gaps = { period, period }, .hz = node->clock_hz };
	}

	if (edges && !circuit_has_news(watch))
		watch->news(watch);
	run.count = (uint32_t)sooner(edges, room);
	if (run.count) {
		if (run.hz)
			first.time_ns = circuit_time_of(node, first.clock - node->epoch_clocks,
							&run.rest);
		first.lost = watch->lost;
		watch->lost = 0;
		put_run(watch, watch->written, first, &run);
		watch->written += run.count;
		node->queues.known = false;
	}
	watch->lost += edges - run.count;
	node->island->work += 2 * WORK_NODE;
}

/* Report @edges edges of @tap that a span has skipped: as a run if possible, and else as lost. */
void circuit_observe_many(struct circuit_node *node, struct circuit_tap *tap, uint64_t edges)
{
	uint32_t pins = tap->pins & node->plan.moving & node->observed;
	struct circuit_watch *watch;

	if (node->takes_runs) {
		circuit_count_losses(node);
		for (watch = node->watches; watch; watch = watch->next)
			if (pins_of(watch->edges) & pins)
				observe_run(watch, edges);
	} else {
		if (tap->uncounted > CIRCUIT_NEVER - edges)
			circuit_count_losses(node);
		tap->uncounted += edges;
		node->queues.uncounted = true;
	}
	node->told ^= edges & 1 ? pins : 0;

	/* A reader that may be waiting for news has to hear of its loss now. */
	if (node->queues.uncounted && (!node->queues.known || (node->queues.eager & pins)))
		circuit_count_losses(node);
	if (pins & node->irq_pins) {
		node->island->work += WORK_OBSERVER * circuit_count_bits(pins & node->irq_pins);
		circuit_hook_irq_passed(node, pins & node->irq_pins, edges);
	}
}

/* Reading them */

/*
 * Returns how many records there are to read. If there is only a loss to report, this queues a
 * record for it, with @changed zero.
 */
uint32_t circuit_watch_ready(struct circuit_watch *watch)
{
	circuit_count_losses(watch->node);
	if (watch->lost && !circuit_unread(watch)) {
		circuit_now(watch->node);
		put_record(watch, 0, circuit_levels(watch->node));
	}
	return circuit_unread(watch);
}

/*
 * Expand the run at record @number into at most @most records, and return how many. What is
 * left of it becomes a new run.
 */
static OUT_OF_LINE uint32_t spell(struct circuit_watch *watch, uint32_t number, uint32_t most)
{
	struct mcs85_event *record = place(watch, number), event = *record, *end;
	uint32_t rests[2] = { 0, 0 }, i;
	uint64_t ns[2] = { 0, 0 };
	struct run run;

	memcpy(&run, place(watch, number + 1), sizeof(run));
	for (i = 0; run.hz && i < 2; i++)
		ns[i] = circuit_divide((uint64_t)run.gaps[i] * NS_PER_SECOND, run.hz, &rests[i]);

	event.changed &= ~RUN;
	end = record + sooner(most, run.count);
	for (i = 0; record < end; i ^= 1) {
		*record++ = event;
		event.lost = 0;
		event.levels ^= run.flip;
		event.clock += run.gaps[i];
		event.time_ns += ns[i];
		run.rest += rests[i];
		if (run.hz && run.rest >= run.hz) {
			run.rest -= run.hz;
			event.time_ns++;
		}
	}
	if (most >= run.count)
		return run.count;

	run.count -= most;
	if (i) {
		uint32_t gap = run.gaps[0];

		run.gaps[0] = run.gaps[1];
		run.gaps[1] = gap;
	}
	put_run(watch, number + most, event, &run);
	return most;
}

/**
 * circuit_watch_peek() - get the oldest records
 * @watch: the watch
 * @count: in, how many are wanted, at most what circuit_watch_ready() gave; out, how many of
 *	them come before the ring wraps
 *
 * This needs no access to the island, only that nobody else reads the watch meanwhile.
 *
 * Return: the records, which stay until circuit_watch_take().
 */
const struct mcs85_event *circuit_watch_peek(struct circuit_watch *watch, uint32_t *count)
{
	struct mcs85_event *first = place(watch, watch->taken);
	uint32_t i = 0;

	*count = (uint32_t)sooner(*count, (uint64_t)(watch->records + watch->room - first));
	while (i < *count)
		i += first[i].changed & RUN ? spell(watch, watch->taken + i, *count - i) : 1;
	return first;
}

/* The oldest @count records have been read. */
void circuit_watch_take(struct circuit_watch *watch, uint32_t count)
{
	circuit_count_losses(watch->node);
	/* circuit_find_needs() cares whether a queue is full, and whether it has a backlog. */
	if (circuit_unread(watch) > 1 || watch->queue_size == 1)
		reconsider(watch->node);
	watch->taken += count;
	watch->node->queues.known = false;
}

/* Observers come and go */

void circuit_observers_changed(struct circuit_node *node)
{
	const struct circuit_stimulus *stimulus;
	const struct circuit_watch *watch;

	node->observed = node->irq_pins;
	for (watch = node->watches; watch; watch = watch->next)
		node->observed |= pins_of(watch->edges);
	/* A dialogue may await TIMER OUT next, which must then have its tap. */
	for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next)
		if (stimulus->is_dialogue)
			node->observed |= HAS_DIALOGUE | node->ic.part->output_pin;
	node->queues.known = false;
	node->told = circuit_levels(node);
	outdate_plan(node->island);
}

/* From now on, the changes of @pins go to the hooks for interrupts. */
void circuit_set_irq_pins(struct circuit_node *node, uint32_t pins)
{
	node->irq_pins = pins;
	circuit_observers_changed(node);
}

/**
 * circuit_add_watch() - give a node a watch
 * @node: the node
 * @watch: all zero but for its @records, @room and @news
 * @request: a request that has been checked; its time, clock and levels are filled in
 *
 * Return: 0, or -ENOSPC.
 */
int circuit_add_watch(struct circuit_node *node, struct circuit_watch *watch,
		      struct mcs85_watch *request)
{
	if (node->num_watches == MCS85_WATCHES_MAX)
		return -ENOSPC;
	circuit_count_losses(node);
	watch->node = node;
	watch->edges = request->rising | (uint64_t)request->falling << 32;
	watch->queue_size = request->queue_size;
	watch->next = node->watches;
	node->watches = watch;
	node->num_watches++;
	circuit_observers_changed(node);

	request->time_ns = circuit_now(node);
	request->clock = node->clocks;
	request->levels = node->told;
	return 0;
}

/* Detach a watch from its node, if it is still attached. Its queue can still be read. */
void circuit_remove_watch(struct circuit_watch *watch)
{
	struct circuit_node *node = watch->node;
	struct circuit_watch **link = &node->watches;

	while (*link && *link != watch)
		link = &(*link)->next;
	if (!*link)
		return;
	circuit_count_losses(node);
	*link = watch->next;
	node->num_watches--;
	circuit_observers_changed(node);
}
