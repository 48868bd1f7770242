// SPDX-License-Identifier: GPL-2.0-only
/* Opens the dialogues of --answer, keeps track of when each wakes, and of how each ends. */
#include <sys/param.h>

#include "tools/lib/dialogue/dialogue.h"
#include "tools/run/answers.h"

static void print_sensed(void *file, const struct mcs85_sensed *sensed)
{
	fprintf(file, __builtin_popcount(sensed->pins) > 1 ? "0x%02x\n" : "%u\n", sensed->value);
}

/* Two drivers would undo each other's work on a pin's one switch. */
static int claim_pins(struct answer *answer, uint32_t played)
{
	uint32_t pins = dialogue_pins(answer->dialogue);
	struct slot *slot = answer->slot;
	uint32_t shared = pins & (played | slot->answered);
	struct pin_list list;

	if (shared)
		return error_set("%s drives %s of %s, and so does %s", answer->path,
				 pins_list(slot->chip, shared, &list), slot->plan->chip,
				 shared & played ? "--play" : "another dialogue");
	slot->has_dialogue = true;
	slot->answered |= pins;
	slot->awaited |= dialogue_await_pins(answer->dialogue);
	return 0;
}

int answers_open(struct answers *answers, const struct options *options, struct slot *slots,
		 const struct stimulus *stimulus)
{
	const struct mcs85_answer settings = {
		.sensed = print_sensed,
		.data = options_write_stdout(options) ? stderr : stdout,
	};

	answers->wake = NEVER;
	for (unsigned int i = 0; i < options->num_answers; i++) {
		const struct answer_option *option = &options->answers[i];
		struct answer *answer = &answers->list[i];

		answer->path = option->path;
		answer->wake = NEVER;
		answer->slot = &slots[option->slot];
		answer->dialogue = dialogue_open_paced(answer->slot->chip, option->path, &settings,
						       options->board.hz);
		if (!answer->dialogue)
			return -1;
		answers->count++;
		if (claim_pins(answer, stimulus ? stimulus->chip_pins[option->slot] : 0))
			return -1;
	}
	return 0;
}

void answers_close_all(struct answers *answers)
{
	while (answers->count)
		mcs85_dialogue_close(answers->list[--answers->count].dialogue);
}

/* @result is the library's: 0 while the dialogue goes on, 1 at its end, and -1 if it fails. */
static void note_result(struct answers *answers, struct answer *answer, int result)
{
	if (result < 0) {
		answer->err = error_save();
		answers->failed = true;
	}
	answer->running = !result;
	answer->passed = result > 0;
	if (result)
		answer->wake = NEVER;

	answers->wake = NEVER;
	for_each_answer(answers, answer)
		answers->wake = MIN(answers->wake, answer->wake);
}

static void advance(struct answers *answers, struct answer *answer, uint64_t clock)
{
	__u64 wake;
	int result = dialogue_advance(answer->dialogue, clock, &wake);

	answer->wake = wake;
	note_result(answers, answer, result);
}

void answer_wake(struct answers *answers, struct answer *answer, uint64_t clock)
{
	if (!answer->running && mcs85_dialogue_start(answer->dialogue))
		note_result(answers, answer, -1);
	else
		advance(answers, answer, clock);
}

void answers_listen(struct answers *answers, const struct slot *slot, uint64_t clock)
{
	struct answer *answer;

	for_each_answer(answers, answer)
		if (answer->slot == slot && answer->wake == NEVER && answer->running)
			advance(answers, answer, clock);
}

uint64_t answers_place(const struct answers *answers)
{
	const struct answer *answer;
	uint64_t lines = 0;

	for_each_answer(answers, answer)
		lines += answer->running ? mcs85_dialogue_line(answer->dialogue) : 0;
	return lines;
}

void answers_judge(struct answers *answers)
{
	struct answer *answer;

	if (answers->failed)
		return;
	for_each_answer(answers, answer)
		if (answer->running)
			note_result(answers, answer,
				    mcs85_dialogue_finish(answer->dialogue, NULL, 0, NULL) ?: 1);
}

void answers_print_failures(struct answers *answers)
{
	struct answer *answer;

	for_each_answer(answers, answer) {
		if (answer->err.number && !answer->told)
			print_error("%s", answer->err.text);
		answer->told = answer->err.number;
	}
}
