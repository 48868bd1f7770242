// SPDX-License-Identifier: GPL-2.0-only
/*
 * The irq_chip of the pins gpiochip. The IRQ core calls most of it with an irq_desc locked and
 * interrupts off, where there is no time to bring an island up to date. So, as on a GPIO
 * expander, starting or stopping a line is only noted at first, and takes effect in
 * line_bus_sync_unlock().
 */
#include <linux/gpio/driver.h>
#include <linux/interrupt.h>
#include <linux/iopoll.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#include "../access.h"
#include "../gpio/gpio.h"
#include "irq.h"

static struct gpio_chip *to_gc(struct irq_data *data)
{
	return irq_data_get_irq_chip_data(data);
}

static struct mcs85_irqs *to_irqs(struct irq_data *data)
{
	return to_mcs85_gpio(to_gc(data))->chip->irqs;
}

static struct mcs85_irq_line *to_line(struct irq_data *data)
{
	return &to_irqs(data)->lines[irqd_to_hwirq(data)];
}

/*
 * handle_level_irq() calls this first, and here the edge leaves its queue. If the interrupt is
 * disabled or armed for wake-up, the core will not call the handler, so the edge stays queued.
 */
static void line_mask_ack(struct irq_data *data)
{
	struct mcs85_irq_line *line = to_line(data);
	const struct irqaction *first = irq_data_to_desc(data)->action;
	struct mcs85_irqs *irqs = line->irqs;

	if (first && (first->next || first->thread != line->views[0].thread))
		mcs85_view_note_handlers(line, first);

	guard(raw_spinlock)(&mcs85_irq_lock);
	irqs->masked |= line->bit;
	if (irqs->turn == line && !irqs->acked) {
		if (irqd_irq_disabled(data) || irqd_is_wakeup_armed(data))
			mcs85_irq_end_turn(line);
		else
			mcs85_irq_accept(line);
	}
}

/*
 * End the line's turn, on an unmask or a disable, so that the chip's other edges can go on. The
 * exception is an edge that deliver_edge() has sent and line_mask_ack() has not seen yet: its
 * handler is still to run, so it keeps the turn.
 */
static void end_acked_turn(struct mcs85_irq_line *line)
{
	if (line->irqs->turn != line || line->irqs->acked)
		mcs85_irq_end_turn(line);
}

static void mask(struct mcs85_irq_line *line, bool leaves_the_order)
{
	guard(raw_spinlock)(&mcs85_irq_lock);
	line->irqs->masked |= line->bit;
	if (leaves_the_order)
		end_acked_turn(line);
	mcs85_irq_update(line->irqs);
}

static void unmask(struct mcs85_irq_line *line)
{
	struct mcs85_irqs *irqs = line->irqs;

	guard(raw_spinlock)(&mcs85_irq_lock);
	irqs->masked &= ~line->bit;
	end_acked_turn(line);
	if (mcs85_irq_is_level(line) && irqs->turn != line)
		mcs85_irq_sample_level(line);
	irqs->charge_next |= line->backlog;
	mcs85_irq_update(irqs);
}

static void line_mask(struct irq_data *data)
{
	mask(to_line(data), false);
}

static void line_unmask(struct irq_data *data)
{
	struct mcs85_irq_line *line = to_line(data);

	mcs85_irq_freeze(line, 0);
	unmask(line);
}

static void line_enable(struct irq_data *data)
{
	gpiochip_enable_irq(to_gc(data), irqd_to_hwirq(data));
	unmask(to_line(data));
}

static void line_disable(struct irq_data *data)
{
	mask(to_line(data), true);
	gpiochip_disable_irq(to_gc(data), irqd_to_hwirq(data));
}

static void note_set_up(struct irq_data *data, unsigned int type, bool started)
{
	struct mcs85_irq_line *line = to_line(data);
	struct mcs85_irqs *irqs = line->irqs;

	guard(raw_spinlock)(&mcs85_irq_lock);
	line->desc = irq_data_to_desc(data);
	line->new_type = type;
	irqs->started = started ? irqs->started | line->bit : irqs->started & ~line->bit;
	irqs->restart |= line->bit;
}

static unsigned int line_startup(struct irq_data *data)
{
	/* A chained handler bypasses line_request_resources(), so it has no queue. */
	if (!to_line(data)->queue) {
		dev_err(&to_irqs(data)->chip->dev, "a chained handler gets no edges; use request_irq()\n");
		return 0;
	}
	note_set_up(data, to_line(data)->new_type, true);
	line_enable(data);
	return 0;
}

/* The handler's thread may still have to run, so only line_release_resources() ends the turn. */
static void line_shutdown(struct irq_data *data)
{
	line_mask(data);
	gpiochip_disable_irq(to_gc(data), irqd_to_hwirq(data));
	note_set_up(data, to_line(data)->new_type, false);
}

static int line_set_type(struct irq_data *data, unsigned int type)
{
	/* A level cannot be combined with the other level, or with an edge. */
	if ((type & IRQ_TYPE_LEVEL_MASK) && hweight32(type) > 1)
		return -EINVAL;
	note_set_up(data, type, irqd_is_started(data));
	return 0;
}

