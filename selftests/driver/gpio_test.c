// SPDX-License-Identifier: GPL-2.0-only
/* The lines of the pins gpiochip. */
#include "selftests/lib/harness.h"

CHIP_FIXTURE(pins, 8155, EXTERNAL, "pins");

static int request(unsigned int first, unsigned int count, __u64 flags, __u64 values)
{
	return request_lines(must(open_gpiochip("t-a", "pins")), first, count, flags, values);
}

TEST_F(pins, lines_are_named_after_the_chip_and_its_pins)
{
	static const char *const names[] = {
		[0] = "t-a.PA0", [7] = "t-a.PA7", [8] = "t-a.PB0", [16] = "t-a.PC0",
		[21] = "t-a.PC5", [22] = "t-a.TIMER_IN", [23] = "t-a.TIMER_OUT", [24] = "t-a.RESET",
	};
	int gpiochip = must(open_gpiochip("t-a", "pins"));
	struct gpio_v2_line_info line;
	struct gpiochip_info info;

	must(call(gpiochip, GPIO_GET_CHIPINFO_IOCTL, &info));
	EXPECT_STREQ("t-a", info.label);
	EXPECT_EQ(25, info.lines);
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		line = line_info(gpiochip, i);
		if (names[i])
			EXPECT_STREQ(names[i], line.name);
	}

	create("t-345678901234567890", 8355, EXTERNAL, "pins");
	gpiochip = must(open_gpiochip("t-345678901234567890", "pins"));
	must(call(gpiochip, GPIO_GET_CHIPINFO_IOCTL, &info));
	EXPECT_EQ(17, info.lines);
	line = line_info(gpiochip, 16);
	EXPECT_STREQ("t-345678901234567890.RESET", line.name);
}

TEST_F(pins, an_input_probes_the_chip_without_disturbing_it)
{
	int lines;

	out(self->fd, CSR, A_OUT);
	out(self->fd, PA, 0x5a);
	lines = must(request(PA0, 8, INPUT, 0));
	EXPECT_EQ(0x5a, get_lines(lines, 0xff));
	EXPECT_EQ(0x0a, get_lines(lines, 0x0f));
	EXPECT_EQ(A_OUT, state(self->fd).command);
	EXPECT_TRUE(line_info(must(open_gpiochip("t-a", "pins")), PA0).flags & INPUT);
}

TEST_F(pins, an_output_drives_the_pin_and_leaves_its_last_value)
{
	int lines = must(request(PB0, 8, OUTPUT, 0x12));

	EXPECT_EQ(0x12, in(self->fd, PB));
	must(set_lines(lines, 0xf0, 0x3f));
	must(set_lines(lines, 0x01, 0x01));
	drive_port(self->fd, PB0, 0xcc);
	EXPECT_EQ(0x33, in(self->fd, PB));
	EXPECT_EQ(0xff00, state(self->fd).line_driven);
	close(lines);
	EXPECT_EQ(0x33, in(self->fd, PB));
	EXPECT_EQ(0, state(self->fd).line_driven);
}

TEST_F(pins, turning_a_line_into_an_input_does_not_set_the_rest_level)
{
	int line = must(request(PA0, 1, OUTPUT, 0));

	must(configure_lines(line, INPUT, 0));
	EXPECT_EQ(1, get_lines(line, 1));
	close(line);
	EXPECT_EQ(1, sense_pin(self->fd, PA0));
}

TEST_F(pins, open_drain_lets_go)
{
	int line = must(request(PA0, 1, OPEN_DRAIN, 0));

	EXPECT_EQ(0, sense_pin(self->fd, PA0));
	must(set_lines(line, 1, 1));
	EXPECT_EQ(1, sense_pin(self->fd, PA0));
	drive_pin(self->fd, PA0, 0);
	EXPECT_EQ(0, get_lines(line, 1));
}

TEST_F(pins, bias_sets_the_pull)
{
	close(must(request(PA0, 1, INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN, 0)));
	EXPECT_EQ(0, sense_pin(self->fd, PA0));
	close(must(request(PA0, 1, INPUT | GPIO_V2_LINE_FLAG_BIAS_DISABLED, 0)));
	EXPECT_EQ(0, sense_pin(self->fd, PA0));
	close(must(request(PA0, 1, INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP, 0)));
	EXPECT_EQ(1, sense_pin(self->fd, PA0));
}

TEST_F(pins, a_held_button_beats_any_pull_until_it_is_let_go)
{
	for (int held = 0; held < 2; held++) {
		__u64 against = held ? GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN :
				       GPIO_V2_LINE_FLAG_BIAS_PULL_UP;
		int line;

		must(pull_pin(self->fd, PA0, held));
		drive_pin(self->fd, PA0, held);
		line = must(request(PA0, 1, INPUT | against, 0));
		EXPECT_EQ(held, get_lines(line, 1));
		must(pull_pin(self->fd, PA0, !held));
		EXPECT_EQ(held, get_lines(line, 1));
		EXPECT_EQ(PIN(PA0), state(self->fd).closed);
		EXPECT_EQ(!held, state(self->fd).pulls & 1);

		open_switch(self->fd, PA0);
		EXPECT_EQ(!held, get_lines(line, 1));
		EXPECT_EQ(0, state(self->fd).closed);
		close(line);
	}
}

