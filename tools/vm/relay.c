// SPDX-License-Identifier: GPL-2.0-only
/*
 * relay TIMEOUT SILENCE QEMU [ARG...]
 *
 * The host's end of mcs85-vm. Runs QEMU with the agent's port on descriptor 3,
 * and connects our standard streams to the guest's command. QEMU is killed after
 * TIMEOUT seconds, or when the guest has said nothing for SILENCE seconds; 0 is
 * no limit. The command's status does not pass through here: see guest/init.
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include <linux/capability.h>

#include "frame.h"

#define QEMU_PORT_FD	3

/* Our exit status, which mcs85-vm turns into words. */
enum outcome {
	QEMU_ENDED,
	RELAY_FAILED,
	QEMU_FAILED,
	TIMED_OUT,
	WENT_SILENT,
};

static pid_t qemu;
static int port;

static struct termios saved_termios;
static volatile sig_atomic_t raw, resized;

/*
 * The frame on its way to the guest. Sending never waits: a command that writes
 * before it reads would otherwise deadlock with us.
 */
static struct frame outgoing;
static size_t unsent;

static bool terminal;
static bool stdin_open = true;
static bool guest_ready, goodbye_due;

static void restore_terminal(void)
{
	if (raw)
		tcsetattr(STDIN_FILENO, TCSANOW, &saved_termios);
	raw = false;
}

/* From here on Ctrl-C is a byte, for the guest's terminal to act on. */
static void take_terminal(void)
{
	struct termios termios;

	if (tcgetattr(STDIN_FILENO, &saved_termios))
		return;
	termios = saved_termios;
	cfmakeraw(&termios);
	raw = true;
	tcsetattr(STDIN_FILENO, TCSANOW, &termios);
}

static void on_resize(int signo)
{
	resized = signo;
}

static void on_fatal_signal(int signo)
{
	restore_terminal();
	signal(signo, SIG_DFL);
	raise(signo);
}

static void catch_signals(void)
{
	signal(SIGHUP, on_fatal_signal);
	signal(SIGINT, on_fatal_signal);
	signal(SIGPIPE, on_fatal_signal);
	signal(SIGTERM, on_fatal_signal);
	signal(SIGWINCH, on_resize);
	/* A background job then sees the end of its input, and is not stopped. */
	signal(SIGTTIN, SIG_IGN);
	prctl(PR_SET_PDEATHSIG, SIGTERM);
}

/*
 * QEMU tries to give each new file in a shared directory to the guest's user who made it.
 * That must fail for root as it does for others, so that the file belongs to our user.
 */
static void give_up_chown(void)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3];

	if (syscall(SYS_capget, &header, sets))
		err(QEMU_FAILED, "capget");
	sets[0].effective &= ~CAP_TO_MASK(CAP_CHOWN);
	sets[0].permitted &= ~CAP_TO_MASK(CAP_CHOWN);
	/* Root would otherwise get it back with the exec. */
	if (syscall(SYS_capset, &header, sets) || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
		err(QEMU_FAILED, "cannot give up CAP_CHOWN");
}

static void start_qemu(char **argv)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends))
		err(RELAY_FAILED, "socketpair");
	qemu = fork();
	if (qemu < 0)
		err(RELAY_FAILED, "fork");
	if (qemu == 0) {
		int null = open("/dev/null", O_RDWR | O_CLOEXEC);

		give_up_chown();
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		close(ends[0]);
		dup2(null, STDIN_FILENO);
		dup2(null, STDOUT_FILENO);
		dup2(ends[1], QEMU_PORT_FD);
		execvp(argv[0], argv);
		err(QEMU_FAILED, "%s", argv[0]);
	}
	close(ends[1]);
	port = ends[0];
}

static void queue(enum frame_type type, size_t length)
{
	outgoing.type = type;
	outgoing.length = length;
	unsent = frame_size(&outgoing);
}

