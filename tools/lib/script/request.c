// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/files/catalog.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"

static const struct {
	const char *name;
	bool has_value;
	bool repeats;
} options[NUM_OPTIONS] = {
	[OPT_AXIS]	= { "--axis", true, false },
	[OPT_BASE]	= { "--base", true, false },
	[OPT_CLOCK]	= { "--clock", true, false },
	[OPT_COUNT]	= { "--count", true, false },
	[OPT_DURATION]	= { "--duration", true, false },
	[OPT_FORMAT]	= { "--format", true, false },
	[OPT_GPIO]	= { "--gpio", true, false },
	[OPT_HEX]	= { "--hex", false, false },
	[OPT_HOG]	= { "--hog", true, true },
	[OPT_INITIAL]	= { "--initial", false, false },
	[OPT_INVERT]	= { "--invert", false, false },
	[OPT_JSON]	= { "--json", false, false },
	[OPT_LABEL]	= { "--label", true, false },
	[OPT_LINE]	= { "--line", true, true },
	[OPT_LINES]	= { "--lines", true, false },
	[OPT_LOCAL]	= { "--local", false, false },
	[OPT_MAP]	= { "--map", true, true },
	[OPT_OFFSET]	= { "--offset", true, false },
	[OPT_PREFIX]	= { "--prefix", true, false },
	[OPT_PULL]	= { "--pull", true, false },
	[OPT_RAW]	= { "--raw", false, false },
	[OPT_REPEAT]	= { "--repeat", true, false },
	[OPT_REVERT]	= { "--revert-outputs", false, false },
	[OPT_ROM]	= { "--rom", true, false },
	[OPT_SEG7]	= { "--seg7", true, false },
	[OPT_SPEED]	= { "--speed", true, false },
	[OPT_TICK]	= { "--tick", false, false },
	[OPT_TIMEOUT]	= { "--timeout", true, false },
	[OPT_VCD]	= { "--vcd", true, false },
};

static int usage_error(const struct request *req, struct error *err)
{
	struct error cause = *err;

	return error_set(err, "%s; usage: %s %s", cause.text, req->command->name,
			 req->command->usage);
}

/* Takes "--name", "--name=VALUE" or "--name VALUE" at words[*at]. */
static int take_option(struct request *req, char **words, int count, int *at, struct error *err)
{
	char *name = words[*at], *value = strchr(name, '=');
	int opt;

	if (value)
		*value++ = '\0';
	for (opt = 0; opt < NUM_OPTIONS; opt++)
		if ((req->command->options & BIT(opt)) && !strcasecmp(name, options[opt].name))
			break;

	if (opt == NUM_OPTIONS)
		return error_set(err, "unknown option '%.64s'", name);
	if (req->options[opt])
		return error_set(err, "%s is given twice", name);
	if (!options[opt].has_value && value)
		return error_set(err, "%s takes no value", name);

	if (options[opt].has_value && !value) {
		if (*at + 1 == count || !strncmp(words[*at + 1], "--", 2))
			return error_set(err, "%s needs a value", name);
		value = words[++*at];
	}
	if (!options[opt].repeats) {
		req->options[opt] = value ?: name;
		return 0;
	}

	if (req->num_repeats == REPEATS_MAX)
		return error_set(err, "%s is given too often", name);
	req->repeats[req->num_repeats].option = opt;
	req->repeats[req->num_repeats++].value = value;
	return 0;
}

/* Takes "== VALUE" or "==VALUE", which must be all of @words. */
static int take_check(struct request *req, char **words, int count, struct error *err)
{
	bool joined = words[0][2];

	if (!req->command->reads)
		return error_set(err, "'==' can only follow in, peek or sense");
	if (count != (joined ? 1 : 2))
		return error_set(err, "'==' takes one value, and ends the command");

	req->checked = true;
	return parse_number(joined ? words[0] + 2 : words[1], "the expected value", 0xff,
			    &req->expected, err);
}

static int sort_words(struct request *req, char **words, int count, struct error *err)
{
	bool only_args = false;

	req->args = words;
	for (int i = 0; i < count; i++) {
		if (only_args || (strncmp(words[i], "--", 2) && strncmp(words[i], "==", 2)))
			req->args[req->num_args++] = words[i];
		else if (words[i][0] == '=')
			return take_check(req, words + i, count - i, err);
		else if (!words[i][2])
			only_args = true;
		else if (take_option(req, words, count, &i, err))
			return usage_error(req, err);
	}
	return 0;
}

int request_parse(struct request *req, char **words, int count, struct error *err)
{
	const struct command *command = command_find(words[0], err);

	if (!command)
		return -1;
	req->command = command;
	if (sort_words(req, words + 1, count - 1, err))
		return -1;

	if (req->num_args < command->min_args) {
		error_set(err, "too few arguments");
		return usage_error(req, err);
	}
	if (req->num_args > command->max_args) {
		error_set(err, "'%.64s' is one argument too many (the most is %d)",
			  req->args[command->max_args], command->max_args);
		return usage_error(req, err);
	}

	if (command->access != OPENS_NOTHING && chip_check_name(req->args[0], err))
		return -1;
	return command->parse ? command->parse(req, err) : 0;
}

