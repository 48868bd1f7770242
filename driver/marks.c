// SPDX-License-Identifier: GPL-2.0-only
/*
 * What untrusted users have left on a chip; see marks.h.
 *
 * They can change an 8155's registers without writing any: by a strobe, a read of a strobed port,
 * or clocks for a running timer, and through root's wires as well. To follow each edge would slow
 * the circuit. So a chip only notes that it has been "stirred", and mcs85_spread_marks() later
 * marks every chip that may have heard. A reset needs no mark: it leaves what root's own would.
 */
#include "gpio/gpio.h"
#include "marks.h"

/* Root's resets matter on the whole island from now on, so have its operations noted. */
void mcs85_note_island(struct circuit_island *island)
{
	unsigned int i;

	for (i = 0; i < island->size; i++)
		WRITE_ONCE(mcs85_node_chip(island->nodes[i])->guard.visited, true);
}

/* The pins whose edges would change the chip's registers now */
static u32 heard_pins(const struct circuit_node *node)
{
	const struct i8155 *i8155 = &node->ic.i8155;

	if (!node->ic.part->has_timer)
		return 0;
	return (i8155->strobed & ~i8155->pins.driven) |
	       (i8155_timer_running(&i8155->timer) ? I8155_TIMER_IN : 0);
}

static u32 played_pins(const struct circuit_node *node)
{
	const struct circuit_stimulus *stimulus;
	u32 pins = 0;

	for (stimulus = node->stimuli; stimulus; stimulus = stimulus->next)
		pins |= stimulus->untrusted_pins;
	return pins;
}

/* The pins that untrusted users go on moving with no further note */
static u32 restless_pins(const struct mcs85_chip *chip)
{
	const struct mcs85_gpio *gpio = READ_ONCE(chip->gpio[MCS85_SIDE_PINS]);
	const struct circuit_node *node = &chip->node;

	if (chip->guard.marks.programmed && heard_pins(node))
		return U32_MAX;
	return played_pins(node) | (gpio ? gpio->untrusted & node->line_driven : 0) |
	       (chip->guard.marks.wiring & (node->wired | node->netted));
}

/*
 * Count each chip as programmed if a stir may have reached its registers. Call this before
 * marks are read or cleared, and before wires or nets change.
 */
void mcs85_spread_marks(struct circuit_island *island)
{
	bool stirred = false;
	unsigned int i;

	for (i = 0; i < island->size; i++) {
		struct mcs85_chip *chip = mcs85_node_chip(island->nodes[i]);

		chip->guard.stirred |= restless_pins(chip);
		stirred |= chip->guard.stirred;
	}
	if (!stirred)
		return;

	mcs85_note_island(island);
	for (i = 0; i < island->size; i++) {
		struct circuit_node *node = island->nodes[i];
		struct mcs85_chip *chip = mcs85_node_chip(node);

		if (!chip->guard.sealed &&
		    ((chip->guard.stirred | node->wired | node->netted) & heard_pins(node)))
			chip->guard.marks.programmed = true;
		chip->guard.stirred = restless_pins(chip);
	}
}

/* Mark some switches and pulls. For those that had no mark, @root has root's settings. */
static void add_marks(struct mcs85_marks *marks, const struct mcs85_marks *root)
{
	marks->root_closed = mcs85_merge(root->root_closed, marks->switches, marks->root_closed);
	marks->root_rest = mcs85_merge(root->root_rest, marks->switches, marks->root_rest);
	marks->root_pulls = mcs85_merge(root->root_pulls, marks->pulls, marks->root_pulls);
	marks->switches |= root->switches;
	marks->pulls |= root->pulls;
}

/**
 * mcs85_note_pins() - note who is about to set some switches and pulls
 * @chip: the chip
 * @trusted: whether that is root
 * @switches: the pins whose switches it sets
 * @pulls: the pins whose pulls it sets
 */
void mcs85_note_pins(struct mcs85_chip *chip, bool trusted, u32 switches, u32 pulls)
{
	struct mcs85_marks *marks = &chip->guard.marks;
	const struct circuit_node *node = &chip->node;

	if (trusted) {
		marks->switches &= ~switches | played_pins(node);
		marks->pulls &= ~pulls;
		return;
	}
	switches &= circuit_all_pins(node->ic.part);
	pulls &= circuit_all_pins(node->ic.part);
	mcs85_note_stir(chip, false, switches | pulls);
	add_marks(marks, &(struct mcs85_marks){
		.switches = switches,
		/* A switch's level becomes the pull when its pin leaves a net. */
		.pulls = pulls | (switches & node->netted),
		.root_closed = node->closed,
		.root_rest = node->rest,
		.root_pulls = node->pulls,
	});
}

