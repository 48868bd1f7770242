// SPDX-License-Identifier: MIT
/*
 * up's first reading of a board file, which changes nothing. It notes which chips exist, and
 * reads the files that the lines name. What an image or a waveform may hold depends on its chip,
 * which may not exist yet, so those are tried on a twin: a local chip of that type and layout.
 */
#include <sys/stat.h>

#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/saved.h"

static int survey_create(struct request *req)
{
	struct board_file *file = req->board_file;
	struct file_chip *chip = board_file_add(file, req->args[0]);
	struct mcs85_entry entry;
	const char *difference;
	int refused;

	if (!chip || (create_on(file->twins, req, chip->real_name) && errno != EEXIST))
		return -1;
	chip->saved = saved_holds(req);
	chip->found = catalog_find(file->board, chip->real_name, &entry);
	if (!chip->found)
		return 0;

	refused = create_compare(req, chip->real_name, &difference);
	if (refused > 0)
		return error_set("%s exists already, and %s; destroy it, or use --prefix",
				 chip->real_name, difference);
	if (!refused && difference)
		request_warn(req, "%s %s, and keeps them; to get the saved ones, destroy it first",
			     chip->real_name, difference);
	return refused;
}

/* Note the pins of other chips that a wire or net line names. Running it reports a wrong one. */
static int note_other_pins(struct request *req)
{
	for (int i = 0; i < req->num_args; i++) {
		struct mcs85_chip *chip __closes = NULL;
		struct old_chip *old;

		if (!board_file_match(req->board_file, req->args[i]))
			chip = request_open(req, req->args[i], MCS85_OPEN_READ_ONLY);
		if (!chip || pins_find(chip, &req->pins[i]))
			continue;
		old = board_file_add_old(req->board_file, chip->info.name);
		if (!old)
			return -1;
		old->named |= pins_mask(&req->pins[i]);
	}
	return 0;
}

/* The twin of the chip that the line is about. One that the file does not make gets it now. */
static struct mcs85_chip *open_twin(struct request *req)
{
	struct board_file *file = req->board_file;
	const struct file_chip *own = board_file_match(file, req->args[0]);
	struct mcs85_chip *real __closes = NULL;
	struct mcs85_config config = {};

	if (own)
		return mcs85_chip_open(file->twins, own->real_name, 0);
	real = request_open(req, req->args[0], MCS85_OPEN_READ_ONLY);
	if (!real || chip_layout(real, &config.layout) ||
	    (mcs85_board_create(file->twins, real->info.name, real->info.type, &config) &&
	     errno != EEXIST))
		return NULL;
	return mcs85_chip_open(file->twins, real->info.name, 0);
}

/* A pipe can be read only once, so its line has to wait. */
static bool is_stream(const char *path)
{
	struct stat status;

	return !stat(path, &status) && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

static int check_file(struct request *req)
{
	bool is_create = req->command == &create_command;
	const char *path = is_create ? req->options[OPT_ROM] : req->args[1];
	struct mcs85_chip *twin __closes = NULL;

	if (!path || req->board_file->writes_files || is_stream(path))
		return 0;
	twin = open_twin(req);
	req->chip = twin;
	return twin ? req->command->check_file(req) : -1;
}

int survey_line(struct request *req)
{
	const struct command *command = req->command;
	struct board_file *file = req->board_file;

	if (command->access == CHANGES_CHIP && board_file_match(file, req->args[0]))
		file->works_chips = true;
	if (req->options[OPT_VCD] || req->options[OPT_OUTPUT])
		file->writes_files = true;
	if (command == &create_command && survey_create(req))
		return -1;
	if (command != &wire_command && command != &net_command)
		return command->check_file ? check_file(req) : 0;

	if (!saved_holds(req))
		return note_other_pins(req);
	if (command == &wire_command)
		wire_keep_existing(req);
	else
		net_keep_existing(req);
	return 0;
}
