// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/run/outputs.h"
#include "tools/run/program.h"

static bool is_file(const char *path, const struct stat *file)
{
	struct stat other;

	return path && strcmp(path, "-") && !stat(path, &other) && other.st_dev == file->st_dev &&
	       other.st_ino == file->st_ino;
}

static bool is_image(const char *arg, const struct stat *file)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%.*s", (int)program_path_length(arg), arg);
	return is_file(path, file);
}

/* The other argument that names the same regular file as output @id, or NULL */
static const char *find_twin(const struct options *options, enum output id, const struct stat *file)
{
	for (char **image = options->images; *image; image++)
		if (is_image(*image, file))
			return *image;
	for (enum output other = 0; other < id; other++)
		if (is_file(options->outputs[other], file))
			return options->outputs[other];
	for (unsigned int i = 0; i < options->num_answers; i++)
		if (is_file(options->answers[i].path, file))
			return options->answers[i].path;
	return is_file(options->play, file) ? options->play : NULL;
}

/* Opened for appending, so that nothing is lost yet. */
static int open_one(struct outputs *outputs, const struct options *options, enum output id)
{
	const char *path = options->outputs[id], *twin;
	struct stat file;

	if (!strcmp(path, "-")) {
		outputs->file[id] = stdout;
		return 0;
	}

	outputs->file[id] = fopen(path, "ae");
	if (!outputs->file[id] || fstat(fileno(outputs->file[id]), &file))
		return error_set("cannot write %s: %s", path, strerror(errno));
	twin = S_ISREG(file.st_mode) ? find_twin(options, id, &file) : NULL;
	return twin ? error_set("writing %s would destroy %s", path, twin) : 0;
}

/* /dev/stdout may lead to a log that has more in it than ours. */
static bool is_standard_stream(const struct stat *file)
{
	struct stat stream;

	for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
		if (!fstat(fd, &stream) && stream.st_dev == file->st_dev &&
		    stream.st_ino == file->st_ino)
			return true;
	return false;
}

static int empty(FILE *output)
{
	struct stat file;

	if (fstat(fileno(output), &file) || !S_ISREG(file.st_mode) || is_standard_stream(&file))
		return 0;
	return ftruncate(fileno(output), 0);
}

int outputs_open(struct outputs *outputs, const struct options *options)
{
	for (enum output id = 0; id < OUTPUTS; id++)
		if (options->outputs[id] && open_one(outputs, options, id))
			return -1;

	for (enum output id = 0; id < OUTPUTS; id++)
		if (outputs->file[id] && empty(outputs->file[id]))
			return error_set("cannot write %s: %s", options->outputs[id],
					 strerror(errno));
	return 0;
}

int outputs_close(struct outputs *outputs, const struct options *options)
{
	int ret = 0;

	for (enum output id = 0; id < OUTPUTS; id++) {
		FILE *file = outputs->file[id];
		bool missed;

		if (!file || file == stdout)
			continue;
		missed = ferror(file);
		if (fclose(file))
			ret = error_set("cannot write %s: %s", options->outputs[id],
					strerror(errno));
		else if (missed)
			ret = error_set("cannot write all of %s", options->outputs[id]);
	}
	return ret;
}
