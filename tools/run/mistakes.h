/* SPDX-License-Identifier: GPL-2.0-only */
/* Warnings of what a beginner's program does by mistake: each once in a run. */
#ifndef MCS85_RUN_MISTAKES_H
#define MCS85_RUN_MISTAKES_H

#include "tools/run/i8279.h"
#include "tools/run/slot.h"

/**
 * struct mistakes_8155 - what the program has done to one 8155
 * @silenced: like mistakes.silenced, for this chip
 * @counts: bit 0: the count's low byte has been written; bit 1: its high byte
 * @count: those bytes
 * @unstarted: a count has been written since the last START
 * @count_addr: the first instruction that did so
 * @count_clock: and when
 */
struct mistakes_8155 {
	unsigned int silenced;
	unsigned int counts;
	uint8_t count[2];
	bool unstarted;
	uint16_t count_addr;
	uint64_t count_clock;
};

/**
 * struct mistakes - what has been said so far
 * @board: the circuit
 * @program: its images
 * @quiet: nothing is to be said
 * @said: how many warnings there have been
 * @silenced: bit n: the kind n has had its warning, or gets none
 * @runaway: the address of the last RST 7 that was only empty memory, or -1
 * @named_ports: like @silenced, for each I/O address with no chip
 * @harmless: by slot; bit n: a write to register n needs no look
 * @chips: by slot
 */
struct mistakes {
	const struct board *board;
	const struct program *program;
	bool quiet;
	unsigned int said;
	unsigned int silenced;
	int runaway;
	unsigned int named_ports[BOARD_PORTS];
	uint8_t harmless[BOARD_SLOTS];
	struct mistakes_8155 chips[BOARD_SLOTS];
};

void mistakes_init(struct mistakes *mistakes, const struct board *board,
		   const struct program *program, bool quiet);

/* Each tells of something that the CPU's current instruction does. */
void mistakes_early_push(struct mistakes *mistakes, const struct i8085 *cpu);
void mistakes_no_memory(struct mistakes *mistakes, const struct i8085 *cpu, uint16_t addr,
			bool write);
void mistakes_no_port(struct mistakes *mistakes, const struct i8085 *cpu, uint8_t port);
void mistakes_rom_store(struct mistakes *mistakes, const struct i8085 *cpu, uint16_t addr);

/* @next is the byte after the opcode. */
void mistakes_rst7(struct mistakes *mistakes, const struct i8085 *cpu, uint8_t next);

/* @addr selects one of the 8279's two registers, which is about to get @data. */
void mistakes_8279_write(struct mistakes *mistakes, const struct i8085 *cpu,
			 const struct i8279 *kdc, uint16_t addr, uint8_t data);

/* A write to an 8155's output port, or to any register of a ROM, costs only this test. */
static inline bool mistakes_is_harmless(const struct mistakes *mistakes, unsigned int part,
					uint16_t addr)
{
	return mistakes->harmless[part] >> addr % BOARD_SLOT_PORTS & 1;
}

/* Any other write to the chip in the slot @part; by the debugger's user if @cpu is NULL. */
void mistakes_8155_write(struct mistakes *mistakes, const struct i8085 *cpu, unsigned int part,
			 const struct slot *slot, uint16_t addr, uint8_t data);

/* The chips have been reset; the CPU has stopped at @clock. */
void mistakes_reset(struct mistakes *mistakes);
void mistakes_end(struct mistakes *mistakes, uint64_t clock, bool halted);

/* For mistakes_8155.c: warn of the instruction at @addr, unless @kind is in *@silenced. Add it. */
__printf(5, 6) void mistakes_warn(struct mistakes *mistakes, unsigned int *silenced,
				  unsigned int kind, uint16_t addr, const char *format, ...);

#endif /* MCS85_RUN_MISTAKES_H */
