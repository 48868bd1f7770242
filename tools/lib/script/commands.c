// SPDX-License-Identifier: MIT
/* The list of commands. */
#include <strings.h>

#include "tools/lib/script/commands.h"

const struct command *const script_commands[] = {
	&create_command, &destroy_command, &up_command, &down_command,
	&out_command, &in_command, &poke_command, &peek_command, &load_command,
	&drive_command, &pull_command, &sense_command, &play_command, &answer_command,
	&clock_command, &tick_command, &sleep_command, &reset_command,
	&wire_command, &unwire_command, &net_command, &unnet_command,
	&bind_command, &unbind_command, NULL
};

/* Only save writes these, so help leaves them out. */
static const struct command *const saved_commands[] = {
	&format_command, &state_command, &end_command, NULL
};

const struct command *command_find(const struct session *session, const char *name)
{
	const struct command *const *lists[] = {
		script_commands, saved_commands, session->more_commands,
	};

	for (size_t i = 0; i < ARRAY_SIZE(lists) && lists[i]; i++)
		for (const struct command *const *command = lists[i]; *command; command++)
			if (!strcasecmp(name, (*command)->name))
				return *command;

	error_set("unknown command '%.64s'; %s", name, session->more_commands ?
		  "'mcs85ctl --help' lists the commands" :
		  "the library has those of mcs85ctl that work chips, and none that only reports");
	return NULL;
}
