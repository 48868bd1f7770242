// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * What an overloaded island gives up to keep up with real time. First its spans no longer stop
 * for observers, which lose those edges. If it is still behind, it slips: its clocks and
 * records are put back by the time that it could not make up.
 */
#include "internal.h"

/*
 * How many pieces a CIRCUIT_PATIENT caller tries before the island gives up the next thing.
 * That is some 25 million instructions, enough to recover from a stall of the machine.
 */
#define PATIENCE	128

/* Whether the island depends on real time: it has an internal clock, or a record due at a time. */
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

/* A dialogue may never be late, so a slip fails every one that is under way. */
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
	/* End the piece, so that overdue records do not keep this caller waiting any longer. */
	island->piece_end = island->work;
	outdate_schedule(island);
}

/**
 * circuit_keep_up() - circuit_advance() in real time
 * @island: an island that is not busy
 * @now: the present
 * @patience: how long the caller can wait
 *
 * If the previous catch-up had to give something up, this one tries to keep that for only one
 * piece. Otherwise an island that is always overloaded would keep every caller for PATIENCE
 * pieces.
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
