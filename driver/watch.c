// SPDX-License-Identifier: GPL-2.0-only
/*
 * Watches: descriptors that give a record of each change of a chip's pins.
 *
 * The descriptor owns the watch, and the watch has a reference to the chip's
 * device. Records are queued under the island's lock, where there is no time to wake
 * readers, so the hrtimer or an irq_work wakes them afterwards, under RCU.
 */
#include <linux/anon_inodes.h>
#include <linux/irq_work.h>
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/uio.h>
#include <linux/workqueue.h>

#include "access.h"
#include "file.h"
#include "watch.h"

/* The most readers that are woken in interrupt context at a time. */
#define WAKE_BATCH	16

/**
 * struct watch - one watch
 * @chip: the chip
 * @rising: the pins whose rising edges match
 * @falling: the pins whose falling edges match
 * @queue_size: how many records may wait
 * @room: how many @records has room for, a power of two
 * @records: a ring of them
 * @written: how many have been put in, under the island's lock
 * @taken: how many have been read, under @read_lock
 * @lost: matching changes since the last record, under the island's lock
 * @node: in the chip's list, under the island's lock
 * @wake_node: in the list of watches to wake, under wake_lock
 * @wait: where readers and pollers sleep
 * @read_lock: lets one reader in at a time
 * @rcu: for freeing
 */
struct watch {
	struct mcs85_chip *chip;
	u32 rising;
	u32 falling;
	u32 queue_size;
	u32 room;
	struct mcs85_event *records;
	u32 written;
	u32 taken;
	u64 lost;
	struct list_head node;
	struct list_head wake_node;
	wait_queue_head_t wait;
	struct mutex read_lock; /* see above */
	struct rcu_head rcu;
};

static DEFINE_RAW_SPINLOCK(wake_lock);
static LIST_HEAD(to_wake);
static atomic_t total_records;	/* room in all queues together */

/* Waking readers */

/* Wake the readers of the first watch that has news. Returns true if more have. */
static bool wake_one(void)
{
	struct watch *watch;
	unsigned long flags;
	bool more;

	rcu_read_lock();
	raw_spin_lock_irqsave(&wake_lock, flags);
	watch = list_first_entry_or_null(&to_wake, struct watch, wake_node);
	if (watch)
		list_del_init(&watch->wake_node);
	more = !list_empty(&to_wake);
	raw_spin_unlock_irqrestore(&wake_lock, flags);
	if (watch)
		wake_up_interruptible(&watch->wait);
	rcu_read_unlock();
	return more;
}

static void wake_the_rest(struct work_struct *work)
{
	while (wake_one())
		cond_resched();
}

static DECLARE_WORK(late_wake_work, wake_the_rest);

static void wake_a_few(void)
{
	unsigned int woken;

	for (woken = 0; woken < WAKE_BATCH; woken++)
		if (!wake_one())
			return;
	schedule_work(&late_wake_work);
}

static void wake_from_irq_work(struct irq_work *work)
{
	wake_a_few();
}

static void wake_from_hrtimer(struct mcs85_job *job)
{
	wake_a_few();
}

static DEFINE_IRQ_WORK(wake_work, wake_from_irq_work);
static struct mcs85_job wake_job;

static void wake_later(struct watch *watch)
{
	/* A sleeper joins the queue and then looks under the island's lock, so none is missed. */
	if (!waitqueue_active(&watch->wait))
		return;

	raw_spin_lock(&wake_lock);
	/* While the list is not empty, someone is going through it, or will. */
	if (list_empty(&to_wake) && !mcs85_job_join_wake_up(&wake_job))
		irq_work_queue(&wake_work);
	if (list_empty(&watch->wake_node))
		list_add_tail(&watch->wake_node, &to_wake);
	raw_spin_unlock(&wake_lock);
}

/* Making records */

static u32 records_waiting(const struct watch *watch)
{
	/* Pairs with copy_records(), so that no record is overwritten while it is copied. */
	return watch->written - smp_load_acquire(&watch->taken);
}

static void put_record(struct watch *watch, u32 changed, u32 levels)
{
	const struct circuit_node *node = &watch->chip->node;

	watch->records[watch->written++ & (watch->room - 1)] = (struct mcs85_event){
		.time_ns = node->island->now,
		.clock = node->clocks,
		.levels = levels,
		.changed = changed,
		.lost = watch->lost,
	};
	watch->lost = 0;
}

