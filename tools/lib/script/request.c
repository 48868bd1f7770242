// SPDX-License-Identifier: MIT
#include <argp.h>
#include <ctype.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"

/* An option's key for argp is this plus its enum option_id, so that none has a short form. */
#define FIRST_KEY	0x100
#define REPEATING	(OPT(HOG) | OPT(LINE) | OPT(MAP))
/* The names in a struct future_lines: a line's and a pin's, for every line of every chip */
#define FUTURE_MAX	(2 * MCS85_LINES_MAX * MCS85_CHIPS_MAX)

static const struct {
	const char *name;
	bool has_value;
} options[NUM_OPTIONS] = {
	[OPT_AXIS]	= { "axis", true },
	[OPT_BASE]	= { "base", true },
	[OPT_CLOCK]	= { "clock", true },
	[OPT_COUNT]	= { "count", true },
	[OPT_DECIMAL]	= { "decimal", false },
	[OPT_DURATION]	= { "duration", true },
	[OPT_FORMAT]	= { "format", true },
	[OPT_GPIO]	= { "gpio", true },
	[OPT_HEX]	= { "hex", false },
	[OPT_HOG]	= { "hog", true },
	[OPT_INITIAL]	= { "initial", false },
	[OPT_INVERT]	= { "invert", false },
	[OPT_JSON]	= { "json", false },
	[OPT_LABEL]	= { "label", true },
	[OPT_LINE]	= { "line", true },
	[OPT_LINE_PREFIX] = { "line-prefix", true },
	[OPT_LINES]	= { "lines", true },
	[OPT_LOCAL]	= { "local", false },
	[OPT_MAP]	= { "map", true },
	[OPT_OFFSET]	= { "offset", true },
	[OPT_OUTPUT]	= { "output", true },
	[OPT_PREFIX]	= { "prefix", true },
	[OPT_PULL]	= { "pull", true },
	[OPT_RAW]	= { "raw", false },
	[OPT_REPEAT]	= { "repeat", true },
	[OPT_REVERT]	= { "revert-outputs", false },
	[OPT_ROM]	= { "rom", true },
	[OPT_SEG7]	= { "seg7", true },
	[OPT_SHARED]	= { "shared", false },
	[OPT_SPEED]	= { "speed", true },
	[OPT_TICK]	= { "tick", false },
	[OPT_TIMEOUT]	= { "timeout", true },
	[OPT_TIMESCALE]	= { "timescale", true },
	[OPT_VCD]	= { "vcd", true },
};

/* One run of argp_parse(): @words are as the user wrote them, at the places of its argv. */
struct sorting {
	struct request *req;
	char **words;
	bool failed;
};

static int usage_error(const struct request *req)
{
	return error_set("%s; usage: %s %s", mcs85_error(), req->command->name,
			 req->command->usage);
}

/* @value is the option's name if it takes none. */
static int take_option(struct request *req, enum option_id option, const char *value)
{
	if (!(REPEATING >> option & 1)) {
		if (req->options[option])
			return error_set("--%s is given twice", options[option].name);
		req->options[option] = value;
		return 0;
	}
	if (req->num_repeats == REPEATS_MAX)
		return error_set("--%s is given too often", options[option].name);
	req->repeats[req->num_repeats].option = option;
	req->repeats[req->num_repeats++].value = value;
	return 0;
}

static int bad_option(const struct request *req, const char *word)
{
	int len = strcspn(word, "=");

	for (int i = 0; i < NUM_OPTIONS; i++)
		if ((req->command->options >> i & 1) && (int)strlen(options[i].name) == len - 2 &&
		    !strncmp(word + 2, options[i].name, len - 2))
			return error_set("%.*s %s", len, word,
					 options[i].has_value ? "needs a value" : "takes no value");
	return error_set("unknown option '%.*s'", len < 64 ? len : 64, word);
}

static error_t take_word(int key, char *value, struct argp_state *state)
{
	struct sorting *sorting = state->input;
	struct request *req = sorting->req;
	enum option_id option = key - FIRST_KEY;
	int at = state->next - 1;

	if (key == ARGP_KEY_ARG)
		req->args[req->num_args++] = sorting->words[at];
	else if (key == ARGP_KEY_ERROR)
		sorting->failed = sorting->failed || bad_option(req, state->argv[at]);
	else if (key < FIRST_KEY || option >= NUM_OPTIONS)
		return ARGP_ERR_UNKNOWN;
	else if (value == state->argv[at] && !strncmp(value, "--", 2))
		sorting->failed = bad_option(req, state->argv[at - 1]);
	else
		sorting->failed = take_option(req, option, value == state->argv[at] ?
					      sorting->words[at] : value ?: options[option].name);
	return sorting->failed ? EINVAL : 0;
}

