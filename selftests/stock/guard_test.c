// SPDX-License-Identifier: GPL-2.0-only
/* Only root can move the pins of a bound driver. */
#include "selftests/stock/guard.h"

static int try_op(int fd, __u8 code, __u32 mask, __u32 levels)
{
	struct mcs85_op op = { .code = code, .mask = mask, .levels = levels };

	return call(fd, MCS85_IOC_OP, &op);
}

static int try_drive(int fd, unsigned int pin)
{
	return try_op(fd, MCS85_OP_DRIVE, PIN(pin), PIN(pin));
}

/* Restore the chip as it is, but with the switches and pulls of @flipped the other way round. */
static int restore_flipped(int fd, __u32 flipped)
{
	static struct mcs85_snapshot snapshot;
	struct mcs85_snapshots request = { .snapshots = (unsigned long)&snapshot, .count = 1 };

	snapshot.fd = fd;
	must(call(fd, MCS85_IOC_SAVE, &request));
	snapshot.rest ^= flipped;
	return call(fd, MCS85_IOC_RESTORE, &request);
}

static int try_restore(int fd)
{
	return restore_flipped(fd, 0);
}

TEST_F(guard, every_way_to_move_the_pin_itself_is_refused)
{
	struct mcs85_op ops[MCS85_BATCH_GROUP + 1];
	int changes, user = self->user_h;

	bind_driver("gpio-keys", KEY);
	changes = must(watch_pin(user, 0, 4));
	EXPECT_EQ(-EPERM, try_drive(user, 0));
	EXPECT_EQ(-EPERM, try_op(user, MCS85_OP_DRIVE, MCS85_DRIVE_OPEN, PIN(0)));
	EXPECT_EQ(-EPERM, pull_pin(user, 0, true));
	EXPECT_EQ(-EPERM, wire(self->user_a, PA0, user, 0, 1, 0));
	EXPECT_EQ(-EPERM, join(PULL_UP, { user, 0 }));
	EXPECT_EQ(-EPERM, join(PULL_UP, { self->user_g, 0 }, { user, 0 }));
	EXPECT_EQ(-EPERM, try_restore(user));
	EXPECT_EQ(-EPERM, open_dialogue(user, BY_TIME, 4, PIN(0)));
	EXPECT_EQ(-EPERM, play_toggles(must(open_stimulus(user, BY_TIME, 4)), 0, 0, 1, 2));

	/* None of a batch runs, though only its last group is at fault. */
	for (size_t i = 0; i < ARRAY_SIZE(ops); i++)
		ops[i] = (struct mcs85_op){ .code = MCS85_OP_DRIVE, .levels = ~0U,
					    .mask = PIN(i < MCS85_BATCH_GROUP) };
	EXPECT_EQ(-EPERM, run_batch(user, ops, ARRAY_SIZE(ops)));
	EXPECT_EQ(0, state(user).levels);
	EXPECT_EQ(0, poll_now(changes));
}

TEST_F(guard, the_other_pins_of_a_header_and_listening_stay_free)
{
	bind_driver("gpio-keys", KEY);
	EXPECT_EQ(0, try_drive(self->user_h, 1));
	EXPECT_LE(0, request_as_user("t-h", "pins", 2, OUTPUT, 1));
	must(play_toggles(must(open_stimulus(self->user_h, BY_TIME, 4)), 3, 0, 1, 2));
	EXPECT_EQ(0, wire(self->user_h, 0, self->user_a, PA0, 1, 0));
	out(self->user_a, CSR, B_OUT);

	EXPECT_EQ(0, try_drive(self->h, 0));
	EXPECT_EQ(1, sense_pin(self->user_a, PA0));
}

/* A wire into the 8155, a net from there, and a wire from that to the key */
static void lay_path(int h, int g, int a)
{
	must(wire(g, 7, a, PB0, 1, 0));
	must(join(PULL_DOWN, { g, 2 }, { h, 5 }, { a, PA0 }));
	must(wire(h, 5, h, 0, 1, 0));
}

