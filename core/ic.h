/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Any chip of the family behind one interface: its I/O side, its memory, and
 * the multiplexed bus that selects between them.
 */
#ifndef MCS85_CORE_IC_H
#define MCS85_CORE_IC_H

#include "i8155.h"
#include "i8355.h"

struct mcs85_ic;

/* Control pins that ALE latches, each set if the pin is high. */
#define MCS85_IC_IO	0x1U	/* IO/M */
#define MCS85_IC_CE1	0x2U	/* the 8155's only enable */
#define MCS85_IC_CE2	0x4U

enum mcs85_memory { MCS85_RAM, MCS85_ROM, MCS85_EPROM };

/**
 * struct mcs85_part - what the chips of one part number have in common
 * @number: 8155, 8156, 8355 or 8755
 * @mem_size: bytes of memory, a power of two
 * @memory: its kind
 * @enables: the MCS85_IC_CE* pins that the chip has
 * @selected: their levels when it is selected
 * @num_pins: how many pins; the last is RESET
 * @has_timer: the I/O side is a struct i8155, and not a struct i8355
 * @port_at: the pins of the port at each I/O address, if it is a port
 * @init: power the I/O side on
 * @reset: reset it
 * @read: an I/O read
 * @write: an I/O write
 * @set_inputs: change the outside levels
 */
struct mcs85_part {
	uint16_t number;
	uint16_t mem_size;
	enum mcs85_memory memory;
	uint8_t enables;
	uint8_t selected;
	uint8_t num_pins;
	bool has_timer;
	uint32_t port_at[8];
	void (*init)(struct mcs85_ic *ic);
	void (*reset)(struct mcs85_ic *ic);
	uint8_t (*read)(struct mcs85_ic *ic, unsigned int address);
	void (*write)(struct mcs85_ic *ic, unsigned int address, uint8_t value);
	void (*set_inputs)(struct mcs85_ic *ic, uint32_t inputs);
};

/**
 * struct mcs85_ic - one chip
 * @pins: its pins, with which both kinds of I/O side begin
 * @i8155: the I/O side of an 8155 or 8156
 * @i8355: the I/O side of an 8355 or 8755
 * @part: its type
 * @mem: its memory, which the caller provides
 */
struct mcs85_ic {
	union {
		struct mcs85_pins pins;
		struct i8155 i8155;
		struct i8355 i8355;
	};
	const struct mcs85_part *part;
	uint8_t *mem;
};

/**
 * struct mcs85_latch - what ALE latched; all zero is "not selected"
 * @address: the address
 * @io: IO/M was high
 * @selected: the enables were active
 */
struct mcs85_latch {
	uint16_t address;
	bool io;
	bool selected;
};

/* An I/O write. The commonest kind, to a plain port, needs no call. */
static inline void mcs85_ic_write(struct mcs85_ic *ic, unsigned int address, uint8_t value)
{
	unsigned int reg = address & 7;
	uint32_t pins = ic->pins.plain & ic->part->port_at[reg];

	if (__builtin_expect(pins != 0, 1))
		ic->pins.outputs = mcs85_merge(ic->pins.outputs, pins, value * 0x010101U);
	else
		ic->part->write(ic, reg, value);
}

const struct mcs85_part *mcs85_part_find(unsigned int number);

void mcs85_ic_init(struct mcs85_ic *ic, const struct mcs85_part *part, uint8_t *mem);
void mcs85_ic_store(struct mcs85_ic *ic, unsigned int address, uint8_t value);

bool mcs85_ic_ale(const struct mcs85_ic *ic, struct mcs85_latch *latch,
		  uint16_t address, unsigned int control);
uint8_t mcs85_ic_rd(struct mcs85_ic *ic, const struct mcs85_latch *latch);
uint8_t mcs85_ic_ior(struct mcs85_ic *ic, const struct mcs85_latch *latch);
void mcs85_ic_wr(struct mcs85_ic *ic, const struct mcs85_latch *latch, uint8_t value);

#endif
