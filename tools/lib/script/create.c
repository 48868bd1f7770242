// SPDX-License-Identifier: MIT
/* create and destroy. */
#include <stdlib.h>
#include <string.h>

#include "core/ic.h"
#include "tools/lib/formats/image.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/saved.h"

#define TYPES		"8155|8156|8355|8755|header"
#define SIDES		"pins|cpu|both|none"
#define ROM_USAGE	"[--rom FILE] [--raw|--hex|--decimal] "
#define LAYOUT_USAGE	"[--label TEXT] [--lines N] [--line-prefix TEXT] [--line PIN=NAME]... " \
			"[--hog PIN=" HOG_STATES "[:CONSUMER]]... [--revert-outputs]"

static const unsigned int types[] = {
	MCS85_TYPE_8155, MCS85_TYPE_8156, MCS85_TYPE_8355, MCS85_TYPE_8755, MCS85_TYPE_HEADER,
};

static const unsigned int sides[] = {
	MCS85_GPIO_PINS, MCS85_GPIO_CPU, MCS85_GPIO_PINS | MCS85_GPIO_CPU, 0,
};

static int parse_create(struct request *req)
{
	const char *clock = req->options[OPT_CLOCK], *rom = req->options[OPT_ROM];
	int type;

	if (libmcs85_check_name(req->args[0]) ||
	    parse_choice(req->args[1], "type", TYPES, &type) ||
	    parse_choice(req->options[OPT_GPIO] ?: "pins", "side", SIDES, &req->choice))
		return -1;

	if (clock && !type_has_timer(types[type]))
		return error_set("%s has no timer, so it takes no --clock", type_noun(types[type]));
	if (rom && types[type] == MCS85_TYPE_HEADER)
		return error_set("a header has no memory, so it takes no --rom");
	if (rom && type_has_timer(types[type]))
		return error_set("an %u has no ROM; fill its RAM with 'mcs85ctl load'",
				 types[type]);
	if (!rom && image_flags(req))
		return error_set("--raw, --hex and --decimal need --rom");
	if (rom && (parse_input(req, rom) || image_check_flags(image_flags(req))))
		return -1;
	req->value = DEFAULT_CLOCK_HZ;
	if (clock && parse_clock(clock, &req->value))
		return -1;
	return layout_parse(req, types[type], &req->layout) ?:
	       future_lines_add(req, req->args[0], types[type], &req->layout);
}

unsigned int create_type(const struct request *req)
{
	return type_named(req->args[1]);
}

/* A board file that asks for gpiochips still comes up on a local board, which has none. */
static bool chooses_sides(const struct request *req, const struct mcs85_board *board)
{
	return req->options[OPT_GPIO] && !(req->board_file && mcs85_board_is_local(board));
}

int create_on(struct mcs85_board *board, const struct request *req, const char *name)
{
	struct mcs85_config *config = mcs85_config_new();
	bool failed = !config || mcs85_config_set_clock(config, req->value) ||
		      (chooses_sides(req, board) &&
		       mcs85_config_set_gpio(config, sides[req->choice])) ||
		      mcs85_config_set_layout(config, &req->layout) ||
		      mcs85_board_create(board, name, create_type(req), config);

	mcs85_config_free(config);
	return failed ? -1 : 0;
}

/* Put the image of --rom in req->bytes. */
static int read_rom(struct request *req)
{
	memset(req->bytes, 0xff, MEMORY_MAX);
	return mcs85_image_read(req->options[OPT_ROM], image_flags(req), 0, req->bytes, MEMORY_MAX,
				NULL);
}

static int load_rom(const struct request *req, const char *name)
{
	struct mcs85_chip *chip __closes = mcs85_chip_open(req->session->board, name, 0);

	return chip ? mcs85_chip_load(chip, req->bytes, MEMORY_MAX) : -1;
}

static int create_chip(struct request *req, const char *name)
{
	struct mcs85_board *board = req->session->board;
	bool has_rom = req->options[OPT_ROM];

	if (has_rom && read_rom(req))
		return -1;
	if (!hooks_go_on(&req->hooks, 0, 0))
		return error_interrupted();
	if (create_on(board, req, name))
		return -1;
	if (has_rom && load_rom(req, name)) {
		const struct error cause = error_save();

		mcs85_board_destroy(board, name);
		return error_restore(&cause);
	}
	if (req->session->keeps_chips && !mcs85_board_is_local(board) &&
	    mcs85_board_keep(board, name))
		return -1;

	layout_warn(req, create_type(req), &req->layout);
	if (mcs85_board_wait_udev(board, name, UDEV_TIMEOUT_NS) && errno == ETIMEDOUT)
		request_warn(req, "%s", mcs85_error());
	return 0;
}

static int run_create(struct request *req)
{
	return create_chip(req, req->args[0]);
}

