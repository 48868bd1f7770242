// SPDX-License-Identifier: MIT
/* Reading a script, line by line. */
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/script/script.h"

static int read_line(struct script *script, const char *line, size_t len, struct words *words)
{
	struct request req = {
		.session = script->session,
		.script = script->name,
		.line = script->line,
		.future = &script->future,
		.saved = &script->saved,
		.board_file = script->board_file,
		.answers = script->visit ? &script->answers : NULL,
	};

	if (words_split(line, len, words))
		return -1;
	if (!words->count)
		return 0;
	saved_add_words(&script->saved, words);
	if (request_parse(&req, words->list, words->count) ||
	    saved_add_request(&script->saved, &req))
		return -1;
	if (script->visit && script->visit(&req))
		return -1;
	return script->answers.count ? answers_tend(&script->answers, script->session) : 0;
}

static int read_lines(struct script *script, const char *text, size_t size)
{
	struct words *words = malloc(sizeof(*words));
	int ret = words ? 0 : error_no_memory();
	const char *end = text + size;

	/* Padding from CP/M and DOS */
	while (end > text && (end[-1] == CTRL_Z || !end[-1]))
		end--;

	while (text < end && !ret) {
		const char *line = text;
		size_t len = text_next_line(&text, end);

		script->line++;
		if (read_line(script, line, len, words))
			ret = error_prefix("%s: line %u", script->name, script->line);
	}
	free(words);
	return ret;
}

static void forget(struct script *script)
{
	tdestroy(script->future.tree, free);
	saved_clear(&script->saved);
}

/* After the last line; @ret is the result so far. */
static int finish(struct script *script, int ret)
{
	if (!ret && saved_check_whole(&script->saved))
		ret = error_prefix("%s: line %u", script->name, script->line);
	forget(script);
	return script->answers.dialogues ? answers_finish(&script->answers, ret, script->session) :
					   ret;
}

int script_read(struct script *script, const char *text, size_t size)
{
	return finish(script, read_lines(script, text, size));
}

int script_checksum(struct mcs85_board *board, const char *text, size_t size, __u32 *checksum)
{
	struct script script = {
		.session = &(struct session){ .board = board },
		.name = "the board has changed meanwhile; try again",
	};
	int ret = read_lines(&script, text, size);

	*checksum = script.saved.checksum;
	forget(&script);
	return ret;
}

int script_run_line(struct request *req)
{
	if (request_run(req))
		return -1;
	return hooks_go_on(&req->hooks, 0, 0) ? 0 : error_interrupted();
}

static int run_file(struct script *script, const char *path)
{
	struct script check = { .session = script->session, .name = script->name };
	size_t size;
	char *text;
	int ret;

	if (file_read(text_open(file_open(path)), script->name, SCRIPT_FILE_MAX, &text, &size))
		return -1;
	ret = script_read(&check, text, size) ?: read_lines(script, text, size);
	free(text);
	return ret;
}

/* Line by line, so that a person or a program can wait for each answer. */
static int read_stream(struct script *script, FILE *input)
{
	char line[SCRIPT_LINE_MAX + sizeof("\r\n")];

	while (!feof(input)) {
		size_t len = 0;

		for (int c = 0; c != '\n' && len < sizeof(line) && (c = getc(input)) != EOF;)
			line[len++] = c;
		if (ferror(input)) {
			error_reading();
			return error_prefix("%s", script->name);
		}
		if (len == sizeof(line)) {
			error_line_too_long();
			return error_prefix("%s: line %u", script->name, script->line + 1);
		}
		if (read_lines(script, line, len))
			return -1;
	}
	return 0;
}

static int run_stream(struct script *script)
{
	FILE *input = text_open(file_open("-"));
	int ret = input ? read_stream(script, input) : error_prefix("%s", script->name);

	if (input)
		fclose(input);
	return ret;
}

int script_run(struct session *session, const char *path, int (*visit)(struct request *req))
{
	struct script script = { .session = session, .name = file_name(path), .visit = visit };
	struct stat input;

	if (strcmp(path, "-") || (!fstat(STDIN_FILENO, &input) && S_ISREG(input.st_mode)))
		return finish(&script, run_file(&script, path));
	return finish(&script, run_stream(&script));
}

int mcs85_board_script(struct mcs85_board *board, const char *path, const struct mcs85_hooks *hooks)
{
	struct session session = { .board = board, .hooks = hooks };

	if (!hooks_go_on(hooks, 0, 0))
		return error_interrupted();
	return error_result(script_run(&session, path, script_run_line));
}
