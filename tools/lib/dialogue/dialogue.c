// SPDX-License-Identifier: MIT
/* Opening, starting, looking at and closing a dialogue. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "tools/lib/dialogue/dialogue.h"
#include "tools/lib/formats/file.h"

/* A chip with its layout, so that a line's name is not asked of the kernel at every step */
struct names {
	const struct mcs85_chip *chip;
	struct mcs85_layout layout;
};

static __u32 find_pins(const void *data, const char *name)
{
	const struct names *names = data;
	const struct mcs85_info *info = &names->chip->info;
	__u32 pins = type_pins(info->type, name) & (BIT(info->num_pins) - 1);
	int line = pins ? -1 : layout_find(&names->layout, info->type, name);

	return pins ?: line >= 0 ? BIT(line) : mcs85_chip_pins(names->chip, name);
}

static FILE *open_steps(const char *path, const char *text)
{
	FILE *file;

	if (!text)
		return file_open(path);
	/* fmemopen() may refuse an empty buffer. */
	text = *text ? text : "\n";
	file = fmemopen((void *)text, strlen(text), "r");
	if (!file)
		error_no_memory();
	return file;
}

static int read_steps(struct mcs85_dialogue *dialogue, const char *path, __u32 hz)
{
	struct exchange *exchange = &dialogue->exchange;
	struct names names = { .chip = dialogue->chip };
	const struct dialogue_plan plan = {
		.find = find_pins,
		.data = &names,
		.outputs = chip_pinout(&dialogue->chip->info).outputs,
		.no_clock = !has_timer(dialogue->chip),
		.hz = hz,
		.rounds = exchange->options.repeat,
	};

	return chip_layout(dialogue->chip, &names.layout) ?:
	       dialogue_text_read(&exchange->text, open_steps(path, exchange->options.text),
				  dialogue->name, &plan);
}

struct mcs85_dialogue *dialogue_open_paced(struct mcs85_chip *chip, const char *path,
					   const struct mcs85_answer *options, __u32 hz)
{
	struct mcs85_answer given = options ? *options : (struct mcs85_answer){};
	struct mcs85_dialogue *dialogue;

	if (!path && !given.text) {
		error_set("a dialogue needs a path or a text");
		return NULL;
	}
	dialogue = calloc(1, sizeof(*dialogue));
	if (!dialogue) {
		error_no_memory();
		return NULL;
	}

	given.repeat = given.repeat ?: 1;
	dialogue->chip = chip;
	dialogue->name = strdup(given.name ?: given.text ? "the dialogue" : file_name(path));
	dialogue->deadline_ns = FOREVER;
	dialogue->wake = FOREVER;
	dialogue->exchange.options = given;
	dialogue->exchange.paced = hz;
	dialogue->exchange.limit = FOREVER;
	if (!(dialogue->name ? read_steps(dialogue, path, hz) : error_no_memory()))
		return dialogue;
	mcs85_dialogue_close(dialogue);
	error_result(-1);
	return NULL;
}

struct mcs85_dialogue *mcs85_dialogue_open(struct mcs85_chip *chip, const char *path,
					   const struct mcs85_answer *options, size_t size)
{
	if (!options || size == sizeof(*options))
		return dialogue_open_paced(chip, path, options, 0);
	error_set("this library does not know a struct mcs85_answer of %zu bytes", size);
	return NULL;
}

int dialogue_begin(struct mcs85_dialogue *dialogue)
{
	const struct dialogue_text *text = &dialogue->exchange.text;
	struct mcs85_chip *chip = dialogue->chip;
	struct mcs85_stimulus request = {
		.axis = text->in_clocks ? MCS85_AXIS_CLOCKS : MCS85_AXIS_TIME,
		.queue_size = exchange_count(&dialogue->exchange, MCS85_STIMULUS_QUEUE_MAX),
		.flags = MCS85_STIMULUS_DIALOGUE,
		.drives = text->drives,
	};
	struct pin_list list;

	dialogue->stimulus = chip->backend->start_dialogue(chip, &request, &dialogue->exchange);
	if (dialogue->stimulus)
		return 0;

	if (errno == EBUSY)
		error_code(errno, "it drives %s of %s, and another dialogue drives one of those",
			   pins_list(chip, text->drives, &list), chip->info.name);
	else
		stimulus_failed(chip);
	return error_prefix("%s", dialogue->name);
}

/* A step that acts after the timeout must fail, however late the owner comes to look. */
static void set_timeout(struct mcs85_dialogue *dialogue, const struct mcs85_state *state)
{
	struct exchange *exchange = &dialogue->exchange;
	__u64 ns = exchange->options.timeout_ns;

	if (!ns || ns > DELAY_MAX)
		return;
	dialogue->deadline_ns = state->time_ns + ns;
	if (!exchange->text.in_clocks)
		exchange->limit = dialogue->deadline_ns;
	else if (state->clock_hz)
		exchange->limit = state->clocks + ns / NSEC_PER_SEC * state->clock_hz +
				  ns % NSEC_PER_SEC * state->clock_hz / NSEC_PER_SEC;
}

int mcs85_dialogue_start(struct mcs85_dialogue *dialogue)
{
	struct mcs85_state state;

	if (dialogue->stimulus || dialogue->exchange.ended || dialogue->exchange.outcomes)
		return error_code(EALREADY, "%s has been started already", dialogue->name);
	if (chip_state(dialogue->chip, &state))
		return -1;
	set_timeout(dialogue, &state);
	dialogue->exchange.levels = state.levels;
	return dialogue_begin(dialogue);
}

