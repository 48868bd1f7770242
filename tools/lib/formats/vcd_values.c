// SPDX-License-Identifier: MIT
/* The times and values of a VCD. */
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/wave_file.h"

#define ANALOG_WORDS_MAX 4	/* after the channel's name: a number, a unit and flags */

static int read_time(struct wave_reader *reader)
{
	const char *text = reader->word.text, *c = text + 1;
	struct wave_progress *progress = &reader->progress;
	bool overflow = false;
	__u64 stamp = 0;

	for (; *c >= '0' && *c <= '9'; c++)
		overflow |= __builtin_mul_overflow(stamp, 10, &stamp) ||
			    __builtin_add_overflow(stamp, *c - '0', &stamp);
	/* Programs that keep time as a floating-point number write "#12.0". */
	if (c > text + 1 && *c == '.')
		c += 1 + strspn(c + 1, "0");
	if (c == text + 1 || *c)
		return wave_text_error(&reader->words,
				       "'%.64s' is not a time, which is # and a whole number",
				       text);
	if (overflow)
		return wave_text_error(&reader->words, "the time %.64s has more than 64 bits",
				       text);
	if (stamp < progress->stamp)
		return wave_text_error(&reader->words, "time goes back from #%llu to #%llu",
				       progress->stamp, stamp);
	return wave_set_time(reader, stamp, text);
}

/* @code is empty if it is the next word. */
static const struct wave_signal *read_code(struct wave_reader *reader, const char *code)
{
	const struct wave_signal *signal;

	if (!*code) {
		if (wave_text_need(&reader->words, &reader->code, "a value change"))
			return NULL;
		code = reader->code.text;
	}
	signal = wave_header_find(&reader->header, code);
	if (!signal)
		wave_text_error(&reader->words, "'%.64s' is for the identifier '%.64s', %s",
				reader->word.text, code, "which no $var declares");
	return signal;
}

static int read_bits(struct wave_reader *reader, const char *digits, size_t len, const char *code)
{
	const struct wave_signal *signal = read_code(reader, code);

	if (!signal)
		return -1;
	if (!signal->bindings)
		return 0;

	signal = signal->bindings->signal;
	/* PyMTL writes Python's own form, "b0b0101". */
	if (len > 2 && !strncmp(digits, "0b", 2)) {
		digits += 2;
		len -= 2;
	}
	if (!len || strspn(digits, DIGITS) < len)
		return wave_text_error(&reader->words,
				       "'%.64s' is no value for %.200s; bits are 0, 1, x and z",
				       reader->word.text, signal->path);
	if (len > signal->width && strspn(digits, "0") < len - signal->width)
		return wave_text_error(&reader->words,
				       "'%.64s' has %zu bits, but %.200s has %u",
				       reader->word.text, len, signal->path, signal->width);
	wave_apply(&reader->progress, signal->first->bindings, digits, len);
	return 0;
}

/* A real number or a string */
static int skip_other_value(struct wave_reader *reader)
{
	const struct wave_signal *signal = read_code(reader, "");

	if (signal && signal->bindings)
		return wave_text_error(&reader->words,
				       "'%.64s' is no value for %.200s, which is declared as bits",
				       reader->word.text, signal->bindings->signal->path);
	return signal ? 0 : -1;
}

/*
 * The values after $dumpvars, $dumpall, $dumpon and $dumpoff are changes like any
 * others: those of $dumpoff are x. Some writers leave out the $end, so it is not needed.
 */
static int read_keyword(struct wave_reader *reader)
{
	struct wave_word *word = &reader->word;

	if (wave_word_is(word, "$end") || !strncasecmp(word->text, "$dump", 5))
		return 0;
	if (wave_word_is(word, "$var") || wave_word_is(word, "$scope") ||
	    wave_word_is(word, "$timescale") || wave_word_is(word, "$enddefinitions"))
		return wave_text_error(&reader->words,
				       "%s comes after $enddefinitions; were two files joined?",
				       word->text);
	return wave_text_skip_section(&reader->words, word);
}

/*
 * Where a capture has analog channels too, sigrok-cli 0.7 puts a line such as
 * "A0: -1.25 V DC" between the values, for each of their samples. Anything else is refused.
 */
static int skip_analog_sample(struct wave_reader *reader)
{
	const struct wave_word *word = &reader->word;
	struct wave_text *words = &reader->words;

	for (int n = 0; word->text[word->len - 1] == ':' && n <= ANALOG_WORDS_MAX; n++) {
		int more = wave_text_more_on_line(words);

		if (more < 0 || (!more && n))
			return more;
		if (!more)
			break;
		if (wave_text_need(words, &reader->code, "a sample"))
			return -1;
		if (!n && reader->code.text[strspn(reader->code.text, "-.0123456789")])
			break;
	}
	return wave_text_error(words, "'%.64s' is not a time, a value or a keyword", word->text);
}

/* Take in a time, a value or a keyword. */
static int take_word(struct wave_reader *reader)
{
	const struct wave_word *word = &reader->word;

	if (word->text[0] == '#')
		return read_time(reader);
	if (strchr(DIGITS, word->text[0]))
		return read_bits(reader, word->text, 1, word->text + 1);
	if (strchr("bB", word->text[0]))
		return read_bits(reader, word->text + 1, word->len - 1, "");
	if (strchr("rRsS", word->text[0]))
		return skip_other_value(reader);
	if (word->text[0] == '$')
		return read_keyword(reader);
	return skip_analog_sample(reader);
}

int vcd_step(struct wave_reader *reader)
{
	int ret = wave_text_next(&reader->words, &reader->word);

	return ret > 0 && take_word(reader) ? -1 : ret;
}
