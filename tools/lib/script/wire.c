// SPDX-License-Identifier: MIT
/* wire and unwire, and reading wires back. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "tools/lib/files/catalog.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/wire.h"

int wires_read(const struct chip *chip, struct wires *wires, struct error *err)
{
	struct mcs85_entry entry = {};
	struct mcs85_state state;

	*wires = (struct wires){ .chip = chip };
	if (chip_state(chip, &state, err))
		return -1;

	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		struct wire_source *source = &wires->to[pin];
		struct mcs85_wire wire;

		if (!(state.wired & BIT(pin)))
			continue;
		/* The wire, or its source, may have gone since. */
		if (mcs85_chip_get_wire(chip->handle, pin, &wire)) {
			if (errno == ENOENT)
				continue;
			return chip_error(chip, err);
		}
		if (strcmp(entry.name, wire.src_name) && !catalog_find(wire.src_name, &entry))
			continue;

		memcpy(source->chip, wire.src_name, sizeof(source->chip));
		source->has_timer = type_has_timer(entry.type);
		source->pin = wire.src_pin;
		source->invert = wire.flags & MCS85_WIRE_INVERT;
	}
	return 0;
}

int wires_remove(const struct chip *chip, __u32 pins, struct board_file *file, struct error *err)
{
	struct wires wires;

	if (wires_read(chip, &wires, err))
		return -1;
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		if (!(pins & BIT(pin)) || !wires.to[pin].chip[0])
			continue;
		if (mcs85_chip_unwire(chip->handle, BIT(pin)))
			return chip_error(chip, err);
		if (board_file_note_wires(file, &wires, BIT(pin), err))
			return -1;
	}
	return 0;
}

/* The port that starts at @pin, if one does */
static const struct pins *port_at(bool timer, unsigned int pin)
{
	return pin % 8 == 0 && pin / 8 < (timer ? 3U : 2U) ? port_pins(pin / 8) : NULL;
}

static bool joins_whole_ports(const struct wires *wires, unsigned int pin)
{
	const struct wire_source *first = &wires->to[pin];
	const struct pins *from = port_at(first->has_timer, first->pin);
	const struct pins *to = port_at(has_timer(wires->chip), pin);

	if (!from || !to || from->width != to->width)
		return false;
	for (unsigned int i = 1; i < to->width; i++)
		if (strcmp(first[i].chip, first->chip) || first[i].pin != first->pin + i ||
		    first[i].invert != first->invert)
			return false;
	return true;
}

static void print_wires(const struct wires *wires, const char *label, const char *arrow,
			const char *inverted, FILE *file)
{
	const struct chip *chip = wires->chip;

	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		const struct wire_source *source = &wires->to[pin];
		const char *from = pin_name(source->has_timer, source->pin);
		const char *to = pin_name(has_timer(chip), pin);

		if (!source->chip[0])
			continue;
		if (joins_whole_ports(wires, pin)) {
			from = port_pins(source->pin / 8)->name;
			to = port_pins(pin / 8)->name;
			pin += port_pins(pin / 8)->width - 1;
		}
		fprintf(file, "%s%s.%s%s%s.%s%s\n", label, source->chip, from, arrow,
			chip->info.name, to, source->invert ? inverted : "");
	}
}

void wires_print(const struct wires *wires, const char *label)
{
	print_wires(wires, label, " -> ", " (inverted)", stdout);
}

void wires_print_commands(const struct wires *wires, FILE *file)
{
	print_wires(wires, "wire ", " ", " --invert", file);
}

void json_pin(struct json *json, const char *key, const char *chip, const char *pin)
{
	char text[2 * MCS85_NAME_SIZE];

	snprintf(text, sizeof(text), "%s.%s", chip, pin);
	json_string(json, key, text);
}

void wires_json(const struct wires *wires, struct json *json)
{
	const struct chip *chip = wires->chip;

	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		const struct wire_source *source = &wires->to[pin];

		if (!source->chip[0])
			continue;
		json_open(json, NULL, '{');
		json_pin(json, "from", source->chip, pin_name(source->has_timer, source->pin));
		json_pin(json, "to", chip->info.name, pin_name(has_timer(chip), pin));
		json_bool(json, "invert", source->invert);
		json_close(json, '}');
	}
}

static int open_end(struct request *req, int end, struct chip *chip, int mode, struct error *err)
{
	if (request_open(req, chip, req->args[end], mode, err))
		return -1;
	return pins_find(chip, &req->pins[end], err);
}

static int check_destination(const struct pins *to, struct error *err)
{
	if (to->first == MCS85_8155_PIN_TIMER_OUT)
		return error_set(err, "TIMER_OUT cannot be a destination; the source comes first");
	return 0;
}

static int parse_wire(struct request *req, struct error *err)
{
	const struct pins *from = &req->pins[0], *to = &req->pins[1];

	if (parse_chip_pins(req, err))
		return -1;
	if (from->width != to->width)
		return error_set(err, "%s and %s differ in width (%u and %u); wire them pin by pin",
				 from->name, to->name, from->width, to->width);
	return check_destination(to, err);
}

static int explain_busy(const struct chip *chip, const struct pins *to, struct error *err)
{
	const char *name = chip->info.name;
	struct mcs85_state state;
	struct wires wires;

	if (chip_state(chip, &state, err) || wires_read(chip, &wires, err))
		return -1;
	for (unsigned int pin = to->first; pin < to->first + to->width; pin++) {
		const struct wire_source *source = &wires.to[pin];

		if (state.netted & BIT(pin))
			return error_set(err, "%s.%s is on a net; unnet it first", name,
					 pin_name(has_timer(chip), pin));
		if (source->chip[0])
			return error_set(err,
					 "%s.%s already has a wire, from %s.%s; unwire it first",
					 name, pin_name(has_timer(chip), pin), source->chip,
					 pin_name(source->has_timer, source->pin));
	}
	return error_set(err, "%s has an internal clock; first run 'mcs85ctl clock %s external'",
			 name, name);
}

