/* SPDX-License-Identifier: GPL-2.0-only */
/* A host for core/circuit/, for tests: it owns some nodes, and keeps all that the hooks say. */
#ifndef SELFTESTS_RIG_H
#define SELFTESTS_RIG_H

#include <stdlib.h>
#include <string.h>

#include "core/circuit/circuit.h"

#define RIG_WATCHES	2

/* One call of circuit_hook_irq_changed(), or of circuit_hook_irq_passed() for @passed edges. */
struct rig_report {
	uint64_t time, clock, passed;
	uint32_t pins, levels;
};

/* A dialogue of @total steps, which go round the first @length of @steps. */
struct rig_script {
	struct mcs85_record steps[8];
	unsigned int length;
	uint64_t total;
	bool runs_dry;
};

struct rig_stimulus {
	struct circuit_stimulus queue;
	unsigned int wake_ups;
	struct rig_script script;
	struct mcs85_record last_outcome;
	uint64_t digest;	/* of all outcomes */
};

static inline uint64_t digest_outcome(uint64_t digest, uint64_t when, uint32_t levels)
{
	return (digest * 1000003 + when) * 1000003 + levels;
}

struct rig_chip {
	struct circuit_node node;
	struct rig *rig;
	struct mcs85_latch latch;
	struct rig_stimulus stimuli[MCS85_STIMULI_MAX];
	struct circuit_watch watches[RIG_WATCHES];
	uint32_t irq_full;
	struct rig_report *reports;
	size_t num_reports, room;
	uint8_t memory[2048];
};

/**
 * struct rig - some chips
 * @chips: the chips
 * @size: how many
 * @now: the time
 * @slice: the work for each call of circuit_work()
 * @longest_slice: the most that one has really done
 * @piece: if not 0, the work after which a piece is made to end
 * @pieces: how often a piece has ended with more to do
 * @lazy: give an island the time only when it needs it, as the kernel does
 */
struct rig {
	struct rig_chip *chips[MCS85_BOARD_CHIPS_MAX];
	int size;
	uint64_t now;
	uint32_t slice, longest_slice, piece;
	uint64_t pieces;
	bool lazy;
};

static inline void rig_keep(struct circuit_node *node, uint32_t pins, uint64_t passed)
{
	struct rig_chip *chip = (struct rig_chip *)node;
	uint64_t now = circuit_now(node);

	if (chip->num_reports == chip->room) {
		chip->room = 2 * chip->room + 16;
		chip->reports = realloc(chip->reports, chip->room * sizeof(*chip->reports));
	}
	chip->reports[chip->num_reports++] =
		(struct rig_report){ now, node->clocks, passed, pins, node->told };
}

uint32_t circuit_hook_irq_room(struct circuit_node *node)
{
	return node->irq_pins & ~((struct rig_chip *)node)->irq_full;
}

void circuit_hook_irq_changed(struct circuit_node *node, uint32_t pins)
{
	rig_keep(node, pins, 0);
}

void circuit_hook_irq_passed(struct circuit_node *node, uint32_t pins, uint64_t edges)
{
	rig_keep(node, pins, edges);
}

uint64_t circuit_hook_time(const struct circuit_node *node)
{
	return ((const struct rig_chip *)node)->rig->now;
}

void circuit_hook_deadline(struct circuit_island *island)
{
	(void)island;
}

static inline struct rig_chip *rig_add(struct rig *rig, unsigned int type)
{
	struct rig_chip *chip = calloc(1, sizeof(*chip));

	chip->rig = rig;
	circuit_node_init(&chip->node, mcs85_part_find(type), chip->memory, 0, rig->now);
	rig->chips[rig->size++] = chip;
	return chip;
}

static inline void rig_free(struct rig *rig)
{
	for (; rig->size; rig->size--) {
		for (int i = 0; i < MCS85_STIMULI_MAX; i++)
			free(rig->chips[rig->size - 1]->stimuli[i].queue.records);
		for (int i = 0; i < RIG_WATCHES; i++)
			free(rig->chips[rig->size - 1]->watches[i].records);
		free(rig->chips[rig->size - 1]->reports);
		free(rig->chips[rig->size - 1]);
	}
}

static inline void rig_finish(struct rig_chip *chip)
{
	struct circuit_island *island = chip->node.island;
	struct rig *rig = chip->rig;

	while (island->busy) {
		uint64_t before = island->work;

		circuit_work(island, rig->slice);
		if (island->work - before > rig->longest_slice)
			rig->longest_slice = island->work - before;
		if (rig->piece && island->piece_end > island->work + rig->piece)
			island->piece_end = island->work + rig->piece;
	}
}

static inline struct circuit_node *rig_enter(struct rig_chip *chip)
{
	struct circuit_island *island = chip->node.island;

	if (chip->rig->lazy && !island->running) {
		circuit_skip_date(island);
		return &chip->node;
	}
	for (;; chip->rig->pieces++) {
		circuit_advance(island, chip->rig->now);
		rig_finish(chip);
		if (circuit_has_reached(island, chip->rig->now))
			return &chip->node;
	}
}

