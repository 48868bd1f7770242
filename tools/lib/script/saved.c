// SPDX-License-Identifier: MIT
/* format, state and end: the commands that only a saved board has. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/device.h"
#include "tools/lib/files/islands.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/saved.h"

#define UNCHECKED	"unchecked"

void saved_add_words(struct saved *saved, const struct words *words)
{
	saved->checksum_before = saved->checksum;
	if (saved->place != SAVED_OUTSIDE)
		saved->checksum = words_checksum(saved->checksum, words);
}

bool saved_holds(const struct request *req)
{
	return req->saved && req->saved->place == SAVED_INSIDE;
}

/* From the last, since a chip's lines mostly come together. */
static struct saved_chip *find_chip(const struct saved *saved, const char *name)
{
	for (unsigned int i = saved->num_chips; i--;)
		if (!strcmp(saved->chips[i].name, name))
			return &saved->chips[i];
	return NULL;
}

static int add_chip(struct saved *saved, const struct request *req)
{
	struct saved_chip *chip;

	if (find_chip(saved, req->args[0]))
		return error_set("the file has made %s already", req->args[0]);
	if (saved->num_chips == MCS85_CHIPS_MAX)
		return error_set("there can be only %d chips", MCS85_CHIPS_MAX);
	if (req->options[OPT_ROM])
		return error_set("a saved board has its memory in 'state' lines, not --rom");
	chip = reallocarray(saved->chips, saved->num_chips + 1, sizeof(*chip));
	if (!chip)
		return error_no_memory();

	saved->chips = chip;
	chip += saved->num_chips++;
	strcpy(chip->name, req->args[0]);
	chip->line = req->line;
	state_begin(&chip->state, create_type(req), req->value);
	return 0;
}

static int check_made(const struct saved *saved, const char *name)
{
	return find_chip(saved, name) ? 0 : error_set("the file has not made %.64s", name);
}

static int check_line_made(struct circuit_line *line, void *saved)
{
	return check_made(saved, line->chip);
}

static int add_device(struct saved *saved, const struct request *req)
{
	struct mcs85_device *device;

	if (saved->num_devices == MCS85_DEVICES_MAX)
		return error_set("there can be only %d devices", MCS85_DEVICES_MAX);
	device = reallocarray(saved->devices, saved->num_devices + 1, sizeof(*device));
	if (!device)
		return error_no_memory();

	saved->devices = device;
	device += saved->num_devices++;
	return bind_plan(req, device) ?: device_visit_lines(device, check_line_made, saved);
}

int saved_add_request(struct saved *saved, const struct request *req)
{
	const struct command *command = req->command;

	if (saved->place != SAVED_INSIDE) {
		saved->place = SAVED_OUTSIDE;
		return 0;
	}
	if (command == &create_command)
		return add_chip(saved, req);
	if (command == &bind_command)
		return add_device(saved, req);
	if (command == &format_command || command == &state_command)
		return 0;
	if (command != &wire_command && command != &net_command)
		return error_set("a saved board cannot have '%s' before its 'end'", command->name);

	for (int i = 0; i < req->num_args; i++)
		if (check_made(saved, req->args[i]))
			return -1;
	return 0;
}

int saved_check_whole(const struct saved *saved)
{
	if (saved->place != SAVED_INSIDE)
		return 0;
	return error_set("the file is cut short: the saved board has no 'end'");
}

void saved_clear(struct saved *saved)
{
	free(saved->chips);
	free(saved->devices);
	*saved = (struct saved){};
}

static int parse_format(struct request *req)
{
	if (!req->saved || req->saved->place != SAVED_AT_START)
		return error_set("'format' can only be the first command of a file");
	if (parse_number(req->args[0], "the format", ~0ULL, &req->value))
		return -1;
	if (req->value > SAVED_FORMAT)
		return error_set("format %llu is newer than this mcs85, which reads up to %d; %s",
				 req->value, SAVED_FORMAT, "upgrade it");
	if (!req->value)
		return error_set("there is no format 0");
	req->saved->place = SAVED_INSIDE;
	return 0;
}

static int check_inside(const struct request *req)
{
	if (saved_holds(req))
		return 0;
	return error_set("'%s' belongs in a saved board, which runs from 'format' to 'end'",
			 req->command->name);
}

