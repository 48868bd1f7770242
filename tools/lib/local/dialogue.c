// SPDX-License-Identifier: MIT
/* A local chip's dialogues. The circuit's hook refills their queues, so none is ever late. */
#include <stdlib.h>

#include "tools/lib/dialogue/exchange.h"
#include "tools/lib/local/local.h"

/* A wait returns after this many steps of time, so that its caller can ask whether to go on. */
#define STEPS_PER_WAIT	4096

struct local_dialogue {
	struct circuit_stimulus queue;	/* first, so that the hook can find the rest */
	struct dialogue_stimulus base;
	struct local_chip *chip;
	struct exchange *exchange;
	struct mcs85_record ring[];
};

static struct local_dialogue *dialogue_of(struct dialogue_stimulus *base)
{
	return (void *)((char *)base - offsetof(struct local_dialogue, base));
}

static void exchange_records(struct circuit_stimulus *queue)
{
	struct local_dialogue *dialogue = (struct local_dialogue *)queue;
	struct exchange *exchange = dialogue->exchange;
	uint32_t count;

	while (queue->dialogue.unread) {
		const struct mcs85_record *outcomes;

		count = UINT32_MAX;
		outcomes = circuit_peek_outcomes(queue, &count);
		exchange_take(exchange, outcomes, count);
		circuit_take_outcomes(queue, count);
	}
	while (!circuit_is_over(queue) && !exchange->ended && circuit_room(queue)) {
		count = exchange_send(exchange, circuit_next_place(queue),
				      circuit_free_places(queue));
		count = circuit_check_records(queue, dialogue->chip->node.ic.part, count);
		circuit_queue_records(queue, count);
	}
}

struct dialogue_stimulus *local_start_dialogue(struct mcs85_chip *handle,
					       struct mcs85_stimulus *request,
					       struct exchange *exchange)
{
	uint32_t room = circuit_ring_size(request->queue_size);
	struct local_dialogue *dialogue;
	struct local_chip *chip;
	int error;

	dialogue = malloc(sizeof(*dialogue) + room * sizeof(*dialogue->ring));
	chip = dialogue ? enter(handle) : NULL;
	if (!chip) {
		free(dialogue);
		return NULL;
	}
	*dialogue = (struct local_dialogue){
		.queue.records = dialogue->ring,
		.queue.room = room,
		.queue.progressed = exchange_records,
		.base.backend = handle->backend,
		.chip = chip,
		.exchange = exchange,
	};
	error = circuit_check_stimulus(chip->node.ic.part, is_writable(handle), request) ?:
		local_add_stimulus(chip, &dialogue->queue, request);
	if (!error)
		exchange_records(&dialogue->queue);
	if (!leave(chip, error))
		return &dialogue->base;
	free(dialogue);
	return NULL;
}

void local_close_dialogue(struct dialogue_stimulus *base)
{
	struct local_dialogue *dialogue = dialogue_of(base);

	local_remove_stimulus(dialogue->chip, &dialogue->queue);
	free(dialogue);
}

int local_lock_dialogue(struct dialogue_stimulus *base, struct mcs85_progress *progress)
{
	struct local_dialogue *dialogue = dialogue_of(base);

	lock_board(&dialogue->chip->board->base);
	catch_up(dialogue->chip);
	exchange_records(&dialogue->queue);
	circuit_get_progress(&dialogue->queue, progress);
	return 0;
}

void local_unlock_dialogue(struct dialogue_stimulus *base)
{
	unlock_board(dialogue_of(base)->chip->board, 0);
}

/* A wait that is under way, and the dialogue as it was at first */
struct waiting {
	const struct circuit_stimulus *queue;
	uint64_t played;
	unsigned int status;
	unsigned int steps;
};

/* For local_wait() */
static int has_news(void *data)
{
	struct waiting *waiting = data;
	const struct circuit_stimulus *queue = waiting->queue;

	return queue->played != waiting->played || queue->dialogue.status != waiting->status ||
	       circuit_is_over(queue) || ++waiting->steps > STEPS_PER_WAIT;
}

int local_wait_dialogue(struct dialogue_stimulus *base, int64_t timeout_ns)
{
	struct local_dialogue *dialogue = dialogue_of(base);
	struct local_board *board = lock_board(&dialogue->chip->board->base);
	const struct circuit_stimulus *queue = &dialogue->queue;
	struct waiting waiting = { queue, queue->played, queue->dialogue.status, 0 };

	return unlock_board(board, local_wait(dialogue->chip, timeout_ns, has_news, &waiting));
}
