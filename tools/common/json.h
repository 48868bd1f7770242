/* SPDX-License-Identifier: GPL-2.0-only */
/* Writes one line of JSON to a file. A @key is NULL in an array, and at the top. */
#ifndef TOOLS_COMMON_JSON_H
#define TOOLS_COMMON_JSON_H

#include <stdio.h>

#include "tools/lib/util.h"

/* Set @file, and zero the rest. The caller checks @file for errors. */
struct json {
	FILE *file;
	int depth;
	bool comma;
};

/* @bracket is one of "{[" and "}]". */
void json_open(struct json *json, const char *key, char bracket);
void json_close(struct json *json, char bracket);

void json_number(struct json *json, const char *key, __u64 value);
void json_bool(struct json *json, const char *key, bool value);
void json_null(struct json *json, const char *key);

/* An empty @value is written as null. */
void json_string(struct json *json, const char *key, const char *value);

#endif
