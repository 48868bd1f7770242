/* SPDX-License-Identifier: MIT */
/*
 * The kernel's back end. backend.c has the table and all that goes through a
 * chip's node. A chip, a watcher or a player is only a descriptor, and needs no board.
 */
#ifndef LIBMCS85_KERNEL_H
#define LIBMCS85_KERNEL_H

#include <pthread.h>
#include <sys/types.h>
#include <time.h>

#include "tools/lib/backend.h"
#include "tools/lib/board.h"

/* Room for a path that is made of a directory, a chip's name and an attribute */
#define PATH_SIZE	128

/* Room for the longest list of a layout: a row for each line */
#define ROWS_SIZE	(MCS85_LINES_MAX * (sizeof("31=input:\n") + MCS85_GPIO_NAME_MAX))

/**
 * struct kernel_board - a handle of the kernel's board
 * @base: the public part
 * @lock: covers @control
 * @control: the open control node, which owns what the board makes; or -1
 */
struct kernel_board {
	struct mcs85_board base;
	pthread_mutex_t lock;
	int control;
};

struct kernel_chip {
	struct mcs85_chip base;
	int fd;
	bool writable;
	uint8_t *mapping;	/* NULL until it is asked for; atomic */
};

static inline int chip_fd(const struct mcs85_chip *chip)
{
	return ((const struct kernel_chip *)chip)->fd;
}

static inline struct timespec to_timespec(uint64_t ns)
{
	uint64_t seconds = ns / NSEC_PER_SEC;

	/* A time_t may have 32 bits, which last for 68 years. */
	return (struct timespec){ seconds < INT32_MAX ? seconds : INT32_MAX, ns % NSEC_PER_SEC };
}

/* queue.c */
struct mcs85_watcher *kernel_watch(struct mcs85_chip *chip, struct mcs85_watch *request);
void kernel_close_watcher(struct mcs85_watcher *watcher);
int kernel_read_events(struct mcs85_watcher *watcher, struct mcs85_event *events, size_t room,
		       int64_t timeout_ns);
int kernel_watcher_fd(const struct mcs85_watcher *watcher);
struct mcs85_player *kernel_play(struct mcs85_chip *chip, struct mcs85_stimulus *request);
void kernel_close_player(struct mcs85_player *player);
int kernel_write_records(struct mcs85_player *player, const struct mcs85_record *records,
			 size_t count, int64_t timeout_ns);
int kernel_wait_played(struct mcs85_player *player, int64_t timeout_ns);
int kernel_progress(struct mcs85_player *player, struct mcs85_progress *progress);
int kernel_player_fd(const struct mcs85_player *player);

/* dialogue.c */
struct dialogue_stimulus *kernel_start_dialogue(struct mcs85_chip *chip,
						struct mcs85_stimulus *request,
						struct exchange *exchange);
void kernel_close_dialogue(struct dialogue_stimulus *stimulus);
int kernel_lock_dialogue(struct dialogue_stimulus *stimulus, struct mcs85_progress *progress);
void kernel_unlock_dialogue(struct dialogue_stimulus *stimulus);
int kernel_wait_dialogue(struct dialogue_stimulus *stimulus, int64_t timeout_ns);

/* sysfs.c */
int kernel_list(struct mcs85_board *board, char names[][MCS85_NAME_SIZE]);
int kernel_lookup(struct mcs85_board *board, const char *name, struct mcs85_entry *entry);
int kernel_read_layout(const char *name, struct mcs85_layout *layout);
bool kernel_is_live(const char *name);
bool kernel_udev_done(const struct mcs85_entry *entry);

/* control.c */
int kernel_control(struct mcs85_board *board, unsigned long command, void *arg);
int kernel_create(struct mcs85_board *board, const char *name, unsigned int type,
		  const struct mcs85_config *config);
int kernel_keep(struct mcs85_board *board, const char *name);
int kernel_hand_over(struct mcs85_board *board, struct mcs85_board *heir);
int kernel_destroy(struct mcs85_board *board, const char *name, bool only_check);
int kernel_clear(struct mcs85_board *board);
int kernel_try_turn(struct mcs85_board *board);
void kernel_end_ownership(struct mcs85_board *board);
void kernel_forked(struct mcs85_board *board);

#endif
