// SPDX-License-Identifier: GPL-2.0-only
/* Wires between pins. */
#include "selftests/lib/harness.h"

#define INVERT	MCS85_WIRE_INVERT

CHIP_FIXTURE(wire, 8155, EXTERNAL, "none");

static int another(unsigned int number)
{
	return create(numbered(number), 8155, EXTERNAL, "none");
}

TEST_F(wire, carries_inverts_and_fans_out)
{
	int rom = create("t-b", 8355, EXTERNAL, "none");

	must(wire(self->fd, PA0, rom, PB0, 8, 0));
	must(wire(self->fd, PA0, self->fd, PB0, 8, INVERT));
	out(self->fd, CSR, A_OUT);
	out(self->fd, PA, 0x5a);
	EXPECT_EQ(0x5a, in(rom, ROM_PB));
	EXPECT_EQ(0xa5, in(self->fd, PB));
	EXPECT_EQ(0xff00, state(rom).wired);
}

TEST_F(wire, outlives_descriptors_and_resets_and_can_be_read_back)
{
	struct mcs85_wire get = { .action = MCS85_WIRE_GET, .dst_pin = PB0, .width = 1 };
	static const char name[MCS85_NAME_SIZE] = "t-1";
	int src = another(1);

	must(wire(src, PC0 + 2, self->fd, PB0, 1, INVERT));
	close(src);
	reset(self->fd);
	memset(get.src_name, 'x', sizeof(get.src_name));
	ASSERT_EQ(0, call(must(open_chip("t-a", O_RDONLY)), MCS85_IOC_WIRE, &get));
	EXPECT_EQ(0, memcmp(get.src_name, name, sizeof(name)));
	EXPECT_EQ(PC0 + 2, get.src_pin);
	EXPECT_EQ(INVERT, get.flags);
	EXPECT_EQ(0, sense_pin(self->fd, PB0));
}

TEST_F(wire, coming_and_going_are_ordinary_changes)
{
	int changes = must(watch(self->fd, 0xff, 0xff, 8)), src = another(1);
	struct mcs85_event events[8];

	must(wire(src, PA0, self->fd, PA0, 8, INVERT));
	must(unwire(self->fd, PA0, 4));
	must(destroy("t-1"));
	ASSERT_EQ(3, read_events(changes, events, 8));
	EXPECT_EQ(0xff, events[0].changed);
	EXPECT_EQ(0x0f, events[1].changed);
	EXPECT_EQ(0xf0, events[2].changed);
	EXPECT_EQ(0, state(self->fd).wired);
}

TEST_F(wire, a_chain_of_any_length_has_no_delay)
{
	int chips[6] = { self->fd }, changes;
	struct mcs85_event events[2];

	for (int i = 1; i < 6; i++) {
		chips[i] = another(i);
		must(wire(chips[i], 0, chips[i], 1, 21, 0));
		must(wire(chips[i - 1], i > 1 ? 21 : PA0, chips[i], 0, 1, 0));
	}
	must(wire(chips[5], 21, self->fd, PB0, 1, 0));
	must(wire(self->fd, PA0, self->fd, PB0 + 1, 1, 0));
	changes = must(watch(self->fd, 0xff00, 0xff00, 2));
	drive_pin(self->fd, PA0, 0);
	ASSERT_EQ(1, read_events(changes, events, 2));
	EXPECT_EQ(0x0300, events[0].changed);
}

TEST_F(wire, two_chips_pass_bytes_by_handshake)
{
	int sender = self->fd, receiver = another(1);

	must(wire(sender, PA0, receiver, PA0, 8, 0));
	must(wire(sender, BF_A, receiver, STB_A, 1, INVERT));
	must(wire(receiver, BF_A, sender, STB_A, 1, INVERT));
	out(receiver, CSR, ALT3 | INTE_A);
	out(sender, CSR, ALT3 | INTE_A | A_OUT);
	/* Until then the sender's BF floated high, which was a strobe. */
	in(receiver, PA);

	for (int byte = 0; byte < 256; byte++) {
		ASSERT_EQ(1, sense_pin(sender, INTR_A));
		ASSERT_EQ(0, sense_pin(receiver, INTR_A));
		out(sender, PA, byte);
		ASSERT_EQ(0, sense_pin(sender, INTR_A));
		ASSERT_EQ(1, sense_pin(receiver, INTR_A));
		ASSERT_EQ(byte, in(receiver, PA));
	}
}

