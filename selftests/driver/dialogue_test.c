// SPDX-License-Identifier: GPL-2.0-only
/* Dialogues: stimuli that wait for the pins, and answer. */
#include <poll.h>

#include "selftests/lib/harness.h"
#include "selftests/lib/signals.h"

#define WAITED		MCS85_STEP_AWAIT
#define talk_rounds(fd, axis, steps, rounds) must(talk(fd, axis, steps, ARRAY_SIZE(steps), rounds))

CHIP_FIXTURE(dialogue, 8155, EXTERNAL, "pins");

static struct {
	struct mcs85_progress progress;
	struct mcs85_record outcomes[4096];
} heard;

/* A device whose PB0 follows PA0 */
static const struct mcs85_record echo[] = {
	AWAIT(PA0, 0), DRIVE(PB0, 0), AWAIT(PA0, 1), DRIVE(PB0, 1),
};

/* Read up to @room outcomes into "heard", and return how many there were. */
static int hear(int dialogue, size_t room)
{
	const size_t head = sizeof(heard.progress), each = sizeof(*heard.outcomes);

	return (must(or_errno(read(dialogue, &heard, head + room * each))) - head) / each;
}

static int poll_both(int fd)
{
	struct pollfd entry = { .fd = fd, .events = POLLIN | POLLOUT };

	must(or_errno(poll(&entry, 1, 0)));
	return entry.revents;
}

TEST_F(dialogue, each_register_write_is_answered_before_the_next_operation)
{
	int dialogue = talk_rounds(self->fd, BY_TIME, echo, 500);
	static struct mcs85_op ops[2000];

	out(self->fd, CSR, A_OUT);
	for (int i = 0; i < 1000; i++) {
		ops[2 * i] = (struct mcs85_op){ .code = MCS85_OP_IO_WRITE, .addr = PA, .data = i };
		ops[2 * i + 1] = (struct mcs85_op){ .code = MCS85_OP_IO_READ, .addr = PB };
	}
	ASSERT_EQ(0, run_batch(self->fd, ops, 2000));
	for (int i = 0; i < 1000; i++)
		ASSERT_EQ(0xfe | (i & 1), ops[2 * i + 1].data);
	EXPECT_EQ(MCS85_DIALOGUE_DONE, progress(dialogue).status);
}

TEST_F(dialogue, a_gpio_set_is_answered_before_it_returns)
{
	int gpiochip = must(open_gpiochip("t-a", "pins")), edges = watch_pin(self->fd, PB0, 1024);
	int output = must(request_lines(gpiochip, PA0, 1, OUTPUT, 1));
	int input = must(request_lines(gpiochip, PB0, 1, INPUT, 0));
	int dialogue = talk_rounds(self->fd, BY_TIME, echo, 1);

	/* poll() does none of the island's work, so it shows what the set itself has done. */
	must(set_lines(output, 1, 0));
	EXPECT_NE(0, poll_now(edges));
	must(set_lines(output, 1, 1));
	EXPECT_NE(0, poll_now(dialogue));

	talk_rounds(self->fd, BY_TIME, echo, 500);
	for (int i = 0; i < 1000; i++) {
		must(set_lines(output, 1, i & 1));
		ASSERT_EQ(i & 1, get_lines(input, 1));
	}
}

TEST_F(dialogue, a_never_fails_it_even_after_its_end_and_then_opens_no_switch)
{
	const struct mcs85_record steps[] = {
		DRIVE(PB0, 0), NEVER(PA0, 0), AWAIT(PA0 + 1, 0), NEVER(PA0, 0),
	};

	for (int ended = 0; ended < 2; ended++) {
		int dialogue = talk_rounds(self->fd, BY_TIME, steps, 1);

		drive_pin(self->fd, PA0 + 1, !ended);
		EXPECT_EQ(ended ? MCS85_DIALOGUE_DONE : MCS85_DIALOGUE_AWAITING,
			  progress(dialogue).status);
		toggle(self->fd, PA0, 2);
		EXPECT_EQ(2 + 2 * ended, hear(dialogue, 8));
		EXPECT_EQ(MCS85_DIALOGUE_FORBIDDEN, heard.progress.status);
		EXPECT_EQ(0, heard.progress.levels & PIN(PA0));
		EXPECT_EQ(!ended, sense_pin(self->fd, PB0));
	}
}

