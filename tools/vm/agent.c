// SPDX-License-Identifier: GPL-2.0-only
/*
 * agent PORT [ARGV-FILE [ROOT ENVIRONMENT-FILE]]
 *
 * The guest's end of mcs85-vm. Runs the command whose NUL-terminated words are in
 * ARGV-FILE, on pipes or a pseudo-terminal as the relay asks, and carries its
 * streams over PORT. Prints the command's exit status once the host has them all.
 *
 * With ROOT, the command has that root directory, and only the NUL-terminated
 * variables of ENVIRONMENT-FILE. It keeps our current directory in either case.
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <linux/random.h>

#include "frame.h"

static int port;

/* Our ends of the command's stdin, stdout and stderr; -1 when closed. */
static int streams[3] = { -1, -1, -1 };

/* The last frame from the host. No other is read while the command has yet to take it. */
static struct frame incoming;
static size_t unwritten;

static char **read_strings(const char *path)
{
	FILE *file = fopen(path, "re");
	char **strings = NULL;

	if (!file)
		err(1, "%s", path);
	for (size_t i = 0;; i++) {
		size_t size = 0;

		strings = reallocarray(strings, i + 1, sizeof(*strings));
		if (!strings)
			err(1, "%s", path);
		strings[i] = NULL;
		if (getdelim(&strings[i], &size, '\0', file) < 0) {
			free(strings[i]);
			strings[i] = NULL;
			fclose(file);
			return strings;
		}
	}
}

static void send_frame(const struct frame *frame)
{
	if (!frame_write(port, frame))
		err(1, "cannot write to the host");
}

static void send_notice(enum frame_type type)
{
	static struct frame frame;

	frame.type = type;
	send_frame(&frame);
}

static void read_frame(void)
{
	if (!frame_read(port, &incoming))
		errx(1, "cannot read from the host");
}

static void set_clock_and_seed(const struct frame_start *start)
{
	union {
		struct rand_pool_info pool;
		char room[sizeof(struct rand_pool_info) + sizeof(start->seed)];
	} entropy = { .pool = { 8 * sizeof(start->seed), sizeof(start->seed) } };
	int fd = open("/dev/urandom", O_WRONLY);

	if (clock_settime(CLOCK_REALTIME, &start->now))
		err(1, "cannot set the clock");
	memcpy(entropy.pool.buf, start->seed, sizeof(start->seed));
	if (ioctl(fd, RNDADDENTROPY, &entropy) || ioctl(fd, RNDRESEEDCRNG))
		err(1, "cannot seed /dev/urandom");
	close(fd);
}

/* Fill in streams[], and theirs[] with the command's ends. */
static void open_streams(const struct frame_start *start, int theirs[3])
{
	int master = -1, slave = -1;

	if (start->terminal && openpty(&master, &slave, NULL, NULL, &start->size))
		err(1, "openpty");

	for (int fd = 0; fd < 3; fd++) {
		int ends[2];

		if (fd == STDERR_FILENO ? start->stderr_terminal : start->terminal) {
			theirs[fd] = dup(slave);
			streams[fd] = fd == STDERR_FILENO ? -1 : dup(master);
		} else if (pipe(ends)) {
			err(1, "pipe");
		} else {
			theirs[fd] = ends[fd != STDIN_FILENO];
			streams[fd] = ends[fd == STDIN_FILENO];
		}
		fcntl(streams[fd], F_SETFL, O_NONBLOCK);
	}
	/* The master stays open: closing a stream must not hang up the command. */
	close(slave);
}

static pid_t start_command(char **argv, const struct frame_start *start)
{
	int theirs[3];
	sigset_t none;
	pid_t pid;

	open_streams(start, theirs);
	pid = fork();
	if (pid < 0)
		err(1, "fork");
	if (pid) {
		for (int fd = 0; fd < 3; fd++)
			close(theirs[fd]);
		return pid;
	}

	setsid();
	for (int fd = 0; fd < 3; fd++)
		dup2(theirs[fd], fd);
	closefrom(3);
	if (start->terminal)
		ioctl(STDIN_FILENO, TIOCSCTTY, 0);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	execvp(argv[0], argv);
	dprintf(STDERR_FILENO, "mcs85-vm: cannot run %s in the guest: %m\n", argv[0]);
	_exit(errno == ENOENT ? 127 : 126);
}

static void close_stream(int fd)
{
	close(streams[fd]);
	streams[fd] = -1;
}

/* Returns how many bytes were waiting. */
static size_t forward_output(int fd)
{
	static struct frame frame;
	ssize_t n = read(streams[fd], frame.bytes, sizeof(frame.bytes));

	if (n <= 0) {
		if (n == 0 || errno != EAGAIN)
			close_stream(fd);
		return 0;
	}
	frame.type = fd == STDOUT_FILENO ? FRAME_STDOUT : FRAME_STDERR;
	frame.length = n;
	send_frame(&frame);
	return n;
}

