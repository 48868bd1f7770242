// SPDX-License-Identifier: GPL-2.0-only
/* Which snapshots the circuit takes, and that no chip misbehaves after one. */
#include <kselftest_harness.h>

#include "any_snapshot.h"

/* Timers whose settings all have a count of 1 to COUNTS, or are 0 */
#define COUNTS		4
#define SETTINGS	(4 * COUNTS + 1)
#define PHASES		(COUNTS + 2)
#define TIMERS		(SETTINGS * SETTINGS * PHASES * 5 * 5 * 2)

static uint16_t setting(unsigned int number)
{
	return number ? (number - 1) / COUNTS << 14 | (1 + (number - 1) % COUNTS) : 0;
}

static unsigned int number_of_setting(uint16_t value)
{
	return value ? (value >> 14) * COUNTS + (value & 0x3fff) : 0;
}

static struct mcs85_saved_timer timer_number(unsigned int n)
{
	return (struct mcs85_saved_timer){
		.flag = n % 2, .pending = n / 2 % 5, .state = n / 10 % 5, .phase = n / 50 % PHASES,
		.next = setting(n / 50 / PHASES % SETTINGS),
		.active = setting(n / 50 / PHASES / SETTINGS),
	};
}

/* Mark every state that writes, reads and clocks lead to from that of @chip. */
static void explore(struct i8155 chip, bool *reached)
{
	const struct i8155_timer *t = &chip.timer;
	unsigned int next = t->pending == I8155_TIMER_START ? number_of_setting(t->next) : 0;
	unsigned int n = ((number_of_setting(t->active) * SETTINGS + next) * PHASES +
			  t->phase) * 50 + t->state * 10 + t->pending * 2 + t->flag;

	if (reached[n])
		return;
	reached[n] = true;
	for (unsigned int action = 0; action < SETTINGS + 3; action++) {
		struct i8155 after = chip;

		if (action == 0) {
			i8155_clock(&after, 1);
		} else if (action == 1) {
			i8155_read(&after, 0);
		} else if (action < 4) {
			i8155_write(&after, 0, (action - 1) << 6);
		} else {
			i8155_write(&after, 4, setting(action - 3) & 0xff);
			i8155_write(&after, 5, setting(action - 3) >> 8);
			i8155_write(&after, 0, 0xc0);
		}
		explore(after, reached);
	}
}

TEST(every_timer_that_a_chip_can_have_is_taken_and_every_one_taken_works)
{
	static struct mcs85_snapshot snapshot = { .type = 8155, .rest = 0x3fffff };
	static bool reached[TIMERS];
	unsigned int count = 0;
	struct i8155 chip;

	i8155_init(&chip);
	explore(chip, reached);
	for (unsigned int n = 0; n < TIMERS; n++) {
		const char *fault;
		bool taken;

		snapshot.registers.timer = timer_number(n);
		fault = try_snapshot(&snapshot, &taken);
		ASSERT_EQ(NULL, fault)
			TH_LOG("timer %u: %s", n, fault);
		ASSERT_TRUE(taken || !reached[n])
			TH_LOG("timer %u", n);
		count += reached[n];
	}
	EXPECT_LT(500, count);
}

TEST(a_snapshot_with_random_damage_is_refused_or_works)
{
	static const struct mcs85_snapshot good[] = {
		{ .type = 8355, .rest = 0xffff },
		{ .type = 8156, .rest = 0x3fffff, .clock_hz = 3072000, .clocks = ~0ULL,
		  .registers = { .command = 0x09, .port = { { 0xff, 0, 0, 1 }, { 0, 0, 0, 1 } },
				 .timer = { .active = 0x4009, .state = 3 } } },
	};
	unsigned int seed = 1, count = 0;

	for (int i = 0; i < 20000; i++) {
		struct mcs85_snapshot snapshot = good[!!(i % 8)];
		uint8_t *fields = (uint8_t *)&snapshot + offsetof(struct mcs85_snapshot, type);
		const char *fault;
		bool taken;

		for (int flips = i % 5; flips; flips--)
			fields[rand_r(&seed) % SNAPSHOT_FIELDS] ^= 1 << rand_r(&seed) % 8;
		fault = try_snapshot(&snapshot, &taken);
		ASSERT_EQ(NULL, fault)
			TH_LOG("round %d: %s", i, fault);
		ASSERT_TRUE(taken || i % 5);
		count += taken;
	}
	EXPECT_LT(20000 / 5 + 2000, count);
	EXPECT_GT(20000 - 2000, count);
}

TEST(fields_that_contradict_each_other_are_refused)
{
	static const struct mcs85_snapshot bad[] = {
		{ .type = 8155, .registers.port[0].latch = 1 },
		{ .type = 8155, .registers.port[0].outputs = 0xff },
		{ .type = 8155, .registers.port[1].flags = MCS85_PORT_BF },
		{ .type = 8155, .registers.port[2].input = 1 },
		{ .type = 8155, .registers.timer = { .active = 9, .phase = 9, .state = 3 } },
		{ .type = 8155, .registers.timer = { .active = 1, .state = 3 } },
		{ .type = 8155, .registers.timer = { .next = 1, .state = 3, .pending = 3 } },
		{ .type = 8155, .registers.timer = { .state = 1, .pending = 2 } },
		{ .type = 8155, .registers.timer = { .state = 3, .flag = 2 } },
		{ .type = 8155, .clock_hz = 10000001 },
		{ .type = 8155, .clock_hz = 1, .clock_ns = 1000000000 },
		{ .type = 8155, .clock_ns = 1 },
		{ .type = 8155, .rest = 1 << 25 },
		{ .type = 8155, .memory[256] = 1 },
		{ .type = 8355, .clocks = 1 },
		{ .type = 8355, .registers.command = 1 },
		{ .type = 8355, .registers.port[2].latch = 1 },
		{ .type = 8355, .closed = 1 << 17 },
		{ .type = 8355, .opposed = 1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(-EINVAL, circuit_check_snapshot(mcs85_part_find(bad[i].type), &bad[i]))
			TH_LOG("snapshot %zu", i);
	}
}

TEST_HARNESS_MAIN