TEST_F(dialogue, a_never_sees_one_pulse_of_the_timer_in_a_long_tick)
{
	const struct mcs85_record steps[] = { NEVER(TIMER_OUT, 0), SENSE_AFTER(1ULL << 40) };
	int dialogue = talk_rounds(self->fd, BY_CLOCKS, steps, 1);

	start_timer(self->fd, ONE_PULSE | 100);
	tick(self->fd, 1ULL << 41);
	EXPECT_EQ(1, hear(dialogue, 8));
	EXPECT_EQ(MCS85_DIALOGUE_FORBIDDEN, heard.progress.status);
}

TEST_F(dialogue, a_converter_strobes_its_byte_in_at_the_exact_clock)
{
	const struct mcs85_record converter[] = {
		AWAIT(PC0 + 3, 1), AWAIT(PC0 + 3, 0), { 300, 0xff, 0x9c }, DRIVE(STB_A, 0),
		{ 4, PIN(STB_A), PIN(STB_A) }, AWAIT(BF_A, 0),
	};
	const __u64 clocks[] = { 10, 30, 330, 330, 334, 1030 };
	int dialogue;

	out(self->fd, CSR, ALT3 | INTE_A);
	dialogue = talk_rounds(self->fd, BY_CLOCKS, converter, 1);
	tick(self->fd, 10);
	EXPECT_EQ(MCS85_DIALOGUE_AWAITING, progress(dialogue).status);
	out(self->fd, PC, 8);
	tick(self->fd, 20);
	out(self->fd, PC, 0);
	EXPECT_EQ(MCS85_DIALOGUE_SLEEPING, progress(dialogue).status);
	tick(self->fd, 1000);
	EXPECT_EQ(1, sense_pin(self->fd, INTR_A));
	EXPECT_EQ(0x9c, in(self->fd, PA));

	ASSERT_EQ(6, hear(dialogue, 10));
	EXPECT_EQ(MCS85_DIALOGUE_DONE, heard.progress.status);
	for (int i = 0; i < 6; i++)
		EXPECT_EQ(clocks[i], heard.outcomes[i].when);
	EXPECT_EQ(PIN(BF_A) | 0x9c, heard.outcomes[3].levels & (PIN(BF_A) | PIN(STB_A) | 0xff));
	EXPECT_EQ(WAITED, heard.outcomes[5].levels & (PIN(BF_A) | WAITED));
}

TEST_F(dialogue, a_pulse_of_no_width_counts)
{
	const struct mcs85_record steps[] = {
		AWAIT(BF_A, 0), AWAIT(BF_A, 1), SENSE_AFTER(0), AWAIT(BF_A, 0),
	};
	int dialogue;

	/* BF resets the chip, which lets go of BF. */
	must(pull_pin(self->fd, BF_A, false));
	must(wire(self->fd, BF_A, self->fd, RESET, 1, 0));
	out(self->fd, CSR, ALT3);
	dialogue = talk_rounds(self->fd, BY_TIME, steps, 1);
	drive_pin(self->fd, STB_A, 0);

	ASSERT_EQ(4, hear(dialogue, 10));
	EXPECT_EQ(0, heard.outcomes[0].levels & WAITED);
	EXPECT_EQ(PIN(BF_A), heard.outcomes[2].levels & PIN(BF_A));
	EXPECT_EQ(heard.outcomes[1].when, heard.outcomes[3].when);
}

TEST_F(dialogue, the_most_dialogues_take_the_most_steps_within_such_a_pulse)
{
	static const struct mcs85_record steps[256] = { AWAIT(BF_A, 1) };
	int dialogues[8];

	must(pull_pin(self->fd, BF_A, false));
	must(wire(self->fd, BF_A, self->fd, RESET, 1, 0));
	out(self->fd, CSR, ALT3);
	for (int i = 0; i < 8; i++)
		dialogues[i] = talk_rounds(self->fd, BY_TIME, steps, 1);
	drive_pin(self->fd, STB_A, 0);
	EXPECT_EQ(0, sense_pin(self->fd, BF_A));
	for (int i = 0; i < 8; i++) {
		ASSERT_EQ(256, hear(dialogues[i], 256));
		EXPECT_EQ(PIN(BF_A), heard.outcomes[255].levels & PIN(BF_A));
	}
}

TEST_F(dialogue, an_await_is_not_met_by_levels_that_its_own_drive_is_about_to_change)
{
	const struct mcs85_record steps[] = { DRIVE(PA0, 0), AWAIT(PB0, 1) };
	int dialogue;

	must(wire(self->fd, PA0, self->fd, PB0, 1, 0));
	dialogue = talk_rounds(self->fd, BY_TIME, steps, 1);
	EXPECT_EQ(MCS85_DIALOGUE_AWAITING, progress(dialogue).status);
}