int parse_choice(const char *text, const char *what, const char *choices, int *choice,
		 struct error *err)
{
	const char *next = choices;

	for (*choice = 0; *next; ++*choice) {
		size_t len = strcspn(next, "|");

		if (strlen(text) == len && !strncasecmp(text, next, len))
			return 0;
		next += len + !!next[len];
	}
	return error_set(err, "unknown %s '%.64s'; choose from %s", what, text, choices);
}

/* Unless @chip has a line named @text, add to @err why that is no line's name either. */
static int check_line(const struct request *req, const char *chip, const char *text,
		      struct error *err)
{
	struct error no_pin = *err, cause;
	struct chip opened;
	bool found;

	if (request_open(req, &opened, chip, O_RDONLY, &cause))
		return error_set(err, "%s; and if it is a line's name: %s", no_pin.text,
				 cause.text);
	found = mcs85_chip_pins(opened.handle, text) || errno == ENOTUNIQ;
	chip_close(&opened);
	return found ? 0 : error_set(err, "%s; nor has %s a line of that name", no_pin.text, chip);
}

int parse_pins(const struct request *req, const char *chip, const char *text, struct pins *pins,
	       struct error *err)
{
	if (!pins_parse(text, pins, err))
		return 0;
	if (!*text || mcs85_gpio_name_fault(text))
		return -1;

	/* pins_find() will give it its number. */
	*pins = (struct pins){ .width = 1 };
	strcpy(pins->name, text);
	return promise_exists(req->promised, chip, text) ? 0 : check_line(req, chip, text, err);
}

int parse_chip_pins(struct request *req, struct error *err)
{
	for (int i = 0; i < req->num_args; i++) {
		char *dot = strchr(req->args[i], '.');

		if (!dot)
			return error_set(err, "'%.64s' is not CHIP.PIN, as in i8155-0.PA0",
					 req->args[i]);
		*dot = '\0';
		if (chip_check_name(req->args[i], err) ||
		    parse_pins(req, req->args[i], dot + 1, &req->pins[i], err))
			return -1;
	}
	return 0;
}

int parse_chip_names(struct request *req, struct error *err)
{
	for (int i = 0; i < req->num_args; i++) {
		if (chip_check_name(req->args[i], err))
			return -1;
		for (int j = 0; j < i; j++)
			if (!strcmp(req->args[i], req->args[j]))
				return error_set(err, "%s is named twice", req->args[i]);
	}
	return 0;
}

int request_open(const struct request *req, struct chip *chip, const char *name, int mode,
		 struct error *err)
{
	const struct file_chip *own = board_file_match(req->board_file, name);
	char match[MCS85_NAME_SIZE];

	if (own)
		return chip_open(chip, own->real_name, mode, err);
	if (!chip_open(chip, name, mode, err))
		return 0;
	/* A script may be all in capitals, as old listings are. */
	if (req->script && catalog_match_case(name, match))
		return chip_open(chip, match, mode, err);
	return -1;
}

int request_run(struct request *req, struct error *err)
{
	enum access access = req->command->access;
	int ret;

	if (access != OPENS_NOTHING &&
	    request_open(req, &req->chip, req->args[0], access == READS_CHIP ? O_RDONLY : O_RDWR,
			 err))
		return -1;

	if (req->board_file && req->command->ensure)
		ret = req->command->ensure(req, err);
	else
		ret = req->command->run ? req->command->run(req, err) : 0;
	chip_close(&req->chip);
	return ret ?: flush_output(stdout, "stdout", err);
}

int request_result(const struct request *req, unsigned int value, bool one_bit,
		   struct error *err)
{
	printf(one_bit ? "%u\n" : "0x%02x\n", value);
	if (!req->checked || value == req->expected)
		return 0;
	return error_set(err, one_bit ? "check failed: %s %s %s is %u, not %llu" :
					"check failed: %s %s %s is 0x%02x, not 0x%02llx",
			 req->command->name, req->args[0], req->args[1], value, req->expected);
}

static void print_message(const struct request *req, const char *kind, const char *text)
{
	if (req->script)
		print_error("%s: line %u: %s%s", req->script, req->line, kind, text);
	else
		print_error("%s%s", kind, text);
}

void request_warn(const struct request *req, const char *format, ...)
{
	struct error warning = {};
	va_list args;

	va_start(args, format);
	vsnprintf(warning.text, sizeof(warning.text), format, args);
	va_end(args);
	print_message(req, "warning: ", warning.text);
}

int request_fail_later(const struct request *req, bool failed, const struct error *cause,
		       struct error *err)
{
	if (failed)
		print_message(req, "", err->text);
	*err = *cause;
	return -1;
}

int flush_output(FILE *file, const char *name, struct error *err)
{
	if (fflush(file) || ferror(file))
		return error_set(err, "cannot write to %s: %s", name, strerror(errno));
	return 0;
}
