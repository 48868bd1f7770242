// SPDX-License-Identifier: GPL-2.0-only
/* core/circuit/: random boards against the naive one, and the largest against arithmetic. */
#include <kselftest_harness.h>

#include "compare_boards.h"

/* From the datasheet */
enum { CSR, TIMER_LO = 4, TIMER_HI, ALT3 = 4, ALT4 = 8, START = 0xc0, SQUARE = 0x4000 };
enum { PA0, PB0 = 8, BF_A = 17, STB_A, TIMER_IN = 22, TIMER_OUT, RESET };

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

	/* Seed 1513 ends a piece just after a dialogue's step, and then has a wire laid. */
	for (unsigned int seed = 1401; seed <= 1550; seed++) {
		unsigned int state = seed;
		const char *difference;
		size_t at;

		for (size_t i = 0; i < sizeof(bytes); i++)
			bytes[i] = rand_r(&state) >> 8;
		difference = compare_boards(&trial, bytes, sizeof(bytes), &at);
		ASSERT_EQ(NULL, difference)
			TH_LOG("seed %u, action %zu: %s", seed, at, difference);
	}
	/* The programs did reach observers with room and without, and did end pieces. */
	EXPECT_LT(50000, trial.told);
	EXPECT_LT(5000, trial.passed);
	EXPECT_LT(20000, trial.read);
	EXPECT_LT(5000, trial.lost);
	EXPECT_LT(5000, trial.played);
	EXPECT_LT(20000, trial.steps);
	for (int state = NAIVE_GOING; state <= NAIVE_CUT; state++)
		EXPECT_LT(10, trial.ends[state]);
	EXPECT_LT(20000, trial.pieces);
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
	}
}

TEST_F(board, a_clock_is_exact_through_a_chain_of_1387_wires)
{
	for (int i = 1; i < CHIPS; i++)
		snake(self->chip[i - 1], i > 1 ? TIMER_IN - 1 : TIMER_OUT, self->chip[i]);
	wire(self->chip[CHIPS - 1], TIMER_IN - 1, self->chip[CHIPS - 1], TIMER_IN);
	start_halving(self->chip[CHIPS - 1]);
	start_halving(self->chip[0]);
	/* A watch on the way loses edges, and the clock none. */
	rig_watch(self->chip[30], 0, 1U << 7, 0, 1);

	ASSERT_EQ(0, rig_set_clock(self->chip[0], 10000000));
	self->rig.now += 1000000000000ULL;
	EXPECT_EQ(5000000000ULL, rig_state(self->chip[CHIPS - 1]).clocks);
	EXPECT_EQ(1, circuit_watch_ready(&self->chip[30]->watches[0]));
	EXPECT_EQ(5000000000ULL - 1, self->chip[30]->watches[0].lost);
}

TEST_F(board, a_timer_that_clocks_itself_gets_every_pulse)
{
	wire(self->chip[0], TIMER_OUT, self->chip[0], PA0);
	wire(self->chip[0], PA0, self->chip[0], TIMER_IN);
	start_halving(self->chip[0]);

	/* Every second pulse brings another, so n of them end as the least t = n + t / 2. */
	tick(self->chip[0], 1ULL << 62);
	EXPECT_EQ((1ULL << 63) - 1, rig_state(self->chip[0]).clocks);

	/* The same with a watch, and from an odd count: t = n + (t + 1) / 2 is then 2n. */
	rig_watch(self->chip[0], 0, 1U << PA0, 1U << PA0, 4096);
	tick(self->chip[0], ~0ULL - 2);
	EXPECT_EQ((1ULL << 63) - 1 + 2 * (~0ULL - 2), rig_state(self->chip[0]).clocks);
}

TEST_F(board, an_interrupt_gets_every_edge_at_the_end_of_the_longest_way)
{
	/* Below 53 timers, 2^64 clocks are 2048 edges. The other chips carry wires only. */
	struct rig_chip *last = self->chip[CHIPS - 1];

	make_ripple_counter(self->chip, 54);
	for (int i = 54; i < CHIPS; i++)
		snake(self->chip[i - 1], i > 54 ? TIMER_IN - 1 : TIMER_OUT, self->chip[i]);

	rig_take_irqs(last, 1U << (TIMER_IN - 1), 0);
	tick(self->chip[0], ~0ULL);
	ASSERT_EQ(2047, last->num_reports);
	for (size_t i = 0; i < last->num_reports; i++) {
		ASSERT_EQ(0, last->reports[i].passed);
		ASSERT_EQ(i % 2, last->reports[i].levels >> (TIMER_IN - 1) & 1);
	}
}

