// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Stimuli: queues of records, each of which acts as DRIVE at its instant.
 *
 * A record is played when all else at its instant is done, so timers come first.
 * What is particular to a dialogue is in dialogue.c.
 */
#include "internal.h"

/**
 * circuit_add_stimulus() - give a node a stimulus
 * @node: the node
 * @stimulus: all zero but for its @records, @room and @progressed
 * @request: a request that has been checked; its time and clock are filled in
 *
 * Return: 0, -ENOSPC, or -EBUSY if two dialogues would drive one pin.
 */
int circuit_add_stimulus(struct circuit_node *node, struct circuit_stimulus *stimulus,
			 struct mcs85_stimulus *request)
{
	struct circuit_stimulus **link;

	if (node->num_stimuli == MCS85_STIMULI_MAX)
		return -ENOSPC;
	for (link = &node->stimuli; *link; link = &(*link)->next)
		if (!circuit_is_over(*link) && ((*link)->dialogue.drives & request->drives))
			return -EBUSY;
	*link = stimulus;
	node->num_stimuli++;
	stimulus->node = node;
	stimulus->queue_size = request->queue_size;
	stimulus->in_clocks = request->axis == MCS85_AXIS_CLOCKS;
	if (request->flags & MCS85_STIMULUS_DIALOGUE) {
		stimulus->is_dialogue = true;
		stimulus->dialogue.status = MCS85_DIALOGUE_NEW;
		stimulus->dialogue.holds_ticks = request->flags & MCS85_STIMULUS_HOLDS_TICKS;
		stimulus->dialogue.drives = request->drives;
		circuit_observers_changed(node);
	}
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
	if (stimulus->is_dialogue && !circuit_is_over(stimulus))
		circuit_end_dialogue(stimulus, MCS85_DIALOGUE_CUT);
	for (link = &node->stimuli; *link != stimulus;)
		link = &(*link)->next;
	*link = stimulus->next;
	node->num_stimuli--;
	stimulus->node = NULL;
	if (stimulus->is_dialogue)
		circuit_observers_changed(node);
	update_playing(node);
}

static bool is_bad_record(const struct circuit_stimulus *stimulus, const struct mcs85_part *part,
			  const struct mcs85_record *record)
{
	if (!stimulus->is_dialogue)
		return record->when < stimulus->latest ||
		       is_bad_drive(part, record->mask, record->levels);
	if (stimulus->latest == MCS85_STEP_END)
		return true;
	if (record->when == MCS85_STEP_END)
		return record->mask || record->levels;
	if (is_await(record))
		return (record->mask & ~MCS85_STEP_NEVER) >> part->num_pins;
	return circuit_switched_pins(record->mask, record->levels) & ~stimulus->dialogue.drives;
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

	for (good = 0; good < count && !is_bad_record(stimulus, part, &records[good]); good++)
		stimulus->latest = records[good].when;
	return good;
}

/* Add @count records that have been checked to the queue. */
void circuit_queue_records(struct circuit_stimulus *stimulus, uint32_t count)
{
	circuit_now(stimulus->node);
	stimulus->queued += count;
	stimulus->dialogue.holds_ticks &= stimulus->latest != MCS85_STEP_END;
	if (!stimulus->is_dialogue && circuit_waiting(stimulus) == count)
		update_playing(stimulus->node);
	else if (stimulus->dialogue.status == MCS85_DIALOGUE_NEW &&
		 (!circuit_room(stimulus) || stimulus->latest == MCS85_STEP_END))
		circuit_start_dialogue(stimulus);
}

void circuit_get_progress(const struct circuit_stimulus *stimulus, struct mcs85_progress *progress)
{
	*progress = (struct mcs85_progress){
		.played = stimulus->played,
		.late = stimulus->late,
		.waiting = circuit_waiting(stimulus),
		.room = circuit_room(stimulus),
		.levels = stimulus->dialogue.levels,
		.status = stimulus->dialogue.status,
	};
	if (stimulus->is_dialogue && !circuit_is_over(stimulus))
		progress->levels = circuit_levels(stimulus->node);
}

/* The stimulus whose first record is due, or NULL. Of overdue times, the earliest comes first. */
static struct circuit_stimulus *first_due(struct circuit_island *island)
{
	struct circuit_stimulus *stimulus, *first = NULL;
	uint64_t set = island->counting, limit = island->now + 1;

	while (set) {
		const struct circuit_node *node = take_node(island, &set);

		island->work += WORK_WIRE * node->num_stimuli;
		for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next) {
			if (!counts_down(stimulus))
				continue;
			if (stimulus->in_clocks && !clocks_to_go(stimulus))
				return stimulus;
			if (!stimulus->in_clocks && due_time(stimulus) < limit) {
				first = stimulus;
				limit = due_time(stimulus);
			}
		}
	}
	return first;
}

static void play_plain(struct circuit_stimulus *stimulus)
{
	const struct mcs85_record *record = first_record(stimulus);
	struct circuit_node *node = stimulus->node;
	uint32_t left;

	stimulus->late += stimulus->in_clocks ? record->when < node->clocks :
						due_time(stimulus) < node->island->now;
	stimulus->played++;
	circuit_drive(node, record->mask, record->levels);

	left = circuit_waiting(stimulus);
	if (!left)
		update_playing(node);
	if (!left || left == stimulus->queue_size / 2)
		stimulus->progressed(stimulus);
}

static void play_step(struct circuit_stimulus *stimulus)
{
	const struct mcs85_record *step = first_record(stimulus);
	uint32_t before = circuit_levels(stimulus->node);

	if (!is_drive(step)) {
		circuit_look(stimulus);
	} else if (circuit_count_step(stimulus)) {
		stimulus->dialogue.forbids = false;
		circuit_drive(stimulus->node, step->mask, step->levels);
		circuit_step_driven(stimulus, before);
	}
}

/*
 * Play one record if one is due and the piece is not over, and return true. Taps must be current.
 */
bool circuit_play_record(struct circuit_island *island)
{
	struct circuit_stimulus *stimulus = first_due(island);

	if (!stimulus)
		return false;
	if (piece_is_over(island)) {
		island->pace.behind = true;
		if (!island->span.active)
			pause_group(island);
		return false;
	}

	begin_step(island);
	island->work += 2 * WORK_NODE;
	if (stimulus->is_dialogue)
		play_step(stimulus);
	else
		play_plain(stimulus);
	return true;
}
