// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Internal clocks. A clock's count is always worked out from a fixed epoch, with
 * times rounded down to clocks and clocks up to times, so no error builds up.
 */
#include "internal.h"

/* A pulse more than this many seconds (136 years) after the epoch counts as CIRCUIT_NEVER. */
#define SECONDS_MAX	0xffffffffU

/**
 * circuit_time_of() - the time of a pulse of an internal clock
 * @node: the clock's node
 * @clocks: which pulse, counted from @node->epoch
 * @rest: gets the remainder of the division by the rate, for going on to later pulses
 *
 * Return: the time, rounded up.
 */
uint64_t circuit_time_of(const struct circuit_node *node, uint64_t clocks, uint32_t *rest)
{
	uint32_t hz = node->clock_hz;
	uint64_t seconds = circuit_divide(clocks, hz, rest);

	if (seconds > SECONDS_MAX)
		return CIRCUIT_NEVER;
	return node->epoch + seconds * NS_PER_SECOND +
	       circuit_divide((uint64_t)*rest * NS_PER_SECOND + hz - 1, hz, rest);
}

/**
 * circuit_date() - give an access its time, after circuit_skip_date()
 * @island: an island that is not dated
 * @now: the time
 *
 * The clock counts catch up, but no timer is clocked. None was running when the access began,
 * so any that runs now was started at this instant.
 */
void circuit_date(struct circuit_island *island, uint64_t now)
{
	uint64_t set = island->clocked;

	while (set) {
		struct circuit_node *node = take_node(island, &set);

		node->clocks = clocks_at(node, now);
	}
	island->now = now;
	island->dated = true;
}

/**
 * circuit_set_clock() - choose what TIMER IN counts
 * @node: a node with a timer
 * @hz: a rate up to MCS85_CLOCK_HZ_MAX, or MCS85_CLOCK_EXTERNAL
 *
 * Return: 0, or -EBUSY for a rate while TIMER IN has a wire or a net.
 */
int circuit_set_clock(struct circuit_node *node, uint32_t hz)
{
	struct circuit_island *island = node->island;

	if (hz && has_connected_clock(node))
		return -EBUSY;

	if (hz != node->clock_hz)
		node->borrower = NULL;
	node->epoch = circuit_now(node);
	node->epoch_clocks = node->clocks;
	node->clock_hz = hz;
	island->clocked = hz ? island->clocked | node->bit : island->clocked & ~node->bit;
	outdate_plan(island);
	outdate_schedule(island);
	return 0;
}

/* SET_CLOCK, once it has been checked. @user stands for the file that asks. */
int circuit_choose_clock(struct circuit_node *node, const struct mcs85_clock *request,
			 const void *user)
{
	uint32_t own_hz = node->borrower ? node->lent_hz : node->clock_hz;
	int error = circuit_set_clock(node, request->hz);

	if (error)
		return error;
	node->borrower = request->flags & MCS85_CLOCK_BORROW ? user : NULL;
	node->lent_hz = own_hz;
	return 0;
}

/* The file of @user is closing. If it has borrowed the clock, put the old rate back. */
void circuit_return_clock(struct circuit_node *node, const void *user)
{
	if (node->borrower != user)
		return;
	node->borrower = NULL;
	/* Setting the same rate again would shift its pulses. */
	if (node->lent_hz != node->clock_hz)
		circuit_set_clock(node, node->lent_hz);
}
