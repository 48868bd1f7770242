// SPDX-License-Identifier: MIT
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/wave_text.h"

static int too_large(void)
{
	return error_code(EFBIG, "the file is too large; the limit is %llu GiB",
			  WAVE_FILE_MAX >> 30);
}

static int copy_error(void)
{
	return error_code(errno, "cannot keep a copy of the pipe in %s: %m; %s",
			  temporary_directory(), "set TMPDIR, or name a file");
}

/* Read the block at words->at.offset, where the file must be positioned. */
static int read_block(struct wave_text *words)
{
	size_t wanted = sizeof(words->block), got;
	__u64 offset = words->at.offset;
	const char *end;

	if (words->rereading && words->size - offset < wanted)
		wanted = words->size - offset;
	got = fread(words->block, 1, wanted, words->file);
	if (ferror(words->file))
		return error_reading();
	if (offset + got > WAVE_FILE_MAX)
		return too_large();
	if (words->copy && fwrite(words->block, 1, got, words->copy) != got)
		return copy_error();
	if (!words->rereading)
		words->size = offset + got;

	words->len = got;
	words->last = got < sizeof(words->block);

	/* Only padding may follow a Ctrl-Z that ends the file; any other is a bad character. */
	end = words->block + words->len;
	while (words->last && end > words->block && (end[-1] == CTRL_Z || !end[-1]))
		if (*--end == CTRL_Z)
			words->len = end - words->block;
	return 0;
}

static int open_text(struct wave_text *words, FILE *bytes, bool once)
{
	words->file = text_open(bytes);
	if (!words->file)
		return -1;

	/* Converted text cannot seek either, and is kept as a pipe's is. */
	words->start = ftello(words->file);
	if (words->start >= 0) {
		if (!fseeko(words->file, 0, SEEK_END) && (__u64)ftello(words->file) > WAVE_FILE_MAX)
			return too_large();
		if (fseeko(words->file, words->start, SEEK_SET))
			return error_reading();
	} else if (!once) {
		words->start = 0;
		words->copy = stream_open(file_temporary(), "w+");
		if (!words->copy)
			return copy_error();
	}
	words->at.line = 1;
	words->line = 1;
	return read_block(words);
}

int wave_text_open(struct wave_text *words, const char *path)
{
	return open_text(words, file_open(path), false);
}

int wave_text_open_once(struct wave_text *words, FILE *bytes)
{
	return open_text(words, bytes, true);
}

void wave_text_close(struct wave_text *words)
{
	if (words->file)
		fclose(words->file);
	if (words->copy)
		fclose(words->copy);
}

int wave_text_seek(struct wave_text *words, const struct wave_place *place)
{
	if (words->copy) {
		if (fflush(words->copy))
			return copy_error();
		fclose(words->file);
		words->file = words->copy;
		words->copy = NULL;
	}
	if (fseeko(words->file, words->start + place->offset, SEEK_SET))
		return error_code(errno, "%m");
	words->rereading = true;
	words->at = *place;
	return read_block(words);
}

/* Returns 1 if there is a character at words->at.next, 0 at the end of the file, or -1. */
static int fill(struct wave_text *words)
{
	while (words->at.next >= words->len) {
		if (words->last)
			return 0;
		words->at.offset += sizeof(words->block);
		words->at.next = 0;
		if (read_block(words))
			return -1;
	}
	return 1;
}

/* A line ends in LF, CR or CRLF; or in CR CR LF, which is CRLF converted twice. */
static void count_line_end(struct wave_place *at, char c)
{
	if (c == '\r' || (c == '\n' && !at->returns))
		at->line++;
	else if (c == '\n' && at->returns > 1)
		at->line--;
	at->returns = c == '\r' ? at->returns + 1 : 0;
}

static int not_text(const struct wave_place *at, unsigned char c)
{
	error_not_text(c);
	return error_prefix("line %llu", at->line);
}

/* Returns as fill() does. */
static int skip_space(struct wave_text *words)
{
	struct wave_place *at = &words->at;
	int ret;

	while ((ret = fill(words)) > 0) {
		unsigned char c = words->block[at->next];

		if (c > ' ')
			break;
		if (c != ' ' && (c < '\t' || c > '\r'))
			return not_text(at, c);
		count_line_end(at, c);
		at->next++;
	}
	return ret;
}

int wave_text_next(struct wave_text *words, struct wave_word *word)
{
	struct wave_place *at = &words->at;
	int ret = skip_space(words);
	size_t len = 0;

	if (ret <= 0)
		return ret;
	words->line = at->line;
	at->returns = 0;

	while ((ret = fill(words)) > 0 && (unsigned char)words->block[at->next] > ' ') {
		if (len == WAVE_WORD_MAX)
			return wave_text_error(words, "a word is longer than %d characters",
					       WAVE_WORD_MAX);
		word->text[len++] = words->block[at->next++];
	}
	word->text[len] = '\0';
	word->len = len;
	return ret < 0 ? -1 : 1;
}

int wave_text_line(struct wave_text *words, struct wave_word *line)
{
	struct wave_place *at = &words->at;
	int ret;

	for (line->len = 0; (ret = fill(words)) > 0; at->next++) {
		unsigned char c = words->block[at->next];
		bool line_end = c == '\r' || c == '\n';

		if (line_end && line->len)
			break;
		count_line_end(at, c);
		if (line_end)
			continue;
		words->line = at->line;
		if (c < ' ' && c != '\t' && c != '\f')
			return not_text(at, c);
		if (line->len == WAVE_WORD_MAX)
			return wave_text_error(words, "the line is longer than %d characters",
					       WAVE_WORD_MAX);
		line->text[line->len++] = c;
	}
	line->text[line->len] = '\0';
	return ret < 0 ? -1 : !!line->len;
}

int wave_text_more_on_line(struct wave_text *words)
{
	int ret = skip_space(words);

	return ret > 0 ? words->at.line == words->line : ret;
}

int wave_text_need(struct wave_text *words, struct wave_word *word, const char *what)
{
	int ret = wave_text_next(words, word);

	if (!ret)
		return wave_text_error(words, "the file ends in the middle of %s", what);
	return ret < 0 ? -1 : 0;
}

int wave_text_skip_section(struct wave_text *words, struct wave_word *word)
{
	__u64 line = words->line;
	char keyword[32];
	int ret;

	snprintf(keyword, sizeof(keyword), "%.31s", word->text);
	while ((ret = wave_text_next(words, word)) > 0)
		if (wave_word_is(word, "$end"))
			return 0;
	return ret ?: error_set("line %llu: %s has no $end", line, keyword);
}

bool wave_word_is(const struct wave_word *word, const char *keyword)
{
	return !strcasecmp(word->text, keyword);
}
