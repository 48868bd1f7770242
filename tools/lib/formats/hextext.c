// SPDX-License-Identifier: MIT
/*
 * A list is bytes one after another: typed, a C array, "xxd -p", Verilog's $readmemh
 * or a Logisim image. A dump starts each line with an address, and may end it with
 * the same bytes as characters. The first line of data decides which a file is.
 *
 * No checksum guards these, so nothing that could be data is passed over, and a file
 * that has a second reading is refused with a "doubt".
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/formats/hextext.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/formats/records.h"

#define BLANKS		" \t\f"
#define SEPARATORS	BLANKS ",\"'[]{}"

#define ROW_MAX		256	/* bytes on a line of a dump; xxd's own limit */
#define XXD_PLAIN_WIDTH	60	/* digits on a full line of "xxd -p" */
#define SURE_DUMP_SIZE	16	/* bytes; fewer could be a date in a title */
#define OD_DIGITS	7	/* in an offset from od, which is octal */

enum layout { UNDECIDED, LIST, DUMP };

/* Where a list is, in a C source file */
enum array { NO_ARRAY, BEFORE_ARRAY, IN_ARRAY, AFTER_ARRAY };

struct number {
	const char *digits;
	size_t len;
	bool marked;		/* as hexadecimal: 0x3e, \x3e, $3e or 3eh */
};

struct row {
	__u8 bytes[ROW_MAX];
	size_t count;
};

struct parser {
	struct image *image;
	bool forced;		/* the user has given the base */
	bool decimal;		/* and it is ten, for numbers with no mark */
	enum layout layout;
	unsigned int line;
	__u64 addr;		/* of the next byte */
	size_t total;		/* bytes so far */
	const char *doubt;	/* what else the file could be, or NULL */
	unsigned int doubt_line;
	bool in_comment;
	bool begun;		/* a number has been met where one belongs */

	/* Lists */
	enum array array;
	bool logisim;
	bool runs;		/* a header says that long numbers are runs of bytes */
	bool surely_hex;	/* something rules out decimal */
	bool semicolons;	/* they separate bytes in this file */
	bool any_marked;
	bool any_letter;	/* in a number with no mark */
	bool any_bare;		/* a number with no mark, that differs in decimal */
	size_t last_run;	/* the digits on the line before, if that was one run */
	unsigned int lines;	/* that hold bytes */
	unsigned int counting;	/* lines whose first byte continues a column of addresses */
	unsigned int next_in_column;

	/* Dumps */
	struct row row;		/* the last one */
	bool repeating;		/* a "*" stands for copies of @row */
};

static void doubt(struct parser *p, const char *what)
{
	if (p->doubt)
		return;
	p->doubt = what;
	p->doubt_line = p->line;
}

static int put_byte(struct parser *p, __u8 byte)
{
	if (++p->total > IMAGE_FILE_MAX)
		return error_set("the repeats make more than %d KiB", IMAGE_FILE_MAX / 1024);
	return image_store(p->image, p->addr++, byte, p->line);
}

/* Moves *@pos past a number, if there is one. */
static bool take_number(const char **pos, struct number *number)
{
	const char *c = *pos;

	if (!strncasecmp(c, "0x", 2) || !strncmp(c, "\\x", 2))
		c += 2;
	else if (*c == '$')
		c++;
	*number = (struct number){ c, strspn(c, "0123456789abcdefABCDEF"), c > *pos };
	c += number->len;
	if (!number->marked && tolower((unsigned char)*c) == 'h') {
		number->marked = true;
		c++;
	}
	if (!number->len || isalnum((unsigned char)*c))
		return false;

	/* An assembler needs a digit first: 0D3H. */
	if (number->marked && number->len == 3 && number->digits[0] == '0') {
		number->digits++;
		number->len--;
	}
	*pos = c;
	return true;
}

/* The first two digits from @at on, or the only one. */
static __u8 byte_at(const struct number *number, size_t at)
{
	int first = hex_digit(number->digits[at]);

	return number->len == 1 ? first : first * 16 + hex_digit(number->digits[at + 1]);
}

