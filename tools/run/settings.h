/* SPDX-License-Identifier: GPL-2.0-only */
/* Option values that have parts, such as KEY=VALUE,KEY=VALUE. */
#ifndef MCS85_RUN_SETTINGS_H
#define MCS85_RUN_SETTINGS_H

#include "tools/lib/error.h"

#define SETTINGS_MAX	128	/* characters in such a value */

int settings_copy(char copy[SETTINGS_MAX + 1], const char *text);

/* End @text at its first @separator. Returns what follows, or NULL. */
char *settings_split(char *text, char separator);

/* @value is NULL if there was no "=". */
typedef int setting_fn(void *target, const char *key, const char *value);

/* Call @set for each item of a list with commas. */
int settings_parse(const char *text, setting_fn *set, void *target);

#endif /* MCS85_RUN_SETTINGS_H */
