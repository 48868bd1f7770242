/* SPDX-License-Identifier: GPL-2.0-only */
/* --vcd: the pins of every chip and of the CPU, in the CPU's time. */
#ifndef MCS85_RUN_WAVEFORM_H
#define MCS85_RUN_WAVEFORM_H

#include "tools/lib/files/feed.h"
#include "tools/lib/formats/vcd_writer.h"
#include "tools/run/cpu_pins.h"
#include "tools/run/slot.h"

/* A record of the watch on the chip with this index */
struct waveform_change {
	struct mcs85_event event;
	int chip;
};

/**
 * struct waveform - too large for the stack. Set the first three fields, and zero the rest
 * @board: the circuit
 * @in_clocks: --axis clocks
 * @slots: the chips, and then NULL
 * @feed: a watch on each of them
 * @vcd: the file: a scope for each of them, and then the CPU's
 * @cpu_levels: the CPU's pins, but for the inputs that chips drive
 * @clock: the CPU's clock at the last look at @feed
 * @cpu_acts_ns: changes from this time on are the CPU's doing; FOREVER if none are
 * @changes: what a look has found
 * @count: how many
 * @room: how many fit
 * @broken: changes are missing, so the file ends before them
 */
struct waveform {
	const struct board *board;
	bool in_clocks;
	struct slot *const *slots;
	struct feed feed;
	struct vcd vcd;
	uint32_t cpu_levels;
	uint64_t clock;
	uint64_t cpu_acts_ns;
	struct waveform_change *changes;
	size_t count;
	size_t room;
	bool broken;
};

/* Those that return an int give 0, or -1 as the library does. A failed begin needs no end. */
int waveform_begin(struct waveform *waveform, FILE *file, uint32_t cpu_levels);
int waveform_end(struct waveform *waveform, uint64_t clock);

/*
 * Call waveform_cpu_acts() before an exchange that may change a pin, and waveform_collect()
 * after every exchange. It fails if changes were lost, or their times are wrong.
 */
int waveform_cpu_acts(struct waveform *waveform);
int waveform_collect(struct waveform *waveform, uint64_t clock);

void waveform_set_cpu(struct waveform *waveform, uint64_t clock, uint32_t cpu_levels);

#endif /* MCS85_RUN_WAVEFORM_H */
