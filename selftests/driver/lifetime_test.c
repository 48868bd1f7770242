// SPDX-License-Identifier: GPL-2.0-only
/* Destroying a chip that is in use. */
#include <poll.h>

#include "selftests/lib/harness.h"

CHIP_FIXTURE(lifetime, 8155, 10000000, "both");

TEST_F(lifetime, a_requested_line_of_either_side_holds_the_chip)
{
	static const char *const sides[] = { "pins", "cpu" };

	for (int i = 0; i < 2; i++) {
		int line = must(request_lines(must(open_gpiochip("t-a", sides[i])), 0, 1, 0, 0));

		EXPECT_EQ(-EBUSY, set_attribute("t-a", "live", "0"));
		EXPECT_EQ(1, get_lines(line, 1));
		EXPECT_EQ(10000000, state(self->fd).clock_hz);
		close(line);
	}
	EXPECT_EQ(0, destroy("t-a"));
}

TEST_F(lifetime, every_call_on_every_descriptor_fails_afterwards)
{
	static const unsigned long ioctls[] = {
		MCS85_IOC_INFO, MCS85_IOC_STATE, MCS85_IOC_WATCH, MCS85_IOC_SET_CLOCK,
		MCS85_IOC_LOAD, MCS85_IOC_WIRE,
	};
	struct mcs85_op op = { .code = MCS85_OP_SENSE };
	int gpiochip = must(open_gpiochip("t-a", "pins"));
	char buffer[256] = "", path[32];

	must(destroy("t-a"));
	/* A namesake is another chip. On 6.1, making it walks the dead gpiochip. */
	create("t-a", 8155, EXTERNAL, "both");

	for (size_t i = 0; i < ARRAY_SIZE(ioctls); i++)
		EXPECT_EQ(-ENODEV, call(self->fd, ioctls[i], buffer));
	EXPECT_EQ(-ENODEV, call(self->fd, MCS85_IOC_OP, &op));
	EXPECT_EQ(-ENODEV, run_batch(self->fd, &op, 1));
	EXPECT_EQ(-ENODEV, or_errno(read(self->fd, buffer, 1)));
	EXPECT_EQ(-ENODEV, or_errno(write(self->fd, buffer, 1)));
	EXPECT_EQ(-ENODEV, or_errno(lseek(self->fd, 0, SEEK_SET)));
	EXPECT_EQ(MAP_FAILED, mmap(NULL, 1, PROT_READ, MAP_SHARED, self->fd, 0));
	EXPECT_EQ(ENODEV, errno);
	EXPECT_EQ(POLLHUP | POLLERR, poll_now(self->fd));
	snprintf(path, sizeof(path), "/proc/self/fd/%d", self->fd);
	EXPECT_EQ(-ENODEV, or_errno(open(path, O_RDONLY)));
	EXPECT_EQ(-ENODEV, request_lines(gpiochip, 0, 1, INPUT, 0));
}

TEST_F(lifetime, a_watch_drains_and_then_hangs_up)
{
	int fd = watch_pin(self->fd, PA0, 2);
	struct mcs85_event events[4];

	toggle(self->fd, PA0, 5);
	close(self->fd);
	must(destroy("t-a"));
	EXPECT_EQ(POLLIN | POLLHUP, poll_now(fd));
	EXPECT_EQ(2, read_events(fd, events, 4));
	ASSERT_EQ(1, read_events(fd, events, 4));
	EXPECT_EQ(3, events[0].lost);
	EXPECT_EQ(-ENODEV, read_events(fd, events, 4));
	EXPECT_EQ(POLLHUP, poll_now(fd));
}

TEST_F(lifetime, a_chip_goes_while_in_every_other_kind_of_use)
{
	char *ram = mmap(NULL, 256, PROT_READ | PROT_WRITE, MAP_SHARED, self->fd, 0);
	int other = create("t-b", 8155, EXTERNAL, "none"), silent = watch_pin(self->fd, PB0, 1);
	struct pollfd hangup = { .fd = self->fd };
	int storm = watch_pin(other, PA0, 16), reader, poller;
	struct mcs85_event event;

	must(wire(self->fd, TIMER_OUT, other, TIMER_IN, 1, 0));
	must(wire(self->fd, TIMER_OUT, other, PA0, 1, 0));
	must(wire(other, TIMER_OUT, self->fd, PA0, 1, 0));
	start_timer(other, SQUARE | 2);
	start_timer(self->fd, SQUARE | 2);
	ram[0] = 'a';

	fcntl(silent, F_SETFL, 0);
	reader = fork();
	if (!reader)
		_exit(-read_events(silent, &event, 1));
	poller = fork();
	if (!poller)
		_exit(poll(&hangup, 1, -1) == 1 && (hangup.revents & POLLHUP));
	wait_asleep(reader);
	wait_asleep(poller);
	wait_readable(storm);

	EXPECT_EQ(0, destroy("t-a"));
	EXPECT_EQ(ENODEV, wait_exit(reader));
	EXPECT_EQ(1, wait_exit(poller));
	EXPECT_EQ(0, state(other).wired);
	close(self->fd);
	ram[1] = 'b';
	EXPECT_STREQ("ab", ram);
}

TEST_F(lifetime, an_island_keeps_time_when_the_chip_that_it_lives_in_goes)
{
	int clocked = create("t-b", 8155, 1000, "none"), sink = create("t-c", 8355, 0, "none");
	struct tally tally = {};
	int changes;

	must(wire(clocked, TIMER_OUT, sink, PA0, 1, 0));
	must(wire(sink, PA0, self->fd, PA0, 1, 0));
	start_timer(clocked, SQUARE | 10);
	close(self->fd);
	must(destroy("t-a"));

	changes = watch_pin(sink, PA0, 64);
	while (tally.records < 4) {
		wait_readable(changes);
		drain(changes, &tally);
	}
	EXPECT_EQ(PIN(PA0), tally.last.changed);
}

TEST_F_TIMEOUT(lifetime, destroy_waits_its_turn_in_an_interrupt_storm, LONG_TEST)
{
	for (int round = 0; round < 8; round++) {
		int gpiochip = must(open_gpiochip("t-a", "pins"));
		int line = must(request_lines(gpiochip, TIMER_OUT, 1, BOTH_EDGES, 0));
		int child, ret;

		start_timer(self->fd, SQUARE | 2);
		EXPECT_EQ(-EBUSY, set_attribute("t-a", "live", "0"));
		child = fork();
		if (!child) {
			for (int i = 0; i < 20; i++)
				next_edge(line);
			_exit(0);
		}
		close(line);
		do
			ret = set_attribute("t-a", "live", "0");
		while (ret == -EBUSY);
		ASSERT_EQ(0, ret);
		EXPECT_EQ(0, wait_exit(child));
		must(set_attribute("t-a", "live", "1"));
		self->fd = must(open_chip("t-a", O_RDWR));
	}
}

TEST_HARNESS_MAIN
