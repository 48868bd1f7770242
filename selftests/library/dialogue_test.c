// SPDX-License-Identifier: GPL-2.0-only
/* Dialogues through the library: answers, checks, ends and failures. */
#include <sched.h>
#include <sys/wait.h>

#include "selftests/library/fixture.h"

#define FOREVER	MCS85_REPEAT_FOREVER

/* It copies PA0 to PB0. */
#define FOLLOWER	"await PA0 1\ndrive PB0 1\nawait PA0 0\ndrive PB0 0\n"

#define WORKS(call)	ASSERT_LE(0, call)

#define EXPECT_FAILURE(call, number, sentence) do {	\
	EXPECT_EQ(number, error_of(call));		\
	EXPECT_STREQ(sentence, mcs85_error());		\
} while (0)

static struct mcs85_dialogue *open_text(struct mcs85_chip *chip, struct mcs85_answer options)
{
	options.name = options.name ?: "d";
	return mcs85_dialogue_open(chip, NULL, &options, sizeof(options));
}

static struct mcs85_dialogue *started(struct mcs85_dialogue *dialogue)
{
	if (!dialogue || mcs85_dialogue_start(dialogue)) {
		fprintf(stderr, "# %s\n", mcs85_error());
		abort();
	}
	return dialogue;
}

/* After the text come any other fields of struct mcs85_answer. */
#define unstarted(chip, ...)	open_text(chip, (struct mcs85_answer){ .text = __VA_ARGS__ })
#define answer(chip, ...)	started(unstarted(chip, __VA_ARGS__))

static int finish(struct mcs85_dialogue *dialogue)
{
	return mcs85_dialogue_finish(dialogue, NULL, 0, NULL);
}

static int look(struct mcs85_dialogue *dialogue)
{
	return mcs85_dialogue_wait(dialogue, 0, NULL);
}

static int level(struct mcs85_chip *chip, unsigned int pin)
{
	return mcs85_chip_get_pins(chip, PIN(pin));
}

/* @count copies of @line; the caller frees them. */
static char *lines(const char *line, size_t count)
{
	char *text = malloc(count * strlen(line) + 1), *end = text;

	while (count--)
		end = stpcpy(end, line);
	return text;
}

TEST_F(lib, an_answer_is_on_the_pins_before_the_write_returns)
{
	struct mcs85_dialogue *dialogue;

	WORKS(mcs85_chip_write(self->ram, CSR, A_OUT));
	dialogue = answer(self->ram, FOLLOWER, .repeat = 100);
	for (int i = 1; i <= 200; i++) {
		WORKS(mcs85_chip_write(self->ram, PA, i % 2));
		ASSERT_EQ(0xfe | i % 2, mcs85_chip_read(self->ram, PB));
	}
	EXPECT_EQ(1, look(dialogue));
	EXPECT_EQ(0, mcs85_dialogue_line(dialogue));
	mcs85_dialogue_close(dialogue);
	/* One that has ended leaves its switches closed. */
	EXPECT_EQ(PIN(PB0), state_of(self->ram).closed);
}

TEST_F(lib, a_converter_answers_on_exactly_the_clock_that_its_file_says)
{
	struct mcs85_dialogue *dialogue =
		answer(self->ram, "await BF_A 0 PC3 1\nawait PC3 0\nsleep 300 clocks\n"
		       "drive PA 0x9c\ndrive STB_A 0\nsleep 4 clocks\ndrive STB_A 1\nsense PA\n");
	struct mcs85_sensed sensed[2];

	WORKS(mcs85_chip_write(self->ram, CSR, ALT3));
	WORKS(mcs85_chip_tick(self->ram, 1000));
	EXPECT_EQ(1, mcs85_dialogue_line(dialogue));
	WORKS(mcs85_chip_write(self->ram, PC, 8) ?: mcs85_chip_write(self->ram, PC, 0));
	WORKS(mcs85_chip_tick(self->ram, 299));
	EXPECT_EQ(3, mcs85_dialogue_line(dialogue));
	EXPECT_EQ(0, level(self->ram, BF_A));
	WORKS(mcs85_chip_tick(self->ram, 1));
	EXPECT_EQ(1, level(self->ram, BF_A));
	WORKS(mcs85_chip_tick(self->ram, 100));
	EXPECT_EQ(0x9c, mcs85_chip_read(self->ram, PA));

	EXPECT_EQ(0, finish(dialogue));
	ASSERT_EQ(1, mcs85_dialogue_read(dialogue, sensed, 2));
	EXPECT_EQ(1304, sensed->when);
	EXPECT_EQ(8, sensed->line);
	EXPECT_EQ(PORT(PA0), sensed->pins);
	EXPECT_EQ(0x9c, sensed->value);
	mcs85_dialogue_close(dialogue);
}

