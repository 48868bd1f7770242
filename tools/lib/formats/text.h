/* SPDX-License-Identifier: MIT */
/*
 * The one place where bytes become text. A file is UTF-16 if its byte order mark says so, and
 * is then converted to UTF-8. Any other passes as it is.
 */
#ifndef LIBMCS85_TEXT_H
#define LIBMCS85_TEXT_H

#include <stdio.h>

#include "tools/lib/error.h"

/* Ends a text file on CP/M and DOS. */
#define CTRL_Z	0x1a

/*
 * The text in @bytes, without its mark; or NULL. It takes @bytes over, which may be NULL after
 * a failure. Unless there is something to convert, the result is @bytes itself. From a pipe,
 * each line can be read as soon as it has come.
 */
FILE *text_open(FILE *bytes);

bool text_is_utf8(const char *text, size_t size);

/* The sentence for a control character in what should be text. Returns -1. */
int error_not_text(unsigned char byte);

/*
 * The length of the line at *@pos, which ends in LF, CRLF, CR or at @end.
 * Moves *@pos to the next line.
 */
size_t text_next_line(const char **pos, const char *end);

#endif
