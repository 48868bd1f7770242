// SPDX-License-Identifier: MIT
/*
 * A logic analyser's CSV, also as a spreadsheet saves it again: with semicolons or tabs,
 * quotes, decimal commas, exponents and empty cells.
 *
 * Saleae Logic writes "Time [s],Channel 0", and a row for each change. sigrok and PulseView
 * give the channels and the sample rate in comments, and write a row for each sample.
 */
#include <ctype.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/wave_file.h"

#define SEPARATORS		",;\t"
#define PREAMBLE_LINES_MAX	256

/* In steps of 1000, down from a second */
static const char *const units[][3] = {
	{ "s", "seconds", "sec" }, { "ms", "milliseconds" }, { "us", "microseconds", "µs" },
	{ "ns", "nanoseconds" }, { "ps", "picoseconds" }, { "fs", "femtoseconds" },
};

/* In place, without quotes or blanks around a cell. Empty cells at the end are not counted. */
static int split(char *text, char separator, char *cells[CSV_COLUMNS_MAX])
{
	int count = 0;

	for (int column = 0; *text; column++) {
		char *cell = text + strspn(text, " "), *end = cell;
		bool quoted = false;

		for (text = cell; *text && (quoted || *text != separator); text++) {
			if (*text == '"' && !(quoted && text[1] == '"'))
				quoted = !quoted;
			else
				*end++ = *(text += *text == '"');
		}
		text += !!*text;
		while (end > cell && isblank((unsigned char)end[-1]))
			end--;
		*end = '\0';
		if (*cell)
			count = column + 1;
		if (count > CSV_COLUMNS_MAX)
			return error_set("a row has more than %d cells", CSV_COLUMNS_MAX);
		if (column < CSV_COLUMNS_MAX)
			cells[column] = cell + strspn(cell, " ");
	}
	return count;
}

/* With either a point or a comma, whatever the locale. */
static bool parse_real(const char *text, double *value)
{
	locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
	char copy[64], *end;
	size_t len = snprintf(copy, sizeof(copy), "%s", text);

	if (strchr(copy, ','))
		*strchr(copy, ',') = '.';
	*value = strtod_l(copy, &end, plain);
	freelocale(plain);
	return len && (size_t)(end - copy) == len && strspn(copy, "0123456789+-.eE") == len;
}

/*
 * A spreadsheet that parts cells with ';' keeps each row of a file with commas in one cell. It
 * may then quote that cell, and add empty ones. This gives the row as it was.
 */
static char *unwrap(char *line)
{
	size_t len = strlen(line);

	while ((len && line[len - 1] == ';') || (len > 2 && !strcmp(line + len - 3, ";\"\""))) {
		len = strrchr(line, ';') - line;
		line[len] = '\0';
	}
	if (*line != '"' || strchr(line + 1, '"') != line + len - 1)
		return line;
	line[len - 1] = '\0';
	return line + 1;
}

/* A spreadsheet may take the ';' of sigrok's comments for a separator, so words decide too. */
static bool is_comment(const char *line)
{
	const char *words = line + strspn(line, SEPARATORS "\" ");

	line += strspn(line, "\" ");
	return *line == '#' || (*line == ';' && line[1] == ' ' && !strchr(SEPARATORS, line[2])) ||
	       !strncmp(words, "Channels (", 10) || !strncmp(words, "Samplerate:", 11) ||
	       !strncmp(words, "FRAME-", 6);
}

/* The header */

/* Whether this is "Time", "Time [s]", "time_us" or "microseconds". The last three set *@unit. */
static bool is_time_label(const char *label, struct wave_timescale *unit)
{
	bool named = !strncasecmp(label, "time", 4);
	const char *word = named ? label + 4 + strspn(label + 4, " [(_") : label;
	size_t len = strcspn(word, "])");

	for (int i = 0; i < (int)ARRAY_SIZE(units); i++) {
		for (int form = named ? 0 : 1; form < (named ? 3 : 2) && units[i][form]; form++) {
			if (strlen(units[i][form]) == len &&
			    !strncasecmp(word, units[i][form], len)) {
				*unit = (struct wave_timescale){ 1, -3 * i };
				return true;
			}
		}
	}
	return named && !*word;
}

/* "Samplerate: 12.5 MHz" */
static int read_rate(struct wave_reader *reader, const char *text)
{
	static const char *const prefixes[] = { "Hz", "kHz", "MHz", "GHz" };
	char number[32], unit[4];
	double rate;

	if (sscanf(text, "Samplerate: %31[0-9.,] %3[A-Za-z]", number, unit) == 2 &&
	    parse_real(number, &rate) && rate > 0 && rate < 1e12) {
		for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++, rate *= 1000) {
			reader->csv.rate = rate;
			if (!strcasecmp(unit, prefixes[i]))
				return 0;
		}
	}
	return wave_text_error(&reader->words, "'%.64s' is not a rate, such as 1 MHz", text);
}

