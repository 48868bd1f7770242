// SPDX-License-Identifier: GPL-2.0-only
/* Stimuli: records that act as DRIVE at their instants. */
#include <poll.h>
#include <sys/uio.h>

#include "selftests/lib/harness.h"
#include "selftests/lib/signals.h"

#define QUEUE_MAX	65536

CHIP_FIXTURE(stimulus, 8155, EXTERNAL, "pins");

static struct mcs85_event events[QUEUE_MAX];

static int poll_both(int fd)
{
	struct pollfd entry = { .fd = fd, .events = POLLIN | POLLOUT };

	must(or_errno(poll(&entry, 1, 0)));
	return entry.revents;
}

/*
 * Queue toggles that begin soon, and return when the first is due. On a machine too slow
 * to write them before that, begin again with more time.
 */
static __u64 queue_soon(int fd, int *stimulus, int *edges, __u64 apart, size_t count)
{
	for (__u64 lead = SECOND / 20; ; lead *= 2) {
		__u64 first;

		drive_pin(fd, PA0, 1);
		*stimulus = must(open_stimulus(fd, BY_TIME, count));
		if (edges)
			*edges = watch_pin(fd, PA0, count);
		first = now_ns() + lead;
		must(play_toggles(*stimulus, PA0, first, apart, count));
		if (now_ns() < first)
			return first;
		close(*stimulus);
		if (edges)
			close(*edges);
	}
}

TEST_F(stimulus, a_watch_shows_the_exact_time_of_each_record)
{
	int stimulus, edges;
	__u64 first = queue_soon(self->fd, &stimulus, &edges, 1237, 8192);

	wait_readable(stimulus);
	ASSERT_EQ(8192, read_events(edges, events, QUEUE_MAX));
	for (int i = 0; i < 8192; i++) {
		ASSERT_EQ(first + i * 1237, events[i].time_ns);
		ASSERT_EQ(i & 1, events[i].levels & 1);
	}
	EXPECT_EQ(8192, progress(stimulus).played);
	EXPECT_EQ(0, progress(stimulus).late);
}

TEST_F(stimulus, records_and_a_timer_keep_their_order)
{
	int stimulus, edges, timer_edges = 0;
	__u64 first;

	start_timer(self->fd, SQUARE | 2);
	must(set_clock(self->fd, 1000));
	edges = must(watch(self->fd, 1 | PIN(TIMER_OUT), 1 | PIN(TIMER_OUT), QUEUE_MAX));
	first = queue_soon(self->fd, &stimulus, NULL, 700001, 100);
	wait_readable(stimulus);

	for (int i = 0, count = read_events(edges, events, QUEUE_MAX); i < count; i++) {
		ASSERT_TRUE(!i || events[i].time_ns >= events[i - 1].time_ns);
		timer_edges += events[i].changed == PIN(TIMER_OUT) && events[i].time_ns >= first &&
			       events[i].time_ns < first + 69000000;
	}
	EXPECT_EQ(69, timer_edges);
	EXPECT_EQ(0, progress(stimulus).late);
}

TEST_F(stimulus, records_play_with_no_observer_and_none_is_late)
{
	int stimulus;

	queue_soon(self->fd, &stimulus, NULL, 200000, 2047);
	wait_readable(stimulus);
	EXPECT_EQ(0, progress(stimulus).late);
	EXPECT_EQ(0, sense_pin(self->fd, PA0));
}

TEST_F(stimulus, a_played_strobe_latches_its_byte_and_raises_intr)
{
	const struct mcs85_record records[] = {
		{ 10, 0xff, 0x5a }, { 11, PIN(STB_A), 0 }, { 12, PIN(STB_A), ~0 },
		{ 12, 0xff, 0x33 },
	};
	int stimulus = must(open_stimulus(self->fd, BY_CLOCKS, 4)), intr;

	out(self->fd, CSR, ALT3 | INTE_A);
	intr = watch_pin(self->fd, INTR_A, 4);
	ASSERT_EQ(4, play(stimulus, records, 4));
	tick(self->fd, 1000);
	ASSERT_EQ(1, read_events(intr, events, 4));
	EXPECT_EQ(12, events[0].clock);
	EXPECT_EQ(0x33, sense_port(self->fd, PA0));
	EXPECT_EQ(0x5a, in(self->fd, PA));
}

