// SPDX-License-Identifier: GPL-2.0-only
/*
 * Several processes make random calls, good and bad, on the same few chips, while
 * signals interrupt them and the parent kills them. The kernel's own checkers
 * find most faults; this checks error numbers and what must always hold.
 *
 * MCS85_SEED picks the calls, though not how they interleave. The run ends after
 * 20000 actions, or else after MCS85_SECONDS.
 */
#include <glob.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/time.h>

#include "selftests/lib/harness.h"
#include "selftests/lib/signals.h"

#define WORKERS		4
#define CHIPS		6
#define SLOTS		8
#define SHORT_RUN	20000

enum kind { NODE, WATCH, STIMULUS, LINES, GPIOCHIP, OWNER, KINDS };

static __u64 seed;
static int fds[KINDS][SLOTS];
static __u64 last_time[SLOTS];
static char *guard_page;
static unsigned long *calls;

CHIP_FIXTURE(exercise, 8155, 1000, "pins");

static unsigned int below(unsigned int limit)
{
	return next_random(&seed) % limit;
}

static int any(enum kind kind)
{
	return fds[kind][below(SLOTS)];
}

static void keep(enum kind kind, int fd)
{
	unsigned int slot = below(SLOTS);

	if (fd < 0)
		return;
	close(fds[kind][slot]);
	fds[kind][slot] = fd;
	if (kind == WATCH)
		last_time[slot] = 0;
}

static void require(bool condition, const char *what)
{
	must_succeed(condition ? 0 : -EPROTO, what);
}

/* Now and then, damage the argument or hand over one that runs into a guard page. */
static int hostile_call(int fd, unsigned long request, void *arg, size_t size)
{
	static const int errors[] = {
		0, EBADF, EBUSY, EFAULT, EINVAL, ENODEV, ENOTTY, EOPNOTSUPP, EROFS, E2BIG,
		EFBIG, ENOSPC, ELOOP, ENOENT, EINTR, EEXIST, EPERM, ENAMETOOLONG,
	};
	int ret;

	if (!below(12))
		((char *)arg)[below(size)] ^= 1 << below(8);
	if (!below(30)) {
		size = below(size);
		arg = memcpy(guard_page - size, arg, size);
	}
	if (!below(100))
		request ^= 0x10000 << below(4);

	ret = call(fd, request, arg);
	for (size_t i = 0; i < ARRAY_SIZE(errors); i++)
		if (ret == -errors[i])
			return ret;
	return must(ret);
}

static struct mcs85_op random_op(void)
{
	static const __u8 timer_writes[][2] = {
		{ TIMER_LO, 2 }, { TIMER_LO, 9 }, { TIMER_HI, 0x40 }, { TIMER_HI, 0xc0 },
		{ CSR, START }, { CSR, START | ALT4 | INTE_A | B_OUT },
	};
	unsigned int pick = below(ARRAY_SIZE(timer_writes));
	struct mcs85_op op = { .code = 1 + below(19) };

	if (op.code > MCS85_OP_PULL)
		return (struct mcs85_op){ .code = MCS85_OP_IO_WRITE, .addr = timer_writes[pick][0],
					  .data = timer_writes[pick][1] };
	if (op.code <= MCS85_OP_MEM_WRITE || op.code == MCS85_OP_ALE)
		op.addr = below(256);
	if (op.code <= MCS85_OP_MEM_WRITE || op.code == MCS85_OP_RD || op.code == MCS85_OP_WR)
		op.data = below(256);
	if (op.code == MCS85_OP_ALE)
		op.flags = below(8);
	if (op.code == MCS85_OP_TICK)
		op.clocks = below(20) ? below(100) : ~0ULL >> below(64);
	if (op.code == MCS85_OP_DRIVE || op.code == MCS85_OP_PULL) {
		op.mask = below(below(2) ? PIN(25) : PIN(17)) | (below(4) ? 0 : MCS85_DRIVE_OPEN);
		op.levels = below(below(8) ? PIN(RESET) : PIN(25));
	}
	return op;
}

static void do_op(void)
{
	struct mcs85_op op = random_op();

	hostile_call(any(NODE), MCS85_IOC_OP, &op, sizeof(op));
}

