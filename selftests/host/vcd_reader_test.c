// SPDX-License-Identifier: GPL-2.0-only
/* The VCD reader's rules and limits. vcd_tools_test.c has files that other programs write. */
#include <kselftest_harness.h>

#include "selftests/host/vcd_play.h"

#define NS		"$timescale 1 ns $end\n"
#define VALUES		"$enddefinitions $end\n"
#define VAR(rest)	"$var wire " rest " $end\n"
#define SCOPE(name, in)	"$scope module " name " $end\n" in "$upscope $end\n"

/* Three lines that declare "!" for PA0, or "p" for all of port A */
#define PIN		NS "$var wire 1 ! PA0 $end\n" VALUES
#define PORT		NS "$var wire 8 p PA [7:0] $end\n" VALUES

#define SCALED(scale, stamp)	"$timescale" scale "$end " VAR("1 ! PA0") VALUES "#" stamp " 1!"

TEST(time_scales_are_read_in_any_spacing)
{
	CHECK(1,
	      GIVES(SCALED(" 1 s ", "3"), "3000000000 1=1, end 3000000000"),
	      GIVES(SCALED("\n\t10ms\n", "3"), "30000000 1=1,"),
	      GIVES(SCALED("\n  100\n  us\n", "3"), "300000 1=1,"),
	      GIVES(SCALED(" 1NS ", "3.0"), "3 1=1,"),
	      GIVES(SCALED(" 62.5 ns ", "16"), "1000 1=1,"),
	      GIVES(SCALED(" 1000000000 fs ", "7"), "7000 1=1,"),
	      GIVES(SCALED(" 41667 ps ", "24000000"), "1000008000 1=1,"),
	      GIVES(SCALED(" 1 fs ", "18446744073709551615"), "18446744073710 1=1,"),
	      GIVES(SCALED(" 999.999 fs ", "10000000000000000000"), "9999990000000000 1=1,"));
}

TEST(time_is_rounded_and_changes_that_then_coincide_keep_their_order)
{
	static const char text[] = "$timescale 1ps $end " VAR("1 ! PA0") VAR("1 \" PA1") VALUES
		"#1499 1! #1500 1\" #1600 0! #2499 1! #499999 0! #500000 0\" #2500000";
	struct wave_plan plan = plan_for(1, NULL);

	EXPECT_STREQ("1 1=1, 2 2=2, 2 1=0, 2 1=1, 500 1=0, 500 2=0, end 2500", play(text, &plan));
	plan.in_clocks = true;
	EXPECT_STREQ("0 1=1, 0 2=2, 0 1=0, 0 1=1, 0 1=0, 1 2=0, end 3", play(text, &plan));
}

TEST(changes_of_one_time_are_one_record_unless_a_pin_pulses)
{
	CHECK(1,
	      GIVES(NS VAR("1 a PA0") VAR("1 b PB0") VALUES "#5 1a 0b #6 0a 1b 1a 0b 0a",
		    "5 101=1, 6 101=100, 6 101=1, 6 1=0, end 6"),
	      GIVES(PIN "#1 1! 1! #2 $dumpall 1! $end #3 0!", "1 1=1, 3 1=0, end 3"),
	      GIVES(PIN "0! #7 1!", "0 1=0, 7 1=1, end 7"),
	      GIVES(PIN, "end 0"));
}

TEST(z_opens_the_switch_and_x_leaves_the_pin)
{
	CHECK(1,
	      GIVES(PIN "#0 x! #1 0! #2 X! #3 z! #4 x! #5 0! #6 Z!",
		    "1 1=0, 3 1=1 z1, 5 1=0, 6 1=1 z1, end 6"),
	      GIVES(PIN "#1 1! #2 z! #3 z! #4 1!", "1 1=1, 2 1=1 z1, 4 1=1, end 4"),
	      GIVES(PIN "#0 U! #1 L! #2 W! #3 H! #4 -! #5 b0 ! #6 1 !",
		    "1 1=0, 3 1=1, 5 1=0, 6 1=1, end 6"),
	      GIVES(PIN "#0 $dumpvars 0! $end #1 $dumpoff x! $end #9 $dumpon 1! $end",
		    "0 1=0, 9 1=1, end 9"));
}

