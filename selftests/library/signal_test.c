// SPDX-License-Identifier: GPL-2.0-only
/* Nets, players and snapshots. */
#include <poll.h>

#include "selftests/library/fixture.h"

static int join(struct mcs85_chip *a, unsigned int a_pin, struct mcs85_chip *b, unsigned int b_pin,
		unsigned int flags)
{
	const struct mcs85_pin pins[] = { { a, a_pin }, { b, b_pin } };

	return mcs85_net_join(pins, ARRAY_SIZE(pins), flags);
}

static struct mcs85_progress progress_of(struct mcs85_player *player)
{
	struct mcs85_progress progress;

	if (mcs85_player_progress(player, &progress))
		abort();
	return progress;
}

TEST_F(lib, a_net_carries_levels_both_ways)
{
	struct mcs85_net_pin others[2];
	unsigned int flags = ~0U;

	ASSERT_EQ(0, join(self->ram, PA0, self->rom, PB0, 0));
	ASSERT_EQ(0, mcs85_chip_write(self->rom, DDRB, 1));
	EXPECT_EQ(0, mcs85_chip_get_pins(self->ram, PIN(PA0)));
	ASSERT_EQ(0, mcs85_chip_write(self->rom, DDRB, 0));
	EXPECT_EQ(1, mcs85_chip_get_pins(self->ram, PIN(PA0)));
	ASSERT_EQ(0, mcs85_chip_drive(self->ram, PIN(PA0), 0));
	EXPECT_EQ(0, mcs85_chip_get_pins(self->rom, PIN(PB0)));

	EXPECT_EQ(1, mcs85_chip_get_net(self->ram, PA0, NULL, 0, NULL));
	ASSERT_EQ(1, mcs85_chip_get_net(self->ram, PA0, others, SIZE_MAX, &flags));
	EXPECT_STREQ("t-rom", others[0].name);
	EXPECT_TRUE(others[0].pin == PB0 && flags == 0);

	ASSERT_EQ(0, mcs85_chip_leave_net(self->ram, PA0));
	EXPECT_EQ(1, mcs85_chip_get_pins(self->rom, PIN(PB0)));
	EXPECT_EQ(0, mcs85_chip_get_net(self->rom, PB0, others, 2, NULL));
	EXPECT_EQ(ENOENT, error_of(mcs85_chip_leave_net(self->ram, PA0)));
	EXPECT_EQ(ENOENT, error_of(mcs85_chip_get_net(self->ram, PA0, others, 2, NULL)));
}

TEST_F(lib, a_bad_net_is_refused)
{
	struct mcs85_chip *reader = mcs85_chip_open(self->board, "t-rom", MCS85_OPEN_READ_ONLY);
	struct mcs85_board *elsewhere = mcs85_board_open_local();
	struct mcs85_chip *foreign = make_open(elsewhere, "t-far", 8155);
	struct mcs85_pin many[MCS85_NET_PINS_MAX + 1] = {};

	ASSERT_EQ(0, mcs85_chip_wire(self->rom, 1, self->ram, PIN(PB0), 0));
	ASSERT_EQ(0, join(self->ram, 1, self->rom, 1, MCS85_NET_PULL_DOWN));
	EXPECT_EQ(EBUSY, error_of(join(self->ram, PB0, self->rom, 2, 0)));
	EXPECT_EQ(EBUSY, error_of(join(self->ram, 1, self->rom, 2, 0)));
	EXPECT_EQ(EBUSY, error_of(mcs85_chip_wire(self->rom, 1, self->ram, PIN(1), 0)));
	EXPECT_EQ(EBADF, error_of(join(self->ram, 2, reader, 2, 0)));
	EXPECT_EQ(EBADF, error_of(mcs85_chip_leave_net(reader, 1)));
	EXPECT_EQ(EINVAL, error_of(join(self->ram, 2, self->rom, ROM_RESET + 1, 0)));
	EXPECT_EQ(EINVAL, error_of(join(self->ram, 2, self->rom, 2, 2)));
	EXPECT_EQ(EXDEV, error_of(join(self->ram, 2, foreign, 2, 0)));
	EXPECT_EQ(EINVAL, error_of(mcs85_net_join(many, 0, 0)));
	EXPECT_EQ(ENOSPC, error_of(mcs85_net_join(many, ARRAY_SIZE(many), 0)));
	EXPECT_TRUE(state_of(self->ram).netted == PIN(1) && state_of(self->rom).netted == PIN(1));

	ASSERT_EQ(0, mcs85_board_destroy(self->board, "t-rom"));
	EXPECT_EQ(ENODEV, error_of(join(self->ram, 2, self->rom, 2, 0)));
	mcs85_chip_close(reader);
	mcs85_chip_close(foreign);
	mcs85_board_close(elsewhere);
}

