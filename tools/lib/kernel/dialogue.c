// SPDX-License-Identifier: MIT
/*
 * A dialogue in the kernel. If its steps do not all fit in its queue, a thread refills that
 * whenever it is half empty, whatever the program is doing.
 */
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "tools/lib/dialogue/exchange.h"
#include "tools/lib/kernel/kernel.h"

/* The records of one read() or write() */
#define PIECE		2048
#define RECORD_SIZE	sizeof(struct mcs85_record)

/**
 * struct kernel_dialogue - a dialogue's stimulus
 * @base: the common part
 * @link: its place in @dialogues
 * @fd: the stimulus; -1 in a child of fork()
 * @stop_fd: an eventfd that ends @thread, or -1 if there is no thread
 * @thread: refills the queue
 * @lock: covers @exchange and the rest
 * @exchange: the steps
 * @in: what read() gave last
 * @in.progress: its first part
 * @in.outcomes: the rest
 * @steps: for write()
 */
struct kernel_dialogue {
	struct dialogue_stimulus base;

	LIST_ENTRY(kernel_dialogue) link;
	int fd;
	int stop_fd;
	pthread_t thread;
	pthread_mutex_t lock;
	struct exchange *exchange;
	struct {
		struct mcs85_progress progress;
		struct mcs85_record outcomes[PIECE];
	} in;
	struct mcs85_record steps[PIECE];
};

/* A child of fork() must not take its parent's outcomes, nor keep the dialogue on the pins. */

static pthread_mutex_t list_lock = PTHREAD_MUTEX_INITIALIZER;
static LIST_HEAD(dialogue_list, kernel_dialogue) dialogues;

static void lock_list(void)
{
	pthread_mutex_lock(&list_lock);
}

static void unlock_list(void)
{
	pthread_mutex_unlock(&list_lock);
}

/* Needs the list's lock. */
static void let_go(struct kernel_dialogue *dialogue)
{
	LIST_REMOVE(dialogue, link);
	close(dialogue->fd);
	if (dialogue->stop_fd >= 0)
		close(dialogue->stop_fd);
	dialogue->fd = -1;
	dialogue->stop_fd = -1;
}

static void let_all_go(void)
{
	while (!LIST_EMPTY(&dialogues))
		let_go(LIST_FIRST(&dialogues));
	unlock_list();
}

static __attribute__((constructor)) void guard_forks(void)
{
	pthread_atfork(lock_list, unlock_list, let_all_go);
}

/* The exchange; these need the dialogue's lock */

/* Returns true if those were all the outcomes that the progress counts. */
static bool take_outcomes(struct kernel_dialogue *dialogue)
{
	ssize_t bytes = read(dialogue->fd, &dialogue->in, sizeof(dialogue->in));

	if (bytes < 0)
		exchange_fail(dialogue->exchange, errno);
	else
		exchange_take(dialogue->exchange, dialogue->in.outcomes,
			      (bytes - sizeof(dialogue->in.progress)) / RECORD_SIZE);
	return bytes != sizeof(dialogue->in);
}

static void send_steps(struct kernel_dialogue *dialogue, size_t room)
{
	struct exchange *exchange = dialogue->exchange;

	while (room && !exchange->ended) {
		size_t count = exchange_send(exchange, dialogue->steps, MIN(room, PIECE));
		size_t bytes = count * RECORD_SIZE;
		ssize_t written = write(dialogue->fd, dialogue->steps, bytes);

		room -= count;
		if (written == (ssize_t)bytes)
			continue;
		/* There was room, so the dialogue is over, and its status says why. */
		if (written < 0 && errno != EPIPE && errno != ENODEV)
			exchange_fail(exchange, errno);
		exchange->ended = true;
	}
}

/* One piece each way. Returns as take_outcomes(). */
static bool refill(struct kernel_dialogue *dialogue)
{
	bool all = take_outcomes(dialogue);

	send_steps(dialogue, dialogue->in.progress.room);
	return all;
}

static void *keep_filled(void *data)
{
	struct kernel_dialogue *dialogue = data;
	struct pollfd fds[] = { { dialogue->fd, POLLOUT, 0 }, { dialogue->stop_fd, POLLIN, 0 } };
	bool more = true, full = true;

	while (more && !fds[1].revents) {
		poll(fds, ARRAY_SIZE(fds), full ? -1 : 0);
		pthread_mutex_lock(&dialogue->lock);
		full = refill(dialogue);
		more = !dialogue->exchange->ended &&
		       dialogue->in.progress.status < MCS85_DIALOGUE_DONE;
		pthread_mutex_unlock(&dialogue->lock);
	}
	return NULL;
}