TEST(short_vectors_are_extended_to_the_left)
{
	CHECK(1,
	      GIVES(PORT "b10 p", "0 ff=2, end 0"),
	      GIVES(PORT "B01 p", "0 ff=1, end 0"),
	      GIVES(PORT "bz0 p", "0 ff=fe zfe, end 0"),
	      GIVES(PORT "bx10 p", "0 3=2, end 0"),
	      GIVES(PORT "b0x1 p", "0 fd=1, end 0"),
	      GIVES(PORT "b0000000011 p", "0 ff=3, end 0"));
}

TEST(identifiers_may_look_like_anything)
{
	CHECK(1,
	      GIVES(NS VAR("1 # PA0") VAR("1 $ PA1") VAR("1 0 PA2") VAR("2 #1 PB") VAR("2 $end PC")
		    VAR("1 b PA3") VALUES "#1 1# 1$ 10 b10 #1 b11 $end 1b #2 00",
		    "1 3030f=3020f, 2 4=0, end 2"),
	      GIVES(NS VAR("1 a PA0") VAR("1 A PA1") VALUES "1a 0A", "0 3=1, end 0"));
}

TEST(signals_that_are_not_played_may_be_of_any_kind)
{
	CHECK(1,
	      GIVES("META samplerate: 1\n$date today $end $attrbegin misc 07 x 1 $end " NS
		    "$var real 64 r volts $end $var string 0 s state $end\n"
		    "$var event 1 e go $end $var reg 0 n none $end\n"
		    VAR("4096 w wide") VAR("1 ! PA0") VALUES
		    "#1 r-1.5e3 r sIDLE s s s 1e b n b1z?x w $comment 0! #0 $end 1!",
		    "1 1=1, end 1"));
}

#define TWO_CLOCKS	NS SCOPE("tb", VAR("1 a clk") VAR("1 r rx") \
			SCOPE("dut", VAR("1 b clk") VAR("1 r rx"))) VALUES "1a 0b 1r"

TEST(a_map_takes_a_name_or_as_much_of_its_path_as_is_needed)
{
	CHECK(1,
	      MAPPED(TWO_CLOCKS, "0 7=5, end 0", "tb.clk=PA0", "dut.clk=pa1", "rx=io-0.PA2"),
	      MAPPED(TWO_CLOCKS, "0 40001=40001, end 0", "RX=STB_A", "tb.dut.rx=PA0"),
	      MAPPED(TWO_CLOCKS,
		     "--map clk=PA0: the name is ambiguous; choose from tb.clk, tb.dut.clk",
		     "clk=PA0"),
	      MAPPED(TWO_CLOCKS,
		     "--map lk=PA0: the file has no such signal; it has tb.clk, tb.rx, tb.",
		     "lk=PA0"),
	      MAPPED(NS VAR("1 a d") VAR("1 b D") VALUES "1a 0b", "0 1=0, end 0", "D=PA0"),
	      MAPPED(NS VAR("1 a d") SCOPE("m", VAR("1 b d")) VALUES "1a 0b", "0 1=1,", "d=PA0"),
	      MAPPED(NS VAR("1 a Channel  0") VAR("1 b \\a=b") VALUES "1a 0b", "0 3=1,",
		     "Channel 0=PA0", "a=b=PA1"),
	      MAPPED(NS VAR("1 a PA0") VAR("1 b d") VALUES "1a 0b", "0 2=0, end 0", "d=PA1"));
}

#define BUS(range)	NS VAR("8 d data" range) VALUES "b11000101 d"
#define SPLIT		VAR("1 a data [2]") VAR("1 b data [1]") "$var wire 1 c data [0] $end\n"

