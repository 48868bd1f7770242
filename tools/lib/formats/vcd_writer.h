/* SPDX-License-Identifier: MIT */
/* Writes a Value Change Dump (IEEE 1364), in 1-bit wires: sigrok misreads vectors. */
#ifndef LIBMCS85_VCD_WRITER_H
#define LIBMCS85_VCD_WRITER_H

#include <stdio.h>

#include "tools/lib/pins.h"

#define VCD_CHIPS_MAX	64

/* The reader knows our files by these, and by a $version that starts with "mcs85". */
#define VCD_IN_CLOCKS	"One microsecond stands for one clock."
#define VCD_LOST_WIRE	"LOST"

/* The pins of one chip, which may also be a CPU. The caller sets the first three fields. */
struct vcd_chip {
	struct pinout pinout;
	bool lossless;		/* it has no LOST wire, and vcd_loss() is not called */
	__u32 levels;		/* as written; the bit after the last pin is LOST */
	__u32 moved;		/* wires that were written at @moved_at */
	__u64 moved_at;
	__u64 lost_at;
	__u64 lost;		/* changes that the file lacks */
	__u64 hidden;		/* pulses of no width, which viewers do not draw */
};

/* Set all but @now, which starts at 0. The caller checks @file for errors. */
struct vcd {
	FILE *file;
	const char *program;	/* the writer's name, for $version */
	bool in_clocks;		/* times count clocks */
	const char *timescale;	/* if not, their unit, such as "1 ps"; NULL is "1 ns" */
	int count;
	struct vcd_chip chips[VCD_CHIPS_MAX];
	__u64 now;
};

void vcd_begin(struct vcd *vcd);

/* @time is counted from the start; one that goes back is taken as no time. */
void vcd_change(struct vcd *vcd, int index, __u64 time, __u32 levels);

/* Raises LOST, until the chip's first change at a later time. */
void vcd_loss(struct vcd *vcd, int index, __u64 lost);

void vcd_end(struct vcd *vcd, __u64 time);

#endif
