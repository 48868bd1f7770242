// SPDX-License-Identifier: GPL-2.0-only
/* The calls on files, mcs85_error(), and fork(). selftests/python/test_files.py has more. */
#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "selftests/library/fixture.h"

#define EXPECT_SAYS(result, number, text) do {					\
	EXPECT_EQ(number, error_of(result));					\
	EXPECT_TRUE(strstr(mcs85_error(), text))				\
		TH_LOG("expected '%s', got '%s'", text, mcs85_error());		\
} while (0)

#define PULSE	"$timescale 1 us $end $var wire 1 ! PA0 $end $var wire 1 ? other $end " \
		"$enddefinitions $end #3 0! #50 1! #100"

/* The path of a new file in memory; it is good until the next call. */
static const char *file_of(const char *text)
{
	static char path[32];
	int fd = memfd_create("file", 0);

	dprintf(fd, "%s", text);
	sprintf(path, "/proc/self/fd/%d", fd);
	return path;
}

static const char *text_of(const char *path)
{
	static char text[4096];
	FILE *file = fopen(path, "r");

	text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
	fclose(file);
	return text;
}

struct listener {
	char warning[256];
	int answers;	/* how often to say yes */
};

static void keep_warning(void *data, const char *text)
{
	snprintf(((struct listener *)data)->warning, 256, "%s", text);
}

static bool count_down(void *data, uint64_t done, uint64_t total)
{
	return ((struct listener *)data)->answers-- > 0;
}

TEST(an_image_needs_no_chip)
{
	static uint8_t memory[65536] = { [0x2003] = 7 };
	const char *path = file_of(":032000003E2A76FF\n:0400000300002000D9\n:00000001FF\n");
	int64_t start;

	ASSERT_EQ(0, mcs85_image_read(path, 0, 0, memory, sizeof(memory), &start));
	EXPECT_EQ(0, memcmp(memory + 0x2000, "\x3e\x2a\x76\x07", 4));
	EXPECT_EQ(0x2000, start);
	EXPECT_SAYS(mcs85_image_read(path, 0, 0, memory, 1000, NULL), EINVAL, "power of two");
	EXPECT_SAYS(mcs85_image_read(path, 0, 0, memory, 2, NULL), EINVAL, "line 1: address");
	EXPECT_SAYS(mcs85_image_read(path, 1U << 9, 0, memory, 4, NULL), EINVAL, "unknown flags");
	EXPECT_SAYS(mcs85_image_read("/", 0, 0, memory, 4, NULL), EISDIR, "/: Is a directory");
}

TEST_F(lib, what_is_played_is_traced)
{
	const struct mcs85_play options = { .flags = MCS85_PLAY_CLOCKS | MCS85_PLAY_TICK };
	struct listener listener = { .answers = 1000 };
	const struct mcs85_hooks hooks = { keep_warning, count_down, &listener };
	char *path = strdupa(file_of("old"));
	struct mcs85_trace *trace;

	trace = mcs85_trace_open(self->board, &self->ram, 1, path, MCS85_AXIS_CLOCKS);
	ASSERT_TRUE(trace);
	EXPECT_EQ(0, mcs85_chip_play_file(self->ram, file_of(PULSE), &options, sizeof(options),
					  &hooks));
	EXPECT_TRUE(strstr(listener.warning, "not played: other"));

	listener.answers = 0;
	EXPECT_EQ(0, mcs85_trace_run(trace, -1, &hooks));
	EXPECT_EQ(0, mcs85_trace_close(trace, NULL));
	EXPECT_TRUE(strstr(text_of(path), "$end\n#3\n0aa\n#50\n1aa\n#100\n"));
	EXPECT_SAYS(mcs85_chip_play_file(self->ram, file_of(PULSE), NULL, 0, &hooks), EINTR,
		    "interrupted");
	EXPECT_SAYS(mcs85_chip_play_file(self->ram, path, &options, 4, NULL), EINVAL, "4 bytes");
}

TEST_F(lib, a_board_file_that_is_stopped_at_any_point_leaves_no_chip)
{
	const char *path = file_of("create a 8155 --gpio none\ncreate b 8355 --gpio none\n"
				   "wire a.PA t-rom.PB\nsleep 0.001\n");
	struct listener listener;
	const struct mcs85_hooks hooks = { NULL, count_down, &listener };
	struct mcs85_entry entry;
	int answers = 0;

	for (;; answers++) {
		listener.answers = answers;
		if (!mcs85_board_up(self->board, path, "t-", &hooks))
			break;
		ASSERT_EQ(EINTR, errno);
		ASSERT_EQ(-1, mcs85_board_lookup(self->board, "t-a", &entry, sizeof(entry)));
		ASSERT_EQ(0U, state_of(self->rom).wired);
	}
	EXPECT_GE(answers, 5);
	EXPECT_EQ(PORT(8), state_of(self->rom).wired);
}

