// SPDX-License-Identifier: GPL-2.0-only
/* up and down beside chips that were there before: a failure changes nothing. */
#include <sys/stat.h>

#include "selftests/library/fixture.h"

#define TEXT_SIZE	32768
#define FAILING_LINE	"peek t-ram 255 == 1\n"

#ifdef LOCAL_BOARD
#define SEEDS		12
#else
#define SEEDS		2
#endif

/* A file with no name on any disk, which holds @text. The path lasts until the next call. */
static const char *file_of(const char *text)
{
	static char path[32];
	static FILE *file;

	if (file)
		fclose(file);
	file = tmpfile();
	if (!file || fputs(text, file) < 0 || fflush(file))
		abort();
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fileno(file));
	return path;
}

static int up(struct mcs85_board *board, const char *text)
{
	return mcs85_board_up(board, file_of(text), NULL, NULL);
}

static int script(struct mcs85_board *board, const char *text)
{
	return mcs85_board_script(board, file_of(text), NULL);
}

/* All state of the test chips, with their wires and nets. */
static char *describe(struct mcs85_board *board, char text[TEXT_SIZE])
{
	char **all = mcs85_board_list(board), path[32];
	const char *names[16];
	size_t count = 0;
	int ends[2];

	for (char **name = all; *name && count < ARRAY_SIZE(names); name++)
		if (!strncmp(*name, "t-", 2))
			names[count++] = *name;
	if (pipe(ends))
		abort();
	snprintf(path, sizeof(path), "/proc/self/fd/%d", ends[1]);
	if (mcs85_board_save_file(board, names, count, path))
		abort();
	text[read(ends[0], text, TEXT_SIZE - 1)] = '\0';
	close(ends[0]);
	close(ends[1]);
	free(all);
	return text;
}

static const char *pick(unsigned int *seed, const char *const *words, size_t count)
{
	return words[rand_r(seed) % count];
}

/* Add a line that works or connects some of the first @num_chips chips. Many are refused. */
static void add_random_line(char *text, unsigned int *seed, size_t num_chips, bool destroys)
{
	static const char *const chips[] = { "t-ram", "t-b", "t-rom", "t-c", "t-d", "t-new" };
	static const char *const pins[] = {
		"PA0", "PA1", "PB0", "STB_A", "BF_A", "TIMER_IN", "TIMER_OUT", "RESET",
	};
	static const char *const writes[] = {
		"cmd 0xc3", "cmd 0xd4", "timer-lo 3", "timer-hi 0x40", "pa 0xa5", "pb 2", "ddra 3",
	};
	const char *a = pick(seed, chips, num_chips), *b = pick(seed, chips, num_chips);
	const char *p = pick(seed, pins, ARRAY_SIZE(pins)), *q = pick(seed, pins, ARRAY_SIZE(pins));
	int n = rand_r(seed) % 200, kind = rand_r(seed) % (destroys ? 25 : 24);

	text += strlen(text);
	if (kind < 5)
		sprintf(text, "wire %s.%s %s.%s%s\n", a, p, b, q, n % 2 ? " --invert" : "");
	else if (kind < 8)
		sprintf(text, "net %s.%s %s.%s --pull %s\n", a, p, b, q, n % 4 ? "up" : "down");
	else if (kind < 10)
		sprintf(text, "%s %s.%s\n", n % 2 ? "unwire" : "unnet", a, p);
	else if (kind < 15)
		sprintf(text, "out %s %s\n", a, pick(seed, writes, ARRAY_SIZE(writes)));
	else if (kind < 18)
		sprintf(text, "drive %s %s %c\n", a, p, "01z"[n % 3]);
	else if (kind < 19)
		sprintf(text, "pull %s %s %s\n", a, p, n % 2 ? "up" : "down");
	else if (kind < 21)
		sprintf(text, "%s %s %d\n", n % 4 ? "tick" : "in", a, n);
	else if (kind < 23)
		sprintf(text, "poke %s %d %d\n", a, n, n);
	else if (kind < 24)
		sprintf(text, "clock %s %d\n", a, n % 2 * n);
	else
		sprintf(text, "destroy %s\n", b == chips[0] ? "t-b" : b);
}

#define OLD_CHIPS	"create t-b 8156 --clock external --gpio none\n" \
			"create t-c 8155 --clock external --gpio none\n"

