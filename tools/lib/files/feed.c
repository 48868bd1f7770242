// SPDX-License-Identifier: MIT
/*
 * Each watch is in order, but a timer edge is queued a little after its exact
 * time. So a round first looks at every chip, which queues all that is due,
 * and then hands over only what is older than that look: the horizon.
 */
#include <poll.h>
#include <sys/param.h>

#include "tools/lib/files/feed.h"
#include "tools/lib/formats/file.h"

/* A pause after each round, so that a fast signal is read in batches */
#define ROUND_PAUSE_MS	2

int feed_add(struct feed *feed, struct mcs85_chip *chip, __u32 pins)
{
	struct feed_source *source = &feed->sources[feed->count];

	if (chip_state(chip, &source->first))
		return -1;
	source->watcher = mcs85_chip_watch(chip, pins, pins, MCS85_WATCH_QUEUE_MAX);
	if (!source->watcher)
		return -1;

	feed->count++;
	source->chip = chip;
	source->state = source->first;
	source->start = *mcs85_watcher_start(source->watcher);
	feed->start_ns = source->start.time_ns;
	feed->horizon_ns = feed->start_ns;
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
static int look(struct feed *feed, __u64 *horizon_ns)
{
	int ret = 0;

	*horizon_ns = FOREVER;
	for (int i = 0; i < feed->count; i++) {
		struct feed_source *source = &feed->sources[i];
		__u64 clocks = source->state.clocks;

		source->dry = false;
		if (chip_state(source->chip, &source->state)) {
			ret = -1;
			continue;
		}
		source->went_back |= source->state.clocks < clocks;
		*horizon_ns = MIN(*horizon_ns, source->state.time_ns);
	}
	return ret;
}

/*
 * The watches began one after another. What a chip did before the last one began
 * belongs to its starting levels, and has no place on the time axis.
 */
void feed_begin(struct feed *feed)
{
	__u64 horizon_ns;

	/* A chip that has gone will fail the first round. */
	look(feed, &horizon_ns);
	for (int i = 0; i < feed->count; i++) {
		struct feed_source *source = &feed->sources[i];
		const struct mcs85_event *event;

		while ((event = peek(source)) && event->time_ns < feed->start_ns) {
			source->start = *event;
			source->next++;
		}
	}
}

/* False if the listener has had enough, or its output has failed. */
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
		feed->horizon_ns = MAX(feed->horizon_ns, oldest->time_ns);
		if (!feed->on_event(feed->data, from, oldest) || ferror(feed->output))
			return false;
	}
}

int feed_poll(struct feed *feed)
{
	__u64 horizon_ns;

	if (look(feed, &horizon_ns))
		return -1;
	if (hand_over(feed, horizon_ns) && feed->count)
		feed->horizon_ns = MAX(feed->horizon_ns, horizon_ns);
	return 0;
}

static void wait_for_changes(const struct feed *feed, __u64 end_ns)
{
	__u64 ms = MIN(end_ns - MIN(end_ns, feed->horizon_ns), GO_ON_NS) / NSEC_PER_MSEC;
	struct pollfd fds[FEED_CHIPS_MAX];

	for (int i = 0; i < feed->count; i++) {
		const struct feed_source *source = &feed->sources[i];

		fds[i] = (struct pollfd){ mcs85_watcher_fd(source->watcher), POLLIN, 0 };
		if (source->next < source->count)
			ms = 0;
	}
	if (!poll(NULL, 0, ROUND_PAUSE_MS) && ms > ROUND_PAUSE_MS)
		poll(fds, feed->count, ms - ROUND_PAUSE_MS);
}

/* Go to the next edge or to the end, so that a script goes on from exactly there. */
static int move_local_time(const struct feed *feed, __u64 end_ns)
{
	uint64_t now = mcs85_board_now(feed->board), next_ns = end_ns;

	if (mcs85_board_next_edge(feed->board, &next_ns) && end_ns == FOREVER)
		return -1;
	next_ns = MAX(now, MIN(next_ns, end_ns));
	return mcs85_board_sleep(feed->board, next_ns - now) && errno != EINTR ? -1 : 0;
}

int feed_run(struct feed *feed, __u64 ns, const struct mcs85_hooks *hooks)
{
	__u64 end_ns = ns == FOREVER ? FOREVER : feed->start_ns + ns, horizon_ns;

	for (;;) {
		bool last = !hooks_go_on(hooks, 0, 0);
		int ret = look(feed, &horizon_ns);

		last |= ret || horizon_ns >= end_ns;
		if (!hand_over(feed, MIN(horizon_ns, end_ns)))
			last = true;
		else if (horizon_ns != FOREVER)
			feed->horizon_ns = MAX(feed->horizon_ns, MIN(horizon_ns, end_ns));

		if (file_flush(feed->output, feed->output_name))
			return -1;
		if (last)
			return ret;
		if (!mcs85_board_is_local(feed->board))
			wait_for_changes(feed, end_ns);
		else if (move_local_time(feed, end_ns))
			return -1;
	}
}

__u64 feed_last_loss(struct feed_source *source)
{
	const struct mcs85_event *event = peek(source);

	return event ? event->lost : 0;
}

int error_lost(const char *chip, __u64 lost)
{
	return error_code(ENOBUFS, "%s: lost %llu changes that came too fast", chip, lost);
}
