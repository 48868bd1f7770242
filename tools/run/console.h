/* SPDX-License-Identifier: GPL-2.0-only */
/* The operator's side of a board: the teletype, or the keypad and display, or nothing. */
#ifndef MCS85_RUN_CONSOLE_H
#define MCS85_RUN_CONSOLE_H

#include "tools/run/bus.h"
#include "tools/run/display.h"
#include "tools/run/options.h"

/**
 * struct console - what standard input and output are connected to
 * @bus: the board
 * @tty: the teletype, if @bus points to it
 * @keypad: the keypad and @display are in use
 * @display: the digits
 * @warnings: how many there had been at the last look
 * @live: someone is typing at a terminal
 * @script: what is left of --keys
 * @key_gap: clocks from one key to the next
 * @next_key: the first clock at which one may be pressed
 * @quit: the user has asked to stop
 */
struct console {
	struct bus *bus;
	struct teletype tty;
	bool keypad;
	struct display display;
	unsigned int warnings;
	bool live;
	const char *script;
	uint64_t key_gap;
	uint64_t next_key;
	bool quit;
};

void console_open(struct console *console, struct bus *bus, const struct options *options);
void console_close(struct console *console);

/* With --debug, the console has the terminal only from the first of these to the second. */
void console_resume(struct console *console);
void console_suspend(struct console *console);

/* Call after each bus_sync(). It may set bus->failed. */
void console_step(struct console *console);

#endif /* MCS85_RUN_CONSOLE_H */
