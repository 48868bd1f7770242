/* SPDX-License-Identifier: GPL-2.0-only */
/* One chip, borrowed for a run. */
#ifndef MCS85_RUN_SLOT_H
#define MCS85_RUN_SLOT_H

#include "tools/lib/chip.h"
#include "tools/run/program.h"

#define NEVER		UINT64_MAX
#define SLOT_CYCLES_MAX	2

/**
 * struct slot - a chip in use
 * @plan: its place on the board
 * @chip: the open chip
 * @mem: its memory, mapped; read-only in a ROM
 * @wired: one of its pins had a wire or a net when it was opened
 * @pulses: TIMER IN pulses given so far
 * @levels: its pins after the last exchange
 * @pulses_left: TIMER IN pulses from then until TIMER OUT next changes, or 0
 * @change: the CPU clock at which that is due, or NEVER
 * @inputs: bit n: one of its pins drives the CPU's interrupt input n
 * @timer_inputs: those of @inputs that TIMER OUT drives
 * @has_dialogue: --answer names it
 * @answered: the pins that its dialogues drive
 * @awaited: those that they wait for
 * @last_changes: changes of TIMER OUT that bus_finished() has waited for
 */
struct slot {
	const struct board_slot *plan;
	struct mcs85_chip *chip;
	uint8_t *mem;
	bool wired;
	uint64_t pulses;
	uint32_t levels;
	uint64_t pulses_left;
	uint64_t change;
	unsigned int inputs;
	unsigned int timer_inputs;
	bool has_dialogue;
	uint32_t answered;
	uint32_t awaited;
	unsigned int last_changes;
};

/* The library's board that all slots take their chips from. Open it before any of them. */
int slots_open_board(bool local);
struct mcs85_board *slots_board(void);
void slots_close_board(void);

/*
 * Opening changes nothing; close @slot->chip even if it fails. slot_take() loads the chip, and
 * stops its clock until it is closed or the process dies.
 */
int slot_open(struct slot *slot, const struct board_slot *plan);
int slot_take(struct slot *slot, const struct program *program);

/*
 * One batch: tick the timer up to CPU clock @clock, run @count cycles
 * with their results in place, and sense the pins.
 */
int slot_exchange(struct slot *slot, uint64_t clock, struct mcs85_op *cycles, size_t count);

/* Change the byte of a ROM that answers at the CPU's address @addr. */
int slot_patch_rom(const struct slot *slot, uint16_t addr, uint8_t data);

/*
 * After an exchange at @clock with a local chip on a clock of its own: set
 * @change to a CPU clock that is no later than the change. Asking again there,
 * and so on, finds the first clock that shows it.
 */
void slot_expect_own_change(struct slot *slot, uint64_t clock, unsigned int hz);

/*
 * Bring a local board's time towards CPU clock @clock, for chips on clocks of
 * their own. Returns 0 once it is there, 1 if it takes another call, or -1.
 */
int slot_pass_local_time(uint64_t clock, unsigned int hz);

/* A watcher that notes rising edges of @pin, however short the pulse; or NULL. */
struct mcs85_watcher *slot_watch(const struct slot *slot, unsigned int pin);

/* Has the pin risen since the last call? */
bool slot_watch_fired(struct mcs85_watcher *watcher);

#endif /* MCS85_RUN_SLOT_H */
