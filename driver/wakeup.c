// SPDX-License-Identifier: GPL-2.0-only
/*
 * The module's one hrtimer, and the jobs that it runs. The chips' timers are arithmetic, and do
 * not need it. It is there so that observers hear of edges on time, and so that no access has
 * much to catch up with.
 *
 * It fires when the first job is due, and starts jobs for at most MCS85_MOMENT_NS. Then it
 * stays off for a time in proportion, so it takes at most two fifths of one CPU, however slow
 * that is.
 */
#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/hrtimer.h>
#include <linux/moduleparam.h>
#include <linux/percpu.h>

#include "compat.h"
#include "wakeup.h"

/* The burst allowance: how far it may exceed its share, so that close edges are on time. */
#define OVERDRAFT_NS		(200 * NSEC_PER_USEC)
/* The most that one wake-up counts. Anything longer was a stall of the machine. */
#define TOOK_MAX_NS		(500 * NSEC_PER_USEC)
/* The cost of entering the interrupt is taken to be how late the wake-up was, up to this. */
#define ENTRY_MAX_NS		(20 * NSEC_PER_USEC)
#define MIN_PERIOD_US_MAX	1000000

/* On PREEMPT_RT, a real-time program would starve the threads that soft work runs in. */
#define TIMER_MODE	(IS_ENABLED(CONFIG_PREEMPT_RT) ? HRTIMER_MODE_ABS_HARD : HRTIMER_MODE_ABS)

static unsigned int min_period_us;

static int min_period_set(const char *text, const struct kernel_param *param)
{
	int ret = param_set_uint_minmax(text, param, 0, MIN_PERIOD_US_MAX);

	if (ret)
		pr_err_ratelimited("mcs85: min_period_us must be 0 to %u\n", MIN_PERIOD_US_MAX);
	return ret;
}

static const struct kernel_param_ops min_period_ops = {
	.set = min_period_set,
	.get = param_get_uint,
};
module_param_cb(min_period_us, &min_period_ops, &min_period_us, 0644);
MODULE_PARM_DESC(min_period_us, "Least time between wake-ups, up to 1000000 (default 0)");

static struct dentry *debugfs_dir;

/* Covers all that follows, and the place of every job. It is not held while one runs. */
static DEFINE_RAW_SPINLOCK(queue_lock);

static struct timerqueue_head waiting;
static struct hrtimer hrtimer;
static ktime_t armed_for = KTIME_MAX;
static ktime_t rested_at;	/* the earliest time for the next wake-up */
static ktime_t balanced_at;	/* when all work so far is paid off, at two fifths */
static bool awake;	/* the hrtimer will arm itself when it is done */
static u64 wake_ups;

/*
 * While the hrtimer runs on this CPU, mcs85_job_run_now() adds jobs to this list, and the
 * hrtimer runs them last. That saves the interrupt of an irq_work.
 */
static DEFINE_PER_CPU(struct list_head *, follow_ups);

/* Set the hrtimer for the first job that waits, or stop it. */
static void arm_timer(void)
{
	struct timerqueue_node *first = timerqueue_getnext(&waiting);
	ktime_t when = first ? max(first->expires, rested_at) : KTIME_MAX;

	lockdep_assert_held(&queue_lock);

	if (awake || when == armed_for)
		return;
	armed_for = when;
	if (when == KTIME_MAX)
		hrtimer_try_to_cancel(&hrtimer);
	else
		hrtimer_start(&hrtimer, when, TIMER_MODE);
}

/* Take the first job that is due at @now out of the queue. Returns NULL if there is none. */
static struct mcs85_job *take_due(ktime_t now)
{
	struct timerqueue_node *first;

	guard(raw_spinlock)(&queue_lock);
	awake = true;
	first = timerqueue_getnext(&waiting);
	if (!first || first->expires > now)
		return NULL;
	timerqueue_del(&waiting, first);
	return container_of(first, struct mcs85_job, timer_node);
}

static enum hrtimer_restart run_timer(struct hrtimer *timer)
{
	ktime_t woke_at = ktime_get(), now = woke_at, took;
	struct mcs85_job *job, *next;
	LIST_HEAD(jobs);

	this_cpu_write(follow_ups, &jobs);
	while (now - woke_at < MCS85_MOMENT_NS && (job = take_due(now))) {
		job->run(job);
		now = ktime_get();
	}
	this_cpu_write(follow_ups, NULL);
	took = now - clamp(hrtimer_get_expires(timer), woke_at - ENTRY_MAX_NS, woke_at);

	/* These are not counted in @took: they limit their own time. */
	list_for_each_entry_safe(job, next, &jobs, list_node) {
		list_del_init(&job->list_node);
		job->run(job);
		now = ktime_get();
	}

	guard(raw_spinlock)(&queue_lock);
	took = min_t(s64, took, TOOK_MAX_NS);
	balanced_at = max(balanced_at, woke_at) + took * 5 / 2;
	/* With no gap at all, the hrtimer core would take us for a hang. */
	rested_at = now + max_t(s64, took / 2, READ_ONCE(min_period_us) * NSEC_PER_USEC);
	rested_at = max(rested_at, balanced_at - OVERDRAFT_NS);
	armed_for = KTIME_MAX;
	awake = false;
	wake_ups++;
	arm_timer();
	return HRTIMER_NORESTART;
}

/* Run @job at @time, or never for KTIME_MAX, in place of what was asked before. */
void mcs85_job_run_at(struct mcs85_job *job, ktime_t time)
{
	guard(raw_spinlock_irqsave)(&queue_lock);
	if (timerqueue_node_queued(&job->timer_node))
		timerqueue_del(&waiting, &job->timer_node);
	job->timer_node.expires = time;
	if (time != KTIME_MAX)
		timerqueue_add(&waiting, &job->timer_node);
	arm_timer();
}

/* Run @job as soon as interrupts are on again. Call this with interrupts off. */
void mcs85_job_run_now(struct mcs85_job *job)
{
	struct list_head *jobs = this_cpu_read(follow_ups);

	if (jobs)
		list_move_tail(&job->list_node, jobs);
	else if (mcs85_irq_work_has_interrupt())
		irq_work_queue(&job->irq_work);
	else
		mcs85_job_run_at(job, ktime_get());
}

static void run_irq_work(struct irq_work *work)
{
	struct mcs85_job *job = container_of(work, struct mcs85_job, irq_work);

	job->run(job);
}

void mcs85_job_init(struct mcs85_job *job, void (*run)(struct mcs85_job *job))
{
	timerqueue_init(&job->timer_node);
	INIT_LIST_HEAD(&job->list_node);
	job->irq_work = IS_ENABLED(CONFIG_PREEMPT_RT) ? IRQ_WORK_INIT_HARD(run_irq_work) :
							IRQ_WORK_INIT(run_irq_work);
	job->run = run;
}

void mcs85_job_cancel(struct mcs85_job *job)
{
	mcs85_job_run_at(job, KTIME_MAX);
	irq_work_sync(&job->irq_work);
}

void mcs85_wakeup_init(void)
{
	timerqueue_init_head(&waiting);
	mcs85_hrtimer_setup(&hrtimer, run_timer, CLOCK_MONOTONIC, TIMER_MODE);
	debugfs_dir = debugfs_create_dir(KBUILD_MODNAME, NULL);
	debugfs_create_u64("wake_ups", 0444, debugfs_dir, &wake_ups);
}

/* Every job has been cancelled, and a grace period has passed. */
void mcs85_wakeup_exit(void)
{
	debugfs_remove(debugfs_dir);
	hrtimer_cancel(&hrtimer);
}
