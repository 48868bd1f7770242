// SPDX-License-Identifier: GPL-2.0-only
/* trace and save. */
#include <string.h>

#include "tools/ctl/commands.h"
#include "tools/ctl/stop.h"
#include "tools/lib/files/feed.h"
#include "tools/lib/formats/number.h"

static int parse_trace(struct request *req)
{
	const char *duration = req->options[OPT_DURATION];

	if (!req->options[OPT_VCD])
		return error_set("trace needs --vcd FILE; '-' is standard output");
	if (parse_chip_names(req) ||
	    parse_choice(req->options[OPT_AXIS] ?: "time", "axis", AXES, &req->choice))
		return -1;
	if (trace_check_axis(req->choice == MCS85_AXIS_CLOCKS, req->num_args))
		return -1;

	req->ns = FOREVER;
	return duration ? parse_seconds(duration, "--duration", &req->ns) : 0;
}

static int record(struct request *req, struct mcs85_chip *const *chips)
{
	struct mcs85_trace *trace = mcs85_trace_open(req->session->board, chips, req->num_args,
						     req->options[OPT_VCD], req->choice);
	struct error first;

	if (!trace)
		return -1;
	stop_catch_impatiently();
	if (!mcs85_trace_run(trace, req->ns, &req->hooks))
		return mcs85_trace_close(trace, &req->hooks);
	first = error_save();
	mcs85_trace_close(trace, &req->hooks);
	return error_restore(&first);
}

static int run_trace(struct request *req)
{
	struct mcs85_chip *chips[FEED_CHIPS_MAX];
	int count, ret;

	for (count = 0; count < req->num_args; count++) {
		chips[count] = request_open(req, req->args[count], MCS85_OPEN_READ_ONLY);
		if (!chips[count])
			break;
	}
	ret = count < req->num_args ? -1 : record(req, chips);
	while (count)
		mcs85_chip_close(chips[--count]);
	return ret;
}

static int run_save(struct request *req)
{
	static char names[MCS85_CHIPS_MAX][MCS85_NAME_SIZE];
	const char *list[MCS85_CHIPS_MAX];

	/* A script may call a chip otherwise than the board does. */
	for (int i = 0; i < req->num_args; i++) {
		struct mcs85_chip *chip __closes =
			request_open(req, req->args[i], MCS85_OPEN_READ_ONLY);

		if (!chip)
			return -1;
		list[i] = strcpy(names[i], chip->info.name);
	}
	return mcs85_board_save_file(req->session->board, list, req->num_args,
				     req->options[OPT_OUTPUT] ?: "-");
}

const struct command trace_command = {
	.name = "trace",
	.usage = "CHIP... --vcd FILE [--duration SECONDS] [--axis " AXES "]",
	.summary = "Record a waveform for GTKWave or PulseView",
	.min_args = 1,
	.max_args = FEED_CHIPS_MAX,
	.options = OPT(VCD) | OPT(DURATION) | OPT(AXIS),
	.parse = parse_trace,
	.run = run_trace,
};

const struct command save_command = {
	.name = "save",
	.usage = "[CHIP...] [--output FILE]",
	.summary = "Write a board file that has the chips' whole state",
	.max_args = MCS85_CHIPS_MAX,
	.options = OPT(OUTPUT),
	.parse = parse_chip_names,
	.run = run_save,
};