TEST(vectors_and_their_bits_go_to_ports_and_pins)
{
	CHECK(1,
	      MAPPED(BUS(" [7:0]"), "0 ff00=c500, end 0", "data=PB"),
	      MAPPED(BUS("[7:0]"), "0 3f0003=50001, end 0", "data[5:0]=PC", "data[7]=PA0",
		     "data[1]=PA1"),
	      MAPPED(BUS(""), "0 f=c, end 0", "data[7:4]=PA"),
	      MAPPED(BUS(""), "0 ff=a3, end 0", "data[0:7]=PA"),
	      MAPPED(BUS(" [0:7]"), "0 3ff=1a3, end 0", "data=PA", "data[1]=PB0", "data[6]=PB1"),
	      MAPPED(BUS(" [3:-4]"), "0 1=1, end 0", "data[-2]=PA0"),
	      MAPPED(BUS("[3] [7:0]"), "0 ff=c5, end 0", "data[3]=PA"),
	      MAPPED(BUS("[3]"), "0 ff=c5, end 0", "data[3]=PA"),
	      MAPPED(NS SCOPE("tb", SPLIT SCOPE("dut", SPLIT)) VALUES
		     "1a 1b 0c", "0 107=106, end 0", "data=PA", "data[2]=PB0"));
}

TEST(a_map_that_cannot_work_is_refused)
{
	CHECK(1,
	      MAPPED(BUS(""), "--map 'data' is not SIGNAL=PIN", "data"),
	      MAPPED(BUS(""), "--map data=PD: io-0 has no pin or port named 'PD'", "data=PD"),
	      MAPPED(BUS(""), "--map data=x.PA: nothing that is played to has", "data=x.PA"),
	      MAPPED(BUS(""), "--map data=PC: data has 8 bits, but PC has 6 pins", "data=PC"),
	      MAPPED(BUS(""), "--map data=PA0: data has 8 bits, but PA0 is one pin", "data=PA0"),
	      MAPPED(BUS(""), "--map data[0]=PA: data[0] is one bit, but PA is a port",
		     "data[0]=PA"),
	      MAPPED(BUS(""), "--map data[8]=PA0: data has no bit 8", "data[8]=PA0"),
	      MAPPED(BUS(""), "--map data[0]=TIMER_OUT: TIMER_OUT is an output",
		     "data[0]=TIMER_OUT"),
	      MAPPED(TWO_CLOCKS, "--map rx=PA0: both tb.clk and tb.rx would go to PA0 of io-0",
		     "tb.clk=PA0", "rx=PA0"),
	      MAPPED(NS "$var real 1 v v $end " VALUES, "--map v=PA0: v is a real number",
		     "v=PA0"));
}

TEST(with_no_map_signals_go_to_the_pins_of_their_names)
{
	CHECK(1,
	      GIVES(NS VAR("1 a pa1") VAR("1 b TIMER_OUT") VAR("1 c LOST") VAR("1 d stb_b") VALUES
		    "1a 1b 1c 0d", "0 200002=2, end 0"),
	      GIVES(NS VAR("1 a PA [3]") VAR("4 b PB[7:4]") VALUES "1a b1001 b", "0 f008=9008,"),
	      GIVES(NS SCOPE("old", VAR("1 a old.PA0")) VALUES "1a", "0 1=1, end 0"),
	      GIVES(NS VAR("1 a old.PA0") VAR("1 b io_0.PA0") VAR("1 c old.PA1") VALUES "1a 0b 1c",
		    "0 1=0, end 0"),
	      GIVES(NS VAR("1 a a.PA0") VAR("1 b b.PA0") VALUES,
		    "this file needs --map SIGNAL=PIN: both a.PA0 and b.PA0 would go to PA0"),
	      GIVES(NS VAR("16 a pc") VALUES, "this file needs --map SIGNAL=PIN: pc has 16 bits"),
	      GIVES(NS VAR("1 a PC[6]") VALUES,
		    "this file needs --map SIGNAL=PIN: PC has bits that"),
	      GIVES(TWO_CLOCKS,
		    "no signal goes to a pin by its name; use --map SIGNAL=PIN with tb.clk,"));
}

