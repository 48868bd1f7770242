// SPDX-License-Identifier: GPL-2.0-only
/* Loading and unloading the module. Each test leaves it loaded with its defaults. */
#include <glob.h>

#include "selftests/lib/harness.h"

FIXTURE(module) {
	int log;
};

FIXTURE_SETUP(module)
{
	clean_up();
	must(unload("mcs85"));
	self->log = open_log();
}

FIXTURE_TEARDOWN(module)
{
	if (!access(CONFIGFS, F_OK))
		clean_up();
	unload("mcs85");
	must(load(""));
}

static size_t count_chips(void)
{
	glob_t found;

	return glob("/sys/class/mcs85/*", 0, NULL, &found) ? 0 : found.gl_pathc;
}

/* The parameters @first, and a list of @count chips. */
static const char *many_chips(const char *first, int count)
{
	static char text[8192];
	char *end = stpcpy(stpcpy(text, first), " chips=8155");

	while (--count)
		end = stpcpy(end, ",8155");
	return text;
}

TEST_F(module, the_defaults_are_an_8155_and_an_8355)
{
	ASSERT_EQ(0, load(""));
	EXPECT_EQ(2, count_chips());
	EXPECT_STREQ("3072000", sysfs_attribute("i8155-0", "clock_hz"));
	EXPECT_STREQ("pins", sysfs_attribute("i8355-0", "gpio"));
	EXPECT_STREQ("8155,8355", read_file("/sys/module/mcs85/parameters/chips"));
}

TEST_F(module, parameters_choose_the_chips)
{
	ASSERT_EQ(0, load("chips=8155,8755,8155,8156 clock_hz=0 gpio=cpu min_period_us=50"));
	EXPECT_EQ(4, count_chips());
	EXPECT_STREQ("0", sysfs_attribute("i8155-1", "clock_hz"));
	EXPECT_STREQ("cpu", sysfs_attribute("i8755-0", "gpio"));
	EXPECT_STREQ("8156", sysfs_attribute("i8156-0", "type"));
	must(unload("mcs85"));
	ASSERT_EQ(0, load("chips="));
	EXPECT_EQ(0, count_chips());
}

TEST_F(module, a_bad_parameter_is_refused_and_named)
{
	static const char *const cases[][2] = {
		{ "chips=8155,8255", "\"8255\" is not 8155" },
		{ "chips=8155,", "\"\" is not 8155" },
		{ "chips=81555", "\"81555\" is not 8155" },
		{ "clock_hz=10000001", "clock_hz must be at most 10000000" },
		{ "clock_hz=fast", "invalid for parameter `clock_hz'" },
		{ "gpio=all", "gpio must be pins, cpu, both or none" },
		{ "min_period_us=1000001", "min_period_us must be 0 to 1000000" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		EXPECT_EQ(-EINVAL, load(cases[i][0]));
		EXPECT_LT(0, count_logged(self->log, cases[i][1]))
			TH_LOG("%s", cases[i][0]);
		EXPECT_EQ(0, count_chips());
	}
	EXPECT_EQ(-ENOSPC, load(many_chips("gpio=none", 1025)));
}

TEST_F_TIMEOUT(module, a_failure_of_the_nth_chip_leaves_none, LONG_TEST)
{
	/* Each chip needs 47 GPIO numbers, so 1024 are enough for 21. */
	int ret = load(many_chips("gpio=both", 25));

	EXPECT_EQ(gpio_numbers_are_few() ? -ENOSPC : 0, ret);
	EXPECT_EQ(ret ? 0 : 25, count_chips());
	EXPECT_EQ(ret != 0, count_logged(self->log, "cannot create i8155-21"));
}

TEST_F(module, whatever_leads_into_the_module_keeps_it_loaded)
{
	int fd, changes, line;

	ASSERT_EQ(0, load(""));
	fd = must(open_chip("i8155-0", O_RDWR));
	EXPECT_EQ(-EWOULDBLOCK, unload("mcs85"));
	changes = watch_pin(fd, TIMER_OUT, 1);
	must(set_clock(fd, 10000000));
	start_timer(fd, SQUARE | 2);
	close(fd);
	EXPECT_EQ(-EWOULDBLOCK, unload("mcs85"));
	close(changes);

	line = must(request_lines(must(open_gpiochip("i8155-0", "pins")), TIMER_OUT, 1,
				  BOTH_EDGES, 0));
	next_edge(line);
	EXPECT_EQ(-EWOULDBLOCK, unload("mcs85"));
	close(line);

	must(make_directory("t-a"));
	EXPECT_EQ(-EWOULDBLOCK, unload("mcs85"));
	must(remove_directory("t-a"));
	EXPECT_EQ(0, unload("mcs85"));
}

TEST_F_TIMEOUT(module, create_and_destroy_race_with_unloading, LONG_TEST)
{
	int child = fork();

	while (!child) {
		try_create("t-a", 8155, 1000, "pins");
		destroy("t-a");
		usleep(500);
	}
	for (int unloads = 0; unloads < 10; unloads++) {
		ASSERT_EQ(0, load("chips="));
		usleep(unloads * 1000);
		while (unload("mcs85"))
			usleep(100);
	}
	kill(child, SIGKILL);
	EXPECT_EQ(-SIGKILL, wait_exit(child));
}

TEST_F_TIMEOUT(module, survives_200_loads_and_unloads, LONG_TEST)
{
	for (int i = 0; i < 200; i++) {
		int fd;

		/* Gpiochips take several RCU grace periods each to remove. */
		ASSERT_EQ(0, load(i % 10 ? "gpio=none" : "gpio=both"));
		fd = must(open_chip("i8155-0", O_RDWR));
		must(wire(fd, TIMER_OUT, fd, PA0, 1, 0));
		start_timer(fd, SQUARE | 606);
		close(fd);
		ASSERT_EQ(0, unload("mcs85"));
	}
}

TEST_HARNESS_MAIN
