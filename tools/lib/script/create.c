// SPDX-License-Identifier: MIT
/* create and destroy. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/ctl/stop.h"
#include "tools/lib/files/catalog.h"
#include "tools/lib/formats/image.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/clock.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/create.h"
#include "tools/lib/script/layout.h"
#include "tools/lib/script/saved.h"

#define CONFIG_MOUNT	"/sys/kernel/config"
#define CONFIG_DIR	CONFIG_MOUNT "/mcs85"
#define TYPES		"8155|8156|8355|8755"
#define SIDES		"pins|cpu|both|none"

#define DEFAULT_HZ	3072000
#define UDEV_TIMEOUT_NS	(3 * NSEC_PER_SEC)

static const unsigned int types[] = {
	MCS85_TYPE_8155, MCS85_TYPE_8156, MCS85_TYPE_8355, MCS85_TYPE_8755,
};

static const unsigned int sides[] = {
	MCS85_GPIO_PINS, MCS85_GPIO_CPU, MCS85_GPIO_PINS | MCS85_GPIO_CPU, 0,
};

static int parse_create(struct request *req, struct error *err)
{
	const char *clock = req->options[OPT_CLOCK], *rom = req->options[OPT_ROM];
	int type;

	if (chip_check_name(req->args[0], err) ||
	    parse_choice(req->args[1], "type", TYPES, &type, err) ||
	    parse_choice(req->options[OPT_GPIO] ?: "pins", "side", SIDES, &req->choice, err))
		return -1;

	if (clock && !type_has_timer(types[type]))
		return error_set(err, "an %u has no timer, so it takes no --clock", types[type]);
	if (rom && type_has_timer(types[type]))
		return error_set(err, "an %u has no ROM; fill its RAM with 'mcs85ctl load'",
				 types[type]);
	if (rom && req->script && !strcmp(rom, "-"))
		return error_set(err, "a script cannot load from standard input; name a file");
	req->value = DEFAULT_HZ;
	if (clock && parse_clock(clock, &req->value, err))
		return -1;
	return layout_parse(req, types[type], &req->layout, err) ?:
	       promise_add(req->promised, req->args[0], &req->layout, err);
}

unsigned int create_type(const struct request *req)
{
	return strtoul(req->args[1], NULL, 10);
}

/* A board file that asks for gpiochips still comes up on a local board, which has none. */
static bool chooses_sides(const struct request *req)
{
	return req->options[OPT_GPIO] && !(req->board_file && backend_is_local());
}

static int config_error(const char *name, struct error *err)
{
	switch (errno) {
	case ENODEV:
		return backend_check(err) ?: error_set(err, "%s: %s", name, strerror(ENODEV));
	case ENOMEDIUM:
		return error_set(err,
				 "configfs is not mounted; run 'sudo mount -t configfs none %s'",
				 CONFIG_MOUNT);
	case EOPNOTSUPP:
		if (!backend_is_local())
			return error_set(err, "the loaded module is too old for names and hogs");
		return error_set(err, "a local board has no gpiochips; leave out --gpio");
	case ENOENT:
		return error_set(err, "no chip named '%s'; 'mcs85ctl list' shows the chips", name);
	case EPERM:
		return error_set(err,
				 "%s comes from the module parameter 'chips', and lasts until rmmod",
				 name);
	case EACCES:
		return error_set(err,
				 "permission denied: only root creates and destroys chips; use sudo");
	case EEXIST:
		return error_set(err,
				 "a chip named '%s' already exists; destroy it or pick another name",
				 name);
	case ENOSPC:
		if (backend_is_local())
			return error_set(err, "no room for %s: there are %d chips", name,
					 MCS85_CHIPS_MAX);
		return error_set(err, "no room for %s: there are %d chips, or %s", name,
				 MCS85_CHIPS_MAX, "GPIO numbers have run out (try --gpio none)");
	case EBUSY:
		return error_set(err, "%s is in use: a program or driver holds %s", name,
				 "it or one of its GPIO lines ('gpioinfo' names them)");
	default:
		return error_set(err, "%s%s: %s", backend_is_local() ? "" : CONFIG_DIR "/", name,
				 strerror(errno));
	}
}

static int make_chip(const struct request *req, const char *name, struct mcs85_board *board,
		     struct error *err)
{
	struct mcs85_config *config = mcs85_config_new();
	int ret = 0;

	if (!config || mcs85_config_set_clock(config, req->value) ||
	    (chooses_sides(req) && mcs85_config_set_gpio(config, sides[req->choice])) ||
	    mcs85_config_set_layout(config, &req->layout) ||
	    mcs85_board_create(board, name, create_type(req), config))
		ret = config_error(name, err);
	mcs85_config_free(config);
	return ret;
}

static int make_and_keep(struct request *req, const char *name, struct mcs85_board *board,
			 struct error *err)
{
	if (make_chip(req, name, board, err))
		return -1;
	if (req->options[OPT_ROM] && (chip_open(&req->chip, name, O_RDWR, err) ||
				      chip_load_rom(&req->chip, req->bytes, err))) {
		mcs85_board_destroy(board, name);
		return -1;
	}
	return backend_is_local() || !mcs85_board_keep(board, name) ? 0 : config_error(name, err);
}

/* Put the image of --rom, if that is given, in req->bytes. */
static int read_rom(struct request *req, struct error *err)
{
	const char *rom = req->options[OPT_ROM];
	static struct image image;

	if (!rom)
		return 0;
	memset(req->bytes, 0xff, sizeof(req->bytes));
	return image_read(&image, rom, IMAGE_AUTO, err) ?:
	       image_place(&image, req->bytes, MEMORY_MAX, IMAGE_NO_BASE, err);
}

