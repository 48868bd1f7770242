// SPDX-License-Identifier: GPL-2.0-only
/* SAVE and RESTORE. The host's tests try every state; these are for the calls. */
#include "selftests/lib/harness.h"
#include "selftests/lib/signals.h"

CHIP_FIXTURE(snapshot, 8155, EXTERNAL, "none");

static struct mcs85_snapshot saved[65];

static int call_for(unsigned long request, struct mcs85_snapshot *snapshots, unsigned int count)
{
	struct mcs85_snapshots all = { .snapshots = (unsigned long)snapshots, .count = count };

	return call(snapshots->fd, request, &all);
}

static int save(struct mcs85_snapshot *snapshots, unsigned int count)
{
	return call_for(MCS85_IOC_SAVE, snapshots, count);
}

static int restore(struct mcs85_snapshot *snapshots, unsigned int count)
{
	return call_for(MCS85_IOC_RESTORE, snapshots, count);
}

TEST_F(snapshot, a_snapshot_has_what_was_written_and_no_stray_byte)
{
	struct mcs85_snapshot expected = {
		.fd = self->fd, .type = 8155, .clocks = 4, .rest = 0x3f5aff, .memory[255] = 0x85,
		.closed = 0xff00 | PIN(STB_B), .opposed = 0xa500,
		.registers = {
			.command = START | ALT4 | A_OUT,
			.port = { { 0xff, 0x12, 0, MCS85_PORT_STROBED | MCS85_PORT_BF },
				  { 0, 0, 0x5a, MCS85_PORT_STROBED | MCS85_PORT_BF |
						MCS85_PORT_REQUEST } },
			.timer = { .written = PULSES | 7, .active = SQUARE | 9, .next = PULSES | 7,
				   .phase = 3, .state = 3, .pending = 3 },
		},
	};

	start_timer(self->fd, SQUARE | 9);
	tick(self->fd, 4);
	set_count(self->fd, PULSES | 7);
	out(self->fd, CSR, START | ALT4 | A_OUT);
	out(self->fd, PA, 0x12);
	drive_port(self->fd, PB0, 0x5a);
	toggle(self->fd, STB_B, 2);
	must(or_errno(pwrite(self->fd, "\x85", 1, 255)));

	memset(saved, 0xaa, sizeof(*saved));
	saved->fd = self->fd;
	ASSERT_EQ(0, save(saved, 1));
	EXPECT_EQ(0, memcmp(&expected, saved, sizeof(expected)));

	saved->fd = create("t-b", 8155, 1000, "none");
	ASSERT_EQ(0, restore(saved, 1));
	EXPECT_EQ(0x5a, in(saved->fd, PB));
	EXPECT_EQ(0x12, sense_port(saved->fd, PA0));
	/* This period ends after 6 more clocks, and the next is a pulse of 7. */
	tick(saved->fd, 6);
	EXPECT_EQ(6, state(saved->fd).timer.next_change);
}

/* A's port A leads to B's port A, and its PB0 to B's /STB and, by a net, to its TIMER IN. */
static void connect_pair(int a, int b)
{
	must(wire(a, PA0, b, PA0, 8, 0));
	must(wire(a, PB0, b, STB_A, 1, 0));
	must(join(PULL_UP, { a, PB0 }, { b, TIMER_IN }));
}

TEST_F(snapshot, restored_chips_see_no_edges_and_others_do)
{
	int a = self->fd, b = create("t-b", 8155, EXTERNAL, "none"), edges;
	struct mcs85_event events[4];

	connect_pair(a, b);
	out(b, CSR, ALT3);
	saved[0].fd = a;
	saved[1].fd = b;
	ASSERT_EQ(0, save(saved, 2));
	out(a, CSR, A_OUT | B_OUT);
	edges = must(watch(b, PIN(STB_A) | 0xff, PIN(BF_A), 4));

	ASSERT_EQ(0, restore(saved, 2));
	ASSERT_EQ(1, read_events(edges, events, 4));
	EXPECT_EQ(PIN(STB_A) | PIN(BF_A) | 0xff, events[0].changed);
	EXPECT_EQ(MCS85_PORT_STROBED, state(b).port[0].flags);
	EXPECT_EQ(1, state(b).clocks);

	out(a, CSR, B_OUT);
	ASSERT_EQ(0, restore(saved, 1));
	EXPECT_EQ(MCS85_PORT_STROBED | MCS85_PORT_BF | MCS85_PORT_REQUEST, state(b).port[0].flags);
	EXPECT_EQ(2, state(b).clocks);
}

TEST_F(snapshot, a_chip_whose_reset_pin_is_high_is_reset)
{
	start_timer(self->fd, SQUARE | 9);
	saved->fd = self->fd;
	must(save(saved, 1));
	saved->rest |= PIN(RESET);
	ASSERT_EQ(0, restore(saved, 1));
	EXPECT_EQ(0, state(self->fd).timer.flags);
}

