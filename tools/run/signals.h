/* SPDX-License-Identifier: GPL-2.0-only */
/* The signals that end a run in good order: with whole files, and the terminal restored. */
#ifndef MCS85_RUN_SIGNALS_H
#define MCS85_RUN_SIGNALS_H

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>

void signals_catch(void);

/* The number of the one that has come, or 0 */
int signals_caught(void);

/* If that is SIGINT, forget it and return true. */
bool signals_take_interrupt(void);

/* poll() with no timeout. False if a signal has come, during the wait or before. */
bool signals_poll(struct pollfd *fds, size_t count);

/* If a signal has come, die of it, so that a shell sees why. */
void signals_raise(void);

#endif /* MCS85_RUN_SIGNALS_H */
