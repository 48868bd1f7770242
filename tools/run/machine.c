// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <sys/param.h>

#include "tools/lib/util.h"
#include "tools/run/inspect.h"
#include "tools/run/machine.h"
#include "tools/run/signals.h"

/* At real speed the CPU runs this far ahead before it sleeps. */
#define PACE_SLACK_NS	NSEC_PER_MSEC

/* Whether the instruction at PC comes next, and not a wait or an interrupt */
static bool about_to_execute(const struct i8085 *cpu)
{
	return !cpu->halted && i8085_next_interrupt(cpu) == I8085_INPUTS;
}

/* Has the run ended? If not, *@until may be brought forward to where it might. */
static enum stop check_end(struct machine *machine, uint64_t *until)
{
	const struct options *options = machine->options;
	const struct i8085 *cpu = &machine->bus.cpu;

	if (machine->bus.failed)
		return STOP_FAILED;
	if (options->until_hlt && cpu->halted)
		return STOP_HLT;
	if (options->until_address && options->until_at[cpu->pc] && about_to_execute(cpu))
		return STOP_ADDRESS;
	if (options->limited)
		return cpu->clocks >= options->clocks ? STOP_CLOCKS : STOP_NONE;
	return cpu->halted && bus_finished(&machine->bus, until) ? STOP_FINISHED : STOP_NONE;
}

static void trace_step(FILE *trace, uint64_t start, const struct step *step,
		       const struct i8085 *cpu)
{
	fprintf(trace, "%-10" PRIu64 " ", start);
	print_instruction(trace, &step->instruction, true);
	fputs("  ", trace);
	print_registers(trace, cpu);
	fputc('\n', trace);
}

/* One instruction or interrupt; or, while the CPU is halted, some clocks towards @until. */
static enum stop run_step(struct machine *machine, uint64_t until, const struct pause *pause)
{
	static const char *const interrupts[] = { "RST 5.5", "RST 6.5", "RST 7.5", "TRAP" };
	struct bus *bus = &machine->bus;
	const struct i8085 *cpu = &bus->cpu;
	enum i8085_input input = i8085_next_interrupt(cpu);
	struct step step = { .instruction.addr = cpu->pc, .sp = cpu->sp };
	uint64_t start = cpu->clocks;

	if (input != I8085_INPUTS) {
		snprintf(step.instruction.text, sizeof(step.instruction.text), "%s",
			 interrupts[input]);
	} else if (cpu->halted) {
		bus_advance(bus, until);
		return STOP_NONE;
	} else if (pause && pause->before(pause->context, cpu->pc)) {
		return STOP_PAUSE;
	} else if (pause || machine->trace) {
		inspect_instruction(bus, cpu->pc, &step.instruction);
	}

	bus_advance(bus, start + 1);
	if (bus->failed)
		return STOP_FAILED;
	if (machine->trace)
		trace_step(machine->trace, start, &step, cpu);
	return pause && pause->after(pause->context, &step) ? STOP_PAUSE : STOP_NONE;
}

/* Run to clock @end, and then let the chips and the console catch up. */
static enum stop run_slice(struct machine *machine, uint64_t end, const struct pause *pause)
{
	bool stepping = pause || machine->trace || machine->options->until_address;
	struct bus *bus = &machine->bus;
	bool paused = false;
	enum stop stop;

	for (;;) {
		uint64_t until = end;

		stop = check_end(machine, &until);
		if (stop || paused || bus->cpu.clocks >= end)
			break;
		if (stepping)
			paused = run_step(machine, until, pause) == STOP_PAUSE;
		else
			bus_advance(bus, until);
	}

	bus_sync(bus);
	if (!bus->failed)
		console_step(&machine->console);
	if (bus->failed)
		return STOP_FAILED;
	return paused && !stop ? STOP_PAUSE : stop;
}

static enum stop check_outside(const struct machine *machine)
{
	const struct waveform *waveform = machine->bus.waveform;

	if (signals_caught())
		return STOP_SIGNAL;
	if (machine->console.quit)
		return STOP_QUIT;
	if (ferror_unlocked(stdout) || (machine->trace && ferror(machine->trace)) ||
	    (waveform && ferror(waveform->feed.output)))
		return STOP_OUTPUT;
	return STOP_NONE;
}

enum stop machine_run(struct machine *machine, const struct pause *pause)
{
	const struct options *options = machine->options;
	/* A slice lasts a millisecond at most, unless one clock is longer. */
	uint64_t slice = MIN(MAX(options->board.hz / 1000, 1), BUS_SYNC_MAX);
	uint64_t limit = options->limited ? options->clocks : NEVER;
	const struct i8085 *cpu = &machine->bus.cpu;
	uint64_t start_ns = real_time_ns();
	struct pace *pace = &machine->bus.pace;
	enum stop stop;

	pace_start(pace, options->board.hz, cpu->clocks, start_ns);
	do {
		stop = check_outside(machine) ?:
		       run_slice(machine, MIN(cpu->clocks + slice, limit), pause);
		if (options->real_speed && !signals_caught())
			pace_wait(pace, cpu->clocks, stop ? 0 : PACE_SLACK_NS);
	} while (!stop);

	machine->ran_ns += real_time_ns() - start_ns;
	return stop;
}