TEST_F(stimulus, played_edges_reach_a_gpio_request_in_order)
{
	int lines = must(request_lines(must(open_gpiochip("t-a", "pins")), 0, 3, BOTH_EDGES, 0));
	int stimulus = must(open_stimulus(self->fd, BY_TIME, 1000));
	static struct mcs85_record records[1000];
	__u64 seed = 1, first = now_ns() + SECOND / 20;
	__u32 levels = 7;
	bool in_time;

	for (int i = 0; i < 1000; i++) {
		records[i].when = first + i / 3 * 100;
		records[i].mask = PIN(next_random(&seed) % 3);
		levels ^= records[i].mask;
		records[i].levels = levels;
	}
	ASSERT_EQ(1000, play(stimulus, records, 1000));
	in_time = now_ns() < first;
	for (int i = 0; i < 1000; i++) {
		struct gpio_v2_line_event event;

		must(or_errno(read(lines, &event, sizeof(event))));
		ASSERT_EQ(records[i].mask, PIN(event.offset));
		ASSERT_EQ(!!(records[i].levels & records[i].mask),
			  event.id == GPIO_V2_LINE_EVENT_RISING_EDGE);
	}
	EXPECT_TRUE(!in_time || !progress(stimulus).late);
}

TEST_F_TIMEOUT(stimulus, one_tick_plays_the_longest_queue_at_exact_clocks, LONG_TEST)
{
	int stimulus = must(open_stimulus(self->fd, BY_CLOCKS, QUEUE_MAX));
	int edges = watch_pin(self->fd, PA0, QUEUE_MAX);

	ASSERT_EQ(QUEUE_MAX, play_toggles(stimulus, PA0, 5, 1000003, QUEUE_MAX));
	tick(self->fd, 4);
	EXPECT_EQ(0, progress(stimulus).played);
	tick(self->fd, 1ULL << 60);
	ASSERT_EQ(QUEUE_MAX, read_events(edges, events, QUEUE_MAX));
	for (int i = 0; i < QUEUE_MAX; i++)
		ASSERT_EQ(5 + i * 1000003ULL, events[i].clock);
	EXPECT_EQ(0, progress(stimulus).late);
}

TEST_F_TIMEOUT(stimulus, any_number_of_records_act_at_one_instant, LONG_TEST)
{
	int stimulus;

	/* Each rise counts, and all are due at one instant, which takes many pieces. */
	must(wire(self->fd, PA0, self->fd, TIMER_IN, 1, MCS85_WIRE_INVERT));
	queue_soon(self->fd, &stimulus, NULL, 0, 20000);
	wait_readable(stimulus);
	EXPECT_EQ(20000, progress(stimulus).played);
	EXPECT_EQ(0, progress(stimulus).late);
	EXPECT_LE(10000, state(self->fd).clocks);
}

TEST_F(stimulus, a_record_that_comes_after_its_instant_acts_at_once_and_is_counted)
{
	int by_time = must(open_stimulus(self->fd, BY_TIME, 2));
	int by_clocks = must(open_stimulus(self->fd, BY_CLOCKS, 8));
	int edges = watch_pin(self->fd, PA0, 16);
	__u64 before = now_ns();

	/* More than the queue holds. */
	ASSERT_EQ(9, play_toggles(by_time, PA0, 1, 1, 9));
	ASSERT_EQ(9, read_events(edges, events, 16));
	EXPECT_LE(before, events[0].time_ns);
	EXPECT_EQ(9, progress(by_time).late);

	tick(self->fd, 2);
	ASSERT_EQ(5, play_toggles(by_clocks, PB0, 0, 1, 5));
	EXPECT_EQ(3, progress(by_clocks).played);
	EXPECT_EQ(2, progress(by_clocks).late);
}

TEST_F(stimulus, poll_says_when_there_is_room_and_when_all_has_played)
{
	int stimulus = must(open_stimulus(self->fd, BY_CLOCKS, 6));

	EXPECT_EQ(POLLIN | POLLOUT, poll_both(stimulus));
	fcntl(stimulus, F_SETFL, O_NONBLOCK);
	EXPECT_EQ(6, play_toggles(stimulus, PA0, 1, 1, 10));
	EXPECT_EQ(-EAGAIN, play_toggles(stimulus, PA0, 7, 1, 1));
	for (int left = 6; left; left--) {
		EXPECT_EQ(left > 3 ? 0 : POLLOUT, poll_both(stimulus));
		EXPECT_EQ(left, progress(stimulus).waiting);
		EXPECT_EQ(6 - left, progress(stimulus).room);
		tick(self->fd, 1);
	}
	EXPECT_EQ(POLLIN | POLLOUT, poll_both(stimulus));
	/* Round the end of the ring. */
	EXPECT_EQ(6, play_toggles(stimulus, PA0, 7, 1, 10));
}

TEST_F(stimulus, a_writer_sleeps_until_there_is_room)
{
	int stimulus = must(open_stimulus(self->fd, BY_CLOCKS, 4)), pid = fork();

	if (!pid)
		_exit(play_toggles(stimulus, PA0, 1, 1, 20));
	for (int i = 0; i < 20; i++) {
		while (!progress(stimulus).waiting)
			usleep(1000);
		tick(self->fd, 1);
		ASSERT_EQ(i & 1, sense_pin(self->fd, PA0));
	}
	EXPECT_EQ(20, wait_exit(pid));
	EXPECT_EQ(0, progress(stimulus).late);
}

