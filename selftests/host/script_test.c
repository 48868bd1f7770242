// SPDX-License-Identifier: GPL-2.0-only
/* How mcs85ctl reads numbers, commands and scripts. Nothing here needs a chip. */
#include <kselftest_harness.h>

#include "tools/ctl/commands.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/script/script.h"

static const struct command *const tools_own[] = {
	&list_command, &show_command, &dump_command, &watch_command, &trace_command,
	&script_command, NULL
};

static struct session session = { .more_commands = tools_own };
static char last_file[64];
static struct request last;
static int requests;

static int keep(struct request *req)
{
	last = *req;
	snprintf(last_file, sizeof(last_file), "%s", req->num_args > 1 ? req->args[1] : "");
	requests++;
	return 0;
}

static int read_text(const char *text)
{
	struct script script = { .session = &session, .name = "s", .visit = keep };

	session.board = session.board ?: mcs85_board_open_local();
	requests = 0;
	return script_read(&script, text, strlen(text));
}

TEST(numbers_come_in_four_spellings)
{
	static const struct {
		const char *text;
		__u64 value;
	} good[] = {
		{ "90", 90 }, { "090", 90 }, { "0x5A", 90 }, { "0X5a", 90 }, { "5AH", 90 },
		{ "05ah", 90 }, { "0b01011010", 90 }, { "0B1H", 0xb1 }, { "C3H", 0xc3 },
		{ "18446744073709551615", ~0ULL },
	};
	static const char *const bad[] = {
		"", "H", "0x", "0b", "5A", "0x5AH", "0b2", "-1", "+1", "1.0", "1,000", " 1", "1e3",
		"18446744073709551616", "0x10000000000000000",
	};
	__u64 value;

	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		EXPECT_TRUE(!parse_number(good[i].text, "n", ~0ULL, &value) &&
			    value == good[i].value)
			TH_LOG("%s", good[i].text);
	}
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(-1, parse_number(bad[i], "n", ~0ULL, &value))
			TH_LOG("%s", bad[i]);
	}
}

TEST(seconds_are_exact_to_the_nanosecond)
{
	static const char *const bad[] = {
		"", ".", "-1", "1s", "0,5", "1.2.3", "0.0000000001", "1000000000.1", "nan",
	};
	__u64 ns;

	EXPECT_TRUE(!parse_seconds("2", "t", &ns) && ns == 2000000000);
	EXPECT_TRUE(!parse_seconds(".25", "t", &ns) && ns == 250000000);
	EXPECT_TRUE(!parse_seconds("1.000000001", "t", &ns) && ns == 1000000001);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(-1, parse_seconds(bad[i], "t", &ns))
			TH_LOG("%s", bad[i]);
	}
}

TEST(any_line_end_blank_and_letter_case_will_do)
{
	ASSERT_EQ(0, read_text("# it's\r\n\r\nreset a\rreset a\n\tOUT\xc2\xa0 a\t20h 3#x\r\n\x1a"));
	EXPECT_EQ(3, requests);
	EXPECT_EQ(5U, last.line);
	EXPECT_EQ(&out_command, last.command);
	EXPECT_EQ(0x20U, last.addr);
	EXPECT_EQ(3U, last.value);
}

TEST(quotes_keep_spaces_and_hashes_in_a_file_name)
{
	ASSERT_EQ(0, read_text("load --BASE=800H a \"Bob's rom #2.hex\" # comment"));
	EXPECT_STREQ("Bob's rom #2.hex", last_file);
	EXPECT_EQ(0x800U, last.addr);
}

static void expect_name_survives(struct __test_metadata *_metadata, const char *name)
{
	struct quoted quoted;
	const char *word = script_quote(name, &quoted);
	char text[1024];

	snprintf(text, sizeof(text), "create a 8155 --label=%s --line PA0=%s --hog PA1=low:%s",
		 word, word, word);
	ASSERT_EQ(0, read_text(text))
		TH_LOG("%s: %s", text, mcs85_error());
	EXPECT_STREQ(name, last.layout.label);
	EXPECT_STREQ(name, last.layout.lines[0].name);
	EXPECT_STREQ(name, last.layout.lines[1].consumer);
}

