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

static uint32_t i8155_ic_strobe_pins(const struct mcs85_ic *ic)
{
	return ic->i8155.strobed & (I8155_STB(I8155_PORT_A) | I8155_STB(I8155_PORT_B));
}

static uint32_t i8155_ic_strobed_pins(const struct mcs85_ic *ic)
{
	return ic->i8155.strobed;
}

/* The command register knows only whole ports, so the pin's whole port turns. */
static bool i8155_ic_turn_pin(struct mcs85_ic *ic, unsigned int pin, bool output)
{
	struct i8155 *chip = &ic->i8155;
	unsigned int port = pin / 8;
	uint32_t bits = port == I8155_PORT_C ? I8155_CMD_PC : I8155_CMD_OUTPUT(port);
	uint32_t command = mcs85_merge(chip->command & ~I8155_CMD_TIMER, bits, output ? bits : 0);

	if (output == (chip->latched >> pin & 1))
		return true;
	/* In ALT3, PC3-5 could become inputs only by ending port A's handshake. */
	if (port == I8155_PORT_C && chip->strobed)
		return false;

	i8155_write(chip, I8155_REG_CSR, (uint8_t)command);
	return true;
}

static struct mcs85_port i8155_ic_get_port(const struct mcs85_ic *ic, unsigned int port)
{
	const struct i8155 *chip = &ic->i8155;
	struct mcs85_port state = {
		.outputs = mcs85_from_port(port, chip->latched),
		.latch = mcs85_from_port(port, chip->pins.outputs & chip->latched),
	};

	if (port != I8155_PORT_C) {
		state.input = chip->input[port];
		state.strobed = i8155_strobed(chip, port);
		state.full = chip->pins.outputs & chip->strobed & I8155_BF(port);
		state.request = chip->request[port];
	}
	return state;
}

static void i8155_ic_set_port(struct mcs85_ic *ic, unsigned int port,
			      const struct mcs85_port *state)
{
	i8155_set_latch(&ic->i8155, port, state->latch);
	if (port == I8155_PORT_C)
		return;
	ic->i8155.input[port] = state->input;
	i8155_restore_handshake(&ic->i8155, port, state->full, state->request);
}

/* A strobe has done all that it can once BF and the request are as it leaves them. */
static bool i8155_ic_is_strobed_out(const struct i8155 *chip, unsigned int port, uint32_t moving)
{
	bool full = chip->pins.outputs & I8155_BF(port);

	if (!chip->request[port])
		return false;
	if (chip->command & I8155_CMD_OUTPUT(port))
		return !full;
	return full && !mcs85_from_port(port, moving) &&
	       chip->input[port] == mcs85_from_port(port, chip->pins.inputs);
}

static uint32_t i8155_ic_idle_pins(const struct mcs85_ic *ic, uint32_t moving)
{
	const struct i8155 *chip = &ic->i8155;
	unsigned int port;
	uint32_t idle = 0;

	if (!chip->command && !chip->timer.flag && !i8155_timer_running(&chip->timer))
		idle = I8155_RESET;
	for (port = I8155_PORT_A; port <= I8155_PORT_B; port++)
		if (i8155_ic_is_strobed_out(chip, port, moving))
			idle |= I8155_STB(port);
	return idle;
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

/* For a part with no handshakes. */
static uint32_t no_pins(const struct mcs85_ic *ic)
{
	(void)ic;
	return 0;
}

static bool i8355_ic_turn_pin(struct mcs85_ic *ic, unsigned int pin, bool output)
{
	uint32_t ddrs = mcs85_merge(ic->pins.driven, 1U << pin, (uint32_t)output << pin);

	i8355_write(&ic->i8355, I8355_REG_DDRA + pin / 8, mcs85_from_port(pin / 8, ddrs));
	return true;
}

static struct mcs85_port i8355_ic_get_port(const struct mcs85_ic *ic, unsigned int port)
{
	return (struct mcs85_port){
		.outputs = mcs85_from_port(port, ic->pins.driven),
		.latch = mcs85_from_port(port, ic->pins.outputs),
	};
}

static void i8355_ic_set_port(struct mcs85_ic *ic, unsigned int port,
			      const struct mcs85_port *state)
{
	i8355_write(&ic->i8355, I8355_REG_PA + port, state->latch);
	i8355_write(&ic->i8355, I8355_REG_DDRA + port, state->outputs);
}

static uint32_t i8355_ic_idle_pins(const struct mcs85_ic *ic, uint32_t moving)
{
	(void)moving;
	return ic->pins.driven ? 0 : I8355_RESET;
}

static void header_init(struct mcs85_ic *ic)
{
	ic->pins = (struct mcs85_pins){ 0 };
}

static void header_reset(struct mcs85_ic *ic)
{
	(void)ic;
}

/* A header is not on the bus. */
static uint8_t header_read(struct mcs85_ic *ic, unsigned int address)
{
	(void)ic;
	(void)address;
	return FLOATING_BUS;
}

static void header_write(struct mcs85_ic *ic, unsigned int address, uint8_t value)
{
	(void)ic;
	(void)address;
	(void)value;
}

static void header_set_inputs(struct mcs85_ic *ic, uint32_t inputs)
{
	ic->pins.inputs = inputs;
}

#define PORT_NAMES(p)	p "0", p "1", p "2", p "3", p "4", p "5", p "6", p "7"

static const char *const i8155_pin_names[] = {
	PORT_NAMES("PA"), PORT_NAMES("PB"), "PC0", "PC1", "PC2", "PC3", "PC4", "PC5",
	"TIMER_IN", "TIMER_OUT", "RESET",
};

static const char *const i8355_pin_names[] = { PORT_NAMES("PA"), PORT_NAMES("PB"), "RESET" };

#define TEN_NAMES(p)	PORT_NAMES(p), p "8", p "9"

static const char *const header_pin_names[] = {
	TEN_NAMES("P"), TEN_NAMES("P1"), TEN_NAMES("P2"), "P30",
};

#define IO_SIDE(side)								\
	.init = side##_ic_init, .reset = side##_ic_reset,			\
	.read = side##_ic_read, .write = side##_ic_write,			\
	.set_inputs = side##_ic_set_inputs, .turn_pin = side##_ic_turn_pin,	\
	.get_port = side##_ic_get_port, .set_port = side##_ic_set_port,		\
	.idle_pins = side##_ic_idle_pins, .pin_names = side##_pin_names

#define RAM_PART(part, ce) {							\
	.number = part, .name = #part, .mem_size = 256, .memory = MCS85_RAM,	\
	.enables = MCS85_IC_CE1, .selected = ce,				\
	.num_pins = 25, .has_timer = true, IO_SIDE(i8155),			\
	.port_at = { 0, 0xff, 0xff00, 0x3f0000 },				\
	.port_pins = I8155_PORT_PINS, .port_register = I8155_REG_PA,		\
	.clock_pin = I8155_TIMER_IN, .output_pin = I8155_TIMER_OUT,		\
	.reset_pin = I8155_RESET,						\
	.strobe_pins = i8155_ic_strobe_pins,					\
	.strobed_pins = i8155_ic_strobed_pins					\
}

