// SPDX-License-Identifier: MIT
/*
 * Telling a file's format, and fitting an image to a chip.
 *
 * The first byte does not settle the format: ':' is the opcode LDA, and a
 * damaged HEX file may start with anything. So a file is raw only if it holds
 * no sign of records, and is not all text either.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/formats/hextext.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/formats/records.h"

#define RAW_HINT	"--raw loads the file's own bytes"

#define FORMAT_FLAGS	(MCS85_IMAGE_RAW | MCS85_IMAGE_HEX | MCS85_IMAGE_DECIMAL)
#define ADDRESS_FLAGS	(MCS85_IMAGE_BASE | MCS85_IMAGE_OFFSET)

int image_check_flags(unsigned int flags)
{
	if (__builtin_popcount(flags & FORMAT_FLAGS) > 1)
		return error_set("--raw, --hex and --decimal contradict each other");
	if ((flags & ADDRESS_FLAGS) == ADDRESS_FLAGS)
		return error_set("--offset says where the chip starts, so it takes no --base");
	return check_flags(flags, FORMAT_FLAGS | ADDRESS_FLAGS);
}

enum image_format image_format_of(unsigned int flags)
{
	if (flags & MCS85_IMAGE_RAW)
		return IMAGE_RAW;
	if (flags & MCS85_IMAGE_DECIMAL)
		return IMAGE_DECIMAL_TEXT;
	return flags & MCS85_IMAGE_HEX ? IMAGE_HEX_TEXT : IMAGE_AUTO;
}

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

/*
 * Whether a file may be text, and so must not be loaded without --raw. Machine code nearly
 * always has a control character; a short piece that lacks one is seldom valid UTF-8.
 */
static bool is_text(const char *text, size_t size)
{
	size_t nuls = 0, high = 0;

	for (size_t i = 0; i < size; i++) {
		unsigned char c = text[i];
		bool colour = c == '\033' && i + 1 < size && text[i + 1] == '[';

		if (c && (c < ' ' || c == 0x7f) && !isspace(c) && !colour)
			return false;
		nuls += !c;
		high += c >= 0x80;
	}
	/* Nor do wide characters, or comments in some other code, make it a program. */
	if (nuls)
		return size >= 16 && nuls == size / 2 && high <= size / 10;
	if (size >= 32 && memchr(text, '\n', size) && high <= size / 2)
		return true;
	return high <= size / 10 || text_is_utf8(text, size);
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
	return IMAGE_RAW;
}