/* Each edge of @timer strobes new data into @port, so none can be passed over. */
static void strobe_for_ever(struct rig_chip *timer, struct rig_chip *port)
{
	wire(timer, TIMER_OUT, port, STB_A);
	wire(timer, TIMER_OUT, port, PA0);
	out(port, CSR, ALT3);
}

TEST_F(board, strobes_and_resets_that_change_nothing_any_more_take_no_time)
{
	struct rig_chip *timer = self->chip[0], *port = self->chip[1], *victim = self->chip[2];

	wire(timer, TIMER_OUT, port, STB_A);
	ASSERT_EQ(0, rig_wire(timer, TIMER_OUT, victim, RESET, true));
	start_halving(timer);
	out(port, CSR, ALT3);
	out(victim, CSR, 0x03);
	tick(timer, ~0ULL);
	EXPECT_EQ(0, self->rig.pieces);
	EXPECT_EQ(1, rig_state(port).levels >> BF_A & 1);
	EXPECT_EQ(0, rig_state(victim).command);
}

TEST_F(board, a_piece_has_256_edges_or_records_that_change_few_pins)
{
	struct rig_chip *timer = self->chip[0], *port = self->chip[1];
	const uint32_t all = (1U << 25) - 1;

	strobe_for_ever(timer, port);
	start_halving(timer);
	for (int irq = 0; irq < 2; irq++) {
		rig_watch(port, 0, irq ? 0 : all, irq ? 0 : all, 1024);
		rig_take_irqs(port, irq ? 1U << PA0 | 1U << PB0 : 0, 0);
		tick(timer, 256);

		ASSERT_EQ(0, rig_stimulus(timer, 0, MCS85_AXIS_CLOCKS, 128));
		for (unsigned int i = 0; i < 128; i++)
			ASSERT_TRUE(rig_record(timer, 0, (struct mcs85_record){
				timer->node.clocks + 1 + i, 1U << PA0, i }));
		tick(timer, 128);

		/* Records alone, each at a clock of its own, and each observed. */
		ASSERT_EQ(0, rig_stimulus(port, 0, MCS85_AXIS_CLOCKS, 256));
		for (unsigned int i = 0; i < 256; i++)
			ASSERT_TRUE(rig_record(port, 0, (struct mcs85_record){
				port->node.clocks + 1 + i, 1U << PB0, i << PB0 }));
		tick(port, 256);
		EXPECT_EQ(0, self->rig.pieces);
	}
	tick(timer, 100000);
	EXPECT_LT(0, self->rig.pieces);
}

/*
 * The dearest records that we could build. Each flips every port pin of both chips, through
 * nets or through wires, and TIMER IN too, so that the plan is made again.
 */
TEST_F(board, a_piece_has_16_edges_or_records_on_any_two_chips_with_one_observer)
{
	const uint32_t all = (1U << 25) - 1, flipped = (1U << TIMER_OUT) - 1;

	for (int kind = 0; kind < 3; kind++) {
		struct rig_chip *a = self->chip[2 * kind], *b = self->chip[2 * kind + 1];

		for (unsigned int pin = 0; pin < TIMER_IN; pin++) {
			const struct circuit_pin both[] = { { &a->node, pin }, { &b->node, pin } };

			ASSERT_EQ(0, kind ? 0 : rig_net(both, 2, true));
			if (kind)
				wire(a, kind == 1 ? pin : TIMER_OUT, b, pin);
			if (kind == 2)
				wire(b, pin, a, pin);
		}
		wire(a, PA0, b, TIMER_IN);
		for (struct rig_chip **chip = self->chip + 2 * kind;
		     chip < self->chip + 2 * kind + 2; chip++) {
			start_halving(*chip);
			out(*chip, CSR, ALT4);
			for (int i = 0; i < MCS85_STIMULI_MAX; i++) {
				ASSERT_EQ(0, rig_stimulus(*chip, i, MCS85_AXIS_CLOCKS, 16));
				if (i || *chip == b)
					rig_record(*chip, i, (struct mcs85_record){ 1000, 0, 0 });
			}
		}
		rig_watch(b, 0, all, all, 1024);
		for (int i = 0; i < 16; i++)
			ASSERT_TRUE(rig_record(a, 0, (struct mcs85_record){
				a->node.clocks + 1 + 2 * i, flipped, -(i & 1) }));

		/* With the timer's edges between the records, this is more than was promised. */
		tick(a, 22);
		EXPECT_LE(11, a->stimuli[0].queue.played);
		EXPECT_EQ(0, self->rig.pieces);
	}
}

