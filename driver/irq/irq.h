/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Interrupts from the pins gpiochip. Edges are never merged, and a chip's edges arrive in order.
 *
 * Each line uses handle_level_irq() whatever its trigger. That keeps the line masked until its
 * handler, threaded or not, is done, so an unmask means "ready for the next". Until then edges
 * wait in the line's queue, each with a sequence number and with the levels of all the chip's
 * pins after it.
 *
 * A chip delivers one edge at a time, and that edge is said to have the "turn". A turn begins
 * when the edge goes to the flow handler. It ends when the line is unmasked or disabled, or
 * after MCS85_PATIENCE. The oldest edge on any unmasked line has the next turn.
 *
 *	deliver.c	the queues, turns, and delivery
 *	chip.c		what the IRQ core calls
 *	view.c		the levels that a handler sees
 *	budget.c	how much CPU time handlers have taken
 */
#ifndef MCS85_IRQ_H
#define MCS85_IRQ_H

#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/percpu.h>
#include <linux/sched.h>

#include "../chip.h"
#include "budget.h"

/* Edges that wait on one line: enough for a whole batch. */
#define MCS85_BACKLOG_MAX	MCS85_BATCH_MAX
/* How long one handler may keep the chip's other edges waiting. */
#define MCS85_PATIENCE		HZ
/* How many threaded handlers can share an edge-triggered line. */
#define MCS85_SHARERS_MAX	4

/**
 * struct mcs85_view - what one handler sees of the edge that it is handling
 * @line: the line, which has the levels after that edge
 * @thread: the handler's thread, or NULL. It is only ever compared.
 * @node: in the table of threads, while there is a @thread
 * @frozen: the pins for which the handler gets those levels, and not the present ones
 * @looked: the handler has read a pin since that edge
 * @looked_at: when it first did, in jiffies
 *
 * The last three are set for each delivery, and then used without a lock by that handler.
 */
struct mcs85_view {
	struct mcs85_irq_line *line;
	const struct task_struct *thread;
	struct hlist_node node;
	u32 frozen;
	bool looked;
	unsigned long looked_at;
};

/**
 * struct mcs85_irq_line - one pin's interrupt
 * @irqs: what it is part of
 * @desc: the IRQ core's side, once the line has been started
 * @queue: room for MCS85_BACKLOG_MAX edges, while the interrupt is requested
 * @head: the index of the oldest
 * @backlog: how many wait; for a level trigger, 1 if it is asserted
 * @capacity: the backlog at which the line counts as full: one more pulse would not fit whole
 * @bit: the pin, as a mask
 * @type: its trigger, IRQ_TYPE_*
 * @new_type: the trigger that the IRQ core last set, which mcs85_irq_restart() adopts
 * @exclusive: we have told the IRQ core to refuse further handlers
 * @num_views: how many of @views are in use
 * @levels: the level of every pin after the edge that is being handled
 * @views: the first is for hard interrupt context, and for the thread of a lone handler.
 *	The threads of handlers that share the line have the others.
 */
struct mcs85_irq_line {
	struct mcs85_irqs *irqs;
	struct irq_desc *desc;
	u64 *queue;
	u16 head;
	u16 backlog;
	u16 capacity;
	u32 bit;
	u8 type;
	u8 new_type;
	bool exclusive;
	u8 num_views;
	u32 levels;
	struct mcs85_view views[1 + MCS85_SHARERS_MAX];
};

/**
 * struct mcs85_irqs - a chip's interrupts, under mcs85_irq_lock
 * @chip: the chip
 * @started: lines that the IRQ core has started
 * @restart: lines that it has started, stopped or given a trigger since mcs85_irq_restart()
 * @masked: lines that it has masked
 * @waiting: lines with a backlog
 * @full: lines whose queue is full, so that spans skip their edges; also read without the lock
 * @flooded: lines that have lost edges since their backlog was last empty
 * @overdue: lines whose handler lost its turn by taking too long, and still runs
 * @lingering: lines that were enabled again while their handler's thread still runs
 * @levels: the present level of the started lines
 * @changes: a count of the chip's changes, which numbers its edges
 * @newest_delivered: the latest edge, in that order, that a handler has been given
 * @turn: the line whose edge has the turn, or NULL
 * @acked: that edge has reached the flow handler
 * @delivering: a CPU is in the flow handler, or about to be, with interrupts off
 * @turn_began: when the turn began, in jiffies
 * @charged_from: when the turn began, if its time is charged to the budget; else 0
 * @charge_next: the next turn will be charged
 * @heavy: this chip's handlers use more than half of the budget for all chips
 * @account: the time that they have used, which decides @heavy
 * @holdoffs: how many callers hold the bus lock; no turn begins while there are any
 * @node: in one of deliver.c's ready[] lists, while the chip has an edge to deliver
 * @rank: which of those lists; see enum rank
 * @timeout: a job that ends a turn that takes too long, and retries the @lingering lines
 * @timeout_set: that job is waiting to run
 * @used: a line has been started at some time, so mcs85_irq_drain() has work to do
 * @lost: as irq_lost in struct mcs85_state
 * @unordered: as irq_unordered there
 * @lines: one for each pin
 */
