/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The circuit around the chips: wires, nets, stimuli, watches and time.
 *
 * It has no globals, locks, allocation or clock. Its host, the kernel module or
 * libmcs85, embeds a struct circuit_node in each of its chips, lets one caller at
 * a time use each island, and supplies the hooks at the end of this file.
 *
 * An access is one use of an island, at one instant for all its chips. It has this shape:
 *
 *	do {
 *		circuit_advance(island, now);
 *		while (!circuit_work(island, slice))
 *			;
 *	} while (!circuit_has_reached(island, now));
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
#include "rules.h"
#include "types.h"

/*
 * The work, in units of some 20 instructions, after which a span stops short so that
 * other accesses can come in. Whoever began it goes on with another piece.
 */
#define CIRCUIT_PIECE	11000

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

/* The length of the ring for a queue of @size records: @size rounded up to a power of two. */
static inline uint32_t circuit_ring_size(uint32_t size)
{
	return size > 1 ? 2U << (31 - __builtin_clz(size - 1)) : 1;
}

/* work.c */
bool circuit_work(struct circuit_island *island, uint32_t slice);

/* span.c */
void circuit_advance(struct circuit_island *island, uint64_t now);
bool circuit_coast(struct circuit_island *island, uint64_t now);

/* pace.c */

/* How long a caller can wait for an island that is behind. */
enum circuit_patience {
	CIRCUIT_PATIENT,	/* many pieces */
	CIRCUIT_IMPATIENT,	/* one piece that stops for observers, then one that does not */
	CIRCUIT_EXHAUSTED,	/* only the latter, since it has waited for a piece already */
};

void circuit_keep_up(struct circuit_island *island, uint64_t now, enum circuit_patience patience);

/* Whether an island that is not busy has caught up with @time, and needs no further piece. */
static inline bool circuit_has_reached(const struct circuit_island *island, uint64_t time)
{
	return island->now >= time &&
	       (!island->pace.behind || island->pace.shed == CIRCUIT_SHED_TIME);
}

/* stop.c */
uint64_t circuit_next_edge(struct circuit_island *island);

/* clock.c */
void circuit_date(struct circuit_island *island, uint64_t now);
int circuit_set_clock(struct circuit_node *node, uint32_t hz);
int circuit_choose_clock(struct circuit_node *node, const struct mcs85_clock *request,
			 const void *user);
void circuit_return_clock(struct circuit_node *node, const void *user);

/*
 * Begin an access without reading the time, which is slow in some hosts. This can replace
 * circuit_advance() on an island that is not running. If the access needs the time after all,
 * circuit_now() gets it from circuit_hook_time().
 */
static inline void circuit_skip_date(struct circuit_island *island)
{
	island->dated = false;
}

/* watch.c */
int circuit_add_watch(struct circuit_node *node, struct circuit_watch *watch,
		      struct mcs85_watch *request);
void circuit_remove_watch(struct circuit_watch *watch);
void circuit_set_irq_pins(struct circuit_node *node, uint32_t pins);
uint32_t circuit_watch_ready(struct circuit_watch *watch);
const struct mcs85_event *circuit_watch_peek(struct circuit_watch *watch, uint32_t *count);
void circuit_watch_take(struct circuit_watch *watch, uint32_t count);

static inline uint32_t circuit_unread(const struct circuit_watch *watch)
{
	return watch->written - watch->taken;
}

static inline bool circuit_has_news(const struct circuit_watch *watch)
{
	return watch->lost || circuit_unread(watch);
}

/* settle.c */
int circuit_pull(struct circuit_node *node, uint32_t pins, uint32_t levels, bool open);
void circuit_set_lines(struct circuit_node *node, uint32_t pins, uint32_t levels);
void circuit_turn_lines(struct circuit_node *node, uint32_t pins, bool output, uint32_t levels);
void circuit_drive_hogs(struct circuit_node *node, const struct mcs85_layout *layout);
void circuit_release_lines(struct circuit_node *node, uint32_t pins);
void circuit_registers_written(struct circuit_node *node);

/* stimulus.c */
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