TEST_F_TIMEOUT(lib, no_call_joins_a_65th_chip, LONG_TEST)
{
	struct mcs85_chip *row[MCS85_BOARD_CHIPS_MAX] = { self->ram };
	struct mcs85_chip *both[] = { self->rom, self->ram };
	static struct mcs85_snapshot saved[2];
	char name[16];

	/* Wires and nets in turn */
	for (int i = 1; i < MCS85_BOARD_CHIPS_MAX; i++) {
		snprintf(name, sizeof(name), "t-%d", i);
		row[i] = make_open(self->board, name, 8355);
		ASSERT_NE(NULL, row[i]);
		ASSERT_EQ(0, i % 2 ? mcs85_chip_wire(row[i - 1], PIN(PA0), row[i], PIN(PB0), 0) :
				     join(row[i - 1], PB0 + 1, row[i], PB0 + 1, 0));
	}

	EXPECT_EQ(ENOSPC, error_of(mcs85_chip_wire(self->rom, PIN(2), self->ram, PIN(2), 0)));
	EXPECT_EQ(ENOSPC, error_of(mcs85_chip_wire(self->ram, PIN(2), self->rom, PIN(2), 0)));
	EXPECT_EQ(ENOSPC, error_of(join(self->rom, 2, self->ram, 2, 0)));
	EXPECT_EQ(0U, state_of(self->rom).wired | state_of(self->rom).netted);

	/* Saving and restoring join nothing. */
	EXPECT_EQ(0, mcs85_chips_save(both, saved, 2));
	EXPECT_EQ(0, mcs85_chips_restore(both, saved, 2));

	/* One that leaves makes room. */
	ASSERT_EQ(0, mcs85_chip_unwire(row[MCS85_BOARD_CHIPS_MAX - 1], PIN(PB0)));
	EXPECT_EQ(0, join(self->rom, 2, self->ram, 2, 0));
	for (int i = 1; i < MCS85_BOARD_CHIPS_MAX; i++)
		mcs85_chip_close(row[i]);
}

/* Many times what the queue holds, so that the write has to wait */
TEST_F_TIMEOUT(lib, records_act_at_their_times, LONG_TEST)
{
	enum { COUNT = 40, QUEUE = 8 };
	struct mcs85_watcher *watcher = mcs85_chip_watch(self->rom, 1, 1, COUNT);
	struct mcs85_player *player = mcs85_chip_play(self->rom, MCS85_AXIS_TIME, QUEUE);
	struct mcs85_record records[COUNT];
	struct mcs85_event events[COUNT];
	unsigned int late = 0;

	ASSERT_TRUE(watcher && player);
	EXPECT_LE(mcs85_player_start(player), mcs85_board_now(self->board));
	for (int i = 0; i < COUNT; i++)
		records[i] = (struct mcs85_record){
			mcs85_player_start(player) + 200 * MILLISECOND + i * 10000019LL, 1, i
		};
	ASSERT_EQ(COUNT, mcs85_player_write(player, records, COUNT, -1));
	ASSERT_EQ(1, mcs85_player_wait(player, -1));
	ASSERT_EQ(COUNT, mcs85_watcher_read(watcher, events, COUNT, 0));

	/* A slow machine may have written some too late. Then they say so. */
	for (int i = 0; i < COUNT; i++) {
		EXPECT_GE(events[i].time_ns, records[i].when);
		late += events[i].time_ns != records[i].when;
	}
	EXPECT_TRUE(progress_of(player).played == COUNT && progress_of(player).late == late);
	EXPECT_TRUE(!late || !mcs85_board_is_local(self->board));
	mcs85_player_close(player);
	mcs85_watcher_close(watcher);
}

TEST_F(lib, records_act_at_their_clocks)
{
	const struct mcs85_record records[] = {
		{ 15, PORT(PA0), 0x5a }, { 15, PIN(STB_A), 0 }, { 20, PIN(STB_A), ~0U },
		{ 21, PORT(PA0), 0 },
	};
	struct mcs85_player *player;

	ASSERT_EQ(0, mcs85_chip_write(self->ram, CSR, ALT3 | INTE_A));
	ASSERT_EQ(0, mcs85_chip_tick(self->ram, 10));
	player = mcs85_chip_play(self->ram, MCS85_AXIS_CLOCKS, 3);
	ASSERT_NE(NULL, player);
	EXPECT_EQ(10U, mcs85_player_start(player));
	EXPECT_EQ(3, mcs85_player_write(player, records, 4, MILLISECOND));
	EXPECT_EQ(0, mcs85_player_write(player, records + 3, 1, 0));
	EXPECT_EQ(0, mcs85_player_wait(player, MILLISECOND));

	ASSERT_EQ(0, mcs85_chip_tick(self->ram, 9));
	EXPECT_TRUE(progress_of(player).played == 2 && progress_of(player).room == 2);
	EXPECT_EQ(0, mcs85_chip_get_pins(self->ram, PIN(INTR_A)));
	EXPECT_EQ(1, mcs85_player_write(player, records + 3, 1, 0));
	ASSERT_EQ(0, mcs85_chip_tick(self->ram, 100));
	EXPECT_EQ(1, mcs85_player_wait(player, 0));
	EXPECT_EQ(1, mcs85_chip_get_pins(self->ram, PIN(INTR_A)));
	EXPECT_EQ(0x5a, mcs85_chip_read(self->ram, PA));
	EXPECT_EQ(0U, progress_of(player).late);
	mcs85_player_close(player);
}

