// SPDX-License-Identifier: GPL-2.0-only
/* The 8155's timer, stepped by an external clock. */
#include "selftests/lib/harness.h"

CHIP_FIXTURE(timer, 8155, EXTERNAL, "none");

/* TIMER OUT after each of the next @clocks pulses. */
static const char *wave(int fd, size_t clocks)
{
	static char levels[64];

	for (size_t i = 0; i < clocks; i++) {
		tick(fd, 1);
		levels[i] = '0' + sense_pin(fd, TIMER_OUT);
	}
	levels[clocks] = 0;
	return levels;
}

static __u64 next_change(int fd)
{
	return run_op(fd, (struct mcs85_op){ .code = MCS85_OP_SENSE }).clocks;
}

TEST_F(timer, each_mode_makes_its_wave)
{
	static const struct {
		unsigned int setting;
		const char *wave;
	} cases[] = {
		{ ONE_SQUARE | 8, "11110000111111111" },
		{ SQUARE | 8,     "11110000111100001" },
		{ ONE_PULSE | 8,  "11111110111111111" },
		{ PULSES | 8,     "11111110111111101" },
		{ ONE_SQUARE | 9, "1111100001111111111" },
		{ SQUARE | 9,     "1111100001111100001" },
		{ ONE_PULSE | 9,  "1111111101111111111" },
		{ PULSES | 9,     "1111111101111111101" },
		{ SQUARE | 2,     "101010" },
		{ PULSES | 2,     "101010" },
		{ SQUARE | 3,     "110110" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		out(self->fd, CSR, STOP);
		start_timer(self->fd, cases[i].setting);
		EXPECT_STREQ(cases[i].wave, wave(self->fd, strlen(cases[i].wave)));
	}
}

TEST_F(timer, the_counter_steps_by_two)
{
	static const char *const reads[] = { "97538642", "997538642" };

	for (int n = 8; n <= 9; n++) {
		out(self->fd, CSR, STOP);
		start_timer(self->fd, PULSES | n);
		EXPECT_EQ(PULSES | 9, counter(self->fd));
		for (int k = 0; k < 2 * n; k++) {
			tick(self->fd, 1);
			EXPECT_EQ(PULSES | (reads[n - 8][k % n] - '0'), counter(self->fd));
		}
	}
}

TEST_F(timer, intels_recipe_gives_the_clocks_that_remain)
{
	start_timer(self->fd, SQUARE | 606);
	tick(self->fd, 1);
	for (int k = 0; k < 606; k += 101) {
		int value = counter(self->fd) & 0x3fff;

		EXPECT_EQ(606 - k, (value >> 1) + (value & 1) * 303);
		tick(self->fd, 101);
	}
}

TEST_F(timer, an_unused_timer_reads_zero_and_ignores_stops)
{
	set_count(self->fd, PULSES | 5);
	out(self->fd, CSR, STOP);
	out(self->fd, CSR, STOP_AFTER_TC);
	EXPECT_STREQ("111111", wave(self->fd, 6));
	EXPECT_EQ(0, counter(self->fd));
	EXPECT_EQ(0, state(self->fd).timer.flags);
	EXPECT_EQ(0, next_change(self->fd));
	out(self->fd, CSR, START);
	EXPECT_STREQ("1111011110", wave(self->fd, 10));
}

TEST_F(timer, a_new_count_is_not_used_without_start)
{
	start_timer(self->fd, SQUARE | 4);
	set_count(self->fd, PULSES | 3);
	EXPECT_STREQ("11001100", wave(self->fd, 8));
}

TEST_F(timer, stop_acts_at_once_and_there_is_no_resume)
{
	start_timer(self->fd, SQUARE | 8);
	EXPECT_STREQ("111100", wave(self->fd, 6));
	out(self->fd, CSR, START);
	out(self->fd, CSR, STOP);
	EXPECT_EQ(1, sense_pin(self->fd, TIMER_OUT));
	EXPECT_STREQ("111111111", wave(self->fd, 9));
	EXPECT_EQ(SQUARE | 6, counter(self->fd));
	EXPECT_EQ(0, state(self->fd).timer.flags);
	out(self->fd, CSR, START);
	EXPECT_STREQ("11110000", wave(self->fd, 8));
}

TEST_F(timer, stop_after_tc_ends_the_period_and_reads_two)
{
	start_timer(self->fd, SQUARE | 4);
	tick(self->fd, 1);
	out(self->fd, CSR, STOP_AFTER_TC);
	out(self->fd, CSR, 0);
	EXPECT_EQ(MCS85_TIMER_RUNNING | MCS85_TIMER_PENDING_STOP, state(self->fd).timer.flags);
	EXPECT_STREQ("10011111", wave(self->fd, 8));
	EXPECT_EQ(SQUARE | 2, counter(self->fd));
}

TEST_F(timer, start_while_running_loads_its_copy_at_the_end_of_the_period)
{
	struct mcs85_timer_state pending;

	start_timer(self->fd, ONE_SQUARE | 4);
	tick(self->fd, 2);
	start_timer(self->fd, PULSES | 3);
	set_count(self->fd, SQUARE | 100);
	pending = state(self->fd).timer;
	EXPECT_EQ(MCS85_TIMER_RUNNING | MCS85_TIMER_PENDING_START, pending.flags);
	EXPECT_EQ(PULSES | 3, pending.pending);
	EXPECT_EQ(ONE_SQUARE | 4, pending.active);
	EXPECT_EQ(1, pending.phase);
	EXPECT_EQ(1, pending.next_change);
	EXPECT_STREQ("00110110", wave(self->fd, 8));
}

TEST_F(timer, the_later_of_two_pending_commands_stands)
{
	start_timer(self->fd, SQUARE | 4);
	tick(self->fd, 1);
	out(self->fd, CSR, STOP_AFTER_TC);
	start_timer(self->fd, SQUARE | 2);
	EXPECT_STREQ("100101", wave(self->fd, 6));
	out(self->fd, CSR, START);
	out(self->fd, CSR, STOP_AFTER_TC);
	EXPECT_STREQ("01111", wave(self->fd, 5));
}

TEST_F(timer, a_second_start_before_the_loading_pulse_replaces_the_first)
{
	start_timer(self->fd, SQUARE | 8);
	EXPECT_EQ(MCS85_TIMER_RUNNING | MCS85_TIMER_LOADING, state(self->fd).timer.flags);
	start_timer(self->fd, SQUARE | 4);
	EXPECT_STREQ("11001100", wave(self->fd, 8));
}

TEST_F(timer, the_flag_is_set_on_entering_the_last_clock)
{
	for (int mode = 0; mode < 4; mode++) {
		out(self->fd, CSR, STOP);
		start_timer(self->fd, mode << 14 | 5);
		tick(self->fd, 4);
		EXPECT_EQ(0, in(self->fd, CSR));
		tick(self->fd, 1);
		EXPECT_EQ(TIMER_FLAG, state(self->fd).status);
		EXPECT_EQ(TIMER_FLAG, in(self->fd, CSR));
		tick(self->fd, 1);
		EXPECT_EQ(0, in(self->fd, CSR));
	}
}

TEST_F(timer, start_clears_the_flag_only_when_idle)
{
	start_timer(self->fd, SQUARE | 2);
	tick(self->fd, 2);
	out(self->fd, CSR, START);
	out(self->fd, CSR, STOP);
	EXPECT_EQ(TIMER_FLAG, state(self->fd).status);
	out(self->fd, CSR, START);
	EXPECT_EQ(0, state(self->fd).status);
}

TEST_F(timer, count_zero_runs_as_16384)
{
	start_timer(self->fd, SQUARE);
	EXPECT_EQ(1 + 8192, next_change(self->fd));
	tick(self->fd, 1);
	EXPECT_EQ(SQUARE | 1, counter(self->fd));
	tick(self->fd, 1);
	EXPECT_EQ(SQUARE | 0x3fff, counter(self->fd));
	tick(self->fd, 8191);
	EXPECT_EQ(SQUARE | 0, counter(self->fd));
	EXPECT_EQ(8192, next_change(self->fd));
}

TEST_F(timer, count_one_does_not_run)
{
	start_timer(self->fd, SQUARE | 1);
	EXPECT_STREQ("111", wave(self->fd, 3));
	EXPECT_EQ(0, counter(self->fd));
	start_timer(self->fd, SQUARE | 4);
	tick(self->fd, 1);
	start_timer(self->fd, SQUARE | 1);
	EXPECT_STREQ("1001111", wave(self->fd, 7));
	out(self->fd, CSR, START);
	EXPECT_EQ(TIMER_FLAG, in(self->fd, CSR));
}

TEST_F(timer, rising_edges_of_the_pin_count_beside_tick)
{
	start_timer(self->fd, SQUARE | 8);
	toggle(self->fd, TIMER_IN, 5);
	drive_pin(self->fd, TIMER_IN, 1);
	tick(self->fd, 2);
	EXPECT_EQ(5, state(self->fd).clocks);
	EXPECT_EQ(SQUARE | 8, counter(self->fd));
	EXPECT_EQ(1, sense_pin(self->fd, TIMER_IN));
}

TEST_F(timer, any_number_of_clocks_is_one_step)
{
	/* (10^12 - 1) mod 9 = 0, and (2^64 - 1) mod 9 = 6 */
	start_timer(self->fd, SQUARE | 9);
	tick(self->fd, 1000000000000ULL);
	EXPECT_EQ(0, state(self->fd).timer.phase);
	EXPECT_EQ(TIMER_FLAG, in(self->fd, CSR));
	tick(self->fd, ~0ULL);
	EXPECT_EQ(6, state(self->fd).timer.phase);
	EXPECT_EQ(999999999999ULL, state(self->fd).clocks);
}

TEST_HARNESS_MAIN
