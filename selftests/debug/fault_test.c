// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fail each allocation and user copy of a call in turn. No failure may leave
 * anything behind, which the leak scan at the end of the run checks too.
 */
#include "selftests/lib/bound.h"
#include "selftests/lib/harness.h"
#include "selftests/lib/signals.h"

CHIP_FIXTURE(fault, 8155, EXTERNAL, "none");

static void configure(const char *injector, const char *setting, const char *value)
{
	char path[64];

	snprintf(path, sizeof(path), "/sys/kernel/debug/%s/%s", injector, setting);
	must(write_file(path, value));
}

/* Make @injector pass over whatever the kernel's @function allocates. */
static void spare(const char *injector, const char *function)
{
	FILE *symbols = fopen("/proc/kallsyms", "r");
	char line[640], name[512] = "", address[20] = "0x";

	must(symbols ? 0 : -errno);
	while (strcmp(name, function))
		must(fgets(line, sizeof(line), symbols) &&
		     sscanf(line, "%16s %*c %511s", address + 2, name) == 2 ? 0 : -ENOENT);
	configure(injector, "reject-start", address);
	/* The list is sorted, so the function ends where the next one starts. */
	must(fscanf(symbols, "%16s", address + 2) == 1 ? 0 : -ENOENT);
	configure(injector, "reject-end", address);
	fclose(symbols);
}

/* Let the kernel's injectors fail ordinary allocations, in silence. */
static void set_up_injectors(void)
{
	configure("failslab", "ignore-gfp-wait", "N");
	configure("failslab", "verbose", "0");
	configure("fail_page_alloc", "ignore-gfp-wait", "N");
	configure("fail_page_alloc", "min-order", "0");
	configure("fail_page_alloc", "verbose", "0");
	/*
	 * A cache grows on some tries and not on others. If that counted, the call's own
	 * allocations would be renumbered between tries, and some would never be failed.
	 */
	spare("failslab", "alloc_slab_obj_exts");
	spare("fail_page_alloc", "allocate_slab");
}

static int open_injector(void)
{
	static bool ready;

	if (!ready)
		set_up_injectors();
	ready = true;
	return must(or_errno(open("/proc/thread-self/fail-nth", O_RDWR)));
}

static void arm(int injector, int nth)
{
	char text[16];

	must(or_errno(pwrite(injector, text, sprintf(text, "%d", nth), 0)));
}

static bool fired(int injector)
{
	char text[16] = "";
	/* A fault that is still to come may hit either of these calls, and is then gone. */
	bool counted_down = pread(injector, text, sizeof(text) - 1, 0) > 0 && !atoi(text);

	if (pwrite(injector, "0", 1, 0) < 0)
		must(errno == EFAULT ? 0 : -errno);
	return counted_down;
}

/*
 * Run @try with its first allocation failing, then its second, until it makes no
 * more. After a success, @undo must work. Returns how many tries gave ENOMEM.
 */
static int each_failure(int fd, int (*try)(int fd), void (*undo)(int fd, int result))
{
	int injector = open_injector(), failures = 0;

	for (int nth = 1;; nth++) {
		int ret;
		bool injected;

		arm(injector, nth);
		ret = try(fd);
		injected = fired(injector);
		if (ret < 0 && injected) {
			failures += ret == -ENOMEM;
			continue;
		}
		undo(fd, must(ret));
		if (!injected)
			return failures;
	}
}

static int try_mkdir(int fd)
{
	return make_directory("t-345678901234567890");
}

static void undo_mkdir(int fd, int result)
{
	must(remove_directory("t-345678901234567890"));
}

static int try_live(int live)
{
	return or_errno(pwrite(live, "1", 1, 0));
}

static void undo_live(int live, int result)
{
	must(or_errno(pwrite(live, "0", 1, 0)));
}

static int try_control(int fd)
{
	return or_errno(open(CONTROL, O_RDWR));
}

static int try_make(int control)
{
	static const struct mcs85_layout layout = {
		.num_lines = 3, .lines = { { .name = "a", .hog = MCS85_HOG_LOW } },
	};

	return control_create(control, "t-b", 8155, MCS85_GPIO_PINS, &layout);
}

static int try_destroy(int control)
{
	return control_call(control, MCS85_IOC_DESTROY, "t-b", 0);
}

static void undo_make(int control, int result)
{
	must(try_destroy(control));
}

static void undo_destroy(int control, int result)
{
	must(try_make(control));
}

/* A line of "t-b", whose owner ends */
static int held_line;

static int try_force(int control)
{
	return control_call(control, MCS85_IOC_DESTROY, "", MCS85_DESTROY_FORCE);
}

static void make_and_hold(int control)
{
	int gpiochip;

	must(try_make(control));
	gpiochip = must(open_gpiochip("t-b", "pins"));
	held_line = must(request_lines(gpiochip, 1, 1, BOTH_EDGES, 0));
	close(gpiochip);
}

/* The name must be free while the old chip's line is still held. */
static void undo_force(int control, int result)
{
	int old_line = held_line;

	must(get_lines(old_line, 1) == -ENODEV ? 0 : -EPROTO);
	make_and_hold(control);
	close(old_line);
}

static int try_joined(int fd)
{
	struct mcs85_joined joined;

	return call(fd, MCS85_IOC_JOINED, &joined);
}

static int try_open(int fd)
{
	return open_chip("t-a", O_RDWR);
}

static int try_watch(int fd)
{
	return watch(fd, 1, 1, 1024);
}

static void undo_open(int fd, int result)
{
	close(result);
}

