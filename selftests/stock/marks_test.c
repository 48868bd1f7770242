// SPDX-License-Identifier: GPL-2.0-only
/* What a user did to a chip's registers before a driver came, without writing them, or just then */
#include <signal.h>

#include "selftests/stock/guard.h"

enum {
	BY_STROBE, BY_PULL, BY_READ, BY_BUS_READ, BY_TICK, BY_TIMER_IN, BY_OWN_WIRE, BY_UNWIRING,
	/* The rest come through root's wire or net to /STB. */
	BY_SWITCH, BY_LINE, BY_STIMULUS, BY_OWN_CHIP, BY_ROOTS_CHIP, BY_LEAVING_NET, WAYS
};

enum { STAYS, IS_CUT, LOSES_ITS_SOURCE, FATES };

/* Root's program: port A is a strobed input, and the timer is one clock from an edge. */
static void program(int fd)
{
	reset(fd);
	set_count(fd, SQUARE | 4);
	out(fd, CSR, START | ALT3 | INTE_A);
	tick(fd, 2);
}

static __u32 outputs(int fd)
{
	return state(fd).levels & (PIN(BF_A) | PIN(INTR_A) | PIN(TIMER_OUT));
}

/* Root connects /STB, which is high, to a pin of @source. */
static void prepare(int way, int fd, int source)
{
	if (way == BY_LEAVING_NET)
		must(join(PULL_DOWN, { source, PB0 }, { fd, STB_A }));
	else if (way >= BY_UNWIRING)
		must(wire(source, way == BY_ROOTS_CHIP ? TIMER_OUT : PB0, fd, STB_A, 1, 0));
	if (way == BY_LEAVING_NET)
		must(request_lines(must(open_gpiochip("t-s", "pins")), PB0, 1, OUTPUT, 1));
	if (way == BY_UNWIRING) {
		must(pull_pin(fd, STB_A, false));
		drive_pin(source, PB0, true);
	}
	if (way == BY_ROOTS_CHIP)
		program(source);
	program(fd);
	if (way == BY_READ || way == BY_BUS_READ) {
		drive_pin(fd, STB_A, false);
		drive_pin(fd, STB_A, true);
	}
}

static void act(int way, int user, int source)
{
	struct mcs85_op cycle[] = {
		{ .code = MCS85_OP_ALE, .flags = MCS85_ALE_IO, .addr = PA },
		{ .code = MCS85_OP_RD },
	};
	const struct mcs85_record pulse[] = { DRIVE(PB0, 0), DRIVE(PB0, 1) };
	int fd = -1;

	switch (way) {
	case BY_STROBE:
	case BY_SWITCH:
		drive_pin(way == BY_STROBE ? user : source, way == BY_STROBE ? STB_A : PB0, false);
		break;
	case BY_PULL:
		must(pull_pin(user, STB_A, false) ?: pull_pin(user, STB_A, true));
		break;
	case BY_READ:
		in(user, PA);
		break;
	case BY_BUS_READ:
		must(run_batch(user, cycle, ARRAY_SIZE(cycle)));
		break;
	case BY_TICK:
	case BY_ROOTS_CHIP:
		tick(way == BY_TICK ? user : source, 1);
		break;
	case BY_TIMER_IN:
		toggle(user, TIMER_IN, 2);
		break;
	case BY_OWN_WIRE:
		must(wire(source, RESET, user, STB_A, 1, 0) ?: unwire(user, STB_A, 1));
		break;
	case BY_UNWIRING:
		must(unwire(user, STB_A, 1));
		break;
	case BY_LINE:
		fd = must(request_as_user("t-s", "pins", PB0, OUTPUT, 0));
		must(configure_lines(fd, INPUT, 0));
		break;
	case BY_STIMULUS:
		fd = must(open_stimulus(source, BY_TIME, 4));
		must(play(fd, pulse, ARRAY_SIZE(pulse)));
		break;
	case BY_OWN_CHIP:
		out(source, CSR, B_OUT);
		reset(source);
		break;
	case BY_LEAVING_NET:
		must(leave_net(source, PB0));
		break;
	}
	close(fd);
}