static inline uint32_t circuit_room(const struct circuit_stimulus *stimulus)
{
	return stimulus->queue_size - circuit_waiting(stimulus) - stimulus->dialogue.unread;
}

/* How many records fit at circuit_next_place() before the queue is full or the ring wraps. */
static inline uint32_t circuit_free_places(const struct circuit_stimulus *stimulus)
{
	uint32_t to_end = stimulus->room - (uint32_t)(stimulus->queued & (stimulus->room - 1));

	return to_end < circuit_room(stimulus) ? to_end : circuit_room(stimulus);
}

/* dialogue.c */
const struct mcs85_record *circuit_peek_outcomes(const struct circuit_stimulus *stimulus,
						 uint32_t *count);
void circuit_take_outcomes(struct circuit_stimulus *stimulus, uint32_t count);

static inline bool circuit_is_over(const struct circuit_stimulus *stimulus)
{
	return stimulus->dialogue.status >= MCS85_DIALOGUE_DONE;
}

/* wire.c */
int circuit_check_wire(struct circuit_node *dst, struct circuit_node *src,
		       const struct mcs85_wire *request);
int circuit_add_wire(struct circuit_node *dst, struct circuit_node *src,
		     const struct mcs85_wire *request);
int circuit_remove_wire(struct circuit_node *dst, const struct mcs85_wire *request);
int circuit_get_wire(const struct circuit_node *dst, struct mcs85_wire *request,
		     struct circuit_node **src);

/* member.c */
int circuit_check_net(const struct circuit_pin *pins, unsigned int count, bool pull_up);
int circuit_add_net(const struct circuit_pin *pins, unsigned int count, bool pull_up);
int circuit_leave_net(struct circuit_node *node, uint32_t pin);
int circuit_get_net(struct circuit_node *node, uint32_t pin, struct circuit_pin *others,
		    bool *pull_up);

/* island.c */
void circuit_node_init(struct circuit_node *node, const struct mcs85_part *part, uint8_t *mem,
		       uint32_t clock_hz, uint64_t now);
int circuit_check_join(struct circuit_node *const *nodes, unsigned int count);
bool circuit_join(struct circuit_island *island, struct circuit_island *other);
void circuit_unplug(struct circuit_node *node);
struct circuit_node *circuit_find_loose(const struct circuit_island *island);
void circuit_split(struct circuit_node *loose);

/* state.c */
uint64_t circuit_features(const struct mcs85_part *part);
uint32_t circuit_next_change(const struct circuit_node *node);
void circuit_get_state(struct circuit_node *node, struct mcs85_state *state);

/* snapshot.c */
void circuit_save(struct circuit_node *node, struct mcs85_snapshot *snapshot);
int circuit_check_snapshot(const struct mcs85_part *part, const struct mcs85_snapshot *snapshot);
int circuit_check_restore(struct circuit_node *const *nodes, const struct mcs85_snapshot *snapshots,
			  unsigned int count);
void circuit_restore(struct circuit_node *node, const struct mcs85_snapshot *snapshot);

/*
 * The hooks, which the host defines. They are called in the middle of an island's
 * work, and may call nothing here but the inline functions.
 */

/* The present time. */
uint64_t circuit_hook_time(const struct circuit_node *node);

/* @island->deadline has moved. Edges and records are on time if the host catches up then. */
void circuit_hook_deadline(struct circuit_island *island);

/* Of @node->irq_pins, those whose queue has room for more edges. */
uint32_t circuit_hook_irq_room(struct circuit_node *node);

/* The interrupt pins in @pins have flipped together. @node->told has all levels afterwards. */
void circuit_hook_irq_changed(struct circuit_node *node, uint32_t pins);

/* The interrupt pins in @pins have made @edges edges that a span skipped. @node->told as above. */
void circuit_hook_irq_passed(struct circuit_node *node, uint32_t pins, uint64_t edges);

/* The time of this access. It also brings the island's clock counts up to date, if need be. */
static inline uint64_t circuit_now(struct circuit_node *node)
{
	if (!node->island->dated)
		circuit_date(node->island, circuit_hook_time(node));
	return node->island->now;
}

#endif
