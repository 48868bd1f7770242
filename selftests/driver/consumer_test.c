// SPDX-License-Identifier: GPL-2.0-only
/* Other kernel modules as users of a chip: those in selftests/modules. */
#include "selftests/lib/harness.h"

#define EXAMPLE		"/sys/module/mcs85_example/parameters/"
#define EARLY		"/sys/module/mcs85_early/parameters/"
#define IRQ_TEST	"/sys/module/mcs85_irq_test/parameters/"

CHIP_FIXTURE(consumer, 8155, EXTERNAL, "both");

TEST_F(consumer, the_example_takes_bytes_by_level_and_periods_by_edge)
{
	static const char message[] = "MCS-85";

	ASSERT_EQ(0, system("modprobe mcs85_example chip=t-a"));
	for (int i = 0; message[i]; i++) {
		drive_port(self->fd, PA0, message[i]);
		toggle(self->fd, STB_A, 2);
		EXPECT_EQ(i + 1, wait_number(EXAMPLE "bytes", i + 1));
		EXPECT_EQ(0, sense_pin(self->fd, INTR_A));
	}
	EXPECT_STREQ(message, read_file(EXAMPLE "received"));

	start_timer(self->fd, PULSES | 10);
	tick(self->fd, 1 + 300 * 10);
	EXPECT_EQ(300, wait_number(EXAMPLE "periods", 300));
}

TEST_F(consumer, a_missing_chip_is_enodev)
{
	EXPECT_NE(0, system("modprobe mcs85_example chip=t-b 2>/dev/null"));
	create("t-b", 8355, EXTERNAL, "pins");
	EXPECT_NE(0, system("modprobe mcs85_example chip=t-b 2>/dev/null"));
	EXPECT_EQ(0, destroy("t-b"));
}

TEST_F(consumer, a_header_is_not_on_the_bus)
{
	int header = create("t-b", MCS85_TYPE_HEADER, EXTERNAL, "none");

	ASSERT_EQ(0, system("modprobe mcs85_cycle value=0x5a"));
	EXPECT_EQ(0xff, atoi(read_file("/sys/module/mcs85_cycle/parameters/value")));
	ASSERT_EQ(0, system("rmmod mcs85_cycle"));
	reset(header);
	EXPECT_EQ(0, state(header).levels);
}

/* It also takes TIMER OUT, which the chip drives, as an open-drain input. */
TEST_F_TIMEOUT(consumer, a_driver_that_comes_before_its_chip_binds_when_that_is_made, LONG_TEST)
{
	const int probe_defer = -517;

	for (int round = 0; round < 12; round++) {
		clean_up();
		ASSERT_EQ(0, system(round % 3 == 2 ? "modprobe mcs85_early cpu=1" :
						     "modprobe mcs85_early"));
		ASSERT_EQ(probe_defer, read_number(EARLY "result"));
		create("t-a", 8155, EXTERNAL, round % 3 ? "both" : "pins");
		ASSERT_EQ(0, wait_number(EARLY "result", probe_defer + 1));
	}
}

TEST_F(consumer, the_api_or_an_interrupt_alone_holds_the_chip)
{
	ASSERT_EQ(0, system("modprobe mcs85_irq_test hold_only=1"));
	EXPECT_EQ(-EBUSY, destroy("t-a"));
	EXPECT_EQ(0, unload("mcs85_irq_test"));
	ASSERT_EQ(0, system("modprobe mcs85_irq_test trigger=1"));
	EXPECT_EQ(-EBUSY, destroy("t-a"));
	EXPECT_EQ(0, unload("mcs85_irq_test"));
	EXPECT_EQ(0, destroy("t-a"));
}

