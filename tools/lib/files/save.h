/* SPDX-License-Identifier: MIT */
#ifndef LIBMCS85_SAVE_H
#define LIBMCS85_SAVE_H

#include "tools/lib/error.h"

/* As mcs85_board_save_file(), but into memory. The caller frees *@text. */
int save_text(struct mcs85_board *board, const char *const *names, size_t count, bool with_devices,
	      char **text, size_t *size);

#endif
