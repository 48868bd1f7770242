// SPDX-License-Identifier: MIT
/*
 * up and down. Both first read the whole board file and change nothing, which finds its
 * mistakes and the chips that it makes. up then runs it as a script, in which each command
 * that has an ensure() accepts what is there already; if a line fails, it takes the run back.
 */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/script.h"

/* One up or down */
struct job {
	struct session *session;
	const struct mcs85_hooks *hooks;
	const char *name;
	char *text;
	size_t size;
	struct board_file file;
};

/* With @any_line, a name that is no pin's passes for a line's. */
static int read_lines(struct job *job, int (*visit)(struct request *req), bool any_line)
{
	struct script script = {
		.session = job->session,
		.name = job->name,
		.visit = visit,
		.board_file = &job->file,
		.future.any = any_line,
	};

	return script_read(&script, job->text, job->size);
}

static int list_chip(struct request *req)
{
	return req->command != &create_command ||
	       board_file_add(req->board_file, req->args[0]) ? 0 : -1;
}

static int survey(struct request *req)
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

	chip = board_file_add(file, req->args[0]);
	if (!chip)
		return -1;
	chip->saved = saved_holds(req);
	chip->found = catalog_find(file->board, chip->real_name, &entry);
	if (!chip->found)
		return 0;
	chip->found_hz = entry.clock_hz;
	return create_check_existing(req, chip->real_name);
}

static int disconnect(struct board_file *file, struct mcs85_chip *chip, __u32 pins)
{
	return wires_remove(chip, pins, file) ?: nets_leave(chip, pins, file);
}

/* Give a chip the wires, nets, switches, pulls and registers of a new one. */
static int renew(struct board_file *file, struct mcs85_chip *chip)
{
	/* A reset keeps this register and the next: the timer's count, or a ROM's latches. */
	unsigned int kept = has_timer(chip) ? MCS85_8155_REG_TIMER_LO : MCS85_8355_REG_PA;
	__u32 pins = BIT(chip->info.num_pins) - 1;
	struct mcs85_op ops[] = {
		{ .code = MCS85_OP_PULL, .mask = pins, .levels = default_pulls(chip) },
		{ .code = MCS85_OP_DRIVE, .mask = MCS85_DRIVE_OPEN, .levels = pins },
		{ .code = MCS85_OP_RESET },
		{ .code = MCS85_OP_IO_WRITE, .addr = kept },
		{ .code = MCS85_OP_IO_WRITE, .addr = kept + 1 },
	};

	return disconnect(file, chip, pins) ?:
	       mcs85_chip_batch(chip, ops, num_ports(chip) ? ARRAY_SIZE(ops) : 2, NULL, NULL);
}

/*
 * Lines such as "tick" give the same result twice only if they start from the same state.
 * A saved board has all of that, so its chips need only lose the connections that it lacks.
 */
static int prepare_found_chips(struct board_file *file)
{
	for (unsigned int i = 0; i < file->num_chips; i++) {
		const struct file_chip *own = &file->chips[i];
		struct mcs85_chip *chip __closes = NULL;

		if (!own->found || !(own->saved || file->works_chips))
			continue;
		chip = mcs85_chip_open(file->board, own->real_name, 0);
		if (!chip || (own->saved ? disconnect(file, chip, ~own->kept) : renew(file, chip)))
			return -1;
	}
	return 0;
}

static int bring_up(struct job *job)
{
	struct error cause;

	if (read_lines(job, survey, false))
		return -1;
	if (!hooks_go_on(job->hooks, 0, 0))
		return error_interrupted();
	if (!prepare_found_chips(&job->file) && !read_lines(job, script_run_line, false))
		return 0;

	cause = error_save();
	undo_board_file(&job->file, job->hooks);
	return error_restore(&cause);
}

static int take_down(struct job *job)
{
	const struct board_file *file = &job->file;
	struct error all = {};

	/* A chip whose line the file names may be gone. */
	if (read_lines(job, list_chip, true))
		return -1;
	/* The chips went with the module. */
	if (board_check(file->board))
		return 0;

	for (unsigned int i = file->num_chips; i--;) {
		if (!hooks_go_on(job->hooks, 0, 0))
			return error_interrupted();
		if (destroy_if_there(file->board, file->chips[i].real_name, job->hooks))
			error_gather(&all);
	}
	return all.number ? error_restore(&all) : 0;
}

static int check_prefix(const char *prefix)
{
	char shortest[MCS85_NAME_SIZE];
	const char *fault;

	snprintf(shortest, sizeof(shortest), "%sx", prefix ?: "");
	fault = mcs85_name_fault(shortest);
	return fault ? error_set("a chip's name with the prefix '%.64s' %s", prefix, fault) : 0;
}

static int load(struct job *job, const char *path)
{
	if (file_read(text_open(file_open(path)), job->name, SCRIPT_FILE_MAX, &job->text,
		      &job->size))
		return -1;
	/* A save that failed, or a crash just after it, leaves no bytes or only zeros. */
	for (size_t i = 0; i < job->size; i++)
		if (job->text[i])
			return 0;
	return error_set("%s: line 1: the file is empty", job->name);
}

static int run_job(struct session *session, const struct mcs85_hooks *hooks, const char *path,
		   const char *prefix, int (*act)(struct job *job))
{
	struct job *job;
	int ret;

	if (check_prefix(prefix))
		return -1;
	job = calloc(1, sizeof(*job));
	if (!job)
		return error_no_memory();
	job->session = session;
	job->hooks = hooks;
	job->name = file_name(path);
	job->file.board = session->board;
	strcpy(job->file.prefix, prefix ?: "");

	ret = load(job, path) ?: act(job);

	board_file_forget_changes(&job->file);
	free(job->text);
	free(job);
	return error_result(ret);
}

int mcs85_board_up(struct mcs85_board *board, const char *path, const char *prefix,
		   const struct mcs85_hooks *hooks)
{
	struct session session = { .board = board, .hooks = hooks };

	return run_job(&session, hooks, path, prefix, bring_up);
}

int mcs85_board_down(struct mcs85_board *board, const char *path, const char *prefix,
		     const struct mcs85_hooks *hooks)
{
	struct session session = { .board = board, .hooks = hooks };

	return run_job(&session, hooks, path, prefix, take_down);
}

static int parse_job(struct request *req)
{
	if (req->board_file)
		return error_set("a board file cannot run another");
	/* The lines of a script after this one may use names that only the file knows. */
	if (req->future)
		req->future->any = true;
	return parse_input(req, req->args[0]) ?: check_prefix(req->options[OPT_PREFIX]);
}

static int run_up(struct request *req)
{
	return run_job(req->session, &req->hooks, req->args[0], req->options[OPT_PREFIX], bring_up);
}

static int run_down(struct request *req)
{
	return run_job(req->session, &req->hooks, req->args[0], req->options[OPT_PREFIX],
		       take_down);
}

const struct command up_command = {
	.name = "up",
	.usage = "FILE [--prefix TEXT]",
	.summary = "Make the board of a board file (as root)",
	.min_args = 1,
	.max_args = 1,
	.options = OPT(PREFIX),
	.parse = parse_job,
	.run = run_up,
};

const struct command down_command = {
	.name = "down",
	.usage = "FILE [--prefix TEXT]",
	.summary = "Destroy the chips that it makes (as root)",
	.min_args = 1,
	.max_args = 1,
	.options = OPT(PREFIX),
	.parse = parse_job,
	.run = run_down,
};
