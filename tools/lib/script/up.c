// SPDX-License-Identifier: MIT
/*
 * up and down. Both first read the whole board file and change nothing, which finds its
 * mistakes and the chips that it makes. up then runs it as a script, in which each command
 * that has an ensure() accepts what is there already.
 *
 * On the kernel's board each has a handle of its own, which holds the turn and owns what up
 * makes until its last step. So a killed up leaves no chip. Chips that were there are saved
 * before their first change, and a failed up brings those saved boards up in its turn.
 */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/script.h"

#define TURN_POLL_NS	(10 * NSEC_PER_MSEC)
/* How many of those pass before the user is told */
#define TURN_POLLS	1000

/**
 * struct job - one up or down
 * @session: the caller's, but with the job's own handle of the board; first, for job_of()
 * @caller: the caller's as it is
 * @hooks: the caller's, or NULL
 * @name: the file's, for messages
 * @text: the file
 * @size: its length
 * @past_creates: a line that makes no chip has been seen
 * @failures: of down, which goes on after one
 * @file: what is known of the file
 */
struct job {
	struct session session;
	const struct session *caller;
	const struct mcs85_hooks *hooks;
	const char *name;
	char *text;
	size_t size;
	bool past_creates;
	struct error failures;
	struct board_file file;
};

/* The job whose file a line is in */
static struct job *job_of(const struct request *req)
{
	return (struct job *)req->session;
}

/* With @any_line, a name that is no pin's passes for a line's. */
static int read_lines(struct job *job, int (*visit)(struct request *req), bool any_line)
{
	struct script script = {
		.session = &job->session,
		.name = job->name,
		.visit = visit,
		.board_file = &job->file,
		.future.any = any_line,
	};

	return script_read(&script, job->text, job->size);
}

/* Make the new chips at the head of the file, which is slow, before any that exists is touched. */
static int create_early(struct request *req)
{
	struct job *job = job_of(req);

	job->past_creates |= req->command != &create_command && req->command != &format_command;
	if (job->past_creates || req->command != &create_command ||
	    board_file_chip(&job->file, req->args[0])->found)
		return 0;
	return script_run_line(req);
}

static bool finds_chips(const struct board_file *file)
{
	for (unsigned int i = 0; i < file->num_chips; i++)
		if (file->chips[i].found)
			return true;
	return false;
}

static int run_lines(struct job *job)
{
	job->file.twins = mcs85_board_open_local();
	if (!job->file.twins)
		return error_no_memory();
	if (read_lines(job, survey_line, false))
		return -1;
	if (!hooks_go_on(job->hooks, 0, 0))
		return error_interrupted();
	/* A driver must not see its chip start again, and has to set its pins up afresh. */
	if (finds_chips(&job->file) &&
	    (read_lines(job, create_early, false) ||
	     (job->file.works_chips && read_lines(job, bind_start_again, false)) ||
	     renew_found_chips(&job->file)))
		return -1;
	return read_lines(job, script_run_line, false);
}

/* What cannot go now, because it is in use, goes with the job's handle. */
static void remove_new_chips(const struct board_file *file)
{
	if (!mcs85_board_is_local(file->board)) {
		mcs85_board_clear(file->board);
		return;
	}
	for (unsigned int i = 0; i < file->num_chips; i++)
		if (file->chips[i].made)
			mcs85_board_destroy(file->board, file->chips[i].real_name);
}

static int go_back_to(struct job *failed, const struct checkpoint *checkpoint)
{
	struct mcs85_board *board = failed->file.board;
	struct job *job = calloc(1, sizeof(*job));
	struct error cause;
	int ret;

	if (!job)
		return error_no_memory();
	job->session.board = board;
	job->name = "their saved state";
	job->text = checkpoint->text;
	job->size = checkpoint->size;
	job->file.board = board;
	job->file.undoes = &failed->file;
	job->file.origin = checkpoint;
	ret = run_lines(job);
	cause = error_save();

	/* It has made every chip that was gone. Only those stay that the failed file destroyed. */
	for (unsigned int i = 0; i < job->file.num_chips; i++) {
		struct file_chip *chip = &job->file.chips[i];
		struct old_chip old = board_file_old(&failed->file, chip->name);

		if (chip->made && old.destroyed && old.checkpoint == checkpoint) {
			chip->made = false;
			mcs85_board_keep(board, chip->name);
		}
	}
	remove_new_chips(&job->file);
	board_file_clear(&job->file);
	free(job);
	return ret ? error_restore(&cause) : 0;
}

