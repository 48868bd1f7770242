// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "tools/ctl/stop.h"

static sigset_t old_mask;
static int stop_fd = -1;
static bool requested;

int stop_begin(struct error *err)
{
	struct sigaction hangup;
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	/* A blocked signal arrives even if it is ignored, which would defeat nohup. */
	if (sigaction(SIGHUP, NULL, &hangup) || hangup.sa_handler != SIG_IGN)
		sigaddset(&signals, SIGHUP);

	stop_fd = signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
	if (stop_fd < 0)
		return error_set(err, "cannot catch signals: %s", strerror(errno));
	sigprocmask(SIG_BLOCK, &signals, &old_mask);
	return stop_fd;
}

bool stop_requested(void)
{
	struct signalfd_siginfo info;

	while (stop_fd >= 0 && read(stop_fd, &info, sizeof(info)) > 0)
		requested = true;
	return requested;
}

void stop_end(void)
{
	stop_requested();
	close(stop_fd);
	stop_fd = -1;
	sigprocmask(SIG_SETMASK, &old_mask, NULL);
}