static int not_a_byte(struct parser *p, const char *pos)
{
	size_t len = strcspn(pos, BLANKS ",") ?: 1;
	bool decimal = len == 3 && strspn(pos, "0123456789") == 3 && !p->forced;

	return error_set("'%.*s' is not a %s byte%s", len < 32 ? (int)len : 32, pos,
			 p->decimal ? "decimal" : "hexadecimal",
			 decimal && p->layout == LIST ? "; --decimal reads decimal ones" : "");
}

static int parse_address(struct parser *p, const struct number *number, int radix, __u64 *addr)
{
	*addr = 0;
	for (size_t i = 0; i < number->len; i++) {
		*addr = *addr * radix + hex_digit(number->digits[i]);
		if (*addr > IMAGE_ADDRESS_MAX)
			return error_set("an address has more than 32 bits");
	}
	p->image->addressed = true;
	return 0;
}

static bool starts_comment(const char *pos)
{
	return *pos == '#' || *pos == ';' || !strncmp(pos, "//", 2);
}

/* Past @blanks and comments in C's style, which may go on over lines. */
static const char *skip_blanks(struct parser *p, const char *pos, const char *blanks)
{
	for (;;) {
		if (p->in_comment) {
			const char *end = strstr(pos, "*/");

			if (!end)
				return pos + strlen(pos);
			pos = end + 2;
		}
		pos += strspn(pos, blanks);
		p->in_comment = !strncmp(pos, "/*", 2);
		if (!p->in_comment)
			return pos;
		pos += 2;
	}
}

/* Lists */

static void weigh_byte(struct parser *p, const struct number *number)
{
	bool letter = strspn(number->digits, "0123456789") < number->len;

	p->surely_hex |= number->marked || letter;
	p->any_marked |= number->marked;
	p->any_bare |= !number->marked && (number->len > 1 || letter);
	if (p->any_marked && p->any_bare)
		doubt(p, "partly decimal, since only some numbers are marked as hexadecimal");
}

/* "xxd -p" writes full lines, and then at most one that is shorter. */
static void weigh_run(struct parser *p, const struct number *number, bool whole_line)
{
	bool after_full_line = p->last_run == XXD_PLAIN_WIDTH && number->len <= XXD_PLAIN_WIDTH;
	bool first_full_line = !p->total && number->len == XXD_PLAIN_WIDTH;

	if (p->runs || (whole_line && (after_full_line || first_full_line)))
		p->surely_hex = true;
	else
		doubt(p, "text, or numbers that are wider than a byte");
}

/* Logisim writes "12*ff" for twelve of a byte. */
static unsigned long take_repeat(const struct parser *p, const char **pos)
{
	size_t len = strspn(*pos, "0123456789");
	const char *digits = *pos;

	if (!p->logisim || !len || digits[len] != '*')
		return 1;
	*pos += len + 1;
	return strtoul(digits, NULL, 10);
}

static int read_item(struct parser *p, const char **pos, bool first, struct number *number)
{
	const char *start = *pos;
	unsigned long repeat = take_repeat(p, pos);

	/* The code MOV H,M; INX H is "f#", which is no byte and comment. */
	if (!take_number(pos, number) || **pos == '#')
		return not_a_byte(p, start);
	p->begun = true;
	p->any_letter |= !number->marked && strspn(number->digits, "0123456789") < number->len;
	if (p->decimal && !number->marked) {
		char *end;
		unsigned long value = strtoul(number->digits, &end, 10);

		return end == *pos && value <= 0xff ? put_byte(p, value) : not_a_byte(p, start);
	}
	if (number->len > 2 && number->len % 2)
		return not_a_byte(p, start);
	if (number->len <= 2)
		weigh_byte(p, number);
	else
		weigh_run(p, number, first && !(*pos)[strspn(*pos, BLANKS)]);

	while (repeat--)
		for (size_t at = 0; at < number->len; at += 2)
			if (put_byte(p, byte_at(number, at)))
				return -1;
	return 0;
}

/* Verilog's "@0800" */
static int read_origin(struct parser *p, const char **pos)
{
	const char *start = (*pos)++;
	struct number number;

	if (!take_number(pos, &number))
		return error_set("'%.16s' is not @ and a hexadecimal address", start);
	p->surely_hex = true;
	return parse_address(p, &number, 16, &p->addr);
}

