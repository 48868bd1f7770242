// SPDX-License-Identifier: GPL-2.0-only
/* The registers and plain ports of the 8155 and the 8355, and RESET. */
#include "selftests/lib/harness.h"

CHIP_FIXTURE(i8155, 8155, EXTERNAL, "none");
CHIP_FIXTURE(i8355, 8355, EXTERNAL, "none");

TEST_F(i8155, powers_on_with_inputs_that_rest_high)
{
	EXPECT_EQ(0x00, in(self->fd, CSR));
	EXPECT_EQ(0xff, in(self->fd, PA));
	EXPECT_EQ(0xff, in(self->fd, PB));
	EXPECT_EQ(0xff, in(self->fd, PC));
	EXPECT_EQ(0x00bfffff, state(self->fd).levels);
	EXPECT_EQ(PIN(TIMER_OUT), state(self->fd).chip_driven);
}

TEST_F(i8155, inputs_read_their_pins_and_port_c_has_ones_above)
{
	drive(self->fd, 0x3fffff, 0x15a53c);
	EXPECT_EQ(0x3c, in(self->fd, PA));
	EXPECT_EQ(0xa5, in(self->fd, PB));
	EXPECT_EQ(0xd5, in(self->fd, PC));
}

TEST_F(i8155, outputs_drive_and_read_back_their_latches)
{
	out(self->fd, CSR, A_OUT | B_OUT | ALT2);
	out(self->fd, PA, 0x12);
	out(self->fd, PB, 0x34);
	out(self->fd, PC, 0x6a);
	drive(self->fd, 0x3fffff, 0);
	EXPECT_EQ(0x12, in(self->fd, PA));
	EXPECT_EQ(0x34, in(self->fd, PB));
	EXPECT_EQ(0xea, in(self->fd, PC));
	EXPECT_EQ(0x00aa3412, state(self->fd).levels);
	EXPECT_EQ(0x2a, state(self->fd).port[2].latch);
	EXPECT_EQ(0x3f, state(self->fd).port[2].outputs);
}

