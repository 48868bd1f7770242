// SPDX-License-Identifier: GPL-2.0-only
/*
 * The kernel's own drivers on a chip, judged by what their users see. Those that need a device
 * to answer them are in vm/devices_test.sh and vm/w1_test.sh.
 */
#include "selftests/lib/bound.h"
#include "selftests/lib/harness.h"
#include "selftests/lib/input.h"

#define LED_ONE	"t-one/gpios=t-a.PB0 t-one/default-state=on "
#define LED_TWO	"two/gpios=t-a.PB1:active-low two/label=t-two "
#define KEY_ONE	"a/gpios=t-a.PB0:active-low a/linux,code=148 "
#define KEY_TWO	"b/gpios=t-a.PB1:pull-down b/linux,code=0x95 "
#define STEPS	"rotary-encoder,steps=4096 rotary-encoder,steps-per-period=4 "
#define MATRIX	"col-gpios=t-a.PA0,t-a.PA1,t-a.PA2 row-gpios=t-a.PB0,t-a.PB1,t-a.PB2 "
#define KEYMAP	"2,0x10003,0x20004,0x1000005,0x1010006,0x1020007,0x2000008,0x2010009,0x202000a"

#define DEBUG_OBJECTS	"/sys/kernel/debug/debug_objects"

CHIP_FIXTURE(stock, 8155, EXTERNAL, "both");

static void wait_for_port(int fd, unsigned int first_pin, int value)
{
	while (sense_port(fd, first_pin) != value)
		usleep(1000);
}

TEST_F(stock, gpio_leds_lights_pins_of_both_gpiochips)
{
	bind_driver("gpio-leds", LED_ONE LED_TWO "t-three/gpios=t-a-cpu.PA0");
	EXPECT_EQ(0xff, sense_port(self->fd, PB0));
	EXPECT_EQ(0, in(self->fd, PA));

	must(write_file("/sys/class/leds/t-one/brightness", "0"));
	wait_for_port(self->fd, PB0, 0xfe);
	must(write_file("/sys/class/leds/t-two/brightness", "1"));
	wait_for_port(self->fd, PB0, 0xfc);
	must(write_file("/sys/class/leds/t-three/brightness", "1"));
	wait_for_port(self->fd, PA0, 0x01);
	EXPECT_EQ(0x01, state(self->fd).port[0].latch);
}

TEST_F(stock, both_drivers_of_keys_report_each_press_and_release)
{
	static const char *const drivers[] = { "gpio-keys", "gpio-keys-polled" };

	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++) {
		int control = bind_driver(drivers[i], KEY_ONE KEY_TWO "poll-interval=5");
		int keys = open_input("t-d");

		for (int change = 0; change < 8; change++) {
			int key = change / 2 % 2, down = !(change % 2);
			struct input_event event;

			if (down)
				drive_pin(self->fd, PB0 + key, key);
			else
				open_switch(self->fd, PB0 + key);
			event = next_key(keys);
			ASSERT_EQ(KEY_PROG1 + key, event.code);
			ASSERT_EQ(down, event.value);
		}
		close(control);
	}
}

TEST_F(stock, rotary_encoder_is_at_the_right_position_after_1000_random_steps)
{
	static struct mcs85_op steps[1000];
	struct input_absinfo position;
	unsigned int expected = 0;
	__u64 seed = 1;
	int input;

	drive_port(self->fd, PA0, 0);
	bind_driver("rotary-encoder", STEPS "gpios=t-a.PA0,t-a.PA1 rotary-encoder,rollover");
	input = open_input("t-d");

	/* Two steps in three go forward. In a Gray code, line 0 is the high bit. */
	for (int i = 0; i < 1000; i++) {
		unsigned int gray;

		expected += next_random(&seed) % 3 ? 1 : -1;
		gray = expected % 4 ^ expected % 4 / 2;
		steps[i] = (struct mcs85_op){ .code = MCS85_OP_DRIVE, .mask = 3,
					      .levels = gray >> 1 | (gray & 1) << 1 };
	}
	must(run_batch(self->fd, steps, 1000));

	while (deliveries("t-a") < 1000)
		usleep(10000);
	/* The last handler may still be running. */
	do {
		must(call(input, EVIOCGABS(ABS_X), &position));
		ASSERT_GE(1, abs(position.value - (int)expected));
	} while (position.value != (int)expected);
	EXPECT_EQ(0, state(self->fd).irq_lost + state(self->fd).irq_unordered);
}

