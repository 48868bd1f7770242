// SPDX-License-Identifier: GPL-2.0-only
/*
 * The tools and a library program are killed as they enter a system call that can change
 * something, and all state is then compared with what it must be. MCS85_SEED picks the calls,
 * and MCS85_KILLS says how many for each program; with a large number, it is every one.
 */
#include <glob.h>
#include <libmcs85.h>
#include <limits.h>
#include <sys/inotify.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>

#include "selftests/lib/harness.h"

#define STATE_SIZE	16384
#define ARGS(...)	((const char *[]){ __VA_ARGS__, NULL })
#define check(call)	must_succeed(or_errno(call), #call)

static const char board_text[] =
	"create t-a 8155 --clock external --line PA0=LED\n"
	"create t-b 8755 --rom image --gpio none\n"
	"create t-c 8355 --gpio none\n"
	"wire t-old.PA t-b.PA\n"
	"wire t-a.LED t-old.PB0\n"
	"net t-a.PB0 t-b.PB0 t-c.PB0\n"
	"out t-a cmd 1\n";

/* MVI A, 1; OUT 20H; OUT 21H; HLT */
static const char image[] = "\x3e\x01\xd3\x20\xd3\x21\x76";

static struct mcs85_board *board;

static void put_file(const char *path, const char *text)
{
	FILE *file = fopen(path, "w");

	must(file && fputs(text, file) >= 0 && !fclose(file) ? 0 : -errno);
}

FIXTURE(kill) {
	char directory[32];
};

FIXTURE_SETUP(kill)
{
	int old;

	clean_up();
	strcpy(self->directory, "/tmp/kill-XXXXXX");
	ASSERT_EQ(0, chdir(mkdtemp(self->directory) ?: ""));
	put_file("board", board_text);
	put_file("image", image);
	old = create("t-old", 8155, EXTERNAL, "none");
	out(old, CSR, A_OUT);
	out(old, PA, 0x5a);
	board = mcs85_board_open();
}

FIXTURE_TEARDOWN(kill)
{
	char command[64];

	snprintf(command, sizeof(command), "rm -r %s", self->directory);
	EXPECT_EQ(0, system(command));
	mcs85_board_close(board);
	clean_up();
}

static size_t count_files(const char *pattern)
{
	glob_t found;
	size_t count = glob(pattern, 0, NULL, &found) ? 0 : found.gl_pathc;

	globfree(&found);
	return count;
}

/* The test chips with all their state, wires and nets, and what else a chip could leave. */
static char *describe(char state[STATE_SIZE])
{
	char **all = mcs85_board_list(board);
	const char *names[8];
	size_t count = 0;

	for (char **name = all; *name && count < ARRAY_SIZE(names); name++)
		if (!strncmp(*name, "t-", 2))
			names[count++] = *name;
	check(mcs85_board_save_file(board, names, count, "state"));
	free(all);
	strcpy(state, read_file("state"));
	sprintf(state + strlen(state), "\n%zu gpiochips, %zu directories, %ld references",
		count_files("/dev/gpiochip*"), count_files(CONFIGFS "/*"),
		read_number("/sys/module/mcs85/refcnt"));
	return state;
}

static bool state_is(const char *expected)
{
	char state[STATE_SIZE];

	return !strcmp(describe(state), expected);
}

/* It brings up the board, adds a chip, takes one away, and closes. */
static void library_program(void)
{
	struct mcs85_board *own = mcs85_board_open();
	struct mcs85_chip *old = mcs85_chip_open(own, "t-old", 0);

	check(mcs85_board_up(own, "board", NULL, NULL));
	check(mcs85_board_create(own, "t-d", 8156, NULL));
	check(mcs85_chip_wire(old, 1, mcs85_chip_open(own, "t-d", 0), 1, 0));
	check(mcs85_board_destroy(own, "t-c"));
	check(mcs85_board_close(own));
}

/* Start a tool, or with NULL the library program, stopped under ptrace. */
static int start(const char *const *args)
{
	int pid = check(fork()), status;

	if (pid) {
		check(waitpid(pid, &status, 0));
		check(ptrace(PTRACE_SETOPTIONS, pid, NULL,
			     PTRACE_O_TRACESYSGOOD | PTRACE_O_TRACEEXEC | PTRACE_O_EXITKILL));
		return pid;
	}
	check(dup2(check(open("output", O_WRONLY | O_CREAT | O_TRUNC, 0644)), STDOUT_FILENO));
	check(dup2(STDOUT_FILENO, STDERR_FILENO));
	check(ptrace(PTRACE_TRACEME, 0, NULL, NULL));
	raise(SIGSTOP);
	if (args)
		check(execvp(args[0], (char *const *)args));
	library_program();
	_exit(0);
}

/* Let it run up to its next system call, and return that one's number; or -1 - its status. */
static long next_call(int pid)
{
	struct __ptrace_syscall_info info = {};
	int status;

	while (info.op != PTRACE_SYSCALL_INFO_ENTRY) {
		check(ptrace(PTRACE_SYSCALL, pid, NULL, NULL));
		check(waitpid(pid, &status, 0));
		if (!WIFSTOPPED(status))
			return -1 - status;
		check(ptrace(PTRACE_GET_SYSCALL_INFO, pid, sizeof(info), &info));
	}
	return info.entry.nr;
}