TEST_F(guard, so_is_every_path_there_whether_laid_before_or_after)
{
	static const __u8 codes[] = {
		MCS85_OP_IO_READ, MCS85_OP_IO_WRITE, MCS85_OP_TICK, MCS85_OP_RESET, MCS85_OP_RD,
		MCS85_OP_WR,
	};
	int h = self->user_h, g = self->user_g, a = self->user_a;

	for (int after = 0; after < 2; after++) {
		int control;

		if (!after)
			lay_path(self->h, self->g, self->a);
		control = bind_driver("gpio-keys", KEY);
		if (after)
			lay_path(self->h, self->g, self->a);

		EXPECT_EQ(-EPERM, try_drive(h, 5));
		EXPECT_EQ(-EPERM, try_drive(g, 2));
		EXPECT_EQ(-EPERM, try_drive(g, 7));
		EXPECT_EQ(-EPERM, try_drive(a, RESET));
		EXPECT_EQ(0, try_drive(g, 8));
		for (size_t i = 0; i < ARRAY_SIZE(codes); i++)
			EXPECT_EQ(-EPERM, try_op(a, codes[i], 0, 0));
		EXPECT_EQ(0, try_op(a, MCS85_OP_MEM_WRITE, 0, 0));
		EXPECT_EQ(-EPERM, set_clock(a, 1000));
		EXPECT_EQ(-EPERM, try_restore(a));
		EXPECT_EQ(-EPERM, wire(g, 9, g, 6, 2, 0));
		EXPECT_EQ(-EPERM, unwire(a, PB0, 1));
		EXPECT_EQ(-EPERM, leave_net(g, 2));
		EXPECT_EQ(-EPERM, request_as_user("t-g", "pins", 7, OUTPUT, 1));
		EXPECT_EQ(-EPERM, request_as_user("t-g", "pins", 2, OPEN_DRAIN, 1));
		EXPECT_EQ(-EPERM, request_as_user("t-g", "pins", 7,
						  INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP, 0));
		EXPECT_EQ(-EPERM, request_as_user("t-a", "cpu", PA0, OUTPUT, 1));
		close(must(request_as_user("t-g", "pins", 7, BOTH_EDGES, 0)));
		EXPECT_EQ(0, sense_pin(h, 0));

		/* Root cuts the path in the middle, and then takes the driver away. */
		must(leave_net(self->a, PA0));
		EXPECT_EQ(0, unwire(a, PB0, 1));
		EXPECT_EQ(-EPERM, try_drive(g, 2));
		close(control);
		EXPECT_EQ(0, unwire(h, 0, 1));
		EXPECT_EQ(0, leave_net(g, 2) ?: leave_net(h, 5));
	}
}

TEST_F(guard, what_a_user_had_on_the_path_before_loses_its_effect)
{
	const struct mcs85_record steps[] = { AWAIT(20, 1), DRIVE(2, 1) };
	struct mcs85_clock loan = { .hz = EXTERNAL, .flags = MCS85_CLOCK_BORROW };
	int dialogue = must(talk(self->user_g, BY_TIME, steps, 2, 1));
	int stimulus = must(open_stimulus(self->user_a, BY_CLOCKS, 4));
	int elsewhere = must(open_stimulus(self->user_g, BY_TIME, 4));
	int line = must(request_as_user("t-h", "pins", 5, OUTPUT, 0));
	int cpu_line = must(request_as_user("t-a", "cpu", PA0, OUTPUT, 0));
	int changes;

	must(set_clock(self->user_a, 1));
	must(call(self->user_a, MCS85_IOC_SET_CLOCK, &loan));
	must(play_toggles(stimulus, RESET, state(self->a).clocks + 1, 1, 4));
	must(play_toggles(elsewhere, 9, now_ns() + 1000 * SECOND, 1, 1));
	lay_path(self->h, self->g, self->a);
	reset(self->a);
	bind_driver("gpio-keys", KEY);
	changes = must(watch_pin(self->h, 0, 4));
	EXPECT_EQ(1, state(self->a).clock_hz);
	must(set_clock(self->a, EXTERNAL));

	/* Before Linux 6.15, gpiolib cannot pass the refusal of these two on. */
	set_lines(line, 1, 1);
	set_lines(cpu_line, 1, 1);
	EXPECT_EQ(-EPERM, configure_lines(line, OUTPUT, 1));
	EXPECT_EQ(-EPERM, configure_lines(cpu_line, INPUT, 0));
	EXPECT_EQ(0, try_drive(self->user_g, 20));
	EXPECT_EQ(MCS85_DIALOGUE_CUT, progress(dialogue).status);
	tick(self->a, 10);
	EXPECT_EQ(0, progress(stimulus).played);
	EXPECT_EQ(-EPERM, play_toggles(stimulus, PB0, 100, 1, 1));
	EXPECT_EQ(1, play_toggles(elsewhere, 9, now_ns() + 2000 * SECOND, 1, 1));
	close(line);
	close(self->user_a);
	EXPECT_EQ(EXTERNAL, state(self->a).clock_hz);
	EXPECT_EQ(0, state(self->g).closed & PIN(2));
	EXPECT_EQ(0, poll_now(changes));
}

