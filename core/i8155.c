// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "i8155.h"

#define HANDSHAKE(port)	(I8155_INTR(port) | I8155_BF(port) | I8155_STB(port))
#define STROBED(port)	(0xffU << (8 * (port)) | HANDSHAKE(port))

#define STATUS_INTE(port)	(0x04U << (3 * (port)))
#define STATUS_TIMER		0x40U

/* What the four modes of port C do, by command bits 3-2. */
static const struct {
	uint32_t latched;
	uint32_t strobed;
} alt_modes[] = {
	[I8155_CMD_ALT1 >> 2] = { 0, 0 },
	[I8155_CMD_ALT2 >> 2] = { HANDSHAKE(I8155_PORT_A) | HANDSHAKE(I8155_PORT_B), 0 },
	[I8155_CMD_ALT3 >> 2] = { HANDSHAKE(I8155_PORT_B), STROBED(I8155_PORT_A) },
	[I8155_CMD_ALT4 >> 2] = { 0, STROBED(I8155_PORT_A) | STROBED(I8155_PORT_B) },
};

static void drive(struct i8155 *chip, uint32_t pin, bool level)
{
	chip->pins.outputs = mcs85_merge(chip->pins.outputs, pin, level ? pin : 0);
}

static bool is_output(const struct i8155 *chip, unsigned int port)
{
	return chip->command & I8155_CMD_OUTPUT(port);
}

/* Strobed ports */

static void set_request(struct i8155 *chip, unsigned int port, bool request)
{
	chip->request[port] = request;
	drive(chip, I8155_INTR(port), request && (chip->command & I8155_CMD_INTE(port)));
}

/* The input latch is transparent while /STB is low. */
static void follow_pins(struct i8155 *chip, unsigned int port)
{
	if (!is_output(chip, port))
		chip->input[port] = mcs85_from_port(port, chip->pins.inputs);
}

static void strobe(struct i8155 *chip, unsigned int port, uint32_t old_inputs)
{
	bool was_low = !(old_inputs & I8155_STB(port));
	bool low = !(chip->pins.inputs & I8155_STB(port));

	/* Data that changes together with /STB changes first. */
	if (was_low || low)
		follow_pins(chip, port);

	if (low && !was_low)
		drive(chip, I8155_BF(port), !is_output(chip, port));
	else if (was_low && !low)
		set_request(chip, port, true);
}

/* After a command. A port that @continues in its mode keeps its handshake. */
static void configure_handshake(struct i8155 *chip, unsigned int port, bool continues)
{
	if (!i8155_strobed(chip, port)) {
		chip->request[port] = false;
		return;
	}

	chip->pins.driven |= I8155_INTR(port) | I8155_BF(port);
	set_request(chip, port, continues ? chip->request[port] : is_output(chip, port));
	if (!(chip->pins.inputs & I8155_STB(port)))
		follow_pins(chip, port);
}

/* Command and status */

static void write_command(struct i8155 *chip, uint8_t command)
{
	unsigned int port, alt = (command & I8155_CMD_PC) >> 2;
	uint32_t latched = alt_modes[alt].latched;
	uint32_t kept = 0;

	for (port = I8155_PORT_A; port <= I8155_PORT_B; port++) {
		if (command & I8155_CMD_OUTPUT(port))
			latched |= mcs85_to_port(port, 0xff);
		if (!((command ^ chip->command) & I8155_CMD_OUTPUT(port)))
			kept |= I8155_BF(port) & chip->strobed & alt_modes[alt].strobed;
	}

	/* The latch of a pin that is not an output is held at 0. */
	chip->pins.outputs &= (chip->latched & latched) | kept;
	chip->pins.driven = latched | I8155_TIMER_OUT;
	chip->latched = latched;
	chip->strobed = alt_modes[alt].strobed;
	chip->pins.plain = latched & ~chip->strobed;
	chip->command = command;
	for (port = I8155_PORT_A; port <= I8155_PORT_B; port++)
		configure_handshake(chip, port, kept & I8155_BF(port));

	i8155_timer_command(&chip->timer, (enum i8155_timer_command)(command >> 6));
	drive(chip, I8155_TIMER_OUT, i8155_timer_out(&chip->timer));
}

/* The status register, without the side effect of reading it. */
uint8_t i8155_status(const struct i8155 *chip)
{
	/* INTR and BF have the places in the status that they have in port C. */
	uint8_t status = mcs85_from_port(I8155_PORT_C, chip->pins.outputs & chip->strobed);
	unsigned int port;

	for (port = I8155_PORT_A; port <= I8155_PORT_B; port++)
		if (chip->command & I8155_CMD_INTE(port))
			status |= STATUS_INTE(port);
	return chip->timer.flag ? status | STATUS_TIMER : status;
}

