// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <time.h>

#include "tools/run/clocks.h"
#include "tools/run/pace.h"

/* Delays are made up for, but a process that was stopped must not race for minutes. */
#define LAG_MAX_NS	NSEC_PER_SEC

void pace_start(struct pace *pace, unsigned int hz, uint64_t clock, uint64_t ns)
{
	*pace = (struct pace){ .hz = hz, .epoch_ns = ns - clocks_to_ns(clock, hz) };
}

bool pace_wait(struct pace *pace, uint64_t clock, uint64_t slack_ns)
{
	/* Measured from the epoch, so that neither rounding nor oversleeping adds up. */
	uint64_t due = pace->epoch_ns + clocks_to_ns(clock, pace->hz);
	uint64_t now = real_time_ns();

	if (due > now + slack_ns) {
		struct timespec until = { due / NSEC_PER_SEC, due % NSEC_PER_SEC };

		return clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) != EINTR;
	}
	if (now > due + LAG_MAX_NS)
		pace->epoch_ns += now - due - LAG_MAX_NS;
	return true;
}
