// SPDX-License-Identifier: GPL-2.0-only
/*
 * The module-wide budget, which keeps any use of the chips from locking the
 * machine up. It has two parts.
 *
 * Counted work decides which edges are dropped. It bounds each hold of the
 * lock, and does not depend on how fast or how busy the machine is.
 *
 * Measured time decides when work in interrupt context may go on. Timer edges
 * and interrupt delivery each get a third of one CPU, however slow it is and
 * whatever other drivers' handlers cost.
 */
#include <linux/minmax.h>

#include "engine.h"

/* Enough for a few edges, from which a board's whole demand is estimated. */
#define SHARE_MIN	32

#define DUTY_DIVISOR	3
/* How far an account may be overdrawn before its work must rest. */
#define OVERDRAFT_NS	(3 * NSEC_PER_MSEC)
/* Anything longer was the machine standing still, and not work of ours. */
#define CHARGE_MAX_NS	(50 * NSEC_PER_MSEC)

/* All under mcs85_lock. */
u32 mcs85_work;
static unsigned int overloaded_boards;
static struct {
	ktime_t charged_to;	/* the end of the last work */
	ktime_t balanced;	/* when resting will have made up for it all */
} accounts[MCS85_ACCOUNTS];

/* The work that @board may spend on edges when it cannot hand over all of them. */
u32 mcs85_budget_share(const struct mcs85_board *board)
{
	return max_t(u32, MCS85_WORK_MAX / (overloaded_boards + !board->overloaded), SHARE_MIN);
}

void mcs85_budget_set_overloaded(struct mcs85_board *board, bool overloaded)
{
	overloaded_boards += overloaded - board->overloaded;
	board->overloaded = overloaded;
}

/* Work went on between two times. Where it overlaps earlier work, it counts once. */
void mcs85_budget_charge(enum mcs85_account account, ktime_t from, ktime_t to)
{
	typeof(*accounts) *a = &accounts[account];

	lockdep_assert_held(&mcs85_lock);

	from = max3(from, a->charged_to, ktime_sub_ns(to, CHARGE_MAX_NS));
	a->balanced = max(a->balanced, from) + DUTY_DIVISOR * (to - from);
	a->charged_to = to;
}

/* The time from which more work may be done. */
ktime_t mcs85_budget_ready(enum mcs85_account account)
{
	return ktime_sub_ns(accounts[account].balanced, OVERDRAFT_NS);
}
