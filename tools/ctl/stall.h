/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A command that catches signals cannot see them, or its time limit, while it is stuck
 * in write() because nobody reads its pipe. The pipe cannot be made non-blocking, since
 * other programs share that flag. So a thread looks on, and ends the process with an
 * error if the command is due to end and its output stays full.
 */
#ifndef TOOLS_CTL_STALL_H
#define TOOLS_CTL_STALL_H

#include <pthread.h>
#include <stdatomic.h>

#include "tools/lib/error.h"

/* The caller sets the first four fields, and zeroes the rest. */
struct stall_guard {
	int output_fd;		/* stderr is looked at too */
	const char *output_name;
	int stop_fd;		/* from stop_begin() */
	__u64 limit_ns;		/* from now; may be FOREVER */
	atomic_bool moved;
	int quit_fd;
	pthread_t thread;
};

int stall_guard_begin(struct stall_guard *guard, struct error *err);
void stall_guard_end(struct stall_guard *guard);

/* Tell the guard that output is moving, however slowly. */
static inline void stall_guard_progress(struct stall_guard *guard)
{
	atomic_store_explicit(&guard->moved, true, memory_order_relaxed);
}

#endif