static void do_batch(void)
{
	static struct mcs85_op ops[MCS85_BATCH_MAX];
	struct mcs85_batch batch = { .ops = (unsigned long)ops,
				     .count = below(below(20) ? 6 : 99) };

	/* Few long batches would pass the checks without the same operation repeated. */
	for (unsigned int i = 0; i < batch.count; i++)
		ops[i] = i < 3 ? random_op() : ops[i - 3];
	/* Damage must not make the kernel write results over our own memory. */
	if (!below(20))
		batch.ops = (unsigned long)guard_page - below(48);
	if (!below(20))
		batch.count += 1 << below(32);
	if (!call(any(NODE), MCS85_IOC_BATCH, &batch))
		require(batch.done == batch.count, "a batch that succeeds runs whole");
}

static void do_state(void)
{
	struct mcs85_state s = {};
	struct mcs85_info info = {};
	int fd = any(NODE);

	hostile_call(fd, MCS85_IOC_INFO, &info, sizeof(info));
	if (call(fd, MCS85_IOC_STATE, &s))
		return;
	require(!((s.levels ^ s.rest) & ~(s.chip_driven | s.line_driven | s.wired | s.netted)),
		"a free pin is at its rest level");
	require(!((s.rest ^ s.pulls) & ~s.closed), "an open switch leaves a pin to its pull");
	require(!s.clock_hz || !((s.wired | s.netted) & PIN(TIMER_IN)), "TIMER IN has one source");
	require(!(s.wired & s.netted), "a pin has a wire or a net");
	require(!s.timer.flags || s.timer.phase < (s.timer.active & 0x3fff ?: 0x4000),
		"a timer is within its period");
	require(!(s.flags & MCS85_STATE_IN_RESET) || !(s.command | s.timer.flags), "reset holds");
	require(!s.timer.flags == !s.timer.next_change, "a running timer has a next edge");
}

static void do_clock_or_load(void)
{
	static const __u32 rates[] = { 0, 0, 0, 1, 1000, 3072000, 10000000 };
	struct mcs85_clock clock = { .hz = rates[below(ARRAY_SIZE(rates))], .flags = below(2) };
	struct mcs85_load image = { .data = (unsigned long)guard_page - 2048, .size = below(2100) };

	hostile_call(any(NODE), MCS85_IOC_SET_CLOCK, &clock, sizeof(clock));
	hostile_call(any(NODE), MCS85_IOC_LOAD, &image, sizeof(image));
}

static void do_wire(void)
{
	struct mcs85_wire request = { .action = 1 + below(5) % 3, .width = below(4) ? 1 : below(9),
				      .dst_pin = below(3) ? below(25) : TIMER_IN };

	if (request.action == MCS85_WIRE_ADD) {
		request.src_fd = any(below(20) ? NODE : WATCH);
		request.src_pin = below(2) ? below(25) : TIMER_OUT;
		request.flags = below(2);
	}
	hostile_call(any(NODE), MCS85_IOC_WIRE, &request, sizeof(request));
}

static void do_net(void)
{
	struct mcs85_net_pin others[3] = {};
	struct mcs85_net request = { .action = 1 + below(5) % 3, .pin = below(below(2) ? 4 : 25) };

	for (size_t i = 0; i < ARRAY_SIZE(others); i++)
		others[i] = (struct mcs85_net_pin){
			any(NODE), .pin = below(4) ? below(25) : TIMER_IN
		};
	if (request.action != MCS85_NET_REMOVE) {
		request.flags = !below(4);
		request.count = below(4);
		request.others = below(20) ? (unsigned long)others : (unsigned long)guard_page - 50;
	}
	/* A damaged GET could make the kernel write results over our own memory. */
	if (request.action == MCS85_NET_ADD && !request.count)
		hostile_call(any(NODE), MCS85_IOC_NET, &request, sizeof(request));
	else
		call(any(NODE), MCS85_IOC_NET, &request);
}