TEST_F(stock, matrix_keypad_reports_one_press_and_one_release_for_each_key)
{
	struct input_event key;
	int input;

	drive(self->fd, 0xffff, 0);
	bind_driver("gpio-matrix-keypad",
		    MATRIX "debounce-delay-ms=5 linux,no-autorepeat linux,keymap=" KEYMAP);
	input = open_input("t-d");

	/* A key that is down joins its column to its row. Key 1 again shows that 9 was the end. */
	for (int press = 0; press < 10; press++) {
		int row = press % 9 / 3, column = press % 3;

		for (int down = 1; down >= 0; down--) {
			must(down ? wire(self->fd, PA0 + column, self->fd, PB0 + row, 1, 0) :
				    unwire(self->fd, PB0 + row, 1));
			key = next_key(input);
			ASSERT_EQ(KEY_1 + press % 9, key.code);
			ASSERT_EQ(down, key.value);
			/* Long enough for several scans, none of which may report a thing. */
			usleep(40000);
		}
	}
	EXPECT_EQ(0, poll_key(input));
}

/* The run fails if the kernel warns. */
TEST_F(stock, matrix_keypad_can_go_while_a_scan_is_due)
{
	int control;

	drive(self->fd, 0xffff, 0);
	control = bind_driver("gpio-matrix-keypad",
			      MATRIX "debounce-delay-ms=60000 linux,keymap=" KEYMAP);
	open_input("t-d");
	while (!deliveries("t-a"))
		toggle(self->fd, PB0, 2);
	EXPECT_EQ(0, unbind(control, "t-d"));
}

TEST_F(stock, gpio_keys_reports_one_event_from_a_bouncing_contact)
{
	int input;

	bind_driver("gpio-keys", KEY_ONE "a/debounce-interval=100");
	input = open_input("t-d");
	for (int change = 0; change < 4; change++) {
		toggle(self->fd, PB0, 21);
		ASSERT_EQ(!(change % 2), next_key(input).value);
		while (deliveries("t-a") < 21 * (change + 1))
			usleep(10000);
	}
	usleep(300000);
	EXPECT_EQ(0, poll_key(input));
}

/* Run 500 periods by TICK and some more on an internal clock. Returns how many in all. */
static long run_periods(int fd)
{
	start_timer(fd, PULSES | 10);
	tick(fd, 1 + 500 * 10);
	must(set_clock(fd, 2000));
	while (state(fd).clocks < 600 * 10)
		usleep(10000);
	must(set_clock(fd, EXTERNAL));
	return (state(fd).clocks - 1) / 10;
}

TEST_F(stock, pps_gpio_sees_every_period)
{
	long periods, seen = 0;

	/* With no echo, the driver's removal makes a debugging kernel warn; see drivers.md. */
	bind_driver("pps-gpio", access(DEBUG_OBJECTS, F_OK) ? "gpios=t-a.TIMER_OUT" :
		    "gpios=t-a.TIMER_OUT echo-gpios=t-a.PA7 echo-active-ms=1");
	ASSERT_STREQ("0.000000000#0", read_file("/sys/class/pps/pps0/assert"));
	for (periods = run_periods(self->fd); seen < periods; usleep(10000))
		seen = atol(strchr(read_file("/sys/class/pps/pps0/assert"), '#') + 1);
	EXPECT_EQ(periods, seen);
}

TEST_F(stock, interrupt_cnt_counts_every_period)
{
	long periods;

	bind_driver("interrupt-counter", "gpios=t-a.TIMER_OUT");
	must(write_file("/sys/bus/counter/devices/counter0/count0/enable", "1"));
	periods = run_periods(self->fd);
	EXPECT_EQ(periods, wait_number("/sys/bus/counter/devices/counter0/count0/count", periods));
}

TEST_HARNESS_MAIN
