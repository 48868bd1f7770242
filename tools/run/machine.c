// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <sys/param.h>

#include "tools/lib/state.h"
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
	if (machine->bus.devices.failed)
		return STOP_DIALOGUE;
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
	if (ferror_unlocked(stdout) || (machine->trace && ferror(machine->trace)) ||
	    (waveform && ferror(waveform->feed.output)))
		return STOP_OUTPUT;
	return STOP_NONE;
}

/* A slice lasts a millisecond at most, unless one clock is longer. */
static uint64_t slice_end(const struct machine *machine)
{
	return machine->bus.cpu.clocks +
	       MIN(MAX(machine->options->board.hz / 1000, 1), BUS_SYNC_MAX);
}

static void keep_pace(struct machine *machine, uint64_t slack_ns)
{
	if (machine->options->real_speed && !signals_caught())
		pace_wait(&machine->bus.pace, machine->bus.cpu.clocks, slack_ns);
}

enum stop machine_run(struct machine *machine, const struct pause *pause)
{
	const struct options *options = machine->options;
	uint64_t limit = options->limited ? options->clocks : NEVER;
	uint64_t start_ns = real_time_ns();
	enum stop stop;

	pace_start(&machine->bus.pace, options->board.hz, machine->bus.cpu.clocks, start_ns);
	do {
		stop = check_outside(machine);
		if (!stop && machine->console.quit)
			stop = STOP_QUIT;
		if (!stop)
			stop = run_slice(machine, MIN(slice_end(machine), limit), pause);
		keep_pace(machine, stop ? 0 : PACE_SLACK_NS);
	} while (!stop);

	machine->ran_ns += real_time_ns() - start_ns;
	return stop;
}

/* How long a dialogue may await a timer that counts the CPU's clocks; 0 if none runs for it. */
static uint64_t longest_timer_wait(const struct bus *bus)
{
	const struct slot *slot;
	uint64_t divider = 0;

	bus_for_each_slot(bus, slot)
		if (slot->change != NEVER &&
		    (bus->wired || (slot->awaited & BIT(MCS85_8155_PIN_TIMER_OUT))))
			divider = MAX(divider, slot->plan->divider);
	/* The present period, and one that is pending */
	return divider * 2 * (COUNT_MASK + 1);
}

enum stop machine_play_out(struct machine *machine)
{
	struct bus *bus = &machine->bus;
	uint64_t start_ns = real_time_ns(), last_place = 0, give_up = 0;
	enum stop stop = STOP_NONE;

	pace_start(&bus->pace, bus->board->hz, bus->cpu.clocks, start_ns);
	while (!stop && !bus->failed && !bus->devices.failed) {
		uint64_t place = devices_place(&bus->devices), until = bus->devices.wake;

		if (place != last_place)
			give_up = bus->cpu.clocks + longest_timer_wait(bus);
		last_place = place;
		if (until == NEVER && (!place || bus->cpu.clocks >= give_up))
			break;

		bus_idle(bus, MIN(until, slice_end(machine)));
		bus_sync(bus);
		keep_pace(machine, PACE_SLACK_NS);
		stop = check_outside(machine);
	}
	machine->ran_ns += real_time_ns() - start_ns;
	return stop;
}
