/* SPDX-License-Identifier: MIT */
/*
 * A command goes through two steps. Parsing turns its words into a request and
 * changes nothing, so a whole script can be checked before it starts. It looks
 * at a chip only to tell a line's name from a mistyped pin. Running does the
 * rest, with the checks that depend on the chip.
 */
#ifndef LIBMCS85_REQUEST_H
#define LIBMCS85_REQUEST_H

#include <stdio.h>

#include "tools/lib/pins.h"

#define MEMORY_MAX	MCS85_MEMORY_MAX
#define REPEATS_MAX	64	/* uses, in one command, of the options that may repeat */
#define AXES		"time|clocks"	/* by MCS85_AXIS_* */

enum option_id {
	OPT_AXIS,
	OPT_BASE,
	OPT_CLOCK,
	OPT_COUNT,
	OPT_DECIMAL,
	OPT_DURATION,
	OPT_FORMAT,
	OPT_GPIO,
	OPT_HEX,
	OPT_HOG,
	OPT_INITIAL,
	OPT_INVERT,
	OPT_JSON,
	OPT_LABEL,
	OPT_LINE,
	OPT_LINE_PREFIX,
	OPT_LINES,
	OPT_LOCAL,
	OPT_MAP,
	OPT_OFFSET,
	OPT_OUTPUT,
	OPT_PREFIX,
	OPT_PULL,
	OPT_RAW,
	OPT_REPEAT,
	OPT_REVERT,
	OPT_ROM,
	OPT_SEG7,
	OPT_SHARED,
	OPT_SPEED,
	OPT_TICK,
	OPT_TIMEOUT,
	OPT_TIMESCALE,
	OPT_VCD,
	NUM_OPTIONS
};

/* For command.options: OPT(RAW) | OPT(HEX) */
#define OPT(name)	(1ULL << OPT_##name)

/* What a command does to the chip that its first argument names */
enum access {
	OPENS_NOTHING,
	READS_CHIP,
	CHANGES_CHIP,
};

struct answers;
struct board_file;
struct request;
struct saved;

/**
 * struct session - where commands run
 * @board: the board
 * @hooks: the caller's, or NULL
 * @output: for the values that commands read, or NULL
 * @more_commands: the caller's own, and then NULL; or NULL
 * @keeps_chips: the kernel's chips that are made outlive @board
 */
struct session {
	struct mcs85_board *board;
	const struct mcs85_hooks *hooks;
	FILE *output;
	const struct command *const *more_commands;
	bool keeps_chips;
};

/*
 * The line names that a script's create commands will give. With them a later command can be
 * checked before its chip exists, so a mistyped pin still stops the script before it starts.
 */
struct future_lines {
	bool any;	/* there is no telling: every name may come */
	void *tree;	/* of strings CHIP.NAME, for tsearch() */
	size_t count;	/* of those */
};

/**
 * struct command - one of mcs85ctl's commands
 * @name: what the user types
 * @usage: its arguments, for help
 * @summary: what it does, for help
 * @min_args: the fewest arguments, not counting options
 * @max_args: the most
 * @options: a bit for each enum option_id that it takes
 * @access: unless OPENS_NOTHING, request.chip is open during @run
 * @reads: it prints one value, which "== VALUE" may check
 * @parse: fills in the request's parsed values; may be NULL
 * @run: does it; NULL if parsing is all
 * @ensure: does it in a board file, where it may have been done before; NULL if @run will do
 * @check_file: reads the file that it names, and changes only request.chip, which is a twin
 *	of the real one; NULL if it reads none
 * @take_down: for down, before any chip goes: removes what else it made; may be NULL
 */
struct command {
	const char *name;
	const char *usage;
	const char *summary;
	int min_args;
	int max_args;
	__u64 options;
	enum access access;
	bool reads;
	int (*parse)(struct request *req);
	int (*run)(struct request *req);
	int (*ensure)(struct request *req);
	int (*check_file)(struct request *req);
	int (*take_down)(struct request *req);
};

struct request {
	const struct command *command;
	struct session *session;
	const char *script;		/* the script that it is in, or NULL */
	unsigned int line;
	struct future_lines *future;	/* of the script's lines so far, or NULL */
	struct saved *saved;		/* likewise */
	struct board_file *board_file;	/* NULL unless up or down is reading the script */
	struct answers *answers;	/* for answer; NULL while a script is only checked */

	/* The words, sorted. An option that is absent is NULL. */
	char **args;
	int num_args;
	const char *options[NUM_OPTIONS];
	struct {
		enum option_id option;
		const char *value;
	} repeats[REPEATS_MAX];		/* the options that may repeat, which are only here */
	int num_repeats;
	bool checked;
	__u64 expected;

	/* Parsed values; each command uses a few. */
	char reg[sizeof("timer-lo")];	/* empty if an address was given */
	struct pins pins[MCS85_NET_PINS_MAX];
	__u64 addr;
	__u64 value;
	__u64 ns;
	int choice;
	__u8 bytes[MEMORY_MAX];
	struct mcs85_layout layout;

	struct mcs85_chip *chip;
	struct mcs85_hooks hooks;	/* the session's, with the script's line before a warning */
};

/* Set the fields that say where it is, and zero the rest, first. Reorders and splits @words. */
int request_parse(struct request *req, char **words, int count);
int request_run(struct request *req);

/* For parse functions: the index of @text in @choices, which are split by '|'. */
int parse_choice(const char *text, const char *what, const char *choices, int *choice);

/* For parse functions: a pin, a port, or the name of a line of the chip named @chip. */
int parse_pins(const struct request *req, const char *chip, const char *text, struct pins *pins);

/* Every argument must be CHIP.PIN. Each is cut down to CHIP, and its PIN goes to @req->pins. */
int parse_chip_pins(struct request *req);

/* Every argument must be a chip's name, and none may come twice. */
int parse_chip_names(struct request *req);

/* Fails if @path is standard input, and the command is in a script. */
int parse_input(const struct request *req, const char *path);

/* A create command gives these line names to @chip, and a header's pins theirs. */
int future_lines_add(const struct request *req, const char *chip, unsigned int type,
		     const struct mcs85_layout *layout);

/* For run functions. @flags is as for mcs85_chip_open(). */
struct mcs85_chip *request_open(const struct request *req, const char *name, unsigned int flags);
int request_result(const struct request *req, unsigned int value, bool one_bit);
void print_result(FILE *output, unsigned int value, bool one_bit);
#define request_warn(req, ...)	hooks_warn(&(req)->hooks, __VA_ARGS__)

#endif
