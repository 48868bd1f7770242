// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each watch is in order, but a timer edge is queued a little after its exact
 * time. So a round first looks at every chip, which queues all that is due,
 * and then hands over only what is older than that look: the horizon.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tools/ctl/feed.h"
#include "tools/ctl/stop.h"

/* A pause after each round, so that a fast signal is read in batches */
#define ROUND_PAUSE_MS	2
#define WAIT_MAX_MS	60000

int feed_add(struct feed *feed, const struct chip *chip, __u32 pins, struct error *err)
{
	struct feed_source *source = &feed->sources[feed->count];

	source->chip = chip;
	source->watch = (struct mcs85_watch){
		.rising = pins,
		.falling = pins,
		.queue_size = MCS85_WATCH_QUEUE_MAX,
	};
	if (ioctl(chip->fd, MCS85_IOC_WATCH, &source->watch)) {
		if (errno == ENOSPC)
			return error_set(err, "%s already has %d watches; end a watch or trace",
					 chip->info.name, MCS85_WATCHES_MAX);
		return chip_error(chip, err);
	}

	feed->count++;
	feed->start_ns = source->watch.time_ns;
	feed->horizon_ns = feed->start_ns;
	source->clock = source->watch.clock;
	return fcntl(source->watch.fd, F_SETFL, O_NONBLOCK) ? chip_error(chip, err) : 0;
}

void feed_close(struct feed *feed)
{
	while (feed->count)
		close(feed->sources[--feed->count].watch.fd);
}

/* The next record, or NULL. A chip that has gone is noticed by look(). */
static struct mcs85_event *peek(struct feed_source *source)
{
	if (source->next == source->count && !source->dry) {
		ssize_t len = read(source->watch.fd, source->events, sizeof(source->events));

		source->next = 0;
		source->count = len > 0 ? len / sizeof(*source->events) : 0;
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
		fds[1 + i] = (struct pollfd){ .fd = source->watch.fd, .events = POLLIN };
	}
	poll(fds, 1 + feed->count, ms < WAIT_MAX_MS ? ms : WAIT_MAX_MS);
}

static int run_rounds(struct feed *feed, int stop_fd, __u64 end_ns, struct error *err)
{
	for (;;) {
		__u64 horizon_ns;
		bool last;
		int ret;

		if (feed->on_idle(feed->data, err))
			return -1;
		wait_for_changes(feed, stop_fd, end_ns);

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

int feed_run(struct feed *feed, __u64 ns, struct error *err)
{
	int stop_fd = stop_begin(err), ret;

	if (stop_fd < 0)
		return -1;
	ret = run_rounds(feed, stop_fd, ns == FOREVER ? FOREVER : feed->start_ns + ns, err);
	stop_end();
	return ret;
}
