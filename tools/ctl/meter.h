/* SPDX-License-Identifier: GPL-2.0-only */
/* A line of progress on stderr, if that is a terminal and the work takes over a second. */
#ifndef TOOLS_CTL_METER_H
#define TOOLS_CTL_METER_H

#include "tools/lib/util.h"

struct meter {
	const char *verb;
	__u64 start_ns;
	__u64 next_ns;	/* when to draw the line again */
	int width;	/* of the line that is on the screen */
};

void meter_begin(struct meter *meter, const char *verb);
void meter_show(struct meter *meter, __u64 done, __u64 total);

/* Wipe the line. */
void meter_end(struct meter *meter);

unsigned int meter_percent(__u64 done, __u64 total);

#endif