enum {
	BY_DRIVE, BY_OPENING, BY_PULL, BY_BIAS, BY_FREED_LINE, BY_HELD_LINE, BY_STIMULUS,
	BY_DIALOGUE, BY_NET, BY_RESTORE, WAYS_TO_A_LEVEL
};

/* The user leaves P3 of t-g at @level. Returns a descriptor that must stay open, or -1. */
static int leave_level(int user, int way, bool level)
{
	const struct mcs85_record step = DRIVE(3, level);
	__u64 bias = level ? GPIO_V2_LINE_FLAG_BIAS_PULL_UP : GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN;
	int fd = -1;

	if (way == BY_DRIVE)
		drive_pin(user, 3, level);
	if (way == BY_OPENING || way == BY_PULL) {
		must(pull_pin(user, 3, level));
		if (way == BY_OPENING)
			open_switch(user, 3);
	}
	if (way == BY_BIAS)
		fd = request_as_user("t-g", "pins", 3, INPUT | bias, 0);
	if (way == BY_FREED_LINE || way == BY_HELD_LINE)
		fd = request_as_user("t-g", "pins", 3, OUTPUT, level);
	if (way == BY_STIMULUS) {
		fd = open_stimulus(user, BY_TIME, 4);
		must(play(fd, &step, 1));
	}
	if (way == BY_DIALOGUE)
		fd = talk(user, BY_TIME, &step, 1, 1);
	if (way == BY_NET)
		must(join(level ? PULL_UP : PULL_DOWN, { user, 3 }) ?: leave_net(user, 3));
	if (way == BY_RESTORE)
		must(restore_flipped(user, PIN(3)));
	if (way == BY_HELD_LINE)
		return must(fd);
	close(fd);
	return -1;
}

/* A level is a message too: it holds a key down. */
TEST_F(guard, every_switch_and_pull_that_a_user_left_goes_back_to_what_root_set)
{
	bind_driver("gpio-keys", KEY);
	for (int i = 0; i < 4 * WAYS_TO_A_LEVEL; i++) {
		bool high = i & 1, closed = i & 2;
		struct mcs85_state before, after;
		int held;

		must(pull_pin(self->g, 3, high));
		if (closed)
			drive_pin(self->g, 3, high);
		else
			open_switch(self->g, 3);
		before = state(self->g);
		held = leave_level(self->user_g, i / 4, !high);
		after = state(self->g);
		EXPECT_NE(0, (before.levels ^ after.levels) | (before.pulls ^ after.pulls))
			TH_LOG("case %d changes nothing", i);

		must(wire(self->g, 3, self->h, 0, 1, 0));
		close(held);
		after = state(self->g);
		EXPECT_EQ(high, sense_pin(self->h, 0)) TH_LOG("case %d", i);
		EXPECT_EQ(before.closed, after.closed) TH_LOG("case %d", i);
		EXPECT_EQ(before.pulls, after.pulls) TH_LOG("case %d", i);
		must(unwire(self->h, 0, 1));
	}
}

TEST_F(guard, what_root_has_set_after_the_user_stays_and_so_do_other_pins)
{
	const struct mcs85_record steps[] = { DRIVE(3, 1), AWAIT(20, 1) };

	drive(self->user_h, 0x1f, 0);
	must(try_op(self->user_h, MCS85_OP_PULL, 0x1f, 0));
	drive_pin(self->h, 0, true);
	must(pull_pin(self->h, 1, true));
	close(must(request_lines(must(open_gpiochip("t-h", "pins")), 2, 1, OUTPUT, 1)));
	must(talk(self->h, BY_TIME, steps, 2, 1));
	must(wire(self->h, 0, self->h, 10, 4, 0));
	bind_driver("gpio-leds", "a/gpios=t-h.P10 b/gpios=t-h.P11 c/gpios=t-h.P12 d/gpios=t-h.P13");
	/* P1's switch was the user's, and has opened. */
	EXPECT_EQ(0x0f, sense_port(self->h, 0));
	EXPECT_EQ(PIN(0) | PIN(3) | PIN(4), state(self->h).closed);
}

