// SPDX-License-Identifier: GPL-2.0-only
/* mcs85ctl: the chips of the mcs85 module, from a shell. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/script/commands.h"

static bool is_help_option(const char *word)
{
	return !strcmp(word, "--help") || !strcmp(word, "-h");
}

static int fail(const struct error *err, int status)
{
	print_error("%s", err->text);
	return status;
}

static int finish(void)
{
	struct error err = {};

	return flush_output(stdout, "stdout", &err) ? fail(&err, EXIT_FAILURE) : EXIT_SUCCESS;
}

static int help(const char *topic)
{
	const struct command *command;
	struct error err = {};

	if (!topic) {
		commands_help(stdout);
		return finish();
	}

	command = command_find(topic, &err);
	if (!command)
		return fail(&err, EXIT_USAGE);
	command_help(command, stdout);
	return finish();
}

int main(int argc, char **argv)
{
	struct request req = {};
	struct error err = {};
	int status;

	if (reserve_standard_files())
		return EXIT_FAILURE;
	if (argc < 2) {
		commands_help(stderr);
		return EXIT_USAGE;
	}
	if (!strcmp(argv[1], "--version")) {
		puts("mcs85ctl " MCS85_VERSION);
		return finish();
	}
	if (is_help_option(argv[1]) || !strcasecmp(argv[1], "help"))
		return help(argv[2]);
	for (int i = 2; i < argc && strcmp(argv[i], "--"); i++)
		if (is_help_option(argv[i]))
			return help(argv[1]);

	if (request_parse(&req, argv + 1, argc - 1, &err))
		return fail(&err, EXIT_USAGE);
	status = request_run(&req, &err) ? fail(&err, EXIT_FAILURE) : EXIT_SUCCESS;
	backend_close();
	return status;
}
