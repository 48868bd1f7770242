// SPDX-License-Identifier: GPL-2.0-only
/*
 * Stimuli: descriptors that take records, which the circuit plays into a chip's pins.
 *
 * The descriptor owns the stimulus, and that has a reference to the chip's device. A
 * writer fills free places of the ring with no lock of the island, and then queues them.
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

#include "access.h"
#include "file.h"

#define RECORD_SIZE	sizeof(struct mcs85_record)

/**
 * struct stimulus - one stimulus
 * @queue: the circuit's part, under the island's lock
 * @chip: the chip
 * @wait: where writers and pollers sleep
 * @wake_work: wakes them, which cannot be done under the island's lock
 * @write_lock: lets one writer in at a time
 */
struct stimulus {
	struct circuit_stimulus queue;
	struct mcs85_chip *chip;
	wait_queue_head_t wait;
	struct irq_work wake_work;
	struct mutex write_lock; /* see above */
};

static atomic_t total_records;	/* room in all queues together */

static void wake_sleepers(struct irq_work *work)
{
	wake_up_interruptible(&container_of(work, struct stimulus, wake_work)->wait);
}

static void wake_later(struct circuit_stimulus *queue)
{
	struct stimulus *stimulus = container_of(queue, struct stimulus, queue);

	/* A sleeper joins the queue and then looks under the island's lock, so none is missed. */
	if (waitqueue_active(&stimulus->wait))
		irq_work_queue(&stimulus->wake_work);
}

static __poll_t readiness(struct stimulus *stimulus)
{
	unsigned long flags = mcs85_lock(stimulus->chip);
	u32 waiting = circuit_waiting(&stimulus->queue);
	__poll_t events = waiting ? 0 : EPOLLIN | EPOLLRDNORM;

	if (mcs85_dead(stimulus->chip))
		events |= EPOLLHUP;
	else if (waiting <= stimulus->queue.queue_size / 2)
		events |= EPOLLOUT | EPOLLWRNORM;
	mcs85_unlock(stimulus->chip, flags);
	return events;
}

static __poll_t stimulus_poll(struct file *file, poll_table *wait)
{
	struct stimulus *stimulus = file->private_data;

	poll_wait(file, &stimulus->wait, wait);
	return readiness(stimulus);
}

static ssize_t stimulus_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	struct stimulus *stimulus = file->private_data;
	struct mcs85_progress progress;
	unsigned long flags;

	if (count < sizeof(progress))
		return -EINVAL;
	flags = mcs85_enter(stimulus->chip);
	circuit_get_progress(&stimulus->queue, &progress);
	mcs85_leave(stimulus->chip, flags);
	return copy_to_user(buf, &progress, sizeof(progress)) ? -EFAULT : sizeof(progress);
}

/* Writing */

/* Queue @count records that are in place. Returns how many places are free next, or -ENODEV. */
static int queue_records(struct stimulus *stimulus, u32 count)
{
	struct mcs85_chip *chip = stimulus->chip;
	unsigned long flags = mcs85_enter(chip);
	int ret = -ENODEV;

	if (!mcs85_dead(chip)) {
		mcs85_now(chip);
		if (count)
			circuit_queue_records(&stimulus->queue, count);
		ret = circuit_free_places(&stimulus->queue);
	}
	mcs85_leave_yielding(chip, flags);
	return ret;
}

/* Queue as many records as fit in one piece. Returns their bytes, or an error if none did. */
static ssize_t write_piece(struct stimulus *stimulus, struct iov_iter *from)
{
	int ret = queue_records(stimulus, 0);
	size_t copied, good;

	lockdep_assert_held(&stimulus->write_lock);

	if (ret <= 0)
		return ret ?: -EAGAIN;
	copied = copy_from_iter(circuit_next_place(&stimulus->queue),
				min(ret * RECORD_SIZE, iov_iter_count(from)), from);
	good = circuit_check_records(&stimulus->queue, mcs85_part_of(stimulus->chip),
				     copied / RECORD_SIZE);
	/* The next piece starts with the record that was bad, or was cut short, and fails. */
	iov_iter_revert(from, copied - good * RECORD_SIZE);
	if (!good)
		return copied < RECORD_SIZE ? -EFAULT : -EINVAL;

	ret = queue_records(stimulus, good);
	return ret < 0 ? ret : good * RECORD_SIZE;
}

