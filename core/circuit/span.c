// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Spans: an island goes through a stretch of time, or through the clocks of a TICK.
 * A position in a span is a time, or the number of those clocks given so far.
 *
 * A timer moves on by any number of clocks in one step, and hands the rises that it
 * made to its children, so timers are exact however far the island jumps. Only
 * listeners need single edges. So the span stops at each edge that one will hear,
 * moves the timers that are needed there, and tells it. All else catches up at the end.
 *
 * Once the allowance has run out, the span hurries: it stops only at the last edge
 * of each heard timer, and only if that edge leaves a new level. So even then each
 * change that a listener gets has its true time and clock count.
 *
 * Records of stimuli cut a span into legs. All of the above is done for each leg, so
 * a record finds the whole island up to date, whether the span hurries or not.
 */
#include "internal.h"

/* How many of @edges are rises, on a signal that starts at @level. */
static uint64_t rises_in(uint64_t edges, bool level)
{
	return edges / 2 + (level ? 0 : edges & 1);
}

/* Moving timers */

static inline void clock_timer(struct circuit_island *island, struct circuit_node *node,
			       uint64_t pulses)
{
	uint64_t edges = count_pulses(node, pulses);

	island->work += WORK_NODE;
	if (edges) {
		node->edges += edges;
		island->span.unfed |= node->plan.children;
		island->span.lagging |= node->plan.followers;
	}
}

/* The pulses that the node's internal clock has to give, to be at @time. */
static uint64_t pulses_until(const struct circuit_node *node, uint64_t time)
{
	/* Just after two islands are joined, one's nodes may be ahead of the other's. */
	bool begun = (int64_t)(time - node->epoch) > 0;
	uint64_t pulses = begun ? clocks_at(node, time) - node->clocks : 0;

	return (int64_t)pulses > 0 ? pulses : 0;
}

/* Let the timer count the rises that its parent has made since the last call. */
static void feed_timer(struct circuit_island *island, struct circuit_node *node)
{
	uint64_t edges = node->plan.parent->edges - node->edges_fed;
	uint64_t rises = rises_in(edges, node->fed_level);

	node->edges_fed += edges;
	node->fed_level ^= edges & 1;
	/* The ticked timer clocks itself. Pulses are all alike, so these can come last. */
	if (node == island->span.ticked)
		island->span.fed_back += rises;
	else
		clock_timer(island, node, rises);
}

/* Bring the timers in the set @which to the span's position. Parents come first. */
static void move_timers(struct circuit_island *island, uint64_t which)
{
	uint64_t set = island->span.ticked ? 0 : island->clocked & which;

	while (set) {
		struct circuit_node *node = take_node(island, &set);

		clock_timer(island, node, pulses_until(node, island->now));
	}
	while ((set = island->span.unfed & which)) {
		struct circuit_node *node = take_node(island, &set);

		island->span.unfed &= ~node->bit;
		feed_timer(island, node);
	}
}

static void set_position(struct circuit_island *island, uint64_t position)
{
	if (island->span.ticked)
		clock_timer(island, island->span.ticked, position - island->span.position);
	else
		island->now = position;
	island->span.position = position;
}

/* Bring every timer to the span's position, and have every pin follow. */
void circuit_update_all(struct circuit_island *island)
{
	move_timers(island, ~(uint64_t)0);
	island->span.untold = island->span.lagging;
	island->span.lagging = 0;
	island->span.muted = 0;
	island->span.partial = false;
}

/* Hurrying */

/* Whether the edges from the stop @next on are more than the span may hand over. */
static bool must_hurry(const struct circuit_island *island, uint64_t next)
{
	uint64_t whole, done;

	if (island->span.spent < island->span.share)
		return false;
	if (island->span.spent >= CIRCUIT_ALLOWANCE)
		return true;

	/*
	 * Past its share, a span goes on only if it looks able to finish. At its rate so
	 * far it will cost spent * whole / done. That is rough, so twice the allowance passes.
	 */
	whole = island->span.goal - island->span.first_stop;
	done = next - island->span.first_stop;
	return whole * island->span.spent > done * 2 * CIRCUIT_ALLOWANCE;
}