/* The names in "Channels (2/8): D0, D1" go to reader->code, as they are. */
static int read_comment(struct wave_reader *reader)
{
	const char *channels = strstr(reader->word.text, "Channels (");
	const char *rate = strstr(reader->word.text, "Samplerate:");

	if (channels && strchr(channels, ':'))
		strcpy(reader->code.text, strchr(channels, ':') + 1);
	return rate ? read_rate(reader, rate) : 0;
}

/* The next of those names, or NULL. A spreadsheet has made cells of them. */
static char *take_channel(char **list)
{
	char *name = *list + strspn(*list, SEPARATORS "\" ");
	char *end = name + strcspn(name, SEPARATORS "\"");

	*list = end + !!*end;
	while (end > name && end[-1] == ' ')
		end--;
	*end = '\0';
	return *name ? name : NULL;
}

/* The separator is the first that the line has outside quotes. */
static char find_separator(const char *line)
{
	for (bool quoted = false; *line; line++) {
		quoted ^= *line == '"';
		if (!quoted && strchr(SEPARATORS, *line))
			return *line;
	}
	return ',';
}

/* Returns 1 if the line is the table's first, 0 if it is a title, or -1. */
static int starts_table(struct wave_reader *reader)
{
	struct csv_format *csv = &reader->csv;
	char *line = unwrap(reader->word.text);

	csv->separator = find_separator(line);
	csv->columns = split(line, csv->separator, csv->cells);
	if (csv->columns <= 0)
		return csv->columns ? error_prefix("line %llu", reader->words.line) : 0;

	csv->time_column = -1;
	for (int i = 0; csv->columns > 1 && i < csv->columns && csv->time_column < 0; i++)
		if (is_time_label(csv->cells[i], &reader->header.timescale))
			csv->time_column = i;
	return csv->time_column >= 0 || csv->rate || *reader->code.text ||
	       !strcmp(*csv->cells, "logic");
}

/* Make a signal of each column. *@labelled tells if the line is a header, and not a sample. */
static int add_columns(struct wave_reader *reader, bool *labelled)
{
	struct csv_format *csv = &reader->csv;
	char *channels = reader->code.text;
	bool all_channels = true;
	double number;

	*labelled = csv->time_column >= 0;
	for (int i = 0; i < csv->columns; i++) {
		struct wave_signal signal = { .width = 1, .column = i };
		char *label = csv->cells[i], *name, code[16], unnamed[16];
		bool is_value = parse_real(label, &number);

		if (i == csv->time_column || !*label)
			continue;
		name = take_channel(&channels);
		all_channels &= name && !strcmp(name, label);
		*labelled |= !is_value;
		sprintf(unnamed, "D%zu", reader->header.count % CSV_COLUMNS_MAX);
		if (!name)
			name = strcmp(label, "logic") && (*labelled || !is_value) ? label : unnamed;
		sprintf(code, "%d", i);
		if (wave_header_add(&reader->header, &signal, name, 0, code))
			return -1;
	}
	/* Some analysers call their channels 0, 1 and so on. */
	*labelled |= all_channels;
	return reader->header.count ? 0 : wave_text_error(&reader->words, "there is no channel");
}

/* sigrok counts in the largest unit that is not longer than a sample. */
static struct wave_timescale unit_for(double rate)
{
	struct wave_timescale unit = { 1, 0 };

	for (; rate > 1; rate /= 1000)
		unit.exponent -= 3;
	return unit;
}

int csv_header_read(struct wave_reader *reader)
{
	struct wave_text *words = &reader->words;
	struct wave_place before;
	int found = 0, lines = 0, ret;
	bool labelled;

	do {
		before = words->at;
		ret = wave_text_line(words, &reader->word);
		if (ret > 0)
			found = is_comment(reader->word.text) ? read_comment(reader) :
								starts_table(reader);
		if (ret < 0 || found < 0)
			return -1;
	} while (ret && !found && lines++ < PREAMBLE_LINES_MAX);

	if (!found && !lines)
		return error_set("the file is empty");
	if (!found)
		return error_set("this is not a VCD, %s, or a CSV with a column '%s' or a '%s'",
				 "which starts with a keyword such as $timescale", "Time [s]",
				 "; Samplerate:");
	if (add_columns(reader, &labelled))
		return -1;
	if (reader->csv.rate && !reader->header.timescale.digits)
		reader->header.timescale = unit_for(reader->csv.rate);
	if (labelled)
		return 0;
	if (before.offset != words->at.offset)
		return wave_text_error(words, "the table starts too late, and has no header");
	words->at = before;
	return 0;
}

