// SPDX-License-Identifier: GPL-2.0-only
/*
 * SID idles high and carries eight bits, low bit first. SOD is inverted: it
 * idles low, and carries a start bit of 1 and seven inverted bits.
 */
#include "tools/run/teletype.h"

#define KEY_BITS	11	/* start, eight data, two stop */
#define PRINT_BITS	9	/* start, seven data, and parity or stop, which is ignored */

void teletype_init(struct teletype *tty, unsigned int hz, int (*keyboard)(void), FILE *paper)
{
	*tty = (struct teletype){
		.bit_time = hz / TELETYPE_BAUD,
		.keyboard = keyboard,
		.paper = paper,
	};
}

void teletype_advance(struct teletype *tty, uint64_t now)
{
	while (tty->printing && tty->sample_time <= now) {
		tty->frame |= !tty->sod << tty->samples;
		tty->sample_time += tty->bit_time;

		if (tty->frame & 1) {
			/* That was a glitch, not a start bit. */
			tty->printing = false;
		} else if (++tty->samples == PRINT_BITS) {
			tty->printing = false;
			fputc(tty->frame >> 1 & 0x7f, tty->paper);
			fflush(tty->paper);
		}
	}
}

void teletype_set_sod(struct teletype *tty, uint64_t now, bool level)
{
	teletype_advance(tty, now);
	if (!tty->printing && level && !tty->sod) {
		tty->printing = true;
		tty->sample_time = now + tty->bit_time / 2;
		tty->samples = 0;
		tty->frame = 0;
	}
	tty->sod = level;
}

/* A teletype's lines end in CR, so LF and CR LF become that. */
static int next_key(struct teletype *tty)
{
	int key = tty->keyboard();

	if (key == '\n' && tty->after_cr) {
		tty->after_cr = false;
		key = tty->keyboard();
	}
	if (key >= 0)
		tty->after_cr = key == '\r';
	return key == '\n' ? '\r' : key;
}

/*
 * The link is half duplex and has no buffer, so a key must wait for a program
 * that is listening: one that has watched a quiet line for a whole bit, often
 * enough to find the middle of a start bit.
 */
static bool listening(struct teletype *tty, uint64_t now)
{
	if (tty->printing || now < tty->key_end || now - tty->last_read > tty->bit_time / 4)
		tty->listening_since = now;
	tty->last_read = now;
	return now - tty->listening_since >= tty->bit_time;
}

bool teletype_read_sid(struct teletype *tty, uint64_t now)
{
	unsigned int frame;

	teletype_advance(tty, now);
	if (listening(tty, now)) {
		int key = next_key(tty);

		tty->listening_since = now;
		if (key >= 0) {
			tty->key = key;
			tty->key_start = now;
			tty->key_end = now + KEY_BITS * tty->bit_time;
		}
	}

	if (now >= tty->key_end)
		return true;
	frame = (0x300 | tty->key) << 1;
	return frame >> (now - tty->key_start) / tty->bit_time & 1;
}
