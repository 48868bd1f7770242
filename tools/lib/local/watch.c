// SPDX-License-Identifier: MIT
/* A local chip's watchers, with the rules of struct mcs85_watch and struct mcs85_event. */
#include <stdlib.h>

#include "tools/lib/local/local.h"

/**
 * struct local_watcher - one watcher
 * @base: the public part
 * @chip: the chip
 * @next: the chip's next watcher
 * @rising: the pins whose rising edges match
 * @falling: the pins whose falling edges match
 * @lost: matching changes since the last record
 * @size: how many records @queue holds
 * @first: the index of the oldest
 * @count: how many there are
 * @queue: a ring
 */
struct local_watcher {
	struct mcs85_watcher base;
	struct local_chip *chip;
	struct local_watcher *next;
	uint32_t rising;
	uint32_t falling;
	uint64_t lost;
	uint32_t size;
	uint32_t first;
	uint32_t count;
	struct mcs85_event queue[];
};

static void put_record(struct local_watcher *watcher, uint32_t changed, uint32_t levels)
{
	const struct circuit_node *node = &watcher->chip->node;

	watcher->queue[(watcher->first + watcher->count++) % watcher->size] = (struct mcs85_event){
		.time_ns = node->island->now,
		.clock = node->clocks,
		.levels = levels,
		.changed = changed,
		.lost = watcher->lost,
	};
	watcher->lost = 0;
}

void circuit_hook_changed(struct circuit_node *node, uint32_t changed)
{
	struct local_watcher *watcher = ((struct local_chip *)node)->watchers;

	for (; watcher; watcher = watcher->next) {
		uint32_t matched = circuit_match(watcher->rising, watcher->falling, changed,
						 node->told);

		if (matched && watcher->count < watcher->size)
			put_record(watcher, matched, node->told);
		else if (matched)
			watcher->lost++;
	}
}

void circuit_hook_lost(struct circuit_node *node, uint32_t pins, uint64_t pulses)
{
	struct local_watcher *watcher = ((struct local_chip *)node)->watchers;

	for (; watcher; watcher = watcher->next)
		watcher->lost += pulses * circuit_match_pulse(watcher->rising, watcher->falling,
							      pins, node->told);
}

/* Tell the circuit of the chip's watchers as they now are. */
static void update_listeners(struct local_chip *chip)
{
	uint32_t pins = 0, count = 0;

	for (const struct local_watcher *each = chip->watchers; each; each = each->next) {
		pins |= each->rising | each->falling;
		count++;
	}
	catch_up(chip);
	circuit_listen(&chip->node, pins, count);
	finish_work(chip);
}

/* The module's queues hold at least two records. */
static uint32_t counted_records(uint32_t size)
{
	return round_up_queue(size > 1 ? size : 2);
}

static int check_request(const struct local_chip *chip, const struct mcs85_watch *request)
{
	uint32_t pins = request->rising | request->falling;

	if (chip->dead)
		return -ENODEV;
	if (!pins || (pins & ~circuit_all_pins(chip->node.ic.part)) || !request->queue_size)
		return -EINVAL;
	if (chip->node.listeners == MCS85_WATCHES_MAX ||
	    chip->board->records + counted_records(request->queue_size) > MCS85_WATCH_RECORDS_MAX)
		return -ENOSPC;
	return 0;
}

struct mcs85_watcher *local_watch(struct mcs85_chip *handle, struct mcs85_watch *request)
{
	struct local_chip *chip = chip_of(handle);
	struct local_board *board = lock_board(&chip->board->base);
	struct local_watcher *watcher = NULL;
	int error = check_request(chip, request);

	if (!error)
		watcher = malloc(sizeof(*watcher) + request->queue_size * sizeof(*watcher->queue));
	if (!watcher) {
		unlock_board(board, error ?: -ENOMEM);
		return NULL;
	}

	*watcher = (struct local_watcher){
		.chip = chip,
		.next = chip->watchers,
		.rising = request->rising,
		.falling = request->falling,
		.size = request->queue_size,
	};
	chip->watchers = watcher;
	chip->users++;
	board->records += counted_records(watcher->size);
	update_listeners(chip);

	request->time_ns = board->now;
	request->clock = chip->node.clocks;
	request->levels = circuit_levels(&chip->node);
	unlock_board(board, 0);
	return &watcher->base;
}

void local_close_watcher(struct mcs85_watcher *base)
{
	struct local_watcher *watcher = (struct local_watcher *)base;
	struct local_chip *chip = watcher->chip;
	struct local_board *board = lock_board(&chip->board->base);
	struct local_watcher **link = &chip->watchers;

	while (*link != watcher)
		link = &(*link)->next;
	*link = watcher->next;
	if (!chip->dead)
		update_listeners(chip);
	board->records -= counted_records(watcher->size);
	free(watcher);
	local_put_and_unlock(chip);
}

/* For local_wait(): 1 if there is something to read, an error if there never will be. */
static int check_readable(void *data)
{
	const struct local_watcher *watcher = data;

	if (watcher->count || watcher->lost)
		return 1;
	return watcher->chip->dead ? -ENODEV : 0;
}

int local_read_events(struct mcs85_watcher *base, struct mcs85_event *events, size_t room,
		      int64_t timeout_ns)
{
	struct local_watcher *watcher = (struct local_watcher *)base;
	struct local_board *board = lock_board(&watcher->chip->board->base);
	int result = local_wait(watcher->chip, timeout_ns, check_readable, watcher);
	size_t taken = 0;

	if (result <= 0)
		return unlock_board(board, result);

	/* A loss that no record has followed gets a record of its own. */
	if (!watcher->count) {
		catch_up(watcher->chip);
		put_record(watcher, 0, circuit_levels(&watcher->chip->node));
	}
	for (; taken < room && watcher->count; watcher->count--) {
		events[taken++] = watcher->queue[watcher->first];
		watcher->first = (watcher->first + 1) % watcher->size;
	}
	return unlock_board(board, taken);
}
