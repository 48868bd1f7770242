/* SPDX-License-Identifier: MIT */
/* The checks of mcs85_chip_play_file() that need no chip and no file. */
#ifndef LIBMCS85_PLAY_H
#define LIBMCS85_PLAY_H

#include "tools/lib/error.h"

#define PLAY_REPEAT_MAX	1000000000
#define SPEED_RANGE	"--speed takes 0.000001 to 1000000"

int play_check(const struct mcs85_play *options);

#endif
