/* SPDX-License-Identifier: GPL-2.0-only */
/* What mcs85ctl and mcs85run both do as programs. */
#ifndef TOOLS_COMMON_TOOL_H
#define TOOLS_COMMON_TOOL_H

#include "tools/lib/error.h"

/* An exit status, beside EXIT_SUCCESS and EXIT_FAILURE */
#define EXIT_USAGE	2

/*
 * Call this first in main(). If stdin, stdout or stderr is closed, the next file to be
 * opened would take its place, and messages could go into a chip's memory. So each
 * gets a descriptor that still fails with EBADF. Returns -1 if that cannot be done.
 */
int reserve_standard_files(void);

/* Print "PROGRAM: text" on stderr, with control characters made harmless. */
__printf(1, 2) void print_error(const char *format, ...);

/* The same, as the function warn of struct mcs85_hooks */
void print_warning(void *data, const char *text);

/* The kernel's board, loaded or not; or a local one with the module's two default chips. */
struct mcs85_board *tool_board(bool local);

#endif
