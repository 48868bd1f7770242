// SPDX-License-Identifier: GPL-2.0-only
/*
 * lateness [NAME...]: how late a real-time task that has nothing to do with the chips can
 * be made by each of some loads, and how long a kernel caller with interrupts off waits
 * beside it. Each line of output is a load's name, and then in microseconds the worst
 * lateness, its limit on PREEMPT_RT, the worst wait, and its limit or 0.
 *
 * Run it under -icount, where the figures repeat.
 */
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "selftests/lib/chip.h"
#include "selftests/lib/lines.h"
#include "selftests/lib/signals.h"
#include "selftests/lib/system.h"

#define PERIOD_NS	1000000
#define PERIODS		200
#define WAITS		60
#define CHIPS		MCS85_BOARD_CHIPS_MAX
#define ALL_PINS	0x1ffffff
#define PORT_PINS	0x3fffff

static int chips[CHIPS], lines[CHIPS], first_watch, stimuli[CHIPS * MCS85_STIMULI_MAX];

/* Islands */

static void make_lone_chip(void)
{
	chips[0] = create(numbered(0), 8155, 3072000, "pins");
	start_timer(chips[0], SQUARE | 2);
}

static void make_watched_chip(void)
{
	make_lone_chip();
	first_watch = watch_pin(chips[0], TIMER_OUT, MCS85_WATCH_QUEUE_MAX);
}

static void make_debounced_chip(void)
{
	make_lone_chip();
	request_debounced(must(open_gpiochip(numbered(0), "pins")), TIMER_OUT);
}

static void request_every_irq(int i)
{
	int gpiochip = must(open_gpiochip(numbered(i), "pins"));

	lines[i] = must(request_lines(gpiochip, 0, 25, BOTH_EDGES, 0));
	close(gpiochip);
}

/* The most chips, each with a running timer. @connect gives each its wires. */
static void make_island(void (*connect)(int chip))
{
	for (int i = 0; i < CHIPS; i++) {
		chips[i] = create(numbered(i), 8155, EXTERNAL, "pins");
		start_timer(chips[i], SQUARE | 2);
	}
	for (int i = 0; i < CHIPS; i++)
		connect(i);
	for (int i = CHIPS - 1; i >= 0; i--) {
		for (int watches = 0; watches < MCS85_WATCHES_MAX; watches++)
			first_watch = must(watch(chips[i], ALL_PINS, ALL_PINS, 256));
		request_every_irq(i);
	}
}

/* Every port pin follows the first timer, and all other timers hang below it. */
static void fan_out(int i)
{
	for (int pin = 0; pin < TIMER_IN; pin++)
		must(wire(chips[0], TIMER_OUT, chips[i], pin, 1, pin & 1));
	if (i)
		must(wire(chips[i <= MCS85_CASCADE_MAX ? i - 1 : 0], TIMER_OUT, chips[i], TIMER_IN,
			  1, 0));
}

/* Every port pin follows the same pin of the chip before. */
static void bus(int i)
{
	if (i)
		must(wire(chips[i - 1], PA0, chips[i], PA0, TIMER_IN, MCS85_WIRE_INVERT));
}

/*
 * The first timer clocks itself, and each other one the next. The port pins of each
 * chip follow 22 different timers.
 */
static void ring(int i)
{
	for (int pin = 0; pin < TIMER_IN; pin++)
		must(wire(chips[i + pin ? (i + CHIPS - 1 - pin) % CHIPS : 0], TIMER_OUT, chips[i],
			  pin, 1, 0));
	must(wire(chips[i], PA0, chips[i], TIMER_IN, 1, MCS85_WIRE_INVERT));
}

/*
 * An avalanche: a chip's strobes pull a net low that all chips are on, and reset the chip.
 * That lets the net go, and lets PA0 float high, which strobes the next chip. So one DRIVE
 * makes 128 changes on each of the 64 chips.
 */
static void avalanche(int i)
{
	must(pull_pin(chips[i], BF_B, false));
	must(wire(chips[i], BF_B, chips[i], RESET, 1, 0));
	if (!i)
		return;
	must(join(PULL_UP, { chips[0], BF_A }, { chips[i], BF_A }));
	must(wire(chips[i - 1], PA0, chips[i], STB_A, 1, MCS85_WIRE_INVERT));
	must(wire(chips[i - 1], PA0, chips[i], STB_B, 1, MCS85_WIRE_INVERT));
}