/* Run a copy of each needed timer to the end of the leg, to see how many edges it makes. */
static void look_ahead(struct circuit_island *island)
{
	struct circuit_node *ticked = island->span.ticked;
	uint64_t set, left = island->plan.needed;

	for (set = left; set;)
		take_node(island, &set)->edges_ahead = 0;

	for (set = ticked ? ticked->bit : island->clocked & left; set;) {
		struct circuit_node *node = take_node(island, &set);
		struct i8155_timer copy = *timer_of(node);
		uint64_t pulses;

		if (node == ticked)
			pulses = island->span.end - island->span.position;
		else if (node->clock_hz)
			pulses = pulses_until(node, island->span.end);
		else
			pulses = rises_in(node->plan.parent->edges_ahead, node->fed_level);

		island->work += WORK_NODE;
		node->edges_ahead = i8155_timer_advance(&copy, pulses);
		left &= ~node->bit;
		set |= node->plan.children & left;
	}
}

static void start_hurry(struct circuit_island *island)
{
	look_ahead(island);
	island->span.hurrying = true;
	island->span.muted = island->plan.heard;
	island->span.unscheduled = island->plan.heard;
	if (!island->span.ticked)
		island->overloaded = true;
}

/* Going through a span */

/* The heard timers whose stop the span has reached. */
static uint64_t timers_at_stop(const struct circuit_island *island)
{
	uint64_t set = island->plan.heard, reached = 0;

	while (set) {
		const struct circuit_node *node = take_node(island, &set);

		if (node->stop <= island->span.position)
			reached |= node->bit;
	}
	return reached;
}

static void go_to_stop(struct circuit_island *island, uint64_t stop)
{
	uint32_t price = 0;
	uint64_t set;

	set_position(island, stop);
	move_timers(island, island->plan.needed);
	island->span.partial = true;

	set = timers_at_stop(island);
	island->span.muted &= ~set;
	island->span.unscheduled = set;
	while (set) {
		const struct circuit_node *node = take_node(island, &set);

		island->span.untold |= node->plan.audience;
		price += node->plan.price;
	}
	island->span.spent += price > CIRCUIT_PRICE_MIN ? price : CIRCUIT_PRICE_MIN;
}

static void go_to_end(struct circuit_island *island)
{
	set_position(island, island->span.end);
	circuit_update_all(island);
	if (!island->span.ticked)
		island->span.unscheduled = timers_at_stop(island);
}

/* If records wait, the first leg is empty, and end_leg() looks for them. */
static void set_course(struct circuit_island *island, uint64_t from, uint64_t to)
{
	island->span.position = from;
	island->span.end = island->playing ? from : to;
	island->span.goal = to;
}

static void begin_ticks(struct circuit_island *island, uint64_t clocks)
{
	set_course(island, 0, clocks);
	island->span.fed_back = 0;
	island->span.unscheduled = island->plan.heard;
}

/* The timers through which the pulses of @ticked come back to it, or none. */
static uint64_t ring_of(const struct circuit_node *ticked)
{
	const struct circuit_node *node;
	uint64_t ring = 0;

	for (node = ticked->plan.parent; node && !(ring & node->bit); node = node->plan.parent)
		ring |= node->bit;
	return ring & ticked->bit ? ring : 0;
}

/* How many pulses would come back round @ring, if the ticked timer were given @pulses. */
static uint64_t echo_of(struct circuit_island *island, uint64_t ring, uint64_t pulses)
{
	const struct circuit_node *node = island->span.ticked;

	do {
		struct i8155_timer copy = *timer_of(node);
		uint64_t next = node->plan.children & ring;

		island->work += WORK_NODE;
		node = take_node(island, &next);
		pulses = rises_in(i8155_timer_advance(&copy, pulses), node->fed_level);
	} while (node != island->span.ticked);
	return pulses;
}

/*
 * Give the ticked timer the pulses that came back to it. They bring at most half as
 * many again, and so on, up to 64 times. In a hurry, and with no records, no reset can come
 * between. So all are given at once, and @fed_back goes below zero until they are back.
 */
static void tick_again(struct circuit_island *island)
{
	bool at_once = island->span.spent >= CIRCUIT_ALLOWANCE && !island->playing;
	uint64_t ring = at_once ? ring_of(island->span.ticked) : 0;
	uint64_t pulses = island->span.fed_back, all = pulses, more;

	while (ring && !__builtin_add_overflow(pulses, echo_of(island, ring, all), &more) &&
	       more > all)
		all = more;
	begin_ticks(island, all);
	island->span.fed_back = pulses - all;
}

