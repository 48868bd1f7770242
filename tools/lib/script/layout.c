// SPDX-License-Identifier: MIT
#include <errno.h>
#include <string.h>

#include "tools/ctl/describe.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/script/layout.h"
#include "tools/lib/script/script.h"

static const char *const hog_names[] = {
	[MCS85_HOG_NONE] = "",
	[MCS85_HOG_INPUT] = "input",
	[MCS85_HOG_LOW] = "low",
	[MCS85_HOG_HIGH] = "high",
};

static unsigned int count_pins(unsigned int type)
{
	/* RESET is the last pin of every type. */
	return __builtin_ctz(mcs85_type_pins(type, "RESET")) + 1;
}

static int copy_name(char field[MCS85_NAME_SIZE], const char *text, const char *what,
		     struct error *err)
{
	const char *fault = mcs85_gpio_name_fault(text);

	if (fault)
		return error_set(err, "the %s '%.64s' %s", what, text, fault);
	strcpy(field, text);
	return 0;
}

/* The line that an option's PIN=VALUE is about; *@value is then what follows the '='. */
static struct mcs85_line *take_line(const char **value, unsigned int type,
				    struct mcs85_layout *layout, struct error *err)
{
	size_t len = strcspn(*value, "=");
	char name[65];
	__u32 mask;
	int pin;

	snprintf(name, sizeof(name), "%.*s", (int)len, *value);
	mask = mcs85_type_pins(type, name);
	pin = mask ? __builtin_ctz(mask) : mcs85_layout_find(layout, name);

	if (!(*value)[len]) {
		error_set(err, "there is no '=' after the pin");
	} else if (pin < 0 && errno == ENOTUNIQ) {
		error_set(err, "several lines are named '%s'; use the pin's own name", name);
	} else if (pin < 0) {
		error_set(err, "an %u has no pin named '%s'", type, name);
	} else if (mask & (mask - 1)) {
		error_set(err, "%s is a port; name one pin", name);
	} else if (layout->num_lines && (unsigned int)pin >= layout->num_lines) {
		error_set(err, "%s is line %d, but --lines %u ends at line %u", name, pin,
			  layout->num_lines, layout->num_lines - 1);
	} else {
		*value += len + 1;
		return &layout->lines[pin];
	}
	return NULL;
}

static int set_name(struct mcs85_line *line, const char *value, struct error *err)
{
	if (*line->name || line->flags)
		return error_set(err, "that pin is named twice");
	line->flags = *value ? 0 : MCS85_LINE_UNNAMED;
	return copy_name(line->name, value, "name", err);
}

static int set_hog(struct mcs85_line *line, const char *value, struct error *err)
{
	size_t len = strcspn(value, ":");
	char state[65];
	int choice;

	if (line->hog)
		return error_set(err, "that pin has two hogs");
	snprintf(state, sizeof(state), "%.*s", (int)len, value);
	if (parse_choice(state, "state", HOG_STATES, &choice, err))
		return -1;
	line->hog = MCS85_HOG_INPUT + choice;
	return copy_name(line->consumer, value + len + !!value[len], "consumer", err);
}

/* Take every --line, or every --hog. */
static int parse_lines(const struct request *req, enum option option, unsigned int type,
		       struct mcs85_layout *layout, struct error *err)
{
	bool hogs = option == OPT_HOG;

	for (int i = 0; i < req->num_repeats; i++) {
		const char *value = req->repeats[i].value;
		struct mcs85_line *line;

		if (req->repeats[i].option != option)
			continue;
		line = take_line(&value, type, layout, err);
		if (!line || (hogs ? set_hog(line, value, err) : set_name(line, value, err)))
			return error_prefix(err, "%s '%.64s'", hogs ? "--hog" : "--line",
					    req->repeats[i].value);
	}
	return 0;
}

static int parse_num_lines(const char *text, unsigned int type, __u32 *num_lines,
			   struct error *err)
{
	__u64 number;

	if (parse_number(text, "--lines", count_pins(type), &number, err) || !number)
		return error_set(err, "--lines takes 1 to %u on an %u, not '%.64s'",
				 count_pins(type), type, text);
	*num_lines = number;
	return 0;
}

int layout_parse(const struct request *req, unsigned int type, struct mcs85_layout *layout,
		 struct error *err)
{
	const char *lines = req->options[OPT_LINES], *fault;

	*layout = (struct mcs85_layout){
		.flags = req->options[OPT_REVERT] ? MCS85_LAYOUT_REVERT_OUTPUTS : 0,
	};
	/* Names before hogs, which may use them. */
	if (copy_name(layout->label, req->options[OPT_LABEL] ?: "", "label", err) ||
	    (lines && parse_num_lines(lines, type, &layout->num_lines, err)) ||
	    parse_lines(req, OPT_LINE, type, layout, err) ||
	    parse_lines(req, OPT_HOG, type, layout, err))
		return -1;
	fault = mcs85_layout_fault(layout, type);
	return fault ? error_set(err, "%s", fault) : 0;
}