/* What cannot be changed once a chip exists must be as the line has it. */
int create_compare(const struct request *req, const char *name, const char **difference)
{
	struct mcs85_board *board = req->session->board;
	struct mcs85_chip *chip __closes = mcs85_chip_open(board, name, MCS85_OPEN_READ_ONLY);
	struct mcs85_layout layout;
	struct mcs85_entry entry;
	bool same_part;

	*difference = NULL;
	if (!chip || chip_layout(chip, &layout))
		return -1;
	same_part = mcs85_part_cut(mcs85_part_find(chip->info.type), layout.num_lines) ==
		    mcs85_part_cut(mcs85_part_find(create_type(req)), req->layout.num_lines);
	if (!same_part)
		*difference = chip->info.type == create_type(req) ? "has another number of pins" :
								    "is of another type";
	else if (!layout_equal(chip, &layout, &req->layout))
		*difference = "has another label, or other lines, names or hogs";
	else if (chooses_sides(req, board) && catalog_find(board, name, &entry) &&
		 entry.gpio != sides[req->choice])
		*difference = "has other gpiochips";
	return *difference && (!same_part || !saved_holds(req));
}

/* Give a chip that exists the line's ROM and clock. */
static int update_chip(struct request *req, const char *name)
{
	bool sets_clock = req->options[OPT_CLOCK] || req->board_file->works_chips;
	struct mcs85_chip *chip __closes = mcs85_chip_open(req->session->board, name, 0);
	struct mcs85_state state;

	if (!chip || chip_state(chip, &state))
		return -1;
	if (req->options[OPT_ROM])
		return read_rom(req) ?: board_file_touch(req->board_file, chip, true) ?:
		       load_rom(req, name);
	/* A saved rate comes with the state. An external clock must make way for a wire before. */
	if (saved_holds(req) && req->value)
		return 0;
	/* Somebody else's wire or net, which a second up leaves, has taken the default's place. */
	if (!req->options[OPT_CLOCK] &&
	    ((state.wired | state.netted) & BIT(MCS85_8155_PIN_TIMER_IN)))
		return 0;
	/* Setting the same rate again would shift its pulses. */
	if (has_timer(chip) && sets_clock && state.clock_hz != req->value)
		return board_file_touch(req->board_file, chip, false) ?:
		       mcs85_chip_set_clock(chip, req->value);
	return 0;
}

static int ensure_created(struct request *req)
{
	struct file_chip *chip = board_file_chip(req->board_file, req->args[0]);

	if (chip->found)
		return update_chip(req, chip->real_name);
	chip->made = chip->made || !create_chip(req, chip->real_name);
	return chip->made ? 0 : -1;
}

static int run_destroy(struct request *req)
{
	struct mcs85_board *board = req->session->board;
	struct error all = {};

	/* Wrong names go first, so that their refusal leaves every chip as it is. */
	for (int i = 0; i < req->num_args; i++)
		if (board_check_destroy(board, req->args[i]) && errno != EBUSY)
			return -1;

	for (int i = 0; i < req->num_args; i++)
		if (mcs85_board_destroy(board, req->args[i]))
			error_gather(&all);
	return all.number ? error_restore(&all) : 0;
}

int destroy_if_there(struct mcs85_board *board, const char *name, const struct mcs85_hooks *hooks)
{
	if (!mcs85_board_destroy(board, name) || errno == ENOENT)
		return 0;
	if (errno != EPERM)
		return -1;
	hooks_warn(hooks, "%s", mcs85_error());
	return 0;
}

static int ensure_destroyed(struct request *req)
{
	for (int i = 0; i < req->num_args; i++) {
		struct file_chip *chip = board_file_chip(req->board_file, req->args[i]);
		const char *name = chip ? chip->real_name : req->args[i];
		struct mcs85_chip *old __closes = mcs85_chip_open(req->session->board, name, 0);

		if ((old && board_file_touch_to_destroy(req->board_file, old)) ||
		    destroy_if_there(req->session->board, name, &req->hooks))
			return -1;
		if (chip) {
			chip->found = false;
			chip->made = false;
		}
	}
	return 0;
}

const struct command create_command = {
	.name = "create",
	.usage = "NAME TYPE [--clock HZ|external] [--gpio " SIDES "] " ROM_USAGE LAYOUT_USAGE,
	.summary = "Make an 8155, 8156, 8355, 8755 or header (as root)",
	.min_args = 2,
	.max_args = 2,
	.options = OPT(CLOCK) | OPT(GPIO) | OPT(ROM) | OPT(LABEL) | OPT(LINES) | OPT(LINE_PREFIX) |
		   OPT(LINE) | OPT(HOG) | OPT(REVERT) | OPT(RAW) | OPT(HEX) | OPT(DECIMAL),
	.parse = parse_create,
	.run = run_create,
	.ensure = ensure_created,
	.check_file = read_rom,
};

const struct command destroy_command = {
	.name = "destroy",
	.usage = "NAME...",
	.summary = "Remove chips and their wires (as root)",
	.min_args = 1,
	.max_args = MCS85_CHIPS_MAX,
	.parse = parse_chip_names,
	.run = run_destroy,
	.ensure = ensure_destroyed,
};
