// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/number.h"
#include "tools/lib/formats/wave_map.h"

/* Verilog's four values, and those of VHDL's std_logic, which GHDL writes */
#define LOW_DIGITS	"0lL"
#define HIGH_DIGITS	"1hHzZ"
#define DIGITS		"xXuUwW-" LOW_DIGITS HIGH_DIGITS

#define ANALOG_WORDS_MAX 4	/* after the channel's name: a number, a unit and flags */

/* Records of one instant, at most one for each target */
struct batch {
	struct wave_record records[WAVE_TARGETS_MAX];
	unsigned int count;
};

/**
 * struct progress - all that changes while the values are read
 * @stamp: the last "#time", in the file's units
 * @time: the same, in nanoseconds or clocks
 * @known: for each target, the pins that have had a level
 * @levels: those levels
 * @open: the changes so far at this time, which more may join
 * @closed: changes that are ready for the caller
 * @taken: how many of @closed the caller has had
 * @records: how many the caller has had in all
 * @ended: there are no more words
 */
struct progress {
	__u64 stamp;
	__u64 time;
	__u32 known[WAVE_TARGETS_MAX];
	__u32 levels[WAVE_TARGETS_MAX];
	struct batch open;
	struct batch closed;
	unsigned int taken;
	__u64 records;
	bool ended;
};

struct wave_reader {
	const char *path;
	struct vcd_words words;
	struct vcd_header header;
	struct wave_map map;
	struct vcd_place first_value;
	struct wave_summary summary;

	/* A stamp times @multiplier, divided by @divisor, is a time of up to @time_max. */
	__u64 multiplier;
	__u64 divisor;
	__u64 time_max;

	struct progress progress;
	struct vcd_word word;
	struct vcd_word code;
};

/* A time scale has at most six digits, and an exponent from -18 to 3, so both fit. */
static void set_scale(struct wave_reader *reader, bool in_clocks)
{
	int exponent = reader->header.timescale.exponent + (in_clocks ? 6 : 9);

	reader->multiplier = reader->header.timescale.digits;
	reader->divisor = 1;
	for (; exponent > 0; exponent--)
		reader->multiplier *= 10;
	for (; exponent < 0; exponent++)
		reader->divisor *= 10;
	reader->time_max = SECONDS_MAX * (in_clocks ? NSEC_PER_SEC / 1000 : NSEC_PER_SEC);
}

/*
 * The remainder is scaled apart, so that nothing overflows before the result does:
 * with a divisor above 1, which is at most 10^12, the multiplier is below 10^6.
 */
static bool scale(const struct wave_reader *reader, __u64 stamp, __u64 *time)
{
	__u64 part = (stamp % reader->divisor * reader->multiplier + reader->divisor / 2) /
		     reader->divisor;

	return !__builtin_mul_overflow(stamp / reader->divisor, reader->multiplier, time) &&
	       !__builtin_add_overflow(*time, part, time) && *time <= reader->time_max;
}

static void close_batch(struct progress *progress)
{
	progress->closed.count = progress->open.count;
	memcpy(progress->closed.records, progress->open.records,
	       progress->open.count * sizeof(struct wave_record));
	progress->taken = 0;
	progress->open.count = 0;
}

static int read_time(struct wave_reader *reader, struct error *err)
{
	const char *text = reader->word.text, *c = text + 1;
	struct progress *progress = &reader->progress;
	bool overflow = false;
	__u64 stamp = 0, time;

	for (; *c >= '0' && *c <= '9'; c++)
		overflow |= __builtin_mul_overflow(stamp, 10, &stamp) ||
			    __builtin_add_overflow(stamp, *c - '0', &stamp);
	/* Programs that keep time as a floating-point number write "#12.0". */
	if (c > text + 1 && *c == '.')
		c += 1 + strspn(c + 1, "0");
	if (c == text + 1 || *c)
		return vcd_words_error(&reader->words, err,
				       "'%.64s' is not a time, which is # and a whole number",
				       text);
	if (overflow)
		return vcd_words_error(&reader->words, err, "the time %.64s has more than 64 bits",
				       text);
	if (!scale(reader, stamp, &time))
		return vcd_words_error(&reader->words, err,
				       "the time %.64s is too late; the limit is %llu seconds",
				       text, SECONDS_MAX);
	if (stamp < progress->stamp)
		return vcd_words_error(&reader->words, err, "time goes back from #%llu to #%llu",
				       progress->stamp, stamp);

	close_batch(progress);
	progress->stamp = stamp;
	progress->time = time;
	return 0;
}

