// SPDX-License-Identifier: MIT
/* Layouts: checking one, finding a line in it, and passing it to and from a chip. */
#include <string.h>

#include "core/ic.h"
#include "tools/lib/chip.h"

/* Stops at the end of a field that has no NUL. */
const char *mcs85_gpio_name_fault(const char *text)
{
	for (size_t i = 0; text[i]; i++) {
		if (text[i] < ' ' || text[i] > '~')
			return "may hold only printable ASCII";
		if (i == MCS85_GPIO_NAME_MAX)
			return "is longer than 31 characters";
	}
	return NULL;
}

static const char *line_fault(const struct mcs85_line *line, bool exists, bool chip_drives)
{
	if (mcs85_gpio_name_fault(line->name))
		return "a line's name is too long, or is not printable ASCII";
	if (mcs85_gpio_name_fault(line->consumer))
		return "a consumer is too long, or is not printable ASCII";
	if (line->hog > MCS85_HOG_HIGH || (line->flags & ~MCS85_LINE_UNNAMED))
		return "a line has an unknown hog or flag";
	if (line->flags && *line->name)
		return "an unnamed line has a name";
	if (!line->hog && *line->consumer)
		return "a line has a consumer, but no hog";
	if (!exists && (*line->name || line->flags))
		return "a pin past the last line is named";
	if (!exists && line->hog)
		return "a pin past the last line has a hog";
	if (chip_drives && line->hog > MCS85_HOG_INPUT)
		return "the chip drives TIMER_OUT, so a hog there can only be an input";
	return NULL;
}

const char *mcs85_layout_fault(const struct mcs85_layout *layout, unsigned int type)
{
	const struct mcs85_part *part = mcs85_part_find(type);
	const char *fault = NULL;

	if (!part)
		return "there is no such type of chip";
	if (layout->flags & ~MCS85_LAYOUT_REVERT_OUTPUTS)
		return "the layout has an unknown flag";
	if (mcs85_gpio_name_fault(layout->label))
		return "the label is too long, or is not printable ASCII";
	if (layout->num_lines > part->num_pins)
		return "there are more lines than the chip has pins";
	for (unsigned int pin = 0; pin < MCS85_LINES_MAX && !fault; pin++)
		fault = line_fault(&layout->lines[pin], pin < (layout->num_lines ?: part->num_pins),
				   part->output_pin >> pin & 1);
	return fault;
}

/* Not strcasecmp(), which depends on the locale. */
static bool same_but_for_case(const char *a, const char *b)
{
	for (; ascii_upper(*a) == ascii_upper(*b); a++, b++)
		if (!*a)
			return true;
	return false;
}

int mcs85_layout_find(const struct mcs85_layout *layout, const char *name)
{
	uint32_t exact = 0, similar = 0, found;
	/* An 8155 has every name that another type has. */
	bool possible = *name && !mcs85_gpio_name_fault(name) &&
			!mcs85_type_pins(MCS85_TYPE_8155, name);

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