TEST(an_ascending_vector_reaches_the_pins_by_its_numbers)
{
	CHECK(1,
	      GIVES(NS VAR("8 a PA [0:7]") VALUES "b01111111 a", "0 ff=fe, end 0"),
	      GIVES(NS VAR("4 a PA [4:7]") VALUES "b1000 a", "0 f0=10, end 0"),
	      MAPPED(BUS(" [0:7]"), "0 ff=a3, end 0", "data[0:7]=PA"),
	      MAPPED(BUS(" [0:7]"), "0 f=3, end 0", "data[0:3]=PA"),
	      MAPPED(BUS(" [1:8]"), "0 ff=a3, end 0", "data=PA"));
}

#define OURS	"$version mcs85ctl 1.1.0 $end\n"

TEST(a_reset_is_the_chips_only_in_its_scope_in_our_files_or_by_a_map)
{
	CHECK(1,
	      GIVES(NS SCOPE("cpu", VAR("1 r reset")) VALUES "1r", "no signal goes to a pin"),
	      GIVES(NS VAR("1 r RESET") VAR("1 a PA0") VALUES "1r 0a", "0 1=0, end 0"),
	      GIVES(NS SCOPE("io_0", VAR("1 r reset")) VALUES "1r", "0 1000000=1000000,"),
	      GIVES(OURS NS SCOPE("old", VAR("1 r RESET")) VALUES "1r", "0 1000000=1000000,"),
	      MAPPED(NS VAR("1 r reset") VALUES "1r", "0 1000000=1000000,", "reset=RESET"));
}

TEST(signals_that_are_passed_over_get_a_warning)
{
	CHECK(1, GIVES(NS VAR("1 a PA0") VAR("1 s STBA") VAR("1 r reset") VAR("1 a alias")
		       VAR("1 t TIMER_OUT") VALUES "1a", "0 1=1, end 0"));
	EXPECT_START(warning, "not played: STBA, reset, TIMER_OUT; --map");
	CHECK(1,
	      GIVES(OURS NS VAR("1 a PA0") VAR("1 t TIMER_OUT") VAR("1 l LOST") VALUES, "end 0"));
	EXPECT_STREQ("", warning);
	CHECK(1, MAPPED(NS VAR("1 a d") VAR("1 s STBA") VALUES, "end 0", "d=PA0"));
	EXPECT_STREQ("", warning);
}

/* The forms are those of the two programs' writers, which Debian 12 does not have. */
TEST(pymtl_and_migen_write_forms_of_their_own)
{
	static const char migen[] =
		VAR("1 ! PB0") VAR("8 \" PA")
		"$dumpvars\n0!\nb00000011 \"\n$end\n#0\n#5\n1!\n#10\n";
	struct wave_plan plan = plan_for(1, NULL);

	CHECK(1,
	      GIVES(PORT "#0\nb0b00000101 p\n#10", "0 ff=5, end 10"),
	      GIVES(PIN "b0b0 !\n#0\nb0b1 !", "0 1=0, 0 1=1, end 0"),
	      GIVES(PIN "b0b !", "line 4: 'b0b' is no value"),
	      GIVES(migen, "the file has no time scale; give one, as in --timescale 1us"));
	plan.timescale = "2us";
	EXPECT_STREQ("0 1ff=3, 10000 100=100, end 20000", play(migen, &plan));
	EXPECT_START(play(PIN, &plan), "the file has a time scale of its own");
}

TEST(a_file_that_counts_clocks_is_not_played_as_time_unless_the_user_says_so)
{
	static const char text[] =
		"$comment One microsecond stands for one clock. $end $timescale 1 us $end "
		VAR("1 ! PA0") VALUES "#3 1!";
	struct wave_plan plan = plan_for(1, NULL);

	EXPECT_START(play(text, &plan), "its microseconds stand for clocks; give --axis clocks");
	plan.in_clocks = true;
	EXPECT_STREQ("3 1=1, end 3", play(text, &plan));
	plan.in_clocks = false;
	plan.axis_given = true;
	EXPECT_STREQ("3000 1=1, end 3000", play(text, &plan));
}

