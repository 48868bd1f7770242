// SPDX-License-Identifier: MIT
/* The public calls on a watcher. */
#include <string.h>

#include "tools/lib/chip.h"

static void watch_failed(const struct mcs85_chip *chip)
{
	if (errno == EINVAL)
		error_set("%s has no such pins, or the queue's size is not 1 to %d",
			  chip->info.name, MCS85_WATCH_QUEUE_MAX);
	else if (errno == ENOSPC)
		error_code(errno, "%s already has %d watches, or all queues together %d %s",
			   chip->info.name, MCS85_WATCHES_MAX, MCS85_WATCH_RECORDS_MAX,
			   "records; end a watch or trace");
	else
		chip_failed(chip->info.name);
}

struct mcs85_watcher *mcs85_chip_watch(struct mcs85_chip *chip, uint32_t rising,
				       uint32_t falling, size_t queue_size)
{
	struct mcs85_watch request = {
		.rising = rising,
		.falling = falling,
		.queue_size = queue_size,
	};
	struct mcs85_watcher *watcher = queue_size > MCS85_WATCH_QUEUE_MAX ? fail_null(EINVAL) :
					chip->backend->watch(chip, &request);

	if (!watcher) {
		watch_failed(chip);
		return NULL;
	}
	watcher->backend = chip->backend;
	strcpy(watcher->chip_name, chip->info.name);
	watcher->start = (struct mcs85_event){
		.time_ns = request.time_ns,
		.clock = request.clock,
		.levels = request.levels,
	};
	return watcher;
}

void mcs85_watcher_close(struct mcs85_watcher *watcher)
{
	if (watcher)
		watcher->backend->close_watcher(watcher);
}

const struct mcs85_event *mcs85_watcher_start(const struct mcs85_watcher *watcher)
{
	return &watcher->start;
}

int mcs85_watcher_read(struct mcs85_watcher *watcher, struct mcs85_event *events, size_t room,
		       int64_t timeout_ns)
{
	int count;

	if (!room)
		return error_set("there is no room for a record");
	/* No queue holds more, and so the room in bytes cannot overflow. */
	if (room > MCS85_WATCH_QUEUE_MAX)
		room = MCS85_WATCH_QUEUE_MAX;
	count = watcher->backend->read_events(watcher, events, room, timeout_ns);
	return count < 0 ? chip_failed(watcher->chip_name) : count;
}

int mcs85_watcher_fd(const struct mcs85_watcher *watcher)
{
	if (!watcher->backend->watcher_fd)
		return error_no_descriptor();
	return watcher->backend->watcher_fd(watcher);
}
