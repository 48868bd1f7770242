/* SPDX-License-Identifier: GPL-2.0-only */
/* A board at work: the CPU, and everything on its pins. */
#ifndef MCS85_RUN_BUS_H
#define MCS85_RUN_BUS_H

#include "tools/run/i8279.h"
#include "tools/run/slot.h"
#include "tools/run/teletype.h"

/*
 * The most clocks for one bus_run(). It bounds how late the CPU sees a pin
 * that others drive, and keeps a TICK within the edges that it can hand out.
 */
#define BUS_RUN_MAX	1000

/**
 * struct bus - too large for the stack; starts zeroed
 * @cpu: the 8085
 * @board: the circuit
 * @slot: the module's chips
 * @watch: for each interrupt input, the watch that gives its edges, or -1
 * @wired: a wire leads to some chip, so any change may reach any pin
 * @kdc: the keypad's controller, if the board has one
 * @tty: the teletype, or NULL; the caller sets it
 * @ram: plain RAM, at the pages that the board says
 * @failed: a cycle has failed, and the run is over
 * @err: why
 */
struct bus {
	struct i8085 cpu;
	const struct board *board;
	struct slot slot[BOARD_SLOTS];
	int watch[I8085_INPUTS];
	bool wired;
	struct i8279 kdc;
	struct teletype *tty;
	uint8_t ram[I8085_MEM_SIZE];
	bool failed;
	struct error err;
};

/*
 * These return 0, or -1 with the cause in bus->err. bus_open() changes no chip
 * until it has them all. Call bus_close() whether it worked or not.
 */
int bus_open(struct bus *bus, const struct board *board, const struct program *program);
int bus_close(struct bus *bus);
int bus_reset(struct bus *bus);
int bus_run(struct bus *bus, uint64_t until);

void bus_press(struct bus *bus, uint8_t key);

/* Whether the CPU has halted for good, and no timer is counting its clocks */
bool bus_finished(const struct bus *bus);

#endif /* MCS85_RUN_BUS_H */
