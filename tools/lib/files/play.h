/* SPDX-License-Identifier: MIT */
/* The checks of mcs85_chip_play_file() by themselves. */
#ifndef LIBMCS85_PLAY_H
#define LIBMCS85_PLAY_H

#include "tools/lib/error.h"

#define PLAY_REPEAT_MAX	1000000000
#define SPEED_RANGE	"--speed takes 0.000001 to 1000000"

/* Those that need no chip and no file */
int play_check(const struct mcs85_play *options);

/* Read the whole file, with options that have passed, and move no pin. */
int play_check_file(struct mcs85_chip *chip, const char *path, const struct mcs85_play *options);

#endif