#define ROM_PART(part, kind) {							\
	.number = part, .name = #part, .mem_size = 2048, .memory = kind,	\
	.enables = MCS85_IC_CE1 | MCS85_IC_CE2, .selected = MCS85_IC_CE2,	\
	.num_pins = 17, IO_SIDE(i8355),						\
	.port_at = { 0xff, 0xff00, 0, 0, 0xff, 0xff00 },			\
	.port_pins = I8355_PORT_PINS, .port_register = I8355_REG_PA,		\
	.reset_pin = I8355_RESET,						\
	.strobe_pins = no_pins, .strobed_pins = no_pins				\
}

/* With no enables, and a level that they must have, it is never selected. */
#define HEADER_PART(pins) {							\
	.number = MCS85_PART_HEADER, .name = "header",				\
	.memory = MCS85_NO_MEMORY, .selected = MCS85_IC_CE1,			\
	.num_pins = pins, .pin_names = header_pin_names,			\
	.init = header_init, .reset = header_reset,				\
	.read = header_read, .write = header_write,				\
	.set_inputs = header_set_inputs,					\
	.strobe_pins = no_pins, .strobed_pins = no_pins				\
}

static const struct mcs85_part parts[] = {
	RAM_PART(8155, 0),
	RAM_PART(8156, MCS85_IC_CE1),
	ROM_PART(8355, MCS85_ROM),
	ROM_PART(8755, MCS85_EPROM),
	HEADER_PART(31),
	{ 0 }
};

static const struct mcs85_part short_headers[] = {
	HEADER_PART(1), HEADER_PART(2), HEADER_PART(3), HEADER_PART(4), HEADER_PART(5),
	HEADER_PART(6), HEADER_PART(7), HEADER_PART(8), HEADER_PART(9), HEADER_PART(10),
	HEADER_PART(11), HEADER_PART(12), HEADER_PART(13), HEADER_PART(14), HEADER_PART(15),
	HEADER_PART(16), HEADER_PART(17), HEADER_PART(18), HEADER_PART(19), HEADER_PART(20),
	HEADER_PART(21), HEADER_PART(22), HEADER_PART(23), HEADER_PART(24), HEADER_PART(25),
	HEADER_PART(26), HEADER_PART(27), HEADER_PART(28), HEADER_PART(29), HEADER_PART(30),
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

/* The part of a chip that is to have this many GPIO lines, or 0 for all. A header is cut to fit. */
const struct mcs85_part *mcs85_part_cut(const struct mcs85_part *part, unsigned int lines)
{
	bool cut = part->number == MCS85_PART_HEADER && lines && lines < part->num_pins;

	return cut ? &short_headers[lines - 1] : part;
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
	return latch->selected ? mcs85_ic_read(ic, latch->address) : FLOATING_BUS;
}

uint8_t mcs85_ic_rd(struct mcs85_ic *ic, const struct mcs85_latch *latch)
{
	if (latch->selected && !latch->io)
		return mcs85_ic_fetch(ic, latch->address);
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