/* Returns true if some island has not gone back. */
static bool go_back(struct job *job, bool warn)
{
	bool failed = false;

	for (const struct checkpoint *each = job->file.checkpoints; each; each = each->earlier) {
		if (!go_back_to(job, each))
			continue;
		failed = true;
		if (warn)
			hooks_warn(job->hooks, "cannot put some chips back: %s", mcs85_error());
	}
	return failed;
}

static int hand_over(const struct job *job)
{
	struct mcs85_board *board = job->file.board;

	if (!board->backend->hand_over ||
	    !board->backend->hand_over(board, job->caller->keeps_chips ? NULL : job->caller->board))
		return 0;
	return board_failed(board, "a chip of the file");
}

static int bring_up(struct job *job)
{
	struct error cause;

	if (!run_lines(job) && !hand_over(job))
		return 0;

	cause = error_save();
	remove_new_chips(&job->file);
	/*
	 * What another user had left on a chip cannot come back while a wire of this run leads
	 * from there to a driver. That wire may go only with a later island, hence the second try.
	 */
	if (go_back(job, false))
		go_back(job, true);
	board_file_rebind(&job->file, job->hooks);
	return error_restore(&cause);
}

static int list_chip(struct request *req)
{
	return req->command != &create_command ||
	       board_file_add(req->board_file, req->args[0]) ? 0 : -1;
}

/* A chip is the file's, and so counts as found, only if up would accept it. */
static int claim_chip(struct request *req)
{
	struct file_chip *chip = board_file_chip(req->board_file, req->args[0]);
	const char *difference;
	int refused = create_compare(req, chip->real_name, &difference);

	if (refused > 0)
		return error_set("%s %s, so it is not this file's, and stays", chip->real_name,
				 difference);
	/* One that is gone may have left its directory in configfs. */
	chip->found = !refused || chip_has_gone();
	return chip->found ? 0 : -1;
}

static int take_line_down(struct request *req)
{
	const struct command *command = req->command;

	if (command == &create_command ? claim_chip(req) :
					 command->take_down && command->take_down(req))
		error_gather(&job_of(req)->failures);
	return 0;
}

static int take_down(struct job *job)
{
	const struct board_file *file = &job->file;

	/* A chip whose line the file names may be gone. */
	if (read_lines(job, list_chip, true))
		return -1;
	/* The chips went with the module. */
	if (board_check(file->board))
		return 0;
	if (read_lines(job, take_line_down, true))
		return -1;

	for (unsigned int i = file->num_chips; i--;) {
		if (!hooks_go_on(job->hooks, 0, 0))
			return error_interrupted();
		if (file->chips[i].found &&
		    destroy_if_there(file->board, file->chips[i].real_name, job->hooks))
			error_gather(&job->failures);
	}
	return job->failures.number ? error_restore(&job->failures) : 0;
}

/* Whoever cannot make chips, or has no module, goes ahead without a turn. */
static int await_turn(const struct job *job)
{
	struct mcs85_board *board = job->file.board;

	for (unsigned int polls = 1; board->backend->try_turn(board); polls++) {
		if (errno == EACCES || errno == ENODEV || errno == ENXIO)
			return 0;
		if (errno != EWOULDBLOCK)
			return error_code(errno, CONTROL_NODE ": %m");
		if (!hooks_go_on(job->hooks, 0, 0))
			return error_interrupted();
		if (polls == TURN_POLLS)
			hooks_warn(job->hooks, "still waiting for another up or down to end");
		mcs85_board_sleep(board, TURN_POLL_NS);
	}
	return 0;
}

static int in_turn(struct job *job, int (*act)(struct job *job))
{
	struct mcs85_board *board = job->caller->board;
	bool is_shared = board->backend->try_turn;
	int ret;

	if (is_shared)
		board = kernel_board_new();
	if (!board)
		return -1;
	job->session.board = board;
	job->file.board = board;
	ret = is_shared && await_turn(job) ? -1 : act(job);
	if (is_shared)
		mcs85_board_close(board);
	return ret;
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
	job->session = *session;
	job->session.keeps_chips = false;
	job->caller = session;
	job->hooks = hooks;
	job->name = file_name(path);
	strcpy(job->file.prefix, prefix ?: "");

	ret = load(job, path) ?: in_turn(job, act);

	board_file_clear(&job->file);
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
