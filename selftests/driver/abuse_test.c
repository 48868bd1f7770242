// SPDX-License-Identifier: GPL-2.0-only
/*
 * The worst that a member of the group can do with the chips that root has made:
 * every chip at count 2 and 10 MHz, with every watch that it takes.
 *
 * MCS85_GPIOCHIPS of the chips (default 8) have an interrupt on every pin, and
 * MCS85_WATCHED (default 128) have 64 watches and not just one. The defaults keep
 * the run short on an emulated debug kernel. Each interrupt is a kernel thread.
 */
#include "selftests/lib/harness.h"

/* Beside the module's two and the quiet one */
#define CHIPS		(MCS85_CHIPS_MAX - 3)
#define ALL_PINS	0x1ffffff

FIXTURE_VARIANT(storm) {
	int island_size;
};

CHIP_FIXTURE(storm, 8155, 1000, "pins");

FIXTURE_VARIANT_ADD(storm, lone_chips) { 1 };
FIXTURE_VARIANT_ADD(storm, full_islands) { MCS85_BOARD_CHIPS_MAX };

static int chips[CHIPS], outputs[CHIPS];

static void build_storm(int island_size)
{
	int gpiochips = setting("MCS85_GPIOCHIPS", 8), watched = setting("MCS85_WATCHED", 128);

	allow_files(70 * CHIPS);
	for (int i = 0; i < CHIPS; i++) {
		int first = i - i % island_size;

		chips[i] = create(numbered(i), 8155, EXTERNAL, i < gpiochips ? "pins" : "none");
		start_timer(chips[i], SQUARE | 2);
		for (int pin = 0; pin < TIMER_IN && island_size > 1; pin++)
			must(wire(chips[first], TIMER_OUT, chips[i], pin, 1, pin & 1));
		if (i < gpiochips)
			must(request_lines(must(open_gpiochip(numbered(i), "pins")), 0, 25,
					   BOTH_EDGES, 0));
		outputs[i] = watch_pin(chips[i], TIMER_OUT, 16);
		for (int more = 1; more < MCS85_WATCHES_MAX && i < watched; more++)
			must(watch(chips[i], ALL_PINS, ALL_PINS, 16));
	}
}

/* How late the worst of some short sleeps ends, in microseconds. */
static unsigned long long worst_lateness(void)
{
	__u64 worst = 0;

	for (int i = 0; i < 20; i++) {
		__u64 start = now_ns(), late;

		usleep(1000);
		late = (now_ns() - start) / 1000 - 1000;
		worst = late > worst ? late : worst;
	}
	return worst;
}

TEST_F_TIMEOUT(storm, spares_a_quiet_chip_and_loses_nothing_uncounted, LONG_TEST)
{
	int line = must(request_lines(must(open_gpiochip("t-a", "pins")), TIMER_OUT, 1,
				      BOTH_EDGES, 0));
	int quiet_watch = watch_pin(self->fd, TIMER_OUT, 65536);
	struct tally quiet = {};
	long slab;

	build_storm(variant->island_size);
	/* The largest TICK, on the chip with the most listeners; the clock count wraps to 0. */
	tick(chips[0], ~0ULL);
	tick(chips[0], 1);

	for (int i = CHIPS - 1; i >= 0; i--)
		must(set_clock(chips[i], 10000000));
	slab = meminfo_kib("SUnreclaim:");
	start_timer(self->fd, SQUARE | 20);
	for (int edge = 0; edge < 50; edge++)
		ASSERT_EQ(edge % 2, next_edge(line));
	TH_LOG("a 1 ms sleep ended at most %llu us late", worst_lateness());
	EXPECT_GT(slab + 16384, meminfo_kib("SUnreclaim:"));

	must(set_clock(self->fd, EXTERNAL));
	drain(quiet_watch, &quiet);
	EXPECT_LE(50, quiet.records);
	EXPECT_EQ(0, quiet.lost);
	EXPECT_EQ(0, state(self->fd).irq_lost);

	for (int i = 0; i < CHIPS; i++)
		must(set_clock(chips[i], EXTERNAL));
	for (int i = 0; i < CHIPS; i++) {
		struct tally tally = {};

		/* Every pulse but the one that loads makes an edge. */
		drain(outputs[i], &tally);
		ASSERT_EQ(state(chips[i]).clocks - 1, tally.records + tally.lost);
	}
}

TEST_HARNESS_MAIN
