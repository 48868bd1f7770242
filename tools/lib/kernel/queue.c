// SPDX-License-Identifier: MIT
/* The descriptors that have a queue behind them. None blocks: a wait is a poll(). */
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tools/lib/kernel/kernel.h"

struct kernel_watcher {
	struct mcs85_watcher base;
	int fd;
};

struct kernel_player {
	struct mcs85_player base;
	int fd;
};

/*
 * Wait for @events, until @timeout_ns after @start. Returns poll()'s revents, 0 if the
 * time has run out, or -1. Callers loop, since another thread may get there before them.
 */
static int wait_for(int fd, short events, uint64_t start, int64_t timeout_ns)
{
	struct pollfd wanted = { .fd = fd, .events = events };
	uint64_t waited = real_time_ns() - start;
	struct timespec left = to_timespec(waited < (uint64_t)timeout_ns ? timeout_ns - waited : 0);

	return ppoll(&wanted, 1, timeout_ns < 0 ? NULL : &left, NULL) < 0 ? -1 : wanted.revents;
}

/* Watchers */

int kernel_watcher_fd(const struct mcs85_watcher *watcher)
{
	return ((const struct kernel_watcher *)watcher)->fd;
}

struct mcs85_watcher *kernel_watch(struct mcs85_chip *chip, struct mcs85_watch *request)
{
	struct kernel_watcher *watcher = malloc(sizeof(*watcher));

	if (!watcher)
		return NULL;
	if (ioctl(chip_fd(chip), MCS85_IOC_WATCH, request)) {
		free(watcher);
		return NULL;
	}
	watcher->fd = request->fd;
	fcntl(watcher->fd, F_SETFL, O_NONBLOCK);
	return &watcher->base;
}

void kernel_close_watcher(struct mcs85_watcher *watcher)
{
	close(kernel_watcher_fd(watcher));
	free(watcher);
}

/* Returns how many records there were, or -1. */
static inline int take_events(int fd, struct mcs85_event *events, size_t room)
{
	ssize_t bytes = read(fd, events, room * sizeof(*events));

	if (bytes < 0)
		return errno == EAGAIN ? 0 : -1;
	return (size_t)bytes / sizeof(*events);
}

/* Not inlined, so that a read which cannot wait does not pay for this one's stack frame. */
static __attribute__((noinline)) int take_or_wait(int fd, struct mcs85_event *events, size_t room,
						  int64_t timeout_ns)
{
	int count = take_events(fd, events, room), ready;
	uint64_t start = count ? 0 : real_time_ns();

	while (!count) {
		ready = wait_for(fd, POLLIN, start, timeout_ns);
		if (ready <= 0)
			return ready;
		count = take_events(fd, events, room);
	}
	return count;
}

int kernel_read_events(struct mcs85_watcher *watcher, struct mcs85_event *events, size_t room,
		       int64_t timeout_ns)
{
	if (timeout_ns)
		return take_or_wait(kernel_watcher_fd(watcher), events, room, timeout_ns);
	return take_events(kernel_watcher_fd(watcher), events, room);
}

/* Players */

int kernel_player_fd(const struct mcs85_player *player)
{
	return ((const struct kernel_player *)player)->fd;
}

struct mcs85_player *kernel_play(struct mcs85_chip *chip, struct mcs85_stimulus *request)
{
	struct kernel_player *player = malloc(sizeof(*player));

	if (!player)
		return NULL;
	if (ioctl(chip_fd(chip), MCS85_IOC_STIMULUS, request)) {
		free(player);
		return NULL;
	}
	player->fd = request->fd;
	fcntl(player->fd, F_SETFL, O_NONBLOCK);
	return &player->base;
}

void kernel_close_player(struct mcs85_player *player)
{
	close(kernel_player_fd(player));
	free(player);
}

int kernel_write_records(struct mcs85_player *player, const struct mcs85_record *records,
			 size_t count, int64_t timeout_ns)
{
	int fd = kernel_player_fd(player), ready = 1;
	uint64_t start = 0;
	size_t done = 0;

	while (done < count && ready > 0) {
		ssize_t bytes = write(fd, records + done, (count - done) * sizeof(*records));

		if (bytes >= 0) {
			done += (size_t)bytes / sizeof(*records);
		} else if (errno != EAGAIN) {
			ready = -1;
		} else {
			start = start ?: real_time_ns();
			ready = timeout_ns ? wait_for(fd, POLLOUT, start, timeout_ns) : 0;
			/* A queue that keeps moving must not keep us past the time. */
			if (ready > 0 && real_time_ns() - start >= (uint64_t)timeout_ns)
				ready = 0;
		}
	}
	return done || ready >= 0 ? (int)done : -1;
}

int kernel_wait_played(struct mcs85_player *player, int64_t timeout_ns)
{
	struct mcs85_progress progress;
	int ready;

	/* Reading brings the chip up to date, which poll() does not. */
	if (kernel_progress(player, &progress))
		return -1;
	if (!progress.waiting)
		return 1;
	ready = wait_for(kernel_player_fd(player), POLLIN, real_time_ns(), timeout_ns);
	if (ready <= 0)
		return ready;
	return ready & POLLIN ? 1 : fail(ready & POLLERR ? EPERM : ENODEV);
}

int kernel_progress(struct mcs85_player *player, struct mcs85_progress *progress)
{
	return read(kernel_player_fd(player), progress, sizeof(*progress)) < 0 ? -1 : 0;
}