TEST_F(lib, a_never_lasts_for_the_next_line_and_no_longer)
{
	static const char text[] = "drive PB0 0\nnever PA0 0\nsleep 10 clocks\nsleep 10 clocks\n"
				   "never PA0 0\nawait PA1 0\nsleep 10 clocks\n";

	/* The pulse has no width. The await ends at clock 30. */
	for (int at = 0; at < 40; at++) {
		struct mcs85_dialogue *dialogue;
		int line = at < 10 ? 2 : at >= 20 && at < 30 ? 5 : 0;

		WORKS(mcs85_chip_drive(self->ram, PIN(PA0) | PIN(PA0 + 1), ~0U));
		dialogue = answer(self->ram, text);
		for (int clock = 0; clock < 40; clock++) {
			if (clock == 30)
				WORKS(mcs85_chip_drive(self->ram, PIN(PA0 + 1), 0));
			if (clock == at)
				WORKS(mcs85_chip_drive(self->ram, PIN(PA0), 0) ?:
				      mcs85_chip_drive(self->ram, PIN(PA0), ~0U));
			WORKS(mcs85_chip_tick(self->ram, 1));
		}
		EXPECT_EQ(line ? EBADMSG : 0, error_of(finish(dialogue)));
		EXPECT_EQ(line, mcs85_dialogue_line(dialogue));
		EXPECT_EQ(!!line, level(self->ram, PB0));
		mcs85_dialogue_close(dialogue);
	}
}

TEST_F(lib, a_change_that_meets_the_await_is_not_forbidden)
{
	struct mcs85_dialogue *dialogue = answer(self->ram, "never PA0 0\nawait PA1 0\n");

	WORKS(mcs85_chip_drive(self->ram, PORT(PA0), 0));
	EXPECT_EQ(0, finish(dialogue));
	mcs85_dialogue_close(dialogue);
	dialogue = answer(self->ram, "never PA0 0\nawait PA1 0\n");
	EXPECT_EQ(0, finish(dialogue));
	mcs85_dialogue_close(dialogue);
	dialogue = answer(self->ram, "never PA0 0\nawait PA1 1\n");
	EXPECT_EQ(EBADMSG, error_of(finish(dialogue)));
	mcs85_dialogue_close(dialogue);
}

TEST_F(lib, a_last_never_begins_after_the_last_round_and_sees_one_pulse_in_a_long_tick)
{
	struct mcs85_dialogue *dialogue =
		answer(self->ram, "await TIMER_OUT 0\nawait TIMER_OUT 1\nsleep 1 clock\n"
		       "never TIMER_OUT 0\n", .repeat = 3);

	WORKS(mcs85_chip_write(self->ram, TIMER_LO, 100) ?:
	      mcs85_chip_write(self->ram, TIMER_HI, PULSES >> 8) ?:
	      mcs85_chip_write(self->ram, CSR, START));
	WORKS(mcs85_chip_tick(self->ram, 350));
	EXPECT_EQ(1, look(dialogue));
	WORKS(mcs85_chip_write(self->ram, CSR, STOP_AFTER_TC));
	WORKS(mcs85_chip_tick(self->ram, 1ULL << 40));
	EXPECT_EQ(EBADMSG, error_of(finish(dialogue)));
	EXPECT_NE(NULL, strstr(mcs85_error(), "4, round 3: check failed: it sees TIMER_OUT 0"));
	mcs85_dialogue_close(dialogue);
}