TEST_F(board, an_island_that_cannot_keep_up_slips_with_its_clocks_and_records)
{
	struct rig_chip *timer = self->chip[0], *port = self->chip[1];
	const uint64_t start = self->rig.now, second = 1000000000;
	struct mcs85_event events[2];
	uint64_t slipped;

	strobe_for_ever(timer, port);
	start_halving(timer);
	rig_watch(port, 0, 1U << PB0, 1U << PB0, 2);
	ASSERT_EQ(0, rig_set_clock(timer, 10000000));
	ASSERT_EQ(0, rig_set_clock(port, 1000));
	ASSERT_EQ(0, rig_stimulus(port, 0, MCS85_AXIS_TIME, 2));
	ASSERT_TRUE(rig_record(port, 0, (struct mcs85_record){ start + 1000000, 1U << PB0, 0 }));

	self->rig.now += second;
	rig_keep_up(timer, CIRCUIT_IMPATIENT);
	slipped = rig_state(timer).slipped_ns;
	ASSERT_LT(second - 1000000, slipped);
	EXPECT_EQ(slipped, rig_state(port).slipped_ns);
	EXPECT_EQ((second - slipped) / 100, rig_state(timer).clocks);
	EXPECT_EQ(0, rig_state(self->chip[2]).slipped_ns);

	/* A record that is written after the slip moves too, and is not late. */
	ASSERT_TRUE(rig_record(port, 0, (struct mcs85_record){ start + 2000000, 1U << PB0, ~0 }));
	self->rig.now += 2000000;
	ASSERT_EQ(2, rig_read(port, 0, events, 2));
	for (unsigned int i = 0; i < 2; i++) {
		EXPECT_EQ(start + (i + 1) * 1000000 + slipped, events[i].time_ns);
		EXPECT_EQ(i + 1, events[i].clock);
	}
	EXPECT_EQ(0, port->stimuli[0].queue.late);
}

/* As the kernel does it: each piece of the TICK ends with a record due, and a catch-up follows. */
TEST_F(board, the_pieces_of_a_tick_do_not_add_up_to_a_slip)
{
	struct rig_script script = { { { 1, 1U << PA0, 0 }, { 1, 1U << PA0, 1 } }, 2, 5000, false };
	struct rig_chip *chip = self->chip[0], *other = self->chip[1];
	struct mcs85_op op = { .code = MCS85_OP_TICK, .clocks = 5000 };
	struct circuit_group group = { .node = &chip->node, .next = &op, .end = &op + 1 };
	unsigned int behind = 0;

	wire(chip, PA0, other, PA0);
	ASSERT_EQ(0, rig_set_clock(other, 1000));
	rig_dialogue(chip, 0, MCS85_AXIS_CLOCKS, 64, &script);
	self->rig.slice = 1;
	self->rig.piece = 1;
	circuit_run_group(&group);
	for (rig_finish(chip); group.paused; rig_finish(chip)) {
		behind += chip->node.island->pace.behind;
		self->rig.now++;
		self->rig.piece = 0;
		rig_keep_up(chip, behind & 1 ? CIRCUIT_PATIENT : CIRCUIT_IMPATIENT);
		self->rig.piece = 1;
		circuit_resume_group(&group);
	}
	EXPECT_LT(1000, behind);
	EXPECT_EQ(0, rig_state(other).slipped_ns);
	EXPECT_EQ(MCS85_DIALOGUE_DONE, chip->stimuli[0].queue.dialogue.status);
}

TEST_F(board, a_patient_caller_gets_over_a_stall_with_no_slip_and_no_loss)
{
	strobe_for_ever(self->chip[0], self->chip[1]);
	start_halving(self->chip[0]);
	rig_watch(self->chip[1], 0, 1U << PA0, 1U << PA0, 65536);
	ASSERT_EQ(0, rig_set_clock(self->chip[0], 300000));
	self->rig.now += 100000000;
	rig_keep_up(self->chip[0], CIRCUIT_PATIENT);
	EXPECT_EQ(0, rig_state(self->chip[0]).slipped_ns);
	EXPECT_EQ(30000, circuit_unread(&self->chip[1]->watches[0]));
}

