/* SPDX-License-Identifier: GPL-2.0-only */
/* The debugger's command lines: edited at a terminal, or read from anything else. */
#ifndef MCS85_RUN_PROMPT_H
#define MCS85_RUN_PROMPT_H

#include "tools/run/bus.h"

#define PROMPT_LINE_MAX	1000	/* characters */

enum prompt_result {
	PROMPT_LINE,
	PROMPT_TOO_LONG,
	PROMPT_END,	/* of the input; or a signal has come, other than Ctrl-C at a terminal */
};

/* @bus is kept recording while the prompt waits. If that fails, the input ends. */
void prompt_open(struct bus *bus);
void prompt_close(void);

/* Whether a person is typing the commands */
bool prompt_is_live(void);

/* Read a line, without its end. One that nobody typed is echoed, to make a transcript. */
enum prompt_result prompt_read(char line[PROMPT_LINE_MAX + 1]);

#endif /* MCS85_RUN_PROMPT_H */
