// SPDX-License-Identifier: GPL-2.0-only
/*
 * Waking tasks for a change that was made under an island's lock. A wait queue's lock may not
 * be taken there, so the queue goes on a list. A job in interrupt context wakes the first
 * WAKE_BATCH on the list. A SCHED_FIFO thread wakes the rest, and all of them on PREEMPT_RT.
 */
#include <linux/cleanup.h>
#include <linux/kthread.h>
#include <linux/sched.h>

#include "sleepers.h"
#include "wakeup.h"

/* The most wait queues that are woken in interrupt context at a time. */
#define WAKE_BATCH	16

static DEFINE_RAW_SPINLOCK(wake_lock);
static LIST_HEAD(to_wake);

static struct mcs85_job job;
static struct kthread_worker worker;
static struct kthread_work work;
static struct task_struct *thread;

/* Wake the first on the list. Returns true if there are more. */
static bool wake_one(void)
{
	struct mcs85_sleepers *sleepers;
	unsigned long flags;
	bool more;

	guard(rcu)();
	raw_spin_lock_irqsave(&wake_lock, flags);
	sleepers = list_first_entry_or_null(&to_wake, struct mcs85_sleepers, node);
	if (sleepers)
		list_del_init(&sleepers->node);
	more = !list_empty(&to_wake);
	raw_spin_unlock_irqrestore(&wake_lock, flags);
	if (sleepers)
		wake_up_interruptible(&sleepers->wait);
	return more;
}

static void wake_all(struct kthread_work *unused)
{
	while (wake_one())
		cond_resched();
}

static void wake_a_few(struct mcs85_job *unused)
{
	unsigned int woken;

	for (woken = 0; woken < WAKE_BATCH; woken++)
		if (!wake_one())
			return;
	kthread_queue_work(&worker, &work);
}

static void start_waking(void)
{
	if (IS_ENABLED(CONFIG_PREEMPT_RT))
		kthread_queue_work(&worker, &work);
	else
		mcs85_job_run_now(&job);
}

/* Have the sleepers woken soon. The caller holds the island's lock. */
void mcs85_sleepers_wake(struct mcs85_sleepers *sleepers)
{
	/* No barrier: a sleeper joins the queue, and then tests under the island's lock. */
	if (!waitqueue_active(&sleepers->wait))
		return;

	guard(raw_spinlock)(&wake_lock);
	/* While the list is not empty, someone is going through it, or will. */
	if (list_empty(&to_wake))
		start_waking();
	if (list_empty(&sleepers->node))
		list_add_tail(&sleepers->node, &to_wake);
}

void mcs85_sleepers_setup(struct mcs85_sleepers *sleepers)
{
	init_waitqueue_head(&sleepers->wait);
	INIT_LIST_HEAD(&sleepers->node);
}

void mcs85_sleepers_cancel(struct mcs85_sleepers *sleepers)
{
	guard(raw_spinlock_irq)(&wake_lock);
	list_del_init(&sleepers->node);
}

int mcs85_sleepers_init(void)
{
	mcs85_job_init(&job, wake_a_few);
	kthread_init_worker(&worker);
	kthread_init_work(&work, wake_all);
	thread = kthread_run(kthread_worker_fn, &worker, KBUILD_MODNAME "-wake");
	if (IS_ERR(thread))
		return PTR_ERR(thread);
	sched_set_fifo(thread);
	return 0;
}

/* Nothing is left to wake, so the job gives the thread no more work. */
void mcs85_sleepers_exit(void)
{
	mcs85_job_cancel(&job);
	kthread_stop(thread);
}