static bool can_change_something(long call)
{
	static const long calls[] = {
		SYS_ioctl, SYS_write, SYS_pwrite64, SYS_flock, SYS_fsync, SYS_linkat, SYS_renameat,
		SYS_unlinkat, SYS_exit_group,
#ifdef SYS_rename
		SYS_rename, SYS_rmdir,
#endif
	};

	for (size_t i = 0; i < ARRAY_SIZE(calls); i++)
		if (call == calls[i])
			return true;
	return false;
}

/*
 * Kill it at such a call number @point; with @midway, once that has begun. If it has fewer,
 * it must succeed. Returns how many it has come to.
 */
static int run_until(const char *const *args, int point, bool midway)
{
	int pid = start(args), count = 0;
	long call;

	while ((call = next_call(pid)) >= 0) {
		if (!can_change_something(call) || ++count < point)
			continue;
		if (midway)
			ptrace(PTRACE_CONT, pid, NULL, NULL);
		kill(pid, SIGKILL);
		wait_exit(pid);
		return count;
	}
	must_succeed(call == -1 ? 0 : -ECHILD, read_file("output"));
	return count;
}

static int run(const char *const *args)
{
	return run_until(args, INT_MAX, false);
}

/* Where to kill a program that makes @total calls: one point in each of so many equal parts */
struct kills {
	int total;
	int parts;
	int done;
	int point;
	__u64 seed;
};

static struct kills plan_kills(int total)
{
	int parts = setting("MCS85_KILLS", 8);

	return (struct kills){ total, parts < total ? parts : total,
			       .seed = setting("MCS85_SEED", 85) };
}

static bool kill_next(struct kills *kills, const char *const *args)
{
	int first = kills->done * kills->total / kills->parts;
	int end = (kills->done + 1) * kills->total / kills->parts;
	__u32 random = next_random(&kills->seed);

	if (kills->done++ == kills->parts) {
		printf("# killed at %d of %d calls\n", kills->parts, kills->total);
		return false;
	}
	/* The last call is always among them: by then all has been done. */
	kills->point = end == kills->total ? end : first + 1 + (int)(random % (end - first));
	run_until(args, kills->point, next_random(&kills->seed) % 2);
	return true;
}

#define UP	ARGS("mcs85ctl", "up", "board")
#define DOWN	ARGS("mcs85ctl", "down", "board")

TEST_F_TIMEOUT(kill, up_leaves_all_of_its_board_or_nothing, LONG_TEST)
{
	char before[STATE_SIZE], whole[STATE_SIZE];
	struct kills kills;
	int finished = 0;

	describe(before);
	kills = plan_kills(run(UP));
	ASSERT_STRNE(before, describe(whole));
	check(mcs85_board_down(board, "board", NULL, NULL));

	while (kill_next(&kills, UP)) {
		if (state_is(before))
			continue;
		ASSERT_TRUE(state_is(whole))
			TH_LOG("call %d", kills.point);
		finished++;
		check(mcs85_board_down(board, "board", NULL, NULL));
	}
	EXPECT_TRUE(finished && finished < kills.parts);
}

TEST_F_TIMEOUT(kill, down_leaves_what_the_next_up_completes, LONG_TEST)
{
	char before[STATE_SIZE], whole[STATE_SIZE];
	struct kills kills;

	describe(before);
	run(UP);
	describe(whole);
	kills = plan_kills(run(DOWN));
	run(UP);

	while (kill_next(&kills, DOWN)) {
		ASSERT_EQ(0, system("mcs85ctl up board"));
		ASSERT_TRUE(state_is(whole))
			TH_LOG("call %d", kills.point);
	}
	run(DOWN);
	EXPECT_TRUE(state_is(before));
}

TEST_F_TIMEOUT(kill, down_of_a_chip_from_configfs_does_not_block_the_next_up, LONG_TEST)
{
	struct kills kills;

	put_file("board", "create t-a 8155 --gpio none\n");
	must(try_create("t-a", 8155, EXTERNAL, "none"));
	kills = plan_kills(run(DOWN));
	EXPECT_EQ(-1, access(CONFIGFS "/t-a", F_OK));

	for (;;) {
		must(try_create("t-a", 8155, EXTERNAL, "none"));
		if (!kill_next(&kills, DOWN))
			break;
		ASSERT_EQ(0, mcs85_board_up(board, "board", NULL, NULL));
		EXPECT_STREQ("1", sysfs_attribute("t-a", "live"));
		check(mcs85_board_destroy(board, "t-a"));
		remove_directory("t-a");
	}
}

