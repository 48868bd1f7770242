// SPDX-License-Identifier: MIT
/* script and sleep. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/ctl/stop.h"
#include "tools/lib/formats/file.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/script.h"

struct words {
	char *list[SCRIPT_LINE_MAX / 2 + 1];
	int count;
	char text[SCRIPT_LINE_MAX + 1];
};

/* How many bytes of white space start at @pos; text from a web page has no-break spaces. */
static size_t blank_size(const char *pos, const char *end)
{
	if (*pos == ' ' || *pos == '\t' || *pos == '\f')
		return 1;
	return end - pos >= 2 && !memcmp(pos, "\xc2\xa0", 2) ? 2 : 0;
}

/* Copy the word at *@pos to *@out, without its quotes, and move both past it. */
static int take_word(const char **pos, const char *end, char **out, struct error *err)
{
	const char *c;
	char quote = 0;

	for (c = *pos; c < end && (quote || (*c != '#' && !blank_size(c, end))); c++) {
		if ((unsigned char)*c < ' ' && *c != '\t')
			return error_set(err, "byte 0x%02x is not text; is this a script?", *c);
		if (*c == quote)
			quote = 0;
		else if (!quote && (*c == '"' || *c == '\''))
			quote = *c;
		else
			*(*out)++ = *c;
	}
	if (quote)
		return error_set(err, "the quote %c is not closed", quote);

	*(*out)++ = '\0';
	*pos = c;
	return 0;
}

static int split(const char *pos, size_t len, struct words *words, struct error *err)
{
	const char *end = pos + len;
	char *out = words->text;

	if (len > SCRIPT_LINE_MAX)
		return error_set(err, "the line is too long; the limit is %d bytes",
				 SCRIPT_LINE_MAX);

	words->count = 0;
	while (pos < end && *pos != '#') {
		size_t blank = blank_size(pos, end);

		pos += blank;
		if (blank)
			continue;
		words->list[words->count++] = out;
		if (take_word(&pos, end, &out, err))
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

static int read_line(struct script *script, const char *line, size_t len, struct error *err)
{
	struct request req = {
		.script = script->name,
		.line = script->line,
		.promised = &script->promised,
		.saved = &script->saved,
		.board_file = script->board_file,
	};
	static struct words words;

	if (split(line, len, &words, err))
		return -1;
	if (!words.count)
		return 0;
	saved_add_words(&script->saved, words.list, words.count);
	if (request_parse(&req, words.list, words.count, err) ||
	    saved_add_request(&script->saved, &req, err))
		return -1;
	return script->visit ? script->visit(&req, err) : 0;
}

static int read_lines(struct script *script, const char *text, size_t size, struct error *err)
{
	const char *end = text + size;
	int ret = 0;

	/* Padding from CP/M and DOS */
	while (end > text && (end[-1] == CTRL_Z || !end[-1]))
		end--;

	while (text < end && !ret) {
		const char *line = text;
		size_t len = text_next_line(&text, end);

		script->line++;
		if (read_line(script, line, len, err))
			ret = error_prefix(err, "%s: line %u", script->name, script->line);
	}
	promises_clear(&script->promised);
	return ret;
}

/* After the last line; @ret is the result so far. */
static int finish(struct script *script, int ret, struct error *err)
{
	if (!ret && saved_check_whole(&script->saved, err))
		ret = error_prefix(err, "%s: line %u", script->name, script->line);
	saved_clear(&script->saved);
	return ret;
}

int script_read(struct script *script, const char *text, size_t size, struct error *err)
{
	return finish(script, read_lines(script, text, size, err), err);
}

int script_checksum(const char *text, size_t size, __u32 *checksum, struct error *err)
{
	struct script script = { .name = "the board has changed meanwhile; try again" };
	int ret = read_lines(&script, text, size, err);

	*checksum = script.saved.checksum;
	saved_clear(&script.saved);
	return ret;
}

int script_load(const char *path, char **text, size_t *size, struct error *err)
{
	if (file_read(path, SCRIPT_FILE_MAX, text, size, err))
		return -1;
	*size = text_decode(*text, *size);
	return 0;
}

int script_run_line(struct request *req, struct error *err)
{
	if (request_run(req, err))
		return -1;
	return stop_requested() ? error_set(err, "interrupted") : 0;
}

static int run_file(const char *path, struct error *err)
{
	struct script check = { .name = file_name(path) };
	struct script run = { .name = file_name(path), .visit = script_run_line };
	size_t size;
	char *text;
	int ret;

	if (script_load(path, &text, &size, err))
		return -1;
	ret = script_read(&check, text, size, err) ?: script_read(&run, text, size, err);
	free(text);
	return ret;
}

/* Line by line, so that a person or a program can wait for each answer. */
static int read_stream(struct script *script, struct error *err)
{
	static char line[SCRIPT_LINE_MAX + sizeof("\r\n")];
	int c = 0;

	while (c != EOF) {
		size_t len = 0;

		for (c = 0; c != '\n' && len < sizeof(line); line[len++] = c) {
			c = getchar();
			if (c == EOF)
				break;
		}
		if (ferror(stdin))
			return error_set(err, "stdin: %s", strerror(errno));
		if (len == sizeof(line))
			return error_set(err,
					 "stdin: line %u: the line is too long; the limit is %d bytes",
					 script->line + 1, SCRIPT_LINE_MAX);
		if (read_lines(script, line, text_decode(line, len), err))
			return -1;
	}
	return 0;
}

static int run_stream(struct error *err)
{
	struct script script = { .name = file_name("-"), .visit = script_run_line };

	return finish(&script, read_stream(&script, err), err);
}

static int parse_script(struct request *req, struct error *err)
{
	return req->script ? error_set(err, "a script cannot run another script") : 0;
}

static int run_script(struct request *req, struct error *err)
{
	struct stat input;

	if (req->options[OPT_LOCAL] && backend_use_local(err))
		return -1;
	if (strcmp(req->args[0], "-") || (!fstat(STDIN_FILENO, &input) && S_ISREG(input.st_mode)))
		return run_file(req->args[0], err);
	return run_stream(err);
}

static int parse_sleep(struct request *req, struct error *err)
{
	return parse_seconds(req->args[0], "the delay", &req->ns, err);
}

static int move_local_time(__u64 ns, struct error *err)
{
	if (!mcs85_board_sleep(backend_board(err), ns))
		return 0;
	if (errno == EOVERFLOW)
		return error_set(err, "a local board's time ends after %llu seconds",
				 MCS85_LOCAL_TIME_MAX / NSEC_PER_SEC);
	return error_set(err, "cannot sleep: %s", strerror(errno));
}

/* Not through the kernel's board: a script may sleep while the module is not loaded. */
static int run_sleep(struct request *req, struct error *err)
{
	return backend_is_local() ? move_local_time(req->ns, err) : stop_sleep(req->ns, err);
}

const struct command script_command = {
	.name = "script",
	.usage = "[--local] FILE",
	.summary = "Run commands, one a line; '-' is standard input",
	.min_args = 1,
	.max_args = 1,
	.options = BIT(OPT_LOCAL),
	.parse = parse_script,
	.run = run_script,
};

const struct command sleep_command = {
	.name = "sleep",
	.usage = "SECONDS",
	.summary = "Wait, in a script",
	.min_args = 1,
	.max_args = 1,
	.parse = parse_sleep,
	.run = run_sleep,
};
