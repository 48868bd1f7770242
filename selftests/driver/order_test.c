// SPDX-License-Identifier: GPL-2.0-only
/* The order of a chip's edges across its lines, and the levels that their handlers see. */
#include "selftests/lib/harness.h"

#define HANDLERS	"/sys/module/mcs85_handlers/parameters/"
#define PORT_PINS	22

CHIP_FIXTURE(order, 8155, EXTERNAL, "pins");

static int listen_to(unsigned int first, unsigned int count)
{
	return must(request_lines(must(open_gpiochip("t-a", "pins")), first, count, BOTH_EDGES, 0));
}

/* In one batch, flip a random one of the first @pins pins, @count times. */
static const struct mcs85_op *flip_at_random(int fd, unsigned int pins, int count)
{
	static struct mcs85_op ops[MCS85_BATCH_MAX];
	__u32 levels = state(fd).levels;
	__u64 seed = pins;

	for (int i = 0; i < count; i++) {
		__u32 pin = PIN(next_random(&seed) % pins);

		levels ^= pin;
		ops[i] = (struct mcs85_op){ .code = MCS85_OP_DRIVE, .mask = pin, .levels = levels };
	}
	must(run_batch(fd, ops, count));
	return ops;
}

static void expect_events_in_order(struct __test_metadata *_metadata, int fd, unsigned int pins)
{
	int lines = listen_to(PA0, pins);
	const struct mcs85_op *ops = flip_at_random(fd, pins, 1000);
	struct gpio_v2_line_event event = {};

	for (unsigned int i = 0; i < 1000; i++) {
		__u64 before = event.timestamp_ns;

		ASSERT_EQ(sizeof(event), read(lines, &event, sizeof(event)));
		ASSERT_EQ(ops[i].mask, PIN(event.offset));
		ASSERT_EQ(!!(ops[i].levels & ops[i].mask),
			  event.id == GPIO_V2_LINE_EVENT_RISING_EDGE);
		ASSERT_EQ(i + 1, event.seqno);
		ASSERT_LE(before, event.timestamp_ns);
	}
	EXPECT_EQ(0, state(fd).irq_lost + state(fd).irq_unordered);
}

TEST_F_TIMEOUT(order, events_of_two_lines_come_as_the_edges_did, LONG_TEST)
{
	expect_events_in_order(_metadata, self->fd, 2);
}

TEST_F_TIMEOUT(order, events_of_all_port_lines_come_as_the_edges_did, LONG_TEST)
{
	expect_events_in_order(_metadata, self->fd, PORT_PINS);
}

TEST_F_TIMEOUT(order, events_and_losses_add_up_when_detection_stops_in_mid_burst, LONG_TEST)
{
	int line = listen_to(PA0, 1);
	struct gpio_v2_line_event events[256];
	__u64 seen = 0;

	for (unsigned int round = 1; round <= 150; round++) {
		toggle(self->fd, PA0, 200);
		must(configure_lines(line, INPUT, 0));
		if (poll_now(line))
			seen += read(line, events, sizeof(events)) / sizeof(*events);
		ASSERT_EQ(200 * round, seen + state(self->fd).irq_lost);
		must(configure_lines(line, BOTH_EDGES, 0));
	}
}

/* With the module mcs85_handlers */

static void wait_for_calls(long on_pa0, long on_pa1)
{
	wait_number(HANDLERS "calls0", on_pa0);
	wait_number(HANDLERS "calls1", on_pa1);
}

/* What a handler of @pin notes if it sees @levels both line by line and all at once. */
static long note(unsigned int pin, __u32 levels)
{
	return pin << 8 | (levels & 15) * 0x11;
}

static long noted(int index)
{
	const char *text = read_file(HANDLERS "notes");

	for (; index && text; index--)
		text = strchr(text + 1, ',');
	return text ? atol(text + (*text == ',')) : -1;
}

static void expect_levels_at_each_edge(struct __test_metadata *_metadata, int fd)
{
	const struct mcs85_op *op, *ops = flip_at_random(fd, 4, 400);
	int edges[16] = {}, index = 0;

	for (op = ops; op < ops + 400; op++)
		edges[op->mask]++;
	wait_for_calls(edges[1], edges[2]);
	for (op = ops; op < ops + 400; op++) {
		if (op->mask > 2)
			continue;
		ASSERT_EQ(note(op->mask / 2, op->levels), noted(index));
		index++;
	}
}

