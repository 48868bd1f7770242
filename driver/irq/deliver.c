// SPDX-License-Identifier: GPL-2.0-only
/*
 * Queueing edges, and delivering them from an irq_work. irq.h has the scheme.
 *
 * A delivery that follows straight from a process's own access costs that process's
 * time. All others are charged to one account, from delivery to unmask. As its debt
 * grows, the loudest chips have to rest first, so they cannot use a quiet one's time.
 */
#include <linux/irq_work.h>
#include <linux/slab.h>

#include "irq.h"

/* A handler that takes longer is asleep, and is not using a CPU. */
#define SERVICE_MAX_NS		(2 * NSEC_PER_MSEC)
/* How often a lingering line is looked at. */
#define LINGER_POLL_NS		NSEC_PER_MSEC

/* A queued edge is its number in the high bits, and the level of every pin in these. */
#define EDGE_LEVELS		GENMASK_ULL(CIRCUIT_PINS_MAX - 1, 0)

/* How loud a chip is. Each rank goes before the next, and may run up more debt. */
enum rank { CALM, HEAVY, FLOODED, RANKS };

static const u32 overdraft_ns[RANKS] = {
	[CALM] = MCS85_OVERDRAFT_NS,
	[HEAVY] = MCS85_OVERDRAFT_NS * 2 / 3,
	[FLOODED] = MCS85_OVERDRAFT_NS / 3,
};

static void deliver(struct irq_work *work);

static DEFINE_IRQ_WORK(deliver_work, deliver);
DEFINE_PER_CPU(struct mcs85_line *, mcs85_delivered_line);
DEFINE_RAW_SPINLOCK(mcs85_irq_lock);

/* All under mcs85_irq_lock. */
static struct list_head ready[RANKS];
static unsigned int ranks_waiting;		/* a bit for each list that is not empty */
static struct mcs85_account account;
static struct mcs85_job end_of_rest;
static unsigned int ranks_allowed = RANKS;	/* the others rest */
static bool deliverer_runs;

static struct mcs85_line *take_line(struct mcs85_irqs *irqs, u32 *pins)
{
	struct mcs85_line *line = &irqs->lines[__ffs(*pins)];

	*pins &= ~line->bit;
	return line;
}

/* Whether a pin that is at, or has just gone to, its present level triggers. */
static bool triggers(const struct mcs85_line *line)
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

static struct mcs85_line *oldest_line(struct mcs85_irqs *irqs)
{
	u32 pins = deliverable(irqs);
	struct mcs85_line *oldest = take_line(irqs, &pins);

	while (pins) {
		struct mcs85_line *line = take_line(irqs, &pins);

		if (is_older(line->queue[line->head], oldest->queue[oldest->head]))
			oldest = line;
	}
	return oldest;
}

static enum rank rank_of(struct mcs85_irqs *irqs)
{
	/* A level that is never cleared loses nothing, but is a flood all the same. */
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
			irq_work_queue(&deliver_work);
	}
}

static void leave_ready_list(struct mcs85_irqs *irqs)
{
	list_del_init(&irqs->node);
	if (list_empty(&ready[irqs->rank]))
		ranks_waiting &= ~BIT(irqs->rank);
}

/* The queues */

static void set_backlog(struct mcs85_line *line, unsigned int backlog)
{
	line->backlog = backlog;
	if (backlog) {
		line->irqs->waiting |= line->bit;
	} else {
		line->irqs->waiting &= ~line->bit;
		line->irqs->flooded &= ~line->bit;
	}
}

static void lose_edges(struct mcs85_line *line, u64 edges)
{
	line->irqs->lost += edges;
	line->irqs->flooded |= line->bit;
}

static void queue_edge(struct mcs85_line *line)
{
	const struct mcs85_irqs *irqs = line->irqs;

	if (mcs85_irq_is_level(line) && line->backlog)
		return;

	if (line->queue && line->backlog < MCS85_BACKLOG_MAX) {
		line->queue[(line->head + line->backlog) % MCS85_BACKLOG_MAX] =
			irqs->changes << CIRCUIT_PINS_MAX | irqs->levels;
		set_backlog(line, line->backlog + 1);
	} else if (line->queue && line->type == IRQ_TYPE_EDGE_BOTH) {
		/* This edge and the one before it go together, so polarity holds. */
		line->backlog--;
		lose_edges(line, 2);
	} else {
		lose_edges(line, 1);
	}
}

