// SPDX-License-Identifier: GPL-2.0-only
/* /dev/mcs85-control: chips that go with their owner. */
#include <alloca.h>
#include <glob.h>
#include <grp.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/utsname.h>

#include "selftests/lib/harness.h"
#include "selftests/lib/signals.h"

#define REFCOUNT	"/sys/module/mcs85/refcnt"
#define BOTH_SIDES	(MCS85_GPIO_PINS | MCS85_GPIO_CPU)
#define NOBODY		65534

CHIP_FIXTURE(control, 8155, EXTERNAL, "none");

static const struct mcs85_layout named = {
	.label = "t-b",
	.lines = { [0] = { .name = "T_LINE" }, [7] = { .hog = MCS85_HOG_LOW } },
};

static int open_control(void)
{
	return must(or_errno(open(CONTROL, O_RDWR)));
}

static int make(int control, const char *name)
{
	return control_create(control, name, 8155, 0, NULL);
}

static bool exists(const char *name)
{
	return *sysfs_attribute(name, "type");
}

/* How many gpiochips a program would find by the layout's label, and by its line's name. */
static void search(int *by_label, int *by_name)
{
	glob_t found;

	*by_label = 0;
	*by_name = 0;
	must(-glob("/dev/gpiochip*", 0, NULL, &found));
	for (size_t i = 0; i < found.gl_pathc; i++) {
		struct gpio_v2_line_info line = {};
		struct gpiochip_info info = {};
		int fd = open(found.gl_pathv[i], O_RDONLY);

		call(fd, GPIO_GET_CHIPINFO_IOCTL, &info);
		call(fd, GPIO_V2_GET_LINEINFO_IOCTL, &line);
		*by_label += !strcmp(info.label, named.label);
		*by_name += !strcmp(line.name, named.lines[0].name);
		close(fd);
	}
	globfree(&found);
}

static bool is_linux_6_1(void)
{
	struct utsname system;

	return !uname(&system) && !strncmp(system.release, "6.1.", 4);
}

/* Start a process that runs @set_up and then waits to be killed. */
static int start_owner(void (*set_up)(int control))
{
	int ready[2], pid;
	char byte;

	must(or_errno(pipe(ready)));
	pid = fork();
	if (!pid) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		set_up(open_control());
		write(ready[1], "", 1);
		pause();
	}
	close(ready[1]);
	must(read(ready[0], &byte, 1) == 1 ? 0 : -ECHILD);
	close(ready[0]);
	return pid;
}

static void kill_and_reap(int pid)
{
	kill(pid, SIGKILL);
	must(wait_exit(pid) == -SIGKILL ? 0 : -ECHILD);
}

TEST_F(control, one_call_makes_a_chip_with_its_layout)
{
	struct mcs85_create request = {
		.name = "t-b", .type = 8156, .clock_hz = 1234, .gpio = BOTH_SIDES,
		.layout = (unsigned long)&named,
	};

	ASSERT_EQ(0, call(open_control(), MCS85_IOC_CREATE, &request));
	EXPECT_STREQ("8156", sysfs_attribute("t-b", "type"));
	EXPECT_STREQ("1234", sysfs_attribute("t-b", "clock_hz"));
	EXPECT_STREQ("both", sysfs_attribute("t-b", "gpio"));
	EXPECT_STREQ("1", sysfs_attribute("t-b", "live"));
	EXPECT_STREQ("t-b", sysfs_attribute("t-b", "label"));
	EXPECT_STREQ("T_LINE", line_info(must(open_gpiochip("t-b", "pins")), 0).name);
	EXPECT_EQ(0x7f, sense_port(must(open_chip("t-b", O_RDONLY)), PA0));
}

TEST_F(control, a_chip_goes_with_its_file_and_takes_its_wires_and_nets)
{
	long references = read_number(REFCOUNT);
	int control = open_control(), copy = dup(control), fd;
	char gpiochip[64];

	must(control_create(control, "t-b", 8155, BOTH_SIDES, NULL));
	snprintf(gpiochip, sizeof(gpiochip), "/dev/%s", sysfs_attribute("t-b", "pins_gpiochip"));
	fd = must(open_chip("t-b", O_RDWR));
	must(wire(fd, PA0, self->fd, PA0, 8, 0));
	must(join(PULL_UP, { fd, PB0 }, { self->fd, PB0 }));
	drive(fd, PIN(PA0) | PIN(PB0), 0);

	close(control);
	EXPECT_EQ(0, sense_pin(self->fd, PA0) + sense_pin(self->fd, PB0));
	close(copy);
	EXPECT_EQ(2, sense_pin(self->fd, PA0) + sense_pin(self->fd, PB0));
	EXPECT_EQ(0, state(self->fd).wired);
	EXPECT_EQ(-ENODEV, set_clock(fd, 1));
	EXPECT_EQ(-ENOENT, open_chip("t-b", O_RDONLY));
	EXPECT_EQ(-1, access(gpiochip, F_OK));
	close(fd);
	EXPECT_EQ(references, read_number(REFCOUNT));
}

