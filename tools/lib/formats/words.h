/* SPDX-License-Identifier: MIT */
/* A line of a script as words, and back. */
#ifndef LIBMCS85_WORDS_H
#define LIBMCS85_WORDS_H

#include "tools/lib/error.h"

#define SCRIPT_LINE_MAX	32768

/* Too large for the stack */
struct words {
	char *list[SCRIPT_LINE_MAX / 2 + 1];
	int count;
	char text[SCRIPT_LINE_MAX + 1];
};

/* Room for a name in quotes, if it is all apostrophes */
struct quoted {
	char text[sizeof("''") + MCS85_GPIO_NAME_MAX * (sizeof("'\"'\"'") - 1)];
};

#define error_line_too_long() \
	error_set("the line is too long; the limit is %d bytes", SCRIPT_LINE_MAX)

/* Split the line of @len bytes at @pos, and leave out its quotes and its comment. */
int words_split(const char *pos, size_t len, struct words *words);

/* A label, a line's name or a consumer, as one word of a script or of a shell. */
const char *script_quote(const char *name, struct quoted *quoted);

/* A saved board's checksum after this line, if it was @crc before. It starts at 0. */
__u32 words_checksum(__u32 crc, const struct words *words);

#endif
