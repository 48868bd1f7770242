// SPDX-License-Identifier: MIT
/* A local board's time, which goes from one island's deadline to the next, and never slips. */
#include <poll.h>

#include "tools/lib/local/local.h"

/* How many deadlines are served between looks for a signal */
#define STEPS_PER_PAUSE	1024

static uint64_t deadline_of(const struct local_chip *chip)
{
	return chip->node.home.deadline;
}

static void put_at(struct local_board *board, struct local_chip *chip, unsigned int place)
{
	board->due[place] = chip;
	chip->due_place = place;
}

/* Put @chip in the heap, starting from the hole at @place. */
static void sift(struct local_board *board, struct local_chip *chip, unsigned int place)
{
	struct local_chip **due = board->due;
	unsigned int child;

	for (; place > 1 && deadline_of(due[place / 2]) > deadline_of(chip); place /= 2)
		put_at(board, due[place / 2], place);
	for (; (child = 2 * place) <= board->num_due; place = child) {
		if (child < board->num_due && deadline_of(due[child + 1]) < deadline_of(due[child]))
			child++;
		if (deadline_of(due[child]) >= deadline_of(chip))
			break;
		put_at(board, due[child], place);
	}
	put_at(board, chip, place);
}

uint64_t circuit_hook_time(const struct circuit_node *node)
{
	return ((const struct local_chip *)node)->board->now;
}

void circuit_hook_deadline(struct circuit_island *island)
{
	struct local_chip *chip = (void *)((char *)island - offsetof(struct local_chip, node.home));
	struct local_board *board = chip->board;
	unsigned int place = chip->due_place;

	if (island->deadline != CIRCUIT_NEVER) {
		sift(board, chip, place ?: ++board->num_due);
	} else if (place) {
		struct local_chip *last = board->due[board->num_due--];

		if (last != chip)
			sift(board, last, place);
		chip->due_place = 0;
	}
}

static uint64_t next_deadline(const struct local_board *board)
{
	return board->num_due ? deadline_of(board->due[1]) : CIRCUIT_NEVER;
}

/* Go to the next deadline, or to @end if that is sooner. */
static void step(struct local_board *board, uint64_t end)
{
	board->now = next_deadline(board) < end ? next_deadline(board) : end;
	while (next_deadline(board) <= board->now)
		catch_up(board->due[1]);
}

/*
 * Let other threads in. Returns -EINTR if a signal handler ran, and else 0. The first pause
 * blocks all signals; from then on they can only arrive here, where ppoll() tells of them.
 */
int local_pause(struct local_board *board, struct long_work *work)
{
	static const struct timespec no_time;
	bool interrupted;
	sigset_t all;

	pthread_mutex_unlock(&board->lock);
	if (!work->blocked) {
		sigfillset(&all);
		pthread_sigmask(SIG_BLOCK, &all, &work->mask);
		work->blocked = true;
	}
	interrupted = ppoll(NULL, 0, &no_time, &work->mask) < 0 && errno == EINTR;
	pthread_mutex_lock(&board->lock);
	return interrupted ? -EINTR : 0;
}

void local_end_work(const struct long_work *work)
{
	if (work->blocked)
		pthread_sigmask(SIG_SETMASK, &work->mask, NULL);
}

/*
 * Move the time on to @end, and return 0; or -EINTR. If there is a @check, it is
 * called before each step and at the end, and a result other than 0 ends the wait.
 */
static int pass_time(struct local_board *board, uint64_t end, int (*check)(void *data), void *data)
{
	struct long_work work = { .blocked = false };
	uint64_t steps = 0;
	int result;

	while (!(result = check ? check(data) : 0) && board->now < end) {
		step(board, end);
		result = ++steps % STEPS_PER_PAUSE ? 0 : local_pause(board, &work);
		if (result)
			break;
	}
	local_end_work(&work);
	return result;
}

/* A wait that has no end of its own, so that only the chip's island can end it */
struct endless_wait {
	const struct local_chip *chip;
	int (*check)(void *data);
	void *data;
};

static int check_hope(void *data)
{
	const struct endless_wait *wait = data;
	int result = wait->check(wait->data);
	uint64_t deadline = wait->chip->node.island->deadline;

	if (result || deadline <= MCS85_LOCAL_TIME_MAX)
		return result;
	return deadline == CIRCUIT_NEVER ? -EDEADLK : -EOVERFLOW;
}

/*
 * Move the time on until @check, which waits for something on the chip's island, gives
 * a result other than 0. Returns that, 0 if the time ran out, or minus an error number.
 */
int local_wait(struct local_chip *chip, int64_t timeout_ns, int (*check)(void *data), void *data)
{
	struct endless_wait wait = { chip, check, data };
	struct local_board *board = chip->board;
	int result;

	if (timeout_ns >= 0 && (uint64_t)timeout_ns <= MCS85_LOCAL_TIME_MAX - board->now)
		return pass_time(board, board->now + timeout_ns, check, data);

	result = pass_time(board, MCS85_LOCAL_TIME_MAX, check_hope, &wait);
	/* A timeout that lies past the end of time would have run out there. */
	return result == -EDEADLK && timeout_ns >= 0 ? -EOVERFLOW : result;
}

uint64_t local_now(struct mcs85_board *base)
{
	struct local_board *board = lock_board(base);
	uint64_t now = board->now;

	unlock_board(board, 0);
	return now;
}

int local_sleep(struct mcs85_board *base, uint64_t ns)
{
	struct local_board *board = lock_board(base);

	if (ns > MCS85_LOCAL_TIME_MAX - board->now)
		return unlock_board(board, -EOVERFLOW);
	return unlock_board(board, pass_time(board, board->now + ns, NULL, NULL));
}

int local_next_edge(struct mcs85_board *base, uint64_t *time_ns)
{
	struct local_board *board = lock_board(base);
	uint64_t next = CIRCUIT_NEVER;

	for (unsigned int i = 0; i < board->num_chips; i++) {
		struct circuit_island *island = &board->chips[i]->node.home;
		uint64_t edge;

		if (!island->size || !island->running)
			continue;
		catch_up(board->chips[i]);
		edge = circuit_next_edge(island);
		next = edge < next ? edge : next;
	}
	if (next == CIRCUIT_NEVER)
		return unlock_board(board, -EDEADLK);
	*time_ns = next;
	return unlock_board(board, 0);
}
