/* SPDX-License-Identifier: MIT */
/*
 * The local back end: a host for core/circuit/ inside the process.
 *
 * One mutex covers a board and everything on it, and so there is nothing that
 * two boards share. A chip lasts while it is on the board or has a handle, a
 * watcher or a player, and a board lasts while it is open or any of its chips does.
 */
#ifndef LIBMCS85_LOCAL_H
#define LIBMCS85_LOCAL_H

#include <pthread.h>
#include <signal.h>

#include "core/circuit/circuit.h"
#include "tools/lib/backend.h"

/**
 * struct local_chip - a chip
 * @node: its place in the circuit; first, so that a hook can find the chip
 * @board: the board; constant
 * @name: constant
 * @layout: constant
 * @users: its handles, watchers and players, plus one while it is on the board
 * @dead: it has been destroyed
 * @claimant: the handle that has claimed it, or NULL
 * @due_place: where the island that lives in @node is in the board's @due, or 0
 * @memory: its memory
 */
struct local_chip {
	struct circuit_node node;
	struct local_board *board;
	char name[MCS85_NAME_SIZE];
	struct mcs85_layout layout;
	unsigned int users;
	bool dead;
	const struct mcs85_chip *claimant;
	unsigned int due_place;
	uint8_t memory[MCS85_MEMORY_MAX];
};

/**
 * struct local_board - a board
 * @base: the public part
 * @lock: see above
 * @users: the chips that have not been freed, plus one while it is open
 * @now: its time. Every edge up to this time has been delivered.
 * @records: the room in all watchers' queues, as MCS85_WATCH_RECORDS_MAX counts it
 * @player_records: the same for players, and MCS85_STIMULUS_RECORDS_MAX
 * @num_chips: how many of @chips are in use
 * @num_due: how many of @due are
 * @chips: the chips on it, in the order of strcmp()
 * @due: the islands that have a deadline, as a binary heap from index 1
 */
struct local_board {
	struct mcs85_board base;
	pthread_mutex_t lock;
	unsigned int users;
	uint64_t now;
	uint32_t records;
	uint32_t player_records;
	unsigned int num_chips;
	unsigned int num_due;
	struct local_chip *chips[MCS85_CHIPS_MAX];
	struct local_chip *due[1 + MCS85_CHIPS_MAX];
};

/* A public handle of a chip */
struct local_handle {
	struct mcs85_chip base;
	struct local_chip *chip;
	bool writable;
	struct mcs85_latch latch;
};

static inline struct local_board *lock_board(struct mcs85_board *base)
{
	struct local_board *board = (struct local_board *)base;

	pthread_mutex_lock(&board->lock);
	return board;
}

/* Drop the lock. @result is as the circuit's: a count, or minus an error number. */
static inline int unlock_board(struct local_board *board, int result)
{
	pthread_mutex_unlock(&board->lock);
	return result < 0 ? fail(-result) : result;
}

static inline struct local_chip *chip_of(const struct mcs85_chip *handle)
{
	return ((const struct local_handle *)handle)->chip;
}

/* Do all the work that the chip's island has left. Needs the lock. */
static inline void finish_work(struct local_chip *chip)
{
	struct circuit_island *island = chip->node.island;

	while (island->busy)
		circuit_work(island, UINT32_MAX);
}

/* Bring the chip's island to the board's time, before anything else. Needs the lock. */
static inline void catch_up(struct local_chip *chip)
{
	do {
		circuit_advance(chip->node.island, chip->board->now);
		finish_work(chip);
	} while (!circuit_has_reached(chip->node.island, chip->board->now));
}

static inline bool is_writable(const struct mcs85_chip *handle)
{
	return ((const struct local_handle *)handle)->writable;
}

/* Take the lock and bring the chip up to date; or fail, without the lock, if it has gone. */
static inline struct local_chip *enter(const struct mcs85_chip *handle)
{
	struct local_chip *chip = chip_of(handle);

	lock_board(&chip->board->base);
	if (chip->dead) {
		unlock_board(chip->board, -ENODEV);
		return NULL;
	}
	catch_up(chip);
	return chip;
}

