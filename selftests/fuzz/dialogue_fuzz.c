// SPDX-License-Identifier: GPL-2.0-only
/* The reader of dialogues: it names a line, or gives steps that the circuit takes. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lib/dialogue/dialogue.h"

int LLVMFuzzerTestOneInput(const __u8 *data, size_t size);

static __u32 find_pins(const void *chip, const char *name)
{
	return mcs85_chip_pins(chip, name);
}

static void check_sentence(void)
{
	assert(!strncmp(mcs85_error(), "d: line ", 8) || strstr(mcs85_error(), "UTF-16"));
}

/* Any bytes. The library's own text ends at a NUL. */
static void read_bytes(const struct mcs85_chip *chip, const __u8 *data, size_t size)
{
	const struct dialogue_plan plan = {
		.find = find_pins, .data = chip, .rounds = 1, .hz = size % 2 * MCS85_CLOCK_HZ_MAX,
	};
	struct dialogue_text text = {};

	if (dialogue_text_read(&text, fmemopen((void *)data, size, "r"), "d", &plan))
		check_sentence();
	steps_free(&text.steps);
}

static void run_text(struct mcs85_chip *chip, const char *text)
{
	const struct mcs85_answer options = { .text = text, .name = "d", .repeat = 3 };
	struct mcs85_dialogue *dialogue;

	dialogue = mcs85_dialogue_open(chip, NULL, &options, sizeof(options));
	if (!dialogue) {
		check_sentence();
		return;
	}
	assert(!mcs85_dialogue_start(dialogue));
	assert(!mcs85_chip_write(chip, MCS85_8155_REG_COMMAND, 0x06));
	if (mcs85_dialogue_finish(dialogue, NULL, 0, NULL) && errno != EOVERFLOW)
		check_sentence();
	mcs85_dialogue_close(dialogue);
}

int LLVMFuzzerTestOneInput(const __u8 *data, size_t size)
{
	const struct mcs85_layout layout = { .lines[8].name = "Door bell" };
	struct mcs85_board *board = mcs85_board_open_local();
	struct mcs85_config *config = mcs85_config_new();
	char *text = strndup((const char *)data, size);
	struct mcs85_chip *chip;

	assert(!mcs85_config_set_layout(config, &layout));
	assert(!mcs85_board_create(board, "c", MCS85_TYPE_8155, config));
	chip = mcs85_chip_open(board, "c", 0);
	if (size)
		read_bytes(chip, data, size);
	run_text(chip, text);

	free(text);
	mcs85_chip_close(chip);
	mcs85_config_free(config);
	mcs85_board_close(board);
	return 0;
}
