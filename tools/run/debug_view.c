// SPDX-License-Identifier: GPL-2.0-only
/* The debugger's commands that show or change the board, and run no instruction. */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include "tools/lib/formats/number.h"
#include "tools/run/debug.h"
#include "tools/run/decoder.h"
#include "tools/run/inspect.h"
#include "tools/run/prompt.h"

#define DIS_COUNT	8
#define MEM_ROW		16

/* Registers of 16 bits. The first three are numbered as their pair is in i8085.reg. */
enum wide { WIDE_BC, WIDE_DE, WIDE_HL, WIDE_SP, WIDE_PC };

static const char *const wide_names[] = { "bc", "de", "hl", "sp", "pc", NULL };
static const char *const byte_names[] = { "b", "c", "d", "e", "h", "l", "f", "a", NULL };

static int find_name(const char *const *names, const char *text)
{
	for (int i = 0; names[i]; i++)
		if (!strcasecmp(text, names[i]))
			return i;
	return -1;
}

static uint16_t get_wide(const struct i8085 *cpu, enum wide wide)
{
	if (wide >= WIDE_SP)
		return wide == WIDE_SP ? cpu->sp : cpu->pc;
	return cpu->reg[2 * wide] << 8 | cpu->reg[2 * wide + 1];
}

static void set_wide(struct i8085 *cpu, enum wide wide, uint16_t value)
{
	if (wide == WIDE_PC) {
		cpu->pc = value;
		cpu->halted = false;
	} else if (wide == WIDE_SP) {
		cpu->sp = value;
		cpu->sp_set = true;
	} else {
		cpu->reg[2 * wide] = value >> 8;
		cpu->reg[2 * wide + 1] = value;
	}
}

int debug_number(const char *text, const char *what, __u64 max, __u64 *value)
{
	size_t zeros = strspn(text, "0"), len = strlen(text);

	if (zeros && len - zeros > 1 && strspn(text, "0123456789") == len)
		return error_set("write %s %.64s as %.64sH, or as %.64s if it is decimal",
				 what, text, text, text + zeros);
	return parse_number(text, what, max, value);
}

int debug_address(const struct debugger *debugger, const char *text, uint16_t *addr)
{
	int wide = find_name(wide_names, text);
	__u64 value = 0;

	if (wide >= 0)
		value = get_wide(&debugger->machine->bus.cpu, wide);
	else if (debug_number(text, "address", I8085_MEM_SIZE - 1, &value))
		return -1;
	*addr = value;
	return 0;
}

uint16_t debug_list(struct debugger *debugger, uint16_t addr)
{
	struct bus *bus = &debugger->machine->bus;
	struct instruction instruction;

	inspect_instruction(bus, addr, &instruction);
	printf("%c%c ", debugger->breakpoint[addr] ? '*' : ' ', addr == bus->cpu.pc ? '>' : ' ');
	print_instruction(stdout, &instruction, false);
	putchar('\n');
	return addr + instruction.size;
}

/* The names of the bits that are set in @bits, the highest first; or "-" */
static void print_bits(const char *title, const char *const *names, unsigned int bits)
{
	const char *separator = "";

	printf("%s=", title);
	for (int bit = 7; bit >= 0; bit--) {
		if (bits & BIT(bit)) {
			printf("%s%s", separator, names[bit]);
			separator = ",";
		}
	}
	fputs(bits ? " " : "- ", stdout);
}

int debug_regs(struct debugger *debugger, __always_unused char **args)
{
	static const char *const flags[] = { "CY", "V", "P", "", "AC", "K", "Z", "S" };
	static const char *const inputs[] = { "5.5", "6.5", "7.5", "TRAP" };
	struct bus *bus = &debugger->machine->bus;
	const struct i8085 *cpu = &bus->cpu;

	/* Others may have moved an interrupt's pin since the CPU stopped. */
	bus_sync(bus);
	print_registers(stdout, cpu);
	printf(" PC=%04X\n", cpu->pc);
	print_bits("flags", flags, cpu->reg[I8085_F]);
	printf("IE=%d ", cpu->ie);
	print_bits("masked", inputs, cpu->masks);
	print_bits("pending", inputs, cpu->requests);
	printf("SOD=%d clock=%" PRIu64 "%s\n", bus->sod, cpu->clocks, cpu->halted ? " halted" : "");
	return 0;
}

/* [ADDR [COUNT]]; what is not given stays as it is. */
static int parse_span(const struct debugger *debugger, char **args, uint16_t *addr, __u64 *count)
{
	if (!args[0])
		return 0;
	if (debug_address(debugger, args[0], addr))
		return -1;
	return args[1] ? debug_number(args[1], "count", I8085_MEM_SIZE, count) : 0;
}

int debug_dis(struct debugger *debugger, char **args)
{
	uint16_t addr = debugger->machine->bus.cpu.pc;
	__u64 count = DIS_COUNT;

	if (parse_span(debugger, args, &addr, &count))
		return -1;
	while (count--)
		addr = debug_list(debugger, addr);
	return 0;
}

static void print_row(struct bus *bus, uint16_t addr, unsigned int count)
{
	char text[MEM_ROW + 1] = {};

	printf("%04X ", addr);
	for (unsigned int i = 0; i < count; i++) {
		uint8_t byte = inspect_memory(bus, addr + i);

		if (bus->board->page[(uint16_t)(addr + i) / I8085_PAGE_SIZE] == PART_NONE)
			fputs(" --", stdout);
		else
			printf(" %02X", byte);
		text[i] = isascii(byte) && isprint(byte) ? byte : '.';
	}
	printf("%*s  |%s|\n", 3 * (MEM_ROW - count), "", text);
}