TEST_F(order, a_hard_handler_sees_all_lines_as_they_were_at_its_edge)
{
	ASSERT_EQ(0, system("modprobe mcs85_handlers context=hard"));
	expect_levels_at_each_edge(_metadata, self->fd);
}

TEST_F(order, a_threaded_handler_sees_all_lines_as_they_were_at_its_edge)
{
	ASSERT_EQ(0, system("modprobe mcs85_handlers"));
	expect_levels_at_each_edge(_metadata, self->fd);
}

/* PA0 falls with the others high. At the same instant PA0 rises again, and PA2 and PA3 fall. */
static void pulse_pa0_and_move_on(int fd)
{
	struct mcs85_op ops[] = {
		{ .code = MCS85_OP_DRIVE, .mask = 0x1, .levels = 0x0 },
		{ .code = MCS85_OP_DRIVE, .mask = 0xd, .levels = 0x1 },
	};

	must(run_batch(fd, ops, ARRAY_SIZE(ops)));
}

TEST_F(order, everyone_else_sees_the_present_while_a_handler_runs)
{
	ASSERT_EQ(0, system("modprobe mcs85_handlers extra=wait"));
	pulse_pa0_and_move_on(self->fd);
	while (!deliveries("t-a"))
		usleep(1000);
	EXPECT_EQ(note(0, 0x3), read_number(HANDLERS "control"));
	must(write_file(HANDLERS "control", "go on"));
	wait_for_calls(2, 0);
	EXPECT_EQ(note(0, 0xe), noted(0));
}

TEST_F(order, a_handler_that_disables_its_line_freezes_it_for_nobody_else)
{
	ASSERT_EQ(0, system("modprobe mcs85_handlers context=hard extra=disable"));
	pulse_pa0_and_move_on(self->fd);
	wait_for_calls(1, 0);
	EXPECT_EQ(note(0, 0xe), noted(0));
	EXPECT_EQ(note(0, 0x3), read_number(HANDLERS "control"));
}

TEST_F(order, a_handler_that_acts_on_the_chip_sees_the_present_but_for_its_own_edge)
{
	ASSERT_EQ(0, system("modprobe mcs85_handlers extra=act"));
	pulse_pa0_and_move_on(self->fd);
	wait_for_calls(2, 0);
	EXPECT_EQ(note(0, 0x2), noted(0));
}

TEST_F(order, a_handler_that_polls_a_line_sees_it_move_after_a_second)
{
	__u64 start = now_ns();

	ASSERT_EQ(0, system("modprobe mcs85_handlers extra=poll"));
	pulse_pa0_and_move_on(self->fd);
	wait_for_calls(2, 0);
	EXPECT_LE(SECOND, now_ns() - start);
	EXPECT_EQ(note(0, 0x2), noted(0));
}

TEST_F(order, a_thread_without_oneshot_sees_the_present)
{
	ASSERT_EQ(0, system("modprobe mcs85_handlers context=thread extra=wait"));
	pulse_pa0_and_move_on(self->fd);
	/* PA1's edge has its turn once both of PA0's have had theirs, with the thread asleep. */
	drive_pin(self->fd, PA0 + 1, 0);
	wait_for_calls(0, 1);
	must(write_file(HANDLERS "control", "go on"));
	wait_for_calls(1, 1);
	EXPECT_EQ(note(0, 0x1), noted(1));
	EXPECT_EQ(0, state(self->fd).irq_unordered);
}

/* On PREEMPT_RT such a handler has two threads, of which only the first has the edge's turn. */
TEST_F(order, a_thread_without_oneshot_sees_the_present_in_a_later_edges_turn_too)
{
	struct mcs85_op ops[] = {
		{ .code = MCS85_OP_DRIVE, .mask = 0x1, .levels = 0x0 },
		{ .code = MCS85_OP_DRIVE, .mask = 0x1, .levels = 0x1 },
		{ .code = MCS85_OP_DRIVE, .mask = 0xc, .levels = 0x0 },
	};

	ASSERT_EQ(0, system("modprobe mcs85_handlers context=thread extra=overlap"));
	must(run_batch(self->fd, ops, ARRAY_SIZE(ops)));
	wait_for_calls(1, 0);
	EXPECT_EQ(note(0, 0x3), noted(0));
}