/* Files that are surely not memory images as they stand, and what to do about them */
static const char *container_advice(const void *content, size_t size)
{
	static const struct {
		const char *magic, *advice;
	} containers[] = {
		{ "\x1f\x8b\x08", "a gzip file; unpack it" },
		{ "PK\x03\x04", "a zip archive; unpack it" },
		{ "\177ELF", "an ELF file; convert it with objcopy" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(containers); i++) {
		size_t len = strlen(containers[i].magic);

		if (size >= len && !memcmp(content, containers[i].magic, len))
			return containers[i].advice;
	}
	return NULL;
}

static void clear(struct image *image, const char *name, struct image_part part)
{
	memset(image, 0, sizeof(*image));
	image->name = name;
	image->format = IMAGE_RAW;
	image->part = part;
	image->start = IMAGE_NO_START;
}

/* A tape that was read with its parity bits. The checksums show if that is what it is. */
static int parse_tape(struct image *image, const char *content, size_t size)
{
	char *text = malloc(size);
	int ret = 0;

	if (!text)
		return error_no_memory();
	for (size_t i = 0; i < size; i++)
		text[i] = content[i] & 0x7f;
	if (count_non_ascii(text, size) <= size / 4 && memchr(text, '\n', size))
		image->format = find_records(text, size);
	if (image->format != IMAGE_RAW)
		ret = records_parse(image, text, size);
	free(text);
	return ret;
}

/* Leaves the format IMAGE_RAW if @text is binary after all. */
static int parse_text(struct image *image, const char *text, size_t size, enum image_format format)
{
	enum hextext_result numbers = HEXTEXT_FOREIGN;
	size_t len = size;
	bool all_text;

	while (len && text[len - 1] == CTRL_Z)
		len--;
	all_text = (len || !size) && is_text(text, len);

	/* This comes first, since the characters beside a dump's bytes may look like a record. */
	if (all_text || format != IMAGE_AUTO) {
		numbers = hextext_parse(image, text, len, format);
		if (numbers == HEXTEXT_READ || numbers == HEXTEXT_BAD_DUMP || format != IMAGE_AUTO)
			return numbers == HEXTEXT_READ ? 0 : -1;
		clear(image, image->name, image->part);
	}

	image->format = find_records(text, size);
	/* Cut short within its only record */
	if (image->format == IMAGE_RAW && all_text && len > 2 && hex_run(text + 1, len - 1) > 1)
		image->format = record_mark(text, len);
	if (image->format != IMAGE_RAW)
		return records_parse(image, text, size);
	if (size && parse_tape(image, text, size))
		return -1;
	if (!all_text || image->format != IMAGE_RAW)
		return 0;
	if (numbers == HEXTEXT_FOREIGN)
		error_set("%s: line 1: this is text, but not Intel HEX, S-records or numbers%s",
			  image->name,
			  memchr(text, 0, len) ? " (UTF-16 needs a byte order mark)" : "");
	return error_set("%s; " RAW_HINT, mcs85_error());
}

static int parse_unless_binary(struct image *image, const void *content, size_t size,
			       enum image_format format)
{
	const char *advice = container_advice(content, size);
	const unsigned char *bytes = content;
	char *text;
	int ret;

	if (advice)
		return error_set("%s: this is %s, or " RAW_HINT, image->name, advice);
	/* One character, such as the "v" of a lone HLT, is no text; but it may begin a record. */
	if (size == 1 && format == IMAGE_AUTO && !isxdigit(*bytes) && !isspace(*bytes) &&
	    !strchr(":Ss", *bytes))
		return 0;
	/* Two bytes of UTF-16 make up to three. */
	if (file_read(text_open(fmemopen((void *)content, size, "r")), image->name, 2 * size, &text,
		      &size))
		return error_set("%s; " RAW_HINT, mcs85_error());
	ret = parse_text(image, text, size, format);
	free(text);
	return ret;
}

static int parse_raw(struct image *image, const __u8 *content, size_t size)
{
	if (size > IMAGE_SPACE && !image->part.size)
		return error_set("%s: %zu bytes of raw binary are too large for 64 KiB; %s",
				 image->name, size, OFFSET_HINT);

	for (size_t i = 0; i < size; i++)
		if (image_store(image, i, content[i], 1))
			return -1;
	return 0;
}

static int find_extent(struct image *image)
{
	const struct image_part *part = &image->part;

	if (!image->count && part->size)
		return error_set("%s: the file holds no data at 0x%04llx-0x%04llx",
				 image->name, part->offset, part->offset + part->size - 1);
	if (!image->count)
		return error_set("%s: the file holds no data", image->name);

	while (!image_has(image, image->first))
		image->first++;
	image->last = IMAGE_SPACE - 1;
	while (!image_has(image, image->last))
		image->last--;
	return 0;
}

static int parse(struct image *image, const void *content, size_t size, enum image_format format)
{
	if (!size)
		return error_set("%s: the file is empty", image->name);
	if (format != IMAGE_RAW && parse_unless_binary(image, content, size, format))
		return -1;
	if (image->format == IMAGE_RAW && parse_raw(image, content, size))
		return -1;
	return find_extent(image);
}

int image_parse(struct image *image, const char *name, const void *content, size_t size,
		enum image_format format)
{
	clear(image, name, (struct image_part){});
	return parse(image, content, size, format);
}

int image_read_part(struct image *image, const char *path, enum image_format format,
		    struct image_part part)
{
	char *content;
	size_t size;
	int ret;

	if (file_read(file_open(path), file_name(path), IMAGE_FILE_MAX, &content, &size))
		return -1;
	clear(image, file_name(path), part);
	ret = parse(image, content, size, format);
	free(content);
	return ret;
}

int image_read(struct image *image, const char *path, enum image_format format)
{
	return image_read_part(image, path, format, (struct image_part){});
}

static int unaddressed_window(const struct image *image, size_t size, __s64 base, long *origin)
{
	size_t offset = base == IMAGE_NO_BASE ? 0 : base % size;

	*origin = -(long)offset;
	if (offset + image->last < size)
		return 0;
	return error_set("%s: too large: %u bytes%s, but the chip has %zu from address 0x%zx%s",
			 image->name, image->last + 1,
			 image->format == IMAGE_RAW ? " of raw binary" : "", size - offset, offset,
			 image->last >= size ? "; " OFFSET_HINT : "");
}

int image_window(const struct image *image, size_t size, __s64 base, long *origin)
{
	__u64 first = image->bank + image->first, start;
	unsigned int stray = image->first;
	char remedy[128];

	if (!image->addressed)
		return unaddressed_window(image, size, base, origin);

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
	error_set("address 0x%04llx is outside the chip's 0x%04llx-0x%04llx; %s",
		  image->bank + stray, start, start + size - 1, remedy);
	return error_prefix("%s: line %u", image->name, image->line[stray]);
}

int image_place(const struct image *image, __u8 *mem, size_t size, __s64 base)
{
	long origin;

	if (image_window(image, size, base, &origin))
		return -1;
	for (unsigned int addr = image->first; addr <= image->last; addr++)
		if (image_has(image, addr))
			mem[(long)addr - origin] = image->data[addr];
	return 0;
}
