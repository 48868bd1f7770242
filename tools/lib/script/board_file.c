// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "tools/lib/files/save.h"
#include "tools/lib/script/board_file.h"

struct file_chip *board_file_add(struct board_file *file, const char *name)
{
	char real_name[2 * MCS85_NAME_SIZE];
	struct file_chip *chip;

	snprintf(real_name, sizeof(real_name), "%s%s", file->prefix, name);
	if (libmcs85_check_name(real_name))
		return NULL;
	if (board_file_chip(file, name)) {
		error_set("the file has made %s already", name);
		return NULL;
	}
	if (file->num_chips == MCS85_CHIPS_MAX) {
		error_set("there can be only %d chips", MCS85_CHIPS_MAX);
		return NULL;
	}

	chip = &file->chips[file->num_chips++];
	strcpy(chip->name, name);
	strcpy(chip->real_name, real_name);
	return chip;
}

struct file_chip *board_file_chip(struct board_file *file, const char *name)
{
	for (unsigned int i = 0; file && i < file->num_chips; i++)
		if (!strcmp(file->chips[i].name, name))
			return &file->chips[i];
	return NULL;
}

struct file_chip *board_file_match(struct board_file *file, const char *name)
{
	struct file_chip *chip = board_file_chip(file, name);
	struct mcs85_entry other;
	int matches = 0;

	if (chip || !file)
		return chip;
	for (unsigned int i = 0; i < file->num_chips; i++) {
		if (!strcasecmp(file->chips[i].name, name)) {
			chip = &file->chips[i];
			matches++;
		}
	}
	return matches == 1 && !catalog_find(file->board, name, &other) ? chip : NULL;
}

struct file_chip *board_file_real(struct board_file *file, const char *real_name)
{
	size_t length = strlen(file->prefix);

	return strncmp(real_name, file->prefix, length) ? NULL :
							  board_file_chip(file, real_name + length);
}

void board_file_keep(struct board_file *file, const char *name, __u32 pins)
{
	struct file_chip *chip = board_file_chip(file, name);

	if (chip)
		chip->kept |= pins;
}

static unsigned int place_of_old(const struct board_file *file, const char *name)
{
	unsigned int i = 0;

	while (i < file->num_old && strcmp(file->old[i].name, name))
		i++;
	return i;
}

struct old_chip board_file_old(const struct board_file *file, const char *name)
{
	unsigned int i = place_of_old(file, name);

	return i < file->num_old ? file->old[i] : (struct old_chip){};
}

struct old_chip *board_file_add_old(struct board_file *file, const char *name)
{
	unsigned int i = place_of_old(file, name);

	if (i == MCS85_CHIPS_MAX) {
		error_set("a file can use only %d chips", MCS85_CHIPS_MAX);
		return NULL;
	}
	if (i == file->num_old)
		strcpy(file->old[file->num_old++].name, name);
	return &file->old[i];
}

static bool has_made(struct board_file *file, const char *real_name)
{
	const struct file_chip *own = board_file_real(file, real_name);

	return own && own->made;
}

/* Fill in the chips of @member's island, and their marks. */
static int get_marks(struct mcs85_board *board, struct mcs85_chip *member,
		     struct checkpoint *checkpoint)
{
	if (chip_joined(member, &checkpoint->joined))
		return -1;
	for (unsigned int i = 0; i < checkpoint->joined.count; i++) {
		struct mcs85_chip *chip __closes =
			mcs85_chip_open(board, checkpoint->joined.names[i], MCS85_OPEN_READ_ONLY);

		checkpoint->marks[i] = (struct mcs85_marks){};
		if ((!chip || chip_get_marks(chip, &checkpoint->marks[i])) && !chip_has_gone())
			return -1;
	}
	return 0;
}

int board_file_use_marks(const struct board_file *file, struct mcs85_chip *chip)
{
	const struct checkpoint *checkpoint = file->origin;

	for (unsigned int i = 0; i < checkpoint->joined.count; i++)
		if (!strcmp(checkpoint->joined.names[i], chip->info.name))
			return chip_use_marks(chip, checkpoint->marks[i]);
	/* Somebody took it off the island just after that was saved, so assume the worst. */
	return chip_use_marks(chip, (struct mcs85_marks){
		.programmed = 1,
		.wiring = BIT(chip->info.num_pins) - 1,
	});
}

/* A change can reach every chip of the island, through a strobe, a reset or a clock. */
static int add_checkpoint(struct board_file *file, struct mcs85_chip *chip)
{
	struct checkpoint *checkpoint = calloc(1, sizeof(*checkpoint));
	const char *name = chip->info.name;

	if (!checkpoint)
		return error_no_memory();
	/* Other users can only add marks, so those that are read last cover all that is saved. */
	if (save_text(file->board, &name, 1, false, &checkpoint->text, &checkpoint->size) ||
	    get_marks(file->board, chip, checkpoint)) {
		free(checkpoint->text);
		free(checkpoint);
		return -1;
	}
	checkpoint->earlier = file->checkpoints;
	file->checkpoints = checkpoint;

	for (unsigned int i = 0; i < checkpoint->joined.count; i++) {
		struct old_chip *old;

		if (has_made(file, checkpoint->joined.names[i]))
			continue;
		old = board_file_add_old(file, checkpoint->joined.names[i]);
		if (!old)
			return -1;
		old->checkpoint = old->checkpoint ?: checkpoint;
	}
	return 0;
}

int board_file_touch(struct board_file *file, struct mcs85_chip *chip, bool memory)
{
	struct old_chip *old;

	if (!file || file->undoes || has_made(file, chip->info.name))
		return 0;
	old = board_file_add_old(file, chip->info.name);
	if (!old || (!old->checkpoint && add_checkpoint(file, chip)))
		return -1;
	old->written |= memory;
	return 0;
}

int board_file_touch_source(struct board_file *file, struct mcs85_chip *chip)
{
	struct checkpoint now;

	if (!file || geteuid() || has_made(file, chip->info.name))
		return 0;
	if (get_marks(file->board, chip, &now))
		return -1;
	for (unsigned int i = 0; i < now.joined.count; i++)
		if (now.marks[i].switches | now.marks[i].pulls)
			return board_file_touch(file, chip, false);
	return 0;
}

int board_file_touch_to_destroy(struct board_file *file, struct mcs85_chip *chip)
{
	if (board_file_touch(file, chip, true))
		return -1;
	if (!has_made(file, chip->info.name))
		file->old[place_of_old(file, chip->info.name)].destroyed = true;
	return 0;
}

void board_file_clear(struct board_file *file)
{
	mcs85_board_close(file->twins);
	board_file_forget_devices(file);
	while (file->checkpoints) {
		struct checkpoint *checkpoint = file->checkpoints;

		file->checkpoints = checkpoint->earlier;
		free(checkpoint->text);
		free(checkpoint);
	}
}