TEST_F(board, observers_lose_their_edges_before_an_island_slips)
{
	struct rig_chip *fast = self->chip[0], *slow = self->chip[1], *port = self->chip[2];
	const struct circuit_watch *watch = &port->watches[0];

	strobe_for_ever(slow, port);
	wire(fast, TIMER_OUT, port, PB0);
	start_halving(fast);
	start_halving(slow);
	rig_watch(port, 0, 1U << PB0, 1U << PB0, 65536);
	rig_take_irqs(port, 1U << PB0, 0);
	ASSERT_EQ(0, rig_set_clock(fast, 10000000));
	ASSERT_EQ(0, rig_set_clock(slow, 100));
	for (int patient = 0; patient < 2; patient++) {
		self->rig.now += 1000000000;
		rig_keep_up(fast, patient ? CIRCUIT_PATIENT : CIRCUIT_IMPATIENT);
	}
	EXPECT_EQ(0, rig_state(port).slipped_ns);
	EXPECT_GT(65536, circuit_unread(watch));
	EXPECT_EQ(20000000, rig_state(fast).clocks);
	EXPECT_EQ(200, rig_state(slow).clocks);
}

TEST_F(board, an_island_that_is_behind_when_it_is_joined_takes_nobody_back_in_time)
{
	struct rig_chip *timer = self->chip[0], *other = self->chip[2];
	struct mcs85_event event = {};

	strobe_for_ever(timer, self->chip[1]);
	start_halving(timer);
	start_halving(other);
	rig_watch(other, 0, 1U << TIMER_OUT, 1U << TIMER_OUT, 4096);
	ASSERT_EQ(0, rig_set_clock(timer, 10000000));
	ASSERT_EQ(0, rig_set_clock(other, 1000));
	self->rig.now += 1000000000;
	rig_enter(other);

	ASSERT_EQ(0, rig_join(timer, other));
	self->rig.now += 500;
	rig_keep_up(timer, CIRCUIT_IMPATIENT);
	EXPECT_EQ(500, rig_state(other).slipped_ns);
	for (unsigned int clock = 1; clock <= 1000; clock++) {
		ASSERT_EQ(1, rig_read(other, 0, &event, 1));
		ASSERT_EQ(1000 + clock * 1000000ULL, event.time_ns);
	}
	EXPECT_EQ(1000, rig_state(other).clocks);
}

TEST_F(board, records_stay_exact_below_63_timers)
{
	struct rig_chip *last = self->chip[CHIPS - 1];

	make_ripple_counter(self->chip, CHIPS);
	rig_watch(self->chip[0], 0, 1U << TIMER_OUT, 1U << TIMER_OUT, 16);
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

/* Every interrupt, of which those in @full have no room, and some watches. */
static void observe_all(struct rig_chip *chip, uint32_t full)
{
	const uint32_t all = (1U << 25) - 1;

	rig_take_irqs(chip, all, full);
	for (int i = 0; i < RIG_WATCHES; i++)
		rig_watch(chip, i, all, all, 16);
}

TEST_F(board, no_step_of_work_is_long_with_the_most_nets_and_stimuli)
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

		if (!number)
			observe_all(chip, 0);
		ASSERT_EQ(0, rig_stimulus(chip, number, MCS85_AXIS_TIME, 1));
		ASSERT_TRUE(rig_record(chip, number,
				       (struct mcs85_record){ 2000 + i, 0x7fffff, -(i & 1) }));
	}
	self->rig.longest_slice = 0;

	self->rig.now += 1000000;
	EXPECT_EQ(0, rig_enter(self->chip[0])->island->playing);
	EXPECT_LT(self->rig.slice, self->rig.longest_slice);
	EXPECT_GE(self->rig.slice + 5000, self->rig.longest_slice);
}

TEST_F(board, no_step_of_work_is_long_on_the_largest_board)
{
	make_ripple_counter(self->chip, CHIPS);
	for (int i = 0; i < CHIPS; i++)
		observe_all(self->chip[i], ~0U);
	self->rig.longest_slice = 0;

	tick(self->chip[0], ~0ULL);
	ASSERT_EQ(0, rig_set_clock(self->chip[0], 10000000));
	self->rig.now += 1000000000;
	out(self->chip[1], CSR, 0x0f);
	EXPECT_LT(self->rig.slice, self->rig.longest_slice);
	EXPECT_GE(self->rig.slice + 5000, self->rig.longest_slice);
}

TEST_HARNESS_MAIN
