/* SPDX-License-Identifier: MIT */
/* The dialogues that answer commands start. Those of a script are judged at its end. */
#ifndef LIBMCS85_ANSWER_H
#define LIBMCS85_ANSWER_H

#include "tools/lib/script/request.h"

/* Dialogues that go on, each with a handle of its chip. All zero is none. */
struct answers {
	struct mcs85_dialogue **dialogues;
	size_t count;
};

/* Print what they have sensed, and forget those that have ended and cannot fail any more. */
int answers_tend(struct answers *answers, const struct session *session);

/*
 * The program has ended with @ret, which is -1 after a failure: judge and close them all.
 * Returns -1 if it or any of them has failed, with the causes.
 */
int answers_finish(struct answers *answers, int ret, const struct session *session);

void answers_close(struct answers *answers);

/* For mcs85_answer.sensed: print a value on the FILE @output, as the command "sense" does. */
void print_sensed(void *output, const struct mcs85_sensed *sensed);

#endif
