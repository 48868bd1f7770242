// SPDX-License-Identifier: GPL-2.0-only
/* mcs85run: an 8085 whose memory, ports and timer are the module's chips. */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "tools/run/console.h"
#include "tools/run/pace.h"

/* At real speed the CPU runs this far ahead before it sleeps. */
#define PACE_SLACK_NS	NSEC_PER_MSEC

static sig_atomic_t stop_signal;

static void on_signal(int number)
{
	__atomic_store_n(&stop_signal, number, __ATOMIC_RELAXED);
}

static int stopped(void)
{
	return __atomic_load_n(&stop_signal, __ATOMIC_RELAXED);
}

/* These end the run in good order, so that the chips get their clocks back. */
static void catch_signals(void)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGQUIT, SIGHUP, SIGPIPE };
	struct sigaction action = { .sa_handler = on_signal };

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		struct sigaction old;

		sigaction(numbers[i], &action, &old);
		/* Under nohup */
		if (numbers[i] == SIGHUP && old.sa_handler == SIG_IGN)
			sigaction(SIGHUP, &old, NULL);
	}
}

static void print_stats(uint64_t clocks, uint64_t ns)
{
	fprintf(stderr, "%" PRIu64 " clocks in %.3f s: %.3f MHz\n", clocks, ns / 1e9,
		clocks * 1e3 / MAX(ns, 1));
}

static int run_slices(struct bus *bus, struct console *console, const struct options *options)
{
	/* A slice lasts a millisecond at most, unless one clock is longer. */
	uint64_t slice = MIN(MAX(options->board.hz / 1000, 1), BUS_RUN_MAX);
	uint64_t limit = options->limited ? options->clocks : NEVER;
	const struct i8085 *cpu = &bus->cpu;
	struct pace pace;

	pace_start(&pace, options->board.hz);
	while (cpu->clocks < limit && !stopped() && !console->quit && !ferror(stdout)) {
		if (bus_run(bus, MIN(cpu->clocks + slice, limit)) || console_step(console))
			return -1;
		if (options->real_speed)
			pace_wait(&pace, cpu->clocks, cpu->clocks < limit ? PACE_SLACK_NS : 0);
		if (!options->limited && bus_finished(bus))
			break;
	}
	return 0;
}

static int run_board(struct bus *bus, const struct options *options)
{
	uint64_t start_ns = pace_now_ns();
	struct console console;
	int ret;

	bus->cpu.pc = options->start;
	console_open(&console, bus, options);
	ret = run_slices(bus, &console, options);
	console_close(&console);

	if (options->stats)
		print_stats(bus->cpu.clocks, pace_now_ns() - start_ns);
	return ret;
}

static int run(const struct options *options)
{
	static struct program program;
	static struct bus bus;
	int status = EXIT_SUCCESS;
	struct error err;

	for (char **image = options->images; *image; image++) {
		if (program_add(&program, &options->board, *image, &err)) {
			print_error("%s", err.text);
			return EXIT_FAILURE;
		}
	}

	catch_signals();
	if (bus_open(&bus, &options->board, &program) || run_board(&bus, options)) {
		print_error("%s", bus.err.text);
		status = EXIT_FAILURE;
	}
	if (bus_close(&bus)) {
		print_error("%s", bus.err.text);
		status = EXIT_FAILURE;
	}
	return status;
}

int main(int argc, char **argv)
{
	struct options options;
	int status = EXIT_SUCCESS;
	struct error err;
	bool written;

	if (options_parse(&options, argc, argv, &err)) {
		print_error("%s", err.text);
		fputs("Try 'mcs85run --help'.\n", stderr);
		return EXIT_USAGE;
	}

	if (options.help)
		fputs(options_help, stdout);
	else if (options.version)
		puts("mcs85run " MCS85_VERSION);
	else
		status = run(&options);

	written = !fflush(stdout) && !ferror(stdout);
	if (stopped()) {
		/* Die of it, so that a shell sees why. */
		signal(stopped(), SIG_DFL);
		raise(stopped());
	}
	if (!written) {
		print_error("cannot write to standard output");
		return EXIT_FAILURE;
	}
	return status;
}