static int explain_refusal(const struct chip *chip, const struct pins *to, struct error *err)
{
	switch (errno) {
	case EBUSY:
		return explain_busy(chip, to, err);
	case ELOOP:
		if (to->first == MCS85_8155_PIN_TIMER_IN)
			return error_set(err,
					 "the wire would close a loop, or chain timers more than %d deep",
					 MCS85_CASCADE_MAX);
		return error_set(err,
				 "the wire would close a loop; 'mcs85ctl list' shows the wires");
	case ENOSPC:
		return error_set(err, "wires can join at most %d chips together",
				 MCS85_BOARD_CHIPS_MAX);
	default:
		return chip_error(chip, err);
	}
}

static int add_wire(const struct request *req, const struct chip *source, struct error *err)
{
	const struct pins *to = &req->pins[1];
	const struct chip *chip = &req->chip;
	struct mcs85_state state;
	struct pin_list list;
	__u32 overruled;

	/* Again, since a line's name has only now been given its pin. */
	if (check_destination(to, err) || chip_state(chip, &state, err))
		return -1;
	if (mcs85_chip_wire(source->handle, pins_mask(&req->pins[0]), chip->handle, pins_mask(to),
			    req->options[OPT_INVERT] ? MCS85_WIRE_INVERT : 0))
		return explain_refusal(chip, to, err);

	overruled = (state.chip_driven | state.line_driven) & pins_mask(to);
	if (overruled)
		request_warn(req, "%s: %s drives %s, so the wire has no effect until it lets go",
			     chip->info.name,
			     overruled & state.chip_driven ? "the chip" : "a GPIO program",
			     pins_list(chip, overruled, &list));
	return 0;
}

/* The request's destinations that do not have this very wire already */
static __u32 missing_wires(const struct request *req, const struct chip *source,
			   const struct wires *wires)
{
	const struct pins *from = &req->pins[0], *to = &req->pins[1];
	__u32 missing = 0;

	for (unsigned int i = 0; i < to->width; i++) {
		const struct wire_source *old = &wires->to[to->first + i];

		if (strcmp(old->chip, source->info.name) || old->pin != from->first + i ||
		    old->invert != !!req->options[OPT_INVERT])
			missing |= BIT(to->first + i);
	}
	return missing;
}

static int add_missing_wires(struct request *req, const struct chip *source, struct error *err)
{
	const struct pins from = req->pins[0], to = req->pins[1];
	struct wires wires;
	__u32 missing;

	if (wires_read(&req->chip, &wires, err))
		return -1;
	missing = missing_wires(req, source, &wires);
	/* A whole port changes in one step. */
	if (missing == pins_mask(&to))
		return add_wire(req, source, err) ?:
		       board_file_note_wires(req->board_file, &wires, missing, err);

	for (unsigned int i = 0; i < to.width; i++) {
		req->pins[0] = (struct pins){ .first = from.first + i, .width = 1 };
		req->pins[1] = (struct pins){ .first = to.first + i, .width = 1 };
		if ((missing & BIT(to.first + i)) &&
		    (add_wire(req, source, err) ||
		     board_file_note_wires(req->board_file, &wires, BIT(to.first + i), err)))
			return -1;
	}
	return 0;
}

static int open_ends(struct request *req, struct chip *source, struct error *err)
{
	return open_end(req, 0, source, O_RDONLY, err) ?: open_end(req, 1, &req->chip, O_RDWR, err);
}

static int run_wire(struct request *req, struct error *err)
{
	struct chip source;
	int ret = open_ends(req, &source, err) ?: add_wire(req, &source, err);

	chip_close(&source);
	return ret;
}

static int ensure_wired(struct request *req, struct error *err)
{
	struct chip source;
	int ret = open_ends(req, &source, err) ?: add_missing_wires(req, &source, err);

	chip_close(&source);
	return ret;
}

void wire_keep_existing(struct request *req)
{
	struct error ignored;
	struct wires wires;
	struct chip source;

	if (!open_ends(req, &source, &ignored) && !wires_read(&req->chip, &wires, &ignored))
		board_file_keep(req->board_file, req->args[1],
				pins_mask(&req->pins[1]) & ~missing_wires(req, &source, &wires));
	chip_close(&source);
	chip_close(&req->chip);
}

static int run_unwire(struct request *req, struct error *err)
{
	struct chip *chip = &req->chip;
	struct mcs85_state state;
	struct pin_list list;

	if (open_end(req, 0, chip, O_RDWR, err) || chip_state(chip, &state, err))
		return -1;

	if (!mcs85_chip_unwire(chip->handle, pins_mask(req->pins)))
		return 0;
	if (errno != ENOENT)
		return chip_error(chip, err);
	return error_set(err, "no wire leads to %s of %s; 'mcs85ctl list' shows the wires",
			 pins_list(chip, pins_mask(req->pins) & ~state.wired, &list),
			 chip->info.name);
}

static int ensure_unwired(struct request *req, struct error *err)
{
	return open_end(req, 0, &req->chip, O_RDWR, err) ?:
	       wires_remove(&req->chip, pins_mask(req->pins), req->board_file, err);
}

const struct command wire_command = {
	.name = "wire",
	.usage = "SRC.PIN DST.PIN [--invert]",
	.summary = "Connect two pins or ports",
	.min_args = 2,
	.max_args = 2,
	.options = BIT(OPT_INVERT),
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
