// SPDX-License-Identifier: GPL-2.0-only
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "chip.h"
#include "input.h"

/* That of the bound device @name */
int open_input(const char *name)
{
	char path[128];
	glob_t found;

	must(access("/sys/module/evdev", F_OK) && system("modprobe evdev") ? -ENOENT : 0);
	snprintf(path, sizeof(path), "/sys/class/mcs85-device/%s/device/input/*/event*", name);
	must(glob(path, 0, NULL, &found) ? -ENODEV : 0);
	snprintf(path, sizeof(path), "/dev/input%s", strrchr(found.gl_pathv[0], '/'));
	globfree(&found);
	return must(or_errno(open(path, O_RDONLY)));
}

static struct input_event next_event(int input)
{
	struct input_event event;

	must(or_errno(read(input, &event, sizeof(event))));
	return event;
}

/* Wait for a key to go down or up. */
struct input_event next_key(int input)
{
	struct input_event event;

	do
		event = next_event(input);
	while (event.type != EV_KEY);
	return event;
}

/* Whether a key's event is among those that wait. */
bool poll_key(int input)
{
	while (poll_now(input))
		if (next_event(input).type == EV_KEY)
			return true;
	return false;
}
