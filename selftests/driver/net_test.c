// SPDX-License-Identifier: GPL-2.0-only
/* Nets: pins joined both ways, with a resistor. */
#include "selftests/lib/harness.h"
#include "selftests/lib/signals.h"

#define PULLED_UP_INPUT	(INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP)

FIXTURE(net) {
	int a, b, rom;
};

FIXTURE_SETUP(net)
{
	clean_up();
	self->a = create("t-a", 8155, EXTERNAL, "pins");
	self->b = create("t-b", 8155, EXTERNAL, "pins");
	self->rom = create("t-rom", 8355, EXTERNAL, "pins");
}

FIXTURE_TEARDOWN(net)
{
	clean_up();
}

static int request_line(const char *chip, unsigned int pin, __u64 flags, bool value)
{
	return must(request_lines(must(open_gpiochip(chip, "pins")), pin, 1, flags, value));
}

TEST_F(net, two_programs_and_an_8355_share_an_open_drain_line)
{
	int one, two;

	must(join(PULL_UP, { self->a, PA0 }, { self->b, PB0 }, { self->rom, PA0 + 3 }));
	one = request_line("t-a", PA0, OPEN_DRAIN, 1);
	two = request_line("t-b", PB0, OPEN_DRAIN, 1);

	/* From each choice of who pulls low to each other. The 8355's latch is 0. */
	for (int i = 0; i < 2 * 8 * 8; i++) {
		int pulling = (i & 1 ? i / 2 : i / 16) & 7, level = !pulling;

		must(set_lines(one, 1, !(pulling & 1)));
		must(set_lines(two, 1, !(pulling & 2)));
		out(self->rom, DDRA, pulling & 4 ? 0x08 : 0);
		ASSERT_EQ(level, get_lines(one, 1));
		ASSERT_EQ(level, get_lines(two, 1));
		ASSERT_EQ(level, in(self->rom, ROM_PA) >> 3 & 1);
		ASSERT_EQ(level, in(self->a, PA) & 1);
		ASSERT_EQ(0, state(self->a).shorted);
	}
}

TEST_F(net, a_program_that_is_killed_while_it_pulls_low_leaves_the_line_high)
{
	int edges, pid;

	must(join(PULL_UP, { self->a, PA0 }, { self->b, PA0 }));
	edges = watch_pin(self->b, PA0, 4);
	pid = fork();
	if (!pid) {
		request_line("t-a", PA0, OPEN_DRAIN, 0);
		pause();
	}
	wait_readable(edges);
	EXPECT_EQ(0, sense_pin(self->b, PA0));
	kill(pid, SIGKILL);
	ASSERT_EQ(-SIGKILL, wait_exit(pid));
	EXPECT_EQ(1, sense_pin(self->a, PA0));
	EXPECT_EQ(1, sense_pin(self->b, PA0));
}

TEST_F(net, a_pin_shares_the_pull_of_its_net_and_leaves_with_its_rest_level_as_its_own)
{
	int fd = must(open_chip("t-a", O_RDWR));

	drive_pin(fd, PB0, 0);
	must(join(PULL_UP, { fd, PB0 }));
	EXPECT_EQ(1, sense_pin(fd, PB0));
	EXPECT_EQ(-EBUSY, pull_pin(fd, PB0, false));
	drive_pin(fd, PB0, 0);
	EXPECT_EQ(0, sense_pin(fd, PB0));
	open_switch(fd, PB0);
	EXPECT_EQ(1, sense_pin(fd, PB0));

	drive_pin(fd, PB0, 0);
	must(leave_net(fd, PB0));
	EXPECT_EQ(0, (state(fd).levels | state(fd).closed | state(fd).pulls) & PIN(PB0));
}

TEST_F(net, a_held_button_beats_a_pull_up_and_a_driver_beats_the_button)
{
	int line;

	must(join(PULL_UP, { self->a, PA0 }, { self->b, PA0 }));
	drive_pin(self->a, PA0, 0);
	line = request_line("t-a", PA0, PULLED_UP_INPUT, 0);
	EXPECT_EQ(0, get_lines(line, 1));
	close(line);

	line = request_line("t-a", PA0, OUTPUT, 1);
	EXPECT_EQ(1, sense_pin(self->b, PA0));
	EXPECT_EQ(0, state(self->a).shorted);
	close(line);
	EXPECT_EQ(0, sense_pin(self->b, PA0));

	/* Only the switch that is closed can open it. */
	drive_pin(self->b, PA0, 1);
	EXPECT_EQ(0, sense_pin(self->b, PA0));
	drive_pin(self->a, PA0, 1);
	EXPECT_EQ(1, sense_pin(self->b, PA0));
}

