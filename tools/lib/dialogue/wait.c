// SPDX-License-Identifier: MIT
/* Waiting for a dialogue's end, and playing out the steps that are left at the program's. */
#include <stdlib.h>
#include <sys/param.h>

#include "tools/lib/dialogue/dialogue.h"

/* The kernel does not tell when a sleep has ended, so a play-out looks this often. */
#define LOOK_NS		(2 * NSEC_PER_MSEC)
/* A clock that comes by a wire or a net has stopped if it gives no pulse for this long. */
#define STOPPED_NS	NSEC_PER_SEC
/* How many rounds one that repeats for ever is given to get somewhere */
#define ROUNDS_OF_GRACE	2

static bool is_endless(const struct mcs85_dialogue *dialogue)
{
	return dialogue->exchange.options.repeat == MCS85_REPEAT_FOREVER;
}

/* A failure of the call, which leaves the dialogue as it is. */
static int give_up(const struct mcs85_dialogue *dialogue, struct place place, int error)
{
	place.error = error;
	return dialogue_report(dialogue, &place);
}

/*
 * Wait for news of the dialogue, at most until @end_ns or its timeout, and on the kernel's board
 * at most for @slice_ns. Returns 1 if @end_ns had come already.
 */
static int doze(struct mcs85_dialogue *dialogue, const struct dialogue_view *view, __u64 end_ns,
		__u64 slice_ns, const struct mcs85_hooks *hooks)
{
	const struct backend *backend = dialogue->stimulus->backend;
	__u64 until = MIN(end_ns, dialogue->deadline_ns), left;
	struct mcs85_state state;

	if (!hooks_go_on(hooks, 0, 0))
		return give_up(dialogue, view->place, EINTR);
	/* If the chip has gone, the next look says so. */
	if (chip_state(dialogue->chip, &state))
		return errno == ENODEV ? 0 : -1;
	if (state.time_ns >= end_ns)
		return 1;

	left = until == FOREVER ? FOREVER : until - MIN(until, state.time_ns);
	if (backend->wait_dialogue(dialogue->stimulus,
				   backend->local ? left : MIN(left, slice_ns)) >= 0 ||
	    errno == EINTR)
		return 0;
	return errno == EDEADLK ? give_up(dialogue, view->place, errno) :
				  chip_failed(dialogue->chip->info.name);
}

int mcs85_dialogue_wait(struct mcs85_dialogue *dialogue, int64_t timeout_ns,
			const struct mcs85_hooks *hooks)
{
	__u64 end_ns = FOREVER;
	struct dialogue_view view;
	struct mcs85_state state;
	int over = !timeout_ns;

	if (timeout_ns > 0 && !chip_state(dialogue->chip, &state))
		end_ns = state.time_ns + MIN((__u64)timeout_ns, DELAY_MAX);
	while (over >= 0 && !dialogue_look(dialogue, &view)) {
		if (view.done || over)
			return view.done;
		over = doze(dialogue, &view, end_ns, GO_ON_NS, hooks);
	}
	return -1;
}

/* Playing out */

/* Whether it needs only clocks: it sleeps, or awaits nothing but its timer's next edge. */
static bool needs_clocks(const struct mcs85_dialogue *dialogue, const struct dialogue_view *view,
			 const struct mcs85_state *state)
{
	const struct step *step = &view->place.step;

	if (view->status == MCS85_DIALOGUE_SLEEPING)
		return true;
	return view->status == MCS85_DIALOGUE_AWAITING && state->timer.next_change &&
	       (step->pins & (step->levels ^ state->levels)) ==
	       chip_pinout(&dialogue->chip->info).outputs;
}

/* Wait for a pulse on TIMER_IN. Returns 1 if one came, or if the dialogue has failed. */
static int await_pulse(struct mcs85_dialogue *dialogue, const struct mcs85_state *first,
		       const struct mcs85_hooks *hooks)
{
	struct dialogue_view view;
	struct mcs85_state state;
	int over;

	do {
		if (dialogue_look(dialogue, &view))
			return 1;
		over = doze(dialogue, &view, first->time_ns + STOPPED_NS, LOOK_NS, hooks);
		if (over >= 0 && (chip_state(dialogue->chip, &state) ||
				  state.clocks != first->clocks))
			return 1;
	} while (!over);
	return MIN(over, 0);
}