/* The same in real time, which may make the island slip. */
static inline void rig_keep_up(struct rig_chip *chip, enum circuit_patience patience)
{
	do {
		circuit_keep_up(chip->node.island, chip->rig->now, patience);
		rig_finish(chip);
	} while (!circuit_has_reached(chip->node.island, chip->rig->now));
}

static inline int rig_run(struct rig_chip *chip, struct mcs85_op *ops, size_t count)
{
	struct circuit_group group = { .node = rig_enter(chip), .latch = &chip->latch,
				       .next = ops, .end = ops + count };

	circuit_run_group(&group);
	for (rig_finish(chip); group.paused; rig_finish(chip)) {
		chip->rig->pieces++;
		rig_enter(chip);
		circuit_resume_group(&group);
	}
	return group.error;
}

/* Take interrupts on @pins. Those in @full have no room for edges. */
static inline void rig_take_irqs(struct rig_chip *chip, uint32_t pins, uint32_t full)
{
	rig_enter(chip);
	chip->irq_full = full;
	circuit_set_irq_pins(&chip->node, pins);
	rig_finish(chip);
}

static inline void rig_news(struct circuit_watch *watch)
{
	(void)watch;
}

/* Begin the chip's watch @number anew; with no pins, end it. */
static inline void rig_watch(struct rig_chip *chip, int number, uint32_t rising, uint32_t falling,
			     uint32_t size)
{
	struct mcs85_watch request = { .rising = rising, .falling = falling, .queue_size = size };
	struct circuit_watch *watch = &chip->watches[number];
	uint32_t room = circuit_ring_size(size);

	rig_enter(chip);
	if (watch->node)
		circuit_remove_watch(watch);
	rig_finish(chip);
	free(watch->records);
	*watch = (struct circuit_watch){ .records = calloc(room, sizeof(*watch->records)),
					 .room = room, .news = rig_news };
	if (!circuit_check_watch(chip->node.ic.part, &request))
		circuit_add_watch(&chip->node, watch, &request);
	rig_finish(chip);
}

/* Read up to @room records of a watch, and return how many. */
static inline uint32_t rig_read(struct rig_chip *chip, int number, struct mcs85_event *events,
				uint32_t room)
{
	struct circuit_watch *watch = &chip->watches[number];
	uint32_t count;

	rig_enter(chip);
	count = watch->node ? circuit_watch_ready(watch) : 0;
	count = count < room ? count : room;
	if (count) {
		const struct mcs85_event *records = circuit_watch_peek(watch, &count);

		memcpy(events, records, count * sizeof(*events));
		circuit_watch_take(watch, count);
	}
	rig_finish(chip);
	return count;
}

static inline int rig_set_clock(struct rig_chip *chip, uint32_t hz)
{
	int error = circuit_set_clock(rig_enter(chip), hz);

	rig_finish(chip);
	return error;
}

static inline struct mcs85_state rig_state(struct rig_chip *chip)
{
	struct mcs85_state state;

	circuit_get_state(rig_enter(chip), &state);
	return state;
}

/* Take a dialogue's outcomes, and fill its queue from its script. */
static inline void rig_refill(struct rig_stimulus *s)
{
	struct circuit_stimulus *queue = &s->queue;

	while (queue->dialogue.unread) {
		uint32_t one = 1;

		s->last_outcome = *circuit_peek_outcomes(queue, &one);
		s->digest = digest_outcome(s->digest, s->last_outcome.when, s->last_outcome.levels);
		circuit_take_outcomes(queue, one);
	}
	while (!circuit_is_over(queue) && circuit_room(queue) &&
	       queue->queued < s->script.total + !s->script.runs_dry) {
		*circuit_next_place(queue) = queue->queued < s->script.total ?
			s->script.steps[queue->queued % s->script.length] :
			(struct mcs85_record){ .when = MCS85_STEP_END };
		if (!circuit_check_records(queue, queue->node->ic.part, 1))
			abort();
		circuit_queue_records(queue, 1);
	}
}

static inline void rig_progressed(struct circuit_stimulus *queue)
{
	((struct rig_stimulus *)queue)->wake_ups++;
	if (queue->is_dialogue)
		rig_refill((struct rig_stimulus *)queue);
}

static inline void rig_cut(struct rig_chip *chip, int number)
{
	rig_enter(chip);
	circuit_remove_stimulus(&chip->stimuli[number].queue);
	rig_finish(chip);
}

