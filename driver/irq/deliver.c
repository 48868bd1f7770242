// SPDX-License-Identifier: GPL-2.0-only
/*
 * Queueing edges, and delivering them in interrupt context. irq.h has the scheme.
 *
 * Delivery has a CPU budget. An edge that a process has just caused is delivered on that
 * process's time, and is free. Every other turn is charged to one global account. As its debt
 * grows, the busiest chips are paused first (see enum rank), so they cannot starve a quiet one.
 */
#include <linux/cleanup.h>
#include <linux/slab.h>

#include "irq.h"

/* The most that is charged at once. A handler that takes longer is taken to be asleep. */
#define SERVICE_MAX_NS		(2 * NSEC_PER_MSEC)
/* How often to retry a line that was enabled while its handler's thread still runs. */
#define LINGER_POLL_NS		NSEC_PER_MSEC

/* A queued edge is a u64: all pins' levels in these bits, and its sequence number above them. */
#define EDGE_LEVELS		GENMASK_ULL(CIRCUIT_PINS_MAX - 1, 0)

/*
 * A chip's priority for delivery. A HEAVY chip uses over half of the budget, and a FLOODED one
 * is losing edges. Earlier ranks are served first, and are paused last: see overdraft_ns[].
 */
enum rank { CALM, HEAVY, FLOODED, RANKS };

static const u32 overdraft_ns[RANKS] = {
	[CALM] = MCS85_OVERDRAFT_NS,
	[HEAVY] = MCS85_OVERDRAFT_NS * 2 / 3,
	[FLOODED] = MCS85_OVERDRAFT_NS / 3,
};

static struct mcs85_job delivery;
DEFINE_PER_CPU(struct mcs85_irq_line *, mcs85_delivered_line);
DEFINE_RAW_SPINLOCK(mcs85_irq_lock);

/* All under mcs85_irq_lock. */
static struct list_head ready[RANKS];
static unsigned int ranks_waiting;		/* a bit for each list that is not empty */
static struct mcs85_account account;
static struct mcs85_job end_of_rest;
static unsigned int ranks_allowed = RANKS;	/* ranks from this one on are paused */
static bool deliverer_runs;

static struct mcs85_irq_line *take_line(struct mcs85_irqs *irqs, u32 *pins)
{
	struct mcs85_irq_line *line = &irqs->lines[__ffs(*pins)];

	*pins &= ~line->bit;
	return line;
}

/* Whether the pin's present level, or the edge that led to it, matches the line's trigger. */
static bool triggers(const struct mcs85_irq_line *line)
{
	return line->type & (line->irqs->levels & line->bit ?
			     IRQ_TYPE_EDGE_RISING | IRQ_TYPE_LEVEL_HIGH :
			     IRQ_TYPE_EDGE_FALLING | IRQ_TYPE_LEVEL_LOW);
}

/* The numbers wrap, so it is the sign of their difference that tells. */
static bool is_older(u64 edge, u64 than)
{
	return (s64)((edge & ~EDGE_LEVELS) - (than & ~EDGE_LEVELS)) < 0;
}

/* Whose turn it is */

static u32 deliverable(const struct mcs85_irqs *irqs)
{
	return irqs->waiting & ~(irqs->masked | irqs->lingering);
}

static __always_inline struct mcs85_irq_line *oldest_line(struct mcs85_irqs *irqs)
{
	u32 pins = deliverable(irqs);
	struct mcs85_irq_line *oldest = take_line(irqs, &pins);

	while (pins) {
		struct mcs85_irq_line *line = take_line(irqs, &pins);

		if (is_older(line->queue[line->head], oldest->queue[oldest->head]))
			oldest = line;
	}
	return oldest;
}

static enum rank rank_of(struct mcs85_irqs *irqs)
{
	/* A level interrupt that is never cleared loses no edges, but is a flood all the same. */
	if (irqs->flooded || (irqs->heavy && mcs85_irq_is_level(oldest_line(irqs))))
		return FLOODED;
	return irqs->heavy ? HEAVY : CALM;
}

