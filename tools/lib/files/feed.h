/* SPDX-License-Identifier: MIT */
/* The pin changes of several chips, merged in order of time, for watch and trace. */
#ifndef LIBMCS85_FEED_H
#define LIBMCS85_FEED_H

#include <stdio.h>

#include "tools/lib/chip.h"

#define FEED_CHIPS_MAX	64

struct feed_source {
	struct mcs85_chip *chip;
	struct mcs85_watcher *watcher;
	struct mcs85_event start;	/* the levels, time and clock at the feed's start */
	struct mcs85_state first;	/* the chip just before that */
	struct mcs85_state state;	/* and when it was last looked at */
	bool went_back;			/* its clock count fell between two looks */
	struct mcs85_event events[128];
	size_t next;
	size_t count;
	bool dry;			/* nothing more up to the horizon */
};

/**
 * struct feed - zero it, set the fields up to @data, add chips, begin, and run it
 * @board: the chips' board
 * @output: where @on_event writes; it is flushed before each wait
 * @output_name: that, for messages
 * @on_event: gets each record, also one that only tells of a loss; false ends the run
 * @data: for that
 * @sources: one for each chip
 * @count: how many
 * @start_ns: when the last watch began
 * @horizon_ns: every change up to this time has been handed over
 */
struct feed {
	struct mcs85_board *board;
	FILE *output;
	const char *output_name;
	bool (*on_event)(void *data, int source, const struct mcs85_event *event);
	void *data;
	struct feed_source sources[FEED_CHIPS_MAX];
	int count;
	__u64 start_ns;
	__u64 horizon_ns;
};

int feed_add(struct feed *feed, struct mcs85_chip *chip, __u32 pins);
void feed_begin(struct feed *feed);

/*
 * Run until @ns after the start, which may be FOREVER, or until @hooks say to stop. Fails if
 * a chip goes. On a local board it moves the time, and FOREVER fails once nothing can change.
 */
int feed_run(struct feed *feed, __u64 ns, const struct mcs85_hooks *hooks);

/* In place of that: hand over every change up to now, with no wait. Fails if a chip has gone. */
int feed_poll(struct feed *feed);

/* A loss is told by the record after it, which may lie past the run's end. This is that loss. */
__u64 feed_last_loss(struct feed_source *source);

/* The sentence for changes of a chip that were lost. Returns -1. */
int error_lost(const char *chip, __u64 lost);

static inline int trace_check_axis(bool in_clocks, size_t chips)
{
	if (in_clocks && chips > 1)
		return error_set("--axis clocks takes one chip, since each counts its own clocks");
	return 0;
}

void feed_close(struct feed *feed);

#endif
