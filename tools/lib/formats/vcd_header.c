// SPDX-License-Identifier: MIT
/* The declarations of a VCD. */
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/vcd_writer.h"
#include "tools/lib/formats/wave_file.h"

/* Text before the first keyword: a title, or the "META samplerate" line of sigrok-cli */
#define PREAMBLE_WORDS_MAX	256

struct parser {
	struct wave_header *header;
	struct wave_text *words;
	struct wave_word *word;
	char path[WAVE_PATH_MAX + 1];		/* the open scopes, each followed by a dot */
	size_t scope_ends[VCD_DEPTH_MAX + 1];	/* the length of @path at each depth */
	unsigned int depth;
};

static bool is_declaration(const struct wave_word *word)
{
	return wave_word_is(word, "$var") || wave_word_is(word, "$scope") ||
	       wave_word_is(word, "$upscope") || wave_word_is(word, "$enddefinitions");
}

/* Append the words up to $end to @text, from @len on, with one space between. */
static int read_text(struct parser *parser, const char *keyword, char *text, size_t len)
{
	struct wave_text *words = parser->words;
	struct wave_word *word = parser->word;
	size_t start = len;
	__u64 line = words->line;

	for (text[len] = '\0';;) {
		/* A backslash only marks a name that Verilog would not allow otherwise. */
		const char *from = word->text;

		if (wave_text_need(words, word, keyword))
			return -1;
		if (wave_word_is(word, "$end"))
			return 0;
		if (is_declaration(word))
			return error_set("line %llu: %s has no $end", line, keyword);
		if (len == start && *from == '\\')
			from++;
		len += snprintf(text + len, WAVE_PATH_MAX + 1 - len, "%s%s",
				len > start ? " " : "", from);
		if (len > WAVE_PATH_MAX)
			return wave_text_error(words,
					       "a name with its scopes is longer than %d characters",
					       WAVE_PATH_MAX);
	}
}

static int read_timescale(struct parser *parser)
{
	struct wave_timescale *old = &parser->header->timescale, new;
	char text[WAVE_PATH_MAX + 1];

	if (read_text(parser, "$timescale", text, 0))
		return -1;
	if (wave_timescale_parse(text, &new))
		return error_prefix("line %llu", parser->words->line);
	if (old->digits && (old->digits != new.digits || old->exponent != new.exponent))
		return wave_text_error(parser->words, "a second $timescale differs from the first");
	*old = new;
	return 0;
}

static int read_scope(struct parser *parser)
{
	size_t start = parser->scope_ends[parser->depth], len;

	if (parser->depth == VCD_DEPTH_MAX)
		return wave_text_error(parser->words, "scopes are nested more than %d deep",
				       VCD_DEPTH_MAX);
	if (wave_text_need(parser->words, parser->word, "$scope"))
		return -1;

	/* Verilator has a scope with no name, which adds nothing to a path. */
	parser->path[start] = '\0';
	if (!wave_word_is(parser->word, "$end") && read_text(parser, "$scope", parser->path, start))
		return -1;
	len = strlen(parser->path);
	if (len > start && len < WAVE_PATH_MAX)
		parser->path[len++] = '.';
	parser->scope_ends[++parser->depth] = len;
	return 0;
}

static int read_upscope(struct parser *parser)
{
	char text[WAVE_PATH_MAX + 1];

	if (!parser->depth)
		return wave_text_error(parser->words, "$upscope has no $scope");
	parser->depth--;
	return read_text(parser, "$upscope", text, 0);
}

static const char *kind_of(const struct wave_word *type)
{
	if (strcasestr(type->text, "real"))
		return "a real number";
	if (wave_word_is(type, "string"))
		return "a string";
	if (wave_word_is(type, "event"))
		return "an event";
	if (wave_word_is(type, "port"))
		return "a port of an extended VCD";
	return NULL;
}

/* The type and the width */
static int read_shape(struct parser *parser, struct wave_signal *signal)
{
	struct wave_word *word = parser->word;
	const char *text = word->text;
	int width;

	if (wave_text_need(parser->words, word, "$var"))
		return -1;
	signal->kind = kind_of(word);
	if (wave_text_need(parser->words, word, "$var"))
		return -1;
	if (signal->kind)
		return 0;
	if (!wave_take_bit_number(&text, &width) || *text || width < 0)
		return wave_text_error(parser->words, "'%.64s' is not a width; %s", word->text,
				       "write $var TYPE WIDTH CODE NAME $end");
	if (!width)
		signal->kind = "empty";
	signal->width = width;
	return 0;
}