TEST_F_TIMEOUT(kill, save_leaves_the_old_file_or_the_whole_new_one, LONG_TEST)
{
	const char *const *save = ARGS("mcs85ctl", "save", "t-old", "--output", "saved");
	char before[STATE_SIZE], whole[STATE_SIZE];
	struct kills kills;
	glob_t strays;

	run(UP);
	describe(before);
	put_file("saved", "old");
	kills = plan_kills(run(save));
	strcpy(whole, read_file("saved"));
	ASSERT_EQ(0, strncmp(whole, before, strlen(whole)));

	for (put_file("saved", "old"); kill_next(&kills, save); put_file("saved", "old")) {
		if (strcmp(read_file("saved"), "old"))
			ASSERT_STREQ(whole, read_file("saved"));
		ASSERT_TRUE(state_is(before));
	}
	/* The new file has a name of its own only between its last two calls. */
	for (size_t i = 0; !glob(".*new", 0, NULL, &strays) && i < strays.gl_pathc; i++)
		EXPECT_STREQ(whole, read_file(strays.gl_pathv[i]));
}

TEST_F_TIMEOUT(kill, mcs85run_gives_the_clock_back, LONG_TEST)
{
	const char *const *args = ARGS("mcs85run", "image", "--no-warnings");
	int fd = must(open_chip("i8155-0", O_RDWR));
	struct kills kills;

	must(set_clock(fd, 1234));
	kills = plan_kills(run(args));
	while (kill_next(&kills, args)) {
		ASSERT_EQ(1234, state(fd).clock_hz)
			TH_LOG("call %d", kills.point);
	}
	run(args);
	must(set_clock(fd, 3072000));
	reset(fd);
}

TEST_F_TIMEOUT(kill, a_library_program_leaves_nothing, LONG_TEST)
{
	char before[STATE_SIZE];
	struct kills kills;

	describe(before);
	kills = plan_kills(run(NULL));
	while (kill_next(&kills, NULL)) {
		ASSERT_TRUE(state_is(before))
			TH_LOG("call %d", kills.point);
	}
}

TEST_F(kill, a_child_does_not_keep_its_parents_chips_alive)
{
	int pid, to_child[2], to_test[2];
	char before[STATE_SIZE], byte;

	describe(before);
	check(pipe(to_child) ?: pipe(to_test));
	pid = check(fork());
	if (!pid) {
		close(to_child[1]);
		check(mcs85_board_create(board, "t-a", 8155, NULL));
		if (fork())
			pause();
		check(write(to_test[1], "", 1));
		_exit(read(to_child[0], &byte, 1));
	}
	ASSERT_EQ(1, read(to_test[0], &byte, 1));
	EXPECT_STREQ("1", sysfs_attribute("t-a", "live"));
	kill(pid, SIGKILL);
	wait_exit(pid);
	EXPECT_TRUE(state_is(before));
}

/* Run a tool while another chip comes or goes before one in @odds of its system calls. */
static long run_beside_churn(const char *const *args, unsigned int odds, __u64 seed)
{
	int pid = start(args), control = check(open(CONTROL, O_RDWR));
	long call;

	must(control_create(control, "other", 8355, 0, NULL));
	while ((call = next_call(pid)) >= 0)
		if (call != SYS_close && call != SYS_read && !(next_random(&seed) % odds) &&
		    control_create(control, "other", 8355, 0, NULL))
			must(control_call(control, MCS85_IOC_DESTROY, "other", 0));
	close(control);
	return -1 - call;
}

TEST_F_TIMEOUT(kill, save_and_list_do_not_mind_chips_that_come_and_go, LONG_TEST)
{
	for (unsigned int odds = 1; odds <= setting("MCS85_KILLS", 8) * 2 && odds < 99; odds *= 4) {
		ASSERT_EQ(0, run_beside_churn(ARGS("mcs85ctl", "save"), odds, odds))
			TH_LOG("%s", read_file("output"));
		EXPECT_NE(NULL, strstr(read_file("output"), "\ncreate t-old 8155"));
		EXPECT_NE(NULL, strstr(read_file("output"), "\nend 0x"));
		ASSERT_EQ(0, run_beside_churn(ARGS("mcs85ctl", "list"), odds, odds));
		EXPECT_NE(NULL, strstr(read_file("output"), "\nt-old "));
		EXPECT_EQ(NULL, strstr(read_file("output"), "warning"));
	}
}

TEST_F(kill, saving_one_island_opens_no_other_chip)
{
	int opens = check(inotify_init1(IN_NONBLOCK));
	char event[sizeof(struct inotify_event) + NAME_MAX + 1];

	check(mcs85_board_up(board, "board", NULL, NULL));
	check(inotify_add_watch(opens, "/dev/mcs85/i8155-0", IN_OPEN));
	ASSERT_EQ(0, system("mcs85ctl save t-old --output saved && mcs85ctl up saved"));
	EXPECT_NE(NULL, strstr(read_file("saved"), "create t-c"));
	EXPECT_EQ(-EAGAIN, or_errno(read(opens, event, sizeof(event))));
	ASSERT_EQ(0, system("mcs85ctl save --output saved"));
	EXPECT_LT(0, read(opens, event, sizeof(event)));
}

TEST_HARNESS_MAIN