/* If the dialogue goes on by itself, give it some time, and return 1. */
static int let_go_on(struct mcs85_dialogue *dialogue, const struct dialogue_view *view,
		     const struct mcs85_hooks *hooks)
{
	bool on_time = view->status == MCS85_DIALOGUE_SLEEPING &&
		       !dialogue->exchange.text.in_clocks;
	struct mcs85_state state;

	if (dialogue->exchange.paced || chip_state(dialogue->chip, &state) ||
	    !needs_clocks(dialogue, view, &state))
		return 0;
	if (on_time || state.clock_hz)
		return doze(dialogue, view, FOREVER, LOOK_NS, hooks) ?: 1;
	if ((state.wired | state.netted) & BIT(MCS85_8155_PIN_TIMER_IN))
		return await_pulse(dialogue, &state, hooks);
	return 0;
}

/**
 * struct play_out - the end of one dialogue
 * @dialogue: that one
 * @hooks: the caller's
 * @others: those that it may be waiting for
 * @count: how many
 * @last_rounds: for each endless one, the last round that is worth waiting for; 0 if not chosen
 * @outcomes: the steps of all those that had acted at the last look
 * @cause: a failure of one of them, other than being unfinished
 * @clocks: the clock count when @dialogue was last seen asleep
 */
struct play_out {
	struct mcs85_dialogue *dialogue;
	const struct mcs85_hooks *hooks;
	struct mcs85_dialogue *const *others;
	size_t count;
	__u64 *last_rounds;
	__u64 outcomes;
	struct error cause;
	__u64 clocks;
};

/* Returns 1 if one of the others goes on by itself, or has moved since the last call. */
static int let_others_go_on(struct play_out *out)
{
	__u64 before = out->outcomes;

	out->outcomes = 0;
	for (size_t i = 0; i < out->count; i++) {
		struct mcs85_dialogue *other = out->others[i];
		struct dialogue_view view;
		int ret;

		if (other == out->dialogue)
			continue;
		if (dialogue_look(other, &view)) {
			if (errno != EPROTO)
				out->cause = error_save();
			continue;
		}
		out->last_rounds[i] = out->last_rounds[i] ?: view.place.round + ROUNDS_OF_GRACE;
		if (is_endless(other) && view.place.round > out->last_rounds[i])
			continue;
		ret = let_go_on(other, &view, out->hooks);
		if (ret)
			return ret;
		out->outcomes += view.outcomes;
	}
	return out->outcomes != before;
}

/* Whether an endless dialogue that was in @first_round at the program's end has done enough. */
static bool has_played_out(const struct mcs85_dialogue *dialogue, const struct dialogue_view *view,
			   __u64 first_round)
{
	if (dialogue_await_pins(dialogue))
		return view->place.round > first_round + ROUNDS_OF_GRACE;
	return view->between || view->place.round > first_round;
}

/* A number that rises with each step of the dialogue, and each clock of its sleeps */
static __u64 headway(struct play_out *out, const struct dialogue_view *view)
{
	struct mcs85_state state;

	if (view->status == MCS85_DIALOGUE_SLEEPING && !chip_state(out->dialogue->chip, &state))
		out->clocks = state.clocks;
	return view->outcomes + out->clocks;
}

static int play_out(struct play_out *out)
{
	struct mcs85_dialogue *dialogue = out->dialogue;
	__u64 first_round = FOREVER, before = FOREVER;
	struct dialogue_view view;
	int moves = 1;

	while (moves >= 0 && !dialogue_look(dialogue, &view)) {
		__u64 now = headway(out, &view);

		first_round = MIN(first_round, view.place.round);
		if (view.done ||
		    (is_endless(dialogue) && has_played_out(dialogue, &view, first_round)))
			return 0;
		if (!moves && now == before)
			return is_endless(dialogue) && !view.begun ? 0 :
			       dialogue_fail(dialogue, view.place, EPROTO);

		for (size_t i = 0; now != before && i < out->count; i++)
			out->last_rounds[i] = 0;
		before = now;
		moves = let_go_on(dialogue, &view, out->hooks) ?: let_others_go_on(out);
	}
	/* A program may end by destroying its chips. */
	return is_endless(dialogue) && view.place.error == ENODEV && !view.begun ? 0 : -1;
}

int mcs85_dialogue_finish(struct mcs85_dialogue *dialogue, struct mcs85_dialogue *const *others,
			  size_t count, const struct mcs85_hooks *hooks)
{
	struct play_out out = {
		.dialogue = dialogue,
		.hooks = hooks,
		.others = others,
		.count = count,
		.last_rounds = calloc(count + 1, sizeof(*out.last_rounds)),
	};
	int ret = out.last_rounds ? play_out(&out) : error_no_memory();

	/* It may be unfinished only because the one that it talks to has failed. */
	if (ret && errno == EPROTO && out.cause.number)
		error_code(EPROTO, "%s; %s", mcs85_error(), out.cause.text);
	free(out.last_rounds);
	return error_result(ret);
}
