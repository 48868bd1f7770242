// SPDX-License-Identifier: MIT
/* A local chip's watchers. Their queues are the circuit's. */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/local/local.h"

struct local_watcher {
	struct mcs85_watcher base;
	struct local_chip *chip;
	struct circuit_watch queue;
	struct mcs85_event ring[];
};

/* A local chip has no interrupts, so the circuit never calls these three. */

uint32_t circuit_hook_irq_room(struct circuit_node *node)
{
	return 0;
}

void circuit_hook_irq_changed(struct circuit_node *node, uint32_t pins)
{
}

void circuit_hook_irq_passed(struct circuit_node *node, uint32_t pins, uint64_t edges)
{
}

/* Nobody sleeps here: a call that waits looks after each step of time. */
static void wake_nobody(struct circuit_watch *queue)
{
}

static int add_watcher(struct local_chip *chip, struct local_watcher *watcher,
		       struct mcs85_watch *request)
{
	struct local_board *board = chip->board;
	int error;

	if (board->records + watcher->queue.room > MCS85_WATCH_RECORDS_MAX)
		return -ENOSPC;
	error = circuit_add_watch(&chip->node, &watcher->queue, request);
	if (error)
		return error;
	board->records += watcher->queue.room;
	chip->users++;
	return 0;
}

struct mcs85_watcher *local_watch(struct mcs85_chip *handle, struct mcs85_watch *request)
{
	uint32_t room = circuit_ring_size(request->queue_size);
	struct local_chip *chip = enter(handle);
	struct local_watcher *watcher = NULL;
	int error;

	if (!chip)
		return NULL;
	error = circuit_check_watch(chip->node.ic.part, request);
	if (!error)
		watcher = malloc(sizeof(*watcher) + room * sizeof(*watcher->ring));
	if (!watcher) {
		leave(chip, error ?: -ENOMEM);
		return NULL;
	}

	*watcher = (struct local_watcher){
		.chip = chip,
		.queue = { .records = watcher->ring, .room = room, .news = wake_nobody },
	};
	if (!leave(chip, add_watcher(chip, watcher, request)))
		return &watcher->base;
	free(watcher);
	return NULL;
}

void local_close_watcher(struct mcs85_watcher *base)
{
	struct local_watcher *watcher = (struct local_watcher *)base;
	struct local_chip *chip = watcher->chip;
	struct local_board *board = lock_board(&chip->board->base);

	catch_up(chip);
	circuit_remove_watch(&watcher->queue);
	finish_work(chip);
	board->records -= watcher->queue.room;
	free(watcher);
	local_put_and_unlock(chip);
}

/* For local_wait(): how many records there are to read, or an error if there never will be any. */
static int check_readable(void *data)
{
	struct local_watcher *watcher = data;

	catch_up(watcher->chip);
	return (int)circuit_watch_ready(&watcher->queue) ?: watcher->chip->dead ? -ENODEV : 0;
}

int local_read_events(struct mcs85_watcher *base, struct mcs85_event *events, size_t room,
		      int64_t timeout_ns)
{
	struct local_watcher *watcher = (struct local_watcher *)base;
	struct local_board *board = lock_board(&watcher->chip->board->base);
	int result = local_wait(watcher->chip, timeout_ns, check_readable, watcher);

	if (result <= 0)
		return unlock_board(board, result);

	result = (size_t)result < room ? result : (int)room;
	for (uint32_t done = 0, count; done < (uint32_t)result; done += count) {
		const struct mcs85_event *records;

		count = result - done;
		records = circuit_watch_peek(&watcher->queue, &count);
		memcpy(events + done, records, count * sizeof(*events));
		circuit_watch_take(&watcher->queue, count);
	}
	return leave(watcher->chip, result);
}
