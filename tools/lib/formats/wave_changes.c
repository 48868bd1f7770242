// SPDX-License-Identifier: MIT
/* From the times and values in a file to records of pins that change together. */
#include <string.h>

#include "tools/lib/formats/number.h"
#include "tools/lib/formats/wave_file.h"

enum level { LEVEL_LOW, LEVEL_HIGH, LEVEL_OPEN, LEVEL_UNKNOWN };

/* A time scale has at most six digits, and an exponent from -18 to 3, so both fit. */
void wave_set_scale(struct wave_reader *reader, struct wave_timescale unit, bool in_clocks)
{
	int exponent = unit.exponent + (in_clocks ? 6 : 9);

	reader->multiplier = unit.digits;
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

void wave_close_batch(struct wave_progress *progress)
{
	progress->closed.count = progress->open.count;
	memcpy(progress->closed.records, progress->open.records,
	       progress->open.count * sizeof(struct wave_record));
	progress->taken = 0;
	progress->open.count = 0;
}

int wave_set_time(struct wave_reader *reader, __u64 stamp, const char *text)
{
	struct wave_progress *progress = &reader->progress;
	__u64 time;

	if (!scale(reader, stamp, &time))
		return wave_text_error(&reader->words,
				       "the time %.64s is too late; the limit is %llu seconds",
				       text, SECONDS_MAX);
	wave_close_batch(progress);
	progress->stamp = stamp;
	progress->time = time;
	return 0;
}

static enum level level_of(const char *digits, size_t len, unsigned int from_right)
{
	char digit = digits[from_right < len ? len - 1 - from_right : 0];

	/* A short value is filled with its first digit, except that 1 is filled with 0. */
	if (strchr(HIGH_DIGITS, digit))
		return from_right < len ? LEVEL_HIGH : LEVEL_LOW;
	if (strchr(LOW_DIGITS, digit))
		return LEVEL_LOW;
	return strchr(OPEN_DIGITS, digit) ? LEVEL_OPEN : LEVEL_UNKNOWN;
}

static bool moves(const struct wave_progress *progress, const struct wave_binding *binding,
		  enum level level)
{
	unsigned int target = binding->target;
	enum level old = progress->levels[target] & binding->pin ? LEVEL_HIGH : LEVEL_LOW;

	if (progress->floating[target] & binding->pin)
		old = LEVEL_OPEN;
	return level != LEVEL_UNKNOWN &&
	       (level != old || !(progress->known[target] & binding->pin));
}

static struct wave_record *find_record(struct wave_batch *batch, unsigned int target)
{
	for (unsigned int i = 0; i < batch->count; i++)
		if (batch->records[i].target == target)
			return &batch->records[i];
	return NULL;
}

static void move_pin(struct wave_progress *progress, const struct wave_binding *binding,
		     enum level level)
{
	struct wave_record *record = find_record(&progress->open, binding->target);
	__u32 *levels = &progress->levels[binding->target];
	__u32 *floating = &progress->floating[binding->target];

	if (!record) {
		record = &progress->open.records[progress->open.count++];
		*record = (struct wave_record){ .time = progress->time, .target = binding->target };
	}
	progress->known[binding->target] |= binding->pin;
	*levels = level != LEVEL_LOW ? *levels | binding->pin : *levels & ~binding->pin;
	*floating = level == LEVEL_OPEN ? *floating | binding->pin : *floating & ~binding->pin;
	record->mask |= binding->pin;
	record->levels = *levels & record->mask;
	record->open = *floating & record->mask;
}

void wave_apply(struct wave_progress *progress, const struct wave_binding *bindings,
		const char *digits, size_t len)
{
	/* A pin that moves twice at one time makes a pulse, which takes two records. */
	for (const struct wave_binding *binding = bindings; binding; binding = binding->next) {
		const struct wave_record *record = find_record(&progress->open, binding->target);

		if (record && (record->mask & binding->pin) &&
		    moves(progress, binding, level_of(digits, len, binding->digit)))
			wave_close_batch(progress);
	}

	for (const struct wave_binding *binding = bindings; binding; binding = binding->next) {
		enum level level = level_of(digits, len, binding->digit);

		if (moves(progress, binding, level))
			move_pin(progress, binding, level);
	}
}
