// SPDX-License-Identifier: GPL-2.0-only
/* The VCD reader against files that Icarus Verilog, sigrok-cli and our own writer make. */
#include <kselftest_harness.h>

#include "selftests/host/vcd_play.h"
#include "tools/lib/formats/vcd_writer.h"

#define SAMPLES		3000

/*
 * It prints the time and the pins' levels whenever one has changed. The codes of its 200
 * spare wires run through every character, and "uart" declares aliases.
 */
static const char bench[] =
	"`timescale 1ns/1ps\n"
	"module uart(input rx, input [7:0] data); endmodule\n"
	"module tb;\n"
	"  reg rx = 1; reg [7:0] data = 0; reg [0:3] up = 0; reg [99:0] wide = 0;\n"
	"  real volts = 0.5; integer i; event go;\n"
	"  uart dut(rx, data);\n"
	"  genvar g; for (g = 0; g < 200; g = g + 1) begin : spare wire w = wide[g / 2]; end\n"
	"  wire [15:0] pins = {spare[199].w, wide[70], up, up[1], rx !== 0, data};\n"
	"  initial begin\n"
	"    $dumpfile(\"f.vcd\"); $dumpvars;\n"
	"    for (i = 0; i < 500; i = i + 1) begin\n"
	"      #(($random & 1023) + 1.25) data = $random >> ($random & 31); up = $random;\n"
	"      wide = {$random, $random, $random, $random}; volts = volts * -1.01; -> go;\n"
	"      rx = i % 3 ? $random : 1'bz;\n"
	"      if (i == 100) $dumpall;\n"
	"    end\n"
	"    #5 $dumpoff; #5 $dumpon;\n"
	"  end\n"
	"  initial $monitor(\"%0d %h\", $time, pins);\n"
	"endmodule\n";

/* How editors and other systems save f.vcd again */
static const char *const savers[] = {
	"cat f.vcd",
	"sed 's/$/\\r/' f.vcd",
	"tr '\\n' '\\r' <f.vcd",
	"tr '\\n' ' ' <f.vcd",
	"printf '\\357\\273\\277'; sed 's/^/\\t/; s/$/ \\n/' f.vcd",
	"sed 's/$/\\r/' f.vcd | iconv -t UTF-16",
};

FIXTURE(files) {
	char dir[32];
};

FIXTURE_SETUP(files)
{
	strcpy(self->dir, "/tmp/mcs85-vcd-XXXXXX");
	ASSERT_TRUE(mkdtemp(self->dir));
	ASSERT_EQ(0, chdir(self->dir));
}

__printf(1, 2) static int shell(const char *format, ...)
{
	char command[512];
	va_list args;

	va_start(args, format);
	vsnprintf(command, sizeof(command), format, args);
	va_end(args);
	return system(command);
}

FIXTURE_TEARDOWN(files)
{
	shell("rm -r %s", self->dir);
}

static void save(const char *path, const void *content, size_t size)
{
	FILE *file = fopen(path, "w");

	fwrite(content, 1, size, file);
	fclose(file);
}

/* Write the time and the levels after each record to "got". */
static int list_levels(const char *path, const struct wave_plan *plan)
{
	struct wave_reader *reader = wave_reader_open(path, plan);
	struct wave_record record;
	__u32 levels = 0;
	FILE *got;
	int ret;

	if (!reader)
		return -1;
	got = fopen("got", "w");
	while ((ret = wave_reader_next(reader, &record)) > 0) {
		levels = (levels & ~record.mask) | record.levels;
		fprintf(got, "%llu %04x\n", record.time, levels);
	}
	fclose(got);
	wave_reader_close(reader);
	return ret;
}

static void expect_wanted_levels(struct __test_metadata *_metadata, const char *const *maps)
{
	struct wave_plan plan = plan_for(1, maps);

	for (size_t i = 0; i < ARRAY_SIZE(savers); i++) {
		ASSERT_EQ(0, shell("{ %s; } >saved.vcd", savers[i]));
		ASSERT_EQ(0, list_levels("saved.vcd", &plan))
			TH_LOG("%s: %s", savers[i], mcs85_error());
		ASSERT_EQ(0, shell("test $(wc -l <want) -gt 400 && cmp want got >&2"))
			TH_LOG("%s", savers[i]);
	}
}

