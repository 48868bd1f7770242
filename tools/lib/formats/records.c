// SPDX-License-Identifier: MIT
/*
 * Intel HEX and Motorola S-records. What editors, assemblers and old systems
 * put around the records is passed over: titles, comments, symbol tables and
 * padding. Whatever could be a lost or damaged record is refused.
 */
#include <ctype.h>
#include <string.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/formats/records.h"

/* The digits of the shortest record, in either format */
#define RECORD_DIGITS_MIN	8
/* Paper tape has a few NULs after each line; more could be a wiped record. */
#define TAPE_NULS_MAX		8

enum ihex_type {
	IHEX_DATA,
	IHEX_END,
	IHEX_SEGMENT,
	IHEX_START_SEGMENT,
	IHEX_LINEAR,
	IHEX_START_LINEAR,
};

enum stage {
	BEFORE_RECORDS,
	IN_RECORDS,
	MAY_END,	/* after a record that some tools end with */
	ENDED,
};

struct reader {
	struct image *image;
	enum stage stage;
	unsigned int line;
	unsigned int end_line;
	unsigned int data_records;
	unsigned int last_address;	/* of an Intel data record */
	__u64 offset;		/* from Intel's extended address records */
	bool segmented;		/* it is a segment's, in which a record wraps round */
};

struct record {
	int type;
	__u64 addr;
	const __u8 *data;
	size_t len;
	__u8 bytes[255 + 5];
};

enum image_format record_mark(const char *text, size_t size)
{
	if (size >= 1 && text[0] == ':')
		return IMAGE_IHEX;
	if (size >= 2 && (text[0] == 'S' || text[0] == 's') && isdigit((unsigned char)text[1]))
		return IMAGE_SREC;
	return IMAGE_RAW;
}

size_t hex_run(const char *text, size_t size)
{
	size_t len = 0;

	while (len < size && hex_digit(text[len]) >= 0)
		len++;
	return len;
}

static __u64 big_endian(const __u8 *bytes, size_t len)
{
	__u64 value = 0;

	while (len--)
		value = value << 8 | *bytes++;
	return value;
}

static int stray_character(struct reader *r, unsigned char c)
{
	if (isgraph(c))
		return error_set("'%c' is not a hexadecimal digit", c);
	if (c == ' ' || c == '\t')
		return error_set("there is a space inside the record");
	return error_set("byte 0x%02x is not a hexadecimal digit", c);
}

/*
 * Decode the digits at *@pos, and check their length and sum. The first byte
 * counts all but @uncounted of them, and they add up to @sum.
 */
static int decode(struct reader *r, const char **pos, const char *end, size_t uncounted,
		  __u8 sum, struct record *rec)
{
	const char *text = *pos;
	size_t digits = hex_run(text, end - text), size = uncounted;
	__u8 checksum = 0;

	if (digits >= 2)
		size += hex_digit(text[0]) * 16 + hex_digit(text[1]);
	if (digits < 2 * size && text + digits < end)
		return stray_character(r, text[digits]);
	if (digits < 2 * size)
		return error_set("the record is cut short: it has %zu of its %zu digits",
				 digits, 2 * size);
	if (digits > 2 * size)
		return error_set("the record is too long: it has %zu digits, not %zu",
				 digits, 2 * size);

	for (size_t i = 0; i < size; i++) {
		checksum = hex_digit(text[2 * i]) * 16 + hex_digit(text[2 * i + 1]);
		rec->bytes[i] = checksum;
		sum -= checksum;
	}
	if (sum)
		return error_set("wrong checksum: it is %02X, but the record needs %02X",
				 checksum, (__u8)(checksum + sum));
	*pos += digits;
	return 0;
}

static int decode_ihex(struct reader *r, const char **pos, const char *end, struct record *rec)
{
	*pos += 1;
	if (decode(r, pos, end, 5, 0x00, rec))
		return -1;

	rec->len = rec->bytes[0];
	rec->addr = big_endian(rec->bytes + 1, 2);
	rec->type = rec->bytes[3];
	rec->data = rec->bytes + 4;
	return 0;
}

