// SPDX-License-Identifier: MIT
/* drive, pull and sense: the pins, from outside. */
#include <strings.h>

#include "tools/lib/formats/number.h"
#include "tools/lib/script/commands.h"

static bool lets_go(const struct request *req)
{
	return !strcasecmp(req->args[2], "z");
}

static int parse_drive(struct request *req)
{
	if (parse_pins(req, req->args[0], req->args[1], req->pins))
		return -1;
	if (lets_go(req))
		return 0;
	if (parse_number(req->args[2], "the value", ~0ULL, &req->value))
		return error_set("%s; or z, to let go", mcs85_error());
	return check_fits(req->pins->name, req->pins->width, req->value);
}

static int run_drive(struct request *req)
{
	struct mcs85_chip *chip = req->chip;
	struct mcs85_state state;

	if (pins_find(chip, req->pins))
		return -1;
	if (lets_go(req))
		return mcs85_chip_release(chip, pins_mask(req->pins));

	if (chip_state(chip, &state) || mcs85_chip_set_pins(chip, pins_mask(req->pins), req->value))
		return -1;
	if (check_drivable(chip, &state, pins_mask(req->pins)))
		request_warn(req, "%s: %s", chip->info.name, mcs85_error());
	return 0;
}

static int parse_pull(struct request *req)
{
	for (int i = 1; i < req->num_args - 1; i++)
		if (parse_pins(req, req->args[0], req->args[i], &req->pins[i]))
			return -1;
	return parse_choice(req->args[req->num_args - 1], "pull", PULLS, &req->choice);
}

static int run_pull(struct request *req)
{
	struct mcs85_chip *chip = req->chip;
	struct mcs85_state state;
	struct pin_list list;
	__u32 mask = 0;

	for (int i = 1; i < req->num_args - 1; i++) {
		if (pins_find(chip, &req->pins[i]))
			return -1;
		mask |= pins_mask(&req->pins[i]);
	}
	if (chip_state(chip, &state) ||
	    mcs85_chip_pull(chip, mask, req->choice == PULL_UP ? ~0U : 0))
		return -1;

	if (check_drivable(chip, &state, mask))
		request_warn(req, "%s: %s", chip->info.name, mcs85_error());
	else if (mask & state.closed)
		request_warn(req, "%s: a switch holds %s, so this has no effect until %s",
			     chip->info.name, pins_list(chip, mask & state.closed, &list),
			     "'drive ... z' lets go");
	return 0;
}

static int parse_sense(struct request *req)
{
	if (parse_pins(req, req->args[0], req->args[1], req->pins))
		return -1;
	return check_fits(req->pins->name, req->pins->width, req->expected);
}

static int run_sense(struct request *req)
{
	struct mcs85_op op = { .code = MCS85_OP_SENSE };

	if (pins_find(req->chip, req->pins) || mcs85_chip_run(req->chip, &op))
		return -1;
	return request_result(req, pins_value(req->pins, op.levels), req->pins->width == 1);
}

const struct command drive_command = {
	.name = "drive",
	.usage = "CHIP PIN VALUE|z",
	.summary = "Close the switch on a pin or port, or open it",
	.min_args = 3,
	.max_args = 3,
	.access = CHANGES_CHIP,
	.parse = parse_drive,
	.run = run_drive,
};

const struct command pull_command = {
	.name = "pull",
	.usage = "CHIP PIN... " PULLS,
	.summary = "Set its level for when the switch is open",
	.min_args = 3,
	.max_args = 2 + PINS_MAX,
	.access = CHANGES_CHIP,
	.parse = parse_pull,
	.run = run_pull,
};

const struct command sense_command = {
	.name = "sense",
	.usage = "CHIP PIN",
	.summary = "Print the level of a pin or port",
	.min_args = 2,
	.max_args = 2,
	.access = READS_CHIP,
	.reads = true,
	.parse = parse_sense,
	.run = run_sense,
};
