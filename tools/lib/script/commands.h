/* SPDX-License-Identifier: MIT */
#ifndef LIBMCS85_COMMANDS_H
#define LIBMCS85_COMMANDS_H

#include "tools/lib/script/request.h"

extern const struct command list_command, show_command, create_command, destroy_command;
extern const struct command out_command, in_command, poke_command, peek_command;
extern const struct command drive_command, sense_command, wire_command, unwire_command;
extern const struct command net_command, unnet_command, play_command;
extern const struct command clock_command, tick_command, reset_command;
extern const struct command load_command, dump_command;
extern const struct command watch_command, trace_command, panel_command;
extern const struct command script_command, sleep_command, up_command, down_command;
extern const struct command save_command, format_command, state_command, end_command;

const struct command *command_find(const char *name, struct error *err);
void command_help(const struct command *command, FILE *file);
void commands_help(FILE *file);

#endif
