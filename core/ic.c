// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ic.h"

#define FLOATING_BUS	0xff

static void i8155_ic_init(struct mcs85_ic *ic)
{
	i8155_init(&ic->i8155);
}

static void i8155_ic_reset(struct mcs85_ic *ic)
{
	i8155_reset(&ic->i8155);
}

static uint8_t i8155_ic_read(struct mcs85_ic *ic, unsigned int address)
{
	return i8155_read(&ic->i8155, address);
}

static void i8155_ic_write(struct mcs85_ic *ic, unsigned int address, uint8_t value)
{
	i8155_write(&ic->i8155, address, value);
}

static void i8155_ic_set_inputs(struct mcs85_ic *ic, uint32_t inputs)
{
	i8155_set_inputs(&ic->i8155, inputs);
}

static void i8355_ic_init(struct mcs85_ic *ic)
{
	i8355_init(&ic->i8355);
}

static void i8355_ic_reset(struct mcs85_ic *ic)
{
	i8355_reset(&ic->i8355);
}

static uint8_t i8355_ic_read(struct mcs85_ic *ic, unsigned int address)
{
	return i8355_read(&ic->i8355, address);
}

static void i8355_ic_write(struct mcs85_ic *ic, unsigned int address, uint8_t value)
{
	i8355_write(&ic->i8355, address, value);
}

static void i8355_ic_set_inputs(struct mcs85_ic *ic, uint32_t inputs)
{
	i8355_set_inputs(&ic->i8355, inputs);
}

#define IO_SIDE(side)								\
	.init = side##_ic_init, .reset = side##_ic_reset,			\
	.read = side##_ic_read, .write = side##_ic_write,			\
	.set_inputs = side##_ic_set_inputs

#define RAM_PART(part, ce) {							\
	.number = part, .mem_size = 256, .memory = MCS85_RAM,			\
	.enables = MCS85_IC_CE1, .selected = ce,				\
	.num_pins = 25, .has_timer = true, IO_SIDE(i8155),			\
	.port_at = { 0, 0xff, 0xff00, 0x3f0000 }				\
}

#define ROM_PART(part, kind) {							\
	.number = part, .mem_size = 2048, .memory = kind,			\
	.enables = MCS85_IC_CE1 | MCS85_IC_CE2, .selected = MCS85_IC_CE2,	\
	.num_pins = 17, IO_SIDE(i8355),						\
	.port_at = { 0xff, 0xff00, 0, 0, 0xff, 0xff00 }				\
}

static const struct mcs85_part parts[] = {
	RAM_PART(8155, 0),
	RAM_PART(8156, MCS85_IC_CE1),
	ROM_PART(8355, MCS85_ROM),
	ROM_PART(8755, MCS85_EPROM),
	{ 0 }
};

/* Returns NULL if there is no such part. */
const struct mcs85_part *mcs85_part_find(unsigned int number)
{
	const struct mcs85_part *part;

	for (part = parts; part->number; part++)
		if (part->number == number)
			return part;
	return NULL;
}

/* Power on. @mem has room for @part's memory: RAM starts as 00, and ROM as FF. */
void mcs85_ic_init(struct mcs85_ic *ic, const struct mcs85_part *part, uint8_t *mem)
{
	unsigned int i;

	ic->part = part;
	ic->mem = mem;
	part->init(ic);
	for (i = 0; i < part->mem_size; i++)
		mem[i] = part->memory == MCS85_RAM ? 0x00 : 0xff;
}

/* Write RAM, or program an EPROM, which only clears bits. */
void mcs85_ic_store(struct mcs85_ic *ic, unsigned int address, uint8_t value)
{
	uint8_t *cell = &ic->mem[address & (ic->part->mem_size - 1U)];

	if (ic->part->memory == MCS85_RAM)
		*cell = value;
	else if (ic->part->memory == MCS85_EPROM)
		*cell &= value;
}

/* Returns true if the chip pulls READY low for a wait state, as the ROMs do. */
bool mcs85_ic_ale(const struct mcs85_ic *ic, struct mcs85_latch *latch,
		  uint16_t address, unsigned int control)
{
	latch->address = address;
	latch->io = control & MCS85_IC_IO;
	latch->selected = (control & ic->part->enables) == ic->part->selected;
	return latch->selected && ic->part->memory != MCS85_RAM;
}

/* /IOR, which only the ROMs have, reads a register whatever IO/M is. */
uint8_t mcs85_ic_ior(struct mcs85_ic *ic, const struct mcs85_latch *latch)
{
	return latch->selected ? ic->part->read(ic, latch->address) : FLOATING_BUS;
}

uint8_t mcs85_ic_rd(struct mcs85_ic *ic, const struct mcs85_latch *latch)
{
	if (latch->selected && !latch->io)
		return ic->mem[latch->address & (ic->part->mem_size - 1U)];
	return mcs85_ic_ior(ic, latch);
}

/* A ROM has /IOW in place of /WR, and that ignores IO/M. */
void mcs85_ic_wr(struct mcs85_ic *ic, const struct mcs85_latch *latch, uint8_t value)
{
	if (!latch->selected)
		return;
	if (latch->io || ic->part->memory != MCS85_RAM)
		mcs85_ic_write(ic, latch->address, value);
	else
		mcs85_ic_store(ic, latch->address, value);
}