static void edges_queued(struct mcs85_chip *chip)
{
	/* While a timer runs, edges need no process to make them. */
	if (chip->node.island->deadline != CIRCUIT_NEVER)
		chip->irqs->charge_next = true;
	mcs85_irq_update(chip->irqs);
}

/* The started pins in @changed have flipped. */
void mcs85_irq_queue(struct mcs85_chip *chip, u32 changed)
{
	struct mcs85_irqs *irqs = chip->irqs;

	raw_spin_lock(&mcs85_irq_lock);
	irqs->changes++;
	irqs->levels = chip->node.told;
	while (changed) {
		struct mcs85_line *line = take_line(irqs, &changed);

		if (triggers(line))
			queue_edge(line);
	}
	edges_queued(chip);
	raw_spin_unlock(&mcs85_irq_lock);
}

/* The started @pins have each made @pulses that the circuit did not hand over. */
void mcs85_irq_lose(struct mcs85_chip *chip, u32 pins, u64 pulses)
{
	raw_spin_lock(&mcs85_irq_lock);
	while (pins) {
		struct mcs85_line *line = take_line(chip->irqs, &pins);

		if (mcs85_irq_is_level(line))
			queue_edge(line);
		else
			lose_edges(line, line->type == IRQ_TYPE_EDGE_BOTH ? 2 * pulses : pulses);
	}
	edges_queued(chip);
	raw_spin_unlock(&mcs85_irq_lock);
}

/* The IRQ core never resends a level, so look at the pin whenever it may be wanted. */
void mcs85_irq_sample_level(struct mcs85_line *line)
{
	set_backlog(line, 0);
	/* A number of its own puts it behind every edge that waits, so it starves none. */
	line->irqs->changes++;
	if ((line->irqs->started & line->bit) && triggers(line))
		queue_edge(line);
}

/* Let the lines that the IRQ core has set up anew start afresh, at this instant. */
void mcs85_irq_restart(struct mcs85_chip *chip)
{
	struct mcs85_irqs *irqs = chip->irqs;

	raw_spin_lock(&mcs85_irq_lock);
	irqs->used = true;
	irqs->levels = circuit_levels(&chip->node);
	chip->irq_pins = irqs->started;
	while (irqs->restart) {
		struct mcs85_line *line = take_line(irqs, &irqs->restart);
		/* An edge on its way to the flow handler will get there, and so is not lost. */
		unsigned int kept = irqs->turn == line && !irqs->acked;

		if (!mcs85_irq_is_level(line))
			irqs->lost += line->backlog - kept;
		set_backlog(line, kept);
		line->type = line->new_type;
		if (mcs85_irq_is_level(line) && !kept)
			mcs85_irq_sample_level(line);
	}
	mcs85_irq_update(irqs);
	raw_spin_unlock(&mcs85_irq_lock);
	mcs85_listeners_changed(chip);
}

void mcs85_irq_get_counts(struct mcs85_chip *chip, struct mcs85_state *state)
{
	if (!chip->irqs)
		return;
	raw_spin_lock(&mcs85_irq_lock);
	state->irq_lost = chip->irqs->lost;
	state->irq_unordered = chip->irqs->unordered;
	raw_spin_unlock(&mcs85_irq_lock);
}

/* The budget */

/* Decide which ranks may be served at @now, and wake up when the next one may. */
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
	unsigned long flags;

	raw_spin_lock_irqsave(&mcs85_irq_lock, flags);
	allow_ranks(ktime_get());
	irq_work_queue(&deliver_work);
	raw_spin_unlock_irqrestore(&mcs85_irq_lock, flags);
}

/* Charge the chip's turn so far. */
static void charge(struct mcs85_irqs *irqs)
{
	ktime_t now = ktime_get();
	ktime_t from = max(irqs->charged_from, ktime_sub_ns(now, SERVICE_MAX_NS));

	mcs85_account_charge(&irqs->account, from, now, 2 * MCS85_DUTY_DIVISOR);
	/* The chip's own debt only has to tell how loud it is now, so most is forgiven. */
	irqs->account.balanced = min(irqs->account.balanced, now + 2 * MCS85_OVERDRAFT_NS);
	irqs->heavy = mcs85_account_ready(&irqs->account, MCS85_OVERDRAFT_NS) > now;

	mcs85_account_charge(&account, from, now, MCS85_DUTY_DIVISOR);
	if (ranks_allowed &&
	    mcs85_account_ready(&account, overdraft_ns[ranks_allowed - 1]) > now)
		allow_ranks(now);
}

/* Delivery */

