// SPDX-License-Identifier: MIT
/* Making, finding, destroying and freeing a local board's chips. */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/local/local.h"

/* The index in @board->chips that a chip of this name has, or would have. */
static unsigned int place_of(const struct local_board *board, const char *name)
{
	unsigned int low = 0, high = board->num_chips;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (strcmp(board->chips[middle]->name, name) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

struct local_chip *local_find(const struct local_board *board, const char *name)
{
	unsigned int i = place_of(board, name);

	if (i == board->num_chips || strcmp(board->chips[i]->name, name))
		return NULL;
	return board->chips[i];
}

int local_list(struct mcs85_board *base, char names[][MCS85_NAME_SIZE])
{
	struct local_board *board = lock_board(base);

	for (unsigned int i = 0; i < board->num_chips; i++)
		strcpy(names[i], board->chips[i]->name);
	return unlock_board(board, board->num_chips);
}

int local_lookup(struct mcs85_board *base, const char *name, struct mcs85_entry *entry)
{
	struct local_board *board = lock_board(base);
	const struct local_chip *chip = local_find(board, name);

	if (!chip)
		return unlock_board(board, -ENOENT);
	entry->type = chip->node.ic.part->number;
	entry->clock_hz = chip->node.clock_hz;
	return unlock_board(board, 0);
}

int local_create(struct mcs85_board *base, const char *name, unsigned int type,
		 const struct mcs85_config *config)
{
	struct local_board *board = lock_board(base);
	struct local_chip *chip, **place = board->chips + place_of(board, name);

	if (config->gpio)
		return unlock_board(board, -EOPNOTSUPP);
	if (local_find(board, name))
		return unlock_board(board, -EEXIST);
	if (board->num_chips == MCS85_CHIPS_MAX)
		return unlock_board(board, -ENOSPC);
	chip = calloc(1, sizeof(*chip));
	if (!chip)
		return unlock_board(board, -ENOMEM);

	chip->board = board;
	chip->users = 1;
	strcpy(chip->name, name);
	chip->layout = config->layout;
	circuit_node_init(&chip->node,
			  mcs85_part_cut(mcs85_part_find(type), chip->layout.num_lines),
			  chip->memory, config->clock_hz, board->now);
	catch_up(chip);
	circuit_drive_hogs(&chip->node, &chip->layout);
	finish_work(chip);
	memmove(place + 1, place, (board->chips + board->num_chips++ - place) * sizeof(*place));
	*place = chip;
	board->users++;
	return unlock_board(board, 0);
}

/* Wires or nets may have gone from the chip's island: let each piece be an island of its own. */
void local_split_island(struct local_chip *chip)
{
	struct local_chip *first = (struct local_chip *)chip->node.island->nodes[0];
	struct circuit_node *loose;

	finish_work(chip);
	while ((loose = circuit_find_loose(first->node.island))) {
		circuit_split(loose);
		finish_work((struct local_chip *)loose);
		finish_work(first);
	}
}

static void put_chip(struct local_chip *chip)
{
	if (--chip->users)
		return;
	chip->board->users--;
	free(chip);
}

static void unlock_or_free(struct local_board *board)
{
	bool unused = !board->users;

	pthread_mutex_unlock(&board->lock);
	if (unused) {
		board_destroy_lock(&board->base);
		free(board);
	}
}

void local_put_and_unlock(struct local_chip *chip)
{
	struct local_board *board = chip->board;

	put_chip(chip);
	unlock_or_free(board);
}

/* With no watch, wire, net or stimulus the chip has no deadline, and leaves @board->due. */
static void destroy_chip(struct local_board *board, struct local_chip *chip)
{
	struct local_chip **place = board->chips + place_of(board, chip->name);

	catch_up(chip);
	circuit_unplug(&chip->node);
	local_split_island(chip);
	chip->dead = true;

	memmove(place, place + 1, (board->chips + --board->num_chips - place) * sizeof(*place));
	put_chip(chip);
}

int local_destroy(struct mcs85_board *base, const char *name, bool only_check)
{
	struct local_board *board = lock_board(base);
	struct local_chip *chip = local_find(board, name);

	if (!chip)
		return unlock_board(board, -ENOENT);
	if (!only_check)
		destroy_chip(board, chip);
	return unlock_board(board, 0);
}

int local_clear(struct mcs85_board *base)
{
	struct local_board *board = lock_board(base);

	while (board->num_chips)
		destroy_chip(board, board->chips[board->num_chips - 1]);
	return unlock_board(board, 0);
}

void local_free_board(struct mcs85_board *base)
{
	struct local_board *board;

	local_clear(base);
	board = lock_board(base);
	board->users--;
	unlock_or_free(board);
}
