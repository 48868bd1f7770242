/* SPDX-License-Identifier: GPL-2.0-only */
/* Bound devices, for tests. Errors are as in chip.h. */
#ifndef SELFTESTS_BOUND_H
#define SELFTESTS_BOUND_H

#include "selftests/lib/chip.h"

/* The latest request, with its outputs */
extern struct mcs85_bind last_bind;

int open_control(void);
/* @properties has spaces between them. The names of test devices begin with "t-". */
int bind_with(int control, const char *name, const char *driver, const char *properties,
	      unsigned int flags);
/* The same for the device t-d, which goes when the returned descriptor closes. */
int bind_driver(const char *driver, const char *properties);
int unbind(int control, const char *name);

#endif
