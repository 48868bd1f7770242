/* SPDX-License-Identifier: GPL-2.0-only */
/* The files that a run writes. */
#ifndef MCS85_RUN_OUTPUTS_H
#define MCS85_RUN_OUTPUTS_H

#include <stdio.h>

#include "tools/run/options.h"

/* Starts zeroed. A file is NULL unless it was asked for; "-" is stdout. */
struct outputs {
	FILE *file[OUTPUTS];
};

/* Empties no file unless it has them all, and refuses one that is also an input. */
int outputs_open(struct outputs *outputs, const struct options *options);

/* Fails if a file has missed any of its bytes. Standard output is left to the caller. */
int outputs_close(struct outputs *outputs, const struct options *options);

#endif /* MCS85_RUN_OUTPUTS_H */
