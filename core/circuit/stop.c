// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Looking ahead: the positions at which a span will have to stop. */
#include "internal.h"

/* Which edge is the @nth rise, on a signal that starts at @level. */
static uint64_t nth_rise(uint64_t nth, bool level)
{
	return nth > CIRCUIT_NEVER / 2 ? CIRCUIT_NEVER : 2 * nth - !level;
}

/* The position at which TIMER IN has had @clocks more pulses, found by climbing to its clock. */
static inline uint64_t position_of_pulse(struct circuit_island *island,
					 const struct circuit_node *node, uint64_t clocks)
{
	unsigned int climbed;

	/* The limit ends the climb in a ring of timers that nothing clocks. */
	for (climbed = 0; climbed < island->size && clocks != CIRCUIT_NEVER; climbed++) {
		uint64_t edge;

		island->work += WORK_NODE / 2;
		if (node == island->span.ticked)
			return clocks > ~island->span.position ? CIRCUIT_NEVER :
								island->span.position + clocks;
		if (node->clock_hz && !island->span.ticked)
			return circuit_time_after(node, clocks);
		if (!node->plan.parent)
			break;
		edge = nth_rise(clocks, node->fed_level);
		node = node->plan.parent;
		clocks = i8155_timer_until(timer_of(node), edge);
	}
	return CIRCUIT_NEVER;
}

/* The position of the timer's @edge-th edge from here. */
static uint64_t position_of(struct circuit_island *island, const struct circuit_node *node,
			    uint64_t edge)
{
	return position_of_pulse(island, node, i8155_timer_until(timer_of(node), edge));
}

/* Work out where the listeners of a heard timer are to be told next. */
void circuit_find_stop(struct circuit_node *node)
{
	struct circuit_island *island = node->island;

	if (!island->span.hurrying)
		node->stop = position_of(island, node, 1);
	else if ((island->span.muted & node->bit) && (node->edges_ahead & 1))
		node->stop = position_of(island, node, node->edges_ahead);
	else
		node->stop = CIRCUIT_NEVER;
}

uint64_t circuit_next_stop(const struct circuit_island *island)
{
	uint64_t set = island->plan.heard, next = CIRCUIT_NEVER;

	while (set) {
		const struct circuit_node *node = take_node(island, &set);

		if (node->stop < next)
			next = node->stop;
	}
	return next;
}

/* The position of a record. One that is overdue has the present one. */
static uint64_t position_of_record(struct circuit_island *island,
				   const struct circuit_stimulus *stimulus, uint32_t ahead)
{
	uint64_t when = waiting_record(stimulus, ahead)->when;
	const struct circuit_node *node = stimulus->node;

	if (when <= (stimulus->in_clocks ? node->clocks : island->now))
		return island->span.ticked ? island->span.position : island->now;
	if (stimulus->in_clocks)
		return position_of_pulse(island, node, when - node->clocks);
	return island->span.ticked ? CIRCUIT_NEVER : when;
}

/**
 * circuit_next_record() - look ahead in the queues of an island on which no node lags
 * @island: the island
 * @stride: 1 for the very next record
 *
 * Return: the first position by which a stimulus will have played @stride records, or
 * so many that its host is told.
 */
uint64_t circuit_next_record(struct circuit_island *island, uint32_t stride)
{
	uint64_t set = island->playing, next = CIRCUIT_NEVER;
	const struct circuit_stimulus *stimulus;

	while (set) {
		const struct circuit_node *node = take_node(island, &set);

		island->work += WORK_WIRE * node->num_stimuli;
		for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next) {
			uint32_t count = circuit_waiting(stimulus);
			uint64_t position;

			if (!count)
				continue;
			if (count > stimulus->queue_size / 2)
				count -= stimulus->queue_size / 2;
			position = position_of_record(island, stimulus,
						      (count < stride ? count : stride) - 1);
			if (position < next)
				next = position;
		}
	}
	return next;
}