TEST_F(stimulus, closing_drops_the_rest)
{
	int stimulus = must(open_stimulus(self->fd, BY_CLOCKS, 4));

	must(play_toggles(stimulus, PA0, 1, 1, 2));
	tick(self->fd, 1);
	close(stimulus);
	tick(self->fd, 1);
	EXPECT_EQ(0, sense_pin(self->fd, PA0));
}

TEST_F(stimulus, the_end_of_the_chip_wakes_a_writer)
{
	int stimulus = must(open_stimulus(self->fd, BY_TIME, 4)), pid = fork();

	if (!pid)
		_exit(play_toggles(stimulus, PA0, ~0ULL, 0, 5));
	while (progress(stimulus).room)
		usleep(1000);
	wait_asleep(pid);
	must(destroy("t-a"));
	EXPECT_EQ(4, wait_exit(pid));
	EXPECT_EQ(POLLHUP, poll_both(stimulus));
	EXPECT_EQ(-ENODEV, play_toggles(stimulus, PA0, ~0ULL, 0, 1));
	EXPECT_EQ(0, progress(stimulus).played);
}

TEST_F(stimulus, a_write_stops_at_a_bad_record)
{
	struct mcs85_record records[] = {
		{ 5, 1, 0 }, { 5, 0, 0 }, { 4, 1, 0 }, { 6, PIN(25), 0 }, { 6, 2, 0 },
	};
	struct iovec halves[] = { { records + 4, 7 }, { (char *)(records + 4) + 7, 9 } };
	int stimulus = must(open_stimulus(self->fd, BY_CLOCKS, 8));

	EXPECT_EQ(2, play(stimulus, records, 5));
	EXPECT_EQ(-EINVAL, play(stimulus, records + 2, 3));
	EXPECT_EQ(-EINVAL, play(stimulus, records + 3, 2));
	EXPECT_EQ(-EINVAL, or_errno(write(stimulus, records, 17)));
	EXPECT_EQ(-EFAULT, play(stimulus, NULL, 1));
	EXPECT_EQ(-EINVAL, or_errno(read(stimulus, records, 31)));
	EXPECT_EQ(16, writev(stimulus, halves, 2));
	EXPECT_EQ(3, progress(stimulus).waiting);
}

TEST_F(stimulus, bad_requests_are_refused)
{
	struct mcs85_stimulus flagged = { .queue_size = 1, .flags = 4 };
	struct mcs85_stimulus reserved = { .queue_size = 1, .reserved = 1 };
	struct mcs85_stimulus good = { .queue_size = 1 };
	int rom = create("t-b", 8355, EXTERNAL, "none");
	__u64 before = now_ns();

	EXPECT_EQ(-EINVAL, open_stimulus(self->fd, 2, 1));
	EXPECT_EQ(-EINVAL, open_stimulus(self->fd, BY_TIME, 0));
	EXPECT_EQ(-EINVAL, open_stimulus(self->fd, BY_TIME, QUEUE_MAX + 1));
	EXPECT_EQ(-EINVAL, call(self->fd, MCS85_IOC_STIMULUS, &flagged));
	EXPECT_EQ(-EINVAL, call(self->fd, MCS85_IOC_STIMULUS, &reserved));
	EXPECT_EQ(-EOPNOTSUPP, open_stimulus(rom, BY_CLOCKS, 1));
	EXPECT_EQ(-EBADF, open_stimulus(must(open_chip("t-a", O_RDONLY)), BY_TIME, 1));

	tick(self->fd, 85);
	ASSERT_EQ(0, call(self->fd, MCS85_IOC_STIMULUS, &good));
	EXPECT_EQ(85, good.clock);
	EXPECT_LE(before, good.time_ns);
	EXPECT_GE(now_ns(), good.time_ns);
	EXPECT_EQ(FD_CLOEXEC, fcntl(good.fd, F_GETFD));
}

TEST_F_TIMEOUT(stimulus, a_chip_has_at_most_8_and_all_queues_4194304_records, LONG_TEST)
{
	int chip = -1, last = -1;

	for (int i = 0; i < 4194304 / QUEUE_MAX; i++) {
		if (i % 8 == 0)
			chip = create(numbered(i), 8355, EXTERNAL, "none");
		/* Each counts as the next power of two. */
		last = must(open_stimulus(chip, BY_TIME, QUEUE_MAX / 2 + 1));
	}
	EXPECT_EQ(-ENOSPC, open_stimulus(self->fd, BY_TIME, 1));
	close(last);
	EXPECT_LE(0, open_stimulus(chip, BY_TIME, 1));
	EXPECT_EQ(-ENOSPC, open_stimulus(chip, BY_TIME, 1));
	EXPECT_LE(0, open_stimulus(self->fd, BY_TIME, 1));
}

TEST_HARNESS_MAIN
