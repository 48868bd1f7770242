// SPDX-License-Identifier: MIT
/* The steps await, never, sleep, drive and sense, as text. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/dialogue_text.h"
#include "tools/lib/formats/wave_text.h"
#include "tools/lib/formats/words.h"

/**
 * struct reader - a file that is being read
 * @text: the result
 * @plan: the caller's
 * @next: the step that is being put together
 * @unit_line: the first line that sleeps, and so chooses the axis; or 0
 * @billionths: with @plan->hz, the part of a clock that the sleeps since an await leave over
 * @in_a_row: how many steps there have been since the last one that can wait
 * @file: the file
 * @line: its present line
 * @words: that line's words
 */
struct reader {
	struct dialogue_text *text;
	const struct dialogue_plan *plan;
	struct step next;
	__u32 unit_line;
	__u64 billionths;
	unsigned int in_a_row;
	struct wave_text file;
	struct wave_word line;
	struct words words;
};

static int add_step(struct reader *reader, enum step_kind kind)
{
	struct step step = reader->next;

	if (reader->text->ends_in_never && kind != STEP_AWAIT && kind != STEP_PAUSE)
		return error_set("a never lasts for the next line, which must be await or sleep");
	reader->text->ends_in_never = kind == STEP_NEVER;
	reader->next = (struct step){};
	step.kind = kind;
	step.line = kind == STEP_PAUSE ? step.sleep_line : reader->file.line;
	reader->text->sleeps |= step.delay != 0;
	reader->in_a_row = step.delay || kind == STEP_AWAIT ? 1 : reader->in_a_row + 1;
	if (reader->in_a_row > MCS85_INSTANT_STEPS_MAX)
		return error_set("more than %d steps come at one instant; %s",
				 MCS85_INSTANT_STEPS_MAX, "put a sleep or an await between them");
	return steps_add(&reader->text->steps, &step);
}

static __u32 find_pins(struct reader *reader, const char *name)
{
	__u32 pins = reader->plan->find(reader->plan->data, name);

	if (__builtin_popcount(pins) == 1)
		snprintf(reader->text->names[__builtin_ctz(pins)], MCS85_NAME_SIZE, "%.31s", name);
	return pins;
}

/* The levels that @word gives to @pins, which the file calls @name. */
static int parse_levels(const char *word, const char *name, __u32 pins, __u32 *levels)
{
	__u64 value;

	if (parse_number(word, "the value", ~0ULL, &value) ||
	    check_fits(name, __builtin_popcount(pins), value))
		return -1;
	*levels = value << __builtin_ctz(pins);
	return 0;
}

static int parse_pairs(struct reader *reader, const char *name, char **args, int count)
{
	struct step *step = &reader->next;

	if (!count || count % 2)
		return error_set("%s takes PIN VALUE [PIN VALUE]...", name);
	for (int i = 0; i < count; i += 2) {
		__u32 pins = find_pins(reader, args[i]), levels;

		if (!pins || parse_levels(args[i + 1], args[i], pins, &levels))
			return -1;
		if (!reader->plan->widths_only && (step->pins & pins & (step->levels ^ levels)))
			return error_set("%.64s would have to be both 0 and 1", args[i]);
		step->pins |= pins;
		step->levels |= levels;
	}
	return 0;
}

static int parse_await(struct reader *reader, char **args, int count)
{
	if (parse_pairs(reader, "await", args, count))
		return -1;
	reader->text->awaits |= reader->next.pins;
	reader->billionths = NSEC_PER_SEC / 2;
	return add_step(reader, STEP_AWAIT);
}

static int parse_never(struct reader *reader, char **args, int count)
{
	return parse_pairs(reader, "never", args, count) ?: add_step(reader, STEP_NEVER);
}

static int parse_drive(struct reader *reader, char **args, int count)
{
	struct step *step = &reader->next;

	if (count != 2)
		return error_set("drive takes PIN VALUE or PIN z, and no chip");
	step->pins = find_pins(reader, args[0]);
	if (!step->pins)
		return -1;
	if (step->pins & reader->plan->outputs)
		return error_set("%.64s is an output, which nothing outside can drive", args[0]);
	if (!strcasecmp(args[1], "z"))
		step->open = step->pins;
	else if (parse_levels(args[1], args[0], step->pins, &step->levels))
		return error_set("%s; or z, to let go", mcs85_error());
	reader->text->drives |= step->pins;
	return add_step(reader, STEP_DRIVE);
}

