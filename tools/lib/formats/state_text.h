/* SPDX-License-Identifier: MIT */
/* A struct mcs85_snapshot as the KEY=VALUE words of a saved board's "state" lines. */
#ifndef LIBMCS85_STATE_TEXT_H
#define LIBMCS85_STATE_TEXT_H

#include <stdio.h>

#include "tools/lib/chip.h"

/* A snapshot that is being read, and the keys and rows of memory that it has been given */
struct state_reader {
	struct mcs85_snapshot snapshot;
	__u32 keys;
	__u64 rows;
};

/* Begin with what a file need not say: zeros, and blank memory. */
void state_begin(struct state_reader *reader, unsigned int type, __u32 clock_hz);
int state_parse(struct state_reader *reader, const char *word);

/* All but the type and the clock's rate, which are in the chip's "create" line. */
void state_print(const char *chip, const struct mcs85_snapshot *snapshot, FILE *file);

#endif
