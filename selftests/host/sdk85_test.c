// SPDX-License-Identifier: GPL-2.0-only
/* The parts of the SDK-85 that mcs85run has to supply: 8279, display, keys and teletype. */
#include <kselftest_harness.h>

#include "tools/run/display.h"
#include "tools/run/keys.h"
#include "tools/run/teletype.h"

#define SETTLE		100
#define BIT_TIME	1000

static const char *typed;
static uint64_t now;

static int keyboard(void)
{
	return *typed ? (unsigned char)*typed++ : -1;
}

FIXTURE(sdk85) {
	struct i8279 kdc;
	struct display display;
	struct teletype tty;
	FILE *out;
	char text[1024];
};

FIXTURE_SETUP(sdk85)
{
	self->out = fmemopen(self->text, sizeof(self->text), "w");
	ASSERT_NE(NULL, self->out);
	i8279_power_on(&self->kdc);
	display_init(&self->display, self->out, false, SETTLE);
	teletype_init(&self->tty, &SERIAL_DEFAULT, 110 * BIT_TIME, keyboard, self->out);
}

FIXTURE_TEARDOWN(sdk85)
{
	EXPECT_EQ(0, fclose(self->out));
}

static void write_digits(struct i8279 *kdc, uint8_t command, const char *bytes)
{
	i8279_write(kdc, true, command);
	while (*bytes)
		i8279_write(kdc, false, *bytes++);
}

TEST_F(sdk85, the_key_queue_holds_eight_and_reports_misuse)
{
	for (int key = 1; key <= 9; key++)
		i8279_press(&self->kdc, key);
	EXPECT_EQ(0x28, i8279_read(&self->kdc, true));
	i8279_write(&self->kdc, true, 0x40);
	for (int key = 1; key <= 8; key++)
		EXPECT_EQ(key, i8279_read(&self->kdc, false));
	i8279_read(&self->kdc, false);
	EXPECT_EQ(0x30, i8279_read(&self->kdc, true));

	i8279_press(&self->kdc, 1);
	i8279_write(&self->kdc, true, 0xc2);
	EXPECT_EQ(0x00, i8279_read(&self->kdc, true));
}

TEST_F(sdk85, display_ram_wraps_reads_back_and_clears)
{
	write_digits(&self->kdc, 0x9f, "\x11\x22");
	write_digits(&self->kdc, 0x81, "\x33\x44");
	i8279_write(&self->kdc, true, 0x7f);
	EXPECT_EQ(0x11, i8279_read(&self->kdc, false));
	EXPECT_EQ(0x22, i8279_read(&self->kdc, false));
	EXPECT_EQ(0x44, i8279_read(&self->kdc, false));

	i8279_write(&self->kdc, true, 0xcd);
	EXPECT_EQ(0xff, i8279_output(&self->kdc, 1));
	i8279_write(&self->kdc, true, 0xd8);
	EXPECT_EQ(0x20, i8279_output(&self->kdc, 1));
}

TEST_F(sdk85, a_blanking_code_alone_leaves_the_display_and_its_address)
{
	write_digits(&self->kdc, 0x90, "\x11\x22");
	write_digits(&self->kdc, 0xcc, "\x33");
	for (int digit = 0; digit < 3; digit++)
		EXPECT_EQ(0x11 * (digit + 1), i8279_output(&self->kdc, digit));
	i8279_write(&self->kdc, true, 0xa3);
	EXPECT_EQ(0xff, i8279_output(&self->kdc, 1));
}

TEST_F(sdk85, each_half_of_a_digit_can_be_protected_or_blanked)
{
	write_digits(&self->kdc, 0x80, "\x12");
	write_digits(&self->kdc, 0xa8, "\x34");
	EXPECT_EQ(0x14, i8279_output(&self->kdc, 0));
	i8279_write(&self->kdc, true, 0xa1);
	EXPECT_EQ(0x10, i8279_output(&self->kdc, 0));
}

TEST_F(sdk85, a_line_is_printed_once_the_display_has_settled)
{
	write_digits(&self->kdc, 0x90, "\xfb");
	display_update(&self->display, &self->kdc, 0);
	write_digits(&self->kdc, 0x92, "\x04\xfe\x0c\xf7");
	display_update(&self->display, &self->kdc, SETTLE - 1);
	display_update(&self->display, &self->kdc, 2 * SETTLE - 2);
	EXPECT_STREQ("", self->text);
	display_update(&self->display, &self->kdc, 2 * SETTLE - 1);
	display_update(&self->display, &self->kdc, 9 * SETTLE);
	EXPECT_STREQ("-_0.? 0_.\n", self->text);
}

