// SPDX-License-Identifier: MIT
/* The public calls on a player. */
#include <limits.h>
#include <string.h>

#include "tools/lib/chip.h"

void stimulus_failed(const struct mcs85_chip *chip)
{
	if (errno == EOPNOTSUPP)
		error_no_timer(chip);
	else if (errno == EINVAL)
		error_set("the axis is unknown, or the queue's size is not 1 to %d",
			  MCS85_STIMULUS_QUEUE_MAX);
	else if (errno == ENOSPC)
		error_code(errno, "%s has %d stimuli already, or all queues together %d records",
			   chip->info.name, MCS85_STIMULI_MAX, MCS85_STIMULUS_RECORDS_MAX);
	else
		chip_failed(chip->info.name);
}

struct mcs85_player *mcs85_chip_play(struct mcs85_chip *chip, unsigned int axis, size_t queue_size)
{
	struct mcs85_stimulus request = { .axis = axis, .queue_size = queue_size };
	struct mcs85_player *player = queue_size > MCS85_STIMULUS_QUEUE_MAX ? fail_null(EINVAL) :
				      chip->backend->play(chip, &request);

	if (!player) {
		stimulus_failed(chip);
		return NULL;
	}
	player->backend = chip->backend;
	player->start = axis == MCS85_AXIS_CLOCKS ? request.clock : request.time_ns;
	strcpy(player->chip_name, chip->info.name);
	/* cppcheck-suppress returnDanglingLifetime ; no back end keeps @request */
	return player;
}

void mcs85_player_close(struct mcs85_player *player)
{
	if (player)
		player->backend->close_player(player);
}

uint64_t mcs85_player_start(const struct mcs85_player *player)
{
	return player->start;
}

int mcs85_player_write(struct mcs85_player *player, const struct mcs85_record *records,
		       size_t count, int64_t timeout_ns)
{
	int taken;

	if (!count || count > INT_MAX)
		return count ? error_set("one call takes at most %d records", INT_MAX) : 0;
	taken = player->backend->write_records(player, records, count, timeout_ns);
	if (taken < 0 && errno == EINVAL)
		return error_set("a record goes back in time, or has a pin that %s lacks",
				 player->chip_name);
	return taken < 0 ? chip_failed(player->chip_name) : taken;
}

int mcs85_player_wait(struct mcs85_player *player, int64_t timeout_ns)
{
	int over = player->backend->wait_played(player, timeout_ns);

	return over < 0 ? chip_failed(player->chip_name) : over;
}

int mcs85_player_progress(struct mcs85_player *player, struct mcs85_progress *progress)
{
	return player->backend->progress(player, progress) ? chip_failed(player->chip_name) : 0;
}

int mcs85_player_fd(const struct mcs85_player *player)
{
	if (!player->backend->player_fd)
		return error_no_descriptor();
	return player->backend->player_fd(player);
}