static int try_wire(int fd)
{
	return wire(fd, PA0, fd, PB0, 8, 0);
}

static void undo_wire(int fd, int result)
{
	must(unwire(fd, PB0, 8));
}

static int try_stimulus(int fd)
{
	return open_stimulus(fd, BY_TIME, 1024);
}

static int try_net(int fd)
{
	return join(PULL_UP, { fd, PA0 }, { fd, PB0 });
}

static void undo_net(int fd, int result)
{
	must(leave_net(fd, PA0));
	must(leave_net(fd, PB0));
}

static int try_snapshots(int fd)
{
	struct mcs85_snapshot snapshot = { .fd = fd };
	struct mcs85_snapshots one = { .snapshots = (unsigned long)&snapshot, .count = 1 };

	return call(fd, MCS85_IOC_SAVE, &one) ?: call(fd, MCS85_IOC_RESTORE, &one);
}

static int try_transfers(int rom)
{
	static struct mcs85_op ops[32] = { [0 ... 31] = { .code = MCS85_OP_SENSE } };
	struct mcs85_load image = { .data = (unsigned long)ops, .size = 4 };
	char byte = 0;

	if (pread(rom, &byte, 1, 0) < 0 || pwrite(rom, &byte, 1, 0) < 0)
		return -errno;
	return run_batch(rom, ops, 32) ?: call(rom, MCS85_IOC_LOAD, &image);
}

static void undo_nothing(int fd, int result)
{
}

TEST_F_TIMEOUT(fault, creating_a_chip, LONG_TEST)
{
	EXPECT_LT(0, each_failure(-1, try_mkdir, undo_mkdir));
	must(make_directory("t-b"));
	must(set_attribute("t-b", "gpio", "both"));
	EXPECT_LT(50, each_failure(open(CONFIGFS "/t-b/live", O_WRONLY), try_live, undo_live));
	EXPECT_EQ(-ENOENT, open_chip("t-b", O_RDONLY));
}

TEST_F_TIMEOUT(fault, creating_a_chip_with_names_and_hogs, LONG_TEST)
{
	must(make_directory("t-b"));
	must(set_attribute("t-b", "num_lines", "3"));
	must(set_attribute("t-b", "line_names", "0=a\n1="));
	must(set_attribute("t-b", "hogs", "0=input:a\n1=low:b\n2=high"));
	EXPECT_LT(20, each_failure(open(CONFIGFS "/t-b/live", O_WRONLY), try_live, undo_live));
	EXPECT_EQ(-ENOENT, open_chip("t-b", O_RDONLY));
}

TEST_F_TIMEOUT(fault, making_a_chip_through_the_control_node, LONG_TEST)
{
	long references = read_number("/sys/module/mcs85/refcnt");
	int control = must(try_control(-1));

	EXPECT_LT(0, each_failure(-1, try_control, undo_open));
	EXPECT_LT(20, each_failure(control, try_make, undo_make));
	EXPECT_EQ(-ENOENT, open_chip("t-b", O_RDONLY));
	EXPECT_EQ(1, each_failure(self->fd, try_joined, undo_nothing));
	close(control);
	EXPECT_EQ(references, read_number("/sys/module/mcs85/refcnt"));
}

TEST_F_TIMEOUT(fault, no_lack_of_memory_stops_a_chip_from_going, LONG_TEST)
{
	int control = must(try_control(-1));

	must(try_make(control));
	EXPECT_EQ(0, each_failure(control, try_destroy, undo_destroy));
	must(try_destroy(control));
	make_and_hold(control);
	EXPECT_EQ(0, each_failure(control, try_force, undo_force));
	close(held_line);
}

TEST_F(fault, opening_and_watching)
{
	EXPECT_LT(0, each_failure(self->fd, try_open, undo_open));
	EXPECT_LE(3, each_failure(self->fd, try_watch, undo_open));
	for (int i = 0; i < MCS85_WATCHES_MAX; i++)
		ASSERT_LE(0, try_watch(self->fd));
}

TEST_F(fault, stimuli_nets_and_snapshots)
{
	EXPECT_LE(3, each_failure(self->fd, try_stimulus, undo_open));
	for (int i = 0; i < MCS85_STIMULI_MAX; i++)
		ASSERT_LE(0, try_stimulus(self->fd));
	EXPECT_LE(1, each_failure(self->fd, try_net, undo_net));
	EXPECT_LE(2, each_failure(self->fd, try_snapshots, undo_nothing));
}

static int try_bind(int control)
{
	return bind_with(control, "t-d", "gpio-leds", "t-x/gpios=t-b.P0", 0);
}

static void undo_bind(int control, int result)
{
	must(unbind(control, "t-d"));
}

TEST_F_TIMEOUT(fault, binding_a_driver, LONG_TEST)
{
	int control = open_control();

	create("t-b", MCS85_TYPE_HEADER, EXTERNAL, "pins");
	/* Once without a failure, which loads the driver */
	undo_bind(control, must(try_bind(control)));
	EXPECT_LT(20, each_failure(control, try_bind, undo_bind));
	EXPECT_EQ(0, destroy("t-b"));
}

TEST_F(fault, wiring_allocates_nothing)
{
	EXPECT_EQ(0, each_failure(self->fd, try_wire, undo_wire));
}

TEST_F(fault, reading_writing_batching_and_loading)
{
	EXPECT_LE(4, each_failure(create("t-b", 8755, 0, "none"), try_transfers, undo_nothing));
}

TEST_HARNESS_MAIN
