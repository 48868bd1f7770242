// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "tools/common/tool.h"
#include "tools/lib/board.h"

int reserve_standard_files(void)
{
	/* open() takes the lowest free number. O_PATH needs no /dev, and no permission. */
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
		/* cppcheck-suppress leakReturnValNotUsed ; it is to stay open */
		if (fcntl(fd, F_GETFD) < 0 && open("/", O_PATH | O_CLOEXEC) != fd)
			return -1;
	}
	return 0;
}

void print_error(const char *format, ...)
{
	char text[2 * sizeof(struct error)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	/* Messages quote files, which may hold terminal escapes. */
	for (char *c = text; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = '?';

	/* Keep the order of events when both streams go to one place. */
	fflush(stdout);
	fprintf(stderr, "%s: %s\n", program_invocation_short_name, text);
}

void print_warning(__always_unused void *data, const char *text)
{
	print_error("%s", text);
}

struct mcs85_board *tool_board(bool local)
{
	struct mcs85_board *board = local ? mcs85_board_open_local() : kernel_board_new();

	if (!board) {
		error_no_memory();
	} else if (local && (mcs85_board_create(board, "i8155-0", MCS85_TYPE_8155, NULL) ||
			     mcs85_board_create(board, "i8355-0", MCS85_TYPE_8355, NULL))) {
		mcs85_board_close(board);
		return NULL;
	}
	return board;
}
