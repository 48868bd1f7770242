// SPDX-License-Identifier: GPL-2.0-only
/* core/circuit/: random boards against the naive one, and the largest against arithmetic. */
#include <kselftest_harness.h>

#include "compare_boards.h"

/* From the datasheet */
enum { CSR, TIMER_LO = 4, TIMER_HI, START = 0xc0, SQUARE = 0x4000 };
enum { PA0, STB_A = 18, TIMER_IN = 22, TIMER_OUT, RESET };

#define CHIPS	MCS85_BOARD_CHIPS_MAX

FIXTURE(board) {
	struct rig rig;
	struct rig_chip **chip;
};

FIXTURE_SETUP(board)
{
	self->rig = (struct rig){ .now = 1000, .slice = 1000, .lazy = true };
	self->chip = self->rig.chips;
	while (self->rig.size < CHIPS)
		rig_add(&self->rig, 8155);
}

FIXTURE_TEARDOWN(board)
{
	rig_free(&self->rig);
}

TEST_F_TIMEOUT(board, random_programs_run_alike_on_the_naive_board, 600)
{
	static uint8_t bytes[400 * ACTION_BYTES];
	static struct trial trial;

	for (unsigned int seed = 1; seed <= 150; seed++) {
		unsigned int state = seed;
		const char *difference;
		size_t at;

		for (size_t i = 0; i < sizeof(bytes); i++)
			bytes[i] = rand_r(&state) >> 8;
		difference = compare_boards(&trial, bytes, sizeof(bytes), &at);
		ASSERT_EQ(NULL, difference)
			TH_LOG("seed %u, action %zu: %s", seed, at, difference);
	}
	/* The programs did reach listeners, within the allowance and beyond it. */
	EXPECT_LT(50000, trial.told);
	EXPECT_LT(5000, trial.lost);
	EXPECT_LT(5000, trial.played);
	EXPECT_LT(0, trial.restarts);
}

static void run(struct rig_chip *chip, struct mcs85_op op)
{
	if (rig_run(chip, &op, 1))
		abort();
}

static void out(struct rig_chip *chip, unsigned int reg, unsigned int value)
{
	run(chip, (struct mcs85_op){ .code = MCS85_OP_IO_WRITE, .addr = reg, .data = value });
}

static void tick(struct rig_chip *chip, uint64_t clocks)
{
	run(chip, (struct mcs85_op){ .code = MCS85_OP_TICK, .clocks = clocks });
}

static void wire(struct rig_chip *src, unsigned int src_pin, struct rig_chip *dst,
		 unsigned int dst_pin)
{
	if (rig_wire(src, src_pin, dst, dst_pin, false))
		abort();
}

/* Start a square wave of 2 clocks and load it. Then each pulse makes an edge, first a fall. */
static void start_halving(struct rig_chip *chip)
{
	out(chip, TIMER_LO, 2);
	out(chip, TIMER_HI, SQUARE >> 8);
	out(chip, CSR, START);
	tick(chip, 1);
	chip->node.clocks = 0;
}

/* Lead @pin of @src through all 22 port pins of @dst. It comes out at pin 21. */
static void snake(struct rig_chip *src, unsigned int pin, struct rig_chip *dst)
{
	wire(src, pin, dst, PA0);
	for (pin = 1; pin < TIMER_IN; pin++)
		wire(dst, pin - 1, dst, pin);
}

/* A counter of @stages timers, each clocked by the one before through 23 wires. */
static void make_ripple_counter(struct rig_chip **chip, int stages)
{
	for (int i = 1; i < stages; i++) {
		snake(chip[i - 1], TIMER_OUT, chip[i]);
		wire(chip[i], TIMER_IN - 1, chip[i], TIMER_IN);
	}
	for (int i = 0; i < stages; i++)
		start_halving(chip[i]);
}

TEST_F(board, a_counter_of_64_timers_and_1449_wires_holds_any_number)
{
	const uint64_t clocks = 0xfedcba9876543211;

	make_ripple_counter(self->chip, CHIPS);
	tick(self->chip[0], clocks);
	for (int i = 0; i < CHIPS; i++) {
		struct mcs85_state state = rig_state(self->chip[i]);

		EXPECT_EQ(clocks >> i, state.clocks);
		EXPECT_EQ(!(clocks >> i & 1), state.levels >> TIMER_OUT);
		EXPECT_EQ(0, state.wire_lost + state.wire_missed + state.unsettled);
	}
}

TEST_F(board, a_clock_is_exact_through_a_chain_of_1387_wires)
{
	for (int i = 1; i < CHIPS; i++)
		snake(self->chip[i - 1], i > 1 ? TIMER_IN - 1 : TIMER_OUT, self->chip[i]);
	wire(self->chip[CHIPS - 1], TIMER_IN - 1, self->chip[CHIPS - 1], TIMER_IN);
	start_halving(self->chip[CHIPS - 1]);
	start_halving(self->chip[0]);
	/* A listener on the way loses edges, and the clock none. */
	rig_listen(self->chip[30], 1U << 7, 1);

	ASSERT_EQ(0, rig_set_clock(self->chip[0], 10000000));
	self->rig.now += 1000000000000ULL;
	EXPECT_EQ(5000000000ULL, rig_state(self->chip[CHIPS - 1]).clocks);
	EXPECT_LT(0, rig_state(self->chip[30]).wire_missed);
}

