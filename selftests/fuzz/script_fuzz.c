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
	static struct session session;
	struct script script = { .session = &session, .name = "s" };
	char *text;

	session.board = session.board ?: mcs85_board_open_local();
	if (!size || file_read(text_open(fmemopen((void *)data, size, "r")), "s", 2 * size, &text,
			       &size))
		return 0;
	if (script_read(&script, text, size))
		assert(!strncmp(mcs85_error(), "s: line ", 8));
	free(text);
	return 0;
}
