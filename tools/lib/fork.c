// SPDX-License-Identifier: MIT
/*
 * A child of fork() has only the thread that forked, so a lock that another thread held would
 * stay locked there for ever. So fork() first takes the lock of every board.
 * Nor may a child keep its parent's chips alive, so it closes what owns them.
 */
#include "tools/lib/backend.h"

static pthread_mutex_t list_lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(board_list, mcs85_board) boards;

static void lock_all(void)
{
	pthread_mutex_lock(&list_lock);
	for (struct mcs85_board *board = LIST_FIRST(&boards); board; board = LIST_NEXT(board, link))
		pthread_mutex_lock(board->lock);
}

static void unlock_all(void)
{
	for (struct mcs85_board *board = LIST_FIRST(&boards); board; board = LIST_NEXT(board, link))
		pthread_mutex_unlock(board->lock);
	pthread_mutex_unlock(&list_lock);
}

static void start_child(void)
{
	for (struct mcs85_board *board = LIST_FIRST(&boards); board; board = LIST_NEXT(board, link))
		if (board->backend->forked)
			board->backend->forked(board);
	unlock_all();
}

static __attribute__((constructor)) void guard_forks(void)
{
	pthread_atfork(lock_all, unlock_all, start_child);
}

void board_init_lock(struct mcs85_board *board, pthread_mutex_t *lock)
{
	pthread_mutex_init(lock, NULL);
	board->lock = lock;
	pthread_mutex_lock(&list_lock);
	LIST_INSERT_HEAD(&boards, board, link);
	pthread_mutex_unlock(&list_lock);
}

void board_destroy_lock(struct mcs85_board *board)
{
	pthread_mutex_lock(&list_lock);
	LIST_REMOVE(board, link);
	pthread_mutex_unlock(&list_lock);
	pthread_mutex_destroy(board->lock);
}
