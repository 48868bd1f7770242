/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MCS85_IRQ_BUDGET_H
#define MCS85_IRQ_BUDGET_H

#include <linux/ktime.h>

/* Deliveries that no process pays for get one part in this many of one CPU. */
#define MCS85_DUTY_DIVISOR	3
/* How far an account may be in debt before its work must rest. */
#define MCS85_OVERDRAFT_NS	(3 * NSEC_PER_MSEC)

/**
 * struct mcs85_account - the time that one kind of work has taken; its owner locks it
 * @charged_to: the end of the last work
 * @balanced: when resting will have made up for it all
 */
struct mcs85_account {
	ktime_t charged_to;
	ktime_t balanced;
};

void mcs85_account_charge(struct mcs85_account *account, ktime_t from, ktime_t to,
			  unsigned int divisor);

/* The time from which the account's debt is at most @overdraft_ns, so that work may go on. */
static inline ktime_t mcs85_account_ready(const struct mcs85_account *account, u32 overdraft_ns)
{
	return ktime_sub_ns(account->balanced, overdraft_ns);
}

#endif
