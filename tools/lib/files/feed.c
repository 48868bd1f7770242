// SPDX-License-Identifier: MIT
/*
 * Each watch is in order, but a timer edge is queued a little after its exact
 * time. So a round first looks at every chip, which queues all that is due,
 * and then hands over only what is older than that look: the horizon.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "tools/ctl/stop.h"
#include "tools/lib/files/catalog.h"
#include "tools/lib/files/feed.h"

/* A pause after each round, so that a fast signal is read in batches */
#define ROUND_PAUSE_MS	2
#define WAIT_MAX_MS	60000

/* Returns 0 if the smallest watch can be made, and else errno. */
static int try_small_watch(const struct chip *chip)
{
	struct mcs85_watcher *watcher = mcs85_chip_watch(chip->handle, BIT(0), 0, 1);
	int error = watcher ? 0 : errno;

	mcs85_watcher_close(watcher);
	return error;
}

/*
 * ENOSPC has two causes. The records are to blame if a small watch still fits on this
 * chip, or if none fits on any other either.
 */
static bool out_of_records(const struct chip *chip)
{
	bool others_full = false, room = false;
	struct catalog catalog;
	struct error ignored;

	if (!try_small_watch(chip))
		return true;
	if (catalog_read(&catalog, &ignored))
		return false;
	for (size_t i = 0; i < catalog.count && !room; i++) {
		struct chip other;
		int error;

		if (!strcmp(catalog.entries[i].name, chip->info.name) ||
		    chip_open(&other, catalog.entries[i].name, O_RDONLY, &ignored))
			continue;
		error = try_small_watch(&other);
		room = !error;
		others_full |= error == ENOSPC;
		chip_close(&other);
	}
	free(catalog.entries);
	return others_full && !room;
}

static int watch_error(const struct chip *chip, struct error *err)
{
	if (errno != ENOSPC)
		return chip_error(chip, err);
	if (out_of_records(chip))
		return error_set(err,
				 "no room for a watch of %s: all watches share %d records, and it needs %d; %s",
				 chip->info.name, MCS85_WATCH_RECORDS_MAX, MCS85_WATCH_QUEUE_MAX,
				 "end a watch or trace");
	return error_set(err, "%s already has %d watches; end a watch or trace", chip->info.name,
			 MCS85_WATCHES_MAX);
}

int feed_add(struct feed *feed, const struct chip *chip, __u32 pins, struct error *err)
{
	struct feed_source *source = &feed->sources[feed->count];

	source->chip = chip;
	source->watcher = mcs85_chip_watch(chip->handle, pins, pins, MCS85_WATCH_QUEUE_MAX);
	if (!source->watcher)
		return watch_error(chip, err);

	feed->count++;
	source->start = *mcs85_watcher_start(source->watcher);
	feed->start_ns = source->start.time_ns;
	feed->horizon_ns = feed->start_ns;
	source->clock = source->start.clock;
	return 0;
}

void feed_close(struct feed *feed)
{
	while (feed->count)
		mcs85_watcher_close(feed->sources[--feed->count].watcher);
}

/* The next record, or NULL. A chip that has gone is noticed by look(). */
static struct mcs85_event *peek(struct feed_source *source)
{
	if (source->next == source->count && !source->dry) {
		int count = mcs85_watcher_read(source->watcher, source->events,
					       ARRAY_SIZE(source->events), 0);

		source->next = 0;
		source->count = count > 0 ? count : 0;
		source->dry = !source->count;
	}
	return source->next < source->count ? &source->events[source->next] : NULL;
}

/* The horizon of this round. After a failure, all that is queued is still wanted. */
static int look(struct feed *feed, __u64 *horizon_ns, struct error *err)
{
	int ret = 0;

	*horizon_ns = FOREVER;
	for (int i = 0; i < feed->count; i++) {
		struct feed_source *source = &feed->sources[i];
		struct mcs85_state state;

		source->dry = false;
		if (chip_state(source->chip, &state, err)) {
			ret = -1;
			continue;
		}
		source->clock = state.clocks;
		if (state.time_ns < *horizon_ns)
			*horizon_ns = state.time_ns;
	}
	return ret;
}

/*
 * The watches began one after another. What a chip did before the last one began
 * belongs to its starting levels, and has no place on the time axis.
 */
static void catch_up_to_start(struct feed *feed)
{
	struct error ignored;
	__u64 horizon_ns;

	/* A chip that has gone will fail the first round. */
	look(feed, &horizon_ns, &ignored);
	for (int i = 0; i < feed->count; i++) {
		struct feed_source *source = &feed->sources[i];
		const struct mcs85_event *event;

		while ((event = peek(source)) && event->time_ns < feed->start_ns) {
			source->start = *event;
			source->next++;
		}
	}
}

