/* SPDX-License-Identifier: GPL-2.0-only */
/* A host for core/circuit/, for tests: it owns some nodes, and keeps all that the hooks say. */
#ifndef SELFTESTS_RIG_H
#define SELFTESTS_RIG_H

#include <stdlib.h>

#include "core/circuit/circuit.h"

/* One call of circuit_hook_changed(), or of circuit_hook_lost() if it has @pulses. */
struct rig_report {
	uint64_t time, clock, pulses;
	uint32_t pins, levels;
};

struct rig_stimulus {
	struct circuit_stimulus queue;
	unsigned int wake_ups;
};

struct rig_chip {
	struct circuit_node node;
	struct rig *rig;
	struct mcs85_latch latch;
	struct rig_stimulus stimuli[MCS85_STIMULI_MAX];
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
 * @lazy: give an island the time only when it needs it, as the kernel does
 */
struct rig {
	struct rig_chip *chips[MCS85_BOARD_CHIPS_MAX];
	int size;
	uint64_t now;
	uint32_t slice, longest_slice;
	bool lazy;
};

static inline void rig_date(const struct rig_chip *chip)
{
	if (!chip->node.island->dated)
		circuit_date(chip->node.island, chip->rig->now);
}

static inline void rig_keep(struct circuit_node *node, uint32_t pins, uint64_t pulses)
{
	struct rig_chip *chip = (struct rig_chip *)node;

	rig_date(chip);
	if (chip->num_reports == chip->room) {
		chip->room = 2 * chip->room + 16;
		chip->reports = realloc(chip->reports, chip->room * sizeof(*chip->reports));
	}
	chip->reports[chip->num_reports++] =
		(struct rig_report){ node->island->now, node->clocks, pulses, pins, node->told };
}

void circuit_hook_changed(struct circuit_node *node, uint32_t changed)
{
	rig_keep(node, changed, 0);
}

void circuit_hook_lost(struct circuit_node *node, uint32_t pins, uint64_t pulses)
{
	rig_keep(node, pins, pulses);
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
		free(rig->chips[rig->size - 1]->reports);
		free(rig->chips[rig->size - 1]);
	}
}

static inline void rig_finish(struct rig_chip *chip)
{
	struct circuit_island *island = chip->node.island;
	struct rig *rig = chip->rig;

	while (island->busy) {
		circuit_work(island, rig->slice);
		if (circuit_needs_date(island))
			rig_date(chip);
		else if (island->work > rig->longest_slice)
			rig->longest_slice = island->work;
	}
}

static inline void rig_enter_with(struct rig_chip *chip, uint32_t share)
{
	if (chip->rig->lazy && !chip->node.island->running)
		circuit_skip_date(chip->node.island);
	else
		circuit_catch_up(chip->node.island, chip->rig->now, share);
	rig_finish(chip);
}

static inline struct circuit_node *rig_enter(struct rig_chip *chip)
{
	rig_enter_with(chip, CIRCUIT_ALLOWANCE);
	return &chip->node;
}

static inline int rig_run(struct rig_chip *chip, struct mcs85_op *ops, size_t count)
{
	struct circuit_group group = { .node = rig_enter(chip), .latch = &chip->latch,
				       .next = ops, .end = ops + count };

	circuit_run_group(&group);
	rig_finish(chip);
	return group.error;
}

static inline void rig_listen(struct rig_chip *chip, uint32_t pins, uint32_t listeners)
{
	circuit_listen(rig_enter(chip), pins, listeners);
	rig_finish(chip);
}

static inline int rig_set_clock(struct rig_chip *chip, uint32_t hz)
{
	int error;

	rig_enter(chip);
	rig_date(chip);
	error = circuit_set_clock(&chip->node, hz);
	rig_finish(chip);
	return error;
}

static inline struct mcs85_state rig_state(struct rig_chip *chip)
{
	struct mcs85_state state;

	rig_enter(chip);
	rig_date(chip);
	circuit_get_state(&chip->node, &state);
	return state;
}

static inline void rig_progressed(struct circuit_stimulus *queue)
{
	((struct rig_stimulus *)queue)->wake_ups++;
}

/* Begin the chip's stimulus @number anew. @size is a power of two. */
static inline int rig_stimulus(struct rig_chip *chip, int number, uint32_t axis, uint32_t size)
{
	struct mcs85_stimulus request = { .axis = axis, .queue_size = size };
	struct circuit_stimulus *queue = &chip->stimuli[number].queue;
	int error;

	rig_enter(chip);
	circuit_remove_stimulus(queue);
	rig_finish(chip);
	free(queue->records);
	*queue = (struct circuit_stimulus){ .records = calloc(size, sizeof(*queue->records)),
					    .room = size, .progressed = rig_progressed };
	rig_date(chip);
	error = circuit_check_stimulus(chip->node.ic.part, &request) ?:
		circuit_add_stimulus(&chip->node, queue, &request);
	rig_finish(chip);
	return error;
}

/* Returns false if the record is refused. */
static inline bool rig_record(struct rig_chip *chip, int number, struct mcs85_record record)
{
	struct circuit_stimulus *queue = &chip->stimuli[number].queue;

	rig_enter(chip);
	rig_date(chip);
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
	int error;

	if (chip->node.island == other->node.island)
		return 0;
	error = circuit_check_join(chip->node.island, other->node.island);
	if (!error)
		circuit_join(chip->node.island, other->node.island, chip->rig->now);
	rig_finish(chip);
	return error;
}

static inline int rig_net(const struct circuit_pin *pins, unsigned int count, bool pull_up)
{
	struct rig_chip *first = (struct rig_chip *)pins->node;
	int error = 0;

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
	rig_enter(chip);
	rig_date(chip);
	circuit_save(&chip->node, snapshot);
}

static inline int rig_restore(struct rig_chip **chips, const struct mcs85_snapshot *snapshots,
			      unsigned int count)
{
	struct circuit_node *nodes[MCS85_BOARD_CHIPS_MAX];
	int error = 0;

	for (unsigned int i = 0; i < count && !error; i++) {
		nodes[i] = &chips[i]->node;
		error = circuit_check_snapshot(nodes[i]->ic.part, &snapshots[i]) ?:
			rig_join(chips[0], chips[i]);
	}
	rig_enter(chips[0]);
	rig_date(chips[0]);
	if (!error)
		error = circuit_restore(nodes, snapshots, count);
	rig_tidy(chips[0]);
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
