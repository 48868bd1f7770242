// SPDX-License-Identifier: GPL-2.0-only
#include "tools/common/chip_json.h"
#include "tools/run/inspect.h"
#include "tools/run/report.h"

static const char *reason(const struct bus *bus, enum stop stop)
{
	switch (stop) {
	case STOP_HLT:
	case STOP_FINISHED:
		return "hlt";
	case STOP_ADDRESS:
		return "address";
	case STOP_CLOCKS:
		return "clocks";
	case STOP_DIALOGUE:
		return "dialogue";
	case STOP_QUIT:
		return "quit";
	case STOP_SIGNAL:
		return "signal";
	default:
		return bus->undefined ? "opcode" : "error";
	}
}

static void write_registers(struct json *json, const struct i8085 *cpu)
{
	static const char *const names[] = { "b", "c", "d", "e", "h", "l" };

	json_open(json, "registers", '{');
	json_number(json, "a", cpu->reg[I8085_A]);
	for (int reg = I8085_B; reg <= I8085_L; reg++)
		json_number(json, names[reg], cpu->reg[reg]);
	json_number(json, "flags", i8085_flags(cpu));
	json_number(json, "sp", cpu->sp);
	json_number(json, "pc", cpu->pc);
	json_close(json, '}');
}

/* A chip that has gone is null. */
static void write_chip(struct json *json, struct bus *bus, const struct slot *slot)
{
	int depth = json->depth;

	if (!chip_json(slots_board(), slot->chip, slot->plan->chip, json))
		return;
	if (!bus->failed)
		bus_fail(bus);
	if (json->depth == depth) {
		json_null(json, slot->plan->chip);
	} else {
		/* It went while its nets, which come last, were being written. */
		json_close(json, ']');
		json_close(json, '}');
	}
}

static void write_dialogues(struct json *json, const struct devices *devices)
{
	const struct device *device;

	json_open(json, "dialogues", '[');
	for_each_device(devices, device) {
		json_open(json, NULL, '{');
		json_string(json, "file", device->path);
		json_bool(json, "passed", device->passed);
		json_string(json, "error", device->err.text);
		json_close(json, '}');
	}
	json_close(json, ']');
}

void report_write(FILE *file, struct machine *machine, enum stop stop)
{
	const struct options *options = machine->options;
	struct json json = { .file = file };
	struct bus *bus = &machine->bus;
	const struct slot *slot;

	json_open(&json, NULL, '{');
	json_string(&json, "reason", reason(bus, stop));
	json_number(&json, "clocks", bus->cpu.clocks);
	write_registers(&json, &bus->cpu);

	json_open(&json, "chips", '{');
	bus_for_each_slot(bus, slot)
		write_chip(&json, bus, slot);
	json_close(&json, '}');

	if (bus->devices.count)
		write_dialogues(&json, &bus->devices);

	json_open(&json, "memory", '[');
	for (const struct range *dump = options->dumps; dump < options->dumps + options->num_dumps;
	     dump++)
		for (unsigned int addr = dump->first; addr <= dump->last; addr++)
			json_number(&json, NULL, inspect_memory(bus, addr));
	json_close(&json, ']');
	json_close(&json, '}');
}

static void print_port(FILE *file, const char *chip, const struct pins *port, unsigned int outputs,
		       unsigned int levels)
{
	levels = pins_value(port, levels);
	fprintf(file, "%s %s 0x%02x ", chip, port->name, levels & outputs);
	for (unsigned int bit = BIT(port->width - 1); bit; bit >>= 1)
		fputc(!(outputs & bit) ? '-' : levels & bit ? '1' : '0', file);
	fputc('\n', file);
}

void report_ports(FILE *file, struct bus *bus)
{
	const struct slot *slot;

	bus_for_each_slot(bus, slot) {
		struct mcs85_state state;

		if (chip_state(slot->chip, &state)) {
			bus_fail(bus);
			return;
		}
		for (unsigned int i = 0; i < num_ports(slot->chip); i++)
			if (state.port[i].outputs)
				print_port(file, slot->plan->chip, port_pins(i),
					   state.port[i].outputs, state.levels);
	}
}