/* A process left in the background may write for ever, so take one pipeful at most. */
static void drain_output(int fd)
{
	int capacity = fcntl(streams[fd], F_GETPIPE_SZ);
	size_t limit = capacity > 0 ? capacity : 128 * 1024;

	for (size_t done = 0, n = 1; n && done < limit; done += n)
		n = forward_output(fd);
}

static void feed_stdin(void)
{
	const char *rest = incoming.bytes + incoming.length - unwritten;
	ssize_t n = write(streams[STDIN_FILENO], rest, unwritten);

	if (n >= 0) {
		unwritten -= n;
	} else if (errno != EAGAIN) {
		unwritten = 0;
		close_stream(STDIN_FILENO);
	}
}

static void receive(void)
{
	read_frame();
	if (incoming.type == FRAME_RESIZE)
		ioctl(streams[STDIN_FILENO], TIOCSWINSZ, &incoming.size);
	else if (!incoming.length)
		close_stream(STDIN_FILENO);
	else if (streams[STDIN_FILENO] >= 0)
		unwritten = incoming.length;
}

static int open_heartbeat(void)
{
	struct itimerspec period = {
		.it_value.tv_sec = HEARTBEAT_SECONDS,
		.it_interval.tv_sec = HEARTBEAT_SECONDS,
	};
	int fd = timerfd_create(CLOCK_MONOTONIC, 0);

	if (fd < 0 || timerfd_settime(fd, 0, &period, NULL))
		err(1, "timerfd");
	return fd;
}

/* Also blocks SIGPIPE, which a command that does not read its input would cause. */
static int open_child_signal(void)
{
	sigset_t set;
	int fd;

	sigemptyset(&set);
	sigaddset(&set, SIGCHLD);
	fd = signalfd(-1, &set, 0);
	sigaddset(&set, SIGPIPE);
	if (fd < 0 || sigprocmask(SIG_BLOCK, &set, NULL))
		err(1, "signalfd");
	return fd;
}

static void consume(int fd)
{
	struct signalfd_siginfo largest;

	if (read(fd, &largest, sizeof(largest)) < 0)
		err(1, "read");
}

/* Returns the command's wait status. */
static int serve(pid_t command, int child_signal)
{
	enum { HOST = 3, HEARTBEAT, CHILD, SOURCES };
	int heartbeat = open_heartbeat();
	int status;

	for (;;) {
		struct pollfd fds[SOURCES] = {
			{ .fd = unwritten ? streams[STDIN_FILENO] : -1, .events = POLLOUT },
			{ .fd = streams[STDOUT_FILENO], .events = POLLIN },
			{ .fd = streams[STDERR_FILENO], .events = POLLIN },
			[HOST] = { .fd = unwritten ? -1 : port, .events = POLLIN },
			[HEARTBEAT] = { .fd = heartbeat, .events = POLLIN },
			[CHILD] = { .fd = child_signal, .events = POLLIN },
		};

		poll(fds, SOURCES, -1);
		if (fds[STDIN_FILENO].revents)
			feed_stdin();
		for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
			if (fds[fd].revents)
				forward_output(fd);
		if (fds[HOST].revents)
			receive();
		if (fds[HEARTBEAT].revents) {
			consume(heartbeat);
			send_notice(FRAME_HEARTBEAT);
		}
		if (fds[CHILD].revents) {
			consume(child_signal);
			if (waitpid(command, &status, WNOHANG) == command)
				return status;
		}
	}
}

int main(int argc, char **argv)
{
	int child_signal = open_child_signal();
	char **command;
	int status;

	if (argc != 2 && argc != 3 && argc != 5)
		errx(2, "usage: agent PORT [ARGV-FILE [ROOT ENVIRONMENT-FILE]]");
	port = open(argv[1], O_RDWR);
	if (port < 0)
		err(1, "%s", argv[1]);

	/* With no command, only show that the guest is alive. */
	while (argc == 2) {
		send_notice(FRAME_HEARTBEAT);
		sleep(HEARTBEAT_SECONDS);
	}

	command = read_strings(argv[2]);
	if (argc == 5) {
		environ = read_strings(argv[4]);
		if (chroot(argv[3]))
			err(1, "%s", argv[3]);
	}

	send_notice(FRAME_HEARTBEAT);
	read_frame();
	set_clock_and_seed(&incoming.start);
	status = serve(start_command(command, &incoming.start), child_signal);
	drain_output(STDOUT_FILENO);
	drain_output(STDERR_FILENO);

	/* Output still in QEMU's queue would be lost when the port closes. */
	send_notice(FRAME_FINISHED);
	do {
		read_frame();
	} while (incoming.type != FRAME_GOODBYE);

	printf("%d\n", WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
	return 0;
}
