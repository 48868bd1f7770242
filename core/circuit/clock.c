// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Internal clocks. A clock's count is always worked out from a fixed epoch, with
 * times rounded down to clocks and clocks up to times, so no error builds up.
 */
#include "internal.h"

/* Further off than this, 136 years, is never. */
#define SECONDS_MAX	0xffffffffU

/* The time at which the node's internal clock has given @clocks more pulses, rounded up. */
uint64_t circuit_time_after(const struct circuit_node *node, uint64_t clocks)
{
	uint64_t seconds, ns;
	uint32_t rest;

	if (__builtin_add_overflow(node->clocks - node->epoch_clocks, clocks, &clocks))
		return CIRCUIT_NEVER;
	seconds = circuit_divide(clocks, node->clock_hz, &rest);
	if (seconds > SECONDS_MAX)
		return CIRCUIT_NEVER;

	ns = circuit_divide((uint64_t)rest * NS_PER_SECOND, node->clock_hz, &rest);
	return node->epoch + seconds * NS_PER_SECOND + ns + !!rest;
}

/**
 * circuit_date() - give an access its time, after circuit_skip_date()
 * @island: an island that is not dated
 * @now: the time
 *
 * Only the clock counts move. No timer has seen those clocks: the island was not
 * running when the access began, so a timer that runs was started at this instant.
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
 * @node: a node with a timer, on a dated island
 * @hz: a rate up to MCS85_CLOCK_HZ_MAX, or MCS85_CLOCK_EXTERNAL
 *
 * Return: 0, or -EBUSY for a rate while TIMER IN has a wire or a net.
 */
int circuit_set_clock(struct circuit_node *node, uint32_t hz)
{
	struct circuit_island *island = node->island;

	if (hz && has_connected_clock(node))
		return -EBUSY;

	node->epoch = island->now;
	node->epoch_clocks = node->clocks;
	node->clock_hz = hz;
	island->clocked = hz ? island->clocked | node->bit : island->clocked & ~node->bit;
	outdate_plan(island);
	outdate_schedule(island);
	return 0;
}
