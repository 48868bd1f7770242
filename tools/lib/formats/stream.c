// SPDX-License-Identifier: MIT
/*
 * A child of fork() shares its parent's open files, and has a copy of their buffers. Its
 * exit() would write those a second time, and can move the position in a file being read.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/lib/formats/stream.h"

struct stream {
	int fd;
	pid_t owner;
};

/* In a child this is -1, on which every call fails. */
static int fd_of(const struct stream *stream)
{
	return stream->owner == getpid() ? stream->fd : -1;
}

static ssize_t read_stream(void *stream, char *data, size_t size)
{
	return read(fd_of(stream), data, size);
}

static ssize_t write_stream(void *stream, const char *data, size_t size)
{
	size_t done = 0;
	ssize_t part;

	while (done < size && (part = write(fd_of(stream), data + done, size - done)) > 0)
		done += part;
	return done;
}

static int seek_stream(void *stream, off64_t *offset, int whence)
{
	*offset = lseek64(fd_of(stream), *offset, whence);
	return *offset < 0 ? -1 : 0;
}

static int close_stream(void *stream)
{
	int fd = ((struct stream *)stream)->fd;

	free(stream);
	return close(fd);
}

FILE *stream_open(int fd, const char *mode)
{
	cookie_io_functions_t calls = { read_stream, write_stream, NULL, close_stream };
	struct stream *stream;
	struct stat status;
	FILE *file;

	if (fd < 0)
		return NULL;
	if (!fstat(fd, &status) && S_ISREG(status.st_mode))
		calls.seek = seek_stream;
	stream = malloc(sizeof(*stream));
	file = stream ? fopencookie(stream, mode, calls) : NULL;
	if (file) {
		*stream = (struct stream){ fd, getpid() };
		return file;
	}
	free(stream);
	close(fd);
	return NULL;
}
