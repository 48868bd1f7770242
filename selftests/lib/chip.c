// SPDX-License-Identifier: GPL-2.0-only
#include <dirent.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "chip.h"
#include "system.h"

#define PATH_SIZE	512

int must_succeed(int result, const char *what)
{
	if (result >= 0)
		return result;
	printf("# %s: %s\n", what, strerror(-result));
	fflush(stdout);
	abort();
}

int or_errno(long result)
{
	return result < 0 ? -errno : (int)result;
}

int call(int fd, unsigned long request, void *arg)
{
	return or_errno(ioctl(fd, request, arg));
}

int write_file(const char *path, const char *text)
{
	int ret, fd = or_errno(open(path, O_WRONLY));

	if (fd < 0)
		return fd;
	ret = or_errno(write(fd, text, strlen(text)));
	close(fd);
	return ret < 0 ? ret : 0;
}

/* The text without its last newline, or "" if it cannot be read. */
const char *read_file(const char *path)
{
	static __thread char text[8192];
	int fd = open(path, O_RDONLY);
	ssize_t length = read(fd, text, sizeof(text) - 1);

	close(fd);
	if (length > 0 && text[length - 1] == '\n')
		length--;
	text[length < 0 ? 0 : length] = 0;
	return text;
}

__u64 now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * SECOND + now.tv_nsec;
}

/* How many times a loop turns in @ns: whatever the interrupts leave over. */
double spin(__u64 ns)
{
	__u64 end = now_ns() + ns, turns = 0;

	while (now_ns() < end)
		turns++;
	return turns;
}

/* The high half of a 64-bit linear congruential generator, with Knuth's constants. */
__u32 next_random(__u64 *seed)
{
	*seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
	return *seed >> 32;
}

const char *numbered(unsigned int number)
{
	static __thread char name[MCS85_NAME_SIZE];

	snprintf(name, sizeof(name), "t-%u", number);
	return name;
}

static const char *path_of(const char *directory, const char *name, const char *leaf)
{
	static __thread char path[PATH_SIZE];

	snprintf(path, sizeof(path), "%s/%s%s%s", directory, name, *leaf ? "/" : "", leaf);
	return path;
}

int make_directory(const char *name)
{
	return or_errno(mkdir(path_of(CONFIGFS, name, ""), 0755));
}

int remove_directory(const char *name)
{
	return or_errno(rmdir(path_of(CONFIGFS, name, "")));
}

int set_attribute(const char *name, const char *attribute, const char *value)
{
	return write_file(path_of(CONFIGFS, name, attribute), value);
}

static int set_number(const char *name, const char *attribute, unsigned int value)
{
	char text[16];

	snprintf(text, sizeof(text), "%u", value);
	return set_attribute(name, attribute, text);
}

const char *sysfs_attribute(const char *name, const char *attribute)
{
	return read_file(path_of("/sys/class/mcs85", name, attribute));
}

/* A failure may leave the directory. */
int try_create(const char *name, unsigned int type, unsigned int hz, const char *gpio)
{
	return make_directory(name) ?: set_number(name, "type", type) ?:
	       set_number(name, "clock_hz", hz) ?: set_attribute(name, "gpio", gpio) ?:
	       set_attribute(name, "live", "1");
}

int create(const char *name, unsigned int type, unsigned int hz, const char *gpio)
{
	must(try_create(name, type, hz, gpio));
	return must(open_chip(name, O_RDWR));
}

int control_create(int control, const char *name, unsigned int type, unsigned int gpio,
		   const struct mcs85_layout *layout)
{
	struct mcs85_create request = { .type = type, .gpio = gpio, .layout = (uintptr_t)layout };

	snprintf(request.name, sizeof(request.name), "%s", name);
	return call(control, MCS85_IOC_CREATE, &request);
}

/* DESTROY or KEEP, of a chip or, if @name is empty, of all that the file owns. */
int control_call(int control, unsigned long request, const char *name, unsigned int flags)
{
	struct mcs85_object object = { .flags = flags };

	snprintf(object.name, sizeof(object.name), "%s", name);
	return call(control, request, &object);
}