static void set_timeout(struct mcs85_irqs *irqs, u64 ns)
{
	irqs->timeout_set = true;
	mcs85_job_run_at(&irqs->timeout, ktime_add_ns(ktime_get(), ns));
}

/* What is left of the present turn, in jiffies. */
static long patience_left(const struct mcs85_irqs *irqs)
{
	return max_t(long, irqs->turn_began + MCS85_PATIENCE - jiffies, 0);
}

/* Whether a turn can begin. */
static bool is_ready(struct mcs85_irqs *irqs)
{
	/* Pairs with the bus lock, which changes @holdoffs, then reads @delivering or @waiting. */
	smp_mb();
	return deliverable(irqs) && !atomic_read(&irqs->holdoffs);
}

void __mcs85_irq_update(struct mcs85_irqs *irqs)
{
	lockdep_assert_held(&mcs85_irq_lock);

	if (irqs->turn) {
		if ((deliverable(irqs) & ~irqs->turn->bit) && !irqs->timeout_set)
			set_timeout(irqs, jiffies_to_nsecs(patience_left(irqs)));
	} else if (list_empty(&irqs->node) && is_ready(irqs)) {
		irqs->rank = rank_of(irqs);
		list_add_tail(&irqs->node, &ready[irqs->rank]);
		ranks_waiting |= BIT(irqs->rank);
		if (!deliverer_runs && irqs->rank < ranks_allowed)
			mcs85_job_run_now(&delivery);
	}
}

static void leave_ready_list(struct mcs85_irqs *irqs)
{
	list_del_init(&irqs->node);
	if (list_empty(&ready[irqs->rank]))
		ranks_waiting &= ~BIT(irqs->rank);
}

/* The queues */

/*
 * A line that has overflowed counts as full until it is half empty. Otherwise each delivery
 * would make room for one more edge, and a huge TICK would go on at the handler's pace.
 */
static bool is_flooding(const struct mcs85_irq_line *line)
{
	return (line->irqs->flooded & line->bit) && line->backlog > MCS85_BACKLOG_MAX / 2;
}

static __always_inline void set_backlog(struct mcs85_irq_line *line, unsigned int backlog)
{
	struct mcs85_irqs *irqs = line->irqs;

	line->backlog = backlog;
	if (backlog >= line->capacity)
		WRITE_ONCE(irqs->full, irqs->full | line->bit);
	else if (irqs->full && !is_flooding(line))
		WRITE_ONCE(irqs->full, irqs->full & ~line->bit);
	if (backlog) {
		irqs->waiting |= line->bit;
	} else {
		irqs->waiting &= ~line->bit;
		irqs->flooded &= ~line->bit;
	}
}

static void lose_edges(struct mcs85_irq_line *line, u64 edges)
{
	line->irqs->lost += edges;
	line->irqs->flooded |= line->bit;
}

static __always_inline void queue_edge(struct mcs85_irq_line *line)
{
	const struct mcs85_irqs *irqs = line->irqs;

	if (!line->queue || (mcs85_irq_is_level(line) && line->backlog))
		return;

	if (line->backlog < MCS85_BACKLOG_MAX) {
		line->queue[(line->head + line->backlog) % MCS85_BACKLOG_MAX] =
			irqs->changes << CIRCUIT_PINS_MAX | irqs->levels;
		set_backlog(line, line->backlog + 1);
	} else if (line->type == IRQ_TYPE_EDGE_BOTH) {
		/* Drop the newest queued edge too, so that rises and falls still alternate. */
		line->backlog--;
		lose_edges(line, 2);
	} else {
		lose_edges(line, 1);
	}
}

u32 circuit_hook_irq_room(struct circuit_node *node)
{
	return ~READ_ONCE(mcs85_node_chip(node)->irqs->full) & node->irq_pins;
}

