/* SPDX-License-Identifier: GPL-2.0-only */
/* How far play is: a line on stderr, if that is a terminal and it takes over a second. */
#ifndef TOOLS_CTL_METER_H
#define TOOLS_CTL_METER_H

#include "tools/lib/util.h"

void meter_show(__u64 done, __u64 total);

/* Wipe the line. */
void meter_end(void);

#endif
