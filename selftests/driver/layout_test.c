// SPDX-License-Identifier: GPL-2.0-only
/* The label, the line count, the line names and the hogs of the pins gpiochip. */
#include "selftests/lib/harness.h"

#define LONGEST		"123456789 123456789 123456789 1"
#define NOBODY		65534

static const char *const attributes[] = { "label", "num_lines", "line_names", "hogs" };

/* Each test has the directory t-a, which is not live yet. */
FIXTURE(layout) {
};

FIXTURE_SETUP(layout)
{
	clean_up();
	must(make_directory("t-a"));
}

FIXTURE_TEARDOWN(layout)
{
	clean_up();
}

static int set(const char *attribute, const char *value)
{
	return set_attribute("t-a", attribute, value);
}

static const char *get(const char *attribute)
{
	char path[128];

	snprintf(path, sizeof(path), CONFIGFS "/t-a/%s", attribute);
	return read_file(path);
}

/* Returns the pins gpiochip. */
static int go_live(const char *name)
{
	must(set_attribute(name, "live", "1"));
	return must(open_gpiochip(name, "pins"));
}

static struct gpiochip_info chip_info(int gpiochip)
{
	struct gpiochip_info info;

	must(call(gpiochip, GPIO_GET_CHIPINFO_IOCTL, &info));
	return info;
}

static const char *label(int gpiochip)
{
	static struct gpiochip_info info;

	info = chip_info(gpiochip);
	return info.label;
}

static const struct gpio_v2_line_info *line(int gpiochip, unsigned int offset)
{
	static struct gpio_v2_line_info info;

	info = line_info(gpiochip, offset);
	return &info;
}

TEST_F(layout, the_defaults_read_as_empty_and_the_feature_is_announced)
{
	int pins = go_live("t-a");
	struct mcs85_info info;

	for (size_t i = 0; i < ARRAY_SIZE(attributes); i++) {
		const char *expected = strcmp(attributes[i], "num_lines") ? "" : "0";

		EXPECT_STREQ(expected, get(attributes[i]));
		EXPECT_STREQ(expected, sysfs_attribute("t-a", attributes[i]));
		EXPECT_STREQ(expected, sysfs_attribute("i8155-0", attributes[i]));
	}
	EXPECT_STREQ("t-a", label(pins));
	EXPECT_EQ(25, chip_info(pins).lines);
	must(call(must(open_chip("t-a", O_RDONLY)), MCS85_IOC_INFO, &info));
	EXPECT_TRUE(info.features & MCS85_FEAT_NAMES);
}

TEST_F(layout, programs_see_it_on_the_pins_side_only)
{
	int pins, cpu;

	must(set("gpio", "both"));
	must(set("label", "%s/a b\n"));
	must(set("num_lines", "5\n"));
	must(set("line_names", "0=twice\n1=\n2=twice\n"));
	must(set("line_names", "4= a=\"b\" "));
	must(set("hogs", "0=input"));
	pins = go_live("t-a");
	EXPECT_STREQ("%s/a b", label(pins));
	EXPECT_EQ(5, chip_info(pins).lines);
	EXPECT_STREQ("twice", line(pins, 0)->name);
	EXPECT_STREQ("", line(pins, 1)->name);
	EXPECT_STREQ("twice", line(pins, 2)->name);
	EXPECT_STREQ("t-a.PA3", line(pins, 3)->name);
	EXPECT_STREQ(" a=\"b\" ", line(pins, 4)->name);
	EXPECT_EQ(-EINVAL, request_lines(pins, 5, 1, INPUT, 0));

	cpu = must(open_gpiochip("t-a", "cpu"));
	EXPECT_STREQ("t-a-cpu", label(cpu));
	EXPECT_EQ(22, chip_info(cpu).lines);
	EXPECT_STREQ("t-a-cpu.PA0", line(cpu, 0)->name);
	EXPECT_LE(0, request_lines(cpu, 0, 1, INPUT, 0));
}

TEST_F(layout, a_short_gpiochip_has_interrupts_and_the_other_pins_work_on)
{
	int lines, fd;

	must(set("num_lines", "1"));
	lines = must(request_lines(go_live("t-a"), 0, 1, BOTH_EDGES, 0));
	fd = must(open_chip("t-a", O_RDWR));
	drive(fd, PIN(PA0) | PIN(PB0), 0);
	EXPECT_EQ(0, next_edge(lines));
	EXPECT_EQ(0xfe, in(fd, PB));
	close(lines);
}

