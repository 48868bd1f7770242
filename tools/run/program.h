/* SPDX-License-Identifier: GPL-2.0-only */
/* The images of a run, merged and checked before any chip is touched. */
#ifndef MCS85_RUN_PROGRAM_H
#define MCS85_RUN_PROGRAM_H

#include "tools/run/board.h"

#define ROM_BLANK	0xff	/* a byte that has not been programmed */

/* Starts zeroed. Bytes aimed at a mirror are kept at the chip's first address. */
struct program {
	uint8_t data[I8085_MEM_SIZE];
	const char *source[I8085_MEM_SIZE];	/* the argument that gave it; NULL in a gap */
	bool fills[BOARD_SLOTS];		/* some byte is for the chip in that slot */
	struct program_start {
		const char *source;		/* NULL if there is none */
		unsigned int addr;
	} start, other_start;			/* the first that an image has; one that differs */
};

/* An image's argument is FILE, or FILE@ADDR. This is the length of its FILE. */
size_t program_path_length(const char *arg);

/* @arg must outlive @program. @flags is 0, or one of MCS85_IMAGE_RAW, _HEX and _DECIMAL. */
int program_add(struct program *program, const struct board *board, const char *arg,
		unsigned int flags);

/* Where the CPU starts, unless the user says: at 0, or at an image's start address. */
int program_find_start(const struct program *program, const struct board *board, uint16_t *start);

/* Copy @size bytes from address @first, skipping gaps. Returns whether there were any. */
bool program_copy(const struct program *program, unsigned int first, unsigned int size,
		  uint8_t *mem);

#endif /* MCS85_RUN_PROGRAM_H */
