/* SPDX-License-Identifier: GPL-2.0-only */
/* The fixture for tests of the guard. The "user" is this process, as nobody. */
#ifndef SELFTESTS_GUARD_H
#define SELFTESTS_GUARD_H

#include <sys/stat.h>

#include "selftests/lib/bound.h"
#include "selftests/lib/harness.h"
#include "selftests/lib/signals.h"

#define NOBODY	65534
#define KEY	"key/gpios=t-h.P0 key/linux,code=148"

/* A header t-h, whose P0 is the key, a second one t-g, and an 8155 t-a; all with two files */
FIXTURE(guard) {
	int h, g, a;
	int user_h, user_g, user_a;
};

/* With its effective user, a process loses its capabilities, and gets them back. */
static void be_root(bool root)
{
	must(or_errno(seteuid(root ? 0 : NOBODY)));
}

static int open_as_user(const char *name)
{
	char path[64];
	int fd;

	snprintf(path, sizeof(path), "/dev/mcs85/%s", name);
	must(or_errno(chmod(path, 0666)));
	be_root(false);
	fd = must(open_chip(name, O_RDWR));
	be_root(true);
	return fd;
}

static int request_as_user(const char *name, const char *side, unsigned int pin, __u64 flags,
			   __u64 value)
{
	int gpiochip = must(open_gpiochip(name, side)), ret;

	be_root(false);
	ret = request_lines(gpiochip, pin, 1, flags, value);
	be_root(true);
	close(gpiochip);
	return ret;
}

FIXTURE_SETUP(guard)
{
	clean_up();
	self->h = create("t-h", MCS85_TYPE_HEADER, EXTERNAL, "pins");
	self->g = create("t-g", MCS85_TYPE_HEADER, EXTERNAL, "pins");
	self->a = create("t-a", 8155, EXTERNAL, "both");
	self->user_h = open_as_user("t-h");
	self->user_g = open_as_user("t-g");
	self->user_a = open_as_user("t-a");
}

FIXTURE_TEARDOWN(guard)
{
	clean_up();
}

#endif