TEST_F(layout, the_longest_layout_comes_back_whole_to_an_ordinary_user)
{
	char names[2048] = "", hogs[2048] = "";
	int pins, child;

	for (int pin = 0; pin < 25; pin++) {
		sprintf(names + strlen(names), "%s%d=" LONGEST, pin ? "\n" : "", pin);
		sprintf(hogs + strlen(hogs), "%s%d=input:" LONGEST, pin ? "\n" : "", pin);
	}
	must(set("label", LONGEST));
	must(set("num_lines", "25"));
	must(set("line_names", names));
	must(set("hogs", hogs));
	pins = go_live("t-a");
	EXPECT_STREQ(LONGEST, label(pins));
	EXPECT_STREQ(LONGEST, line(pins, 24)->name);
	EXPECT_STREQ(LONGEST, line(pins, 24)->consumer);

	child = must(or_errno(fork()));
	if (!child)
		_exit(setuid(NOBODY) || strcmp(LONGEST, sysfs_attribute("t-a", "label")) ||
		      strcmp("25", sysfs_attribute("t-a", "num_lines")) ||
		      strcmp(names, sysfs_attribute("t-a", "line_names")) ||
		      strcmp(hogs, sysfs_attribute("t-a", "hogs")));
	EXPECT_EQ(0, wait_exit(child));
}

TEST_F(layout, every_printable_character_is_taken_and_every_other_byte_refused)
{
	for (int byte = 0; byte < 256; byte++) {
		const char text[] = { 'a', byte, 'b', '\0' };
		int fd = must(or_errno(open(CONFIGFS "/t-a/label", O_WRONLY)));
		bool printable = byte >= ' ' && byte <= '~';

		ASSERT_EQ(printable ? 3 : -EINVAL, or_errno(write(fd, text, 3)));
		if (printable)
			EXPECT_STREQ(text, get("label"));
		close(fd);
	}
}

TEST_F(layout, a_refused_write_changes_nothing_not_even_its_good_rows)
{
	static const struct {
		const char *attribute, *value;
		int error;
	} refused[] = {
		{ "label", LONGEST "2", ENAMETOOLONG },
		{ "label", "a\n\n", EINVAL },
		{ "num_lines", "32", EINVAL },
		{ "num_lines", "-1", EINVAL },
		{ "num_lines", "\n", EINVAL },
		{ "line_names", "1=b\n2=" LONGEST "2", ENAMETOOLONG },
		{ "line_names", "1=b\n2=\t", EINVAL },
		{ "line_names", "1\n31=b", EINVAL },
		{ "line_names", "PA1=b", EINVAL },
		{ "line_names", "=b", EINVAL },
		{ "line_names", "\n", EINVAL },
		{ "hogs", "1=high\n2=low:" LONGEST "2", ENAMETOOLONG },
		{ "hogs", "1=low:caf\xc3\xa9", EINVAL },
		{ "hogs", "1=output", EINVAL },
		{ "hogs", "1=", EINVAL },
		{ "hogs", "4294967297=high", EINVAL },
	};
	static const char *const kept[] = { "a", "8", "1=a", "1=low:a" };
	char rows[2050] = "";

	for (size_t i = 0; i < ARRAY_SIZE(attributes); i++)
		must(set(attributes[i], kept[i]));
	for (size_t i = 0; i < ARRAY_SIZE(refused); i++)
		EXPECT_EQ(-refused[i].error, set(refused[i].attribute, refused[i].value));
	while (strlen(rows) < 2048)
		strcat(rows, "1=a\n");
	EXPECT_EQ(0, set("line_names", rows));
	EXPECT_EQ(-E2BIG, set("line_names", strcat(rows, "1")));

	must(set("live", "1"));
	for (size_t i = 0; i < ARRAY_SIZE(attributes); i++) {
		EXPECT_EQ(-EBUSY, set(attributes[i], "1"));
		EXPECT_STREQ(kept[i], get(attributes[i]));
	}
}

TEST_F(layout, each_setting_can_be_taken_back)
{
	int pins;

	must(set("label", "a"));
	must(set("line_names", "1=a\n2=b"));
	must(set("hogs", "1=high:a\n2=low:b"));
	must(set("label", "\n"));
	must(set("line_names", "1\n"));
	must(set("hogs", "1\n2=input\n"));
	EXPECT_STREQ("2=b", get("line_names"));
	EXPECT_STREQ("2=input", get("hogs"));
	pins = go_live("t-a");
	EXPECT_STREQ("t-a", label(pins));
	EXPECT_STREQ("t-a.PA1", line(pins, 1)->name);
	EXPECT_EQ(INPUT, line(pins, 1)->flags);
}