void layout_warn(const struct request *req, unsigned int type, const struct mcs85_layout *layout)
{
	for (unsigned int pin = 0; pin < count_pins(type); pin++) {
		const char *name = layout->lines[pin].name;

		if (mcs85_type_pins(MCS85_TYPE_8155, name) &&
		    mcs85_type_pins(type, name) != BIT(pin))
			request_warn(req, "%s is the name of other pins too; to mcs85ctl %s %s",
				     name, "that line is only", mcs85_type_pin_name(type, pin));
	}
}

static const char *label_of(const struct chip *chip, const struct mcs85_layout *layout)
{
	return *layout->label ? layout->label : chip->info.name;
}

static unsigned int num_lines_of(const struct chip *chip, const struct mcs85_layout *layout)
{
	return layout->num_lines ?: chip->info.num_pins;
}

bool layout_equal(const struct chip *chip, const struct mcs85_layout *a,
		  const struct mcs85_layout *b)
{
	return !strcmp(label_of(chip, a), label_of(chip, b)) &&
	       num_lines_of(chip, a) == num_lines_of(chip, b) && a->flags == b->flags &&
	       !memcmp(a->lines, b->lines, sizeof(a->lines));
}

const char *layout_describe(const struct chip *chip, const struct mcs85_layout *layout,
			    unsigned int pin, struct line_text *text)
{
	const struct mcs85_line *line = &layout->lines[pin];
	char *end = stpcpy(text->text, pin_name(has_timer(chip), pin));
	struct quoted quoted;

	if (!*line->name && !line->flags && !line->hog)
		return NULL;
	if (*line->name || line->flags)
		end += sprintf(end, " %s", script_quote(line->name, &quoted));
	if (line->hog)
		end += sprintf(end, ", hog %s", hog_names[line->hog]);
	if (*line->consumer)
		sprintf(end, ":%s", script_quote(line->consumer, &quoted));
	return text->text;
}

void layout_print(const struct chip *chip, const struct mcs85_layout *layout)
{
	struct line_text line;
	struct quoted quoted;

	if (*layout->label)
		printf("%-*s%s\n", LABEL_WIDTH, "label", script_quote(layout->label, &quoted));
	if (layout->num_lines)
		printf("%-*s%u\n", LABEL_WIDTH, "lines", layout->num_lines);
	if (layout->flags & MCS85_LAYOUT_REVERT_OUTPUTS)
		printf("%-*s%s\n", LABEL_WIDTH, "outputs", "revert when they are freed");
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++)
		if (layout_describe(chip, layout, pin, &line))
			printf("%-*s%s\n", LABEL_WIDTH, "line", line.text);
}

void layout_print_options(const struct chip *chip, const struct mcs85_layout *layout, FILE *file)
{
	struct quoted quoted;

	/* With '=', since a label may start like an option. */
	if (*layout->label)
		fprintf(file, " --label=%s", script_quote(layout->label, &quoted));
	if (layout->num_lines)
		fprintf(file, " --lines %u", layout->num_lines);
	if (layout->flags & MCS85_LAYOUT_REVERT_OUTPUTS)
		fputs(" --revert-outputs", file);
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		const struct mcs85_line *line = &layout->lines[pin];
		const char *name = pin_name(has_timer(chip), pin);

		if (*line->name || line->flags)
			fprintf(file, " --line %s=%s", name, script_quote(line->name, &quoted));
		if (line->hog)
			fprintf(file, " --hog %s=%s", name, hog_names[line->hog]);
		if (*line->consumer)
			fprintf(file, ":%s", script_quote(line->consumer, &quoted));
	}
}

void layout_json(const struct chip *chip, const struct mcs85_layout *layout, struct json *json)
{
	json_string(json, "label", label_of(chip, layout));
	json_number(json, "num_lines", num_lines_of(chip, layout));
	json_bool(json, "revert_outputs", layout->flags & MCS85_LAYOUT_REVERT_OUTPUTS);
}

void layout_pin_json(const struct chip *chip, const struct mcs85_layout *layout, unsigned int pin,
		     struct json *json)
{
	const struct mcs85_line *line = &layout->lines[pin];
	char name[2 * MCS85_NAME_SIZE];

	if (*line->name || line->flags || pin >= num_lines_of(chip, layout))
		strcpy(name, line->name);
	else
		snprintf(name, sizeof(name), "%s.%s", chip->info.name,
			 pin_name(has_timer(chip), pin));
	json_string(json, "line_name", name);
	json_string(json, "hog", hog_names[line->hog]);
	json_string(json, "hog_consumer", line->consumer);
}
