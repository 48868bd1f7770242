/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An Intel 8279 keyboard and display controller, in the mode that the SDK-85
 * is wired for: a scanned keyboard and a display with left entry.
 */
#ifndef MCS85_RUN_I8279_H
#define MCS85_RUN_I8279_H

#include <stdbool.h>
#include <stdint.h>

#define I8279_RAM_SIZE	16
#define I8279_FIFO_SIZE	8

struct i8279 {
	uint8_t ram[I8279_RAM_SIZE];
	uint8_t address;	/* in @ram, for reads and writes alike */
	bool increment;
	bool eight_digits;	/* not sixteen, so @address wraps round sooner */
	bool read_ram;		/* data reads come from @ram, not @fifo */
	uint8_t inhibit;	/* bits of @ram that writes leave alone */
	uint8_t blank;		/* output bits that show @blank_code */
	uint8_t blank_code;

	uint8_t fifo[I8279_FIFO_SIZE];
	uint8_t keys;		/* in @fifo; IRQ is high while there are any */
	uint8_t errors;		/* status bits */
};

void i8279_power_on(struct i8279 *kdc);
void i8279_reset(struct i8279 *kdc);

/* @control is the A0 pin: a command or the status, rather than data. */
uint8_t i8279_read(struct i8279 *kdc, bool control);
void i8279_write(struct i8279 *kdc, bool control, uint8_t data);

/* If @command sets a mode that is not modelled, its name; otherwise NULL */
const char *i8279_unmodelled_mode(uint8_t command);

void i8279_press(struct i8279 *kdc, uint8_t key);

/* What the outputs A3-A0 and B3-B0 carry while a digit is scanned */
uint8_t i8279_output(const struct i8279 *kdc, unsigned int digit);

#endif /* MCS85_RUN_I8279_H */
