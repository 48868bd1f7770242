// SPDX-License-Identifier: GPL-2.0-only
/*
 * The CPU runs ahead of the chips, on their mapped memory. A chip catches up
 * when the CPU reads or writes one of its registers, when its TIMER OUT is due
 * to change, and at the end of each bus_run(). Only the module knows when that
 * change is due: nothing here models a chip.
 */
#include <unistd.h>

#include "tools/run/bus.h"

#define FLOATING	0xff

static bool drives(const struct bus *bus, const struct slot *slot, enum i8085_input input)
{
	return bus->board->irq[input].part == slot - bus->slot;
}

static bool clocked_timer_drives(const struct bus *bus, const struct slot *slot,
				 enum i8085_input input)
{
	return drives(bus, slot, input) && slot->plan->divider &&
	       bus->board->irq[input].pin == MCS85_8155_PIN_TIMER_OUT;
}

static void pass_interrupts(struct bus *bus, const struct slot *slot)
{
	for (int input = 0; input < I8085_INPUTS; input++) {
		if (!drives(bus, slot, input))
			continue;

		if (bus->watch[input] < 0) {
			i8085_set_input(&bus->cpu, input,
					slot->levels & BIT(bus->board->irq[input].pin));
		} else if (slot_watch_fired(bus->watch[input])) {
			i8085_set_input(&bus->cpu, input, false);
			i8085_set_input(&bus->cpu, input, true);
		}
	}
}

static void pass_keypad_interrupt(struct bus *bus)
{
	if (bus->board->irq[I8085_RST55].part == PART_KEYPAD)
		i8085_set_input(&bus->cpu, I8085_RST55, bus->kdc.keys);
}

static void exchange_one(struct bus *bus, struct slot *slot, uint64_t clock,
			 struct mcs85_op *cycles, size_t count)
{
	if (bus->failed || !slot->plan)
		return;

	if (slot_exchange(slot, clock, cycles, count, &bus->err)) {
		bus->failed = true;
		bus->cpu.deadline = 0;
		return;
	}
	pass_interrupts(bus, slot);
}

/* What happens in one chip may reach the others through wires. */
static void exchange(struct bus *bus, struct slot *slot, uint64_t clock, struct mcs85_op *cycles,
		     size_t count)
{
	exchange_one(bus, slot, clock, cycles, count);
	for (int id = 0; bus->wired && id < BOARD_SLOTS; id++)
		if (&bus->slot[id] != slot)
			exchange_one(bus, &bus->slot[id], clock, NULL, 0);
}

/*
 * Must the CPU stop at each change of this TIMER OUT? Not to hear again of a
 * request that RST 7.5 already holds, so a fast timer costs nothing by itself.
 */
static bool followed(const struct bus *bus, const struct slot *slot)
{
	for (int input = 0; input < I8085_INPUTS; input++)
		if (clocked_timer_drives(bus, slot, input) &&
		    !(input == I8085_RST75 && i8085_requested(&bus->cpu, input)))
			return true;
	return bus->wired;
}

/* The chip with the first change that matters, if that comes by clock @limit */
static struct slot *first_due(struct bus *bus, uint64_t limit)
{
	struct slot *first = NULL;

	for (struct slot *slot = bus->slot; slot < bus->slot + BOARD_SLOTS; slot++) {
		if (slot->change <= limit && followed(bus, slot)) {
			first = slot;
			limit = slot->change;
		}
	}
	return first;
}

/* Replay the changes that the CPU has run past, each at its own clock. */
static void catch_up(struct bus *bus)
{
	struct slot *slot;

	while (!bus->failed && (slot = first_due(bus, bus->cpu.clocks)))
		exchange(bus, slot, slot->change, NULL, 0);
}

static uint64_t next_stop(struct bus *bus, uint64_t limit)
{
	const struct slot *slot = first_due(bus, limit);

	return slot ? slot->change : limit;
}

/* Run bus cycles now. They may start a timer, and so shorten the CPU's run. */
static void access_chip(struct bus *bus, struct slot *slot, struct mcs85_op *cycles, size_t count)
{
	catch_up(bus);
	exchange(bus, slot, bus->cpu.clocks, cycles, count);
	bus->cpu.deadline = next_stop(bus, bus->cpu.deadline);
}

