// SPDX-License-Identifier: GPL-2.0-only
/* Timers that clock one another over TIMER_OUT to TIMER_IN wires. */
#include "selftests/lib/harness.h"

#define DEPTH	4

CHIP_FIXTURE(cascade, 8155, EXTERNAL, "none");

/* A new chip, clocked by @src. */
static int below(int src, unsigned int number, const char *gpio)
{
	int fd = create(numbered(number), 8155, EXTERNAL, gpio);

	must(wire(src, TIMER_OUT, fd, TIMER_IN, 1, 0));
	return fd;
}

TEST_F(cascade, is_exact_over_a_trillion_clocks)
{
	int second = below(self->fd, 1, "none"), third = below(second, 2, "none");

	/* Each new wire was a rising edge. After a load, every Nth pulse is a rise. */
	start_timer(self->fd, SQUARE | 1000);
	start_timer(second, PULSES | 7);
	start_timer(third, SQUARE | 1001);
	tick(self->fd, 1000000000000ULL);
	EXPECT_EQ(1 + 999999999, state(second).clocks);
	EXPECT_EQ(999999998 % 7, state(second).timer.phase);
	EXPECT_EQ(1 + 999999998 / 7, state(third).clocks);
	EXPECT_EQ((999999998 / 7 - 1) % 1001, state(third).timer.phase);
	EXPECT_EQ(0, sense_pin(second, TIMER_IN));
}

TEST_F(cascade, a_slow_listener_far_below_loses_nothing)
{
	int second = below(self->fd, 1, "none"), third = below(second, 2, "none");
	int changes = watch_pin(third, TIMER_OUT, 256);
	struct tally tally = {};

	start_timer(self->fd, SQUARE | 10000);
	start_timer(second, SQUARE | 10000);
	start_timer(third, SQUARE | 100);
	tick(self->fd, 1000000000000ULL);
	drain(changes, &tally);
	EXPECT_EQ((9999 - 1) / 50, tally.records);
	EXPECT_EQ(0, tally.lost);
}

TEST_F(cascade, a_watch_sees_the_clock_and_the_output_in_their_true_order)
{
	const __u32 both = PIN(TIMER_IN) | PIN(TIMER_OUT);
	int second = below(self->fd, 1, "none"), changes = must(watch(second, both, both, 65536));
	struct mcs85_event events[8];
	struct tally tally = {};

	/* The second rise takes the count-2 timer low; the cause comes first. */
	start_timer(self->fd, SQUARE | 2);
	start_timer(second, SQUARE | 2);
	tick(self->fd, 5);
	ASSERT_EQ(5, read_events(changes, events, 8));
	EXPECT_EQ(PIN(TIMER_IN), events[3].changed);
	EXPECT_EQ(PIN(TIMER_OUT), events[4].changed);

	/* In a long TICK the two pins' edges all come: the STOP's, the clock's, a fall. */
	out(second, CSR, STOP);
	start_timer(second, ONE_SQUARE | 16000);
	tick(self->fd, 2 * (1 + 8000 + 10));
	drain(changes, &tally);
	EXPECT_EQ(0, tally.lost);
	EXPECT_EQ(1 + 2 * (1 + 8000 + 10) + 1, tally.records);
	EXPECT_EQ(0, tally.last.levels & PIN(TIMER_OUT));
}

TEST_F(cascade, a_stop_that_raises_the_output_is_a_pulse)
{
	int second = below(self->fd, 1, "none");

	start_timer(self->fd, SQUARE | 4);
	tick(self->fd, 3);
	out(self->fd, CSR, STOP);
	EXPECT_EQ(2, state(second).clocks);
}

TEST_F(cascade, a_line_that_drives_timer_in_overrides_the_wire)
{
	int second = below(self->fd, 1, "pins");
	int line = must(request_lines(must(open_gpiochip("t-1", "pins")), TIMER_IN, 1, OUTPUT, 1));

	start_timer(self->fd, SQUARE | 2);
	tick(self->fd, 1000);
	EXPECT_EQ(1, state(second).clocks);
	close(line);
	EXPECT_EQ(0, sense_pin(second, TIMER_IN));
	tick(self->fd, 1000);
	EXPECT_EQ(501, state(second).clocks);
}