static int create_chip(struct request *req, const char *name, struct error *err)
{
	struct mcs85_board *board = read_rom(req, err) ? NULL : backend_board(err);
	int ret;

	/* Ctrl-C must not leave half a chip. */
	if (!board || stop_begin(err) < 0)
		return -1;
	ret = make_and_keep(req, name, board, err);
	stop_end();
	if (ret)
		return -1;

	layout_warn(req, create_type(req), &req->layout);
	if (mcs85_board_wait_udev(board, name, UDEV_TIMEOUT_NS) && errno == ETIMEDOUT)
		request_warn(req, "udev has not set up %s in %s; is the mcs85 rule installed?",
			     name, CHIP_DEV_DIR);
	return 0;
}

static int run_create(struct request *req, struct error *err)
{
	return create_chip(req, req->args[0], err);
}

/* What cannot be changed once a chip exists must be as the line has it. */
static int compare_chip(const struct request *req, const struct chip *chip, struct error *err)
{
	const char *name = chip->info.name, *difference = NULL;
	struct mcs85_layout layout;
	struct mcs85_entry entry;

	if (chip_layout(chip, &layout, err))
		return -1;
	if (chip->info.type != create_type(req))
		difference = "is of another type";
	else if (!layout_equal(chip, &layout, &req->layout))
		difference = "has another label, or other lines, names or hogs";
	else if (chooses_sides(req) && catalog_find(name, &entry) &&
		 entry.gpio != sides[req->choice])
		difference = "has other gpiochips";

	if (difference && (chip->info.type != create_type(req) || !saved_holds(req)))
		return error_set(err, "%s exists already, and %s; destroy it, or use --prefix",
				 name, difference);
	if (difference)
		request_warn(req, "%s %s, and keeps them; to get the saved ones, destroy it first",
			     name, difference);
	return 0;
}

int create_check_existing(const struct request *req, const char *name, struct error *err)
{
	struct chip chip;
	int ret = chip_open(&chip, name, O_RDONLY, err) ?: compare_chip(req, &chip, err);

	chip_close(&chip);
	return ret;
}

/* Give a chip that exists the line's ROM and clock. */
static int update_chip(struct request *req, const char *name, struct error *err)
{
	bool sets_clock = req->options[OPT_CLOCK] || req->board_file->works_chips;
	const struct chip *chip = &req->chip;
	struct mcs85_state state;

	if (chip_open(&req->chip, name, O_RDWR, err) || chip_state(chip, &state, err))
		return -1;
	if (req->options[OPT_ROM])
		return read_rom(req, err) ?: chip_load_rom(chip, req->bytes, err);
	/* A saved rate comes with the state. An external clock must make way for a wire before. */
	if (saved_holds(req) && req->value)
		return 0;
	/* Setting the same rate again would shift its pulses. */
	if (has_timer(chip) && sets_clock && state.clock_hz != req->value)
		return chip_set_clock(chip, req->value, err);
	return 0;
}

static int ensure_created(struct request *req, struct error *err)
{
	struct file_chip *chip = board_file_chip(req->board_file, req->args[0]);

	if (chip->found)
		return update_chip(req, chip->real_name, err);
	chip->made = !create_chip(req, chip->real_name, err);
	return chip->made ? 0 : -1;
}

/* Whether destroy could remove it, if it is not in use. It need not be live. */
static bool can_be_destroyed(const char *name)
{
	char path[sizeof(CONFIG_DIR "/") + MCS85_NAME_MAX];
	struct mcs85_entry entry;

	if (backend_is_local())
		return catalog_find(name, &entry);
	snprintf(path, sizeof(path), CONFIG_DIR "/%s", name);
	return !access(path, F_OK);
}

static int run_destroy(struct request *req, struct error *err)
{
	struct mcs85_board *board = backend_board(err);
	int ret = 0;

	if (!board)
		return -1;
	/* Wrong names go first, so that their refusal leaves every chip as it is. */
	for (int i = 0; i < req->num_args; i++)
		if (!can_be_destroyed(req->args[i]) && mcs85_board_destroy(board, req->args[i]))
			return config_error(req->args[i], err);

	for (int i = 0; i < req->num_args; i++) {
		struct error cause;

		if (mcs85_board_destroy(board, req->args[i]) && config_error(req->args[i], &cause))
			ret = request_fail_later(req, ret, &cause, err);
	}
	return ret;
}

int destroy_if_there(const struct request *req, const char *name, struct error *err)
{
	struct mcs85_board *board = backend_board(err);
	bool modules_own;

	if (!board)
		return -1;
	if (!mcs85_board_destroy(board, name) || errno == ENOENT)
		return 0;
	modules_own = errno == EPERM;
	config_error(name, err);
	if (!modules_own)
		return -1;
	request_warn(req, "%s", err->text);
	return 0;
}

static int ensure_destroyed(struct request *req, struct error *err)
{
	for (int i = 0; i < req->num_args; i++) {
		struct file_chip *chip = board_file_chip(req->board_file, req->args[i]);

		if (destroy_if_there(req, chip ? chip->real_name : req->args[i], err))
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
	.usage = "NAME TYPE [--clock HZ|external] [--gpio " SIDES "] [--rom FILE] " LAYOUT_USAGE,
	.summary = "Make an 8155, 8156, 8355 or 8755 (as root)",
	.min_args = 2,
	.max_args = 2,
	.options = BIT(OPT_CLOCK) | BIT(OPT_GPIO) | BIT(OPT_ROM) | BIT(OPT_LABEL) | BIT(OPT_LINES) |
		   BIT(OPT_LINE) | BIT(OPT_HOG) | BIT(OPT_REVERT),
	.parse = parse_create,
	.run = run_create,
	.ensure = ensure_created,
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
