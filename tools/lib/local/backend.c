// SPDX-License-Identifier: MIT
/* The local back end: its table, and the calls on a chip. */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/local/local.h"

/* The size of struct mcs85_state in ABI version 1 */
#define STATE_SIZE_V1	112

static struct mcs85_chip *open_chip(struct mcs85_board *base, const char *name, bool writable)
{
	struct local_board *board = lock_board(base);
	struct local_chip *chip = local_find(board, name);
	struct local_handle *handle = chip ? calloc(1, sizeof(*handle)) : NULL;
	const struct mcs85_part *part;

	if (!handle) {
		unlock_board(board, chip ? -ENOMEM : -ENOENT);
		return NULL;
	}
	chip->users++;
	unlock_board(board, 0);

	part = chip->node.ic.part;
	handle->chip = chip;
	handle->writable = writable;
	handle->base.backend = base->backend;
	handle->base.info = (struct mcs85_info){
		.size = sizeof(struct mcs85_info),
		.abi_version = MCS85_ABI_VERSION,
		.features = circuit_features(part) | MCS85_FEAT_NAMES,
		.type = part->number,
		.mem_size = part->mem_size,
		.num_pins = part->num_pins,
	};
	strcpy(handle->base.info.name, name);
	return &handle->base;
}

static void close_chip(struct mcs85_chip *handle)
{
	struct local_chip *chip = chip_of(handle);

	lock_board(&chip->board->base);
	if (chip->claimant == handle)
		chip->claimant = NULL;
	if (chip->node.borrower == handle && !chip->dead) {
		catch_up(chip);
		circuit_return_clock(&chip->node, handle);
		finish_work(chip);
	}
	local_put_and_unlock(chip);
	free(handle);
}

static int get_layout(const struct mcs85_chip *handle, struct mcs85_layout *layout)
{
	struct local_chip *chip = enter(handle);

	if (!chip)
		return -1;
	*layout = chip->layout;
	return leave(chip, 0);
}

static int claim(struct mcs85_chip *handle)
{
	struct local_chip *chip = enter(handle);

	if (!chip)
		return -1;
	if (chip->claimant && chip->claimant != handle)
		return leave(chip, -EWOULDBLOCK);
	chip->claimant = handle;
	return leave(chip, 0);
}

/* Go on with a group that takes more than one piece. Other threads come between them. */
static __attribute__((noinline)) void finish_group(struct local_chip *chip,
						   struct circuit_group *group)
{
	struct long_work work = { .blocked = false };

	while (group->paused && !group->error) {
		if (group->ticks_left)
			group->error = local_pause(chip->board, &work);
		if (chip->dead)
			group->error = -ENODEV;
		if (group->error)
			break;
		catch_up(chip);
		circuit_resume_group(group);
		finish_work(chip);
	}
	local_end_work(&work);
	if (group->ticks_left)
		group->next->clocks = group->ticks_left;
}

static int run_batch(struct mcs85_chip *handle, struct mcs85_batch *batch)
{
	struct mcs85_op *ops = (struct mcs85_op *)(uintptr_t)batch->ops;
	struct local_chip *chip = chip_of(handle);
	int error = circuit_check_ops(chip->node.ic.part, is_writable(handle), ops, batch->count,
				      &batch->failed);

	if (error)
		return fail(-error);
	batch->failed = 0;
	if (!enter(handle))
		return -1;

	while (!error && batch->done < batch->count) {
		uint32_t left = batch->count - batch->done;
		struct circuit_group group = {
			.node = &chip->node,
			.latch = &((struct local_handle *)handle)->latch,
			.next = ops + batch->done,
			.end = ops + batch->done + (left < MCS85_BATCH_GROUP ? left :
									       MCS85_BATCH_GROUP),
		};

		circuit_run_group(&group);
		finish_work(chip);
		if (group.paused)
			finish_group(chip, &group);
		batch->done = group.next - ops;
		error = group.error;
	}
	batch->failed = batch->done;
	return leave(chip, error);
}

static int run(struct mcs85_chip *handle, struct mcs85_op *op)
{
	struct mcs85_batch batch = { .ops = (uintptr_t)op, .count = 1 };

	return run_batch(handle, &batch);
}

