// SPDX-License-Identifier: GPL-2.0-only
/* The calls that need the wiring mutex: those that span, join or split islands. */
#include <linux/cleanup.h>
#include <linux/mutex.h>
#include <linux/sched/signal.h>

#include "access.h"
#include "guard.h"
#include "wiring.h"

static int check_call(struct circuit_node *const *nodes, unsigned int count,
		      int (*check)(void *data), void *data)
{
	unsigned int i;

	lockdep_assert_held(&mcs85_wiring_lock);

	/* A chip that dies after this test is unplugged once we have dropped the mutex. */
	for (i = 0; i < count; i++)
		if (mcs85_dead(mcs85_node_chip(nodes[i])))
			return -ENODEV;
	return check ? check(data) : 0;
}

static int try_rewire(struct circuit_node *const *nodes, unsigned int count,
		      int (*check)(void *data), int (*act)(void *data), void *data)
{
	struct mcs85_chip *first = mcs85_node_chip(nodes[0]);
	struct circuit_pin obstacle;
	unsigned int i;
	int ret;

	guard(mutex)(&mcs85_wiring_lock);
	ret = check_call(nodes, count, check, data) ?: circuit_check_join(nodes, count) ?:
	      mcs85_guards_enforce(&obstacle);
	for (i = 1; i < count && !ret; i++)
		ret = mcs85_try_join(first, mcs85_node_chip(nodes[i])) ? 0 : -EAGAIN;
	if (!ret) {
		guard(mcs85_access)(first);
		mcs85_spread_marks(first->node.island);
		ret = act(data);
	}
	mcs85_split(first);
	mcs85_guards_review();
	return ret;
}

/**
 * mcs85_rewire() - make or remove wires or nets
 * @nodes: the nodes concerned, in any order; one may come several times
 * @count: how many, at least one
 * @check: refuses a bad request before any island is disturbed, and extends the guards
 * @act: makes the change, in an access to the one island that the nodes are on by then
 * @data: for both
 *
 * Return: the result of @check or @act; or -ENODEV, -ENOSPC, -EPERM or -EINTR.
 */
int mcs85_rewire(struct circuit_node *const *nodes, unsigned int count, int (*check)(void *data),
		 int (*act)(void *data), void *data)
{
	int ret;

	while ((ret = try_rewire(nodes, count, check, act, data)) == -EAGAIN) {
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
	return ret;
}

/* Like mcs85_rewire(), but joins no islands: @act runs on each of them, as in mcs85_visit(). */
int mcs85_access_together(struct circuit_node *const *nodes, unsigned int count,
			  int (*check)(void *data),
			  void (*act)(struct circuit_island *island, void *data), void *data)
{
	int ret;

	guard(mutex)(&mcs85_wiring_lock);
	ret = check_call(nodes, count, check, data);
	if (!ret)
		mcs85_visit(nodes, count, act, data);
	return ret;
}

/* Take a dead chip off all wires and nets, which leaves it alone on an island with no deadline. */
void mcs85_unplug(struct mcs85_chip *chip)
{
	guard(mutex)(&mcs85_wiring_lock);
	scoped_guard(mcs85_access, chip) {
		mcs85_spread_marks(chip->node.island);
		circuit_unplug(&chip->node);
	}
	mcs85_split(chip);
	mcs85_guards_review();
}
