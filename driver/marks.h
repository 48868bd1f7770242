/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Noting what untrusted users have left on a chip that is not guarded yet, so that a guard can
 * undo it or refuse; see guard.h. All of these are called under the island's lock.
 */
#ifndef MCS85_MARKS_H
#define MCS85_MARKS_H

#include "chip.h"

void mcs85_note_island(struct circuit_island *island);

/* Note who is about to move @pins, or with U32_MAX to work the chip itself. */
static inline void mcs85_note_stir(struct mcs85_chip *chip, bool trusted, u32 pins)
{
	if (trusted || !pins)
		return;
	if (!chip->guard.stirred)
		mcs85_note_island(chip->node.island);
	chip->guard.stirred |= pins;
}

/* Note who is about to write a register, or choose the clock. */
static inline void mcs85_note_registers(struct mcs85_chip *chip, bool trusted)
{
	chip->guard.marks.programmed |= !trusted;
	mcs85_note_stir(chip, trusted, U32_MAX);
}

/* With the wiring mutex too: note who has just given @pins their wires, or their net. */
static inline void mcs85_note_wiring(struct circuit_node *node, u32 pins, bool trusted)
{
	struct mcs85_marks *marks = &mcs85_node_chip(node)->guard.marks;

	marks->wiring = trusted ? marks->wiring & ~pins : marks->wiring | pins;
}

void mcs85_note_pins(struct mcs85_chip *chip, bool trusted, u32 switches, u32 pulls);
void mcs85_note_ops(struct mcs85_chip *chip, bool trusted, const struct mcs85_op *op,
		    const struct mcs85_op *end, struct mcs85_marks *before);
void mcs85_unnote_ops(struct mcs85_chip *chip, const struct mcs85_op *op,
		      const struct mcs85_op *end, const struct mcs85_marks *before);
void mcs85_note_restore(struct mcs85_chip *chip, bool trusted, const struct mcs85_marks *given);
void mcs85_spread_marks(struct circuit_island *island);
void mcs85_undo_levels(struct mcs85_chip *chip, u32 pins);

#endif
