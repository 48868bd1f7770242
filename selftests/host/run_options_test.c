// SPDX-License-Identifier: GPL-2.0-only
/* mcs85run's command line: the board that it describes, and where images go. */
#include <kselftest_harness.h>

#include "tools/run/options.h"
#include "tools/run/program.h"

/* Each test is a process of its own, so these start afresh. */
static struct options options;
static struct program program;

static int parse(const char *line)
{
	static char words[512];
	static char *argv[32];
	int argc = 0;

	snprintf(words, sizeof(words), "mcs85run %s", line);
	for (argv[0] = strtok(words, " "); argv[argc]; argv[argc] = strtok(NULL, " "))
		argc++;
	return options_parse(&options, argc, argv);
}

TEST(board_min_is_the_default)
{
	const struct board *board = &options.board;

	ASSERT_EQ(0, parse("a.hex"));
	EXPECT_TRUE(options.real_speed);
	EXPECT_FALSE(options.limited);
	EXPECT_EQ(3072000U, board->hz);
	for (int page = 0; page < 0x100; page++)
		EXPECT_EQ(page < 8 ? SLOT_8355 : page == 0x20 ? SLOT_8155 : PART_NONE,
			  board->page[page]);
	for (int port = 0; port < 0x100; port++)
		EXPECT_EQ(port < 8 ? SLOT_8355 : port / 8 == 4 ? SLOT_8155 : PART_NONE,
			  board->port[port]);
}

TEST(the_order_of_options_does_not_matter)
{
	const struct board *board = &options.board;

	ASSERT_EQ(0, parse("--irq RST6.5=8155b.pc5 a --8155b chip=x,io=30H b --board sdk85"));
	EXPECT_EQ(SLOT_8155B, board->irq[I8085_RST65].part);
	EXPECT_EQ(21, board->irq[I8085_RST65].pin);
	EXPECT_EQ(SLOT_8155B, board->port[0x37]);
	EXPECT_EQ(SLOT_8155B, board->page[0x2f]);
	EXPECT_EQ(PART_KEYPAD, board->page[0x19]);
	EXPECT_STREQ("a", options.images[0]);
	EXPECT_STREQ("b", options.images[1]);
	EXPECT_EQ(NULL, options.images[2]);
}

TEST(a_chip_that_is_taken_out_cannot_interrupt)
{
	ASSERT_EQ(0, parse("--8155 none a"));
	for (int input = 0; input < I8085_INPUTS; input++)
		EXPECT_EQ(PART_NONE, options.board.irq[input].part);
}

TEST(an_abbreviation_must_fit_one_option)
{
	ASSERT_EQ(0, parse("--tt a"));
	EXPECT_TRUE(options.tty);
	EXPECT_EQ(-1, parse("--t a"));
	EXPECT_EQ(-1, parse("--r 0x4000-0x40ff a"));
	EXPECT_EQ(-1, parse("--v"));
}