TEST_F(lib, a_failed_check_names_its_line_and_the_device_goes_on)
{
	struct mcs85_sensed sensed[4];
	struct mcs85_dialogue *dialogue;

	WORKS(mcs85_chip_write(self->ram, CSR, A_OUT));
	dialogue = answer(self->ram, "await PA0 1\nsense PA == 0x41\ndrive PB0 0\n"
			  "await PA0 0\ndrive PB0 z", .repeat = 3);
	for (int round = 0; round < 3; round++) {
		WORKS(mcs85_chip_write(self->ram, PA, 0x41 + 2 * round));
		EXPECT_EQ(0, level(self->ram, PB0));
		WORKS(mcs85_chip_write(self->ram, PA, 0));
		EXPECT_EQ(round ? -1 : 0, look(dialogue));
	}
	EXPECT_FAILURE(finish(dialogue), EBADMSG,
		       "d: line 2, round 2: check failed: it expects PA 0x41, and sees PA 0x43 (PA 0x43 PB 0xff PC 0x3f)");
	ASSERT_EQ(2, mcs85_dialogue_read(dialogue, sensed, 4));
	EXPECT_EQ(0x43, sensed[1].value);
	EXPECT_EQ(1, sensed[1].checked);
	mcs85_dialogue_close(dialogue);
}

TEST_F(lib, an_unfinished_one_names_what_it_awaits_and_lets_go_when_closed)
{
	struct mcs85_dialogue *dialogue = answer(self->ram, "drive PB 5\n\nawait STB_A 0 PA0 1\n");

	EXPECT_FAILURE(finish(dialogue), EPROTO,
		       "d: line 3: unfinished: it awaits PA0 1 STB_A 0, and sees PA0 1 STB_A 1 (PA 0xff PB 0x05 PC 0x3f)");
	/* The verdict stands, whatever comes later. */
	EXPECT_EQ(EPROTO, error_of(look(dialogue)));
	mcs85_dialogue_close(dialogue);
	EXPECT_EQ(0, state_of(self->ram).closed);

	dialogue = answer(self->ram, "sleep 5 clocks\ndrive PB 5\n");
	EXPECT_FAILURE(finish(dialogue), EPROTO,
		       "d: line 1: unfinished: it sleeps, and nothing gives t-ram the clocks (PA 0xff PB 0xff PC 0x3f)");
	mcs85_dialogue_close(dialogue);
}

TEST_F(lib, a_timeout_fails_it_even_if_it_has_ended_by_the_next_look)
{
	static const char *const sleeps[] = {
		"sleep 0.001", "sleep 1 clock", "sleep 0.51", "sleep 510 clocks",
	};
	struct mcs85_dialogue *dialogue = answer(self->rom, "await PA0 0", .timeout_ns = 1000);
	struct mcs85_dialogue *sleepers[4];

	EXPECT_FAILURE(mcs85_dialogue_wait(dialogue, -1, NULL), ETIMEDOUT,
		       "d: line 1: timed out: it awaits PA0 0, and sees PA0 1 (PA 0xff PB 0xff)");
	mcs85_dialogue_close(dialogue);

	WORKS(mcs85_chip_set_clock(self->ram, 1000));
	for (int i = 0; i < 4; i++)
		sleepers[i] = answer(self->ram, sleeps[i], .timeout_ns = 500 * MILLISECOND);
	WORKS(mcs85_board_sleep(self->board, 520 * MILLISECOND));
	for (int i = 0; i < 4; i++) {
		EXPECT_EQ(i < 2 ? 0 : ETIMEDOUT, error_of(finish(sleepers[i])));
		mcs85_dialogue_close(sleepers[i]);
	}
}

TEST_F(lib, steps_that_act_at_the_start_are_in_time_for_any_timeout)
{
	struct mcs85_dialogue *dialogue =
		answer(self->rom, "drive PB 0\nawait PA0 1\nsense PB", .timeout_ns = 1);

	EXPECT_EQ(0, finish(dialogue));
	mcs85_dialogue_close(dialogue);

	dialogue = answer(self->rom, "drive PB 0\nawait PA0 0", .timeout_ns = 1);
	EXPECT_FAILURE(mcs85_dialogue_wait(dialogue, -1, NULL), ETIMEDOUT,
		       "d: line 2: timed out: it awaits PA0 0, and sees PA0 1 (PA 0xff PB 0x00)");
	mcs85_dialogue_close(dialogue);
}

