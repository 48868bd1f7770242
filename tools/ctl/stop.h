/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Ctrl-C, SIGTERM and SIGHUP, for commands that have something to finish.
 * Between stop_begin() and stop_end() they only make a descriptor readable.
 * Such pairs may nest.
 */
#ifndef TOOLS_CTL_STOP_H
#define TOOLS_CTL_STOP_H

#include "tools/lib/error.h"

/* Returns the descriptor, for poll(), or -1. */
int stop_begin(struct error *err);
void stop_end(void);

/* Stays true after stop_end(), so that a script ends too. */
bool stop_requested(void);

/* Wait for @ns, or until a stop is requested. */
int stop_sleep(__u64 ns, struct error *err);

#endif