static int get_state(struct mcs85_chip *handle, struct mcs85_state *state, size_t size)
{
	struct local_chip *chip = enter(handle);
	struct mcs85_state whole;

	if (!chip)
		return -1;
	if (size < STATE_SIZE_V1)
		return leave(chip, -EINVAL);
	circuit_get_state(&chip->node, &whole);
	libmcs85_copy_sized(state, size, &whole, sizeof(whole));
	return leave(chip, 0);
}

static int set_clock(struct mcs85_chip *handle, const struct mcs85_clock *clock)
{
	struct local_chip *chip = enter(handle);

	if (!chip)
		return -1;
	return leave(chip, circuit_check_clock(chip->node.ic.part, is_writable(handle), clock) ?:
			   circuit_choose_clock(&chip->node, clock, handle));
}

static int read_memory(struct mcs85_chip *handle, size_t address, void *data, size_t size)
{
	struct local_chip *chip = enter(handle);

	if (!chip)
		return -1;
	/* @data may be a part of the mapping. */
	if (size)
		memmove(data, chip->memory + address, size);
	return leave(chip, 0);
}

static int write_memory(struct mcs85_chip *handle, size_t address, const void *data, size_t size)
{
	struct local_chip *chip;
	uint8_t copy[MCS85_MEMORY_MAX];

	if (!is_writable(handle))
		return fail(EBADF);
	chip = enter(handle);
	if (!chip)
		return -1;
	if (chip->node.ic.part->memory == MCS85_ROM)
		return leave(chip, -EROFS);

	/* Through a copy, for the same reason. */
	if (size)
		memcpy(copy, data, size);
	for (size_t i = 0; i < size; i++)
		mcs85_ic_store(&chip->node.ic, address + i, copy[i]);
	return leave(chip, 0);
}

static int load(struct mcs85_chip *handle, const void *image, size_t size)
{
	struct local_chip *chip = enter(handle);
	struct mcs85_load request = { .size = size < UINT32_MAX ? size : UINT32_MAX };
	int error;

	if (!chip)
		return -1;
	error = circuit_check_load(chip->node.ic.part, is_writable(handle), &request);
	if (error)
		return leave(chip, error);

	if (size)
		memmove(chip->memory, image, size);
	memset(chip->memory + size, 0xff, handle->info.mem_size - size);
	return leave(chip, 0);
}

static uint8_t *map(struct mcs85_chip *handle)
{
	struct local_chip *chip = enter(handle);

	if (!chip)
		return NULL;
	leave(chip, 0);
	return chip->memory;
}

static const struct backend local_backend = {
	.local = true,
	.free_board = local_free_board,
	.now = local_now,
	.sleep = local_sleep,
	.next_edge = local_next_edge,
	.list = local_list,
	.lookup = local_lookup,
	.create = local_create,
	.destroy = local_destroy,
	.clear = local_clear,
	.open_chip = open_chip,
	.close_chip = close_chip,
	.layout = get_layout,
	.claim = claim,
	.run = run,
	.batch = run_batch,
	.state = get_state,
	.set_clock = set_clock,
	.wire = local_wire,
	.join_net = local_join_net,
	.net = local_net,
	.joined = local_joined,
	.save = local_save,
	.restore = local_restore,
	.read_memory = read_memory,
	.write_memory = write_memory,
	.load = load,
	.map = map,
	.watch = local_watch,
	.close_watcher = local_close_watcher,
	.read_events = local_read_events,
	.play = local_play,
	.close_player = local_close_player,
	.write_records = local_write_records,
	.wait_played = local_wait_played,
	.progress = local_progress,

	.start_dialogue = local_start_dialogue,
	.close_dialogue = local_close_dialogue,
	.lock_dialogue = local_lock_dialogue,
	.unlock_dialogue = local_unlock_dialogue,
	.wait_dialogue = local_wait_dialogue,
};

struct mcs85_board *mcs85_board_open_local(void)
{
	struct local_board *board = calloc(1, sizeof(*board));

	if (!board)
		return NULL;
	board->base.backend = &local_backend;
	board->users = 1;
	board_init_lock(&board->base, &board->lock);
	return &board->base;
}
