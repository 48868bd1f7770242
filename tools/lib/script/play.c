// SPDX-License-Identifier: MIT
/* play. */
#include "tools/lib/files/play.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/script/commands.h"

static int parse_options(const struct request *req, const char *maps[REPEATS_MAX + 1],
			 struct mcs85_play *options)
{
	const char *speed = req->options[OPT_SPEED] ?: "1", *axis = req->options[OPT_AXIS];
	__u64 billionths, repeat;
	int choice;

	*options = (struct mcs85_play){ .maps = maps, .timescale = req->options[OPT_TIMESCALE] };
	for (int i = 0; i < req->num_repeats; i++)
		maps[i] = req->repeats[i].value;
	maps[req->num_repeats] = NULL;

	if ((axis && parse_choice(axis, "axis", AXES, &choice)) ||
	    parse_number(req->options[OPT_REPEAT] ?: "1", "--repeat", PLAY_REPEAT_MAX, &repeat))
		return -1;
	if (!repeat)
		return error_set("--repeat takes 1 or more");
	if (parse_seconds(speed, "", &billionths) || !billionths || billionths % 1000)
		return error_set(SPEED_RANGE ", such as 0.5; not '%.64s'", speed);

	options->speed = billionths / 1e9;
	options->repeat = repeat;
	if (axis)
		options->flags = choice == MCS85_AXIS_CLOCKS ? MCS85_PLAY_CLOCKS : MCS85_PLAY_TIME;
	if (req->options[OPT_TICK])
		options->flags |= MCS85_PLAY_TICK;
	return play_check(options);
}

static int parse_play(struct request *req)
{
	const char *maps[REPEATS_MAX + 1];
	struct mcs85_play options;

	return parse_input(req, req->args[1]) ?: parse_options(req, maps, &options);
}

static int run_play(struct request *req)
{
	const char *maps[REPEATS_MAX + 1];
	struct mcs85_play options;

	return parse_options(req, maps, &options) ?:
	       mcs85_chip_play_file(req->chip, req->args[1], &options, sizeof(options),
				    &req->hooks);
}

static int check_waveform(struct request *req)
{
	const char *maps[REPEATS_MAX + 1];
	struct mcs85_play options;

	return parse_options(req, maps, &options) ?:
	       play_check_file(req->chip, req->args[1], &options);
}

const struct command play_command = {
	.name = "play",
	.usage = "CHIP FILE [--map SIGNAL=PIN]... [--axis " AXES
		 "] [--tick] [--speed FACTOR] [--repeat N] [--timescale UNIT]",
	.summary = "Drive the pins from a waveform, at exact times",
	.min_args = 2,
	.max_args = 2,
	.options = OPT(MAP) | OPT(AXIS) | OPT(TICK) | OPT(SPEED) | OPT(REPEAT) |
		   OPT(TIMESCALE),
	.access = CHANGES_CHIP,
	.parse = parse_play,
	.run = run_play,
	.check_file = check_waveform,
};
