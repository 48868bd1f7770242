// SPDX-License-Identifier: GPL-2.0-only
/* Watches, and time. */
#include <poll.h>
#include <sys/time.h>

#include "selftests/library/fixture.h"

static struct mcs85_watcher *watch_edges(struct mcs85_chip *chip, unsigned int pin, size_t size)
{
	return mcs85_chip_watch(chip, PIN(pin), PIN(pin), size);
}

TEST_F(lib, a_watch_records_the_matching_edges)
{
	struct mcs85_watcher *watcher;
	struct mcs85_event events[4];
	uint64_t before = mcs85_board_now(self->board);

	ASSERT_EQ(0, mcs85_chip_tick(self->ram, 7));
	watcher = mcs85_chip_watch(self->ram, 1, 2, 16);
	ASSERT_NE(NULL, watcher);
	EXPECT_EQ(0xbfffffU, mcs85_watcher_start(watcher)->levels);
	EXPECT_EQ(7U, mcs85_watcher_start(watcher)->clock);
	EXPECT_GE(mcs85_watcher_start(watcher)->time_ns, before);
	EXPECT_EQ(0, mcs85_watcher_read(watcher, events, 4, 0));

	ASSERT_EQ(0, mcs85_chip_drive(self->ram, 7, 0));
	ASSERT_EQ(0, mcs85_chip_drive(self->ram, 6, 6));
	ASSERT_EQ(0, mcs85_chip_tick(self->ram, 1));
	ASSERT_EQ(0, mcs85_chip_drive(self->ram, 7, 1));
	EXPECT_EQ(EINVAL, error_of(mcs85_watcher_read(watcher, events, 0, 0)));
	ASSERT_EQ(1, mcs85_watcher_read(watcher, events, 1, -1));
	ASSERT_EQ(1, mcs85_watcher_read(watcher, events + 1, SIZE_MAX, -1));
	EXPECT_TRUE(events[0].changed == 2 && events[0].levels == 0xbffff8 && events[0].clock == 7);
	EXPECT_TRUE(events[1].changed == 3 && events[1].levels == 0xbffff9 && events[1].clock == 8);
	EXPECT_LE(events[1].time_ns, mcs85_board_now(self->board));
	mcs85_watcher_close(watcher);
}

TEST_F(lib, changes_that_find_the_queue_full_are_counted)
{
	struct mcs85_watcher *watcher = watch_edges(self->ram, PA0, 3);
	struct mcs85_event events[8];

	for (int i = 0; i < 10; i++)
		ASSERT_EQ(0, mcs85_chip_drive(self->ram, 1, i));
	ASSERT_EQ(2, mcs85_watcher_read(watcher, events, 2, 0));
	for (int i = 0; i < 5; i++)
		ASSERT_EQ(0, mcs85_chip_drive(self->ram, 1, i));

	ASSERT_EQ(3, mcs85_watcher_read(watcher, events, 8, 0));
	EXPECT_TRUE(events[0].lost == 0 && events[1].lost == 7 && events[2].lost == 0);
	/* No record follows the last three changes, so they get one of their own. */
	ASSERT_EQ(1, mcs85_watcher_read(watcher, events, 8, 0));
	EXPECT_TRUE(events[0].lost == 3 && events[0].changed == 0 && !(events[0].levels & 1));
	EXPECT_EQ(0, mcs85_watcher_read(watcher, events, 8, 0));
	mcs85_watcher_close(watcher);
}

TEST_F(lib, a_destroyed_chips_watch_gives_what_is_left)
{
	struct mcs85_watcher *watcher = watch_edges(self->rom, PA0, 1);
	struct mcs85_event event;

	ASSERT_EQ(0, mcs85_chip_drive(self->rom, 1, 0));
	ASSERT_EQ(0, mcs85_chip_drive(self->rom, 1, 1));
	ASSERT_EQ(0, mcs85_board_destroy(self->board, "t-rom"));
	ASSERT_EQ(1, mcs85_watcher_read(watcher, &event, 1, -1));
	EXPECT_EQ(1U, event.changed);
	ASSERT_EQ(1, mcs85_watcher_read(watcher, &event, 1, -1));
	EXPECT_EQ(1U, event.lost);
	EXPECT_EQ(ENODEV, error_of(mcs85_watcher_read(watcher, &event, 1, -1)));
	mcs85_watcher_close(watcher);
}

