// SPDX-License-Identifier: MIT
/* The names of chips, pins and registers. Nothing here depends on the locale. */
#include <stdlib.h>
#include <string.h>

#include "core/circuit/rules.h"
#include "tools/lib/chip.h"

/* A list of these ends with a NULL name. */
struct named {
	const char *name;
	uint32_t value;
};

/* A pin's own name is in struct mcs85_part. These are the ports, and the pins' other names. */
static const struct named masks_8155[] = {
	{ "PA", 0xff << MCS85_PIN_PA0 },
	{ "PB", 0xff << MCS85_PIN_PB0 },
	{ "PC", 0x3f << MCS85_8155_PIN_PC0 },
	{ "INTR_A", 1 << MCS85_8155_PIN_INTR_A },
	{ "BF_A", 1 << MCS85_8155_PIN_BF_A },
	{ "STB_A", 1 << MCS85_8155_PIN_STB_A },
	{ "INTR_B", 1 << MCS85_8155_PIN_INTR_B },
	{ "BF_B", 1 << MCS85_8155_PIN_BF_B },
	{ "STB_B", 1 << MCS85_8155_PIN_STB_B },
	{}
};

static const struct named masks_8355[] = {
	{ "PA", 0xff << MCS85_PIN_PA0 },
	{ "PB", 0xff << MCS85_PIN_PB0 },
	{}
};

static const struct named registers_8155[] = {
	{ "CMD", MCS85_8155_REG_COMMAND },
	{ "STATUS", MCS85_8155_REG_STATUS },
	{ "PA", MCS85_8155_REG_PA },
	{ "PB", MCS85_8155_REG_PB },
	{ "PC", MCS85_8155_REG_PC },
	{ "TIMER_LO", MCS85_8155_REG_TIMER_LO },
	{ "TIMER_HI", MCS85_8155_REG_TIMER_HI },
	{}
};

static const struct named registers_8355[] = {
	{ "PA", MCS85_8355_REG_PA },
	{ "PB", MCS85_8355_REG_PB },
	{ "DDRA", MCS85_8355_REG_DDRA },
	{ "DDRB", MCS85_8355_REG_DDRB },
	{}
};

static const struct mcs85_part *find_part(unsigned int type)
{
	const struct mcs85_part *part = mcs85_part_find(type);

	if (!part)
		error_set("the type %u is not 8155, 8156, 8355, 8755 or MCS85_TYPE_HEADER", type);
	return part;
}

int libmcs85_check_type(unsigned int type)
{
	return find_part(type) ? 0 : -1;
}

const char *type_name(unsigned int type)
{
	return mcs85_part_find(type)->name;
}

const char *type_noun(unsigned int type)
{
	static const char *const nouns[] = { "an 8155", "an 8156", "an 8355", "an 8755" };

	for (size_t i = 0; i < ARRAY_SIZE(nouns); i++)
		if (strstr(nouns[i], type_name(type)))
			return nouns[i];
	return "a header";
}

unsigned int type_num_pins(unsigned int type)
{
	return mcs85_part_find(type)->num_pins;
}

unsigned int type_named(const char *name)
{
	return strtoul(name, NULL, 10) ?: MCS85_TYPE_HEADER;
}

static char fold(char c)
{
	return c == '-' ? '_' : ascii_upper(c);
}

static bool matches(const char *given, const char *known)
{
	for (; fold(*given) == *known; given++, known++)
		if (!*known)
			return true;
	return false;
}

static const struct named *find(const struct named *list, const char *name)
{
	for (; list->name; list++)
		if (matches(name, list->name))
			return list;
	return NULL;
}

uint32_t type_pins(unsigned int type, const char *name)
{
	const struct mcs85_part *part = mcs85_part_find(type);
	const struct named *found;

	for (unsigned int pin = 0; pin < part->num_pins; pin++)
		if (matches(name, part->pin_names[pin]))
			return 1U << pin;
	found = find(part->has_timer ? masks_8155 : masks_8355, name);
	return found && part->port_pins ? found->value : 0;
}

uint32_t mcs85_type_pins(unsigned int type, const char *name)
{
	uint32_t pins;

	if (!find_part(type))
		return 0;
	pins = type_pins(type, name);
	if (!pins)
		error_code(ENOENT, "%s has no pin or port named '%.64s'", type_noun(type), name);
	return pins;
}

uint32_t mcs85_chip_pins(const struct mcs85_chip *chip, const char *name)
{
	struct mcs85_layout layout;
	uint32_t pins = type_pins(chip->info.type, name) & (BIT(chip->info.num_pins) - 1);
	int pin;

	if (pins || mcs85_chip_layout(chip, &layout))
		return pins;
	pin = layout_find(&layout, chip->info.type, name);
	if (pin >= 0)
		return 1U << pin;
	if (errno == ENOTUNIQ)
		error_code(errno, "several lines of %s are named '%s'; use the pin's own name",
			   chip->info.name, name);
	else if (!type_num_ports(chip->info.type))
		error_code(ENOENT, "%s has no pin or line named '%.64s'; its pins are P0 to P%u",
			   chip->info.name, name, chip->info.num_pins - 1);
	else if (mcs85_type_pins(MCS85_TYPE_8155, name))
		error_code(ENOENT, "%s is an %u, which has no %s; it has PA, PB and RESET",
			   chip->info.name, chip->info.type, name);
	else
		error_code(ENOENT, "%s has no pin, port or line named '%.64s'", chip->info.name,
			   name);
	return 0;
}

/* @owner is how the sentence for a wrong name begins. */
static int find_register(unsigned int type, const char *name, const char *owner)
{
	const struct mcs85_part *part = find_part(type);
	const struct named *found;

	if (!part)
		return -1;
	if (!part->port_pins)
		return error_code(ENOENT, "%s is a header, which has no registers", owner);
	found = find(part->has_timer ? registers_8155 : registers_8355, name);
	if (found)
		return found->value;
	return error_code(ENOENT, "%s is an %u, which has no register %.64s; it has %s", owner,
			  type, name, part->has_timer ?
			  "cmd, status, pa, pb, pc, timer-lo, timer-hi" : "pa, pb, ddra, ddrb");
}

int mcs85_type_register(unsigned int type, const char *name)
{
	return find_register(type, name, "the chip");
}

int mcs85_chip_register(const struct mcs85_chip *chip, const char *name)
{
	return find_register(chip->info.type, name, chip->info.name);
}

const char *mcs85_type_pin_name(unsigned int type, unsigned int pin)
{
	const struct mcs85_part *part = find_part(type);

	if (part && pin < part->num_pins)
		return part->pin_names[pin];
	if (part)
		error_set("%s has no pin number %u", type_noun(type), pin);
	return NULL;
}

const char *mcs85_name_fault(const char *name)
{
	return circuit_name_fault(name);
}

int libmcs85_check_name(const char *name)
{
	const char *fault = mcs85_name_fault(name);

	if (!fault)
		return 0;
	return error_code(strlen(name) > MCS85_NAME_MAX ? ENAMETOOLONG : EINVAL,
			  "the chip name '%.64s' %s", name, fault);
}
