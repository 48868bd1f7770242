/* SPDX-License-Identifier: MIT */
/* The pin changes of several chips, merged in order of time, for watch and trace. */
#ifndef LIBMCS85_FEED_H
#define LIBMCS85_FEED_H

#include "tools/ctl/stall.h"
#include "tools/lib/script/request.h"

struct feed_source {
	const struct chip *chip;
	struct mcs85_watcher *watcher;
	struct mcs85_event start;	/* the levels, time and clock at the feed's start */
	__u64 clock;			/* the chip's count when last looked at */
	struct mcs85_event events[128];
	size_t next;
	size_t count;
	bool dry;			/* nothing more up to the horizon */
};

/**
 * struct feed - zero it, set the fields from @output on, add chips, and run it
 * @sources: one for each chip
 * @count: how many
 * @start_ns: when the last watch began
 * @horizon_ns: every change up to this time has been handed over
 * @guard: ends the process if @output stays full
 * @output: where the calls below write; it is flushed before each wait
 * @output_name: that, for messages
 * @on_start: called first
 * @on_event: gets each record, also one that only tells of a loss; false ends the run
 * @on_end: called last, even after a failure; may be NULL
 * @data: for those three
 */
struct feed {
	struct feed_source sources[SHOWN_CHIPS_MAX];
	int count;
	__u64 start_ns;
	__u64 horizon_ns;
	struct stall_guard guard;
	FILE *output;
	const char *output_name;
	void (*on_start)(void *data);
	bool (*on_event)(void *data, int source, const struct mcs85_event *event);
	void (*on_end)(void *data);
	void *data;
};

int feed_add(struct feed *feed, const struct chip *chip, __u32 pins, struct error *err);

/*
 * Runs for @ns, which may be FOREVER, or until Ctrl-C. Fails if a chip goes. On a
 * local board it moves the time, and FOREVER fails once nothing more can change.
 */
int feed_run(struct feed *feed, __u64 ns, struct error *err);

void feed_close(struct feed *feed);

#endif