TEST_F_TIMEOUT(snapshot, chips_on_64_islands_are_saved_and_go_on_at_one_instant, LONG_TEST)
{
	__u64 before, passed;

	for (int i = 0; i < 65; i++)
		saved[i].fd = create(numbered(i), 8155, 10000000, "none");
	EXPECT_EQ(-ENOSPC, save(saved, 65));
	start_timer(saved[0].fd, SQUARE | 1000);
	while (!(in(saved[0].fd, CSR) & TIMER_FLAG))
		;
	must(save(saved, 1));
	for (int i = 1; i < 65; i++) {
		int fd = saved[i].fd;

		saved[i] = saved[0];
		saved[i].fd = fd;
	}

	before = now_ns();
	ASSERT_EQ(0, restore(saved + 1, 64));
	ASSERT_EQ(0, save(saved + 1, 64));
	passed = saved[1].clocks - saved[0].clocks;
	EXPECT_GE((now_ns() - before) / 100 + 1, passed);
	EXPECT_EQ((saved[0].registers.timer.phase + passed) % 1000, saved[1].registers.timer.phase);
	for (int i = 2; i < 65; i++)
		ASSERT_EQ(0, memcmp(&saved[1].type, &saved[i].type, sizeof(*saved) - sizeof(int)));

	/* What they are wired to does not count toward the 64. */
	EXPECT_EQ(0, wire(saved[0].fd, PA0, saved[1].fd, PA0, 1, 0));
	EXPECT_EQ(0, save(saved + 1, 64));
}

/* A writer counts on one chip and then on another, so the second is never ahead. */
TEST_F_TIMEOUT(snapshot, no_access_falls_between_the_chips_of_one_save, LONG_TEST)
{
	int other = create("t-b", 8155, EXTERNAL, "none"), child = fork();

	while (!child) {
		tick(self->fd, 1);
		tick(other, 1);
	}
	while (!state(other).clocks)
		usleep(1000);
	for (int i = 0; i < 2000; i++) {
		saved[i % 2].fd = self->fd;
		saved[!(i % 2)].fd = other;
		ASSERT_EQ(0, save(saved, 2));
		ASSERT_GE(1, saved[i % 2].clocks - saved[!(i % 2)].clocks);
	}
	kill(child, SIGKILL);
	EXPECT_EQ(-SIGKILL, wait_exit(child));
}

TEST_F(snapshot, a_refused_call_changes_no_chip)
{
	int rom = create("t-b", 8355, EXTERNAL, "none");
	struct mcs85_snapshots flagged = { (unsigned long)saved, 1, .flags = 1 };
	struct mcs85_snapshots nowhere = { .count = 1 };

	saved[0].fd = must(open_chip("t-b", O_RDONLY));
	saved[1].fd = self->fd;
	ASSERT_EQ(0, save(saved, 2));
	saved[0].memory[0] = 0x76;
	EXPECT_EQ(-EBADF, restore(saved, 2));
	saved[0].fd = must(open_chip("t-b", O_WRONLY));
	EXPECT_EQ(-EBADF, save(saved, 1));

	saved[1].registers.timer.phase = 1;
	EXPECT_EQ(-EINVAL, restore(saved, 2));
	/* A timer that does not run has no period at whose end it could stop. */
	saved[1].registers.timer = (struct mcs85_saved_timer){ .pending = 2 };
	EXPECT_EQ(-EINVAL, restore(saved, 2));
	saved[1].registers.timer.pending = 0;
	saved[2] = saved[1];
	EXPECT_EQ(-EINVAL, restore(saved, 3));
	saved[2].fd = rom;
	EXPECT_EQ(-EINVAL, restore(saved + 2, 1));
	must(wire(rom, PA0, self->fd, TIMER_IN, 1, 0));
	saved[1].clock_hz = 1;
	EXPECT_EQ(-EBUSY, restore(saved, 2));
	EXPECT_EQ(-EINVAL, restore(saved, 0));
	EXPECT_EQ(-EINVAL, call(rom, MCS85_IOC_RESTORE, &flagged));
	EXPECT_EQ(-EFAULT, call(rom, MCS85_IOC_RESTORE, &nowhere));
	must(destroy("t-a"));
	EXPECT_EQ(-ENODEV, restore(saved, 2));
	EXPECT_EQ(0xff, run_op(rom, (struct mcs85_op){ .code = MCS85_OP_MEM_READ }).data);

	EXPECT_EQ(0, restore(saved, 1));
	EXPECT_EQ(0x76, run_op(rom, (struct mcs85_op){ .code = MCS85_OP_MEM_READ }).data);
}

TEST_HARNESS_MAIN