static ssize_t stimulus_write_iter(struct kiocb *iocb, struct iov_iter *from)
{
	struct stimulus *stimulus = iocb->ki_filp->private_data;
	ssize_t written = 0, ret = 0;

	if (iov_iter_count(from) % RECORD_SIZE)
		return -EINVAL;

	while (ret >= 0 && iov_iter_count(from)) {
		if (mutex_lock_interruptible(&stimulus->write_lock))
			return written ?: -ERESTARTSYS;
		ret = write_piece(stimulus, from);
		mutex_unlock(&stimulus->write_lock);

		if (ret > 0)
			written += ret;
		else if (ret == -EAGAIN && !(iocb->ki_filp->f_flags & O_NONBLOCK))
			ret = wait_event_interruptible(stimulus->wait, readiness(stimulus));
		/* Records that are overdue play at once, so a long write may never sleep. */
		if (fatal_signal_pending(current))
			ret = -EINTR;
		cond_resched();
	}
	return written ?: ret;
}

/* Lifetime */

static struct stimulus *alloc_stimulus(struct mcs85_chip *chip, u32 queue_size)
{
	unsigned int room = roundup_pow_of_two(queue_size);
	struct mcs85_record *records = NULL;
	struct stimulus *stimulus = NULL;
	int ret = -ENOSPC;

	if (atomic_add_return(room, &total_records) <= MCS85_STIMULUS_RECORDS_MAX) {
		ret = -ENOMEM;
		stimulus = kzalloc(sizeof(*stimulus), GFP_KERNEL_ACCOUNT);
		records = kvmalloc_array(room, RECORD_SIZE, GFP_KERNEL_ACCOUNT);
	}
	if (!stimulus || !records) {
		kvfree(records);
		kfree(stimulus);
		atomic_sub(room, &total_records);
		return ERR_PTR(ret);
	}

	stimulus->queue.records = records;
	stimulus->queue.room = room;
	stimulus->queue.progressed = wake_later;
	stimulus->chip = to_mcs85_chip(get_device(&chip->dev));
	init_waitqueue_head(&stimulus->wait);
	init_irq_work(&stimulus->wake_work, wake_sleepers);
	mutex_init(&stimulus->write_lock);
	return stimulus;
}

static void free_stimulus(struct stimulus *stimulus)
{
	unsigned long flags = mcs85_enter(stimulus->chip);

	circuit_remove_stimulus(&stimulus->queue);
	mcs85_leave_yielding(stimulus->chip, flags);
	irq_work_sync(&stimulus->wake_work);

	atomic_sub(stimulus->queue.room, &total_records);
	kvfree(stimulus->queue.records);
	mutex_destroy(&stimulus->write_lock);
	put_device(&stimulus->chip->dev);
	kfree(stimulus);
}

static int stimulus_release(struct inode *inode, struct file *file)
{
	free_stimulus(file->private_data);
	return 0;
}

static const struct file_operations stimulus_fops = {
	.owner = THIS_MODULE,
	.read = stimulus_read,
	.write_iter = stimulus_write_iter,
	.poll = stimulus_poll,
	.release = stimulus_release,
};

static struct file *open_stimulus(struct mcs85_chip *chip, struct mcs85_stimulus *request)
{
	struct stimulus *stimulus = alloc_stimulus(chip, request->queue_size);
	unsigned long flags;
	struct file *file;
	int ret = -ENODEV;

	if (IS_ERR(stimulus))
		return ERR_CAST(stimulus);

	flags = mcs85_enter(chip);
	mcs85_now(chip);
	if (!mcs85_dead(chip))
		ret = circuit_add_stimulus(&chip->node, &stimulus->queue, request);
	mcs85_leave(chip, flags);

	file = ret ? ERR_PTR(ret) :
		     anon_inode_getfile("mcs85-stimulus", &stimulus_fops, stimulus, O_RDWR);
	if (IS_ERR(file))
		free_stimulus(stimulus);
	return file;
}

long mcs85_ioctl_stimulus(struct file *file, struct mcs85_stimulus __user *arg)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	struct mcs85_stimulus request;
	int ret;

	if (copy_from_user(&request, arg, sizeof(request)))
		return -EFAULT;
	ret = circuit_check_stimulus(mcs85_part_of(chip), &request);
	if (ret)
		return ret;
	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;

	request.fd = get_unused_fd_flags(O_CLOEXEC);
	if (request.fd < 0)
		return request.fd;
	return mcs85_give_file(open_stimulus(chip, &request), request.fd, arg, &request,
			       sizeof(request));
}