struct mcs85_irqs {
	struct mcs85_chip *chip;
	u32 started;
	u32 restart;
	u32 masked;
	u32 waiting;
	u32 full;
	u32 flooded;
	u32 overdue;
	u32 lingering;
	u32 levels;
	u64 changes;
	u64 newest_delivered;

	struct mcs85_irq_line *turn;
	bool acked;
	bool delivering;
	unsigned long turn_began;

	ktime_t charged_from;
	bool charge_next;
	bool heavy;
	struct mcs85_account account;

	atomic_t holdoffs;
	struct list_head node;
	unsigned int rank;
	struct mcs85_job timeout;
	bool timeout_set;
	bool used;

	u64 lost;
	u64 unordered;
	struct mcs85_irq_line lines[CIRCUIT_PINS_MAX];
};

static inline bool mcs85_irq_is_level(const struct mcs85_irq_line *line)
{
	return line->type & IRQ_TYPE_LEVEL_MASK;
}

static inline void mcs85_view_freeze(struct mcs85_view *view, u32 pins)
{
	WRITE_ONCE(view->frozen, pins);
	view->looked = false;
}

/* Let the line's handlers read @pins as they were at its edge, and other pins as they are now. */
static inline void mcs85_irq_freeze(struct mcs85_irq_line *line, u32 pins)
{
	unsigned int i;

	mcs85_view_freeze(&line->views[0], pins);
	for (i = 1; unlikely(i < line->num_views); i++)
		mcs85_view_freeze(&line->views[i], pins);
}

/* deliver.c, which also has the circuit's hooks for interrupts */

/* Covers every struct mcs85_irqs. It is never held for more than one change of one chip. */
extern raw_spinlock_t mcs85_irq_lock;
/* The line whose flow handler this CPU is in */
DECLARE_PER_CPU(struct mcs85_irq_line *, mcs85_delivered_line);

/* Under the island's lock */
void mcs85_irq_restart(struct mcs85_chip *chip);
void mcs85_irq_get_counts(struct mcs85_chip *chip, struct mcs85_state *state);

/* Under mcs85_irq_lock */
void __mcs85_irq_update(struct mcs85_irqs *irqs);
void mcs85_irq_sample_level(struct mcs85_irq_line *line);
void mcs85_irq_accept(struct mcs85_irq_line *line);
void mcs85_irq_end_turn(struct mcs85_irq_line *line);

/*
 * Call this after a change to @irqs. If an edge can be delivered, the chip goes on a ready
 * list. If one has to wait for another line's turn, that turn gets a timeout.
 */
static inline void mcs85_irq_update(struct mcs85_irqs *irqs)
{
	if (irqs->waiting)
		__mcs85_irq_update(irqs);
}

/* These may sleep */
int mcs85_irq_alloc(struct mcs85_chip *chip);
void mcs85_irq_drain(struct mcs85_chip *chip);
void mcs85_irq_init(void);
void mcs85_irq_exit(void);

/* chip.c */
extern const struct irq_chip mcs85_irq_chip;

/* view.c */
void mcs85_view_note_handlers(struct mcs85_irq_line *line, const struct irqaction *first);
bool mcs85_view_can_share(const struct mcs85_irq_line *line, const struct irqaction *first);
u32 __mcs85_handler_view(struct mcs85_chip *chip, u32 *levels);
void __mcs85_handler_acts(void);

/* A quick test that is false for user processes, so that they skip the two slow paths below. */
static inline bool mcs85_may_be_handler(void)
{
	return (current->flags & PF_KTHREAD) || this_cpu_read(mcs85_delivered_line);
}

/*
 * If the caller is handling an edge of @chip, returns the pins that it must see as they were at
 * that edge, and puts those levels in *@levels. Otherwise returns 0.
 */
static inline u32 mcs85_handler_view(struct mcs85_chip *chip, u32 *levels)
{
	return mcs85_may_be_handler() ? __mcs85_handler_view(chip, levels) : 0;
}

/* Call this before a GPIO or kernel API call that can change a chip, in case a handler makes it. */
static inline void mcs85_handler_acts(void)
{
	if (mcs85_may_be_handler())
		__mcs85_handler_acts();
}

#endif
