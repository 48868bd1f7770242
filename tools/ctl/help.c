// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "tools/ctl/commands.h"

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

static void put_commands(const struct command *const *commands, FILE *file)
{
	enum { SUMMARY_COLUMN = 28 };

	for (; *commands; commands++) {
		int column = put_usage(*commands, file);

		if (column > SUMMARY_COLUMN - 2) {
			fputc('\n', file);
			column = 0;
		}
		fprintf(file, "%*s%s\n", SUMMARY_COLUMN - column, "", (*commands)->summary);
	}
}

void commands_help(const struct session *session, FILE *file)
{
	fputs("Usage: mcs85ctl COMMAND [ARGUMENT...]\n"
	      "Work the virtual Intel 8155, 8156, 8355 and 8755 chips of the mcs85 module.\n\n",
	      file);
	put_commands(script_commands, file);
	put_commands(session->more_commands, file);
	fputs("\nREG: an address, cmd, status, pa, pb, pc, timer-lo, timer-hi, ddra or ddrb.\n"
	      "PIN: PA0-PA7, PB0-PB7, PC0-PC5, TIMER_IN, TIMER_OUT, RESET, a port (PA, PB, PC),\n"
	      "     INTR_A, BF_A, STB_A, INTR_B, BF_B, STB_B, or a name from 'create --line'.\n"
	      "Numbers: 90, 0x5A, 5AH or 0b01011010. '== VALUE' after a read checks it.\n"
	      "Exit status: 0 done, 1 failed, 2 wrong usage. More: man mcs85ctl\n", file);
}
