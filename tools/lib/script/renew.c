// SPDX-License-Identifier: MIT
/* A second up: taking the file's chips back to where its lines expect to start. */
#include "tools/lib/net.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/wire.h"

/* Whether the file knows nothing of this pin, so that somebody else has connected it. */
static bool is_foreign(struct board_file *file, const struct named_pin *at)
{
	return *at->chip && !board_file_real(file, at->chip) &&
	       !(board_file_old(file, at->chip).named & BIT(at->pin));
}

/* Find the pins of @chip whose wire or net has a foreign end. */
static int find_foreign(struct board_file *file, struct mcs85_chip *chip, __u32 *pins)
{
	struct mcs85_state state;
	struct wires wires;
	struct net net;

	if (chip_state(chip, &state) || wires_read(chip, &wires))
		return -1;
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		if (is_foreign(file, &wires.to[pin].from))
			*pins |= BIT(pin);
		if (!(state.netted & BIT(pin)))
			continue;
		if (net_read(chip, pin, &net))
			return -1;
		for (unsigned int i = 0; i < net.count; i++)
			*pins |= is_foreign(file, &net.pins[i]) ? BIT(pin) : 0;
	}
	return 0;
}

/* Others' connections stay, except in going back to a checkpoint, which has all there were. */
static int disconnect(struct board_file *file, struct mcs85_chip *chip, __u32 spared)
{
	if (!file->undoes && find_foreign(file, chip, &spared))
		return -1;
	return wires_remove(chip, ~spared, file) ?: nets_leave(chip, ~spared, file);
}

/* Give a chip the wires, nets, switches, pulls and registers of a new one. */
static int renew(struct board_file *file, struct mcs85_chip *chip)
{
	/* A reset keeps this register and the next: the timer's count, or a ROM's latches. */
	unsigned int kept = has_timer(chip) ? MCS85_8155_REG_TIMER_LO : MCS85_8355_REG_PA;
	__u32 pins = BIT(chip->info.num_pins) - 1;
	struct mcs85_op ops[] = {
		{ .code = MCS85_OP_PULL, .mask = pins, .levels = default_pulls(chip) },
		{ .code = MCS85_OP_DRIVE, .mask = MCS85_DRIVE_OPEN, .levels = pins },
		{ .code = MCS85_OP_RESET },
		{ .code = MCS85_OP_IO_WRITE, .addr = kept },
		{ .code = MCS85_OP_IO_WRITE, .addr = kept + 1 },
	};
	struct mcs85_state state;

	if (disconnect(file, chip, 0) || chip_state(chip, &state))
		return -1;
	ops[0].mask &= ~state.netted;
	return mcs85_chip_batch(chip, ops, num_ports(chip) ? ARRAY_SIZE(ops) : 2, NULL, NULL);
}

/*
 * Lines such as "tick" give the same result twice only if they start from the same state.
 * A saved board has all of that, so its chips need only lose the connections that it lacks.
 */
int renew_found_chips(struct board_file *file)
{
	for (unsigned int i = 0; i < file->num_chips; i++) {
		const struct file_chip *own = &file->chips[i];
		struct mcs85_chip *chip __closes = NULL;

		if (!own->found || !(own->saved || file->works_chips))
			continue;
		chip = mcs85_chip_open(file->board, own->real_name, 0);
		if (!chip || board_file_touch(file, chip, own->saved) ||
		    (own->saved ? disconnect(file, chip, own->kept) : renew(file, chip)))
			return -1;
	}
	return 0;
}
