// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <string.h>

#include "tools/run/settings.h"

int settings_copy(char copy[SETTINGS_MAX + 1], const char *text)
{
	if (snprintf(copy, SETTINGS_MAX + 1, "%s", text) > SETTINGS_MAX)
		return error_set("the value is longer than %d characters", SETTINGS_MAX);
	return 0;
}

char *settings_split(char *text, char separator)
{
	char *rest = strchr(text, separator);

	if (rest)
		*rest++ = '\0';
	return rest;
}

int settings_parse(const char *text, setting_fn *set, void *target)
{
	char copy[SETTINGS_MAX + 1];

	if (settings_copy(copy, text))
		return -1;
	for (char *key = copy, *next; key; key = next) {
		next = settings_split(key, ',');
		if (set(target, key, settings_split(key, '=')))
			return -1;
	}
	return 0;
}
