// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <histedit.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tools/lib/util.h"
#include "tools/run/prompt.h"
#include "tools/run/signals.h"

#define PROMPT		"(8085) "
#define HISTORY_LINES	1000

static struct bus *waiting_bus;
static bool live;

/* Both are NULL unless standard output is a terminal too. */
static EditLine *editor;
static History *past;

/* Unbuffered, since the board's console reads the same terminal. -1 is the end, or a signal. */
static int read_byte(void)
{
	unsigned char byte;

	if (!bus_wait_for_input(waiting_bus, STDIN_FILENO) || read(STDIN_FILENO, &byte, 1) != 1)
		return -1;
	return byte;
}

/* libedit's own reading could sleep through a signal that came just before it. */
static int editor_read(__always_unused EditLine *self, wchar_t *character)
{
	int byte = read_byte();

	*character = byte < 0 ? 0 : byte;
	return byte < 0 ? 0 : 1;
}

static char *editor_prompt(__always_unused EditLine *self)
{
	return PROMPT;
}

void prompt_open(struct bus *bus)
{
	HistEvent event;

	waiting_bus = bus;
	live = isatty(STDIN_FILENO);
	if (!live || !isatty(STDOUT_FILENO))
		return;

	past = history_init();
	editor = past ? el_init("mcs85run", stdin, stdout, stderr) : NULL;
	if (!editor)
		return;
	history(past, &event, H_SETSIZE, HISTORY_LINES);
	history(past, &event, H_SETUNIQUE, 1);
	el_set(editor, EL_HIST, history, past);
	el_set(editor, EL_EDITOR, "emacs");
	el_set(editor, EL_PROMPT, editor_prompt);
	el_set(editor, EL_GETCFN, editor_read);
	el_source(editor, NULL);
}

void prompt_close(void)
{
	if (editor)
		el_end(editor);
	if (past)
		history_end(past);
	editor = NULL;
	past = NULL;
}

bool prompt_is_live(void)
{
	return live;
}

static enum prompt_result read_edited(char *line)
{
	const char *typed;
	HistEvent event;
	int len;

	/* The window may have changed since the last line. */
	el_resize(editor);
	typed = el_gets(editor, &len);
	if (!typed || signals_caught())
		return PROMPT_END;

	len = strcspn(typed, "\n");
	if (len > PROMPT_LINE_MAX)
		return PROMPT_TOO_LONG;
	snprintf(line, PROMPT_LINE_MAX + 1, "%.*s", len, typed);
	if (len)
		history(past, &event, H_ENTER, line);
	return PROMPT_LINE;
}

static enum prompt_result read_plain(char *line)
{
	size_t len = 0;
	int byte;

	fputs(PROMPT, stdout);
	fflush(stdout);
	/* A tab, or the CR of a CR LF, only separates words; and no escape should be echoed. */
	while ((byte = read_byte()) >= 0 && byte != '\n' && len <= PROMPT_LINE_MAX)
		line[len++] = iscntrl(byte) ? ' ' : byte;
	while (byte >= 0 && byte != '\n')
		byte = read_byte();
	if (signals_caught() || (byte < 0 && !len))
		return PROMPT_END;

	if (!live)
		printf("%.*s\n", (int)len, line);
	if (len > PROMPT_LINE_MAX)
		return PROMPT_TOO_LONG;
	line[len] = '\0';
	return PROMPT_LINE;
}

enum prompt_result prompt_read(char line[PROMPT_LINE_MAX + 1])
{
	for (;;) {
		enum prompt_result result;

		fflush(stdout);
		result = editor ? read_edited(line) : read_plain(line);
		if (result != PROMPT_END)
			return result;

		/* At a terminal, Ctrl-C only drops the line. */
		putchar('\n');
		if (!live || !signals_take_interrupt())
			return PROMPT_END;
	}
}
