// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "tools/run/terminal.h"

static struct termios saved;
static bool taken;
static bool silent;	/* there will be no more input */

bool terminal_open(void)
{
	struct termios mode;
	pid_t foreground;

	if (tcgetattr(STDIN_FILENO, &saved))
		return false;

	/* A background job that touched the terminal would be stopped. */
	foreground = tcgetpgrp(STDIN_FILENO);
	if (foreground > 0 && foreground != getpgrp()) {
		silent = true;
		return false;
	}

	mode = saved;
	mode.c_lflag &= ~(ICANON | ECHO);
	mode.c_cc[VMIN] = 1;
	mode.c_cc[VTIME] = 0;
	/* Ctrl-Z would hand the shell a terminal in this mode. */
	mode.c_cc[VSUSP] = _POSIX_VDISABLE;
	taken = !tcsetattr(STDIN_FILENO, TCSANOW, &mode);
	return taken;
}

void terminal_close(void)
{
	if (taken)
		tcsetattr(STDIN_FILENO, TCSANOW, &saved);
	taken = false;
}

int terminal_read(void)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	unsigned char byte;

	if (silent || poll(&input, 1, 0) <= 0)
		return -1;
	if (read(STDIN_FILENO, &byte, 1) != 1) {
		silent = true;
		return -1;
	}
	return taken ? toupper(byte) : byte;
}
