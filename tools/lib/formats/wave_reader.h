/* SPDX-License-Identifier: MIT */
/*
 * Reads a Value Change Dump (IEEE 1364), or a logic analyser's CSV, as changes of pins.
 *
 * Opening reads the whole file and checks it, so a caller that got a reader can
 * play it without meeting a fault half way. The changes are then read from the
 * file again, and so memory depends on the number of signals but not on the length.
 *
 * wave_file.h lists the parts.
 */
#ifndef LIBMCS85_WAVE_READER_H
#define LIBMCS85_WAVE_READER_H

#include "tools/lib/pins.h"

#define WAVE_FILE_MAX	(4ULL << 30)	/* bytes */
#define WAVE_WORD_MAX	(1 << 20)	/* characters in a word, such as a vector's value */
#define WAVE_SIGNALS_MAX	1000000
#define VCD_DEPTH_MAX	256		/* scopes inside one another */
#define WAVE_PATH_MAX	4096		/* characters in a signal's name, with its scopes */
#define WAVE_NAMES_MAX	(128 << 20)	/* bytes in all paths and identifier codes together */
#define WAVE_TARGETS_MAX	64
/* A file may last SECONDS_MAX, of number.h. */

/**
 * struct wave_plan - what to play, and where
 * @targets: the chips, and whatever else has pins
 * @num_targets: 1 to WAVE_TARGETS_MAX
 * @maps: the values of --map, each SIGNAL=PIN
 * @num_maps: with none, signals that are named like pins go to them
 * @timescale: the value of --timescale, for a file that has none; or NULL
 * @in_clocks: a microsecond in the file is one clock, and times are rounded to clocks
 * @axis_given: the user chose @in_clocks. If not, a file that says otherwise is refused
 * @follow_axis: or else, with this, it is taken at its word; see wave_summary.in_clocks
 * @hooks: get the warning for signals that are passed over; may be NULL
 * @prefer_first: a name that the first target has means its pin, whichever others have it too
 *
 * SIGNAL is a name, with as many of its scopes as make it unique ("tb.dut.rx"), and
 * perhaps some of its bits ("data[3]", "data[5:0]"). PIN is a pin or a port, after
 * "TARGET." if more than one target has it. Without maps, a signal whose scope is
 * named like a target goes to that target, as in the files that we write.
 */
struct wave_plan {
	const struct pinout *targets;
	unsigned int num_targets;
	const char *const *maps;
	unsigned int num_maps;
	const char *timescale;
	bool in_clocks;
	bool axis_given;
	bool follow_axis;
	const struct mcs85_hooks *hooks;
	bool prefer_first;
};

/**
 * struct wave_record - pins of one target that change together
 * @time: nanoseconds or clocks from the file's time 0, rounded to the nearest
 * @target: an index into wave_plan.targets
 * @mask: the pins; never empty
 * @levels: their new levels; other bits are 0
 * @open: those of @mask that are z, whose switches open. They are 1 in @levels
 *
 * The changes under one "#time" make one record for each target, or more if a pin
 * changes twice there. Times never go back. Records may share a time, and then
 * they are to be applied in order.
 */
struct wave_record {
	__u64 time;
	unsigned int target;
	__u32 mask;
	__u32 levels;
	__u32 open;
};

/* What checking the file found */
struct wave_summary {
	bool in_clocks;			/* times are clocks, and not nanoseconds */
	__u64 records;
	__u64 end;			/* the file's last time, which may be after every record */
	__u32 pins[WAVE_TARGETS_MAX];	/* the pins of each target that have a signal */
};

struct wave_reader;

/* Whether these values of --map and --timescale make sense, for a check of the command line. */
int wave_map_check(const char *map);
int wave_timescale_check(const char *text);

/*
 * Open and check a file, or give NULL. @path must outlive the reader; "-" is standard
 * input. What comes from a pipe is kept in a nameless file in $TMPDIR.
 */
struct wave_reader *wave_reader_open(const char *path, const struct wave_plan *plan);
void wave_reader_close(struct wave_reader *reader);

const struct wave_summary *wave_reader_summary(const struct wave_reader *reader);

/* Returns 1 with a record, 0 at the end, or -1 if the file has changed or cannot be read. */
int wave_reader_next(struct wave_reader *reader, struct wave_record *record);

/* Go back to the first record. */
int wave_reader_rewind(struct wave_reader *reader);

#endif
