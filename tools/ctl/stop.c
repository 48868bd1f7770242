// SPDX-License-Identifier: GPL-2.0-only
#include <signal.h>
#include <sys/time.h>

#include "tools/common/tool.h"
#include "tools/ctl/meter.h"
#include "tools/ctl/stop.h"

static const int numbers[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE };
static struct sigaction old[ARRAY_SIZE(numbers)];
static volatile sig_atomic_t requested, impatient;
static bool catching;

/* From two seconds after a stop, SIGALRM makes each write() that waits fail with EINTR. */
static void on_signal(int number)
{
	static const struct itimerval alarms = {
		.it_value.tv_sec = 2, .it_interval.tv_usec = 10000,
	};

	if (number == SIGALRM || number == SIGPIPE)
		return;
	if (impatient && !requested)
		setitimer(ITIMER_REAL, &alarms, NULL);
	requested = true;
}

/* With @pipe, output that nobody reads fails the command like any other fault. */
static void catch_signals(bool pipe)
{
	const struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART };

	for (size_t i = 0; !catching && i < ARRAY_SIZE(numbers); i++) {
		sigaction(numbers[i], NULL, &old[i]);
		/* Under nohup, SIGHUP stays ignored. */
		if (numbers[i] == SIGPIPE ? pipe : numbers[i] != SIGHUP ||
		    old[i].sa_handler != SIG_IGN)
			sigaction(numbers[i], &action, NULL);
	}
	catching = true;
}

void stop_catch(void)
{
	catch_signals(true);
}

void stop_catch_impatiently(void)
{
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = on_signal }, NULL);
	impatient = true;
	catch_signals(false);
}

void stop_release(void)
{
	meter_end();
	for (size_t i = 0; catching && i < ARRAY_SIZE(numbers); i++)
		sigaction(numbers[i], &old[i], NULL);
	catching = false;
	impatient = false;
}

bool stop_requested(void)
{
	return requested;
}

static void warn(void *data, const char *text)
{
	meter_end();
	print_warning(data, text);
}

static bool go_on(__always_unused void *data, uint64_t done, uint64_t total)
{
	stop_catch();
	if (done < total)
		meter_show(done, total);
	else if (total)
		meter_end();
	return !requested;
}

const struct mcs85_hooks stop_hooks = { .warn = warn, .go_on = go_on };
