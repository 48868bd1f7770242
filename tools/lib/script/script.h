/* SPDX-License-Identifier: MIT */
#ifndef LIBMCS85_SCRIPT_H
#define LIBMCS85_SCRIPT_H

#include "tools/lib/script/request.h"
#include "tools/lib/script/saved.h"

#define SCRIPT_FILE_MAX	(16 * 1024 * 1024)
#define SCRIPT_LINE_MAX	32768

/**
 * struct script - a reader of commands
 * @name: for messages
 * @line: how many lines it has read
 * @visit: gets each parsed command; with NULL, the text is only checked
 * @board_file: what up or down knows about it, or NULL
 * @promised: the line names in the text so far
 * @saved: the saved board in the text so far
 */
struct script {
	const char *name;
	unsigned int line;
	int (*visit)(struct request *req, struct error *err);
	struct board_file *board_file;
	struct promises promised;
	struct saved saved;
};

/* Room for a name in quotes, if it is all apostrophes */
struct quoted {
	char text[sizeof("''") + MCS85_GPIO_NAME_MAX * (sizeof("'\"'\"'") - 1)];
};

/* A label, a line's name or a consumer, as one word of a script or of a shell. */
const char *script_quote(const char *name, struct quoted *quoted);

/* Read and decode a file. The caller frees *@text. */
int script_load(const char *path, char **text, size_t *size, struct error *err);

/* Read all of a decoded text, up to the first failure. */
int script_read(struct script *script, const char *text, size_t size, struct error *err);

/* Check the text of a saved board that lacks only its "end", and give the checksum for that. */
int script_checksum(const char *text, size_t size, __u32 *checksum, struct error *err);

/* The visitor that runs each command. */
int script_run_line(struct request *req, struct error *err);

#endif
