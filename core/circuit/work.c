// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The loop that does an island's pending work. Each step is short, and notes in the island what
 * else it has made necessary. The order of the tests in do_next_step() sets the priorities:
 * everything at one instant is finished before time or the next operation moves on.
 */
#include "internal.h"

/* All else is done: find out when there will be more to do. */
static void update_deadline(struct circuit_island *island)
{
	uint64_t deadline = CIRCUIT_NEVER;

	if (island->running)
		deadline = circuit_next_stop(island, island->stops.timed);
	if (island->counting)
		deadline = sooner(deadline, circuit_next_record(island));
	island->pace.behind &= deadline != CIRCUIT_NEVER;
	island->pace.chasing &= island->pace.behind;
	island->causes += !island->pace.behind;
	island->busy = false;
	island->piece_end = 0;
	if (deadline != island->deadline) {
		island->deadline = deadline;
		circuit_hook_deadline(island);
	}
}

static OUT_OF_LINE void reschedule(struct circuit_island *island)
{
	if (island->replan)
		circuit_make_plan(island);
	island->reschedule = false;
	if (island->running) {
		/* A timer may have been started in an access that had no time yet. */
		circuit_now(island->nodes[0]);
		island->stops.unscheduled = island->stops.timed;
	}
}

static void do_next_step(struct circuit_island *island)
{
	if (island->span.lagging)
		circuit_update_taps(take_node(island, &island->span.lagging));
	else if (is_settling(island))
		circuit_settle(island);
	else if (island->replan && island->span.active)
		circuit_make_plan(island);
	else if (island->reschedule && !island->span.active)
		reschedule(island);
	else if (island->stops.unsure && !island->replan)
		circuit_find_needs(take_node(island, &island->stops.unsure));
	else if (island->stops.unscheduled && !island->replan)
		circuit_find_stop(take_node(island, &island->stops.unscheduled));
	else if (island->counting && circuit_play_record(island))
		return;
	else if (island->span.active)
		circuit_continue_span(island);
	else if (island->group)
		circuit_continue_group(island->group);
	else
		update_deadline(island);
}

/**
 * circuit_work() - do a slice of what an island has left to do
 * @island: the island
 * @slice: the units of work, of some 20 instructions each, after which to stop.
 *	The last step may go beyond that, by up to 5000 units on the largest island.
 *
 * Return: true if nothing is left.
 */
bool circuit_work(struct circuit_island *island, uint32_t slice)
{
	uint64_t limit = island->work + slice;

	while (island->busy && island->work < limit) {
		island->work++;
		do_next_step(island);
	}
	return !island->busy;
}