TEST_F(lib, a_wait_that_runs_out_does_not_fail_it)
{
	struct mcs85_dialogue *dialogue = answer(self->rom, "await PA0 0\nsleep 0.002\nsense PA0");
	uint64_t before = mcs85_board_now(self->board);

	EXPECT_EQ(0, mcs85_dialogue_wait(dialogue, 5 * MILLISECOND, NULL));
	EXPECT_LE(before + 5 * MILLISECOND, mcs85_board_now(self->board));
#ifdef LOCAL_BOARD
	EXPECT_EQ(EDEADLK, error_of(mcs85_dialogue_wait(dialogue, -1, NULL)));
#endif
	WORKS(mcs85_chip_drive(self->rom, PIN(PA0), 0));
	EXPECT_EQ(1, mcs85_dialogue_wait(dialogue, -1, NULL));
	mcs85_dialogue_close(dialogue);
}

TEST_F(lib, steps_that_need_no_program_are_played_out)
{
	struct mcs85_chip *fed = make_open(self->board, "t-fed", 8155);
	struct mcs85_dialogue *dialogue = answer(self->rom, "sleep 0.01\ndrive PA 7\nsleep 0.01");

	EXPECT_EQ(0, finish(dialogue));
	EXPECT_EQ(7, mcs85_chip_get_pins(self->rom, PORT(PA0)));
	mcs85_dialogue_close(dialogue);

	WORKS(mcs85_chip_set_clock(self->ram, 1000) ?: start(self->ram, SQUARE | 10));
	dialogue = answer(self->ram, "await TIMER_OUT 0\nsleep 2 clocks\nawait TIMER_OUT 1",
			  .repeat = 5);
	EXPECT_EQ(0, finish(dialogue));
	mcs85_dialogue_close(dialogue);

	WORKS(mcs85_chip_wire(self->ram, PIN(TIMER_OUT), fed, PIN(TIMER_IN), 0));
	dialogue = answer(fed, "sleep 4 clocks");
	EXPECT_EQ(0, finish(dialogue));
	mcs85_dialogue_close(dialogue);

	WORKS(mcs85_chip_write(self->ram, CSR, STOP));
	dialogue = answer(fed, "sleep 4 clocks");
	EXPECT_EQ(EPROTO, error_of(finish(dialogue)));
	mcs85_dialogue_close(dialogue);
	mcs85_chip_close(fed);
}

TEST_F(lib, one_is_played_out_while_another_that_it_awaits_goes_on)
{
	struct mcs85_dialogue *all[3];

	WORKS(mcs85_chip_wire(self->rom, PIN(PA0), self->ram, PIN(PA0), 0));
	all[0] = answer(self->ram, "await PA0 0\nawait PA0 1", .repeat = 20);
	all[1] = answer(self->ram, "await PB0 0");
	all[2] = answer(self->rom, "sleep 0.001\ndrive PA0 0\nsleep 0.001\ndrive PA0 1",
			.repeat = FOREVER);
	EXPECT_EQ(0, mcs85_dialogue_finish(all[0], all, 3, NULL));
	/* The endless one is no reason to wait for ever. */
	EXPECT_EQ(EPROTO, error_of(mcs85_dialogue_finish(all[1], all, 3, NULL)));
	EXPECT_EQ(0, mcs85_dialogue_finish(all[2], all, 3, NULL));
	for (int i = 0; i < 3; i++)
		mcs85_dialogue_close(all[i]);
}

