// SPDX-License-Identifier: MIT
/* A dialogue's steps as records for its stimulus, and their outcomes as values and failures. */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/dialogue/exchange.h"
#include "tools/lib/pins.h"

/* The owner's function gets the values at once when this many wait. */
#define DELIVER_AT	4096

static const struct step *step_at(const struct exchange *exchange, struct cursor *cursor)
{
	return steps_get(&exchange->text.steps, &cursor->cache, cursor->index);
}

static void move_on(const struct exchange *exchange, struct cursor *cursor)
{
	if (++cursor->index < exchange->text.steps.count)
		return;
	cursor->index = 0;
	cursor->round++;
}

struct place exchange_place(struct exchange *exchange)
{
	const struct step *step = step_at(exchange, &exchange->taken);

	return (struct place){
		.step = step ? *step : (struct step){ .kind = STEP_PAUSE },
		.round = exchange->taken.round,
		.levels = exchange->levels,
	};
}

void exchange_fail(struct exchange *exchange, int error)
{
	if (exchange->failure.error)
		return;
	exchange->failure = exchange_place(exchange);
	exchange->failure.error = error;
}

/* Steps going out */

/* Whether the stimulus ends before @step, which is at @cursor. */
static bool ends_before(const struct exchange *exchange, const struct cursor *cursor,
			const struct step *step, bool slept)
{
	return cursor->round == exchange->options.repeat ||
	       (exchange->paced && step->delay && !slept);
}

size_t exchange_count(const struct exchange *exchange, size_t most)
{
	struct cursor ahead = exchange->sent;
	size_t count;

	for (count = 1; count < most; count++, move_on(exchange, &ahead)) {
		const struct step *step = step_at(exchange, &ahead);

		if (!step || ends_before(exchange, &ahead, step, count == 1 && exchange->slept))
			break;
	}
	return count;
}

/* Whether the step that goes out next ends a round, and another round follows. */
static bool is_at_turn(const struct exchange *exchange)
{
	return exchange->sent.index + 1 == exchange->text.steps.count &&
	       exchange->sent.round + 1 != exchange->options.repeat;
}

static struct mcs85_record record_of(const struct exchange *exchange, const struct step *step)
{
	__u64 delay = exchange->slept ? 0 : step->delay;

	if (step->kind == STEP_NEVER && !is_at_turn(exchange))
		return (struct mcs85_record){ delay, step->pins | MCS85_STEP_NEVER,
					      step->levels | MCS85_STEP_AWAIT };
	if (step->kind == STEP_AWAIT)
		return (struct mcs85_record){ delay, step->pins, step->levels | MCS85_STEP_AWAIT };
	if (step->kind == STEP_DRIVE)
		return (struct mcs85_record){ delay, drive_mask(step->pins, step->open),
					      drive_levels(step->pins, step->levels, step->open) };
	return (struct mcs85_record){ .when = delay };
}

size_t exchange_send(struct exchange *exchange, struct mcs85_record *records, size_t room)
{
	size_t count;

	for (count = 0; count < room && !exchange->ended; count++) {
		const struct step *step = step_at(exchange, &exchange->sent);

		if (!step)
			exchange_fail(exchange, errno);
		exchange->ended = !step ||
				  ends_before(exchange, &exchange->sent, step, exchange->slept);
		if (exchange->ended) {
			records[count] = (struct mcs85_record){ .when = MCS85_STEP_END };
		} else {
			records[count] = record_of(exchange, step);
			move_on(exchange, &exchange->sent);
		}
		exchange->slept = false;
	}
	return count;
}

/* Outcomes coming back */

void exchange_deliver(struct exchange *exchange)
{
	const struct mcs85_answer *options = &exchange->options;
	struct values *values = &exchange->values;

	while (options->sensed && values->first < values->end) {
		struct mcs85_sensed *value = &values->array[values->first++];

		if (exchange->paced)
			value->when = exchange->owner_clock;
		options->sensed(options->data, value);
	}
}

/* Make room for one more value. False if MCS85_SENSED_MAX wait, or there is no memory. */
static bool make_room(struct values *values)
{
	size_t count = values->end - values->first, room = 2 * count + 64;
	struct mcs85_sensed *array;

	if (count == MCS85_SENSED_MAX)
		return false;
	if (values->end < values->room)
		return true;
	if (count)
		memmove(values->array, values->array + values->first, count * sizeof(*array));
	values->first = 0;
	values->end = count;
	if (room <= values->room)
		return true;

	array = reallocarray(values->array, room, sizeof(*array));
	if (!array)
		return false;
	values->array = array;
	values->room = room;
	return true;
}

static void keep_value(struct exchange *exchange, const struct step *step, __u64 when)
{
	struct values *values = &exchange->values;

	values->lost = values->lost || !make_room(values);
	if (values->lost) {
		/* Nobody calls mcs85_dialogue_read(), which would tell of the loss. */
		if (exchange->options.sensed)
			exchange_fail(exchange, ENOMEM);
		return;
	}
	values->array[values->end++] = (struct mcs85_sensed){
		.when = when,
		.line = step->line,
		.pins = step->pins,
		.value = (exchange->levels & step->pins) >> __builtin_ctz(step->pins),
		.checked = step->kind == STEP_CHECK,
	};
	if (values->end - values->first >= DELIVER_AT)
		exchange_deliver(exchange);
}

static void take_outcome(struct exchange *exchange, const struct step *step,
			 const struct mcs85_record *outcome)
{
	bool waited = step->delay || (outcome->levels & MCS85_STEP_AWAIT);

	/* Steps that act at the very start are in time, however long it took to start them. */
	if (waited && outcome->when > exchange->limit && !exchange->overdue.error) {
		exchange->overdue = exchange_place(exchange);
		exchange->overdue.error = ETIMEDOUT;
		exchange->overdue.asleep = step->kind != STEP_AWAIT;
	}
	/* After a sleep, the program may have met an await before that had to wait. */
	if (step->kind == STEP_AWAIT && waited)
		exchange->begun |= step->pins & (step->levels ^ exchange->levels);
	if (step->kind == STEP_NEVER)
		exchange->never = exchange_place(exchange);
	if (step->kind == STEP_DRIVE)
		exchange->closed = (exchange->closed | step->pins) & ~step->open;
	exchange->levels = outcome->levels;

	if ((step->kind == STEP_SENSE || step->kind == STEP_CHECK) && !exchange->failure.error)
		keep_value(exchange, step, outcome->when);
	if (step->kind == STEP_CHECK && (step->pins & (step->levels ^ outcome->levels)))
		exchange_fail(exchange, EBADMSG);
}

void exchange_take(struct exchange *exchange, const struct mcs85_record *outcomes, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		const struct step *step = step_at(exchange, &exchange->taken);

		if (step)
			take_outcome(exchange, step, &outcomes[i]);
		else
			exchange_fail(exchange, errno);
		move_on(exchange, &exchange->taken);
		exchange->begun &= exchange->taken.index != 0;
	}
	exchange->outcomes += count;
}

void exchange_free(struct exchange *exchange)
{
	steps_free(&exchange->text.steps);
	free(exchange->values.array);
}
