/* SPDX-License-Identifier: GPL-2.0-only */
/* A 110-baud teletype on SID and SOD. Every time is a count of CPU clocks. */
#ifndef MCS85_RUN_TELETYPE_H
#define MCS85_RUN_TELETYPE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define TELETYPE_BAUD	110

/* Below this rate a bit is shorter than the loop that would have to catch it. */
#define TELETYPE_HZ_MIN	100000

struct teletype {
	uint64_t bit_time;
	int (*keyboard)(void);	/* the next byte, or -1 if there is none yet */
	FILE *paper;

	/* SOD to paper */
	bool sod;
	bool printing;
	uint64_t sample_time;	/* the middle of the next bit */
	unsigned int samples;
	unsigned int frame;

	/* Keyboard to SID */
	uint8_t key;
	bool after_cr;
	uint64_t key_start;
	uint64_t key_end;
	uint64_t last_read;	/* of SID */
	uint64_t listening_since;
};

void teletype_init(struct teletype *tty, unsigned int hz, int (*keyboard)(void), FILE *paper);

/* Print the character that has arrived by @now, if any. */
void teletype_advance(struct teletype *tty, uint64_t now);

void teletype_set_sod(struct teletype *tty, uint64_t now, bool level);
bool teletype_read_sid(struct teletype *tty, uint64_t now);

#endif /* MCS85_RUN_TELETYPE_H */
