// SPDX-License-Identifier: MIT
/*
 * Telling a file's format, and fitting an image to a chip.
 *
 * The first byte does not settle the format: ':' is the opcode LDA, and a
 * damaged HEX file may start with anything. So a file is raw only if it holds
 * no sign of records, and is not some other text either.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/formats/hextext.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/formats/records.h"

#define RAW_HINT	"if it is raw binary after all, load it with 'mcs85ctl load --raw'"

/* A tiny program can be all printable: MVI A,0AH; HLT is ">", a line feed and "v". */
#define LINES_SIZE_MIN		16
#define NUMBERS_SIZE_MIN	5

static bool is_blank(char c)
{
	return !c || isspace((unsigned char)c);
}

static size_t count_non_ascii(const char *text, size_t size)
{
	size_t count = 0;

	for (size_t i = 0; i < size; i++)
		count += !isprint((unsigned char)text[i]) && !isspace((unsigned char)text[i]);
	return count;
}

/* The size of the UTF-8 character past ASCII at @text, or 0 */
static size_t utf8_size(const unsigned char *text, size_t size)
{
	size_t len = text[0] >= 0xf0 ? 4 : text[0] >= 0xe0 ? 3 : 2;

	if (text[0] < 0xc2 || text[0] > 0xf4 || len > size)
		return 0;
	for (size_t i = 1; i < len; i++)
		if ((text[i] & 0xc0) != 0x80)
			return 0;
	return len;
}

/* No control characters, and nothing past ASCII but UTF-8 or the odd accent */
static bool is_text(const char *text, size_t size)
{
	size_t high = 0;

	for (size_t i = 0; i < size; i++) {
		size_t len = utf8_size((const unsigned char *)text + i, size - i);
		unsigned char c = text[i];

		if (iscntrl(c) && !isspace(c))
			return false;
		if (len)
			i += len - 1;
		else
			high += c >= 0x80;
	}
	return size && high <= size / 10;
}

static bool is_mostly_digits(const char *text, size_t size)
{
	size_t others = 0;

	for (size_t i = 0; i < size; i++)
		others += hex_digit(text[i]) < 0 && text[i] != '\r' && text[i] != '\n';
	return others <= size / 4;
}

static bool is_mostly_bytes(const char *text, size_t size)
{
	size_t separators = 0, others = 0;

	for (size_t i = 0; i < size; i++) {
		if (isspace((unsigned char)text[i]) || text[i] == ',' || text[i] == ';')
			separators++;
		else
			others += hex_digit(text[i]) < 0 && !strchr("xXhH$", text[i]);
	}
	return separators >= 2 && others <= (size - separators) / 5;
}

static bool starts_record(const char *text, size_t size)
{
	return record_mark(text, size) != IMAGE_RAW && hex_run(text + 1, size - 1) >= 9;
}

/*
 * A ROM that punches tapes may hold one record as a string, so amid binary
 * data it takes two to make a text image.
 */
static enum image_format find_records(const char *text, size_t size)
{
	bool mostly_text = count_non_ascii(text, size) <= size / 4;
	enum image_format found = IMAGE_RAW;
	size_t start = 0;

	while (start < size && is_blank(text[start]))
		start++;

	for (size_t i = start; i < size; i++) {
		if (!starts_record(text + i, size - i))
			continue;
		if (found != IMAGE_RAW)
			return found;
		found = record_mark(text + i, size - i);
		if (i == start || mostly_text)
			return found;
	}

	/* Cut short or damaged within its only record */
	if (is_text(text + start, size - start) &&
	    is_mostly_digits(text + start + 1, size - start - 1))
		return record_mark(text + start, size - start);
	return IMAGE_RAW;
}

