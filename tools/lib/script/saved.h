/* SPDX-License-Identifier: MIT */
/*
 * Reading a saved board: the lines of a script from "format" to "end". Parsing gathers
 * each chip's state, and checks all of it at "end". Running "end" restores the chips,
 * and then binds its devices.
 */
#ifndef LIBMCS85_SAVED_H
#define LIBMCS85_SAVED_H

#include "tools/lib/formats/state_text.h"
#include "tools/lib/formats/words.h"

#define SAVED_FORMAT	2

struct request;

/* A chip, and the first line that gives its state; or its "create" if none does */
struct saved_chip {
	char name[MCS85_NAME_SIZE];
	unsigned int line;
	struct state_reader state;
};

/**
 * struct saved - what a script has said of a saved board; all zero at first
 * @place: where in the script the reader is
 * @checksum: of the commands from "format" on
 * @checksum_before: the same, but for the last command
 * @num_chips: how many of @chips there are
 * @chips: the chips that it makes
 * @num_devices: how many of @devices there are
 * @devices: those that it binds
 */
struct saved {
	enum { SAVED_AT_START, SAVED_INSIDE, SAVED_OUTSIDE } place;
	__u32 checksum;
	__u32 checksum_before;
	unsigned int num_chips;
	struct saved_chip *chips;
	unsigned int num_devices;
	struct mcs85_device *devices;
};

/* The script's reader calls these for each command, before and after request_parse(). */
void saved_add_words(struct saved *saved, const struct words *words);
int saved_add_request(struct saved *saved, const struct request *req);

/* At the end of the script: fails if a saved board has begun and not ended. */
int saved_check_whole(const struct saved *saved);
void saved_clear(struct saved *saved);

/* Whether the request is a line of a saved board. */
bool saved_holds(const struct request *req);

#endif
