// SPDX-License-Identifier: MIT
/* A chip may have been destroyed since a change, and then there is nothing to put back. */
#include <fcntl.h>

#include "tools/lib/script/board_file.h"
#include "tools/lib/script/create.h"
#include "tools/lib/script/undo.h"

/* The file may have given the timer a clock in place of a wire or a net. */
static void make_way(const struct chip *chip, unsigned int pin)
{
	if (pin == MCS85_8155_PIN_TIMER_IN)
		mcs85_chip_set_clock(chip->handle, MCS85_CLOCK_EXTERNAL);
}

static bool put_wire_back(const struct chip *chip, const struct pin_change *change)
{
	const struct wire_source *before = &change->wire;
	struct error ignored;
	struct chip source;
	bool done;

	mcs85_chip_unwire(chip->handle, BIT(change->pin));
	if (!before->chip[0] || chip_open(&source, before->chip, O_RDONLY, &ignored))
		return true;
	make_way(chip, change->pin);
	done = !mcs85_chip_wire(source.handle, BIT(before->pin), chip->handle, BIT(change->pin),
				before->invert ? MCS85_WIRE_INVERT : 0);
	chip_close(&source);
	return done;
}

/* Make @net anew, since it may have been merged with another. Its switches stay as they are. */
static bool remake_net(const struct net *net)
{
	struct mcs85_pin pins[MCS85_NET_PINS_MAX];
	struct chip chips[MCS85_NET_PINS_MAX];
	__u32 rest[MCS85_NET_PINS_MAX];
	unsigned int count = 0;
	bool done;

	for (const struct net_pin *each = net->pins; each < net->pins + net->count; each++) {
		struct mcs85_state state = {};
		struct error ignored;

		if (chip_open(&chips[count], each->chip, O_RDWR, &ignored))
			continue;
		chip_state(&chips[count], &state, &ignored);
		rest[count] = state.rest;
		pins[count] = (struct mcs85_pin){ chips[count].handle, each->pin };
		mcs85_chip_leave_net(chips[count].handle, each->pin);
		make_way(&chips[count++], each->pin);
	}

	done = !count || !mcs85_net_join(pins, count, net->pull_down ? MCS85_NET_PULL_DOWN : 0);
	while (count--) {
		mcs85_chip_drive(pins[count].chip, BIT(pins[count].pin), rest[count]);
		chip_close(&chips[count]);
	}
	return done;
}

static bool put_net_back(const struct chip *chip, const struct pin_change *change)
{
	mcs85_chip_leave_net(chip->handle, change->pin);
	mcs85_chip_drive(chip->handle, BIT(change->pin), change->rest);
	return remake_net(change->net);
}

static void undo_change(const struct request *req, const struct pin_change *change)
{
	struct error ignored;
	struct chip chip;

	if (chip_open(&chip, change->chip, O_RDWR, &ignored))
		return;
	if (!(change->net ? put_net_back(&chip, change) : put_wire_back(&chip, change)))
		request_warn(req, "cannot put back the %s %s.%s",
			     change->net ? "net of" : "wire to", change->chip,
			     pin_name(has_timer(&chip), change->pin));
	chip_close(&chip);
}

/* The chip's "create" has given it the file's clock. */
static void put_clock_back(const struct request *req, const struct file_chip *own)
{
	struct mcs85_state state;
	struct error ignored;
	struct chip chip;

	if (chip_open(&chip, own->real_name, O_RDWR, &ignored))
		return;
	if (!chip_state(&chip, &state, &ignored) && state.clock_hz != own->found_hz &&
	    mcs85_chip_set_clock(chip.handle, own->found_hz))
		request_warn(req, "cannot put back the clock of %s", own->real_name);
	chip_close(&chip);
}

void undo_board_file(const struct request *req, const struct board_file *file)
{
	struct error err;

	for (const struct pin_change *change = file->changes; change; change = change->earlier)
		undo_change(req, change);
	for (unsigned int i = file->num_chips; i--;) {
		const struct file_chip *chip = &file->chips[i];

		if (chip->found)
			put_clock_back(req, chip);
		if (chip->made && destroy_if_there(req, chip->real_name, &err))
			request_warn(req, "a new chip stays: %s", err.text);
	}
}