/* 0 or 1, or -1 to leave the pin alone */
static int level_of(const char *digits, size_t len, unsigned int from_right)
{
	char digit = digits[from_right < len ? len - 1 - from_right : 0];

	/* A short value is filled with its first digit, except that 1 is filled with 0. */
	if (from_right >= len && strchr("1hH", digit))
		return 0;
	if (strchr(LOW_DIGITS, digit))
		return 0;
	return strchr(HIGH_DIGITS, digit) ? 1 : -1;
}

static bool moves(const struct progress *progress, const struct wave_binding *binding, int level)
{
	return level >= 0 && (!(progress->known[binding->target] & binding->pin) ||
			      !!(progress->levels[binding->target] & binding->pin) != level);
}

static struct wave_record *find_record(struct batch *batch, unsigned int target)
{
	for (unsigned int i = 0; i < batch->count; i++)
		if (batch->records[i].target == target)
			return &batch->records[i];
	return NULL;
}

static void move_pin(struct progress *progress, const struct wave_binding *binding, int level)
{
	struct wave_record *record = find_record(&progress->open, binding->target);
	__u32 *levels = &progress->levels[binding->target];

	if (!record) {
		record = &progress->open.records[progress->open.count++];
		*record = (struct wave_record){ .time = progress->time, .target = binding->target };
	}
	progress->known[binding->target] |= binding->pin;
	*levels = level ? *levels | binding->pin : *levels & ~binding->pin;
	record->mask |= binding->pin;
	record->levels = *levels & record->mask;
}

static void apply_value(struct progress *progress, const struct wave_binding *bindings,
			const char *digits, size_t len)
{
	/* A pin that moves twice at one time makes a pulse, which takes two records. */
	for (const struct wave_binding *binding = bindings; binding; binding = binding->next) {
		const struct wave_record *record = find_record(&progress->open, binding->target);

		if (record && (record->mask & binding->pin) &&
		    moves(progress, binding, level_of(digits, len, binding->digit)))
			close_batch(progress);
	}

	for (const struct wave_binding *binding = bindings; binding; binding = binding->next) {
		int level = level_of(digits, len, binding->digit);

		if (moves(progress, binding, level))
			move_pin(progress, binding, level);
	}
}

/* @code is empty if it is the next word. */
static const struct vcd_signal *read_code(struct wave_reader *reader, const char *code,
					  struct error *err)
{
	const struct vcd_signal *signal;

	if (!*code) {
		if (vcd_words_need(&reader->words, &reader->code, "a value change", err))
			return NULL;
		code = reader->code.text;
	}
	signal = vcd_header_find(&reader->header, code);
	if (!signal)
		vcd_words_error(&reader->words, err, "'%.64s' is for the identifier '%.64s', %s",
				reader->word.text, code, "which no $var declares");
	return signal;
}

static int read_bits(struct wave_reader *reader, const char *digits, size_t len, const char *code,
		     struct error *err)
{
	const struct vcd_signal *signal = read_code(reader, code, err);

	if (!signal)
		return -1;
	if (!signal->bindings)
		return 0;

	signal = signal->bindings->signal;
	if (!len || strspn(digits, DIGITS) < len)
		return vcd_words_error(&reader->words, err,
				       "'%.64s' is no value for %.200s; bits are 0, 1, x and z",
				       reader->word.text, signal->path);
	if (len > signal->width && strspn(digits, "0") < len - signal->width)
		return vcd_words_error(&reader->words, err,
				       "'%.64s' has %zu bits, but %.200s has %u",
				       reader->word.text, len, signal->path, signal->width);
	apply_value(&reader->progress, signal->first->bindings, digits, len);
	return 0;
}

/* A real number or a string */
static int skip_other_value(struct wave_reader *reader, struct error *err)
{
	const struct vcd_signal *signal = read_code(reader, "", err);

	if (signal && signal->bindings)
		return vcd_words_error(&reader->words, err,
				       "'%.64s' is no value for %.200s, which is declared as bits",
				       reader->word.text, signal->bindings->signal->path);
	return signal ? 0 : -1;
}

/*
 * The values after $dumpvars, $dumpall, $dumpon and $dumpoff are changes like any
 * others: those of $dumpoff are x. Some writers leave out the $end, so it is not needed.
 */
static int read_keyword(struct wave_reader *reader, struct error *err)
{
	struct vcd_word *word = &reader->word;

	if (vcd_word_is(word, "$end") || !strncasecmp(word->text, "$dump", 5))
		return 0;
	if (vcd_word_is(word, "$var") || vcd_word_is(word, "$scope") ||
	    vcd_word_is(word, "$timescale") || vcd_word_is(word, "$enddefinitions"))
		return vcd_words_error(&reader->words, err,
				       "%s comes after $enddefinitions; were two files joined?",
				       word->text);
	return vcd_words_skip_section(&reader->words, word, err);
}

