// SPDX-License-Identifier: GPL-2.0-only
/* mcs85run: an 8085 whose memory, ports and timer are the module's chips. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "tools/run/debug.h"
#include "tools/run/outputs.h"
#include "tools/run/report.h"
#include "tools/run/signals.h"

static void print_stats(uint64_t clocks, uint64_t ns)
{
	fprintf(stderr, "%" PRIu64 " clocks in %.3f s: %.3f MHz\n", clocks, ns / 1e9,
		clocks * 1e3 / MAX(ns, 1));
}

static int failure(void)
{
	print_error("%s", mcs85_error());
	return EXIT_FAILURE;
}

/* With --until, only getting there is success. */
static int judge(const struct machine *machine, enum stop stop)
{
	const struct options *options = machine->options;
	const struct i8085 *cpu = &machine->bus.cpu;
	const char *what = "the run was ended";

	if (machine->bus.failed) {
		error_restore(&machine->bus.err);
		return failure();
	}
	/* Of these, the cause is told elsewhere. */
	if (stop == STOP_FAILED || stop == STOP_OUTPUT || stop == STOP_DIALOGUE)
		return EXIT_FAILURE;
	if (stop == STOP_HLT || stop == STOP_ADDRESS || stop == STOP_SIGNAL ||
	    !(options->until_hlt || options->until_address))
		return EXIT_SUCCESS;

	if (stop == STOP_CLOCKS)
		what = "--clocks ran out";
	else if (stop == STOP_FINISHED)
		what = "the CPU halted for good";
	print_error("--until was not reached: %s at clock %" PRIu64 ", with PC at 0x%04x", what,
		    cpu->clocks, cpu->pc);
	return EXIT_FAILURE;
}

/* Local chips vanish with the run. A script that has asked for its result needs no more. */
static bool wants_ports(const struct options *options)
{
	bool has_result = options->debug || options->tty || options->stats || options->num_answers;

	for (enum output id = 0; id < OUTPUTS; id++)
		if (options->outputs[id])
			has_result = true;
	return options->local && (!has_result || isatty(STDERR_FILENO));
}

/* Returns @stop, unless something else has since ended the run. */
static enum stop end_dialogues(struct machine *machine, enum stop stop)
{
	struct devices *devices = &machine->bus.devices;
	enum stop cut = STOP_NONE;

	if (!devices->count || stop == STOP_FAILED || stop == STOP_OUTPUT)
		return stop;
	if (stop != STOP_SIGNAL)
		cut = machine_play_out(machine);
	if (!machine->bus.failed)
		devices_finish(devices);
	return cut ?: stop;
}

static int run_board(struct machine *machine, const struct outputs *outputs)
{
	const struct options *options = machine->options;
	static struct waveform waveform;
	struct bus *bus = &machine->bus;
	enum stop stop = STOP_FAILED;
	uint64_t last_clock;

	bus->cpu.pc = options->start;
	bus->cpu.undocumented = options->undocumented;
	machine->trace = outputs->file[OUTPUT_TRACE];
	console_open(&machine->console, bus, options);
	waveform.timeline.vcd.in_clocks = options->in_clocks;
	if (outputs->file[OUTPUT_VCD])
		bus_record(bus, &waveform, outputs->file[OUTPUT_VCD]);
	bus_start_devices(bus);

	if (!bus->failed)
		stop = options->debug ? debug_session(machine) : machine_run(machine, NULL);
	last_clock = bus->cpu.clocks;
	stop = end_dialogues(machine, stop);

	if (outputs->file[OUTPUT_REPORT] == stdout)
		console_suspend(&machine->console);
	console_close(&machine->console);
	mistakes_end(&bus->mistakes, last_clock, bus->cpu.halted);
	bus_end_record(bus);
	if (wants_ports(options))
		report_ports(stderr, bus);
	if (outputs->file[OUTPUT_REPORT])
		report_write(outputs->file[OUTPUT_REPORT], machine,
			     bus->failed ? STOP_FAILED : stop);
	if (options->stats)
		print_stats(bus->cpu.clocks, machine->ran_ns);
	devices_print_failures(&bus->devices);
	return judge(machine, stop) ?: bus->devices.failed;
}

/* Whatever can be refused is, before a file is emptied or a chip is changed. */
static int run_on_chips(struct machine *machine, const struct program *program)
{
	const struct options *options = machine->options;
	struct bus *bus = &machine->bus;
	struct outputs outputs = {};
	int status;

	mistakes_init(&bus->mistakes, &options->board, program, options->no_warnings);
	signals_catch();
	if (bus_open(bus, &options->board) ||
	    devices_open(&bus->devices, options, bus->slot, bus->stimulus) ||
	    outputs_open(&outputs, options) || bus_power_on(bus, program))
		status = failure();
	else
		status = run_board(machine, &outputs);

	bus_close(bus);
	if (outputs_close(&outputs, options))
		status = failure();
	return status;
}

static int run(struct options *options)
{
	static struct stimulus stimulus;
	static struct program program;
	static struct machine machine;
	int status;

	for (char **image = options->images; *image; image++)
		if (program_add(&program, &options->board, *image, options->image_flags))
			return failure();
	if (!options->start_given && program_find_start(&program, &options->board, &options->start))
		return failure();

	machine.options = options;
	machine.bus.stimulus = options->play ? &stimulus : NULL;
	if ((options->play && stimulus_open(&stimulus, options)) ||
	    slots_open_board(options->local))
		status = failure();
	else
		status = run_on_chips(&machine, &program);

	stimulus_close(&stimulus);
	slots_close_board();
	return status;
}

int main(int argc, char **argv)
{
	static struct options options;
	int status = EXIT_SUCCESS;
	bool written;

	if (reserve_standard_files())
		return EXIT_FAILURE;
	if (options_parse(&options, argc, argv)) {
		print_error("%s", mcs85_error());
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
	signals_raise();
	if (!written) {
		print_error("cannot write to standard output");
		return EXIT_FAILURE;
	}
	return status;
}