TEST_F(wire, bad_requests_are_refused_whole)
{
	static const struct mcs85_wire bad[] = {
		{ .action = 0, .width = 1 },
		{ .action = 4, .width = 1 },
		{ .action = MCS85_WIRE_GET, .width = 1, .reserved = 1 },
		{ .action = MCS85_WIRE_GET, .width = 1, .src_fd = 1 },
		{ .action = MCS85_WIRE_GET, .width = 2 },
		{ .action = MCS85_WIRE_REMOVE, .width = 1, .flags = INVERT },
		{ .action = MCS85_WIRE_REMOVE, .width = 1, .src_pin = 1 },
		{ .action = MCS85_WIRE_REMOVE, .width = 1, .src_name = "x" },
	};
	struct mcs85_wire request;
	int fd = self->fd, rom = create("t-b", 8355, EXTERNAL, "none");

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		request = bad[i];
		EXPECT_EQ(-EINVAL, call(fd, MCS85_IOC_WIRE, &request));
	}
	must(wire(rom, PA0, fd, PB0 + 3, 1, 0));
	EXPECT_EQ(-EBUSY, wire(rom, PA0, fd, PB0, 8, 0));
	EXPECT_EQ(-EINVAL, wire(rom, PA0, fd, TIMER_OUT, 1, 0));
	EXPECT_EQ(-EINVAL, wire(rom, PA0, fd, TIMER_IN, 3, 0));
	EXPECT_EQ(-EINVAL, wire(rom, PA0, fd, 25, 1, 0));
	EXPECT_EQ(-EINVAL, wire(rom, 16, fd, PA0, 2, 0));
	EXPECT_EQ(-EINVAL, wire(rom, PA0, fd, PA0, 0, 0));
	EXPECT_EQ(-EINVAL, wire(rom, 1, fd, 1, ~0U, 0));
	EXPECT_EQ(-EINVAL, wire(rom, PA0, fd, PA0, 1, 2));
	EXPECT_EQ(-EBADF, wire(-1, PA0, fd, PA0, 1, 0));
	EXPECT_EQ(-EBADF, wire(STDOUT_FILENO, PA0, fd, PA0, 1, 0));
	EXPECT_EQ(-ENOENT, unwire(fd, PB0 + 3, 2));
	EXPECT_EQ(-EINVAL, unwire(fd, 25, 1));
	request = (struct mcs85_wire){ .action = MCS85_WIRE_GET, .width = 1 };
	EXPECT_EQ(-ENOENT, call(fd, MCS85_IOC_WIRE, &request));
	must(destroy("t-b"));
	EXPECT_EQ(-ENODEV, wire(rom, PA0, fd, PA0, 1, 0));
}

TEST_F(wire, a_loop_of_wires_alone_is_refused_whole)
{
	int other = another(1);

	EXPECT_EQ(-ELOOP, wire(self->fd, PA0, self->fd, PA0, 1, INVERT));
	must(wire(self->fd, PA0 + 5, other, PB0 + 5, 1, INVERT));
	drive_port(other, PB0, 0);
	EXPECT_EQ(-ELOOP, wire(other, PB0, self->fd, PA0, 8, 0));
	EXPECT_EQ(0, state(self->fd).wired);
	EXPECT_EQ(0xff, in(self->fd, PA));
}

TEST_F(wire, timer_in_has_a_wire_or_an_internal_clock)
{
	must(set_clock(self->fd, 1000));
	EXPECT_EQ(-EBUSY, wire(self->fd, PA0, self->fd, TIMER_IN, 1, 0));
	must(set_clock(self->fd, EXTERNAL));
	must(wire(self->fd, PA0, self->fd, TIMER_IN, 1, 0));
	EXPECT_EQ(-EBUSY, set_clock(self->fd, 1000));
	EXPECT_EQ(0, set_clock(self->fd, EXTERNAL));
}

TEST_F(wire, edges_past_a_full_queue_are_counted_and_the_level_holds)
{
	struct tally tally = {};
	int changes;

	must(wire(self->fd, TIMER_OUT, self->fd, PA0, 1, 0));
	changes = watch_pin(self->fd, PA0, 65536);
	start_timer(self->fd, SQUARE | 2);
	tick(self->fd, 1000000);
	drain(changes, &tally);
	EXPECT_EQ(65536, tally.records);
	EXPECT_EQ(999999 - 65536, tally.lost);
	EXPECT_EQ(0, sense_pin(self->fd, PA0));
}

TEST_F(wire, feedback_into_a_chip_settles)
{
	/* The timer's own pulse resets the chip, which stops the timer. */
	must(wire(self->fd, TIMER_OUT, self->fd, RESET, 1, INVERT));
	start_timer(self->fd, PULSES | 10);
	tick(self->fd, 1000);
	EXPECT_EQ(0, state(self->fd).timer.flags);
	EXPECT_EQ(9, state(self->fd).timer.phase);

	/* A timer that clocks itself, by way of another pin. */
	must(unwire(self->fd, RESET, 1));
	must(wire(self->fd, TIMER_OUT, self->fd, PA0, 1, INVERT));
	must(wire(self->fd, PA0, self->fd, TIMER_IN, 1, 0));
	start_timer(self->fd, SQUARE | 2);
	tick(self->fd, ~0ULL);
	EXPECT_EQ(MCS85_TIMER_RUNNING, state(self->fd).timer.flags);
}

TEST_F_TIMEOUT(wire, a_change_goes_through_the_longest_chain_of_chips, LONG_TEST)
{
	int chips[64];

	/* Dominoes: each BF strobes the next port, two to a chip. */
	for (int i = 0; i < 64; i++) {
		chips[i] = another(i);
		out(chips[i], CSR, ALT4);
		must(wire(chips[i], BF_A, chips[i], STB_B, 1, INVERT));
		if (i)
			must(wire(chips[i - 1], BF_B, chips[i], STB_A, 1, INVERT));
	}
	drive_pin(chips[0], STB_A, 0);
	EXPECT_EQ(1, sense_pin(chips[63], BF_B));
}

TEST_F_TIMEOUT(wire, an_island_holds_64_chips_and_splits_when_wires_go, LONG_TEST)
{
	int chips[65] = { self->fd };

	for (int i = 1; i < 65; i++)
		chips[i] = another(i);
	for (int i = 1; i < 64; i++)
		must(wire(chips[i - 1], PA0, chips[i], PA0, 1, 0));
	EXPECT_EQ(-ENOSPC, wire(chips[63], PA0, chips[64], PA0, 1, 0));
	must(unwire(chips[1], PA0, 1));
	EXPECT_EQ(0, wire(chips[63], PA0, chips[64], PA0, 1, 0));
	drive_pin(chips[1], PA0, 0);
	EXPECT_EQ(0, sense_pin(chips[64], PA0));
}

TEST_HARNESS_MAIN
