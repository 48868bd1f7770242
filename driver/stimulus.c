// SPDX-License-Identifier: GPL-2.0-only
/*
 * Stimuli and dialogues: descriptors that take records for the circuit to play into pins.
 *
 * The descriptor owns the stimulus, which has a reference to the chip's device. User memory
 * cannot be touched under the island's lock. So a writer first copies records into free places
 * of the ring, and then locks the island to queue them. A reader first copies a dialogue's
 * outcomes out, and then locks it to free their places.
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

#define RECORD_SIZE	sizeof(struct mcs85_record)
/* The records that are copied in before other tasks get a chance to run */
#define COPY_MAX	4096

/**
 * struct stimulus - one stimulus
 * @queue: the circuit's part, under the island's lock
 * @chip: the chip
 * @trusted: it may drive guarded pins
 * @sleepers: writers and pollers
 * @lock: lets one writer or reader at the ring at a time
 * @rcu: for freeing
 */
struct stimulus {
	struct circuit_stimulus queue;
	struct mcs85_chip *chip;
	bool trusted;
	struct mcs85_sleepers sleepers;
	struct mutex lock; /* see above */
	struct rcu_head rcu;
};

static atomic_t total_records;	/* room in all queues together */

static void wake_writers(struct circuit_stimulus *queue)
{
	mcs85_sleepers_wake(&container_of(queue, struct stimulus, queue)->sleepers);
}

static __poll_t readiness(struct stimulus *stimulus)
{
	const struct circuit_stimulus *queue = &stimulus->queue;
	__poll_t events = 0;

	guard(mcs85_island)(stimulus->chip);
	if (queue->is_dialogue ? queue->dialogue.urgent || circuit_is_over(queue) :
				 !circuit_waiting(queue))
		events = EPOLLIN | EPOLLRDNORM;
	if (mcs85_dead(stimulus->chip))
		return events | EPOLLHUP;
	/* A guard has taken it off. */
	if (!queue->node)
		return events | EPOLLHUP | EPOLLERR;
	if (circuit_waiting(queue) <= queue->queue_size / 2)
		events |= EPOLLOUT | EPOLLWRNORM;
	return events;
}

static __poll_t stimulus_poll(struct file *file, poll_table *wait)
{
	struct stimulus *stimulus = file->private_data;

	poll_wait(file, &stimulus->sleepers.wait, wait);
	return readiness(stimulus);
}

/*
 * Copy out the progress, and up to @room outcomes as of that same instant. A failed read leaves
 * the outcomes in the queue.
 */
static ssize_t read_locked(struct stimulus *stimulus, char __user *buf, size_t room)
{
	struct circuit_stimulus *queue = &stimulus->queue;
	struct mcs85_progress progress;
	u32 count, first, before_wrap;

	scoped_guard(mcs85_access, stimulus->chip) {
		circuit_get_progress(queue, &progress);
		count = min_t(size_t, queue->dialogue.unread, room);
		before_wrap = count;
		first = circuit_peek_outcomes(queue, &before_wrap) - queue->records;
	}
	progress.room += count;
	if (copy_to_user(buf, &progress, sizeof(progress)))
		return -EFAULT;
	if (!count)
		return sizeof(progress);

	buf += sizeof(progress);
	if (copy_to_user(buf, queue->records + first, before_wrap * RECORD_SIZE) ||
	    copy_to_user(buf + before_wrap * RECORD_SIZE, queue->records,
			 (count - before_wrap) * RECORD_SIZE))
		return -EFAULT;
	scoped_guard(mcs85_island, stimulus->chip)
		circuit_take_outcomes(queue, count);
	return sizeof(progress) + count * RECORD_SIZE;
}

static ssize_t stimulus_read(struct file *file, char __user *buf, size_t count, loff_t *pos)
{
	struct stimulus *stimulus = file->private_data;
	ssize_t ret;

	if (count < sizeof(struct mcs85_progress))
		return -EINVAL;
	if (mutex_lock_killable(&stimulus->lock))
		return -EINTR;
	ret = read_locked(stimulus, buf, (count - sizeof(struct mcs85_progress)) / RECORD_SIZE);
	mutex_unlock(&stimulus->lock);
	return ret;
}

/* Writing */

/* Let the stimulus drive @pins from now on, unless they are guarded against its user. */
static int allow_pins(struct stimulus *stimulus, u32 pins)
{
	if (mcs85_check_guard(stimulus->chip, stimulus->trusted, pins))
		return -EPERM;
	stimulus->queue.untrusted_pins |= stimulus->trusted ? 0 : pins;
	mcs85_note_pins(stimulus->chip, stimulus->trusted, pins, 0);
	return 0;
}

/* For allow_pins(): what the next @count records drive. A dialogue has named its pins already. */
static u32 pins_of_records(const struct stimulus *stimulus, u32 count)
{
	const struct mcs85_record *record = circuit_next_place(&stimulus->queue);
	u32 pins = 0;

	if (stimulus->queue.is_dialogue || !READ_ONCE(stimulus->chip->guard.visited))
		return 0;
	for (; count; count--, record++)
		pins |= circuit_switched_pins(record->mask, record->levels);
	return pins;
}

