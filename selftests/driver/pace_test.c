// SPDX-License-Identifier: GPL-2.0-only
/* Timers with very many edges: long TICKs, observers that overflow, and islands that slip. */
#include "selftests/lib/harness.h"
#include "selftests/lib/signals.h"

CHIP_FIXTURE(pace, 8155, EXTERNAL, "none");

static int another(unsigned int number, const char *gpio)
{
	return create(numbered(number), 8155, EXTERNAL, gpio);
}

/* How many records a watch has before its first loss. */
static unsigned int records_before_loss(int fd)
{
	struct mcs85_event event;
	unsigned int records = 0;

	while (read_events(fd, &event, 1) == 1 && !event.lost)
		records++;
	return records;
}

TEST_F(pace, a_clock_is_exact_through_another_timers_pin_and_through_a_port)
{
	int second = another(1, "none"), third = another(2, "none"), fourth = another(3, "none");

	start_timer(self->fd, SQUARE | 2);
	must(wire(self->fd, TIMER_OUT, second, TIMER_IN, 1, 0));
	must(wire(second, TIMER_IN, third, TIMER_IN, 1, 0));
	must(wire(third, TIMER_IN, fourth, PA0, 1, 0));
	must(wire(fourth, PA0, fourth, TIMER_IN, 1, 0));
	watch_pin(fourth, PA0, 1);

	/* Each new wire to a TIMER_IN was a rise, and the first pulse loads. */
	tick(self->fd, 1000000000001);
	EXPECT_EQ(500000000001, state(second).clocks);
	EXPECT_EQ(500000000001, state(third).clocks);
	EXPECT_EQ(500000000001, state(fourth).clocks);
}

TEST_F(pace, a_lone_watch_below_8_cascades_and_a_wire_fills_its_queue)
{
	int timer = self->fd, rises;

	start_timer(timer, SQUARE | 2);
	for (int i = 1; i <= MCS85_CASCADE_MAX; i++) {
		int below = another(i, "none");

		must(wire(timer, TIMER_OUT, below, TIMER_IN, 1, 0));
		start_timer(below, SQUARE | 2);
		timer = below;
	}
	must(wire(timer, TIMER_OUT, self->fd, PA0, 1, 0));
	rises = must(watch(self->fd, PIN(PA0), 0, 4096));
	tick(self->fd, ~0ULL);
	EXPECT_EQ(4096, records_before_loss(rises));
}

TEST_F(pace, a_lone_interrupt_gets_1000_edges)
{
	int other = another(1, "pins");
	int line;

	must(wire(self->fd, TIMER_OUT, other, PA0, 1, 0));
	line = must(request_lines(must(open_gpiochip("t-1", "pins")), PA0, 1, BOTH_EDGES, 0));
	start_timer(self->fd, SQUARE | 2);
	tick(self->fd, 1001);
	for (int i = 0; i < 1000; i++)
		ASSERT_EQ(i % 2, next_edge(line));
}

TEST_F_TIMEOUT(pace, an_interrupt_that_overflows_costs_a_watch_no_edge, LONG_TEST)
{
	int other = another(1, "pins"), changes;
	struct tally tally = {};

	must(wire(self->fd, TIMER_OUT, other, PA0, 1, 0));
	changes = watch_pin(other, PA0, 65536);
	ASSERT_EQ(0, system("modprobe mcs85_irq_test chip=t-1 trigger=3"));
	must(write_file("/sys/module/mcs85_irq_test/parameters/disabled", "1"));
	start_timer(self->fd, SQUARE | 2);
	tick(self->fd, 100001);

	drain(changes, &tally);
	EXPECT_EQ(65536, tally.records);
	EXPECT_EQ(100000 - 65536, tally.lost);
	EXPECT_EQ(100000 - 4096, state(other).irq_lost);
}

/* Such a group takes many holds of the lock, and is left for others to see between them. */
TEST_F_TIMEOUT(pace, nobody_sees_the_middle_of_a_long_group, LONG_TEST)
{
	struct mcs85_op group[] = {
		{ .code = MCS85_OP_DRIVE, .mask = PIN(PA0), .levels = 0 },
		{ .code = MCS85_OP_MEM_WRITE, .data = 1 },
		{ .code = MCS85_OP_TICK, .clocks = 256 },
		{ .code = MCS85_OP_MEM_WRITE, .data = 0 },
		{ .code = MCS85_OP_DRIVE, .mask = PIN(PA0), .levels = PIN(PA0) },
	};
	int other = another(1, "pins"), line, child;
	char byte;

	must(wire(self->fd, PA0, other, PA0, 1, 0));
	line = must(request_lines(must(open_gpiochip("t-1", "pins")), PA0, 1, INPUT, 0));
	start_timer(self->fd, SQUARE | 2);
	must(wire(self->fd, TIMER_OUT, other, PB0, 1, 0));
	watch_pin(other, PB0, 65536);
	child = fork();
	for (int i = 0; !child; i++)
		if (i == 200 || run_batch(self->fd, group, ARRAY_SIZE(group)))
			_exit(i != 200);

	while (state(self->fd).clocks < 200 * 256) {
		ASSERT_EQ(0, state(self->fd).clocks % 256);
		ASSERT_EQ(1, get_lines(line, 1));
		ASSERT_EQ(1, pread(self->fd, &byte, 1, 0));
		ASSERT_EQ(0, byte);
	}
	EXPECT_EQ(0, wait_exit(child));
}