TEST_F_TIMEOUT(lib, watches_have_limits, LONG_TEST)
{
	struct mcs85_chip *third = make_open(self->board, "t-third", 8155);
	struct mcs85_watcher *watchers[128];

	EXPECT_EQ(EINVAL, error_of_null(mcs85_chip_watch(self->ram, 0, 0, 1)));
	EXPECT_EQ(EINVAL, error_of_null(watch_edges(self->rom, 17, 1)));
	EXPECT_EQ(EINVAL, error_of_null(watch_edges(self->ram, PA0, 0)));
	EXPECT_EQ(EINVAL, error_of_null(watch_edges(self->ram, PA0, 65537)));

	/* Each queue counts as 65536 records, and 128 of those are 8388608. */
	for (int i = 0; i < 128; i++) {
		EXPECT_TRUE(i != 64 || error_of_null(watch_edges(self->ram, PA0, 1)) == ENOSPC);
		watchers[i] = watch_edges(i < 64 ? self->ram : self->rom, PA0, 32769);
		ASSERT_NE(NULL, watchers[i]);
	}
	EXPECT_EQ(ENOSPC, error_of_null(watch_edges(third, PA0, 1)));
	mcs85_watcher_close(watchers[0]);
	watchers[0] = watch_edges(self->ram, PA0, 65536);
	EXPECT_NE(NULL, watchers[0]);

	for (int i = 0; i < 128; i++)
		mcs85_watcher_close(watchers[i]);
	mcs85_chip_close(third);
}

TEST_F(lib, waiting_brings_edges_at_their_exact_times)
{
	struct mcs85_watcher *watcher = watch_edges(self->ram, TIMER_OUT, 65536);
	struct mcs85_event last, event;

	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 1000));
	ASSERT_EQ(0, start(self->ram, SQUARE | 10));
	ASSERT_EQ(1, mcs85_watcher_read(watcher, &last, 1, -1));
	for (int i = 0; i < 4; i++, last = event) {
		ASSERT_EQ(1, mcs85_watcher_read(watcher, &event, 1, INT64_MAX));
		EXPECT_EQ(5U * MILLISECOND, event.time_ns - last.time_ns);
		EXPECT_EQ(5U, event.clock - last.clock);
		EXPECT_GE(mcs85_board_now(self->board), event.time_ns);
	}
	mcs85_watcher_close(watcher);
}

TEST_F(lib, a_timeout_and_a_sleep_last_at_least_as_long_as_asked)
{
	struct mcs85_watcher *watcher = watch_edges(self->ram, PA0, 1);
	uint64_t before = mcs85_board_now(self->board);
	struct mcs85_event event;

	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 1000000));
	EXPECT_EQ(0, mcs85_watcher_read(watcher, &event, 1, 20 * MILLISECOND));
	EXPECT_GE(mcs85_board_now(self->board), before + 20 * MILLISECOND);
	EXPECT_EQ(0, mcs85_board_sleep(self->board, 10 * MILLISECOND));
	EXPECT_GE(state_of(self->ram).clocks, 30000U);
	mcs85_watcher_close(watcher);
}

static void on_alarm(int number)
{
}

