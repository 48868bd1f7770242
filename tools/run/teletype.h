/* SPDX-License-Identifier: GPL-2.0-only */
/* A serial terminal on SID and SOD. Every time is a count of CPU clocks. */
#ifndef MCS85_RUN_TELETYPE_H
#define MCS85_RUN_TELETYPE_H

#include <stdint.h>
#include <stdio.h>

#include "tools/lib/error.h"

/* Below this rate a bit at 110 baud is shorter than the loop that would have to catch it. */
#define TELETYPE_HZ_MIN		100000
/* No program can send bits faster: MVI and SIM alone take 11 clocks. */
#define TELETYPE_BIT_MIN	11

/* A line that is not inverted idles high, and has a low start bit. */
struct serial {
	unsigned int baud;
	unsigned int sid_bits;
	unsigned int sod_bits;
	bool sid_inverted;
	bool sod_inverted;
};

/* As the SDK-85's teletype interface is wired */
#define SERIAL_DEFAULT \
	((struct serial){ .baud = 110, .sid_bits = 8, .sod_bits = 7, .sod_inverted = true })

struct teletype {
	struct serial serial;
	unsigned int hz;
	int (*keyboard)(void);	/* the next byte, or -1 if there is none yet */
	FILE *paper;

	/* SOD to paper */
	bool sod;
	bool printing;
	uint64_t print_start;
	uint64_t sample_time;	/* the middle of the next bit */
	unsigned int samples;
	unsigned int frame;
	bool line_open;		/* the last character was not a newline */

	/* Keyboard to SID */
	unsigned int key_frame;	/* start bit lowest */
	bool after_cr;
	uint64_t key_start;
	uint64_t key_end;
	uint64_t last_read;	/* of SID */
	uint64_t listening_since;
	unsigned int polls;	/* since then, counted until they are enough */
};

/* Change @serial by the text of --serial. */
int serial_parse(struct serial *serial, const char *text);

void teletype_init(struct teletype *tty, const struct serial *serial, unsigned int hz,
		   int (*keyboard)(void), FILE *paper);

/* Print the character that has arrived by @now, if any. */
void teletype_advance(struct teletype *tty, uint64_t now);

void teletype_set_sod(struct teletype *tty, uint64_t now, bool level);

/* The program reads SID, which may start the next key. */
bool teletype_read_sid(struct teletype *tty, uint64_t now);

/* With no such effect: SID's level, and when its next bit begins, or UINT64_MAX. */
bool teletype_sid(const struct teletype *tty, uint64_t now);
uint64_t teletype_next_bit(const struct teletype *tty, uint64_t now);

#endif /* MCS85_RUN_TELETYPE_H */
