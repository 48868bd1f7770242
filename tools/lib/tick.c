// SPDX-License-Identifier: MIT
/* A tick of any length, for the tools. */
#include "tools/lib/chip.h"
#include "tools/lib/state.h"

/*
 * One TICK hands only so many edges to listeners, and the fewer the more listeners there
 * are; but always the two of one period. So a tick goes a period at a time, unless it
 * makes more edges than any watch could hold. A stage is some periods between two
 * looks at the timer, which may stop.
 */
#define STAGE_PERIODS		128ULL
#define STEPPED_PERIODS_MAX	(MCS85_WATCH_QUEUE_MAX / 2)

/* Give some of *@clocks, and take them off. */
static int tick_stage(struct mcs85_chip *chip, const struct mcs85_timer_state *timer, __u64 *clocks)
{
	__u64 step = timer_count(timer->active), steps = STAGE_PERIODS;

	if (timer->next_change && (timer->flags & MCS85_TIMER_PENDING_START)) {
		/* The period is about to change. */
		step = timer->next_change;
		steps = 1;
	} else if (!timer->next_change || *clocks / step > STEPPED_PERIODS_MAX) {
		step = *clocks;
	}

	do {
		struct mcs85_op op = { .code = MCS85_OP_TICK };

		op.clocks = step < *clocks ? step : *clocks;
		*clocks -= op.clocks;
		if (mcs85_chip_run(chip, &op))
			return -1;
	} while (*clocks && --steps);
	return 0;
}

int chip_tick(struct mcs85_chip *chip, __u64 clocks, const struct mcs85_hooks *hooks)
{
	do {
		struct mcs85_state state;

		if (chip_state(chip, &state))
			return -1;
		if (tick_stage(chip, &state.timer, &clocks))
			return -1;
	} while (clocks);
	return 0;
}