/* All at one instant, which is many times what one catch-up may play */
TEST_F_TIMEOUT(lib, no_record_is_skipped, LONG_TEST)
{
	enum { COUNT = 3 * MCS85_STIMULUS_QUEUE_MAX };
	struct mcs85_player *player = mcs85_chip_play(self->ram, MCS85_AXIS_TIME,
						      MCS85_STIMULUS_QUEUE_MAX);
	static struct mcs85_record records[COUNT];

	for (int i = 0; i < COUNT; i++)
		records[i] = (struct mcs85_record){
			mcs85_player_start(player) + MILLISECOND, PIN(TIMER_IN), i % 2 ? 0 : ~0U
		};
	ASSERT_EQ(COUNT, mcs85_player_write(player, records, COUNT, -1));
	ASSERT_EQ(1, mcs85_player_wait(player, -1));
	EXPECT_EQ(COUNT / 2U, state_of(self->ram).clocks);
	mcs85_player_close(player);
}

TEST_F(lib, a_bad_player_or_record_is_refused)
{
	struct mcs85_chip *reader = mcs85_chip_open(self->board, "t-ram", MCS85_OPEN_READ_ONLY);
	const struct mcs85_record records[] = {
		{ 5, 1, 0 }, { 4, 1, 0 }, { 6, PIN(RESET + 1), 0 },
	};
	struct mcs85_player *players[MCS85_STIMULI_MAX];

	EXPECT_EQ(EBADF, error_of_null(mcs85_chip_play(reader, MCS85_AXIS_TIME, 1)));
	EXPECT_EQ(EOPNOTSUPP, error_of_null(mcs85_chip_play(self->rom, MCS85_AXIS_CLOCKS, 1)));
	EXPECT_EQ(EINVAL, error_of_null(mcs85_chip_play(self->ram, 2, 1)));
	EXPECT_EQ(EINVAL, error_of_null(mcs85_chip_play(self->ram, MCS85_AXIS_TIME, 0)));
	EXPECT_EQ(EINVAL, error_of_null(mcs85_chip_play(self->ram, MCS85_AXIS_TIME,
							MCS85_STIMULUS_QUEUE_MAX + 1)));
	for (int i = 0; i < MCS85_STIMULI_MAX; i++) {
		players[i] = mcs85_chip_play(self->ram, MCS85_AXIS_CLOCKS, 4);
		ASSERT_NE(NULL, players[i]);
	}
	EXPECT_EQ(ENOSPC, error_of_null(mcs85_chip_play(self->ram, MCS85_AXIS_TIME, 1)));

	EXPECT_EQ(1, mcs85_player_write(players[0], records, 3, -1));
	EXPECT_EQ(EINVAL, error_of(mcs85_player_write(players[0], records + 1, 2, -1)));
	EXPECT_EQ(EINVAL, error_of(mcs85_player_write(players[0], records + 2, 1, -1)));
	if (mcs85_board_is_local(self->board)) {
		EXPECT_EQ(EDEADLK, error_of(mcs85_player_wait(players[0], -1)));
		EXPECT_EQ(EOPNOTSUPP, error_of(mcs85_player_fd(players[0])));
	} else {
		struct pollfd ready = { .fd = mcs85_player_fd(players[0]), .events = ~0 };

		EXPECT_TRUE(poll(&ready, 1, 0) == 1 && ready.revents == (POLLOUT | POLLWRNORM));
	}

	ASSERT_EQ(0, mcs85_board_destroy(self->board, "t-ram"));
	EXPECT_EQ(ENODEV, error_of(mcs85_player_wait(players[0], -1)));
	EXPECT_EQ(ENODEV, error_of(mcs85_player_write(players[1], records, 1, -1)));
	EXPECT_EQ(1, mcs85_player_wait(players[1], -1));
	EXPECT_EQ(1U, progress_of(players[0]).waiting);
	for (int i = 0; i < MCS85_STIMULI_MAX; i++)
		mcs85_player_close(players[i]);
	mcs85_chip_close(reader);
}

