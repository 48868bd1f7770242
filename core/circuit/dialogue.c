// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Dialogues: stimuli whose steps can wait for the pins. <mcs85.h> has their rules.
 *
 * Awaits, nevers and senses only read the pins. They are taken here, in the middle of settling,
 * so that they see every change. A step that drives, or that has to sleep first, is left for
 * circuit_play_record(), which runs when all has settled.
 */
#include "internal.h"

/* After this much work, circuit_hear() leaves other dialogues to the next step of settling. */
#define WORK_HEARING	256

static uint64_t present(const struct circuit_stimulus *stimulus)
{
	return stimulus->in_clocks ? stimulus->node->clocks : stimulus->node->island->now;
}

/* False for a never, whose flag is compared as if it were a pin. */
static bool holds(const struct mcs85_record *await, uint32_t levels)
{
	return !((await->levels ^ levels) & await->mask);
}

static bool is_never(const struct mcs85_record *await)
{
	return await->mask & MCS85_STEP_NEVER;
}

static bool is_awaiting(const struct circuit_stimulus *stimulus)
{
	return stimulus->dialogue.status == MCS85_DIALOGUE_AWAITING;
}

/* End a dialogue with @status. If that is a failure, open the switches that it has closed. */
void circuit_end_dialogue(struct circuit_stimulus *stimulus, uint8_t status)
{
	struct circuit_node *node = stimulus->node;

	stimulus->dialogue.status = status;
	stimulus->dialogue.listening = false;
	stimulus->dialogue.forbids = false;
	stimulus->dialogue.levels = circuit_levels(node);
	if (status != MCS85_DIALOGUE_DONE && stimulus->dialogue.closed) {
		let_go(node, stimulus->dialogue.closed, node->pulls);
		node->island->settle.senders |= node->bit;
		node->island->settle.receivers |= node->bit;
	}
	stimulus->dialogue.closed = 0;
	update_playing(node);
	stimulus->progressed(stimulus);
}

/*
 * Start the next step's sleep at @now, and return that step. If there is none, or it is the end,
 * the dialogue is over, and this returns NULL.
 */
static inline struct mcs85_record *turn_to_next(struct circuit_stimulus *stimulus, uint64_t now)
{
	struct mcs85_record *step = first_record(stimulus);

	stimulus->base = now;
	stimulus->dialogue.status = MCS85_DIALOGUE_SLEEPING;
	stimulus->dialogue.listening = false;
	stimulus->dialogue.forbids = false;
	if (circuit_waiting(stimulus) && step->when != MCS85_STEP_END)
		return step;
	circuit_end_dialogue(stimulus, circuit_waiting(stimulus) ? MCS85_DIALOGUE_DONE :
								   MCS85_DIALOGUE_RAN_DRY);
	return NULL;
}

void circuit_start_dialogue(struct circuit_stimulus *stimulus)
{
	turn_to_next(stimulus, present(stimulus));
	update_playing(stimulus->node);
}

/*
 * Count a step that is about to act. If it is one too many for this instant, fail the dialogue
 * as MCS85_DIALOGUE_SPUN and return false.
 */
bool circuit_count_step(struct circuit_stimulus *stimulus)
{
	struct circuit_island *island = stimulus->node->island;

	island->work += 2 * WORK_OBSERVER;
	if (stimulus->dialogue.cause != island->causes)
		stimulus->dialogue.steps = 0;
	stimulus->dialogue.cause = island->causes;
	if (stimulus->dialogue.steps++ < MCS85_INSTANT_STEPS_MAX)
		return true;
	circuit_end_dialogue(stimulus, MCS85_DIALOGUE_SPUN);
	return false;
}

/*
 * Turn @step, which has just acted, into its outcome. Returns the next step if that is due now.
 * @looks: it is an await or a sense.
 */
static inline ALWAYS_INLINE struct mcs85_record *
finish_step(struct circuit_stimulus *stimulus, struct mcs85_record *step, uint32_t levels,
	    bool looks)
{
	bool senses = looks && !step->mask, news = senses && !stimulus->dialogue.urgent;
	bool waited = looks && is_awaiting(stimulus) && stimulus->dialogue.steps == 1;
	uint64_t now = present(stimulus);
	struct mcs85_record *next;

	step->when = now;
	step->levels = waited ? levels | MCS85_STEP_AWAIT : levels;
	stimulus->played++;
	stimulus->dialogue.unread++;
	if (senses)
		stimulus->dialogue.urgent = stimulus->dialogue.unread;
	if (news || circuit_waiting(stimulus) == stimulus->queue_size / 2)
		stimulus->progressed(stimulus);

	next = turn_to_next(stimulus, now);
	return next && !next->when ? next : NULL;
}

static inline void await_change(struct circuit_stimulus *stimulus)
{
	stimulus->dialogue.status = MCS85_DIALOGUE_AWAITING;
	stimulus->dialogue.listening = true;
	if (stimulus->node->num_stimuli == 1)
		stimulus->node->island->counting &= ~stimulus->node->bit;
}

static OUT_OF_LINE void check_never(struct circuit_stimulus *stimulus, uint32_t levels)
{
	if (holds(&stimulus->dialogue.never, levels))
		circuit_end_dialogue(stimulus, MCS85_DIALOGUE_FORBIDDEN);
}

