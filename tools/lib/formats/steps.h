/* SPDX-License-Identifier: MIT */
/* A dialogue's steps, in memory that does not grow with their number: many go to a file. */
#ifndef LIBMCS85_STEPS_H
#define LIBMCS85_STEPS_H

#include <stdio.h>

#include "tools/lib/error.h"

#define STEPS_MAX	100000000
/* Up to this many stay in memory. */
#define STEPS_HELD	65536

enum step_kind {
	STEP_AWAIT,
	STEP_NEVER,
	STEP_DRIVE,
	STEP_SENSE,
	STEP_CHECK,	/* a sense with "==" */
	STEP_PAUSE,	/* only a delay: a sleep that follows a never, or ends a file */
};

/**
 * struct step - one line that acts, with the sleeps before it
 * @delay: those sleeps together, in nanoseconds or clocks
 * @kind: an enum step_kind
 * @line: its line
 * @sleep_line: the line of the last of those sleeps
 * @pins: the pins that it names
 * @levels: the levels that it awaits, forbids, drives or expects
 * @open: those of @pins that it drives to z
 */
struct step {
	__u64 delay;
	__u32 kind;
	__u32 line;
	__u32 sleep_line;
	__u32 pins;
	__u32 levels;
	__u32 open;
};

/* All zero is an empty list. It has either @held, or @file with its @fd. */
struct steps {
	size_t count;
	struct step *held;
	FILE *file;
	int fd;
};

/* For each reader of a list: the part of its file that was read last. Zero it first. */
struct step_cache {
	size_t first;
	size_t count;
	struct step block[256];
};

int steps_add(struct steps *steps, const struct step *step);

/* Call this after the last steps_add(). */
int steps_flush(struct steps *steps);

/* The step at @index, until @cache is used again. NULL, and only errno, if the file fails. */
const struct step *steps_get(const struct steps *steps, struct step_cache *cache, size_t index);

void steps_free(struct steps *steps);

#endif
