// SPDX-License-Identifier: GPL-2.0-only
/*
 * The one hrtimer, and its queue of boards by their next edge with a listener.
 * Timers need no wake-ups to run; this only tells listeners in good time.
 */
#include <linux/debugfs.h>
#include <linux/hrtimer.h>
#include <linux/moduleparam.h>

#include "compat.h"
#include "engine.h"

#define MIN_PERIOD_US_MIN	10
#define MIN_PERIOD_US_MAX	1000000

static unsigned int min_period_us = 100;

static int min_period_set(const char *text, const struct kernel_param *param)
{
	int ret = param_set_uint_minmax(text, param, MIN_PERIOD_US_MIN, MIN_PERIOD_US_MAX);

	if (ret)
		pr_err_ratelimited("mcs85: min_period_us must be %u to %u\n",
				   MIN_PERIOD_US_MIN, MIN_PERIOD_US_MAX);
	return ret;
}

static const struct kernel_param_ops min_period_ops = {
	.set = min_period_set,
	.get = param_get_uint,
};
module_param_cb(min_period_us, &min_period_ops, &min_period_us, 0644);
MODULE_PARM_DESC(min_period_us, "Least time between wake-ups, 10 to 1000000 (default 100)");

static struct dentry *debugfs_dir;

/* All under mcs85_lock. */
static struct hrtimer hrtimer;
static struct timerqueue_head queue;
static ktime_t armed_for = KTIME_MAX;
static ktime_t last_wake_up;	/* when it ended */
bool mcs85_clock_awake;
static u64 wake_ups;

/* Set the hrtimer for the first thing that is waiting, or stop it. */
void mcs85_clock_arm(void)
{
	struct timerqueue_node *first = timerqueue_getnext(&queue);
	ktime_t when = mcs85_irq_resume_time();

	lockdep_assert_held(&mcs85_lock);

	if (mcs85_clock_awake)
		return;
	if (first)
		when = min(when, max(first->expires, mcs85_budget_ready(MCS85_FOR_EDGES)));
	when = max(when, ktime_add_us(last_wake_up, READ_ONCE(min_period_us)));
	if (when == armed_for)
		return;

	armed_for = when;
	if (when == KTIME_MAX)
		hrtimer_try_to_cancel(&hrtimer);
	else
		hrtimer_start(&hrtimer, when, HRTIMER_MODE_ABS);
}

/* Ask for @board to be brought up to date at @deadline; KTIME_MAX is never. */
void mcs85_clock_queue(struct mcs85_board *board, ktime_t deadline)
{
	if (deadline == board->deadline.expires)
		return;

	if (board->deadline.expires != KTIME_MAX)
		timerqueue_del(&queue, &board->deadline);
	board->deadline.expires = deadline;
	if (deadline != KTIME_MAX)
		timerqueue_add(&queue, &board->deadline);
	else
		mcs85_budget_set_overloaded(board, false);
	mcs85_clock_arm();
}

/* Boards that miss their turn keep their old deadlines, and so come first next time. */
static void serve_boards(ktime_t now)
{
	struct timerqueue_node *first;
	u32 start = mcs85_work;

	while ((first = timerqueue_getnext(&queue)) && first->expires <= now &&
	       mcs85_work - start < MCS85_WORK_MAX) {
		struct mcs85_board *board = container_of(first, struct mcs85_board, deadline);

		mcs85_board_sync(board, now);
		mcs85_board_schedule(board);
	}
}

static enum hrtimer_restart wake_up_boards(struct hrtimer *timer)
{
	unsigned long flags;
	ktime_t now;

	raw_spin_lock_irqsave(&mcs85_lock, flags);
	now = ktime_get();
	wake_ups++;
	armed_for = KTIME_MAX;

	mcs85_clock_awake = true;
	if (now >= mcs85_budget_ready(MCS85_FOR_EDGES))
		serve_boards(now);
	mcs85_irq_wake_up(now);
	mcs85_clock_awake = false;
	raw_spin_unlock_irqrestore(&mcs85_lock, flags);

	/* Here and not from an irq_work, so that the budget covers it. */
	mcs85_watch_wake();

	raw_spin_lock_irqsave(&mcs85_lock, flags);
	last_wake_up = ktime_get();
	mcs85_budget_charge(MCS85_FOR_EDGES, now, last_wake_up);
	mcs85_clock_arm();
	raw_spin_unlock_irqrestore(&mcs85_lock, flags);

	return HRTIMER_NORESTART;
}

void mcs85_clock_init(void)
{
	timerqueue_init_head(&queue);
	mcs85_hrtimer_setup(&hrtimer, wake_up_boards, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);

	debugfs_dir = debugfs_create_dir(KBUILD_MODNAME, NULL);
	debugfs_create_u64("wake_ups", 0444, debugfs_dir, &wake_ups);
}

void mcs85_clock_exit(void)
{
	debugfs_remove(debugfs_dir);
	hrtimer_cancel(&hrtimer);
}
