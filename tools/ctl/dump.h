/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TOOLS_CTL_DUMP_H
#define TOOLS_CTL_DUMP_H

#include "tools/lib/util.h"

#define MEMORY_ROW	16	/* bytes in a line of text */

struct memory_row {
	char text[80];
};

/* The address, bytes and characters of the row that starts at @addr */
const char *memory_format_row(const __u8 *mem, unsigned int addr, struct memory_row *row);

#endif