TEST_F(consumer, a_level_handler_that_never_clears_its_source_leaves_the_cpu_usable)
{
	static const char *const commands[] = {
		"modprobe mcs85_irq_test trigger=8",
		"modprobe mcs85_irq_test trigger=8 threaded=1",
	};

	/* The interrupts run on the CPU that raised them, which is then this one. */
	use_one_cpu();
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		long calls;

		ASSERT_EQ(0, system(commands[i]));
		EXPECT_EQ(0, read_number(IRQ_TEST "calls"));
		drive_pin(self->fd, PA0, 0);
		wait_number(IRQ_TEST "calls", 500);
		drive_pin(self->fd, PA0, 1);

		/* Disabling waits for a handler that is still running. */
		must(write_file(IRQ_TEST "disabled", "1"));
		calls = read_number(IRQ_TEST "calls");
		must(write_file(IRQ_TEST "disabled", "0"));
		usleep(20000);
		EXPECT_EQ(calls, read_number(IRQ_TEST "calls"));
		EXPECT_EQ(0, unload("mcs85_irq_test"));
	}
}

TEST_F(consumer, a_level_that_is_there_already_interrupts)
{
	ASSERT_EQ(0, system("modprobe mcs85_irq_test trigger=4"));
	EXPECT_LE(2, wait_number(IRQ_TEST "calls", 2));
}

TEST_F(consumer, a_level_handler_gets_pulses_that_come_while_it_waits)
{
	ASSERT_EQ(0, system("modprobe mcs85_irq_test pin=23 trigger=8"));
	start_timer(self->fd, PULSES | 3);
	tick(self->fd, 3000001);
	EXPECT_LE(1, wait_number(IRQ_TEST "calls", 1));
	EXPECT_EQ(0, state(self->fd).irq_lost);
}

TEST_F(consumer, a_level_cannot_be_mixed_with_another_trigger)
{
	EXPECT_NE(0, system("modprobe mcs85_irq_test trigger=12 2>/dev/null"));
	EXPECT_EQ(0, destroy("t-a"));
}

TEST_F(consumer, edges_wait_while_an_interrupt_is_disabled)
{
	ASSERT_EQ(0, system("modprobe mcs85_irq_test trigger=3"));
	must(write_file(IRQ_TEST "disabled", "1"));
	toggle(self->fd, PA0, 7);
	EXPECT_EQ(0, read_number(IRQ_TEST "calls"));
	must(write_file(IRQ_TEST "disabled", "0"));
	EXPECT_EQ(7, wait_number(IRQ_TEST "calls", 7));

	/* Past the 4096 that can wait they go in pairs; the rest go with the handler. */
	must(write_file(IRQ_TEST "disabled", "1"));
	toggle(self->fd, PA0, 4096);
	EXPECT_EQ(0, state(self->fd).irq_lost);
	toggle(self->fd, PA0, 5);
	EXPECT_EQ(6, state(self->fd).irq_lost);
	EXPECT_EQ(0, unload("mcs85_irq_test"));
	EXPECT_EQ(4096 + 5, state(self->fd).irq_lost);
}

TEST_F_TIMEOUT(consumer, disabling_in_mid_delivery_loses_no_edge, 120)
{
	int child;

	ASSERT_EQ(0, system("modprobe mcs85_irq_test trigger=3"));
	child = fork();
	if (!child) {
		for (int i = 0; i < 2000; i++)
			toggle(self->fd, PA0, 2);
		_exit(0);
	}
	while (read_number(IRQ_TEST "calls") < 4000) {
		must(write_file(IRQ_TEST "disabled", "1"));
		must(write_file(IRQ_TEST "disabled", "0"));
	}
	EXPECT_EQ(0, wait_exit(child));
	EXPECT_EQ(4000, read_number(IRQ_TEST "calls"));
}

TEST_F(consumer, lines_work_from_hard_irq_context)
{
	int echo;

	ASSERT_EQ(0, system("modprobe mcs85_irq_test trigger=3 echo=1"));
	echo = watch_pin(self->fd, PA0 + 2, 4);
	drive(self->fd, 3, 0);
	wait_readable(echo);
	EXPECT_EQ(0, sense_pin(self->fd, PA0 + 2));
}

TEST_HARNESS_MAIN
