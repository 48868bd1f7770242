// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Stimuli: queues of records, each of which acts as DRIVE at its instant.
 *
 * A record is played when all else at its instant is done, so timers come first.
 */
#include "internal.h"

/* A queue of @node has become empty, or is no longer. */
static void update_playing(struct circuit_node *node)
{
	struct circuit_island *island = node->island;

	island->playing = has_waiting_record(node) ? island->playing | node->bit :
						    island->playing & ~node->bit;
	outdate_plan(island);
	outdate_schedule(island);
}

/**
 * circuit_add_stimulus() - give a node a stimulus
 * @node: the node
 * @stimulus: all zero but for its @records, @room and @progressed
 * @request: a request that has been checked; its time and clock are filled in
 *
 * Return: 0, or -ENOSPC.
 */
int circuit_add_stimulus(struct circuit_node *node, struct circuit_stimulus *stimulus,
			 struct mcs85_stimulus *request)
{
	struct circuit_stimulus **link = &node->stimuli;

	if (node->num_stimuli == MCS85_STIMULI_MAX)
		return -ENOSPC;
	while (*link)
		link = &(*link)->next;
	*link = stimulus;
	node->num_stimuli++;
	stimulus->node = node;
	stimulus->queue_size = request->queue_size;
	stimulus->in_clocks = request->axis == MCS85_AXIS_CLOCKS;
	request->time_ns = circuit_now(node);
	request->clock = node->clocks;
	return 0;
}

/* Take a stimulus from its node, if it still has one. Its waiting records are never played. */
void circuit_remove_stimulus(struct circuit_stimulus *stimulus)
{
	struct circuit_node *node = stimulus->node;
	struct circuit_stimulus **link;

	if (!node)
		return;
	for (link = &node->stimuli; *link != stimulus;)
		link = &(*link)->next;
	*link = stimulus->next;
	node->num_stimuli--;
	stimulus->node = NULL;
	update_playing(node);
}

/**
 * circuit_check_records() - check records that the host has put in a queue's free places
 * @stimulus: the stimulus
 * @part: the type of its chip
 * @count: how many records, from circuit_next_place() on
 *
 * This needs no access to the island, only that nobody else adds records meanwhile.
 *
 * Return: how many of them come before the first bad one.
 */
uint32_t circuit_check_records(struct circuit_stimulus *stimulus, const struct mcs85_part *part,
			       uint32_t count)
{
	const struct mcs85_record *records = circuit_next_place(stimulus);
	uint32_t good;

	for (good = 0; good < count; good++) {
		if (records[good].when < stimulus->latest ||
		    is_bad_drive(part, records[good].mask, records[good].levels))
			break;
		stimulus->latest = records[good].when;
	}
	return good;
}

/* Add @count records that have been checked to the queue. */
void circuit_queue_records(struct circuit_stimulus *stimulus, uint32_t count)
{
	circuit_now(stimulus->node);
	stimulus->queued += count;
	if (circuit_waiting(stimulus) == count)
		update_playing(stimulus->node);
}

void circuit_get_progress(const struct circuit_stimulus *stimulus, struct mcs85_progress *progress)
{
	*progress = (struct mcs85_progress){
		.played = stimulus->played,
		.late = stimulus->late,
		.waiting = circuit_waiting(stimulus),
		.room = stimulus->queue_size - circuit_waiting(stimulus),
	};
}

/* The stimulus whose record is to be played now, or NULL. Times that are past go in order. */
static struct circuit_stimulus *first_due(struct circuit_island *island)
{
	struct circuit_stimulus *stimulus, *first = NULL;
	uint64_t set = island->playing, limit = island->now + 1;

	while (set) {
		const struct circuit_node *node = take_node(island, &set);

		island->work += WORK_WIRE * node->num_stimuli;
		for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next) {
			uint64_t when;

			if (!circuit_waiting(stimulus))
				continue;
			when = first_instant(stimulus);
			if (stimulus->in_clocks && when <= node->clocks)
				return stimulus;
			if (!stimulus->in_clocks && when < limit) {
				first = stimulus;
				limit = when;
			}
		}
	}
	return first;
}

/* Play one record, if one is due and the piece is not over. No node may be lagging. */
bool circuit_play_record(struct circuit_island *island)
{
	struct circuit_stimulus *stimulus = first_due(island);
	const struct mcs85_record *record;
	struct circuit_node *node;
	uint32_t left;

	if (!stimulus)
		return false;
	if (piece_is_over(island)) {
		island->pace.behind = true;
		if (!island->span.active)
			pause_group(island);
		return false;
	}

	begin_step(island);
	node = stimulus->node;
	record = first_record(stimulus);
	stimulus->late += first_instant(stimulus) <
			  (stimulus->in_clocks ? node->clocks : island->now);
	stimulus->played++;
	island->work += 2 * WORK_NODE;
	circuit_drive(node, record->mask, record->levels);

	left = circuit_waiting(stimulus);
	if (!left)
		update_playing(node);
	if (!left || left == stimulus->queue_size / 2)
		stimulus->progressed(stimulus);
	return true;
}
