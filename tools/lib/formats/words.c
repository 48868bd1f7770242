// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <string.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/formats/words.h"

/* The CRC-32 of Ethernet and zlib, with its bits reversed */
#define POLYNOMIAL	0xedb88320

/* How many bytes of white space start at @pos; text from a web page has no-break spaces. */
static size_t blank_size(const char *pos, const char *end)
{
	if (*pos == ' ' || *pos == '\t' || *pos == '\f')
		return 1;
	return end - pos >= 2 && !memcmp(pos, "\xc2\xa0", 2) ? 2 : 0;
}

/* Copy the word at *@pos to *@out, without its quotes, and move both past it. */
static int take_word(const char **pos, const char *end, char **out)
{
	const char *c;
	char quote = 0;

	for (c = *pos; c < end && (quote || (*c != '#' && !blank_size(c, end))); c++) {
		if ((unsigned char)*c < ' ' && *c != '\t')
			return error_not_text(*c);
		if (*c == quote)
			quote = 0;
		else if (!quote && (*c == '"' || *c == '\''))
			quote = *c;
		else
			*(*out)++ = *c;
	}
	if (quote)
		return error_set("the quote %c is not closed", quote);

	*(*out)++ = '\0';
	*pos = c;
	return 0;
}

int words_split(const char *pos, size_t len, struct words *words)
{
	const char *end = pos + len;
	char *out = words->text;

	if (len > SCRIPT_LINE_MAX)
		return error_line_too_long();
	if (memchr(pos, '\0', len))
		return error_not_text('\0');

	words->count = 0;
	while (pos < end && *pos != '#') {
		size_t blank = blank_size(pos, end);

		pos += blank;
		if (blank)
			continue;
		words->list[words->count++] = out;
		if (take_word(&pos, end, &out))
			return -1;
	}
	return 0;
}

/* There are no escapes. Quotes that touch make one word, so "'" can hold an apostrophe. */
const char *script_quote(const char *name, struct quoted *quoted)
{
	char *out = quoted->text;
	bool plain = *name;

	*out++ = '\'';
	for (const char *c = name; *c; c++) {
		plain &= isalnum((unsigned char)*c) || strchr("_-.+/", *c);
		if (*c == '\'')
			out = stpcpy(out, "'\"'\"'");
		else
			*out++ = *c;
	}
	strcpy(out, "'");
	return plain ? name : quoted->text;
}

static __u32 add_text(__u32 crc, const char *text)
{
	for (crc = ~crc; *text; text++) {
		crc ^= (unsigned char)*text;
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? POLYNOMIAL : 0);
	}
	return ~crc;
}

/* Not the text itself, so that an editor may change line ends, spacing and comments. */
__u32 words_checksum(__u32 crc, const struct words *words)
{
	for (int i = 0; i < words->count; i++)
		crc = add_text(add_text(crc, words->list[i]), i + 1 < words->count ? " " : "\n");
	return crc;
}
