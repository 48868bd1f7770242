/* SPDX-License-Identifier: GPL-2.0-only */
/* A Value Change Dump (IEEE 1364) of whole chips, in 1-bit wires: sigrok misreads vectors. */
#ifndef TOOLS_CTL_VCD_H
#define TOOLS_CTL_VCD_H

#include "tools/ctl/request.h"

struct vcd_chip {
	const struct chip *chip;
	__u32 levels;		/* as written; the bit after the last pin is LOST */
	__u32 moved;		/* wires that were written at @moved_at */
	__u64 moved_at;
	__u64 lost_at;
	__u64 lost;		/* changes that the file lacks */
	__u64 hidden;		/* pulses of no width, which viewers do not draw */
};

/* Set @file, @in_clocks, @count, and each chip with its levels; zero the rest. */
struct vcd {
	FILE *file;
	bool in_clocks;
	int count;
	struct vcd_chip chips[SHOWN_CHIPS_MAX];
	__u64 now;
};

void vcd_begin(struct vcd *vcd);

/* @time is counted from the start; one that goes back is taken as no time. */
void vcd_change(struct vcd *vcd, int index, __u64 time, __u32 levels);

/* Raises LOST, until the chip's first change at a later time. */
void vcd_loss(struct vcd *vcd, int index, __u64 lost);

void vcd_end(struct vcd *vcd, __u64 time);

#endif
