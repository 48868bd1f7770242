// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "tools/lib/formats/wave_file.h"

static int next_record(struct wave_reader *reader, struct wave_record *record)
{
	struct wave_progress *progress = &reader->progress;

	while (progress->taken == progress->closed.count) {
		int ret;

		if (progress->ended)
			return 0;
		ret = reader->is_csv ? csv_step(reader) : vcd_step(reader);
		if (ret < 0)
			return -1;
		if (!ret) {
			wave_close_batch(progress);
			progress->ended = true;
		}
	}
	*record = progress->closed.records[progress->taken++];
	progress->records++;
	return 1;
}

int wave_reader_next(struct wave_reader *reader, struct wave_record *record)
{
	const struct wave_progress *progress = &reader->progress;
	int ret = next_record(reader, record);

	if (!ret && (progress->records != reader->summary.records ||
		     progress->time != reader->summary.end))
		ret = error_set("it does not end as it did");
	if (ret < 0)
		return error_prefix("%s has changed or failed since it was checked",
				    file_name(reader->path));
	return ret;
}

int wave_reader_rewind(struct wave_reader *reader)
{
	memset(&reader->progress, 0, sizeof(reader->progress));
	if (wave_text_seek(&reader->words, &reader->first_value))
		return error_prefix("%s", file_name(reader->path));
	return 0;
}

/* Other files that hold waveforms are likely mistakes, and each has its way out. */
static int refuse_other_formats(const struct wave_text *words)
{
	static const struct {
		const char *magic;
		size_t size;
		const char *advice;
	} formats[] = {
		{ "\x1f\x8b", 2, "compressed; unpack it with gunzip" },
		{ "PK\3\4", 4,
		  "a zip file; convert a sigrok session with 'sigrok-cli -i FILE -O vcd'" },
		{ "\0\0\0\0\0\0\0\1\x49", 9, "an FST file; convert it with GTKWave's fst2vcd" },
		{ "GHDLwave", 8, "a GHW file; run GHDL with --vcd instead" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (words->len >= formats[i].size &&
		    !memcmp(words->block, formats[i].magic, formats[i].size))
			return error_set("this is not a VCD or CSV, but %s", formats[i].advice);
	return 0;
}

static bool has_vcd_keyword(const struct wave_text *words)
{
	static const char *const keywords[] = {
		"$comment", "$date", "$scope", "$timescale", "$var", "$version", "$end",
	};

	for (size_t at = 0; at < words->len; at++)
		for (size_t i = 0; words->block[at] == '$' && i < ARRAY_SIZE(keywords); i++)
			if (words->len - at >= strlen(keywords[i]) &&
			    !strncasecmp(words->block + at, keywords[i], strlen(keywords[i])))
				return true;
	return false;
}

/* The file's unit of time and its axis must each be said once, by the file or by the user. */
static int settle_time(struct wave_header *header, const struct wave_plan *plan)
{
	if (header->in_clocks && !plan->in_clocks && !plan->axis_given && !plan->follow_axis)
		return error_set("its microseconds stand for clocks; %s",
				 "give --axis clocks, or --axis time to play them as microseconds");
	if (plan->timescale && header->timescale.digits)
		return error_set("the file has a time scale of its own; leave out --timescale");
	if (plan->timescale)
		return wave_timescale_parse(plan->timescale, &header->timescale);
	if (!header->timescale.digits)
		return error_set("the file has no time scale; give one, as in --timescale 1us");
	return 0;
}

static int check_file(struct wave_reader *reader, const struct wave_plan *plan)
{
	struct wave_record record;
	int ret;

	if (plan->num_targets > WAVE_TARGETS_MAX)
		return error_set("a file can be played to at most %d chips", WAVE_TARGETS_MAX);
	if (wave_text_open(&reader->words, reader->path) || refuse_other_formats(&reader->words))
		return -1;
	reader->is_csv = !has_vcd_keyword(&reader->words);
	if ((reader->is_csv ? csv_header_read(reader) : vcd_header_read(reader)) ||
	    wave_header_index(&reader->header) || settle_time(&reader->header, plan) ||
	    wave_map_build(&reader->map, &reader->header, plan))
		return -1;
	reader->summary.in_clocks = plan->in_clocks ||
				    (reader->header.in_clocks && !plan->axis_given);
	/* csv_step() works in nanoseconds, whatever the file's unit is. */
	wave_set_scale(reader, reader->is_csv ? (struct wave_timescale){ 1, -9 } :
						reader->header.timescale,
		       reader->summary.in_clocks);
	reader->first_value = reader->words.at;

	do
		ret = next_record(reader, &record);
	while (ret > 0);

	reader->summary.records = reader->progress.records;
	reader->summary.end = reader->progress.time;
	memcpy(reader->summary.pins, reader->map.pins, sizeof(reader->summary.pins));
	return ret;
}

struct wave_reader *wave_reader_open(const char *path, const struct wave_plan *plan)
{
	struct wave_reader *reader = calloc(1, sizeof(*reader));

	if (!reader) {
		error_no_memory();
		return NULL;
	}
	reader->path = path;
	if (check_file(reader, plan)) {
		error_prefix("%s", file_name(path));
	} else if (!wave_reader_rewind(reader)) {
		wave_map_warn(&reader->header, plan, file_name(path));
		return reader;
	}
	wave_reader_close(reader);
	return NULL;
}

void wave_reader_close(struct wave_reader *reader)
{
	if (!reader)
		return;
	wave_header_free(&reader->header);
	wave_text_close(&reader->words);
	free(reader);
}

const struct wave_summary *wave_reader_summary(const struct wave_reader *reader)
{
	return &reader->summary;
}
