// SPDX-License-Identifier: GPL-2.0-only
/* The two boards, and the options that change them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/chip.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/pins.h"
#include "tools/run/board.h"
#include "tools/run/settings.h"

#define ROM_SLOT(name, chip, mem, io) \
	{ name, true, 2048, 2048, chip, mem, io, .mmio = BOARD_NOWHERE }
#define RAM_SLOT(name, chip, mem, io, span) \
	{ name, false, 256, span, chip, mem, io, .mmio = BOARD_NOWHERE, .divider = 1 }

/* The boards differ only in how much space an 8155's memory fills. */
#define SLOTS(ram_span) {						\
	ROM_SLOT("8355", "i8355-0", 0x0000, 0x00),			\
	RAM_SLOT("8155", "i8155-0", 0x2000, 0x20, ram_span),		\
	ROM_SLOT("8355b", "", 0x0800, 0x08),				\
	RAM_SLOT("8155b", "", 0x2800, 0x28, ram_span),			\
	ROM_SLOT("8355c", "", 0x1000, 0x10),				\
	ROM_SLOT("8355d", "", 0x3000, 0x30),				\
	ROM_SLOT("8355e", "", 0x3800, 0x38),				\
}

static const struct board boards[] = {
	{
		.name = "min",
		.hz = 3072000,
		.slot = SLOTS(256),
		.irq = {
			[I8085_TRAP] = { PART_NONE, 0 },
			[I8085_RST75] = { SLOT_8155, MCS85_8155_PIN_TIMER_OUT },
			[I8085_RST65] = { SLOT_8155, MCS85_8155_PIN_INTR_A },
			[I8085_RST55] = { SLOT_8155, MCS85_8155_PIN_INTR_B },
		},
	}, {
		.name = "sdk85",
		.hz = 3072000,
		.keypad = true,
		.slot = SLOTS(2048),
		.irq = {
			[I8085_TRAP] = { SLOT_8155, MCS85_8155_PIN_TIMER_OUT },
			[I8085_RST75] = { PART_NONE, 0 },
			[I8085_RST65] = { PART_NONE, 0 },
			[I8085_RST55] = { PART_KEYPAD, 0 },
		},
	},
};

static const char *const input_names[I8085_INPUTS] = { "rst5.5", "rst6.5", "rst7.5", "trap" };

int board_init(struct board *board, const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(boards); i++) {
		if (!strcasecmp(name, boards[i].name)) {
			*board = boards[i];
			return 0;
		}
	}
	return error_set("no board named '%.64s'; choose min or sdk85", name);
}

int board_find_slot(const struct board *board, const char *name, size_t len)
{
	for (enum slot_id id = 0; id < BOARD_SLOTS; id++)
		if (!strncasecmp(name, board->slot[id].name, len) && !board->slot[id].name[len])
			return id;
	return -1;
}

int board_check_filled(const struct board *board, enum slot_id id)
{
	const char *name = board->slot[id].name;

	if (!board->slot[id].chip[0])
		return error_set("slot %s is empty; fill it with --%s chip=NAME", name, name);
	return 0;
}

/* An address below @end that is a multiple of @step */
static int parse_base(const char *text, unsigned int end, unsigned int step, unsigned int *base)
{
	__u64 value;

	if (parse_number(text, "address", end - 1, &value))
		return -1;
	if (value % step)
		return error_set("address %s (0x%llx) is not a multiple of 0x%x",
				 text, value, step);
	*base = value;
	return 0;
}

/* The same, or "none" */
static int parse_place(const char *text, unsigned int end, unsigned int step, unsigned int *base)
{
	*base = BOARD_NOWHERE;
	return strcasecmp(text, "none") ? parse_base(text, end, step, base) : 0;
}

static int set_wait(struct board_slot *slot, const char *text)
{
	__u64 states;

	if (!slot->rom)
		return error_set("an 8155 has no READY pin to make wait states with");
	if (parse_number(text, "wait", 1, &states))
		return -1;
	slot->wait = states;
	return 0;
}

static int set_timer(struct board_slot *slot, const char *text)
{
	__u64 divider;

	if (slot->rom)
		return error_set("a ROM has no timer");

	if (!strcasecmp(text, "own"))
		divider = 0;
	else if (!strcasecmp(text, "cpu"))
		divider = 1;
	else if (strncasecmp(text, "cpu/", 4))
		return error_set("timer '%s' is not cpu, cpu/N or own", text);
	else if (parse_number(text + 4, "divider", BOARD_DIVIDER_MAX, &divider))
		return -1;
	else if (!divider)
		return error_set("the divider cannot be 0");

	slot->divider = divider;
	return 0;
}

