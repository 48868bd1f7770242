// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/lib/formats/file.h"

const char *file_name(const char *path)
{
	return strcmp(path, "-") ? path : "stdin";
}

FILE *file_open(const char *path)
{
	int fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) :
				     fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
	FILE *file = stream_open(fd, "r");

	if (!file)
		error_reading();
	return file;
}

const char *temporary_directory(void)
{
	const char *dir = getenv("TMPDIR");

	return dir && *dir ? dir : "/tmp";
}

FILE *file_create(const char *path)
{
	if (strcmp(path, "-"))
		return stream_open(open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), "w");
	/* What the program has printed comes first. */
	fflush(stdout);
	return stream_open(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0), "w");
}

int file_temporary(void)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s/mcs85-XXXXXX", temporary_directory());
	fd = mkostemp(path, O_CLOEXEC);
	if (fd >= 0)
		unlink(path);
	return fd;
}

int error_reading(void)
{
	if (errno == EILSEQ)
		return error_set("it is marked as UTF-16, but is cut short or damaged");
	return error_code(errno, "%m");
}

/* Reads one byte past @max, so pipes and devices are refused as fast as files. */
static int read_all(FILE *file, char *data, size_t max, size_t *size)
{
	*size = fread(data, 1, max + 1, file);
	if (ferror(file))
		return error_reading();
	if (*size > max)
		return error_code(EFBIG, "the file is too large; the limit is %zu KiB", max / 1024);
	return 0;
}

int file_read(FILE *file, const char *name, size_t max, char **data, size_t *size)
{
	int ret;

	*data = NULL;
	if (!file)
		return error_prefix("%s", name);
	*data = malloc(max + 1);
	ret = *data ? read_all(file, *data, max, size) : error_no_memory();
	fclose(file);
	if (!ret)
		return 0;

	free(*data);
	*data = NULL;
	return error_prefix("%s", name);
}

int file_flush(FILE *file, const char *name)
{
	if (!ferror(file) && !fflush(file))
		return 0;
	if (errno == EINTR)
		return error_code(errno, "%s is not being read, so its end is missing", name);
	return error_code(errno, "cannot write to %s: %m", name);
}