static uint8_t io_cycle(struct bus *bus, uint8_t code, uint8_t port, uint8_t data)
{
	struct mcs85_op cycle = { .code = code, .addr = port, .data = data };
	unsigned int part = bus->board->port[port];

	if (part == PART_NONE)
		return FLOATING;
	access_chip(bus, &bus->slot[part], &cycle, 1);
	return cycle.data;
}

static uint8_t on_in(struct i8085 *cpu, uint8_t port)
{
	return io_cycle(cpu->context, MCS85_OP_IO_READ, port, 0);
}

static void on_out(struct i8085 *cpu, uint8_t port, uint8_t data)
{
	io_cycle(cpu->context, MCS85_OP_IO_WRITE, port, data);
}

static uint8_t on_read(struct i8085 *cpu, uint16_t addr)
{
	struct bus *bus = cpu->context;
	uint8_t data;

	if (bus->board->page[addr / I8085_PAGE_SIZE] != PART_KEYPAD)
		return FLOATING;
	data = i8279_read(&bus->kdc, addr & KEYPAD_COMMAND);
	pass_keypad_interrupt(bus);
	return data;
}

static void on_write(struct i8085 *cpu, uint16_t addr, uint8_t data)
{
	struct bus *bus = cpu->context;
	unsigned int part = bus->board->page[addr / I8085_PAGE_SIZE];

	if (part == PART_KEYPAD) {
		i8279_write(&bus->kdc, addr & KEYPAD_COMMAND, data);
		pass_keypad_interrupt(bus);
	} else if (part < BOARD_SLOTS) {
		/* Only a ROM is not mapped for writing. Its /IOW is the CPU's /WR. */
		struct mcs85_op cycles[] = {
			{ .code = MCS85_OP_ALE, .addr = addr, .flags = MCS85_ALE_CE2 },
			{ .code = MCS85_OP_WR, .data = data },
		};

		access_chip(bus, &bus->slot[part], cycles, ARRAY_SIZE(cycles));
	}
}

/* The changes that followed() let pass are history; those from now on matter. */
static void on_rearm(struct i8085 *cpu)
{
	struct bus *bus = cpu->context;

	catch_up(bus);
	for (struct slot *slot = bus->slot; slot < bus->slot + BOARD_SLOTS; slot++)
		if (slot->change <= cpu->clocks)
			exchange(bus, slot, cpu->clocks, NULL, 0);
	cpu->deadline = 0;
}

static bool on_sid(struct i8085 *cpu)
{
	struct bus *bus = cpu->context;

	/* RIM shows the pending interrupts too. */
	catch_up(bus);
	return bus->tty && teletype_read_sid(bus->tty, cpu->clocks);
}

static void on_sod(struct i8085 *cpu, bool level)
{
	struct bus *bus = cpu->context;

	if (bus->tty)
		teletype_set_sod(bus->tty, cpu->clocks, level);
}

static const struct i8085_ops bus_ops = {
	.read = on_read,
	.write = on_write,
	.in = on_in,
	.out = on_out,
	.rearm = on_rearm,
	.sid = on_sid,
	.sod = on_sod,
};

static void map_page(struct bus *bus, unsigned int addr)
{
	unsigned int page = addr / I8085_PAGE_SIZE;
	unsigned int part = bus->board->page[page];

	if (part == PART_RAM) {
		bus->cpu.read_page[page] = &bus->ram[addr];
		bus->cpu.write_page[page] = &bus->ram[addr];
	} else if (part < BOARD_SLOTS) {
		const struct slot *slot = &bus->slot[part];
		uint8_t *mem = slot->mem + addr % slot->plan->size;

		bus->cpu.read_page[page] = mem;
		bus->cpu.write_page[page] = slot->plan->rom ? NULL : mem;
	}
}

