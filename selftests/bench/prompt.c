// SPDX-License-Identifier: GPL-2.0-only
/*
 * prompt [NAME...]: what must come in time, with the module's defaults. Each line of output
 * is a name, how many things were right, and how many there were. Run it under -icount.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "selftests/lib/chip.h"
#include "selftests/lib/lines.h"
#include "selftests/lib/signals.h"
#include "selftests/lib/system.h"

#define BYTES		2000
#define TICK_WORK_NS	40000
#define LENGTH(array)	(sizeof(array) / sizeof(*(array)))

struct score {
	__u64 right, all;
};

static struct gpio_v2_line_event events[10 * BYTES];

static int take_edges(const char *chip, unsigned int pin)
{
	return must(request_lines(must(open_gpiochip(chip, "pins")), pin, 1, BOTH_EDGES, 0));
}

/* A line with 10,000 edges a second, beside a debounced one at 1.5 MHz on another chip. */
static struct score quiet_line(void)
{
	int loud = create("t-loud", 8155, 3072000, "pins");
	int quiet = create("t-quiet", 8155, EXTERNAL, "pins");
	int line = take_edges("t-quiet", TIMER_OUT);
	struct score edges = {};

	request_debounced(must(open_gpiochip("t-loud", "pins")), TIMER_OUT);
	start_timer(loud, SQUARE | 2);
	start_timer(quiet, SQUARE | 2);

	must(set_clock(quiet, 10000));
	while (state(quiet).clocks < 16000)
		edges.right += read(line, events, sizeof(events)) / sizeof(*events);
	must(set_clock(quiet, EXTERNAL));

	/* Every pulse but the one that loads makes an edge. */
	edges.all = state(quiet).clocks - 1;
	while (edges.right + state(quiet).irq_lost < edges.all)
		edges.right += read(line, events, sizeof(events)) / sizeof(*events);
	return edges;
}

/* Play @count changes of PA0, of which the first is a fall, and fill in @events. */
static void play_to_gpio(struct mcs85_record *records, size_t count)
{
	int chip = create("t-a", 8155, 3072000, "pins"), line = take_edges("t-a", PA0);
	int stimulus = must(open_stimulus(chip, BY_TIME, count));
	__u64 start = now_ns() + SECOND;

	/* The kernel has that second to finish making the chip. Page faults come now too. */
	memset(events, 0, sizeof(events));
	for (size_t i = 0; i < count; i++)
		records[i] = (struct mcs85_record){ start + records[i].when, PIN(PA0), i & 1 };
	must(play(stimulus, records, count));
	for (size_t got = 0; got < count;)
		got += must(or_errno(read(line, events + got, (count - got) * sizeof(*events)))) /
		       sizeof(*events);
}

/* Whether the kernel's own tick comes between two times, or is still being served at the first. */
static bool meets_a_tick(__u64 from, __u64 to)
{
	struct timespec tick;

	clock_getres(CLOCK_MONOTONIC_COARSE, &tick);
	return (from - TICK_WORK_NS) / tick.tv_nsec != to / tick.tv_nsec;
}

/* Byte @i with its start and stop bits: from @text, or with NULL every value in turn */
static unsigned int frame_of(const char *text, unsigned int i)
{
	return 0x200 | (text ? (unsigned char)text[i % strlen(text)] : i * 167 % 256) << 1;
}

/* Decode bytes from the times of the events, by the level in the middle of each bit. */
static struct score uart(unsigned int baud, const char *text, bool between_ticks)
{
	static struct mcs85_record records[10 * BYTES];
	struct score bytes = {};
	size_t count = 0, starts[BYTES];

	/* Back to back, with one stop bit. */
	for (unsigned int bit = 0; bit < 10 * BYTES; bit++) {
		if (bit % 10 == 0)
			starts[bit / 10] = count;
		if ((frame_of(text, bit / 10) >> bit % 10 & 1) == count % 2)
			records[count++].when = bit * SECOND / baud;
	}
	play_to_gpio(records, count);

	for (unsigned int i = 0; i < BYTES; i++) {
		size_t next = starts[i];
		__u64 start = events[next].timestamp_ns;
		unsigned int frame = 0;

		if (between_ticks &&
		    meets_a_tick(records[next].when, records[next].when + 10 * SECOND / baud))
			continue;
		for (unsigned int bit = 0; bit < 10; bit++) {
			__u64 middle = start + (2 * bit + 1) * SECOND / 2 / baud;

			while (next < count && events[next].timestamp_ns <= middle)
				next++;
			frame |= (events[next - 1].id == GPIO_V2_LINE_EVENT_RISING_EDGE) << bit;
		}
		bytes.all++;
		bytes.right += frame == frame_of(text, i);
	}
	return bytes;
}

static struct score uart_alone(void)
{
	return uart(115200, NULL, false);
}

static struct score uart_between_ticks(void)
{
	return uart(115200, NULL, true);
}

/* Text has more edges than other data. */
static struct score text_between_ticks(void)
{
	return uart(115200, "The quick brown fox jumps over the lazy dog.\r\n", true);
}

/* Another program reads every edge of another chip's 500 Hz wave. */
static struct score beside_a_watch(const char *text)
{
	int other = create("t-b", 8155, 3072000, "pins"), edges = watch_pin(other, TIMER_OUT, 64);
	struct mcs85_event event;
	struct score bytes;
	int reader;