TEST_F(guard, no_driver_comes_behind_a_chip_that_the_user_has_programmed)
{
	struct mcs85_op cycle[] = {
		{ .code = MCS85_OP_ALE, .flags = MCS85_ALE_IO },
		{ .code = MCS85_OP_WR, .data = START },
	};
	int control = open_control(), user = self->user_a;

	must(wire(self->a, TIMER_OUT, self->h, 0, 1, 0));
	for (int way = 0; way < 5; way++) {
		if (way == 0)
			start_timer(user, SQUARE | 100);
		if (way == 1)
			must(run_batch(user, cycle, ARRAY_SIZE(cycle)));
		if (way == 2)
			must(set_clock(user, 1000));
		if (way == 3)
			must(try_restore(user));
		if (way == 4)
			close(must(request_as_user("t-a", "cpu", PA0, OUTPUT, 1)));
		out(self->a, PB, 0);
		EXPECT_EQ(-EPERM, bind_with(control, "t-d", "gpio-keys", KEY, 0));
		EXPECT_STREQ("t-a", last_bind.culprit);
		EXPECT_EQ(0, try_drive(user, PB0));

		/* Root's own timer may run, and the user may look at it. */
		reset(self->a);
		start_timer(self->a, SQUARE | 100);
		in(user, CSR);
		EXPECT_EQ(0, bind_with(control, "t-d", "gpio-keys", KEY, 0));
		EXPECT_NE(0, state(self->a).timer.flags & MCS85_TIMER_RUNNING);
		must(unbind(control, "t-d"));
	}

	must(unwire(self->h, 0, 1) ?: bind_with(control, "t-d", "gpio-keys", KEY, 0));
	start_timer(user, SQUARE | 100);
	EXPECT_EQ(-EPERM, wire(self->a, TIMER_OUT, self->h, 0, 1, 0));
	EXPECT_EQ(-EPERM, join(PULL_UP, { self->h, 0 }, { self->a, TIMER_OUT }));
	must(try_restore(self->a));
	EXPECT_EQ(0, wire(self->a, TIMER_OUT, self->h, 0, 1, 0));
}

/* A timer that the user has started would go on to press the key, through any of these. */
TEST_F(guard, no_driver_comes_behind_a_wire_or_a_net_of_the_user)
{
	int stimulus = must(open_stimulus(self->user_h, BY_TIME, 4)), control = open_control();

	must(play_toggles(stimulus, 0, now_ns() + 1000 * SECOND, 1, 1));
	must(wire(self->g, 1, self->h, 0, 1, 0));
	must(wire(self->user_a, TIMER_OUT, self->user_g, 1, 1, 0));
	EXPECT_EQ(-EPERM, bind_with(control, "t-d", "gpio-keys", KEY, 0));
	EXPECT_EQ(MCS85_BIND_LINES, last_bind.step);
	EXPECT_STREQ("t-g.P1", last_bind.culprit);
	must(bind_with(control, "t-d", "gpio-keys", KEY, MCS85_BIND_SHARED));
	must(unbind(control, "t-d"));

	/* The user joins two of root's nets, and then takes off the pins that did it. */
	must(unwire(self->g, 1, 1));
	must(join(PULL_UP, { self->g, 1 }, { self->g, 2 }));
	must(join(PULL_UP, { self->g, 3 }, { self->a, TIMER_OUT }));
	must(join(PULL_UP, { self->user_g, 2 }, { self->user_g, 3 }));
	must(leave_net(self->user_g, 2) ?: leave_net(self->user_g, 3));
	EXPECT_EQ(-EPERM, bind_with(control, "t-d", "gpio-keys", KEY, 0));

	/* The refusals have taken nothing off. Once root has named its pins, a net is root's. */
	EXPECT_EQ(1, play_toggles(stimulus, 0, now_ns() + 2000 * SECOND, 1, 1));
	must(join(PULL_UP, { self->g, 1 }, { self->a, TIMER_OUT }));
	EXPECT_EQ(0, bind_with(control, "t-d", "gpio-keys", KEY, 0));
}