/* The timer, which strobes ever new data into its chip, keeps a local board busy. */
TEST_F(lib, a_signal_ends_a_wait)
{
	struct itimerval often = { { 0, 20000 }, { 0, 20000 } }, never = {};
	struct mcs85_watcher *watcher = watch_edges(self->ram, PA0, 1);
	struct mcs85_event event;

	ASSERT_EQ(0, mcs85_chip_wire(self->ram, PIN(TIMER_OUT), self->ram, PIN(STB_A), 0));
	ASSERT_EQ(0, mcs85_chip_wire(self->ram, PIN(TIMER_OUT), self->ram, PIN(PA0 + 1), 0));
	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 100));
	ASSERT_EQ(0, start(self->ram, SQUARE | 2));
	ASSERT_EQ(0, mcs85_chip_write(self->ram, CSR, ALT3));

	signal(SIGALRM, on_alarm);
	ASSERT_EQ(0, setitimer(ITIMER_REAL, &often, NULL));
	EXPECT_EQ(EINTR, error_of(mcs85_watcher_read(watcher, &event, 1, -1)));
	EXPECT_EQ(EINTR, error_of(mcs85_board_sleep(self->board, 1000000000 * SECOND)));
	ASSERT_EQ(0, setitimer(ITIMER_REAL, &never, NULL));
	mcs85_watcher_close(watcher);
}

#ifdef LOCAL_BOARD

TEST_F(lib, local_time_moves_only_when_asked_and_by_just_so_much)
{
	struct mcs85_watcher *watcher = watch_edges(self->ram, TIMER_OUT, 4);
	struct mcs85_event event;
	uint64_t next;

	EXPECT_EQ(EDEADLK, error_of(mcs85_board_next_edge(self->board, &next)));
	EXPECT_EQ(EDEADLK, error_of(mcs85_watcher_read(watcher, &event, 1, -1)));
	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 3));
	ASSERT_EQ(0, start(self->ram, ONE_SQUARE | 6));
	usleep(1000);
	EXPECT_EQ(0U, state_of(self->ram).time_ns);

	/* The first pulse loads the counter, so the fourth is the fall: 4/3 s, rounded up. */
	ASSERT_EQ(0, mcs85_board_next_edge(self->board, &next));
	EXPECT_EQ(1333333334U, next);
	EXPECT_EQ(0, mcs85_watcher_read(watcher, &event, 1, 1333333333));
	EXPECT_EQ(1333333333U, mcs85_board_now(self->board));
	ASSERT_EQ(1, mcs85_watcher_read(watcher, &event, 1, 1));
	EXPECT_EQ(1333333334U, event.time_ns);
	ASSERT_EQ(1, mcs85_watcher_read(watcher, &event, 1, 100 * SECOND));
	EXPECT_EQ(2333333334U, mcs85_board_now(self->board));
	EXPECT_EQ(EDEADLK, error_of(mcs85_watcher_read(watcher, &event, 1, -1)));
	EXPECT_EQ(2333333334U, mcs85_board_now(self->board));
	mcs85_watcher_close(watcher);
}

TEST_F(lib, local_time_has_an_end)
{
	struct mcs85_watcher *watcher = watch_edges(self->ram, TIMER_OUT, 4);
	struct mcs85_event event;

	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 10000000));
	EXPECT_EQ(EOVERFLOW, error_of(mcs85_board_sleep(self->board, (1ULL << 61) + 1)));
	ASSERT_EQ(0, mcs85_board_sleep(self->board, 1ULL << 61));
	EXPECT_EQ((1ULL << 61) / 100, state_of(self->ram).clocks);
	EXPECT_EQ(EOVERFLOW, error_of(mcs85_board_sleep(self->board, UINT64_MAX)));
	ASSERT_EQ(0, start(self->ram, SQUARE | 2));
	EXPECT_EQ(EOVERFLOW, error_of(mcs85_watcher_read(watcher, &event, 1, -1)));
	EXPECT_EQ(EOVERFLOW, error_of(mcs85_watcher_read(watcher, &event, 1, INT64_MAX)));
	EXPECT_EQ(1ULL << 61, mcs85_board_now(self->board));
	mcs85_watcher_close(watcher);
}

