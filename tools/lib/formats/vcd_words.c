// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/lib/formats/vcd_words.h"

static int too_large(struct error *err)
{
	return error_set(err, "the file is too large; the limit is %llu GiB", VCD_FILE_MAX >> 30);
}

static const char *temporary_directory(void)
{
	const char *dir = getenv("TMPDIR");

	return dir && *dir ? dir : "/tmp";
}

static int copy_error(struct error *err)
{
	return error_set(err,
			 "cannot keep a copy of the pipe in %s: %s; set TMPDIR, or name a file",
			 temporary_directory(), strerror(errno));
}

/* Takes over @fd, which may be -1 already. */
static FILE *open_stream(int fd, const char *mode)
{
	FILE *file = fd < 0 ? NULL : fdopen(fd, mode);

	if (!file && fd >= 0)
		close(fd);
	return file;
}

static int create_copy(struct vcd_words *words, struct error *err)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s/mcs85-XXXXXX", temporary_directory());
	fd = mkostemp(path, O_CLOEXEC);
	if (fd >= 0)
		unlink(path);
	words->copy = open_stream(fd, "w+");
	return words->copy ? 0 : copy_error(err);
}

/* Read the block at words->at.offset, where the file must be positioned. */
static int read_block(struct vcd_words *words, struct error *err)
{
	size_t wanted = sizeof(words->block), mark = 0, got;
	__u64 offset = words->at.offset;
	const char *end;

	if (words->rereading && words->size - offset < wanted)
		wanted = words->size - offset;
	got = fread(words->block, 1, wanted, words->file);
	if (ferror(words->file))
		return error_set(err, "%s", strerror(errno));
	if (offset + got > VCD_FILE_MAX)
		return too_large(err);
	if (words->copy && fwrite(words->block, 1, got, words->copy) != got)
		return copy_error(err);
	if (!words->rereading)
		words->size = offset + got;

	if (!offset)
		mark = text_detect(words->block, got, &words->encoding);
	words->block_size = got;
	words->len = text_narrow(words->block, got, mark, words->encoding);
	words->last = got < sizeof(words->block);

	/* Only padding may follow a Ctrl-Z that ends the file; any other is a bad character. */
	end = words->block + words->len;
	while (words->last && end > words->block && (end[-1] == CTRL_Z || !end[-1]))
		if (*--end == CTRL_Z)
			words->len = end - words->block;
	return 0;
}

int vcd_words_open(struct vcd_words *words, const char *path, struct error *err)
{
	struct stat status;

	words->file = open_stream(file_open(path), "r");
	if (!words->file || fstat(fileno(words->file), &status))
		return error_set(err, "%s", strerror(errno));

	if (S_ISREG(status.st_mode)) {
		if ((__u64)status.st_size > VCD_FILE_MAX)
			return too_large(err);
		words->start = ftello(words->file);
	} else if (!S_ISDIR(status.st_mode) && create_copy(words, err)) {
		return -1;
	}
	words->at.line = 1;
	words->line = 1;
	return read_block(words, err);
}

void vcd_words_close(struct vcd_words *words)
{
	if (words->file)
		fclose(words->file);
	if (words->copy)
		fclose(words->copy);
}

int vcd_words_seek(struct vcd_words *words, const struct vcd_place *place, struct error *err)
{
	if (words->copy) {
		if (fflush(words->copy))
			return copy_error(err);
		fclose(words->file);
		words->file = words->copy;
		words->copy = NULL;
	}
	if (fseeko(words->file, words->start + place->offset, SEEK_SET))
		return error_set(err, "%s", strerror(errno));
	words->rereading = true;
	words->at = *place;
	return read_block(words, err);
}

/* Returns 1 if there is a character at words->at.next, 0 at the end of the file, or -1. */
static int fill(struct vcd_words *words, struct error *err)
{
	while (words->at.next >= words->len) {
		if (words->last)
			return 0;
		words->at.offset += words->block_size;
		words->at.next = 0;
		if (read_block(words, err))
			return -1;
	}
	return 1;
}

/* A line ends in LF, CR or CRLF; or in CR CR LF, which is CRLF converted twice. */
static void count_line_end(struct vcd_place *at, char c)
{
	if (c == '\r' || (c == '\n' && !at->returns))
		at->line++;
	else if (c == '\n' && at->returns > 1)
		at->line--;
	at->returns = c == '\r' ? at->returns + 1 : 0;
}

/* Returns as fill() does. */
static int skip_space(struct vcd_words *words, struct error *err)
{
	struct vcd_place *at = &words->at;
	int ret;

	while ((ret = fill(words, err)) > 0) {
		unsigned char c = words->block[at->next];

		if (c > ' ')
			break;
		if (c != ' ' && (c < '\t' || c > '\r'))
			return error_set(err, "line %llu: the byte 0x%02x is not text", at->line,
					 c);
		count_line_end(at, c);
		at->next++;
	}
	return ret;
}

int vcd_words_next(struct vcd_words *words, struct vcd_word *word, struct error *err)
{
	struct vcd_place *at = &words->at;
	int ret = skip_space(words, err);
	size_t len = 0;

	if (ret <= 0)
		return ret;
	words->line = at->line;
	at->returns = 0;

	while ((ret = fill(words, err)) > 0 && (unsigned char)words->block[at->next] > ' ') {
		if (len == VCD_WORD_MAX)
			return vcd_words_error(words, err, "a word is longer than %d characters",
					       VCD_WORD_MAX);
		word->text[len++] = words->block[at->next++];
	}
	word->text[len] = '\0';
	word->len = len;
	return ret < 0 ? -1 : 1;
}

int vcd_words_more_on_line(struct vcd_words *words, struct error *err)
{
	int ret = skip_space(words, err);

	return ret > 0 ? words->at.line == words->line : ret;
}

int vcd_words_need(struct vcd_words *words, struct vcd_word *word, const char *what,
		   struct error *err)
{
	int ret = vcd_words_next(words, word, err);

	if (!ret)
		return vcd_words_error(words, err, "the file ends in the middle of %s", what);
	return ret < 0 ? -1 : 0;
}

int vcd_words_skip_section(struct vcd_words *words, struct vcd_word *word, struct error *err)
{
	__u64 line = words->line;
	char keyword[32];
	int ret;

	snprintf(keyword, sizeof(keyword), "%.31s", word->text);
	while ((ret = vcd_words_next(words, word, err)) > 0)
		if (vcd_word_is(word, "$end"))
			return 0;
	return ret ?: error_set(err, "line %llu: %s has no $end", line, keyword);
}

bool vcd_word_is(const struct vcd_word *word, const char *keyword)
{
	return !strcasecmp(word->text, keyword);
}
