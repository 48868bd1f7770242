/* SPDX-License-Identifier: GPL-2.0-only */
/* Waking the readers of a watch, or the writers of a stimulus, from under an island's lock. */
#ifndef MCS85_SLEEPERS_H
#define MCS85_SLEEPERS_H

#include <linux/list.h>
#include <linux/wait.h>

/**
 * struct mcs85_sleepers - the tasks that wait for one descriptor
 * @wait: where they sleep. Each joins it, and then tests its condition under the island's lock.
 * @node: in the list of those to be woken
 *
 * To free it, call mcs85_sleepers_cancel() and let an RCU grace period pass.
 */
struct mcs85_sleepers {
	wait_queue_head_t wait;
	struct list_head node;
};

void mcs85_sleepers_setup(struct mcs85_sleepers *sleepers);
void mcs85_sleepers_wake(struct mcs85_sleepers *sleepers);
void mcs85_sleepers_cancel(struct mcs85_sleepers *sleepers);

int mcs85_sleepers_init(void);
void mcs85_sleepers_exit(void);

#endif
