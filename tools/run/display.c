// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "tools/run/display.h"

#define ADDRESS_DIGITS	4
#define ROWS		3
#define COLUMNS		4

/*
 * The segments, by the 8279 output that lights them when it is low:
 *
 *	 a
 *	f b
 *	 g
 *	e c
 *	 d  dot
 */
enum {
	E = 0x01, F = 0x02, G = 0x04, DOT = 0x08,
	A = 0x10, B = 0x20, C = 0x40, D = 0x80,
};

static const char glyphs[256] = {
	[0] = '_',			[G] = '-',
	[A | B | C | D | E | F] = '0',	[B | C] = '1',
	[A | B | D | E | G] = '2',	[A | B | C | D | G] = '3',
	[B | C | F | G] = '4',		[A | C | D | F | G] = '5',
	[A | C | D | E | F | G] = '6',	[A | B | C] = '7',
	[A | B | C | D | E | F | G] = '8',
	[A | B | C | F | G] = '9',	[A | B | C | D | F | G] = '9',
	[A | B | C | E | F | G] = 'A',	[C | D | E | F | G] = 'B',
	[A | D | E | F] = 'C',		[B | C | D | E | G] = 'D',
	[A | D | E | F | G] = 'E',	[A | E | F | G] = 'F',
	[B | C | E | F | G] = 'H',	[B | C | D | E] = 'J',
	[D | E | F] = 'L',		[A | B | E | F | G] = 'P',
	[B | C | D | E | F] = 'U',	[B | C | D | F | G] = 'y',
	[D | E | G] = 'c',		[C | E | F | G] = 'h',
	[C | E | G] = 'n',		[C | D | E | G] = 'o',
	[E | G] = 'r',			[D | E | F | G] = 't',
	[C | D | E] = 'u',
};

static void print_line(const struct display *display)
{
	for (int digit = 0; digit < DISPLAY_DIGITS; digit++) {
		uint8_t lit = display->shown[digit];

		fprintf(display->out, "%s%c%s", digit == ADDRESS_DIGITS ? " " : "",
			glyphs[lit & ~DOT] ?: '?', lit & DOT ? "." : "");
	}
	fputc('\n', display->out);
}

static void draw(const struct display *display)
{
	static const uint8_t segments[ROWS][COLUMNS] = {
		{ 0, A, 0, 0 },
		{ F, G, B, 0 },
		{ E, D, C, DOT },
	};

	for (int row = 0; row < ROWS; row++) {
		for (int digit = 0; digit < DISPLAY_DIGITS; digit++) {
			if (digit % ADDRESS_DIGITS == 0)
				fputs("    ", display->out);
			for (int i = 0; i < COLUMNS; i++)
				fputc(display->shown[digit] & segments[row][i] ? "|_|."[i] : ' ',
				      display->out);
		}
		fputc('\n', display->out);
	}
}

void display_init(struct display *display, FILE *out, bool drawn, uint64_t settle_time)
{
	*display = (struct display){ .out = out, .drawn = drawn, .settle_time = settle_time };
	if (drawn)
		draw(display);
}

void display_move_down(const struct display *display)
{
	if (display->drawn)
		draw(display);
}

static bool stale(const struct display *display)
{
	return memcmp(display->shown, display->lit, DISPLAY_DIGITS);
}

void display_flush(struct display *display)
{
	if (!stale(display))
		return;

	memcpy(display->shown, display->lit, DISPLAY_DIGITS);
	if (display->drawn) {
		fprintf(display->out, "\r\033[%dA", ROWS);
		draw(display);
	} else {
		print_line(display);
	}
	fflush(display->out);
}

void display_update(struct display *display, const struct i8279 *kdc, uint64_t now)
{
	for (int digit = 0; digit < DISPLAY_DIGITS; digit++) {
		uint8_t lit = ~i8279_output(kdc, digit);

		if (lit == display->lit[digit])
			continue;
		/* A drawing follows digits that never settle; a log waits for them. */
		if (!display->drawn || !stale(display))
			display->due = now + display->settle_time;
		display->lit[digit] = lit;
	}
	if (now >= display->due)
		display_flush(display);
}
