// SPDX-License-Identifier: GPL-2.0-only
/* core/ by itself, against the naive model and against plain arithmetic. */
#include <kselftest_harness.h>

#include "compare.h"

TEST(random_programs_run_alike_on_the_naive_model)
{
	static uint8_t bytes[2000 * STEP_BYTES];

	for (unsigned int seed = 1; seed <= 120; seed++) {
		unsigned int state = seed;
		const char *difference;
		size_t at;

		for (size_t i = 0; i < sizeof(bytes); i++)
			bytes[i] = rand_r(&state) >> 8;
		difference = compare(seed % 8 ? 8155 : 8355, bytes, sizeof(bytes), &at);
		ASSERT_EQ(NULL, difference)
			TH_LOG("seed %u, step %zu: %s", seed, at / STEP_BYTES, difference);
	}
}

static struct i8155_timer loaded_square_wave(unsigned int count)
{
	struct i8155_timer timer = { .written = I8155_TIMER_REPEAT | count };

	i8155_timer_command(&timer, I8155_TIMER_START);
	i8155_timer_advance(&timer, 1);
	return timer;
}

TEST(every_count_divides_huge_numbers_of_clocks)
{
	for (unsigned int n = 2; n <= 0x4000; n++) {
		struct i8155_timer timer = loaded_square_wave(n & I8155_TIMER_COUNT);
		uint64_t clocks = n * 0x9e3779b97f4a7c15ULL >> n % 40;
		uint64_t periods = clocks / n, phase = clocks % n;

		if (periods)
			ASSERT_EQ(periods * n, i8155_timer_until(&timer, 2 * periods));
		ASSERT_EQ(2 * periods + (phase >= (n + 1) / 2),
			  i8155_timer_advance(&timer, clocks));
		ASSERT_EQ(phase, timer.phase);
	}
}

TEST(an_edge_past_64_bits_of_clocks_never_comes)
{
	struct i8155_timer timer = loaded_square_wave(0);

	EXPECT_EQ(0xffffffffffffe000, i8155_timer_until(&timer, (1ULL << 51) - 1));
	EXPECT_EQ(I8155_NEVER, i8155_timer_until(&timer, 1ULL << 51));
	EXPECT_EQ(I8155_NEVER, i8155_timer_until(&timer, I8155_NEVER));
}

TEST(only_the_family_is_known)
{
	EXPECT_EQ(8755, mcs85_part_find(8755)->number);
	EXPECT_EQ(NULL, mcs85_part_find(8255));
	EXPECT_EQ(NULL, mcs85_part_find(0));
}

TEST_HARNESS_MAIN