static int lock(struct mcs85_dialogue *dialogue, struct mcs85_progress *progress)
{
	if (!dialogue->stimulus && dialogue->exchange.failure.error)
		return dialogue_report(dialogue, &dialogue->exchange.failure);
	if (!dialogue->stimulus)
		return error_set("%s has not been started", dialogue->name);
	if (dialogue->stimulus->backend->lock_dialogue(dialogue->stimulus, progress))
		return error_code(errno, "%s belongs to the parent process", dialogue->name);
	return 0;
}

static void unlock(struct mcs85_dialogue *dialogue)
{
	dialogue->stimulus->backend->unlock_dialogue(dialogue->stimulus);
}

/* For a dialogue that had not failed before: give @place its error, if any. It may move back. */
static void judge(struct exchange *exchange, unsigned int status, bool past_deadline,
		  struct place *place)
{
	static const int errors[] = {
		[MCS85_DIALOGUE_RAN_DRY] = ENODATA,
		[MCS85_DIALOGUE_SPUN] = ELOOP,
		[MCS85_DIALOGUE_SLIPPED] = ETIME,
		[MCS85_DIALOGUE_CUT] = ENODEV,
		[MCS85_DIALOGUE_FORBIDDEN] = EBADMSG,
	};

	if (status == MCS85_DIALOGUE_FORBIDDEN) {
		exchange->never.levels = place->levels;
		*place = exchange->never;
	}

	/* If clocks are past the limit before the time is, their rate has been raised. */
	if (exchange->text.in_clocks && !past_deadline)
		exchange->overdue.error = 0;

	if (exchange->overdue.error)
		*place = exchange->overdue;
	else if (status < ARRAY_SIZE(errors) && errors[status])
		place->error = errors[status];
	else if (past_deadline && !exchange_is_done(exchange))
		place->error = ETIMEDOUT;
}

int dialogue_look(struct mcs85_dialogue *dialogue, struct dialogue_view *view)
{
	struct exchange *exchange = &dialogue->exchange;
	struct mcs85_progress progress;
	struct mcs85_state state;
	/* First, so that a step which comes just in time is seen */
	bool past_deadline = dialogue->deadline_ns != FOREVER &&
			     !chip_state(dialogue->chip, &state) &&
			     state.time_ns >= dialogue->deadline_ns;

	*view = (struct dialogue_view){};
	if (lock(dialogue, &progress))
		return -1;
	*view = (struct dialogue_view){
		.place = exchange_place(exchange),
		.status = progress.status,
		.done = exchange_is_done(exchange),
		.outcomes = exchange->outcomes,
		.begun = exchange->begun,
		.between = !exchange->taken.index,
	};
	view->delay = view->place.step.delay;
	view->place.levels = progress.levels;
	view->place.asleep = view->delay && progress.status != MCS85_DIALOGUE_AWAITING;

	if (exchange->failure.error)
		view->place = exchange->failure;
	else
		judge(exchange, progress.status, past_deadline, &view->place);
	exchange->failure = view->place;
	exchange_deliver(exchange);
	unlock(dialogue);

	/* On a chip that is still there, only the guard of a bound device cuts a dialogue off. */
	if (view->place.error == ENODEV && !chip_state(dialogue->chip, &state))
		view->place.error = EPERM;
	return view->place.error ? dialogue_report(dialogue, &view->place) : 0;
}

int dialogue_fail(struct mcs85_dialogue *dialogue, struct place place, int error)
{
	struct place *failure = &dialogue->exchange.failure;
	struct mcs85_progress progress;

	if (lock(dialogue, &progress))
		return -1;
	place.error = error;
	if (failure->error)
		place = *failure;
	*failure = place;
	unlock(dialogue);
	return dialogue_report(dialogue, &place);
}

int mcs85_dialogue_read(struct mcs85_dialogue *dialogue, struct mcs85_sensed *values, size_t room)
{
	struct values *kept = &dialogue->exchange.values;
	struct mcs85_progress progress;
	size_t count;
	bool lost;

	if (lock(dialogue, &progress))
		return -1;
	exchange_deliver(&dialogue->exchange);
	count = MIN(room, kept->end - kept->first);
	if (count)
		memcpy(values, kept->array + kept->first, count * sizeof(*values));
	lost = kept->lost && kept->first == kept->end;
	kept->first += count;
	unlock(dialogue);
	if (lost)
		return error_code(ENOBUFS, "%s: more than %d values were sensed and not read",
				  dialogue->name, MCS85_SENSED_MAX);
	return count;
}

unsigned int mcs85_dialogue_line(struct mcs85_dialogue *dialogue)
{
	struct dialogue_view view;

	if (!dialogue_look(dialogue, &view) && view.done)
		return 0;
	return place_line(&view.place);
}

void mcs85_dialogue_close(struct mcs85_dialogue *dialogue)
{
	const struct exchange *exchange;

	if (!dialogue)
		return;
	exchange = &dialogue->exchange;
	if (dialogue->stimulus)
		dialogue->stimulus->backend->close_dialogue(dialogue->stimulus);
	/* The circuit knows only of the switches that the last stimulus closed. */
	if (exchange->paced && exchange->closed && !exchange_is_done(exchange))
		mcs85_chip_release(dialogue->chip, exchange->closed);
	exchange_free(&dialogue->exchange);
	free(dialogue->name);
	free(dialogue);
}
