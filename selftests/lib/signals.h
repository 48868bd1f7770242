/* SPDX-License-Identifier: GPL-2.0-only */
/* Nets and stimuli, for tests. Errors are as in chip.h. */
#ifndef SELFTESTS_SIGNALS_H
#define SELFTESTS_SIGNALS_H

#include "selftests/lib/chip.h"

#define PULL_UP		0
#define PULL_DOWN	1

enum { BY_TIME, BY_CLOCKS };

/* join(PULL_UP, { fd, pin }, ...) makes one net of the pins. */
#define join(flags, ...) \
	join_pins(flags, (struct chip_pin[]){ __VA_ARGS__ }, \
		  sizeof((struct chip_pin[]){ __VA_ARGS__ }) / sizeof(struct chip_pin))

struct chip_pin {
	int fd;
	unsigned int pin;
};

int join_pins(unsigned int flags, const struct chip_pin *pins, unsigned int count);
int leave_net(int fd, unsigned int pin);

/* A stimulus's descriptor blocks. */
int open_stimulus(int fd, unsigned int axis, unsigned int queue_size);
int play(int stimulus, const struct mcs85_record *records, size_t count);
int play_toggles(int stimulus, unsigned int pin, __u64 first, __u64 apart, size_t count);
struct mcs85_progress progress(int stimulus);

/* The steps of a dialogue */
#define AWAIT(pin, level)	{ 0, PIN(pin), MCS85_STEP_AWAIT | (level) << (pin) }
#define NEVER(pin, level)	{ 0, MCS85_STEP_NEVER | PIN(pin), \
				  MCS85_STEP_AWAIT | (level) << (pin) }
#define DRIVE(pin, level)	{ 0, PIN(pin), (level) << (pin) }
#define SENSE_AFTER(delay)	{ .when = delay }
#define END			{ .when = MCS85_STEP_END }

int open_dialogue(int fd, unsigned int axis, unsigned int queue_size, __u32 drives);
/* Start one that goes through @count steps @rounds times, and ends. */
int talk(int fd, unsigned int axis, const struct mcs85_record *steps, size_t count, size_t rounds);

#endif
