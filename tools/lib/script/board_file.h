/* SPDX-License-Identifier: MIT */
/* What up and down know about a board file: the chips that it makes, and those that it meets. */
#ifndef LIBMCS85_BOARD_FILE_H
#define LIBMCS85_BOARD_FILE_H

#include "tools/lib/script/request.h"

/**
 * struct file_chip - a chip that the file makes
 * @name: what the file calls it
 * @real_name: that name after the prefix
 * @found: it was there before this run
 * @made: this run has made it
 * @saved: the file is a saved board, and has its state
 * @kept: if so, the pins whose wire or net is as in the file already
 */
struct file_chip {
	char name[MCS85_NAME_SIZE];
	char real_name[MCS85_NAME_SIZE];
	bool found;
	bool made;
	bool saved;
	__u32 kept;
};

/**
 * struct old_chip - a chip that was there before this run, whether the file makes it or not
 * @name: its name on the board
 * @named: if the file does not make it, the pins that its wire and net lines name
 * @checkpoint: the first that has its state, or NULL
 * @written: this run has changed its memory
 * @destroyed: this run has destroyed it
 */
struct old_chip {
	char name[MCS85_NAME_SIZE];
	__u32 named;
	const struct checkpoint *checkpoint;
	bool written;
	bool destroyed;
};

/**
 * struct checkpoint - one island, from just before this run first changed it
 * @earlier: the checkpoint before
 * @text: the island as a saved board
 * @size: its length
 * @joined: its chips
 * @marks: for each of those. Without them, going back would make other users' doings root's.
 */
struct checkpoint {
	struct checkpoint *earlier;
	char *text;
	size_t size;
	struct mcs85_joined joined;
	struct mcs85_marks marks[MCS85_BOARD_CHIPS_MAX];
};

/**
 * struct board_file - a board file
 * @board: where it runs
 * @prefix: goes before the name of each chip that it makes
 * @works_chips: it does more to those chips than make and connect them
 * @writes_files: one of the lines so far does, so later ones may read what is not there yet
 * @twins: during the survey, a local board of chips like the real ones
 * @checkpoints: the latest, or NULL
 * @devices: the latest change to a device, or NULL
 * @undoes: if this file is a checkpoint, the one that has failed; else NULL
 * @origin: if so, that checkpoint
 * @num_chips: how many of @chips there are
 * @num_old: likewise for @old
 * @chips: those that it makes, in its order
 * @old: those that were there, as far as it has anything to note of them
 */
struct board_file {
	struct mcs85_board *board;
	char prefix[MCS85_NAME_SIZE];
	bool works_chips;
	bool writes_files;
	struct mcs85_board *twins;
	struct checkpoint *checkpoints;
	struct device_change *devices;
	struct board_file *undoes;
	const struct checkpoint *origin;
	unsigned int num_chips;
	unsigned int num_old;
	struct file_chip chips[MCS85_CHIPS_MAX];
	struct old_chip old[MCS85_CHIPS_MAX];
};

/* The file makes a chip of this name. Returns its entry, or NULL. */
struct file_chip *board_file_add(struct board_file *file, const char *name);

/* The file's chip of exactly this name; NULL if it has none, or @file is NULL. */
struct file_chip *board_file_chip(struct board_file *file, const char *name);

/* The same, but as scripts name chips: in any letter case, if that leaves no doubt. */
struct file_chip *board_file_match(struct board_file *file, const char *name);

/* The same, by its name on the board. */
struct file_chip *board_file_real(struct board_file *file, const char *real_name);

/* Add @pins to those that are kept on the file's chip of this name. */
void board_file_keep(struct board_file *file, const char *name, __u32 pins);

/* The notes on a chip that was there before: all zero if there are none, or added if need be. */
struct old_chip board_file_old(const struct board_file *file, const char *name);
struct old_chip *board_file_add_old(struct board_file *file, const char *name);

/*
 * Call this before changing @chip, or with @memory its memory. Unless the run has made it, its
 * island gets a checkpoint, once. @file may be NULL.
 */
int board_file_touch(struct board_file *file, struct mcs85_chip *chip, bool memory);

/* Likewise before a wire from it. If root's leads to a driver, other users' levels are undone. */
int board_file_touch_source(struct board_file *file, struct mcs85_chip *chip);

/* Likewise before destroying it, so that a failed run makes it again. */
int board_file_touch_to_destroy(struct board_file *file, struct mcs85_chip *chip);

/* In a file that undoes another: have the next restore of @chip bring its marks back. */
int board_file_use_marks(const struct board_file *file, struct mcs85_chip *chip);

void board_file_clear(struct board_file *file);

/* rebind.c: call the first before binding a device, or before unbinding one that @exists. */
int board_file_touch_device(struct board_file *file, const struct mcs85_device *device,
			    bool exists);
void board_file_rebind(const struct board_file *file, const struct mcs85_hooks *hooks);
void board_file_forget_devices(struct board_file *file);

/* survey.c: visits each line before up changes anything, and finds what would go wrong. */
int survey_line(struct request *req);

/* renew.c: make the file's chips that exist ready for its lines to run again. */
int renew_found_chips(struct board_file *file);

#endif
