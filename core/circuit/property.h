/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The properties of a bound device, as the text of struct mcs85_bind. The module and
 * libmcs85 both read and check them here, so they refuse the same things.
 */
#ifndef MCS85_CIRCUIT_PROPERTY_H
#define MCS85_CIRCUIT_PROPERTY_H

#include "../../uapi/mcs85.h"
#include "../pins.h"

/* How a line is wired: bit n is word n of circuit_line_flags[]. */
#define CIRCUIT_LINE_ACTIVE_LOW		0x01U
#define CIRCUIT_LINE_OPEN_DRAIN		0x02U
#define CIRCUIT_LINE_OPEN_SOURCE	0x04U
#define CIRCUIT_LINE_PULL_UP		0x08U
#define CIRCUIT_LINE_PULL_DOWN		0x10U
#define CIRCUIT_LINE_FLAGS		5

extern const char *const circuit_line_flags[CIRCUIT_LINE_FLAGS];

/**
 * struct circuit_property - one property, from a row [CHILD/]NAME[=VALUE]
 * @child: the child node that it belongs to; empty for the device itself
 * @name: its name
 * @value: its value, or NULL if it has none
 */
struct circuit_property {
	const char *child;
	const char *name;
	const char *value;
};

/**
 * struct circuit_properties - all properties of a device
 * @count: how many
 * @list: the properties, in the order given. After a fault, the last one is its cause.
 * @text: a copy of the text, which the strings of @list point into
 */
struct circuit_properties {
	unsigned int count;
	struct circuit_property list[MCS85_PROPERTIES_MAX];
	char text[MCS85_PROPERTIES_SIZE];
};

/**
 * struct circuit_line - one item of a property such as "gpios"
 * @chip: the chip's name
 * @pin: the pin's name, not yet looked up
 * @cpu: it is a line of the chip's cpu gpiochip
 * @flags: CIRCUIT_LINE_*
 */
struct circuit_line {
	char chip[MCS85_NAME_SIZE];
	char pin[MCS85_NAME_SIZE];
	bool cpu;
	unsigned int flags;
};

/* Each returns NULL, or the reason in English. */
const char *circuit_driver_fault(const char *compatible);
const char *circuit_read_properties(struct circuit_properties *all, const char *text);

const struct circuit_property *circuit_find_property(const struct circuit_properties *all,
						     const char *child, const char *name);

/* Whether a property of this name holds lines, or a supply's voltage. */
bool circuit_holds_lines(const char *name);
bool circuit_holds_supply(const char *name);

/* Parse the item at *@pos in a comma-separated value. *@pos moves to the next, or becomes NULL. */
const char *circuit_next_line(const char **pos, struct circuit_line *line);
bool circuit_next_number(const char **pos, int64_t *number);

#endif