static int decode_srec(struct reader *r, const char **pos, const char *end, struct record *rec)
{
	static const __u8 address_sizes[10] = { 2, 2, 3, 4, 0, 2, 3, 4, 3, 2 };
	size_t address_size;

	rec->type = (*pos)[1] - '0';
	address_size = address_sizes[rec->type];
	if (!address_size)
		return error_set("unknown record type S%d", rec->type);

	*pos += 2;
	if (decode(r, pos, end, 1, 0xff, rec))
		return -1;
	if (rec->bytes[0] <= address_size)
		return error_set("the record is too short to hold its address");

	rec->len = rec->bytes[0] - address_size - 1;
	rec->addr = big_endian(rec->bytes + 1, address_size);
	rec->data = rec->bytes + 1 + address_size;
	return 0;
}

static int decode_record(struct reader *r, const char **pos, const char *end, struct record *rec)
{
	if (r->image->format == IMAGE_IHEX)
		return decode_ihex(r, pos, end, rec);
	return decode_srec(r, pos, end, rec);
}

static bool holds_data(const struct reader *r, const struct record *rec)
{
	if (r->image->format == IMAGE_IHEX)
		return rec->len && rec->type == IHEX_DATA;
	return rec->len && rec->type >= 1 && rec->type <= 3;
}

int image_store(struct image *image, __u64 addr, __u8 byte, unsigned int line)
{
	__u64 at = addr - image->part.offset;

	if (image->part.size && at >= image->part.size)
		return 0;
	if (!image->count++)
		image->bank = at - at % IMAGE_SPACE;
	at -= image->bank;

	if (at >= IMAGE_SPACE)
		return error_set("address 0x%llx is outside the 64 KiB from 0x%llx, %s; %s",
				 addr, image->bank, "so the image is too large", OFFSET_HINT);
	if (image_has(image, at) && image->data[at] != byte)
		return error_set("%s: address 0x%04llx is %02X here, but %02X on line %u",
				 "records overlap", addr, byte, image->data[at], image->line[at]);
	image->data[at] = byte;
	image->line[at] = line;
	return 0;
}

static int store(struct reader *r, const struct record *rec)
{
	for (size_t i = 0; i < rec->len; i++) {
		__u64 addr = r->segmented ? (rec->addr + i) % IMAGE_SPACE : rec->addr + i;

		if (image_store(r->image, r->offset + addr, rec->data[i], r->line))
			return -1;
	}
	return 0;
}

/* The address in the last record is the start. Tools write 0 there if they have none. */
static void end_file(struct reader *r, __u64 address)
{
	r->stage = ENDED;
	if (address && r->image->start == IMAGE_NO_START)
		r->image->start = address;
}

static int apply_ihex(struct reader *r, const struct record *rec)
{
	/* The upper half of an address, or else a segment */
	int shift = rec->type == IHEX_LINEAR || rec->type == IHEX_START_LINEAR ? 16 : 4;

	switch (rec->type) {
	case IHEX_DATA:
		/* CP/M's assembler ends with an empty data record. */
		if (!rec->len)
			r->stage = MAY_END;
		r->last_address = rec->addr;
		return store(r, rec);
	case IHEX_END:
		if (rec->len)
			return error_set("the end record holds data");
		end_file(r, rec->addr);
		return 0;
	case IHEX_SEGMENT:
	case IHEX_LINEAR:
		if (rec->len != 2)
			return error_set("an extended address has 2 bytes, not %zu", rec->len);
		r->offset = big_endian(rec->data, 2) << shift;
		r->segmented = rec->type == IHEX_SEGMENT;
		return 0;
	case IHEX_START_SEGMENT:
	case IHEX_START_LINEAR:
		if (rec->len != 4)
			return error_set("a start address has 4 bytes, not %zu", rec->len);
		r->image->start = big_endian(rec->data, 2) << shift;
		r->image->start += big_endian(rec->data + 2, 2);
		return 0;
	default:
		return error_set("unknown record type %02X", rec->type);
	}
}

