/* SPDX-License-Identifier: GPL-2.0-only */
/* A board's circuit diagram: what answers at which address, and who interrupts. */
#ifndef MCS85_RUN_BOARD_H
#define MCS85_RUN_BOARD_H

#include <mcs85.h>

#include "tools/common/tool.h"
#include "tools/run/i8085.h"

#define BOARD_PORTS		0x100
#define BOARD_SLOT_PORTS	8
#define BOARD_DIVIDER_MAX	65536

/* In place of a slot's address: it does not answer in that way. */
#define BOARD_NOWHERE		(~0U)

#define KEYPAD_FIRST		0x1800
#define KEYPAD_LAST		0x1fff
#define KEYPAD_COMMAND		0x0100	/* the address line that selects commands */

enum slot_id {
	SLOT_8355, SLOT_8155, SLOT_8355B, SLOT_8155B, SLOT_8355C, SLOT_8355D, SLOT_8355E,
	BOARD_SLOTS
};

/* What else can answer at an address, or drive an interrupt input */
enum { PART_RAM = BOARD_SLOTS, PART_ROM, PART_KEYPAD, PART_NONE };

/**
 * struct board_slot - a place for one of the module's chips
 * @name: what options call it
 * @rom: it takes an 8355 or 8755, not an 8155 or 8156
 * @size: bytes of memory in the chip
 * @span: bytes of address space that they fill, mirrored
 * @chip: the chip in it, or "" if it is empty
 * @mem: its first memory address, or BOARD_NOWHERE
 * @io: its first I/O address, or BOARD_NOWHERE
 * @mmio: the page of memory addresses that its registers fill, or BOARD_NOWHERE
 * @io_chosen: an option has set @io, which @mmio then does not take away
 * @wait: its READY is connected, so each cycle that selects it takes one clock more
 * @divider: CPU clocks for each TIMER IN pulse; 0 leaves the chip's clock alone
 */
struct board_slot {
	const char *name;
	bool rom;
	unsigned int size;
	unsigned int span;
	char chip[MCS85_NAME_SIZE];
	unsigned int mem;
	unsigned int io;
	unsigned int mmio;
	bool io_chosen;
	bool wait;
	unsigned int divider;
};

struct board_irq {
	unsigned int part;	/* a slot, PART_KEYPAD or PART_NONE */
	unsigned int pin;
};

struct board {
	const char *name;
	unsigned int hz;
	bool keypad;
	struct board_slot slot[BOARD_SLOTS];
	struct board_irq irq[I8085_INPUTS];
	bool ram[I8085_PAGES];
	bool rom[I8085_PAGES];

	/* Filled in by board_decode(): the part at each page and port */
	uint8_t page[I8085_PAGES];
	uint8_t port[BOARD_PORTS];
};

/* Addresses from @first to @last, which is not below it */
struct range {
	uint16_t first;
	uint16_t last;
};

/* FIRST-LAST */
int range_parse(const char *text, struct range *range);

int board_init(struct board *board, const char *name);

/* The slot whose name is the @len characters at @name, or -1. It sets no error. */
int board_find_slot(const struct board *board, const char *name, size_t len);
int board_check_filled(const struct board *board, enum slot_id id);

/* Each takes the text of one option. */
int board_set_slot(struct board *board, enum slot_id id, const char *text);
int board_set_irq(struct board *board, const char *text);
int board_add_pages(bool pages[I8085_PAGES], const char *text);

/* Check the finished board, and work out its address decoder. */
int board_decode(struct board *board);

/* Whether @addr leads to a chip's registers, through mmio= */
static inline bool board_has_register(const struct board *board, uint16_t addr)
{
	unsigned int page = addr / I8085_PAGE_SIZE, part = board->page[page];

	return part < BOARD_SLOTS && board->slot[part].mmio == page * I8085_PAGE_SIZE;
}

/* Whether @addr leads to a ROM's bytes, in a chip or plain */
static inline bool board_has_rom(const struct board *board, uint16_t addr)
{
	unsigned int part = board->page[addr / I8085_PAGE_SIZE];

	return part == PART_ROM ||
	       (part < BOARD_SLOTS && board->slot[part].rom && !board_has_register(board, addr));
}

#endif /* MCS85_RUN_BOARD_H */
