// SPDX-License-Identifier: MIT
/*
 * up and down. Both first read the whole board file and change nothing, which finds its
 * mistakes and the chips that it makes. up then runs it as a script, in which each command
 * that has an ensure() accepts what is there already; if a line fails, it takes the run back.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "tools/ctl/stop.h"
#include "tools/lib/files/catalog.h"
#include "tools/lib/formats/file.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/create.h"
#include "tools/lib/script/join.h"
#include "tools/lib/script/script.h"
#include "tools/lib/script/undo.h"

/* One up or down. @path is a copy: reading a script overwrites the words of the one around it. */
struct job {
	const struct request *req;
	char *path;
	char *text;
	size_t size;
	struct board_file file;
};

static int read_lines(struct job *job, int (*visit)(struct request *req, struct error *err),
		      struct error *err)
{
	struct script script = {
		.name = file_name(job->path),
		.visit = visit,
		.board_file = &job->file,
		/* For down, a chip whose line the file names may be gone. */
		.promised.any = job->req->command == &down_command,
	};

	return script_read(&script, job->text, job->size, err);
}

static int list_chip(struct request *req, struct error *err)
{
	return req->command != &create_command ||
	       board_file_add(req->board_file, req->args[0], err) ? 0 : -1;
}

static int survey(struct request *req, struct error *err)
{
	struct board_file *file = req->board_file;
	struct mcs85_entry entry;
	struct file_chip *chip;

	if (req->command->access == CHANGES_CHIP && board_file_match(file, req->args[0]))
		file->works_chips = true;
	if (saved_holds(req) && req->command == &wire_command)
		wire_keep_existing(req);
	if (saved_holds(req) && req->command == &net_command)
		net_keep_existing(req);
	if (req->command != &create_command)
		return 0;

	chip = board_file_add(file, req->args[0], err);
	if (!chip)
		return -1;
	chip->saved = saved_holds(req);
	chip->found = catalog_find(chip->real_name, &entry);
	if (!chip->found)
		return 0;
	chip->found_hz = entry.clock_hz;
	return create_check_existing(req, chip->real_name, err);
}

static int disconnect(struct board_file *file, const struct chip *chip, __u32 pins,
		      struct error *err)
{
	return wires_remove(chip, pins, file, err) ?: nets_leave(chip, pins, file, err);
}

/* Give a chip the wires, nets, rest levels and registers of a new one. */
static int renew(struct board_file *file, const struct chip *chip, struct error *err)
{
	/* A reset keeps this register and the next: the timer's count, or a ROM's latches. */
	unsigned int kept = has_timer(chip) ? MCS85_8155_REG_TIMER_LO : MCS85_8355_REG_PA;
	struct mcs85_op ops[] = {
		{ .code = MCS85_OP_DRIVE, .mask = BIT(chip->info.num_pins) - 1 },
		{ .code = MCS85_OP_RESET },
		{ .code = MCS85_OP_IO_WRITE, .addr = kept },
		{ .code = MCS85_OP_IO_WRITE, .addr = kept + 1 },
	};

	for (unsigned int port = 0; port < num_ports(chip); port++)
		ops[0].levels |= pins_mask(port_pins(port));
	if (disconnect(file, chip, ops[0].mask, err))
		return -1;
	if (mcs85_chip_batch(chip->handle, ops, ARRAY_SIZE(ops), NULL, NULL))
		return chip_error(chip, err);
	return 0;
}

/*
 * Lines such as "tick" give the same result twice only if they start from the same state.
 * A saved board has all of that, so its chips need only lose the connections that it lacks.
 */
static int prepare_found_chips(struct board_file *file, struct error *err)
{
	int ret = 0;

	for (unsigned int i = 0; i < file->num_chips && !ret; i++) {
		const struct file_chip *own = &file->chips[i];
		struct chip chip;

		if (!own->found || !(own->saved || file->works_chips))
			continue;
		if (chip_open(&chip, own->real_name, O_RDWR, err))
			return -1;
		ret = own->saved ? disconnect(file, &chip, ~own->kept, err) :
				   renew(file, &chip, err);
		chip_close(&chip);
	}
	return ret;
}