TEST_F(lib, forever_may_stop_between_two_rounds_and_nowhere_else)
{
	WORKS(mcs85_chip_write(self->ram, CSR, A_OUT));
	for (int edges = 0; edges < 5; edges++) {
		struct mcs85_dialogue *dialogue;

		WORKS(mcs85_chip_write(self->ram, PA, 0));
		dialogue = answer(self->ram, "drive PB1 0\nawait PA0 0\n" FOLLOWER,
				  .repeat = FOREVER);
		for (int i = 1; i <= edges; i++)
			WORKS(mcs85_chip_write(self->ram, PA, i % 2));
		EXPECT_EQ(edges % 2 ? EPROTO : 0, error_of(finish(dialogue)));
		mcs85_dialogue_close(dialogue);
	}
}

TEST_F(lib, the_chips_own_reply_to_a_step_does_not_begin_a_round)
{
	struct mcs85_dialogue *dialogue;

	WORKS(mcs85_chip_write(self->ram, CSR, ALT3));
	dialogue = answer(self->ram, "drive PA 0x41\ndrive STB_A 0\nawait BF_A 1\ndrive STB_A 1\n"
			  "await BF_A 0", .repeat = FOREVER);
	EXPECT_EQ(0x41, mcs85_chip_read(self->ram, PA));
	EXPECT_EQ(0, finish(dialogue));
	mcs85_dialogue_close(dialogue);
}

TEST_F(lib, two_that_answer_each_other_fail_and_say_so)
{
	struct mcs85_dialogue *both[2];

	WORKS(mcs85_chip_wire(self->ram, PIN(PB0), self->rom, PIN(PA0), MCS85_WIRE_INVERT));
	WORKS(mcs85_chip_wire(self->rom, PIN(PB0), self->ram, PIN(PA0), 0));
	both[0] = answer(self->ram, FOLLOWER, .repeat = FOREVER);
	both[1] = answer(self->rom, "await PA0 0\ndrive PB0 0\nawait PA0 1\ndrive PB0 1",
			 .repeat = FOREVER);
	EXPECT_TRUE(error_of(look(both[0])) == ELOOP || error_of(look(both[1])) == ELOOP);
	EXPECT_NE(NULL, strstr(mcs85_error(), "answer themselves or each other"));
	mcs85_dialogue_close(both[0]);
	mcs85_dialogue_close(both[1]);
}

TEST_F(lib, the_most_steps_at_one_instant_run_and_one_more_is_refused)
{
	char *most = lines("drive PA0 0\n", MCS85_INSTANT_STEPS_MAX);
	char *more = lines("drive PA0 0\n", MCS85_INSTANT_STEPS_MAX + 1);
	struct mcs85_dialogue *dialogue = answer(self->rom, most);

	EXPECT_EQ(1, look(dialogue));
	mcs85_dialogue_close(dialogue);
	EXPECT_EQ(EINVAL, error_of_null(unstarted(self->rom, more)));
	free(most);
	free(more);
}

TEST_F(lib, a_pin_has_one_dialogue_at_a_time)
{
	struct mcs85_dialogue *first = answer(self->ram, FOLLOWER), *second;

	second = unstarted(self->ram, "drive PB 0");
	EXPECT_FAILURE(mcs85_dialogue_start(second), EBUSY,
		       "d: it drives PB of t-ram, and another dialogue drives one of those");
	EXPECT_EQ(0xff, mcs85_chip_get_pins(self->ram, PORT(PB0)));
	EXPECT_EQ(EINVAL, error_of(look(second)));
	mcs85_dialogue_close(first);
	EXPECT_EQ(0, mcs85_dialogue_start(second));
	EXPECT_EQ(EALREADY, error_of(mcs85_dialogue_start(second)));
	mcs85_dialogue_close(second);
}

TEST_F(lib, it_fails_if_its_chip_goes_before_its_end)
{
	struct mcs85_dialogue *done = answer(self->ram, "drive PA 1");
	struct mcs85_dialogue *cut = answer(self->ram, "await PB0 0");
	struct mcs85_dialogue *idle = answer(self->ram, "await PB0 0", .repeat = FOREVER);

	WORKS(mcs85_board_destroy(self->board, "t-ram"));
	EXPECT_EQ(0, finish(done));
	EXPECT_EQ(ENODEV, error_of(mcs85_dialogue_wait(cut, -1, NULL)));
	EXPECT_NE(NULL, strstr(mcs85_error(), "d: line 1: t-ram has been destroyed"));
	EXPECT_EQ(0, finish(idle));
	mcs85_dialogue_close(idle);
	mcs85_dialogue_close(done);
	mcs85_dialogue_close(cut);
}

