/* SPDX-License-Identifier: MIT */
/*
 * Line names that a script's create commands will give to their chips. With them, a
 * later command can be checked before its chip exists, and a mistyped pin still
 * stops the script before it has changed anything.
 */
#ifndef LIBMCS85_PROMISE_H
#define LIBMCS85_PROMISE_H

#include "tools/lib/open.h"

/* All zero is an empty set. */
struct promises {
	bool any;	/* there is no telling: every name counts as promised */
	void *tree;	/* of strings CHIP.NAME, for tsearch() */
};

/* @promises may be NULL in both. Letter case is ignored. */
int promise_add(struct promises *promises, const char *chip, const struct mcs85_layout *layout,
		struct error *err);
bool promise_exists(const struct promises *promises, const char *chip, const char *name);

void promises_clear(struct promises *promises);

#endif