static void arm_avalanche(void)
{
	drive(chips[0], PIN(STB_A) | PIN(STB_B), ~0);
	for (int i = 0; i < CHIPS; i++) {
		struct mcs85_op ops[] = {
			{ .code = MCS85_OP_IO_WRITE, .addr = CSR, .data = ALT4 | A_OUT },
			{ .code = MCS85_OP_IO_WRITE, .addr = PA },
		};

		must(run_batch(chips[i], ops, 2));
	}
}

/* Each port pin is on one net with the same pin of every other chip. */
static void nets(int i)
{
	for (unsigned int pin = 0; i && pin < TIMER_IN; pin++)
		must(join(PULL_UP, { chips[0], pin }, { chips[i], pin }));
}

static void make_still_chip(void)
{
	chips[0] = create(numbered(0), 8155, EXTERNAL, "pins");
	first_watch = must(watch(chips[0], ALL_PINS, ALL_PINS, MCS85_WATCH_QUEUE_MAX));
}

static void make_nets(void)
{
	make_island(nets);
}

static void make_played_chip(void)
{
	make_still_chip();
	stimuli[0] = must(open_stimulus(chips[0], BY_TIME, MCS85_STIMULUS_QUEUE_MAX));
}

static void make_played_nets(void)
{
	make_nets();
	for (int i = 0; i < CHIPS * MCS85_STIMULI_MAX; i++)
		stimuli[i] = must(open_stimulus(chips[i % CHIPS], BY_TIME, 16));
}

static void make_fan_out(void)
{
	make_island(fan_out);
}

static void make_running_fan_out(void)
{
	make_island(fan_out);
	must(set_clock(chips[0], MCS85_CLOCK_HZ_MAX));
}

static void make_bus(void)
{
	make_island(bus);
}

static void make_ring(void)
{
	make_island(ring);
}

static void make_avalanche(void)
{
	struct mcs85_event events[256];

	make_island(avalanche);
	arm_avalanche();
	/* A watch costs the most while it has room. The watches' descriptors follow the chips'. */
	for (int fd = chips[CHIPS - 1] + 1; fd <= first_watch; fd++)
		if (poll_now(fd))
			must(or_errno(read(fd, events, sizeof(events))));
}

/* The timer strobes ever new data into every chip, and so its island slips. */
static void make_slipping(void)
{
	make_island(fan_out);
	for (int i = 1; i < CHIPS; i++)
		out(chips[i], CSR, ALT4);
	must(set_clock(chips[0], MCS85_CLOCK_HZ_MAX));
}

static void make_strobing_chip(void)
{
	chips[0] = create(numbered(0), 8155, EXTERNAL, "pins");
	must(wire(chips[0], TIMER_OUT, chips[0], STB_A, 1, 0));
	must(wire(chips[0], TIMER_OUT, chips[0], PA0, 1, 0));
	set_count(chips[0], SQUARE | 2);
	out(chips[0], CSR, START | ALT3);
}

/* What a member of the group does to them, again and again */

static void read_watch(void)
{
	struct mcs85_event events[1024];

	wait_readable(first_watch);
	must(read_events(first_watch, events, 1024));
}

static void do_nothing(void)
{
	usleep(1000);
}

static void interrupted(int signal)
{
}

/* On some islands these would take for ever, so a signal ends them. */
static void tick_most(void)
{
	struct mcs85_op ops[MCS85_BATCH_GROUP];
	int ret;

	for (int i = 0; i < MCS85_BATCH_GROUP; i++)
		ops[i] = (struct mcs85_op){ .code = MCS85_OP_TICK, .clocks = ~0ULL };
	signal(SIGALRM, interrupted);
	ualarm(100000, 0);
	ret = run_batch(chips[0], ops, MCS85_BATCH_GROUP);
	ualarm(0, 0);
	must(ret == -EINTR ? 0 : ret);
}

static void drive_all(void)
{
	struct mcs85_op ops[MCS85_BATCH_GROUP];

	for (int i = 0; i < MCS85_BATCH_GROUP; i++)
		ops[i] = (struct mcs85_op){ .code = MCS85_OP_DRIVE, .mask = PORT_PINS,
					    .levels = i & 1 ? PORT_PINS : 0 };
	must(run_batch(chips[0], ops, MCS85_BATCH_GROUP));
}