TEST(several_targets_share_one_file)
{
	CHECK(3,
	      GIVES(NS SCOPE("io_0", VAR("1 a RESET")) SCOPE("rom", VAR("1 b rom.RESET"))
		    VAR("1 c sid") VAR("1 d SOD") VAR("1 e PC0") VALUES "#1 1b 1c 1d 1a 0e",
		    "1 1/10000=10000, 1 2/1=1, 1 1010000=1000000, end 1"),
	      MAPPED(TWO_CLOCKS, "0 2/3=3, 0 1/100=0, end 0", "tb.clk=cpu.RST7_5", "rx=SID",
		     "dut.clk=rom.PB0"),
	      MAPPED(TWO_CLOCKS,
		     "--map rx=PA0: both io-0 and rom have PA0; say which, as in io-0.PA0",
		     "rx=PA0"),
	      MAPPED(TWO_CLOCKS, "--map rx=rom.PC0: rom has no pin or port named 'PC0'",
		     "rx=rom.PC0"),
	      MAPPED(TWO_CLOCKS, "--map rx=SOD: SOD is an output", "rx=SOD"),
	      GIVES(PIN, "this file needs --map SIGNAL=PIN: both io-0 and rom have PA0"));
}

TEST(a_bad_file_is_refused_with_its_line_and_cause)
{
	CHECK(1,
	      GIVES("", "the file is empty"),
	      GIVES("D0 is high\n", "this is not a VCD, which"),
	      GIVES("\x1f\x8b\x08", "this is not a VCD or CSV, but compressed"),
	      GIVES("PK\3\4", "this is not a VCD or CSV, but a zip file"),
	      GIVES("\n$comment\n\n", "line 2: $comment has no $end"),
	      GIVES(NS "$var wire 1 ! a\n" VALUES, "line 2: $var has no $end"),
	      GIVES(NS "$var wire 1", "line 2: the file ends in the middle of $var"),
	      GIVES(NS VAR("! a"), "line 2: '!' is not a width"),
	      GIVES(NS VAR("1 !"), "line 2: $var has no name"),
	      GIVES(NS "$upscope $end", "line 2: $upscope has no $scope"),
	      GIVES(NS VAR("1 ! PA0") "#0", "line 3: '#0' is not a declaration"),
	      GIVES(NS VAR("1 ! PA0"), "line 2: the file ends in the middle of the declarations"),
	      GIVES(NS VALUES, "line 2: the file declares no signal"),
	      GIVES(VAR("1 ! PA0") VALUES,
		    "the file has no time scale; give one, as in --timescale"),
	      GIVES(NS "$timescale 1 us $end", "line 2: a second $timescale differs"),
	      GIVES(SCALED(" 0 ns ", "1"), "line 1: '0 ns' is not a time scale"),
	      GIVES(SCALED(" 1 min ", "1"), "line 1: '1 min' is not a time scale"),
	      GIVES(SCALED(" 1234567 ps ", "1"), "line 1: '1234567 ps' is not a time scale"),
	      GIVES(PIN "#5\n1!\n#4\n", "line 6: time goes back from #5 to #4"),
	      GIVES(PIN "#-1", "line 4: '#-1' is not a time"),
	      GIVES(PIN "#1.5", "line 4: '#1.5' is not a time"),
	      GIVES(PIN "#18446744073709551616", "line 4: the time #18446744073709551616 has more"),
	      GIVES(PIN "1!\n0?", "line 5: '0?' is for the identifier '?', which no $var declares"),
	      GIVES(PIN "2!", "line 4: '2!' is not a time, a value or a keyword"),
	      GIVES(PIN "A0: 1.5 V DC\nnote: 1!", "line 5: 'note:' is not"),
	      GIVES(PIN "A0: 1.5 V DC #1 1! #2 0!", "line 4: 'A0:' is not"),
	      GIVES(PIN "r0.5 !", "line 4: 'r0.5' is no value for PA0"),
	      GIVES(PIN "1!\n\1", "line 5: the byte 0x01 is not text"),
	      GIVES(PIN "1!\n\x1a\n0!", "line 5: the byte 0x1a is not text"),
	      GIVES(PIN PIN, "line 4: $timescale comes after $enddefinitions"),
	      GIVES(PORT "b102 p", "line 4: 'b102' is no value for PA"),
	      GIVES(PORT "b100000000 p", "line 4: 'b100000000' has 9 bits, but PA has 8"),
	      GIVES(PORT "b101\n", "line 4: the file ends in the middle of a value change"),
	      GIVES(PIN "\r\n\r\r\n\r\n\n\r?", "line 9: '?' is not"));
}

