/* SPDX-License-Identifier: GPL-2.0-only */
/* Standard input, a byte at a time and without waiting. */
#ifndef MCS85_RUN_TERMINAL_H
#define MCS85_RUN_TERMINAL_H

#include <stdbool.h>

/* If standard input is our terminal, take its keys unechoed, and return true. */
bool terminal_open(void);
void terminal_close(void);

/* The next byte, or -1 if there is none now. Letters typed at a terminal are capitals. */
int terminal_read(void);

#endif /* MCS85_RUN_TERMINAL_H */
