/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The slow end of destroying something, which runs in a workqueue. Removing a gpiochip or
 * unbinding a driver can wait for another process's open files, and a dying owner must not.
 */
#ifndef MCS85_TEARDOWN_H
#define MCS85_TEARDOWN_H

#include <linux/list.h>
#include <linux/workqueue.h>

/**
 * struct mcs85_teardown - one such job
 * @finish: does it, and may free this structure; the only field that the user sets
 * @work: runs it
 * @link: in the list of jobs that have started and not ended
 * @number: counts the jobs as they start
 * @overdue_at: from when nobody waits for it, in jiffies
 */
struct mcs85_teardown {
	void (*finish)(struct mcs85_teardown *teardown);
	struct work_struct work;
	struct list_head link;
	u64 number;
	unsigned long overdue_at;
};

/* For any context */
void mcs85_teardown_start(struct mcs85_teardown *teardown);

/* These may sleep */
void mcs85_teardown_wait(void);
int mcs85_teardown_init(void);
void mcs85_teardown_exit(void);

#endif