TEST_F_TIMEOUT(pace, fast_islands_join_and_split_with_every_edge_counted, LONG_TEST)
{
	int chips[2] = { self->fd, another(1, "none") }, edges[2];
	struct tally tallies[2] = {};

	for (int i = 0; i < 2; i++) {
		edges[i] = watch_pin(chips[i], TIMER_OUT, 4096);
		start_timer(chips[i], SQUARE | 2);
		must(set_clock(chips[i], MCS85_CLOCK_HZ_MAX - i));
	}
	for (int round = 0; round < 20; round++) {
		must(wire(chips[round % 2], TIMER_OUT, chips[!(round % 2)], PA0, 1, 0));
		must(unwire(chips[!(round % 2)], PA0, 1));
	}
	for (int i = 0; i < 2; i++) {
		must(set_clock(chips[i], EXTERNAL));
		drain(edges[i], &tallies[i]);
		EXPECT_EQ(state(chips[i]).clocks - 1, tallies[i].records + tallies[i].lost);
	}
}

/* Each edge of @timer strobes new data into @count chips, which are numbered from 1. */
static int strobe_many(int timer, int count)
{
	int port = -1;

	for (int i = 1; i <= count; i++) {
		port = another(i, "none");
		out(port, CSR, ALT3);
		must(wire(timer, TIMER_OUT, port, STB_A, 1, 0));
		must(wire(timer, TIMER_OUT, port, PA0, 1, 0));
	}
	start_timer(timer, SQUARE | 2);
	return port;
}

/* No CPU strobes 32 chips in the 100 ns of a clock. Returns one of them. */
static int overload(int timer)
{
	int port = strobe_many(timer, 32);

	must(set_clock(timer, MCS85_CLOCK_HZ_MAX));
	while (!state(timer).slipped_ns)
		;
	return port;
}

TEST_F(pace, a_long_tick_can_be_killed)
{
	int child;

	strobe_many(self->fd, 1);
	child = fork();
	if (!child) {
		tick(self->fd, ~0ULL);
		_exit(0);
	}
	while (!state(self->fd).clocks)
		usleep(1000);
	kill(child, SIGKILL);
	EXPECT_EQ(-SIGKILL, wait_exit(child));
}

TEST_F_TIMEOUT(pace, an_island_that_cannot_keep_up_slips_as_if_its_crystal_paused, LONG_TEST)
{
	int port = overload(self->fd), edges = watch_pin(port, PA0, 65536);
	struct mcs85_state first = state(self->fd), last = first;
	struct mcs85_event event;
	__u64 time = 0;

	while (last.slipped_ns < first.slipped_ns + SECOND / 10) {
		__s64 error;

		last = state(self->fd);
		error = (last.time_ns - last.slipped_ns) - (first.time_ns - first.slipped_ns) -
			100 * (last.clocks - first.clocks);
		ASSERT_GT(100, llabs(error));
	}
	must(set_clock(self->fd, EXTERNAL));
	EXPECT_EQ(state(self->fd).slipped_ns, state(port).slipped_ns);
	for (int level = -1; read_events(edges, &event, 1) == 1 && event.changed;) {
		ASSERT_LE(time + 100, event.time_ns);
		ASSERT_NE(level, event.levels & 1);
		level = event.levels & 1;
		time = event.time_ns;
	}
	EXPECT_LT(first.time_ns, time);
}