/* Put the never @step in force. Returns the next step if that is due now. */
static OUT_OF_LINE struct mcs85_record *take_never(struct circuit_stimulus *stimulus,
						   struct mcs85_record *step, uint32_t levels)
{
	if (!circuit_count_step(stimulus))
		return NULL;
	stimulus->dialogue.never = *step;
	stimulus->dialogue.never.mask &= ~MCS85_STEP_NEVER;
	step = finish_step(stimulus, step, levels, false);
	stimulus->dialogue.forbids = stimulus->dialogue.status <= MCS85_DIALOGUE_DONE;
	if (stimulus->dialogue.forbids && !(step && is_await(step) && holds(step, levels)))
		check_never(stimulus, levels);
	return stimulus->dialogue.forbids ? step : NULL;
}

/* Take the steps that only look and are due, up to a drive, a sleep or an await that is not met. */
void circuit_look(struct circuit_stimulus *stimulus)
{
	struct mcs85_record *step = first_record(stimulus);
	struct circuit_node *node = stimulus->node;
	uint32_t levels = circuit_levels(node);

	node->island->busy = true;
	node->island->counting |= node->bit;
	reconsider(node);
	while (step && !is_drive(step)) {
		if (holds(step, levels)) {
			if (!circuit_count_step(stimulus))
				return;
			step = finish_step(stimulus, step, levels, true);
		} else if (is_never(step)) {
			step = take_never(stimulus, step, levels);
		} else {
			await_change(stimulus);
			return;
		}
	}
}

/*
 * Test the node's awaits and nevers against the @levels that its pins now have. An await goes on
 * if it was waiting and is now met, or if circuit_step_driven() put it off and it is no longer met.
 */
void circuit_hear(struct circuit_node *node, uint32_t levels)
{
	struct circuit_island *island = node->island;
	uint64_t limit = island->work + WORK_HEARING;
	struct circuit_stimulus *stimulus;

	for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next) {
		island->work += WORK_WIRE;
		if (!stimulus->dialogue.listening ||
		    holds(first_record(stimulus), levels) != is_awaiting(stimulus)) {
			if (stimulus->dialogue.forbids)
				check_never(stimulus, levels);
		} else if (island->work < limit) {
			circuit_look(stimulus);
		} else {
			island->settle.unheard |= node->bit;
		}
	}
}

/**
 * circuit_step_driven() - go on after a step that drives, whose effects have yet to settle
 * @stimulus: the dialogue
 * @before: the levels of the pins before the step
 *
 * If an await comes next, it must see any pulse that the settling brings, but must not be met
 * by a stale level. Say the step raises a request, and the await is for "ready", which is high
 * now but is about to fall in answer. So an await that was met both before and after the drive
 * is put off: until it is no longer met, or else until all has settled. A never or a sense
 * always waits for that.
 */
void circuit_step_driven(struct circuit_stimulus *stimulus, uint32_t before)
{
	struct mcs85_record *step = first_record(stimulus);
	uint32_t switched = circuit_switched_pins(step->mask, step->levels);
	uint32_t levels = circuit_levels(stimulus->node);

	stimulus->dialogue.closed = mcs85_merge(stimulus->dialogue.closed, switched, step->mask);
	step = finish_step(stimulus, step, levels, false);
	if (!step || !is_await(step) || is_never(step))
		return;
	if (!holds(step, levels))
		await_change(stimulus);
	else if (!holds(step, before))
		circuit_look(stimulus);
	else
		stimulus->dialogue.listening = true;
}

/* The pins of @step if timer edges alone could meet it, since all its other pins match; or 0. */
static uint32_t pins_in_reach(const struct circuit_node *node, const struct mcs85_record *step)
{
	return holds(step, mcs85_merge(circuit_levels(node), node->plan.moving, step->levels)) ?
	       step->mask : 0;
}

/* The pins at whose timer edges an await or a never of the node could be met. */
uint32_t circuit_awaited_pins(const struct circuit_node *node)
{
	const struct circuit_stimulus *stimulus;
	uint32_t pins = 0;

	for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next) {
		if (is_awaiting(stimulus))
			pins |= pins_in_reach(node, first_record(stimulus));
		if (stimulus->dialogue.forbids)
			pins |= pins_in_reach(node, &stimulus->dialogue.never);
	}
	return pins;
}

/* Whether a TICK must wait, since one more instant could empty a dialogue's queue. */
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
 * @count: in, how many are wanted; out, how many there are before the ring wraps
 *
 * Return: the outcomes. They stay until circuit_take_outcomes(), whatever the island does.
 */
const struct mcs85_record *circuit_peek_outcomes(const struct circuit_stimulus *stimulus,
						 uint32_t *count)
{
	uint32_t unread = stimulus->dialogue.unread;
	uint32_t first = (stimulus->played - unread) & (stimulus->room - 1);

	*count = (uint32_t)sooner(*count, sooner(unread, stimulus->room - first));
	return &stimulus->records[first];
}

/* The oldest @count outcomes have been read, so their places are free for more steps. */
void circuit_take_outcomes(struct circuit_stimulus *stimulus, uint32_t count)
{
	stimulus->dialogue.unread -= count;
	stimulus->dialogue.urgent -= (uint32_t)sooner(count, stimulus->dialogue.urgent);
}
