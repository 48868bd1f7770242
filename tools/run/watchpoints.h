/* SPDX-License-Identifier: GPL-2.0-only */
/* The debugger's stops at a read or write of an address or a port. */
#ifndef MCS85_RUN_WATCHPOINTS_H
#define MCS85_RUN_WATCHPOINTS_H

#include "tools/run/bus.h"
#include "tools/run/disasm.h"

#define WATCHPOINTS_MAX		64
#define INSTRUCTION_CYCLES_MAX	5

#define WATCH_READ	BIT(0)
#define WATCH_WRITE	BIT(1)

/* A watchpoint, or a bus cycle. A cycle is of one of the @kinds, and has @data. */
struct access {
	bool io;
	uint16_t addr;
	unsigned int kinds;
	uint8_t data;
};

/**
 * struct watchpoints - starts zeroed
 * @list: those that are set
 * @count: how many
 * @cycles: what the CPU has done since watchpoints_check()
 * @num_cycles: how many
 * @ops: the CPU's hooks, by which each cycle gets into @cycles
 * @write_page: the CPU's own, which it has given up
 */
struct watchpoints {
	struct access list[WATCHPOINTS_MAX];
	unsigned int count;
	struct access cycles[INSTRUCTION_CYCLES_MAX];
	unsigned int num_cycles;
	struct i8085_ops ops;
	uint8_t *write_page[I8085_PAGES];
};

/* From now on every cycle of the CPU passes through here, so no other run pays for this. */
void watchpoints_attach(struct watchpoints *watchpoints, struct bus *bus);

/* One that is set at the same place gets the new @watch->kinds. */
int watchpoints_add(struct watchpoints *watchpoints, const struct access *watch);

/* Returns whether there was one. */
bool watchpoints_remove(struct watchpoints *watchpoints, bool io, uint16_t addr);

void watchpoint_print(const struct access *watch);

/* @instruction has run. Puts the cycles that a watchpoint is for in @hits, and counts them. */
unsigned int watchpoints_check(struct watchpoints *watchpoints, const struct board *board,
			       const struct instruction *instruction, struct access *hits);

#endif /* MCS85_RUN_WATCHPOINTS_H */
