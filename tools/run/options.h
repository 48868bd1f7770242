/* SPDX-License-Identifier: GPL-2.0-only */
/* The command line. */
#ifndef MCS85_RUN_OPTIONS_H
#define MCS85_RUN_OPTIONS_H

#include "tools/run/board.h"

#define OPTIONS_CLOCKS_MAX	1000000000000000000ULL

extern const char options_help[];

struct options {
	bool help;		/* if either is set, nothing else is */
	bool version;

	struct board board;	/* decoded */
	bool real_speed;
	bool limited;		/* by @clocks */
	uint64_t clocks;
	uint16_t start;
	const char *keys;	/* checked; NULL if none were given */
	bool tty;
	bool stats;
	char **images;		/* at least one, then NULL */
};

int options_parse(struct options *options, int argc, char **argv, struct error *err);

#endif /* MCS85_RUN_OPTIONS_H */