int open_chip(const char *name, int flags)
{
	return or_errno(open(path_of("/dev/mcs85", name, ""), flags));
}

int destroy(const char *name)
{
	return set_attribute(name, "live", "0") ?: remove_directory(name);
}

static int destroy_kept(const char *name)
{
	int control = must(or_errno(open(CONTROL, O_RDWR)));
	int ret = control_call(control, MCS85_IOC_DESTROY, name, 0);

	close(control);
	return ret;
}

static void destroy_each(const char *directory, int (*remove_chip)(const char *name))
{
	struct dirent **entries;
	int i, count = must(or_errno(scandir(directory, &entries, NULL, NULL)));

	for (i = 0; i < count; i++) {
		if (!strncmp(entries[i]->d_name, "t-", 2))
			must(remove_chip(entries[i]->d_name));
		free(entries[i]);
	}
	free(entries);
}

void destroy_test_chips(void)
{
	destroy_each(CONFIGFS, destroy);
	destroy_each("/sys/class/mcs85", destroy_kept);
}

/* Remove every descriptor, test module and test chip: those of an aborted test too. */
void clean_up(void)
{
	closefrom(3);
	unload("mcs85_early");
	unload("mcs85_example");
	unload("mcs85_handlers");
	unload("mcs85_irq_test");
	unload("mcs85_waiter");
	destroy_test_chips();
}

struct mcs85_op run_op(int fd, struct mcs85_op op)
{
	must(call(fd, MCS85_IOC_OP, &op));
	return op;
}

int run_batch(int fd, struct mcs85_op *ops, unsigned int count)
{
	struct mcs85_batch batch = { .ops = (unsigned long)ops, .count = count };

	return call(fd, MCS85_IOC_BATCH, &batch);
}

int in(int fd, unsigned int reg)
{
	return run_op(fd, (struct mcs85_op){ .code = MCS85_OP_IO_READ, .addr = reg }).data;
}

void out(int fd, unsigned int reg, unsigned int value)
{
	run_op(fd, (struct mcs85_op){ .code = MCS85_OP_IO_WRITE, .addr = reg, .data = value });
}

void drive(int fd, __u32 mask, __u32 levels)
{
	run_op(fd, (struct mcs85_op){ .code = MCS85_OP_DRIVE, .mask = mask, .levels = levels });
}

void drive_pin(int fd, unsigned int pin, bool level)
{
	drive(fd, PIN(pin), level ? PIN(pin) : 0);
}

void open_switch(int fd, unsigned int pin)
{
	drive(fd, MCS85_DRIVE_OPEN, PIN(pin));
}

int pull_pin(int fd, unsigned int pin, bool up)
{
	struct mcs85_op op = { .code = MCS85_OP_PULL, .mask = PIN(pin), .levels = -up };

	return call(fd, MCS85_IOC_OP, &op);
}

void drive_port(int fd, unsigned int first_pin, unsigned int value)
{
	drive(fd, (first_pin == PC0 ? 0x3fU : 0xffU) << first_pin, value << first_pin);
}

/* Flip a pin up to MCS85_BATCH_MAX times, in one call. */
void toggle(int fd, unsigned int pin, unsigned int times)
{
	static __thread struct mcs85_op ops[MCS85_BATCH_MAX];
	unsigned int i, level = sense_pin(fd, pin);

	for (i = 0; i < times; i++) {
		level = !level;
		ops[i] = (struct mcs85_op){ .code = MCS85_OP_DRIVE, .mask = PIN(pin),
					    .levels = level << pin };
	}
	must(run_batch(fd, ops, times));
}

static __u32 sense(int fd)
{
	return run_op(fd, (struct mcs85_op){ .code = MCS85_OP_SENSE }).levels;
}

int sense_pin(int fd, unsigned int pin)
{
	return sense(fd) >> pin & 1;
}