TEST_F(control, a_kept_chip_stays_and_pins_the_module_until_anybody_destroys_it)
{
	long references = read_number(REFCOUNT);
	int first = open_control(), second = open_control();

	must(make(first, "t-b") ?: make(first, "t-c") ?: make(second, "t-d"));
	must(make(second, "t-e"));
	EXPECT_EQ(-ENOENT, control_call(second, MCS85_IOC_KEEP, "t-b", 0));
	EXPECT_EQ(0, control_call(first, MCS85_IOC_KEEP, "t-b", 0));
	EXPECT_EQ(-ENOENT, control_call(first, MCS85_IOC_KEEP, "t-b", 0));
	EXPECT_EQ(0, control_call(second, MCS85_IOC_KEEP, "", 0));
	close(first);
	close(second);
	EXPECT_TRUE(exists("t-b") && !exists("t-c") && exists("t-d") && exists("t-e"));
	EXPECT_EQ(references + 3, read_number(REFCOUNT));

	first = open_control();
	EXPECT_EQ(0, control_call(first, MCS85_IOC_DESTROY, "", MCS85_DESTROY_FORCE));
	EXPECT_EQ(0, control_call(first, MCS85_IOC_DESTROY, "t-b", MCS85_DESTROY_CHECK));
	EXPECT_TRUE(exists("t-b"));
	EXPECT_EQ(0, control_call(first, MCS85_IOC_DESTROY, "t-b", 0));
	EXPECT_FALSE(exists("t-b"));
}

TEST_F(control, an_heir_takes_over_all_that_a_file_owns)
{
	int first = open_control(), heir = open_control();
	struct mcs85_object all = { .flags = MCS85_KEEP_FOR_FD, .fd = self->fd };

	must(make(first, "t-b") ?: make(first, "t-c"));
	EXPECT_EQ(-EBADF, call(first, MCS85_IOC_KEEP, &all));
	all.fd = heir;
	EXPECT_EQ(0, call(first, MCS85_IOC_KEEP, &all));
	close(first);
	EXPECT_TRUE(exists("t-b") && exists("t-c"));
	close(heir);
	EXPECT_FALSE(exists("t-b") || exists("t-c"));
}

TEST_F(control, only_force_takes_a_chip_that_is_in_use)
{
	int control = open_control();

	must(control_create(control, "t-b", 8155, MCS85_GPIO_PINS, NULL) ?: make(control, "t-c"));
	must(request_lines(must(open_gpiochip("t-b", "pins")), 0, 1, INPUT, 0));
	EXPECT_EQ(-EBUSY, control_call(control, MCS85_IOC_DESTROY, "t-b", MCS85_DESTROY_CHECK));
	EXPECT_EQ(-EBUSY, control_call(control, MCS85_IOC_DESTROY, "t-b", 0));
	EXPECT_EQ(-EBUSY, control_call(control, MCS85_IOC_DESTROY, "", 0));
	EXPECT_TRUE(exists("t-b") && !exists("t-c"));
	EXPECT_EQ(0, control_call(control, MCS85_IOC_DESTROY, "", MCS85_DESTROY_FORCE));
	EXPECT_FALSE(exists("t-b"));
}

TEST_F(control, it_shares_names_with_configfs_and_leaves_those_chips_alone)
{
	int control = open_control();

	EXPECT_EQ(-EEXIST, make(control, "t-a"));
	EXPECT_EQ(-EEXIST, make(control, "i8155-0"));
	EXPECT_EQ(-EPERM, control_call(control, MCS85_IOC_DESTROY, "t-a", 0));
	EXPECT_EQ(-EPERM, control_call(control, MCS85_IOC_DESTROY, "i8155-0", 0));
	EXPECT_EQ(-ENOENT, control_call(control, MCS85_IOC_DESTROY, "t-b", 0));

	must(make_directory("t-b"));
	EXPECT_EQ(0, make(control, "t-b") ?: make(control, "t-c"));
	EXPECT_EQ(-EEXIST, set_attribute("t-b", "live", "1"));
	EXPECT_EQ(-EEXIST, make_directory("t-c"));
	close(control);
	EXPECT_EQ(0, set_attribute("t-b", "live", "1"));
}

