// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "tools/run/decoder.h"
#include "tools/run/watchpoints.h"

/* What place_of() adds to an I/O address, and to the number of a chip's register */
#define PLACE_PORT	0x10000
#define PLACE_REGISTER	0x20000

static struct watchpoints *watchpoints_of(const struct i8085 *cpu)
{
	const struct bus *bus = cpu->context;

	return bus->watchpoints;
}

static uint8_t note(struct i8085 *cpu, bool io, uint16_t addr, unsigned int kind, uint8_t data)
{
	struct watchpoints *watchpoints = watchpoints_of(cpu);

	if (watchpoints->num_cycles < INSTRUCTION_CYCLES_MAX)
		watchpoints->cycles[watchpoints->num_cycles++] =
			(struct access){ io, addr, kind, data };
	return data;
}

static uint8_t on_read(struct i8085 *cpu, uint16_t addr)
{
	return note(cpu, false, addr, WATCH_READ, decoder_read(cpu, addr));
}

static void on_write(struct i8085 *cpu, uint16_t addr, uint8_t data)
{
	uint8_t *page = watchpoints_of(cpu)->write_page[addr / I8085_PAGE_SIZE];

	note(cpu, false, addr, WATCH_WRITE, data);
	if (page)
		page[addr % I8085_PAGE_SIZE] = data;
	else
		decoder_write(cpu, addr, data);
}

static uint8_t on_in(struct i8085 *cpu, uint8_t port)
{
	return note(cpu, true, port, WATCH_READ, decoder_in(cpu, port));
}

static void on_out(struct i8085 *cpu, uint8_t port, uint8_t data)
{
	decoder_out(cpu, port, note(cpu, true, port, WATCH_WRITE, data));
}

void watchpoints_attach(struct watchpoints *watchpoints, struct bus *bus)
{
	struct i8085 *cpu = &bus->cpu;

	memcpy(watchpoints->write_page, cpu->write_page, sizeof(cpu->write_page));
	memset(cpu->write_page, 0, sizeof(cpu->write_page));
	memset(cpu->read_page, 0, sizeof(cpu->read_page));

	watchpoints->ops = *cpu->ops;
	watchpoints->ops.read = on_read;
	watchpoints->ops.write = on_write;
	watchpoints->ops.in = on_in;
	watchpoints->ops.out = on_out;
	cpu->ops = &watchpoints->ops;
	bus->watchpoints = watchpoints;
}

bool watchpoints_remove(struct watchpoints *watchpoints, bool io, uint16_t addr)
{
	unsigned int kept = 0, count = watchpoints->count;

	for (unsigned int i = 0; i < count; i++)
		if (watchpoints->list[i].io != io || watchpoints->list[i].addr != addr)
			watchpoints->list[kept++] = watchpoints->list[i];
	watchpoints->count = kept;
	return kept < count;
}

int watchpoints_add(struct watchpoints *watchpoints, const struct access *watch)
{
	watchpoints_remove(watchpoints, watch->io, watch->addr);
	if (watchpoints->count == WATCHPOINTS_MAX)
		return error_set("there may be %d watchpoints; delete one", WATCHPOINTS_MAX);
	watchpoints->list[watchpoints->count++] = *watch;
	return 0;
}

void watchpoint_print(const struct access *watch)
{
	static const char *const kinds[] = { "", "reads", "writes", "reads and writes" };

	printf("watching %s of %s%0*XH\n", kinds[watch->kinds], watch->io ? "port " : "",
	       watch->io ? 2 : 4, watch->addr);
}

static unsigned int register_place(const struct board *board, unsigned int part, uint16_t addr)
{
	return PLACE_REGISTER + part * BOARD_SLOT_PORTS +
	       addr % (board->slot[part].rom ? MCS85_8355_REG_DDRB + 1 : BOARD_SLOT_PORTS);
}

/* A number for the byte or register that @access reaches, the same through every mirror */
static unsigned int place_of(const struct board *board, const struct access *access)
{
	uint16_t addr = access->addr;
	unsigned int part = access->io ? board->port[addr] : board->page[addr / I8085_PAGE_SIZE];

	if (part == PART_KEYPAD)
		return KEYPAD_FIRST | (addr & KEYPAD_COMMAND);
	if (part >= BOARD_SLOTS)
		return access->io ? PLACE_PORT + addr : addr;
	if (access->io || board_has_register(board, addr))
		return register_place(board, part, addr);
	return board->slot[part].mem + addr % board->slot[part].size;
}

static bool reaches(const struct board *board, const struct access *cycle, unsigned int place)
{
	unsigned int part = board->page[cycle->addr / I8085_PAGE_SIZE];

	if (place_of(board, cycle) == place)
		return true;
	/* A store into an 8355's memory lands in a register. */
	return !cycle->io && cycle->kinds == WATCH_WRITE && part < BOARD_SLOTS &&
	       board->slot[part].rom && register_place(board, part, cycle->addr) == place;
}

static bool is_watched(const struct watchpoints *watchpoints, const struct board *board,
		       const struct access *cycle)
{
	for (unsigned int i = 0; i < watchpoints->count; i++)
		if ((watchpoints->list[i].kinds & cycle->kinds) &&
		    reaches(board, cycle, place_of(board, &watchpoints->list[i])))
			return true;
	return false;
}

unsigned int watchpoints_check(struct watchpoints *watchpoints, const struct board *board,
			       const struct instruction *instruction, struct access *hits)
{
	unsigned int count = 0;

	/* The first cycles fetch the instruction, which is what a breakpoint is for. */
	for (unsigned int i = instruction->size; i < watchpoints->num_cycles; i++)
		if (is_watched(watchpoints, board, &watchpoints->cycles[i]))
			hits[count++] = watchpoints->cycles[i];
	watchpoints->num_cycles = 0;
	return count;
}