/*
 * Where a capture has analog channels too, sigrok-cli 0.7 puts a line such as
 * "A0: -1.25 V DC" between the values, for each of their samples. Anything else is refused.
 */
static int skip_analog_sample(struct wave_reader *reader, struct error *err)
{
	const struct vcd_word *word = &reader->word;
	struct vcd_words *words = &reader->words;

	for (int n = 0; word->text[word->len - 1] == ':' && n <= ANALOG_WORDS_MAX; n++) {
		int more = vcd_words_more_on_line(words, err);

		if (more < 0 || (!more && n))
			return more;
		if (!more)
			break;
		if (vcd_words_need(words, &reader->code, "a sample", err))
			return -1;
		if (!n && reader->code.text[strspn(reader->code.text, "-.0123456789")])
			break;
	}
	return vcd_words_error(words, err, "'%.64s' is not a time, a value or a keyword",
			       word->text);
}

/* Take in the next time, value or keyword. Each closes at most one batch. */
static int step(struct wave_reader *reader, struct error *err)
{
	const struct vcd_word *word = &reader->word;
	int ret = vcd_words_next(&reader->words, &reader->word, err);

	if (ret <= 0) {
		close_batch(&reader->progress);
		reader->progress.ended = true;
		return ret;
	}

	if (word->text[0] == '#')
		return read_time(reader, err);
	if (strchr(DIGITS, word->text[0]))
		return read_bits(reader, word->text, 1, word->text + 1, err);
	if (strchr("bB", word->text[0]))
		return read_bits(reader, word->text + 1, word->len - 1, "", err);
	if (strchr("rRsS", word->text[0]))
		return skip_other_value(reader, err);
	if (word->text[0] == '$')
		return read_keyword(reader, err);
	return skip_analog_sample(reader, err);
}

static int next_record(struct wave_reader *reader, struct wave_record *record, struct error *err)
{
	struct progress *progress = &reader->progress;

	while (progress->taken == progress->closed.count) {
		if (progress->ended)
			return 0;
		if (step(reader, err))
			return -1;
	}
	*record = progress->closed.records[progress->taken++];
	progress->records++;
	return 1;
}

int wave_reader_next(struct wave_reader *reader, struct wave_record *record, struct error *err)
{
	const struct progress *progress = &reader->progress;
	int ret = next_record(reader, record, err);

	if (!ret && (progress->records != reader->summary.records ||
		     progress->time != reader->summary.end))
		ret = error_set(err, "it does not end as it did");
	if (ret < 0)
		return error_prefix(err, "%s has changed or failed since it was checked",
				    file_name(reader->path));
	return ret;
}

int wave_reader_rewind(struct wave_reader *reader, struct error *err)
{
	memset(&reader->progress, 0, sizeof(reader->progress));
	if (vcd_words_seek(&reader->words, &reader->first_value, err))
		return error_prefix(err, "%s", file_name(reader->path));
	return 0;
}

static int check_file(struct wave_reader *reader, const struct wave_plan *plan, struct error *err)
{
	struct wave_record record;
	int ret;

	if (plan->num_targets > WAVE_TARGETS_MAX)
		return error_set(err, "a file can be played to at most %d chips", WAVE_TARGETS_MAX);
	if (vcd_words_open(&reader->words, reader->path, err) ||
	    vcd_header_read(&reader->header, &reader->words, &reader->word, err) ||
	    wave_map_build(&reader->map, &reader->header, plan, err))
		return -1;
	set_scale(reader, plan->in_clocks);
	reader->first_value = reader->words.at;

	do
		ret = next_record(reader, &record, err);
	while (ret > 0);

	reader->summary.records = reader->progress.records;
	reader->summary.end = reader->progress.time;
	memcpy(reader->summary.pins, reader->map.pins, sizeof(reader->summary.pins));
	return ret;
}

struct wave_reader *wave_reader_open(const char *path, const struct wave_plan *plan,
				   struct error *err)
{
	struct wave_reader *reader = calloc(1, sizeof(*reader));

	if (!reader) {
		error_set(err, "out of memory");
		return NULL;
	}
	reader->path = path;
	if (check_file(reader, plan, err))
		error_prefix(err, "%s", file_name(path));
	else if (!wave_reader_rewind(reader, err))
		return reader;
	wave_reader_close(reader);
	return NULL;
}

void wave_reader_close(struct wave_reader *reader)
{
	if (!reader)
		return;
	vcd_header_free(&reader->header);
	vcd_words_close(&reader->words);
	free(reader);
}

const struct wave_summary *wave_reader_summary(const struct wave_reader *reader)
{
	return &reader->summary;
}
