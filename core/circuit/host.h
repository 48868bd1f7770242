/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the circuit needs that the kernel and the C library spell differently. */
#ifndef MCS85_CIRCUIT_HOST_H
#define MCS85_CIRCUIT_HOST_H

#include "../pins.h"

#ifdef __KERNEL__

#include <linux/bitops.h>
#include <linux/build_bug.h>
#include <linux/compiler.h>
#include <linux/errno.h>
#include <linux/math64.h>
#include <linux/string.h>

#define circuit_lowest_bit(set)		__ffs64(set)
#define circuit_count_bits(set)		hweight32(set)
#define circuit_divide(n, by, rest)	div_u64_rem(n, by, rest)
#define circuit_scale(n, times, by)	mul_u64_u32_div(n, times, by)
/* Store to a field that the host reads before it has the island's lock. */
#define circuit_publish(field, value)	WRITE_ONCE(field, value)

#else

#include <assert.h>
#include <errno.h>
#include <string.h>

#define circuit_lowest_bit(set)		__builtin_ctzll(set)
#define circuit_count_bits(set)		__builtin_popcount(set)
#define circuit_publish(field, value)	((field) = (value))

static inline uint64_t circuit_divide(uint64_t dividend, uint32_t divisor, uint32_t *rest)
{
	*rest = (uint32_t)(dividend % divisor);
	return dividend / divisor;
}

/* @n * @times / @by, rounded down, with no overflow on the way. */
static inline uint64_t circuit_scale(uint64_t n, uint32_t times, uint32_t by)
{
	return n / by * times + n % by * times / by;
}

#endif

#endif
