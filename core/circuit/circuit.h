/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The circuit around the chips: wires, nets, stimuli, listeners and time.
 *
 * It has no globals, locks, allocation or clock. Its host, the kernel module or
 * libmcs85, embeds a struct circuit_node in each of its chips, lets one caller at
 * a time use each island, and supplies the three hooks at the end of this file.
 *
 * An access is one instant for a whole island, and has this shape:
 *
 *	circuit_catch_up(island, now, CIRCUIT_ALLOWANCE);
 *	while (!circuit_work(island, slice))
 *		;
 *	... one call that changes something, such as circuit_drive() ...
 *	while (!circuit_work(island, slice))
 *		;
 *
 * Calls that change something need an island that is not busy. They do little at
 * once, and leave the rest to circuit_work(), which does it in slices. All that
 * it has left to do is kept in the island, so a host may drop its lock between
 * slices, and whoever wants the island next can do the next one.
 *
 * Times are nanoseconds below 2^63, and never go back. Errors are negative error numbers.
 */
#ifndef MCS85_CIRCUIT_H
#define MCS85_CIRCUIT_H

#include "op.h"
#include "types.h"

/*
 * What one catch-up, or the TICKs of one group, may hand to listeners; the rest
 * is dropped and counted. An edge costs one for each listener on the chips that
 * hear it, and at least CIRCUIT_PRICE_MIN, so a lone listener gets 2048 edges.
 */
#define CIRCUIT_ALLOWANCE	16384
#define CIRCUIT_PRICE_MIN	8

/*
 * What one catch-up, or the TICKs of one group, may spend on records; the rest are
 * played late. A record costs one for each listener and stimulus on its island and four
 * for each chip but the first, and at least CIRCUIT_PRICE_MIN. So on a small island a
 * catch-up plays 8192, and a TICK the longest queue.
 */
#define CIRCUIT_RECORD_ALLOWANCE	65536
#define CIRCUIT_RECORD_ALLOWANCE_TICKED	(CIRCUIT_PRICE_MIN * MCS85_STIMULUS_QUEUE_MAX)

/* The level of every pin. One on a net has the net's, whatever the chip drives it to. */
static inline uint32_t circuit_levels(const struct circuit_node *node)
{
	const struct mcs85_pins *pins = &node->ic.pins;

	return mcs85_merge(pins->inputs, pins->driven & ~node->netted, pins->outputs);
}

static inline uint32_t circuit_all_pins(const struct mcs85_part *part)
{
	return (1U << part->num_pins) - 1;
}

/* Of the pins that @changed to @levels, those that made one of these edges. */
static inline uint32_t circuit_match(uint32_t rising, uint32_t falling, uint32_t changed,
				     uint32_t levels)
{
	return changed & mcs85_merge(falling, levels, rising);
}

/* How many of the two changes of a pulse of @pins, from @levels and back, match. */
static inline unsigned int circuit_match_pulse(uint32_t rising, uint32_t falling, uint32_t pins,
					       uint32_t levels)
{
	return !!circuit_match(rising, falling, pins, ~levels) +
	       !!circuit_match(rising, falling, pins, levels);
}

/* work.c */
bool circuit_work(struct circuit_island *island, uint32_t slice);

/* span.c */
void circuit_catch_up(struct circuit_island *island, uint64_t now, uint32_t share);
bool circuit_coast(struct circuit_island *island, uint64_t now);
int circuit_tick(struct circuit_node *node, uint64_t clocks);

/* clock.c */
void circuit_date(struct circuit_island *island, uint64_t now);
int circuit_set_clock(struct circuit_node *node, uint32_t hz);

/*
 * In place of circuit_catch_up() on an island that is not running, for a host to
 * which reading the time is dear. That host calls circuit_date() before it looks
 * at @island->now or a node's @clocks, before circuit_set_clock(), and whenever
 * circuit_needs_date() says so after a slice.
 */
static inline void circuit_skip_date(struct circuit_island *island)
{
	island->dated = false;
}

/* A timer was started in an access that has no time yet, and work cannot go on. */
static inline bool circuit_needs_date(const struct circuit_island *island)
{
	return island->running && !island->dated;
}