/* The rows */

/* In 1,500 the mark may part thousands, unless an earlier row has shown it to be the point. */
static int check_point(struct wave_reader *reader, const char *text)
{
	const char *whole = text + (*text == '-'), *mark = strpbrk(whole, ".,");
	char *known = &reader->progress.point;

	if (!mark || *mark == *known)
		return 0;
	if (!*known && (*mark == (reader->csv.separator == ';' ? ',' : '.') || *whole == '0' ||
			mark - whole > 3 || strlen(mark) != 4)) {
		*known = *mark;
		return 0;
	}
	return wave_text_error(&reader->words, "in the time %.64s, '%c' may part thousands; %s",
			       text, *mark, "save the numbers without such marks");
}

/* The number in the column of time, or else the row's own, as nanoseconds from the start */
static double to_ns(const struct wave_reader *reader, double number)
{
	const struct wave_timescale *unit = &reader->header.timescale;
	double first = reader->progress.first_time, rate = reader->csv.rate;

	if (rate && reader->csv.time_column < 0)
		return number * NSEC_PER_SEC / rate;
	/* sigrok 0.5 counts from the first sample's end, in steps of a period that is cut short. */
	if (rate && first > 0 && first <= 1000)
		return (number / first - 1) * NSEC_PER_SEC / rate;

	/* What came before an analyser's trigger has negative times. */
	number = (first < 0 ? number - first : number) * unit->digits;
	for (int exponent = unit->exponent + 9; exponent; exponent -= exponent > 0 ? 1 : -1)
		number = exponent > 0 ? number * 10 : number / 10;
	return number;
}

static int go_to_row(struct wave_reader *reader, double number, const char *text)
{
	double ns = to_ns(reader, number) + 0.5;

	if (!(ns >= reader->progress.stamp))
		return wave_text_error(&reader->words, "time goes back to %.64s", text);
	return wave_set_time(reader, ns < 0x1p63 ? (__u64)ns : ~0ULL, text);
}

static const char *cell_at(const struct wave_reader *reader, int column, int count)
{
	return column < count ? reader->csv.cells[column] : "";
}

static int read_time(struct wave_reader *reader, int count)
{
	int column = reader->csv.time_column;
	const char *text = column < 0 ? "of this row" : cell_at(reader, column, count);
	double number = reader->progress.rows;

	if (column >= 0 && !parse_real(text, &number))
		return wave_text_error(&reader->words, "'%.64s' is not a time, such as 0.25", text);
	if (!reader->progress.rows++)
		reader->progress.first_time = number;
	return check_point(reader, text) ?: go_to_row(reader, number, text);
}

static int read_row(struct wave_reader *reader)
{
	struct csv_format *csv = &reader->csv;
	int count = split(unwrap(reader->word.text), csv->separator, csv->cells);

	if (count <= 0)
		return count ? error_prefix("line %llu", reader->words.line) : 0;
	if (count > csv->columns)
		return wave_text_error(&reader->words,
				       "this row has %d cells, but the first has %d",
				       count, csv->columns);
	if (read_time(reader, count))
		return -1;

	for (size_t i = 0; i < reader->header.count; i++) {
		const struct wave_signal *signal = &reader->header.signals[i];
		const char *text = cell_at(reader, signal->column, count);
		double level = *text - '0';

		if (!signal->bindings)
			continue;
		if ((*text && text[1] && !parse_real(text, &level)) || (level != 0 && level != 1))
			return wave_text_error(&reader->words, "'%.64s' is no level for %.200s; %s",
					       text, signal->path, "a level is 0 or 1");
		wave_apply(&reader->progress, signal->bindings, level ? "1" : "0", 1);
	}
	return 0;
}

int csv_step(struct wave_reader *reader)
{
	struct wave_progress *progress = &reader->progress;
	int ret = wave_text_line(&reader->words, &reader->word);

	if (ret > 0)
		return !is_comment(reader->word.text) && read_row(reader) ? -1 : 1;
	if (ret || progress->past_rows)
		return ret;
	if (!progress->rows)
		return wave_text_error(&reader->words, "the table has no rows");

	/* The last sample lasts as long as the others. */
	progress->past_rows = true;
	if (reader->csv.time_column >= 0)
		return 0;
	return go_to_row(reader, progress->rows, "of this row") ?: 1;
}
