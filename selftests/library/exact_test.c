// SPDX-License-Identifier: GPL-2.0-only
/* A chip's state depends neither on who watches it, nor on how its clocks are cut into calls. */
#include <pthread.h>
#include <signal.h>
#include <sys/time.h>

#include "selftests/lib/lines.h"
#include "selftests/library/fixture.h"

#define CHIPS		5
#define CLOCKS		6000
#define ALL_PINS	0x1ffffff

#ifdef LOCAL_BOARD
#define BOARDS		200
#define GPIO		0
#else
#define BOARDS		20
#define GPIO		MCS85_GPIO_PINS
#endif

static unsigned int below(unsigned int *seed, unsigned int limit)
{
	return (rand_r(seed) >> 4) % limit;
}

static void command(struct mcs85_chip *chip, unsigned int setting, unsigned int ports)
{
	if (mcs85_chip_write(chip, TIMER_LO, setting & 0xff) ||
	    mcs85_chip_write(chip, TIMER_HI, setting >> 8) ||
	    mcs85_chip_write(chip, CSR, START | ports))
		abort();
}

/* Timers that clock, strobe and reset each other, and strobes that do so in turn. */
static void build(struct mcs85_chip **chips, unsigned int seed)
{
	static const unsigned int sources[] = { TIMER_OUT, TIMER_OUT, TIMER_OUT, BF_A, INTR_B };
	static const unsigned int sinks[] = { STB_A, STB_A, STB_B, PA0, PB0 + 1 };

	for (int i = 0; i < CHIPS; i++) {
		unsigned int count = i < 2 ? 2 + below(&seed, 3) : 2 + below(&seed, 90);

		command(chips[i], (i < 2 ? SQUARE : below(&seed, 4) << 14) | count,
			ALT4 | INTE_B | below(&seed, 4));
		mcs85_chip_write(chips[i], PA, 0x5a);
		if (i)
			mcs85_chip_wire(chips[below(&seed, i > 1 ? 2 : 1)], PIN(TIMER_OUT),
					chips[i], PIN(TIMER_IN), 0);
	}
	/* Some of these are refused, and each time the same. */
	for (int i = 0; i < 2; i++)
		mcs85_chip_wire(chips[2 + below(&seed, 3)], PIN(TIMER_OUT),
				chips[1 + below(&seed, 4)], PIN(RESET), MCS85_WIRE_INVERT);
	for (int i = 0; i < 12; i++) {
		struct mcs85_chip *src = chips[below(&seed, CHIPS)];
		struct mcs85_chip *dst = chips[below(&seed, CHIPS)];
		unsigned int from = sources[below(&seed, 5)], to = sinks[below(&seed, 5)];

		mcs85_chip_wire(src, PIN(from), dst, PIN(to), below(&seed, 2));
	}
}

/* Returns a request for both edges of a pin, or -1 on a local board. */
static int take_interrupt(int chip, unsigned int pin)
{
#ifdef LOCAL_BOARD
	return -1;
#else
	int gpiochip = must(open_gpiochip(numbered(chip), "pins"));
	int line = must(request_lines(gpiochip, pin, 1, BOTH_EDGES, 0));

	close(gpiochip);
	return line;
#endif
}

/* Give the first chip CLOCKS pulses, at most @most in a call. */
static void give_clocks(struct mcs85_chip **chips, unsigned int most, bool observed,
			unsigned int seed)
{
	struct mcs85_watcher *watchers[CHIPS] = {};
	struct mcs85_event events[64];
	int line = observed ? take_interrupt(2 + below(&seed, 3), STB_A) : -1;

	for (int i = 0; observed && i < CHIPS; i++)
		watchers[i] = mcs85_chip_watch(chips[i], below(&seed, 2) ? ALL_PINS : PIN(STB_A),
					       PIN(TIMER_OUT), 1 << below(&seed, 14));
	for (unsigned int left = CLOCKS, clocks; left; left -= clocks) {
		clocks = most < CLOCKS ? 1 + below(&seed, most) : left;
		clocks = clocks < left ? clocks : left;
		if (mcs85_chip_tick(chips[0], clocks))
			abort();
		if (observed)
			mcs85_watcher_read(watchers[below(&seed, CHIPS)], events, 64, 0);
	}
	for (int i = 0; i < CHIPS; i++)
		mcs85_watcher_close(watchers[i]);
	if (line >= 0)
		close(line);
}

