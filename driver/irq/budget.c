// SPDX-License-Identifier: GPL-2.0-only
/*
 * Accounts of the time that interrupt handlers take. They decide when delivery must rest,
 * so that no use of the chips can lock the machine up, whatever other drivers' handlers cost.
 */
#include <linux/minmax.h>

#include "budget.h"

/* Anything longer was the machine standing still, and not work of ours. */
#define CHARGE_MAX_NS	(50 * NSEC_PER_MSEC)

/*
 * Work went on between two times, and may have one part in @divisor of the time.
 * Where it overlaps earlier work, it counts once.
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