	start_timer(other, SQUARE | 6144);
	reader = fork();
	while (!reader) {
		wait_readable(edges);
		if (read_events(edges, &event, 1) < 0)
			_exit(0);
	}
	bytes = uart(38400, text, false);
	must(destroy("t-b"));
	must(-wait_exit(reader));
	return bytes;
}

static struct score uart_beside_a_watch(void)
{
	return beside_a_watch(NULL);
}

/* Each bit of a U begins with an edge. */
static struct score densest_beside_a_watch(void)
{
	return beside_a_watch("U");
}

/* The 40 bits of a DHT22: low for 50 us, then high for 27 or 70. Each must be within 5 us. */
static struct score pulse_widths(void)
{
	struct mcs85_record records[81] = {};
	struct score widths = { .all = LENGTH(records) - 1 };

	for (size_t i = 1; i < LENGTH(records); i++)
		records[i].when = records[i - 1].when + (i % 2 ? 50000 : i % 6 ? 27000 : 70000);
	play_to_gpio(records, LENGTH(records));
	for (size_t i = 1; i < LENGTH(records); i++)
		widths.right += llabs((__s64)(events[i].timestamp_ns - events[i - 1].timestamp_ns) -
				      (__s64)(records[i].when - records[i - 1].when)) <= 5000;
	return widths;
}

/* A real chip's fastest wave strobes a port, which a program reads. No clock may be put off. */
static struct score top_rate_strobes(void)
{
	int timer = create("t-a", 8155, 3072000, "pins"), port = create("t-b", 8155, 0, "pins");
	struct score bytes = { .all = 2000 };

	must(wire(timer, TIMER_OUT, port, STB_A, 1, 0));
	out(port, CSR, ALT3);
	start_timer(timer, SQUARE | 2);
	for (unsigned int i = 0; i < bytes.all; i++) {
		drive_port(port, PA0, i % 256);
		usleep(100);
		bytes.right += sense_pin(port, BF_A) && in(port, PA) == (int)(i % 256) &&
			       !state(port).slipped_ns;
	}
	return bytes;
}

/* Half a second of the same wave, to a watch. */
static struct score top_rate_watch(void)
{
	int chip = create("t-a", 8155, 3072000, "pins");
	int edges = watch_pin(chip, TIMER_OUT, MCS85_WATCH_QUEUE_MAX);
	static struct mcs85_event records[1024];
	struct score score = {};

	start_timer(chip, SQUARE | 2);
	while (score.all < 3072000 / 2) {
		int count;

		usleep(100);
		count = must(read_events(edges, records, LENGTH(records)));
		for (int i = 0; i < count; i++) {
			score.right += !!records[i].changed;
			score.all += !!records[i].changed + records[i].lost;
		}
	}
	return score;
}

/* An edge is an event within 100 us, and does not wait for the kernel's next tick. */
static struct score own_edges(void)
{
	int chip = create("t-a", 8155, EXTERNAL, "pins"), line = take_edges("t-a", PA0);
	struct score edges = { .all = 1000 };

	for (unsigned int i = 0; i < edges.all; i++) {
		__u64 before = now_ns();

		drive_pin(chip, PA0, i & 1);
		must(or_errno(read(line, events, sizeof(*events))));
		edges.right += events->timestamp_ns - before < 100000;
	}
	return edges;
}

/* Small steps where delivery's budget runs out, and then from 156,250 doubled to 10 MHz */
static unsigned int next_rate(unsigned int hz)
{
	if (hz < 120000)
		return hz + 4000;
	return hz < 156250 ? 156250 : 2 * hz;
}

/*
 * At rates of events from 60,000 a second to a timer's fastest, a busy program keeps a tenth
 * of the CPU. Up to 64,000 no edge is lost.
 */
static struct score cpu_is_left(void)
{
	int chip = create("t-a", 8155, EXTERNAL, "pins");
	struct score rates = {};
	double alone;

	/* The kernel has this second to finish making the chip. */
	sleep(1);
	alone = spin(SECOND / 10);
	start_timer(chip, SQUARE | 2);
	for (unsigned int hz = 60000; hz <= MCS85_CLOCK_HZ_MAX; hz = next_rate(hz)) {
		int line = take_edges("t-a", TIMER_OUT);

		must(set_clock(chip, hz));
		rates.right += spin(SECOND / 10) >= alone / 10 &&
			       (hz > 64000 || !state(chip).irq_lost);
		rates.all++;
		must(set_clock(chip, EXTERNAL));
		close(line);
	}
	return rates;
}

static const struct {
	const char *name;
	struct score (*run)(void);
} trials[] = {
	{ "quiet-line", quiet_line },
	{ "uart-115200", uart_alone },
	{ "uart-115200-between-ticks", uart_between_ticks },
	{ "text-115200-between-ticks", text_between_ticks },
	{ "uart-38400-beside-a-watch", uart_beside_a_watch },
	{ "densest-38400-beside-a-watch", densest_beside_a_watch },
	{ "pulse-widths", pulse_widths },
	{ "top-rate-strobes", top_rate_strobes },
	{ "top-rate-watch", top_rate_watch },
	{ "cpu-is-left", cpu_is_left },
	{ "own-edges", own_edges },
};

int main(int argc, char **argv)
{
	clean_up();
	for (size_t i = 0; i < LENGTH(trials); i++) {
		struct score score;

		if (!is_wanted(trials[i].name, argc, argv))
			continue;
		score = trials[i].run();
		printf("%s %llu %llu\n", trials[i].name, score.right, score.all);
		fflush(stdout);
		clean_up();
	}
	return 0;
}
