/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Teardowns: the slow part of destroying a chip or a device, which runs in a workqueue.
 * Removing a gpiochip or unbinding a driver can wait for another process to close its files,
 * and a program that is exiting must not wait for that.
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
 * @number: its sequence number
 * @overdue_at: when mcs85_teardown_wait() gives up on it, in jiffies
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