static void do_stimulus(void)
{
	struct mcs85_stimulus request = { .axis = below(2), .queue_size = 1 + below(300) };
	struct mcs85_record records[64];
	struct mcs85_progress so_far;
	struct mcs85_state s = {};
	int fd = any(STIMULUS);

	if (!below(4) && !hostile_call(any(NODE), MCS85_IOC_STIMULUS, &request, sizeof(request))) {
		fcntl(request.fd, F_SETFL, below(50) ? O_NONBLOCK : 0);
		keep(STIMULUS, request.fd);
	}

	call(any(NODE), MCS85_IOC_STATE, &s);
	records[0].when = below(2) ? s.time_ns : s.clocks;
	for (size_t i = 0; i < ARRAY_SIZE(records); i++)
		records[i] = (struct mcs85_record){
			records[i ? i - 1 : 0].when + below(1 << below(20)),
			below(PIN(below(26))), below(PIN(RESET))
		};
	play(fd, below(20) ? records : (void *)(guard_page - below(100)), below(64));
	if (read(fd, &so_far, sizeof(so_far)) > 0)
		require(so_far.late <= so_far.played, "only a record that was played is late");
	poll(&(struct pollfd){ .fd = fd, .events = POLLIN | POLLOUT }, 1, 0);
}

/* Dialogues share the descriptors of stimuli, so each also gets the other's records. */
static void do_dialogue(void)
{
	struct mcs85_stimulus request = { .axis = below(2), .queue_size = 1 + below(100),
					  .flags = MCS85_STIMULUS_DIALOGUE,
					  .drives = below(PIN(17)) & below(PIN(17)) };
	struct { struct mcs85_progress so_far; struct mcs85_record steps[64]; } buffer;
	int fd = any(STIMULUS), bytes;

	if (!below(2) && !hostile_call(any(NODE), MCS85_IOC_STIMULUS, &request, sizeof(request))) {
		fcntl(request.fd, F_SETFL, O_NONBLOCK);
		keep(STIMULUS, request.fd);
		fd = request.fd;
	}

	for (size_t i = 0; i < ARRAY_SIZE(buffer.steps); i++) {
		struct mcs85_record *step = &buffer.steps[i];

		*step = (struct mcs85_record){ below(3) ? 0 : below(1 << below(20)),
					       below(PIN(17)) & request.drives, below(PIN(RESET)) };
		if (!below(3))
			*step = (struct mcs85_record){ step->when, PIN(below(25)),
						       step->levels | MCS85_STEP_AWAIT };
		if (!below(30))
			step->mask |= MCS85_STEP_NEVER;
		if (!below(100))
			*step = (struct mcs85_record)END;
	}
	play(fd, buffer.steps, 1 + below(64));
	read(fd, guard_page - below(200), 1000);
	bytes = read(fd, &buffer, below(sizeof(buffer)));
	if (bytes > 0)
		require(bytes - sizeof(buffer.so_far) <=
			buffer.so_far.played * sizeof(*buffer.steps) &&
			buffer.so_far.status <= MCS85_DIALOGUE_FORBIDDEN &&
			!(buffer.so_far.status && buffer.so_far.late),
			"only a step that has acted has an outcome, and none is late");
}

/* Save some chips, and give them their states again, often damaged, or each other's. */
static void do_snapshots(void)
{
	static struct mcs85_snapshot snapshots[3];
	struct mcs85_snapshots request = { (unsigned long)snapshots, .count = 1 + below(3) };
	struct mcs85_marks marks = {};

	for (size_t i = 0; i < ARRAY_SIZE(snapshots); i++)
		snapshots[i].fd = any(NODE);
	call(any(NODE), MCS85_IOC_GET_MARKS, &marks);
	hostile_call(snapshots->fd, MCS85_IOC_USE_MARKS, &marks, sizeof(marks));
	if (below(2))
		call(any(NODE), MCS85_IOC_SAVE, &request);
	while (below(2))
		((char *)snapshots)[below(offsetof(struct mcs85_snapshot, memory))] ^=
			1 << below(8);
	hostile_call(any(NODE), MCS85_IOC_RESTORE, &request, sizeof(request));
}

