// SPDX-License-Identifier: GPL-2.0-only
/* Interrupts, as edge events of the GPIO character device. */
#include <sched.h>
#include <sys/epoll.h>

#include "selftests/lib/harness.h"

CHIP_FIXTURE(irq, 8155, EXTERNAL, "pins");

static int listen_to(unsigned int pin, __u64 edges)
{
	return must(request_lines(must(open_gpiochip("t-a", "pins")), pin, 1, edges, 0));
}

TEST_F(irq, a_burst_of_1000_edges_is_1000_events_of_the_right_polarity)
{
	int line = listen_to(PA0, BOTH_EDGES);

	toggle(self->fd, PA0, 1000);
	for (int i = 0; i < 1000; i++)
		ASSERT_EQ(i % 2, next_edge(line));
	EXPECT_EQ(1000, deliveries("t-a"));
	EXPECT_EQ(0, poll_now(line));
	EXPECT_EQ(0, state(self->fd).irq_lost);
}

TEST_F(irq, a_one_clock_pulse_is_a_falling_and_a_rising_event)
{
	int line = listen_to(TIMER_OUT, BOTH_EDGES);

	must(set_clock(self->fd, 10000000));
	start_timer(self->fd, ONE_PULSE | 1000);
	EXPECT_EQ(0, next_edge(line));
	EXPECT_EQ(1, next_edge(line));
	EXPECT_EQ(2, deliveries("t-a"));
}

/*
 * On PREEMPT_RT the threads for soft work have the lowest real-time priority. The scheduler
 * lets ordinary tasks in at times, but not those, so a failure here is a hang.
 */
TEST_F(irq, a_real_time_program_that_never_sleeps_gets_its_events)
{
	int line = listen_to(TIMER_OUT, BOTH_EDGES), poller = epoll_create1(0);
	struct epoll_event event = { .events = EPOLLIN };

	must(or_errno(epoll_ctl(poller, EPOLL_CTL_ADD, watch_pin(self->fd, TIMER_OUT, 8), &event)));
	use_one_cpu();
	must(or_errno(sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 10 })));
	must(set_clock(self->fd, 1000));
	start_timer(self->fd, ONE_PULSE | 5);
	for (int level = 0; level < 2; level++) {
		while (!poll_now(line))
			;
		EXPECT_EQ(level, next_edge(line));
	}
	while (epoll_wait(poller, &event, 1, 0) < 1)
		;
	must(or_errno(sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){ 0 })));
}

TEST_F(irq, a_single_edge_trigger_ignores_the_other_edge)
{
	for (int rising = 0; rising < 2; rising++) {
		int line = listen_to(PA0, rising ? RISING : FALLING);

		toggle(self->fd, PA0, 20);
		for (int i = 0; i < 10; i++)
			EXPECT_EQ(rising, next_edge(line));
		close(line);
		EXPECT_EQ(0, state(self->fd).irq_lost);
	}
}

TEST_F(irq, intr_follows_a_strobe_and_the_read)
{
	int line;

	out(self->fd, CSR, ALT3 | INTE_A);
	line = listen_to(INTR_A, BOTH_EDGES);
	toggle(self->fd, STB_A, 2);
	in(self->fd, PA);
	EXPECT_EQ(1, next_edge(line));
	EXPECT_EQ(0, next_edge(line));
}

TEST_F(irq, every_pin_is_an_interrupt)
{
	int lines = must(request_lines(must(open_gpiochip("t-a", "pins")), 0, 25, BOTH_EDGES, 0));
	struct gpio_v2_line_event event;
	__u32 seen = 0;

	start_timer(self->fd, SQUARE | 2);
	tick(self->fd, 2);
	drive(self->fd, 0x17fffff, PIN(TIMER_IN) | PIN(RESET));
	while (seen != 0x1ffffff) {
		ASSERT_EQ(sizeof(event), read(lines, &event, sizeof(event)));
		seen |= PIN(event.offset);
	}
}

TEST_F(irq, a_new_request_gets_no_edge_from_before_it)
{
	int line = listen_to(PA0, BOTH_EDGES);

	toggle(self->fd, PA0, 1000);
	close(line);
	toggle(self->fd, PA0, 1);
	line = listen_to(PA0, BOTH_EDGES);
	toggle(self->fd, PA0, 1);
	EXPECT_EQ(1, next_edge(line));
	EXPECT_EQ(1, get_lines(line, 1));
	EXPECT_EQ(0, poll_now(line));
}

/* With @edges triggers in each two clocks, flood the line. */
static void flood(struct __test_metadata *_metadata, int fd, __u64 flags, __u64 edges)
{
	int line = listen_to(TIMER_OUT, flags);
	__u64 due = 10 * 100000 * edges, lost;

	start_timer(fd, SQUARE | 2);
	tick(fd, 1);
	for (int i = 0; i < 10; i++)
		tick(fd, 200000);
	lost = state(fd).irq_lost;
	EXPECT_LT(0, lost);
	EXPECT_EQ(0, lost % edges);
	while ((__u64)deliveries("t-a") < due - lost)
		usleep(20000);
	EXPECT_EQ(due - lost, deliveries("t-a"));
	EXPECT_EQ(1, get_lines(line, 1));
}

TEST_F_TIMEOUT(irq, deliveries_and_losses_add_up_for_both_edges, LONG_TEST)
{
	flood(_metadata, self->fd, BOTH_EDGES, 2);
}

TEST_F_TIMEOUT(irq, deliveries_and_losses_add_up_for_one_edge, LONG_TEST)
{
	flood(_metadata, self->fd, RISING, 1);
}

/*
 * Read 500 events, of which those with odd numbers must fall and the others rise. gpiolib
 * gives each interrupt a number, and drops the oldest event if the reader falls behind,
 * so it is the number that tells an event's place. Returns the last number.
 */
static __u32 expect_alternation(struct __test_metadata *_metadata, int line)
{
	struct gpio_v2_line_event event = {};

	for (int i = 0; i < 500; i++) {
		ASSERT_EQ(sizeof(event), read(line, &event, sizeof(event)));
		ASSERT_EQ(event.line_seqno % 2 == 0, event.id == GPIO_V2_LINE_EVENT_RISING_EDGE);
	}
	return event.line_seqno;
}

TEST_F_TIMEOUT(irq, polarity_alternates_in_a_storm, LONG_TEST)
{
	int line = listen_to(TIMER_OUT, BOTH_EDGES);
	__u32 last;

	must(set_clock(self->fd, 10000000));
	start_timer(self->fd, SQUARE | 2);
	last = expect_alternation(_metadata, line);
	/* Fall behind on purpose, until well past the 4096 edges that the line could queue. */
	while (deliveries("t-a") < last + 4096 + 2 * EDGES_MAX)
		usleep(20000);
	EXPECT_LT(last + 4096, expect_alternation(_metadata, line));
	EXPECT_LT(0, state(self->fd).irq_lost);
}

TEST_HARNESS_MAIN