TEST_F(layout, one_that_does_not_fit_the_type_is_refused_at_live_and_the_log_says_why)
{
	static const struct {
		const char *type, *attribute, *bad, *undo, *reason;
	} cases[] = {
		{ "8355", "num_lines", "18", "17", "t-a: there are more lines" },
		{ "8355", "line_names", "17=a", "17", "t-a: a pin past the last line is named" },
		{ "8155", "hogs", "17=input", "17", "t-a: a pin past the last line has a hog" },
		{ "8155", "num_lines", "0", "0", NULL },
		{ "8155", "hogs", "23=low", "23=input", "t-a: the chip drives TIMER_OUT" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int log = open_log();

		must(set("type", cases[i].type));
		must(set(cases[i].attribute, cases[i].bad));
		if (!cases[i].reason)
			continue;
		EXPECT_EQ(-EINVAL, set("live", "1"));
		EXPECT_EQ(1, count_logged(log, cases[i].reason));
		EXPECT_EQ(-ENOENT, open_chip("t-a", O_RDONLY));
		must(set(cases[i].attribute, cases[i].undo));
		EXPECT_EQ(0, set("live", "1") ?: set("live", "0"));
	}
}

TEST_F(layout, hogs_hold_their_lines_and_drive_their_pins)
{
	int pins, fd;

	must(set("hogs", "0=input:button\n1=low:a:b\n2=high"));
	pins = go_live("t-a");
	EXPECT_EQ(GPIO_V2_LINE_FLAG_USED | INPUT, line(pins, 0)->flags);
	EXPECT_EQ(GPIO_V2_LINE_FLAG_USED | OUTPUT, line(pins, 1)->flags);
	EXPECT_STREQ("button", line(pins, 0)->consumer);
	EXPECT_STREQ("a:b", line(pins, 1)->consumer);
	EXPECT_STREQ("?", line(pins, 2)->consumer);
	for (int pin = 0; pin < 3; pin++)
		EXPECT_EQ(-EBUSY, request_lines(pins, pin, 1, INPUT, 0));

	fd = must(open_chip("t-a", O_RDWR));
	EXPECT_EQ(0xfd, in(fd, PA));
	drive_port(fd, PA0, 0);
	EXPECT_EQ(0x04, in(fd, PA));
	out(fd, CSR, A_OUT);
	EXPECT_EQ(0x06, state(fd).contention);
}

TEST_F(layout, a_hog_drives_its_pin_with_no_gpiochip_too)
{
	must(set("gpio", "none"));
	must(set("hogs", "1=low"));
	must(set("live", "1"));
	EXPECT_EQ(0xfd, in(must(open_chip("t-a", O_RDWR)), PA));
}

TEST_F(layout, a_hog_does_not_keep_its_chip_and_outlasts_a_refused_destroy)
{
	int pins, lines, log = open_log();

	must(set("hogs", "0=low:a\n1=input:b"));
	pins = go_live("t-a");
	lines = must(request_lines(pins, 2, 1, INPUT, 0));
	EXPECT_EQ(-EBUSY, set("live", "0"));
	EXPECT_STREQ("a", line(pins, 0)->consumer);
	close(lines);
	EXPECT_EQ(0, set("live", "0"));
	EXPECT_EQ(0, count_logged(log, "STILL REQUESTED"));
	close(pins);
	EXPECT_STREQ("a", line(go_live("t-a"), 0)->consumer);
}

TEST_F(layout, chips_with_one_label_each_have_their_own_hogs)
{
	int first, second;

	must(make_directory("t-b"));
	must(set("label", "same") ?: set_attribute("t-b", "label", "same"));
	must(set("hogs", "0=low") ?: set_attribute("t-b", "hogs", "1=low"));
	first = go_live("t-a");
	second = go_live("t-b");
	EXPECT_STREQ("same", label(second));
	EXPECT_EQ(INPUT, line(first, 1)->flags);
	EXPECT_EQ(INPUT, line(second, 0)->flags);
	EXPECT_EQ(GPIO_V2_LINE_FLAG_USED | OUTPUT, line(second, 1)->flags);
}

TEST_F(layout, an_output_that_reverts_leaves_the_rest_level_and_stays_an_output)
{
	int pins, fd, lines;

	EXPECT_STREQ("0", get("revert_outputs"));
	EXPECT_EQ(-EINVAL, set("revert_outputs", "10"));
	must(set("revert_outputs", "1"));
	pins = go_live("t-a");
	fd = must(open_chip("t-a", O_RDWR));
	EXPECT_STREQ("1", sysfs_attribute("t-a", "revert_outputs"));

	lines = must(request_lines(pins, PA0, 2, OUTPUT, 0));
	EXPECT_EQ(0xfc, sense_port(fd, PA0));
	close(lines);
	EXPECT_EQ(0xff, sense_port(fd, PA0));

	/* As on gpio-sim, a bias overrides a drive. */
	drive_pin(fd, PB0, 0);
	close(must(request_lines(pins, PB0, 1, INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP, 0)));
	EXPECT_EQ(1, sense_pin(fd, PB0));

	/* Taken as they are, the lines drive again once they are set. */
	lines = must(request_lines(pins, PA0, 2, 0, 0));
	EXPECT_EQ(GPIO_V2_LINE_FLAG_USED | OUTPUT, line(pins, 0)->flags);
	EXPECT_EQ(0xff, sense_port(fd, PA0));
	must(set_lines(lines, 2, 0));
	EXPECT_EQ(0xfd, sense_port(fd, PA0));
	close(lines);

	close(must(request_lines(pins, PA0, 1, INPUT, 0)));
	must(request_lines(pins, PA0, 2, 0, 0));
	EXPECT_EQ(GPIO_V2_LINE_FLAG_USED | INPUT, line(pins, 0)->flags);
	EXPECT_EQ(GPIO_V2_LINE_FLAG_USED | OUTPUT, line(pins, 1)->flags);
}

TEST_HARNESS_MAIN
