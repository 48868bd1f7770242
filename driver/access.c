// SPDX-License-Identifier: GPL-2.0-only
/*
 * All that takes an island's lock and is not inline in access.h: catching up with the present,
 * the hrtimer's job for an island, holds on a chip, and joining and splitting islands.
 */
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/sched.h>

#include "access.h"

/* How much work is done before an island's lock is dropped, in units of some 20 instructions. */
#define SLICE		1000
/* The slices that mcs85_try_join() does for busy islands before it gives up. */
#define JOIN_SLICES	256

/**
 * struct mcs85_visit - one access to several islands, such as SAVE, that does not join them
 * @when: its instant, or 0 until every island knows of it; under visit_lock
 * @act: does the access on one island
 * @data: for @act
 *
 * Whoever takes an island past @when stops there first, and calls @act. So the access is at
 * one instant on all islands, though none waits for another or shares its load.
 */
struct mcs85_visit {
	ktime_t when;
	void (*act)(struct circuit_island *island, void *data);
	void *data;
};

static DEFINE_RAW_SPINLOCK(visit_lock);

static struct mcs85_home *home_of(struct circuit_island *island)
{
	return &mcs85_home_chip(island)->home;
}

/* The instant of the visit that waits for the island, or 0. */
static ktime_t visit_time(struct circuit_island *island)
{
	if (!home_of(island)->visit)
		return 0;
	guard(raw_spinlock)(&visit_lock);
	return home_of(island)->visit->when;
}

/* Begin the next piece of catching up, on an island that is not busy. */
static void begin_piece(struct circuit_island *island, enum circuit_patience patience)
{
	/* In this order: if a visit has no instant yet, the one that it gets is after @now. */
	ktime_t now = ktime_get(), when = visit_time(island);
	struct mcs85_home *home = home_of(island);

	lockdep_assert_held(&home->lock);

	if (when && circuit_has_reached(island, when)) {
		home->visit->act(island, home->visit->data);
		home->visit = NULL;
	} else {
		circuit_keep_up(island, when ? max_t(u64, when, island->now) : now, patience);
	}
}

/*
 * Whether a caller of mcs85_atomic may yield after all. GPIO calls may come from any context,
 * but most come from programs. A kernel that counts preemption can tell which it is, and
 * yielding is then no more than preempt=full would do.
 */
static bool can_yield(void)
{
	return preemptible() && !rcu_preempt_depth();
}

/*
 * Work until the chip's island, which may be another by then, is not busy.
 * Returns true if other tasks had the chance to run meanwhile.
 */
bool __mcs85_finish(struct mcs85_chip *chip, unsigned long flags, bool may_sleep)
	__must_hold(island_lock)
{
	while (!circuit_work(chip->node.island, SLICE)) {
		/* If the caller has interrupts off, keep the lock: others would only add work. */
		if (irqs_disabled_flags(flags))
			continue;
		mcs85_unlock(chip, flags);
		may_sleep = may_sleep || can_yield();
		if (may_sleep)
			cond_resched();
		local_irq_disable();
		__mcs85_lock(chip);
	}
	return may_sleep;
}

/* The slow path of mcs85_enter(): finish any pending work, then catch up piece by piece. */
void __mcs85_catch_up(struct mcs85_chip *chip, unsigned long flags, bool may_sleep)
	__must_hold(island_lock)
{
	u64 work = chip->node.island->work;
	ktime_t start = ktime_get();

	for (;;) {
		struct circuit_island *island;

		may_sleep = __mcs85_finish(chip, flags, may_sleep);
		island = chip->node.island;
		if (!island->running && !home_of(island)->visit) {
			circuit_skip_date(island);
			return;
		}
		if (circuit_has_reached(island, start) && !visit_time(island))
			return;
		begin_piece(island, may_sleep ? CIRCUIT_PATIENT :
			    island->work - work < CIRCUIT_PIECE ? CIRCUIT_IMPATIENT :
								  CIRCUIT_EXHAUSTED);
	}
}

/* The hrtimer's side */

u64 circuit_hook_time(const struct circuit_node *node)
{
	return ktime_get();
}

/* CIRCUIT_NEVER takes the job off the hrtimer's queue, so that the chip can be freed. */
void circuit_hook_deadline(struct circuit_island *island)
{
	mcs85_job_run_at(&home_of(island)->job, min_t(u64, island->deadline, KTIME_MAX));
}