static int read_var(struct parser *parser)
{
	size_t start = parser->scope_ends[parser->depth];
	struct wave_signal signal = {};
	char code[WAVE_PATH_MAX + 1];

	/* Any word is a code here, even one that looks like a keyword. */
	if (read_shape(parser, &signal) || wave_text_need(parser->words, parser->word, "$var"))
		return -1;
	if (parser->word->len > WAVE_PATH_MAX)
		return wave_text_error(parser->words,
				       "an identifier code is longer than %d characters",
				       WAVE_PATH_MAX);
	memcpy(code, parser->word->text, parser->word->len + 1);

	if (read_text(parser, "$var", parser->path, start))
		return -1;
	if (!parser->path[start])
		return wave_text_error(parser->words, "$var has no name; %s",
				       "write $var TYPE WIDTH CODE NAME $end");
	if (wave_header_add(parser->header, &signal, parser->path, start, code))
		return error_prefix("line %llu", parser->words->line);
	return 0;
}

static int find_first_keyword(struct parser *parser)
{
	const struct wave_word *word = parser->word;

	for (int i = 0; i <= PREAMBLE_WORDS_MAX; i++) {
		int ret = wave_text_next(parser->words, parser->word);

		if (ret < 0)
			return -1;
		if (!ret)
			break;
		if (is_declaration(word) || wave_word_is(word, "$timescale") ||
		    wave_word_is(word, "$date") || wave_word_is(word, "$version") ||
		    wave_word_is(word, "$comment"))
			return 0;
	}
	return error_set("this is not a VCD, which starts with a keyword such as $timescale");
}

/* Whether the words of a $version or $comment begin with @start. Passes over the section. */
static int begins_with(struct parser *parser, const char *start, bool *found)
{
	struct wave_word *word = parser->word;
	__u64 line = parser->words->line;
	char text[128];
	int len = sprintf(text, "%.32s", word->text), keyword_len = len, ret;

	while ((ret = wave_text_next(parser->words, word)) > 0 && !wave_word_is(word, "$end"))
		if (len < 64)
			len += sprintf(text + len, " %.32s", word->text);
	if (!ret)
		return error_set("line %llu: %.*s has no $end", line, keyword_len, text);
	*found |= len > keyword_len && !strncmp(text + keyword_len + 1, start, strlen(start));
	return ret < 0 ? -1 : 0;
}

static int read_section(struct parser *parser)
{
	struct wave_word *word = parser->word;

	if (wave_word_is(word, "$var"))
		return read_var(parser);
	if (wave_word_is(word, "$scope"))
		return read_scope(parser);
	if (wave_word_is(word, "$upscope"))
		return read_upscope(parser);
	if (wave_word_is(word, "$timescale"))
		return read_timescale(parser);
	if (wave_word_is(word, "$version"))
		return begins_with(parser, "mcs85", &parser->header->ours);
	if (wave_word_is(word, "$comment"))
		return begins_with(parser, VCD_IN_CLOCKS, &parser->header->in_clocks);
	if (word->text[0] != '$' || wave_word_is(word, "$end"))
		return wave_text_error(parser->words, "'%.64s' is not a declaration, %s",
				       word->text, "and there has been no $enddefinitions");
	return wave_text_skip_section(parser->words, word);
}

int vcd_header_read(struct wave_reader *reader)
{
	struct parser parser = {
		.header = &reader->header, .words = &reader->words, .word = &reader->word,
	};

	if (find_first_keyword(&parser))
		return -1;
	/* Migen writes no $enddefinitions. */
	while (!wave_word_is(parser.word, "$enddefinitions") &&
	       strncasecmp(parser.word->text, "$dump", 5))
		if (read_section(&parser) ||
		    wave_text_need(parser.words, parser.word, "the declarations"))
			return -1;
	if (!reader->header.count)
		return wave_text_error(parser.words, "the file declares no signal");
	return 0;
}
