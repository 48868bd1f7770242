/* SPDX-License-Identifier: GPL-2.0-only */
/* Limiting interrupt delivery to a share of one CPU, with a leaky bucket. */
#ifndef MCS85_IRQ_BUDGET_H
#define MCS85_IRQ_BUDGET_H

#include <linux/ktime.h>

/* Deliveries that no process pays for may use 1/MCS85_DUTY_DIVISOR of one CPU. */
#define MCS85_DUTY_DIVISOR	3
/* The burst allowance: work must pause while @balanced is more than this far in the future. */
#define MCS85_OVERDRAFT_NS	(3 * NSEC_PER_MSEC)

/**
 * struct mcs85_account - the time that one kind of work has taken; its owner locks it
 * @charged_to: the end of the last work
 * @balanced: when all work so far will be paid off. The time until then is the account's debt.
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
