// SPDX-License-Identifier: MIT
/* Giving a timer pulses. A signal stops a long TICK, and leaves the rest in op.clocks. */
#include <sys/param.h>

#include "tools/lib/chip.h"

/* Returns 0 after a signal too. *@left goes down by the pulses that were given. */
static int tick_some(struct mcs85_chip *chip, __u64 clocks, __u64 *left)
{
	struct mcs85_op op = { .code = MCS85_OP_TICK, .clocks = clocks };
	int ret = mcs85_chip_run(chip, &op);

	*left -= ret ? clocks - op.clocks : clocks;
	return ret && errno != EINTR ? -1 : 0;
}

static int stopped(__u64 clocks, __u64 left)
{
	if (left == clocks)
		return -1;
	return error_code(errno, "%s; %llu of %llu clocks are left", mcs85_error(), left, clocks);
}

int mcs85_chip_tick(struct mcs85_chip *chip, uint64_t clocks)
{
	__u64 left = clocks;

	do {
		if (tick_some(chip, left, &left))
			return stopped(clocks, left);
	} while (left);
	return 0;
}

int chip_tick(struct mcs85_chip *chip, __u64 clocks, const struct mcs85_hooks *hooks)
{
	__u64 left = clocks, step = 65536;

	do {
		__u64 began_ns = real_time_ns();

		if ((!hooks_go_on(hooks, 0, 0) && error_interrupted()) ||
		    tick_some(chip, MIN(left, step), &left))
			return stopped(clocks, left);
		step = next_step(step, began_ns);
	} while (left);
	return 0;
}
