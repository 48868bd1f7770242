/* SPDX-License-Identifier: GPL-2.0-only */
/* Jobs that run in interrupt context, at a time or at once. */
#ifndef MCS85_WAKEUP_H
#define MCS85_WAKEUP_H

#include <linux/irq_work.h>
#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/timerqueue.h>

/* Whoever works in interrupt context starts nothing new after this long. */
#define MCS85_MOMENT_NS	(20 * NSEC_PER_USEC)

/**
 * struct mcs85_job - something to do in hard interrupt context, on PREEMPT_RT too
 * @timer_node: in the queue of jobs that wait for their time
 * @list_node: for mcs85_job_run_now() from another job
 * @irq_work: for mcs85_job_run_now() from elsewhere
 * @run: does a short piece of work. The job is out of the queue by then.
 *
 * To free a job, call mcs85_job_cancel() and let an RCU grace period pass.
 */
struct mcs85_job {
	struct timerqueue_node timer_node;
	struct list_head list_node;
	struct irq_work irq_work;
	void (*run)(struct mcs85_job *job);
};

/* Safe in any context */
void mcs85_job_init(struct mcs85_job *job, void (*run)(struct mcs85_job *job));
void mcs85_job_run_at(struct mcs85_job *job, ktime_t time);
void mcs85_job_run_now(struct mcs85_job *job);

/* These may sleep */
void mcs85_job_cancel(struct mcs85_job *job);
void mcs85_wakeup_init(void);
void mcs85_wakeup_exit(void);

#endif