static void begin_change(struct mcs85_irqs *irqs, const struct circuit_node *node)
{
	irqs->changes++;
	irqs->levels = node->told;
	/* With a deadline, the edge may come from the hrtimer, and no process pays for it. */
	if (node->island->deadline != CIRCUIT_NEVER)
		irqs->charge_next = true;
}

void circuit_hook_irq_changed(struct circuit_node *node, u32 pins)
{
	struct mcs85_irqs *irqs = mcs85_node_chip(node)->irqs;

	guard(raw_spinlock)(&mcs85_irq_lock);
	begin_change(irqs, node);
	while (pins) {
		struct mcs85_irq_line *line = take_line(irqs, &pins);

		if (triggers(line))
			queue_edge(line);
	}
	mcs85_irq_update(irqs);
}

/*
 * Skipped edges are lost in pairs. An odd one is queued, so that rises and falls still alternate.
 */
void circuit_hook_irq_passed(struct circuit_node *node, u32 pins, u64 edges)
{
	struct mcs85_irqs *irqs = mcs85_node_chip(node)->irqs;

	guard(raw_spinlock)(&mcs85_irq_lock);
	begin_change(irqs, node);
	while (pins) {
		struct mcs85_irq_line *line = take_line(irqs, &pins);

		if (mcs85_irq_is_level(line)) {
			if (edges > 1 || triggers(line))
				queue_edge(line);
			continue;
		}
		if (edges > 1)
			lose_edges(line, edges / 2 * (line->type == IRQ_TYPE_EDGE_BOTH ? 2 : 1));
		if ((edges & 1) && triggers(line)) {
			irqs->unordered += edges == 1 && !(irqs->full & line->bit);
			queue_edge(line);
		}
	}
	mcs85_irq_update(irqs);
}

/* Queue a level interrupt if the pin is at that level now. The IRQ core never resends one. */
void mcs85_irq_sample_level(struct mcs85_irq_line *line)
{
	set_backlog(line, 0);
	/* A number of its own puts it behind every edge that waits, so it starves none. */
	line->irqs->changes++;
	if ((line->irqs->started & line->bit) && triggers(line))
		queue_edge(line);
}

/*
 * Apply the new set-up of the lines in @restart, at this instant. Edges in their queues are lost.
 */
void mcs85_irq_restart(struct mcs85_chip *chip)
{
	struct mcs85_irqs *irqs = chip->irqs;

	guard(raw_spinlock)(&mcs85_irq_lock);
	irqs->used = true;
	irqs->levels = circuit_levels(&chip->node);
	circuit_set_irq_pins(&chip->node, irqs->started);
	while (irqs->restart) {
		struct mcs85_irq_line *line = take_line(irqs, &irqs->restart);
		/* An edge on its way to the flow handler will get there, and so is not lost. */
		unsigned int kept = irqs->turn == line && !irqs->acked;

		if (!mcs85_irq_is_level(line))
			irqs->lost += line->backlog - kept;
		line->type = line->new_type;
		line->capacity = mcs85_irq_is_level(line) ? 1 :
				 MCS85_BACKLOG_MAX - (line->type == IRQ_TYPE_EDGE_BOTH);
		set_backlog(line, kept);
		if (mcs85_irq_is_level(line) && !kept)
			mcs85_irq_sample_level(line);
	}
	mcs85_irq_update(irqs);
}

void mcs85_irq_get_counts(struct mcs85_chip *chip, struct mcs85_state *state)
{
	if (!chip->irqs)
		return;
	guard(raw_spinlock)(&mcs85_irq_lock);
	state->irq_lost = chip->irqs->lost;
	state->irq_unordered = chip->irqs->unordered;
}

/* The budget */

/* Work out which ranks the budget allows at @now, and set @end_of_rest for the first paused one. */
static void allow_ranks(ktime_t now)
{
	for (ranks_allowed = 0; ranks_allowed < RANKS; ranks_allowed++) {
		ktime_t when = mcs85_account_ready(&account, overdraft_ns[ranks_allowed]);

		if (when > now) {
			mcs85_job_run_at(&end_of_rest, when);
			return;
		}
	}
}

