// SPDX-License-Identifier: GPL-2.0-only
/*
 * Working out which pins are guarded (see guard.h), by a search back from the protected pins.
 * The wiring mutex keeps wires and nets from changing meanwhile.
 */
#include <linux/cleanup.h>
#include <linux/sched.h>

#include "access.h"
#include "file.h"
#include "gpio/gpio.h"
#include "guard.h"

DEFINE_MUTEX(mcs85_wiring_lock); /* see guard.h */

/* Each chip that the search has reached: on @pending while it has @unfollowed pins. */
static HLIST_HEAD(followed);
static HLIST_HEAD(pending);

static void move_to(struct mcs85_chip *chip, struct hlist_head *list)
{
	hlist_del_init(&chip->guard.link);
	hlist_add_head(&chip->guard.link, list);
}

static void reach(struct circuit_node *node, u32 pins)
{
	struct mcs85_chip *chip = mcs85_node_chip(node);

	if (pins && node->ic.part->port_pins)
		pins = circuit_all_pins(node->ic.part);
	pins &= ~chip->guard.reached;
	chip->guard.reached |= pins;
	chip->guard.unfollowed |= pins;
	if (pins)
		move_to(chip, &pending);
}

/* Go back along every wire, and on round every net, from the pins that have been reached. */
static void follow(void)
{
	while (!hlist_empty(&pending)) {
		struct mcs85_chip *chip = hlist_entry(pending.first, struct mcs85_chip, guard.link);
		unsigned long pins = chip->guard.unfollowed;
		unsigned int pin;

		chip->guard.unfollowed = 0;
		move_to(chip, &followed);
		for_each_set_bit(pin, &pins, CIRCUIT_PINS_MAX) {
			const struct circuit_wire *wire = &chip->node.wires_in[pin];

			if (wire->src)
				reach(wire->src, BIT(wire->src_pin));
			else if (chip->node.netted & BIT(pin))
				reach(wire->next_node, BIT(wire->next_pin));
		}
	}
}

/* Put the chip's new guards in force. Returns true if it must be called again for the rest. */
static bool evict_one(struct mcs85_chip *chip)
{
	struct mcs85_gpio *gpio = READ_ONCE(chip->gpio[MCS85_SIDE_PINS]);
	struct circuit_stimulus *stimulus;
	u32 lines;

	guard(mcs85_access)(chip);
	if (chip->guard.sealed && !chip->guard.reached) {
		/* What users did elsewhere on the island meanwhile has not reached it. */
		mcs85_spread_marks(chip->node.island);
		chip->guard.sealed = false;
	}
	WRITE_ONCE(chip->guard.pins, chip->guard.reached);
	for (stimulus = chip->node.stimuli; stimulus; stimulus = stimulus->next) {
		if (stimulus->untrusted_pins & chip->guard.pins) {
			circuit_remove_stimulus(stimulus);
			stimulus->progressed(stimulus);
			return true;
		}
	}

	/* Now, so that closing the file changes nothing. A dead chip's borrower may be stale. */
	if (chip->node.borrower && !mcs85_dead(chip) &&
	    mcs85_check_guard(chip, mcs85_trusted(chip->node.borrower), U32_MAX)) {
		circuit_return_clock(&chip->node, chip->node.borrower);
		return true;
	}

	lines = gpio ? gpio->untrusted & chip->guard.pins : 0;
	if (lines) {
		gpio->reverted &= ~lines;
		circuit_turn_lines(&chip->node, lines, false, 0);
	}
	mcs85_undo_levels(chip, chip->guard.pins);
	return false;
}

/* Whether the registers of a chip that has been reached are root's. @seal keeps them so. */
static bool has_roots_registers(struct mcs85_chip *chip, bool seal)
{
	if (chip->guard.sealed || !chip->guard.reached || !mcs85_part_of(chip)->port_pins)
		return true;

	guard(mcs85_island)(chip);
	mcs85_spread_marks(chip->node.island);
	chip->guard.sealed = seal && !chip->guard.marks.programmed;
	return !chip->guard.marks.programmed;
}

static int find_obstacle(struct circuit_pin *obstacle, bool seal)
{
	struct mcs85_chip *chip;

	hlist_for_each_entry(chip, &followed, guard.link) {
		u32 pins = chip->guard.reached & chip->guard.marks.wiring &
			   (chip->node.wired | chip->node.netted);

		if (pins || !has_roots_registers(chip, seal)) {
			obstacle->node = &chip->node;
			obstacle->pin = pins ? __ffs(pins) : CIRCUIT_PINS_MAX;
			return -EPERM;
		}
	}
	return 0;
}

static void enforce(void)
{
	struct hlist_node *next;
	struct mcs85_chip *chip;

	hlist_for_each_entry_safe(chip, next, &followed, guard.link) {
		if (chip->guard.pins != chip->guard.reached)
			while (evict_one(chip))
				cond_resched();
		if (!chip->guard.reached)
			hlist_del_init(&chip->guard.link);
	}
}

/*
 * Search on from pins that are about to be protected, or joined to guarded ones. Then call
 * mcs85_guards_enforce() before the change, so that no edge gets through first.
 */
void mcs85_guards_extend(struct mcs85_chip *chip, u32 pins)
{
	lockdep_assert_held(&mcs85_wiring_lock);

	reach(&chip->node, pins);
	follow();
}

/*
 * Guard all pins that have been reached. If one has an untrusted wire or net, this puts
 * it in @obstacle and returns -EPERM; the caller must then call mcs85_guards_review(). For a
 * chip with untrusted registers, the pin in @obstacle is CIRCUIT_PINS_MAX.
 */
int mcs85_guards_enforce(struct circuit_pin *obstacle)
{
	lockdep_assert_held(&mcs85_wiring_lock);

	if (find_obstacle(obstacle, false))
		return -EPERM;
	enforce();
	/* Again, for what came just before the guards did, and for the edges of undone levels. */
	return find_obstacle(obstacle, true);
}

static u32 protected_pins(const struct mcs85_chip *chip)
{
	u32 pins = 0;
	int side;

	for (side = 0; side < MCS85_SIDES; side++) {
		const struct mcs85_gpio *gpio = READ_ONCE(chip->gpio[side]);

		pins |= gpio ? gpio->protected : 0;
	}
	return pins;
}

/* Work all guards out afresh. An unplugged chip is then on no list, unless a device holds it. */
void mcs85_guards_review(void)
{
	struct hlist_node *next;
	struct mcs85_chip *chip;

	lockdep_assert_held(&mcs85_wiring_lock);

	hlist_for_each_entry_safe(chip, next, &followed, guard.link) {
		chip->guard.reached = 0;
		reach(&chip->node, protected_pins(chip));
	}
	follow();
	enforce();
}
