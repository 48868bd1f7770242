/* SPDX-License-Identifier: GPL-2.0-only */
/* --answer: the library's dialogues, with their sleeps counted in the CPU's clocks. */
#ifndef MCS85_RUN_ANSWERS_H
#define MCS85_RUN_ANSWERS_H

#include "tools/run/slot.h"
#include "tools/run/stimulus.h"

/**
 * struct answer - one dialogue
 * @dialogue: the library's handle
 * @path: its file
 * @slot: its chip
 * @wake: the clock at which its sleep ends; NEVER unless it sleeps
 * @running: it has started, and has neither reached its end nor failed
 * @passed: it has reached its end
 * @err: why it has failed; all zero if it has not
 * @told: that has been printed
 */
struct answer {
	struct mcs85_dialogue *dialogue;
	const char *path;
	struct slot *slot;
	uint64_t wake;
	bool running;
	bool passed;
	struct error err;
	bool told;
};

/**
 * struct answers - starts zeroed
 * @list: the dialogues
 * @count: how many
 * @wake: the first clock at which one wakes, or NEVER
 * @failed: one of them has failed
 */
struct answers {
	struct answer list[OPTIONS_ANSWERS_MAX];
	unsigned int count;
	uint64_t wake;
	bool failed;
};

#define for_each_answer(answers, answer) \
	for ((answer) = (answers)->list; (answer) < (answers)->list + (answers)->count; (answer)++)

/*
 * Read and check the files, and move no pin. @stimulus is that of --play, or NULL.
 * Close @answers in any case, before @slots.
 */
int answers_open(struct answers *answers, const struct options *options, struct slot *slots,
		 const struct stimulus *stimulus);
void answers_close_all(struct answers *answers);

/* Start one dialogue, or end its sleep, at @clock. It may move pins. */
void answer_wake(struct answers *answers, struct answer *answer, uint64_t clock);

/* The pins of @slot may have moved at @clock: begin the sleeps that follow an await. */
void answers_listen(struct answers *answers, const struct slot *slot, uint64_t clock);

/* A number that changes as any dialogue goes on, and is 0 once none is running */
uint64_t answers_place(const struct answers *answers);

/* The run is over: those that have not reached their end fail, unless another has already. */
void answers_judge(struct answers *answers);

/* Say on stderr why dialogues have failed, each only once. */
void answers_print_failures(struct answers *answers);

#endif /* MCS85_RUN_ANSWERS_H */
