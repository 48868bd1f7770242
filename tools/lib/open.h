/* SPDX-License-Identifier: MIT */
/* An open chip, with errors that name the cause and the way out. */
#ifndef LIBMCS85_CHIP_H
#define LIBMCS85_CHIP_H

#include "tools/lib/default_board.h"

struct chip {
	struct mcs85_chip *handle;	/* NULL while it is not open */
	struct mcs85_info info;
};

/* Whether a chip could have this name. */
int chip_check_name(const char *name, struct error *err);

/* @mode is O_RDONLY or O_RDWR. */
int chip_open(struct chip *chip, const char *name, int mode, struct error *err);
void chip_close(struct chip *chip);

/* Explain errno, after a call on the chip has failed. Returns -1. */
int chip_error(const struct chip *chip, struct error *err);

int chip_op(const struct chip *chip, struct mcs85_op *op, struct error *err);
int chip_state(const struct chip *chip, struct mcs85_state *state, struct error *err);
int chip_set_clock(const struct chip *chip, __u32 hz, struct error *err);

/* With no sysfs, as in some containers, this gives the defaults. */
int chip_layout(const struct chip *chip, struct mcs85_layout *layout, struct error *err);

/* Replace the whole image of a ROM with its info.mem_size bytes from @data. */
int chip_load_rom(const struct chip *chip, const __u8 *data, struct error *err);

#endif
