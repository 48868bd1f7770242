// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "tools/run/decoder.h"

static unsigned int part_at(const struct bus *bus, uint16_t addr)
{
	return bus->board->page[addr / I8085_PAGE_SIZE];
}

/* A chip whose READY is connected makes each cycle that selects it one clock longer. */
static unsigned int wait_states(const struct bus *bus, unsigned int part)
{
	return part < BOARD_SLOTS && bus->board->slot[part].wait;
}

uint8_t *decoder_memory(struct bus *bus, uint16_t addr)
{
	unsigned int part = part_at(bus, addr);

	if (part == PART_RAM || part == PART_ROM)
		return &bus->plain[addr];
	if (part < BOARD_SLOTS && !board_has_register(bus->board, addr))
		return bus->slot[part].mem + addr % bus->board->slot[part].size;
	return NULL;
}

void decoder_load(struct bus *bus, const struct program *program)
{
	for (unsigned int page = 0; page < I8085_PAGES; page++) {
		uint16_t addr = page * I8085_PAGE_SIZE;
		uint8_t *mem = decoder_memory(bus, addr);

		if (part_at(bus, addr) == PART_ROM)
			memset(mem, ROM_BLANK, I8085_PAGE_SIZE);
		if (!wait_states(bus, part_at(bus, addr)))
			bus->cpu.read_page[page] = mem;
		if (!board_has_rom(bus->board, addr))
			bus->cpu.write_page[page] = mem;
	}
	program_copy(program, 0, I8085_MEM_SIZE, bus->plain);
}

static inline uint8_t register_cycle(struct bus *bus, unsigned int part, uint8_t code,
				     uint16_t addr, uint8_t data)
{
	struct mcs85_op cycle = { .code = code, .addr = addr, .data = data };

	if (code == MCS85_OP_IO_WRITE && !mistakes_is_harmless(&bus->mistakes, part, addr))
		mistakes_8155_write(&bus->mistakes, &bus->cpu, part, &bus->slot[part], addr, data);
	bus_access(bus, &bus->slot[part], &cycle, 1);
	return cycle.data;
}

static inline uint8_t io_cycle(struct bus *bus, uint8_t code, uint8_t port, uint8_t data)
{
	unsigned int part = bus->board->port[port];

	if (part == PART_NONE) {
		mistakes_no_port(&bus->mistakes, &bus->cpu, port);
		return BUS_FLOATING;
	}
	bus->cpu.clocks += wait_states(bus, part);
	return register_cycle(bus, part, code, port, data);
}

uint8_t decoder_in(struct i8085 *cpu, uint8_t port)
{
	return io_cycle(cpu->context, MCS85_OP_IO_READ, port, 0);
}

void decoder_out(struct i8085 *cpu, uint8_t port, uint8_t data)
{
	io_cycle(cpu->context, MCS85_OP_IO_WRITE, port, data);
}

uint8_t decoder_read(struct i8085 *cpu, uint16_t addr)
{
	struct bus *bus = cpu->context;
	unsigned int part = part_at(bus, addr);

	if (part == PART_KEYPAD)
		return bus_access_keypad(bus, addr, false, 0);

	cpu->clocks += wait_states(bus, part);
	if (board_has_register(bus->board, addr))
		return register_cycle(bus, part, MCS85_OP_IO_READ, addr, 0);
	if (part != PART_NONE)
		return *decoder_memory(bus, addr);

	mistakes_no_memory(&bus->mistakes, cpu, addr, false);
	return BUS_FLOATING;
}

/* An 8355's /IOW is the CPU's /WR, so the chip takes this for a write to a register. */
static void write_rom(struct bus *bus, unsigned int part, uint16_t addr, uint8_t data)
{
	struct mcs85_op cycles[] = {
		{ .code = MCS85_OP_ALE, .addr = addr, .flags = MCS85_ALE_CE2 },
		{ .code = MCS85_OP_WR, .data = data },
	};

	mistakes_rom_store(&bus->mistakes, &bus->cpu, addr);
	if (part != PART_ROM)
		bus_access(bus, &bus->slot[part], cycles, ARRAY_SIZE(cycles));
}

void decoder_write(struct i8085 *cpu, uint16_t addr, uint8_t data)
{
	struct bus *bus = cpu->context;
	unsigned int part = part_at(bus, addr);

	cpu->clocks += wait_states(bus, part);
	if (part == PART_KEYPAD)
		bus_access_keypad(bus, addr, true, data);
	else if (board_has_register(bus->board, addr))
		register_cycle(bus, part, MCS85_OP_IO_WRITE, addr, data);
	else if (part != PART_NONE)
		write_rom(bus, part, addr, data);
	else
		mistakes_no_memory(&bus->mistakes, cpu, addr, true);
}

void decoder_rst7(struct i8085 *cpu)
{
	struct bus *bus = cpu->context;
	const uint8_t *next = decoder_memory(bus, cpu->pc);

	mistakes_rst7(&bus->mistakes, cpu, next ? *next : BUS_FLOATING);
}