TEST_F(dialogue, it_follows_a_running_timer_with_exact_times)
{
	const struct mcs85_record steps[] = {
		AWAIT(TIMER_OUT, 0), { 1234, PIN(PB0), 0 }, AWAIT(TIMER_OUT, 1), DRIVE(PB0, 1),
	};
	const __u64 after_fall[] = { 0, 1234, 50000, 50000 };
	int dialogue = talk_rounds(self->fd, BY_TIME, steps, 1000);

	start_timer(self->fd, SQUARE | 100);
	must(set_clock(self->fd, 1000000));
	wait_readable(dialogue);
	ASSERT_EQ(4000, hear(dialogue, 4096));
	for (int i = 0; i < 4000; i++)
		ASSERT_EQ(heard.outcomes[0].when + i / 4 * 100000ULL + after_fall[i % 4],
			  heard.outcomes[i].when);
}

TEST_F(dialogue, it_starts_when_full_and_fails_for_good_when_it_runs_dry)
{
	int dialogue = must(open_dialogue(self->fd, BY_TIME, 3, PIN(PB0)));

	drive_pin(self->fd, PA0, 0);
	ASSERT_EQ(2, play(dialogue, echo, 2));
	EXPECT_EQ(MCS85_DIALOGUE_NEW, progress(dialogue).status);
	EXPECT_EQ(1, sense_pin(self->fd, PB0));
	ASSERT_EQ(1, play(dialogue, echo + 2, 2));
	EXPECT_EQ(0, sense_pin(self->fd, PB0));

	/* Outcomes that are unread keep their places. */
	EXPECT_EQ(-EAGAIN, play(dialogue, echo + 3, 1));
	drive_pin(self->fd, PA0, 1);
	ASSERT_EQ(3, hear(dialogue, 4));
	EXPECT_EQ(MCS85_DIALOGUE_RAN_DRY, heard.progress.status);
	EXPECT_EQ(PIN(PA0), heard.progress.levels & (PIN(PA0) | PIN(PB0)));
	EXPECT_EQ(0, state(self->fd).closed & PIN(PB0));
	EXPECT_EQ(1, sense_pin(self->fd, PB0));
	EXPECT_EQ(-EPIPE, play(dialogue, echo + 3, 1));
}

TEST_F(dialogue, a_short_queue_serves_a_long_dialogue)
{
	int dialogue = must(open_dialogue(self->fd, BY_CLOCKS, 7, PIN(PB0)));
	unsigned int written = 0, read = 0;

	for (unsigned int i = 0; i < 500; i++) {
		while (play(dialogue, echo + written % 4, 1) == 1)
			written++;
		tick(self->fd, 1);
		drive_pin(self->fd, PA0, i & 1);
		ASSERT_EQ(i & 1, sense_pin(self->fd, PB0));

		/* Every other time, so that outcomes lie across the end of the ring. */
		for (int k = 0, count = i & 1 ? hear(dialogue, 3 + i % 3) : 0; k < count; k++) {
			ASSERT_EQ(read / 2 + 1, heard.outcomes[k].when);
			ASSERT_EQ(echo[read++ % 4].mask, heard.outcomes[k].mask);
		}
		if (i & 1 && progress(dialogue).room < 4)
			read += hear(dialogue, 8);
	}
	EXPECT_EQ(1000, progress(dialogue).played);
}

/* Each clock takes the most steps that one instant can have, and the owner is as late as can be. */
TEST_F(dialogue, a_tick_that_is_held_never_makes_it_run_dry)
{
	struct mcs85_stimulus request = {
		.axis = BY_CLOCKS, .queue_size = 512,
		.flags = MCS85_STIMULUS_DIALOGUE | MCS85_STIMULUS_HOLDS_TICKS,
	};
	static const struct mcs85_record burst[256] = { SENSE_AFTER(1) }, end = END;
	int ticker;

	ASSERT_EQ(0, call(self->fd, MCS85_IOC_STIMULUS, &request));
	ASSERT_EQ(512, play(request.fd, burst, 256) + play(request.fd, burst, 256));
	ticker = fork();
	if (!ticker) {
		tick(self->fd, 1000);
		_exit(0);
	}
	for (unsigned int clock = 1; clock <= 20; clock++) {
		wait_readable(request.fd);
		wait_asleep(ticker);
		ASSERT_EQ(clock, state(self->fd).clocks);
		ASSERT_EQ(256, hear(request.fd, 512));
		must(clock < 20 ? play(request.fd, burst, 256) : play(request.fd, &end, 1));
	}
	EXPECT_EQ(0, wait_exit(ticker));
	EXPECT_EQ(MCS85_DIALOGUE_DONE, progress(request.fd).status);
	EXPECT_EQ(1000, state(self->fd).clocks);

	request.queue_size = 511;
	EXPECT_EQ(-EINVAL, call(self->fd, MCS85_IOC_STIMULUS, &request));
}

