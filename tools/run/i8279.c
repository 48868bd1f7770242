// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "tools/run/i8279.h"

/* Bits 7-5 of a command */
enum {
	CMD_MODE, CMD_CLOCK, CMD_READ_FIFO, CMD_READ_RAM,
	CMD_WRITE_RAM, CMD_INHIBIT, CMD_CLEAR, CMD_END_INTERRUPT,
};

#define MODE_RIGHT	0x10
#define MODE_SIXTEEN	0x08
#define MODE_NO_KEYS	0x04
#define MODE_STROBED	0x02	/* with MODE_NO_KEYS; else it is the keys' rollover */
#define MODE_DECODED	0x01

#define RAM_INCREMENT	0x10

#define INHIBIT_A	0x08
#define INHIBIT_B	0x04
#define BLANK_A		0x02
#define BLANK_B		0x01

#define CLEAR_RAM	0x10
#define CLEAR_CODE	0x0c
#define CLEAR_FIFO	0x02
#define CLEAR_ALL	0x01

#define STATUS_OVERRUN	0x20
#define STATUS_UNDERRUN	0x10

/* The RAM starts as all ones, which the SDK-85 shows as a dark display. */
void i8279_power_on(struct i8279 *kdc)
{
	memset(kdc->ram, 0xff, sizeof(kdc->ram));
	i8279_reset(kdc);
}

void i8279_reset(struct i8279 *kdc)
{
	struct i8279 fresh = {};

	memcpy(fresh.ram, kdc->ram, sizeof(fresh.ram));
	*kdc = fresh;
}

static uint8_t nibbles(bool a, bool b)
{
	return (a ? 0xf0 : 0) | (b ? 0x0f : 0);
}

static void seek(struct i8279 *kdc, uint8_t command)
{
	kdc->address = command % I8279_RAM_SIZE;
	kdc->increment = command & RAM_INCREMENT;
}

static void clear(struct i8279 *kdc, uint8_t command)
{
	static const uint8_t codes[] = { 0x00, 0x00, 0x20, 0xff };

	kdc->blank_code = codes[(command & CLEAR_CODE) >> 2];

	if (command & (CLEAR_RAM | CLEAR_ALL)) {
		memset(kdc->ram, kdc->blank_code, sizeof(kdc->ram));
		kdc->address = 0;
	}
	if (command & (CLEAR_FIFO | CLEAR_ALL)) {
		kdc->keys = 0;
		kdc->errors = 0;
	}
}

const char *i8279_unmodelled_mode(uint8_t command)
{
	if (command >> 5 != CMD_MODE)
		return NULL;
	if (command & MODE_RIGHT)
		return "right entry";
	if (command & MODE_NO_KEYS)
		return command & MODE_STROBED ? "strobed input" : "a sensor matrix";
	return command & MODE_DECODED ? "a decoded scan" : NULL;
}

static void run_command(struct i8279 *kdc, uint8_t command)
{
	switch (command >> 5) {
	case CMD_MODE:
		kdc->eight_digits = !(command & MODE_SIXTEEN);
		break;
	case CMD_READ_FIFO:
		kdc->read_ram = false;
		break;
	case CMD_READ_RAM:
		kdc->read_ram = true;
		seek(kdc, command);
		break;
	case CMD_WRITE_RAM:
		seek(kdc, command);
		break;
	case CMD_INHIBIT:
		kdc->inhibit = nibbles(command & INHIBIT_A, command & INHIBIT_B);
		kdc->blank = nibbles(command & BLANK_A, command & BLANK_B);
		break;
	case CMD_CLEAR:
		clear(kdc, command);
		break;
	default:
		/* Scanning and the sensor matrix have no counterpart here. */
		break;
	}
}

static uint8_t *next_cell(struct i8279 *kdc)
{
	uint8_t *cell = &kdc->ram[kdc->address];

	if (kdc->increment)
		kdc->address = (kdc->address + 1) % (kdc->eight_digits ? 8 : I8279_RAM_SIZE);
	return cell;
}

static uint8_t next_key(struct i8279 *kdc)
{
	uint8_t key = kdc->fifo[0];

	if (kdc->keys)
		memmove(kdc->fifo, kdc->fifo + 1, --kdc->keys);
	else
		kdc->errors |= STATUS_UNDERRUN;
	return key;
}

uint8_t i8279_read(struct i8279 *kdc, bool control)
{
	/* A count of eight is the "FIFO full" bit. */
	if (control)
		return kdc->errors | kdc->keys;
	return kdc->read_ram ? *next_cell(kdc) : next_key(kdc);
}

void i8279_write(struct i8279 *kdc, bool control, uint8_t data)
{
	uint8_t *cell;

	if (control) {
		run_command(kdc, data);
		return;
	}
	cell = next_cell(kdc);
	*cell = (*cell & kdc->inhibit) | (data & ~kdc->inhibit);
}

void i8279_press(struct i8279 *kdc, uint8_t key)
{
	if (kdc->keys < I8279_FIFO_SIZE)
		kdc->fifo[kdc->keys++] = key;
	else
		kdc->errors |= STATUS_OVERRUN;
}

uint8_t i8279_output(const struct i8279 *kdc, unsigned int digit)
{
	return (kdc->ram[digit] & ~kdc->blank) | (kdc->blank_code & kdc->blank);
}