TEST_F(cascade, is_at_most_8_deep_with_no_cycle)
{
	int chips[10] = { self->fd };

	for (int i = 1; i < 9; i++)
		chips[i] = below(chips[i - 1], i, "none");
	chips[9] = create("t-9", 8155, EXTERNAL, "none");
	EXPECT_EQ(-ELOOP, wire(chips[8], TIMER_OUT, chips[9], TIMER_IN, 1, 0));
	EXPECT_EQ(-ELOOP, wire(chips[9], TIMER_OUT, chips[0], TIMER_IN, 1, 0));
	EXPECT_EQ(-ELOOP, wire(chips[9], TIMER_OUT, chips[9], TIMER_IN, 1, 0));
	EXPECT_EQ(-ELOOP, wire(chips[2], TIMER_OUT, chips[0], TIMER_IN, 1, MCS85_WIRE_INVERT));

	/* The last output's next edge is 2^126 clocks away. */
	watch_pin(chips[8], TIMER_OUT, 1);
	for (int i = 0; i < 9; i++)
		start_timer(chips[i], SQUARE);
	tick(self->fd, ~0ULL);
	must(set_clock(self->fd, 1));
	EXPECT_EQ(1 + 255, state(chips[4]).clocks);
}

/* A row of chips, with a watch on TIMER_IN, TIMER_OUT or the silent RESET of each. */
struct row {
	int chip[DEPTH];
	int watch[DEPTH];
};

static void make_row(struct row *row, unsigned int first, __u64 seed)
{
	for (int i = 0; i < DEPTH; i++) {
		unsigned int pin = TIMER_IN + next_random(&seed) % 3;

		row->chip[i] = create(numbered(first + i), 8155, EXTERNAL, "none");
		if (i)
			must(wire(row->chip[i - 1], TIMER_OUT, row->chip[i], TIMER_IN, 1,
				  next_random(&seed) & MCS85_WIRE_INVERT));
		row->watch[i] = watch_pin(row->chip[i], pin, 65536);
	}
}

static void command_row(const struct row *row, __u64 seed)
{
	for (int i = 0; i < DEPTH; i++) {
		__u32 bits = next_random(&seed);

		set_count(row->chip[i], (bits & PULSES) | (bits & 0x10000 ? SQUARE : 0) |
					(1 + bits % 6));
		out(row->chip[i], CSR, bits & 0x300000 ? START : bits >> 16 & START);
	}
}

/* Pulses on the pin go over every wire one at a time, with no arithmetic. */
TEST_F_TIMEOUT(cascade, tick_does_what_single_pulses_do, LONG_TEST)
{
	for (__u64 seed = 1; seed <= 6; seed++) {
		struct row ticked, pulsed;
		__u64 random = seed;

		clean_up();
		make_row(&ticked, 0, seed);
		make_row(&pulsed, DEPTH, seed);
		for (int round = 0; round < 12; round++) {
			unsigned int clocks = next_random(&random) % (round % 4 ? 40 : 2000);

			command_row(&ticked, random);
			command_row(&pulsed, random);
			tick(ticked.chip[0], clocks);
			toggle(pulsed.chip[0], TIMER_IN, 2 * clocks);
			open_switch(pulsed.chip[0], TIMER_IN);

			for (int i = 0; i < DEPTH; i++) {
				struct mcs85_state a = state(ticked.chip[i]);
				struct mcs85_state b = state(pulsed.chip[i]);
				struct tally seen = {}, expected = {};

				a.time_ns = b.time_ns;
				ASSERT_EQ(0, memcmp(&a, &b, sizeof(a)))
					TH_LOG("seed %llu, round %d, chip %d", seed, round, i);
				drain(ticked.watch[i], &seen);
				drain(pulsed.watch[i], &expected);
				/* TICK does not show on the first chip's TIMER_IN. */
				if (!i)
					continue;
				ASSERT_EQ(expected.records, seen.records + seen.lost);
				if (seen.last.changed)
					ASSERT_EQ(expected.last.clock, seen.last.clock);
			}
		}
	}
}

TEST_HARNESS_MAIN
