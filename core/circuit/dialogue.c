// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Dialogues: stimuli whose steps can wait for the pins. <mcs85.h> has their rules.
 *
 * Steps that only look, awaits and senses, are taken here in the middle of settling, so
 * that they see every change. A step that drives, or that has to sleep first, is left for
 * circuit_play_record(), which comes when all has settled.
 */
#include "internal.h"

static uint64_t present(const struct circuit_stimulus *stimulus)
{
	return stimulus->in_clocks ? stimulus->node->clocks : stimulus->node->island->now;
}

static bool holds(const struct mcs85_record *await, uint32_t levels)
{
	return !((await->levels ^ levels) & await->mask);
}

/* Give a dialogue that is not over its last @status. One that fails lets go of its pins. */
void circuit_end_dialogue(struct circuit_stimulus *stimulus, uint8_t status)
{
	struct circuit_node *node = stimulus->node;

	stimulus->dialogue.status = status;
	stimulus->dialogue.listening = false;
	stimulus->dialogue.levels = circuit_levels(node);
	if (status != MCS85_DIALOGUE_DONE && stimulus->dialogue.closed) {
		let_go(node, stimulus->dialogue.closed, node->pulls);
		node->island->settle.senders |= node->bit;
		node->island->settle.receivers |= node->bit;
	}
	update_playing(node);
	stimulus->progressed(stimulus);
}

/* Begin the sleep of the step that has become the first, if there is one. */
static inline void turn_to_next(struct circuit_stimulus *stimulus)
{
	stimulus->base = present(stimulus);
	stimulus->dialogue.status = MCS85_DIALOGUE_SLEEPING;
	stimulus->dialogue.listening = false;
	if (!circuit_waiting(stimulus)) {
		circuit_end_dialogue(stimulus, MCS85_DIALOGUE_RAN_DRY);
	} else if (first_record(stimulus)->when == MCS85_STEP_END) {
		circuit_end_dialogue(stimulus, MCS85_DIALOGUE_DONE);
	}
}

void circuit_start_dialogue(struct circuit_stimulus *stimulus)
{
	turn_to_next(stimulus);
	update_playing(stimulus->node);
}

/* Count a step that is about to act. Returns false if it is one too many, and the end. */
bool circuit_count_step(struct circuit_stimulus *stimulus)
{
	struct circuit_island *island = stimulus->node->island;

	island->work += WORK_OBSERVER;
	if (stimulus->dialogue.cause != island->causes)
		stimulus->dialogue.steps = 0;
	stimulus->dialogue.cause = island->causes;
	if (stimulus->dialogue.steps++ < MCS85_INSTANT_STEPS_MAX)
		return true;
	circuit_end_dialogue(stimulus, MCS85_DIALOGUE_SPUN);
	return false;
}

/* The first step has acted, and becomes its outcome. Returns the next if that is due now. */
static inline const struct mcs85_record *finish_step(struct circuit_stimulus *stimulus,
						     uint32_t levels)
{
	struct mcs85_record *step = first_record(stimulus);
	bool news = !step->mask && !stimulus->dialogue.urgent;

	step->when = present(stimulus);
	step->levels = levels;
	if (stimulus->dialogue.status == MCS85_DIALOGUE_AWAITING && stimulus->dialogue.steps == 1)
		step->levels |= MCS85_STEP_AWAIT;
	stimulus->played++;
	stimulus->dialogue.unread++;
	if (!step->mask)
		stimulus->dialogue.urgent = stimulus->dialogue.unread;
	if (news || circuit_waiting(stimulus) == stimulus->queue_size / 2)
		stimulus->progressed(stimulus);

	turn_to_next(stimulus);
	step = first_record(stimulus);
	return circuit_is_over(stimulus) || step->when ? NULL : step;
}

static inline void await_change(struct circuit_stimulus *stimulus)
{
	stimulus->dialogue.status = MCS85_DIALOGUE_AWAITING;
	stimulus->dialogue.listening = true;
}

