/* SPDX-License-Identifier: MIT */
/* The one libmcs85 board that a tool works on: the kernel's, unless --local says otherwise. */
#ifndef LIBMCS85_DEFAULT_BOARD_H
#define LIBMCS85_DEFAULT_BOARD_H

#include <libmcs85.h>

#include "tools/lib/error.h"

#define CHIP_DEV_DIR	"/dev/mcs85"
#define CHIP_CLASS_DIR	"/sys/class/mcs85"

/* Use a local board with the module's two default chips. Call it before anything else here. */
int backend_use_local(struct error *err);
bool backend_is_local(void);

/* The board, which is opened when it is first needed; or NULL. */
struct mcs85_board *backend_board(struct error *err);
void backend_close(void);

/* Fails, with the way out, if the board is the kernel's and the module is not loaded. */
int backend_check(struct error *err);

#endif
