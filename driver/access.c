// SPDX-License-Identifier: GPL-2.0-only
/* The parts of access.h that are not inline, and all else that takes an island's lock. */
#include <linux/atomic.h>
#include <linux/minmax.h>
#include <linux/sched.h>

#include "access.h"

/* The work in one hold of an island's lock, in units of some 20 instructions. */
#define SLICE		1000
/* Enough for a few edges, from which the circuit estimates an island's whole demand. */
#define SHARE_MIN	(4 * CIRCUIT_PRICE_MIN)

/* Islands that dropped edges in their last catch-up. They share one allowance. */
static atomic_t overloaded_islands;

static u32 share_of(struct circuit_island *island)
{
	unsigned int others = atomic_read(&overloaded_islands) -
			      mcs85_home_chip(island)->home.overloaded;

	return others ? max_t(u32, CIRCUIT_ALLOWANCE / (others + 1), SHARE_MIN) : CIRCUIT_ALLOWANCE;
}

/* Returns true if the island has nothing left to do. */
static bool do_slice(struct circuit_island *island)
{
	lockdep_assert_held(mcs85_island_lock(island));

	if (circuit_work(island, SLICE))
		return true;
	if (!circuit_needs_date(island))
		return false;
	circuit_date(island, ktime_get());
	return circuit_work(island, SLICE);
}

/* Work until the chip's island, which may be another by then, is not busy. */
void __mcs85_finish(struct mcs85_chip *chip, unsigned long flags, bool may_sleep)
	__must_hold(island_lock)
{
	while (!do_slice(chip->node.island)) {
		mcs85_unlock(chip, flags);
		if (may_sleep)
			cond_resched();
		local_irq_disable();
		__mcs85_lock(chip);
	}
}

void __mcs85_catch_up(struct mcs85_chip *chip, unsigned long flags)
	__must_hold(island_lock)
{
	struct circuit_island *island;
	ktime_t now;

	if (chip->node.island->busy)
		__mcs85_finish(chip, flags, false);

	/* Round again only if, between two slices, an island that is behind was joined to ours. */
	do {
		island = chip->node.island;
		if (!island->running) {
			circuit_skip_date(island);
			return;
		}
		now = ktime_get();
		circuit_catch_up(island, now, share_of(island));
		if (!island->busy)
			return;
		__mcs85_finish(chip, flags, false);
	} while (chip->node.island->now < now);
}

/* The hrtimer's side */

static ktime_t deadline_of(const struct circuit_island *island)
{
	return min_t(u64, island->deadline, KTIME_MAX);
}

/* An island with no deadline has its job in no queue, so its chip can be freed. */
void mcs85_deadline_moved(struct circuit_island *island)
{
	struct mcs85_home *home = &mcs85_home_chip(island)->home;
	bool overloaded = island->overloaded && deadline_of(island) != KTIME_MAX;

	if (overloaded != home->overloaded)
		atomic_add(overloaded ? 1 : -1, &overloaded_islands);
	home->overloaded = overloaded;
	mcs85_job_run_at(&home->job, deadline_of(island));
}

static void serve_island(struct mcs85_job *job)
{
	struct circuit_island *island = &container_of(job, struct mcs85_chip, home.job)->node.home;
	unsigned long flags;
	ktime_t deadline;

	raw_spin_lock_irqsave(mcs85_island_lock(island), flags);
	deadline = deadline_of(island);
	if (deadline != KTIME_MAX) {
		if (!island->busy)
			circuit_catch_up(island, ktime_get(), share_of(island));
		/* If the deadline has moved, the hook has queued the job. */
		if (!do_slice(island))
			mcs85_job_continue(job);
		else if (deadline_of(island) == deadline)
			mcs85_job_run_at(job, deadline);
	}
	raw_spin_unlock_irqrestore(mcs85_island_lock(island), flags);
}

void mcs85_home_init(struct mcs85_chip *chip)
{
	raw_spin_lock_init(&chip->home.lock);
	mcs85_job_init(&chip->home.job, serve_island);
}

/* Holds */

/* Keep a live chip from being destroyed. */
int mcs85_hold(struct mcs85_chip *chip)
{
	unsigned long flags = mcs85_lock(chip);
	bool live = !chip->dead;

	if (live)
		chip->holds++;
	mcs85_unlock(chip, flags);
	return live ? 0 : -ENODEV;
}

void mcs85_unhold(struct mcs85_chip *chip)
{
	unsigned long flags = mcs85_lock(chip);

	chip->holds--;
	mcs85_unlock(chip, flags);
}

/* Two islands at once. The wiring mutex keeps every chip on its island meanwhile. */

/*
 * Put two chips on one island. Returns 0, -ENOSPC if that would be too large, or
 * -EAGAIN after a slice of work if either island is busy.
 */
int mcs85_try_join(struct mcs85_chip *dst, struct mcs85_chip *src)
{
	struct circuit_island *island = dst->node.island, *other = src->node.island;
	int ret;

	if (island == other)
		return 0;

	raw_spin_lock_irq(mcs85_island_lock(island));
	raw_spin_lock_nested(mcs85_island_lock(other), SINGLE_DEPTH_NESTING);
	do_slice(island);
	do_slice(other);
	ret = circuit_check_join(island, other);
	if (!ret && (island->busy || other->busy))
		ret = -EAGAIN;
	if (!ret)
		circuit_join(island, other, ktime_get());
	raw_spin_unlock(mcs85_island_lock(other));
	raw_spin_unlock_irq(mcs85_island_lock(island));
	return ret;
}

/* Wires or nets may have gone: make an island of each group of chips that is left. */
void mcs85_split(struct mcs85_chip *chip)
{
	struct mcs85_chip *stays = mcs85_home_chip(chip->node.island);
	struct circuit_node *loose;

	do {
		unsigned long flags = mcs85_lock(stays);

		loose = circuit_find_loose(&stays->node.home);
		if (loose) {
			raw_spin_lock_nested(mcs85_island_lock(&loose->home), SINGLE_DEPTH_NESTING);
			circuit_split(loose);
			raw_spin_unlock(mcs85_island_lock(&loose->home));
		}
		mcs85_leave_yielding(stays, flags);

		/* Locking the new island does its first work, which finds its deadline. */
		if (loose)
			mcs85_unlock(mcs85_node_chip(loose), mcs85_lock(mcs85_node_chip(loose)));
	} while (loose);
}
