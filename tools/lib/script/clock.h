/* SPDX-License-Identifier: MIT */
#ifndef LIBMCS85_CLOCK_H
#define LIBMCS85_CLOCK_H

#include "tools/lib/pins.h"

/* A rate in Hz, or "external" */
int parse_clock(const char *text, __u64 *hz, struct error *err);

/* Give the timer pulses, in steps that listeners can follow where that is cheap. */
int clock_tick(const struct chip *chip, __u64 clocks, struct error *err);

#endif
