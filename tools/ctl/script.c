// SPDX-License-Identifier: GPL-2.0-only
/* script. */
#include "tools/common/tool.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/stop.h"
#include "tools/lib/script/script.h"

int run_outermost(struct request *req)
{
	int ret = request_run(req);

	stop_release();
	return ret;
}

static int run_line(struct request *req)
{
	return run_outermost(req) ?: stop_requested() ? error_interrupted() : 0;
}

static int parse_script(struct request *req)
{
	return req->script ? error_set("a script cannot run another script") : 0;
}

static int run_script(struct request *req)
{
	struct session *session = req->session;

	if (req->options[OPT_LOCAL]) {
		mcs85_board_close(session->board);
		session->board = tool_board(true);
	}
	return session->board ? script_run(session, req->args[0], run_line) : -1;
}

const struct command script_command = {
	.name = "script",
	.usage = "[--local] FILE",
	.summary = "Run commands, one a line; '-' is standard input",
	.min_args = 1,
	.max_args = 1,
	.options = OPT(LOCAL),
	.parse = parse_script,
	.run = run_script,
};
