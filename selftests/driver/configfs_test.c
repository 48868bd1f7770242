// SPDX-License-Identifier: GPL-2.0-only
/* Making chips at run time. */
#include "selftests/lib/harness.h"

CHIP_FIXTURE(configfs, 8156, 1234, "both");

TEST_F(configfs, a_new_directory_has_the_defaults)
{
	must(make_directory("t-b"));
	EXPECT_STREQ("8155", read_file(CONFIGFS "/t-b/type"));
	EXPECT_STREQ("3072000", read_file(CONFIGFS "/t-b/clock_hz"));
	EXPECT_STREQ("pins", read_file(CONFIGFS "/t-b/gpio"));
	EXPECT_STREQ("0", read_file(CONFIGFS "/t-b/live"));
	EXPECT_EQ(-ENOENT, open_chip("t-b", O_RDONLY));
	must(set_attribute("t-b", "live", "1\n"));
	EXPECT_STREQ("1", read_file(CONFIGFS "/t-b/live"));
	EXPECT_EQ(3072000, state(must(open_chip("t-b", O_RDONLY))).clock_hz);
}

TEST_F(configfs, sysfs_shows_the_chip_and_has_its_gpiochips_below_it)
{
	char path[128];

	EXPECT_STREQ("8156", sysfs_attribute("t-a", "type"));
	EXPECT_STREQ("both", sysfs_attribute("t-a", "gpio"));
	EXPECT_STREQ("1234", sysfs_attribute("t-a", "clock_hz"));
	must(set_clock(self->fd, EXTERNAL));
	EXPECT_STREQ("0", sysfs_attribute("t-a", "clock_hz"));
	snprintf(path, sizeof(path), "/sys/class/mcs85/t-a/%s/dev",
		 sysfs_attribute("t-a", "cpu_gpiochip"));
	EXPECT_NE(NULL, strstr(path, "/gpiochip"));
	EXPECT_EQ(0, access(path, F_OK));
}

TEST_F(configfs, names_follow_the_rules)
{
	static const char *const bad[] = {
		"1a", "_a", "-a", "a.b", "a b", "a!b", "a\n", "caf\xe9", "%s", "gpiochip",
		"gpiochip0", "a-cpu",
	};
	static const char *const good[] = { "Z", "a_B-9", "cpu", "a-cpu0", "Gpiochip" };

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(-EINVAL, make_directory(bad[i]));
	for (size_t i = 0; i < ARRAY_SIZE(good); i++)
		EXPECT_EQ(0, make_directory(good[i]) ?: remove_directory(good[i]));
	EXPECT_EQ(-ENAMETOOLONG, make_directory("t-3456789012345678901"));
	EXPECT_EQ(-EEXIST, make_directory("t-a"));
	EXPECT_EQ(-EEXIST, make_directory("i8155-0"));
}

TEST_F(configfs, a_live_chip_refuses_rmdir_and_changes)
{
	EXPECT_EQ(-EBUSY, remove_directory("t-a"));
	EXPECT_EQ(-EBUSY, set_attribute("t-a", "type", "8355"));
	EXPECT_EQ(-EBUSY, set_attribute("t-a", "clock_hz", "1"));
	EXPECT_EQ(-EBUSY, set_attribute("t-a", "gpio", "none"));
	EXPECT_EQ(0, set_attribute("t-a", "live", "1"));
	EXPECT_EQ(1234, state(self->fd).clock_hz);

	must(set_attribute("t-a", "live", "0"));
	EXPECT_EQ(0, set_attribute("t-a", "type", "8355"));
	must(set_attribute("t-a", "live", "1"));
	EXPECT_STREQ("8355", sysfs_attribute("t-a", "type"));
}

TEST_F(configfs, bad_writes_change_nothing)
{
	static const char *const attributes[] = { "type", "clock_hz", "gpio", "live" };
	static char page[4097];
	const char *const values[] = { "\n", "-1", "10000001", "8155x", "pins,cpu", "0x1", page };

	memset(page, '1', 4096);
	must(make_directory("t-b"));
	for (size_t i = 0; i < ARRAY_SIZE(attributes); i++) {
		for (size_t j = 0; j < ARRAY_SIZE(values); j++)
			EXPECT_EQ(-EINVAL, set_attribute("t-b", attributes[i], values[j]));
		set_attribute("t-b", attributes[i], "");
	}
	EXPECT_EQ(-EINVAL, set_attribute("t-b", "type", "8255"));
	EXPECT_STREQ("8155", read_file(CONFIGFS "/t-b/type"));
	EXPECT_STREQ("3072000", read_file(CONFIGFS "/t-b/clock_hz"));
	EXPECT_STREQ("pins", read_file(CONFIGFS "/t-b/gpio"));
	EXPECT_STREQ("0", read_file(CONFIGFS "/t-b/live"));
}

TEST_F(configfs, an_attribute_that_outlives_its_directory_does_nothing)
{
	int fd;

	must(make_directory("t-b"));
	fd = must(or_errno(open(CONFIGFS "/t-b/live", O_RDWR)));
	EXPECT_EQ(0, remove_directory("t-b"));
	EXPECT_EQ(-ENOENT, or_errno(write(fd, "1", 1)));
	EXPECT_EQ(-ENOENT, open_chip("t-b", O_RDONLY));
}

TEST_F_TIMEOUT(configfs, there_is_room_for_1024_chips_and_a_refusal_can_be_retried, LONG_TEST)
{
	/* The module's two and the fixture's are there already. */
	for (int i = 3; i < 1024; i++) {
		int fd = create(numbered(i), 8155, 10000000, "none");

		out(fd, CSR, A_OUT);
		out(fd, PA, i);
		close(fd);
	}
	EXPECT_EQ(-ENOSPC, try_create("t-b", 8155, EXTERNAL, "none"));
	EXPECT_STREQ("0", read_file(CONFIGFS "/t-b/live"));
	for (int i = 3; i < 1024; i++) {
		int fd = must(open_chip(numbered(i), O_RDONLY));

		ASSERT_EQ(i % 256, sense_port(fd, PA0));
		close(fd);
	}
	must(destroy("t-a"));
	EXPECT_EQ(0, set_attribute("t-b", "live", "1"));
}

TEST_F_TIMEOUT(configfs, gpio_numbers_run_out_cleanly_where_they_are_few, LONG_TEST)
{
	int made = 0, ret = 0;

	/* 25 chips need 1175 numbers. */
	while (made < 25 && !ret)
		ret = try_create(numbered(made++), 8155, EXTERNAL, "both");
	ASSERT_EQ(gpio_numbers_are_few() ? -ENOSPC : 0, ret);
	if (!ret)
		return;

	EXPECT_EQ(-ENOENT, open_chip(numbered(made - 1), O_RDONLY));
	must(set_attribute(numbered(made - 1), "gpio", "none"));
	EXPECT_EQ(0, set_attribute(numbered(made - 1), "live", "1"));
	must(destroy("t-a"));
	EXPECT_EQ(0, try_create("t-b", 8155, EXTERNAL, "both"));
}

TEST_HARNESS_MAIN
