// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <signal.h>

#include "tools/lib/util.h"
#include "tools/run/signals.h"

static const int numbers[] = { SIGINT, SIGTERM, SIGQUIT, SIGHUP, SIGPIPE };
static sig_atomic_t caught;

int signals_caught(void)
{
	return __atomic_load_n(&caught, __ATOMIC_RELAXED);
}

/* SIGINT may be forgotten again, so it must not hide another. */
static void on_signal(int number)
{
	if (number != SIGINT || !signals_caught())
		__atomic_store_n(&caught, number, __ATOMIC_RELAXED);
}

void signals_catch(void)
{
	struct sigaction action = { .sa_handler = on_signal };

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		struct sigaction old;

		sigaction(numbers[i], &action, &old);
		/* Under nohup */
		if (numbers[i] == SIGHUP && old.sa_handler == SIG_IGN)
			sigaction(SIGHUP, &old, NULL);
	}
}

bool signals_take_interrupt(void)
{
	sig_atomic_t expected = SIGINT;

	return __atomic_compare_exchange_n(&caught, &expected, 0, false, __ATOMIC_RELAXED,
					   __ATOMIC_RELAXED);
}

bool signals_poll(struct pollfd *fds, size_t count)
{
	sigset_t ours, old;

	/* They are blocked except inside ppoll(), so none can come between check and wait. */
	sigemptyset(&ours);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		sigaddset(&ours, numbers[i]);
	sigprocmask(SIG_BLOCK, &ours, &old);
	while (!signals_caught() && ppoll(fds, count, NULL, &old) < 0 && errno == EINTR)
		;
	sigprocmask(SIG_SETMASK, &old, NULL);
	return !signals_caught();
}

void signals_raise(void)
{
	if (signals_caught()) {
		signal(signals_caught(), SIG_DFL);
		raise(signals_caught());
	}
}
