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

void console_open(struct console *console, struct bus *bus, const struct options *options)
{
	const struct board *board = bus->board;

	*console = (struct console){
		.bus = bus,
		.keypad = board->keypad && !options->tty,
		.script = options->keys ?: "",
		.key_gap = ms_to_clocks(board, KEY_GAP_MS),
		.next_key = ms_to_clocks(board, KEY_GAP_MS),
	};
	if (options->tty || console->keypad)
		console->live = terminal_open();

	if (options->tty) {
		teletype_init(&console->tty, board->hz, terminal_read, stdout);
		bus->tty = &console->tty;
	} else if (console->keypad) {
		if (console->live && can_draw())
			fputs(keys_legend, stdout);
		display_init(&console->display, stdout, can_draw(), ms_to_clocks(board, SETTLE_MS));
	}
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

static int press(struct console *console, enum key key)
{
	struct bus *bus = console->bus;
	bool level = bus->cpu.levels & BIT(I8085_RST75);

	switch (key) {
	case KEY_NONE:
		break;
	case KEY_RESET:
		return bus_reset(bus);
	case KEY_VECT:
		/* One rising edge, whatever level a chip holds that input at */
		i8085_set_input(&bus->cpu, I8085_RST75, !level);
		i8085_set_input(&bus->cpu, I8085_RST75, level);
		break;
	case KEY_QUIT:
		console->quit = true;
		break;
	default:
		bus_press(bus, key);
	}
	return 0;
}

/* A list waits for the program to read each key. A person does not, and can press RESET. */
static enum key next_key(struct console *console)
{
	enum key key = console->bus->kdc.keys ? KEY_NONE : keys_next(&console->script);

	return key == KEY_NONE && console->live ? keys_typed(terminal_read()) : key;
}

int console_step(struct console *console)
{
	uint64_t now = console->bus->cpu.clocks;

	if (!console->keypad)
		return 0;

	display_update(&console->display, &console->bus->kdc, now);
	if (now < console->next_key)
		return 0;
	console->next_key = now + console->key_gap;
	return press(console, next_key(console));
}
