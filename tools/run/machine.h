/* SPDX-License-Identifier: GPL-2.0-only */
/* Runs a board, in time with the wall clock if asked, until there is a reason to stop. */
#ifndef MCS85_RUN_MACHINE_H
#define MCS85_RUN_MACHINE_H

#include "tools/run/console.h"
#include "tools/run/disasm.h"

enum stop {
	STOP_NONE,
	STOP_PAUSE,	/* struct pause asked for it; the run can go on */
	STOP_SIGNAL,	/* see signals.h */
	STOP_HLT,	/* --until hlt */
	STOP_ADDRESS,	/* --until ADDR */
	STOP_FINISHED,	/* see bus_finished() */
	STOP_CLOCKS,
	STOP_DIALOGUE,	/* one has failed */
	STOP_QUIT,	/* by the user */
	STOP_FAILED,	/* see bus->err */
	STOP_OUTPUT,	/* a file cannot be written */
};

/* What the CPU has just done: an instruction, or else the call that an interrupt makes. */
struct step {
	struct instruction instruction;	/* of size 0 for an interrupt */
	uint16_t sp;			/* before it */
};

/* A debugger's say. Each hook returns whether to pause. */
struct pause {
	/* The instruction at @addr is next. */
	bool (*before)(void *context, uint16_t addr);
	bool (*after)(void *context, const struct step *step);
	void *context;
};

/**
 * struct machine - too large for the stack; starts zeroed
 * @bus: the board
 * @console: standard input and output
 * @options: the command line
 * @trace: the file of --trace, or NULL
 * @ran_ns: wall time for which the clock has run
 */
struct machine {
	struct bus bus;
	struct console console;
	const struct options *options;
	FILE *trace;
	uint64_t ran_ns;
};

/* @pause may be NULL. The chips have had every clock when this returns. */
enum stop machine_run(struct machine *machine, const struct pause *pause);

/*
 * After the run: keep the CPU still, and let the clock go on while a dialogue needs nothing
 * but time. Returns STOP_NONE, or what has cut that short.
 */
enum stop machine_play_out(struct machine *machine);

#endif /* MCS85_RUN_MACHINE_H */