static void end_rest(struct mcs85_job *job)
{
	guard(raw_spinlock)(&mcs85_irq_lock);
	allow_ranks(ktime_get());
	if (ranks_waiting)
		mcs85_job_run_now(&delivery);
}

/* Charge the chip's turn so far. */
static void charge(struct mcs85_irqs *irqs)
{
	ktime_t now = ktime_get();
	ktime_t from = max(irqs->charged_from, ktime_sub_ns(now, SERVICE_MAX_NS));

	mcs85_account_charge(&irqs->account, from, now, 2 * MCS85_DUTY_DIVISOR);
	/* Cap the chip's own debt, so that @heavy reflects only its recent use. */
	irqs->account.balanced = min(irqs->account.balanced, now + 2 * MCS85_OVERDRAFT_NS);
	irqs->heavy = mcs85_account_ready(&irqs->account, MCS85_OVERDRAFT_NS) > now;

	mcs85_account_charge(&account, from, now, MCS85_DUTY_DIVISOR);
	if (ranks_allowed &&
	    mcs85_account_ready(&account, overdraft_ns[ranks_allowed - 1]) > now)
		allow_ranks(now);
}

/* Delivery */

/* Take @line's oldest edge off its queue, as the flow handler is about to call the handler. */
void mcs85_irq_accept(struct mcs85_irq_line *line)
{
	struct mcs85_irqs *irqs = line->irqs;
	u64 edge = line->queue[line->head];

	line->head = (line->head + 1) % MCS85_BACKLOG_MAX;
	set_backlog(line, line->backlog - 1);
	irqs->acked = true;
	/* A level's handler must see the level go away, so it reads present levels. */
	if (mcs85_irq_is_level(line))
		return;

	line->levels = edge & EDGE_LEVELS;
	mcs85_irq_freeze(line, EDGE_LEVELS);
	if (is_older(edge, irqs->newest_delivered)) {
		irqs->unordered++;
	} else {
		irqs->unordered += !!irqs->overdue;
		irqs->newest_delivered = edge;
	}
}

/*
 * End the line's turn, if it has it: its handler is done, or others may not wait for it any more.
 */
void mcs85_irq_end_turn(struct mcs85_irq_line *line)
{
	struct mcs85_irqs *irqs = line->irqs;

	irqs->overdue &= ~line->bit;
	if (irqs->turn != line)
		return;
	if (irqs->charged_from)
		charge(irqs);
	irqs->turn = NULL;
	irqs->charge_next = irqs->waiting;
}

static void time_out(struct mcs85_job *job)
{
	struct mcs85_irqs *irqs = container_of(job, struct mcs85_irqs, timeout);
	struct mcs85_irq_line *line;

	guard(raw_spinlock)(&mcs85_irq_lock);
	irqs->timeout_set = false;
	irqs->lingering = 0;
	line = irqs->turn;
	if (line && !irqs->delivering && !patience_left(irqs)) {
		mcs85_irq_end_turn(line);
		irqs->overdue |= line->bit;
	}
	mcs85_irq_update(irqs);
}

/*
 * Deliver the chip's oldest edge. The lock is dropped for the flow handler, but interrupts stay
 * off, since line_bus_lock() spins until this is done.
 */
static void deliver_edge(struct mcs85_irqs *irqs, bool charged)
	__must_hold(&mcs85_irq_lock)
{
	struct mcs85_irq_line *line = oldest_line(irqs);

	/*
	 * enable_irq() unmasks a line even if its thread has yet to finish, and then no
	 * unmask tells us when it has. Waking the thread again now could merge two edges.
	 */
	if (READ_ONCE(line->desc->threads_oneshot)) {
		irqs->lingering |= line->bit;
		set_timeout(irqs, LINGER_POLL_NS);
		return;
	}

	irqs->turn = line;
	irqs->acked = false;
	irqs->turn_began = jiffies;
	irqs->charged_from = charged || irqs->charge_next ? ktime_get() : 0;

	raw_spin_unlock(&mcs85_irq_lock);
	this_cpu_write(mcs85_delivered_line, line);
	generic_handle_irq_desc(line->desc);
	this_cpu_write(mcs85_delivered_line, NULL);
	raw_spin_lock(&mcs85_irq_lock);

	if (irqs->turn && irqs->charged_from)
		charge(irqs);
}

