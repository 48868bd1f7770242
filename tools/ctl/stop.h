/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Ctrl-C, SIGTERM and SIGHUP. They end the process at once, unless a command has something
 * to finish or take back. Such a command asks stop_hooks whether to go on before it begins,
 * and from then until stop_release() these signals only make the answer no.
 */
#ifndef TOOLS_CTL_STOP_H
#define TOOLS_CTL_STOP_H

#include "tools/lib/error.h"

extern const struct mcs85_hooks stop_hooks;

void stop_catch(void);

/* For a command that writes until it is stopped: a full pipe must not hold up its end. */
void stop_catch_impatiently(void);

void stop_release(void);

/* Stays true after stop_release(), so that a script ends too. */
bool stop_requested(void);

#endif
