// SPDX-License-Identifier: GPL-2.0-only
/*
 * Step an 8155's timer through two periods of a square wave, and print the
 * edges. Build it with: cc timer.c -o timer
 */
#include <err.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <mcs85.h>

#define TIMER_OUT	(1U << MCS85_8155_PIN_TIMER_OUT)

static void call(int chip, unsigned long request, void *arg)
{
	if (ioctl(chip, request, arg))
		err(1, "ioctl");
}

int main(int argc, char **argv)
{
	const char *path = argc > 1 ? argv[1] : "/dev/mcs85/i8155-0";
	struct mcs85_op ops[] = {
		{ .code = MCS85_OP_IO_WRITE, .addr = MCS85_8155_REG_TIMER_LO, .data = 0x5e },
		{ .code = MCS85_OP_IO_WRITE, .addr = MCS85_8155_REG_TIMER_HI, .data = 0x42 },
		{ .code = MCS85_OP_IO_WRITE, .addr = MCS85_8155_REG_COMMAND, .data = 0xc3 },
		{ .code = MCS85_OP_TICK, .clocks = 1 + 2 * 606 },
	};
	struct mcs85_batch batch = { .ops = (uintptr_t)ops, .count = 4 };
	struct mcs85_watch watch = { .rising = TIMER_OUT, .falling = TIMER_OUT, .queue_size = 16 };
	struct mcs85_clock clock = { .hz = MCS85_CLOCK_EXTERNAL };
	struct mcs85_op reset = { .code = MCS85_OP_RESET };
	struct mcs85_state before;
	struct mcs85_event event;
	int chip = open(path, O_RDWR);

	if (chip < 0)
		err(1, "%s", path);

	call(chip, MCS85_IOC_STATE, &before);
	call(chip, MCS85_IOC_SET_CLOCK, &clock);
	call(chip, MCS85_IOC_OP, &reset);
	call(chip, MCS85_IOC_WATCH, &watch);
	call(chip, MCS85_IOC_BATCH, &batch);

	for (int i = 0; i < 4; i++) {
		if (read(watch.fd, &event, sizeof(event)) < 0)
			err(1, "read");
		printf("clock %4llu: TIMER OUT %s\n", event.clock - watch.clock,
		       event.levels & TIMER_OUT ? "rises" : "falls");
	}

	clock.hz = before.clock_hz;
	call(chip, MCS85_IOC_SET_CLOCK, &clock);
	return 0;
}
