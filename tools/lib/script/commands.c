// SPDX-License-Identifier: MIT
/* The list of commands, and help. */
#include <string.h>
#include <strings.h>

#include "tools/lib/script/commands.h"

static const struct command *const commands[] = {
	&list_command, &show_command, &create_command, &destroy_command, &up_command, &down_command,
	&save_command, &out_command, &in_command, &poke_command, &peek_command,
	&drive_command, &sense_command, &clock_command, &tick_command, &reset_command,
	&wire_command, &unwire_command, &net_command, &unnet_command, &load_command, &dump_command,
	&play_command, &watch_command, &trace_command, &panel_command,
	&script_command, &sleep_command,
};

/* Only save writes these, so help leaves them out. */
static const struct command *const saved_commands[] = {
	&format_command, &state_command, &end_command,
};

const struct command *command_find(const char *name, struct error *err)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcasecmp(name, commands[i]->name))
			return commands[i];
	for (size_t i = 0; i < ARRAY_SIZE(saved_commands); i++)
		if (!strcasecmp(name, saved_commands[i]->name))
			return saved_commands[i];

	error_set(err, "unknown command '%.64s'; 'mcs85ctl --help' lists the commands", name);
	return NULL;
}

void command_help(const struct command *command, FILE *file)
{
	fprintf(file, "Usage: mcs85ctl %s %s\n%s.\n", command->name, command->usage,
		command->summary);
}

/* A long one goes on in a new line, before an option. Returns the column where it ends. */
static int put_usage(const struct command *command, FILE *file)
{
	enum { WIDTH = 80 };
	int indent = fprintf(file, "  %s", command->name), column = indent;

	for (const char *part = command->usage; *part;) {
		const char *next = strstr(part, " [");
		int len = next ? next - part : (int)strlen(part);

		if (column + 1 + len > WIDTH)
			column = fprintf(file, "\n%*s", indent, "") - 1;
		column += fprintf(file, " %.*s", len, part);
		part += len + !!next;
	}
	return column;
}

void commands_help(FILE *file)
{
	enum { SUMMARY_COLUMN = 28 };

	fputs("Usage: mcs85ctl COMMAND [ARGUMENT...]\n"
	      "Work the virtual Intel 8155, 8156, 8355 and 8755 chips of the mcs85 module.\n\n",
	      file);

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		int column = put_usage(commands[i], file);

		if (column > SUMMARY_COLUMN - 2) {
			fputc('\n', file);
			column = 0;
		}
		fprintf(file, "%*s%s\n", SUMMARY_COLUMN - column, "", commands[i]->summary);
	}

	fputs("\nREG: an address, cmd, status, pa, pb, pc, timer-lo, timer-hi, ddra or ddrb.\n"
	      "PIN: PA0-PA7, PB0-PB7, PC0-PC5, TIMER_IN, TIMER_OUT, RESET, a port (PA, PB, PC),\n"
	      "     INTR_A, BF_A, STB_A, INTR_B, BF_B, STB_B, or a name from 'create --line'.\n"
	      "Numbers: 90, 0x5A, 5AH or 0b01011010. '== VALUE' after a read checks it.\n"
	      "Exit status: 0 done, 1 failed, 2 wrong usage. More: man mcs85ctl\n", file);
}
