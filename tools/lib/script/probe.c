// SPDX-License-Identifier: MIT
/* drive and sense: the pins, from outside. */
#include "tools/lib/formats/number.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/probe.h"

int check_drivable(const struct chip *chip, const struct mcs85_state *state, __u32 mask,
		   struct error *err)
{
	const struct {
		__u32 pins;
		const char *who;
	} drivers[] = {
		{ state->chip_driven, "the chip" },
		{ state->line_driven, "a GPIO program" },
		{ state->wired, "a wire" },
	};
	struct pin_list list;

	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++)
		if (mask & drivers[i].pins)
			return error_set(err,
					 "%s drives %s, so this has no effect until it lets go",
					 drivers[i].who,
					 pins_list(chip, mask & drivers[i].pins, &list));

	if (state->clock_hz && (mask & BIT(MCS85_8155_PIN_TIMER_IN)))
		return error_set(err, "TIMER_IN has no effect until 'mcs85ctl clock %s external'",
				 chip->info.name);
	return 0;
}

static int check_width(const struct pins *pins, __u64 value, struct error *err)
{
	if (!(value >> pins->width))
		return 0;
	if (pins->width == 1)
		return error_set(err, "%llu is too large for the pin %s; give 0 or 1",
				 value, pins->name);
	return error_set(err, "0x%llx is too large for the %u pins of %s; the most is 0x%x",
			 value, pins->width, pins->name, BIT(pins->width) - 1);
}

static int parse_drive(struct request *req, struct error *err)
{
	if (parse_pins(req, req->args[0], req->args[1], req->pins, err) ||
	    parse_number(req->args[2], "the value", ~0ULL, &req->value, err))
		return -1;
	return check_width(req->pins, req->value, err);
}

static int run_drive(struct request *req, struct error *err)
{
	struct mcs85_op op = { .code = MCS85_OP_DRIVE };
	const struct chip *chip = &req->chip;
	struct mcs85_state state;
	struct error warning = {};

	if (pins_find(chip, req->pins, err))
		return -1;
	op.mask = pins_mask(req->pins);
	op.levels = req->value << req->pins->first;
	if (chip_state(chip, &state, err) || chip_op(chip, &op, err))
		return -1;

	if (check_drivable(chip, &state, op.mask, &warning))
		request_warn(req, "%s: %s", chip->info.name, warning.text);
	return 0;
}

static int parse_sense(struct request *req, struct error *err)
{
	if (parse_pins(req, req->args[0], req->args[1], req->pins, err))
		return -1;
	return check_width(req->pins, req->expected, err);
}

static int run_sense(struct request *req, struct error *err)
{
	struct mcs85_op op = { .code = MCS85_OP_SENSE };

	if (pins_find(&req->chip, req->pins, err) || chip_op(&req->chip, &op, err))
		return -1;
	return request_result(req, pins_value(req->pins, op.levels), req->pins->width == 1, err);
}

const struct command drive_command = {
	.name = "drive",
	.usage = "CHIP PIN VALUE",
	.summary = "Set the switch on a pin or port",
	.min_args = 3,
	.max_args = 3,
	.access = CHANGES_CHIP,
	.parse = parse_drive,
	.run = run_drive,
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