/* One line of text is a fair thing to put in memory; a listing or a list of numbers is not. */
static bool is_other_text(const char *text, size_t size)
{
	bool separated = false, only_numbers = true, lines = false;
	size_t digits = 0, letters = 0;

	while (size && (isspace((unsigned char)text[size - 1]) || text[size - 1] == CTRL_Z))
		size--;
	if (!is_text(text, size))
		return false;

	for (size_t i = 0; i < size; i++) {
		int value = hex_digit(text[i]);

		lines |= text[i] == '\n' || text[i] == '\r';
		digits += value >= 0 && value < 10;
		letters += value >= 10;
		if (strchr(" \t,\r\n", text[i]))
			separated = true;
		else if (value < 0 && !strchr("xXhH$:-", text[i]))
			only_numbers = false;
	}
	if (lines && size >= LINES_SIZE_MIN)
		return true;
	/* Without blanks, "3E-01-D3" is bytes, but "12:30:00" is a time. */
	return only_numbers && size >= NUMBERS_SIZE_MIN && (separated || (digits && letters));
}

static const char *container_name(const void *content, size_t size)
{
	static const struct {
		const char *magic, *name;
	} containers[] = {
		{ "\x1f\x8b\x08", "a gzip file" },
		{ "PK\x03\x04", "a zip archive" },
		{ "\177ELF", "an ELF file" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(containers); i++) {
		size_t len = strlen(containers[i].magic);

		if (size >= len && !memcmp(content, containers[i].magic, len))
			return containers[i].name;
	}
	return NULL;
}

static void clear(struct image *image, const char *name, struct image_part part)
{
	memset(image, 0, sizeof(*image));
	image->name = name;
	image->format = IMAGE_RAW;
	image->part = part;
}

/* On anything but HEXTEXT_READ the image is empty again. */
static enum hextext_result try_hex_text(struct image *image, const char *text, size_t size,
					bool forced, struct error *err)
{
	enum hextext_result result;

	while (size && text[size - 1] == CTRL_Z)
		size--;
	if (!forced && (size < NUMBERS_SIZE_MIN || !is_text(text, size)))
		return HEXTEXT_FOREIGN;

	result = hextext_parse(image, text, size, forced, err);
	if (result == HEXTEXT_READ)
		image->format = IMAGE_HEX_TEXT;
	else
		clear(image, image->name, image->part);
	return result;
}

/* Parses @text if it is text; leaves the format IMAGE_RAW if it is binary. */
static int parse_text(struct image *image, char *text, size_t size, bool forced_hex,
		      struct error *err)
{
	const char *container = container_name(text, size);
	enum hextext_result hex;

	if (container)
		return error_set(err, "%s: this is %s; take the image out of it, or " RAW_HINT,
				 image->name, container);

	/* This comes first, since the characters beside a dump's bytes may look like a record. */
	size = text_decode(text, size);
	hex = try_hex_text(image, text, size, forced_hex, err);
	if (hex == HEXTEXT_READ)
		return 0;
	if (forced_hex || hex == HEXTEXT_BAD_DUMP)
		return -1;

	image->format = find_records(text, size);
	if (image->format != IMAGE_RAW)
		return records_parse(image, text, size, err);
	/* A line of prose may start like a list: "8155 RAM test". */
	if (hex == HEXTEXT_AMBIGUOUS ||
	    (hex == HEXTEXT_DAMAGED && (is_other_text(text, size) || is_mostly_bytes(text, size))))
		return -1;
	if (is_other_text(text, size))
		return error_set(err, "%s: line 1: this is text, but not %s; %s", image->name,
				 "Intel HEX, S-records or hexadecimal bytes", RAW_HINT);

	/* A tape that was read with its parity bits */
	for (size_t i = 0; i < size; i++)
		text[i] &= 0x7f;
	if (find_records(text, size) == IMAGE_RAW || count_non_ascii(text, size) > size / 4 ||
	    !memchr(text, '\n', size))
		return 0;
	image->format = find_records(text, size);
	return records_parse(image, text, size, err);
}

static int parse_raw(struct image *image, const __u8 *content, size_t size, struct error *err)
{
	if (size > IMAGE_SPACE && !image->part.size)
		return error_set(err,
				 "%s: %zu bytes of raw binary are too large for the 8085's 64 KiB; %s",
				 image->name, size, OFFSET_HINT);

	for (size_t i = 0; i < size; i++)
		if (image_store(image, i, content[i], 1, err))
			return -1;
	return 0;
}

static int find_extent(struct image *image, struct error *err)
{
	const struct image_part *part = &image->part;

	if (!image->count && part->size)
		return error_set(err, "%s: the file holds no data at 0x%04llx-0x%04llx",
				 image->name, part->offset, part->offset + part->size - 1);
	if (!image->count)
		return error_set(err, "%s: the file holds no data", image->name);

	while (!image_has(image, image->first))
		image->first++;
	image->last = IMAGE_SPACE - 1;
	while (!image_has(image, image->last))
		image->last--;
	return 0;
}

static int parse(struct image *image, const void *content, size_t size, enum image_format format,
		 struct error *err)
{
	if (!size)
		return error_set(err, "%s: the file is empty", image->name);

	if (format != IMAGE_RAW) {
		char *text = malloc(size);
		int ret;

		if (!text)
			return error_set(err, "%s: out of memory", image->name);
		ret = parse_text(image, memcpy(text, content, size), size, format == IMAGE_HEX_TEXT,
				 err);
		free(text);
		if (ret)
			return -1;
	}

	if (image->format == IMAGE_RAW && parse_raw(image, content, size, err))
		return -1;
	return find_extent(image, err);
}

int image_parse(struct image *image, const char *name, const void *content, size_t size,
		enum image_format format, struct error *err)
{
	clear(image, name, (struct image_part){});
	return parse(image, content, size, format, err);
}

int image_read_part(struct image *image, const char *path, enum image_format format,
		    struct image_part part, struct error *err)
{
	char *content;
	size_t size;
	int ret;

	if (file_read(path, IMAGE_FILE_MAX, &content, &size, err))
		return -1;
	clear(image, file_name(path), part);
	ret = parse(image, content, size, format, err);
	free(content);
	return ret;
}

int image_read(struct image *image, const char *path, enum image_format format,
	       struct error *err)
{
	return image_read_part(image, path, format, (struct image_part){}, err);
}

static int unaddressed_window(const struct image *image, size_t size, __s64 base, long *origin,
			      struct error *err)
{
	size_t offset = base == IMAGE_NO_BASE ? 0 : base % size;

	*origin = -(long)offset;
	if (offset + image->last < size)
		return 0;
	return error_set(err,
			 "%s: too large: %u bytes%s, but the chip has %zu from address 0x%zx%s",
			 image->name, image->last + 1,
			 image->format == IMAGE_RAW ? " of raw binary" : "", size - offset, offset,
			 image->last >= size ? "; " OFFSET_HINT : "");
}

int image_window(const struct image *image, size_t size, __s64 base, long *origin,
		 struct error *err)
{
	__u64 first = image->bank + image->first, start;
	unsigned int stray = image->first;
	char remedy[128];

	if (!image->addressed)
		return unaddressed_window(image, size, base, origin, err);

	start = base == IMAGE_NO_BASE ? first - first % size : (__u64)base;
	if (first >= start) {
		*origin = start - image->bank;
		if (image->bank + image->last < start + size)
			return 0;
		while (image->bank + stray < start + size || !image_has(image, stray))
			stray++;
	}

	if (image->last - image->first >= size)
		snprintf(remedy, sizeof(remedy), "the image is too large; " OFFSET_HINT);
	else
		snprintf(remedy, sizeof(remedy), "the image fits with --base 0x%04llx", first);
	return error_set(err,
			 "%s: line %u: address 0x%04llx is outside the chip's 0x%04llx-0x%04llx; %s",
			 image->name, image->line[stray], image->bank + stray, start,
			 start + size - 1, remedy);
}

int image_place(const struct image *image, __u8 *mem, size_t size, __s64 base, struct error *err)
{
	long origin;

	if (image_window(image, size, base, &origin, err))
		return -1;
	for (long addr = image->first; addr <= image->last; addr++)
		if (image_has(image, addr))
			mem[addr - origin] = image->data[addr];
	return 0;
}
