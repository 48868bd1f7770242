/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands that mcs85ctl adds to the library's: those that report. */
#ifndef TOOLS_CTL_COMMANDS_H
#define TOOLS_CTL_COMMANDS_H

#include "tools/common/tool.h"
#include "tools/lib/script/commands.h"

extern const struct command list_command, show_command, dump_command, save_command;
extern const struct command watch_command, trace_command, panel_command, script_command;

/* Run a command that is not inside another: one from the command line, or a script's line. */
int run_outermost(struct request *req);

/* Print the sentence of the call that has failed, and return @status. */
static inline int failure(int status)
{
	print_error("%s", mcs85_error());
	return status;
}

/* answer.c: run an answer command with this @command or NULL, and return the exit status. */
int answer_alone(struct request *req, char **command);

/* help.c */
void command_help(const struct command *command, FILE *file);
void commands_help(const struct session *session, FILE *file);

#endif
