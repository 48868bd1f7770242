// SPDX-License-Identifier: GPL-2.0-only
/* tick and the watches of watch and trace, at the limits of a local board. */
#include <kselftest_harness.h>

#include "tools/ctl/describe.h"
#include "tools/lib/files/feed.h"

#define CHIPS	MCS85_BOARD_CHIPS_MAX
#define EDGES	300

FIXTURE(board) {
	struct mcs85_board *board;
	struct mcs85_chip *chips[CHIPS];
	struct mcs85_watcher *watchers[CHIPS * MCS85_WATCHES_MAX];
	int count;
};

FIXTURE_SETUP(board)
{
	self->board = mcs85_board_open_local();
	for (int i = 0; i < CHIPS; i++) {
		char name[8];

		sprintf(name, "c%d", i);
		ASSERT_EQ(0, mcs85_board_create(self->board, name, 8155, NULL));
		self->chips[i] = mcs85_chip_open(self->board, name, 0);
	}
}

FIXTURE_TEARDOWN(board)
{
	while (self->count)
		mcs85_watcher_close(self->watchers[--self->count]);
	for (int i = 0; i < CHIPS; i++)
		mcs85_chip_close(self->chips[i]);
	mcs85_board_close(self->board);
}

/* Watch PA0 of a chip @count times. */
static bool fill(FIXTURE_DATA(board) * self, int chip, int count, size_t queue)
{
	while (count--) {
		self->watchers[self->count] = mcs85_chip_watch(self->chips[chip], 1, 1, queue);
		if (!self->watchers[self->count++])
			return false;
	}
	return true;
}

static const char *refusal(struct mcs85_chip *chip)
{
	static struct feed feed;
	int ret = feed_add(&feed, chip, 1);

	feed_close(&feed);
	return ret ? mcs85_error() : "";
}

TEST_F(board, a_tick_gives_every_edge_to_the_most_watches_that_a_board_can_have)
{
	struct mcs85_chip *source = self->chips[0];

	/* A square wave of count 2 changes on every clock after the first. */
	ASSERT_EQ(0, mcs85_chip_set_clock(source, MCS85_CLOCK_EXTERNAL));
	ASSERT_EQ(0, mcs85_chip_write(source, 4, 2) || mcs85_chip_write(source, 5, 0x40) ||
		  mcs85_chip_write(source, 0, 0xc0));
	for (int i = 0; i < CHIPS; i++) {
		ASSERT_EQ(0, mcs85_chip_wire(source, BIT(MCS85_8155_PIN_TIMER_OUT),
					     self->chips[i], 1, 0));
		ASSERT_TRUE(fill(self, i, MCS85_WATCHES_MAX, EDGES));
	}

	ASSERT_EQ(0, chip_tick(self->chips[0], EDGES + 1, NULL));
	for (int i = 0; i < self->count; i++) {
		struct mcs85_event events[EDGES + 1];

		ASSERT_EQ(EDGES, mcs85_watcher_read(self->watchers[i], events, EDGES + 1, 0));
		ASSERT_EQ(0U, events[EDGES - 1].lost);
	}
}

TEST_F(board, a_chip_with_64_watches_is_named_as_the_cause)
{
	ASSERT_TRUE(fill(self, 0, 63, 1));
	EXPECT_STREQ("", refusal(self->chips[0]));
	ASSERT_TRUE(fill(self, 0, 1, 1));
	EXPECT_TRUE(strstr(refusal(self->chips[0]), "c0 already has 64 watches"));
}

TEST_F(board, the_records_are_named_as_the_cause_whether_few_or_none_are_left)
{
	ASSERT_TRUE(fill(self, 1, 64, 65536) && fill(self, 2, 63, 65536));
	EXPECT_STREQ("", refusal(self->chips[0]));
	for (int half = 0; half < 2; half++) {
		ASSERT_TRUE(fill(self, 3, 1, 32768));
		EXPECT_TRUE(strstr(refusal(self->chips[0]), "together 8388608 records"));
	}
}

TEST_F(board, every_warning_of_show_fits_at_once)
{
	const struct mcs85_state state = {
		.flags = MCS85_STATE_IN_RESET,
		.contention = 1,
		.irq_lost = 1,
		.shorted = 1,
		.slipped_ns = 2,
		.irq_unordered = 3,
		.timer.flags = MCS85_TIMER_RUNNING,
	};
	struct description desc;

	describe(self->chips[0], &state, &desc);
	EXPECT_EQ(0, strncmp(desc.lines[desc.count - 3].text, "slipped_ns 2:", 13));
	EXPECT_EQ(0, strncmp(desc.lines[desc.count - 1].text, "irq_unordered 3:", 16));
}

TEST_HARNESS_MAIN