/* A spreadsheet may put ';' between bytes; elsewhere it starts a comment. */
static bool bytes_follow(const struct parser *p, const char *pos)
{
	struct number number;
	bool any = false;

	for (;;) {
		pos += strspn(pos, SEPARATORS ";");
		if (!take_number(&pos, &number) || number.len > 2U + p->decimal)
			return any && (!*pos || starts_comment(pos));
		if (*pos == ';')
			return true;
		any = true;
	}
}

static bool is_separator(struct parser *p, const char *semicolon)
{
	bool after_blank = strchr(BLANKS, semicolon[-1]);

	if (!bytes_follow(p, semicolon))
		return p->semicolons && !after_blank;
	if (after_blank && !p->semicolons)
		doubt(p, "bytes with a comment after the ';'");
	p->semicolons = true;
	return true;
}

/* Moves *@pos over one character of what surrounds an array's braces, or over a brace. */
static int pass_c_source(struct parser *p, const char **pos)
{
	char c = *(*pos)++;

	if (c == '{' && p->array != BEFORE_ARRAY)
		return error_set("there is a second array; keep only one");
	if (c == '{')
		p->array = IN_ARRAY;
	else if (c == '}' && p->array == IN_ARRAY)
		p->array = AFTER_ARRAY;
	return 0;
}

/* Whether the next byte is more than one cell away: "3E,,D3". */
static bool skips_a_cell(const char *pos)
{
	size_t len = strspn(pos, BLANKS ",;\""), cells = 0;
	const char *next = pos + len;
	struct number number;

	for (size_t i = 0; i < len; i++)
		cells += pos[i] == ',' || pos[i] == ';';
	return cells > 1 && take_number(&next, &number) && number.len <= 2;
}

/* Notice a table such as "00 3E", "01 01", "02 D3". */
static void count_line(struct parser *p, const struct number *first, size_t bytes)
{
	unsigned int value = byte_at(first, 0);

	if (bytes > 1 && (!p->lines || value == p->next_in_column))
		p->counting++;
	p->next_in_column = (value + bytes - 1) & 0xff;
	p->last_run = first->len == 2 * bytes ? first->len : 0;
	p->lines++;
}

static int read_list_line(struct parser *p, const char *pos)
{
	struct number first = {}, number;
	size_t before = p->total;
	int ret = 0;

	while (!ret && *(pos = skip_blanks(p, pos, p->array ? BLANKS "," : SEPARATORS))) {
		if (*pos == ';' && first.len && is_separator(p, pos)) {
			pos++;
		} else if (starts_comment(pos) && !(p->array && *pos == ';')) {
			break;
		} else if (p->array && (p->array != IN_ARRAY || strchr("{}", *pos))) {
			ret = pass_c_source(p, &pos);
		} else if (*pos == '@') {
			ret = read_origin(p, &pos);
		} else {
			ret = read_item(p, &pos, !first.len, &number);
			if (!first.len)
				first = number;
			if (skips_a_cell(pos))
				doubt(p, "a table with empty cells, which --hex would leave out");
		}
	}
	if (!ret && p->total > before)
		count_line(p, &first, p->total - before);
	return ret;
}

static int end_list(struct parser *p)
{
	if (p->array == IN_ARRAY)
		return error_set("the file is cut short: the array has no '}'");
	if (!p->surely_hex)
		doubt(p, "text, or decimal numbers");
	if (p->total == 1 && !p->any_marked && !p->logisim && !p->image->addressed)
		doubt(p, "text");
	if (p->lines >= 3 && p->counting == p->lines && !p->image->addressed && !p->logisim)
		doubt(p, "a table with addresses in its first column (put ':' after those)");
	if (p->lines == 1 && p->last_run > 2 && !p->runs)
		doubt(p, "text");
	return 0;
}

/* Dumps */

/* Without a colon, only a long number before a short one is an address. */
static bool starts_dump(const char *pos)
{
	struct number address, next;

	if (!take_number(&pos, &address))
		return false;
	if (*pos == ':')
		return address.len > 2 || (pos[1] && strchr(BLANKS, pos[1]));
	pos += strspn(pos, BLANKS);
	return address.len >= 4 && take_number(&pos, &next) &&
	       (next.len == 2 || address.len == OD_DIGITS);
}

