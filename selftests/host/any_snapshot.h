/* SPDX-License-Identifier: GPL-2.0-only */
/* Give a chip on a small board any bytes as its snapshot, and use it if they are taken. */
#ifndef SELFTESTS_ANY_SNAPSHOT_H
#define SELFTESTS_ANY_SNAPSHOT_H

#include <string.h>

#include "rig.h"

/* The part of a snapshot that is not memory, from its type on. */
#define SNAPSHOT_FIELDS	(offsetof(struct mcs85_snapshot, memory) - \
			 offsetof(struct mcs85_snapshot, type))

/* TIMER OUT must change on exactly the clock that the chip foretells. */
static const char *step_timer(struct rig_chip *chip)
{
	for (int edge = 0; edge < 6; edge++) {
		struct mcs85_state before = rig_state(chip);
		struct mcs85_op tick = { .code = MCS85_OP_TICK };

		if (before.timer.next_change > 0x4000 + 1)
			return "an edge more than a period away";
		tick.clocks = before.timer.next_change ? before.timer.next_change - 1 : ~0ULL;
		if (rig_run(chip, &tick, 1) || rig_state(chip).levels != before.levels)
			return "an edge too soon";
		tick.clocks = 1;
		if (rig_run(chip, &tick, 1) ||
		    (rig_state(chip).levels != before.levels) != !!before.timer.next_change)
			return "an edge too late";
	}
	return NULL;
}

static const char *use_snapshot(struct rig_chip *chip, const struct mcs85_snapshot *snapshot)
{
	const struct mcs85_part *part = chip->node.ic.part;
	struct mcs85_snapshot again = { .fd = snapshot->fd };

	rig_save(chip, &again);
	/* A reset and a low /STB act on the chip at once. */
	if (!(snapshot->rest & part->reset_pin) &&
	    !(~snapshot->rest & part->strobe_pins(&chip->node.ic)) &&
	    memcmp(&again, snapshot, sizeof(again)))
		return "the snapshot of the restored chip";
	if (circuit_check_snapshot(part, &again))
		return "a snapshot that cannot be restored";
	if (!part->has_timer)
		return NULL;

	chip->rig->now += 1000000000;
	if (rig_state(chip).clocks != snapshot->clocks + snapshot->clock_hz)
		return "the clocks in one second";
	rig_set_clock(chip, 0);
	return step_timer(chip);
}

/* Returns NULL, or what went wrong. *@taken says whether @snapshot was restored. */
static const char *try_snapshot(const struct mcs85_snapshot *snapshot, bool *taken)
{
	const struct mcs85_part *part = mcs85_part_find(snapshot->type) ?: mcs85_part_find(8155);
	struct rig rig = { .slice = 10, .lazy = true };
	const char *fault = NULL;
	struct rig_chip *chip;

	*taken = !circuit_check_snapshot(part, snapshot);
	if (!*taken)
		return NULL;

	chip = rig_add(&rig, part->number);
	rig_wire(chip, part->num_pins - 2, rig_add(&rig, 8155), 22, false);
	rig_watch(chip, 0, circuit_all_pins(part), circuit_all_pins(part), 4);
	fault = rig_restore(&chip, snapshot, 1) ? "an error" : use_snapshot(chip, snapshot);
	rig_free(&rig);
	return fault;
}

#endif