/* Begin the chip's stimulus @number anew. The size of its queue is a power of two. */
static inline int rig_request(struct rig_chip *chip, int number, struct mcs85_stimulus request)
{
	struct circuit_stimulus *queue = &chip->stimuli[number].queue;
	int error;

	rig_cut(chip, number);
	free(queue->records);
	chip->stimuli[number] = (struct rig_stimulus){ .queue = {
		.records = calloc(request.queue_size, sizeof(*queue->records)),
		.room = request.queue_size,
		.progressed = rig_progressed,
	} };
	error = circuit_check_stimulus(chip->node.ic.part, true, &request) ?:
		circuit_add_stimulus(rig_enter(chip), queue, &request);
	rig_finish(chip);
	return error;
}

static inline int rig_stimulus(struct rig_chip *chip, int number, uint32_t axis, uint32_t size)
{
	return rig_request(chip, number,
			   (struct mcs85_stimulus){ .axis = axis, .queue_size = size });
}

static inline void rig_dialogue(struct rig_chip *chip, int number, uint32_t axis, uint32_t size,
				const struct rig_script *script)
{
	struct mcs85_stimulus request = { .axis = axis, .queue_size = size,
					  .flags = MCS85_STIMULUS_DIALOGUE };

	for (const struct mcs85_record *s = script->steps; s < script->steps + script->length; s++)
		if (!(s->levels & MCS85_STEP_AWAIT))
			request.drives |= s->mask == MCS85_DRIVE_OPEN ? s->levels : s->mask;
	if (rig_request(chip, number, request))
		abort();
	chip->stimuli[number].script = *script;
	rig_enter(chip);
	rig_refill(&chip->stimuli[number]);
	rig_finish(chip);
}

/* Returns false if the record is refused. */
static inline bool rig_record(struct rig_chip *chip, int number, struct mcs85_record record)
{
	struct circuit_stimulus *queue = &chip->stimuli[number].queue;

	rig_enter(chip);
	if (!circuit_free_places(queue))
		return false;
	*circuit_next_place(queue) = record;
	if (!circuit_check_records(queue, chip->node.ic.part, 1))
		return false;
	circuit_queue_records(queue, 1);
	rig_finish(chip);
	return true;
}

static inline void rig_tidy(struct rig_chip *chip)
{
	struct circuit_island *island = chip->node.island;
	struct circuit_node *loose;

	rig_finish(chip);
	while ((loose = circuit_find_loose(island))) {
		circuit_split(loose);
		rig_finish((struct rig_chip *)loose);
		rig_finish((struct rig_chip *)island->nodes[0]);
	}
}

static inline int rig_join(struct rig_chip *chip, struct rig_chip *other)
{
	struct circuit_node *nodes[] = { &chip->node, &other->node };
	int error = circuit_check_join(nodes, 2);

	if (error || chip->node.island == other->node.island)
		return error;
	/* Mostly the two are at different instants, as they are in the kernel. */
	if (!circuit_join(chip->node.island, other->node.island)) {
		rig_enter(chip);
		rig_enter(other);
		circuit_join(chip->node.island, other->node.island);
	}
	rig_finish(chip);
	return 0;
}

static inline int rig_net(const struct circuit_pin *pins, unsigned int count, bool pull_up)
{
	struct rig_chip *first = (struct rig_chip *)pins->node;
	int error = circuit_check_net(pins, count, pull_up);

	for (unsigned int i = 1; i < count && !error; i++)
		error = rig_join(first, (struct rig_chip *)pins[i].node);
	rig_enter(first);
	if (!error)
		error = circuit_add_net(pins, count, pull_up);
	rig_tidy(first);
	return error;
}

static inline void rig_save(struct rig_chip *chip, struct mcs85_snapshot *snapshot)
{
	circuit_save(rig_enter(chip), snapshot);
}

static inline int rig_restore(struct rig_chip **chips, const struct mcs85_snapshot *snapshots,
			      unsigned int count)
{
	struct circuit_node *nodes[MCS85_BOARD_CHIPS_MAX];
	int error = 0;

	for (unsigned int i = 0; i < count && !error; i++) {
		nodes[i] = rig_enter(chips[i]);
		error = circuit_check_snapshot(nodes[i]->ic.part, &snapshots[i]);
	}
	error = error ?: circuit_check_restore(nodes, snapshots, count);
	for (unsigned int i = 0; i < count && !error; i++)
		circuit_restore(nodes[i], &snapshots[i]);
	for (unsigned int i = 0; i < count; i++)
		rig_finish(chips[i]);
	return error;
}

static inline int rig_wire(struct rig_chip *src, unsigned int src_pin, struct rig_chip *dst,
			   unsigned int dst_pin, bool invert)
{
	struct mcs85_wire wire = { .src_pin = src_pin, .dst_pin = dst_pin, .width = 1,
				   .flags = invert ? MCS85_WIRE_INVERT : 0 };
	int error = rig_join(dst, src);

	if (error)
		return error;
	error = circuit_add_wire(rig_enter(dst), &src->node, &wire);
	rig_tidy(dst);
	return error;
}

#endif
