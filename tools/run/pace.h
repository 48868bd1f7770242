/* SPDX-License-Identifier: GPL-2.0-only */
/* Holds a count of clocks to wall time. */
#ifndef MCS85_RUN_PACE_H
#define MCS85_RUN_PACE_H

#include <stdbool.h>
#include <stdint.h>

struct pace {
	unsigned int hz;
	uint64_t epoch_ns;	/* when clock 0 was due, modulo 2^64 */
};

/* Make @clock due at @ns, a time as real_time_ns() gives. */
void pace_start(struct pace *pace, unsigned int hz, uint64_t clock, uint64_t ns);

/* Sleep until @clock is due, unless that is less than @slack_ns away. False after a signal. */
bool pace_wait(struct pace *pace, uint64_t clock, uint64_t slack_ns);

#endif /* MCS85_RUN_PACE_H */