/* The file grows line by line, and fails after each. Lines that are refused are dropped. */
TEST_F_TIMEOUT(lib, a_file_that_fails_at_any_line_leaves_every_chip_as_it_was, LONG_TEST)
{
	static char before[TEXT_SIZE], after[TEXT_SIZE], text[TEXT_SIZE];
	int accepted = 0;

	for (unsigned int round = 0, seed = 85; round < SEEDS; round++) {
		ASSERT_EQ(0, up(self->board, OLD_CHIPS "create t-d 8755 --gpio none\n"));
		for (int i = 0; i < 40; i++) {
			*text = '\0';
			add_random_line(text, &seed, 5, false);
			/* A running clock would change the state by itself. */
			if (mcs85_board_is_local(self->board) || strncmp(text, "clock", 5))
				script(self->board, text);
		}
		describe(self->board, before);

		sprintf(text, "%screate t-new 8155 --clock external --gpio none\n",
			round % 2 ? OLD_CHIPS : "");
		for (int i = 0; i < 25; i++) {
			size_t length = strlen(text), longer;

			add_random_line(text, &seed, 6, true);
			longer = strlen(text);
			strcat(text, FAILING_LINE);
			ASSERT_EQ(-1, up(self->board, text));
			accepted += !!strstr(mcs85_error(), "check failed");
			length = strstr(mcs85_error(), "check failed") ? longer : length;
			ASSERT_STREQ(before, describe(self->board, after))
				TH_LOG("%s", text);
			text[length] = '\0';
		}
		ASSERT_EQ(0, up(self->board, "destroy t-b t-c t-d t-rom\n"));
		ASSERT_EQ(0, make(self->board, "t-rom", 8355, 0, 0));
	}
	EXPECT_LT(SEEDS * 8, accepted);
}

TEST_F(lib, a_failure_puts_back_a_rom_and_a_chip_that_the_file_has_made_anew)
{
	static char before[TEXT_SIZE], after[TEXT_SIZE];

	ASSERT_EQ(0, script(self->board, "create t-b 8755 --gpio none\npoke t-b 0 0x42\n"
				 "wire t-b.PA t-ram.PA\npoke t-ram 0 7\n"));
	describe(self->board, before);
	EXPECT_EQ(-1, up(self->board, "create t-rom 8355 --rom /proc/sys/kernel/ostype --raw\n"
			 "peek t-rom 0 == 0x4c\ndestroy t-b\ncreate t-b 8755 --gpio none\n"
			 "wire t-b.PB t-ram.PA\n" FAILING_LINE));
	EXPECT_NE(NULL, strstr(mcs85_error(), "line 6: check failed"));
	EXPECT_STREQ(before, describe(self->board, after));
	EXPECT_EQ(0, mcs85_board_destroy(self->board, "t-b"));
}

/* The RAM is saved with the new t-b, which has a gpiochip; the old one had none. */
TEST_F(lib, a_failure_puts_back_the_old_chip_of_a_name_and_not_the_new_one)
{
	static char before[TEXT_SIZE], after[TEXT_SIZE];

	ASSERT_EQ(0, script(self->board, "create t-b 8755 --gpio none\n"));
	describe(self->board, before);
	EXPECT_EQ(-1, up(self->board, "destroy t-b\ncreate t-b 8755\nwire t-ram.PA t-b.PA\n"
			 "drive t-ram PA0 0\n" FAILING_LINE));
	EXPECT_NE(NULL, strstr(mcs85_error(), "line 5: check failed"));
	EXPECT_STREQ(before, describe(self->board, after));
	EXPECT_EQ(0, mcs85_board_destroy(self->board, "t-b"));
}

TEST_F(lib, a_file_that_cannot_be_used_is_found_before_anything_changes)
{
	static const char *const lines[][2] = {
		{ "load t-ram /absent", "No such file" },
		{ "load t-new /proc/sys/kernel/ostype", "line 4: /proc/sys/kernel/ostype" },
		{ "load t-rom /", "Is a directory" },
		{ "load t-absent /proc/sys/kernel/ostype --raw", "no chip named 't-absent'" },
		{ "load t-ram /proc/self/maps --raw", "line 4: /proc/self/maps" },
		{ "create t-b 8755 --rom /absent", "No such file" },
		{ "play t-new /absent", "No such file" },
		{ "play t-ram /proc/sys/kernel/ostype", "line 4: /proc/sys/kernel/ostype" },
	};
	struct mcs85_watcher *watcher = mcs85_chip_watch(self->ram, 1, 1, 16);
	struct mcs85_event event;
	char text[256];

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		sprintf(text, "create t-new 8155\ndrive t-ram PA0 0\ndrive t-ram PA0 z\n%s\n",
			lines[i][0]);
		EXPECT_EQ(-1, up(self->board, text));
		EXPECT_NE(NULL, strstr(mcs85_error(), lines[i][1]))
			TH_LOG("%s", mcs85_error());
		EXPECT_EQ(0, mcs85_watcher_read(watcher, &event, 1, 0));
	}
	mcs85_watcher_close(watcher);
}

static bool store_a_byte(void *ram, uint64_t done, uint64_t total)
{
	return !mcs85_chip_poke(ram, 9, mcs85_chip_peek(ram, 9) + 1);
}

static bool count_calls(void *calls, uint64_t done, uint64_t total)
{
	return ++*(int *)calls;
}

TEST_F(lib, a_failure_does_not_undo_what_others_store_meanwhile)
{
	const char *path = file_of("drive t-ram PA0 0\ndrive t-ram PA1 0\n" FAILING_LINE);
	int calls = 0;
	struct mcs85_hooks counting = { .go_on = count_calls, .data = &calls };
	struct mcs85_hooks storing = { .go_on = store_a_byte, .data = self->ram };

	EXPECT_EQ(-1, mcs85_board_up(self->board, path, NULL, &counting));
	EXPECT_EQ(-1, mcs85_board_up(self->board, path, NULL, &storing));
	EXPECT_LE(3, calls);
	EXPECT_EQ(calls, mcs85_chip_peek(self->ram, 9));
	EXPECT_EQ(0xff, mcs85_chip_get_pins(self->ram, PORT(PA0)));
}