TEST_F(dialogue, one_instant_has_at_most_256_steps)
{
	const struct mcs85_record flip[] = { DRIVE(PB0, 0), DRIVE(PB0, 1) };
	const struct mcs85_record look[] = { SENSE_AFTER(0) };
	int edges = watch_pin(self->fd, PB0, 1024);
	struct tally tally = {};

	EXPECT_EQ(MCS85_DIALOGUE_DONE, progress(talk_rounds(self->fd, BY_TIME, flip, 128)).status);
	drain(edges, &tally);
	EXPECT_EQ(256, tally.records);
	EXPECT_EQ(MCS85_DIALOGUE_DONE, progress(talk_rounds(self->fd, BY_TIME, look, 256)).status);
	EXPECT_EQ(MCS85_DIALOGUE_SPUN, progress(talk_rounds(self->fd, BY_TIME, look, 257)).status);
}

TEST_F(dialogue, two_that_answer_each_other_fail_and_leave_a_third_alone)
{
	const struct mcs85_record contrary[] = {
		AWAIT(PB0, 1), DRIVE(PA0, 0), AWAIT(PB0, 0), DRIVE(PA0, 1),
	};
	const struct mcs85_record bystander[] = { AWAIT(PB0, 0), AWAIT(PC0, 0) };
	int third = talk_rounds(self->fd, BY_TIME, bystander, 1);
	int first = talk_rounds(self->fd, BY_TIME, echo, 10000);
	int second = talk_rounds(self->fd, BY_TIME, contrary, 10000);

	EXPECT_EQ(MCS85_DIALOGUE_SPUN, progress(second).status);
	EXPECT_EQ(256, progress(second).played);
	EXPECT_GE(256, progress(first).played);
	drive_pin(self->fd, PC0, 0);
	EXPECT_EQ(MCS85_DIALOGUE_DONE, progress(third).status);
}

TEST_F(dialogue, only_one_at_a_time_drives_a_pin_and_only_one_that_is_done_keeps_it)
{
	const struct mcs85_record low[] = { DRIVE(PB0, 0) };
	int dialogue = talk_rounds(self->fd, BY_TIME, echo, 1);

	EXPECT_EQ(-EBUSY, open_dialogue(self->fd, BY_TIME, 1, 0xff00));
	EXPECT_LE(0, open_dialogue(self->fd, BY_TIME, 1, 0xfe00));
	drive_pin(self->fd, PA0, 0);
	EXPECT_EQ(0, sense_pin(self->fd, PB0));
	close(dialogue);
	EXPECT_EQ(1, sense_pin(self->fd, PB0));
	EXPECT_EQ(PIN(PA0), state(self->fd).closed);

	dialogue = talk_rounds(self->fd, BY_TIME, low, 1);
	EXPECT_LE(0, open_dialogue(self->fd, BY_TIME, 1, PIN(PB0)));
	close(dialogue);
	EXPECT_EQ(0, sense_pin(self->fd, PB0));
}

TEST_F(dialogue, poll_tells_of_room_of_a_sense_and_of_the_end)
{
	const struct mcs85_record steps[] = {
		AWAIT(PA0, 0), SENSE_AFTER(1), { 1, PIN(PB0), 0 }, { 1, PIN(PB0), 0 },
		{ 1, PIN(PB0), 0 },
	};
	int dialogue = talk_rounds(self->fd, BY_CLOCKS, steps, 1);

	drive_pin(self->fd, PA0, 0);
	EXPECT_EQ(0, poll_both(dialogue));
	tick(self->fd, 1);
	EXPECT_EQ(POLLIN, poll_both(dialogue));
	EXPECT_EQ(1, hear(dialogue, 1));
	EXPECT_EQ(-EFAULT, or_errno(read(dialogue, (void *)echo, sizeof(echo))));
	EXPECT_EQ(POLLIN, poll_both(dialogue));
	EXPECT_EQ(1, hear(dialogue, 8));
	EXPECT_EQ(2, heard.progress.room);
	tick(self->fd, 1);
	EXPECT_EQ(POLLOUT, poll_both(dialogue));
	tick(self->fd, 2);
	EXPECT_EQ(POLLIN | POLLOUT, poll_both(dialogue));
}

