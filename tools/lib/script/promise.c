// SPDX-License-Identifier: MIT
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/script/promise.h"

static int compare(const void *a, const void *b)
{
	return strcasecmp(a, b);
}

int promise_add(struct promises *promises, const char *chip, const struct mcs85_layout *layout,
		struct error *err)
{
	for (unsigned int pin = 0; promises && pin < MCS85_LINES_MAX; pin++) {
		const char *name = layout->lines[pin].name;
		char *key;

		if (!*name || promise_exists(promises, chip, name))
			continue;
		if (asprintf(&key, "%s.%s", chip, name) < 0)
			return error_set(err, "out of memory");
		if (!tsearch(key, &promises->tree, compare)) {
			free(key);
			return error_set(err, "out of memory");
		}
	}
	return 0;
}

bool promise_exists(const struct promises *promises, const char *chip, const char *name)
{
	char key[2 * MCS85_NAME_SIZE];

	snprintf(key, sizeof(key), "%s.%s", chip, name);
	return promises && (promises->any || tfind(key, &promises->tree, compare));
}

void promises_clear(struct promises *promises)
{
	tdestroy(promises->tree, free);
	promises->tree = NULL;
}
