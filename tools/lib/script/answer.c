// SPDX-License-Identifier: MIT
/* answer: start a dialogue, and keep it until whoever has run the command judges it. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "tools/lib/dialogue/dialogue.h"
#include "tools/lib/formats/file.h"
#include "tools/lib/formats/words.h"
#include "tools/lib/script/answer.h"
#include "tools/lib/script/commands.h"

#define ROUNDS_MAX	1000000000000000000ULL

static int parse_repeat(const char *text, __u64 *rounds)
{
	*rounds = MCS85_REPEAT_FOREVER;
	if (!strcasecmp(text, "forever") ||
	    (!parse_number(text, "", ROUNDS_MAX, rounds) && *rounds))
		return 0;
	return error_set("--repeat takes 1 to 10^18, or forever; not '%.64s'", text);
}

static __u32 guess_pins(const void *data, const char *name)
{
	const struct request *req = data;
	struct pins pins;

	return parse_pins(req, req->args[0], name, &pins) ? 0 : pins_mask(&pins);
}

/* While a script is checked, its chips may not exist yet. A pipe can be read only once. */
static int check_file(const struct request *req)
{
	const struct dialogue_plan plan = {
		.find = guess_pins, .data = req, .widths_only = true, .rounds = req->value,
	};
	const char *path = req->args[1];
	struct dialogue_text text = {};
	struct stat status;
	int ret;

	if (!stat(path, &status) && !S_ISREG(status.st_mode))
		return 0;
	ret = dialogue_text_read(&text, file_open(path), path, &plan);
	steps_free(&text.steps);
	return ret;
}

static int parse_answer(struct request *req)
{
	const char *timeout = req->options[OPT_TIMEOUT];

	if (req->board_file)
		return error_set("a board file cannot hold answer, since nothing would judge it");
	if (req->num_args > 2)
		return error_set("'%.64s' is one argument too many; %s", req->args[2], req->script ?
				 "a script cannot run a COMMAND" : "put '--' before a COMMAND");
	if (parse_input(req, req->args[1]) ||
	    parse_repeat(req->options[OPT_REPEAT] ?: "1", &req->value) ||
	    (timeout && parse_seconds(timeout, "--timeout", &req->ns)))
		return -1;
	if (timeout && !req->ns)
		return error_set("--timeout must be above 0");
	return req->script && !req->answers ? check_file(req) : 0;
}

void print_sensed(void *output, const struct mcs85_sensed *sensed)
{
	print_result(output, sensed->value, __builtin_popcount(sensed->pins) == 1);
}

static int run_answer(struct request *req)
{
	const struct mcs85_answer options = {
		.repeat = req->value,
		.timeout_ns = req->ns,
		.sensed = print_sensed,
		.data = req->session->output,
	};
	struct answers *answers = req->answers;
	struct mcs85_dialogue **more = reallocarray(answers->dialogues, answers->count + 1,
						    sizeof(*more)), *dialogue;

	if (!more)
		return error_no_memory();
	answers->dialogues = more;
	dialogue = mcs85_dialogue_open(req->chip, req->args[1], &options, sizeof(options));
	if (!dialogue || mcs85_dialogue_start(dialogue)) {
		mcs85_dialogue_close(dialogue);
		return -1;
	}
	more[answers->count++] = dialogue;
	req->chip = NULL;
	return 0;
}

static void close_answer(struct mcs85_dialogue *dialogue)
{
	struct mcs85_chip *chip = dialogue->chip;

	mcs85_dialogue_close(dialogue);
	mcs85_chip_close(chip);
}

void answers_close(struct answers *answers)
{
	while (answers->count)
		close_answer(answers->dialogues[--answers->count]);
	free(answers->dialogues);
	answers->dialogues = NULL;
}

static int flush(const struct session *session)
{
	return session->output ? file_flush(session->output, "stdout") : 0;
}

int answers_tend(struct answers *answers, const struct session *session)
{
	size_t kept = 0;

	for (size_t i = 0; i < answers->count; i++) {
		if (mcs85_dialogue_wait(answers->dialogues[i], 0, NULL) == 1 &&
		    !dialogue_ends_in_never(answers->dialogues[i]))
			close_answer(answers->dialogues[i]);
		else
			answers->dialogues[kept++] = answers->dialogues[i];
	}
	answers->count = kept;
	return flush(session);
}

int answers_finish(struct answers *answers, int ret, const struct session *session)
{
	struct mcs85_dialogue **all = answers->dialogues;
	struct error failures = ret ? error_save() : (struct error){};

	for (size_t i = 0; i < answers->count; i++) {
		/* If the program has failed, a dialogue's failure may be why. */
		if (ret ? mcs85_dialogue_wait(all[i], 0, NULL) >= 0 :
			  !mcs85_dialogue_finish(all[i], all, answers->count, session->hooks))
			continue;
		/* One that is unfinished may have told of another's failure. */
		if (!strstr(failures.text, mcs85_error()))
			error_gather(&failures);
	}
	answers_close(answers);
	return failures.number ? error_restore(&failures) : flush(session);
}

const struct command answer_command = {
	.name = "answer",
	.usage = "CHIP FILE [--repeat N|forever] [--timeout SECONDS] [-- COMMAND...]",
	.summary = "Be a device that waits for the pins, and answers",
	.min_args = 2,
	.max_args = SCRIPT_LINE_MAX,
	.options = OPT(REPEAT) | OPT(TIMEOUT),
	.access = CHANGES_CHIP,
	.parse = parse_answer,
	.run = run_answer,
};