static OUT_OF_LINE void begin_leg(struct circuit_island *island)
{
	uint64_t record = may_play(island) ? circuit_next_record(island, 1) : CIRCUIT_NEVER;

	island->span.end = record < island->span.goal ? record : island->span.goal;
	island->span.unscheduled = island->plan.heard;
}

/* The leg is at its end, and every listener has been told. */
static void end_leg(struct circuit_island *island)
{
	if (island->span.hurrying) {
		/* The chips see their inputs next. Then the span comes here again. */
		island->span.hurrying = false;
		island->reschedule = true;
	} else if (island->playing && circuit_play_record(island)) {
		/* What follows from that comes next. Then the span comes here again. */
	} else if (island->span.position != island->span.goal) {
		begin_leg(island);
	} else if (island->span.fed_back) {
		tick_again(island);
	} else {
		island->span.active = false;
		island->span.ticked = NULL;
	}
}

/* Do the next piece of the span. The plan and every stop are up to date. */
void circuit_continue_span(struct circuit_island *island)
{
	uint64_t next;

	if (island->span.position == island->span.end) {
		end_leg(island);
		return;
	}

	next = circuit_next_stop(island);
	if (next >= island->span.end)
		go_to_end(island);
	else if (!island->span.hurrying && must_hurry(island, next))
		start_hurry(island);
	else
		go_to_stop(island, next);
}

/**
 * circuit_coast() - circuit_catch_up() in the common case, where it is cheap
 * @island: a running island that is not busy
 * @now: the present
 *
 * Return: true if that was all. Otherwise the host goes on as if it had not called
 * this: it finishes the island's work, if there is any, and calls circuit_catch_up().
 */
bool circuit_coast(struct circuit_island *island, uint64_t now)
{
	uint64_t set = island->clocked;

	if (now >= island->quiet_until)
		return false;

	island->now = now;
	while (set) {
		struct circuit_node *node = take_node(island, &set);

		clock_timer(island, node, clocks_at(node, now) - node->clocks);
	}

	/* Only edges make a node lag, and a timer's children are among its followers. */
	if (!island->span.lagging)
		return true;
	circuit_update_all(island);
	island->busy = true;
	return false;
}

/**
 * circuit_catch_up() - begin an access, by bringing an island to the present
 * @island: an island that is not busy
 * @now: the present
 * @share: how much of CIRCUIT_ALLOWANCE the island may spend if even all of it will
 *	not be enough. A host with many such islands can keep each one's turn short.
 *
 * Each call has a whole allowance. A host that makes time jump, and wants every
 * edge, goes from one @island->deadline to the next.
 */
void circuit_catch_up(struct circuit_island *island, uint64_t now, uint32_t share)
{
	if (!island->running) {
		circuit_date(island, now);
		return;
	}

	if (now < island->quiet_until) {
		circuit_coast(island, now);
		return;
	}

	island->busy = true;
	island->overloaded = false;
	island->span.active = true;
	set_course(island, island->now, now);
	island->span.first_stop = island->quiet_until;
	island->span.share = share;
}

/* Something is attached to TIMER OUT, or records wait, so the clocks may have to be a span. */
static OUT_OF_LINE void tick_attached(struct circuit_node *node, uint64_t clocks)
{
	struct circuit_island *island = node->island;

	if (!island->playing && clocks < i8155_timer_until(timer_of(node), 1)) {
		count_pulses(node, clocks);
		return;
	}

	island->busy = true;
	island->span.active = true;
	island->span.ticked = node;
	island->span.share = CIRCUIT_ALLOWANCE;
	begin_ticks(island, clocks);
}

/* The operation TICK. Those of one group share an allowance. */
int circuit_tick(struct circuit_node *node, uint64_t clocks)
{
	if (node->clock_hz)
		return -EBUSY;
	/* A timer on a running island may have a parent too, and then its edges come sooner. */
	if (node->island->running)
		outdate_schedule(node->island);

	if (((node->listened | node->sources | node->netted) & node->ic.part->output_pin) ||
	    node->island->playing)
		tick_attached(node, clocks);
	else
		count_pulses(node, clocks);
	return 0;
}