/* @result is as for unlock_board(). */
static inline int leave(struct local_chip *chip, int result)
{
	finish_work(chip);
	return unlock_board(chip->board, result);
}

/* Work that may take long, and so lets other threads and signals in at times; all zero at first */
struct long_work {
	bool blocked;
	sigset_t mask;
};

/* lifetime.c: these need the lock, and local_put_and_unlock() drops it. */
struct local_chip *local_find(const struct local_board *board, const char *name);
void local_split_island(struct local_chip *chip);
void local_put_and_unlock(struct local_chip *chip);

/* player.c: adding a stimulus needs the lock, and removing one takes it. */
int local_add_stimulus(struct local_chip *chip, struct circuit_stimulus *queue,
		       struct mcs85_stimulus *request);
void local_remove_stimulus(struct local_chip *chip, struct circuit_stimulus *queue);

/* time.c; these need the lock, and drop it at times */
int local_pause(struct local_board *board, struct long_work *work);
void local_end_work(const struct long_work *work);
int local_wait(struct local_chip *chip, int64_t timeout_ns, int (*check)(void *data), void *data);

/* The calls of struct backend, by file: lifetime.c */
void local_free_board(struct mcs85_board *board);
int local_list(struct mcs85_board *board, char names[][MCS85_NAME_SIZE]);
int local_lookup(struct mcs85_board *board, const char *name, struct mcs85_entry *entry);
int local_create(struct mcs85_board *board, const char *name, unsigned int type,
		 const struct mcs85_config *config);
int local_destroy(struct mcs85_board *board, const char *name, bool only_check);
int local_clear(struct mcs85_board *board);

/* dialogue.c */
struct dialogue_stimulus *local_start_dialogue(struct mcs85_chip *chip,
					       struct mcs85_stimulus *request,
					       struct exchange *exchange);
void local_close_dialogue(struct dialogue_stimulus *stimulus);
int local_lock_dialogue(struct dialogue_stimulus *stimulus, struct mcs85_progress *progress);
void local_unlock_dialogue(struct dialogue_stimulus *stimulus);
int local_wait_dialogue(struct dialogue_stimulus *stimulus, int64_t timeout_ns);

/* island.c */
int local_wire(struct mcs85_chip *chip, struct mcs85_chip *src, struct mcs85_wire *wire);
int local_join_net(const struct mcs85_pin *pins, unsigned int count, unsigned int flags);
int local_net(struct mcs85_chip *chip, struct mcs85_net *net);
int local_joined(struct mcs85_chip *chip, struct mcs85_joined *joined);
int local_save(struct mcs85_chip *const *chips, struct mcs85_snapshot *snapshots,
	       unsigned int count);
int local_restore(struct mcs85_chip *const *chips, const struct mcs85_snapshot *snapshots,
		  unsigned int count);

/* player.c */
struct mcs85_player *local_play(struct mcs85_chip *chip, struct mcs85_stimulus *request);
void local_close_player(struct mcs85_player *player);
int local_write_records(struct mcs85_player *player, const struct mcs85_record *records,
			size_t count, int64_t timeout_ns);
int local_wait_played(struct mcs85_player *player, int64_t timeout_ns);
int local_progress(struct mcs85_player *player, struct mcs85_progress *progress);

/* time.c */
uint64_t local_now(struct mcs85_board *board);
int local_sleep(struct mcs85_board *board, uint64_t ns);
int local_next_edge(struct mcs85_board *board, uint64_t *time_ns);

/* watch.c */
struct mcs85_watcher *local_watch(struct mcs85_chip *chip, struct mcs85_watch *request);
void local_close_watcher(struct mcs85_watcher *watcher);
int local_read_events(struct mcs85_watcher *watcher, struct mcs85_event *events, size_t room,
		      int64_t timeout_ns);

#endif