void mcs85_watch_record(struct mcs85_chip *chip, u32 changed)
{
	u32 levels = chip->node.told;
	struct watch *watch;

	mcs85_now(chip);
	list_for_each_entry(watch, &chip->watches, node) {
		u32 matched = circuit_match(watch->rising, watch->falling, changed, levels);

		if (!matched)
			continue;
		if (records_waiting(watch) < watch->queue_size)
			put_record(watch, matched, levels);
		else
			watch->lost++;
		wake_later(watch);
	}
}

void mcs85_watch_lose(struct mcs85_chip *chip, u32 pins, u64 pulses)
{
	struct watch *watch;

	list_for_each_entry(watch, &chip->watches, node) {
		unsigned int changes = circuit_match_pulse(watch->rising, watch->falling, pins,
							   chip->node.told);

		watch->lost += changes * pulses;
		if (changes)
			wake_later(watch);
	}
}

/* The chip is dead. Its watches stay on its list until they are closed. */
void mcs85_watch_hang_up(struct mcs85_chip *chip)
{
	struct watch *watch;

	list_for_each_entry(watch, &chip->watches, node)
		wake_later(watch);
	chip->watched = 0;
	mcs85_listeners_changed(chip);
}

/* Reading them */

static __poll_t readiness(struct watch *watch)
{
	unsigned long flags = mcs85_lock(watch->chip);
	__poll_t events = 0;

	if (records_waiting(watch) || watch->lost)
		events |= EPOLLIN | EPOLLRDNORM;
	if (mcs85_dead(watch->chip))
		events |= EPOLLHUP;
	mcs85_unlock(watch->chip, flags);
	return events;
}

/* A loss that no record has followed gets a record of its own. */
static void report_loss(struct watch *watch)
{
	struct mcs85_chip *chip = watch->chip;
	unsigned long flags = mcs85_enter(chip);

	mcs85_now(chip);
	if (!records_waiting(watch))
		put_record(watch, 0, circuit_levels(&chip->node));
	mcs85_leave(chip, flags);
}

/* Returns the number of records to read, -EAGAIN or -ENODEV. */
static int records_ready(struct watch *watch)
{
	unsigned long flags = mcs85_lock(watch->chip);
	bool lost = watch->lost, dead = mcs85_dead(watch->chip);
	unsigned int records = records_waiting(watch);

	mcs85_unlock(watch->chip, flags);
	if (records)
		return records;
	if (!lost)
		return dead ? -ENODEV : -EAGAIN;
	report_loss(watch);
	return 1;
}

/* Take up to @count records out of the ring. Returns the bytes of those that arrived whole. */
static size_t copy_records(struct watch *watch, struct iov_iter *to, size_t count)
{
	const size_t size = sizeof(struct mcs85_event);
	size_t first = watch->taken & (watch->room - 1), before_wrap, copied;

	lockdep_assert_held(&watch->read_lock);

	count = min(count, iov_iter_count(to) / size);
	before_wrap = min_t(size_t, count, watch->room - first);
	copied = copy_to_iter(watch->records + first, before_wrap * size, to);
	if (copied == before_wrap * size && count > before_wrap)
		copied += copy_to_iter(watch->records, (count - before_wrap) * size, to);

	/* Pairs with records_waiting(). */
	smp_store_release(&watch->taken, watch->taken + copied / size);
	return rounddown(copied, size);
}

static ssize_t read_records(struct watch *watch, struct iov_iter *to)
{
	ssize_t ret;

	if (mutex_lock_interruptible(&watch->read_lock))
		return -ERESTARTSYS;
	ret = records_ready(watch);
	if (ret > 0)
		ret = (ssize_t)copy_records(watch, to, ret) ?: -EFAULT;
	mutex_unlock(&watch->read_lock);
	return ret;
}

/* With .read alone, readv() would wait again for each of its buffers. */
static ssize_t watch_read_iter(struct kiocb *iocb, struct iov_iter *to)
{
	struct watch *watch = iocb->ki_filp->private_data;
	ssize_t ret;

	if (iov_iter_count(to) < sizeof(struct mcs85_event))
		return -EINVAL;

	do {
		ret = read_records(watch, to);
		if (ret != -EAGAIN || (iocb->ki_filp->f_flags & O_NONBLOCK))
			return ret;
		ret = wait_event_interruptible(watch->wait, readiness(watch));
	} while (!ret);
	return ret;
}

static __poll_t watch_poll(struct file *file, poll_table *wait)
{
	struct watch *watch = file->private_data;

	poll_wait(file, &watch->wait, wait);
	return readiness(watch);
}

/* Lifetime */

