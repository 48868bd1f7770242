// SPDX-License-Identifier: MIT
/* Layouts: checking one, finding a line in it, and passing it to and from a chip. */
#include <string.h>

#include "core/circuit/rules.h"
#include "tools/lib/chip.h"

const char *mcs85_gpio_name_fault(const char *text)
{
	return circuit_gpio_name_fault(text);
}

const char *mcs85_layout_fault(const struct mcs85_layout *layout, unsigned int type)
{
	const struct mcs85_part *part = mcs85_part_find(type);

	return part ? circuit_layout_fault(layout, part) : "there is no such type of chip";
}

/* Not strcasecmp(), which depends on the locale. */
static bool same_but_for_case(const char *a, const char *b)
{
	for (; ascii_upper(*a) == ascii_upper(*b); a++, b++)
		if (!*a)
			return true;
	return false;
}

/* Whether @name means a pin or a port, whatever the lines are called. */
static bool is_taken(unsigned int type, const char *name)
{
	/* An 8155 has every name that a ROM has. */
	uint32_t pins = type_pins(MCS85_TYPE_8155, name);

	return type == MCS85_TYPE_HEADER ? (pins & (pins - 1)) || type_pins(type, name) : pins;
}

int layout_find(const struct mcs85_layout *layout, unsigned int type, const char *name)
{
	bool possible = *name && !mcs85_gpio_name_fault(name) && !is_taken(type, name);
	uint32_t exact = 0, similar = 0, found;

	for (unsigned int pin = 0; possible && pin < MCS85_LINES_MAX; pin++) {
		if (!strcmp(name, layout->lines[pin].name))
			exact |= 1U << pin;
		else if (same_but_for_case(name, layout->lines[pin].name))
			similar |= 1U << pin;
	}
	found = exact ?: similar;
	if (!found)
		return error_code(ENOENT, "no pin, port or line is named '%.64s'", name);
	if (found & (found - 1))
		return error_code(ENOTUNIQ, "several lines are named '%s'; use the pin's own name",
				  name);
	return __builtin_ctz(found);
}

int mcs85_layout_find(const struct mcs85_layout *layout, const char *name)
{
	return layout_find(layout, MCS85_TYPE_8155, name);
}

/* So that two layouts which say the same are equal byte for byte. */
static void clear_tail(char text[MCS85_NAME_SIZE])
{
	size_t length = strnlen(text, MCS85_NAME_SIZE);

	memset(text + length, 0, MCS85_NAME_SIZE - length);
}

int mcs85_config_set_layout(struct mcs85_config *config, const struct mcs85_layout *layout)
{
	config->layout = *layout;
	clear_tail(config->layout.label);
	for (unsigned int pin = 0; pin < MCS85_LINES_MAX; pin++) {
		clear_tail(config->layout.lines[pin].name);
		clear_tail(config->layout.lines[pin].consumer);
	}
	return 0;
}

int mcs85_chip_layout(const struct mcs85_chip *chip, struct mcs85_layout *layout)
{
	struct mcs85_layout found = {};

	if (chip->backend->layout(chip, &found))
		return errno == ENOENT ? error_code(errno, "sysfs is not mounted") :
					 chip_failed(chip->info.name);
	*layout = found;
	return 0;
}

int chip_layout(const struct mcs85_chip *chip, struct mcs85_layout *layout)
{
	*layout = (struct mcs85_layout){};
	return mcs85_chip_layout(chip, layout) && errno != ENOENT ? -1 : 0;
}