TEST_F(sdk85, a_terminal_gets_segments_drawn_in_place)
{
	char *redraw;

	display_init(&self->display, self->out, true, SETTLE);
	write_digits(&self->kdc, 0x90, "\xfb\x4a\x99\xff\x04\x68");
	display_update(&self->display, &self->kdc, 0);
	display_update(&self->display, &self->kdc, SETTLE);
	redraw = strstr(self->text, "\r\033[3A");
	ASSERT_NE(NULL, redraw);
	EXPECT_STREQ("         _               _   _  ", strtok(redraw + 5, "\n"));
	EXPECT_STREQ("     _   _| |_|         | | |_  ", strtok(NULL, "\n"));
	EXPECT_STREQ("        |_    |         |_|.|_  ", strtok(NULL, "\n"));
}

TEST(a_key_list_is_names_and_runs_of_digits)
{
	static const int codes[] = { 0x14, 0xc, 0x2, 0xe, 0x10, 0x11, 0x12, 0x13, 0x15, KEY_NONE };
	const char *list = " exam C2e  EXEC\tNEXT GO SUBST\nSTEP ";

	ASSERT_EQ(0, keys_check(list));
	for (size_t i = 0; i < ARRAY_SIZE(codes); i++)
		EXPECT_EQ(codes[i], keys_next(&list));

	EXPECT_EQ(-1, keys_check("GO 2000EXEC 1"));
	EXPECT_NE(NULL, strstr(mcs85_error(), "'2000EXEC'"));
}

TEST(typed_characters_are_the_keys_of_the_legend)
{
	static const int codes[] = {
		0x0, 0xf, 0x10, 0x10, 0x11, 0x11, 0x12, 0x13, 0x14, 0x15,
		KEY_RESET, KEY_VECT, KEY_QUIT, KEY_NONE, KEY_NONE,
	};

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++)
		EXPECT_EQ(codes[i], keys_typed("0F.\n, GSXTRVQZ"[i]));
	EXPECT_EQ(KEY_NONE, keys_typed(-1));
}

static void send_levels(struct teletype *tty, const char *levels, unsigned int clocks)
{
	for (; *levels; levels++, now += clocks)
		teletype_set_sod(tty, now, *levels == '1');
	teletype_advance(tty, now);
}

TEST_F(sdk85, sod_carries_seven_inverted_bits)
{
	send_levels(&self->tty, "0101111100", BIT_TIME); /* A, one stop bit */
	send_levels(&self->tty, "10011010100", BIT_TIME * 104 / 100); /* S, parity, slow */
	send_levels(&self->tty, "10000", BIT_TIME / 4); /* a glitch */
	send_levels(&self->tty, "1110101000", BIT_TIME * 96 / 100); /* T, fast */
	EXPECT_STREQ("AST", self->text);
}

/* Poll SID every @gap clocks for 100 bits. Returns the first frame, start bit lowest, or -1. */
static int receive(struct teletype *tty, unsigned int gap)
{
	uint64_t end = now + 100 * BIT_TIME;
	int frame = 0;

	while (teletype_read_sid(tty, now += gap))
		if (now > end)
			return -1;

	now -= BIT_TIME / 2;
	for (int bit = 0; bit < 10; bit++)
		frame |= teletype_read_sid(tty, now += BIT_TIME) << bit;
	return frame;
}

TEST_F(sdk85, sid_carries_eight_bits_and_lines_end_in_cr)
{
	typed = "\xc1\n\r\nz";
	for (const char *c = "\xc1\r\rz"; *c; c++)
		EXPECT_EQ(0x200 | (uint8_t)*c << 1, receive(&self->tty, 20));
	EXPECT_EQ(-1, receive(&self->tty, 20));
}

TEST_F(sdk85, a_key_waits_until_the_program_listens)
{
	typed = "x";
	EXPECT_EQ(-1, receive(&self->tty, BIT_TIME));

	teletype_set_sod(&self->tty, now, true);
	for (int i = 0; i < 80; i++)
		EXPECT_TRUE(teletype_read_sid(&self->tty, now += BIT_TIME / 10));
	teletype_set_sod(&self->tty, now, false);
	EXPECT_EQ(0x200 | 'x' << 1, receive(&self->tty, 20));
}

TEST_HARNESS_MAIN
