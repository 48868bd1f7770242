/* SPDX-License-Identifier: MIT */
/* Files that users name, and text in the encodings that editors save. */
#ifndef LIBMCS85_FILE_H
#define LIBMCS85_FILE_H

#include "tools/lib/error.h"

/* Ends a text file on CP/M and DOS. */
#define CTRL_Z	0x1a

/*
 * Call this first in main(). If stdin, stdout or stderr is closed, the next file to be
 * opened would take its place, and messages could go into a chip's memory. So each
 * gets a descriptor that still fails with EBADF. Returns -1 if that cannot be done.
 */
int reserve_standard_files(void);

/* How messages name @path: "-" is standard input. */
const char *file_name(const char *path);

/* A descriptor of the caller's own to read @path from, or -1 with errno set. */
int file_open(const char *path);

/* Read at most @max bytes, or refuse. The caller frees *@data. */
int file_read(const char *path, size_t max, char **data, size_t *size, struct error *err);

enum text_encoding { TEXT_BYTES, TEXT_UTF16_LE, TEXT_UTF16_BE };

/* Tell the encoding from the start of a file. Returns the size of its byte order mark. */
size_t text_detect(const char *text, size_t size, enum text_encoding *encoding);

/*
 * Drop the first @from bytes and narrow UTF-16, in place; characters past ASCII
 * become '?' in the latter. Returns the new size.
 */
size_t text_narrow(char *text, size_t size, size_t from, enum text_encoding encoding);

/* Both steps, for a whole file. */
size_t text_decode(char *text, size_t size);

/*
 * The length of the line at *@pos, which ends in LF, CRLF, CR or at @end.
 * Moves *@pos to the next line.
 */
size_t text_next_line(const char **pos, const char *end);

#endif
