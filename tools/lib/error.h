/* SPDX-License-Identifier: MIT */
/*
 * The sentence behind mcs85_error(). Whoever finds a failure sets it and returns -1, callers
 * put the place in front, and a tool's main() prints it. Each thread has its own.
 */
#ifndef LIBMCS85_ERROR_H
#define LIBMCS85_ERROR_H

#include <errno.h>

#include <libmcs85.h>

#include "tools/lib/util.h"

struct error {
	int number;
	char text[1024];
};

/* All return -1, and set errno. An argument may be mcs85_error() itself. */
__printf(2, 3) __attribute__((cold)) int error_code(int number, const char *format, ...);
#define error_set(...)		error_code(EINVAL, __VA_ARGS__)
#define error_no_memory()	error_code(ENOMEM, "out of memory")
#define error_interrupted()	error_code(EINTR, "interrupted")

/* Put this and ": " before the sentence. */
__printf(1, 2) int error_prefix(const char *format, ...);

/* To keep a failure across cleaning up that may fail too. Restoring returns -1. */
struct error error_save(void);
int error_restore(const struct error *saved);

/* For work that goes on after a failure: add this one to @all, which starts zeroed. */
void error_gather(struct error *all);

/* The result of a public call that may have cleaned up since it failed: sets errno again. */
int error_result(int result);

static inline int check_flags(unsigned int flags, unsigned int known)
{
	return flags & ~known ? error_set("unknown flags 0x%x", flags & ~known) : 0;
}

/* The caller's struct mcs85_hooks, which may be NULL. */
__printf(2, 3) void hooks_warn(const struct mcs85_hooks *hooks, const char *format, ...);
bool hooks_go_on(const struct mcs85_hooks *hooks, __u64 done, __u64 total);

/* The longest wait between two calls of hooks_go_on() */
#define GO_ON_NS	(100 * NSEC_PER_MSEC)

/* For work of unknown cost: how much to do next, if @step has just been done since @began_ns. */
static inline __u64 next_step(__u64 step, __u64 began_ns)
{
	if (real_time_ns() - began_ns > GO_ON_NS)
		return step - step / 2;
	return step > FOREVER / 2 ? step : 2 * step;
}

#endif
