// SPDX-License-Identifier: MIT
/* What a run of a board file does to devices, so that a failed one can bind them again. */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/device.h"
#include "tools/lib/script/board_file.h"

/**
 * struct device_change - the first device of a name that the run has bound or unbound
 * @earlier: the change before
 * @was_there: the device was there before the run, and has been unbound
 * @device: it
 */
struct device_change {
	struct device_change *earlier;
	bool was_there;
	struct mcs85_device device;
};

/* A driver changes its pins' levels and pulls, as it comes and as it goes. */
static int touch_line(struct circuit_line *line, void *data)
{
	struct board_file *file = data;
	struct mcs85_chip *chip __closes =
		mcs85_chip_open(file->board, line->chip, MCS85_OPEN_READ_ONLY);

	if (!chip)
		return chip_has_gone() ? 0 : -1;
	return board_file_touch(file, chip, false);
}

int board_file_touch_device(struct board_file *file, const struct mcs85_device *device,
			    bool exists)
{
	struct device_change **place = &file->devices, *change;
	struct mcs85_device copy = *device;

	while ((change = *place) && strcmp(change->device.name, device->name))
		place = &change->earlier;
	if (!change) {
		change = malloc(sizeof(*change));
		if (!change)
			return error_no_memory();
		*change = (struct device_change){ file->devices, exists, *device };
		file->devices = change;
	} else if (exists && !change->was_there) {
		/* It has come and gone in this run. Forget it, or a long file would fill memory. */
		*place = change->earlier;
		free(change);
	}
	return device_visit_lines(&copy, touch_line, file);
}

void board_file_rebind(const struct board_file *file, const struct mcs85_hooks *hooks)
{
	struct mcs85_device found;

	for (const struct device_change *each = file->devices; each; each = each->earlier) {
		const char *name = each->device.name;

		if (each->was_there && device_lookup(file->board, name, &found) &&
		    (device_bind(file->board, &each->device, NULL) ||
		     mcs85_board_keep_device(file->board, name)))
			hooks_warn(hooks, "cannot bind %s again: %s", name, mcs85_error());
	}
}

void board_file_forget_devices(struct board_file *file)
{
	while (file->devices) {
		struct device_change *change = file->devices;

		file->devices = change->earlier;
		free(change);
	}
}
