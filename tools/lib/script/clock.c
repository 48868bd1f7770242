// SPDX-License-Identifier: MIT
/* clock, tick and reset. */
#include <strings.h>

#include "tools/ctl/describe.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/script/clock.h"
#include "tools/lib/script/commands.h"

/*
 * One TICK hands only so many edges to listeners, and the fewer the more listeners there
 * are; but always the two of one period. So a tick goes a period at a time, unless it
 * makes more edges than any watch could hold. A stage is some periods between two
 * looks at the timer, which may stop.
 */
#define STAGE_PERIODS		128ULL
#define STEPPED_PERIODS_MAX	(MCS85_WATCH_QUEUE_MAX / 2)

int parse_clock(const char *text, __u64 *hz, struct error *err)
{
	*hz = MCS85_CLOCK_EXTERNAL;
	if (!strcasecmp(text, "external") ||
	    !parse_number(text, "the rate", MCS85_CLOCK_HZ_MAX, hz, err))
		return 0;
	return error_set(err, "'%.64s' is not a clock; give 1 to %u (in Hz) or 'external'",
			 text, MCS85_CLOCK_HZ_MAX);
}

static int check_timer(const struct chip *chip, struct error *err)
{
	if (has_timer(chip))
		return 0;
	return error_set(err, "%s is an %u, which has no timer", chip->info.name, chip->info.type);
}

/* Give some of *@clocks, and take them off. */
static int tick_stage(const struct chip *chip, const struct mcs85_timer_state *timer,
		      __u64 *clocks, struct error *err)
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
		if (chip_op(chip, &op, err))
			return -1;
	} while (*clocks && --steps);
	return 0;
}

int clock_tick(const struct chip *chip, __u64 clocks, struct error *err)
{
	const char *name = chip->info.name;

	if (check_timer(chip, err))
		return -1;
	do {
		struct mcs85_state state;

		if (chip_state(chip, &state, err))
			return -1;
		if (state.clock_hz)
			return error_set(err, "%s has an internal clock; %s %s external'",
					 name, "first run 'mcs85ctl clock", name);
		if (tick_stage(chip, &state.timer, &clocks, err))
			return -1;
	} while (clocks);
	return 0;
}

static int parse_clock_command(struct request *req, struct error *err)
{
	return parse_clock(req->args[1], &req->value, err);
}

static int run_clock(struct request *req, struct error *err)
{
	return chip_set_clock(&req->chip, req->value, err);
}

static int parse_tick(struct request *req, struct error *err)
{
	return parse_number(req->args[1], "the count", ~0ULL, &req->value, err);
}

static int run_tick(struct request *req, struct error *err)
{
	struct mcs85_state state;

	if (chip_state(&req->chip, &state, err) || clock_tick(&req->chip, req->value, err))
		return -1;
	if (state.flags & MCS85_STATE_IN_RESET)
		request_warn(req, "%s is held in reset, so its timer stands still",
			     req->chip.info.name);
	return 0;
}

static int run_reset(struct request *req, struct error *err)
{
	struct mcs85_op op = { .code = MCS85_OP_RESET };

	return chip_op(&req->chip, &op, err);
}

const struct command clock_command = {
	.name = "clock",
	.usage = "CHIP HZ|external",
	.summary = "Choose what the timer counts",
	.min_args = 2,
	.max_args = 2,
	.access = CHANGES_CHIP,
	.parse = parse_clock_command,
	.run = run_clock,
};

const struct command tick_command = {
	.name = "tick",
	.usage = "CHIP N",
	.summary = "Give an external clock N pulses",
	.min_args = 2,
	.max_args = 2,
	.access = CHANGES_CHIP,
	.parse = parse_tick,
	.run = run_tick,
};

const struct command reset_command = {
	.name = "reset",
	.usage = "CHIP",
	.summary = "Reset a chip; its memory stays",
	.min_args = 1,
	.max_args = 1,
	.access = CHANGES_CHIP,
	.run = run_reset,
};
