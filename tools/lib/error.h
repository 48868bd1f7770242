/* SPDX-License-Identifier: MIT */
/*
 * Errors as text. A function that takes a struct error returns 0, or -1 with
 * the cause in it. Callers add where it happened, and main() prints it.
 */
#ifndef LIBMCS85_ERROR_H
#define LIBMCS85_ERROR_H

#include "tools/lib/util.h"

/* Exit statuses, beside EXIT_SUCCESS and EXIT_FAILURE */
#define EXIT_USAGE	2

struct error {
	char text[1024];
};

/* Both return -1. error_prefix() puts its text and ": " before the message. */
__printf(2, 3) int error_set(struct error *err, const char *format, ...);
__printf(2, 3) int error_prefix(struct error *err, const char *format, ...);

/* Print "PROGRAM: text" on stderr, with control characters made harmless. */
__printf(1, 2) void print_error(const char *format, ...);

#endif
