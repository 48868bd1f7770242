// SPDX-License-Identifier: GPL-2.0-only
/*
 * Views: the pin levels that an interrupt handler reads. A handler finds out which edge it has,
 * and what the other lines were, by reading them, perhaps long after the pins have changed
 * again. So its reads give the levels as they were at its edge. Everyone else reads the present
 * levels.
 */
#include <linux/cleanup.h>
#include <linux/hashtable.h>

#include "irq.h"

/* The views that have a thread, by that thread. The lock nests inside all others. */
static DEFINE_HASHTABLE(threads, 8);
static DEFINE_RAW_SPINLOCK(threads_lock);

/* The thread of an IRQF_ONESHOT handler, or NULL. Other threads run after the turn has ended. */
static const struct task_struct *thread_of(const struct irqaction *action)
{
	return action && (action->flags & IRQF_ONESHOT) ? action->thread : NULL;
}

static void set_thread(struct mcs85_view *view, const struct task_struct *thread)
{
	if (view->thread == thread)
		return;
	guard(raw_spinlock_irqsave)(&threads_lock);
	hash_del(&view->node);
	WRITE_ONCE(view->thread, thread);
	if (thread)
		hash_add(threads, &view->node, (unsigned long)thread);
}

/* Give each of the line's handlers, from @first on, its view. The list must not change. */
void mcs85_view_note_handlers(struct mcs85_irq_line *line, const struct irqaction *first)
{
	const struct irqaction *action = first && first->next ? first : NULL;
	unsigned int i;

	set_thread(&line->views[0], action ? NULL : thread_of(first));
	for (i = 1; action && i <= MCS85_SHARERS_MAX; i++, action = action->next)
		set_thread(&line->views[i], thread_of(action));
	while (line->num_views > i)
		set_thread(&line->views[--line->num_views], NULL);
	line->num_views = i;
}

/*
 * Whether one more handler could have a view of its own. Handlers in hard interrupt
 * context run one after the other with nothing to tell them apart, so a line can have one.
 */
bool mcs85_view_can_share(const struct mcs85_irq_line *line, const struct irqaction *first)
{
	unsigned int sharers = 0;

	if (line->new_type & IRQ_TYPE_LEVEL_MASK)
		return true;
	for (; first; first = first->next)
		if (!thread_of(first) || ++sharers == MCS85_SHARERS_MAX)
			return false;
	return true;
}

/* The view of the handler that the caller is, in hard IRQ context or in its thread; or NULL. */
static noinline struct mcs85_view *callers_view(void)
{
	struct mcs85_irq_line *line = this_cpu_read(mcs85_delivered_line);
	struct mcs85_view *view;

	if (line || !in_task())
		return line ? &line->views[0] : NULL;

	/* The table may still have a freed handler's thread, but that view has no frozen pins. */
	guard(raw_spinlock_irqsave)(&threads_lock);
	hash_for_each_possible(threads, view, node, (unsigned long)current)
		if (view->thread == current && READ_ONCE(view->frozen))
			return view;
	return NULL;
}

/*
 * Let the handler read present levels again. A both-edges handler keeps its own line's level,
 * since that is how it tells a rise from a fall.
 */
static void thaw(struct mcs85_view *view)
{
	view->frozen &= view->line->type == IRQ_TYPE_EDGE_BOTH ? view->line->bit : 0;
}

u32 __mcs85_handler_view(struct mcs85_chip *chip, u32 *levels)
{
	struct mcs85_irq_line *line = READ_ONCE(chip->irqs->turn);
	struct mcs85_view *view = line ? &line->views[0] : NULL;

	/* Most often it is the thread whose turn it is, and then no search is needed. */
	if (!view || READ_ONCE(view->thread) != current || !in_task())
		view = callers_view();
	if (!view || view->line->irqs != chip->irqs)
		return 0;

	/* A handler that polls a pin must see it move in the end. */
	if (!view->looked) {
		view->looked = true;
		view->looked_at = jiffies;
	} else if (time_after(jiffies, view->looked_at + MCS85_PATIENCE)) {
		thaw(view);
	}
	*levels = view->line->levels;
	return READ_ONCE(view->frozen);
}

/* A handler that acts on a chip, to clock a bit out or clear INTR, must see the effect. */
void __mcs85_handler_acts(void)
{
	struct mcs85_view *view = callers_view();

	if (view)
		thaw(view);
}