/* False if the listener has had enough. */
static bool hand_over(struct feed *feed, __u64 horizon_ns)
{
	for (;;) {
		const struct mcs85_event *oldest = NULL;
		int from = 0;

		for (int i = 0; i < feed->count; i++) {
			const struct mcs85_event *event = peek(&feed->sources[i]);

			if (event && (!oldest || event->time_ns < oldest->time_ns)) {
				oldest = event;
				from = i;
			}
		}
		if (!oldest || oldest->time_ns > horizon_ns)
			return true;

		feed->sources[from].next++;
		if (oldest->time_ns > feed->horizon_ns)
			feed->horizon_ns = oldest->time_ns;
		stall_guard_progress(&feed->guard);
		if (!feed->on_event(feed->data, from, oldest))
			return false;
	}
}

/* A loss is told by the record after it, which may lie past the end. */
static void hand_over_last_losses(struct feed *feed)
{
	for (int i = 0; i < feed->count; i++) {
		struct mcs85_event *event = peek(&feed->sources[i]);

		if (event && event->lost) {
			event->changed = 0;
			event->time_ns = feed->horizon_ns;
			feed->on_event(feed->data, i, event);
		}
	}
}

static void wait_for_changes(const struct feed *feed, int stop_fd, __u64 end_ns)
{
	struct pollfd fds[1 + SHOWN_CHIPS_MAX] = { { .fd = stop_fd, .events = POLLIN } };
	__u64 ms = (end_ns - feed->horizon_ns) / NSEC_PER_MSEC;

	poll(fds, 1, ROUND_PAUSE_MS);
	if (ms <= ROUND_PAUSE_MS)
		return;

	for (int i = 0; i < feed->count; i++) {
		const struct feed_source *source = &feed->sources[i];

		if (source->next < source->count)
			return;
		fds[1 + i] = (struct pollfd){ mcs85_watcher_fd(source->watcher), POLLIN, 0 };
	}
	poll(fds, 1 + feed->count, ms < WAIT_MAX_MS ? ms : WAIT_MAX_MS);
}

/* Go to the next edge or to the end, so that the script goes on from exactly there. */
static int move_local_time(__u64 end_ns, struct error *err)
{
	struct mcs85_board *board = backend_board(err);
	uint64_t next_ns;

	if (mcs85_board_next_edge(board, &next_ns) || next_ns > end_ns)
		next_ns = end_ns;
	if (next_ns == FOREVER)
		return error_set(err, "no pin of this local board will change again; %s",
				 "start a timer on an internal clock, or give a time limit");
	if (mcs85_board_sleep(board, next_ns - mcs85_board_now(board)))
		return error_set(err, "cannot move the local board's time: %s", strerror(errno));
	return 0;
}

static int run_rounds(struct feed *feed, int stop_fd, __u64 end_ns, struct error *err)
{
	for (;;) {
		__u64 horizon_ns;
		bool last;
		int ret;

		if (flush_output(feed->output, feed->output_name, err))
			return -1;
		if (!backend_is_local())
			wait_for_changes(feed, stop_fd, end_ns);
		else if (move_local_time(end_ns, err))
			return -1;

		last = stop_requested();
		ret = look(feed, &horizon_ns, err);
		if (horizon_ns >= end_ns) {
			horizon_ns = end_ns;
			last = true;
		}
		if (!hand_over(feed, horizon_ns))
			return 0;
		if (horizon_ns != FOREVER)
			feed->horizon_ns = horizon_ns;

		if (ret || last) {
			hand_over_last_losses(feed);
			return ret;
		}
	}
}

static int run_guarded(struct feed *feed, int stop_fd, __u64 ns, struct error *err)
{
	struct error later;
	int ret;

	/* A local board's time stands still while its output waits. */
	feed->guard = (struct stall_guard){
		.output_fd = fileno(feed->output),
		.output_name = feed->output_name,
		.stop_fd = stop_fd,
		.limit_ns = backend_is_local() ? FOREVER : ns,
	};
	if (stall_guard_begin(&feed->guard, err))
		return -1;

	catch_up_to_start(feed);
	feed->on_start(feed->data);
	ret = run_rounds(feed, stop_fd, ns == FOREVER ? FOREVER : feed->start_ns + ns, err);
	if (feed->on_end)
		feed->on_end(feed->data);
	ret |= flush_output(feed->output, feed->output_name, ret ? &later : err);

	stall_guard_end(&feed->guard);
	return ret;
}

int feed_run(struct feed *feed, __u64 ns, struct error *err)
{
	int stop_fd = stop_begin(err), ret;

	if (stop_fd < 0)
		return -1;
	ret = run_guarded(feed, stop_fd, ns, err);
	stop_end();
	return ret;
}
