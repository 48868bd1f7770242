// SPDX-License-Identifier: GPL-2.0-only
/*
 * The levels that a handler sees. It learns which edge it has, and what the lines
 * beside it were, by reading them, perhaps long after the pins have moved on. So an
 * edge's handler gets the levels at its edge. Everyone else gets the present.
 */
#include <linux/interrupt.h>
#include <linux/kthread.h>

#include "irq.h"

/* The line whose handler the caller is, in hard IRQ context or in its thread; or NULL. */
static noinline struct mcs85_line *callers_line(void)
{
	struct mcs85_line *line = this_cpu_read(mcs85_delivered_line);
	void *function = READ_ONCE(mcs85_irq_thread_function);
	const struct irqaction *action;
	struct irq_data *data;

	if (line || !in_task() || !function || kthread_func(current) != function)
		return line;

	/* An IRQ thread's argument is its action, which lasts as long as the thread. */
	action = kthread_data(current);
	data = irq_get_irq_data(action->irq);
	return data->chip == &mcs85_irq_chip ? mcs85_irq_line(data) : NULL;
}

/* All but the line's own level, from which a handler of both edges learns which it has. */
static void thaw(struct mcs85_line *line)
{
	line->view.frozen &= line->type == IRQ_TYPE_EDGE_BOTH ? line->bit : 0;
}

u32 __mcs85_handler_view(struct mcs85_chip *chip, u32 *levels)
{
	struct mcs85_line *line = READ_ONCE(chip->irqs->turn);

	/* Most often it is the thread whose turn it is, and then no search is needed. */
	if (!line || READ_ONCE(line->thread) != current || !in_task())
		line = callers_line();
	if (!line || line->irqs != chip->irqs)
		return 0;

	/* A handler that polls a pin must see it move in the end. */
	if (!line->view.looked) {
		line->view.looked = true;
		line->view.looked_at = jiffies;
	} else if (time_after(jiffies, line->view.looked_at + MCS85_PATIENCE)) {
		thaw(line);
	}
	*levels = line->view.levels;
	return READ_ONCE(line->view.frozen);
}

/* A handler that acts on a chip, to clock a bit out or clear INTR, must see the effect. */
void __mcs85_handler_acts(void)
{
	struct mcs85_line *line = callers_line();

	if (line)
		thaw(line);
}
