// SPDX-License-Identifier: MIT
/* Replacing a file only with a whole one, whenever the process or the machine stops. */
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/lib/files/replace.h"
#include "tools/lib/formats/file.h"

#define OWN_FDS	"/proc/self/fd"

static int write_text(FILE *file, const char *name, const char *text, size_t size)
{
	fwrite(text, 1, size, file);
	return file_flush(file, name);
}

/* Where it can, this makes a file with no name, of which a killed process leaves nothing. */
static int open_beside(const char *target, char temporary[PATH_MAX], bool *is_named)
{
	char copy[PATH_MAX];
	const char *directory;
	int fd;

	snprintf(copy, sizeof(copy), "%s", target);
	directory = dirname(copy);
	snprintf(temporary, PATH_MAX, "%s/.mcs85-%llx.new", directory, real_time_ns());
	fd = access(OWN_FDS, F_OK) ? -1 : open(directory, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
	*is_named = fd < 0;
	return *is_named ? open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : fd;
}

static int give_name(int fd, const char *name)
{
	char path[sizeof(OWN_FDS "/2147483647")];

	snprintf(path, sizeof(path), OWN_FDS "/%d", fd);
	return linkat(AT_FDCWD, path, AT_FDCWD, name, AT_SYMLINK_FOLLOW);
}

/* Only root can give a file away, and FAT has neither owners nor modes. Neither is a failure. */
static void inherit(int fd, const struct stat *old)
{
	bool has_group = !fchown(fd, old->st_uid, old->st_gid) || !fchown(fd, -1, old->st_gid);

	fchmod(fd, old->st_mode & (has_group ? 0777 : 0707));
}

/* @old is the file that is there, or NULL. */
static int replace(const char *target, const struct stat *old, const char *text, size_t size)
{
	char temporary[PATH_MAX];
	bool is_named;
	int fd = open_beside(target, temporary, &is_named), ret;
	FILE *file = stream_open(fd, "w");

	if (!file)
		return error_code(errno, "cannot create %s: %m", target);
	if (old)
		inherit(fd, old);
	ret = write_text(file, target, text, size);
	if (!ret && (fsync(fd) || (!is_named && give_name(fd, temporary)) ||
		     rename(temporary, target)))
		ret = error_code(errno, "cannot write to %s: %m", target);
	if (ret)
		unlink(temporary);
	fclose(file);
	return ret;
}

int file_replace(const char *path, const char *text, size_t size)
{
	char target[PATH_MAX];
	struct stat old;
	FILE *file;
	int ret;

	if (!strcmp(path, "-"))
		return write_text(stdout, "stdout", text, size);
	if (lstat(path, &old))
		return replace(path, NULL, text, size);
	if (stat(path, &old))
		return error_code(errno, "cannot follow the link %s: %m", path);
	if (S_ISREG(old.st_mode))
		return replace(realpath(path, target) ?: path, &old, text, size);

	/* A pipe or a device must stay what it is. */
	file = file_create(path);
	if (!file)
		return error_code(errno, "cannot create %s: %m", path);
	ret = write_text(file, path, text, size);
	fclose(file);
	return ret;
}