static int parse_sense(struct reader *reader, char **args, int count)
{
	bool checks = count > 1 && !strncmp(args[1], "==", 2), joined = checks && args[1][2];
	struct step *step = &reader->next;

	if (count != (!checks ? 1 : joined ? 2 : 3))
		return error_set("sense takes PIN or PIN == VALUE, and no chip");
	step->pins = find_pins(reader, args[0]);
	if (!step->pins || (checks && parse_levels(joined ? args[1] + 2 : args[2], args[0],
						   step->pins, &step->levels)))
		return -1;
	return add_step(reader, checks ? STEP_CHECK : STEP_SENSE);
}

/* The nearest number of clocks. What is rounded off goes into the next sleep. */
static __u64 to_clocks(struct reader *reader, __u64 ns)
{
	__u64 billionths = reader->billionths + ns % NSEC_PER_SEC * reader->plan->hz;

	reader->billionths = billionths % NSEC_PER_SEC;
	return ns / NSEC_PER_SEC * reader->plan->hz + billionths / NSEC_PER_SEC;
}

static int choose_axis(struct reader *reader, bool in_clocks)
{
	if (in_clocks && reader->plan->no_clock)
		return error_set("this chip has no timer, and so no clocks; sleep in seconds");
	if (reader->unit_line && reader->text->in_clocks != in_clocks)
		return error_set("line %u sleeps in %s, and a file must keep to one unit",
				 reader->unit_line, in_clocks ? "seconds" : "clocks");
	reader->unit_line = reader->unit_line ?: reader->file.line;
	reader->text->in_clocks = in_clocks;
	return 0;
}

static int parse_sleep(struct reader *reader, char **args, int count)
{
	bool in_clocks = count == 2 && (!strcasecmp(args[1], "clocks") ||
					!strcasecmp(args[1], "clock"));
	__u64 delay;

	if (count != 1 && !in_clocks)
		return error_set("sleep takes SECONDS, like 0.002, or N clocks");
	if (in_clocks ? parse_number(args[0], "the count", DELAY_MAX, &delay) :
			parse_seconds(args[0], "the delay", &delay))
		return -1;
	if (reader->plan->hz && !in_clocks)
		delay = to_clocks(reader, delay);
	if (delay && !reader->plan->hz && choose_axis(reader, in_clocks))
		return -1;

	reader->next.delay += delay;
	reader->next.sleep_line = reader->file.line;
	if (reader->next.delay > DELAY_MAX)
		return error_set("these sleeps are too long together; the most is %llu %s",
				 in_clocks ? DELAY_MAX : SECONDS_MAX,
				 in_clocks ? "clocks" : "seconds");
	return reader->text->ends_in_never ? add_step(reader, STEP_PAUSE) : 0;
}

static int parse_line(struct reader *reader)
{
	static const struct {
		const char *name;
		int (*parse)(struct reader *reader, char **args, int count);
	} kinds[] = {
		{ "await", parse_await }, { "never", parse_never }, { "sleep", parse_sleep },
		{ "drive", parse_drive }, { "sense", parse_sense },
	};
	struct words *words = &reader->words;

	if (words_split(reader->line.text, reader->line.len, words))
		return -1;
	if (!words->count)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strcasecmp(words->list[0], kinds[i].name))
			return kinds[i].parse(reader, words->list + 1, words->count - 1);
	return error_set("unknown step '%.64s'; there are await, never, sleep, drive and sense",
			 words->list[0]);
}

static int end_of_file(struct reader *reader)
{
	const struct dialogue_text *text = reader->text;

	if (reader->next.sleep_line && add_step(reader, STEP_PAUSE))
		return -1;
	if (!text->steps.count)
		return error_set("the dialogue has no steps");
	if (!text->sleeps && !text->awaits &&
	    reader->plan->rounds > MCS85_INSTANT_STEPS_MAX / text->steps.count)
		return error_set("all rounds would come at one instant; add a sleep or an await");
	return steps_flush(&reader->text->steps);
}

static int read_lines(struct reader *reader)
{
	int more;

	do {
		more = wave_text_line(&reader->file, &reader->line);
		if (more < 0)
			return -1;
		if (more ? parse_line(reader) : end_of_file(reader))
			return error_prefix("line %llu", reader->file.line);
	} while (more);
	return 0;
}

int dialogue_text_read(struct dialogue_text *text, FILE *file, const char *name,
		       const struct dialogue_plan *plan)
{
	struct reader *reader = calloc(1, sizeof(*reader));
	int ret;

	if (!reader) {
		if (file)
			fclose(file);
		return error_no_memory();
	}
	reader->text = text;
	reader->plan = plan;
	reader->billionths = NSEC_PER_SEC / 2;
	ret = wave_text_open_once(&reader->file, file) ?: read_lines(reader);
	wave_text_close(&reader->file);
	free(reader);
	return ret ? error_prefix("%s", name) : 0;
}
