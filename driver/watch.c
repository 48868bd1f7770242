// SPDX-License-Identifier: GPL-2.0-only
/*
 * Watches: descriptors that give a record of each change of a chip's pins.
 *
 * The descriptor owns the watch, and the watch has a reference to the chip's
 * device. Records are queued under mcs85_lock, where no task may be woken, so
 * the hrtimer or an irq_work wakes the readers afterwards, under RCU.
 */
#include <linux/anon_inodes.h>
#include <linux/file.h>
#include <linux/irq_work.h>
#include <linux/kfifo.h>
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "engine.h"
#include "file.h"

/**
 * struct watch - one watch
 * @chip: the chip
 * @rising: the pins whose rising edges match
 * @falling: the pins whose falling edges match
 * @queue_size: how many records @queue may hold
 * @queue: filled under mcs85_lock, and emptied under @read_lock
 * @lost: matching changes since the last record, under mcs85_lock
 * @node: in the chip's list, under mcs85_lock
 * @wake_node: in the list of watches to wake, under mcs85_lock
 * @wait: where readers and pollers sleep
 * @read_lock: lets one reader in at a time
 * @rcu: for freeing
 */
struct watch {
	struct mcs85_chip *chip;
	u32 rising;
	u32 falling;
	u32 queue_size;
	DECLARE_KFIFO_PTR(queue, struct mcs85_event);
	u64 lost;
	struct list_head node;
	struct list_head wake_node;
	wait_queue_head_t wait;
	struct mutex read_lock; /* see above */
	struct rcu_head rcu;
};

static LIST_HEAD(to_wake);	/* under mcs85_lock */
static atomic_t total_records;	/* room in all queues together */

/* Wake the readers of the watches that have news so far. */
void mcs85_watch_wake(void)
{
	unsigned long flags;
	LIST_HEAD(waking);

	rcu_read_lock();
	raw_spin_lock_irqsave(&mcs85_lock, flags);
	list_splice_init(&to_wake, &waking);
	while (!list_empty(&waking)) {
		struct watch *watch = list_first_entry(&waking, struct watch, wake_node);

		list_del_init(&watch->wake_node);
		raw_spin_unlock_irqrestore(&mcs85_lock, flags);
		wake_up_interruptible(&watch->wait);
		raw_spin_lock_irqsave(&mcs85_lock, flags);
	}
	raw_spin_unlock_irqrestore(&mcs85_lock, flags);
	rcu_read_unlock();
}

static void wake_from_work(struct irq_work *work)
{
	mcs85_watch_wake();
}

static DEFINE_IRQ_WORK(wake_work, wake_from_work);

static void wake_later(struct watch *watch)
{
	/* A sleeper joins the queue and then looks under the lock, so none is missed. */
	if (!list_empty(&watch->wake_node) || !waitqueue_active(&watch->wait))
		return;
	mcs85_work += MCS85_WORK_CHIP;
	list_add_tail(&watch->wake_node, &to_wake);
	if (!mcs85_clock_awake)
		irq_work_queue(&wake_work);
}

static void put_record(struct watch *watch, u32 changed, ktime_t time, u64 clock)
{
	struct mcs85_event event = {
		.time_ns = time,
		.clock = clock,
		.levels = watch->chip->shown,
		.changed = changed,
		.lost = watch->lost,
	};

	kfifo_put(&watch->queue, event);
	watch->lost = 0;
}

void mcs85_watch_record(struct mcs85_chip *chip, u32 changed, ktime_t time, u64 clock)
{
	struct watch *watch;

	list_for_each_entry(watch, &chip->watches, node) {
		u32 matched = changed & mcs85_merge(watch->falling, chip->shown, watch->rising);

		mcs85_work += MCS85_WORK_LISTENER;
		if (!matched)
			continue;
		if (kfifo_len(&watch->queue) < watch->queue_size)
			put_record(watch, matched, time, clock);
		else
			watch->lost++;
		wake_later(watch);
	}
}