static int set_slot_field(void *target, const char *key, const char *value)
{
	struct board_slot *slot = target;

	if (value && !strcasecmp(key, "mem"))
		return parse_place(value, I8085_MEM_SIZE, slot->span, &slot->mem);
	if (value && !strcasecmp(key, "mmio"))
		return parse_place(value, I8085_MEM_SIZE, I8085_PAGE_SIZE, &slot->mmio);
	if (value && !strcasecmp(key, "io")) {
		slot->io_chosen = true;
		return parse_place(value, BOARD_PORTS, BOARD_SLOT_PORTS, &slot->io);
	}
	if (value && !strcasecmp(key, "wait"))
		return set_wait(slot, value);
	if (value && !strcasecmp(key, "timer"))
		return set_timer(slot, value);
	if (!value || strcasecmp(key, "chip"))
		return error_set("'%s' is not chip=NAME, mem=ADDR, io=ADDR, mmio=ADDR, %s",
				 key, "wait=1 or timer=SOURCE");

	if (libmcs85_check_name(value))
		return -1;
	snprintf(slot->chip, sizeof(slot->chip), "%s", value);
	return 0;
}

/* "none", or KEY=VALUE[,KEY=VALUE]... */
int board_set_slot(struct board *board, enum slot_id id, const char *text)
{
	struct board_slot *slot = &board->slot[id];

	if (!strcasecmp(text, "none")) {
		slot->chip[0] = '\0';
		return 0;
	}

	if (settings_parse(text, set_slot_field, slot))
		return -1;
	if (!slot->chip[0])
		return error_set("the slot is empty; add chip=NAME");
	return 0;
}

/* The pins that a chip can drive: a pin's number, or -1. */
static int find_pin(const struct board_slot *slot, const char *name)
{
	unsigned int port_end = slot->rom ? MCS85_8355_PIN_RESET : MCS85_8155_PIN_TIMER_IN;
	struct pins pins;

	if (pins_parse(name, &pins) || pins.width != 1)
		return -1;
	if (pins.first < port_end || (!slot->rom && pins.first == MCS85_8155_PIN_TIMER_OUT))
		return pins.first;
	return -1;
}

/* "none", or [SLOT.]PIN */
static int parse_source(const struct board *board, char *text, struct board_irq *irq)
{
	int id = SLOT_8155, pin;
	const char *name;

	if (!strcasecmp(text, "none")) {
		irq->part = PART_NONE;
		return 0;
	}

	name = settings_split(text, '.');
	if (name) {
		id = board_find_slot(board, text, strlen(text));
		if (id < 0)
			return error_set("slot '%s' is not %s", text,
					 "8155, 8155b, 8355, or 8355b to 8355e");
	} else {
		name = text;
	}

	pin = find_pin(&board->slot[id], name);
	if (pin < 0)
		return error_set("pin '%s' is not one of PA0-PA7, PB0-PB7%s", name,
				 board->slot[id].rom ? "" :
				 ", PC0-PC5, TIMER_OUT, INTR_A, INTR_B, BF_A, BF_B");
	if (board_check_filled(board, id))
		return -1;

	*irq = (struct board_irq){ id, pin };
	return 0;
}

/* INPUT=SOURCE. The slots must have been filled. */
int board_set_irq(struct board *board, const char *text)
{
	char spec[SETTINGS_MAX + 1];
	char *source;

	if (settings_copy(spec, text))
		return -1;

	source = settings_split(spec, '=');
	for (int input = 0; source && input < I8085_INPUTS; input++)
		if (!strcasecmp(spec, input_names[input]))
			return parse_source(board, source, &board->irq[input]);
	return error_set("'%s' is not INPUT=PIN, with INPUT trap, rst7.5, rst6.5 or rst5.5", text);
}

int range_parse(const char *text, struct range *range)
{
	char spec[SETTINGS_MAX + 1];
	__u64 first, last;
	const char *end;

	if (settings_copy(spec, text))
		return -1;

	end = settings_split(spec, '-');
	if (!end)
		return error_set("'%s' is not a range like 0x4000-0x7fff", text);
	if (parse_number(spec, "address", I8085_MEM_SIZE - 1, &first) ||
	    parse_number(end, "address", I8085_MEM_SIZE - 1, &last))
		return -1;
	if (last < first)
		return error_set("the range %s runs backwards", text);
	*range = (struct range){ first, last };
	return 0;
}

