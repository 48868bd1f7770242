// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "tools/lib/files/islands.h"

/* The index that a name has in the set, or would have. */
static size_t place_of(const struct chip_set *set, const char *name)
{
	size_t low = 0, high = set->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (strverscmp(set->names[middle], name) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

bool chip_set_has(const struct chip_set *set, const char *name)
{
	size_t i = place_of(set, name);

	return i < set->count && !strcmp(set->names[i], name);
}

int chip_set_add(struct chip_set *set, const char *name)
{
	size_t i = place_of(set, name);

	if (chip_set_has(set, name))
		return 0;
	if (libmcs85_check_name(name))
		return -1;
	if (set->count == MCS85_CHIPS_MAX)
		return error_code(EAGAIN, "there can be only %d chips", MCS85_CHIPS_MAX);
	memmove(set->names + i + 1, set->names + i, (set->count++ - i) * sizeof(*set->names));
	strcpy(set->names[i], name);
	return 0;
}

static void chip_set_remove(struct chip_set *set, const char *name)
{
	size_t i = place_of(set, name);

	if (chip_set_has(set, name))
		memmove(set->names + i, set->names + i + 1,
			(--set->count - i) * sizeof(*set->names));
}

/* A chip that has only just come is closed to the group until udev has seen it. */
static struct mcs85_chip *open_member(struct mcs85_board *board, struct chip_set *set,
				      const char *name, unsigned int flags)
{
	struct mcs85_chip *chip = mcs85_chip_open(board, name, flags);

	if (!chip && errno == EACCES) {
		mcs85_board_wait_udev(board, name, UDEV_TIMEOUT_NS);
		chip = mcs85_chip_open(board, name, flags);
	}
	if (!chip && chip_has_gone())
		chip_set_remove(set, name);
	return chip;
}

/* The island of the set's chip number @i, in order. */
static int read_island(struct mcs85_board *board, struct chip_set *set, size_t i,
		       struct mcs85_joined *joined)
{
	struct mcs85_chip *chip __closes =
		open_member(board, set, set->names[i], MCS85_OPEN_READ_ONLY);

	if (!chip)
		return -1;
	if (chip_joined(chip, joined)) {
		if (chip_has_gone())
			chip_set_remove(set, chip->info.name);
		return -1;
	}
	qsort(joined->names, joined->count, sizeof(*joined->names), compare_names);
	return 0;
}

int islands_complete(struct mcs85_board *board, struct chip_set *set)
{
	for (size_t i = 0; i < set->count;) {
		struct mcs85_joined joined;
		char name[MCS85_NAME_SIZE];

		strcpy(name, set->names[i]);
		if (read_island(board, set, i, &joined)) {
			if (!chip_has_gone())
				return -1;
			continue;
		}
		for (unsigned int j = 0; j < joined.count; j++)
			if (chip_set_add(set, joined.names[j]))
				return -1;
		i = place_of(set, name) + 1;
	}
	return 0;
}

/* One run of islands_in_batches(); @taken says which chips of @set have been in @batch. */
struct walk {
	struct mcs85_board *board;
	struct chip_set *set;
	unsigned int flags;
	int (*act)(const struct batch *batch, void *data);
	void *data;
	struct batch batch;
	bool taken[MCS85_CHIPS_MAX];
};

/* Act on the batch unless @ret is a failure already, and empty it. */
static int end_batch(struct walk *walk, int ret)
{
	struct batch *batch = &walk->batch;
	struct error cause;

	if (!ret && batch->count)
		ret = walk->act(batch, walk->data);
	cause = error_save();
	while (batch->count) {
		struct mcs85_chip *chip = batch->chips[--batch->count];
		struct mcs85_state state;

		if (ret && chip_state(chip, &state) && chip_has_gone())
			chip_set_remove(walk->set, chip->info.name);
		mcs85_chip_close(chip);
	}
	return ret ? error_restore(&cause) : 0;
}

/* Put the chips of the set that are on the island of its number @i in the batch. */
static int take_island(struct walk *walk, size_t i)
{
	struct batch *batch = &walk->batch;
	struct mcs85_joined joined;

	if (read_island(walk->board, walk->set, i, &joined) ||
	    (batch->count + joined.count > MCS85_BOARD_CHIPS_MAX && end_batch(walk, 0)))
		return -1;
	for (unsigned int j = 0; j < joined.count; j++) {
		const char *name = joined.names[j];
		size_t place = place_of(walk->set, name);

		if (!chip_set_has(walk->set, name) || walk->taken[place])
			continue;
		batch->chips[batch->count] = open_member(walk->board, walk->set, name, walk->flags);
		if (!batch->chips[batch->count])
			return -1;
		batch->count++;
		walk->taken[place] = true;
	}
	return 0;
}

int islands_in_batches(struct mcs85_board *board, struct chip_set *set, unsigned int flags,
		       int (*act)(const struct batch *batch, void *data), void *data)
{
	struct walk walk = { .board = board, .set = set, .flags = flags, .act = act, .data = data };
	int ret = 0;

	for (size_t i = 0; i < set->count && !ret; i++)
		ret = walk.taken[i] ? 0 : take_island(&walk, i);
	return end_batch(&walk, ret);
}
