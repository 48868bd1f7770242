// SPDX-License-Identifier: GPL-2.0-only
/* mcs85ctl: the chips of the mcs85 module, from a shell. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/common/tool.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/stop.h"
#include "tools/lib/formats/file.h"

static const struct command *const commands[] = {
	&list_command, &show_command, &dump_command, &save_command,
	&watch_command, &trace_command, &panel_command, &script_command, NULL
};

static struct session session = {
	.hooks = &stop_hooks, .more_commands = commands, .keeps_chips = true,
};

static bool is_help_option(const char *word)
{
	return !strcmp(word, "--help") || !strcmp(word, "-h");
}

static int finish(void)
{
	return file_flush(stdout, "stdout") ? failure(EXIT_FAILURE) : EXIT_SUCCESS;
}

static int help(const char *topic)
{
	const struct command *command;

	if (!topic) {
		commands_help(&session, stdout);
		return finish();
	}

	command = command_find(&session, topic);
	if (!command)
		return failure(EXIT_USAGE);
	command_help(command, stdout);
	return finish();
}

/* Take "-- COMMAND..." from the end of an answer command, and return it; or NULL. */
static char **take_command(int *argc, char **argv)
{
	for (int i = 2; i + 1 < *argc && !strcasecmp(argv[1], answer_command.name); i++) {
		if (!strcmp(argv[i], "--")) {
			*argc = i;
			return argv + i + 1;
		}
	}
	return NULL;
}

int main(int argc, char **argv)
{
	struct request req = { .session = &session };
	char **command;
	int status;

	if (reserve_standard_files())
		return EXIT_FAILURE;
	if (argc < 2) {
		commands_help(&session, stderr);
		return EXIT_USAGE;
	}
	if (!strcmp(argv[1], "--version")) {
		puts("mcs85ctl " MCS85_VERSION);
		return finish();
	}
	if (is_help_option(argv[1]) || !strcasecmp(argv[1], "help"))
		return help(argv[2]);
	for (int i = 2; i < argc && strcmp(argv[i], "--"); i++)
		if (is_help_option(argv[i]))
			return help(argv[1]);

	session.output = stdout;
	session.board = tool_board(false);
	if (!session.board)
		return failure(EXIT_FAILURE);
	command = take_command(&argc, argv);
	if (request_parse(&req, argv + 1, argc - 1))
		return failure(EXIT_USAGE);
	if (req.command == &answer_command)
		status = answer_alone(&req, command);
	else
		status = run_outermost(&req) ? failure(EXIT_FAILURE) : EXIT_SUCCESS;
	mcs85_board_close(session.board);
	return status;
}