TEST(any_legal_name_can_be_written_in_a_script)
{
	expect_name_survives(_metadata, "");
	for (char a = ' '; a <= '~'; a++) {
		char name[MCS85_NAME_SIZE] = { a };

		for (name[1] = ' '; name[1] <= '~'; name[1]++)
			expect_name_survives(_metadata, name);
		memset(name, a, MCS85_GPIO_NAME_MAX);
		expect_name_survives(_metadata, name);
	}
}

TEST(a_lines_name_is_a_pin_only_after_the_create_that_gives_it)
{
	EXPECT_EQ(0, read_text("create a 8155 --line PA0=LED\nsense A led == 1\nwatch a LED"));
	EXPECT_EQ(0, read_text("create a 8155 --line PA0=--x\ndrive a -- --x 1"));
	EXPECT_EQ(-1, read_text("sense a LED\ncreate a 8155 --line PA0=LED"));
	EXPECT_EQ(-1, read_text("create a 8155 --line PA0=LED\nsense b LED"));
	EXPECT_EQ(-1, read_text("create a 8155 --line PA0=LED\ndrive a LED 2"));
	EXPECT_EQ(-1, read_text("create a 8155 --line PA0=LED\nwire a.LED a.PB"));
}

TEST(an_option_may_repeat_but_has_a_limit)
{
	char text[2048] = "create a 8155";

	for (int i = 0; i <= REPEATS_MAX; i++)
		strcat(text, " --line PA0=x");
	EXPECT_EQ(-1, read_text(text));
	EXPECT_TRUE(strstr(mcs85_error(), "--line is given too often"));
}

TEST(a_word_with_one_dash_is_no_option)
{
	ASSERT_EQ(0, read_text("create a 8155 --label -x --line PA0=-5V"));
	EXPECT_STREQ("-x", last.layout.label);
	ASSERT_EQ(0, read_text("create a 8155 --line PA0=-5V\ndrive a -5V 1"));
	EXPECT_STREQ("-5V", last.pins->name);
}

/* The library may be called from inside a program's own loop over its options. */
TEST(reading_a_script_leaves_getopt_alone)
{
	char **argv = (char *[]){ "program", "word", "-ab", NULL };

	optind = 0;
	ASSERT_EQ('a', getopt(3, argv, "ab"));
	ASSERT_EQ(0, read_text("net a.PA0 --pull down b.PA0"));
	EXPECT_EQ('b', getopt(3, argv, "ab"));
	EXPECT_EQ(-1, getopt(3, argv, "ab"));
	EXPECT_STREQ("word", argv[optind]);
}

TEST(a_check_may_touch_its_value)
{
	ASSERT_EQ(0, read_text("sense a PB ==5AH"));
	EXPECT_TRUE(last.checked && last.expected == 0x5a);
}

