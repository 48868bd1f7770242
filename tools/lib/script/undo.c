// SPDX-License-Identifier: MIT
/* A chip may have been destroyed since a change, and then there is nothing to put back. */
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"

/* The file may have given the timer a clock in place of a wire or a net. */
static void make_way(struct mcs85_chip *chip, unsigned int pin)
{
	if (pin == MCS85_8155_PIN_TIMER_IN)
		mcs85_chip_set_clock(chip, MCS85_CLOCK_EXTERNAL);
}

static bool put_wire_back(struct mcs85_board *board, struct mcs85_chip *chip,
			  const struct pin_change *change)
{
	const struct named_pin *from = &change->wire.from;
	struct mcs85_chip *source __closes =
		mcs85_chip_open(board, from->chip, MCS85_OPEN_READ_ONLY);

	mcs85_chip_unwire(chip, BIT(change->pin));
	if (!source)
		return true;
	make_way(chip, change->pin);
	return !mcs85_chip_wire(source, BIT(from->pin), chip, BIT(change->pin),
				change->wire.invert ? MCS85_WIRE_INVERT : 0);
}

/* On a net, the pull is refused and stays the net's. */
static void put_switch_back(struct mcs85_chip *chip, unsigned int pin, const struct switches *old)
{
	mcs85_chip_pull(chip, BIT(pin), old->pulls);
	mcs85_chip_drive(chip, drive_mask(BIT(pin), ~old->closed),
			 drive_levels(BIT(pin), old->rest, ~old->closed));
}

/* Make @net anew, since it may have been merged with another. Its switches stay as they are. */
static bool remake_net(struct mcs85_board *board, const struct net *net)
{
	struct mcs85_pin pins[MCS85_NET_PINS_MAX];
	struct switches switches[MCS85_NET_PINS_MAX];
	unsigned int count = 0;
	bool done;

	for (const struct named_pin *each = net->pins; each < net->pins + net->count; each++) {
		struct mcs85_chip *chip = mcs85_chip_open(board, each->chip, 0);
		struct mcs85_state state = {};

		if (!chip)
			continue;
		chip_state(chip, &state);
		switches[count] = switches_of(&state);
		pins[count++] = (struct mcs85_pin){ chip, each->pin };
		mcs85_chip_leave_net(chip, each->pin);
		make_way(chip, each->pin);
	}

	done = !count || !mcs85_net_join(pins, count, net->pull_down ? MCS85_NET_PULL_DOWN : 0);
	while (count--) {
		put_switch_back(pins[count].chip, pins[count].pin, &switches[count]);
		mcs85_chip_close(pins[count].chip);
	}
	return done;
}

static bool put_net_back(struct mcs85_board *board, struct mcs85_chip *chip,
			 const struct pin_change *change)
{
	mcs85_chip_leave_net(chip, change->pin);
	put_switch_back(chip, change->pin, &change->switches);
	return remake_net(board, change->net);
}

static void undo_change(struct mcs85_board *board, const struct pin_change *change,
			const struct mcs85_hooks *hooks)
{
	struct mcs85_chip *chip __closes = mcs85_chip_open(board, change->chip, 0);

	if (chip && !(change->net ? put_net_back : put_wire_back)(board, chip, change))
		hooks_warn(hooks, "cannot put back the %s %s.%s",
			   change->net ? "net of" : "wire to",
			   change->chip, pin_name(chip, change->pin));
}

/* The chip's "create" has given it the file's clock. */
static void put_clock_back(struct mcs85_board *board, const struct file_chip *own,
			   const struct mcs85_hooks *hooks)
{
	struct mcs85_chip *chip __closes = mcs85_chip_open(board, own->real_name, 0);
	struct mcs85_state state;

	if (chip && !chip_state(chip, &state) && state.clock_hz != own->found_hz &&
	    mcs85_chip_set_clock(chip, own->found_hz))
		hooks_warn(hooks, "cannot put back the clock of %s", own->real_name);
}

void undo_board_file(const struct board_file *file, const struct mcs85_hooks *hooks)
{
	for (const struct pin_change *change = file->changes; change; change = change->earlier)
		undo_change(file->board, change, hooks);
	for (unsigned int i = file->num_chips; i--;) {
		const struct file_chip *chip = &file->chips[i];

		if (chip->found)
			put_clock_back(file->board, chip, hooks);
		if (chip->made && destroy_if_there(file->board, chip->real_name, hooks))
			hooks_warn(hooks, "a new chip stays: %s", mcs85_error());
	}
}