TEST_F_TIMEOUT(guard, no_driver_comes_behind_a_chip_that_the_user_has_strobed_or_clocked, LONG_TEST)
{
	bind_driver("gpio-keys", KEY);
	for (int i = 0; i < WAYS * FATES; i++) {
		int way = i / FATES, fate = i % FATES, owner = open_control(), fd, source;
		__u32 before;

		if (fate != STAYS && (way < BY_SWITCH || way == BY_LEAVING_NET))
			continue;
		fd = create("t-b", 8155, EXTERNAL, "none");
		must(control_create(owner, "t-s", 8155, MCS85_GPIO_PINS, NULL));
		source = must(open_chip("t-s", O_RDWR));
		must(set_clock(source, EXTERNAL));
		prepare(way, fd, source);
		before = outputs(fd);
		act(way, way < BY_SWITCH ? open_as_user("t-b") : -1, open_as_user("t-s"));
		EXPECT_NE(before, outputs(fd)) TH_LOG("way %d changes nothing", way);
		if (fate == IS_CUT)
			must(unwire(fd, STB_A, 1));
		if (fate == LOSES_ITS_SOURCE)
			must(control_call(owner, MCS85_IOC_DESTROY, "t-s", 0));
		EXPECT_EQ(-EPERM, wire(fd, BF_A, self->h, 0, 1, 0)) TH_LOG("case %d", i);

		/* The way out: reset, connect, and only then program. */
		if (fate != LOSES_ITS_SOURCE)
			reset(source);
		reset(fd);
		EXPECT_EQ(0, wire(fd, BF_A, self->h, 0, 1, 0)) TH_LOG("case %d", i);
		program(fd);
		close(owner);
		must(destroy("t-b"));
	}
}

TEST_F(guard, what_came_before_roots_reset_or_went_to_other_pins_is_no_obstacle)
{
	bind_driver("gpio-keys", KEY);
	must(wire(self->g, 0, self->a, PB0, 1, 0));
	toggle(self->user_a, STB_A, 2);
	open_switch(self->user_a, STB_A);
	program(self->a);
	must(request_as_user("t-g", "pins", 0, OUTPUT, 1));
	drive_pin(self->user_a, PB0 + 1, false);
	EXPECT_EQ(0, wire(self->a, BF_A, self->h, 0, 1, 0));

	/* Nor is what the user does on the island while the chip is guarded. */
	must(wire(self->g, 1, self->a, STB_A, 1, 0));
	toggle(self->user_g, 2, 2);
	must(unwire(self->h, 0, 1));
	EXPECT_EQ(0, wire(self->a, BF_A, self->h, 0, 1, 0));
}

TEST_F(guard, what_roots_batch_has_failed_to_reach_clears_nothing)
{
	struct mcs85_op ops[] = {
		{ .code = MCS85_OP_DRIVE, .mask = PIN(PA0), .levels = PIN(PA0) },
		{ .code = MCS85_OP_TICK, .clocks = 1 },
		{ .code = MCS85_OP_DRIVE, .mask = PIN(PA0 + 1), .levels = PIN(PA0 + 1) },
		{ .code = MCS85_OP_PULL, .mask = PIN(PA0 + 2), .levels = PIN(PA0 + 2) },
		{ .code = MCS85_OP_RESET },
	};
	struct mcs85_marks marks;

	bind_driver("gpio-keys", KEY);
	drive(self->user_a, PIN(PA0) | PIN(PA0 + 1), 0);
	must(pull_pin(self->user_a, PA0 + 2, false) ?: set_clock(self->user_a, 1000));
	ASSERT_EQ(-EBUSY, run_batch(self->a, ops, ARRAY_SIZE(ops)));
	EXPECT_EQ(-EPERM, wire(self->a, PB0, self->h, 0, 1, 0));
	must(call(self->a, MCS85_IOC_GET_MARKS, &marks));
	EXPECT_EQ(PIN(PA0 + 1), marks.switches);
	EXPECT_EQ(PIN(PA0 + 2), marks.pulls);

	/* With a TICK that goes in pieces, all of it counts in the end. */
	must(set_clock(self->a, EXTERNAL) ?: wire(self->a, TIMER_OUT, self->a, STB_A, 1, 0));
	must(wire(self->a, TIMER_OUT, self->a, PA0 + 7, 1, 0));
	program(self->a);
	out(self->user_a, PB, 1);
	ops[1].clocks = 1000000;
	ASSERT_EQ(0, run_batch(self->a, ops, ARRAY_SIZE(ops)));
	must(call(self->a, MCS85_IOC_GET_MARKS, &marks));
	EXPECT_EQ(0, marks.programmed | marks.switches | marks.pulls);
}

