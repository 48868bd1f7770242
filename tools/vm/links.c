// SPDX-License-Identifier: GPL-2.0-only
/*
 * The guest's stand-in for udev and our rule: keeps /dev/mcs85/NAME.pins and
 * NAME.cpu pointing at the gpiochips.
 *
 * "udevadm daemon" starts it. "udevadm settle" returns once every event so far
 * has been handled, as the real one does, so scripts run unchanged elsewhere.
 */

#include <err.h>
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <linux/netlink.h>

#define KERNEL_UEVENTS	1
#define QUEUE_BYTES	(32 << 20)

static const struct sockaddr_un settle_address = {
	.sun_family = AF_UNIX,
	.sun_path = "\0mcs85-settle",
};

/* An event is a run of strings: "ACTION@DEVPATH", then "KEY=VALUE" for each key. */
static const char *lookup(const char *event, size_t length, const char *key)
{
	for (const char *s = event; s < event + length; s += strlen(s) + 1)
		if (!strncmp(s, key, strlen(key)))
			return s + strlen(key);
	return NULL;
}

static void make_link(const char *chip, const char *side, const char *target)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "/dev/mcs85/%s.%s", chip, side);
	unlink(path);
	/* The directory is gone if the last chip has been destroyed meanwhile. */
	if (symlink(target, path) && errno != ENOENT)
		warn("%s", path);
}

static void remove_link(const char *chip, const char *side, const char *target)
{
	char path[PATH_MAX], current[NAME_MAX] = "";

	snprintf(path, sizeof(path), "/dev/mcs85/%s.%s", chip, side);
	if (readlink(path, current, sizeof(current) - 1) > 0 && !strcmp(current, target))
		unlink(path);
}

static void handle(const char *event, size_t length)
{
	/* A gpiochip moves away from a chip that has been destroyed. */
	const char *moved_from = lookup(event, length, "DEVPATH_OLD=");
	const char *ours = strstr(moved_from ?: event, "/mcs85/");
	char chip[32], target[32];
	unsigned int number;
	const char *side;

	if (!ours || sscanf(ours, "/mcs85/%31[^/]/gpiochip%u", chip, &number) != 2)
		return;
	snprintf(target, sizeof(target), "../gpiochip%u", number);

	side = lookup(event, length, "MCS85_SIDE=");
	if (side) {
		make_link(chip, side, target);
	} else if (moved_from || lookup(event, length, "ACTION=remove")) {
		remove_link(chip, "pins", target);
		remove_link(chip, "cpu", target);
	}
}

static void handle_queued(int uevents)
{
	char event[4096];
	ssize_t n;

	while ((n = recv(uevents, event, sizeof(event) - 1, MSG_DONTWAIT)) > 0) {
		event[n] = '\0';
		handle(event, n);
	}
	if (errno != EAGAIN)
		warn("events were lost");
}

static int serve(void)
{
	struct sockaddr_nl kernel = { .nl_family = AF_NETLINK, .nl_groups = KERNEL_UEVENTS };
	struct pollfd fds[] = {
		{ .fd = socket(AF_NETLINK, SOCK_DGRAM, NETLINK_KOBJECT_UEVENT), .events = POLLIN },
		{ .fd = socket(AF_UNIX, SOCK_STREAM, 0), .events = POLLIN },
	};
	struct sched_param priority = { .sched_priority = 1 };
	int queue = QUEUE_BYTES;

	if (setsockopt(fds[0].fd, SOL_SOCKET, SO_RCVBUFFORCE, &queue, sizeof(queue)) ||
	    bind(fds[0].fd, (const struct sockaddr *)&kernel, sizeof(kernel)))
		err(1, "cannot listen for uevents");
	if (bind(fds[1].fd, (const struct sockaddr *)&settle_address, sizeof(settle_address)) ||
	    listen(fds[1].fd, SOMAXCONN))
		err(1, "cannot listen for clients");

	/* Usually the link is then there before its chip's creator runs again. */
	sched_setscheduler(0, SCHED_FIFO, &priority);
	if (daemon(0, 1))
		err(1, "daemon");

	for (;;) {
		int client = -1;

		poll(fds, 2, -1);
		if (fds[1].revents)
			client = accept(fds[1].fd, NULL, NULL);
		handle_queued(fds[0].fd);
		if (client >= 0)
			close(client);
	}
}

static int settle(void)
{
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);
	char none;

	if (connect(fd, (const struct sockaddr *)&settle_address, sizeof(settle_address)) ||
	    read(fd, &none, 1) < 0)
		err(1, "cannot reach the daemon");
	return 0;
}

int main(int argc, char **argv)
{
	if (argc == 2 && !strcmp(argv[1], "daemon"))
		return serve();
	if (argc == 2 && !strcmp(argv[1], "settle"))
		return settle();
	errx(2, "this guest has no udev; only 'udevadm settle' works");
}