static void note_op(struct mcs85_chip *chip, bool trusted, const struct mcs85_op *op,
		    struct mcs85_marks *before)
{
	switch (op->code) {
	case MCS85_OP_IO_WRITE:
	case MCS85_OP_WR:
		mcs85_note_registers(chip, trusted);
		break;
	case MCS85_OP_IO_READ:
	case MCS85_OP_RD:
		if (heard_pins(&chip->node) & I8155_PORT_PINS)
			mcs85_note_stir(chip, trusted, U32_MAX);
		break;
	case MCS85_OP_TICK:
		mcs85_note_stir(chip, trusted, U32_MAX);
		break;
	case MCS85_OP_DRIVE:
		mcs85_note_pins(chip, trusted, circuit_switched_pins(op->mask, op->levels), 0);
		break;
	case MCS85_OP_PULL:
		if (!(op->mask & chip->node.netted))
			mcs85_note_pins(chip, trusted, 0, op->mask);
		break;
	case MCS85_OP_RESET:
		if (trusted) {
			mcs85_spread_marks(chip->node.island);
			before->programmed |= chip->guard.marks.programmed;
			chip->guard.marks.programmed = false;
			chip->guard.stirred = restless_pins(chip);
		}
		mcs85_note_stir(chip, trusted, U32_MAX);
		break;
	}
}

/* Note the operations from @op up to @end, which are about to run. @before gets the old marks. */
void mcs85_note_ops(struct mcs85_chip *chip, bool trusted, const struct mcs85_op *op,
		    const struct mcs85_op *end, struct mcs85_marks *before)
{
	*before = chip->guard.marks;
	while (op < end)
		note_op(chip, trusted, op++, before);
}

/* Some of root's operations have not run after all. Bring back the marks that they cleared. */
void mcs85_unnote_ops(struct mcs85_chip *chip, const struct mcs85_op *op,
		      const struct mcs85_op *end, const struct mcs85_marks *before)
{
	struct mcs85_marks *marks = &chip->guard.marks, back = *before;
	u32 switches = 0, pulls = 0;

	for (; op < end; op++) {
		if (op->code == MCS85_OP_RESET)
			marks->programmed |= before->programmed;
		else if (op->code == MCS85_OP_DRIVE)
			switches |= circuit_switched_pins(op->mask, op->levels);
		else if (op->code == MCS85_OP_PULL)
			pulls |= op->mask;
	}
	back.switches &= switches;
	back.pulls &= pulls;
	add_marks(marks, &back);
}

/* Note a RESTORE that is about to run. If it is root's, the chip gets the marks @given. */
void mcs85_note_restore(struct mcs85_chip *chip, bool trusted, const struct mcs85_marks *given)
{
	struct mcs85_marks *marks = &chip->guard.marks;

	mcs85_note_pins(chip, trusted, U32_MAX, U32_MAX);
	if (trusted) {
		marks->programmed = false;
		marks->wiring |= given->wiring;
		add_marks(marks, given);
		chip->guard.stirred = restless_pins(chip);
		if (marks->switches | marks->pulls)
			WRITE_ONCE(chip->guard.visited, true);
	}
	mcs85_note_registers(chip, trusted && !given->programmed);
}

/* Give @pins the switches and pulls that root left, except where a net or a dialogue sets them. */
void mcs85_undo_levels(struct mcs85_chip *chip, u32 pins)
{
	struct mcs85_marks *marks = &chip->guard.marks;
	u32 switches = marks->switches & pins, closed = marks->root_closed, rest = chip->node.rest;
	const struct circuit_stimulus *stimulus;

	for (stimulus = chip->node.stimuli; stimulus; stimulus = stimulus->next)
		switches &= ~stimulus->dialogue.closed;
	circuit_pull(&chip->node, marks->pulls & pins & ~chip->node.netted, marks->root_pulls,
		     false);
	circuit_drive(&chip->node, (switches & closed) | MCS85_DRIVE_OPEN,
		      switches & (marks->root_rest | ~closed));
	marks->switches &= ~pins;
	marks->pulls &= ~pins;
	/* These edges are the user's doing too. One may end a strobe. */
	mcs85_note_stir(chip, false, rest ^ chip->node.rest);
}