/* Takes "== VALUE" or "==VALUE", which must be all of @words. */
static int take_check(struct request *req, char **words, int count)
{
	bool joined = words[0][2];

	if (!req->command->reads)
		return error_set("'==' can only follow in, peek or sense");
	if (count != (joined ? 1 : 2))
		return error_set("'==' takes one value, and ends the command");

	req->checked = true;
	return parse_number(joined ? words[0] + 2 : words[1], "the expected value", 0xff,
			    &req->expected);
}

/*
 * By argp_parse(), which is getopt_long() without its global variables: this may run in any
 * thread, and inside the caller's own getopt() loop. @words[0] is the command.
 */
static int sort_words(struct request *req, char **words, int count)
{
	struct argp_option table[NUM_OPTIONS + 1] = {}, *next = table;
	const struct argp argp = { .options = table, .parser = take_word };
	struct sorting sorting = { .req = req, .words = words };
	char **argv = calloc(count + 1, sizeof(*argv));
	bool only_args = false;
	int argc, error;

	if (!argv)
		return error_no_memory();
	for (int i = 0; i < NUM_OPTIONS; i++)
		if (req->command->options >> i & 1)
			*next++ = (struct argp_option){
				.name = options[i].name,
				.key = FIRST_KEY + i,
				.arg = options[i].has_value ? "VALUE" : NULL,
			};

	for (argc = 0; argc < count && (only_args || strncmp(words[argc], "==", 2)); argc++) {
		char *word = words[argc];
		bool dashes = !strncmp(word, "--", 2);

		/* There are no short options: "-5V" is a line's name. */
		argv[argc] = *word == '-' && !dashes ? "" : word;
		only_args |= dashes && !word[2];
		for (; dashes && !only_args && *word && *word != '='; word++)
			*word = tolower((unsigned char)*word);
	}

	/* Arguments are written over words that have been read. */
	req->args = words;
	error = argp_parse(&argp, argc, argv, ARGP_SILENT | ARGP_IN_ORDER, NULL, &sorting);
	free(argv);
	if (error)
		return sorting.failed ? usage_error(req) : error_no_memory();
	return argc < count ? take_check(req, words + argc, count - argc) : 0;
}

static void pass_warning(void *data, const char *text)
{
	const struct request *req = data;
	const struct mcs85_hooks *hooks = req->session->hooks;
	char placed[2 * sizeof(struct error)];

	if (req->script)
		snprintf(placed, sizeof(placed), "%s: line %u: %s", req->script, req->line, text);
	if (hooks && hooks->warn)
		hooks->warn(hooks->data, req->script ? placed : text);
}

static bool pass_question(void *data, uint64_t done, uint64_t total)
{
	return hooks_go_on(((const struct request *)data)->session->hooks, done, total);
}

int request_parse(struct request *req, char **words, int count)
{
	const struct command *command = command_find(req->session, words[0]);

	if (!command)
		return -1;
	req->command = command;
	req->hooks = (struct mcs85_hooks){ pass_warning, pass_question, req };
	if (sort_words(req, words, count))
		return -1;

	if (req->num_args < command->min_args) {
		error_set("too few arguments");
		return usage_error(req);
	}
	if (req->num_args > command->max_args) {
		error_set("'%.64s' is one argument too many (the most is %d)",
			  req->args[command->max_args], command->max_args);
		return usage_error(req);
	}

	if (command->access != OPENS_NOTHING && libmcs85_check_name(req->args[0]))
		return -1;
	return command->parse ? command->parse(req) : 0;
}

int parse_choice(const char *text, const char *what, const char *choices, int *choice)
{
	const char *next = choices;

	for (*choice = 0; *next; ++*choice) {
		size_t len = strcspn(next, "|");

		if (strlen(text) == len && !strncasecmp(text, next, len))
			return 0;
		next += len + !!next[len];
	}
	return error_set("unknown %s '%.64s'; choose from %s", what, text, choices);
}

/* For tsearch(). Letter case is ignored. */
static int compare_keys(const void *a, const void *b)
{
	return strcasecmp(a, b);
}

static bool will_have_line(const struct request *req, const char *chip, const char *name)
{
	char key[2 * MCS85_NAME_SIZE];

	snprintf(key, sizeof(key), "%s.%s", chip, name);
	return req->future && (req->future->any || tfind(key, &req->future->tree, compare_keys));
}

static int add_future_line(const struct request *req, const char *chip, const char *name)
{
	char *key;

	if (!*name || will_have_line(req, chip, name))
		return 0;
	/* A script may make and destroy any number of chips. Then check names only on use. */
	if (++req->future->count == FUTURE_MAX)
		req->future->any = true;
	if (asprintf(&key, "%s.%s", chip, name) < 0)
		return error_no_memory();
	if (tsearch(key, &req->future->tree, compare_keys))
		return 0;
	free(key);
	return error_no_memory();
}

