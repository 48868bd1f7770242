// SPDX-License-Identifier: MIT
/* Wires: the public calls, and reading them back. */
#include <string.h>

#include "tools/lib/wire.h"

/* Put the run of neighbouring @pins in @wire as its destination; false if they are none. */
static inline bool set_destination(struct mcs85_wire *wire, uint32_t pins)
{
	uint64_t above;

	if (!pins)
		return false;
	wire->dst_pin = __builtin_ctz(pins);
	/* Adding 1 to a run of ones carries all the way, and leaves a single bit. */
	above = (uint64_t)(pins >> wire->dst_pin) + 1;
	wire->width = __builtin_ctzll(above);
	return !(above & (above - 1));
}

static int explain_busy(struct mcs85_chip *chip, uint32_t pins)
{
	const char *name = chip->info.name;
	struct mcs85_state state;
	struct wires wires;

	if (chip_state(chip, &state) || wires_read(chip, &wires))
		return -1;
	for (; pins; pins &= pins - 1) {
		unsigned int pin = __builtin_ctz(pins);
		const struct named_pin *from = &wires.to[pin].from;

		if (state.netted & BIT(pin))
			return error_code(EBUSY, "%s.%s is on a net; unnet it first", name,
					  pin_name(chip, pin));
		if (*from->chip)
			return error_code(EBUSY, "%s.%s already has a wire, from %s.%s; %s", name,
					  pin_name(chip, pin), from->chip, named_pin_name(from),
					  "unwire it first");
	}
	return error_internal_clock(chip);
}

static int wire_failed(struct mcs85_chip *chip, uint32_t pins)
{
	switch (errno) {
	case EBUSY:
		return explain_busy(chip, pins);
	case EINVAL:
		return error_set("a wire joins runs of pins of one width, and %s",
				 "TIMER_OUT cannot be a destination");
	case ELOOP:
		return error_code(errno, "the wire would close a loop, or chain timers %s %d deep",
				  "more than", MCS85_CASCADE_MAX);
	case ENOSPC:
		return error_island_full();
	default:
		return chip_failed(chip->info.name);
	}
}

static int add_wire(struct mcs85_chip *src, uint32_t src_pins, struct mcs85_chip *dst,
		    uint32_t dst_pins, unsigned int flags)
{
	struct mcs85_wire wire = { .action = MCS85_WIRE_ADD, .flags = flags };

	if (src->backend != dst->backend)
		return fail(EXDEV);
	if (!src_pins || !set_destination(&wire, dst_pins))
		return fail(EINVAL);
	wire.src_pin = __builtin_ctz(src_pins);
	if (src_pins >> wire.src_pin != dst_pins >> wire.dst_pin)
		return fail(EINVAL);
	return dst->backend->wire(dst, src, &wire);
}

int mcs85_chip_wire(struct mcs85_chip *src, uint32_t src_pins, struct mcs85_chip *dst,
		    uint32_t dst_pins, unsigned int flags)
{
	return add_wire(src, src_pins, dst, dst_pins, flags) ? wire_failed(dst, dst_pins) : 0;
}

/* Remove or read the wires that lead to @pins. */
static int find_wires(struct mcs85_chip *chip, uint32_t pins, struct mcs85_wire *wire)
{
	struct mcs85_state state;
	struct pin_list list;

	if (!set_destination(wire, pins))
		return error_no_pin(chip);
	if (!chip->backend->wire(chip, NULL, wire))
		return 0;
	if (errno != ENOENT)
		return errno == EINVAL ? error_no_pin(chip) : chip_failed(chip->info.name);
	return chip_state(chip, &state) ?:
	       error_code(ENOENT, "no wire leads to %s of %s; 'mcs85ctl list' shows the wires",
			  pins_list(chip, pins & ~state.wired, &list), chip->info.name);
}

int mcs85_chip_unwire(struct mcs85_chip *chip, uint32_t pins)
{
	return find_wires(chip, pins, &(struct mcs85_wire){ .action = MCS85_WIRE_REMOVE });
}

int mcs85_chip_get_wire(struct mcs85_chip *chip, unsigned int pin, struct mcs85_wire *wire)
{
	*wire = (struct mcs85_wire){ .action = MCS85_WIRE_GET };
	return find_wires(chip, pin < 32 ? BIT(pin) : 0, wire);
}

int wires_read(struct mcs85_chip *chip, struct wires *wires)
{
	struct named_pin from = {};
	struct mcs85_state state;

	*wires = (struct wires){ .chip = chip };
	if (chip_state(chip, &state))
		return -1;

	for (__u32 left = state.wired; left; left &= left - 1) {
		unsigned int pin = __builtin_ctz(left);
		struct mcs85_wire wire;

		/* The wire, or its source, may have gone since. */
		if (mcs85_chip_get_wire(chip, pin, &wire)) {
			if (errno != ENOENT)
				return -1;
		} else if (named_pin_set(&from, chip, wire.src_name, wire.src_pin)) {
			wires->to[pin].from = from;
			wires->to[pin].invert = wire.flags & MCS85_WIRE_INVERT;
		}
	}
	return 0;
}

/* The port that starts at @pin, if one does */
static const struct pins *port_at(unsigned int type, unsigned int pin)
{
	return pin % 8 == 0 && pin / 8 < type_num_ports(type) ? port_pins(pin / 8) : NULL;
}

static bool joins_whole_ports(const struct wires *wires, unsigned int pin)
{
	const struct wire_source *first = &wires->to[pin];
	const struct pins *from = port_at(first->from.type, first->from.pin);
	const struct pins *to = port_at(wires->chip->info.type, pin);

	if (!from || !to || from->width != to->width)
		return false;
	for (unsigned int i = 1; i < to->width; i++)
		if (strcmp(first[i].from.chip, first->from.chip) ||
		    first[i].from.pin != first->from.pin + i || first[i].invert != first->invert)
			return false;
	return true;
}

void wires_print(const struct wires *wires, const char *label, const char *arrow,
		 const char *inverted, FILE *file)
{
	const struct mcs85_chip *chip = wires->chip;

	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		const struct wire_source *source = &wires->to[pin];
		const char *from, *to = pin_name(chip, pin);

		if (!*source->from.chip)
			continue;
		from = named_pin_name(&source->from);
		if (joins_whole_ports(wires, pin)) {
			from = port_pins(source->from.pin / 8)->name;
			to = port_pins(pin / 8)->name;
			pin += port_pins(pin / 8)->width - 1;
		}
		fprintf(file, "%s%s.%s%s%s.%s%s\n", label, source->from.chip, from, arrow,
			chip->info.name, to, source->invert ? inverted : "");
	}
}
