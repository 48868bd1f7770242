// SPDX-License-Identifier: GPL-2.0-only
/* wire and unwire, and reading wires back. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>

#include "tools/ctl/catalog.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/wire.h"

int wires_read(const struct chip *chip, struct wires *wires, struct error *err)
{
	struct catalog_entry entry = {};
	struct mcs85_state state;

	*wires = (struct wires){ .chip = chip };
	if (chip_state(chip, &state, err))
		return -1;

	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		struct mcs85_wire wire = { .action = MCS85_WIRE_GET, .dst_pin = pin, .width = 1 };
		struct wire_source *source = &wires->to[pin];

		if (!(state.wired & BIT(pin)))
			continue;
		/* The wire, or its source, may have gone since. */
		if (ioctl(chip->fd, MCS85_IOC_WIRE, &wire)) {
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

void wires_print(const struct wires *wires, const char *label)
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
		printf("%s%s.%s -> %s.%s%s\n", label, source->chip, from, chip->info.name, to,
		       source->invert ? " (inverted)" : "");
	}
}

static void json_end(struct json *json, const char *key, const char *chip, const char *pin)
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
		json_end(json, "from", source->chip, pin_name(source->has_timer, source->pin));
		json_end(json, "to", chip->info.name, pin_name(has_timer(chip), pin));
		json_bool(json, "invert", source->invert);
		json_close(json, '}');
	}
}

/* Cuts each CHIP.PIN argument down to CHIP. */
static int parse_ends(struct request *req, struct error *err)
{
	for (int i = 0; i < req->num_args; i++) {
		char *dot = strchr(req->args[i], '.');

		if (!dot)
			return error_set(err, "'%.64s' is not CHIP.PIN, as in i8155-0.PA0",
					 req->args[i]);
		*dot = '\0';
		if (chip_check_name(req->args[i], err) || pins_parse(dot + 1, &req->pins[i], err))
			return -1;
	}
	return 0;
}

static int open_end(struct request *req, int end, struct chip *chip, int mode, struct error *err)
{
	if (request_open(req, chip, req->args[end], mode, err))
		return -1;
	return pins_find(chip, &req->pins[end], err);
}

static int parse_wire(struct request *req, struct error *err)
{
	const struct pins *from = &req->pins[0], *to = &req->pins[1];

	if (parse_ends(req, err))
		return -1;
	if (from->width != to->width)
		return error_set(err, "%s and %s differ in width (%u and %u); wire them pin by pin",
				 from->name, to->name, from->width, to->width);
	if (to->first == MCS85_8155_PIN_TIMER_OUT)
		return error_set(err, "TIMER_OUT cannot be a destination; the source comes first");
	return 0;
}

static int explain_busy(const struct chip *chip, const struct pins *to, struct error *err)
{
	const char *name = chip->info.name;
	struct wires wires;

	if (wires_read(chip, &wires, err))
		return -1;
	for (unsigned int pin = to->first; pin < to->first + to->width; pin++) {
		const struct wire_source *source = &wires.to[pin];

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
	struct mcs85_wire wire = {
		.action = MCS85_WIRE_ADD,
		.flags = req->options[OPT_INVERT] ? MCS85_WIRE_INVERT : 0,
		.dst_pin = to->first,
		.width = to->width,
		.src_pin = req->pins[0].first,
		.src_fd = source->fd,
	};
	struct mcs85_state state;
	struct pin_list list;
	__u32 overruled;

	if (chip_state(chip, &state, err))
		return -1;
	if (ioctl(chip->fd, MCS85_IOC_WIRE, &wire))
		return explain_refusal(chip, to, err);

	overruled = (state.chip_driven | state.line_driven) & pins_mask(to);
	if (overruled)
		request_warn(req, "%s: %s drives %s, so the wire has no effect until it lets go",
			     chip->info.name,
			     overruled & state.chip_driven ? "the chip" : "a GPIO program",
			     pins_list(chip, overruled, &list));
	return 0;
}

static int run_wire(struct request *req, struct error *err)
{
	struct chip source;
	int ret;

	ret = open_end(req, 0, &source, O_RDONLY, err) ?:
	      open_end(req, 1, &req->chip, O_RDWR, err) ?:
	      add_wire(req, &source, err);
	chip_close(&source);
	return ret;
}

static int run_unwire(struct request *req, struct error *err)
{
	struct mcs85_wire wire = { .action = MCS85_WIRE_REMOVE };
	struct chip *chip = &req->chip;
	struct mcs85_state state;
	struct pin_list list;

	if (open_end(req, 0, chip, O_RDWR, err) || chip_state(chip, &state, err))
		return -1;

	wire.dst_pin = req->pins->first;
	wire.width = req->pins->width;
	if (!ioctl(chip->fd, MCS85_IOC_WIRE, &wire))
		return 0;
	if (errno != ENOENT)
		return chip_error(chip, err);
	return error_set(err, "no wire leads to %s of %s; 'mcs85ctl list' shows the wires",
			 pins_list(chip, pins_mask(req->pins) & ~state.wired, &list),
			 chip->info.name);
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
};

const struct command unwire_command = {
	.name = "unwire",
	.usage = "DST.PIN",
	.summary = "Remove the wire that leads to a pin or port",
	.min_args = 1,
	.max_args = 1,
	.parse = parse_ends,
	.run = run_unwire,
};