TEST(wrong_usage_is_refused_with_its_cause)
{
	static const char *const cases[][2] = {
		{ "", "no image" },
		{ "a --bogus", "unknown option '--bogus'" },
		{ "a -x", "unknown option '-x'" },
		{ "a --clocks", "--clocks needs a value" },
		{ "a --tty=1", "--tty takes no value" },
		{ "a --board z80", "choose min or sdk85" },
		{ "a --speed 2", "not real or max" },
		{ "a --clocks -1", "not a number" },
		{ "a --clocks 1000000000000000001", "too large" },
		{ "a --start 0x10000", "too large" },
		{ "a --clock-hz 0", "cannot be 0" },
		{ "a --clock-hz 10000001", "too large" },
		{ "a --clock-hz 99999 --tty", "at least 100000" },
		{ "a --keys 1", "needs --board sdk85" },
		{ "a --board sdk85 --keys 1 --tty", "on stdin" },
		{ "a --board sdk85 --keys 1 --keys 2", "given twice" },
		{ "a --board sdk85 --keys RUN", "'RUN' is not" },
		{ "a --8155 io=10", "(0xa) is not a multiple of 0x8" },
		{ "a --8155 io=0x100", "too large" },
		{ "a --8155 io=0", "both at I/O address 0x00" },
		{ "a --8155 mem=0x700", "both at address 0x0700" },
		{ "a --8355 mem=0x100", "multiple of 0x800" },
		{ "a --8155 io", "'io' is not" },
		{ "a --8155 io=8,", "'' is not" },
		{ "a --8155 chip=../null", "chip name" },
		{ "a --8155 timer=cpu/0", "cannot be 0" },
		{ "a --8155 timer=cpu/65537", "too large" },
		{ "a --8155 timer=pin", "not cpu, cpu/N or own" },
		{ "a --8355 timer=cpu", "no timer" },
		{ "a --8155b io=0x30", "add chip=NAME" },
		{ "a --8155b chip=i8155-0", "in two slots" },
		{ "a --ram 0x4000", "not a range" },
		{ "a --ram 0x4000-0x3fff", "backwards" },
		{ "a --ram 0x4000-0x5000", "as at 0x50ff" },
		{ "a --ram 0x4001-0x40ff", "multiple of 0x100" },
		{ "a --ram 0x2000-0x3fff", "i8155-0 and --ram" },
		{ "a --board sdk85 --ram 0x1000-0x1fff", "the keypad and --ram" },
		{ "a --rom 0-0xff", "i8355-0 and --rom" },
		{ "a --ram 0x4000-0x40ff --rom 0x4000-0x40ff", "--ram and --rom" },
		{ "a --8155 mmio=0x4010", "multiple of 0x100" },
		{ "a --8155 mmio=0x2000", "both memory and registers" },
		{ "a --8155 wait=1", "no READY pin" },
		{ "a --8355 wait=2", "too large" },
		{ "a --serial baud=300", "needs --tty" },
		{ "a --tty --serial baud=0", "cannot be 0" },
		{ "a --tty --serial baud=279273", "the most is baud=279272" },
		{ "a --tty --serial bits=9", "not 7 or 8" },
		{ "a --tty --serial sod=high", "not normal or inverted" },
		{ "a --tty --serial parity=odd", "'parity' is not" },
		{ "a --until end", "give hlt or an address" },
		{ "a --dump 5-4", "backwards" },
		{ "a --dump 0-0x10000", "too large" },
		{ "a --trace x --trace y", "given twice" },
		{ "a --report=", "name is empty" },
		{ "a --map x=PA0", "--map needs --play" },
		{ "a --axis time", "--axis needs --play or --vcd" },
		{ "a --play x --map x", "not SIGNAL=PIN" },
		{ "a --play x --axis y", "not clocks or time" },
		{ "a --play - --tty", "cannot share standard input" },
		{ "a --vcd - --dump 0-1", "cannot share standard output" },
		{ "a --vcd x --8155 chip=cpu", "'cpu' is the 8085" },
		{ "- --debug", "the image must be a file" },
		{ "a --irq trap", "not INPUT=PIN" },
		{ "a --irq intr=PA0", "not INPUT=PIN" },
		{ "a --irq trap=PC6", "pin 'PC6'" },
		{ "a --irq trap=8355.TIMER_OUT", "pin 'TIMER_OUT'" },
		{ "a --irq trap=8255.PA0", "slot '8255'" },
		{ "a --irq trap=8155b.PA0", "slot 8155b is empty" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_EQ(-1, parse(cases[i][0]));
		EXPECT_NE(NULL, strstr(mcs85_error(), cases[i][1]))
			TH_LOG("'%s' gave '%s'", cases[i][0], mcs85_error());
	}
}

FIXTURE(files) {
	char dir[32];
};

static const char *const files[][2] = {
	{ "raw", "\x01\x02" },
	{ "at@1", "\x03" },
	{ "hex", ":0127000004D4\n:0140000005BA\n:00000001FF\n" },
};

FIXTURE_SETUP(files)
{
	strcpy(self->dir, "/tmp/mcs85run.XXXXXX");
	ASSERT_NE(NULL, mkdtemp(self->dir));
	ASSERT_EQ(0, chdir(self->dir));
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		FILE *file = fopen(files[i][0], "w");

		ASSERT_NE(NULL, file);
		fputs(files[i][1], file);
		ASSERT_EQ(0, fclose(file));
	}
}

FIXTURE_TEARDOWN(files)
{
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		unlink(files[i][0]);
	EXPECT_EQ(0, rmdir(self->dir));
}

/* Returns the error, or "". */
static const char *load(const char *line)
{
	memset(&program, 0, sizeof(program));
	if (parse(line))
		return mcs85_error();
	for (char **image = options.images; *image; image++)
		if (program_add(&program, &options.board, *image, options.image_flags))
			return mcs85_error();
	return "";
}

TEST_F(files, images_merge_and_mirrors_lead_to_the_chip)
{
	uint8_t mem[4] = { 9, 9, 9, 9 };

	ASSERT_STREQ("", load("--board sdk85 --ram 0x4000-0x40ff hex raw@2102H at@1"));
	EXPECT_TRUE(program_copy(&program, 0x2000, 4, mem));
	EXPECT_EQ(0, memcmp(mem, "\x04\x09\x01\x02", 4));
	EXPECT_FALSE(program_copy(&program, 0x0001, 4, mem));
	EXPECT_EQ(3, program.data[0x0000]);
	EXPECT_EQ(5, program.data[0x4000]);
}

TEST_F(files, an_image_that_does_not_fit_is_refused_with_its_place)
{
	EXPECT_STREQ("hex:2: board sdk85 has no memory at 0x4000; move a chip, or use --ram",
		     load("--board sdk85 hex"));
	EXPECT_STREQ("raw: address 0x0001 is already loaded from raw", load("raw raw@1"));
	EXPECT_STREQ("raw: it runs past address 0xffff", load("--ram 0xff00-0xffff raw@0xffff"));
	EXPECT_STREQ("hex:1: board min has no memory at 0x2800; move a chip, or use --ram",
		     load("hex@0x100"));
	EXPECT_NE(NULL, strstr(load("raw@x"), "'x' is not a number"));
}

TEST_HARNESS_MAIN
