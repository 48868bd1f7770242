// SPDX-License-Identifier: GPL-2.0-only
/* Watches, on a chip that the test steps. */
#include <poll.h>
#include <sys/uio.h>

#include "selftests/lib/harness.h"

CHIP_FIXTURE(watch, 8155, EXTERNAL, "none");

TEST_F(watch, begins_with_the_levels_now_and_a_close_on_exec_descriptor)
{
	struct mcs85_watch request = { .rising = 1, .queue_size = 1 };
	__u64 before = now_ns();

	drive_port(self->fd, PA0, 0x12);
	tick(self->fd, 5);
	ASSERT_EQ(0, call(self->fd, MCS85_IOC_WATCH, &request));
	EXPECT_EQ(0xbfff12, request.levels);
	EXPECT_EQ(5, request.clock);
	EXPECT_LE(before, request.time_ns);
	EXPECT_EQ(FD_CLOEXEC, fcntl(request.fd, F_GETFD));
	EXPECT_EQ(0, poll_now(request.fd));
}

TEST_F(watch, gets_one_record_for_each_matching_change)
{
	int fd = must(watch(self->fd, 0x03, 0x06, 8));
	struct mcs85_event events[8];

	drive_port(self->fd, PA0, 0x00);
	drive_port(self->fd, PA0, 0xfc);
	drive_port(self->fd, PA0, 0xff);
	drive_port(self->fd, PA0, 0xfe);
	EXPECT_EQ(POLLIN, poll_now(fd));
	ASSERT_EQ(2, read_events(fd, events, 8));
	EXPECT_EQ(0x06, events[0].changed);
	EXPECT_EQ(0xbfff00, events[0].levels);
	EXPECT_EQ(0x03, events[1].changed);
	EXPECT_EQ(0xbfffff, events[1].levels);
	EXPECT_LE(events[0].time_ns, events[1].time_ns);
	EXPECT_EQ(0, poll_now(fd));
}

TEST_F(watch, sees_a_reset_as_ordinary_edges_and_no_pulse_on_reset)
{
	struct mcs85_event events[2];
	int fd;

	out(self->fd, CSR, A_OUT);
	fd = must(watch(self->fd, 0x1ffffff, 0x1ffffff, 2));
	reset(self->fd);
	tick(self->fd, 3);
	ASSERT_EQ(1, read_events(fd, events, 2));
	EXPECT_EQ(0xff, events[0].changed);
}

TEST_F(watch, is_read_in_whole_records)
{
	int fd = watch_pin(self->fd, PA0, 8);
	char bytes[100];

	EXPECT_EQ(-EAGAIN, or_errno(read(fd, bytes, 32)));
	toggle(self->fd, PA0, 4);
	EXPECT_EQ(-EINVAL, or_errno(read(fd, bytes, 31)));
	EXPECT_EQ(-EFAULT, read_events(fd, (struct mcs85_event *)8, 1));
	EXPECT_EQ(96, read(fd, bytes, 100));
	EXPECT_EQ(32, read(fd, bytes, 100));
}

TEST_F(watch, readv_returns_once_it_has_a_record)
{
	int fd = watch_pin(self->fd, PA0, 4);
	struct mcs85_event events[4];
	struct iovec whole[] = { { events, 32 }, { events + 1, 32 }, { events + 2, 64 } };
	struct iovec split[] = { { events, 20 }, { (char *)events + 20, 100 } };

	fcntl(fd, F_SETFL, 0);
	toggle(self->fd, PA0, 1);
	EXPECT_EQ(32, readv(fd, whole, 3));

	/* These four go round the end of the queue, and the first lies in both buffers. */
	toggle(self->fd, PA0, 4);
	ASSERT_EQ(96, readv(fd, split, 2));
	for (int i = 0; i < 3; i++)
		EXPECT_EQ(!(i % 2), events[i].levels & 1);
	ASSERT_EQ(32, readv(fd, whole, 3));
	toggle(self->fd, PA0, 4);
	ASSERT_EQ(128, readv(fd, whole, 3));
	EXPECT_EQ(0, events[3].levels & 1);
}

TEST_F(watch, a_full_queue_drops_new_records_and_counts_them)
{
	int fd = watch_pin(self->fd, PA0, 3);
	struct mcs85_event events[8];

	toggle(self->fd, PA0, 10);
	ASSERT_EQ(1, read_events(fd, events, 1));
	toggle(self->fd, PA0, 3);
	ASSERT_EQ(3, read_events(fd, events, 8));
	EXPECT_EQ(0, events[1].lost);
	EXPECT_EQ(7, events[2].lost);

	EXPECT_EQ(POLLIN, poll_now(fd));
	ASSERT_EQ(1, read_events(fd, events, 8));
	EXPECT_EQ(0, events[0].changed);
	EXPECT_EQ(2, events[0].lost);
	EXPECT_EQ(0xbffffe, events[0].levels);
	EXPECT_EQ(0, poll_now(fd));
}

TEST_F(watch, tick_gives_a_thousand_edges_each_with_its_clock)
{
	static struct mcs85_event events[1001];
	int fd = watch_pin(self->fd, TIMER_OUT, 1001);

	/* Pulse 1 loads, so the output falls on pulse 9 and rises on pulse 10. */
	start_timer(self->fd, PULSES | 9);
	tick(self->fd, 1 + 500 * 9);
	ASSERT_EQ(1000, read_events(fd, events, 1001));
	for (unsigned int i = 0; i < 1000; i++) {
		ASSERT_EQ(9 * (i / 2 + 1) + i % 2, events[i].clock);
		ASSERT_EQ(i % 2, events[i].levels >> TIMER_OUT);
		ASSERT_EQ(0, events[i].lost);
	}
}