/* The program's signals are none of the thread's business. Returns an error number. */
static int start_thread(struct kernel_dialogue *dialogue)
{
	sigset_t all, mask;
	int error;

	dialogue->stop_fd = eventfd(0, EFD_CLOEXEC);
	if (dialogue->stop_fd < 0)
		return errno;
	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &mask);
	error = pthread_create(&dialogue->thread, NULL, keep_filled, dialogue);
	pthread_sigmask(SIG_SETMASK, &mask, NULL);
	if (error) {
		close(dialogue->stop_fd);
		dialogue->stop_fd = -1;
	}
	return error;
}

/* Make the stimulus and the thread, before any pin moves. Returns an error number. */
static int set_up(struct kernel_dialogue *dialogue, struct mcs85_chip *chip,
		  struct mcs85_stimulus *request)
{
	bool refills = request->queue_size == MCS85_STIMULUS_QUEUE_MAX;
	int error = 0;

	/* Stepped time can wait for the thread, so that a run does not depend on its luck. */
	if (refills)
		request->flags |= MCS85_STIMULUS_HOLDS_TICKS;
	lock_list();
	if (ioctl(chip_fd(chip), MCS85_IOC_STIMULUS, request)) {
		error = errno;
	} else {
		dialogue->fd = request->fd;
		LIST_INSERT_HEAD(&dialogues, dialogue, link);
	}
	if (!error && refills)
		error = start_thread(dialogue);
	unlock_list();
	return error;
}

struct dialogue_stimulus *kernel_start_dialogue(struct mcs85_chip *chip,
						struct mcs85_stimulus *request,
						struct exchange *exchange)
{
	struct kernel_dialogue *dialogue = malloc(sizeof(*dialogue));
	int error;

	if (!dialogue)
		return NULL;
	dialogue->base.backend = chip->backend;
	dialogue->fd = -1;
	dialogue->stop_fd = -1;
	dialogue->exchange = exchange;
	dialogue->in.progress = (struct mcs85_progress){ .status = MCS85_DIALOGUE_NEW };
	pthread_mutex_init(&dialogue->lock, NULL);

	pthread_mutex_lock(&dialogue->lock);
	error = set_up(dialogue, chip, request);
	if (!error)
		send_steps(dialogue, request->queue_size);
	pthread_mutex_unlock(&dialogue->lock);
	if (!error)
		return &dialogue->base;
	kernel_close_dialogue(&dialogue->base);
	return fail_null(error);
}

void kernel_close_dialogue(struct dialogue_stimulus *base)
{
	struct kernel_dialogue *dialogue = (struct kernel_dialogue *)base;

	if (dialogue->stop_fd >= 0) {
		eventfd_write(dialogue->stop_fd, 1);
		pthread_join(dialogue->thread, NULL);
	}
	lock_list();
	if (dialogue->fd >= 0)
		let_go(dialogue);
	unlock_list();
	free(dialogue);
}

int kernel_lock_dialogue(struct dialogue_stimulus *base, struct mcs85_progress *progress)
{
	struct kernel_dialogue *dialogue = (struct kernel_dialogue *)base;

	if (dialogue->fd < 0)
		return fail(EPERM);
	pthread_mutex_lock(&dialogue->lock);
	while (!refill(dialogue))
		;
	*progress = dialogue->in.progress;
	return 0;
}

void kernel_unlock_dialogue(struct dialogue_stimulus *base)
{
	pthread_mutex_unlock(&((struct kernel_dialogue *)base)->lock);
}

int kernel_wait_dialogue(struct dialogue_stimulus *base, int64_t timeout_ns)
{
	struct pollfd news = { ((struct kernel_dialogue *)base)->fd, POLLIN, 0 };
	/* So that a device which senses every bit does not wake us for each */
	struct timespec pause = to_timespec(MIN((__u64)timeout_ns, NSEC_PER_MSEC));
	struct timespec rest = to_timespec(timeout_ns - pause.tv_nsec);

	return ppoll(NULL, 0, &pause, NULL) ?: ppoll(&news, 1, &rest, NULL);
}
