/* SPDX-License-Identifier: MIT */
/*
 * The part of a dialogue that its stimulus works with: the next steps go out, and outcomes
 * come back. Loops and checks happen here. The back end calls it under its own lock, from the
 * circuit's hook or from a thread, so it only notes what is wrong and makes no sentence.
 */
#ifndef LIBMCS85_EXCHANGE_H
#define LIBMCS85_EXCHANGE_H

#include "tools/lib/formats/dialogue_text.h"

/* A place in the steps. @round counts from 0. */
struct cursor {
	size_t index;
	__u64 round;
	struct step_cache cache;
};

/**
 * struct place - where a dialogue is, or was when it failed
 * @error: why it failed, as libmcs85.h lists the causes; or 0
 * @step: the step that is next, or that failed
 * @round: its round, from 0
 * @asleep: the step's delay was not over
 * @levels: all pins
 */
struct place {
	int error;
	struct step step;
	__u64 round;
	bool asleep;
	__u32 levels;
};

static inline unsigned int place_line(const struct place *place)
{
	return place->asleep ? place->step.sleep_line : place->step.line;
}

/* Sensed values that wait for the owner: those from @first to @end of an array of @room. */
struct values {
	struct mcs85_sensed *array;
	size_t first;
	size_t end;
	size_t room;
	bool lost;
};

/**
 * struct exchange - set the fields up to @limit, and zero the rest
 * @text: the steps
 * @options: the owner's, with a count in repeat
 * @paced: the owner times the sleeps, and so each ends the stimulus; see paced.c
 * @owner_clock: if so, the instant that the values which are delivered get
 * @limit: the instant at which the timeout runs out, or FOREVER
 * @sent: the next step to go out
 * @slept: with @paced, the owner has slept for that step
 * @ended: the stimulus has been given its end
 * @taken: the next step to come back
 * @outcomes: how many have
 * @levels: the pins at the last of them
 * @begun: the program has met an await of this round that did not hold already
 * @closed: the switches that the steps have left closed
 * @never: the last step "never" that has come back
 * @overdue: the first step that acted after @limit, if its error is set
 * @failure: the first failure, if its error is set
 * @values: what has been sensed up to then
 */
struct exchange {
	struct dialogue_text text;
	struct mcs85_answer options;
	bool paced;
	__u64 owner_clock;
	__u64 limit;

	struct cursor sent;
	bool slept;
	bool ended;

	struct cursor taken;
	__u64 outcomes;
	__u32 levels;
	bool begun;
	__u32 closed;

	struct place never;
	struct place overdue;
	struct place failure;
	struct values values;
};

/* How many records, up to @most, exchange_send() has to give, with the end. */
size_t exchange_count(const struct exchange *exchange, size_t most);

/* Put the next records in @records, and return how many. Only after the end is that not @room. */
size_t exchange_send(struct exchange *exchange, struct mcs85_record *records, size_t room);

void exchange_take(struct exchange *exchange, const struct mcs85_record *outcomes, size_t count);

/* Whether every step of every round has come back. */
static inline bool exchange_is_done(const struct exchange *exchange)
{
	return exchange->taken.round == exchange->options.repeat;
}

/* The next step to come back, with the pins' last levels. */
struct place exchange_place(struct exchange *exchange);

/* Note that the system has failed with @error, unless something has failed before. */
void exchange_fail(struct exchange *exchange, int error);

/* Give the values that wait to the owner's function, if there is one. */
void exchange_deliver(struct exchange *exchange);

void exchange_free(struct exchange *exchange);

#endif