static void do_memory(void)
{
	int fd = any(NODE), protection = below(2) ? PROT_READ : PROT_READ | PROT_WRITE;
	volatile char *page = mmap(NULL, 4096, protection, MAP_SHARED, fd, 0);
	char *buffer = guard_page - below(3000);

	lseek(fd, (off_t)below(3000) - 100, below(3));
	require(read(fd, buffer, below(3000)) <= 2048, "a read stays in the memory");
	require(write(fd, buffer, below(3000)) <= 2048, "a write stays in the memory");
	if (page == MAP_FAILED)
		return;
	if (page[below(4096)] != 1 && protection & PROT_WRITE)
		page[below(4096)]++;
	munmap((char *)page, 4096);
}

static void do_watch(void)
{
	struct mcs85_watch request = { .rising = below(PIN(17)), .queue_size = 1 << below(13),
				       .falling = below(2) << TIMER_OUT | below(2) << TIMER_IN };

	if (!hostile_call(any(NODE), MCS85_IOC_WATCH, &request, sizeof(request))) {
		fcntl(request.fd, F_SETFL, below(50) ? O_NONBLOCK : 0);
		keep(WATCH, request.fd);
	}
}

static void do_read_watch(void)
{
	unsigned int slot = below(SLOTS);
	struct mcs85_event events[64];
	int count = read_events(fds[WATCH][slot], events, 1 + below(64));

	for (int i = 0; i < count; i++) {
		require(events[i].time_ns >= last_time[slot], "time never runs backwards");
		require(events[i].changed || events[i].lost, "a record says something");
		last_time[slot] = events[i].time_ns;
	}
	poll(&(struct pollfd){ .fd = fds[WATCH][slot], .events = POLLIN }, 1, 0);
	read_events(any(WATCH), (struct mcs85_event *)(guard_page - below(100)), 4);
}

static void do_gpio(void)
{
	static const __u64 flags[] = {
		0, INPUT, OUTPUT, OPEN_DRAIN, RISING, FALLING, BOTH_EDGES,
		INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN, OUTPUT | GPIO_V2_LINE_FLAG_OPEN_SOURCE,
	};
	__u64 flag = flags[below(ARRAY_SIZE(flags))];

	if (!below(4))
		keep(GPIOCHIP, open_gpiochip(numbered(below(CHIPS)), below(3) ? "pins" : "cpu"));
	if (!below(3))
		keep(LINES, request_lines(any(GPIOCHIP), below(3) ? below(24) : TIMER_OUT,
					  1 + below(2), flag, below(4)));
	if (!below(4))
		configure_lines(any(LINES), flag, below(4));
	set_lines(any(LINES), 1 + below(3), below(4));
	get_lines(any(LINES), 1 + below(3));
}

static void do_lifetime(void)
{
	static const char *const types[] = { "8155", "8155", "8155", "8156", "8355", "8755" };
	static const char *const sides[] = { "pins", "pins", "both", "cpu", "none" };
	char name[MCS85_NAME_SIZE];

	strcpy(name, numbered(below(CHIPS)));
	if (!below(10))
		destroy(name);
	if (!make_directory(name)) {
		set_attribute(name, "type", types[below(ARRAY_SIZE(types))]);
		set_attribute(name, "gpio", sides[below(ARRAY_SIZE(sides))]);
	}
	set_attribute(name, "live", "1");
	keep(NODE, open_chip(name, below(8) ? O_RDWR : O_RDONLY));
}

