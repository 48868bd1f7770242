/* SPDX-License-Identifier: MIT */
/*
 * What lies behind the handle of a dialogue, and what the tools need beside the public calls.
 *
 * exchange.c	turns steps into records and outcomes into values, for the back end
 * dialogue.c	opens, starts, looks at and closes one
 * wait.c	waits for its end, and plays out its last steps
 * paced.c	runs one on an emulator's clock
 * report.c	says where it is, and why it has failed
 */
#ifndef LIBMCS85_DIALOGUE_H
#define LIBMCS85_DIALOGUE_H

#include "tools/lib/dialogue/exchange.h"
#include "tools/lib/pins.h"

/**
 * struct mcs85_dialogue - a dialogue
 * @chip: where it runs
 * @name: for messages
 * @deadline_ns: the board's time at which its timeout runs out, or FOREVER
 * @stimulus: the back end's part, whose lock covers @exchange; NULL until it has started
 * @exchange: see exchange.h
 * @wake: if it is paced, the owner's clock at which its sleep ends; FOREVER while awake
 */
struct mcs85_dialogue {
	struct mcs85_chip *chip;
	char *name;
	__u64 deadline_ns;
	struct dialogue_stimulus *stimulus;
	struct exchange exchange;
	__u64 wake;
};

/**
 * struct dialogue_view - a dialogue at one moment
 * @place: where it is, or where it failed
 * @status: its stimulus's MCS85_DIALOGUE_*
 * @done: it has reached its end
 * @outcomes: how many steps have acted
 * @begun: the program has done something in this round
 * @between: no step of this round has acted
 * @delay: that of its next step, also after a failed check
 */
struct dialogue_view {
	struct place place;
	unsigned int status;
	bool done;
	__u64 outcomes;
	bool begun;
	bool between;
	__u64 delay;
};

/*
 * As mcs85_dialogue_open(), for an emulator that keeps the time itself. Every sleep counts its
 * clocks, of which a second has @hz. Only one thread may use such a dialogue.
 */
struct mcs85_dialogue *dialogue_open_paced(struct mcs85_chip *chip, const char *path,
					   const struct mcs85_answer *options, __u32 hz);

/*
 * The emulator's clock is at @clock. Call this after the start, after whatever may have moved
 * a pin, and at *@next, which is FOREVER unless the dialogue sleeps. Returns as
 * mcs85_dialogue_wait(). *@next is right after a failed check too, since the device goes on.
 */
int dialogue_advance(struct mcs85_dialogue *dialogue, __u64 clock, __u64 *next);

/* The pins that it drives, and those that it awaits */
static inline __u32 dialogue_pins(const struct mcs85_dialogue *dialogue)
{
	return dialogue->exchange.text.drives;
}

static inline __u32 dialogue_await_pins(const struct mcs85_dialogue *dialogue)
{
	return dialogue->exchange.text.awaits;
}

/* Whether it can still fail after its end, and so must stay open until the program's */
static inline bool dialogue_ends_in_never(const struct mcs85_dialogue *dialogue)
{
	return dialogue->exchange.text.ends_in_never;
}

/* dialogue.c: give it a stimulus for its next steps. */
int dialogue_begin(struct mcs85_dialogue *dialogue);

/* Bring it up to date, and deliver its values. Fails if it has, and fills in @view even then. */
int dialogue_look(struct mcs85_dialogue *dialogue, struct dialogue_view *view);

/* Let it fail at @place, unless it has failed before. Returns -1. */
int dialogue_fail(struct mcs85_dialogue *dialogue, struct place place, int error);

/* report.c: the sentence for @place, whose error is set. Returns -1. */
int dialogue_report(const struct mcs85_dialogue *dialogue, const struct place *place);

#endif