TEST_F(lib, the_queues_of_all_players_have_a_limit)
{
	enum { MOST = MCS85_STIMULUS_RECORDS_MAX / MCS85_STIMULUS_QUEUE_MAX };
	struct mcs85_player *players[MOST];

	for (int i = 0; i < MOST; i += MCS85_STIMULI_MAX) {
		char name[] = { 't', '-', '0' + i / MCS85_STIMULI_MAX, 0 };
		struct mcs85_chip *chip = make_open(self->board, name, 8355);

		ASSERT_NE(NULL, chip);
		/* Each counts as the next power of two. */
		for (int j = i; j < i + MCS85_STIMULI_MAX; j++)
			players[j] = mcs85_chip_play(chip, MCS85_AXIS_TIME,
						     MCS85_STIMULUS_QUEUE_MAX / 2 + 1);
		mcs85_chip_close(chip);
	}
	EXPECT_EQ(ENOSPC, error_of_null(mcs85_chip_play(self->ram, MCS85_AXIS_TIME, 1)));
	for (int i = 0; i < MOST; i++) {
		EXPECT_NE(NULL, players[i]);
		mcs85_player_close(players[i]);
	}
	players[0] = mcs85_chip_play(self->ram, MCS85_AXIS_TIME, 1);
	EXPECT_NE(NULL, players[0]);
	mcs85_player_close(players[0]);
}

TEST_F(lib, snapshots_go_to_a_local_board_and_back)
{
	struct mcs85_board *board = mcs85_board_open_local();
	struct mcs85_chip *ours[] = { self->ram, self->rom };
	struct mcs85_chip *local[] = { make_open(board, "a", 8155), make_open(board, "b", 8355) };
	static struct mcs85_snapshot saved[2], again[2];

	ASSERT_EQ(0, mcs85_chip_load(self->rom, "8355", 4));
	ASSERT_EQ(0, start(self->ram, SQUARE | 100));
	ASSERT_EQ(0, mcs85_chip_tick(self->ram, 30));
	ASSERT_EQ(0, mcs85_chips_save(ours, saved, 2));
	ASSERT_EQ(0, mcs85_chips_restore(local, saved, 2));
	ASSERT_EQ(0, mcs85_chips_save(local, again, 2));
	EXPECT_EQ(0, memcmp(saved, again, sizeof(saved)));
	EXPECT_EQ('5', mcs85_chip_peek(local[1], 2));

	/* The first pulse loads the counter, and TIMER OUT falls half a period after that. */
	ASSERT_EQ(0, mcs85_chip_tick(local[0], 20));
	ASSERT_EQ(0, mcs85_chips_save(local, saved, 2));
	ASSERT_EQ(0, mcs85_chips_restore(ours, saved, 2));
	EXPECT_EQ(1, mcs85_chip_get_pins(self->ram, PIN(TIMER_OUT)));
	ASSERT_EQ(0, mcs85_chip_tick(self->ram, 1));
	EXPECT_EQ(0, mcs85_chip_get_pins(self->ram, PIN(TIMER_OUT)));

	ours[1] = local[1];
	EXPECT_EQ(EXDEV, error_of(mcs85_chips_save(ours, saved, 2)));
	mcs85_chip_close(local[0]);
	mcs85_chip_close(local[1]);
	mcs85_board_close(board);
}

TEST_F(lib, a_bad_snapshot_changes_no_chip)
{
	struct mcs85_chip *reader = mcs85_chip_open(self->board, "t-ram", MCS85_OPEN_READ_ONLY);
	struct mcs85_chip *chips[] = { self->rom, reader };
	static struct mcs85_snapshot saved[2];

	ASSERT_EQ(0, mcs85_chips_save(chips, saved, 2));
	saved[0].memory[0] = 0;
	EXPECT_EQ(EBADF, error_of(mcs85_chips_restore(chips, saved, 2)));
	chips[1] = self->ram;

	saved[1].registers.timer.phase = 1;
	EXPECT_TRUE(mcs85_snapshot_is_possible(saved) && !mcs85_snapshot_is_possible(saved + 1));
	EXPECT_EQ(EINVAL, error_of(mcs85_chips_restore(chips, saved, 2)));
	saved[1].registers.timer.phase = 0;

	saved[1].clock_hz = 1000;
	ASSERT_EQ(0, mcs85_chip_wire(self->rom, 1, self->ram, PIN(TIMER_IN), 0));
	EXPECT_EQ(EBUSY, error_of(mcs85_chips_restore(chips, saved, 2)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chips_restore(chips, saved, 0)));
	EXPECT_EQ(ENOSPC, error_of(mcs85_chips_restore(chips, saved, MCS85_BOARD_CHIPS_MAX + 1)));
	EXPECT_EQ(0xff, mcs85_chip_peek(self->rom, 0));
	mcs85_chip_close(reader);
}

TEST_HARNESS_MAIN