static uint8_t read_status(struct i8155 *chip)
{
	uint8_t status = i8155_status(chip);

	chip->timer.flag = false;
	return status;
}

/* Ports */

static uint8_t read_pins(const struct i8155 *chip, unsigned int port)
{
	return mcs85_from_port(port, mcs85_pins_levels(&chip->pins));
}

static uint8_t read_port(struct i8155 *chip, unsigned int port)
{
	if (!i8155_strobed(chip, port) || is_output(chip, port))
		return read_pins(chip, port);

	set_request(chip, port, false);
	drive(chip, I8155_BF(port), false);
	return chip->input[port];
}

/* Set the latches of a port's outputs, with no handshake. */
void i8155_set_latch(struct i8155 *chip, unsigned int port, uint8_t value)
{
	uint32_t pins = chip->latched & mcs85_to_port(port, 0xff);

	chip->pins.outputs = mcs85_merge(chip->pins.outputs, pins, mcs85_to_port(port, value));
}

static void write_port(struct i8155 *chip, unsigned int port, uint8_t value)
{
	i8155_set_latch(chip, port, value);
	if (chip->latched & chip->strobed & mcs85_to_port(port, 0xff)) {
		set_request(chip, port, false);
		drive(chip, I8155_BF(port), true);
	}
}

/* The bus */

uint8_t i8155_read(struct i8155 *chip, unsigned int address)
{
	switch (address & 7) {
	case I8155_REG_CSR:
		return read_status(chip);
	case I8155_REG_PA:
		return read_port(chip, I8155_PORT_A);
	case I8155_REG_PB:
		return read_port(chip, I8155_PORT_B);
	case I8155_REG_PC:
		return read_pins(chip, I8155_PORT_C) | 0xc0;
	case I8155_REG_TIMER_LO:
		return (uint8_t)i8155_timer_counter(&chip->timer);
	case I8155_REG_TIMER_HI:
		return (uint8_t)(i8155_timer_counter(&chip->timer) >> 8);
	default:
		return 0xff;
	}
}

void i8155_write(struct i8155 *chip, unsigned int address, uint8_t value)
{
	struct i8155_timer *timer = &chip->timer;
	unsigned int reg = address & 7;

	/* In reset all ports are inputs, and so ignore writes already. */
	if (reg >= I8155_REG_PA && reg <= I8155_REG_PC)
		write_port(chip, reg - I8155_REG_PA, value);
	else if (chip->pins.inputs & I8155_RESET)
		return;
	else if (reg == I8155_REG_CSR)
		write_command(chip, value);
	else if (reg == I8155_REG_TIMER_LO)
		timer->written = (uint16_t)((timer->written & 0xff00) | value);
	else if (reg == I8155_REG_TIMER_HI)
		timer->written = (uint16_t)((timer->written & 0x00ff) | value << 8);
}

/* The other pins */

void i8155_reset(struct i8155 *chip)
{
	write_command(chip, I8155_TIMER_STOP << 6);
	chip->command = 0;
	chip->timer.flag = false;
}

/* Power on, with the port pins high. */
void i8155_init(struct i8155 *chip)
{
	*chip = (struct i8155){ .pins.inputs = I8155_PORT_PINS };
	i8155_reset(chip);
}

/* What a change of the inputs does to strobed ports, and through RESET. Apart, as it is rare. */
static __attribute__((__noinline__)) void react(struct i8155 *chip, uint32_t old)
{
	if (i8155_strobed(chip, I8155_PORT_A))
		strobe(chip, I8155_PORT_A, old);
	if (i8155_strobed(chip, I8155_PORT_B))
		strobe(chip, I8155_PORT_B, old);
	if (chip->pins.inputs & ~old & I8155_RESET)
		i8155_reset(chip);
}

/*
 * Change any of the outside levels, in one step. TIMER IN is not looked at:
 * report its rising edges to i8155_clock(), one at a time or in bulk.
 */
void i8155_set_inputs(struct i8155 *chip, uint32_t inputs)
{
	uint32_t old = chip->pins.inputs;

	chip->pins.inputs = inputs;
	if (chip->strobed || (inputs & I8155_RESET))
		react(chip, old);
}

/* Going back to a saved state */

/* First, on a chip that was just powered on. The command's timer bits have no effect. */
void i8155_restore(struct i8155 *chip, uint8_t command, const struct i8155_timer *timer)
{
	chip->timer = *timer;
	write_command(chip, command & ~I8155_CMD_TIMER);
	chip->command = command;
}

/* Set BF and the interrupt request of port A or B, if it is strobed. */
void i8155_restore_handshake(struct i8155 *chip, unsigned int port, bool full, bool request)
{
	if (!i8155_strobed(chip, port))
		return;
	drive(chip, I8155_BF(port), full);
	set_request(chip, port, request);
}
