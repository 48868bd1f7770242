// SPDX-License-Identifier: GPL-2.0-only
/* The strobed modes of the 8155, alike on port A and port B. */
#include "selftests/lib/harness.h"

/* A port's bits of the status register */
enum { INTR = 1, BF = 2, INTE = 4 };

FIXTURE_VARIANT(port) {
	int index, reg, data, stb;
	int mode, output, inte;
};

CHIP_FIXTURE(port, 8155, EXTERNAL, "none");

FIXTURE_VARIANT_ADD(port, a_in_alt3) { 0, PA, PA0, STB_A, ALT3, A_OUT, INTE_A };
FIXTURE_VARIANT_ADD(port, a_in_alt4) { 0, PA, PA0, STB_A, ALT4, A_OUT, INTE_A };
FIXTURE_VARIANT_ADD(port, b_in_alt4) { 1, PB, PB0, STB_B, ALT4, B_OUT, INTE_B };

/* The port's status bits, or -1 if its pins or port C say otherwise. */
static int handshake(int fd, int port)
{
	int status = in(fd, CSR) >> 3 * port & 7;
	int pins = sense_port(fd, PC0) >> 3 * port & 7;

	if ((pins ^ status) & (INTR | BF) || (in(fd, PC) >> 3 * port & 7) != pins)
		return -1;
	return status;
}

TEST_F(port, input_goes_through_its_handshake)
{
	out(self->fd, CSR, variant->mode | variant->inte);
	EXPECT_EQ(INTE, handshake(self->fd, variant->index));
	EXPECT_EQ(0, in(self->fd, variant->reg));

	drive_port(self->fd, variant->data, 0x11);
	drive_pin(self->fd, variant->stb, 0);
	EXPECT_EQ(INTE | BF, handshake(self->fd, variant->index));
	drive_port(self->fd, variant->data, 0x22);
	drive_pin(self->fd, variant->stb, 1);
	drive_port(self->fd, variant->data, 0x33);
	out(self->fd, variant->reg, 0x44);
	EXPECT_EQ(INTE | BF | INTR, handshake(self->fd, variant->index));
	EXPECT_EQ(MCS85_PORT_STROBED | MCS85_PORT_BF | MCS85_PORT_REQUEST,
		  state(self->fd).port[variant->index].flags);
	EXPECT_EQ(0x22, state(self->fd).port[variant->index].input);

	EXPECT_EQ(0x22, in(self->fd, variant->reg));
	EXPECT_EQ(INTE, handshake(self->fd, variant->index));
}

TEST_F(port, output_goes_through_its_handshake)
{
	out(self->fd, CSR, variant->mode | variant->output | variant->inte);
	EXPECT_EQ(INTE | INTR, handshake(self->fd, variant->index));

	out(self->fd, variant->reg, 0x5a);
	EXPECT_EQ(0x5a, sense_port(self->fd, variant->data));
	EXPECT_EQ(0x5a, in(self->fd, variant->reg));
	EXPECT_EQ(INTE | BF, handshake(self->fd, variant->index));
	drive_pin(self->fd, variant->stb, 0);
	EXPECT_EQ(INTE, handshake(self->fd, variant->index));
	drive_pin(self->fd, variant->stb, 1);
	EXPECT_EQ(0x5a, in(self->fd, variant->reg));
	EXPECT_EQ(INTE | INTR, handshake(self->fd, variant->index));
	EXPECT_EQ(0, state(self->fd).port[variant->index].input);
}

TEST_F(port, inte_gates_intr_and_the_request_outlives_it)
{
	out(self->fd, CSR, variant->mode);
	toggle(self->fd, variant->stb, 2);
	EXPECT_EQ(BF, handshake(self->fd, variant->index));
	out(self->fd, CSR, variant->mode | variant->inte);
	EXPECT_EQ(INTE | BF | INTR, handshake(self->fd, variant->index));
	out(self->fd, CSR, ALT4);
	EXPECT_EQ(BF, handshake(self->fd, variant->index));
	out(self->fd, CSR, ALT4 | variant->inte);
	EXPECT_EQ(INTE | BF | INTR, handshake(self->fd, variant->index));
}

TEST_F(port, a_change_of_direction_or_mode_restarts_the_handshake)
{
	int input = variant->mode | variant->inte;

	out(self->fd, CSR, input);
	toggle(self->fd, variant->stb, 2);
	out(self->fd, CSR, input | variant->output);
	EXPECT_EQ(INTE | INTR, handshake(self->fd, variant->index));
	out(self->fd, variant->reg, 1);
	out(self->fd, CSR, input);
	EXPECT_EQ(INTE, handshake(self->fd, variant->index));

	toggle(self->fd, variant->stb, 2);
	out(self->fd, CSR, variant->inte);
	EXPECT_EQ(INTE, in(self->fd, CSR) >> 3 * variant->index);
	out(self->fd, CSR, input);
	EXPECT_EQ(INTE, handshake(self->fd, variant->index));
}

TEST_F(port, data_changes_before_a_strobe_in_the_same_step)
{
	__u32 pins = 0xff << variant->data | PIN(variant->stb);

	out(self->fd, CSR, variant->mode);
	drive(self->fd, pins, 0x11 << variant->data);
	EXPECT_EQ(0x11, in(self->fd, variant->reg));
	drive(self->fd, pins, 0x22 << variant->data | PIN(variant->stb));
	EXPECT_EQ(0x22, in(self->fd, variant->reg));
}

TEST_F(port, a_second_strobe_overwrites_and_nothing_clears_the_latch)
{
	out(self->fd, CSR, variant->mode);
	drive_port(self->fd, variant->data, 0x11);
	toggle(self->fd, variant->stb, 2);
	drive_port(self->fd, variant->data, 0x22);
	toggle(self->fd, variant->stb, 2);
	drive_port(self->fd, variant->data, 0x33);
	reset(self->fd);
	toggle(self->fd, variant->stb, 2);
	out(self->fd, CSR, variant->mode);
	EXPECT_EQ(0x22, in(self->fd, variant->reg));
}

TEST_F(port, a_change_of_mode_is_no_strobe)
{
	/* The pin goes from the latch's 0 to its rest level, 1. */
	out(self->fd, CSR, ALT2);
	out(self->fd, CSR, variant->mode | variant->inte);
	EXPECT_EQ(INTE, handshake(self->fd, variant->index));

	/* And from the latch's 1 to 0, which does open the input latch. */
	out(self->fd, CSR, ALT2);
	out(self->fd, PC, 0x3f);
	drive_pin(self->fd, variant->stb, 0);
	drive_port(self->fd, variant->data, 0x77);
	out(self->fd, CSR, variant->mode | variant->inte);
	EXPECT_EQ(INTE, handshake(self->fd, variant->index));
	EXPECT_EQ(0x77, in(self->fd, variant->reg));
}

TEST_HARNESS_MAIN