/* Whether the @len characters at @pos are the row's bytes as a dump shows them. */
static bool shows_row(const struct row *row, const char *pos, size_t len)
{
	size_t first = 0, end = row->count;

	while (first < end && row->bytes[first] == ' ')
		first++;
	while (end > first && row->bytes[end - 1] == ' ')
		end--;
	if (end - first != len)
		return false;
	for (size_t i = first; i < end; i++)
		if (*pos++ != (isprint(row->bytes[i]) ? row->bytes[i] : '.'))
			return false;
	return true;
}

/*
 * Whether the rest of the line, after @gap blanks, is the column of characters. That may
 * look like more bytes, and need not agree with bytes that somebody has edited.
 */
static bool is_text_column(const struct row *row, const char *pos, size_t gap, size_t last_gap)
{
	size_t len = strlen(pos);
	const char *next = pos;
	struct number number;
	bool like_data = take_number(&next, &number) && number.len % 2 == 0;

	if (len > 1 && len <= row->count + 2 &&
	    ((*pos == '|' && pos[len - 1] == '|') || (*pos == '>' && pos[len - 1] == '<')))
		return true;
	if (like_data && gap <= last_gap)
		return false;
	if (shows_row(row, pos, len))
		return true;
	/* Some dumps have two blanks in the middle of their 16 bytes. */
	if (like_data && gap == 2 && row->count < 16)
		return false;
	return gap >= 2 && len == row->count;
}

/* Only the characters tell "xxd -e -g2" from plain xxd. */
static void check_byte_order(struct parser *p, const char *column)
{
	struct row swapped = p->row;

	swab(p->row.bytes, swapped.bytes, p->row.count);
	if (!shows_row(&p->row, column, strlen(column)) &&
	    shows_row(&swapped, column, strlen(column)))
		doubt(p, "words whose bytes are swapped");
}

static int read_group(struct parser *p, const char **pos, bool after_colon)
{
	const char *start = *pos;
	struct row *row = &p->row;
	struct number number;

	if (!take_number(pos, &number) || number.len % 2)
		return not_a_byte(p, start);
	p->begun = true;
	if (number.len > 2 && !after_colon)
		return error_set("this dump has words, whose bytes may be swapped; %s",
				 "make it with 'hexdump -C' or 'xxd'");
	/* xxd's usual groups of two are in the order of the file. Those of "xxd -e" are not. */
	if (!p->runs && number.len > (number.marked || p->logisim ? 2 : 4))
		doubt(p, "numbers that are wider than a byte, in either byte order");

	for (size_t at = 0; at < number.len; at += 2) {
		if (row->count == ROW_MAX)
			return error_set("a line of a dump has more than %d bytes", ROW_MAX);
		row->bytes[row->count++] = byte_at(&number, at);
	}
	return 0;
}

static int put_row(struct parser *p)
{
	for (size_t i = 0; i < p->row.count; i++)
		if (put_byte(p, p->row.bytes[i]))
			return -1;
	return 0;
}

/* A program's dump has long addresses and no gaps; one that was typed may skip. */
static int go_to_address(struct parser *p, const struct number *number, bool colon)
{
	__u64 addr;

	if (parse_address(p, number, number->len == OD_DIGITS && !colon ? 8 : 16, &addr))
		return -1;
	while (p->repeating && p->addr < addr)
		if (put_row(p))
			return -1;
	if (p->total && addr != p->addr && (p->repeating || (number->len > 4 && !p->forced)))
		return error_set("the address is 0x%llx, but the line before ends at 0x%llx; %s",
				 addr, p->addr, "is a line missing? If that is meant, use --hex");
	p->repeating = false;
	p->addr = addr;
	return 0;
}

static int read_dump_line(struct parser *p, const char *pos)
{
	size_t gap, last_gap = 0;
	struct number address;
	bool colon;

	if (!strcmp(pos, "*") && p->row.count) {
		p->repeating = true;
		return 0;
	}
	if (!take_number(&pos, &address))
		return error_set("this line of a dump does not start with an address");
	colon = *pos == ':';
	if (!colon && address.len < 4)
		return error_set("this line of a dump does not start with an address");
	if (go_to_address(p, &address, colon))
		return -1;

	p->row.count = 0;
	for (pos += colon; *pos; last_gap = gap) {
		gap = strspn(pos, BLANKS ",");
		pos += gap;
		if (p->row.count && is_text_column(&p->row, pos, gap, last_gap)) {
			check_byte_order(p, pos);
			break;
		}
		if (!*pos || starts_comment(pos))
			break;
		if (read_group(p, &pos, colon))
			return -1;
	}
	return put_row(p);
}

