/* SPDX-License-Identifier: GPL-2.0-only */
/* --vcd: records the pins of every chip and of the CPU. */
#ifndef MCS85_RUN_WAVEFORM_H
#define MCS85_RUN_WAVEFORM_H

#include <poll.h>

#include "tools/lib/files/feed.h"
#include "tools/run/timeline.h"

/* A record of the watch on the chip with this index */
struct waveform_change {
	struct mcs85_event event;
	int chip;
};

/**
 * struct waveform_access - what the run has just done to a chip
 * @slot: the chip, or NULL
 * @cycle: the bus cycle or other operation, or NULL if it has only given clocks
 * @pins: the inputs that a device may have driven
 * @looked: the program or the user may now know the levels of inputs
 */
struct waveform_access {
	const struct slot *slot;
	const struct mcs85_op *cycle;
	uint32_t pins;
	bool looked;
};

/**
 * struct waveform - too large for the stack. Zero it, and set up @timeline as that says
 * @timeline: the file
 * @feed: a watch on each chip
 * @skew_ns: the module's time less this process's, which differ in a time namespace
 * @access_ns: the module's time when the present access began
 * @changes: what a look at @feed has found
 * @count: how many
 * @room: how many fit
 * @broken: changes are missing, so the file ends before them
 */
struct waveform {
	struct timeline timeline;
	struct feed feed;
	uint64_t skew_ns;
	uint64_t access_ns;
	struct waveform_change *changes;
	size_t count;
	size_t room;
	bool broken;
};

/*
 * Those that return an int give 0, or -1 as the library does: a recording fails if changes
 * were lost, or their times are wrong. A failed begin needs no end.
 */
int waveform_begin(struct waveform *waveform, FILE *file, uint32_t cpu_levels);
int waveform_end(struct waveform *waveform, uint64_t clock);

/* Call these around each access. To record only what others have done, give the second NULL. */
void waveform_prepare(struct waveform *waveform, uint64_t clock);
int waveform_collect(struct waveform *waveform, uint64_t clock,
		     const struct waveform_access *access);

/* The CPU's pins, but for the inputs that chips drive */
int waveform_set_cpu(struct waveform *waveform, uint64_t clock, uint32_t cpu_levels);

/* Fill in what to poll() for changes by others, at most BOARD_SLOTS. Returns how many. */
size_t waveform_poll_fds(const struct waveform *waveform, struct pollfd *fds);

#endif /* MCS85_RUN_WAVEFORM_H */
