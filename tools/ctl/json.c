// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>

#include "tools/ctl/json.h"

static void put_string(const char *text)
{
	putchar('"');
	for (; *text; text++) {
		unsigned char c = *text;

		if (c < ' ' || c > '~' || c == '"' || c == '\\')
			printf("\\u%04x", c);
		else
			putchar(c);
	}
	putchar('"');
}

static void put_key(struct json *json, const char *key)
{
	if (json->comma)
		fputs(", ", stdout);
	json->comma = true;
	if (key) {
		put_string(key);
		fputs(": ", stdout);
	}
}

void json_open(struct json *json, const char *key, char bracket)
{
	put_key(json, key);
	putchar(bracket);
	json->comma = false;
	json->depth++;
}

void json_close(struct json *json, char bracket)
{
	putchar(bracket);
	json->comma = true;
	if (!--json->depth)
		putchar('\n');
}

void json_number(struct json *json, const char *key, __u64 value)
{
	put_key(json, key);
	printf("%llu", value);
}

void json_bool(struct json *json, const char *key, bool value)
{
	put_key(json, key);
	fputs(value ? "true" : "false", stdout);
}

void json_null(struct json *json, const char *key)
{
	put_key(json, key);
	fputs("null", stdout);
}

void json_string(struct json *json, const char *key, const char *value)
{
	if (!*value) {
		json_null(json, key);
		return;
	}
	put_key(json, key);
	put_string(value);
}
