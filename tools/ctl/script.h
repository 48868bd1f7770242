/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TOOLS_CTL_SCRIPT_H
#define TOOLS_CTL_SCRIPT_H

#include "tools/ctl/request.h"

#define SCRIPT_FILE_MAX	(16 * 1024 * 1024)
#define SCRIPT_LINE_MAX	32768

/**
 * struct script - a reader of commands
 * @name: for messages
 * @line: how many lines it has read
 * @visit: gets each parsed command; with NULL, the text is only checked
 */
struct script {
	const char *name;
	unsigned int line;
	int (*visit)(struct request *req, struct error *err);
};

/* Read whole lines of decoded text, up to the first failure. */
int script_read(struct script *script, const char *text, size_t size, struct error *err);

#endif
