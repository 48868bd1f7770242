// SPDX-License-Identifier: MIT
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "tools/lib/default_board.h"

static struct mcs85_board *board;

int backend_use_local(struct error *err)
{
	board = mcs85_board_open_local();
	if (!board || mcs85_board_create(board, "i8155-0", MCS85_TYPE_8155, NULL) ||
	    mcs85_board_create(board, "i8355-0", MCS85_TYPE_8355, NULL))
		return error_set(err, "cannot make a local board: %s", strerror(errno));
	return 0;
}

bool backend_is_local(void)
{
	return board && mcs85_board_is_local(board);
}

int backend_check(struct error *err)
{
	if (backend_is_local() || !access(CHIP_CLASS_DIR, F_OK))
		return 0;
	if (access("/sys/class", F_OK))
		return error_set(err, "sysfs is not mounted; run 'sudo mount -t sysfs none /sys'");
	return error_set(err, "the mcs85 module is not loaded; run 'sudo modprobe mcs85'. %s %s",
			 "Without it, 'mcs85ctl script --local' and 'mcs85run --local' work,",
			 "and 'mcs85-vm' starts a guest that has it");
}

struct mcs85_board *backend_board(struct error *err)
{
	if (!board)
		board = mcs85_board_open();
	if (!board && !backend_check(err))
		error_set(err, "cannot reach the mcs85 module: %s", strerror(errno));
	return board;
}

void backend_close(void)
{
	mcs85_board_close(board);
	board = NULL;
}