TEST_F(board, a_timer_that_clocks_itself_gets_every_pulse)
{
	wire(self->chip[0], TIMER_OUT, self->chip[0], PA0);
	wire(self->chip[0], PA0, self->chip[0], TIMER_IN);
	start_halving(self->chip[0]);

	/* Every second pulse brings another, so n of them end as the least t = n + t / 2. */
	tick(self->chip[0], 1ULL << 62);
	EXPECT_EQ((1ULL << 63) - 1, rig_state(self->chip[0]).clocks);

	/* The same beyond the allowance, from an odd count: t = n + (t + 1) / 2 is then 2n. */
	rig_listen(self->chip[0], 1U << PA0, 1);
	tick(self->chip[0], ~0ULL - 2);
	EXPECT_EQ((1ULL << 63) - 1 + 2 * (~0ULL - 2), rig_state(self->chip[0]).clocks);
}

TEST_F(board, a_lone_listener_gets_1000_edges_at_the_end_of_the_longest_way)
{
	/* Below 53 timers, 2^64 clocks are 2048 edges. The other chips carry wires only. */
	struct rig_chip *last = self->chip[CHIPS - 1];

	make_ripple_counter(self->chip, 54);
	for (int i = 54; i < CHIPS; i++)
		snake(self->chip[i - 1], i > 54 ? TIMER_IN - 1 : TIMER_OUT, self->chip[i]);

	rig_listen(last, 1U << (TIMER_IN - 1), 1);
	tick(self->chip[0], ~0ULL);
	/* So even a listener to rises alone has 1000. */
	ASSERT_EQ(2047, last->num_reports);
	for (size_t i = 0; i < last->num_reports; i++) {
		ASSERT_EQ(0, last->reports[i].pulses);
		ASSERT_EQ(i % 2, last->reports[i].levels >> (TIMER_IN - 1) & 1);
	}
}

TEST_F(board, strobes_that_are_dropped_or_late_are_counted_at_their_chip)
{
	struct rig_chip *timer = self->chip[0], *port = self->chip[1];

	wire(timer, TIMER_OUT, port, STB_A);
	start_halving(timer);
	tick(timer, 1000001);
	EXPECT_EQ(0, rig_state(port).wire_missed);

	/* In ALT3 the chip itself listens to the pin. */
	out(port, CSR, 0x04);
	tick(timer, 1000);
	EXPECT_EQ(0, rig_state(port).wire_missed);
	tick(timer, 1000001);
	EXPECT_EQ(1000001 - CIRCUIT_ALLOWANCE / CIRCUIT_PRICE_MIN, rig_state(port).wire_missed);
	EXPECT_EQ(1000000 - CIRCUIT_ALLOWANCE / CIRCUIT_PRICE_MIN, rig_state(timer).wire_lost);
}

TEST_F(board, records_stay_exact_below_63_timers_that_are_far_over_the_allowance)
{
	struct rig_chip *last = self->chip[CHIPS - 1];

	make_ripple_counter(self->chip, CHIPS);
	rig_listen(self->chip[0], 1U << TIMER_OUT, 1);
	/* Chip 40 gets a clock for each 2^40 of the first, and a record on its 1000th. */
	ASSERT_EQ(0, rig_stimulus(self->chip[40], 0, MCS85_AXIS_CLOCKS, 1));
	ASSERT_TRUE(rig_record(self->chip[40], 0, (struct mcs85_record){ 1000, 1U << RESET, ~0 }));
	tick(self->chip[0], ~0ULL);

	/* That reset stopped its timer, after a rise for every second clock. */
	EXPECT_EQ(0, self->chip[40]->stimuli[0].queue.late);
	EXPECT_EQ(1, self->chip[40]->stimuli[0].wake_ups);
	EXPECT_EQ(500, rig_state(self->chip[41]).clocks);
	EXPECT_EQ(0, rig_state(last).clocks);
}

TEST_F(board, no_piece_of_work_is_long_with_the_most_nets_and_stimuli)
{
	for (unsigned int pin = 0; pin < RESET; pin++) {
		struct circuit_pin pins[CHIPS];

		for (int i = 0; i < CHIPS; i++)
			pins[i] = (struct circuit_pin){ &self->chip[i]->node, pin };
		ASSERT_EQ(pin == TIMER_OUT ? -EINVAL : 0, rig_net(pins, CHIPS, true));
	}
	for (int i = 0; i < CHIPS * MCS85_STIMULI_MAX; i++) {
		struct rig_chip *chip = self->chip[i / MCS85_STIMULI_MAX];
		int number = i % MCS85_STIMULI_MAX;

		rig_listen(chip, (1U << 25) - 1, MCS85_WATCHES_MAX + 25);
		ASSERT_EQ(0, rig_stimulus(chip, number, MCS85_AXIS_TIME, 1));
		ASSERT_TRUE(rig_record(chip, number,
				       (struct mcs85_record){ 2000 + i, 0x7fffff, -(i & 1) }));
	}
	self->rig.longest_slice = 0;

	self->rig.now += 1000000;
	while (rig_enter(self->chip[0])->island->playing)
		;
	EXPECT_LT(self->rig.slice, self->rig.longest_slice);
	EXPECT_GE(self->rig.slice + 5000, self->rig.longest_slice);
}

TEST_F(board, no_piece_of_work_is_long_on_the_largest_board)
{
	make_ripple_counter(self->chip, CHIPS);
	for (int i = 0; i < CHIPS; i++)
		rig_listen(self->chip[i], (1U << 25) - 1, MCS85_WATCHES_MAX + 25);
	self->rig.longest_slice = 0;

	tick(self->chip[0], ~0ULL);
	ASSERT_EQ(0, rig_set_clock(self->chip[0], 10000000));
	self->rig.now += 1000000000;
	out(self->chip[1], CSR, 0x0f);
	EXPECT_LT(self->rig.slice, self->rig.longest_slice);
	EXPECT_GE(self->rig.slice + 5000, self->rig.longest_slice);
}

TEST_HARNESS_MAIN
