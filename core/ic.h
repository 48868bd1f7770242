/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Any chip of the family behind one interface: its I/O side, its memory, and
 * the multiplexed bus that selects between them.
 */
#ifndef MCS85_CORE_IC_H
#define MCS85_CORE_IC_H

#include "i8155.h"
#include "i8355.h"

#ifdef __cplusplus
extern "C" {
#endif

struct mcs85_ic;

/* Control pins that ALE latches, each set if the pin is high. */
#define MCS85_IC_IO	0x1U	/* IO/M */
#define MCS85_IC_CE1	0x2U	/* the 8155's only enable */
#define MCS85_IC_CE2	0x4U

enum mcs85_memory { MCS85_RAM, MCS85_ROM, MCS85_EPROM, MCS85_NO_MEMORY };

/* In place of a part number: a connector, which has pins and nothing else. */
#define MCS85_PART_HEADER	1

/**
 * struct mcs85_port - one port, as a debugger would show it
 * @outputs: bits that are plain or strobed outputs; a ROM's DDR
 * @latch: the output latch
 * @input: the input latch of the strobed mode
 * @strobed: the port is in a strobed mode
 * @full: its BF flip-flop is set
 * @request: it requests an interrupt, whether or not INTE lets that out
 */
struct mcs85_port {
	uint8_t outputs;
	uint8_t latch;
	uint8_t input;
	bool strobed;
	bool full;
	bool request;
};

/**
 * struct mcs85_part - what the chips of one part number have in common
 * @number: 8155, 8156, 8355, 8755 or MCS85_PART_HEADER
 * @name: the number as text, or "header"
 * @mem_size: bytes of memory: a power of two, or 0 on a header
 * @memory: its kind
 * @enables: the MCS85_IC_CE* pins that the chip has
 * @selected: their levels when it is selected
 * @num_pins: how many pins
 * @has_timer: the I/O side is a struct i8155
 * @port_at: the pins of the port at each I/O address, if it is a port
 * @init: power the I/O side on
 * @reset: reset it
 * @read: an I/O read
 * @write: an I/O write
 * @set_inputs: change the outside levels
 * @port_pins: the pins that are in ports; 0 if the part has no registers
 * @clock_pin: the mask of TIMER IN, or 0
 * @output_pin: the mask of TIMER OUT, or 0
 * @reset_pin: the mask of RESET, or 0
 * @port_register: the I/O address of port A; the other ports follow it
 * @pin_names: the name of each pin
 * @strobe_pins: the pins that are /STB inputs now
 * @strobed_pins: the data and handshake pins of the ports that are strobed now
 * @turn_pin: write the registers that make a port pin an output or an input.
 *	Returns false, and writes nothing, if a handshake is in the way.
 * @get_port: describe a port, with no side effect
 * @set_port: make a port as @get_port described it, as far as an 8155's command allows
 * @idle_pins: of /STB and RESET, those on which further pulses would change nothing, if no
 *	pins but the @moving ones change meanwhile. NULL for a header, which has neither.
 */
struct mcs85_part {
	uint16_t number;
	char name[sizeof("header")];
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
	uint32_t port_pins;
	uint32_t clock_pin;
	uint32_t output_pin;
	uint32_t reset_pin;
	uint8_t port_register;
	const char *const *pin_names;
	uint32_t (*strobe_pins)(const struct mcs85_ic *ic);
	uint32_t (*strobed_pins)(const struct mcs85_ic *ic);
	bool (*turn_pin)(struct mcs85_ic *ic, unsigned int pin, bool output);
	struct mcs85_port (*get_port)(const struct mcs85_ic *ic, unsigned int port);
	void (*set_port)(struct mcs85_ic *ic, unsigned int port, const struct mcs85_port *state);
	uint32_t (*idle_pins)(const struct mcs85_ic *ic, uint32_t moving);
};

/**
 * struct mcs85_ic - one chip
 * @pins: its pins, with which both kinds of I/O side begin; a header has only these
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

/*
 * Do an I/O write if it is to a plain port, where it only sets the output latch.
 * That is the commonest write, and needs no call. Returns false for any other.
 */
static inline bool mcs85_ic_write_plain(struct mcs85_ic *ic, unsigned int address, uint8_t value)
{
	uint32_t pins = ic->pins.plain & ic->part->port_at[address & 7];

	if (!pins)
		return false;
	/* A copy of @value in the place of each of the three ports; @pins picks one. */
	ic->pins.outputs = mcs85_merge(ic->pins.outputs, pins, value * 0x010101U);
	return true;
}

/* Any I/O write. */
static inline void mcs85_ic_write(struct mcs85_ic *ic, unsigned int address, uint8_t value)
{
	if (!mcs85_ic_write_plain(ic, address, value))
		ic->part->write(ic, address & 7, value);
}

/* An I/O read, with its side effects. */
static inline uint8_t mcs85_ic_read(struct mcs85_ic *ic, unsigned int address)
{
	return ic->part->read(ic, address);
}

/* Read the memory of a chip that has any. Address bits that it lacks are ignored. */
static inline uint8_t mcs85_ic_fetch(const struct mcs85_ic *ic, unsigned int address)
{
	return ic->mem[address & (ic->part->mem_size - 1U)];
}

/* Reset the chip, as a pulse on its RESET pin would. */
static inline void mcs85_ic_reset(struct mcs85_ic *ic)
{
	ic->part->reset(ic);
}

/* The level of every pin; bit n is pin n. */
static inline uint32_t mcs85_ic_levels(const struct mcs85_ic *ic)
{
	return mcs85_pins_levels(&ic->pins);
}

/*
 * Set the outside levels of the pins in @mask, in one step. /STB and RESET act at
 * once. TIMER IN does not count: give its rising edges to mcs85_ic_clock().
 */
static inline void mcs85_ic_drive(struct mcs85_ic *ic, uint32_t mask, uint32_t levels)
{
	mask &= (1U << ic->part->num_pins) - 1;
	ic->part->set_inputs(ic, mcs85_merge(ic->pins.inputs, mask, levels));
}

/*
 * Give TIMER IN any number of pulses, in constant time. Returns how many edges
 * TIMER OUT made. A ROM has no timer, and makes none.
 */
static inline uint64_t mcs85_ic_clock(struct mcs85_ic *ic, uint64_t clocks)
{
	return ic->part->has_timer ? i8155_clock(&ic->i8155, clocks) : 0;
}

/* How many pulses from now TIMER OUT next changes, or I8155_NEVER. */
static inline uint64_t mcs85_ic_next_edge(const struct mcs85_ic *ic)
{
	return ic->part->has_timer ? i8155_timer_until(&ic->i8155.timer, 1) : I8155_NEVER;
}

const struct mcs85_part *mcs85_part_find(unsigned int number);
const struct mcs85_part *mcs85_part_cut(const struct mcs85_part *part, unsigned int lines);

void mcs85_ic_init(struct mcs85_ic *ic, const struct mcs85_part *part, uint8_t *mem);
void mcs85_ic_store(struct mcs85_ic *ic, unsigned int address, uint8_t value);

bool mcs85_ic_ale(const struct mcs85_ic *ic, struct mcs85_latch *latch,
		  uint16_t address, unsigned int control);
uint8_t mcs85_ic_rd(struct mcs85_ic *ic, const struct mcs85_latch *latch);
uint8_t mcs85_ic_ior(struct mcs85_ic *ic, const struct mcs85_latch *latch);
void mcs85_ic_wr(struct mcs85_ic *ic, const struct mcs85_latch *latch, uint8_t value);

#ifdef __cplusplus
}
#endif

#endif
