/* SPDX-License-Identifier: MIT */
#ifndef LIBMCS85_MEMORY_H
#define LIBMCS85_MEMORY_H

#include "tools/lib/script/request.h"

#define MEMORY_ROW	16	/* bytes in a line of text */

struct memory_row {
	char text[80];
};

/* The chip's whole memory */
int memory_read(const struct chip *chip, __u8 mem[MEMORY_MAX], struct error *err);

/* The address, bytes and characters of the row that starts at @addr */
const char *memory_format_row(const __u8 *mem, unsigned int addr, struct memory_row *row);

#endif
