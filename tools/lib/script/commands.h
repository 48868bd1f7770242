/* SPDX-License-Identifier: MIT */
/* The commands that work chips, and the parts of them that others need too. */
#ifndef LIBMCS85_COMMANDS_H
#define LIBMCS85_COMMANDS_H

#include "tools/lib/script/request.h"

#define HOG_STATES	"input|low|high"
#define PULLS		"up|down"

enum pull { PULL_UP, PULL_DOWN };

extern const struct command create_command, destroy_command, up_command, down_command;
extern const struct command out_command, in_command, poke_command, peek_command, load_command;
extern const struct command drive_command, pull_command, sense_command, play_command;
extern const struct command answer_command;
extern const struct command clock_command, tick_command, sleep_command, reset_command;
extern const struct command wire_command, unwire_command, net_command, unnet_command;
extern const struct command bind_command, unbind_command;
extern const struct command format_command, state_command, end_command;

/* commands.c: all but a saved board's own, and then NULL */
extern const struct command *const script_commands[];

const struct command *command_find(const struct session *session, const char *name);

/* bind.c: the device of a bind line, and binding it unless an equal one is there. */
int bind_plan(const struct request *req, struct mcs85_device *device);
int bind_ensure(struct request *req, struct mcs85_device *device);

/* For each line of a board file that runs again: unbind its device, if it has one. */
int bind_start_again(struct request *req);

/* clock.c: a rate in Hz, or "external" */
int parse_clock(const char *text, __u64 *hz);

/* memory.c: the MCS85_IMAGE_* flags that the options ask for */
unsigned int image_flags(const struct request *req);

/* layout.c: from --label, --lines, --line-prefix, --line, --hog and --revert-outputs */
int layout_parse(const struct request *req, unsigned int type, struct mcs85_layout *layout);

/* Warn of each line whose name means other pins to mcs85ctl. */
void layout_warn(const struct request *req, unsigned int type, const struct mcs85_layout *layout);

/* Whether GPIO programs would see no difference between two layouts of @chip. */
bool layout_equal(const struct mcs85_chip *chip, const struct mcs85_layout *a,
		  const struct mcs85_layout *b);

/* create.c: the type that a create line asks for; its clock is @req->value. */
unsigned int create_type(const struct request *req);

/* Make the chip of a create line on @board, with no ROM image. */
int create_on(struct mcs85_board *board, const struct request *req, const char *name);

/*
 * Returns 0 if the chip @name can stand for what a create line makes, 1 if not, or -1. Unless
 * they are the same, *@difference says how. In a saved board any chip of that type can.
 */
int create_compare(const struct request *req, const char *name, const char **difference);

/* Destroy a chip unless it is gone already. One of the module's own stays, with a warning. */
int destroy_if_there(struct mcs85_board *board, const char *name, const struct mcs85_hooks *hooks);

/* wire.c and join.c: take whatever wires or nets @pins have away. @file may be NULL. */
int wires_remove(struct mcs85_chip *chip, __u32 pins, struct board_file *file);
int nets_leave(struct mcs85_chip *chip, __u32 pins, struct board_file *file);

/* If a line's wires, or its net with just those pins, exist: mark them as kept in the file. */
void wire_keep_existing(struct request *req);
void net_keep_existing(struct request *req);

#endif
