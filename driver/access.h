/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Entering and leaving a chip's island. Only this file and access.c know its lock.
 * Every access has this shape, and is one instant for the whole island:
 *
 *	flags = mcs85_enter(chip);
 *	... look at chip->node, or make one call into the circuit ...
 *	mcs85_leave(chip, flags);
 *
 * Catching up, and what follows from the call, can be a lot of work. Both functions
 * do it in slices and drop the lock between them, so each hold is short. Whoever gets
 * the lock meanwhile finds the island busy, and does the next slice before anything
 * else. So nobody sees half an access, and nobody waits for a task that is preempted.
 *
 * Unless it says otherwise, each function is safe in any context but NMI.
 */
#ifndef MCS85_ACCESS_H
#define MCS85_ACCESS_H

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

void __mcs85_finish(struct mcs85_chip *chip, unsigned long flags, bool may_sleep);
void __mcs85_catch_up(struct mcs85_chip *chip, unsigned long flags);

/* Lock the chip's island between two accesses, for what does not depend on the time. */
static inline unsigned long mcs85_lock(struct mcs85_chip *chip)
	__acquires(island_lock)
{
	unsigned long flags;

	local_irq_save(flags);
	if (__mcs85_lock(chip)->busy)
		__mcs85_finish(chip, flags, false);
	return flags;
}

/* Lock the chip's island, and bring it up to the present. */
static __always_inline unsigned long mcs85_enter(struct mcs85_chip *chip)
	__acquires(island_lock)
{
	struct circuit_island *island;
	unsigned long flags;

	local_irq_save(flags);
	island = __mcs85_lock(chip);
	if (!island->busy && !island->running)
		circuit_skip_date(island);
	else if (island->busy || !circuit_coast(island, ktime_get()))
		__mcs85_catch_up(chip, flags);
	return flags;
}

static __always_inline void __mcs85_leave(struct mcs85_chip *chip, unsigned long flags,
					  bool may_sleep)
	__releases(island_lock)
{
	if (chip->node.island->busy)
		__mcs85_finish(chip, flags, may_sleep);
	mcs85_unlock(chip, flags);
}

/* Do all that follows from the access, and unlock the island. */
static __always_inline void mcs85_leave(struct mcs85_chip *chip, unsigned long flags)
	__releases(island_lock)
{
	__mcs85_leave(chip, flags, false);
}

/* The same for a caller that may sleep, which lets other tasks run between slices. */
static __always_inline void mcs85_leave_yielding(struct mcs85_chip *chip, unsigned long flags)
	__releases(island_lock)
{
	__mcs85_leave(chip, flags, true);
}

/* Within an access: its instant. From here on the chip's clock count is right too. */
static inline ktime_t mcs85_now(struct mcs85_chip *chip)
{
	struct circuit_island *island = chip->node.island;

	if (!island->dated)
		circuit_date(island, ktime_get());
	return island->now;
}

void mcs85_home_init(struct mcs85_chip *chip);
void mcs85_deadline_moved(struct circuit_island *island);

int mcs85_hold(struct mcs85_chip *chip);
void mcs85_unhold(struct mcs85_chip *chip);

/* Under the wiring mutex */
int mcs85_try_join(struct mcs85_chip *dst, struct mcs85_chip *src);
void mcs85_split(struct mcs85_chip *chip);

#endif
