// SPDX-License-Identifier: MIT
/* bind and unbind: kernel drivers on the pins. */
#include <string.h>

#include "tools/lib/device.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/saved.h"

/* A board file's prefix goes before its devices' names too. */
static int real_name(const struct request *req, const char *name, char real[MCS85_NAME_SIZE])
{
	char whole[4 * MCS85_NAME_SIZE];

	snprintf(whole, sizeof(whole), "%s%.64s", req->board_file ? req->board_file->prefix : "",
		 name);
	if (device_check_name(whole))
		return -1;
	strcpy(real, whole);
	return 0;
}

int bind_plan(const struct request *req, struct mcs85_device *device)
{
	char name[MCS85_NAME_SIZE];

	return real_name(req, req->args[0], name) ?:
	       device_plan(device, name, req->args[1], (const char *const *)req->args + 2,
			   req->num_args - 2, req->options[OPT_SHARED] ? MCS85_BIND_SHARED : 0);
}

static int parse_line(struct circuit_line *line, void *req)
{
	struct pins pins;

	return parse_pins(req, line->chip, line->pin, &pins);
}

static int parse_bind(struct request *req)
{
	struct mcs85_device device;

	return bind_plan(req, &device) ?: device_visit_lines(&device, parse_line, req);
}

static int resolve_line(struct circuit_line *line, void *req)
{
	struct mcs85_chip *chip __closes = request_open(req, line->chip, MCS85_OPEN_READ_ONLY);

	return chip ? device_resolve_line(line, chip) : -1;
}

static int make_device(struct request *req, const struct mcs85_device *device)
{
	struct mcs85_board *board = req->session->board;

	if ((req->board_file && board_file_touch_device(req->board_file, device, false)) ||
	    device_bind(board, device, &req->hooks))
		return -1;
	return req->session->keeps_chips ? mcs85_board_keep_device(board, device->name) : 0;
}

static bool are_equal(const struct mcs85_device *a, const struct mcs85_device *b)
{
	return !strcmp(a->driver, b->driver) && !strcmp(a->properties, b->properties) &&
	       a->flags == b->flags;
}

int bind_ensure(struct request *req, struct mcs85_device *device)
{
	struct mcs85_device found;

	if (device_visit_lines(device, resolve_line, req))
		return -1;
	/* As with --gpio, the rest of the file still comes up there. */
	if (mcs85_board_is_local(req->session->board)) {
		request_warn(req, "%s is left out: a local board has no kernel drivers",
			     device->name);
		return 0;
	}
	if (device_lookup(req->session->board, device->name, &found))
		return errno == ENOENT ? make_device(req, device) : -1;
	if (are_equal(device, &found))
		return 0;
	return error_code(EEXIST, "%s is bound already, in another way; unbind it, or use --prefix",
			  device->name);
}

/* A saved board binds at its end, when the pins have their levels. */
static int run_bind(struct request *req)
{
	struct mcs85_device device;

	if (saved_holds(req))
		return 0;
	if (bind_plan(req, &device))
		return -1;
	if (req->board_file)
		return bind_ensure(req, &device);
	return device_visit_lines(&device, resolve_line, req) ?: make_device(req, &device);
}

/* Unbind the device of a bind line, if it is there. With @for_now, a failed up binds it again. */
static int unbind_own(struct request *req, bool for_now)
{
	struct mcs85_board *board = req->session->board;
	struct mcs85_device device, found;

	if (bind_plan(req, &device))
		return -1;
	if (device_lookup(board, device.name, &found))
		return errno == ENOENT ? 0 : -1;
	if (device_visit_lines(&device, resolve_line, req) || !are_equal(&device, &found))
		return error_set("%s is bound in another way, so it is not this file's, and stays",
				 device.name);
	if (for_now && board_file_touch_device(req->board_file, &found, true))
		return -1;
	return mcs85_board_unbind(board, device.name) && errno != ENOENT ? -1 : 0;
}

static int check_not_spared(struct circuit_line *line, void *file)
{
	const struct file_chip *chip = board_file_match(file, line->chip);

	return chip && !chip->found ? -1 : 0;
}

/* A chip that down spares as somebody else's keeps its drivers. Its create line has said why. */
static int take_bind_down(struct request *req)
{
	struct mcs85_device device;

	if (bind_plan(req, &device))
		return -1;
	if (device_visit_lines(&device, check_not_spared, req->board_file))
		return 0;
	return unbind_own(req, false);
}

int bind_start_again(struct request *req)
{
	return req->command == &bind_command ? unbind_own(req, true) : 0;
}

static int parse_unbind(struct request *req)
{
	for (int i = 0; i < req->num_args; i++)
		if (device_check_name(req->args[i]))
			return -1;
	return parse_chip_names(req);
}

static int run_unbind(struct request *req)
{
	struct mcs85_board *board = req->session->board;
	struct mcs85_device found;
	struct error all = {};

	/* A wrong name leaves every device as it is. */
	for (int i = 0; i < req->num_args; i++)
		if (device_lookup(board, req->args[i], &found))
			return -1;
	for (int i = 0; i < req->num_args; i++)
		if (mcs85_board_unbind(board, req->args[i]))
			error_gather(&all);
	return all.number ? error_restore(&all) : 0;
}

static int ensure_unbound(struct request *req)
{
	struct mcs85_board *board = req->session->board;
	char name[MCS85_NAME_SIZE];
	struct mcs85_device found;

	for (int i = 0; i < req->num_args; i++) {
		if (real_name(req, req->args[i], name))
			return -1;
		if (device_lookup(board, name, &found)) {
			if (errno != ENOENT)
				return -1;
		} else if (board_file_touch_device(req->board_file, &found, true) ||
			   mcs85_board_unbind(board, name)) {
			return -1;
		}
	}
	return 0;
}

const struct command bind_command = {
	.name = "bind",
	.usage = "NAME DRIVER [[CHILD/]PROPERTY[=VALUE]]... [--shared]",
	.summary = "Put a kernel driver on some pins (as root)",
	.min_args = 2,
	.max_args = 2 + MCS85_PROPERTIES_MAX,
	.options = OPT(SHARED),
	.parse = parse_bind,
	.run = run_bind,
	.take_down = take_bind_down,
};

const struct command unbind_command = {
	.name = "unbind",
	.usage = "NAME...",
	.summary = "Take drivers off again (as root)",
	.min_args = 1,
	.max_args = MCS85_DEVICES_MAX,
	.parse = parse_unbind,
	.run = run_unbind,
	.ensure = ensure_unbound,
};
