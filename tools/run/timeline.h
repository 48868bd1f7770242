/* SPDX-License-Identifier: GPL-2.0-only */
/* The time axis of --vcd, which the CPU's clocks share with the wall clock. */
#ifndef MCS85_RUN_TIMELINE_H
#define MCS85_RUN_TIMELINE_H

#include "tools/lib/formats/vcd_writer.h"
#include "tools/run/pace.h"
#include "tools/run/slot.h"

#define TIMELINE_HELD_MAX	65536

/* At the position @at in the file, @pins of the chip with this index went to their @levels. */
struct timeline_change {
	uint64_t at;
	uint32_t pins;
	uint32_t levels;
	int chip;
};

/**
 * struct timeline - the caller sets the first three fields, @vcd.in_clocks and @outputs
 * @board: the circuit
 * @slots: the chips, and then NULL
 * @pace: says when each clock of the CPU is due
 * @vcd: the file: a scope for each chip, and then the CPU's
 * @outputs: for each chip, the pins that it drives
 * @cpu_levels: the CPU's pins, but for the inputs that chips drive
 * @clock: how far the CPU has come
 * @on_wall_clock: others have changed a pin, so the file's time is tied to the wall clock
 * @origin_ns: the wall time at which the file then begins, modulo 2^64
 * @paused_ns: how long the CPU has stood still since, as far as the file shows it
 * @held: a ring of changes by others that lie in the CPU's future
 * @first_held: where it begins
 * @num_held: its length
 * @held_pins: for each chip, at least the pins that those changes are of
 */
struct timeline {
	const struct board *board;
	struct slot *const *slots;
	struct pace *pace;
	struct vcd vcd;
	uint32_t outputs[BOARD_SLOTS];
	uint32_t cpu_levels;
	uint64_t clock;
	bool on_wall_clock;
	uint64_t origin_ns;
	uint64_t paused_ns;
	struct timeline_change held[TIMELINE_HELD_MAX];
	size_t first_held;
	size_t num_held;
	uint32_t held_pins[BOARD_SLOTS];
};

/* Add each of @slots with its first levels, and then begin. */
void timeline_add_chip(struct timeline *timeline, uint32_t levels);
void timeline_begin(struct timeline *timeline, FILE *file, uint32_t cpu_levels);
void timeline_end(struct timeline *timeline);

/* Call this before the run changes a pin at @clock. It sleeps if that would be early. */
void timeline_wait(struct timeline *timeline, uint64_t clock);

/*
 * Each takes a change that was found at the CPU's @clock: on a local board, by the run on the
 * module, by others there, or of the CPU's own pins. Wall times are those of real_time_ns().
 */
void timeline_put_local(struct timeline *timeline, int chip, const struct mcs85_event *event,
			uint64_t clock);
void timeline_put_ours(struct timeline *timeline, int chip, const struct mcs85_event *event,
		       uint64_t clock);
void timeline_put_theirs(struct timeline *timeline, int chip, const struct mcs85_event *event,
			 uint64_t clock);
void timeline_put_cpu(struct timeline *timeline, uint32_t levels, uint64_t clock, uint64_t wall_ns);

/* Every change up to @clock has been put. With @read, the program has read a chip there. */
void timeline_reach(struct timeline *timeline, uint64_t clock, bool read);

#endif /* MCS85_RUN_TIMELINE_H */