TEST_F(guard, nor_can_root_lead_one_to_a_driver_later)
{
	must(wire(self->user_a, TIMER_OUT, self->user_g, 1, 1, 0));
	must(wire(self->g, 1, self->g, 2, 1, 0));
	must(join(PULL_DOWN, { self->user_g, 3 }, { self->user_a, PA0 }));
	must(wire(self->user_h, 0, self->user_g, 4, 1, 0));
	bind_driver("gpio-keys", KEY);

	EXPECT_EQ(-EPERM, wire(self->g, 2, self->h, 0, 1, 0));
	EXPECT_EQ(-EPERM, join(PULL_DOWN, { self->h, 0 }, { self->g, 3 }));
	EXPECT_EQ(0, try_drive(self->user_g, 3));
	must(unwire(self->user_g, 1, 1) ?: wire(self->a, TIMER_OUT, self->g, 1, 1, 0));
	EXPECT_EQ(-EPERM, wire(self->g, 2, self->h, 0, 1, 0));
	must(leave_net(self->user_a, PA0));
	EXPECT_EQ(0, wire(self->g, 2, self->h, 0, 1, 0));
}

/* P3 to P0 become a chain in one call. The dialogue would answer within that call, from P3. */
TEST_F(guard, a_chain_of_wires_is_guarded_to_its_end_before_it_is_laid)
{
	const struct mcs85_record steps[] = { AWAIT(2, 1), DRIVE(3, 0), DRIVE(3, 1) };
	int dialogue, changes;

	must(pull_pin(self->h, 3, true));
	dialogue = must(talk(self->user_h, BY_TIME, steps, 3, 1));
	bind_driver("gpio-keys", KEY);
	changes = must(watch_pin(self->h, 3, 4));
	must(wire(self->h, 1, self->h, 0, 3, 0));
	EXPECT_EQ(MCS85_DIALOGUE_CUT, progress(dialogue).status);
	EXPECT_EQ(0, poll_now(changes));
}

TEST_F(guard, a_chip_that_is_destroyed_under_a_driver_stays_guarded)
{
	int owner = open_control(), line;

	must(control_create(owner, "t-b", 8155, MCS85_GPIO_PINS | MCS85_GPIO_CPU, NULL));
	line = must(request_as_user("t-b", "cpu", PA0, OUTPUT, 0));
	reset(must(open_chip("t-b", O_RDWR)));
	bind_driver("interrupt-counter", "gpios=t-b.PA0");
	close(owner);
	EXPECT_EQ(-EPERM, configure_lines(line, OUTPUT, 1));
}

TEST_F_TIMEOUT(guard, the_longest_path_is_guarded_to_its_end_and_goes_with_a_chip, LONG_TEST)
{
	int last = self->h, user;

	for (int i = 1; i < MCS85_BOARD_CHIPS_MAX; i++) {
		int next = create(numbered(i), MCS85_TYPE_HEADER, EXTERNAL, "none");

		must(wire(next, 1, next, 0, 30, 0));
		must(wire(next, 0, last, i == 1 ? 0 : 30, 1, 0));
		last = next;
	}
	user = open_as_user(numbered(MCS85_BOARD_CHIPS_MAX - 1));
	EXPECT_EQ(0, try_drive(user, 30));
	EXPECT_EQ(1, sense_pin(self->h, 0));
	bind_driver("gpio-keys", KEY);
	EXPECT_EQ(-EPERM, try_drive(user, 30));
	must(destroy(numbered(5)));
	EXPECT_EQ(0, try_drive(user, 30));
}

TEST_F(guard, root_can_share_one_device_and_not_another)
{
	int control = bind_driver("gpio-keys", KEY);

	must(bind_with(control, "t-e", "gpio-keys", "key/gpios=t-h.P1 key/linux,code=149",
		       MCS85_BIND_SHARED));
	EXPECT_EQ(0, try_drive(self->user_h, 1));
	EXPECT_EQ(-EPERM, try_drive(self->user_h, 0));

	be_root(false);
	EXPECT_EQ(-EACCES, bind_with(control, "t-f", "dht11", "gpios=t-h.P2", 0));
	EXPECT_EQ(-EACCES, unbind(control, "t-d"));
	be_root(true);
}

TEST_HARNESS_MAIN