TEST_F(lib, each_refusal_has_its_sentence)
{
	struct mcs85_chip *ram = self->ram, *rom = self->rom;
	struct mcs85_wire wire;

	EXPECT_SAYS(mcs85_chip_tick(rom, 1), EOPNOTSUPP, "t-rom is an 8355, which has no timer");
	EXPECT_SAYS(mcs85_chip_poke(rom, 0, 0), EROFS, "t-rom is a read-only ROM");
	EXPECT_SAYS(mcs85_chip_peek(ram, 256), EINVAL, "0x100 is past the memory of t-ram");
	EXPECT_SAYS(mcs85_chip_drive(rom, 1 << 20, 0), EINVAL, "t-rom has no such pins");
	EXPECT_SAYS(mcs85_chip_release(rom, 1 << 20), EINVAL, "t-rom has no such pins");
	EXPECT_SAYS(mcs85_chip_set_clock(ram, 10000001), EINVAL, "too fast");
	EXPECT_SAYS(mcs85_chip_get_wire(ram, 3, &wire), ENOENT, "no wire leads to PA3 of t-ram");
	EXPECT_SAYS(mcs85_chip_leave_net(ram, 3), ENOENT, "t-ram.PA3 is on no net");
	ASSERT_EQ(0, mcs85_chip_wire(rom, 1 << 16, ram, 1, 0));
	EXPECT_SAYS(mcs85_chip_wire(rom, 1, ram, 1, 0), EBUSY, "has a wire, from t-rom.RESET");
	EXPECT_SAYS(mcs85_board_create(self->board, "t-ram", 8155, NULL), EEXIST, "already exists");
	EXPECT_SAYS(mcs85_board_destroy(self->board, "t-x"), ENOENT, "no chip named 't-x'");
	ASSERT_EQ(0, mcs85_board_destroy(self->board, "t-rom"));
	EXPECT_SAYS(mcs85_chip_sense(rom), ENODEV, "t-rom has been destroyed");
}

/* Returns its argument if every failure had this thread's own sentence. */
static void *fail_in_scripts(void *path)
{
	struct mcs85_board *board = mcs85_board_open_local();
	bool own = true;

	for (int i = 0; i < 50; i++)
		own &= mcs85_board_script(board, path, NULL) &&
		       !strncmp(mcs85_error(), path, strlen(path)) &&
		       strstr(mcs85_error(), "line 4: no chip named 'a'");
	mcs85_board_close(board);
	return own ? path : NULL;
}

TEST(threads_run_scripts_at_once_and_each_has_its_sentence)
{
	static const char script[] =
		"create a 8155 --line PA0=x --clock 9\nnet --pull down a.x\ndestroy a\nreset a\n";
	pthread_t threads[4];
	void *result;

	for (int i = 0; i < 4; i++)
		pthread_create(&threads[i], NULL, fail_in_scripts, strdupa(file_of(script)));
	for (int i = 0; i < 4; i++) {
		pthread_join(threads[i], &result);
		EXPECT_TRUE(result);
	}
}

static atomic_bool enough;

static void *make_and_destroy(void *board)
{
	while (!enough) {
		make(board, "t-busy", 8155, EXTERNAL, 0);
		mcs85_board_destroy(board, "t-busy");
	}
	return NULL;
}

/* The other thread holds the board's lock nearly all the time. */
TEST_F(lib, a_forked_child_can_close_the_board_and_spares_the_parents_chips)
{
	pthread_t thread;

	pthread_create(&thread, NULL, make_and_destroy, self->board);
	for (int i = 0; i < 20; i++) {
		pid_t child = fork();
		int status;

		if (!child) {
			alarm(10);
			mcs85_chip_close(self->rom);
			_exit(!!mcs85_board_close(self->board));
		}
		waitpid(child, &status, 0);
		EXPECT_EQ(0, status);
		if (status)
			break;
	}
	enough = true;
	pthread_join(thread, NULL);
	EXPECT_EQ(0, mcs85_chip_poke(self->ram, 0, 1));
}

/* exit() flushes the child's copy of every stream. */
TEST_F(lib, a_child_that_exits_adds_nothing_to_a_trace)
{
	for (int to_stdout = 0; to_stdout < 2; to_stdout++) {
		const char *path = file_of(""), *header;
		int old_stdout = dup(STDOUT_FILENO);
		struct mcs85_trace *trace;

		fflush(stdout);
		if (to_stdout)
			ASSERT_NE(NULL, freopen(path, "w", stdout));
		trace = mcs85_trace_open(self->board, &self->ram, 1, to_stdout ? "-" : path, 0);
		if (!fork())
			exit(0);
		ASSERT_LT(0, wait(NULL));
		EXPECT_EQ(0, mcs85_trace_close(trace, NULL));
		dup2(old_stdout, STDOUT_FILENO);
		header = strstr(text_of(path), "$dumpvars");
		ASSERT_NE(NULL, header);
		EXPECT_EQ(NULL, strstr(header + 1, "$dumpvars"));
	}
}

TEST_HARNESS_MAIN
