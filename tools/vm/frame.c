// SPDX-License-Identifier: GPL-2.0-only
/* Whole frames over a byte stream. */

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "frame.h"

static bool read_all(int fd, void *data, size_t length)
{
	for (size_t done = 0; done < length;) {
		ssize_t n = read(fd, (char *)data + done, length - done);

		if (n > 0)
			done += n;
		else if (n == 0 || errno != EINTR)
			return false;
	}
	return true;
}

bool write_all(int fd, const void *data, size_t length)
{
	struct pollfd room = { .fd = fd, .events = POLLOUT };

	for (size_t done = 0; done < length;) {
		ssize_t n = write(fd, (const char *)data + done, length - done);

		if (n >= 0)
			done += n;
		else if (errno == EAGAIN)	/* an inherited descriptor may not block */
			poll(&room, 1, -1);
		else if (errno != EINTR)
			return false;
	}
	return true;
}

bool frame_read(int fd, struct frame *frame)
{
	return read_all(fd, frame, offsetof(struct frame, bytes)) &&
	       frame->length <= FRAME_DATA_MAX &&
	       read_all(fd, frame->bytes, frame->length);
}

bool frame_write(int fd, const struct frame *frame)
{
	return write_all(fd, frame, frame_size(frame));
}
