/* SPDX-License-Identifier: GPL-2.0-only */
/* Clocks of a CPU at @hz, and nanoseconds. Whole seconds go apart, so that the products fit. */
#ifndef MCS85_RUN_CLOCKS_H
#define MCS85_RUN_CLOCKS_H

#include <stdint.h>

#include "tools/lib/util.h"

/* Rounded up, so that a chip's own clock of the same rate has made as many pulses by then. */
static inline uint64_t clocks_to_ns(uint64_t clocks, unsigned int hz)
{
	return clocks / hz * NSEC_PER_SEC + (clocks % hz * NSEC_PER_SEC + hz - 1) / hz;
}

static inline uint64_t nearest_clock(uint64_t ns, unsigned int hz)
{
	return ns / NSEC_PER_SEC * hz + (ns % NSEC_PER_SEC * hz + NSEC_PER_SEC / 2) / NSEC_PER_SEC;
}

/* The first clock for which clocks_to_ns() gives @ns or more */
static inline uint64_t first_clock_from(uint64_t ns, unsigned int hz)
{
	if (!ns--)
		return 0;
	return ns / NSEC_PER_SEC * hz + ns % NSEC_PER_SEC * hz / NSEC_PER_SEC + 1;
}

#endif /* MCS85_RUN_CLOCKS_H */
