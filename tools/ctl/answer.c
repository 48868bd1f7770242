// SPDX-License-Identifier: GPL-2.0-only
/* answer on the command line: stay with the dialogue until its end, or until a COMMAND's. */
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/common/tool.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/stop.h"
#include "tools/lib/formats/file.h"
#include "tools/lib/script/answer.h"

/* How often sensed values are printed */
#define PRINT_NS	(50 * NSEC_PER_MSEC)
/* The time that a COMMAND has after SIGTERM, and an endless dialogue for its last round */
#define GRACE_NS	(2 * NSEC_PER_SEC)

/* As a shell gives them */
#define EXIT_CANNOT_RUN	126
#define EXIT_NOT_FOUND	127
#define EXIT_SIGNAL	128

static bool is_before(void *end_ns, __always_unused uint64_t done, __always_unused uint64_t total)
{
	return real_time_ns() < *(__u64 *)end_ns;
}

static int wait_alone(struct mcs85_dialogue *dialogue, bool endless)
{
	struct mcs85_hooks hooks = { .go_on = is_before };
	__u64 end_ns;
	int ret;

	stop_catch();
	do
		ret = mcs85_dialogue_wait(dialogue, PRINT_NS, &stop_hooks);
	while (!ret && !file_flush(stdout, "stdout"));
	if (ret >= 0)
		return ret ? 0 : -1;
	if (errno != EINTR || !endless)
		return -1;

	/* Ctrl-C is how an endless one is meant to end. */
	end_ns = real_time_ns() + GRACE_NS;
	hooks.data = &end_ns;
	return mcs85_dialogue_finish(dialogue, NULL, 0, &hooks);
}

/**
 * struct child - the COMMAND
 * @pid: its process
 * @target: for kill(): that, or its process group
 * @signals: those that we take for it, and SIGCHLD; they are blocked
 * @old_mask: the mask before that
 * @deadline_ns: when it is told to end, or FOREVER
 * @timed_out: that has happened
 */
struct child {
	pid_t pid;
	pid_t target;
	sigset_t signals;
	sigset_t old_mask;
	__u64 deadline_ns;
	bool timed_out;
};

/* Returns an error number. */
static int spawn(struct child *child, char **command)
{
	static const int taken[] = { SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE };
	/* A timeout is for its children too. But a group of its own could not read a terminal. */
	bool own_group = child->deadline_ns != FOREVER && !isatty(STDIN_FILENO);
	posix_spawnattr_t attributes;
	int error;

	sigemptyset(&child->signals);
	for (size_t i = 0; i < ARRAY_SIZE(taken); i++)
		sigaddset(&child->signals, taken[i]);
	signal(SIGCHLD, SIG_DFL);
	sigprocmask(SIG_BLOCK, &child->signals, &child->old_mask);

	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &child->old_mask);
	posix_spawnattr_setflags(&attributes,
				 POSIX_SPAWN_SETSIGMASK | (own_group ? POSIX_SPAWN_SETPGROUP : 0));
	error = posix_spawnp(&child->pid, command[0], NULL, &attributes, command, environ);
	posix_spawnattr_destroy(&attributes);
	child->target = own_group ? -child->pid : child->pid;
	return error;
}

/* Wait a moment. Pass on a signal, unless a terminal has sent it to the child as well. */
static void tend_child(struct child *child)
{
	const struct timespec moment = { .tv_nsec = PRINT_NS };
	siginfo_t info;
	int number = sigtimedwait(&child->signals, &info, &moment);

	if (number > 0 && number != SIGCHLD && number != SIGPIPE &&
	    (info.si_code != SI_KERNEL || child->target < 0))
		kill(child->target, number);

	if (real_time_ns() < child->deadline_ns)
		return;
	kill(child->target, child->timed_out ? SIGKILL : SIGTERM);
	child->timed_out = true;
	child->deadline_ns = real_time_ns() + GRACE_NS;
}

/* Returns the exit status. A failure is told at once, since the COMMAND may hang after it. */
static int wait_with(struct mcs85_dialogue *dialogue, char **command, __u64 timeout_ns)
{
	struct child child = { .deadline_ns = timeout_ns ? real_time_ns() + timeout_ns : FOREVER };
	int error = spawn(&child, command), status;
	bool failed = false;

	if (error) {
		print_error("cannot run %s: %s", command[0], strerror(error));
		return error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
	}
	do {
		tend_child(&child);
		if (!failed && (mcs85_dialogue_wait(dialogue, 0, NULL) < 0 ||
				file_flush(stdout, "stdout")))
			failed = failure(EXIT_FAILURE);
	} while (!waitpid(child.pid, &status, WNOHANG));

	stop_catch();
	sigprocmask(SIG_SETMASK, &child.old_mask, NULL);
	if (!failed && child.timed_out) {
		print_error("timed out: the dialogue has ended, but %s has not", command[0]);
		failed = true;
	}
	if (!failed && (mcs85_dialogue_finish(dialogue, NULL, 0, &stop_hooks) ||
			file_flush(stdout, "stdout")))
		failed = failure(EXIT_FAILURE);
	if (failed)
		return EXIT_FAILURE;
	return WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_SIGNAL + WTERMSIG(status);
}

int answer_alone(struct request *req, char **command)
{
	struct answers answers = {};
	int status;

	req->answers = &answers;
	if (request_run(req))
		status = failure(EXIT_FAILURE);
	else if (command)
		status = wait_with(answers.dialogues[0], command, req->ns);
	else if (wait_alone(answers.dialogues[0], req->value == MCS85_REPEAT_FOREVER) ||
		 file_flush(stdout, "stdout"))
		status = failure(EXIT_FAILURE);
	else
		status = EXIT_SUCCESS;
	answers_close(&answers);
	req->answers = NULL;
	return status;
}
