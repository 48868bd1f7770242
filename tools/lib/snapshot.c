// SPDX-License-Identifier: MIT
/* The public calls on snapshots. */
#include "core/circuit/circuit.h"
#include "tools/lib/chip.h"

static int snapshots_failed(void)
{
	switch (errno) {
	case EBUSY:
		return error_code(errno, "a snapshot has an internal clock, but %s",
				  "TIMER_IN has a wire or a net");
	case EINVAL:
		return error_set("there is no chip, one comes twice, or %s",
				 "a snapshot is impossible or of another type");
	case ENOSPC:
		return error_code(errno, "one call takes at most %d chips", MCS85_BOARD_CHIPS_MAX);
	default:
		return chip_failed("one of the chips");
	}
}

static int check_chips(struct mcs85_chip *const *chips, size_t count)
{
	if (!count || count > MCS85_BOARD_CHIPS_MAX)
		return fail(count ? ENOSPC : EINVAL);
	for (size_t i = 1; i < count; i++)
		if (chips[i]->backend != chips[0]->backend)
			return fail(EXDEV);
	return 0;
}

int mcs85_chips_save(struct mcs85_chip *const *chips, struct mcs85_snapshot *snapshots,
		     size_t count)
{
	if (check_chips(chips, count) || chips[0]->backend->save(chips, snapshots, count))
		return snapshots_failed();
	/* So that equal states give equal bytes */
	for (size_t i = 0; i < count; i++)
		snapshots[i].fd = -1;
	return 0;
}

int mcs85_chips_restore(struct mcs85_chip *const *chips, const struct mcs85_snapshot *snapshots,
			size_t count)
{
	if (check_chips(chips, count) || chips[0]->backend->restore(chips, snapshots, count))
		return snapshots_failed();
	return 0;
}

bool mcs85_snapshot_is_possible(const struct mcs85_snapshot *snapshot)
{
	const struct mcs85_part *part = mcs85_part_find(snapshot->type);

	return part && !circuit_check_snapshot(part, snapshot);
}