/* Take the next chip off the ready lists, unless all that are on them have to rest. */
static struct mcs85_irqs *take_ready(void)
{
	struct mcs85_irqs *irqs;

	if (!ranks_waiting || __ffs(ranks_waiting) >= ranks_allowed)
		return NULL;
	irqs = list_first_entry(&ready[__ffs(ranks_waiting)], struct mcs85_irqs, node);
	leave_ready_list(irqs);
	return irqs;
}

/* After MCS85_MOMENT_NS of deliveries since *@began, pause for as long, so that tasks can run. */
static void pause_if_due(ktime_t *began)
{
	ktime_t now = ktime_get();

	if (!*began) {
		*began = now;
	} else if (now - *began > MCS85_MOMENT_NS) {
		ranks_allowed = 0;
		mcs85_job_run_at(&end_of_rest, now + MCS85_MOMENT_NS);
	}
}

static void deliver(struct mcs85_job *job)
{
	struct mcs85_irqs *irqs;
	ktime_t began = 0;

	guard(raw_spinlock)(&mcs85_irq_lock);
	if (deliverer_runs)
		return;

	deliverer_runs = true;
	while ((irqs = take_ready())) {
		/* Its lines may have been masked or stopped since it joined the list. */
		WRITE_ONCE(irqs->delivering, true);
		if (is_ready(irqs))
			deliver_edge(irqs, began);
		WRITE_ONCE(irqs->delivering, false);
		mcs85_irq_update(irqs);
		if (ranks_waiting)
			pause_if_due(&began);
	}
	deliverer_runs = false;
}

/* Lifetime */

int mcs85_irq_alloc(struct mcs85_chip *chip)
{
	struct mcs85_irqs *irqs = kzalloc(sizeof(*irqs), GFP_KERNEL);
	unsigned int pin, i;

	if (!irqs)
		return -ENOMEM;
	irqs->chip = chip;
	irqs->masked = U32_MAX;
	INIT_LIST_HEAD(&irqs->node);
	mcs85_job_init(&irqs->timeout, time_out);
	for (pin = 0; pin < CIRCUIT_PINS_MAX; pin++) {
		struct mcs85_irq_line *line = &irqs->lines[pin];

		line->irqs = irqs;
		line->bit = BIT(pin);
		for (i = 0; i < ARRAY_SIZE(line->views); i++)
			line->views[i].line = line;
	}
	/* MCS85_IOC_STATE may be reading this, since the device node can be open already. */
	smp_store_release(&chip->irqs, irqs);
	return 0;
}

/* The chip is dead, so all its lines are stopped. Wait for what may still look at them. */
void mcs85_irq_drain(struct mcs85_chip *chip)
{
	if (!chip->irqs || !chip->irqs->used)
		return;
	scoped_guard(raw_spinlock_irq, &mcs85_irq_lock)
		leave_ready_list(chip->irqs);
	mcs85_job_cancel(&chip->irqs->timeout);
	synchronize_rcu();
}

void mcs85_irq_init(void)
{
	unsigned int rank;

	for (rank = 0; rank < RANKS; rank++)
		INIT_LIST_HEAD(&ready[rank]);
	mcs85_job_init(&end_of_rest, end_rest);
	mcs85_job_init(&delivery, deliver);
}

/* All chips are gone. With no debt and no edge, neither job sets itself or the other again. */
void mcs85_irq_exit(void)
{
	scoped_guard(raw_spinlock_irq, &mcs85_irq_lock)
		account.balanced = 0;
	mcs85_job_cancel(&end_of_rest);
	mcs85_job_cancel(&delivery);
}