/* The island's job: at its deadline, do one slice of catching up. */
static void serve_island(struct mcs85_job *job)
{
	struct circuit_island *island = &container_of(job, struct mcs85_chip, home.job)->node.home;
	u64 deadline;

	guard(raw_spinlock)(mcs85_island_lock(island));
	deadline = island->deadline;
	if (deadline == CIRCUIT_NEVER)
		return;
	if (!island->busy)
		begin_piece(island, CIRCUIT_PATIENT);

	/* If there is more to do, it comes after the other jobs that are due. */
	if (!circuit_work(island, SLICE) || island->pace.behind)
		mcs85_job_run_at(job, ktime_get());
	else if (island->deadline == deadline)
		circuit_hook_deadline(island);
}

void mcs85_home_init(struct mcs85_chip *chip)
{
	raw_spin_lock_init(&chip->home.lock);
	mcs85_job_init(&chip->home.job, serve_island);
}

/* Holds */

/* Keep a chip from being destroyed. Returns 0, -ENODEV, or -EPROBE_DEFER before it is published. */
int mcs85_hold(struct mcs85_chip *chip)
{
	guard(mcs85_island)(chip);
	if (chip->dead)
		return -ENODEV;
	if (chip->creator && chip->creator != current) {
		chip->turned_away = true;
		return -EPROBE_DEFER;
	}
	chip->holds++;
	return 0;
}

void mcs85_unhold(struct mcs85_chip *chip)
{
	struct mcs85_teardown *teardown = NULL;

	scoped_guard(mcs85_island, chip)
		teardown = --chip->holds ? NULL : chip->teardown;
	if (teardown) {
		mcs85_teardown_start(teardown);
		module_put(THIS_MODULE);
	}
}

/* Several islands at once. The wiring mutex keeps every chip on its island meanwhile. */

static void catch_up(struct mcs85_chip *chip)
{
	guard(mcs85_access)(chip);
}

/* Call @act once for each island of @nodes, under its lock, and all at one instant. */
void mcs85_visit(struct circuit_node *const *nodes, unsigned int count,
		 void (*act)(struct circuit_island *island, void *data), void *data)
{
	struct mcs85_visit visit = { .act = act, .data = data };
	unsigned int i;

	for (i = 0; i < count; i++) {
		guard(mcs85_access)(mcs85_node_chip(nodes[i]));
		home_of(nodes[i]->island)->visit = &visit;
	}
	scoped_guard(raw_spinlock_irq, &visit_lock)
		visit.when = ktime_get();
	for (i = 0; i < count; i++) {
		catch_up(mcs85_node_chip(nodes[i]));
		cond_resched();
	}
}

static bool work_and_join(struct circuit_island *island, struct circuit_island *other)
{
	bool joined;

	guard(raw_spinlock_irq)(mcs85_island_lock(island));
	raw_spin_lock_nested(mcs85_island_lock(other), SINGLE_DEPTH_NESTING);
	circuit_work(island, SLICE);
	circuit_work(other, SLICE);
	joined = circuit_join(island, other);
	raw_spin_unlock(mcs85_island_lock(other));
	return joined;
}

/* Put two chips on one island, in which they fit. Returns false if theirs stayed busy. */
bool mcs85_try_join(struct mcs85_chip *chip, struct mcs85_chip *other)
{
	unsigned int slices;

	if (chip->node.island == other->node.island)
		return true;
	catch_up(chip);
	catch_up(other);
	for (slices = 0; slices < JOIN_SLICES; slices++) {
		if (work_and_join(chip->node.island, other->node.island))
			return true;
		cond_resched();
	}
	return false;
}

/*
 * Split one group of chips that is no longer joined to @stays off its island. Returns a node of
 * that group, or NULL if there is none.
 */
static struct circuit_node *split_off(struct mcs85_chip *stays)
{
	struct circuit_node *loose = circuit_find_loose(&stays->node.home);

	if (!loose)
		return NULL;
	guard(mcs85_access)(stays);
	raw_spin_lock_nested(mcs85_island_lock(&loose->home), SINGLE_DEPTH_NESTING);
	circuit_split(loose);
	raw_spin_unlock(mcs85_island_lock(&loose->home));
	return loose;
}

/* Wires or nets may have gone: make an island of each group of chips that is left. */
void mcs85_split(struct mcs85_chip *chip)
{
	struct mcs85_chip *stays = mcs85_home_chip(chip->node.island);
	struct circuit_node *loose;

	/* An access to the new island does its first work, which finds its deadline. */
	while ((loose = split_off(stays)))
		catch_up(mcs85_node_chip(loose));
}