TEST(a_bad_line_is_named_with_its_cause)
{
	static const char *const cases[][2] = {
		{ "frob a", "unknown command 'frob'" },
		{ "out a pa", "too few arguments; usage: out CHIP REG VALUE" },
		{ "in a pa 1", "'1' is one argument too many" },
		{ "out a pd 1", "no register is named 'pd'" },
		{ "out a 256 1", "the I/O address 256 is too large" },
		{ "out a pa 0x100", "the most is 0xff" },
		{ "out a pa 1 == 1", "'==' can only follow" },
		{ "in a pa ==", "'==' takes one value" },
		{ "in a pa == 1 2", "'==' takes one value" },
		{ "sense a PA0 == 2", "give 0 or 1" },
		{ "drive a PC 0x40", "the most is 0x3f" },
		{ "drive a PC6 1", "no pin is named 'PC6'" },
		{ "show ../null", "does not start with a letter" },
		{ "show a --jsno", "unknown option '--jsno'" },
		{ "show a --json=1", "takes no value" },
		{ "list --json --json", "given twice" },
		{ "clock a 10000001", "give 1 to 10000000" },
		{ "clock a 3MHz", "is not a clock" },
		{ "create a 8255", "choose from 8155|8156|8355|8755|header" },
		{ "create a-cpu 8155", "may not end in '-cpu'" },
		{ "create gpiochip9 8155", "may not start with 'gpiochip'" },
		{ "create a23456789012345678901 8155", "longer than 20" },
		{ "create a 8355 --clock 1", "takes no --clock" },
		{ "create a 8155 --rom f", "has no ROM" },
		{ "create a 8155 --gpio", "needs a value" },
		{ "trace a --vcd --duration 1", "--vcd needs a value" },
		{ "load a f --hex --decimal", "contradict" },
		{ "create a 8355 --raw", "need --rom" },
		{ "play a f --timescale 1", "is not a time scale" },
		{ "create a 8155 --label 123456789_123456789_123456789_12", "longer than 31" },
		{ "create a 8155 --line 'PA0=a\tb'", "the name 'a\tb' may hold only printable" },
		{ "create a 8155 --hog PA0=low:caf\xc3\xa9", "may hold only printable ASCII" },
		{ "create a 8155 --lines 0", "--lines takes 1 to 25" },
		{ "create a 8355 --lines 18", "--lines takes 1 to 17" },
		{ "create a 8155 --line PA0", "no '=' after the pin" },
		{ "create a 8155 --line PA=x", "PA is a port" },
		{ "create a 8355 --line PC0=x", "an 8355 has no pin named 'PC0'" },
		{ "create a 8155 --line PB0=x --lines 8", "--lines 8 ends at line 7" },
		{ "create a 8155 --line PC0= --line INTR_A=x", "named twice" },
		{ "create a 8155 --hog PA0=low --hog PA0=low", "two hogs" },
		{ "create a 8155 --hog PA0=out", "choose from input|low|high" },
		{ "create a 8155 --hog TIMER_OUT=low", "can only be an input" },
		{ "create a 8155 --line PA0=x --line PA1=x --hog x=low", "several lines" },
		{ "destroy a b a", "named twice" },
		{ "up f --prefix 1", "does not start with a letter" },
		{ "up f --prefix a234567890123456789012345678901234567890", "longer than 20" },
		{ "down -", "cannot read standard input" },
		{ "wire a.PA b", "is not CHIP.PIN" },
		{ "wire a.PA b.PC", "differ in width (8 and 6)" },
		{ "wire a.PA0 b.TIMER_OUT", "cannot be a destination" },
		{ "dump a --format elf", "unknown format 'elf'" },
		{ "load a -", "cannot read standard input" },
		{ "load a 'f", "not closed" },
		{ "watch a --count 0", "at least 1" },
		{ "trace a", "needs --vcd" },
		{ "trace a a --vcd f", "named twice" },
		{ "trace a b --vcd f --axis clocks", "takes one chip" },
		{ "sleep soon", "is not a time" },
		{ "script s", "cannot run another script" },
		{ "reset \x01", "byte 0x01 is not text" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char text[128];

		snprintf(text, sizeof(text), "reset a\n%s\nreset a\n", cases[i][0]);
		EXPECT_TRUE(read_text(text) && requests == 1 &&
			    !strncmp(mcs85_error(), "s: line 2: ", 11) &&
			    strstr(mcs85_error(), cases[i][1]))
			TH_LOG("%s: %s", cases[i][0], mcs85_error());
	}
}

TEST(a_line_may_fill_a_rom_but_has_a_limit)
{
	static char text[SCRIPT_LINE_MAX + 2];
	char *end = stpcpy(text, "poke a 0");

	for (int i = 0; i < 2048; i++)
		end = stpcpy(end, " 0b10100101");
	ASSERT_EQ(0, read_text(text));
	EXPECT_EQ(0xa5, last.bytes[2047]);

	stpcpy(end, " 0");
	EXPECT_EQ(-1, read_text(text));

	memset(text, 'x', SCRIPT_LINE_MAX + 1);
	EXPECT_EQ(-1, read_text(text));
	EXPECT_TRUE(strstr(mcs85_error(), "too long"));
}

TEST_HARNESS_MAIN
