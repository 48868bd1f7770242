/* SPDX-License-Identifier: MIT */
/* The few kernel idioms that the tools use. */
#ifndef LIBMCS85_UTIL_H
#define LIBMCS85_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <time.h>
#include <linux/types.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#endif

#ifndef BIT
#define BIT(n)			(1U << (n))
#endif

#ifndef __printf
#define __printf(string, first)	__attribute__((__format__(printf, string, first)))
#endif

#ifndef __always_unused
#define __always_unused		__attribute__((__unused__))
#endif

#define NSEC_PER_MSEC		1000000ULL
#define NSEC_PER_SEC		1000000000ULL
#define FOREVER			(~0ULL)

/* CLOCK_MONOTONIC, which goes on while a local board's time stands still. */
static inline __u64 real_time_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

#endif