static void topple(void)
{
	drive(chips[0], PIN(STB_A) | PIN(STB_B), 0);
	must(state(chips[CHIPS - 1]).command ? -EPROTO : 0);
	arm_avalanche();
}

/* The longest queue, a record each nanosecond. */
static void play_densely(void)
{
	must(play_toggles(stimuli[0], PA0, now_ns() + 5000000, 1, MCS85_STIMULUS_QUEUE_MAX));
	wait_readable(stimuli[0]);
}

/* Every stimulus flips every net twice, all at one instant. */
static void play_everywhere(void)
{
	__u64 when = now_ns() + 100000000;
	const struct mcs85_record records[] = { { when, PORT_PINS, 0 }, { when, PORT_PINS, ~0 } };

	for (int i = 0; i < CHIPS * MCS85_STIMULI_MAX; i++)
		must(play(stimuli[i], records, 2));
	for (int i = 0; i < CHIPS * MCS85_STIMULI_MAX; i++)
		wait_readable(stimuli[i]);
}

/* The most dialogues on a chip, in a ring in which each answers the one before. */
static void spin_a_ring(int chip, __u64 sleep)
{
	int dialogues[MCS85_STIMULI_MAX];

	drive(chip, MCS85_DRIVE_OPEN, 0xff);
	for (int i = MCS85_STIMULI_MAX - 1; i >= 0; i--) {
		const unsigned int from = (i + MCS85_STIMULI_MAX - 1) % MCS85_STIMULI_MAX;
		const bool first = !i;
		const struct mcs85_record steps[] = {
			AWAIT(from, first), { sleep, PIN(i), 0 }, AWAIT(from, !first), DRIVE(i, 1),
		};

		dialogues[i] = must(talk(chip, BY_TIME, steps, 4, 256));
	}
	for (int i = 0; progress(dialogues[i]).status < MCS85_DIALOGUE_DONE;)
		i = (i + 1) % MCS85_STIMULI_MAX;
	for (int i = 0; i < MCS85_STIMULI_MAX; i++)
		close(dialogues[i]);
}

/* At one instant, and then a nanosecond apart. */
static void answer_each_other(void)
{
	spin_a_ring(chips[0], 0);
	spin_a_ring(chips[0], 1);
}

/* One change meets the awaits of the most dialogues, and each then takes the most steps. */
static void look_at_once(void)
{
	static struct mcs85_record steps[MCS85_INSTANT_STEPS_MAX] = { AWAIT(PA0, 0) };
	int dialogues[MCS85_STIMULI_MAX];

	drive_pin(chips[0], PA0, 1);
	for (int i = 0; i < MCS85_STIMULI_MAX; i++)
		dialogues[i] = must(talk(chips[0], BY_TIME, steps, MCS85_INSTANT_STEPS_MAX, 1));
	drive_pin(chips[0], PA0, 0);
	for (int i = 0; i < MCS85_STIMULI_MAX; i++) {
		must(progress(dialogues[i]).status == MCS85_DIALOGUE_DONE ? 0 : -EPROTO);
		close(dialogues[i]);
	}
}

static void talk_hard(void)
{
	answer_each_other();
	look_at_once();
}

static void save_and_restore(void)
{
	static struct mcs85_snapshot snapshots[CHIPS];
	struct mcs85_snapshots all = { .snapshots = (unsigned long)snapshots, .count = CHIPS };

	for (int i = 0; i < CHIPS; i++)
		snapshots[i].fd = chips[i];
	must(call(chips[0], MCS85_IOC_SAVE, &all));
	must(call(chips[0], MCS85_IOC_RESTORE, &all));
}

/* Split the running island and join it again, and free a chip's interrupts and take them. */
static void rebuild(void)
{
	must(unwire(chips[CHIPS - 1], PA0, TIMER_IN + 1));
	fan_out(CHIPS - 1);
	close(lines[CHIPS - 1]);
	request_every_irq(CHIPS - 1);
}

/*
 * Beside a running island, a caller may finish one piece and then need one of its own.
 * A load whose @wait_limit_us is 0 has single instants that take much longer than a piece.
 */