TEST_F(control, a_bad_request_is_refused_and_makes_nothing)
{
	static const struct mcs85_layout too_wide = { .num_lines = 26 };
	const struct { struct mcs85_create request; int error; } creates[] = {
		{ { "t-b", .type = 8255 }, EINVAL },
		{ { "t-b", .type = 8155, .clock_hz = 10000001 }, EINVAL },
		{ { "t-b", .type = 8155, .gpio = 4 }, EINVAL },
		{ { "t-b", .type = 8155, .flags = 1 }, EINVAL },
		{ { "t-b", .type = 8155, .reserved = 1 }, EINVAL },
		{ { "t-b", .type = 8155, .layout = (unsigned long)&too_wide }, EINVAL },
		{ { "t-b", .type = 8155, .layout = 1 }, EFAULT },
		{ { "", .type = 8155 }, EINVAL },
		{ { "t-/b", .type = 8155 }, EINVAL },
		{ { "t-3456789012345678901", .type = 8155 }, ENAMETOOLONG },
		{ { { [0 ... MCS85_NAME_SIZE - 1] = 't' }, .type = 8155 }, ENAMETOOLONG },
	};
	struct mcs85_object objects[] = {
		{ "t-c", .kind = 99 }, { "", .kind = 1 }, { "t-c", .flags = 8 }, { "t-c", .fd = 1 },
		{ "t-c", .reserved = 1 }, { "t-c", .flags = MCS85_DESTROY_FORCE },
		{ "", .flags = MCS85_DESTROY_CHECK }, { .name = "t c" },
	};
	int control = open_control();

	for (size_t i = 0; i < ARRAY_SIZE(creates); i++) {
		EXPECT_EQ(-creates[i].error,
			  call(control, MCS85_IOC_CREATE, (void *)&creates[i].request));
	}
	EXPECT_FALSE(exists("t-b"));

	must(make(control, "t-c"));
	for (size_t i = 0; i < ARRAY_SIZE(objects); i++) {
		EXPECT_EQ(-EINVAL, call(control, MCS85_IOC_DESTROY, &objects[i]));
		EXPECT_EQ(-EINVAL, call(control, MCS85_IOC_KEEP, &objects[i]));
	}
	EXPECT_EQ(-EFAULT, call(control, MCS85_IOC_CREATE, NULL));
	EXPECT_EQ(-EFAULT, call(control, MCS85_IOC_DESTROY, NULL));
	EXPECT_EQ(-ENOTTY, call(control, MCS85_IOC_INFO, objects));
	EXPECT_EQ(-ENOTTY, call(self->fd, MCS85_IOC_CREATE, objects));
	EXPECT_EQ(0, control_call(control, MCS85_IOC_KEEP, "t-c", 0));
}

/* Run as a user whose group has the chips, as udev's rule leaves them. */
static int as_member(int control)
{
	must(or_errno(setgroups(0, NULL) ?: setgid(NOBODY) ?: setuid(NOBODY)));
	must(open_chip("t-b", O_RDWR));
	return or_errno(open(CONTROL, O_RDONLY)) != -EACCES || make(control, "t-c") != -EACCES ||
	       control_call(control, MCS85_IOC_DESTROY, "t-b", 0) != -EACCES;
}

TEST_F(control, a_member_of_the_group_is_refused_whatever_the_mode_or_descriptor)
{
	int control = open_control();
	struct stat node;

	ASSERT_EQ(0, stat(CONTROL, &node));
	EXPECT_EQ(S_IFCHR | 0600, node.st_mode);
	EXPECT_EQ(0, access("/sys/class/misc/mcs85-control", F_OK));
	must(make(control, "t-b"));
	must(or_errno(chown("/dev/mcs85/t-b", 0, NOBODY) ?: chmod("/dev/mcs85/t-b", 0660)));

	for (int loose = 0; loose < 2; loose++) {
		int pid;

		chmod(CONTROL, loose ? 0666 : 0600);
		pid = fork();
		if (!pid)
			_exit(as_member(control));
		EXPECT_EQ(0, wait_exit(pid));
	}
	chmod(CONTROL, 0600);
	EXPECT_TRUE(exists("t-b") && !exists("t-c"));
}

TEST_F(control, joined_names_the_island_from_either_end_of_a_wire)
{
	int b = create("t-b", 8355, 0, "none"), c = create("t-c", 8355, 0, "none");
	struct mcs85_joined joined;
	unsigned int seen = 0;

	must(wire(self->fd, PA0, b, PA0, 1, 0));
	must(join(PULL_UP, { b, PB0 }, { c, PB0 }));
	ASSERT_EQ(0, call(must(open_chip("t-a", O_RDONLY)), MCS85_IOC_JOINED, &joined));
	ASSERT_EQ(3, joined.count);
	for (int i = 0; i < 3; i++)
		seen |= 1 << (joined.names[i][2] - 'a');
	EXPECT_EQ(7, seen);
	EXPECT_STREQ("", joined.names[3]);

	must(unwire(b, PA0, 1));
	ASSERT_EQ(0, call(self->fd, MCS85_IOC_JOINED, &joined));
	EXPECT_EQ(1, joined.count);
	EXPECT_STREQ("t-a", joined.names[0]);
}