TEST_F(files, a_dump_of_icarus_verilog_plays_as_its_monitor_saw_it)
{
	save("tb.v", bench, strlen(bench));
	ASSERT_EQ(0, shell("iverilog -o sim tb.v && vvp -n sim | grep '^[0-9]' >want"));
	expect_wanted_levels(_metadata, MAPS("tb.data=PA", "rx=PB0", "up[1]=PB1", "up[3]=PB2",
					     "up[2]=PB3", "up[1]=PB4", "up[0]=PB5", "wide[70]=PB6",
					     "spare[199].w=PB7"));
}

TEST_F(files, a_capture_of_sigrok_plays_each_sample_at_its_time)
{
	static const unsigned int rates[] = { 1000, 1000000, 8000000 };
	__u8 samples[SAMPLES];

	srand(8155);
	for (int i = 0; i < SAMPLES; i++)
		samples[i] = i && rand() % 3 ? samples[i - 1] : rand();
	save("samples", samples, sizeof(samples));

	for (size_t r = 0; r < ARRAY_SIZE(rates); r++) {
		FILE *want = fopen("want", "w");

		for (int i = 0; i < SAMPLES; i++)
			if (!i || samples[i] != samples[i - 1])
				fprintf(want, "%llu %04x\n", i * NSEC_PER_SEC / rates[r],
					samples[i]);
		fclose(want);
		ASSERT_EQ(0, shell("sigrok-cli -I binary:samplerate=%u -i samples -O vcd >f.vcd",
				   rates[r]));
		expect_wanted_levels(_metadata, MAPS("0=PA0", "1=PA1", "2=PA2", "3=PA3", "4=PA4",
						     "5=PA5", "6=PA6", "7=PA7"));
	}
}

TEST_F(files, analog_channels_in_a_capture_of_sigrok_change_nothing)
{
	struct wave_plan plan = plan_for(1, MAPS("D0=PA0", "D1=PA1"));

	ASSERT_EQ(0, shell("sigrok-cli -d demo --samples 100 -C D0,D1 -O vcd >digital.vcd"));
	ASSERT_EQ(0, shell("sigrok-cli -d demo --samples 100 -C D0,D1,A0,A1 -O vcd >mixed.vcd"));
	ASSERT_EQ(0, list_levels("digital.vcd", &plan));
	ASSERT_EQ(0, rename("got", "want"));
	ASSERT_EQ(0, list_levels("mixed.vcd", &plan))
		TH_LOG("%s", mcs85_error());
	EXPECT_EQ(0, shell("test $(wc -l <want) -gt 20 && cmp want got >&2"));
}

TEST(what_the_writer_wrote_plays_back_with_no_map)
{
	static struct vcd vcd = { .program = "mcs85", .in_clocks = true, .count = 2 };
	struct wave_plan plan = plan_for(2, NULL);

	vcd.file = tmpfile();
	vcd.chips[0].pinout = plan.targets[0];
	vcd.chips[1].pinout = plan.targets[1];
	vcd.chips[1].levels = 0x1234;
	vcd_begin(&vcd);
	vcd_change(&vcd, 0, 5, 0x81 | BIT(MCS85_8155_PIN_TIMER_OUT));
	vcd_loss(&vcd, 1, 7);
	vcd_change(&vcd, 1, 9, 0x1235);
	vcd_change(&vcd, 1, 9, 0x1234);
	vcd_end(&vcd, 20);

	plan.in_clocks = true;
	EXPECT_STREQ("0 17fffff=0, 0 1/1ffff=1234, 5 81=81, 9 1/1=1, 9 1/1=0, end 20",
		     play_stream(vcd.file, &plan));
}

TEST(a_pin_with_a_lines_name_plays_back_and_the_name_alone_finds_it)
{
	static const struct mcs85_layout layout = { .lines = { { "$end a.b[0]" }, { "LED" } } };
	static struct vcd vcd = { .program = "mcs85", .count = 1 };
	struct wave_plan plan = plan_for(1, NULL);

	vcd.file = tmpfile();
	vcd.chips[0].pinout = plan.targets[0];
	vcd.chips[0].pinout.layout = &layout;
	vcd_begin(&vcd);
	vcd_change(&vcd, 0, 5, 0x03);
	vcd_end(&vcd, 20);
	EXPECT_STREQ("0 17fffff=0, 5 3=3, end 20", play_stream(vcd.file, &plan));
	EXPECT_EQ(BIT(1), pinout_find(&vcd.chips[0].pinout, "LED"));
}

TEST_HARNESS_MAIN