/* The same names as in configfs. A damaged request can make another, so only those are kept. */
static void do_owner(void)
{
	static const __u32 types[] = { 8155, 8155, 8156, 8355, 8755, MCS85_TYPE_HEADER };
	struct mcs85_layout layout = { .label = "t-label" };
	struct mcs85_create request = { .type = types[below(ARRAY_SIZE(types))], .gpio = below(4),
					.clock_hz = below(2) * 1000 };
	struct mcs85_object object = { .flags = below(2) ? 0 : 1 << below(3) };
	struct mcs85_joined joined;
	int fd = any(OWNER);

	if (!below(8))
		keep(OWNER, or_errno(open(CONTROL, O_RDWR)));
	if (!call(any(NODE), MCS85_IOC_JOINED, &joined))
		require(joined.count && *joined.names[joined.count - 1], "an island has its chips");

	if (!below(3))
		request.layout = (unsigned long)(below(8) ? (char *)&layout : guard_page - 100);
	layout.lines[below(8)].hog = below(4);
	strcpy(request.name, numbered(below(CHIPS)));
	if (!hostile_call(fd, MCS85_IOC_CREATE, &request, sizeof(request)))
		keep(NODE, open_chip(request.name, O_RDWR));

	if (below(2))
		strcpy(object.name, numbered(below(CHIPS)));
	if (object.flags == MCS85_KEEP_FOR_FD)
		object.fd = any(below(4) ? OWNER : NODE);
	if (!below(4))
		hostile_call(fd, MCS85_IOC_DESTROY, &object, sizeof(object));
	else if (!below(4) && (*object.name || object.flags))
		call(fd, MCS85_IOC_KEEP, &object);
	flock(any(OWNER), below(2) ? LOCK_EX | LOCK_NB : LOCK_UN);
}

static void do_close(void)
{
	int *fd = &fds[below(2) ? LINES : below(KINDS)][below(SLOTS)];

	close(*fd);
	*fd = -1;
}

static void interrupted(int signal)
{
}

static int start_worker(__u64 worker_seed)
{
	static void (*const actions[])(void) = {
		do_op, do_op, do_op, do_op, do_op, do_op, do_batch, do_batch, do_state, do_state,
		do_clock_or_load, do_wire, do_wire, do_memory, do_watch, do_read_watch,
		do_read_watch, do_gpio, do_gpio, do_lifetime, do_owner, do_close, do_close,
		do_net, do_stimulus, do_stimulus, do_dialogue, do_dialogue, do_snapshots,
	};
	struct itimerval often = { { 0, 7000 }, { 0, 7000 } };
	struct sigaction action = { .sa_handler = interrupted };
	int pid = must(or_errno(fork()));

	if (pid)
		return pid;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	seed = worker_seed;
	memset(fds, -1, sizeof(fds));
	sigaction(SIGALRM, &action, NULL);
	setitimer(ITIMER_REAL, &often, NULL);
	for (;;) {
		actions[below(ARRAY_SIZE(actions))]();
		__atomic_fetch_add(calls, 1, __ATOMIC_RELAXED);
	}
}

TEST_F_TIMEOUT(exercise, random_calls_break_nothing, 24 * 3600)
{
	__u64 first_seed = setting("MCS85_SEED", 85), seconds = setting("MCS85_SECONDS", 0);
	__u64 end = now_ns() + seconds * SECOND, started = 0;
	long taint = atol(read_file("/proc/sys/kernel/tainted"));
	int workers[WORKERS];
	glob_t orphans;

	TH_LOG("MCS85_SEED=%llu", first_seed);
	calls = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	guard_page = mmap(NULL, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	guard_page += 4096;
	must(or_errno(mprotect(guard_page, 4096, PROT_NONE)));

	for (; started < WORKERS; started++)
		workers[started] = start_worker(first_seed << 32 | started);
	while (seconds ? now_ns() < end : *calls < SHORT_RUN) {
		int *worker = &workers[started % WORKERS];

		for (unsigned long goal = *calls + 2000; *calls < goal; usleep(20000)) {
			ASSERT_EQ(0, waitpid(-1, NULL, WNOHANG))
				TH_LOG("a worker failed; MCS85_SEED=%llu", first_seed);
		}
		kill(*worker, SIGKILL);
		ASSERT_EQ(-SIGKILL, wait_exit(*worker));
		*worker = start_worker(first_seed << 32 | started++);
	}
	for (int i = 0; i < WORKERS; i++) {
		kill(workers[i], SIGKILL);
		EXPECT_EQ(-SIGKILL, wait_exit(workers[i]));
	}
	TH_LOG("%lu actions, each of one or more calls", *calls);
	/* With their holders gone, the gpiochips of dead chips follow. */
	for (; !glob("/sys/devices/gpiochip*", 0, NULL, &orphans); usleep(20000))
		globfree(&orphans);
	EXPECT_EQ(taint, atol(read_file("/proc/sys/kernel/tainted")));
}

TEST_HARNESS_MAIN