static int bring_up(struct job *job, struct error *err)
{
	sighandler_t on_broken_pipe;
	int ret;

	/* Ctrl-C, and output that nobody reads, fail the run like a bad line. */
	if (read_lines(job, survey, err) || stop_begin(err) < 0)
		return -1;
	on_broken_pipe = signal(SIGPIPE, SIG_IGN);
	ret = prepare_found_chips(&job->file, err) ?: read_lines(job, script_run_line, err);
	if (ret)
		undo_board_file(job->req, &job->file);
	signal(SIGPIPE, on_broken_pipe);
	stop_end();
	return ret;
}

static int take_down(struct job *job, struct error *err)
{
	struct error ignored;
	int ret = 0;

	if (read_lines(job, list_chip, err))
		return -1;
	/* The chips went with the module. */
	if (backend_check(&ignored))
		return 0;

	for (unsigned int i = job->file.num_chips; i--;) {
		struct error cause;

		if (destroy_if_there(job->req, job->file.chips[i].real_name, &cause))
			ret = request_fail_later(job->req, ret, &cause, err);
	}
	return ret;
}

static int load(struct job *job, struct error *err)
{
	if (script_load(job->path, &job->text, &job->size, err))
		return -1;
	/* A save that failed, or a crash just after it, leaves no bytes or only zeros. */
	if (!job->size || !*job->text)
		return error_set(err, "%s: line 1: the file is empty", file_name(job->path));
	return 0;
}

static int run_job(const struct request *req, int (*act)(struct job *job, struct error *err),
		   struct error *err)
{
	struct job *job = calloc(1, sizeof(*job));
	int ret;

	if (!job)
		return error_set(err, "out of memory");
	job->req = req;
	job->path = strdup(req->args[0]);
	strcpy(job->file.prefix, req->options[OPT_PREFIX] ?: "");

	ret = job->path ? load(job, err) ?: act(job, err) : error_set(err, "out of memory");

	board_file_forget_changes(&job->file);
	free(job->text);
	free(job->path);
	free(job);
	return ret;
}

static int parse_job(struct request *req, struct error *err)
{
	const char *prefix = req->options[OPT_PREFIX] ?: "", *fault;
	char shortest[MCS85_NAME_SIZE];

	if (req->board_file)
		return error_set(err, "a board file cannot run another");
	if (req->script && !strcmp(req->args[0], "-"))
		return error_set(err, "a script cannot read standard input; name a file");

	snprintf(shortest, sizeof(shortest), "%sx", prefix);
	fault = mcs85_name_fault(shortest);
	if (fault)
		return error_set(err, "a chip's name with the prefix '%.64s' %s", prefix, fault);

	/* The lines of a script after this one may use names that only the file knows. */
	if (req->promised)
		req->promised->any = true;
	return 0;
}

static int run_up(struct request *req, struct error *err)
{
	return run_job(req, bring_up, err);
}

static int run_down(struct request *req, struct error *err)
{
	return run_job(req, take_down, err);
}

const struct command up_command = {
	.name = "up",
	.usage = "FILE [--prefix TEXT]",
	.summary = "Make the board of a board file (as root)",
	.min_args = 1,
	.max_args = 1,
	.options = BIT(OPT_PREFIX),
	.parse = parse_job,
	.run = run_up,
};

const struct command down_command = {
	.name = "down",
	.usage = "FILE [--prefix TEXT]",
	.summary = "Destroy the chips that it makes (as root)",
	.min_args = 1,
	.max_args = 1,
	.options = BIT(OPT_PREFIX),
	.parse = parse_job,
	.run = run_down,
};