/* It fills several blocks, so that words and line ends straddle them. */
TEST(line_ends_and_encodings_do_not_matter)
{
	static const char *const ends[] = { "\n", "\r\n", "\r", "\r\r\n", " \t\n" };
	static const char *const marks[] = { "", "\xef\xbb\xbf", "\xff\xfe", "\xfe\xff" };
	struct wave_plan plan = plan_for(1, NULL);

	for (size_t i = 0; i < ARRAY_SIZE(ends) * ARRAY_SIZE(marks); i++) {
		size_t mark = i % ARRAY_SIZE(marks), size;
		const char *end = ends[i / ARRAY_SIZE(marks)];
		FILE *file = file_of(marks[mark], strlen(marks[mark]));
		char *text;
		FILE *plain = open_memstream(&text, &size);

		fprintf(plain, "$timescale 1 ns $end $var wire 1 ! PA0 $end $enddefinitions $end");
		for (int time = 1; time <= 30000; time++)
			fprintf(plain, "%s#%d %d!", end, time, time >= 29999);
		fprintf(plain, "%s?", end);
		fclose(plain);
		for (size_t at = 0; at < size; at++)
			fwrite((char[]){ 0, text[at], 0 } + (mark != 3), 1, mark < 2 ? 1 : 2, file);
		free(text);

		EXPECT_START(play_file(path_of(file), &plan), "line 30002: '?' is not");
		fseek(file, mark == 2 ? -2 : -1, SEEK_END);
		fputc('\x1a', file);
		EXPECT_STREQ("1 1=0, 29999 1=1, end 30000", play_stream(file, &plan));
	}
}

static FILE *repeated(const char *head, const char *piece, size_t count, const char *tail)
{
	FILE *file = file_of(head, strlen(head));

	while (count--)
		fputs(piece, file);
	fputs(tail, file);
	return file;
}

/* The figures are those of the manual. */
TEST(each_limit_can_be_reached_but_not_passed)
{
	static const struct {
		const char *head, *piece;
		size_t most;
		const char *tail, *refusal;
	} limits[] = {
		{ NS VAR("1 ! PA0") VAR("1048575 w w") VALUES "b", "1", 1048575, " w 1!",
		  "line 5: a word is longer than 1048576 characters" },
		{ NS VAR("1 ! PA0"), VAR("1 ! a"), 999999, VALUES "1!",
		  "line 1000002: there are more than 1000000 signals" },
		{ NS, "$scope module m $end ", 256, VAR("1 ! PA0") VALUES "1!",
		  "line 2: scopes are nested more than 256 deep" },
		{ NS "$scope module ", "m", 4092, " $end " VAR("1 ! PA0") VALUES "1!",
		  "line 2: a name with its scopes is longer than 4096 characters" },
		{ NS VAR("1 ! PA0") "$var wire 1 ", "c", 4096, " c $end " VALUES "1!",
		  "line 3: an identifier code is longer than 4096 characters" },
		{ "", "title ", 256, PIN "1!", "this is not a VCD" },
	};
	struct wave_plan plan = plan_for(1, NULL);

	for (size_t i = 0; i < ARRAY_SIZE(limits); i++)
		for (int over = 0; over < 2; over++)
			EXPECT_START(play_stream(repeated(limits[i].head, limits[i].piece,
							  limits[i].most + over, limits[i].tail),
						 &plan),
				     over ? limits[i].refusal : "0 1=1, end 0");
	CHECK(1,
	      GIVES(SCALED(" 1 s ", "1000000000"), "1000000000000000000 1=1,"),
	      GIVES(SCALED(" 1 ns ", "1000000000000000001"),
		    "line 3: the time #1000000000000000001"),
	      GIVES(SCALED(" 100 s ", "184467440738"),
		    "line 3: the time #184467440738 is too late"));
}