/* Destroy the ROM once the file has driven a pin of the RAM, and so has saved both. */
static bool destroy_the_rom(void *board, uint64_t done, uint64_t total)
{
	if (!script(board, "sense t-ram PB0 == 0\n"))
		mcs85_board_destroy(board, "t-rom");
	return true;
}

TEST_F(lib, a_failure_does_not_bring_back_a_chip_that_another_has_destroyed)
{
	struct mcs85_hooks hooks = { .go_on = destroy_the_rom, .data = self->board };
	struct mcs85_entry entry;

	ASSERT_EQ(0, script(self->board, "wire t-rom.PA t-ram.PA\n"));
	EXPECT_EQ(-1, mcs85_board_up(self->board, file_of("drive t-ram PB0 0\n" FAILING_LINE), NULL,
				     &hooks));
	EXPECT_EQ(-1, mcs85_board_lookup(self->board, "t-rom", &entry, sizeof(entry)));
	EXPECT_EQ(0xff, mcs85_chip_get_pins(self->ram, PORT(PB0)));
}

TEST_F(lib, a_second_up_leaves_the_connections_to_chips_outside_its_file)
{
	static const char text[] = "create t-a 8155 --gpio none\ncreate t-b 8155 --gpio none\n"
		"net t-a.PB0 t-b.PB0\nout t-a cmd 1\npull t-a PB7 down\nnet t-a.PB7 t-rom.PB7\n"
		"clock t-a external\nwire t-ram.PB0 t-a.TIMER_IN\nreset t-b\n";
	static const char *const stay[] = {
		"wire t-ram.PA t-b.PA\n", "wire t-a.PA t-rom.PA\n",
		"wire t-ram.TIMER_OUT t-b.TIMER_IN\n", "net t-a.PB0 t-b.PB0 t-rom.PB0 ",
		"net t-b.PB1 t-ram.PB1 ", "net t-a.PB7 t-rom.PB7 ",
		"wire t-ram.PB0 t-a.TIMER_IN\n",
	};
	static char state[TEXT_SIZE];

	ASSERT_EQ(0, up(self->board, text));
	ASSERT_EQ(0, script(self->board, "wire t-ram.PA t-b.PA\nwire t-a.PA t-rom.PA\n"
				 "clock t-b external\nwire t-ram.TIMER_OUT t-b.TIMER_IN\n"
				 "net t-rom.PB0 t-a.PB0\nnet t-ram.PB1 t-b.PB1\n"
				 "wire t-a.PC0 t-b.PC0\nnet t-a.PC1 t-b.PC1\n"));
	ASSERT_EQ(0, up(self->board, text))
		TH_LOG("%s", mcs85_error());
	describe(self->board, state);
	for (size_t i = 0; i < ARRAY_SIZE(stay); i++) {
		EXPECT_NE(NULL, strstr(state, stay[i]))
			TH_LOG("%s", stay[i]);
	}
	EXPECT_EQ(NULL, strstr(state, ".PC"));
}

TEST_F(lib, down_spares_a_chip_that_up_would_refuse)
{
	static const char *const foreign[] = { "8755", "8355 --label x", "8355 --line PA0=x" };
	struct mcs85_entry entry;
	char text[128];

	for (size_t i = 0; i < ARRAY_SIZE(foreign); i++) {
		sprintf(text, "create t-a 8155\ncreate t-rom %s\ncreate t-b 8155\n", foreign[i]);
		EXPECT_EQ(-1, up(self->board, text));
		ASSERT_EQ(0, mcs85_board_create(self->board, "t-a", 8155, NULL));
		EXPECT_EQ(EINVAL,
			  error_of(mcs85_board_down(self->board, file_of(text), NULL, NULL)));
		EXPECT_NE(NULL, strstr(mcs85_error(), "so it is not this file's, and stays"));
		EXPECT_EQ(0xff, mcs85_chip_peek(self->rom, 0));
		EXPECT_EQ(-1, mcs85_board_lookup(self->board, "t-a", &entry, sizeof(entry)));
	}
}

TEST_F(lib, the_chips_of_up_go_with_its_board)
{
	struct mcs85_board *board = open_board();
	struct mcs85_chip *chip;

	ASSERT_EQ(0, up(board, "create t-a 8155 --gpio none\n"));
	EXPECT_EQ(-1, up(board, "create t-b 8155 --gpio none\npeek t-b 0 == 1\n"));
	chip = mcs85_chip_open(board, "t-a", 0);
	ASSERT_NE(NULL, chip);
	EXPECT_EQ(0, mcs85_board_close(board));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_sense(chip)));
	mcs85_chip_close(chip);
}

TEST_HARNESS_MAIN
