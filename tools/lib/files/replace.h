/* SPDX-License-Identifier: MIT */
#ifndef LIBMCS85_REPLACE_H
#define LIBMCS85_REPLACE_H

#include "tools/lib/error.h"

/* Write all of @text to @path, or to standard output for "-". A failure spares the old file. */
int file_replace(const char *path, const char *text, size_t size);

#endif