/* Queue the @count records at circuit_next_place(). Returns circuit_free_places(), or an error. */
static int queue_records(struct stimulus *stimulus, u32 count)
{
	u32 pins = pins_of_records(stimulus, count);

	guard(mcs85_access)(stimulus->chip);
	if (mcs85_dead(stimulus->chip))
		return -ENODEV;
	if (!stimulus->queue.node || allow_pins(stimulus, pins))
		return -EPERM;
	if (circuit_is_over(&stimulus->queue))
		return -EPIPE;
	if (count)
		circuit_queue_records(&stimulus->queue, count);
	return circuit_free_places(&stimulus->queue);
}

/* Queue as many records as fit in one go. Returns their bytes, or an error if none did. */
static ssize_t write_some(struct stimulus *stimulus, struct iov_iter *from)
{
	int ret = min(queue_records(stimulus, 0), COPY_MAX);
	size_t copied, good;

	lockdep_assert_held(&stimulus->lock);

	if (ret <= 0)
		return ret ?: -EAGAIN;
	copied = copy_from_iter(circuit_next_place(&stimulus->queue),
				min(ret * RECORD_SIZE, iov_iter_count(from)), from);
	good = circuit_check_records(&stimulus->queue, mcs85_part_of(stimulus->chip),
				     copied / RECORD_SIZE);
	/* The next call starts with the record that was bad, or was cut short, and fails. */
	iov_iter_revert(from, copied - good * RECORD_SIZE);
	if (!good)
		return copied < RECORD_SIZE ? -EFAULT : -EINVAL;

	ret = queue_records(stimulus, good);
	return ret < 0 ? ret : good * RECORD_SIZE;
}

static ssize_t stimulus_write_iter(struct kiocb *iocb, struct iov_iter *from)
{
	struct stimulus *stimulus = iocb->ki_filp->private_data;
	bool blocks = !(iocb->ki_filp->f_flags & O_NONBLOCK) && !stimulus->queue.is_dialogue;
	ssize_t written = 0, ret = 0;

	if (iov_iter_count(from) % RECORD_SIZE)
		return -EINVAL;

	while (ret >= 0 && iov_iter_count(from)) {
		if (mutex_lock_interruptible(&stimulus->lock))
			return written ?: -ERESTARTSYS;
		ret = write_some(stimulus, from);
		mutex_unlock(&stimulus->lock);

		if (ret > 0)
			written += ret;
		else if (ret == -EAGAIN && blocks)
			ret = wait_event_interruptible(stimulus->sleepers.wait,
						       readiness(stimulus));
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
	struct stimulus *stimulus __free(kfree) = kzalloc(sizeof(*stimulus), GFP_KERNEL_ACCOUNT);
	u32 room = circuit_ring_size(queue_size);
	void *records;

	if (!stimulus)
		return ERR_PTR(-ENOMEM);
	records = mcs85_ring_alloc(room, RECORD_SIZE, &total_records, MCS85_STIMULUS_RECORDS_MAX);
	if (IS_ERR(records))
		return ERR_CAST(records);

	stimulus->queue.records = records;
	stimulus->queue.room = room;
	stimulus->queue.progressed = wake_writers;
	stimulus->chip = to_mcs85_chip(get_device(&chip->dev));
	mcs85_sleepers_setup(&stimulus->sleepers);
	mutex_init(&stimulus->lock);
	return_ptr(stimulus);
}

static void free_stimulus(struct stimulus *stimulus)
{
	scoped_guard(mcs85_access, stimulus->chip)
		circuit_remove_stimulus(&stimulus->queue);
	mcs85_sleepers_cancel(&stimulus->sleepers);
	mcs85_ring_free(stimulus->queue.records, stimulus->queue.room, &total_records);
	mutex_destroy(&stimulus->lock);
	put_device(&stimulus->chip->dev);
	kfree_rcu(stimulus, rcu);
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

static int attach(struct stimulus *stimulus, struct mcs85_stimulus *request)
{
	guard(mcs85_access)(stimulus->chip);
	if (mcs85_dead(stimulus->chip))
		return -ENODEV;
	/* Root's dialogue may never come to drive a pin, so it takes none from another user. */
	return allow_pins(stimulus, stimulus->trusted ? 0 : request->drives) ?:
	       circuit_add_stimulus(&stimulus->chip->node, &stimulus->queue, request);
}

static struct file *open_stimulus(struct mcs85_chip *chip, bool trusted,
				  struct mcs85_stimulus *request)
{
	struct stimulus *stimulus = alloc_stimulus(chip, request->queue_size);
	struct file *file;
	int ret;

	if (IS_ERR(stimulus))
		return ERR_CAST(stimulus);
	stimulus->trusted = trusted;
	ret = attach(stimulus, request);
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
	ret = circuit_check_stimulus(mcs85_part_of(chip), mcs85_writable(file), &request);
	if (ret)
		return ret;

	request.fd = get_unused_fd_flags(O_CLOEXEC);
	if (request.fd < 0)
		return request.fd;
	return mcs85_give_file(open_stimulus(chip, mcs85_trusted(file), &request), request.fd, arg,
			       &request, sizeof(request));
}
