// SPDX-License-Identifier: GPL-2.0-only
/* The debugger's commands for the pins, as a person at the board would work them. */
#include <string.h>
#include <strings.h>

#include "tools/run/debug.h"

/* Neighbouring pins of the chip in the slot @part, or of the CPU if that is PART_NONE */
struct target {
	unsigned int part;
	uint32_t mask;
};

static int find_owner(const struct bus *bus, const char *name)
{
	const struct slot *slot;

	bus_for_each_slot(bus, slot)
		if (!strcasecmp(name, slot->plan->name) || !strcmp(name, slot->plan->chip))
			return slot - bus->slot;
	if (!strcasecmp(name, CPU_SCOPE))
		return PART_NONE;
	return error_set("this run has no chip or slot named '%.64s'", name);
}

static uint32_t find_cpu_pin(const char *name)
{
	struct pinout pinout = cpu_pinout();

	return pinout_find(&pinout, name);
}

/* [CHIP.]PIN, or CHIP PIN as mcs85ctl has it. A pin's name alone is the CPU's or the 8155's. */
static int find_target(const struct bus *bus, char **words, bool two_words, struct target *target)
{
	char *name = words[two_words], *dot;
	const char *owner = words[0];
	int part;

	cpu_pin_respell(name);
	dot = strchr(name, '.');
	if (!two_words && dot) {
		*dot = '\0';
		name = dot + 1;
	} else if (!two_words) {
		owner = find_cpu_pin(name) ? CPU_SCOPE : bus->board->slot[SLOT_8155].name;
	}

	part = find_owner(bus, owner);
	if (part < 0)
		return -1;
	target->part = part;
	if (part != PART_NONE) {
		target->mask = mcs85_chip_pins(bus->slot[part].chip, name);
		return target->mask ? 0 : -1;
	}
	target->mask = find_cpu_pin(name);
	if (!target->mask)
		return error_set("the CPU has SID, SOD, TRAP, RST7.5, RST6.5 and RST5.5");
	return 0;
}

int debug_sense(struct debugger *debugger, char **args)
{
	struct bus *bus = &debugger->machine->bus;
	struct target target = {};
	uint32_t levels;

	if (find_target(bus, args, args[1], &target))
		return -1;
	levels = (bus_sense(bus, target.part) & target.mask) >> __builtin_ctz(target.mask);
	if (!bus->failed)
		printf("%0*X\n", __builtin_popcount(target.mask) > 1 ? 2 : 1, levels);
	return 0;
}

static int check_cpu_pin(const struct bus *bus, unsigned int pin)
{
	const struct board_irq *irq;

	if (pin == CPU_PIN_SOD)
		return error_set("SOD is an output");
	if (pin == CPU_PIN_SID)
		return bus->tty ? error_set("the teletype drives SID") : 0;

	irq = &bus->board->irq[pin];
	if (irq->part == PART_NONE)
		return 0;
	if (irq->part == PART_KEYPAD)
		return error_set("the keypad drives that input; --irq INPUT=none frees it");
	return error_set("%s.%s drives that input; --irq INPUT=none frees it",
			 bus->board->slot[irq->part].name,
			 pin_name(bus->slot[irq->part].chip, irq->pin));
}

/* A switch is the weakest of a pin's drivers, so say if it will not show. */
static int warn_if_driven(const struct slot *slot, uint32_t mask)
{
	struct mcs85_state state;

	if (chip_state(slot->chip, &state))
		return -1;
	if (check_drivable(slot->chip, &state, mask))
		print_error("warning: %s: %s", slot->plan->chip, mcs85_error());
	return 0;
}

int debug_drive(struct debugger *debugger, char **args)
{
	const char *text = args[2] ?: args[1];
	struct bus *bus = &debugger->machine->bus;
	bool open = !strcasecmp(text, "z");
	struct target target = {};
	unsigned int first;
	__u64 value = 0;

	if (find_target(bus, args, args[2], &target))
		return -1;
	first = __builtin_ctz(target.mask);
	if (!open && debug_number(text, "value", target.mask >> first, &value))
		return -1;
	if (target.part == PART_NONE && check_cpu_pin(bus, first))
		return -1;
	if (target.part != PART_NONE && !open &&
	    warn_if_driven(&bus->slot[target.part], target.mask))
		return -1;

	bus_drive(bus, target.part, &(struct wave_record){
		.time = bus->cpu.clocks,
		.mask = target.mask,
		.levels = value << first,
		.open = open ? target.mask : 0,
	});
	return 0;
}