TEST_F(dialogue, an_island_that_slips_fails_it)
{
	const struct mcs85_record steps[] = { DRIVE(PB0, 0), AWAIT(PC0 + 5, 0) };
	int dialogue;

	/* Ten million strobes a second, each with new data, on each of 16 chips */
	for (int i = 0; i < 16; i++) {
		int port = create(numbered(i), 8155, EXTERNAL, "none");

		must(wire(self->fd, TIMER_OUT, port, STB_A, 1, 0));
		must(wire(self->fd, TIMER_OUT, port, PA0, 1, 0));
		out(port, CSR, ALT3);
	}
	dialogue = talk_rounds(self->fd, BY_TIME, steps, 1);
	start_timer(self->fd, SQUARE | 2);
	must(set_clock(self->fd, MCS85_CLOCK_HZ_MAX));
	wait_readable(dialogue);
	must(set_clock(self->fd, EXTERNAL));
	EXPECT_EQ(MCS85_DIALOGUE_SLIPPED, progress(dialogue).status);
	EXPECT_LT(0, state(self->fd).slipped_ns);
	EXPECT_EQ(1, sense_pin(self->fd, PB0));
}

TEST_F(dialogue, a_sleep_keeps_its_length_across_a_restore_and_the_wrap_of_the_count)
{
	const struct mcs85_record steps[] = { { 100, PIN(PB0), 0 } };
	static struct mcs85_snapshot snapshot;
	struct mcs85_snapshots one = { .snapshots = (unsigned long)&snapshot, .count = 1 };

	snapshot.fd = self->fd;
	must(call(self->fd, MCS85_IOC_SAVE, &one));
	talk_rounds(self->fd, BY_CLOCKS, steps, 1);
	tick(self->fd, 30);
	snapshot.clocks = -20ULL;
	must(call(self->fd, MCS85_IOC_RESTORE, &one));
	tick(self->fd, 69);
	EXPECT_EQ(1, sense_pin(self->fd, PB0));
	tick(self->fd, 1);
	EXPECT_EQ(0, sense_pin(self->fd, PB0));
}

TEST_F(dialogue, destroying_the_chip_cuts_it_and_leaves_its_outcomes)
{
	int dialogue = talk_rounds(self->fd, BY_TIME, echo, 1);

	drive_pin(self->fd, PA0, 0);
	must(destroy("t-a"));
	EXPECT_EQ(POLLIN | POLLHUP, poll_both(dialogue));
	EXPECT_EQ(2, hear(dialogue, 8));
	EXPECT_EQ(MCS85_DIALOGUE_CUT, heard.progress.status);
	EXPECT_EQ(-ENODEV, play(dialogue, echo, 1));
}

TEST_F(dialogue, bad_requests_and_steps_are_refused)
{
	const struct mcs85_record bad[] = {
		DRIVE(PA0, 0), { 0, MCS85_DRIVE_OPEN, PIN(PA0) }, AWAIT(RESET + 1, 0),
		NEVER(RESET + 1, 0), { MCS85_STEP_END, PIN(PB0), 0 }, { MCS85_STEP_END, 0, 1 },
	}, past_the_end[] = { SENSE_AFTER(1), END, SENSE_AFTER(1) };
	struct mcs85_stimulus plain = { .queue_size = 1, .drives = 1 };
	int dialogue = must(open_dialogue(self->fd, BY_CLOCKS, 8, PIN(PB0)));

	EXPECT_EQ(-EINVAL, call(self->fd, MCS85_IOC_STIMULUS, &plain));
	EXPECT_EQ(-EINVAL, open_dialogue(self->fd, BY_TIME, 1, PIN(RESET + 1)));
	EXPECT_EQ(-EBADF, open_dialogue(must(open_chip("t-a", O_RDONLY)), BY_TIME, 1, 0));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(-EINVAL, play(dialogue, &bad[i], 1));
	EXPECT_EQ(2, play(dialogue, past_the_end, 3));
	EXPECT_EQ(-EINVAL, play(dialogue, past_the_end + 2, 1));
}

TEST_HARNESS_MAIN
