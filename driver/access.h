/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Entering and leaving a chip's island. Only this file and access.c know its lock.
 * Every access has this shape, and is one instant for the whole island:
 *
 *	guard(mcs85_access)(chip);
 *	... look at chip->node, or make one call into the circuit ...
 *
 * Catching up with the present, and settling what the call changes, can be a lot of work. It is
 * done in slices, and the lock is dropped between them. Whoever gets the lock meanwhile finds
 * the island busy, and does the next slice before anything else. So nobody sees half an access,
 * and nobody waits for a task that is preempted. There are three guards:
 *
 *	mcs85_access	for a caller that may sleep; other tasks run between the slices
 *	mcs85_atomic	for any context but NMI
 *	mcs85_island	the lock alone, for fields that neither time nor the circuit's work changes
 */
#ifndef MCS85_ACCESS_H
#define MCS85_ACCESS_H

#include <linux/cleanup.h>
#include <linux/irqflags.h>

#include "chip.h"

static inline struct mcs85_chip *mcs85_home_chip(struct circuit_island *island)
{
	return container_of(island, struct mcs85_chip, node.home);
}

static inline raw_spinlock_t *mcs85_island_lock(struct circuit_island *island)
{
	return &mcs85_home_chip(island)->home.lock;
}

/*
 * Lock the chip's island, busy or not. The chip may move to another while we wait,
 * and the old island's chip may be destroyed. Having interrupts off is an RCU read
 * section, which keeps that chip's memory until we have seen the move.
 */
static __always_inline struct circuit_island *__mcs85_lock(struct mcs85_chip *chip)
	__acquires(island_lock)
{
	struct circuit_island *island = READ_ONCE(chip->node.island);

	raw_spin_lock(mcs85_island_lock(island));
	while (unlikely(island != READ_ONCE(chip->node.island))) {
		raw_spin_unlock(mcs85_island_lock(island));
		island = READ_ONCE(chip->node.island);
		raw_spin_lock(mcs85_island_lock(island));
	}
	return island;
}

static __always_inline void mcs85_unlock(struct mcs85_chip *chip, unsigned long flags)
	__releases(island_lock)
{
	raw_spin_unlock_irqrestore(mcs85_island_lock(chip->node.island), flags);
}

static __always_inline unsigned long mcs85_lock(struct mcs85_chip *chip)
	__acquires(island_lock)
{
	unsigned long flags;

	local_irq_save(flags);
	__mcs85_lock(chip);
	return flags;
}

bool __mcs85_finish(struct mcs85_chip *chip, unsigned long flags, bool may_sleep);
void __mcs85_catch_up(struct mcs85_chip *chip, unsigned long flags, bool may_sleep);

/* Lock the chip's island, and bring it up to the present. */
static __always_inline unsigned long mcs85_enter(struct mcs85_chip *chip, bool may_sleep)
	__acquires(island_lock)
{
	struct circuit_island *island;
	unsigned long flags;
	bool plain;

	local_irq_save(flags);
	island = __mcs85_lock(chip);
	plain = !island->busy && !mcs85_home_chip(island)->home.visit;
	if (plain && !island->running)
		circuit_skip_date(island);
	else if (!plain || !circuit_coast(island, ktime_get()))
		__mcs85_catch_up(chip, flags, may_sleep);
	return flags;
}

/* Do all that follows from the access, and unlock the island. */
static __always_inline void mcs85_leave(struct mcs85_chip *chip, unsigned long flags,
					bool may_sleep)
	__releases(island_lock)
{
	if (chip->node.island->busy)
		__mcs85_finish(chip, flags, may_sleep);
	mcs85_unlock(chip, flags);
}

DEFINE_LOCK_GUARD_1(mcs85_access, struct mcs85_chip, _T->flags = mcs85_enter(_T->lock, true),
		    mcs85_leave(_T->lock, _T->flags, true), unsigned long flags)
DEFINE_LOCK_GUARD_1(mcs85_atomic, struct mcs85_chip, _T->flags = mcs85_enter(_T->lock, false),
		    mcs85_leave(_T->lock, _T->flags, false), unsigned long flags)
DEFINE_LOCK_GUARD_1(mcs85_island, struct mcs85_chip, _T->flags = mcs85_lock(_T->lock),
		    mcs85_unlock(_T->lock, _T->flags), unsigned long flags)

void mcs85_home_init(struct mcs85_chip *chip);

int mcs85_hold(struct mcs85_chip *chip);
void mcs85_unhold(struct mcs85_chip *chip);

/* Under the wiring mutex; these may sleep */
void mcs85_visit(struct circuit_node *const *nodes, unsigned int count,
		 void (*act)(struct circuit_island *island, void *data), void *data);
bool mcs85_try_join(struct mcs85_chip *chip, struct mcs85_chip *other);
void mcs85_split(struct mcs85_chip *chip);

#endif
