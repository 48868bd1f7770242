/* SPDX-License-Identifier: MIT */
#ifndef LIBMCS85_PROBE_H
#define LIBMCS85_PROBE_H

#include "tools/lib/pins.h"

/* Fails, with the reason, if setting the rest level of these pins will not show. */
int check_drivable(const struct chip *chip, const struct mcs85_state *state, __u32 mask,
		   struct error *err);

#endif
