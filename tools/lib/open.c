// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "tools/lib/open.h"

int chip_check_name(const char *name, struct error *err)
{
	const char *fault = mcs85_name_fault(name);

	return fault ? error_set(err, "the chip name '%.64s' %s", name, fault) : 0;
}

static int open_error(const char *name, struct error *err)
{
	switch (errno) {
	case EACCES:
		return error_set(err,
				 "%s/%s: permission denied; join the group mcs85 (%s) or use sudo",
				 CHIP_DEV_DIR, name,
				 "'sudo usermod -aG mcs85 $USER', then log in again");
	case ENOENT:
		return backend_check(err) ?:
		       error_set(err, "no chip named '%s'; 'mcs85ctl list' shows the chips", name);
	case ENXIO:
		return error_set(err, CHIP_DEV_DIR "/%s is missing, though the chip exists; %s",
				 name, "is /dev a devtmpfs?");
	case ENOTTY:
		return error_set(err, CHIP_DEV_DIR "/%s is not a working mcs85 chip: %s", name,
				 strerror(errno));
	default:
		return error_set(err, "%s%s: %s", backend_is_local() ? "" : CHIP_DEV_DIR "/", name,
				 strerror(errno));
	}
}

int chip_open(struct chip *chip, const char *name, int mode, struct error *err)
{
	struct mcs85_board *board = chip_check_name(name, err) ? NULL : backend_board(err);

	chip->handle = NULL;
	if (!board)
		return -1;
	chip->handle = mcs85_chip_open(board, name, mode == O_RDONLY ? MCS85_OPEN_READ_ONLY : 0);
	if (!chip->handle)
		return open_error(name, err);
	chip->info = *mcs85_chip_info(chip->handle);
	return 0;
}

void chip_close(struct chip *chip)
{
	mcs85_chip_close(chip->handle);
	chip->handle = NULL;
}

int chip_error(const struct chip *chip, struct error *err)
{
	if (errno == ENODEV)
		return error_set(err, "%s has been destroyed", chip->info.name);
	return error_set(err, "%s: %s", chip->info.name, strerror(errno));
}

int chip_op(const struct chip *chip, struct mcs85_op *op, struct error *err)
{
	return mcs85_chip_run(chip->handle, op) ? chip_error(chip, err) : 0;
}

int chip_state(const struct chip *chip, struct mcs85_state *state, struct error *err)
{
	return mcs85_chip_state(chip->handle, state, sizeof(*state)) ? chip_error(chip, err) : 0;
}

int chip_layout(const struct chip *chip, struct mcs85_layout *layout, struct error *err)
{
	*layout = (struct mcs85_layout){};
	if (mcs85_chip_layout(chip->handle, layout) && errno != ENOENT)
		return chip_error(chip, err);
	return 0;
}

int chip_set_clock(const struct chip *chip, __u32 hz, struct error *err)
{
	const char *name = chip->info.name, *by;

	if (!mcs85_chip_set_clock(chip->handle, hz))
		return 0;
	if (errno == EOPNOTSUPP)
		return error_set(err, "%s is an %u, which has no timer", name, chip->info.type);
	if (errno != EBUSY)
		return chip_error(chip, err);
	by = mcs85_chip_get_net(chip->handle, MCS85_8155_PIN_TIMER_IN, NULL, 0, NULL) < 0 ?
	     "wire" : "net";
	return error_set(err, "a %s clocks %s; first run 'mcs85ctl un%s %s.TIMER_IN'", by, name, by,
			 name);
}

int chip_load_rom(const struct chip *chip, const __u8 *data, struct error *err)
{
	return mcs85_chip_load(chip->handle, data, chip->info.mem_size) ? chip_error(chip, err) : 0;
}
