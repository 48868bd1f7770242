// SPDX-License-Identifier: GPL-2.0-only
/* Making and removing wires and nets, each of which may join islands or split one. */
#include <linux/cleanup.h>
#include <linux/mutex.h>
#include <linux/sched/signal.h>
#include <linux/string.h>

#include "access.h"
#include "wiring.h"

/* The slices that we do for busy islands, before others get the mutex for a while. */
#define JOIN_TRIES	256

/* Held to change any wire or net, or to move any chip to another island. */
static DEFINE_MUTEX(wiring_lock);

static int join_all(struct mcs85_chip *const *chips, unsigned int count)
{
	unsigned int i;

	/* A chip that dies after this test is unplugged once we have dropped the mutex. */
	for (i = 0; i < count; i++)
		if (mcs85_dead(chips[i]))
			return -ENODEV;

	for (i = 1; i < count; i++) {
		unsigned int tries = 0;
		int ret;

		while ((ret = mcs85_try_join(chips[0], chips[i])) == -EAGAIN &&
		       ++tries < JOIN_TRIES)
			cond_resched();
		if (ret)
			return ret;
	}
	return 0;
}

static int try_together(struct mcs85_chip *const *chips, unsigned int count,
			int (*act)(void *data), void *data)
{
	int ret;

	guard(mutex)(&wiring_lock);
	ret = join_all(chips, count);
	if (!ret) {
		unsigned long flags = mcs85_enter(chips[0]);

		ret = act(data);
		mcs85_leave_yielding(chips[0], flags);
	}
	mcs85_split(chips[0]);
	return ret;
}

/**
 * mcs85_access_together() - make one access to several chips, whatever islands they are on
 * @chips: the chips, in any order; one may come several times
 * @count: how many, at least one
 * @act: the access, which may change wires and nets. It runs under the island's lock.
 * @data: for @act
 *
 * The chips' islands are one for that instant. Afterwards only wires and nets join them.
 *
 * Return: the result of @act; or -ENODEV, -ENOSPC or -EINTR if it was not called.
 */
int mcs85_access_together(struct mcs85_chip *const *chips, unsigned int count,
			  int (*act)(void *data), void *data)
{
	int ret;

	while ((ret = try_together(chips, count, act, data)) == -EAGAIN) {
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
	return ret;
}

/* What an access that makes or removes wires is given; @src is NULL to remove them. */
struct wire_change {
	struct mcs85_chip *dst;
	struct mcs85_chip *src;
	const struct mcs85_wire *request;
};

static int change_wire(void *data)
{
	const struct wire_change *change = data;

	if (!change->src)
		return circuit_remove_wire(&change->dst->node, change->request);
	return circuit_add_wire(&change->dst->node, &change->src->node, change->request);
}

int mcs85_wire_add(struct mcs85_chip *dst, struct mcs85_chip *src,
		   const struct mcs85_wire *request)
{
	struct wire_change change = { dst, src, request };
	struct mcs85_chip *chips[] = { dst, src };
	unsigned long flags = mcs85_lock(dst);
	/* A wrong request gets its own error, even if the two islands are too large to join. */
	int ret = circuit_check_wire(&dst->node, &src->node, request);

	mcs85_unlock(dst, flags);
	return ret ?: mcs85_access_together(chips, ARRAY_SIZE(chips), change_wire, &change);
}

int mcs85_wire_remove(struct mcs85_chip *dst, const struct mcs85_wire *request)
{
	struct wire_change change = { dst, NULL, request };

	return mcs85_access_together(&dst, 1, change_wire, &change);
}

int mcs85_wire_get(struct mcs85_chip *dst, struct mcs85_wire *request)
{
	unsigned long flags = mcs85_lock(dst);
	struct circuit_node *src;
	int ret = circuit_get_wire(&dst->node, request, &src);

	if (!ret)
		strscpy_pad(request->src_name, mcs85_name(mcs85_node_chip(src)),
			    sizeof(request->src_name));
	mcs85_unlock(dst, flags);
	return ret;
}

/* Take a dead chip off all wires and nets, which leaves it alone on its own island. */
void mcs85_unplug(struct mcs85_chip *chip)
{
	unsigned long flags;

	guard(mutex)(&wiring_lock);
	flags = mcs85_enter(chip);
	circuit_unplug(&chip->node);
	mcs85_leave_yielding(chip, flags);
	mcs85_split(chip);
}
