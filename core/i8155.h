/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The I/O side of the Intel 8155 and 8156.
 *
 *	        +-----------+
 *	  ALE ->|           |<-> PA0-7     pins 0-7
 *	  /RD ->|           |<-> PB0-7     pins 8-15
 *	  /WR ->|   8155    |<-> PC0-5     pins 16-21
 *	 IO/M ->|           |<-- TIMER IN  pin 22
 *	   CE ->|           |--> TIMER OUT pin 23
 *	AD0-7 <>|           |<-- RESET     pin 24
 *	        +-----------+
 *
 * In the strobed modes PC0-2 are A INTR, A BF and A /STB, and PC3-5 the same
 * for port B. The RAM and the bus pins on the left are in ic.h.
 */
#ifndef MCS85_CORE_I8155_H
#define MCS85_CORE_I8155_H

#include "i8155_timer.h"
#include "pins.h"

#ifdef __cplusplus
extern "C" {
#endif

#define I8155_PORT_PINS		0x003fffffU
#define I8155_TIMER_IN		0x00400000U
#define I8155_TIMER_OUT		0x00800000U
#define I8155_RESET		0x01000000U

enum i8155_port { I8155_PORT_A, I8155_PORT_B, I8155_PORT_C };

enum i8155_register {
	I8155_REG_CSR,		/* command when written, status when read */
	I8155_REG_PA,
	I8155_REG_PB,
	I8155_REG_PC,
	I8155_REG_TIMER_LO,
	I8155_REG_TIMER_HI,
};

/* The command register; bits 7-6 are an enum i8155_timer_command. */
#define I8155_CMD_OUTPUT(port)	(0x01U << (port))
#define I8155_CMD_PC		0x0cU
#define I8155_CMD_ALT1		0x00U
#define I8155_CMD_ALT2		0x0cU
#define I8155_CMD_ALT3		0x04U
#define I8155_CMD_ALT4		0x08U
#define I8155_CMD_INTE(port)	(0x10U << (port))
#define I8155_CMD_TIMER		0xc0U

/* The handshake pins of port A or B */
#define I8155_INTR(port)	(0x010000U << (3 * (port)))
#define I8155_BF(port)		(0x020000U << (3 * (port)))
#define I8155_STB(port)		(0x040000U << (3 * (port)))

/**
 * struct i8155 - the chip
 * @pins: its pins. The outputs are the output latches and BF flip-flops too.
 * @latched: the port pins that are outputs, not counting INTR and BF
 * @strobed: the data and handshake pins of the strobed ports
 * @command: the command register
 * @input: the input latch of port A and port B
 * @request: their interrupt requests, before INTE
 * @timer: the timer
 */
struct i8155 {
	struct mcs85_pins pins;
	uint32_t latched;
	uint32_t strobed;
	uint8_t command;
	uint8_t input[2];
	bool request[2];
	struct i8155_timer timer;
};

static inline bool i8155_strobed(const struct i8155 *chip, unsigned int port)
{
	return chip->strobed & I8155_STB(port);
}

void i8155_init(struct i8155 *chip);
void i8155_reset(struct i8155 *chip);
uint8_t i8155_status(const struct i8155 *chip);
uint8_t i8155_read(struct i8155 *chip, unsigned int address);
void i8155_write(struct i8155 *chip, unsigned int address, uint8_t value);
void i8155_set_inputs(struct i8155 *chip, uint32_t inputs);

/* Count pulses of TIMER IN. Returns how many edges TIMER OUT made. */
static inline uint64_t i8155_clock(struct i8155 *chip, uint64_t clocks)
{
	uint64_t edges = i8155_timer_advance(&chip->timer, clocks);

	if (edges & 1)
		chip->pins.outputs ^= I8155_TIMER_OUT;
	return edges;
}

void i8155_restore(struct i8155 *chip, uint8_t command, const struct i8155_timer *timer);
void i8155_set_latch(struct i8155 *chip, unsigned int port, uint8_t value);
void i8155_restore_handshake(struct i8155 *chip, unsigned int port, bool full, bool request);

#ifdef __cplusplus
}
#endif

#endif
