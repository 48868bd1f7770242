// SPDX-License-Identifier: GPL-2.0-only
/* The cpu gpiochip. */
#include "selftests/lib/harness.h"

CHIP_FIXTURE(i8155, 8155, EXTERNAL, "both");
CHIP_FIXTURE(i8355, 8355, EXTERNAL, "cpu");

static int request(unsigned int first, unsigned int count, __u64 flags, __u64 values)
{
	return request_lines(must(open_gpiochip("t-a", "cpu")), first, count, flags, values);
}

TEST_F(i8155, has_the_port_pins_and_no_interrupts)
{
	int gpiochip = must(open_gpiochip("t-a", "cpu"));
	struct gpio_v2_line_info line = line_info(gpiochip, 21);
	struct gpiochip_info info;

	must(call(gpiochip, GPIO_GET_CHIPINFO_IOCTL, &info));
	EXPECT_STREQ("t-a-cpu", info.label);
	EXPECT_EQ(22, info.lines);
	EXPECT_STREQ("t-a-cpu.PC5", line.name);
	EXPECT_EQ(-ENXIO, request(PA0, 1, RISING, 0));
}

TEST_F(i8155, a_program_owns_the_chip_while_the_pins_side_tests_it)
{
	int pins = must(open_gpiochip("t-a", "pins"));
	int probe = must(request_lines(pins, PA0, 8, INPUT, 0));
	int outputs = must(request(PA0, 8, OUTPUT, 0xa5));
	int inputs = must(request(PB0, 8, INPUT, 0));

	EXPECT_EQ(0xa5, get_lines(probe, 0xff));
	must(set_lines(outputs, 0x0f, 0x0a));
	must(set_lines(outputs, 0x80, 0x00));
	EXPECT_EQ(0x2a, get_lines(probe, 0xff));
	must(request_lines(pins, PB0, 8, OUTPUT, 0x3c));
	EXPECT_EQ(0x3c, get_lines(inputs, 0xff));
	EXPECT_EQ(A_OUT, state(self->fd).command);
}

TEST_F(i8155, one_line_turns_its_whole_port_and_the_pins_move_once)
{
	int changes = must(watch(self->fd, 0x3fffff, 0x3fffff, 4));
	struct mcs85_event events[4];
	int line = must(request(PC0 + 1, 1, OUTPUT, 1));

	ASSERT_EQ(1, read_events(changes, events, 4));
	EXPECT_EQ(0x3d << PC0, events[0].changed);
	EXPECT_EQ(ALT2, state(self->fd).command);
	must(configure_lines(line, INPUT, 0));
	EXPECT_EQ(0, state(self->fd).command);
}

TEST_F(i8155, a_change_of_direction_leaves_the_timer_and_inte_alone)
{
	set_count(self->fd, SQUARE | 8);
	out(self->fd, CSR, START | INTE_B);
	tick(self->fd, 3);
	must(request(PB0, 1, OUTPUT, 1));
	EXPECT_EQ(B_OUT | INTE_B, state(self->fd).command);
	EXPECT_EQ(MCS85_TIMER_RUNNING, state(self->fd).timer.flags);
}

TEST_F(i8155, strobed_ports_and_handshake_pins_refuse)
{
	int early = must(request(PA0, 1, INPUT, 0));
	int open_drain = must(request(PA0 + 1, 1, OPEN_DRAIN, 1));

	out(self->fd, CSR, ALT3);
	EXPECT_EQ(-EBUSY, request(PA0 + 2, 1, INPUT, 0));
	EXPECT_EQ(-EBUSY, request(PA0 + 2, 1, 0, 0));
	EXPECT_EQ(-EBUSY, request(BF_A, 1, OUTPUT, 0));
	EXPECT_EQ(-EBUSY, request(PC0 + 3, 1, INPUT, 0));
	EXPECT_EQ(-EBUSY, get_lines(early, 1));
	EXPECT_EQ(-EBUSY, configure_lines(early, OUTPUT, 1));
	EXPECT_EQ(0, set_lines(open_drain, 1, 0));
	EXPECT_EQ(ALT3, state(self->fd).command);

	close(must(request(PC0 + 3, 1, OUTPUT, 1)));
	EXPECT_EQ(1, sense_pin(self->fd, PC0 + 3));
	close(must(request(PB0, 1, OUTPUT, 1)));
	out(self->fd, CSR, ALT4);
	EXPECT_EQ(-EBUSY, request(PB0, 1, INPUT, 0));
	EXPECT_EQ(-EBUSY, request(STB_B, 1, INPUT, 0));
}

TEST_F(i8355, each_line_turns_by_itself)
{
	int line = must(request(PB0 + 2, 1, OUTPUT, 0));

	must(request(PA0, 2, OUTPUT, 1));
	EXPECT_EQ(0x0403, state(self->fd).chip_driven);
	EXPECT_EQ(0xfbfd, state(self->fd).levels);
	must(set_lines(line, 1, 1));
	EXPECT_EQ(0x04, state(self->fd).port[1].latch);
	must(configure_lines(line, INPUT, 0));
	EXPECT_EQ(0x0003, state(self->fd).chip_driven);
	EXPECT_STREQ("", sysfs_attribute("t-a", "pins_gpiochip"));
}

TEST_HARNESS_MAIN
