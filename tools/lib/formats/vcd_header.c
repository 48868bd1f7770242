// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/vcd_header.h"

/* Text before the first keyword: a title, or the "META samplerate" line of sigrok-cli */
#define PREAMBLE_WORDS_MAX	256

/* Any width or bit number up to this fits an int, and so does the difference of two. */
#define BIT_NUMBER_MAX		999999999

#define TIMESCALE_DIGITS_MAX	999999

struct parser {
	struct vcd_header *header;
	struct vcd_words *words;
	struct vcd_word *word;
	size_t room;				/* for header->signals */
	size_t names_size;
	char path[VCD_PATH_MAX + 1];		/* the open scopes, each followed by a dot */
	size_t scope_ends[VCD_DEPTH_MAX + 1];	/* the length of @path at each depth */
	unsigned int depth;
};

/* Moves *@text past an integer and the spaces around it. */
static bool take_bit_number(const char **text, int *number)
{
	char *end;
	long value = strtol(*text, &end, 10);

	if (end == *text || value < -BIT_NUMBER_MAX || value > BIT_NUMBER_MAX)
		return false;
	*number = value;
	*text = end + strspn(end, " ");
	return true;
}

size_t vcd_split_range(const char *name, struct vcd_range *range)
{
	const char *bracket = strrchr(name, '['), *c;

	if (!bracket)
		return 0;
	c = bracket + 1;
	if (!take_bit_number(&c, &range->left))
		return 0;
	range->right = range->left;
	if (*c == ':') {
		c++;
		if (!take_bit_number(&c, &range->right))
			return 0;
	}
	if (strcmp(c, "]"))
		return 0;

	while (bracket > name && bracket[-1] == ' ')
		bracket--;
	return bracket - name;
}

static bool is_declaration(const struct vcd_word *word)
{
	return vcd_word_is(word, "$var") || vcd_word_is(word, "$scope") ||
	       vcd_word_is(word, "$upscope") || vcd_word_is(word, "$enddefinitions");
}

/* Append the words up to $end to @text, from @len on, with one space between. */
static int read_text(struct parser *parser, const char *keyword, char *text, size_t len,
		     struct error *err)
{
	struct vcd_words *words = parser->words;
	struct vcd_word *word = parser->word;
	size_t start = len;
	__u64 line = words->line;

	for (text[len] = '\0';;) {
		/* A backslash only marks a name that Verilog would not allow otherwise. */
		const char *from = word->text;

		if (vcd_words_need(words, word, keyword, err))
			return -1;
		if (vcd_word_is(word, "$end"))
			return 0;
		if (is_declaration(word))
			return error_set(err, "line %llu: %s has no $end", line, keyword);
		if (len == start && *from == '\\')
			from++;
		len += snprintf(text + len, VCD_PATH_MAX + 1 - len, "%s%s",
				len > start ? " " : "", from);
		if (len > VCD_PATH_MAX)
			return vcd_words_error(words, err,
					       "a name with its scopes is longer than %d characters",
					       VCD_PATH_MAX);
	}
}

/* The standard has only 1, 10 and 100, but logic analysers write their sample period. */
static bool parse_timescale(const char *text, struct vcd_timescale *timescale)
{
	static const char *const units[] = { "s", "ms", "us", "ns", "ps", "fs" };
	const char *point = NULL;
	unsigned int digits = 0;
	int exponent = 0;

	for (; isdigit((unsigned char)*text) || (*text == '.' && !point); text++) {
		if (*text == '.') {
			point = text;
			continue;
		}
		if (point)
			exponent--;
		if (digits <= TIMESCALE_DIGITS_MAX / 10)
			digits = digits * 10 + *text - '0';
		else if (*text == '0')
			exponent++;
		else
			return false;
	}
	for (; digits && digits % 10 == 0; digits /= 10)
		exponent++;

	text += *text == ' ';
	for (int i = 0; i < (int)ARRAY_SIZE(units); i++) {
		if (!strcasecmp(text, units[i])) {
			*timescale = (struct vcd_timescale){ digits, exponent - 3 * i };
			return digits && timescale->exponent >= -18 && timescale->exponent <= 3;
		}
	}
	return false;
}

static int read_timescale(struct parser *parser, struct error *err)
{
	struct vcd_timescale *old = &parser->header->timescale, new;
	char text[VCD_PATH_MAX + 1];

	if (read_text(parser, "$timescale", text, 0, err))
		return -1;
	if (!parse_timescale(text, &new))
		return vcd_words_error(parser->words, err, "'%.64s' is not a time scale; %s", text,
				       "write up to six digits and s, ms, us, ns, ps or fs");
	if (old->digits && (old->digits != new.digits || old->exponent != new.exponent))
		return vcd_words_error(parser->words, err,
				       "a second $timescale differs from the first");
	*old = new;
	return 0;
}

