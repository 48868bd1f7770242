/* SPDX-License-Identifier: GPL-2.0-only */
/* The SDK-85's keys: their codes, their names, and where they are on a PC. */
#ifndef MCS85_RUN_KEYS_H
#define MCS85_RUN_KEYS_H

#include "tools/lib/error.h"

/* Codes 00H to 0FH are the digits. */
enum key {
	KEY_NONE = -1,
	KEY_EXEC = 0x10, KEY_NEXT, KEY_GO, KEY_SUBST, KEY_EXAM, KEY_STEP,

	/* These do not go through the 8279. */
	KEY_RESET, KEY_VECT, KEY_QUIT,
};

extern const char keys_legend[];

/* A list of keys is names and runs of hex digits, separated by spaces. */
int keys_check(const char *list);

/* Take the first key off a checked list. */
enum key keys_next(const char **list);

/* The key that a character typed at the terminal stands for */
enum key keys_typed(int character);

#endif /* MCS85_RUN_KEYS_H */