TEST_F(watch, the_ticks_of_a_batch_give_all_their_edges)
{
	int fd = watch_pin(self->fd, TIMER_OUT, 65536);
	struct mcs85_op ops[64];
	struct tally tally = {};

	start_timer(self->fd, SQUARE | 2);
	for (int i = 0; i < 64; i++)
		ops[i] = (struct mcs85_op){ .code = MCS85_OP_TICK, .clocks = 62 };
	must(run_batch(self->fd, ops, 64));
	drain(fd, &tally);
	EXPECT_EQ(64 * 62 - 1, tally.records);
}

TEST_F(watch, the_largest_tick_counts_the_edges_that_do_not_fit)
{
	int both = watch_pin(self->fd, TIMER_OUT, 65536);
	int rising = must(watch(self->fd, PIN(TIMER_OUT), 0, 65536));
	struct tally all = {}, rises = {};

	/* At count 2, each pulse after the first makes an edge. */
	start_timer(self->fd, SQUARE | 2);
	tick(self->fd, 1);
	tick(self->fd, ~0ULL);
	drain(both, &all);
	drain(rising, &rises);
	EXPECT_EQ(~0ULL, all.records + all.lost);
	EXPECT_EQ(65536, all.records);
	EXPECT_EQ(65536, rises.records);
	EXPECT_EQ(~0ULL / 2, rises.records + rises.lost);
}

TEST_F(watch, a_blocked_reader_wakes_for_a_change_and_for_a_signal)
{
	int fd = watch_pin(self->fd, PA0, 1);
	struct mcs85_event event;

	fcntl(fd, F_SETFL, 0);
	for (int by_signal = 0; by_signal < 2; by_signal++) {
		int child = fork();

		if (!child)
			_exit(read_events(fd, &event, 1));
		wait_asleep(child);
		if (by_signal)
			kill(child, SIGTERM);
		else
			toggle(self->fd, PA0, 1);
		EXPECT_EQ(by_signal ? -SIGTERM : 1, wait_exit(child));
	}
}

TEST_F(watch, bad_requests_are_refused)
{
	struct mcs85_watch flagged = { .rising = 1, .queue_size = 1, .flags = 1 };
	struct mcs85_watch reserved = { .rising = 1, .queue_size = 1, .reserved = 1 };

	EXPECT_EQ(-EINVAL, watch(self->fd, 0, 0, 1));
	EXPECT_EQ(-EINVAL, watch(self->fd, PIN(25), 0, 1));
	EXPECT_EQ(-EINVAL, watch(self->fd, 0, PIN(31), 1));
	EXPECT_EQ(-EINVAL, watch(self->fd, 1, 1, 0));
	EXPECT_EQ(-EINVAL, watch(self->fd, 1, 1, 65537));
	EXPECT_EQ(-EINVAL, call(self->fd, MCS85_IOC_WATCH, &flagged));
	EXPECT_EQ(-EINVAL, call(self->fd, MCS85_IOC_WATCH, &reserved));
}

TEST_F(watch, a_request_that_cannot_be_answered_leaves_no_watch)
{
	struct mcs85_watch *request = mmap(NULL, 4096, PROT_READ | PROT_WRITE,
					   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	*request = (struct mcs85_watch){ .rising = 1, .queue_size = 1 };
	mprotect(request, 4096, PROT_READ);
	EXPECT_EQ(-EFAULT, call(self->fd, MCS85_IOC_WATCH, request));

	allow_files(self->fd + 1 + 64);
	for (int i = 0; i < 64; i++)
		ASSERT_EQ(self->fd + 1 + i, watch(self->fd, 1, 1, 1));
	EXPECT_EQ(-EMFILE, watch(self->fd, 1, 1, 1));
}

TEST_F(watch, a_chip_takes_64_and_each_is_independent)
{
	struct tally tally = {};
	int fds[64];

	for (int i = 0; i < 64; i++)
		fds[i] = watch_pin(self->fd, i % 8, 4);
	EXPECT_EQ(-ENOSPC, watch(self->fd, 1, 1, 1));
	close(fds[0]);
	EXPECT_LE(0, watch(self->fd, PIN(PB0), 0, 1));
	toggle(self->fd, PA0, 2);
	drain(fds[8], &tally);
	EXPECT_EQ(2, tally.records);
	EXPECT_EQ(0, poll_now(fds[1]));
}

TEST_F_TIMEOUT(watch, all_queues_together_have_a_limit, LONG_TEST)
{
	int other = create("t-b", 8155, EXTERNAL, "none");
	int third = create("t-c", 8155, EXTERNAL, "none");
	int last = -1;

	for (int i = 0; i < 64; i++) {
		watch_pin(self->fd, PA0, 65536);
		last = watch_pin(other, PA0, 65536);
	}
	EXPECT_EQ(-ENOSPC, watch(third, 1, 1, 1));
	close(last);
	EXPECT_LE(0, watch(third, 1, 1, 65536));
}

TEST_HARNESS_MAIN