static int end_dump(struct parser *p)
{
	if (p->repeating)
		return error_set("the file is cut short: no address follows the '*'");
	/* "3e01 d3" */
	if (p->total == 1)
		doubt(p, "a list of bytes, if it lacks some blanks");
	return 0;
}

/* Either */

/* "v2.0 raw", or "v3.0 hex words addressed" and the like */
static bool read_logisim_header(struct parser *p, const char *pos)
{
	if (p->logisim || (strcasecmp(pos, "v2.0 raw") && strncasecmp(pos, "v3.0 hex ", 9)))
		return false;
	p->logisim = true;
	p->surely_hex = true;
	p->runs = strcasestr(pos, "bytes");
	return true;
}

static int read_line(struct parser *p, const char *pos)
{
	pos = skip_blanks(p, pos, BLANKS);
	/* A fence comes along when text is copied from Markdown, and "sep=" from Excel. */
	if (!*pos || starts_comment(pos) || !strncmp(pos, "```", 3))
		return 0;
	if (p->layout == UNDECIDED) {
		if (read_logisim_header(p, pos) || (!strncmp(pos, "sep=", 4) && strlen(pos) == 5))
			return 0;
		p->layout = !p->decimal && starts_dump(pos) ? DUMP : LIST;
	}
	return p->layout == DUMP ? read_dump_line(p, pos) : read_list_line(p, pos);
}

/* As a string, with no blanks at its end, and with a web page's no-break spaces made plain. */
static void copy_line(char *to, const char *from, size_t len)
{
	char *end = to;

	for (size_t i = 0; i < len; i++) {
		bool no_break = len - i >= 2 && !memcmp(from + i, "\xc2\xa0", 2);

		*end++ = no_break ? ' ' : from[i] ?: '?';
		i += no_break;
	}
	while (end > to && strchr(BLANKS, end[-1]))
		end--;
	*end = '\0';
}

/* Whether there is a "= {" */
static bool has_initializer(const char *text, size_t size)
{
	char last = 0;

	for (size_t i = 0; i < size; i++) {
		if (last == '=' && text[i] == '{')
			return true;
		if (!isspace((unsigned char)text[i]))
			last = text[i];
	}
	return false;
}

static int read_lines(struct parser *p, const char *text, size_t size, char *line)
{
	const char *end = text + size;

	while (text < end) {
		const char *start = text;

		copy_line(line, start, text_next_line(&text, end));
		p->line++;
		if (read_line(p, line))
			return -1;
	}

	if (p->in_comment)
		return error_set("the file is cut short: a comment has no end");
	if (!p->total)
		return error_set("the file holds no data");
	return p->layout == DUMP ? end_dump(p) : end_list(p);
}

enum hextext_result hextext_parse(struct image *image, const char *text, size_t size,
				  enum image_format format)
{
	struct parser p = {
		.image = image,
		.forced = format != IMAGE_AUTO,
		.decimal = format == IMAGE_DECIMAL_TEXT,
		.array = has_initializer(text, size) ? BEFORE_ARRAY : NO_ARRAY,
	};
	char *line = malloc(size + 1);
	int ret = line ? read_lines(&p, text, size, line) : error_no_memory();

	free(line);
	image->format = p.decimal ? IMAGE_DECIMAL_TEXT : IMAGE_HEX_TEXT;
	if (ret) {
		error_prefix("%s: line %u", image->name, p.line ?: 1);
		if (p.layout == DUMP && p.total >= SURE_DUMP_SIZE)
			return HEXTEXT_BAD_DUMP;
		return p.begun || p.logisim ? HEXTEXT_REFUSED : HEXTEXT_FOREIGN;
	}
	if (!p.doubt || p.forced)
		return HEXTEXT_READ;

	error_set("%s: line %u: this is ambiguous: it could be %s. %s%s", image->name, p.doubt_line,
		  p.doubt, "--hex reads it as hexadecimal bytes",
		  p.layout == LIST && !p.any_letter ? ", and --decimal as decimal ones" : "");
	return HEXTEXT_REFUSED;
}