static void count_in_order(void *data, const struct mcs85_sensed *sensed)
{
	unsigned int *count = data;

	if (sensed->value == (*count * 2 + 1) % 256)
		++*count;
}

/* Two queues' worth of steps, from a file that is too long to be held in memory */
TEST_F_TIMEOUT(lib, the_queue_is_refilled_while_the_program_does_other_things, LONG_TEST)
{
	enum { IN_FILE = 14000, ROUNDS = 2 };
	char *text = lines("await PA0 1\nsense PA\ndrive PB0 1\nawait PA0 0\ndrive PB0 0\n",
			   IN_FILE);
	struct mcs85_dialogue *dialogue;
	unsigned int count = 0;
	cpu_set_t one = {};

	/* On our own CPU, the library's thread runs when we sleep, however busy the host is. */
	CPU_SET(sched_getcpu(), &one);
	WORKS(sched_setaffinity(0, sizeof(one), &one));
	WORKS(mcs85_chip_write(self->ram, CSR, A_OUT));
	dialogue = answer(self->ram, text, .repeat = ROUNDS, .sensed = count_in_order,
			  .data = &count);
	free(text);
	for (unsigned int i = 1; i <= 2 * IN_FILE * ROUNDS; i++) {
		WORKS(mcs85_chip_write(self->ram, PA, i % 256));
		ASSERT_EQ(i % 2, level(self->ram, PB0));
		if (i % 500 == 0 && !mcs85_board_is_local(self->board))
			usleep(2000);
	}
	EXPECT_EQ(1, look(dialogue));
	EXPECT_EQ(IN_FILE * ROUNDS, count);
	mcs85_dialogue_close(dialogue);
}

#ifdef LOCAL_BOARD

TEST_F_TIMEOUT(lib, one_tick_outruns_no_queue_and_values_past_the_limit_are_told_of, LONG_TEST)
{
	enum { HALF = MCS85_SENSED_MAX / 2 };
	struct mcs85_dialogue *dialogue = answer(self->ram, "sleep 1 clock\nsense PA0",
						 .repeat = MCS85_SENSED_MAX + 1);
	static struct mcs85_sensed sensed[HALF];

	WORKS(mcs85_chip_tick(self->ram, 2 * MCS85_SENSED_MAX));
	EXPECT_EQ(1, look(dialogue));
	for (int half = 1; half <= 2; half++) {
		ASSERT_EQ(HALF, mcs85_dialogue_read(dialogue, sensed, HALF));
		EXPECT_EQ(half * HALF, sensed[HALF - 1].when);
	}
	EXPECT_EQ(ENOBUFS, error_of(mcs85_dialogue_read(dialogue, sensed, 1)));
	mcs85_dialogue_close(dialogue);
}

#else

TEST_F(lib, a_child_of_fork_neither_uses_a_dialogue_nor_keeps_it_on_the_pins)
{
	struct mcs85_dialogue *dialogue = answer(self->ram, "drive PB 0\nawait PA0 0\nawait PA0 1",
						 .repeat = FOREVER);
	int ready[2], status;
	char refused;
	pid_t child;

	WORKS(pipe(ready));
	child = fork();
	ASSERT_LE(0, child);
	if (!child) {
		refused = error_of(look(dialogue)) == EPERM;
		if (write(ready[1], &refused, 1) == 1)
			raise(SIGSTOP);
		mcs85_dialogue_close(dialogue);
		_exit(0);
	}
	WORKS(read(ready[0], &refused, 1));
	EXPECT_TRUE(refused);
	WORKS(waitpid(child, &status, WUNTRACED));
	mcs85_dialogue_close(dialogue);
	EXPECT_EQ(0, state_of(self->ram).closed);
	WORKS(kill(child, SIGCONT));
	WORKS(waitpid(child, &status, 0));
	EXPECT_EQ(0, status);
}

#endif

TEST_HARNESS_MAIN