TEST_F(i8155, each_command_drives_its_own_pins)
{
	static const __u32 cases[][2] = {
		{ A_OUT, 0x0000ff }, { B_OUT, 0x00ff00 }, { 0, 0 },
		{ ALT2, 0x3f0000 }, { ALT3, 0x3b0000 }, { ALT4, 0x1b0000 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		out(self->fd, CSR, cases[i][0]);
		EXPECT_EQ(cases[i][1] | PIN(TIMER_OUT), state(self->fd).chip_driven);
		EXPECT_EQ(cases[i][0], state(self->fd).command);
	}
}

TEST_F(i8155, the_latch_of_an_input_is_held_at_zero)
{
	for (int reg = PA; reg <= PC; reg++) {
		int first_pin = 8 * (reg - PA);

		out(self->fd, CSR, 0);
		out(self->fd, reg, 0x15);
		out(self->fd, CSR, A_OUT | B_OUT | ALT2);
		EXPECT_EQ(0, sense_port(self->fd, first_pin));

		out(self->fd, reg, 0x15);
		out(self->fd, CSR, A_OUT | B_OUT | ALT2 | INTE_A);
		EXPECT_EQ(0x15, sense_port(self->fd, first_pin));

		out(self->fd, CSR, 0);
		out(self->fd, CSR, A_OUT | B_OUT | ALT2);
		EXPECT_EQ(0, sense_port(self->fd, first_pin));
	}
}

TEST_F(i8155, port_c_holds_its_latch_bit_by_bit)
{
	out(self->fd, CSR, ALT2);
	out(self->fd, PC, 0x3f);
	out(self->fd, CSR, ALT3);
	EXPECT_EQ(0xfc, in(self->fd, PC));
	out(self->fd, PC, 0x2f);
	EXPECT_EQ(0xec, in(self->fd, PC));
	out(self->fd, CSR, ALT2);
	EXPECT_EQ(0x28, sense_port(self->fd, PC0));
	out(self->fd, CSR, ALT4);
	out(self->fd, CSR, ALT2);
	EXPECT_EQ(0, sense_port(self->fd, PC0));
}

TEST_F(i8155, status_mirrors_inte_in_every_mode)
{
	out(self->fd, CSR, INTE_A);
	EXPECT_EQ(0x04, in(self->fd, CSR));
	out(self->fd, CSR, INTE_B | ALT2);
	out(self->fd, PC, 0x3f);
	EXPECT_EQ(0x20, in(self->fd, CSR));
	out(self->fd, CSR, INTE_A | INTE_B | ALT4);
	EXPECT_EQ(0x24, in(self->fd, CSR));
}

TEST_F(i8155, registers_6_and_7_are_empty)
{
	out(self->fd, 6, 0x03);
	out(self->fd, 7, 0x03);
	EXPECT_EQ(0xff, in(self->fd, 6));
	EXPECT_EQ(0xff, in(self->fd, 7));
	EXPECT_EQ(0, state(self->fd).command);
	EXPECT_EQ(0, state(self->fd).timer.written);
}

TEST_F(i8155, high_address_bits_are_ignored)
{
	out(self->fd, 0x20, A_OUT);
	out(self->fd, 0xfff9, 0x5a);
	EXPECT_EQ(0x5a, in(self->fd, 0x21));
}

TEST_F(i8155, reset_clears_the_io_side_and_keeps_the_rest)
{
	struct mcs85_state after;
	char byte = 0;

	ASSERT_EQ(1, pwrite(self->fd, "x", 1, 7));
	drive_port(self->fd, PB0, 0x81);
	start_timer(self->fd, SQUARE | 4);
	out(self->fd, CSR, A_OUT | ALT3 | INTE_A);
	out(self->fd, PA, 0x55);
	tick(self->fd, 4);
	reset(self->fd);

	after = state(self->fd);
	EXPECT_EQ(0, after.command);
	EXPECT_EQ(0, after.status);
	EXPECT_EQ(0, after.port[0].latch | after.port[0].flags);
	EXPECT_EQ(0, after.timer.flags);
	EXPECT_EQ(SQUARE | 4, after.timer.written);
	EXPECT_EQ(SQUARE | 2, after.timer.counter);
	EXPECT_EQ(4, after.clocks);
	EXPECT_EQ(0x00bf81ff, after.levels);
	ASSERT_EQ(1, pread(self->fd, &byte, 1, 7));
	EXPECT_EQ('x', byte);
}

TEST_F(i8155, the_reset_pin_holds_the_registers_but_not_the_memory)
{
	struct mcs85_op poke = { .code = MCS85_OP_MEM_WRITE, .addr = 3, .data = 9 };
	struct mcs85_op peek = { .code = MCS85_OP_MEM_READ, .addr = 3 };

	out(self->fd, CSR, A_OUT);
	drive_pin(self->fd, RESET, 1);
	EXPECT_EQ(0xff, sense_port(self->fd, PA0));
	start_timer(self->fd, SQUARE | 4);
	out(self->fd, CSR, B_OUT);
	run_op(self->fd, poke);
	EXPECT_EQ(9, run_op(self->fd, peek).data);
	EXPECT_EQ(MCS85_STATE_IN_RESET, state(self->fd).flags);

	drive_pin(self->fd, RESET, 0);
	EXPECT_EQ(0, state(self->fd).flags);
	EXPECT_EQ(0, state(self->fd).command);
	EXPECT_EQ(0, state(self->fd).timer.written);
}

TEST_F(i8355, each_ddr_bit_turns_one_pin)
{
	drive(self->fd, 0xffff, 0xaaaa);
	out(self->fd, DDRA, 0x0f);
	out(self->fd, DDRB, 0xc3);
	EXPECT_EQ(0xa0, in(self->fd, ROM_PA));
	out(self->fd, ROM_PA, 0x55);
	out(self->fd, ROM_PB, 0x55);
	EXPECT_EQ(0xa5, in(self->fd, ROM_PA));
	EXPECT_EQ(0x69, in(self->fd, ROM_PB));
	EXPECT_EQ(0x69a5, state(self->fd).levels);
	EXPECT_EQ(0xc3, state(self->fd).port[1].outputs);
	EXPECT_EQ(0x55, state(self->fd).port[1].latch);
}

TEST_F(i8355, the_latch_takes_writes_while_the_pins_are_inputs)
{
	out(self->fd, ROM_PB, 0x5a);
	EXPECT_EQ(0xff, in(self->fd, ROM_PB));
	out(self->fd, DDRB, 0xff);
	out(self->fd, DDRB, 0x00);
	out(self->fd, DDRB, 0xff);
	EXPECT_EQ(0x5a, sense_port(self->fd, PB0));
}

TEST_F(i8355, ddrs_read_ff_and_high_address_bits_are_ignored)
{
	out(self->fd, 0x04 + DDRA, 0x0f);
	EXPECT_EQ(0xff, in(self->fd, DDRA));
	EXPECT_EQ(0xff, in(self->fd, DDRB));
	EXPECT_EQ(0xf0, in(self->fd, 0xfc));
}

TEST_F(i8355, reset_clears_the_ddrs_and_keeps_the_latches)
{
	out(self->fd, ROM_PA, 0x12);
	out(self->fd, DDRA, 0xff);
	reset(self->fd);
	EXPECT_EQ(0, state(self->fd).chip_driven);

	out(self->fd, DDRA, 0xff);
	drive_pin(self->fd, ROM_RESET, 1);
	out(self->fd, ROM_PA, 0x34);
	out(self->fd, DDRB, 0xff);
	EXPECT_EQ(0, state(self->fd).chip_driven);
	EXPECT_EQ(MCS85_STATE_IN_RESET, state(self->fd).flags);

	drive_pin(self->fd, ROM_RESET, 0);
	out(self->fd, DDRA, 0xff);
	EXPECT_EQ(0x12, sense_port(self->fd, PA0));
}

TEST_HARNESS_MAIN
