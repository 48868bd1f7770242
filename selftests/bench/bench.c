// SPDX-License-Identifier: GPL-2.0-only
/*
 * bench [NAME...]: measure mcs85 beside its peers, in a guest that has gpio-sim.
 * Each line of output is a name, our figure and the peer's. Costs are in
 * nanoseconds, which under -icount are instructions.
 */
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "selftests/lib/chip.h"
#include "selftests/lib/lines.h"
#include "selftests/lib/signals.h"
#include "selftests/lib/system.h"

#define SIM		"/sys/kernel/config/gpio-sim/peer"
#define ROUNDS		9
#define SAMPLES		501
#define LENGTH(array)	(sizeof(array) / sizeof(*(array)))

/* What the measured functions work on */
static int chip, gpiochip, sim, lines, pulls[2], null;
static struct mcs85_op full_batch[MCS85_BATCH_MAX];

static int by_value(const void *a, const void *b)
{
	const double *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

static double median(double *values, size_t count)
{
	qsort(values, count, sizeof(*values), by_value);
	return values[count / 2];
}

/* The cost of one call: the median of some rounds of @calls. */
static double cost(void (*run)(unsigned int i), unsigned int calls)
{
	double rounds[ROUNDS];

	for (int round = 0; round < ROUNDS; round++) {
		__u64 start = now_ns();

		for (unsigned int i = 0; i < calls; i++)
			run(i);
		rounds[round] = (double)(now_ns() - start) / calls;
	}
	return median(rounds, ROUNDS);
}

static void check(bool failed)
{
	if (failed)
		must(-errno ?: -EPROTO);
}

static void start_gpio_sim(void)
{
	char name[32], path[128];

	check(mkdir(SIM, 0755) || mkdir(SIM "/bank", 0755));
	must(write_file(SIM "/bank/num_lines", "25"));
	must(write_file(SIM "/live", "1"));
	snprintf(name, sizeof(name), "%.31s", read_file(SIM "/bank/chip_name"));
	snprintf(path, sizeof(path), "/dev/%s", name);
	sim = must(or_errno(open(path, O_RDWR)));
	for (int i = 0; i < 2; i++) {
		snprintf(path, sizeof(path), "/sys/bus/gpio/devices/%s/sim_gpio%d/pull", name, i);
		pulls[i] = must(or_errno(open(path, O_WRONLY)));
	}
}

/* Calls. Each write changes all eight pins. */

static void null_ioctl(unsigned int i)
{
	check(ioctl(null, MCS85_IOC_OP, NULL) != -1);
}

static void read_register(unsigned int i)
{
	struct mcs85_op op = { .code = MCS85_OP_IO_READ, .addr = PA };

	check(ioctl(chip, MCS85_IOC_OP, &op));
}

static void write_port(unsigned int i)
{
	struct mcs85_op op = { .code = MCS85_OP_IO_WRITE, .addr = PA, .data = i & 1 ? 0x55 : 0xaa };

	check(ioctl(chip, MCS85_IOC_OP, &op));
}

static void write_batch(unsigned int i)
{
	must(run_batch(chip, full_batch, MCS85_BATCH_MAX));
}

/* What an emulator does for one OUT instruction. */
static void emulator_step(unsigned int i)
{
	struct mcs85_op ops[] = {
		{ .code = MCS85_OP_TICK, .clocks = 10 },
		{ .code = MCS85_OP_IO_WRITE, .addr = PA, .data = i & 1 ? 0x55 : 0xaa },
		{ .code = MCS85_OP_SENSE },
	};

	must(run_batch(chip, ops, LENGTH(ops)));
}

static void set_8_lines(unsigned int i)
{
	struct gpio_v2_line_values values = { .mask = 0xff, .bits = i & 1 ? 0x55 : 0xaa };

	check(ioctl(lines, GPIO_V2_LINE_SET_VALUES_IOCTL, &values));
}

static void get_8_lines(unsigned int i)
{
	struct gpio_v2_line_values values = { .mask = 0xff };

	check(ioctl(lines, GPIO_V2_LINE_GET_VALUES_IOCTL, &values));
}

static void drive_line(unsigned int line, bool high)
{
	struct mcs85_op op = { .code = MCS85_OP_DRIVE, .mask = 1 << line, .levels = high << line };

	check(ioctl(chip, MCS85_IOC_OP, &op));
}

static void pull_line(unsigned int line, bool high)
{
	check(pwrite(pulls[line], high ? "pull-up" : "pull-down", high ? 7 : 9, 0) < 0);
}

static void drive_pa0(unsigned int i)
{
	drive_line(0, !(i & 1));
}

static void pull_line_0(unsigned int i)
{
	pull_line(0, !(i & 1));
}

static void our_edge(unsigned int i)
{
	drive_pa0(i);
	check(next_edge(lines) == (int)(i & 1));
}

static void peer_edge(unsigned int i)
{
	pull_line_0(i);
	check(next_edge(lines) == (int)(i & 1));
}

static double lines_cost(int on, unsigned int count, __u64 flags, void (*run)(unsigned int))
{
	double result;

	lines = must(request_lines(on, 0, count, flags, 0));
	result = cost(run, 1000);
	close(lines);
	return result;
}

/* Benchmarks. Each puts ours in result[0] and its peer's in result[1]. */

static void register_read(double *result)
{
	result[0] = cost(read_register, 2000);
	result[1] = cost(null_ioctl, 2000);
}

static void register_read_running(double *result)
{
	start_timer(chip, SQUARE | 606);
	register_read(result);
}

static void port_write(double *result)
{
	out(chip, CSR, A_OUT);
	result[0] = cost(write_port, 2000);
	result[1] = lines_cost(sim, 8, OUTPUT, set_8_lines);
}

static void batch(double *result)
{
	for (int i = 0; i < MCS85_BATCH_MAX; i++)
		full_batch[i] = (struct mcs85_op){ .code = MCS85_OP_IO_WRITE, .addr = PA,
						   .data = i & 1 ? 0x55 : 0xaa };
	out(chip, CSR, A_OUT);
	result[0] = cost(write_batch, 10) / MCS85_BATCH_MAX;
	result[1] = lines_cost(sim, 8, OUTPUT, set_8_lines);
}

static void step(double *result)
{
	must(set_clock(chip, EXTERNAL));
	set_count(chip, SQUARE | 606);
	out(chip, CSR, START | A_OUT);
	result[0] = cost(emulator_step, 2000);
	result[1] = cost(null_ioctl, 2000);
}

/* The watch has room for every record, so none takes the cheaper way of being lost. */
static void wired_write(double *result)
{
	int other = create("t-b", 8155, 3072000, "pins");

	must(wire(chip, PA0, other, PA0, 8, 0));
	must(watch(other, 0xff, 0xff, MCS85_WATCH_QUEUE_MAX));
	out(chip, CSR, A_OUT);
	result[0] = cost(write_port, 2000);
	result[1] = cost(null_ioctl, 2000);
}

static void gpio_set(double *result)
{
	result[0] = lines_cost(gpiochip, 8, OUTPUT, set_8_lines);
	result[1] = lines_cost(sim, 8, OUTPUT, set_8_lines);
}

static void set_line(unsigned int i)
{
	struct gpio_v2_line_values values = { .mask = 1, .bits = !(i & 1) };

	check(ioctl(lines, GPIO_V2_LINE_SET_VALUES_IOCTL, &values));
}

static void answered_set(double *result)
{
	const struct mcs85_record echo[] = {
		AWAIT(PA0, 1), DRIVE(PB0, 0), AWAIT(PA0, 0), DRIVE(PB0, 1),
	};
	int dialogue;

	result[1] = lines_cost(gpiochip, 1, OUTPUT, set_line);
	dialogue = must(talk(chip, BY_TIME, echo, LENGTH(echo), ROUNDS * 1000 / 2));
	result[0] = lines_cost(gpiochip, 1, OUTPUT, set_line);
	check(progress(dialogue).status != MCS85_DIALOGUE_DONE);
}

static void gpio_get(double *result)
{
	result[0] = lines_cost(gpiochip, 8, INPUT, get_8_lines);
	result[1] = lines_cost(sim, 8, INPUT, get_8_lines);
}

static void edge(double *result)
{
	drive_pa0(1);
	pull_line_0(1);
	result[0] = lines_cost(gpiochip, 1, BOTH_EDGES, our_edge);
	result[1] = lines_cost(sim, 1, BOTH_EDGES, peer_edge);
}

/* Both sides sleep in read(), and are timed from the instant that was due. */
static void timer(double *result)
{
	int edges = watch_pin(chip, TIMER_OUT, 4096), ticks = timerfd_create(CLOCK_MONOTONIC, 0);
	struct itimerspec every = { .it_interval.tv_nsec = 1000000 };
	double late[SAMPLES];
	__u64 due, expirations;

	fcntl(edges, F_SETFL, 0);
	start_timer(chip, SQUARE | 6144);
	for (int i = 0; i < SAMPLES; i++) {
		struct mcs85_event event;

		check(read(edges, &event, sizeof(event)) < 0);
		late[i] = now_ns() - event.time_ns;
	}
	close(edges);
	result[0] = median(late, SAMPLES);

	due = now_ns() + 1000000;
	every.it_value = (struct timespec){ due / SECOND, due % SECOND };
	check(timerfd_settime(ticks, TFD_TIMER_ABSTIME, &every, NULL));
	for (int i = 0; i < SAMPLES; i++) {
		check(read(ticks, &expirations, sizeof(expirations)) < 0);
		late[i] = now_ns() - due;
		due += expirations * 1000000;
	}
	close(ticks);
	result[1] = median(late, SAMPLES);
}

/* @count chips share 5000 edges a second, evenly spread, so that each is a wake-up. */
static double edge_cost(int count)
{
	const __u64 span = SECOND;
	double idle = spin(span), busy, edges = 0;
	int fds[1000], watches[1000];
	__u64 start;

	for (int i = 0; i < count; i++) {
		fds[i] = create(numbered(i), 8155, 10000, "none");
		/* On TIMER_OUT itself, a watch that is not being read would cost nothing. */
		must(wire(fds[i], TIMER_OUT, fds[i], PA0, 1, 0));
		watches[i] = watch_pin(fds[i], PA0, 4096 / count * 8);
		set_count(fds[i], SQUARE | 4 * count);
	}
	/* Each clock's phase is set by when its rate is. */
	start = now_ns();
	for (int i = 0; i < count; i++) {
		while (now_ns() < start + i * 200000ULL)
			;
		must(set_clock(fds[i], 10000));
		out(fds[i], CSR, START);
	}

	start = now_ns();
	busy = spin(span);
	for (int i = 0; i < count; i++) {
		struct mcs85_event event;

		must(set_clock(fds[i], EXTERNAL));
		while (read_events(watches[i], &event, 1) == 1)
			edges += event.changed && event.time_ns - start < span;
		close(watches[i]);
		close(fds[i]);
		must(destroy(numbered(i)));
	}
	return span * (1 - busy / idle) / edges;
}

static void scale(double *result)
{
	result[0] = edge_cost(1000);
	result[1] = edge_cost(10);
}

/* False once the lines have been quiet for a while. */
static bool has_more_events(void)
{
	return poll_now(lines) || (!usleep(300000) && poll_now(lines));
}

/* Events of a burst of 1000 edges that have the polarity that follows the one before. */
static double burst_on(int on, void (*flip)(unsigned int i))
{
	int right = 0, level = 0;

	flip(1);
	lines = must(request_lines(on, 0, 1, BOTH_EDGES, 0));
	for (unsigned int i = 0; i < 1000; i++)
		flip(i);
	while (has_more_events()) {
		int next = next_edge(lines);

		right += next != level;
		level = next;
	}
	close(lines);
	return right;
}

static void burst(double *result)
{
	result[0] = burst_on(gpiochip, drive_pa0);
	result[1] = burst_on(sim, pull_line_0);
}

/* Of 1000 random edges on two lines, those whose event has their place, line and polarity. */
static double order_on(int on, void (*set)(unsigned int line, bool high))
{
	struct { unsigned int line, high; } edges[1000];
	bool levels[2] = { true, true };
	__u64 seed = 1;
	int right = 0;

	set(0, true);
	set(1, true);
	lines = must(request_lines(on, 0, 2, BOTH_EDGES, 0));
	for (size_t i = 0; i < LENGTH(edges); i++) {
		edges[i].line = next_random(&seed) % 2;
		levels[edges[i].line] ^= 1;
		edges[i].high = levels[edges[i].line];
		set(edges[i].line, edges[i].high);
	}
	for (size_t i = 0; i < LENGTH(edges) && has_more_events(); i++) {
		struct gpio_v2_line_event event;

		check(read(lines, &event, sizeof(event)) < 0);
		right += event.offset == edges[i].line &&
			 (event.id == GPIO_V2_LINE_EVENT_RISING_EDGE) == edges[i].high;
	}
	close(lines);
	return right;
}

static void order(double *result)
{
	result[0] = order_on(gpiochip, drive_line);
	result[1] = order_on(sim, pull_line);
}

/* Raise the rate from the lecture's 9900 edges a second, until half a second loses one. */
static double lossless_rate(unsigned int pin)
{
	static const unsigned int rates[] = {
		9900, 100000, 250000, 500000, 1000000, 1250000, 1500000, 2000000, 3072000, 5000000,
		7500000, MCS85_CLOCK_HZ_MAX,
	};
	unsigned int best = 0;

	for (size_t step = 0; step < LENGTH(rates); step++) {
		unsigned int hz = rates[step];
		struct tally tally = {};
		int edges;

		must(set_clock(chip, hz));
		edges = watch_pin(chip, pin, MCS85_WATCH_QUEUE_MAX);
		while (tally.records < hz / 2 && !tally.lost) {
			struct mcs85_event events[1024];
			int count = must(read_events(edges, events, LENGTH(events)));

			for (int i = 0; i < count; i++)
				tally.lost += events[i].lost;
			tally.records += count;
			if (!count)
				wait_readable(edges);
		}
		close(edges);
		if (tally.lost)
			break;
		best = hz;
	}
	return best;
}

/* To a watch on TIMER OUT, and to one behind a wire, for which each edge is a step. */
static void rate(double *result)
{
	start_timer(chip, SQUARE | 2);
	result[0] = lossless_rate(TIMER_OUT);
	must(wire(chip, TIMER_OUT, chip, PA0, 1, 0));
	result[1] = lossless_rate(PA0);
}

/*
 * Play 1000 bytes of 55H at 9600 baud, which is an edge for each bit, into a GPIO request.
 * The results are the furthest that an event's timestamp is from its due time, and how
 * much later the last hundred are than the first hundred, on average.
 */
static void uart(double *result)
{
	static struct mcs85_record bits[10000];
	int stimulus = must(open_stimulus(chip, BY_TIME, LENGTH(bits)));
	__u64 first = now_ns() + SECOND / 10;

	for (size_t i = 0; i < LENGTH(bits); i++)
		bits[i] = (struct mcs85_record){ first + i * SECOND / 9600, PIN(PA0), i & 1 };
	lines = must(request_lines(gpiochip, 0, 1, BOTH_EDGES, 0));
	must(play(stimulus, bits, LENGTH(bits)));
	for (size_t i = 0; i < LENGTH(bits); i++) {
		struct gpio_v2_line_event event;
		double late;

		/* In wall time a busy host can be too slow for this rate. */
		if (state(chip).irq_lost) {
			result[0] = INFINITY;
			return;
		}
		check(read(lines, &event, sizeof(event)) < 0);
		late = (__s64)(event.timestamp_ns - bits[event.seqno - 1].when);
		result[0] = fmax(result[0], fabs(late));
		result[1] += late / 100 * ((i >= LENGTH(bits) - 100) - (i < 100));
		i = event.seqno - 1;
	}
}

/* Whether half a second of @rate records a second reaches a watch, with none late or lost. */
static bool plays_in_time(unsigned int rate)
{
	static struct mcs85_event events[MCS85_WATCH_QUEUE_MAX];
	int stimulus = must(open_stimulus(chip, BY_TIME, MCS85_STIMULUS_QUEUE_MAX));
	int edges = watch_pin(chip, PA0, MCS85_WATCH_QUEUE_MAX);
	__u64 first = now_ns() + SECOND / 10, apart = SECOND / rate, queued = 0, seen = 0, lost = 0;
	bool in_time;

	while (seen + lost < rate / 2 / 4096 * 4096) {
		int count;

		while (queued < rate / 2 && progress(stimulus).room >= 4096)
			queued += must(play_toggles(stimulus, PA0, first + queued * apart, apart,
						    4096));
		usleep(1000);
		count = must(read_events(edges, events, LENGTH(events)));
		for (int i = 0; i < count; i++) {
			seen += !!events[i].changed;
			lost += events[i].lost;
		}
	}
	in_time = !lost && !progress(stimulus).late;
	close(stimulus);
	close(edges);
	drive_pin(chip, PA0, 1);
	return in_time;
}

static void play_rate(double *result)
{
	static const unsigned int rates[] = {
		10000, 20000, 50000, 100000, 200000, 500000, 625000, 800000,
		1000000, 1250000, 2000000,
	};

	for (size_t i = 0; i < LENGTH(rates) && plays_in_time(rates[i]); i++)
		result[0] = rates[i];
}

/* A register read while another process keeps another island busy, and while none does. */
static void neighbour(double *result)
{
	int other = create("t-b", 8155, EXTERNAL, "none"), loud;

	must(wire(other, TIMER_OUT, other, STB_A, 1, 0));
	must(wire(other, TIMER_OUT, other, PA0, 1, 0));
	set_count(other, SQUARE | 2);
	out(other, CSR, START | ALT3);
	loud = fork();
	while (!loud)
		tick(other, ~0ULL);
	result[0] = cost(read_register, 20000);
	kill(loud, SIGKILL);
	wait_exit(loud);
	result[1] = cost(read_register, 20000);
}

/* Memory in bytes and time, for each of the first and of the second 500 chips. */
static void grow(double *memory, double *time)
{
	for (int half = 0; half < 2; half++) {
		long used = meminfo_kib("Slab:");
		__u64 start = now_ns();

		for (int i = 0; i < 500; i++)
			must(try_create(numbered(500 * half + i), 8155, 1000, "none"));
		time[half] = (now_ns() - start) / 500.0;
		sleep(1);
		/* All is in slabs but the page of the chip's memory. */
		memory[half] = (meminfo_kib("Slab:") - used) * 1024 / 500.0 + getpagesize();
	}
}

static void memory(double *result)
{
	double time[2];

	grow(result, time);
}

static void creation(double *result)
{
	double bytes[2];

	grow(bytes, result);
}

static const struct {
	const char *name;
	void (*run)(double *result);
} benchmarks[] = {
	{ "memory", memory },
	{ "register", register_read },
	{ "register-running", register_read_running },
	{ "port-write", port_write },
	{ "batch", batch },
	{ "step", step },
	{ "wired-write", wired_write },
	{ "gpio-set", gpio_set },
	{ "answered-set", answered_set },
	{ "gpio-get", gpio_get },
	{ "edge", edge },
	{ "timer", timer },
	{ "scale", scale },
	{ "burst", burst },
	{ "order", order },
	{ "rate", rate },
	{ "uart", uart },
	{ "play-rate", play_rate },
	{ "neighbour", neighbour },
	{ "creation", creation },
};

int main(int argc, char **argv)
{
	clean_up();
	allow_files(8192);
	if (!access("/sys/module/gpio_sim", F_OK))
		start_gpio_sim();
	null = must(or_errno(open("/dev/null", O_RDWR)));

	for (size_t i = 0; i < LENGTH(benchmarks); i++) {
		double result[2] = {};

		if (!is_wanted(benchmarks[i].name, argc, argv))
			continue;

		/* As modprobe makes it: an internal clock, and the pins gpiochip. */
		chip = create("t-a", 8155, 3072000, "pins");
		gpiochip = must(open_gpiochip("t-a", "pins"));
		benchmarks[i].run(result);
		printf("%s %.1f %.1f\n", benchmarks[i].name, result[0], result[1]);
		fflush(stdout);
		closefrom(chip);
		destroy_test_chips();
	}
	return 0;
}