TEST(too_many_long_names_and_too_large_a_file_are_refused)
{
	FILE *file = repeated(NS "$scope module ", "m", 4091, " $end ");
	struct wave_plan plan = plan_for(1, NULL);

	/* With its code and two NULs, each signal takes 4096 bytes. */
	for (int i = 0; i <= 32768; i++)
		fputs(VAR("1 ! a"), file);
	EXPECT_STREQ("line 32770: the signals' names take more than 128 MiB",
		     play_stream(file, &plan));

	file = tmpfile();
	ASSERT_EQ(0, ftruncate(fileno(file), (4LL << 30) + 1));
	EXPECT_STREQ("the file is too large; the limit is 4 GiB", play_stream(file, &plan));
	EXPECT_START(play_file("/dev/zero", &plan), "line 1: the byte 0x00 is not text");
	EXPECT_STREQ("Is a directory", play_file("/", &plan));
}

TEST(a_long_list_of_signals_is_cut_short)
{
	FILE *file = file_of(NS, strlen(NS));
	struct wave_plan plan = plan_for(1, NULL);

	for (int i = 0; i < 1000; i++)
		fprintf(file, VAR("1 ! s%03d"), i);
	fputs(VALUES, file);
	EXPECT_TRUE(strstr(play_stream(file, &plan), ", s096 and 903 more"))
		TH_LOG("%s", mcs85_error());
}

TEST(memory_does_not_grow_with_the_length)
{
	struct wave_plan plan = plan_for(1, NULL);
	size_t used[2];

	for (int i = 0; i < 2; i++) {
		FILE *file = repeated(PIN, "0! 1! ", i ? 500000 : 1, "");
		size_t before = __sanitizer_get_current_allocated_bytes();
		struct wave_reader *reader = wave_reader_open(path_of(file), &plan);

		ASSERT_TRUE(reader);
		EXPECT_EQ(i ? 1000000U : 2U, wave_reader_summary(reader)->records);
		EXPECT_START(list_records(reader), "0 1=0, 0 1=1, ");
		used[i] = __sanitizer_get_current_allocated_bytes() - before;
		wave_reader_close(reader);
		fclose(file);
	}
	EXPECT_EQ(used[0], used[1]);
}

TEST(a_pipe_is_checked_whole_and_can_be_played_twice)
{
	struct wave_plan plan = plan_for(1, NULL);
	FILE *pipe = popen("echo '" PIN "1!'; seq -f '#%g' 99999; echo 0!", "r");
	struct wave_reader *reader;

	dup2(fileno(pipe), STDIN_FILENO);
	reader = wave_reader_open("-", &plan);
	ASSERT_TRUE(reader);
	EXPECT_EQ(1U, wave_reader_summary(reader)->pins[0]);
	EXPECT_STREQ("0 1=1, 99999 1=0, end 99999", list_records(reader));
	ASSERT_EQ(0, wave_reader_rewind(reader));
	EXPECT_STREQ("0 1=1, 99999 1=0, end 99999", list_records(reader));
	wave_reader_close(reader);
	pclose(pipe);

	setenv("TMPDIR", "/nonexistent", 1);
	EXPECT_START(play_file("-", &plan), "cannot keep a copy of the pipe in /nonexistent");
}

TEST(only_what_was_checked_is_played)
{
	struct wave_plan plan = plan_for(1, NULL);
	FILE *file = repeated(PIN "1! ", "#1 ", 50000, "0! ");
	struct wave_reader *reader = wave_reader_open(path_of(file), &plan);

	ASSERT_TRUE(reader);
	fputs("#2 1! junk", file);
	fflush(file);
	EXPECT_STREQ("0 1=1, 1 1=0, end 1", list_records(reader));

	ASSERT_EQ(0, ftruncate(fileno(file), strlen(PIN) + 3 * 30000));
	ASSERT_EQ(0, wave_reader_rewind(reader));
	EXPECT_TRUE(strstr(list_records(reader), "has changed or failed since it was checked"));
	wave_reader_close(reader);
	fclose(file);
}

TEST_HARNESS_MAIN