/* FIRST-LAST, for board.ram or board.rom */
int board_add_pages(bool pages[I8085_PAGES], const char *text)
{
	struct range range = {};

	if (range_parse(text, &range))
		return -1;
	if (range.first % I8085_PAGE_SIZE)
		return error_set("address %.*s (0x%x) is not a multiple of 0x%x",
				 (int)strcspn(text, "-"), text, range.first, I8085_PAGE_SIZE);
	if ((range.last + 1) % I8085_PAGE_SIZE)
		return error_set("the range must end with a page of 256 bytes, as at 0x%04x",
				 range.last | (I8085_PAGE_SIZE - 1));

	for (unsigned int addr = range.first; addr < range.last; addr += I8085_PAGE_SIZE)
		pages[addr / I8085_PAGE_SIZE] = true;
	return 0;
}

static const char *part_name(const struct board *board, unsigned int part)
{
	if (part < BOARD_SLOTS)
		return board->slot[part].chip;
	if (part == PART_KEYPAD)
		return "the keypad";
	return part == PART_RAM ? "--ram" : "--rom";
}

static int claim_memory(struct board *board, unsigned int part, unsigned int first,
			unsigned int size)
{
	for (unsigned int addr = first; addr < first + size; addr += I8085_PAGE_SIZE) {
		uint8_t *owner = &board->page[addr / I8085_PAGE_SIZE];

		if (*owner == part)
			return error_set("%s has both memory and registers at address 0x%04x",
					 part_name(board, part), addr);
		if (*owner != PART_NONE)
			return error_set("%s and %s are both at address 0x%04x; move one",
					 part_name(board, *owner), part_name(board, part), addr);
		*owner = part;
	}
	return 0;
}

static int claim_pages(struct board *board, unsigned int part, const bool *pages)
{
	for (unsigned int page = 0; page < I8085_PAGES; page++)
		if (pages[page] &&
		    claim_memory(board, part, page * I8085_PAGE_SIZE, I8085_PAGE_SIZE))
			return -1;
	return 0;
}

static int claim_ports(struct board *board, enum slot_id id)
{
	const struct board_slot *slot = &board->slot[id];

	if (board->port[slot->io] != PART_NONE)
		return error_set("%s and %s are both at I/O address 0x%02x; move one",
				 part_name(board, board->port[slot->io]), slot->chip, slot->io);
	memset(&board->port[slot->io], id, BOARD_SLOT_PORTS);
	return 0;
}

static int claim_slot(struct board *board, enum slot_id id)
{
	struct board_slot *slot = &board->slot[id];

	for (enum slot_id other = 0; other < id; other++)
		if (!strcmp(board->slot[other].chip, slot->chip))
			return error_set("%s is in two slots", slot->chip);

	if (slot->mmio != BOARD_NOWHERE && !slot->io_chosen)
		slot->io = BOARD_NOWHERE;
	if (slot->io != BOARD_NOWHERE && claim_ports(board, id))
		return -1;
	if (slot->mem != BOARD_NOWHERE && claim_memory(board, id, slot->mem, slot->span))
		return -1;
	if (slot->mmio != BOARD_NOWHERE)
		return claim_memory(board, id, slot->mmio, I8085_PAGE_SIZE);
	return 0;
}

int board_decode(struct board *board)
{
	memset(board->page, PART_NONE, sizeof(board->page));
	memset(board->port, PART_NONE, sizeof(board->port));

	if (board->keypad &&
	    claim_memory(board, PART_KEYPAD, KEYPAD_FIRST, KEYPAD_LAST + 1 - KEYPAD_FIRST))
		return -1;
	for (enum slot_id id = 0; id < BOARD_SLOTS; id++)
		if (board->slot[id].chip[0] && claim_slot(board, id))
			return -1;
	if (claim_pages(board, PART_RAM, board->ram) || claim_pages(board, PART_ROM, board->rom))
		return -1;

	/* A chip that was taken out takes its interrupts along. */
	for (int input = 0; input < I8085_INPUTS; input++) {
		struct board_irq *irq = &board->irq[input];

		if (irq->part < BOARD_SLOTS && !board->slot[irq->part].chip[0])
			irq->part = PART_NONE;
	}
	return 0;
}