void mcs85_watch_lose(struct mcs85_chip *chip, unsigned int pin, u64 pulses)
{
	struct watch *watch;

	list_for_each_entry(watch, &chip->watches, node) {
		unsigned int edges = (watch->rising >> pin & 1) + (watch->falling >> pin & 1);

		mcs85_work += MCS85_WORK_LISTENER;
		watch->lost += edges * pulses;
		if (edges)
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

static __poll_t readiness(struct watch *watch)
{
	__poll_t events = 0;

	raw_spin_lock_irq(&mcs85_lock);
	if (!kfifo_is_empty(&watch->queue) || watch->lost)
		events |= EPOLLIN | EPOLLRDNORM;
	if (mcs85_dead(watch->chip))
		events |= EPOLLHUP;
	raw_spin_unlock_irq(&mcs85_lock);
	return events;
}

/* A loss that no record has followed gets a record of its own. */
static void report_loss(struct watch *watch)
{
	struct mcs85_chip *chip = watch->chip;
	unsigned long flags = mcs85_enter(chip);
	ktime_t now = mcs85_now(chip);

	if (kfifo_is_empty(&watch->queue))
		put_record(watch, 0, now, chip->clocks);
	mcs85_leave(chip, flags);
}

/* Returns the number of records to read, -EAGAIN or -ENODEV. */
static int records_ready(struct watch *watch)
{
	unsigned int records;
	bool lost, dead;

	lockdep_assert_held(&watch->read_lock);

	raw_spin_lock_irq(&mcs85_lock);
	records = kfifo_len(&watch->queue);
	lost = watch->lost;
	dead = mcs85_dead(watch->chip);
	raw_spin_unlock_irq(&mcs85_lock);

	if (records)
		return records;
	if (!lost)
		return dead ? -ENODEV : -EAGAIN;
	report_loss(watch);
	return 1;
}

static ssize_t read_records(struct watch *watch, char __user *buf, size_t records)
{
	unsigned int copied = 0;
	int ret;

	if (mutex_lock_interruptible(&watch->read_lock))
		return -ERESTARTSYS;
	ret = records_ready(watch);
	if (ret > 0)
		ret = kfifo_to_user(&watch->queue, buf,
				    min_t(size_t, records, ret) * sizeof(struct mcs85_event),
				    &copied);
	mutex_unlock(&watch->read_lock);
	return copied ? (ssize_t)copied : ret;
}

static ssize_t watch_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	struct watch *watch = file->private_data;
	ssize_t ret;

	if (count < sizeof(struct mcs85_event))
		return -EINVAL;

	do {
		ret = read_records(watch, buf, count / sizeof(struct mcs85_event));
		if (ret != -EAGAIN || (file->f_flags & O_NONBLOCK))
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
		request->clock = chip->clocks;
		request->levels = chip->shown;
	}
	mcs85_leave(chip, flags);
	return ret;
}

static void detach(struct watch *watch)
{
	struct mcs85_chip *chip = watch->chip;
	unsigned long flags = mcs85_enter(chip);
	struct watch *other;

	list_del(&watch->wake_node);
	list_del(&watch->node);
	chip->num_watches--;
	chip->watched = 0;
	list_for_each_entry(other, &chip->watches, node)
		chip->watched |= other->rising | other->falling;
	mcs85_listeners_changed(chip);
	mcs85_leave(chip, flags);
}

static unsigned int queue_room(u32 queue_size)
{
	return roundup_pow_of_two(max(queue_size, 2U));
}

static struct watch *alloc_watch(struct mcs85_chip *chip, const struct mcs85_watch *request)
{
	unsigned int room = queue_room(request->queue_size);
	struct mcs85_event *records = NULL;
	struct watch *watch = NULL;
	int ret = -ENOSPC;

	if (atomic_add_return(room, &total_records) > MCS85_WATCH_RECORDS_MAX)
		goto fail;

	ret = -ENOMEM;
	watch = kzalloc(sizeof(*watch), GFP_KERNEL_ACCOUNT);
	records = kvmalloc_array(room, sizeof(*records), GFP_KERNEL_ACCOUNT);
	if (!watch || !records || kfifo_init(&watch->queue, records, room * sizeof(*records)))
		goto fail;

	watch->chip = to_mcs85_chip(get_device(&chip->dev));
	watch->rising = request->rising;
	watch->falling = request->falling;
	watch->queue_size = request->queue_size;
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
	atomic_sub(queue_room(watch->queue_size), &total_records);
	kvfree(watch->queue.kfifo.data);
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
	.read = watch_read,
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
	struct file *file;
	u32 pins;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	pins = request.rising | request.falling;
	if (request.flags || request.reserved || !pins || (pins & ~mcs85_all_pins(chip)) ||
	    !request.queue_size || request.queue_size > MCS85_WATCH_QUEUE_MAX)
		return -EINVAL;

	request.fd = get_unused_fd_flags(O_CLOEXEC);
	if (request.fd < 0)
		return request.fd;
	file = open_watch(chip, &request);
	if (IS_ERR(file)) {
		put_unused_fd(request.fd);
		return PTR_ERR(file);
	}
	if (copy_to_user(arg, &request, sizeof(request))) {
		put_unused_fd(request.fd);
		fput(file);
		return -EFAULT;
	}
	fd_install(request.fd, file);
	return 0;
}

void mcs85_watch_exit(void)
{
	irq_work_sync(&wake_work);
}
