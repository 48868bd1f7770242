// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/number.h"
#include "tools/run/keys.h"

#define DIGITS	"0123456789ABCDEFabcdef"
#define SPACES	" \t\r\n"

static const struct {
	enum key key;
	const char *name;
	const char *typed;
} keys[] = {
	{ KEY_EXEC, "EXEC", ".\n\r" },
	{ KEY_NEXT, "NEXT", ", " },
	{ KEY_GO, "GO", "G" },
	{ KEY_SUBST, "SUBST", "S" },
	{ KEY_EXAM, "EXAM", "X" },
	{ KEY_STEP, "STEP", "T" },
	{ KEY_RESET, "RESET", "R" },
	{ KEY_VECT, "VECT", "V" },
};

const char keys_legend[] =
	"  RESET r   VECT INTR v     C D E F\n"
	"  STEP  t   GO        g     8 9 A B\n"
	"  SUBST s   EXAM      x     4 5 6 7\n"
	"  NEXT  ,   EXEC      .     0 1 2 3\n"
	"  Space is NEXT, Enter is EXEC, q quits.\n";

static enum key find_name(const char *word, size_t len)
{
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (strlen(keys[i].name) == len && !strncasecmp(word, keys[i].name, len))
			return keys[i].key;
	return KEY_NONE;
}

int keys_check(const char *list)
{
	while (*(list += strspn(list, SPACES))) {
		size_t len = strcspn(list, SPACES);

		if (find_name(list, len) == KEY_NONE && strspn(list, DIGITS) < len)
			return error_set("'%.*s' is not hex digits or one of %s",
					 len < 64 ? (int)len : 64, list,
					 "EXEC, NEXT, GO, SUBST, EXAM, STEP, RESET, VECT");
		list += len;
	}
	return 0;
}

enum key keys_next(const char **list)
{
	const char *word = *list + strspn(*list, SPACES);
	size_t len = strcspn(word, SPACES);
	enum key key = find_name(word, len);

	if (!len)
		return KEY_NONE;
	*list = word + (key == KEY_NONE ? 1 : len);
	return key == KEY_NONE ? hex_digit(*word) : key;
}

enum key keys_typed(int character)
{
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		if (character > 0 && strchr(keys[i].typed, character))
			return keys[i].key;
	if (character == 'Q')
		return KEY_QUIT;
	return hex_digit(character) < 0 ? KEY_NONE : hex_digit(character);
}