static const struct load {
	const char *name;
	unsigned int limit_us, wait_limit_us;
	void (*make)(void);
	void (*use)(void);
} loads[] = {
	{ "one-watch", 100, 1000, make_watched_chip, read_watch },
	{ "one-debounced", 100, 1000, make_debounced_chip, do_nothing },
	{ "one-played", 100, 1000, make_played_chip, play_densely },
	{ "one-ticked", 100, 1000, make_strobing_chip, tick_most },
	{ "one-answered", 100, 1000, make_still_chip, talk_hard },
	{ "island-running", 250, 1500, make_running_fan_out, read_watch },
	{ "island-slipping", 250, 1500, make_slipping, read_watch },
	{ "island-played", 250, 1000, make_played_nets, play_everywhere },
	{ "island-answered", 250, 1500, make_nets, answer_each_other },
	{ "island-ticks", 1000, 1000, make_fan_out, tick_most },
	{ "island-ring", 1000, 1000, make_ring, tick_most },
	{ "island-rebuilt", 1000, 1500, make_running_fan_out, rebuild },
	{ "island-saved", 1000, 1500, make_running_fan_out, save_and_restore },
	{ "island-drives", 1000, 0, make_bus, drive_all },
	{ "island-avalanche", 1000, 0, make_avalanche, topple },
};

/* Sleep until *@due, which then moves on by a period. Returns how late the wake-up was. */
static __u64 sleep_a_period(__u64 *due)
{
	struct timespec when = { *due / SECOND, *due % SECOND };
	__u64 late;

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &when, NULL);
	late = now_ns() - *due;
	*due += (late / PERIOD_NS + 1) * PERIOD_NS;
	return late;
}

static __u64 worst_wait_ns(void)
{
	__u64 worst = 0;

	for (int i = 0; i < WAITS; i++) {
		__u64 due = now_ns() + PERIOD_NS / 2 + i * 37000 % PERIOD_NS, wait;

		sleep_a_period(&due);
		wait = must(read_number("/sys/module/mcs85_waiter/parameters/wait_ns") ?: -EPROTO);
		worst = wait > worst ? wait : worst;
	}
	return worst;
}

/* Measure for PERIODS, and until the pipe @used says that one whole use has been made. */
static __u64 worst_lateness_ns(int used)
{
	__u64 worst = 0, due = now_ns() + PERIOD_NS;

	fcntl(used, F_SETFL, O_NONBLOCK);
	for (char news[64]; read(used, news, sizeof(news)) > 0;)
		;
	for (int i = 0, uses = 0; i < PERIODS || uses < 2; i++) {
		__u64 late = sleep_a_period(&due);
		char news;

		worst = late > worst ? late : worst;
		uses += read(used, &news, 1) > 0;
	}
	return worst;
}

static void set_priority(int priority)
{
	struct sched_param param = { .sched_priority = priority };

	must(or_errno(sched_setscheduler(0, priority ? SCHED_FIFO : SCHED_OTHER, &param)));
}

/* Write a byte to the pipe @news before each use. */
static void be_the_user(const struct load *load, int news)
{
	load->make();
	for (;;) {
		must(or_errno(write(news, "", 1)));
		load->use();
	}
}

static void measure(const struct load *load)
{
	__u64 late, wait;
	int user, news[2];

	must(or_errno(pipe(news)));
	must(system("modprobe mcs85_waiter") ? -ENOENT : 0);
	user = fork();
	if (!user)
		be_the_user(load, news[1]);
	close(news[1]);

	set_priority(90);
	must(read(news[0], &late, 1) > 0 ? 0 : -ECHILD);
	wait = worst_wait_ns();
	late = worst_lateness_ns(news[0]);
	set_priority(0);
	/* Closing thousands of descriptors is quicker on an island that stands still. */
	must(set_clock(must(open_chip(numbered(0), O_RDWR)), EXTERNAL));
	kill(user, SIGKILL);
	must(wait_exit(user) == -SIGKILL ? 0 : -ECHILD);
	clean_up();
	printf("%s %llu %u %llu %u\n", load->name, (late + 999) / 1000, load->limit_us,
	       (wait + 999) / 1000, load->wait_limit_us);
	fflush(stdout);
}

int main(int argc, char **argv)
{
	clean_up();
	allow_files(8192);
	for (size_t i = 0; i < sizeof(loads) / sizeof(*loads); i++)
		if (is_wanted(loads[i].name, argc, argv))
			measure(&loads[i]);
	return 0;
}