static int attach(struct watch *watch, struct mcs85_watch *request)
{
	struct mcs85_chip *chip = watch->chip;
	unsigned long flags = mcs85_enter(chip);
	int ret = 0;

	if (mcs85_dead(chip)) {
		ret = -ENODEV;
	} else if (chip->num_watches == MCS85_WATCHES_MAX) {
		ret = -ENOSPC;
	} else {
		list_add_tail(&watch->node, &chip->watches);
		chip->num_watches++;
		chip->watched |= watch->rising | watch->falling;
		mcs85_listeners_changed(chip);
		request->time_ns = mcs85_now(chip);
		request->clock = chip->node.clocks;
		request->levels = circuit_levels(&chip->node);
	}
	mcs85_leave(chip, flags);
	return ret;
}

static void detach(struct watch *watch)
{
	struct mcs85_chip *chip = watch->chip;
	unsigned long flags = mcs85_enter(chip);
	struct watch *other;

	raw_spin_lock(&wake_lock);
	list_del(&watch->wake_node);
	raw_spin_unlock(&wake_lock);
	list_del(&watch->node);
	chip->num_watches--;
	chip->watched = 0;
	list_for_each_entry(other, &chip->watches, node)
		chip->watched |= other->rising | other->falling;
	mcs85_listeners_changed(chip);
	mcs85_leave(chip, flags);
}

static struct watch *alloc_watch(struct mcs85_chip *chip, const struct mcs85_watch *request)
{
	unsigned int room = roundup_pow_of_two(max(request->queue_size, 2U));
	struct mcs85_event *records = NULL;
	struct watch *watch = NULL;
	int ret = -ENOSPC;

	if (atomic_add_return(room, &total_records) > MCS85_WATCH_RECORDS_MAX)
		goto fail;

	ret = -ENOMEM;
	watch = kzalloc(sizeof(*watch), GFP_KERNEL_ACCOUNT);
	records = kvmalloc_array(room, sizeof(*records), GFP_KERNEL_ACCOUNT);
	if (!watch || !records)
		goto fail;

	watch->chip = to_mcs85_chip(get_device(&chip->dev));
	watch->rising = request->rising;
	watch->falling = request->falling;
	watch->queue_size = request->queue_size;
	watch->room = room;
	watch->records = records;
	INIT_LIST_HEAD(&watch->node);
	INIT_LIST_HEAD(&watch->wake_node);
	init_waitqueue_head(&watch->wait);
	mutex_init(&watch->read_lock);
	return watch;

fail:
	kvfree(records);
	kfree(watch);
	atomic_sub(room, &total_records);
	return ERR_PTR(ret);
}

static void free_watch(struct watch *watch)
{
	atomic_sub(watch->room, &total_records);
	kvfree(watch->records);
	mutex_destroy(&watch->read_lock);
	put_device(&watch->chip->dev);
	kfree_rcu(watch, rcu);
}

static int watch_release(struct inode *inode, struct file *file)
{
	detach(file->private_data);
	free_watch(file->private_data);
	return 0;
}

static const struct file_operations watch_fops = {
	.owner = THIS_MODULE,
	.read_iter = watch_read_iter,
	.poll = watch_poll,
	.release = watch_release,
};

static struct file *open_watch(struct mcs85_chip *chip, struct mcs85_watch *request)
{
	struct watch *watch = alloc_watch(chip, request);
	struct file *file;
	int ret;

	if (IS_ERR(watch))
		return ERR_CAST(watch);
	ret = attach(watch, request);
	if (ret) {
		free_watch(watch);
		return ERR_PTR(ret);
	}

	file = anon_inode_getfile("mcs85-watch", &watch_fops, watch, O_RDONLY);
	if (IS_ERR(file)) {
		detach(watch);
		free_watch(watch);
	}
	return file;
}

long mcs85_ioctl_watch(struct mcs85_chip *chip, struct mcs85_watch __user *arg)
{
	struct mcs85_watch request;
	u32 pins;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	pins = request.rising | request.falling;
	if (request.flags || request.reserved || !pins ||
	    (pins & ~circuit_all_pins(mcs85_part_of(chip))) ||
	    !request.queue_size || request.queue_size > MCS85_WATCH_QUEUE_MAX)
		return -EINVAL;

	request.fd = get_unused_fd_flags(O_CLOEXEC);
	if (request.fd < 0)
		return request.fd;
	return mcs85_give_file(open_watch(chip, &request), request.fd, arg, &request,
			       sizeof(request));
}

void mcs85_watch_init(void)
{
	mcs85_job_init(&wake_job, wake_from_hrtimer);
}

void mcs85_watch_exit(void)
{
	irq_work_sync(&wake_work);
	cancel_work_sync(&late_wake_work);
}
