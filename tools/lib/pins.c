// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/pins.h"

static const struct pins ports[PORTS_MAX] = {
	{ "PA", MCS85_PIN_PA0, 8 },
	{ "PB", MCS85_PIN_PB0, 8 },
	{ "PC", MCS85_8155_PIN_PC0, 6 },
};

int pins_parse(const char *text, struct pins *pins)
{
	/* An 8155 has every name that a ROM has. */
	__u32 mask = mcs85_type_pins(MCS85_TYPE_8155, text);

	if (mask) {
		*pins = (struct pins){ "", __builtin_ctz(mask), __builtin_popcount(mask) };
		for (size_t i = 0; i < sizeof(pins->name) - 1 && text[i]; i++)
			pins->name[i] = text[i] == '-' ? '_' : toupper((unsigned char)text[i]);
		return 0;
	}
	return error_set("no pin is named '%.64s'; there are %s, %s", text,
			 "P0-P30 on a header, PA0-PA7, PB0-PB7, PC0-PC5, the ports PA, PB and PC",
			 "TIMER_IN, TIMER_OUT, RESET, and INTR_A, BF_A, STB_A and the same for B");
}

int pins_find(const struct mcs85_chip *chip, struct pins *pins)
{
	__u32 mask = mcs85_chip_pins(chip, pins->name);

	if (!mask)
		return -1;
	pins->first = __builtin_ctz(mask);
	return 0;
}

struct pinout chip_pinout(const struct mcs85_info *info)
{
	struct pinout pinout = {
		.name = info->name,
		.type = info->type,
		.count = info->num_pins,
		.outputs = mcs85_type_pins(info->type, "TIMER_OUT"),
	};

	for (unsigned int pin = 0; pin < pinout.count; pin++)
		pinout.names[pin] = mcs85_type_pin_name(info->type, pin);
	return pinout;
}

static __u32 find_on_chip(const struct pinout *pinout, const char *name)
{
	int line = pinout->layout ? layout_find(pinout->layout, pinout->type, name) : -1;
	const char *separator = strstr(name, LINE_NAME_SEPARATOR);
	char pin[MCS85_NAME_SIZE];

	if (line >= 0)
		return BIT(line);
	if (!separator)
		return type_pins(pinout->type, name);
	snprintf(pin, sizeof(pin), "%.*s", (int)(separator - name), name);
	return type_pins(pinout->type, pin);
}

__u32 pinout_find(const struct pinout *pinout, const char *name)
{
	if (pinout->type)
		return find_on_chip(pinout, name) & (BIT(pinout->count) - 1);
	for (unsigned int pin = 0; pin < pinout->count; pin++)
		if (!strcasecmp(name, pinout->names[pin]))
			return BIT(pin);
	return 0;
}

const struct pins *port_pins(unsigned int port)
{
	return &ports[port];
}

bool named_pin_set(struct named_pin *named, const struct mcs85_chip *neighbour, const char *name,
		   unsigned int pin)
{
	struct mcs85_entry entry = { .type = named->type };

	if (strcmp(named->chip, name) && neighbour->backend->lookup(neighbour->board, name, &entry))
		return false;
	*named = (struct named_pin){ .type = entry.type, .pin = pin };
	strcpy(named->chip, name);
	return true;
}

const char *pins_list(const struct mcs85_chip *chip, __u32 mask, struct pin_list *list)
{
	size_t len = 0;

	list->text[0] = '\0';
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		const struct pins *port = pin / 8 < num_ports(chip) ? port_pins(pin / 8) : NULL;
		const char *name = pin_name(chip, pin);

		if (!(mask & BIT(pin)))
			continue;
		if (port && port->first == pin && !(~mask & pins_mask(port))) {
			name = port->name;
			mask &= ~pins_mask(port);
		}
		len += snprintf(list->text + len, sizeof(list->text) - len, "%s%s",
				len ? " " : "", name);
	}
	return list->text;
}

int check_drivable(const struct mcs85_chip *chip, const struct mcs85_state *state, __u32 mask)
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
			return error_set("%s drives %s, so this has no effect until it lets go",
					 drivers[i].who,
					 pins_list(chip, mask & drivers[i].pins, &list));

	if (state->clock_hz && (mask & BIT(MCS85_8155_PIN_TIMER_IN)))
		return error_set("TIMER_IN has no effect until 'mcs85ctl clock %s external'",
				 chip->info.name);
	return 0;
}