/* Undoing the user's switch ends a strobe, and so raises INTR. */
TEST_F(guard, nor_does_a_strobe_that_the_user_had_begun_reach_the_driver)
{
	bind_driver("gpio-keys", KEY);
	drive_pin(self->user_a, STB_A, false);
	program(self->a);
	EXPECT_EQ(-EPERM, wire(self->a, INTR_A, self->h, 0, 1, 0));
	program(self->a);
	EXPECT_EQ(0, wire(self->a, INTR_A, self->h, 0, 1, 0));
	EXPECT_EQ(0, sense_pin(self->h, 0));
}

TEST_F_TIMEOUT(guard, a_write_that_races_with_the_guard_is_refused_or_refuses_it, LONG_TEST)
{
	int laid = 0, refused = 0, pid;

	bind_driver("gpio-keys", KEY);
	pid = must(or_errno(fork()));
	/* Pauses of every order of length, so that both win often on a machine of any speed */
	for (__u64 seed = 85; !pid; usleep(1 << next_random(&seed) % 15)) {
		struct mcs85_op op = { .code = MCS85_OP_IO_WRITE, .addr = CSR, .data = A_OUT };

		call(self->user_a, MCS85_IOC_OP, &op);
	}
	while (laid < 500 || refused < 50) {
		int ret;

		reset(self->a);
		ret = wire(self->a, PA0, self->h, 0, 1, 0);
		if (ret) {
			EXPECT_EQ(-EPERM, ret);
			refused++;
			continue;
		}
		laid++;
		EXPECT_EQ(0, state(self->a).command);
		must(unwire(self->h, 0, 1));
	}
	kill(pid, SIGKILL);
	wait_exit(pid);
}

TEST_F(guard, marks_come_back_with_a_snapshot_but_not_behind_a_driver)
{
	static struct mcs85_snapshot snapshot;
	struct mcs85_snapshots request = { .snapshots = (unsigned long)&snapshot, .count = 1 };
	struct mcs85_marks marks, again;
	int fd = self->a;

	bind_driver("gpio-keys", KEY);
	out(self->user_a, CSR, B_OUT);
	drive_pin(fd, PA0, true);
	drive_pin(self->user_a, PA0, false);
	must(pull_pin(self->user_a, PA0 + 1, false));
	must(wire(self->user_a, PB0, self->user_a, PA0 + 2, 1, 0));
	snapshot.fd = fd;
	must(call(fd, MCS85_IOC_SAVE, &request) ?: call(fd, MCS85_IOC_GET_MARKS, &marks));
	EXPECT_EQ(1, marks.programmed);
	EXPECT_EQ(PIN(PA0 + 2), marks.wiring);
	EXPECT_EQ(PIN(PA0), marks.switches);
	EXPECT_EQ(PIN(PA0), marks.root_closed & marks.root_rest & marks.switches);
	EXPECT_EQ(PIN(PA0 + 1), marks.pulls);
	EXPECT_EQ(PIN(PA0 + 1), marks.root_pulls & marks.pulls);

	/* Root makes all of it its own, and connects the chip. */
	must(unwire(fd, PA0 + 2, 1) ?: wire(fd, PB0, fd, PA0 + 2, 1, 0));
	must(call(fd, MCS85_IOC_RESTORE, &request) ?: wire(fd, PB0, self->h, 0, 1, 0));
	for (int i = 0; i < 4; i++) {
		again = (struct mcs85_marks){ .programmed = i == 0, .wiring = i == 1,
					      .switches = i == 2, .pulls = i == 3 };
		must(call(fd, MCS85_IOC_USE_MARKS, &again));
		EXPECT_EQ(-EPERM, call(fd, MCS85_IOC_RESTORE, &request));
	}

	must(unwire(self->h, 0, 1) ?: call(fd, MCS85_IOC_USE_MARKS, &marks));
	must(call(fd, MCS85_IOC_RESTORE, &request) ?: call(fd, MCS85_IOC_GET_MARKS, &again));
	EXPECT_EQ(0, memcmp(&marks, &again, offsetof(struct mcs85_marks, root_closed)));
	EXPECT_EQ(-EPERM, wire(fd, PB0, self->h, 0, 1, 0));

	for (int i = 0; i < 3; i++) {
		again = (struct mcs85_marks){ .programmed = 2 * (i == 0), .wiring = (i == 1) << 25,
					      .reserved = i == 2 };
		EXPECT_EQ(-EINVAL, call(fd, MCS85_IOC_USE_MARKS, &again));
	}
}

TEST_HARNESS_MAIN
