// SPDX-License-Identifier: GPL-2.0-only
/*
 * Accounting for the CPU time that interrupt handlers take. Delivery pauses when they have
 * taken too much, so that no use of the chips can lock the machine up, however slow a handler
 * is.
 */
#include <linux/minmax.h>

#include "budget.h"

/* The most that one charge counts. Anything longer was a stall of the machine, and not our work. */
#define CHARGE_MAX_NS	(50 * NSEC_PER_MSEC)

/*
 * Charge @account for work between @from and @to that may use 1/@divisor of a CPU. With a
 * divisor of 3, 1 ms of work is paid off 3 ms after it began. Time that was charged before is
 * not charged again.
 */
void mcs85_account_charge(struct mcs85_account *account, ktime_t from, ktime_t to,
			  unsigned int divisor)
{
	from = max3(from, account->charged_to, ktime_sub_ns(to, CHARGE_MAX_NS));
	if (to <= from)
		return;
	account->balanced = max(account->balanced, from) + divisor * (to - from);
	account->charged_to = to;
}