static void queue_start(void)
{
	outgoing.start.terminal = terminal;
	outgoing.start.stderr_terminal = terminal && isatty(STDERR_FILENO);
	ioctl(STDOUT_FILENO, TIOCGWINSZ, &outgoing.start.size);
	clock_gettime(CLOCK_REALTIME, &outgoing.start.now);
	if (getentropy(outgoing.start.seed, sizeof(outgoing.start.seed)))
		err(RELAY_FAILED, "getentropy");
	queue(FRAME_START, sizeof(outgoing.start));
}

static void queue_stdin(void)
{
	ssize_t n = read(STDIN_FILENO, outgoing.bytes, sizeof(outgoing.bytes));

	if (n < 0 && (errno == EAGAIN || errno == EINTR))
		return;
	stdin_open = n > 0;
	queue(FRAME_STDIN, stdin_open ? n : 0);
}

static void queue_notice(void)
{
	if (goodbye_due) {
		goodbye_due = false;
		queue(FRAME_GOODBYE, 0);
	} else if (resized) {
		resized = false;
		if (terminal && !ioctl(STDOUT_FILENO, TIOCGWINSZ, &outgoing.size))
			queue(FRAME_RESIZE, sizeof(outgoing.size));
	}
}

static void send_some(void)
{
	const char *end = (const char *)&outgoing + frame_size(&outgoing);
	ssize_t n = send(port, end - unsent, unsent, MSG_DONTWAIT | MSG_NOSIGNAL);

	if (n > 0)
		unsent -= n;
}

/* Returns false once QEMU has closed the port, or with EAGAIN if it stalls. */
static bool receive(void)
{
	static struct frame frame;

	errno = 0;
	if (!frame_read(port, &frame))
		return false;

	if (!guest_ready) {
		guest_ready = true;
		if (terminal)
			take_terminal();
		queue_start();
	}
	if (frame.type == FRAME_STDOUT || frame.type == FRAME_STDERR) {
		int fd = frame.type == FRAME_STDOUT ? STDOUT_FILENO : STDERR_FILENO;

		if (!write_all(fd, frame.bytes, frame.length))
			err(RELAY_FAILED, "cannot pass on the command's output");
	} else if (frame.type == FRAME_FINISHED) {
		stdin_open = false;
		goodbye_due = true;
		restore_terminal();
	}
	return true;
}

static time_t seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec;
}

static enum outcome relay(long timeout, long silence)
{
	time_t started = seconds();
	/* Counted in polls, so that time spent suspended is not silence. */
	long quiet = 0;

	while (!timeout || seconds() - started <= timeout) {
		struct pollfd fds[] = { { .fd = port, .events = POLLIN }, { .fd = -1 } };

		if (guest_ready && !unsent)
			queue_notice();
		if (unsent)
			fds[0].events |= POLLOUT;
		else if (guest_ready && stdin_open)
			fds[1] = (struct pollfd){ .fd = STDIN_FILENO, .events = POLLIN };

		if (!poll(fds, 2, 1000) && ++quiet == silence)
			return WENT_SILENT;
		if (fds[0].revents & ~POLLOUT) {
			if (!receive())
				return errno == EAGAIN ? WENT_SILENT : QEMU_ENDED;
			quiet = 0;
		}
		if (fds[0].revents & POLLOUT)
			send_some();
		if (fds[1].revents && stdin_open)
			queue_stdin();
	}
	return TIMED_OUT;
}

int main(int argc, char **argv)
{
	struct timeval limit = {};
	enum outcome outcome;
	long timeout, silence;
	int status;

	if (argc < 4)
		errx(RELAY_FAILED, "usage: relay TIMEOUT SILENCE QEMU [ARG...]");
	timeout = atol(argv[1]);
	silence = atol(argv[2]);
	terminal = isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);

	start_qemu(argv + 3);
	catch_signals();
	atexit(restore_terminal);

	/* The guest can also hang in the middle of a frame. */
	limit.tv_sec = silence ?: timeout;
	setsockopt(port, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof(limit));

	outcome = relay(timeout, silence);
	if (outcome != QEMU_ENDED)
		kill(qemu, SIGKILL);
	if (waitpid(qemu, &status, 0) < 0)
		err(RELAY_FAILED, "waitpid");
	return outcome == QEMU_ENDED && status ? QEMU_FAILED : outcome;
}
