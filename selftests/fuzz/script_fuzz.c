// SPDX-License-Identifier: GPL-2.0-only
/* The script reader, which runs nothing here: it passes a script or names a line. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/script/script.h"

int LLVMFuzzerTestOneInput(const __u8 *data, size_t size);

int LLVMFuzzerTestOneInput(const __u8 *data, size_t size)
{
	struct script script = { .name = "s" };
	char *text = malloc(size ?: 1);
	struct error err = {};

	assert(text);
	memcpy(text, data, size);
	if (script_read(&script, text, text_decode(text, size), &err))
		assert(!strncmp(err.text, "s: line ", 8));
	free(text);
	return 0;
}