static int parse_state(struct request *req)
{
	struct saved_chip *chip;

	if (check_inside(req) || check_made(req->saved, req->args[0]))
		return -1;
	chip = find_chip(req->saved, req->args[0]);
	if (!chip->state.keys && !chip->state.rows)
		chip->line = req->line;
	for (int i = 1; i < req->num_args; i++)
		if (state_parse(&chip->state, req->args[i]))
			return -1;
	return 0;
}

static int check_checksum(const struct request *req)
{
	__u64 given;

	if (!strcasecmp(req->args[0], UNCHECKED))
		return 0;
	if (parse_number(req->args[0], "the checksum", UINT32_MAX, &given))
		return -1;
	if (given == req->saved->checksum_before)
		return 0;
	return error_set("wrong checksum: the file is damaged; %s 'end " UNCHECKED "'",
			 "if you changed it on purpose, make this line");
}

static int parse_end(struct request *req)
{
	struct saved *saved = req->saved;

	if (check_inside(req) || check_checksum(req))
		return -1;
	for (unsigned int i = 0; i < saved->num_chips; i++) {
		const struct saved_chip *chip = &saved->chips[i];

		if (!mcs85_snapshot_is_possible(&chip->state.snapshot))
			return error_set("no %s can be in the state of %s, from line %u on",
					 type_name(chip->state.snapshot.type), chip->name,
					 chip->line);
	}
	saved->place = SAVED_OUTSIDE;
	return 0;
}

/* One run of "end": its chips, and the state for each */
struct restorer {
	const struct request *req;
	struct chip_set chips;
	struct mcs85_snapshot batch[MCS85_BOARD_CHIPS_MAX];
};

static int restore_batch(const struct batch *batch, void *data)
{
	struct restorer *restorer = data;
	const struct request *req = restorer->req;
	const struct board_file *file = req->board_file;

	for (unsigned int i = 0; i < batch->count; i++) {
		struct mcs85_chip *chip = batch->chips[i];
		const char *name = chip->info.name + (file ? strlen(file->prefix) : 0);

		restorer->batch[i] = find_chip(req->saved, name)->state.snapshot;
		if (!file || !file->undoes)
			continue;
		if (board_file_use_marks(file, chip))
			return -1;
		/* Going back must not undo what other programs have stored meanwhile. */
		if (chip->info.mem_size && !board_file_old(file->undoes, name).written &&
		    mcs85_chip_read_memory(chip, 0, restorer->batch[i].memory, chip->info.mem_size))
			return -1;
	}
	return mcs85_chips_restore(batch->chips, restorer->batch, batch->count);
}

static int run_end(struct request *req)
{
	struct restorer *restorer = calloc(1, sizeof(*restorer));
	int ret = 0;

	if (!restorer)
		return error_no_memory();
	restorer->req = req;
	for (unsigned int i = 0; i < req->saved->num_chips && !ret; i++) {
		const char *name = req->saved->chips[i].name;
		const struct file_chip *own = board_file_chip(req->board_file, name);

		ret = chip_set_add(&restorer->chips, own ? own->real_name : name);
	}
	ret = ret ?: islands_in_batches(req->session->board, &restorer->chips, 0, restore_batch,
					restorer);
	free(restorer);
	for (unsigned int i = 0; i < req->saved->num_devices && !ret; i++)
		ret = bind_ensure(req, &req->saved->devices[i]);
	return ret;
}

const struct command format_command = {
	.name = "format",
	.usage = "VERSION",
	.summary = "Begin a saved board",
	.min_args = 1,
	.max_args = 1,
	.parse = parse_format,
};

const struct command state_command = {
	.name = "state",
	.usage = "CHIP KEY=VALUE...",
	.summary = "Give a part of a chip's state, in a saved board",
	.min_args = 2,
	.max_args = 256,
	.parse = parse_state,
};

const struct command end_command = {
	.name = "end",
	.usage = "CHECKSUM|" UNCHECKED,
	.summary = "End a saved board, and restore its chips",
	.min_args = 1,
	.max_args = 1,
	.parse = parse_end,
	.run = run_end,
};
