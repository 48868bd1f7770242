// SPDX-License-Identifier: GPL-2.0-only
/* Raw bus cycles on each member of the family. */
#include "selftests/lib/harness.h"

enum { IO = MCS85_ALE_IO, CE1 = MCS85_ALE_CE1, CE2 = MCS85_ALE_CE2 };

FIXTURE_VARIANT(part) {
	int type;
	int enables;	/* the enable pins that it has */
	int select;	/* their levels that select it */
	bool rom;
};

CHIP_FIXTURE(part, variant->type, EXTERNAL, "none");
CHIP_FIXTURE(ram, 8155, EXTERNAL, "none");
CHIP_FIXTURE(rom, 8755, EXTERNAL, "none");

FIXTURE_VARIANT_ADD(part, i8155) { 8155, CE1, 0, false };
FIXTURE_VARIANT_ADD(part, i8156) { 8156, CE1, CE1, false };
FIXTURE_VARIANT_ADD(part, i8355) { 8355, CE1 | CE2, CE2, true };
FIXTURE_VARIANT_ADD(part, i8755) { 8755, CE1 | CE2, CE2, true };

static int ale(int fd, int address, int flags)
{
	struct mcs85_op op = { .code = MCS85_OP_ALE, .addr = address, .flags = flags };

	return run_op(fd, op).status;
}

static struct mcs85_op cycle(int fd, int code, int data)
{
	return run_op(fd, (struct mcs85_op){ .code = code, .data = data });
}

TEST_F(part, only_its_own_enable_levels_select_it)
{
	drive(self->fd, 0xffff, 0x5a5a);
	for (int enables = 0; enables <= (CE1 | CE2); enables += CE1) {
		bool selected = (enables & variant->enables) == variant->select;
		unsigned int status = selected ? 0 : MCS85_BUS_UNSELECTED;

		EXPECT_EQ(selected && variant->rom ? MCS85_BUS_WAIT : status,
			  ale(self->fd, 1, IO | enables));
		EXPECT_EQ(selected ? 0x5a : 0xff, cycle(self->fd, MCS85_OP_RD, 0).data);
		EXPECT_EQ(status, cycle(self->fd, MCS85_OP_RD, 0).status);
	}
}

TEST_F(part, an_unselected_chip_ignores_writes)
{
	int direction_register = variant->rom ? DDRA : CSR;

	ale(self->fd, direction_register, IO | (variant->select ^ CE1));
	EXPECT_EQ(MCS85_BUS_UNSELECTED, cycle(self->fd, MCS85_OP_WR, 1).status);
	EXPECT_EQ(1, sense_pin(self->fd, PA0));
	ale(self->fd, direction_register, IO | variant->select);
	EXPECT_EQ(0, cycle(self->fd, MCS85_OP_WR, 1).status);
	EXPECT_EQ(0, sense_pin(self->fd, PA0));
}

TEST_F(part, each_open_file_has_a_latch_that_starts_unselected)
{
	int other = must(open_chip("t-a", O_RDWR));

	ale(self->fd, 0, variant->select);
	EXPECT_EQ(MCS85_BUS_UNSELECTED, cycle(other, MCS85_OP_RD, 0).status);
	EXPECT_EQ(0, cycle(self->fd, MCS85_OP_RD, 0).status);
}

TEST_F(ram, io_m_low_is_the_memory)
{
	char byte = 0;

	ale(self->fd, 0x2000, 0);
	cycle(self->fd, MCS85_OP_WR, 0x03);
	EXPECT_EQ(0x03, cycle(self->fd, MCS85_OP_RD, 0).data);
	EXPECT_EQ(0, state(self->fd).command);
	ASSERT_EQ(1, pread(self->fd, &byte, 1, 0));
	EXPECT_EQ(0x03, byte);
}

TEST_F(ram, has_no_ior)
{
	struct mcs85_op op = { .code = MCS85_OP_IOR };

	EXPECT_EQ(-EOPNOTSUPP, call(self->fd, MCS85_IOC_OP, &op));
}

TEST_F(rom, iow_and_ior_ignore_io_m)
{
	ASSERT_EQ(1, pwrite(self->fd, "\x42", 1, 0x704));
	ale(self->fd, 0x0f06, CE2);
	cycle(self->fd, MCS85_OP_WR, 0x0f);
	EXPECT_EQ(0xff, cycle(self->fd, MCS85_OP_RD, 0).data);
	EXPECT_EQ(0x0f, state(self->fd).port[0].outputs);

	ale(self->fd, 0x0f04, CE2);
	EXPECT_EQ(0x42, cycle(self->fd, MCS85_OP_RD, 0).data);
	EXPECT_EQ(0xf0, cycle(self->fd, MCS85_OP_IOR, 0).data);
	ale(self->fd, 0x0f04, 0);
	EXPECT_EQ(0xff, cycle(self->fd, MCS85_OP_IOR, 0).data);
}

TEST_HARNESS_MAIN