TEST_F_TIMEOUT(lib, the_same_clocks_give_the_same_state_however_cut_or_watched, LONG_TEST)
{
	static const struct {
		unsigned int most;
		bool observed;
	} ways[] = {
		{ 1, false }, { CLOCKS, false }, { CLOCKS, true }, { 900, true }, { 70, false },
	};
	static struct mcs85_snapshot blank[CHIPS], begun[CHIPS], single[CHIPS], ended[CHIPS];
	unsigned int resets = 0, strobes = 0;
	struct mcs85_chip *chips[CHIPS];
	char name[8];

	for (int i = 0; i < CHIPS; i++) {
		snprintf(name, sizeof(name), "t-%d", i);
		ASSERT_EQ(0, make(self->board, name, 8155, EXTERNAL, GPIO));
		chips[i] = mcs85_chip_open(self->board, name, 0);
	}
	ASSERT_EQ(0, mcs85_chips_save(chips, blank, CHIPS));

	for (unsigned int seed = 1; seed <= BOARDS; seed++) {
		build(chips, seed);
		ASSERT_EQ(0, mcs85_chips_save(chips, begun, CHIPS));
		for (size_t way = 0; way < ARRAY_SIZE(ways); way++) {
			ASSERT_EQ(0, mcs85_chips_restore(chips, begun, CHIPS));
			give_clocks(chips, ways[way].most, ways[way].observed, seed + way);
			ASSERT_EQ(0, mcs85_chips_save(chips, way ? ended : single, CHIPS));
			ASSERT_TRUE(!way || !memcmp(single, ended, sizeof(single)))
				TH_LOG("seed %u, way %zu", seed, way);
		}
		for (int i = 0; i < CHIPS; i++) {
			resets += begun[i].registers.command && !single[i].registers.command;
			strobes += begun[i].registers.port[0].flags !=
				   single[i].registers.port[0].flags && single[i].registers.command;
			for (unsigned int pin = 0; pin <= RESET; pin++)
				mcs85_chip_unwire(chips[i], PIN(pin));
		}
		ASSERT_EQ(0, mcs85_chips_restore(chips, blank, CHIPS));
	}
	EXPECT_LT(BOARDS, resets);
	EXPECT_LT(BOARDS / 2, strobes);
	for (int i = 0; i < CHIPS; i++)
		mcs85_chip_close(chips[i]);
}

TEST_F(lib, a_watch_on_a_prescaler_does_not_stop_a_watchdog)
{
	struct mcs85_chip *dog = make_open(self->board, "t-dog", 8155);
	struct mcs85_watcher *watcher = mcs85_chip_watch(dog, PIN(TIMER_IN), PIN(TIMER_IN), 65536);

	ASSERT_EQ(0, mcs85_chip_wire(self->ram, PIN(TIMER_OUT), dog, PIN(TIMER_IN), 0));
	ASSERT_EQ(0, mcs85_chip_wire(dog, PIN(TIMER_OUT), self->rom, PIN(ROM_RESET),
				     MCS85_WIRE_INVERT));
	ASSERT_EQ(0, mcs85_chip_write(self->rom, DDRA, 0xff));
	ASSERT_EQ(0, start(dog, ONE_PULSE | 1500));
	ASSERT_EQ(0, start(self->ram, SQUARE | 2));
	ASSERT_EQ(0, mcs85_chip_tick(self->ram, 4000));
	EXPECT_EQ(0xff, mcs85_chip_get_pins(self->rom, PORT(PA0)));
	mcs85_watcher_close(watcher);
	mcs85_chip_close(dog);
}

TEST_F_TIMEOUT(lib, a_tick_fills_the_longest_queue_before_it_loses_an_edge, LONG_TEST)
{
	static struct mcs85_event events[MCS85_WATCH_QUEUE_MAX];
	struct mcs85_watcher *watchers[] = {
		mcs85_chip_watch(self->ram, PIN(TIMER_OUT), PIN(TIMER_OUT), ARRAY_SIZE(events)),
		mcs85_chip_watch(self->rom, PIN(PA0), PIN(PA0), ARRAY_SIZE(events)),
	};

	/* With a count of 2, every clock after the first is an edge. */
	ASSERT_EQ(0, mcs85_chip_wire(self->ram, PIN(TIMER_OUT), self->rom, PIN(PA0), 0));
	ASSERT_EQ(0, start(self->ram, SQUARE | 2));
	ASSERT_EQ(0, mcs85_chip_tick(self->ram, ~0ULL));
	for (int wired = 0; wired < 2; wired++) {
		ASSERT_EQ(65536, mcs85_watcher_read(watchers[wired], events, 65536, 0));
		for (unsigned int i = 0; i < 65536; i++) {
			ASSERT_TRUE(!events[i].lost && events[i].clock == (wired ? 0 : i + 2));
			ASSERT_EQ(i % 2, events[i].levels >> (wired ? PA0 : TIMER_OUT) & 1);
		}
		ASSERT_EQ(1, mcs85_watcher_read(watchers[wired], events, 65536, 0));
		EXPECT_EQ(~0ULL - 1 - 65536, events[0].lost);
		mcs85_watcher_close(watchers[wired]);
	}
}

