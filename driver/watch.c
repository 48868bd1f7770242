// SPDX-License-Identifier: GPL-2.0-only
/*
 * Watches: descriptors that give a record of each change of a chip's pins. The descriptor
 * owns the watch, and that has a reference to the chip's device. Its queue is the circuit's.
 */
#include <linux/anon_inodes.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/uio.h>

#include "access.h"
#include "file.h"
#include "sleepers.h"

#define RECORD_SIZE	sizeof(struct mcs85_event)
/* The records that are copied out before other tasks get a chance to run */
#define COPY_MAX	2048U

/**
 * struct watch - one watch
 * @queue: the circuit's part, under the island's lock
 * @chip: the chip
 * @sleepers: readers and pollers
 * @read_lock: lets one reader in at a time
 * @rcu: for freeing
 */
struct watch {
	struct circuit_watch queue;
	struct mcs85_chip *chip;
	struct mcs85_sleepers sleepers;
	struct mutex read_lock; /* see above */
	struct rcu_head rcu;
};

static atomic_t total_records;	/* room in all queues together */

static void wake_readers(struct circuit_watch *queue)
{
	mcs85_sleepers_wake(&container_of(queue, struct watch, queue)->sleepers);
}

static __poll_t readiness(struct watch *watch)
{
	guard(mcs85_island)(watch->chip);
	return (circuit_has_news(&watch->queue) ? EPOLLIN | EPOLLRDNORM : 0) |
	       (mcs85_dead(watch->chip) ? EPOLLHUP : 0);
}

static __poll_t watch_poll(struct file *file, poll_table *wait)
{
	struct watch *watch = file->private_data;

	poll_wait(file, &watch->sleepers.wait, wait);
	return readiness(watch);
}

/* Returns the number of records to read, -EAGAIN or -ENODEV. */
static int records_ready(struct watch *watch)
{
	guard(mcs85_access)(watch->chip);
	return circuit_watch_ready(&watch->queue) ?: mcs85_dead(watch->chip) ? -ENODEV : -EAGAIN;
}

static void take_records(struct watch *watch, u32 count)
{
	unsigned long flags = mcs85_lock(watch->chip);

	/* Do not catch up first, so that edges which are due by now can use the room made here. */
	if (watch->chip->node.island->busy)
		__mcs85_finish(watch->chip, flags, true);
	circuit_watch_take(&watch->queue, count);
	/* Records that came meanwhile found the queue not empty, and so woke nobody. */
	if (circuit_has_news(&watch->queue))
		wake_readers(&watch->queue);
	mcs85_leave(watch->chip, flags, true);
}

/* Take @wanted records out of the queue. Returns the bytes of those that arrived whole. */
static size_t copy_records(struct watch *watch, struct iov_iter *to, u32 wanted)
{
	u32 done = 0, count, copied;

	do {
		const struct mcs85_event *records;

		if (done)
			cond_resched();
		count = min(wanted - done, COPY_MAX);
		records = circuit_watch_peek(&watch->queue, &count);
		copied = copy_to_iter(records, count * RECORD_SIZE, to) / RECORD_SIZE;
		take_records(watch, copied);
		done += copied;
	} while (copied == count && done < wanted);
	return done * RECORD_SIZE;
}

static ssize_t read_records(struct watch *watch, struct iov_iter *to)
{
	ssize_t ret;

	if (mutex_lock_interruptible(&watch->read_lock))
		return -ERESTARTSYS;
	ret = min_t(ssize_t, records_ready(watch), iov_iter_count(to) / RECORD_SIZE);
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

	if (iov_iter_count(to) < RECORD_SIZE)
		return -EINVAL;

	do {
		ret = read_records(watch, to);
		if (ret != -EAGAIN || (iocb->ki_filp->f_flags & O_NONBLOCK))
			return ret;
		ret = wait_event_interruptible(watch->sleepers.wait, readiness(watch));
	} while (!ret);
	return ret;
}

/* Lifetime */

static struct watch *alloc_watch(struct mcs85_chip *chip, u32 queue_size)
{
	struct watch *watch __free(kfree) = kzalloc(sizeof(*watch), GFP_KERNEL_ACCOUNT);
	u32 room = circuit_ring_size(queue_size);
	void *records;

	if (!watch)
		return ERR_PTR(-ENOMEM);
	records = mcs85_ring_alloc(room, RECORD_SIZE, &total_records, MCS85_WATCH_RECORDS_MAX);
	if (IS_ERR(records))
		return ERR_CAST(records);

	watch->queue.records = records;
	watch->queue.room = room;
	watch->queue.news = wake_readers;
	watch->chip = to_mcs85_chip(get_device(&chip->dev));
	mcs85_sleepers_setup(&watch->sleepers);
	mutex_init(&watch->read_lock);
	return_ptr(watch);
}

static void free_watch(struct watch *watch)
{
	if (watch->queue.node) {
		guard(mcs85_access)(watch->chip);
		circuit_remove_watch(&watch->queue);
	}
	mcs85_sleepers_cancel(&watch->sleepers);
	mcs85_ring_free(watch->queue.records, watch->queue.room, &total_records);
	mutex_destroy(&watch->read_lock);
	put_device(&watch->chip->dev);
	kfree_rcu(watch, rcu);
}

static int watch_release(struct inode *inode, struct file *file)
{
	free_watch(file->private_data);
	return 0;
}

static const struct file_operations watch_fops = {
	.owner = THIS_MODULE,
	.read_iter = watch_read_iter,
	.poll = watch_poll,
	.release = watch_release,
};

static int attach(struct watch *watch, struct mcs85_watch *request)
{
	guard(mcs85_access)(watch->chip);
	return mcs85_dead(watch->chip) ? -ENODEV :
	       circuit_add_watch(&watch->chip->node, &watch->queue, request);
}

static struct file *open_watch(struct mcs85_chip *chip, struct mcs85_watch *request)
{
	struct watch *watch = alloc_watch(chip, request->queue_size);
	struct file *file;
	int ret;

	if (IS_ERR(watch))
		return ERR_CAST(watch);
	ret = attach(watch, request);
	file = ret ? ERR_PTR(ret) : anon_inode_getfile("mcs85-watch", &watch_fops, watch, O_RDONLY);
	if (IS_ERR(file))
		free_watch(watch);
	return file;
}

long mcs85_ioctl_watch(struct mcs85_chip *chip, struct mcs85_watch __user *arg)
{
	struct mcs85_watch request;
	int ret;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	ret = circuit_check_watch(mcs85_part_of(chip), &request);
	if (ret)
		return ret;

	request.fd = get_unused_fd_flags(O_CLOEXEC);
	if (request.fd < 0)
		return request.fd;
	return mcs85_give_file(open_watch(chip, &request), request.fd, arg, &request,
			       sizeof(request));
}
