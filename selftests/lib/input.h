/* SPDX-License-Identifier: GPL-2.0-only */
/* Input devices, for tests of drivers that make one. */
#ifndef SELFTESTS_INPUT_H
#define SELFTESTS_INPUT_H

#include <linux/input.h>
#include <stdbool.h>

int open_input(const char *name);
struct input_event next_key(int input);
bool poll_key(int input);

#endif
