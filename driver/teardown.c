// SPDX-License-Identifier: GPL-2.0-only
/* Running teardowns, and waiting for those that are not stuck. */
#include <linux/cleanup.h>
#include <linux/jiffies.h>
#include <linux/sched.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "teardown.h"

/* A job that takes longer is waiting for some process, and may do so for ever. */
#define PATIENCE	(2 * HZ)

static struct workqueue_struct *queue;
static DECLARE_WAIT_QUEUE_HEAD(waiters);

/* Covers the list, which has the oldest job first, and the count. */
static DEFINE_RAW_SPINLOCK(jobs_lock);
static LIST_HEAD(jobs);
static u64 num_started;

static void run_job(struct work_struct *work)
{
	struct mcs85_teardown *teardown = container_of(work, struct mcs85_teardown, work);
	/* Keeps the job's place in the list, since the job may free itself. */
	struct mcs85_teardown stand_in = {
		.number = teardown->number,
		.overdue_at = teardown->overdue_at,
	};

	scoped_guard(raw_spinlock_irq, &jobs_lock)
		list_replace(&teardown->link, &stand_in.link);
	teardown->finish(teardown);
	scoped_guard(raw_spinlock_irq, &jobs_lock)
		list_del(&stand_in.link);
	wake_up_all(&waiters);
}

void mcs85_teardown_start(struct mcs85_teardown *teardown)
{
	scoped_guard(raw_spinlock_irqsave, &jobs_lock) {
		teardown->number = ++num_started;
		teardown->overdue_at = jiffies + PATIENCE;
		list_add_tail(&teardown->link, &jobs);
	}
	INIT_WORK(&teardown->work, run_job);
	queue_work(queue, &teardown->work);
}

/* How many jiffies it is still worth waiting for the jobs up to number @last. */
static long time_left(u64 last)
{
	const struct mcs85_teardown *teardown;

	guard(raw_spinlock_irq)(&jobs_lock);
	list_for_each_entry_reverse(teardown, &jobs, link)
		if (teardown->number <= last)
			return max_t(long, teardown->overdue_at - jiffies, 0);
	return 0;
}

/* Wait until every job that has started so far has ended, or is overdue. */
void mcs85_teardown_wait(void)
{
	u64 last;

	scoped_guard(raw_spinlock_irq, &jobs_lock)
		last = num_started;
	wait_event_timeout(waiters, !time_left(last), PATIENCE);
}

int mcs85_teardown_init(void)
{
	queue = alloc_workqueue(KBUILD_MODNAME "-teardown", WQ_UNBOUND, 0);
	return queue ? 0 : -ENOMEM;
}

void mcs85_teardown_exit(void)
{
	destroy_workqueue(queue);
}