TEST_F(order, a_handler_that_acts_leaves_one_that_shares_its_line_the_levels_at_the_edge)
{
	ASSERT_EQ(0, system("modprobe mcs85_handlers shared=1 extra=act"));
	pulse_pa0_and_move_on(self->fd);
	wait_for_calls(2, 2);
	EXPECT_EQ(note(0, 0x2), noted(0));
	EXPECT_EQ(note(1, 0xe), noted(1));
}

TEST_F(order, hard_handlers_cannot_share_an_edge_and_the_line_is_free_again_afterwards)
{
	EXPECT_NE(0, system("modprobe mcs85_handlers shared=1 context=never-threaded 2>/dev/null"));
	ASSERT_EQ(0, system("modprobe mcs85_handlers context=never-threaded"));
	toggle(self->fd, PA0, 2);
	wait_for_calls(2, 0);
}

TEST_F(order, a_chained_handler_is_told_that_it_gets_no_edges)
{
	int log = open_log();

	ASSERT_EQ(0, system("modprobe mcs85_handlers context=chained"));
	EXPECT_EQ(2, count_logged(log, "a chained handler gets no edges"));
}

TEST_F(order, a_hard_handler_may_disable_and_enable_its_line)
{
	ASSERT_EQ(0, system("modprobe mcs85_handlers context=never-threaded extra=blink"));
	toggle(self->fd, PA0, 100);
	wait_for_calls(100, 0);
	for (int i = 0; i < 100; i++)
		ASSERT_EQ(note(0, 0xe | i % 2), noted(i));
}

TEST_F(order, a_disabled_line_leaves_the_order_and_its_late_edges_are_counted)
{
	ASSERT_EQ(0, system("modprobe mcs85_handlers"));
	must(write_file(HANDLERS "control", "disable"));
	toggle(self->fd, PA0, 3);
	toggle(self->fd, PA0 + 1, 4);
	toggle(self->fd, PA0, 2);
	wait_for_calls(0, 4);
	EXPECT_EQ(0, state(self->fd).irq_unordered);

	must(write_file(HANDLERS "control", "enable"));
	wait_for_calls(5, 4);
	EXPECT_EQ(3, state(self->fd).irq_unordered);
	EXPECT_EQ(note(0, 0xe), noted(4));
}

TEST_F(order, a_handler_that_sleeps_holds_the_others_up_for_a_second)
{
	__u64 start;

	ASSERT_EQ(0, system("modprobe mcs85_handlers extra=wait"));
	start = now_ns();
	toggle(self->fd, PA0, 1);
	toggle(self->fd, PA0 + 1, 6);
	wait_for_calls(0, 6);
	/* The second is counted in jiffies, of which the first may be nearly over. */
	EXPECT_LE(SECOND * 99 / 100, now_ns() - start);
	EXPECT_EQ(6, state(self->fd).irq_unordered);

	must(write_file(HANDLERS "control", "go on"));
	toggle(self->fd, PA0, 1);
	wait_for_calls(2, 6);
	toggle(self->fd, PA0 + 1, 2);
	wait_for_calls(2, 8);
	EXPECT_EQ(6, state(self->fd).irq_unordered);
}

TEST_F(order, a_line_that_is_enabled_while_its_thread_runs_loses_no_edge)
{
	ASSERT_EQ(0, system("modprobe mcs85_handlers extra=blink"));
	toggle(self->fd, PA0, 100);
	wait_for_calls(100, 0);
	for (int i = 0; i < 100; i++)
		ASSERT_EQ(note(0, 0xe | i % 2), noted(i));
}

TEST_F_TIMEOUT(order, a_flooded_line_costs_its_neighbour_no_edge, LONG_TEST)
{
	__u64 lost;

	/* The first handler waits, so that the flood has no way out. */
	ASSERT_EQ(0, system("modprobe mcs85_handlers extra=wait"));
	for (int i = 0; i < 10; i++) {
		toggle(self->fd, PA0, 1000);
		toggle(self->fd, PA0 + 1, 10);
	}
	lost = state(self->fd).irq_lost;
	EXPECT_LE(10000 - 4097, lost);
	EXPECT_EQ(0, lost % 2);
	must(write_file(HANDLERS "control", "go on"));
	wait_for_calls(10000 - lost, 100);
	EXPECT_EQ(10000 - lost + 100, deliveries("t-a"));
}

TEST_HARNESS_MAIN