TEST_F(net, a_net_of_one_pin_is_a_resistor_and_joining_opens_the_switch)
{
	must(join(PULL_DOWN, { self->a, PA0 }));
	EXPECT_EQ(0xfe, sense_port(self->a, PA0));
	request_line("t-a", PA0, PULLED_UP_INPUT, 0);
	EXPECT_EQ(0xfe, sense_port(self->a, PA0));
	drive_pin(self->a, PA0, 1);
	EXPECT_EQ(0xff, sense_port(self->a, PA0));

	/* A pin that is on the net already keeps its switch. */
	must(join(PULL_DOWN, { self->b, PA0 }, { self->a, PA0 }));
	EXPECT_EQ(1, sense_pin(self->b, PA0));
	must(leave_net(self->a, PA0));
	EXPECT_EQ(0, sense_pin(self->b, PA0));
	EXPECT_EQ(1, sense_pin(self->a, PA0));
	EXPECT_EQ(0, state(self->a).netted);
	EXPECT_EQ(PIN(PA0), state(self->b).netted);
}

TEST_F(net, low_wins_a_short_and_every_pin_of_the_net_shows_it)
{
	must(join(PULL_UP, { self->a, PA0 }, { self->b, PB0 }, { self->rom, PA0 + 1 }));
	out(self->a, CSR, A_OUT);
	out(self->a, PA, 0xff);
	EXPECT_EQ(0, state(self->a).shorted);
	out(self->rom, DDRA, 0x02);

	EXPECT_EQ(0xfe, sense_port(self->a, PA0));
	EXPECT_EQ(0xfe, in(self->b, PB));
	/* Reading an output gives its latch. */
	EXPECT_EQ(0xff, in(self->a, PA));
	EXPECT_EQ(PIN(PA0), state(self->a).shorted);
	EXPECT_EQ(PIN(PB0), state(self->b).shorted);
	EXPECT_EQ(PIN(PA0 + 1), state(self->rom).shorted);
	EXPECT_EQ(0, state(self->a).contention);
	out(self->rom, ROM_PA, 0x02);
	EXPECT_EQ(0, state(self->b).shorted);
}

TEST_F(net, any_two_of_a_chip_a_line_and_a_wire_can_be_shorted)
{
	int line = request_line("t-a", PA0, OUTPUT, 1);

	must(wire(self->b, PA0, self->a, PA0, 1, 0));
	for (int i = 0; i < 12; i++) {
		int wire_level = i & 1, line_level = i >> 1 & 1, chip_level = i / 4 - 1;
		bool shorted = wire_level != line_level || chip_level == !line_level;

		drive_pin(self->b, PA0, wire_level);
		must(set_lines(line, 1, line_level));
		out(self->a, CSR, chip_level < 0 ? 0 : A_OUT);
		out(self->a, PA, chip_level);
		ASSERT_EQ(shorted, state(self->a).shorted);
		ASSERT_EQ(chip_level >= 0, state(self->a).contention);
	}
}

TEST_F(net, pins_on_nets_and_others_change_in_one_step)
{
	struct mcs85_event events[4];
	int edges;

	must(join(PULL_UP, { self->a, PA0 }, { self->b, PA0 }));
	must(wire(self->b, PA0, self->rom, PA0, 1, MCS85_WIRE_INVERT));
	edges = must(watch(self->a, 0xff, 0xff, 4));
	drive_port(self->a, PA0, 0x00);
	EXPECT_EQ(1, sense_pin(self->rom, PA0));
	out(self->a, CSR, A_OUT);
	out(self->a, PA, 0xff);
	ASSERT_EQ(2, read_events(edges, events, 4));
	EXPECT_EQ(0xff, events[0].changed);
	EXPECT_EQ(0xff, events[1].changed);
	EXPECT_EQ(0, sense_pin(self->rom, PA0));
}

TEST_F(net, a_clock_is_exact_through_a_net_until_something_holds_it_low)
{
	must(join(PULL_UP, { self->a, TIMER_OUT }, { self->b, TIMER_IN }, { self->rom, PA0 }));
	start_timer(self->a, SQUARE | 2);
	/* Joining was the first rise of TIMER IN, and the first clock only loads the timer. */
	tick(self->a, 1 + 2 * (1ULL << 40));
	EXPECT_EQ(1 + (1ULL << 40), state(self->b).clocks);

	out(self->rom, DDRA, 0x01);
	tick(self->a, 1000);
	EXPECT_EQ(1 + (1ULL << 40), state(self->b).clocks);
	EXPECT_EQ(PIN(TIMER_OUT), state(self->a).shorted);
	EXPECT_EQ(0, sense_pin(self->a, TIMER_OUT));
}

TEST_F(net, a_net_outlives_a_chip_that_held_it_low)
{
	must(join(PULL_UP, { self->a, PA0 }, { self->rom, PA0 }, { self->b, PA0 }));
	out(self->rom, DDRA, 0xff);
	EXPECT_EQ(0, sense_pin(self->b, PA0));
	must(destroy("t-rom"));
	EXPECT_EQ(1, sense_pin(self->b, PA0));
	drive_pin(self->a, PA0, 0);
	EXPECT_EQ(0, sense_pin(self->b, PA0));
	EXPECT_EQ(-ENODEV, join(PULL_UP, { self->a, PA0 }, { self->rom, PA0 }));
}

