// SPDX-License-Identifier: GPL-2.0-only
#include "tools/run/decoder.h"
#include "tools/run/inspect.h"

/* Bits 7 and 6 of port C have no pins, and read 1. */
#define PORT_C_MISSING	0xc0

/* A strobed input gives its latch, and any other port its pins. */
static uint8_t port_value(const struct mcs85_state *state, unsigned int port)
{
	if ((state->port[port].flags & MCS85_PORT_STROBED) && !state->port[port].outputs)
		return state->port[port].input;
	return pins_value(port_pins(port), state->levels);
}

static uint8_t register_8155(const struct mcs85_state *state, unsigned int reg)
{
	switch (reg) {
	case MCS85_8155_REG_STATUS:
		return state->status;
	case MCS85_8155_REG_PA:
	case MCS85_8155_REG_PB:
		return port_value(state, reg - MCS85_8155_REG_PA);
	case MCS85_8155_REG_PC:
		return pins_value(port_pins(2), state->levels) | PORT_C_MISSING;
	case MCS85_8155_REG_TIMER_LO:
		return state->timer.counter;
	case MCS85_8155_REG_TIMER_HI:
		return state->timer.counter >> 8;
	default:
		return BUS_FLOATING;
	}
}

/* A real read would clear the timer's flag, or end a handshake. So this goes by the state. */
uint8_t inspect_register(struct bus *bus, unsigned int part, uint16_t addr)
{
	const struct slot *slot = &bus->slot[part];
	struct mcs85_state state;

	if (chip_state(slot->chip, &state)) {
		if (!bus->failed)
			bus_fail(bus);
		return BUS_FLOATING;
	}
	if (!slot->plan->rom)
		return register_8155(&state, addr % 8);
	return addr % 4 < MCS85_8355_REG_DDRA ? port_value(&state, addr % 4) : BUS_FLOATING;
}

uint8_t inspect_memory(struct bus *bus, uint16_t addr)
{
	unsigned int part = bus->board->page[addr / I8085_PAGE_SIZE];
	const uint8_t *byte = decoder_memory(bus, addr);

	if (byte)
		return *byte;
	if (part == PART_KEYPAD) {
		struct i8279 copy = bus->kdc;

		return i8279_read(&copy, addr & KEYPAD_COMMAND);
	}
	return part == PART_NONE ? BUS_FLOATING : inspect_register(bus, part, addr);
}

void inspect_instruction(struct bus *bus, uint16_t addr, struct instruction *instruction)
{
	instruction->addr = addr;
	for (int i = 0; i < INSTRUCTION_MAX; i++)
		instruction->bytes[i] = inspect_memory(bus, addr + i);
	disassemble(instruction, bus->cpu.undocumented);
}

void print_instruction(FILE *out, const struct instruction *instruction, bool padded)
{
	fprintf(out, "%04X ", instruction->addr);
	for (unsigned int i = 0; i < INSTRUCTION_MAX; i++) {
		if (i < instruction->size)
			fprintf(out, " %02X", instruction->bytes[i]);
		else
			fputs("   ", out);
	}
	fprintf(out, "  %-*s", padded ? (int)sizeof(instruction->text) - 1 : 0, instruction->text);
}

void print_registers(FILE *out, const struct i8085 *cpu)
{
	const uint8_t *reg = cpu->reg;

	fprintf(out, "A=%02X B=%02X C=%02X D=%02X E=%02X H=%02X L=%02X F=%02X SP=%04X",
		reg[I8085_A], reg[I8085_B], reg[I8085_C], reg[I8085_D], reg[I8085_E], reg[I8085_H],
		reg[I8085_L], i8085_flags(cpu), cpu->sp);
}
