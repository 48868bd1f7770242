// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Spans: an island goes through a stretch of time, or through the clocks of a TICK.
 * A position in a span is a time, or the number of those clocks given so far.
 *
 * A span jumps from one stop to the next: the edges and records that stop.c chooses. A timer
 * moves on by any number of clocks in one step, and passes the rises that it made to the timers
 * that it clocks, so all timers are exact however long the jump is.
 *
 * When its piece is over, a span ends where it is, and leaves the rest to a later access.
 */
#include "internal.h"

static inline void clock_timer(struct circuit_island *island, struct circuit_node *node,
			       uint64_t pulses)
{
	uint64_t edges = count_pulses(node, pulses);

	island->work += WORK_NODE;
	if (edges) {
		node->edges += edges;
		island->span.unfed |= node->plan.children;
		island->span.lagging |= node->plan.followers;
		island->stops.unscheduled |= node->bit & island->stops.timed;
	}
}

/* Let each timer count the rises that its parent has made. */
static void feed_timers(struct circuit_island *island)
{
	while (island->span.unfed) {
		struct circuit_node *node = take_node(island, &island->span.unfed);
		uint64_t edges = node->plan.parent->edges - node->edges_fed;
		uint64_t rises = edges / 2 + (node->fed_level ? 0 : edges & 1);

		node->edges_fed += edges;
		node->fed_level ^= edges & 1;
		/*
		 * The ticked timer's output has come back to its own input. All pulses are
		 * alike, so these can be counted after those of the TICK.
		 */
		if (node == island->span.ticked)
			island->span.fed_back += rises;
		else
			clock_timer(island, node, rises);
	}
}

/* Bring every timer to @position. The pins that follow them lag until the next steps. */
static void jump(struct circuit_island *island, uint64_t position)
{
	uint64_t set = island->span.ticked ? 0 : island->clocked;

	if (island->span.ticked)
		clock_timer(island, island->span.ticked, position - island->span.position);
	else
		island->now = position;
	island->span.position = position;
	island->causes++;
	while (set) {
		struct circuit_node *node = take_node(island, &set);
		uint64_t time = later(position, node->joined_at);

		clock_timer(island, node, clocks_at(node, time) - node->clocks);
	}
	feed_timers(island);
}

static void set_course(struct circuit_island *island, uint64_t from, uint64_t to)
{
	island->busy = true;
	island->span.active = true;
	island->span.position = from;
	island->span.goal = to;
	island->span.fed_back = 0;
	island->stops.unsure |= island->stops.polled;
	if (island->span.ticked) {
		/*
		 * Work out the needs again, since only a running island keeps them current; and
		 * the stops, since a TICK's positions are clocks and not times.
		 */
		island->stops.unsure = island->stops.attentive;
		island->stops.unscheduled = island->stops.timed;
	}
}

/* If the span ends short of its goal, note what is left for a later access. */
static void end_span(struct circuit_island *island)
{
	uint64_t left = island->span.goal - island->span.position + island->span.fed_back;

	if (left && island->span.ticked) {
		island->group->next--;
		island->group->ticks_left = left;
		pause_group(island);
	} else if (left) {
		/* This instant is over, unless circuit_play_record() has had to leave a record. */
		island->causes += !island->pace.behind;
		island->pace.behind = true;
	}
	if (island->span.unobserved)
		island->stops.unsure = island->stops.attentive;
	island->span.active = false;
	island->span.unobserved = false;
	island->span.ticked = NULL;
}

/* Jump to the next stop, or end the span. The island has settled, and its stops are up to date. */
void circuit_continue_span(struct circuit_island *island)
{
	bool at_goal = island->span.position == island->span.goal;
	uint64_t next;

	if (piece_is_over(island) || (at_goal && !island->span.fed_back)) {
		end_span(island);
	} else if (at_goal) {
		/* Count the pulses that were fed back. Each pass at least halves them. */
		set_course(island, 0, island->span.fed_back);
	} else if (island->playing && island->span.ticked && circuit_holds_ticks(island)) {
		island->group->held = true;
		end_span(island);
	} else {
		begin_step(island);
		next = sooner(circuit_next_stop(island, island->stops.heard), island->span.goal);
		jump(island, island->counting ? sooner(circuit_next_record(island), next) : next);
	}
}

/**
 * circuit_coast() - circuit_advance() in the common case, where it is cheap
 * @island: a running island that is not busy
 * @now: the present
 *
 * Return: true if that was all. Otherwise the host goes on as if it had not called
 * this: it finishes the island's work, if there is any, and calls circuit_advance().
 */
bool circuit_coast(struct circuit_island *island, uint64_t now)
{
	uint64_t set = island->clocked;

	if (now >= island->deadline)
		return false;

	island->now = now;
	while (set) {
		struct circuit_node *node = take_node(island, &set);

		clock_timer(island, node, clocks_at(node, now) - node->clocks);
	}

	/* Only edges make a node lag, and a timer's children are among its followers. */
	if (!island->span.lagging)
		return true;
	feed_timers(island);
	island->busy = true;
	return false;
}

/**
 * circuit_advance() - begin an access, by taking an island one piece toward the present
 * @island: an island that is not busy
 * @now: the present
 *
 * Nothing is ever given up. A host whose time will not wait uses circuit_keep_up().
 */
void circuit_advance(struct circuit_island *island, uint64_t now)
{
	island->pace.behind = false;
	if (!island->running)
		circuit_date(island, now);
	else if (now < island->deadline)
		circuit_coast(island, now);
	else
		set_course(island, island->now, now);
}

/* TICK while TIMER OUT is attached or records wait, so that the clocks may need a span. */
static OUT_OF_LINE void tick_attached(struct circuit_node *node, uint64_t clocks)
{
	struct circuit_island *island = node->island;

	if (!island->playing && clocks < i8155_timer_until(timer_of(node), 1)) {
		count_pulses(node, clocks);
		return;
	}

	island->span.ticked = node;
	set_course(island, 0, clocks);
}

/* The operation TICK. Run it only in a group, whose @ticks_left keeps what one piece cannot do. */
int circuit_tick(struct circuit_node *node, uint64_t clocks)
{
	if (node->clock_hz)
		return -EBUSY;
	/* The deadline may move, since this timer may have a parent too. */
	if (node->island->running)
		outdate_schedule(node->island);

	if (((node->observed | node->sources | node->netted) & node->ic.part->output_pin) ||
	    node->island->playing)
		tick_attached(node, clocks);
	else
		count_pulses(node, clocks);
	return 0;
}