/* Edge by edge this would take centuries, and the test would time out. */
TEST_F(lib, a_timer_that_nothing_watches_costs_no_work)
{
	ASSERT_EQ(0, mcs85_chip_wire(self->ram, PIN(TIMER_OUT), self->rom, PIN(PA0), 0));
	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 10000000));
	ASSERT_EQ(0, start(self->ram, SQUARE | 2));
	ASSERT_EQ(0, mcs85_board_sleep(self->board, 1000000000 * SECOND));
	/* An odd count is k = 0, and an even one is the low half. */
	EXPECT_EQ(10000000000000000U, state_of(self->ram).clocks);
	EXPECT_EQ(0, mcs85_chip_get_pins(self->rom, PIN(PA0)));
}

/* The most listeners that one edge can have: 64 wired chips, each with 64 watches. */
TEST_F_TIMEOUT(lib, a_sleep_delivers_every_edge_of_the_fastest_timer, LONG_TEST)
{
	static struct mcs85_watcher *watchers[64][64];
	struct mcs85_chip *chips[64] = { self->ram };
	struct mcs85_event events[201];
	char name[8];

	for (int i = 0; i < 64; i++) {
		snprintf(name, sizeof(name), "t-%d", i);
		chips[i] = chips[i] ?: make_open(self->board, name, 8155);
		ASSERT_EQ(0, mcs85_chip_wire(self->ram, PIN(TIMER_OUT), chips[i], PIN(PA0), 0));
		for (int j = 0; j < 64; j++)
			watchers[i][j] = watch_edges(chips[i], PA0, 256);
	}
	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 10000000));
	ASSERT_EQ(0, start(self->ram, SQUARE | 2));
	ASSERT_EQ(0, mcs85_board_sleep(self->board, 201 * 100));

	for (int i = 0; i < 64 * 64; i++) {
		ASSERT_EQ(200, mcs85_watcher_read(watchers[i / 64][i % 64], events, 201, 0));
		for (unsigned int n = 0; n < 200; n++)
			ASSERT_TRUE(events[n].time_ns == (n + 2) * 100 && !events[n].lost);
		mcs85_watcher_close(watchers[i / 64][i % 64]);
	}
	for (int i = 1; i < 64; i++)
		mcs85_chip_close(chips[i]);
}

/* Chips that no wire joins still share the board's time. */
TEST_F(lib, a_sleep_runs_every_timer_of_the_board)
{
	struct mcs85_watcher *watchers[20];
	struct mcs85_event events[1000];
	char name[8];

	for (int i = 0; i < 20; i++) {
		struct mcs85_chip *chip;

		snprintf(name, sizeof(name), "t-%d", i);
		chip = make_open(self->board, name, 8155);
		watchers[i] = watch_edges(chip, TIMER_OUT, 1000);
		ASSERT_EQ(0, mcs85_chip_set_clock(chip, 10 + i * 7 % 20));
		ASSERT_EQ(0, start(chip, SQUARE | 2));
		mcs85_chip_close(chip);
	}
	ASSERT_EQ(0, mcs85_board_sleep(self->board, 5 * SECOND));
	for (int i = 0; i < 20; i += 2) {
		snprintf(name, sizeof(name), "t-%d", i);
		ASSERT_EQ(0, mcs85_board_destroy(self->board, name));
	}
	ASSERT_EQ(0, mcs85_board_sleep(self->board, 5 * SECOND));

	for (int i = 0; i < 20; i++) {
		EXPECT_EQ((i % 2 ? 10 : 5) * (10 + i * 7 % 20) - 1,
			  mcs85_watcher_read(watchers[i], events, 1000, 0));
		mcs85_watcher_close(watchers[i]);
	}
}

#else

TEST_F(lib, the_descriptor_polls)
{
	struct mcs85_watcher *watcher = watch_edges(self->ram, PA0, 1);

	EXPECT_EQ(0, poll_now(mcs85_watcher_fd(watcher)));
	ASSERT_EQ(0, mcs85_chip_drive(self->ram, 1, 0));
	EXPECT_TRUE(poll_now(mcs85_watcher_fd(watcher)) & POLLIN);
	mcs85_watcher_close(watcher);
}

#endif

TEST_HARNESS_MAIN