static int read_scope(struct parser *parser, struct error *err)
{
	size_t start = parser->scope_ends[parser->depth], len;

	if (parser->depth == VCD_DEPTH_MAX)
		return vcd_words_error(parser->words, err, "scopes are nested more than %d deep",
				       VCD_DEPTH_MAX);
	if (vcd_words_need(parser->words, parser->word, "$scope", err))
		return -1;

	/* Verilator has a scope with no name, which adds nothing to a path. */
	parser->path[start] = '\0';
	if (!vcd_word_is(parser->word, "$end") &&
	    read_text(parser, "$scope", parser->path, start, err))
		return -1;
	len = strlen(parser->path);
	if (len > start && len < VCD_PATH_MAX)
		parser->path[len++] = '.';
	parser->scope_ends[++parser->depth] = len;
	return 0;
}

static int read_upscope(struct parser *parser, struct error *err)
{
	char text[VCD_PATH_MAX + 1];

	if (!parser->depth)
		return vcd_words_error(parser->words, err, "$upscope has no $scope");
	parser->depth--;
	return read_text(parser, "$upscope", text, 0, err);
}

static const char *kind_of(const struct vcd_word *type)
{
	if (strcasestr(type->text, "real"))
		return "a real number";
	if (vcd_word_is(type, "string"))
		return "a string";
	if (vcd_word_is(type, "event"))
		return "an event";
	if (vcd_word_is(type, "port"))
		return "a port of an extended VCD";
	return NULL;
}

/* The type and the width */
static int read_shape(struct parser *parser, struct vcd_signal *signal, struct error *err)
{
	struct vcd_word *word = parser->word;
	const char *text = word->text;
	int width;

	if (vcd_words_need(parser->words, word, "$var", err))
		return -1;
	signal->kind = kind_of(word);
	if (vcd_words_need(parser->words, word, "$var", err))
		return -1;
	if (signal->kind)
		return 0;
	if (!take_bit_number(&text, &width) || *text || width < 0)
		return vcd_words_error(parser->words, err, "'%.64s' is not a width; %s", word->text,
				       "write $var TYPE WIDTH CODE NAME $end");
	if (!width)
		signal->kind = "empty";
	signal->width = width;
	return 0;
}

/* Brackets that do not fit the width are part of the name, as in "memory[3]". */
static void take_range(struct vcd_signal *signal, char *name)
{
	size_t len = vcd_split_range(name, &signal->range);

	signal->has_range = len && vcd_range_width(&signal->range) == signal->width;
	if (signal->has_range)
		name[len] = '\0';
	else
		signal->range = (struct vcd_range){ (int)signal->width - 1, 0 };
}

/* One allocation holds the path, and after it the code. */
static int add_signal(struct parser *parser, struct vcd_signal *signal, const char *code,
		      struct error *err)
{
	size_t path_size = strlen(parser->path) + 1, size = path_size + strlen(code) + 1;
	struct vcd_header *header = parser->header;

	if (header->count == VCD_SIGNALS_MAX)
		return vcd_words_error(parser->words, err, "there are more than %d signals",
				       VCD_SIGNALS_MAX);
	parser->names_size += size;
	if (parser->names_size > VCD_NAMES_MAX)
		return vcd_words_error(parser->words, err,
				       "the signals' names take more than %d MiB",
				       VCD_NAMES_MAX >> 20);

	if (header->count == parser->room) {
		size_t room = parser->room * 2 ?: 64;
		struct vcd_signal *signals = reallocarray(header->signals, room, sizeof(*signals));

		if (!signals)
			return error_set(err, "out of memory");
		header->signals = signals;
		parser->room = room;
	}

	signal->path = malloc(size);
	if (!signal->path)
		return error_set(err, "out of memory");
	memcpy(signal->path, parser->path, path_size);
	signal->code = memcpy(signal->path + path_size, code, size - path_size);
	signal->name = signal->path + parser->scope_ends[parser->depth];
	header->signals[header->count++] = *signal;
	return 0;
}

static int read_var(struct parser *parser, struct error *err)
{
	size_t start = parser->scope_ends[parser->depth];
	struct vcd_signal signal = {};
	char code[VCD_PATH_MAX + 1];

	/* Any word is a code here, even one that looks like a keyword. */
	if (read_shape(parser, &signal, err) ||
	    vcd_words_need(parser->words, parser->word, "$var", err))
		return -1;
	if (parser->word->len > VCD_PATH_MAX)
		return vcd_words_error(parser->words, err,
				       "an identifier code is longer than %d characters",
				       VCD_PATH_MAX);
	memcpy(code, parser->word->text, parser->word->len + 1);

	if (read_text(parser, "$var", parser->path, start, err))
		return -1;
	if (!parser->path[start])
		return vcd_words_error(parser->words, err, "$var has no name; %s",
				       "write $var TYPE WIDTH CODE NAME $end");
	take_range(&signal, parser->path + start);
	return add_signal(parser, &signal, code, err);
}

