// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * An island's work, piece by piece. Each piece is short and leaves what follows from
 * it in the island, so the order of the tests in do_next_piece() is the whole logic:
 * what happens at one position is finished before anything moves on.
 */
#include "internal.h"

static uint64_t sooner(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

/* All else is done: renew the allowances, and find out when there will be more to do. */
static void update_deadline(struct circuit_island *island)
{
	uint64_t deadline = island->running ? circuit_next_stop(island) : CIRCUIT_NEVER;

	island->quiet_until = deadline;
	if (island->playing) {
		island->quiet_until = sooner(deadline, circuit_next_record(island, 1));
		deadline = island->plan.stride == 1 ? island->quiet_until :
			   sooner(deadline, circuit_next_record(island, island->plan.stride));
	}
	island->busy = false;
	island->span.spent = 0;
	island->span.spent_on_records = 0;
	if (deadline != island->deadline) {
		island->deadline = deadline;
		circuit_hook_deadline(island);
	}
}

static void finish_access(struct circuit_island *island)
{
	if (!island->reschedule) {
		update_deadline(island);
	} else if (island->replan) {
		circuit_make_plan(island);
	} else if (circuit_needs_date(island)) {
		/* End the slice, so that the host can give the time. */
		island->work = ~(uint32_t)0;
	} else {
		island->reschedule = false;
		island->span.unscheduled = island->running ? island->plan.heard : 0;
	}
}

/* Settling and planning work on the levels of all pins, so first none may lag. */
static void handle_change(struct circuit_island *island)
{
	if (island->span.partial) {
		circuit_update_all(island);
	} else if (is_settling(island)) {
		circuit_settle(island);
	} else {
		circuit_make_plan(island);
		island->span.unscheduled = island->plan.heard;
		/* A record on a clock's axis may now come sooner than this leg was to end. */
		if (island->playing)
			island->span.end = island->span.position;
	}
}

/* Outside a span: play a record that a user's change has made due, if there is one. */
static OUT_OF_LINE bool play_between_spans(struct circuit_island *island)
{
	if (!island->replan)
		return circuit_play_record(island);
	circuit_make_plan(island);
	return true;
}

static void do_next_piece(struct circuit_island *island)
{
	bool changed = is_settling(island) || (island->replan && island->span.active);

	if (island->span.untold)
		circuit_update_taps(take_node(island, &island->span.untold));
	else if (changed && !island->span.hurrying)
		handle_change(island);
	else if (island->span.unscheduled)
		circuit_find_stop(take_node(island, &island->span.unscheduled));
	else if (island->span.active)
		circuit_continue_span(island);
	else if (island->playing && play_between_spans(island))
		return;
	else if (island->group)
		circuit_run_group(island->group);
	else
		finish_access(island);
}

/**
 * circuit_work() - do a slice of what an island has left to do
 * @island: the island
 * @slice: the units of work, of some 20 instructions each, after which to stop.
 *	The last piece may go beyond that, by up to 5000 units on the largest island.
 *
 * Return: true if nothing is left.
 */
bool circuit_work(struct circuit_island *island, uint32_t slice)
{
	island->work = 0;
	while (island->busy && island->work < slice) {
		island->work++;
		do_next_piece(island);
	}
	return !island->busy;
}
