// SPDX-License-Identifier: GPL-2.0-only
/* A character is a start bit, its data bits from the lowest, and stop bits. */
#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include "tools/lib/formats/number.h"
#include "tools/run/settings.h"
#include "tools/run/teletype.h"

#define KEY_BITS	11	/* start, data, and two or three stop bits */
#define BAUD_MAX	1000000

/*
 * A program is listening if it reads SID POLLS_MIN times in a bit. At high
 * rates few loops are that short, so one of POLL_LOOP clocks always counts.
 */
#define POLLS_MIN	4
#define POLL_LOOP	200

static int parse_polarity(const char *text, bool *inverted)
{
	*inverted = !strcasecmp(text, "inverted");
	if (!*inverted && strcasecmp(text, "normal"))
		return error_set("'%s' is not normal or inverted", text);
	return 0;
}

static int set_serial(void *target, const char *key, const char *value)
{
	struct serial *serial = target;
	__u64 baud;

	if (value && !strcasecmp(key, "sod"))
		return parse_polarity(value, &serial->sod_inverted);
	if (value && !strcasecmp(key, "sid"))
		return parse_polarity(value, &serial->sid_inverted);
	if (value && !strcasecmp(key, "bits")) {
		if (strcmp(value, "7") && strcmp(value, "8"))
			return error_set("bits '%s' is not 7 or 8", value);
		serial->sid_bits = *value - '0';
		serial->sod_bits = *value - '0';
		return 0;
	}
	if (!value || strcasecmp(key, "baud"))
		return error_set("'%s' is not baud=N, bits=7|8, or %s", key,
				 "sod= or sid= with normal or inverted");

	if (parse_number(value, "rate", BAUD_MAX, &baud))
		return -1;
	if (!baud)
		return error_set("the rate cannot be 0");
	serial->baud = baud;
	return 0;
}

int serial_parse(struct serial *serial, const char *text)
{
	return settings_parse(text, set_serial, serial);
}

void teletype_init(struct teletype *tty, const struct serial *serial, unsigned int hz,
		   int (*keyboard)(void), FILE *paper)
{
	*tty = (struct teletype){
		.serial = *serial,
		.hz = hz,
		.keyboard = keyboard,
		.paper = paper,
	};
}

/* Rounded up. A bit is seldom a whole number of clocks, so always count from the start bit. */
static uint64_t half_bits(const struct teletype *tty, uint64_t count)
{
	return howmany(count * tty->hz, 2 * tty->serial.baud);
}

/* Whether SOD carries a 1, as it does while it idles */
static bool sod_marks(const struct teletype *tty)
{
	return tty->sod != tty->serial.sod_inverted;
}

void teletype_advance(struct teletype *tty, uint64_t now)
{
	unsigned int bits = tty->serial.sod_bits;

	while (tty->printing && tty->sample_time <= now) {
		tty->frame |= sod_marks(tty) << tty->samples++;
		tty->sample_time = tty->print_start + half_bits(tty, 2 * tty->samples + 1);

		if (tty->frame & 1) {
			/* That was a glitch, not a start bit. */
			tty->printing = false;
		} else if (tty->samples == bits + 2) {
			/* The last bit, parity or stop, is ignored. */
			int character = tty->frame >> 1 & (BIT(bits) - 1);

			tty->printing = false;
			tty->line_open = character != '\n';
			fputc(character, tty->paper);
			fflush(tty->paper);
		}
	}
}

void teletype_set_sod(struct teletype *tty, uint64_t now, bool level)
{
	teletype_advance(tty, now);
	if (!tty->printing && sod_marks(tty) && level != tty->sod) {
		tty->printing = true;
		tty->print_start = now;
		tty->sample_time = now + half_bits(tty, 1);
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
	uint64_t bit_time = tty->hz / tty->serial.baud;

	if (tty->printing || now < tty->key_end ||
	    now - tty->last_read > MAX(bit_time / POLLS_MIN, POLL_LOOP)) {
		tty->listening_since = now;
		tty->polls = 0;
	} else if (tty->polls < POLLS_MIN) {
		tty->polls++;
	}
	tty->last_read = now;
	return tty->polls == POLLS_MIN && now - tty->listening_since >= bit_time;
}

bool teletype_read_sid(struct teletype *tty, uint64_t now)
{
	teletype_advance(tty, now);
	if (listening(tty, now)) {
		int key = next_key(tty);

		tty->listening_since = now;
		if (key >= 0) {
			tty->key_frame = (~0U << tty->serial.sid_bits | key) << 1;
			tty->key_start = now;
			tty->key_end = now + half_bits(tty, 2 * KEY_BITS);
		}
	}
	return teletype_sid(tty, now);
}

/* Which bit of the key is on SID, before key_end */
static unsigned int key_bit(const struct teletype *tty, uint64_t now)
{
	return (now - tty->key_start) * tty->serial.baud / tty->hz;
}

bool teletype_sid(const struct teletype *tty, uint64_t now)
{
	bool mark = now >= tty->key_end || (tty->key_frame >> key_bit(tty, now) & 1);

	return mark != tty->serial.sid_inverted;
}

uint64_t teletype_next_bit(const struct teletype *tty, uint64_t now)
{
	if (now >= tty->key_end)
		return UINT64_MAX;
	return tty->key_start + half_bits(tty, 2 * (key_bit(tty, now) + 1));
}
