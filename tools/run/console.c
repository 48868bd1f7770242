// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/run/console.h"
#include "tools/run/keys.h"
#include "tools/run/terminal.h"

/* In the board's own time. The display settles between keys, so each answer shows. */
#define SETTLE_MS	10
#define KEY_GAP_MS	20

static uint64_t ms_to_clocks(const struct board *board, unsigned int ms)
{
	return (uint64_t)board->hz * ms / 1000;
}

static bool can_draw(void)
{
	const char *term = getenv("TERM");

	return isatty(STDOUT_FILENO) && !(term && !strcmp(term, "dumb"));
}

static int no_key(void)
{
	return -1;
}

void console_open(struct console *console, struct bus *bus, const struct options *options)
{
	const struct board *board = bus->board;
	/* A prompt would land in the middle of a drawing. */
	bool drawn = can_draw() && !options->debug;

	*console = (struct console){
		.bus = bus,
		.keypad = board->keypad && !options->tty,
		.script = options->keys ?: "",
		.key_gap = ms_to_clocks(board, KEY_GAP_MS),
		.next_key = ms_to_clocks(board, KEY_GAP_MS),
	};
	if (options->tty) {
		/* Input that is not typed cannot be shared, and belongs to the debugger. */
		bool deaf = options->debug && !isatty(STDIN_FILENO);

		teletype_init(&console->tty, &options->serial, board->hz,
			      deaf ? no_key : terminal_read, stdout);
		bus->tty = &console->tty;
	}
	if (!options->debug)
		console_resume(console);

	if (console->keypad) {
		if (console->live && drawn)
			fputs(keys_legend, stdout);
		display_init(&console->display, stdout, drawn, ms_to_clocks(board, SETTLE_MS));
	}
}

void console_resume(struct console *console)
{
	if (console->bus->tty || console->keypad)
		console->live = terminal_open();
}

void console_suspend(struct console *console)
{
	if (console->keypad)
		display_flush(&console->display);
	if (console->tty.line_open)
		putchar('\n');
	console->tty.line_open = false;
	terminal_close();
}

void console_close(struct console *console)
{
	if (console->keypad)
		display_flush(&console->display);
	/* Leave the shell a line of its own. */
	if (console->bus->tty && isatty(STDOUT_FILENO))
		putchar('\n');
	console->bus->tty = NULL;
	terminal_close();
}

static void press(struct console *console, enum key key)
{
	switch (key) {
	case KEY_NONE:
		break;
	case KEY_RESET:
		bus_reset(console->bus);
		break;
	case KEY_VECT:
		bus_press_vect(console->bus);
		break;
	case KEY_QUIT:
		console->quit = true;
		break;
	default:
		bus_press(console->bus, key);
	}
}

/* A list waits for the program to read each key. A person does not, and can press RESET. */
static enum key next_key(struct console *console)
{
	enum key key = console->bus->kdc.keys ? KEY_NONE : keys_next(&console->script);

	return key == KEY_NONE && console->live ? keys_typed(terminal_read()) : key;
}

void console_step(struct console *console)
{
	uint64_t now = console->bus->cpu.clocks;

	if (!console->keypad)
		return;

	if (console->warnings != console->bus->mistakes.said && isatty(STDERR_FILENO))
		display_move_down(&console->display);
	console->warnings = console->bus->mistakes.said;
	display_update(&console->display, &console->bus->kdc, now);
	if (now < console->next_key)
		return;
	console->next_key = now + console->key_gap;
	press(console, next_key(console));
}
