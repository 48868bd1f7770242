// SPDX-License-Identifier: MIT
/* clock, tick, sleep and reset. */
#include <strings.h>
#include <sys/param.h>

#include "tools/lib/formats/number.h"
#include "tools/lib/script/commands.h"

int parse_clock(const char *text, __u64 *hz)
{
	*hz = MCS85_CLOCK_EXTERNAL;
	if (!strcasecmp(text, "external") ||
	    !parse_number(text, "the rate", MCS85_CLOCK_HZ_MAX, hz))
		return 0;
	return error_set("'%.64s' is not a clock; give 1 to %u (in Hz) or 'external'",
			 text, MCS85_CLOCK_HZ_MAX);
}

static int parse_clock_command(struct request *req)
{
	return parse_clock(req->args[1], &req->value);
}

static int run_clock(struct request *req)
{
	return mcs85_chip_set_clock(req->chip, req->value);
}

static int parse_tick(struct request *req)
{
	return parse_number(req->args[1], "the count", ~0ULL, &req->value);
}

static int run_tick(struct request *req)
{
	struct mcs85_state state;

	if (chip_state(req->chip, &state) || chip_tick(req->chip, req->value, &req->hooks))
		return -1;
	if (state.flags & MCS85_STATE_IN_RESET)
		request_warn(req, "%s is held in reset, so its timer stands still",
			     req->chip->info.name);
	return 0;
}

static int parse_sleep(struct request *req)
{
	return parse_seconds(req->args[0], "the delay", &req->ns);
}

static int run_sleep(struct request *req)
{
	struct mcs85_board *board = req->session->board;
	__u64 end = mcs85_board_now(board) + req->ns, now;
	__u64 step = GO_ON_NS;

	while ((now = mcs85_board_now(board)) < end) {
		__u64 began_ns = real_time_ns();

		if (!hooks_go_on(&req->hooks, 0, 0))
			return error_interrupted();
		if (mcs85_board_sleep(board, MIN(end - now, step)) && errno != EINTR)
			return -1;
		if (mcs85_board_is_local(board))
			step = next_step(step, began_ns);
	}
	return 0;
}

static int run_reset(struct request *req)
{
	return mcs85_chip_reset(req->chip);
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

const struct command sleep_command = {
	.name = "sleep",
	.usage = "SECONDS",
	.summary = "Wait, in a script",
	.min_args = 1,
	.max_args = 1,
	.parse = parse_sleep,
	.run = run_sleep,
};