/* The first step is due, and only looks. Take it and those like it, as far as the pins allow. */
void circuit_look(struct circuit_stimulus *stimulus)
{
	const struct mcs85_record *step = first_record(stimulus);
	struct circuit_node *node = stimulus->node;
	uint32_t levels = circuit_levels(node);

	node->island->busy = true;
	reconsider(node);
	while (step && !is_drive(step)) {
		if (!holds(step, levels)) {
			await_change(stimulus);
			return;
		}
		step = circuit_count_step(stimulus) ? finish_step(stimulus, levels) : NULL;
	}
}

/* The node's pins may have changed. */
void circuit_hear(struct circuit_node *node)
{
	uint32_t levels = circuit_levels(node);
	struct circuit_stimulus *stimulus;

	node->island->work += WORK_WIRE * node->num_stimuli;
	for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next)
		if (stimulus->dialogue.listening &&
		    holds(first_record(stimulus), levels) ==
		    (stimulus->dialogue.status == MCS85_DIALOGUE_AWAITING))
			circuit_look(stimulus);
}

/**
 * circuit_step_driven() - go on after a step that drives, whose effects have yet to settle
 * @stimulus: the dialogue
 * @before: the levels of the pins before the step
 *
 * An await that comes next has to see the pulses of that settling, but must not be met by
 * levels that are about to go. So one that held before the step stays asleep, and is
 * looked at when it ceases to hold, or else when all has settled.
 */
void circuit_step_driven(struct circuit_stimulus *stimulus, uint32_t before)
{
	const struct mcs85_record *step = first_record(stimulus);
	uint32_t levels = circuit_levels(stimulus->node);

	stimulus->dialogue.closed = mcs85_merge(stimulus->dialogue.closed,
						switched_pins(step->mask, step->levels), step->mask);
	step = finish_step(stimulus, levels);
	if (!step || !is_await(step))
		return;
	if (!holds(step, levels))
		await_change(stimulus);
	else if (!holds(step, before))
		circuit_look(stimulus);
	else
		stimulus->dialogue.listening = true;
}

/* The pins at whose timers' next edges a dialogue of the node may go on. */
uint32_t circuit_awaited_pins(const struct circuit_node *node)
{
	const struct circuit_stimulus *stimulus;
	uint32_t pins = 0;

	for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next) {
		const struct mcs85_record *await = first_record(stimulus);

		if (stimulus->dialogue.status == MCS85_DIALOGUE_AWAITING &&
		    holds(await, mcs85_merge(circuit_levels(node), node->plan.moving, await->levels)))
			pins |= await->mask;
	}
	return pins;
}

/* Whether a TICK has to wait, since its next instant might take a dialogue's last step. */
bool circuit_holds_ticks(const struct circuit_island *island)
{
	const struct circuit_stimulus *stimulus;
	uint64_t set = island->playing;

	while (set)
		for (stimulus = take_node(island, &set)->stimuli; stimulus;
		     stimulus = stimulus->next)
			if (stimulus->dialogue.holds_ticks && is_under_way(stimulus) &&
			    circuit_waiting(stimulus) <= MCS85_INSTANT_STEPS_MAX)
				return true;
	return false;
}

/**
 * circuit_peek_outcomes() - get a dialogue's oldest outcomes
 * @stimulus: the stimulus; a plain one has none
 * @count: how many are wanted. It comes down to how many there are before the ring wraps.
 *
 * Return: the outcomes. They stay until circuit_take_outcomes(), whatever the island does.
 */
const struct mcs85_record *circuit_peek_outcomes(const struct circuit_stimulus *stimulus,
						 uint32_t *count)
{
	uint32_t first = (stimulus->played - stimulus->dialogue.unread) & (stimulus->room - 1);

	*count = (uint32_t)sooner(*count, sooner(stimulus->dialogue.unread, stimulus->room - first));
	return &stimulus->records[first];
}

/* The oldest @count outcomes have been read, so their places are free for more steps. */
void circuit_take_outcomes(struct circuit_stimulus *stimulus, uint32_t count)
{
	stimulus->dialogue.unread -= count;
	stimulus->dialogue.urgent -= (uint32_t)sooner(count, stimulus->dialogue.urgent);
}