/* The flow handler has the oldest edge of @line, whose turn it is, and will call the handler. */
void mcs85_irq_accept(struct mcs85_line *line)
{
	struct mcs85_irqs *irqs = line->irqs;
	u64 edge = line->queue[line->head];

	irqs->acked = true;
	line->head = (line->head + 1) % MCS85_BACKLOG_MAX;
	set_backlog(line, line->backlog - 1);
	/* A level's handler has to see the level go, so it gets the present. */
	if (mcs85_irq_is_level(line))
		return;

	line->view = (struct mcs85_view){ .levels = edge & EDGE_LEVELS, .frozen = EDGE_LEVELS };
	if (is_older(edge, irqs->newest_delivered)) {
		irqs->unordered++;
	} else {
		irqs->unordered += !!irqs->overdue;
		irqs->newest_delivered = edge;
	}
}

/* The line's handler is done, or no longer keeps the other lines waiting. */
void mcs85_irq_end_turn(struct mcs85_line *line)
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
	struct mcs85_line *line;
	unsigned long flags;

	raw_spin_lock_irqsave(&mcs85_irq_lock, flags);
	irqs->timeout_set = false;
	irqs->lingering = 0;
	line = irqs->turn;
	if (line && !irqs->delivering && !patience_left(irqs)) {
		mcs85_irq_end_turn(line);
		irqs->overdue |= line->bit;
	}
	mcs85_irq_update(irqs);
	raw_spin_unlock_irqrestore(&mcs85_irq_lock, flags);
}

/* Give the chip's oldest edge its turn. Interrupts stay off, for the bus lock's sake. */
static void deliver_edge(struct mcs85_irqs *irqs, bool charged)
	__must_hold(&mcs85_irq_lock)
{
	struct mcs85_line *line = oldest_line(irqs);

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

static void deliver(struct irq_work *work)
{
	struct mcs85_irqs *irqs;
	unsigned long flags;
	bool first = true;

	raw_spin_lock_irqsave(&mcs85_irq_lock, flags);
	if (deliverer_runs)
		goto out;

	deliverer_runs = true;
	for (; (irqs = take_ready()); first = false) {
		/* Its lines may have been masked or stopped since it joined the list. */
		WRITE_ONCE(irqs->delivering, true);
		if (is_ready(irqs))
			deliver_edge(irqs, !first);
		WRITE_ONCE(irqs->delivering, false);
		mcs85_irq_update(irqs);
		/* On PREEMPT_RT this is a thread, which can be preempted here. */
		if (IS_ENABLED(CONFIG_PREEMPT_RT)) {
			raw_spin_unlock_irqrestore(&mcs85_irq_lock, flags);
			raw_spin_lock_irqsave(&mcs85_irq_lock, flags);
		}
	}
	deliverer_runs = false;
out:
	raw_spin_unlock_irqrestore(&mcs85_irq_lock, flags);
}

/* Lifetime */

int mcs85_irq_alloc(struct mcs85_chip *chip)
{
	struct mcs85_irqs *irqs = kzalloc(sizeof(*irqs), GFP_KERNEL);
	unsigned int pin;

	if (!irqs)
		return -ENOMEM;
	irqs->chip = chip;
	irqs->masked = U32_MAX;
	INIT_LIST_HEAD(&irqs->node);
	mcs85_job_init(&irqs->timeout, time_out);
	for (pin = 0; pin < CIRCUIT_PINS_MAX; pin++)
		irqs->lines[pin] = (struct mcs85_line){ .irqs = irqs, .bit = BIT(pin) };
	/* STATE may be looking, through a node that is open already. */
	smp_store_release(&chip->irqs, irqs);
	return 0;
}

/* The chip is dead, so all its lines are stopped. Wait for what may still look at them. */
void mcs85_irq_drain(struct mcs85_chip *chip)
{
	if (!chip->irqs || !chip->irqs->used)
		return;
	raw_spin_lock_irq(&mcs85_irq_lock);
	leave_ready_list(chip->irqs);
	raw_spin_unlock_irq(&mcs85_irq_lock);
	mcs85_job_run_at(&chip->irqs->timeout, KTIME_MAX);
	synchronize_rcu();
}

void mcs85_irq_init(void)
{
	unsigned int rank;

	for (rank = 0; rank < RANKS; rank++)
		INIT_LIST_HEAD(&ready[rank]);
	mcs85_job_init(&end_of_rest, end_rest);
}

/* The hrtimer and its worker, which queue the work, have been stopped. */
void mcs85_irq_exit(void)
{
	irq_work_sync(&deliver_work);
}