/* settle.c */
void circuit_drive(struct circuit_node *node, uint32_t mask, uint32_t levels);
int circuit_pull(struct circuit_node *node, uint32_t pins, uint32_t levels, bool open);
void circuit_set_lines(struct circuit_node *node, uint32_t pins, uint32_t levels);
void circuit_turn_lines(struct circuit_node *node, uint32_t pins, bool output, uint32_t levels);
void circuit_release_lines(struct circuit_node *node, uint32_t pins);
void circuit_listen(struct circuit_node *node, uint32_t pins, uint32_t listeners);
void circuit_registers_written(struct circuit_node *node);

/* stimulus.c */
int circuit_check_stimulus(const struct mcs85_part *part, const struct mcs85_stimulus *request);
int circuit_add_stimulus(struct circuit_node *node, struct circuit_stimulus *stimulus,
			 struct mcs85_stimulus *request);
void circuit_remove_stimulus(struct circuit_stimulus *stimulus);
uint32_t circuit_check_records(struct circuit_stimulus *stimulus, const struct mcs85_part *part,
			       uint32_t count);
void circuit_queue_records(struct circuit_stimulus *stimulus, uint32_t count);
void circuit_get_progress(const struct circuit_stimulus *stimulus, struct mcs85_progress *progress);

static inline uint32_t circuit_waiting(const struct circuit_stimulus *stimulus)
{
	return (uint32_t)(stimulus->queued - stimulus->played);
}

/* Where the host puts the next records. */
static inline struct mcs85_record *circuit_next_place(const struct circuit_stimulus *stimulus)
{
	return &stimulus->records[stimulus->queued & (stimulus->room - 1)];
}

/* How many it can put there: until the queue is full, or the ring wraps round. */
static inline uint32_t circuit_free_places(const struct circuit_stimulus *stimulus)
{
	uint32_t to_end = stimulus->room - (uint32_t)(stimulus->queued & (stimulus->room - 1));
	uint32_t to_full = stimulus->queue_size - circuit_waiting(stimulus);

	return to_end < to_full ? to_end : to_full;
}

/* wire.c */
int circuit_check_wire(const struct circuit_node *dst, const struct circuit_node *src,
		       const struct mcs85_wire *request);
int circuit_add_wire(struct circuit_node *dst, struct circuit_node *src,
		     const struct mcs85_wire *request);
int circuit_remove_wire(struct circuit_node *dst, const struct mcs85_wire *request);
int circuit_get_wire(const struct circuit_node *dst, struct mcs85_wire *request,
		     struct circuit_node **src);

/* member.c */
int circuit_add_net(const struct circuit_pin *pins, unsigned int count, bool pull_up);
int circuit_leave_net(struct circuit_node *node, uint32_t pin);
int circuit_get_net(struct circuit_node *node, uint32_t pin, struct circuit_pin *others,
		    bool *pull_up);

/* island.c */
void circuit_node_init(struct circuit_node *node, const struct mcs85_part *part, uint8_t *mem,
		       uint32_t clock_hz, uint64_t now);
int circuit_check_join(const struct circuit_island *island, const struct circuit_island *other);
void circuit_join(struct circuit_island *island, struct circuit_island *other, uint64_t now);
void circuit_unplug(struct circuit_node *node);
struct circuit_node *circuit_find_loose(const struct circuit_island *island);
void circuit_split(struct circuit_node *loose);

/* state.c */
uint64_t circuit_features(const struct mcs85_part *part);
uint32_t circuit_next_change(const struct circuit_node *node);
void circuit_get_state(const struct circuit_node *node, struct mcs85_state *state);

/* snapshot.c */
void circuit_save(const struct circuit_node *node, struct mcs85_snapshot *snapshot);
int circuit_check_snapshot(const struct mcs85_part *part, const struct mcs85_snapshot *snapshot);
int circuit_restore(struct circuit_node *const *nodes, const struct mcs85_snapshot *snapshots,
		    unsigned int count);

/*
 * The hooks, which the host defines. They are called in the middle of an island's
 * work, and may call nothing here but circuit_date() and the inline functions.
 */

/*
 * The listened pins in @changed have flipped together, at @node->island->now and
 * the clock count @node->clocks. @node->told is the level of every pin after it.
 */
void circuit_hook_changed(struct circuit_node *node, uint32_t changed);

/* The listened @pins have left their levels in @node->told and come back, @pulses times. */
void circuit_hook_lost(struct circuit_node *node, uint32_t pins, uint64_t pulses);

/* @island->deadline has moved. Listeners are served on time by a catch-up then. */
void circuit_hook_deadline(struct circuit_island *island);

#endif
