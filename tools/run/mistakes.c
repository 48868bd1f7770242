// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>

#include "tools/run/display.h"
#include "tools/run/mistakes.h"

enum kind { EARLY_PUSH, NO_MEMORY, ROM_STORE, RUNAWAY, NO_DIGIT, KEYPAD_MODE };

#define warn(mistakes, cpu, kind, ...) \
	mistakes_warn(mistakes, &(mistakes)->silenced, kind, (cpu)->op_addr, __VA_ARGS__)

void mistakes_init(struct mistakes *mistakes, const struct board *board,
		   const struct program *program, bool quiet)
{
	*mistakes = (struct mistakes){
		.board = board, .program = program, .quiet = quiet, .runaway = -1,
	};

	/* The SDK-85's monitor pushes before it sets SP, and tries any address that is keyed in. */
	if (board->keypad)
		mistakes->silenced = BIT(EARLY_PUSH) | BIT(NO_MEMORY) | BIT(ROM_STORE) |
				     BIT(RUNAWAY);
}

void mistakes_warn(struct mistakes *mistakes, unsigned int *silenced, unsigned int kind,
		   uint16_t addr, const char *format, ...)
{
	char text[256];
	va_list args;

	/* A runaway's RST 7 pushes all over the address space, which is no mistake of its own. */
	if (mistakes->quiet || (*silenced & BIT(kind)) || addr == mistakes->runaway)
		return;
	*silenced |= BIT(kind);
	mistakes->said++;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	print_error("warning: at 0x%04x: %s", addr, text);
}

void mistakes_early_push(struct mistakes *mistakes, const struct i8085 *cpu)
{
	warn(mistakes, cpu, EARLY_PUSH, "a call or push before SP is set; begin with LXI SP");
}

/* Once an early push has had its warning, that covers where it went, and the pop after it. */
static bool is_unset_stack(const struct mistakes *mistakes, const struct i8085 *cpu, uint16_t addr)
{
	/* A push writes at the new SP, and a pop reads the two bytes below the new SP. */
	return !cpu->sp_set && (mistakes->silenced & BIT(EARLY_PUSH)) &&
	       (uint16_t)(cpu->sp - addr) <= 2;
}

void mistakes_no_memory(struct mistakes *mistakes, const struct i8085 *cpu, uint16_t addr,
			bool write)
{
	/* An opcode from nowhere reads FFH, and so comes to mistakes_rst7(). */
	if ((write || addr != cpu->op_addr) && !is_unset_stack(mistakes, cpu, addr))
		warn(mistakes, cpu, NO_MEMORY, "a %s 0x%04x, where there is no memory",
		     write ? "write to" : "read of", addr);
}

void mistakes_no_port(struct mistakes *mistakes, const struct i8085 *cpu, uint8_t port)
{
	mistakes_warn(mistakes, &mistakes->named_ports[port], 0, cpu->op_addr,
		      "no chip is at I/O address 0x%02x", port);
}

void mistakes_8279_write(struct mistakes *mistakes, const struct i8085 *cpu,
			 const struct i8279 *kdc, uint16_t addr, uint8_t data)
{
	const char *mode = i8279_unmodelled_mode(data);

	if (addr & KEYPAD_COMMAND) {
		if (mode)
			warn(mistakes, cpu, KEYPAD_MODE, "8279 mode 0x%02x asks for %s, %s",
			     data, mode,
			     "which is not modelled; it acts as left entry with a scanned keypad");
	} else if (kdc->address >= DISPLAY_DIGITS && (uint8_t)(~data & ~kdc->inhibit)) {
		/* A 0 lights a segment. Programs do blank all eight or sixteen places. */
		warn(mistakes, cpu, NO_DIGIT, "a digit is written to place %u, %s", kdc->address,
		     "but the display shows only places 0 to 5");
	}
}

void mistakes_rom_store(struct mistakes *mistakes, const struct i8085 *cpu, uint16_t addr)
{
	static const char *const registers[] = {
		[MCS85_8355_REG_PA] = "port A",		[MCS85_8355_REG_PB] = "port B",
		[MCS85_8355_REG_DDRA] = "DDR A",	[MCS85_8355_REG_DDRB] = "DDR B",
	};
	unsigned int part = mistakes->board->page[addr / I8085_PAGE_SIZE];

	if (is_unset_stack(mistakes, cpu, addr))
		return;

	/* With mmio=, a store is the normal way to write a chip's registers. */
	if (part == PART_ROM)
		warn(mistakes, cpu, ROM_STORE, "a store to 0x%04x, which is ROM, is lost", addr);
	else if (mistakes->board->slot[part].mmio == BOARD_NOWHERE)
		warn(mistakes, cpu, ROM_STORE, "a store to 0x%04x, which is ROM, lands in %s of %s",
		     addr, registers[addr % ARRAY_SIZE(registers)],
		     mistakes->board->slot[part].chip);
}

/* Is the FFH at @addr of a ROM unprogrammed, and not an RST 7 that somebody wrote? */
static bool is_blank(const struct mistakes *mistakes, uint16_t addr, uint8_t next)
{
	const struct program *program = mistakes->program;
	unsigned int part = mistakes->board->page[addr / I8085_PAGE_SIZE];

	/* Images are often padded. One whose last byte is FFH is not. */
	if (program->source[addr])
		return next == ROM_BLANK && program->source[(uint16_t)(addr + 1)];
	/* A chip that no image is for has kept its bytes, of which nothing else is known. */
	if (part != PART_ROM && !program->fills[part])
		return next == ROM_BLANK;
	return true;
}

void mistakes_rst7(struct mistakes *mistakes, const struct i8085 *cpu, uint8_t next)
{
	const struct board *board = mistakes->board;
	uint16_t addr = cpu->op_addr;
	const char *where;

	if (board->page[addr / I8085_PAGE_SIZE] == PART_NONE)
		where = "an address with no memory";
	else if (board_has_rom(board, addr) && is_blank(mistakes, addr, next))
		where = "unprogrammed ROM";
	else
		return;

	warn(mistakes, cpu, RUNAWAY, "the program has run into %s; %s", where,
	     "is a HLT, jump or interrupt handler missing?");
	mistakes->runaway = addr;
}
