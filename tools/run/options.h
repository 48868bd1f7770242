/* SPDX-License-Identifier: GPL-2.0-only */
/* The command line. */
#ifndef MCS85_RUN_OPTIONS_H
#define MCS85_RUN_OPTIONS_H

#include "tools/run/board.h"
#include "tools/run/teletype.h"

#define OPTIONS_CLOCKS_MAX	1000000000000000000ULL
#define OPTIONS_DUMPS_MAX	64
#define OPTIONS_MAPS_MAX	256
#define OPTIONS_ANSWERS_MAX	MCS85_STIMULI_MAX

enum output { OUTPUT_TRACE, OUTPUT_VCD, OUTPUT_REPORT, OUTPUTS };

/* --answer [SLOT=]FILE */
struct answer_option {
	enum slot_id slot;
	const char *path;
};

extern const char options_help[];

/* Too large for the stack */
struct options {
	bool help;		/* if either is set, nothing else is */
	bool version;

	struct board board;	/* decoded */
	bool local;
	bool real_speed;
	bool limited;		/* by @clocks */
	uint64_t clocks;
	bool start_given;
	uint16_t start;
	const char *keys;	/* checked; NULL if none were given */
	bool tty;
	struct serial serial;
	bool serial_given;
	bool stats;
	bool undocumented;
	bool no_warnings;
	bool debug;

	bool until_hlt;
	bool until_address;	/* some of @until_at is set */
	bool until_at[I8085_MEM_SIZE];

	const char *outputs[OUTPUTS];	/* each a path, or NULL */
	struct range dumps[OPTIONS_DUMPS_MAX];
	unsigned int num_dumps;

	const char *play;	/* a path, or NULL */
	const char *maps[OPTIONS_MAPS_MAX];	/* each has the form SIGNAL=PIN */
	unsigned int num_maps;
	const char *timescale;	/* or NULL */
	bool axis_given;
	bool in_clocks;		/* --axis clocks */

	struct answer_option answers[OPTIONS_ANSWERS_MAX];
	unsigned int num_answers;

	unsigned int image_flags;	/* MCS85_IMAGE_* */
	char **images;		/* at least one, then NULL */
};

int options_parse(struct options *options, int argc, char **argv);

/* Whether a report, trace or waveform goes to standard output */
bool options_write_stdout(const struct options *options);

#endif /* MCS85_RUN_OPTIONS_H */
