// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which chips are on a board: those that wires join, in either direction.
 * A board lives in one of its own chips.
 */
#include "engine.h"

static void add_chip(struct mcs85_board *board, struct mcs85_chip *chip)
{
	list_move_tail(&chip->board_node, &board->chips);
	chip->board = board;
	board->size++;
}

static struct mcs85_board *start_board(struct mcs85_chip *chip)
{
	struct mcs85_board *board = &chip->own_board;

	INIT_LIST_HEAD(&board->chips);
	board->size = 0;
	add_chip(board, chip);
	return board;
}

/* Put a new chip on a board of its own. */
void mcs85_board_init(struct mcs85_chip *chip)
{
	INIT_LIST_HEAD(&chip->board_node);
	INIT_LIST_HEAD(&chip->send_node);
	INIT_LIST_HEAD(&chip->receive_node);
	timerqueue_init(&chip->own_board.deadline);
	chip->own_board.deadline.expires = KTIME_MAX;
	start_board(chip);
}

/* Move the chips of @other to @board. The two must be at one instant. */
void mcs85_board_join(struct mcs85_board *board, struct mcs85_board *other)
{
	struct mcs85_chip *chip, *next;

	mcs85_clock_queue(other, KTIME_MAX);
	list_for_each_entry_safe(chip, next, &other->chips, board_node)
		add_chip(board, chip);
}

static void gather_neighbours(struct mcs85_board *board, struct mcs85_chip *chip)
{
	struct mcs85_wire_end *wire;
	unsigned int pin;

	for (pin = 0; pin < MCS85_PINS_MAX; pin++) {
		struct mcs85_chip *src = chip->wires_in[pin].src;

		if (src && !src->board)
			add_chip(board, src);
		hlist_for_each_entry(wire, &chip->wires_out[pin], node)
			if (!wire->dst->board)
				add_chip(board, wire->dst);
	}
}

/* Wires have gone: make a board of each group of chips that is left. */
void mcs85_board_split(struct mcs85_board *board)
{
	bool timed = board->timed;
	ktime_t now = board->now;
	struct mcs85_chip *chip;
	LIST_HEAD(loose);

	mcs85_clock_queue(board, KTIME_MAX);
	list_splice_init(&board->chips, &loose);
	list_for_each_entry(chip, &loose, board_node)
		chip->board = NULL;

	while (!list_empty(&loose)) {
		board = start_board(list_first_entry(&loose, struct mcs85_chip, board_node));
		/* The list grows as it is walked. */
		list_for_each_entry(chip, &board->chips, board_node)
			gather_neighbours(board, chip);
		board->timed = timed;
		board->now = now;
		if (timed)
			mcs85_board_schedule(board);
	}
}