int future_lines_add(const struct request *req, const char *chip, unsigned int type,
		     const struct mcs85_layout *layout)
{
	unsigned int lines = layout->num_lines ?: type_num_pins(type);

	for (unsigned int pin = 0; req->future && pin < lines; pin++)
		if (add_future_line(req, chip, layout->lines[pin].name) ||
		    (type == MCS85_TYPE_HEADER &&
		     add_future_line(req, chip, mcs85_type_pin_name(type, pin))))
			return -1;
	return 0;
}

/* Unless the chip has a line named @text, add to the error why that is no line's name either. */
static int check_line(const struct request *req, const char *name, const char *text)
{
	const struct error no_pin = error_save();
	struct mcs85_chip *chip __closes = request_open(req, name, MCS85_OPEN_READ_ONLY);

	if (!chip)
		return error_set("%s; and if it is a line's name: %s", no_pin.text, mcs85_error());
	if (mcs85_chip_pins(chip, text) || errno == ENOTUNIQ)
		return 0;
	if (!num_ports(chip))
		return -1;
	return error_set("%s; nor has %s a line of that name", no_pin.text, name);
}

int parse_pins(const struct request *req, const char *chip, const char *text, struct pins *pins)
{
	if (!pins_parse(text, pins))
		return 0;
	if (!*text || mcs85_gpio_name_fault(text))
		return -1;

	/* pins_find() will give it its number. */
	*pins = (struct pins){ .width = 1 };
	strcpy(pins->name, text);
	return will_have_line(req, chip, text) ? 0 : check_line(req, chip, text);
}

int parse_chip_pins(struct request *req)
{
	for (int i = 0; i < req->num_args; i++) {
		char *dot = strchr(req->args[i], '.');

		if (!dot)
			return error_set("'%.64s' is not CHIP.PIN, as in i8155-0.PA0",
					 req->args[i]);
		*dot = '\0';
		if (libmcs85_check_name(req->args[i]) ||
		    parse_pins(req, req->args[i], dot + 1, &req->pins[i]))
			return -1;
	}
	return 0;
}

int parse_chip_names(struct request *req)
{
	for (int i = 0; i < req->num_args; i++) {
		if (libmcs85_check_name(req->args[i]))
			return -1;
		for (int j = 0; j < i; j++)
			if (!strcmp(req->args[i], req->args[j]))
				return error_set("%s is named twice", req->args[i]);
	}
	return 0;
}

int parse_input(const struct request *req, const char *path)
{
	if (req->script && !strcmp(path, "-"))
		return error_set("a script cannot read standard input; name a file");
	return 0;
}

/* True if just one chip has @name in some letter case: @match. */
static bool match_case(struct mcs85_board *board, const char *name, char match[MCS85_NAME_SIZE])
{
	char **names = mcs85_board_list(board);
	int matches = 0;

	for (char **other = names; other && *other; other++) {
		if (strcasecmp(*other, name))
			continue;
		strcpy(match, *other);
		matches++;
	}
	free(names);
	return matches == 1;
}

struct mcs85_chip *request_open(const struct request *req, const char *name, unsigned int flags)
{
	struct mcs85_board *board = req->session->board;
	const struct file_chip *own = board_file_match(req->board_file, name);
	struct mcs85_chip *chip = mcs85_chip_open(board, own ? own->real_name : name, flags);
	char match[MCS85_NAME_SIZE];

	/* A script may be all in capitals, as old listings are. */
	if (!chip && !own && req->script && match_case(board, name, match))
		return mcs85_chip_open(board, match, flags);
	return chip;
}

int request_run(struct request *req)
{
	const struct command *command = req->command;
	FILE *output = req->session->output;
	int ret = 0;

	if (command->access != OPENS_NOTHING) {
		req->chip = request_open(req, req->args[0],
					 command->access == READS_CHIP ? MCS85_OPEN_READ_ONLY : 0);
		if (!req->chip)
			return -1;
	}
	if (command->access == CHANGES_CHIP &&
	    board_file_touch(req->board_file, req->chip,
			     command == &poke_command || command == &load_command))
		ret = -1;
	else if (req->board_file && command->ensure)
		ret = command->ensure(req);
	else if (command->run)
		ret = command->run(req);
	mcs85_chip_close(req->chip);
	return ret || !output ? ret : file_flush(output, "stdout");
}

void print_result(FILE *output, unsigned int value, bool one_bit)
{
	if (output)
		fprintf(output, one_bit ? "%u\n" : "0x%02x\n", value);
}

int request_result(const struct request *req, unsigned int value, bool one_bit)
{
	print_result(req->session->output, value, one_bit);
	if (!req->checked || value == req->expected)
		return 0;
	return error_set(one_bit ? "check failed: %s %s %s is %u, not %llu" :
				   "check failed: %s %s %s is 0x%02x, not 0x%02llx",
			 req->command->name, req->args[0], req->args[1], value, req->expected);
}
