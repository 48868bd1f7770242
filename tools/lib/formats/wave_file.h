/* SPDX-License-Identifier: MIT */
/*
 * An open waveform file, as the parts of the reader share it. wave_text.c reads the text.
 * vcd_header.c and csv.c fill the table of signals in wave_header.c, and wave_map.c decides
 * which bit goes to which pin. vcd_values.c and csv.c then pass times and values to
 * wave_changes.c, which makes the records that wave_reader.c hands out.
 */
#ifndef LIBMCS85_WAVE_FILE_H
#define LIBMCS85_WAVE_FILE_H

#include "tools/lib/formats/wave_map.h"

/* Verilog's four values, and those of VHDL's std_logic, which GHDL writes */
#define LOW_DIGITS	"0lL"
#define HIGH_DIGITS	"1hH"
#define OPEN_DIGITS	"zZ"
#define DIGITS		"xXuUwW-" LOW_DIGITS HIGH_DIGITS OPEN_DIGITS

#define CSV_COLUMNS_MAX	4096

/* Records of one instant, at most one for each target */
struct wave_batch {
	struct wave_record records[WAVE_TARGETS_MAX];
	unsigned int count;
};

/**
 * struct wave_progress - all that changes while the values are read
 * @stamp: the last "#time", in the file's units
 * @time: the same, in nanoseconds or clocks
 * @known: for each target, the pins that have had a level
 * @levels: those levels
 * @floating: the pins that are z
 * @open: the changes so far at this time, which more may join
 * @closed: changes that are ready for the caller
 * @taken: how many of @closed the caller has had
 * @records: how many the caller has had in all
 * @ended: there are no more words
 * @rows: in a CSV, how many rows have been read
 * @past_rows: the last of them has
 * @first_time: the number in the first one's column of time
 * @point: the character that has proved to be its decimal point, or 0
 */
struct wave_progress {
	__u64 stamp;
	__u64 time;
	__u32 known[WAVE_TARGETS_MAX];
	__u32 levels[WAVE_TARGETS_MAX];
	__u32 floating[WAVE_TARGETS_MAX];
	struct wave_batch open;
	struct wave_batch closed;
	unsigned int taken;
	__u64 records;
	bool ended;
	__u64 rows;
	bool past_rows;
	double first_time;
	char point;
};

/**
 * struct csv_format - what the lines before a CSV's first row say
 * @separator: between the cells
 * @columns: how many a row may have
 * @time_column: which of them has the time, or -1 if each row is one sample
 * @rate: samples in a second, or 0 if the file does not say
 * @cells: the last row, split
 */
struct csv_format {
	char separator;
	int columns;
	int time_column;
	double rate;
	char *cells[CSV_COLUMNS_MAX];
};

struct wave_reader {
	const char *path;
	struct wave_text words;
	struct wave_header header;
	struct wave_map map;
	struct wave_place first_value;
	struct wave_summary summary;
	bool is_csv;
	struct csv_format csv;

	/* A stamp times @multiplier, divided by @divisor, is a time of up to @time_max. */
	__u64 multiplier;
	__u64 divisor;
	__u64 time_max;

	struct wave_progress progress;
	struct wave_word word;
	struct wave_word code;
};

/* wave_changes.c */
void wave_set_scale(struct wave_reader *reader, struct wave_timescale unit, bool in_clocks);
void wave_close_batch(struct wave_progress *progress);

/* Go on to a time that is not before the last, as @text has it; or fail if it is too late. */
int wave_set_time(struct wave_reader *reader, __u64 stamp, const char *text);

/* A signal with these @bindings takes the value of @len DIGITS. */
void wave_apply(struct wave_progress *progress, const struct wave_binding *bindings,
		const char *digits, size_t len);

/* Read up to the first value. */
int vcd_header_read(struct wave_reader *reader);
int csv_header_read(struct wave_reader *reader);

/* Read on, and close at most one batch. Returns 1, 0 at the end of the file, or -1. */
int vcd_step(struct wave_reader *reader);
int csv_step(struct wave_reader *reader);

#endif
