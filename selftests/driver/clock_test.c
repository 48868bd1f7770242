// SPDX-License-Identifier: GPL-2.0-only
/*
 * Internal clocks. Expected values come from times that the module reports, or
 * that bracket a call, so a slow machine changes none of them.
 */
#include "selftests/lib/harness.h"

#define MIN_PERIOD	"/sys/module/mcs85/parameters/min_period_us"

CHIP_FIXTURE(clock, 8155, EXTERNAL, "none");

static __u64 count_wake_ups(void)
{
	const char *text = read_file("/sys/kernel/debug/mcs85/wake_ups");

	must(*text ? 0 : -ENOENT);
	return strtoull(text, NULL, 10);
}

static void wait_clocks(int fd, __u64 clocks)
{
	clocks += state(fd).clocks;
	while (state(fd).clocks < clocks)
		usleep(10000);
}

/* Write a command that turns port A, and return the record of that very instant. */
static struct mcs85_event command_at(int fd, unsigned int command)
{
	int marker = watch_pin(fd, PA0, 1);
	struct mcs85_event event;

	out(fd, CSR, command);
	must(read_events(marker, &event, 1) - 1);
	close(marker);
	return event;
}

/* Set a rate, and return the time of clock 0. */
static __u64 start_clock(int fd, unsigned int hz)
{
	int edges = watch_pin(fd, TIMER_OUT, 1);
	struct mcs85_event event;

	must(set_clock(fd, hz));
	start_timer(fd, ONE_PULSE | 2);
	wait_readable(edges);
	must(read_events(edges, &event, 1) - 1);
	close(edges);
	wait_clocks(fd, 2);
	return event.time_ns - (event.clock * SECOND + hz - 1) / hz;
}

TEST_F(clock, counts_from_when_it_is_set_and_stops_when_external)
{
	__u64 before = now_ns(), after, clocks;
	struct mcs85_state running;

	tick(self->fd, 1000);
	must(set_clock(self->fd, 1000000));
	after = now_ns();
	wait_clocks(self->fd, 20000);
	running = state(self->fd);
	EXPECT_GE((running.time_ns - before) / 1000, running.clocks - 1000);
	EXPECT_LE((running.time_ns - after) / 1000, running.clocks - 1000);
	EXPECT_EQ(0, sense_pin(self->fd, TIMER_IN));

	must(set_clock(self->fd, EXTERNAL));
	clocks = state(self->fd).clocks;
	EXPECT_LE(running.clocks, clocks);
	tick(self->fd, 1);
	EXPECT_EQ(clocks + 1, state(self->fd).clocks);
}

TEST_F(clock, the_pin_does_not_count_beside_an_internal_clock)
{
	__u64 before = now_ns();
	struct mcs85_state after;

	must(set_clock(self->fd, 1));
	start_timer(self->fd, SQUARE | 100);
	toggle(self->fd, TIMER_IN, 1000);
	after = state(self->fd);
	EXPECT_EQ(0, after.status);
	EXPECT_GE((after.time_ns - before) / SECOND, after.clocks);
}

TEST_F(clock, a_timer_that_waits_for_its_clock_starts_when_it_gets_one)
{
	int edges = watch_pin(self->fd, TIMER_OUT, 2);
	struct mcs85_event event;

	start_timer(self->fd, ONE_PULSE | 100);
	must(set_clock(self->fd, 100000));
	wait_readable(edges);
	ASSERT_EQ(1, read_events(edges, &event, 1));
	EXPECT_EQ(100, event.clock);
}

TEST_F(clock, edges_are_exact_to_the_nanosecond_with_no_drift)
{
	const unsigned int hz = 3072000;
	__u64 epoch = start_clock(self->fd, hz), edges = 0, loaded, stopped, due;
	int fd = watch_pin(self->fd, TIMER_OUT, 65536);
	struct mcs85_event event;
	struct tally rest = {};

	/* The lecture's square wave: 303 clocks high, and 303 low. */
	set_count(self->fd, SQUARE | 606);
	loaded = command_at(self->fd, START | A_OUT).clock + 1;
	/* Half a period is no whole number of nanoseconds, and the first edges wait as a run. */
	wait_clocks(self->fd, 30300);
	while (edges < 5000) {
		wait_readable(fd);
		ASSERT_EQ(1, read_events(fd, &event, 1));
		edges += event.lost;
		if (!event.changed)
			continue;
		edges++;
		ASSERT_EQ(loaded + 303 * edges, event.clock);
		ASSERT_EQ(epoch + (event.clock * SECOND + hz - 1) / hz, event.time_ns);
		ASSERT_EQ(!(edges & 1), event.levels >> TIMER_OUT);
	}

	/* A STOP while the output is low makes one more edge. */
	stopped = command_at(self->fd, STOP).clock;
	due = (stopped - loaded) / 303;
	drain(fd, &rest);
	EXPECT_EQ(due + due % 2, edges + rest.records + rest.lost);
}

