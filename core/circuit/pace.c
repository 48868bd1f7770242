// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Keeping up with real time, which does not wait. An island that stays behind gives up
 * first its observers, for whose edges it then does not stop, and then time: it slips.
 */
#include "internal.h"

/*
 * The pieces that a patient caller tries before it gives up the next thing: some 25 million
 * instructions, which is enough to get over a stall of the machine.
 */
#define PATIENCE	128

/* Whether anything on the island is due at a time. Records for a stepped clock are not. */
static bool keeps_time(const struct circuit_island *island)
{
	const struct circuit_stimulus *stimulus;
	uint64_t set = island->playing;

	while (set)
		for (stimulus = take_node(island, &set)->stimuli; stimulus;
		     stimulus = stimulus->next)
			if (!stimulus->in_clocks && counts_down(stimulus))
				return true;
	return island->clocked;
}

/* A dialogue promises true times, and to answer before anybody can look. */
static void fail_dialogues(const struct circuit_island *island)
{
	struct circuit_stimulus *stimulus;
	uint64_t set = island->playing;

	while (set)
		for (stimulus = take_node(island, &set)->stimuli; stimulus;
		     stimulus = stimulus->next)
			if (is_under_way(stimulus))
				circuit_end_dialogue(stimulus, MCS85_DIALOGUE_SLIPPED);
}

/* Put every clock and timed record back, as if the crystal had paused until @now. */
static void slip(struct circuit_island *island, uint64_t now)
{
	unsigned int i, size = keeps_time(island) ? island->size : 0;
	struct circuit_stimulus *stimulus;

	for (i = 0; i < size; i++) {
		struct circuit_node *node = island->nodes[i];
		uint64_t pause = now - later(island->now, node->joined_at);

		node->epoch += pause;
		node->slipped_ns += pause;
		for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next)
			stimulus->base += stimulus->in_clocks ? 0 : pause;
	}
	island->now = now;
	fail_dialogues(island);
	/* Records that are overdue stay so, and do not keep this caller waiting any longer. */
	island->piece_end = island->work;
	outdate_schedule(island);
}

/**
 * circuit_keep_up() - circuit_advance() in real time
 * @island: an island that is not busy
 * @now: the present
 * @patience: how long the caller can wait
 *
 * What the last catch-up had to give up gets only one piece in this one, so that an
 * island which is overloaded all the time does not keep each of its callers long.
 */
void circuit_keep_up(struct circuit_island *island, uint64_t now, enum circuit_patience patience)
{
	if (!island->pace.chasing || island->pace.shed == CIRCUIT_SHED_TIME) {
		island->pace.shed_before = island->pace.shed;
		island->pace.shed = patience == CIRCUIT_EXHAUSTED ? CIRCUIT_SHED_OBSERVERS :
								    CIRCUIT_SHED_NOTHING;
		island->pace.pieces = 0;
	} else if (patience != CIRCUIT_PATIENT || island->pace.shed < island->pace.shed_before ||
		   ++island->pace.pieces == PATIENCE) {
		island->pace.shed++;
		island->pace.pieces = 0;
	}

	if (island->pace.shed == CIRCUIT_SHED_TIME && island->running) {
		slip(island, now);
		return;
	}
	circuit_advance(island, now);
	island->pace.chasing = island->span.active;
	island->span.unobserved = island->span.active && island->pace.shed;
	if (island->span.unobserved)
		island->stops.unsure = island->stops.attentive;
}
