/* SPDX-License-Identifier: MIT */
/* Streams that a child of fork() cannot disturb. */
#ifndef LIBMCS85_STREAM_H
#define LIBMCS85_STREAM_H

#include <stdio.h>

/*
 * As fdopen(), but only this process can use the stream, and only a regular file can seek.
 * @fd may be the -1 of a failure, and is closed if this fails. NULL sets only errno.
 */
FILE *stream_open(int fd, const char *mode);

#endif
