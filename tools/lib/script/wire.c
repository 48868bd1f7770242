// SPDX-License-Identifier: MIT
/* wire and unwire. */
#include <string.h>

#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/wire.h"

int wires_remove(struct mcs85_chip *chip, __u32 pins, struct board_file *file)
{
	struct wires wires;

	if (wires_read(chip, &wires))
		return -1;
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		if (!(pins & BIT(pin)) || !*wires.to[pin].from.chip)
			continue;
		if (board_file_touch(file, chip, false) || mcs85_chip_unwire(chip, BIT(pin)))
			return -1;
	}
	return 0;
}

/* Open the chip of argument number @end, and find its pins. The caller closes *@chip. */
static int open_end(struct request *req, int end, struct mcs85_chip **chip, unsigned int flags)
{
	*chip = request_open(req, req->args[end], flags);
	return *chip ? pins_find(*chip, &req->pins[end]) : -1;
}

static int check_destination(const struct pins *to, bool has_timer)
{
	if (has_timer && to->first == MCS85_8155_PIN_TIMER_OUT)
		return error_set("TIMER_OUT cannot be a destination; the source comes first");
	return 0;
}

static int parse_wire(struct request *req)
{
	const struct pins *from = &req->pins[0], *to = &req->pins[1];

	if (parse_chip_pins(req))
		return -1;
	if (from->width != to->width)
		return error_set("%s and %s differ in width (%u and %u); wire them pin by pin",
				 from->name, to->name, from->width, to->width);
	return check_destination(to, true);
}

static int add_wire(const struct request *req, struct mcs85_chip *source)
{
	const struct pins *to = &req->pins[1];
	struct mcs85_chip *chip = req->chip;
	struct mcs85_state state;
	struct pin_list list;
	__u32 overruled;

	/* Again, since a line's name has only now been given its pin. */
	if (check_destination(to, has_timer(chip)) || chip_state(chip, &state) ||
	    board_file_touch(req->board_file, chip, false) ||
	    board_file_touch_source(req->board_file, source))
		return -1;
	if (mcs85_chip_wire(source, pins_mask(&req->pins[0]), chip, pins_mask(to),
			    req->options[OPT_INVERT] ? MCS85_WIRE_INVERT : 0))
		return -1;

	overruled = (state.chip_driven | state.line_driven) & pins_mask(to);
	if (overruled)
		request_warn(req, "%s: %s drives %s, so the wire has no effect until it lets go",
			     chip->info.name,
			     overruled & state.chip_driven ? "the chip" : "a GPIO program",
			     pins_list(chip, overruled, &list));
	return 0;
}

/* The request's destinations that do not have this very wire already */
static __u32 missing_wires(const struct request *req, struct mcs85_chip *source,
			   const struct wires *wires)
{
	const struct pins *from = &req->pins[0], *to = &req->pins[1];
	__u32 missing = 0;

	for (unsigned int i = 0; i < to->width; i++) {
		const struct wire_source *old = &wires->to[to->first + i];

		if (strcmp(old->from.chip, source->info.name) || old->from.pin != from->first + i ||
		    old->invert != !!req->options[OPT_INVERT])
			missing |= BIT(to->first + i);
	}
	return missing;
}

static int add_missing_wires(struct request *req, struct mcs85_chip *source)
{
	const struct pins from = req->pins[0], to = req->pins[1];
	struct wires wires;
	__u32 missing;

	if (wires_read(req->chip, &wires))
		return -1;
	missing = missing_wires(req, source, &wires);
	/* A whole port changes in one step. */
	if (missing == pins_mask(&to))
		return add_wire(req, source);

	for (unsigned int i = 0; i < to.width; i++) {
		req->pins[0] = (struct pins){ .first = from.first + i, .width = 1 };
		req->pins[1] = (struct pins){ .first = to.first + i, .width = 1 };
		if ((missing & BIT(to.first + i)) && add_wire(req, source))
			return -1;
	}
	return 0;
}

static int open_ends(struct request *req, struct mcs85_chip **source)
{
	return open_end(req, 0, source, MCS85_OPEN_READ_ONLY) ?: open_end(req, 1, &req->chip, 0);
}

static int run_wire(struct request *req)
{
	struct mcs85_chip *source __closes = NULL;

	return open_ends(req, &source) ?: add_wire(req, source);
}

static int ensure_wired(struct request *req)
{
	struct mcs85_chip *source __closes = NULL;

	return open_ends(req, &source) ?: add_missing_wires(req, source);
}

void wire_keep_existing(struct request *req)
{
	struct mcs85_chip *source __closes = NULL;
	struct wires wires;

	if (!open_ends(req, &source) && !wires_read(req->chip, &wires))
		board_file_keep(req->board_file, req->args[1],
				pins_mask(&req->pins[1]) & ~missing_wires(req, source, &wires));
	mcs85_chip_close(req->chip);
}

static int run_unwire(struct request *req)
{
	return open_end(req, 0, &req->chip, 0) ?:
	       mcs85_chip_unwire(req->chip, pins_mask(req->pins));
}

static int ensure_unwired(struct request *req)
{
	return open_end(req, 0, &req->chip, 0) ?:
	       wires_remove(req->chip, pins_mask(req->pins), req->board_file);
}

const struct command wire_command = {
	.name = "wire",
	.usage = "SRC.PIN DST.PIN [--invert]",
	.summary = "Connect two pins or ports",
	.min_args = 2,
	.max_args = 2,
	.options = OPT(INVERT),
	.parse = parse_wire,
	.run = run_wire,
	.ensure = ensure_wired,
};

const struct command unwire_command = {
	.name = "unwire",
	.usage = "DST.PIN",
	.summary = "Remove the wire that leads to a pin or port",
	.min_args = 1,
	.max_args = 1,
	.parse = parse_chip_pins,
	.run = run_unwire,
	.ensure = ensure_unwired,
};
