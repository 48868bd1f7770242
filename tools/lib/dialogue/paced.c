// SPDX-License-Identifier: MIT
/*
 * A dialogue on an emulator's clock, which need not be any chip's. The steps from one sleep to
 * the next are a stimulus of their own, so they still answer at once.
 */
#include "tools/lib/dialogue/dialogue.h"

static int wake_up(struct mcs85_dialogue *dialogue)
{
	dialogue->stimulus->backend->close_dialogue(dialogue->stimulus);
	dialogue->wake = FOREVER;
	dialogue->exchange.slept = true;
	dialogue->exchange.ended = false;
	if (!dialogue_begin(dialogue))
		return 0;
	exchange_fail(&dialogue->exchange, errno);
	return -1;
}

int dialogue_advance(struct mcs85_dialogue *dialogue, __u64 clock, __u64 *next)
{
	struct dialogue_view view;
	__u64 since = clock;

	for (*next = FOREVER;;) {
		int ret;

		dialogue->exchange.owner_clock = since;
		ret = dialogue_look(dialogue, &view);
		if (view.done || view.status != MCS85_DIALOGUE_DONE)
			return ret ?: view.done;

		if (dialogue->wake == FOREVER)
			dialogue->wake = view.delay < FOREVER - since ? since + view.delay :
									FOREVER - 1;
		if (clock < dialogue->wake) {
			*next = dialogue->wake;
			return ret;
		}
		/* A call that comes late does not make the next sleep end later. */
		since = dialogue->wake;
		if (wake_up(dialogue))
			return -1;
	}
}