int debug_mem(struct debugger *debugger, char **args)
{
	__u64 count = MEM_ROW;
	uint16_t addr = 0;

	if (parse_span(debugger, args, &addr, &count))
		return -1;
	for (unsigned int done = 0; done < count; done += MEM_ROW)
		print_row(&debugger->machine->bus, addr + done, MIN(count - done, MEM_ROW));
	return 0;
}

/* Change a byte of RAM or ROM. The ROM of a chip can only be loaded whole. */
static int patch(struct bus *bus, uint16_t addr, uint8_t data)
{
	unsigned int part = bus->board->page[addr / I8085_PAGE_SIZE];

	if (part < BOARD_SLOTS && board_has_rom(bus->board, addr))
		return slot_patch_rom(&bus->slot[part], addr, data);
	*decoder_memory(bus, addr) = data;
	return 0;
}

static int set_memory(struct bus *bus, uint16_t first, char **values)
{
	uint8_t bytes[PROMPT_LINE_MAX];
	unsigned int count;

	for (count = 0; values[count]; count++) {
		__u64 value;

		if (debug_number(values[count], "byte", 0xff, &value))
			return -1;
		if (first + count >= I8085_MEM_SIZE)
			return error_set("the bytes run past address FFFFH");
		if (!decoder_memory(bus, first + count))
			return error_set("there is no memory at %04XH", first + count);
		bytes[count] = value;
	}
	for (unsigned int i = 0; i < count; i++)
		if (patch(bus, first + i, bytes[i]))
			return -1;
	return 0;
}

int debug_set(struct debugger *debugger, char **args)
{
	int byte = strcasecmp(args[0], "flags") ? find_name(byte_names, args[0]) : I8085_F;
	int wide = find_name(wide_names, args[0]);
	struct bus *bus = &debugger->machine->bus;
	__u64 value;

	if (byte < 0 && wide < 0) {
		if (!debug_number(args[0], "address", I8085_MEM_SIZE - 1, &value))
			return set_memory(bus, value, args + 1);
		if (isdigit((unsigned char)args[0][0]))
			return -1;
		return error_set("'%.64s' is no address, nor one of %s", args[0],
				 "a, b, c, d, e, h, l, f, bc, de, hl, sp, pc");
	}

	if (args[2])
		return error_set("a register takes one value");
	if (debug_number(args[1], "value", wide < 0 ? 0xff : 0xffff, &value))
		return -1;
	if (wide >= 0)
		set_wide(&bus->cpu, wide, value);
	else if (byte == I8085_F)
		i8085_set_flags(&bus->cpu, value);
	else
		bus->cpu.reg[byte] = value;
	return 0;
}

/* Registers that cannot be read, such as the command, are shown as they were written. */
static int print_chip(struct bus *bus, const struct slot *slot)
{
	const struct board_slot *plan = slot->plan;
	unsigned int part = slot - bus->slot;
	struct mcs85_state state;

	if (chip_state(slot->chip, &state))
		return -1;

	fputs(plan->chip, stdout);
	if (plan->io != BOARD_NOWHERE)
		printf(" io=%02X", plan->io);
	if (plan->mmio != BOARD_NOWHERE)
		printf(" mmio=%04X", plan->mmio);
	if (plan->rom)
		printf(": PA=%02X PB=%02X DDRA=%02X DDRB=%02X\n",
		       inspect_register(bus, part, MCS85_8355_REG_PA),
		       inspect_register(bus, part, MCS85_8355_REG_PB),
		       state.port[0].outputs, state.port[1].outputs);
	else
		printf(": command=%02X status=%02X PA=%02X PB=%02X PC=%02X timer=%04X %s\n",
		       state.command, state.status, inspect_register(bus, part, MCS85_8155_REG_PA),
		       inspect_register(bus, part, MCS85_8155_REG_PB),
		       inspect_register(bus, part, MCS85_8155_REG_PC), state.timer.counter,
		       state.timer.flags & MCS85_TIMER_RUNNING ? "running" : "stopped");
	return 0;
}

int debug_io(struct debugger *debugger, char **args)
{
	struct mcs85_op out = { .code = MCS85_OP_IO_WRITE };
	struct bus *bus = &debugger->machine->bus;
	const struct slot *slot;
	__u64 port, value;
	unsigned int part;

	if (!args[0]) {
		bus_for_each_slot(bus, slot)
			if (print_chip(bus, slot))
				return -1;
		return 0;
	}

	if (debug_number(args[0], "port", BOARD_PORTS - 1, &port))
		return -1;
	part = bus->board->port[port];
	if (part == PART_NONE)
		return error_set("no chip is at I/O address %02llXH", port);
	if (!args[1]) {
		printf("%02llX  %02X\n", port, inspect_register(bus, part, port));
		return 0;
	}

	if (debug_number(args[1], "byte", 0xff, &value))
		return -1;
	out.addr = port;
	out.data = value;
	bus_access(bus, &bus->slot[part], &out, 1);
	if (!mistakes_is_harmless(&bus->mistakes, part, port))
		mistakes_8155_write(&bus->mistakes, NULL, part, &bus->slot[part], port, value);
	return 0;
}