TEST_F(clock, at_full_rate_records_and_losses_add_up_and_times_stay_exact)
{
	__u64 epoch = start_clock(self->fd, 10000000), loaded, due;
	int fd = watch_pin(self->fd, TIMER_OUT, 65536);
	struct tally tally = {};
	struct mcs85_event event;

	set_count(self->fd, SQUARE | 2);
	loaded = command_at(self->fd, START | A_OUT).clock + 1;
	wait_clocks(self->fd, 2000000);
	due = command_at(self->fd, STOP_AFTER_TC).clock - loaded;
	wait_clocks(self->fd, 4);

	while (read_events(fd, &event, 1) == 1) {
		tally.lost += event.lost;
		if (!event.changed)
			continue;
		tally.records++;
		ASSERT_EQ(loaded + tally.records + tally.lost, event.clock);
		ASSERT_EQ(epoch + event.clock * 100, event.time_ns);
	}
	EXPECT_EQ(due + 2 - due % 2, tally.records + tally.lost);
	EXPECT_LT(0, tally.records);
}

TEST_F(clock, a_timer_with_no_observer_causes_no_wake_ups)
{
	int below = create("t-b", 8155, EXTERNAL, "pins"), fd;
	__u64 before = count_wake_ups();
	struct mcs85_event event;

	must(wire(self->fd, TIMER_OUT, below, TIMER_IN, 1, 0));
	must(set_clock(self->fd, 10000000));
	start_timer(self->fd, SQUARE | 2);
	start_timer(below, SQUARE | 2);
	watch_pin(self->fd, PA0, 1);
	wait_clocks(self->fd, 1000000);
	EXPECT_EQ(before, count_wake_ups());

	fd = watch_pin(below, TIMER_OUT, 1);
	while (count_wake_ups() == before)
		read_events(fd, &event, 1);
	wait_readable(fd);

	/* Nor does a watch that is full. One wake-up may have been under way. */
	before = count_wake_ups();
	wait_clocks(self->fd, 1000000);
	EXPECT_GE(before + 1, count_wake_ups());
}

TEST_F(clock, wake_ups_keep_the_minimum_period)
{
	__u64 start, count, elapsed;

	EXPECT_EQ(-EINVAL, write_file(MIN_PERIOD, "1000001"));
	ASSERT_STREQ("0", read_file(MIN_PERIOD));
	must(write_file(MIN_PERIOD, "20000"));

	start = now_ns();
	count = count_wake_ups();
	must(wire(self->fd, TIMER_OUT, self->fd, PA0, 1, 0));
	watch_pin(self->fd, PA0, 65536);
	must(set_clock(self->fd, 1000));
	start_timer(self->fd, SQUARE | 2);
	while (count_wake_ups() < count + 10)
		usleep(1000);
	elapsed = now_ns() - start;

	must(write_file(MIN_PERIOD, "0"));
	EXPECT_LE(9 * 20000000ULL, elapsed);
}

TEST_F(clock, a_cascade_is_exact_at_10_mhz)
{
	int below = create("t-b", 8155, EXTERNAL, "none");
	int fd = watch_pin(below, TIMER_OUT, 4096);
	__u64 epoch = start_clock(self->fd, 10000000), loaded, edges = 0;
	struct mcs85_event event;

	/* With the pin high already, the new wire is no pulse. */
	drive_pin(below, TIMER_IN, 1);
	must(wire(self->fd, TIMER_OUT, below, TIMER_IN, 1, 0));
	start_timer(below, SQUARE | 10000);
	set_count(self->fd, SQUARE | 2);
	loaded = command_at(self->fd, START | A_OUT).clock + 1;

	/* Rise n comes 2n clocks after the load, and edge e below on rise 5000e + 1. */
	while (edges < 200) {
		/* A storm on the same island is to change nothing. */
		if (edges == 100)
			watch_pin(self->fd, TIMER_OUT, 1);
		wait_readable(fd);
		ASSERT_EQ(1, read_events(fd, &event, 1));
		edges += event.lost + !!event.changed;
		if (!event.changed)
			continue;
		ASSERT_EQ(1 + 5000 * edges + 1, event.clock);
		ASSERT_EQ(epoch + 100 * (loaded + 2 * (5000 * edges + 1)), event.time_ns);
	}
}

TEST_F(clock, wires_replay_two_clocks_in_time_order)
{
	int other = create("t-b", 8155, 700, "none"), sink = create("t-c", 8355, 0, "none");
	__u64 last_time[2] = {}, previous = 0;
	struct mcs85_event event;
	int fd;

	must(set_clock(self->fd, 1000));
	must(wire(self->fd, TIMER_OUT, sink, PA0, 1, 0));
	must(wire(other, TIMER_OUT, sink, PA0 + 1, 1, 0));
	fd = must(watch(sink, 3, 3, 4096));
	start_timer(self->fd, SQUARE | 10);
	start_timer(other, SQUARE | 14);

	for (int i = 0; i < 60; i++) {
		wait_readable(fd);
		ASSERT_EQ(1, read_events(fd, &event, 1));
		ASSERT_LE(previous, event.time_ns);
		previous = event.time_ns;
		for (int pin = 0; pin < 2; pin++) {
			if (!(event.changed & PIN(pin)))
				continue;
			if (last_time[pin])
				ASSERT_EQ(5000000ULL << pin, event.time_ns - last_time[pin]);
			last_time[pin] = event.time_ns;
		}
	}
}

TEST_HARNESS_MAIN
