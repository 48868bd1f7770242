// SPDX-License-Identifier: MIT
/* The options of create that give a layout. */
#include <string.h>

#include "tools/lib/formats/number.h"
#include "tools/lib/script/commands.h"

static int copy_name(char field[MCS85_NAME_SIZE], const char *text, const char *what)
{
	const char *fault = mcs85_gpio_name_fault(text);

	if (fault)
		return error_set("the %s '%.64s' %s", what, text, fault);
	strcpy(field, text);
	return 0;
}

/* The line that an option's PIN=VALUE is about; *@value is then what follows the '='. */
static struct mcs85_line *take_line(const char **value, unsigned int type,
				    struct mcs85_layout *layout)
{
	size_t len = strcspn(*value, "=");
	char name[65];
	__u32 mask;
	int pin;

	snprintf(name, sizeof(name), "%.*s", (int)len, *value);
	mask = mcs85_type_pins(type, name);
	pin = mask ? __builtin_ctz(mask) : layout_find(layout, type, name);

	if (!(*value)[len]) {
		error_set("there is no '=' after the pin");
	} else if (pin < 0) {
		if (errno != ENOTUNIQ)
			error_set("%s has no pin named '%s'", type_noun(type), name);
	} else if (mask & (mask - 1)) {
		error_set("%s is a port; name one pin", name);
	} else if (layout->num_lines && (unsigned int)pin >= layout->num_lines) {
		error_set("%s is line %d, but --lines %u ends at line %u", name, pin,
			  layout->num_lines, layout->num_lines - 1);
	} else {
		*value += len + 1;
		return &layout->lines[pin];
	}
	return NULL;
}

/* @named has the lines that a --line has named already. */
static int set_name(struct mcs85_layout *layout, struct mcs85_line *line, const char *value,
		    __u32 *named)
{
	if (*named & BIT(line - layout->lines))
		return error_set("that pin is named twice");
	*named |= BIT(line - layout->lines);
	memset(line->name, 0, sizeof(line->name));
	line->flags = *value ? 0 : MCS85_LINE_UNNAMED;
	return copy_name(line->name, value, "name");
}

static int set_hog(struct mcs85_line *line, const char *value)
{
	size_t len = strcspn(value, ":");
	char state[65];
	int choice;

	if (line->hog)
		return error_set("that pin has two hogs");
	snprintf(state, sizeof(state), "%.*s", (int)len, value);
	if (parse_choice(state, "state", HOG_STATES, &choice))
		return -1;
	line->hog = MCS85_HOG_INPUT + choice;
	return copy_name(line->consumer, value + len + !!value[len], "consumer");
}

/* Take every --line, or every --hog. */
static int parse_lines(const struct request *req, enum option_id option, unsigned int type,
		       struct mcs85_layout *layout)
{
	bool hogs = option == OPT_HOG;
	__u32 named = 0;

	for (int i = 0; i < req->num_repeats; i++) {
		const char *value = req->repeats[i].value;
		struct mcs85_line *line;

		if (req->repeats[i].option != option)
			continue;
		line = take_line(&value, type, layout);
		if (!line || (hogs ? set_hog(line, value) : set_name(layout, line, value, &named)))
			return error_prefix("%s '%.64s'", hogs ? "--hog" : "--line",
					    req->repeats[i].value);
	}
	return 0;
}

static int parse_num_lines(const char *text, unsigned int type, __u32 *num_lines)
{
	__u64 number;

	if (parse_number(text, "--lines", type_num_pins(type), &number) || !number)
		return error_set("--lines takes 1 to %u on %s, not '%.64s'",
				 type_num_pins(type), type_noun(type), text);
	*num_lines = number;
	return 0;
}

/* Name line n PREFIXn. */
static int number_lines(const char *prefix, unsigned int type, struct mcs85_layout *layout)
{
	for (unsigned int pin = 0; pin < (layout->num_lines ?: type_num_pins(type)); pin++) {
		char name[2 * MCS85_NAME_SIZE + sizeof("4294967295")];

		snprintf(name, sizeof(name), "%.64s%u", prefix, pin);
		if (copy_name(layout->lines[pin].name, name, "name"))
			return error_prefix("--line-prefix");
	}
	return 0;
}

int layout_parse(const struct request *req, unsigned int type, struct mcs85_layout *layout)
{
	const char *lines = req->options[OPT_LINES], *prefix = req->options[OPT_LINE_PREFIX];
	const char *fault;

	*layout = (struct mcs85_layout){
		.flags = req->options[OPT_REVERT] ? MCS85_LAYOUT_REVERT_OUTPUTS : 0,
	};
	/* Names before hogs, which may use them. */
	if (copy_name(layout->label, req->options[OPT_LABEL] ?: "", "label") ||
	    (lines && parse_num_lines(lines, type, &layout->num_lines)) ||
	    (prefix && number_lines(prefix, type, layout)) ||
	    parse_lines(req, OPT_LINE, type, layout) ||
	    parse_lines(req, OPT_HOG, type, layout))
		return -1;
	fault = mcs85_layout_fault(layout, type);
	return fault ? error_set("%s", fault) : 0;
}

void layout_warn(const struct request *req, unsigned int type, const struct mcs85_layout *layout)
{
	for (unsigned int pin = 0; pin < type_num_pins(type); pin++) {
		const char *name = layout->lines[pin].name;

		if (*name && type_pins(type, name) != BIT(pin) &&
		    layout_find(layout, type, name) < 0 && errno == ENOENT)
			request_warn(req, "%s is the name of other pins too; to mcs85ctl %s %s",
				     name, "that line is only", mcs85_type_pin_name(type, pin));
	}
}

bool layout_equal(const struct mcs85_chip *chip, const struct mcs85_layout *a,
		  const struct mcs85_layout *b)
{
	return !strcmp(label_of(chip, a), label_of(chip, b)) &&
	       num_lines_of(chip, a) == num_lines_of(chip, b) && a->flags == b->flags &&
	       !memcmp(a->lines, b->lines, sizeof(a->lines));
}
