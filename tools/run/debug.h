/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The debugger. debug.c reads commands and runs the CPU, debug_view.c shows and
 * changes state, and debug_pins.c works the pins.
 */
#ifndef MCS85_RUN_DEBUG_H
#define MCS85_RUN_DEBUG_H

#include "tools/run/machine.h"
#include "tools/run/watchpoints.h"

/* Serve commands until the user is done. Returns how the run ended. */
enum stop debug_session(struct machine *machine);

/* The rest is shared by the three files. */

/**
 * struct debugger - too large for the stack
 * @machine: the board
 * @breakpoint: for each address, whether one is set
 * @watchpoints: the other places to stop at
 * @end: why the run has ended, or STOP_NONE while it can go on
 * @quit: the user is done
 */
struct debugger {
	struct machine *machine;
	bool breakpoint[I8085_MEM_SIZE];
	struct watchpoints watchpoints;
	enum stop end;
	bool quit;
};

/* A command. @args are the words after its name, as many as it allows, and then NULL. */
typedef int debug_fn(struct debugger *debugger, char **args);

debug_fn debug_regs, debug_dis, debug_mem, debug_set, debug_io, debug_drive, debug_sense;

/* Like parse_number(), but it refuses "0010", which looks like a listing's hex and is not. */
int debug_number(const char *text, const char *what, __u64 max, __u64 *value);

/* A number, or the name of a 16-bit register that holds it */
int debug_address(const struct debugger *debugger, const char *text, uint16_t *addr);

/* One line of a listing. Returns the address of the next instruction. */
uint16_t debug_list(struct debugger *debugger, uint16_t addr);

#endif /* MCS85_RUN_DEBUG_H */
