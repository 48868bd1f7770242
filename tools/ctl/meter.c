// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <unistd.h>

#include "tools/ctl/meter.h"

#define REDRAW_NS	(200 * NSEC_PER_MSEC)

static __u64 start_ns;	/* 0 while there is nothing to show */
static __u64 next_ns;	/* when to draw the line again */
static int width;	/* of the line that is on the screen */

void meter_show(__u64 done, __u64 total)
{
	__u64 now = real_time_ns();

	if (!start_ns) {
		start_ns = now;
		next_ns = now + NSEC_PER_SEC;
	}
	if (now < next_ns)
		return;
	next_ns = now + REDRAW_NS;
	/* A job in the background must not write over its shell's prompt. */
	if (tcgetpgrp(STDERR_FILENO) == getpgrp())
		width = fprintf(stderr, "\rplaying: %d%% after %llu s", (int)(100.0 * done / total),
				(now - start_ns) / NSEC_PER_SEC);
}

void meter_end(void)
{
	/* Two more columns, for the echo of Ctrl-C */
	if (width > 0)
		fprintf(stderr, "\r%*s\r", width + 2, "");
	width = 0;
	start_ns = 0;
}