static int apply_srec(struct reader *r, const struct record *rec)
{
	switch (rec->type) {
	case 0:
		return 0;
	case 1 ... 3:
		r->data_records++;
		return store(r, rec);
	case 5 ... 6:
		if (rec->addr != r->data_records)
			return error_set("the file should have %llu data records, but has %u",
					 rec->addr, r->data_records);
		/* srec_cat ends here when there is no start address. */
		r->stage = MAY_END;
		return 0;
	default:
		end_file(r, rec->addr);
		return 0;
	}
}

static const char *skip_blanks(const char *pos, const char *end, size_t nuls)
{
	while (pos < end) {
		if (isspace((unsigned char)*pos)) {
			pos++;
		} else if (end - pos >= 2 && !memcmp(pos, "\xc2\xa0", 2)) {
			pos += 2;	/* a no-break space, from a web page */
		} else if (!*pos && nuls) {
			pos++;
			nuls--;
		} else {
			break;
		}
	}
	return pos;
}

/* Text that cannot be what is left of a record */
static bool is_prose(const char *pos, const char *end)
{
	for (; pos < end; pos++)
		if ((iscntrl((unsigned char)*pos) && *pos != '\t') ||
		    hex_run(pos, end - pos) > RECORD_DIGITS_MIN)
			return false;
	return true;
}

static bool is_comment(const char *pos, const char *end)
{
	if (*pos == '/')
		return end - pos >= 2 && pos[1] == '/';
	/* ';' is one bit away from ':', and on the same key. */
	return (*pos == ';' || *pos == '#') && hex_run(pos + 1, end - pos - 1) <= RECORD_DIGITS_MIN;
}

/* Anything may follow the end, except data that would be dropped unseen. */
static int check_trailer(struct reader *r, const char *pos, const char *end)
{
	struct record rec;

	if (record_mark(pos, end - pos) != r->image->format ||
	    decode_record(r, &pos, end, &rec) || !holds_data(r, &rec))
		return 0;
	return error_set("data follows the end record on line %u; to join files, remove that line",
			 r->end_line);
}

static int parse_line(struct reader *r, const char *pos, const char *end)
{
	bool ihex = r->image->format == IMAGE_IHEX;
	struct record rec;

	for (;;) {
		pos = skip_blanks(pos, end, r->stage == IN_RECORDS ? TAPE_NULS_MAX : end - pos);
		if (pos == end || is_comment(pos, end))
			return 0;
		if (r->stage == ENDED)
			return check_trailer(r, pos, end);

		if (record_mark(pos, end - pos) != r->image->format) {
			if (r->stage != IN_RECORDS && is_prose(pos, end))
				return 0;
			return error_set("not %s",
					 ihex ? "an Intel HEX record, which starts with ':'" :
						"an S-record, which starts with S and a digit");
		}

		r->stage = IN_RECORDS;
		r->end_line = r->line;
		if (decode_record(r, &pos, end, &rec) ||
		    (ihex ? apply_ihex(r, &rec) : apply_srec(r, &rec)))
			return -1;
	}
}

int records_parse(struct image *image, const char *text, size_t size)
{
	struct reader r = { .image = image };
	const char *end = memchr(text, CTRL_Z, size) ?: text + size;

	image->addressed = true;
	while (text < end) {
		const char *line = text;
		size_t len = text_next_line(&text, end);

		r.line++;
		if (parse_line(&r, line, line + len))
			return error_prefix("%s: line %u", image->name, r.line);
	}

	if (r.stage < MAY_END)
		return error_set("%s: line %u: the file is cut short: no end record (%s) follows",
				 image->name, r.line ?: 1,
				 image->format == IMAGE_IHEX ? ":00000001FF" : "S9030000FC");
	if (r.stage == MAY_END)
		end_file(&r, r.last_address);
	return 0;
}