TEST_F_TIMEOUT(pace, saving_and_refused_wires_pass_no_slip_on_to_another_island, LONG_TEST)
{
	static struct mcs85_snapshot saved[2];
	struct mcs85_snapshots both = { .snapshots = (unsigned long)saved, .count = 2 };
	int quiet = another(40, "none"), edges;
	struct mcs85_event event;
	__u64 time = 0;

	/* The quiet chip strobes itself, and is watched there. */
	must(wire(quiet, TIMER_OUT, quiet, STB_A, 1, 0));
	must(wire(quiet, TIMER_OUT, quiet, PA0, 1, 0));
	set_count(quiet, SQUARE | 2);
	out(quiet, CSR, START | ALT3);
	edges = watch_pin(quiet, PA0, 65536);
	overload(self->fd);
	must(set_clock(quiet, 100));

	saved[0].fd = self->fd;
	saved[1].fd = quiet;
	for (int i = 0; i < 20 || state(quiet).clocks < 20; i++) {
		ASSERT_EQ(0, call(quiet, MCS85_IOC_SAVE, &both));
		ASSERT_EQ(-EBUSY, wire(self->fd, PB0, quiet, PA0, 1, 0));
		ASSERT_EQ(-EINVAL, join(PULL_UP, { quiet, TIMER_OUT }, { self->fd, TIMER_OUT }));
	}
	must(set_clock(quiet, EXTERNAL));
	EXPECT_EQ(0, state(quiet).slipped_ns);
	for (__u64 clock = 2; clock <= state(quiet).clocks; clock++) {
		ASSERT_EQ(1, read_events(edges, &event, 1));
		ASSERT_EQ(clock, event.clock);
		ASSERT_TRUE(!time || event.time_ns == time + SECOND / 100);
		time = event.time_ns;
	}
}

TEST_F_TIMEOUT(pace, times_only_rise_on_a_chip_that_joins_and_leaves_a_slipping_island, LONG_TEST)
{
	int quiet = another(40, "none"), edges = watch_pin(quiet, TIMER_OUT, 65536);
	struct mcs85_event event, before = { .clock = 1 };

	overload(self->fd);
	start_timer(quiet, SQUARE | 2);
	must(set_clock(quiet, 500));
	for (int i = 0; i < 20 || state(quiet).clocks < 20; i++) {
		must(wire(self->fd, PB0, quiet, PB0, 1, 0));
		must(unwire(quiet, PB0, 1));
	}
	must(set_clock(quiet, EXTERNAL));
	for (; read_events(edges, &event, 1) == 1; before = event) {
		ASSERT_EQ(before.clock + 1, event.clock);
		ASSERT_LE(before.time_ns + SECOND / 500, event.time_ns);
	}
	EXPECT_EQ(state(quiet).clocks, before.clock);
}

TEST_F_TIMEOUT(pace, observers_that_cannot_keep_up_make_no_island_slip, LONG_TEST)
{
	int other = another(1, "pins"), edges[16], lines;
	struct tally tally = {};

	for (int pin = 0; pin < 8; pin++)
		must(wire(self->fd, TIMER_OUT, other, pin, 1, 0));
	for (size_t i = 0; i < ARRAY_SIZE(edges); i++)
		edges[i] = watch_pin(other, PA0, 65536);
	lines = must(request_lines(must(open_gpiochip("t-1", "pins")), PA0, 8, BOTH_EDGES, 0));
	start_timer(self->fd, SQUARE | 2);
	must(set_clock(self->fd, MCS85_CLOCK_HZ_MAX));
	while (state(self->fd).clocks < 3000000)
		must(get_lines(lines, 1));
	must(set_clock(self->fd, EXTERNAL));

	drain(edges[0], &tally);
	EXPECT_EQ(0, state(self->fd).slipped_ns);
	EXPECT_EQ(state(self->fd).clocks - 1, tally.records + tally.lost);
}

/* One by one, these edges would take centuries. */
TEST_F(pace, strobes_and_resets_that_change_nothing_cost_nothing)
{
	int ports = another(0, "none"), rom = create(numbered(1), 8355, EXTERNAL, "none");
	int header = create(numbered(2), MCS85_TYPE_HEADER, EXTERNAL, "none");

	out(ports, CSR, ALT4 | B_OUT);
	out(ports, PB, 0x33);
	drive_port(ports, PA0, 0x5a);
	out(rom, DDRA, 0xff);
	must(wire(self->fd, TIMER_OUT, ports, STB_A, 1, 0));
	must(wire(self->fd, TIMER_OUT, ports, STB_B, 1, 0));
	must(wire(self->fd, TIMER_OUT, rom, ROM_RESET, 1, MCS85_WIRE_INVERT));
	must(wire(self->fd, TIMER_OUT, header, 0, 1, 0));
	start_timer(self->fd, SQUARE | 2);

	/* The first pulse loads the counter, so this is whole periods. */
	tick(self->fd, (1ULL << 62) + 1);
	EXPECT_EQ(1, sense_pin(header, 0));
	EXPECT_EQ(1, sense_pin(ports, BF_A));
	EXPECT_EQ(0, sense_pin(ports, BF_B));
	EXPECT_EQ(0x5a, in(ports, PA));
	EXPECT_EQ(0xff, in(rom, ROM_PA));
}

TEST_HARNESS_MAIN
