// SPDX-License-Identifier: MIT
/* A local chip's players, with the rules of struct mcs85_stimulus. */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/local/local.h"

struct local_player {
	struct mcs85_player base;
	struct local_chip *chip;
	struct circuit_stimulus queue;
	struct mcs85_record ring[];
};

/* A write that is under way */
struct writing {
	struct local_player *player;
	const struct mcs85_record *next;
	size_t left;
};

/* Nobody sleeps here: a call that waits looks after each step of time. */
static void wake_nobody(struct circuit_stimulus *queue)
{
}

int local_add_stimulus(struct local_chip *chip, struct circuit_stimulus *queue,
		       struct mcs85_stimulus *request)
{
	struct local_board *board = chip->board;
	int error;

	if (board->player_records + queue->room > MCS85_STIMULUS_RECORDS_MAX)
		return -ENOSPC;
	error = circuit_add_stimulus(&chip->node, queue, request);
	if (error)
		return error;
	board->player_records += queue->room;
	chip->users++;
	return 0;
}

void local_remove_stimulus(struct local_chip *chip, struct circuit_stimulus *queue)
{
	struct local_board *board = lock_board(&chip->board->base);

	catch_up(chip);
	circuit_remove_stimulus(queue);
	finish_work(chip);
	board->player_records -= queue->room;
	local_put_and_unlock(chip);
}

struct mcs85_player *local_play(struct mcs85_chip *handle, struct mcs85_stimulus *request)
{
	uint32_t room = circuit_ring_size(request->queue_size);
	struct local_chip *chip = enter(handle);
	struct local_player *player = NULL;
	int error;

	if (!chip)
		return NULL;
	error = circuit_check_stimulus(chip->node.ic.part, is_writable(handle), request);
	if (!error)
		player = malloc(sizeof(*player) + room * sizeof(*player->ring));
	if (!player) {
		leave(chip, error ?: -ENOMEM);
		return NULL;
	}

	*player = (struct local_player){
		.chip = chip,
		.queue = { .records = player->ring, .room = room, .progressed = wake_nobody },
	};
	if (!leave(chip, local_add_stimulus(chip, &player->queue, request)))
		return &player->base;
	free(player);
	return NULL;
}

void local_close_player(struct mcs85_player *base)
{
	struct local_player *player = (struct local_player *)base;

	local_remove_stimulus(player->chip, &player->queue);
	free(player);
}

/* For local_wait(): queue what fits. 1 once all is queued, and an error if it never will be. */
static int queue_more(void *data)
{
	struct writing *writing = data;
	struct circuit_stimulus *queue = &writing->player->queue;
	struct local_chip *chip = writing->player->chip;
	size_t count;

	if (chip->dead)
		return -ENODEV;
	catch_up(chip);
	while (writing->left && (count = circuit_free_places(queue))) {
		uint32_t good;

		count = count < writing->left ? count : writing->left;
		memcpy(circuit_next_place(queue), writing->next, count * sizeof(*writing->next));
		good = circuit_check_records(queue, chip->node.ic.part, count);
		if (!good)
			return -EINVAL;
		circuit_queue_records(queue, good);
		finish_work(chip);
		/* Records that are overdue may take more than one piece. */
		catch_up(chip);
		writing->next += good;
		writing->left -= good;
	}
	return !writing->left;
}

int local_write_records(struct mcs85_player *base, const struct mcs85_record *records,
			size_t count, int64_t timeout_ns)
{
	struct writing writing = { (struct local_player *)base, records, count };
	struct local_chip *chip = writing.player->chip;
	struct local_board *board = lock_board(&chip->board->base);
	int result = local_wait(chip, timeout_ns, queue_more, &writing);

	return unlock_board(board, writing.left < count ? (int)(count - writing.left) : result);
}

/* For local_wait(): 1 if every record has acted, and an error if some never will. */
static int check_played(void *data)
{
	struct local_player *player = data;

	catch_up(player->chip);
	if (!circuit_waiting(&player->queue))
		return 1;
	return player->chip->dead ? -ENODEV : 0;
}

int local_wait_played(struct mcs85_player *base, int64_t timeout_ns)
{
	struct local_player *player = (struct local_player *)base;
	struct local_board *board = lock_board(&player->chip->board->base);

	return unlock_board(board, local_wait(player->chip, timeout_ns, check_played, player));
}

int local_progress(struct mcs85_player *base, struct mcs85_progress *progress)
{
	struct local_player *player = (struct local_player *)base;
	struct local_board *board = lock_board(&player->chip->board->base);

	catch_up(player->chip);
	circuit_get_progress(&player->queue, progress);
	return unlock_board(board, 0);
}
