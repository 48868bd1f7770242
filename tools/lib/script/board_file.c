// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>
#include <strings.h>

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

static struct pin_change *add_change(struct board_file *file, const struct mcs85_chip *chip,
				     unsigned int pin)
{
	struct pin_change *change = calloc(1, sizeof(*change));

	if (!change)
		return NULL;
	strcpy(change->chip, chip->info.name);
	change->pin = pin;
	change->earlier = file->changes;
	file->changes = change;
	return change;
}

int board_file_note_wires(struct board_file *file, const struct wires *before, __u32 pins)
{
	for (; pins; pins &= pins - 1) {
		struct pin_change *change = add_change(file, before->chip, __builtin_ctz(pins));

		if (!change)
			return error_no_memory();
		change->wire = before->to[change->pin];
	}
	return 0;
}

int board_file_note_net(struct board_file *file, struct mcs85_chip *chip, unsigned int pin)
{
	struct pin_change *change;
	struct mcs85_state state;
	struct net before, *copy;

	if (!file)
		return 0;
	if (chip_state(chip, &state) || net_read(chip, pin, &before))
		return -1;
	copy = malloc(sizeof(*copy));
	change = copy ? add_change(file, chip, pin) : NULL;
	if (!change) {
		free(copy);
		return error_no_memory();
	}
	*copy = before;
	change->net = copy;
	change->switches = switches_of(&state);
	return 0;
}

void board_file_forget_changes(struct board_file *file)
{
	while (file->changes) {
		struct pin_change *change = file->changes;

		file->changes = change->earlier;
		free(change->net);
		free(change);
	}
}

void board_file_keep(struct board_file *file, const char *name, __u32 pins)
{
	struct file_chip *chip = board_file_chip(file, name);

	if (chip)
		chip->kept |= pins;
}