TEST_F(net, a_net_can_be_read_through_a_read_only_file)
{
	int fd = must(open_chip("t-a", O_RDONLY));
	struct mcs85_net_pin others[3] = { [2].pin = 99 };
	struct mcs85_net get = { .action = MCS85_NET_GET, .pin = PB0,
				 .others = (unsigned long)others };

	EXPECT_EQ(-ENOENT, call(fd, MCS85_IOC_NET, &get));
	must(join(PULL_DOWN, { self->a, PB0 }, { self->rom, 5 }));
	must(join(PULL_DOWN, { self->b, 7 }, { self->rom, 5 }, { self->b, 7 }));

	EXPECT_EQ(0, call(fd, MCS85_IOC_NET, &get));
	EXPECT_EQ(2, get.count);
	EXPECT_EQ(PULL_DOWN, get.flags);
	EXPECT_STREQ("", others[0].name);

	get.count = 3;
	EXPECT_EQ(0, call(fd, MCS85_IOC_NET, &get));
	EXPECT_EQ(5 + 7, others[0].pin + others[1].pin);
	for (int i = 0; i < 2; i++) {
		EXPECT_STREQ(others[i].pin == 5 ? "t-rom" : "t-b", others[i].name);
		EXPECT_EQ(-1, others[i].fd);
	}
	EXPECT_EQ(99, others[2].pin);
}

TEST_F(net, a_refused_call_changes_nothing)
{
	int read_only = must(open_chip("t-b", O_RDONLY)), a = self->a, b = self->b;
	struct mcs85_net bad[] = {
		{ .action = 0 }, { .action = 4 }, { .action = MCS85_NET_ADD, .flags = 2 },
		{ .action = MCS85_NET_ADD, .reserved = 1 }, { .action = MCS85_NET_GET, .pin = 25 },
		{ .action = MCS85_NET_REMOVE, .flags = 1 },
		{ .action = MCS85_NET_REMOVE, .count = 1 },
	};

	must(wire(a, PA0, b, PB0, 1, 0));
	must(join(PULL_DOWN, { b, PC0 }));
	must(set_clock(b, 1000));
	drive_pin(a, PA0, 0);

	EXPECT_EQ(-EBUSY, join(PULL_UP, { a, PA0 }, { b, PB0 }));
	EXPECT_EQ(-EBUSY, join(PULL_UP, { a, PA0 }, { b, PC0 }));
	EXPECT_EQ(-EBUSY, join(PULL_UP, { a, PA0 }, { b, TIMER_IN }));
	EXPECT_EQ(-EINVAL, join(PULL_UP, { a, PA0 }, { self->rom, 17 }));
	EXPECT_EQ(-EINVAL, join(PULL_UP, { a, PA0 }, { a, TIMER_OUT }, { b, TIMER_OUT }));
	EXPECT_EQ(-EBADF, join(PULL_UP, { a, PA0 }, { read_only, PA0 }));
	EXPECT_EQ(-EBADF, join(PULL_UP, { read_only, PA0 }, { a, PA0 }));
	EXPECT_EQ(-EBADF, join(PULL_UP, { a, PA0 }, { STDOUT_FILENO, PA0 }));
	EXPECT_EQ(-EBADF, leave_net(read_only, PC0));
	EXPECT_EQ(-ENOENT, leave_net(a, PA0));
	EXPECT_EQ(-EBUSY, wire(a, PA0, b, PC0, 1, 0));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(-EINVAL, call(a, MCS85_IOC_NET, &bad[i]));
	EXPECT_EQ(0, state(a).netted);
	EXPECT_EQ(0, sense_pin(a, PA0));

	must(join(PULL_DOWN, { a, TIMER_IN }));
	EXPECT_EQ(-EBUSY, set_clock(a, 1000));
}

TEST_F_TIMEOUT(net, a_net_has_at_most_64_pins_and_a_board_64_chips, LONG_TEST)
{
	struct chip_pin pins[65];

	for (int i = 0; i < 65; i++)
		pins[i] = (struct chip_pin){ create(numbered(i), 8355, EXTERNAL, "none"), PA0 };
	EXPECT_EQ(-ENOSPC, join_pins(PULL_UP, pins, 65));
	EXPECT_EQ(0, join_pins(PULL_UP, pins, 64));
	drive_pin(pins[17].fd, PA0, 0);
	for (int i = 0; i < 65; i++)
		ASSERT_EQ(i == 64, sense_pin(pins[i].fd, PA0));

	EXPECT_EQ(-ENOSPC, join(PULL_UP, pins[0], { pins[0].fd, PB0 }));
	EXPECT_EQ(-ENOSPC, join(PULL_UP, { pins[0].fd, PB0 }, pins[64]));
	EXPECT_EQ(-ENOSPC, wire(pins[0].fd, PA0, pins[64].fd, PA0, 1, 0));
	must(leave_net(pins[0].fd, PA0));
	EXPECT_EQ(0, join(PULL_UP, pins[1], pins[64]));
}

TEST_HARNESS_MAIN
