/* SPDX-License-Identifier: MIT */
/* Bound devices, beside the public calls: the steps from a user's words to a device, and back. */
#ifndef LIBMCS85_DEVICE_H
#define LIBMCS85_DEVICE_H

#include <stdio.h>

#include "core/circuit/property.h"
#include "tools/lib/chip.h"

#define DEVICE_DIR	"/sys/class/mcs85-device"

int device_check_name(const char *name);

/* Describe a device as the user has, and check all that does not depend on its chips. */
int device_plan(struct mcs85_device *device, const char *name, const char *driver,
		const char *const *properties, size_t count, unsigned int flags);

/* Call @visit for each line of a device until it fails. What it changes is written back. */
int device_visit_lines(struct mcs85_device *device,
		       int (*visit)(struct circuit_line *line, void *data), void *data);

/* For such a visit: give the line the true names of @chip and of its pin, as the kernel wants. */
int device_resolve_line(struct circuit_line *line, const struct mcs85_chip *chip);

/* Make a device whose lines have been resolved. */
int device_bind(struct mcs85_board *board, const struct mcs85_device *device,
		const struct mcs85_hooks *hooks);

/* Describe the device of that name. Fails with ENOENT if there is none. */
int device_lookup(struct mcs85_board *board, const char *name, struct mcs85_device *device);

/* Its "bind" line, for a script or a shell */
void device_print(const struct mcs85_device *device, FILE *file);

/* kernel/device.c; these fail with errno alone. @complaint gets the driver's last logged words. */
int kernel_bind(struct mcs85_board *board, struct mcs85_bind *request, struct error *complaint);
int kernel_act_on_device(struct mcs85_board *board, unsigned long command, const char *name);
int kernel_read_device(const char *name, struct mcs85_device *device);

#endif
