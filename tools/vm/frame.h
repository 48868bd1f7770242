/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the relay on the host and the agent in the guest say to each other over
 * one virtio port. Both are built by the same compiler for the same machine, so
 * structures travel as they are.
 */
#ifndef MCS85_VM_FRAME_H
#define MCS85_VM_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/ioctl.h>
#include <time.h>

#define FRAME_DATA_MAX		16384
#define HEARTBEAT_SECONDS	5

enum frame_type {
	/* Host to guest */
	FRAME_START,		/* struct frame_start; always the first */
	FRAME_STDIN,		/* bytes; none means end of file */
	FRAME_RESIZE,		/* struct winsize */
	FRAME_GOODBYE,		/* the answer to FRAME_FINISHED */

	/* Guest to host */
	FRAME_STDOUT,		/* bytes */
	FRAME_STDERR,		/* bytes */
	FRAME_HEARTBEAT,
	FRAME_FINISHED,		/* the command has ended and its output is sent */
};

struct frame_start {
	bool terminal;		/* stdin and stdout are a terminal */
	bool stderr_terminal;	/* and so is stderr */
	struct winsize size;
	/* A guest from a snapshot has the clock and the random numbers of its boot. */
	struct timespec now;
	char seed[32];
};

struct frame {
	enum frame_type type;
	unsigned int length;
	union {
		char bytes[FRAME_DATA_MAX];
		struct frame_start start;
		struct winsize size;
	};
};

static inline size_t frame_size(const struct frame *frame)
{
	return offsetof(struct frame, bytes) + frame->length;
}

/* These wait until they are done, and return false on an error or end of file. */
bool write_all(int fd, const void *data, size_t length);
bool frame_read(int fd, struct frame *frame);
bool frame_write(int fd, const struct frame *frame);

#endif