int sense_port(int fd, unsigned int first_pin)
{
	return sense(fd) >> first_pin & (first_pin == PC0 ? 0x3f : 0xff);
}

void tick(int fd, __u64 clocks)
{
	run_op(fd, (struct mcs85_op){ .code = MCS85_OP_TICK, .clocks = clocks });
}

void reset(int fd)
{
	run_op(fd, (struct mcs85_op){ .code = MCS85_OP_RESET });
}

void set_count(int fd, unsigned int setting)
{
	out(fd, TIMER_LO, setting & 0xff);
	out(fd, TIMER_HI, setting >> 8);
}

void start_timer(int fd, unsigned int setting)
{
	set_count(fd, setting);
	out(fd, CSR, START);
}

int counter(int fd)
{
	return in(fd, TIMER_HI) << 8 | in(fd, TIMER_LO);
}

int set_clock(int fd, unsigned int hz)
{
	struct mcs85_clock clock = { .hz = hz };

	return call(fd, MCS85_IOC_SET_CLOCK, &clock);
}

struct mcs85_state state(int fd)
{
	struct mcs85_state result;

	must(call(fd, MCS85_IOC_STATE, &result));
	return result;
}

int wire(int src, unsigned int src_pin, int dst, unsigned int dst_pin, unsigned int width,
	 unsigned int flags)
{
	struct mcs85_wire request = { .action = MCS85_WIRE_ADD, .flags = flags, .width = width,
				      .dst_pin = dst_pin, .src_pin = src_pin, .src_fd = src };

	return call(dst, MCS85_IOC_WIRE, &request);
}

int unwire(int dst, unsigned int dst_pin, unsigned int width)
{
	struct mcs85_wire request = { .action = MCS85_WIRE_REMOVE, .dst_pin = dst_pin,
				      .width = width };

	return call(dst, MCS85_IOC_WIRE, &request);
}

int watch(int fd, __u32 rising, __u32 falling, unsigned int queue_size)
{
	struct mcs85_watch request = { .rising = rising, .falling = falling,
				       .queue_size = queue_size };
	int ret = call(fd, MCS85_IOC_WATCH, &request);

	if (ret)
		return ret;
	fcntl(request.fd, F_SETFL, O_NONBLOCK);
	return request.fd;
}

int watch_pin(int fd, unsigned int pin, unsigned int queue_size)
{
	return must(watch(fd, PIN(pin), PIN(pin), queue_size));
}

/* The number of records, which is 0 if none waits. */
int read_events(int fd, struct mcs85_event *events, size_t room)
{
	int ret = or_errno(read(fd, events, room * sizeof(*events)));

	if (ret == -EAGAIN)
		return 0;
	return ret < 0 ? ret : ret / (int)sizeof(*events);
}

/* Add all that waits to @tally, checking that time never runs backwards. */
void drain(int fd, struct tally *tally)
{
	struct mcs85_event events[256];
	int i, count;

	while ((count = read_events(fd, events, 256)) > 0) {
		for (i = 0; i < count; i++) {
			if (events[i].time_ns < tally->last.time_ns)
				must_succeed(-ERANGE, "a record is older than the one before");
			tally->records += !!events[i].changed;
			tally->lost += events[i].lost;
			tally->last = events[i];
		}
	}
}

int poll_now(int fd)
{
	struct pollfd entry = { .fd = fd, .events = POLLIN };

	must(or_errno(poll(&entry, 1, 0)));
	return entry.revents;
}

/* The test's own time limit ends a wait that is in vain. */
void wait_readable(int fd)
{
	struct pollfd entry = { .fd = fd, .events = POLLIN };

	must(or_errno(poll(&entry, 1, -1)));
}

/* Wait until a child is in an interruptible sleep. */
void wait_asleep(int pid)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/%d/stat", pid);
	while (!strstr(read_file(path), ") S "))
		usleep(1000);
}

/* A child's exit status, or minus the signal that ended it. */
int wait_exit(int pid)
{
	int status;

	must(or_errno(waitpid(pid, &status, 0)));
	return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}