/*
 * Hold off delivery while the IRQ core changes a line, and wait for one that is under way.
 * free_irq() removes the handler before it tells us, and the flow handler looks for handlers
 * only after it has acknowledged an edge. An edge delivered between the two would vanish.
 *
 * This must not sleep, as disable_irq_nosync() and enable_irq() call it too. With
 * interrupts off it does not wait either: the caller may be the handler, or have a lock
 * that the handler wants. free_irq() is never such a caller. A hard handler that takes a
 * second is not waited for.
 */
static void line_bus_lock(struct irq_data *data)
{
	struct mcs85_irqs *irqs = to_irqs(data);
	bool delivering;

	atomic_inc(&irqs->holdoffs);
	/* Pairs with is_ready(): either it sees the count, or we see the delivery. */
	smp_mb__after_atomic();
	if (!irqs_disabled())
		read_poll_timeout_atomic(READ_ONCE, delivering, !delivering, 1, USEC_PER_SEC, false,
					 irqs->delivering);
}

/* Make request_irq() fail on this line while one more handler could not have its own view. */
static void limit_sharing(struct irq_data *data)
{
	struct irq_desc *desc = irq_data_to_desc(data);
	struct mcs85_irq_line *line = to_line(data);
	bool exclusive;

	scoped_guard(raw_spinlock_irqsave, &desc->lock) {
		exclusive = !mcs85_view_can_share(line, desc->action);
		if (exclusive == line->exclusive)
			return;
		line->exclusive = exclusive;
	}
	irq_modify_status(data->irq, IRQ_NOREQUEST, exclusive ? IRQ_NOREQUEST : 0);
}

static noinline void apply_set_up(struct irq_data *data)
{
	struct mcs85_irqs *irqs = to_irqs(data);

	limit_sharing(data);
	if (READ_ONCE(irqs->restart)) {
		guard(mcs85_atomic)(irqs->chip);
		mcs85_irq_restart(irqs->chip);
	}
}

static void line_bus_sync_unlock(struct irq_data *data)
{
	struct mcs85_irqs *irqs = to_irqs(data);

	/*
	 * The core also takes the bus lock after each run of a handler's thread, so keep that
	 * case cheap. Handlers are only added or removed under @request_mutex.
	 */
	if (READ_ONCE(irqs->restart) || mutex_is_locked(&irq_data_to_desc(data)->request_mutex))
		apply_set_up(data);

	if (atomic_dec_and_test(&irqs->holdoffs) && READ_ONCE(irqs->waiting)) {
		guard(raw_spinlock_irqsave)(&mcs85_irq_lock);
		mcs85_irq_update(irqs);
	}
}

/* Claim success, so that the core resends nothing: an edge that it dropped is still queued. */
static int line_retrigger(struct irq_data *data)
{
	return 1;
}

/* Give a line that is stopped another queue, or none, and free the old one. */
static void replace_queue(struct mcs85_irq_line *line, u64 *queue)
{
	scoped_guard(raw_spinlock_irq, &mcs85_irq_lock) {
		swap(line->queue, queue);
		mcs85_view_note_handlers(line, NULL);
		mcs85_irq_freeze(line, 0);
		mcs85_irq_end_turn(line);
		mcs85_irq_update(line->irqs);
	}
	kvfree(queue);
}

static int line_request_resources(struct irq_data *data)
{
	u64 *queue = kvmalloc_array(MCS85_BACKLOG_MAX, sizeof(*queue), GFP_KERNEL_ACCOUNT);
	struct mcs85_irq_line *line = to_line(data);
	int ret = queue ? mcs85_hold(line->irqs->chip) : -ENOMEM;

	if (ret)
		goto free;
	ret = gpiochip_irq_reqres(data);
	if (ret)
		goto unhold;
	replace_queue(line, queue);
	return 0;

unhold:
	mcs85_unhold(line->irqs->chip);
free:
	kvfree(queue);
	return ret;
}

static void line_release_resources(struct irq_data *data)
{
	struct mcs85_irq_line *line = to_line(data);

	replace_queue(line, NULL);
	gpiochip_irq_relres(data);
	mcs85_unhold(line->irqs->chip);
}

static void line_print_chip(struct irq_data *data, struct seq_file *file)
{
	seq_printf(file, " %s", to_gc(data)->label);
}

const struct irq_chip mcs85_irq_chip = {
	.irq_startup = line_startup,
	.irq_shutdown = line_shutdown,
	.irq_enable = line_enable,
	.irq_disable = line_disable,
	.irq_mask = line_mask,
	.irq_mask_ack = line_mask_ack,
	.irq_unmask = line_unmask,
	.irq_set_type = line_set_type,
	.irq_retrigger = line_retrigger,
	.irq_bus_lock = line_bus_lock,
	.irq_bus_sync_unlock = line_bus_sync_unlock,
	.irq_request_resources = line_request_resources,
	.irq_release_resources = line_release_resources,
	.irq_print_chip = line_print_chip,
	.flags = IRQCHIP_IMMUTABLE | IRQCHIP_SKIP_SET_WAKE,
};