static void make_named_chip(int control)
{
	must(control_create(control, "t-b", 8155, BOTH_SIDES, &named));
}

static void make_and_use_chip(int control)
{
	make_named_chip(control);
	must(request_lines(must(open_gpiochip("t-b", "pins")), 0, 1, BOTH_EDGES, 0));
}

TEST_F(control, the_run_after_a_killed_one_gets_the_same_gpiochip)
{
	char first[MCS85_NAME_SIZE] = "";

	for (int run = 0; run < 5; run++) {
		int pid = start_owner(make_and_use_chip);

		if (!run)
			strcpy(first, sysfs_attribute("t-b", "pins_gpiochip"));
		EXPECT_STREQ(first, sysfs_attribute("t-b", "pins_gpiochip"));
		kill_and_reap(pid);
	}
}

static void lock_and_make_chips(int control)
{
	must(or_errno(flock(control, LOCK_EX)));
	for (int i = 0; i < 20; i++)
		must(make(control, numbered(i)));
}

TEST_F(control, whoever_gets_a_killed_owners_lock_finds_its_chips_gone)
{
	int pid = start_owner(lock_and_make_chips), control = open_control();

	EXPECT_EQ(-EWOULDBLOCK, or_errno(flock(control, LOCK_EX | LOCK_NB)));
	kill(pid, SIGKILL);
	ASSERT_EQ(0, flock(control, LOCK_EX));
	for (int i = 0; i < 20; i++)
		EXPECT_FALSE(exists(numbered(i)));
	wait_exit(pid);
}

/* Removing a gpiochip waits for such a reader. */
TEST_F_TIMEOUT(control, an_owner_ends_though_somebody_sleeps_in_its_gpiochip, LONG_TEST)
{
	int pid = start_owner(make_named_chip), gpiochip = must(open_gpiochip("t-b", "pins"));
	struct gpio_v2_line_info_changed change;
	int reader = fork();

	if (!reader)
		_exit(read(gpiochip, &change, sizeof(change)));
	wait_asleep(reader);
	kill_and_reap(pid);
	make_named_chip(open_control());
	kill(reader, SIGKILL);
	wait_exit(reader);
}

/* What a leftover process or a driver still has when the owner is killed */
FIXTURE(leftover) {
	int other;
};

FIXTURE_VARIANT(leftover) {
	const char *side;
	__u64 flags;
	bool has_driver;
};

FIXTURE_VARIANT_ADD(leftover, output) { "pins", OUTPUT, false };
FIXTURE_VARIANT_ADD(leftover, interrupt) { "pins", BOTH_EDGES, false };
FIXTURE_VARIANT_ADD(leftover, expander) { "cpu", OUTPUT, false };
FIXTURE_VARIANT_ADD(leftover, driver) { "pins", INPUT, true };

FIXTURE_SETUP(leftover)
{
	clean_up();
	self->other = create("t-a", 8155, EXTERNAL, "none");
}

FIXTURE_TEARDOWN(leftover)
{
	clean_up();
}

TEST_F_TIMEOUT(leftover, does_not_hinder_the_next_run, LONG_TEST)
{
	int pid = start_owner(make_named_chip), fd = must(open_chip("t-b", O_RDWR));
	int gpiochip = must(open_gpiochip("t-b", variant->side)), by_label, by_name, line, reader;
	char old_node[64];

	snprintf(old_node, sizeof(old_node), "/dev/%s", sysfs_attribute("t-b", "pins_gpiochip"));
	if (variant->has_driver)
		ASSERT_EQ(0, system("modprobe mcs85_example chip=t-b"));
	must(wire(fd, PB0, self->other, PA0, 1, 0));
	line = must(request_lines(gpiochip, PB0, 1, variant->flags, 0));
	reader = fork();
	if (!reader)
		_exit(read(line, alloca(64), 64));
	wait_asleep(reader);

	kill_and_reap(pid);
	EXPECT_EQ(-ENOENT, open_chip("t-b", O_RDONLY));
	EXPECT_EQ(0, state(self->other).wired);
	EXPECT_EQ(-ENODEV, get_lines(line, 1));
	EXPECT_EQ(-ENODEV, request_lines(gpiochip, PB0 + 1, 1, INPUT, 0));

	make_named_chip(open_control());
	search(&by_label, &by_name);
	EXPECT_EQ(1, by_name);
	/* There gpiolib keeps a copy of the label that is out of a module's reach. */
	EXPECT_EQ(is_linux_6_1() ? 2 : 1, by_label);
	EXPECT_LE(0, request_lines(must(open_gpiochip("t-b", variant->side)), PB0, 1,
				   variant->flags, 0));

	kill_and_reap(reader);
	close(line);
	unload("mcs85_example");
	while (!access(old_node, F_OK))
		usleep(10000);
}

TEST_HARNESS_MAIN
