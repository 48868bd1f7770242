/* SPDX-License-Identifier: MIT */
#ifndef LIBMCS85_SCRIPT_H
#define LIBMCS85_SCRIPT_H

#include "tools/lib/script/answer.h"
#include "tools/lib/script/saved.h"

#define SCRIPT_FILE_MAX	(16 * 1024 * 1024)

/**
 * struct script - a reader of commands
 * @session: where they run
 * @name: for messages
 * @line: how many lines it has read
 * @visit: gets each parsed command; with NULL, the text is only checked
 * @board_file: what up or down knows about it, or NULL
 * @future: the line names in the text so far
 * @saved: the saved board in the text so far
 * @answers: the dialogues that it has started
 */
struct script {
	struct session *session;
	const char *name;
	unsigned int line;
	int (*visit)(struct request *req);
	struct board_file *board_file;
	struct future_lines future;
	struct saved saved;
	struct answers answers;
};

/* Read all of a text, up to the first failure. */
int script_read(struct script *script, const char *text, size_t size);

/* Check the text of a saved board that lacks only its "end", and give the checksum for that. */
int script_checksum(struct mcs85_board *board, const char *text, size_t size, __u32 *checksum);

/* Check a file, and then visit its commands; or those of a pipe at "-", as they come. */
int script_run(struct session *session, const char *path, int (*visit)(struct request *req));

/* The visitor that runs a command, and then asks the session's hooks whether to go on. */
int script_run_line(struct request *req);

#endif