/* The slot that holds @code, or the empty one where it belongs. The hash is FNV-1a. */
static struct vcd_signal **find_slot(const struct vcd_header *header, const char *code)
{
	__u32 hash = 2166136261U;

	for (const char *c = code; *c; c++)
		hash = (hash ^ (unsigned char)*c) * 16777619U;
	for (;; hash++) {
		struct vcd_signal **slot = &header->by_code[hash & (header->slots - 1)];

		if (!*slot || !strcmp((*slot)->code, code))
			return slot;
	}
}

struct vcd_signal *vcd_header_find(const struct vcd_header *header, const char *code)
{
	return *find_slot(header, code);
}

static int index_codes(struct vcd_header *header, struct error *err)
{
	header->slots = 64;
	while (header->slots < 2 * header->count)
		header->slots *= 2;
	header->by_code = calloc(header->slots, sizeof(*header->by_code));
	if (!header->by_code)
		return error_set(err, "out of memory");

	for (size_t i = 0; i < header->count; i++) {
		struct vcd_signal *signal = &header->signals[i];
		struct vcd_signal **slot = find_slot(header, signal->code);

		if (!*slot)
			*slot = signal;
		signal->first = *slot;
	}
	return 0;
}

static int end_definitions(struct parser *parser, struct error *err)
{
	if (!parser->header->count)
		return vcd_words_error(parser->words, err, "the file declares no signal");
	if (!parser->header->timescale.digits)
		return vcd_words_error(parser->words, err,
				       "%s; add one, like '$timescale 1 us $end'",
				       "there is no $timescale before $enddefinitions");
	return index_codes(parser->header, err);
}

/* Other files that hold waveforms are likely mistakes, and each has its way out. */
static int refuse_other_formats(const struct vcd_words *words, struct error *err)
{
	static const struct {
		const char *magic;
		size_t size;
		const char *advice;
	} formats[] = {
		{ "\x1f\x8b", 2, "compressed; unpack it with gunzip" },
		{ "PK\3\4", 4,
		  "a zip file; convert a sigrok session with 'sigrok-cli -i FILE -O vcd'" },
		{ "\0\0\0\0\0\0\0\1\x49", 9, "an FST file; convert it with GTKWave's fst2vcd" },
		{ "GHDLwave", 8, "a GHW file; run GHDL with --vcd instead" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (words->len >= formats[i].size &&
		    !memcmp(words->block, formats[i].magic, formats[i].size))
			return error_set(err, "this is not a VCD, but %s", formats[i].advice);
	return 0;
}

static int find_first_keyword(struct parser *parser, struct error *err)
{
	const struct vcd_word *word = parser->word;

	if (refuse_other_formats(parser->words, err))
		return -1;
	for (int i = 0; i <= PREAMBLE_WORDS_MAX; i++) {
		int ret = vcd_words_next(parser->words, parser->word, err);

		if (ret < 0)
			return -1;
		if (!ret && !i)
			return error_set(err, "the file is empty");
		if (!ret)
			break;
		if (is_declaration(word) || vcd_word_is(word, "$timescale") ||
		    vcd_word_is(word, "$date") || vcd_word_is(word, "$version") ||
		    vcd_word_is(word, "$comment"))
			return 0;
	}
	return error_set(err, "this is not a VCD, which starts with a keyword such as $timescale");
}

static int read_section(struct parser *parser, struct error *err)
{
	struct vcd_word *word = parser->word;

	if (vcd_word_is(word, "$var"))
		return read_var(parser, err);
	if (vcd_word_is(word, "$scope"))
		return read_scope(parser, err);
	if (vcd_word_is(word, "$upscope"))
		return read_upscope(parser, err);
	if (vcd_word_is(word, "$timescale"))
		return read_timescale(parser, err);
	if (word->text[0] != '$' || vcd_word_is(word, "$end") ||
	    !strncasecmp(word->text, "$dump", 5))
		return vcd_words_error(parser->words, err, "'%.64s' is not a declaration, %s",
				       word->text, "and there has been no $enddefinitions");
	return vcd_words_skip_section(parser->words, word, err);
}

int vcd_header_read(struct vcd_header *header, struct vcd_words *words, struct vcd_word *word,
		    struct error *err)
{
	struct parser parser = { .header = header, .words = words, .word = word };

	if (find_first_keyword(&parser, err))
		return -1;
	while (!vcd_word_is(word, "$enddefinitions"))
		if (read_section(&parser, err) ||
		    vcd_words_need(words, word, "the declarations", err))
			return -1;
	return end_definitions(&parser, err);
}

void vcd_header_free(struct vcd_header *header)
{
	for (size_t i = 0; i < header->count; i++)
		free(header->signals[i].path);
	free(header->signals);
	free(header->by_code);
}