/* A pulse that the CPU did not time may be over before the next look at the pins. */
static int watch_edges(struct bus *bus, enum i8085_input input)
{
	const struct board_irq *irq = &bus->board->irq[input];

	if (irq->part >= BOARD_SLOTS || clocked_timer_drives(bus, &bus->slot[irq->part], input))
		return 0;
	bus->watch[input] = slot_watch(&bus->slot[irq->part], irq->pin, &bus->err);
	return bus->watch[input] < 0 ? -1 : 0;
}

int bus_open(struct bus *bus, const struct board *board, const struct program *program)
{
	bus->board = board;
	bus->cpu.ops = &bus_ops;
	bus->cpu.context = bus;
	for (int input = 0; input < I8085_INPUTS; input++)
		bus->watch[input] = -1;

	for (struct slot *slot = bus->slot; slot < bus->slot + BOARD_SLOTS; slot++) {
		const struct board_slot *plan = &board->slot[slot - bus->slot];

		slot->change = NEVER;
		if (plan->chip[0] && slot_open(slot, plan, &bus->err))
			return -1;
		bus->wired |= slot->wired;
	}
	if (watch_edges(bus, I8085_TRAP) || watch_edges(bus, I8085_RST75))
		return -1;

	for (struct slot *slot = bus->slot; slot < bus->slot + BOARD_SLOTS; slot++)
		if (slot->plan && slot_take(slot, program, &bus->err))
			return -1;
	program_copy(program, 0, I8085_MEM_SIZE, bus->ram);
	for (unsigned int addr = 0; addr < I8085_MEM_SIZE; addr += I8085_PAGE_SIZE)
		map_page(bus, addr);

	i8279_power_on(&bus->kdc);
	return bus_reset(bus);
}

int bus_close(struct bus *bus)
{
	int ret = 0;

	for (int input = 0; input < I8085_INPUTS; input++)
		if (bus->watch[input] >= 0)
			close(bus->watch[input]);
	for (struct slot *slot = bus->slot; slot < bus->slot + BOARD_SLOTS; slot++)
		if (slot_close(slot, &bus->err))
			ret = -1;
	return ret;
}

/* The CPU comes last, so that it forgets the edges that the chips' reset makes. */
int bus_reset(struct bus *bus)
{
	for (struct slot *slot = bus->slot; slot < bus->slot + BOARD_SLOTS; slot++) {
		struct mcs85_op reset = { .code = MCS85_OP_RESET };

		exchange(bus, slot, bus->cpu.clocks, &reset, 1);
	}
	i8279_reset(&bus->kdc);
	pass_keypad_interrupt(bus);
	i8085_reset(&bus->cpu);
	return bus->failed ? -1 : 0;
}

int bus_run(struct bus *bus, uint64_t until)
{
	struct i8085 *cpu = &bus->cpu;
	int undefined = -1;

	while (cpu->clocks < until && undefined < 0 && !bus->failed) {
		undefined = i8085_run(cpu, next_stop(bus, until));
		catch_up(bus);
	}

	for (struct slot *slot = bus->slot; slot < bus->slot + BOARD_SLOTS; slot++) {
		bool needed = slot->plan && slot->plan->divider;

		for (int input = 0; input < I8085_INPUTS; input++)
			needed |= drives(bus, slot, input);
		if (needed)
			exchange_one(bus, slot, cpu->clocks, NULL, 0);
	}
	if (bus->tty)
		teletype_advance(bus->tty, cpu->clocks);

	if (undefined >= 0)
		return error_set(&bus->err, "undefined opcode 0x%02x at address 0x%04x",
				 undefined, cpu->pc);
	return bus->failed ? -1 : 0;
}

void bus_press(struct bus *bus, uint8_t key)
{
	i8279_press(&bus->kdc, key);
	pass_keypad_interrupt(bus);
}

bool bus_finished(const struct bus *bus)
{
	if (!bus->cpu.halted || bus->board->keypad || (bus->tty && bus->tty->printing))
		return false;

	for (int input = 0; input < I8085_INPUTS; input++)
		if (bus->board->irq[input].part != PART_NONE && i8085_accepts(&bus->cpu, input))
			return false;
	for (int id = 0; id < BOARD_SLOTS; id++)
		if (bus->slot[id].change != NEVER)
			return false;
	return true;
}
