/* SPDX-License-Identifier: MIT */
/* What up and down know about a board file: the chips that it makes, and what a run has done. */
#ifndef LIBMCS85_BOARD_FILE_H
#define LIBMCS85_BOARD_FILE_H

#include "tools/lib/net.h"
#include "tools/lib/wire.h"

/**
 * struct file_chip - a chip that the file makes
 * @name: what the file calls it
 * @real_name: that name after the prefix
 * @found: it was there before this run
 * @found_hz: if so, the rate that its clock had; 0 for an external one, and for a ROM
 * @made: this run has made it
 * @saved: the file is a saved board, and has its state
 * @kept: if so, the pins whose wire or net is as in the file already
 */
struct file_chip {
	char name[MCS85_NAME_SIZE];
	char real_name[MCS85_NAME_SIZE];
	bool found;
	__u32 found_hz;
	bool made;
	bool saved;
	__u32 kept;
};

/* A chip's switches and pulls, as in struct mcs85_state */
struct switches {
	__u32 rest;
	__u32 closed;
	__u32 pulls;
};

static inline struct switches switches_of(const struct mcs85_state *state)
{
	return (struct switches){ state->rest, state->closed, state->pulls };
}

/**
 * struct pin_change - a pin whose wire or net this run has changed
 * @earlier: the change before this one
 * @chip: the pin's chip
 * @pin: the pin
 * @wire: the wire that it had before
 * @net: the net that it was on before, which may have no pins; NULL if its wire has changed
 * @switches: with @net, those of the chip before, since a net changes them
 */
struct pin_change {
	struct pin_change *earlier;
	char chip[MCS85_NAME_SIZE];
	unsigned int pin;
	struct wire_source wire;
	struct net *net;
	struct switches switches;
};

/**
 * struct board_file - a board file
 * @board: where it runs
 * @prefix: goes before the name of each chip that it makes
 * @works_chips: it does more to those chips than make and connect them
 * @num_chips: how many it makes
 * @chips: those chips, in its order
 * @changes: the last of the changes to wires and nets
 */
struct board_file {
	struct mcs85_board *board;
	char prefix[MCS85_NAME_SIZE];
	bool works_chips;
	unsigned int num_chips;
	struct file_chip chips[MCS85_CHIPS_MAX];
	struct pin_change *changes;
};

/* The file makes a chip of this name. Returns its entry, or NULL. */
struct file_chip *board_file_add(struct board_file *file, const char *name);

/* The file's chip of exactly this name; NULL if it has none, or @file is NULL. */
struct file_chip *board_file_chip(struct board_file *file, const char *name);

/* The same, but as scripts name chips: in any letter case, if that leaves no doubt. */
struct file_chip *board_file_match(struct board_file *file, const char *name);

/* The wires that lead to @pins were as in @before. */
int board_file_note_wires(struct board_file *file, const struct wires *before, __u32 pins);

/* The net of this pin is about to change. @file may be NULL. */
int board_file_note_net(struct board_file *file, struct mcs85_chip *chip, unsigned int pin);

void board_file_forget_changes(struct board_file *file);

/* Add @pins to those that are kept on the file's chip of this name. */
void board_file_keep(struct board_file *file, const char *name, __u32 pins);

#endif
