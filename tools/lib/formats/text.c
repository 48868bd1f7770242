// SPDX-License-Identifier: MIT
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lib/formats/text.h"

/* The stream that text_open() makes. @pending are bytes that wait to be converted. */
struct decoder {
	FILE *bytes;
	iconv_t iconv;
	const char *line_feed;
	size_t count;
	char pending[4096];
};

/* Reads no further than a line's end, since the next line may not have been written yet. */
static ssize_t decode(void *cookie, char *text, size_t size)
{
	struct decoder *d = cookie;
	char *in = d->pending, *out = text;
	int c;

	while (d->count < sizeof(d->pending) && (c = getc_unlocked(d->bytes)) != EOF) {
		d->pending[d->count++] = c;
		if (d->count % 2 == 0 && !memcmp(d->pending + d->count - 2, d->line_feed, 2))
			break;
	}
	if (ferror(d->bytes))
		return -1;

	iconv(d->iconv, &in, &d->count, &out, &size);
	memmove(d->pending, in, d->count);
	errno = EILSEQ;
	return out == text && d->count ? -1 : out - text;
}

static int close_decoder(void *cookie)
{
	struct decoder *d = cookie;

	iconv_close(d->iconv);
	fclose(d->bytes);
	free(d);
	return 0;
}

static FILE *open_decoder(FILE *bytes, const char *charset, const char *line_feed)
{
	static const cookie_io_functions_t calls = { .read = decode, .close = close_decoder };
	iconv_t converter = iconv_open("UTF-8", charset);
	struct decoder *d = converter == (iconv_t)-1 ? NULL : malloc(sizeof(*d));
	FILE *text = d ? fopencookie(d, "r", calls) : NULL;

	if (text) {
		*d = (struct decoder){ .bytes = bytes, .iconv = converter, .line_feed = line_feed };
		return text;
	}
	error_code(errno, "the C library cannot convert %s here: %m", charset);
	if (converter != (iconv_t)-1)
		iconv_close(converter);
	free(d);
	fclose(bytes);
	return NULL;
}

/* Pass over @mark if it comes next. */
static bool take_mark(FILE *bytes, const char *mark)
{
	int c = *mark ? getc(bytes) : 0;

	if (!*mark || (c == (unsigned char)*mark && take_mark(bytes, mark + 1)))
		return true;
	ungetc(c, bytes);
	return false;
}

FILE *text_open(FILE *bytes)
{
	if (bytes && take_mark(bytes, "\xff\xfe"))
		return open_decoder(bytes, "UTF-16LE", "\n\0");
	if (bytes && take_mark(bytes, "\xfe\xff"))
		return open_decoder(bytes, "UTF-16BE", "\0\n");
	while (bytes && take_mark(bytes, "\xef\xbb\xbf"))
		;
	return bytes;
}

bool text_is_utf8(const char *text, size_t size)
{
	iconv_t decoder = iconv_open("WCHAR_T", "UTF-8");
	char *in = (char *)text, wide[1024], *out;
	size_t room;

	do {
		out = wide;
		room = sizeof(wide);
	} while (iconv(decoder, &in, &size, &out, &room) == (size_t)-1 && errno == E2BIG);
	iconv_close(decoder);
	return !size;
}

int error_not_text(unsigned char byte)
{
	return error_set("the byte 0x%02x is not text%s", byte,
			 byte ? "" : "; UTF-16 needs a byte order mark");
}

size_t text_next_line(const char **pos, const char *end)
{
	const char *start = *pos, *c = start, *next;

	while (c < end && *c != '\n' && *c != '\r')
		c++;

	/* CRLF that was converted twice is CR CR LF, and still one line end. */
	next = c;
	if (end - next >= 3 && !memcmp(next, "\r\r\n", 3))
		next += 3;
	else if (end - next >= 2 && !memcmp(next, "\r\n", 2))
		next += 2;
	else if (next < end)
		next++;

	*pos = next;
	return c - start;
}
