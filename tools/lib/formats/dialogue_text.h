/* SPDX-License-Identifier: MIT */
/* Reads the file of a dialogue into steps, and checks all that can be known before it runs. */
#ifndef LIBMCS85_DIALOGUE_TEXT_H
#define LIBMCS85_DIALOGUE_TEXT_H

#include "tools/lib/formats/number.h"
#include "tools/lib/formats/steps.h"

/* The longest that a dialogue may sleep at a stretch, in nanoseconds or clocks */
#define DELAY_MAX	(SECONDS_MAX * NSEC_PER_SEC)

/**
 * struct dialogue_plan - where a dialogue is to run, and how
 * @find: gives the mask of the pin, port or line of this name; or 0, and the sentence
 * @data: for that
 * @widths_only: the chip is not known yet, so two names with one mask may be two pins
 * @outputs: the pins that nothing outside can drive
 * @no_clock: the chip has no count of clocks
 * @hz: unless 0, all sleeps become clocks, and a second has this many
 * @rounds: how often it runs; 1 or more
 */
struct dialogue_plan {
	__u32 (*find)(const void *data, const char *name);
	const void *data;
	bool widths_only;
	__u32 outputs;
	bool no_clock;
	__u32 hz;
	__u64 rounds;
};

/**
 * struct dialogue_text - what a file says
 * @steps: its steps; at least one
 * @in_clocks: their delays count clocks, and not nanoseconds
 * @drives: the pins that any step drives
 * @awaits: the pins that any step awaits
 * @sleeps: some step has a delay
 * @ends_in_never: the last step is a never, which stays in force after the end
 * @names: what the file calls each pin that it names by itself, for messages; else ""
 */
struct dialogue_text {
	struct steps steps;
	bool in_clocks;
	__u32 drives;
	__u32 awaits;
	bool sleeps;
	bool ends_in_never;
	char names[MCS85_LINES_MAX][MCS85_NAME_SIZE];
};

/*
 * Read @file, which may be NULL after a failure, and close it. An error begins with @name
 * and the line. Zero @text first, and free its steps even if this fails.
 */
int dialogue_text_read(struct dialogue_text *text, FILE *file, const char *name,
		       const struct dialogue_plan *plan);

#endif