TEST_F(pins, switches_open_and_close_in_one_change)
{
	struct mcs85_event events[2];
	int changes;

	drive_pin(self->fd, PA0, 0);
	changes = must(watch(self->fd, 0xff, 0xff, 2));
	drive(self->fd, MCS85_DRIVE_OPEN | 0x02, 0x01);
	ASSERT_EQ(1, read_events(changes, events, 2));
	EXPECT_EQ(0x03, events[0].changed);
	EXPECT_EQ(0xfd, events[0].levels & 0xff);
	EXPECT_EQ(0x02, state(self->fd).closed);
}

TEST_F(pins, a_freed_output_opens_the_switch_and_leaves_its_level_as_the_pull)
{
	drive_pin(self->fd, PA0, 1);
	close(must(request(PA0, 1, OUTPUT, 0)));
	EXPECT_EQ(0, sense_pin(self->fd, PA0));
	EXPECT_EQ(0, (state(self->fd).closed | state(self->fd).pulls) & 1);
	must(pull_pin(self->fd, PA0, true));
	EXPECT_EQ(1, sense_pin(self->fd, PA0));
}

TEST_F(pins, the_chip_beats_a_line_a_line_a_wire_and_a_wire_the_rest_level)
{
	int line;

	drive_pin(self->fd, PB0, 0);
	must(wire(self->fd, PB0, self->fd, PA0, 1, 0));
	EXPECT_EQ(0, sense_pin(self->fd, PA0));
	line = must(request(PA0, 1, OUTPUT, 1));
	EXPECT_EQ(1, sense_pin(self->fd, PA0));
	EXPECT_EQ(0, state(self->fd).contention);

	out(self->fd, CSR, A_OUT);
	EXPECT_EQ(0, sense_pin(self->fd, PA0));
	must(unwire(self->fd, PA0, 1));
	EXPECT_EQ(PIN(PA0), state(self->fd).contention);
	close(line);
	EXPECT_EQ(0, state(self->fd).contention);
	must(wire(self->fd, PB0, self->fd, PA0 + 1, 1, 0));
	EXPECT_EQ(PIN(PA0 + 1), state(self->fd).contention);
}

TEST_F(pins, a_pin_that_the_chip_drives_cannot_be_an_output)
{
	int line;

	out(self->fd, CSR, B_OUT);
	EXPECT_EQ(-EIO, request(PB0, 1, OUTPUT, 1));
	EXPECT_EQ(-EIO, request(PB0, 1, OPEN_DRAIN, 1));
	EXPECT_EQ(-EIO, request(TIMER_OUT, 1, OUTPUT, 1));
	line = must(request(PB0, 1, INPUT, 0));
	EXPECT_EQ(-EIO, configure_lines(line, OUTPUT, 1));
	EXPECT_EQ(0, state(self->fd).line_driven);
}

TEST_F(pins, a_refusal_logs_its_cause)
{
	int log = open_log(), gpiochip = must(open_gpiochip("t-a", "pins"));

	/* Earlier refusals may have used up the rate limit for a while. */
	do {
		ASSERT_EQ(-EIO, request_lines(gpiochip, TIMER_OUT, 1, OUTPUT, 0));
		usleep(10000);
	} while (!count_logged(log, "t-a: TIMER_OUT cannot be a GPIO output while the chip"));
}

TEST_F(pins, refusals_cannot_flood_the_log)
{
	int log = open_log();
	int gpiochip = must(open_gpiochip("t-a", "pins"));
	int line = must(request(PA0, 1, OPEN_DRAIN, 1));
	__u64 start = now_ns();
	int logged;

	out(self->fd, CSR, A_OUT);
	for (int i = 0; i < 200; i++) {
		ASSERT_EQ(0, set_lines(line, 1, i & 1));
		ASSERT_EQ(-EIO, request_lines(gpiochip, TIMER_OUT, 1, OUTPUT, 0));
	}
	/* The kernel's limit is 10 lines, and one about the rest, in 5 seconds. */
	logged = count_logged(log, "");
	EXPECT_GE(11 * (int)(2 + (now_ns() - start) / (5 * SECOND)), logged);
}

TEST_F(pins, reset_stb_and_timer_in_act_as_on_hardware)
{
	int lines = must(request(STB_A, 1, OUTPUT, 1));

	out(self->fd, CSR, ALT3);
	must(set_lines(lines, 1, 0));
	EXPECT_EQ(1, sense_pin(self->fd, BF_A));
	lines = must(request(TIMER_IN, 1, OUTPUT, 1));
	must(set_lines(lines, 1, 0));
	must(set_lines(lines, 1, 1));
	EXPECT_EQ(2, state(self->fd).clocks);
	must(request(RESET, 1, OUTPUT, 1));
	EXPECT_EQ(0, state(self->fd).command);
}

/* Linux 6.1 takes no care against a gpiochip's removal meanwhile, so the reader stops first. */
TEST_F_TIMEOUT(pins, debugfs_can_be_read_while_chips_are_made, LONG_TEST)
{
	for (int round = 0; round < 4; round++) {
		int reader = fork();

		while (!reader)
			read_file("/sys/kernel/debug/gpio");
		for (int i = 0; i < 6; i++)
			must(try_create(numbered(i), 8155, EXTERNAL, "both"));
		if (!gpio_numbers_are_few())
			destroy_test_chips();
		kill(reader, SIGKILL);
		EXPECT_EQ(-SIGKILL, wait_exit(reader));
		destroy_test_chips();
	}
	must(try_create("t-b", 8355, EXTERNAL, "pins"));
	EXPECT_EQ(0, system("grep -q t-b.PB7 /sys/kernel/debug/gpio"));
}

TEST_HARNESS_MAIN
