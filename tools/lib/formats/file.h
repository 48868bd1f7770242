/* SPDX-License-Identifier: MIT */
/* Files that users name. */
#ifndef LIBMCS85_FILE_H
#define LIBMCS85_FILE_H

#include "tools/lib/formats/stream.h"
#include "tools/lib/formats/text.h"

/* How messages name @path: "-" is standard input. */
const char *file_name(const char *path);

/* A stream of the caller's own to read @path from, or NULL. */
FILE *file_open(const char *path);

/*
 * Read all of @file, which may be NULL after a failure, and close it. More than @max bytes
 * are refused. An error begins with @name. The caller frees *@data.
 */
int file_read(FILE *file, const char *name, size_t max, char **data, size_t *size);

/* A stream of the caller's own that writes @path from empty, or stdout. NULL sets only errno. */
FILE *file_create(const char *path);

/* The descriptor of a new file with no name in temporary_directory(). -1 sets only errno. */
int file_temporary(void);
const char *temporary_directory(void);

/* The sentence for errno, after reading has failed. Returns -1. */
int error_reading(void);

/* Fails if anything that was written to @file, which messages call @name, is lost. */
int file_flush(FILE *file, const char *name);

#endif
