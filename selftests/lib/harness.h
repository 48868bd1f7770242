/* SPDX-License-Identifier: GPL-2.0-only */
/* The kselftest harness, with a fixture that gives each test a new chip, "t-a". */
#ifndef SELFTESTS_HARNESS_H
#define SELFTESTS_HARNESS_H

#include <kselftest_harness.h>

#include "selftests/lib/chip.h"
#include "selftests/lib/lines.h"
#include "selftests/lib/system.h"

/* Seconds for a test that does a lot; ample under emulation and KASAN. */
#define LONG_TEST	600

/* The arguments may refer to "variant". */
#define CHIP_FIXTURE(name, type, hz, gpio)			\
	FIXTURE(name) {						\
		int fd;						\
	};							\
	FIXTURE_SETUP(name) {					\
		clean_up();					\
		self->fd = create("t-a", type, hz, gpio);	\
	}							\
	FIXTURE_TEARDOWN(name) {				\
		clean_up();					\
	}							\
	struct needs_a_semicolon

#endif