TEST_F_TIMEOUT(lib, all_records_of_one_clock_act_before_the_next_operation, LONG_TEST)
{
	struct mcs85_player *player = mcs85_chip_play(self->ram, MCS85_AXIS_CLOCKS, 20001);
	struct mcs85_op ops[] = {
		{ .code = MCS85_OP_TICK, .clocks = 5 }, { .code = MCS85_OP_SENSE },
	};
	static struct mcs85_record records[20001];
	struct mcs85_progress progress;

	for (size_t i = 0; i < ARRAY_SIZE(records); i++)
		records[i] = (struct mcs85_record){ 5, i < 20000 ? PIN(PA0) : PIN(PB0), i & 1 };
	ASSERT_EQ(20001, mcs85_player_write(player, records, 20001, 0));
	ASSERT_EQ(0, mcs85_chip_batch(self->ram, ops, 2, NULL, NULL));
	EXPECT_EQ(0U, ops[1].levels & PIN(PB0));
	EXPECT_EQ(5U, ops[0].clocks);
	ASSERT_EQ(0, mcs85_player_progress(player, &progress));
	EXPECT_EQ(0U, progress.late + progress.waiting + state_of(self->ram).slipped_ns);
	mcs85_player_close(player);
}

/* The chip's timer strobes its own port, each time with new data, so a TICK has no short cut. */
static int strobe_itself(struct mcs85_chip *chip)
{
	command(chip, SQUARE | 2, ALT3);
	return mcs85_chip_wire(chip, PIN(TIMER_OUT), chip, PIN(STB_A), 0) ?:
	       mcs85_chip_wire(chip, PIN(TIMER_OUT), chip, PIN(PA0), 0);
}

static void do_nothing(int signal)
{
}

TEST_F(lib, a_signal_stops_a_long_tick_which_says_how_many_clocks_are_left)
{
	struct mcs85_op ops[] = {
		{ .code = MCS85_OP_SENSE }, { .code = MCS85_OP_TICK, .clocks = ~0ULL },
	};
	struct itimerval often = { { 0, 20000 }, { 0, 20000 } }, off = {};
	struct sigaction action = { .sa_handler = do_nothing, .sa_flags = SA_RESTART };
	size_t done, failed;

	ASSERT_EQ(0, strobe_itself(self->ram));
	sigaction(SIGALRM, &action, NULL);
	setitimer(ITIMER_REAL, &often, NULL);
	EXPECT_EQ(EINTR, error_of(mcs85_chip_run(self->ram, &ops[1])));
	EXPECT_EQ(~0ULL, state_of(self->ram).clocks + ops[1].clocks);
	EXPECT_EQ(EINTR, error_of(mcs85_chip_batch(self->ram, ops, 2, &done, &failed)));
	setitimer(ITIMER_REAL, &off, NULL);

	EXPECT_TRUE(done == 1 && failed == 1);
	EXPECT_EQ(~0ULL, state_of(self->ram).clocks + ops[1].clocks);
}

static void *change_the_clock(void *chip)
{
	while (!state_of(chip).clocks)
		usleep(1000);
	mcs85_chip_set_clock(chip, 1);
	return NULL;
}

TEST_F(lib, another_thread_comes_between_the_pieces_and_stops_a_tick_by_its_clock)
{
	struct mcs85_op tick = { .code = MCS85_OP_TICK, .clocks = ~0ULL };
	uint64_t began = mcs85_board_now(self->board);
	struct mcs85_state state;
	pthread_t thread;

	ASSERT_EQ(0, strobe_itself(self->ram));
	ASSERT_EQ(0, pthread_create(&thread, NULL, change_the_clock, self->ram));
	EXPECT_EQ(EBUSY, error_of(mcs85_chip_run(self->ram, &tick)));
	pthread_join(thread, NULL);

	/* The new clock adds a pulse each second. */
	state = state_of(self->ram);
	EXPECT_LT(0U, ~tick.clocks);
	EXPECT_GE((state.time_ns - began) / SECOND, state.clocks - ~tick.clocks);
}

TEST_HARNESS_MAIN
