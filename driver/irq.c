// SPDX-License-Identifier: GPL-2.0-only
/*
 * Interrupts from the pins gpiochip, with every edge delivered by itself.
 *
 * Each line uses handle_level_irq() whatever its trigger. That keeps the line
 * masked until its handler, threaded or not, is done, so an unmask means "ready
 * for the next". Until then edges are only counted. An irq_work delivers them
 * one at a time, outside mcs85_lock and under RCU.
 *
 * A delivery that follows straight from a process's own access costs that
 * process's time. All others are charged to the budget, from delivery to
 * unmask, and wait for the hrtimer when it is spent.
 */
#include <linux/irq.h>
#include <linux/irq_work.h>
#include <linux/irqdomain.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#include "engine.h"
#include "gpio.h"

/* Edges that wait on one line: enough for a whole batch. */
#define BACKLOG_MAX		MCS85_BATCH_MAX
/* A handler that takes longer is asleep, and should not hold up other lines. */
#define SERVICE_MAX_NS		(2 * NSEC_PER_MSEC)

/* How far a line's delivery has come. Past IDLE, an edge is in flight. */
enum stage {
	IDLE,
	TAKEN,		/* off the backlog, on its way to the flow handler */
	HANDLING,	/* acknowledged, and not unmasked since */
};

/**
 * struct line - one pin's interrupt, under mcs85_lock
 * @chip: the chip
 * @node: in a ready list, while it has something to deliver and can
 * @since: when the delivery in flight began, if it is to be charged; else 0
 * @backlog: edges that wait; for a level trigger, 1 if it is asserted
 * @pin: the pin
 * @type: IRQ_TYPE_*
 * @masked: the IRQ core wants no delivery
 * @stage: an enum stage
 * @level: the level after the edge in flight
 * @charged: the next delivery is charged to the budget
 * @flooded: it has lost edges since its backlog was last empty
 */
struct line {
	struct mcs85_chip *chip;
	struct list_head node;
	ktime_t since;
	u16 backlog;
	u8 pin;
	u8 type;
	bool masked;
	u8 stage;
	bool level;
	bool charged;
	bool flooded;
};

/**
 * struct mcs85_irqs - a chip's interrupts
 * @used: a line has been started, under mcs85_lock
 * @lines: one for each pin
 */
struct mcs85_irqs {
	bool used;
	struct line lines[MCS85_PINS_MAX];
};

static void deliver(struct irq_work *work);

static DEFINE_IRQ_WORK(deliver_work, deliver);

/* All under mcs85_lock. The lists take turns, so floods cannot crowd other lines out. */
static LIST_HEAD(ready_calm);
static LIST_HEAD(ready_flooded);
static bool flooded_turn;
static bool delivering;
static bool paused;

static bool shown_level(const struct line *line)
{
	return line->chip->shown & BIT(line->pin);
}

static bool is_level(const struct line *line)
{
	return line->type & IRQ_TYPE_LEVEL_MASK;
}

static bool is_started(const struct line *line)
{
	return line->chip->irq_pins & BIT(line->pin);
}

/* Whether a pin that is at, or has just gone to, its present level triggers. */
static bool triggers(const struct line *line)
{
	return line->type & (shown_level(line) ? IRQ_TYPE_EDGE_RISING | IRQ_TYPE_LEVEL_HIGH :
						 IRQ_TYPE_EDGE_FALLING | IRQ_TYPE_LEVEL_LOW);
}

/* Put the line on a ready list or take it off, as its state demands. */
static void update(struct line *line)
{
	lockdep_assert_held(&mcs85_lock);

	if (!line->backlog || line->masked || line->stage != IDLE) {
		list_del_init(&line->node);
	} else if (list_empty(&line->node)) {
		/* Behind an overloaded wire a line loses nothing itself, but is in the flood. */
		bool flooded = line->flooded || line->chip->board->overloaded;

		list_add_tail(&line->node, flooded ? &ready_flooded : &ready_calm);
		if (!delivering && !paused)
			irq_work_queue(&deliver_work);
	}
}

static void lose_edges(struct line *line, u64 edges)
{
	line->chip->irq_lost += edges;
	line->flooded = true;
}

static void trigger(struct line *line)
{
	if (is_level(line)) {
		line->backlog = 1;
	} else if (line->backlog < BACKLOG_MAX) {
		line->backlog++;
	} else if (line->type == IRQ_TYPE_EDGE_BOTH) {
		/* This edge and the one before it go together, so polarity holds. */
		line->backlog--;
		lose_edges(line, 2);
	} else {
		lose_edges(line, 1);
	}
	/* While a timer runs, edges need no process to make them. */
	if (line->chip->board->deadline.expires != KTIME_MAX)
		line->charged = true;
	update(line);
}

void mcs85_irq_raise(struct mcs85_chip *chip, u32 changed)
{
	unsigned int pin;

	mcs85_take_each_pin(pin, changed) {
		mcs85_work += MCS85_WORK_LISTENER;
		if (triggers(&chip->irqs->lines[pin]))
			trigger(&chip->irqs->lines[pin]);
	}
}

void mcs85_irq_lose(struct mcs85_chip *chip, unsigned int pin, u64 pulses)
{
	struct line *line = &chip->irqs->lines[pin];

	if (is_level(line))
		trigger(line);
	else
		lose_edges(line, pulses * hweight8(line->type));
}

/* Delivery */

/* Charge the budget for the time from @since to now, and pause if that spends it. */
static void charge(ktime_t since)
{
	ktime_t now = ktime_get();

	mcs85_budget_charge(MCS85_FOR_IRQS, max(since, ktime_sub_ns(now, SERVICE_MAX_NS)), now);
	if (now < mcs85_budget_ready(MCS85_FOR_IRQS)) {
		paused = true;
		mcs85_clock_arm();
	}
}

/* When the hrtimer should call mcs85_irq_wake_up(), or KTIME_MAX. */
ktime_t mcs85_irq_resume_time(void)
{
	return paused ? mcs85_budget_ready(MCS85_FOR_IRQS) : KTIME_MAX;
}

void mcs85_irq_wake_up(ktime_t now)
{
	if (now < mcs85_irq_resume_time())
		return;
	paused = false;
	irq_work_queue(&deliver_work);
}

static struct line *take_next(void)
{
	struct line *line;

	flooded_turn = list_empty(&ready_calm) || (!flooded_turn && !list_empty(&ready_flooded));
	line = list_first_entry_or_null(flooded_turn ? &ready_flooded : &ready_calm,
					struct line, node);
	if (!line)
		return NULL;

	list_del_init(&line->node);
	line->stage = TAKEN;
	line->backlog--;
	if (!line->backlog)
		line->flooded = false;
	/* Both edges alternate, and the last that waits leaves the present level. */
	line->level = shown_level(line) ^ (line->backlog & 1);
	return line;
}

static void deliver(struct irq_work *work)
{
	unsigned long flags;
	struct line *line;
	bool first = true;

	rcu_read_lock();
	raw_spin_lock_irqsave(&mcs85_lock, flags);
	if (delivering)
		goto out;

	delivering = true;
	while (!paused && (line = take_next())) {
		struct irq_domain *domain = line->chip->gpio[MCS85_SIDE_PINS]->gc.irq.domain;
		ktime_t since = line->charged || !first ? ktime_get() : 0;

		line->since = since;
		line->charged = false;
		first = false;

		raw_spin_unlock_irqrestore(&mcs85_lock, flags);
		generic_handle_domain_irq_safe(domain, line->pin);
		raw_spin_lock_irqsave(&mcs85_lock, flags);

		if (since)
			charge(since);
	}
	delivering = false;
out:
	raw_spin_unlock_irqrestore(&mcs85_lock, flags);
	rcu_read_unlock();
}

/* The level after the edge that a handler of both edges is dealing with, or -1. */
int mcs85_irq_level_in_flight(struct mcs85_chip *chip, unsigned int pin)
{
	const struct line *line = &chip->irqs->lines[pin];
	unsigned long flags;
	int level;

	raw_spin_lock_irqsave(&mcs85_lock, flags);
	level = line->stage != IDLE && line->type == IRQ_TYPE_EDGE_BOTH ? line->level : -1;
	raw_spin_unlock_irqrestore(&mcs85_lock, flags);
	return level;
}

/* The irq_chip */

static struct gpio_chip *to_gc(struct irq_data *data)
{
	return irq_data_get_irq_chip_data(data);
}

static struct line *to_line(struct irq_data *data)
{
	return &to_mcs85_gpio(to_gc(data))->chip->irqs->lines[irqd_to_hwirq(data)];
}

/* The IRQ core never resends a level, so look at the pin whenever it may be wanted. */
static void sample_level(struct line *line)
{
	if (is_level(line))
		line->backlog = is_started(line) && triggers(line);
}

static void line_mask(struct irq_data *data)
{
	struct line *line = to_line(data);

	raw_spin_lock(&mcs85_lock);
	line->masked = true;
	update(line);
	raw_spin_unlock(&mcs85_lock);
}

/* The flow handler has the delivery. If it is about to drop it, take it back. */
static void line_mask_ack(struct irq_data *data)
{
	bool dropped = irqd_irq_disabled(data) || irqd_is_wakeup_armed(data);
	struct line *line = to_line(data);

	raw_spin_lock(&mcs85_lock);
	line->masked = true;
	if (line->stage == TAKEN && dropped) {
		line->stage = IDLE;
		trigger(line);
	} else if (line->stage == TAKEN) {
		line->stage = HANDLING;
	}
	update(line);
	raw_spin_unlock(&mcs85_lock);
}

static void line_unmask(struct irq_data *data)
{
	struct line *line = to_line(data);

	raw_spin_lock(&mcs85_lock);
	if (line->stage == HANDLING) {
		line->stage = IDLE;
		if (line->since)
			charge(line->since);
	}
	line->masked = false;
	sample_level(line);
	line->charged = line->backlog;
	update(line);
	raw_spin_unlock(&mcs85_lock);
}

static void line_enable(struct irq_data *data)
{
	gpiochip_enable_irq(to_gc(data), irqd_to_hwirq(data));
	line_unmask(data);
}

static void line_disable(struct irq_data *data)
{
	line_mask(data);
	gpiochip_disable_irq(to_gc(data), irqd_to_hwirq(data));
}

/* Start afresh, with the trigger @type, listening or not. */
static void reconfigure(struct line *line, unsigned int type, bool started)
{
	struct mcs85_chip *chip = line->chip;
	unsigned long flags = mcs85_enter(chip);

	if (!is_level(line))
		chip->irq_lost += line->backlog;
	line->backlog = 0;
	line->stage = IDLE;
	line->flooded = false;
	line->type = type;

	chip->irqs->used = true;
	chip->irq_pins = mcs85_merge(chip->irq_pins, BIT(line->pin), -started);
	mcs85_listeners_changed(chip);
	sample_level(line);
	update(line);
	mcs85_leave(chip, flags);
}

static unsigned int line_startup(struct irq_data *data)
{
	struct line *line = to_line(data);

	reconfigure(line, line->type, true);
	line_enable(data);
	return 0;
}

static void line_shutdown(struct irq_data *data)
{
	struct line *line = to_line(data);

	line_disable(data);
	reconfigure(line, line->type, false);
}

static int line_set_type(struct irq_data *data, unsigned int type)
{
	/* A level cannot be combined with the other level, or with an edge. */
	if ((type & IRQ_TYPE_LEVEL_MASK) && hweight32(type) > 1)
		return -EINVAL;
	reconfigure(to_line(data), type, irqd_is_started(data));
	return 0;
}

/* line_mask_ack() has kept what the core would resend. */
static int line_retrigger(struct irq_data *data)
{
	return 1;
}

static int line_request_resources(struct irq_data *data)
{
	struct mcs85_chip *chip = to_line(data)->chip;
	int ret = mcs85_chip_hold(chip);

	if (ret)
		return ret;
	ret = gpiochip_irq_reqres(data);
	if (ret)
		mcs85_chip_unhold(chip);
	return ret;
}

static void line_release_resources(struct irq_data *data)
{
	gpiochip_irq_relres(data);
	mcs85_chip_unhold(to_line(data)->chip);
}

static void line_print_chip(struct irq_data *data, struct seq_file *file)
{
	seq_printf(file, " %s", to_gc(data)->label);
}

static const struct irq_chip mcs85_irq_chip = {
	.irq_startup = line_startup,
	.irq_shutdown = line_shutdown,
	.irq_enable = line_enable,
	.irq_disable = line_disable,
	.irq_mask = line_mask,
	.irq_mask_ack = line_mask_ack,
	.irq_unmask = line_unmask,
	.irq_set_type = line_set_type,
	.irq_retrigger = line_retrigger,
	.irq_request_resources = line_request_resources,
	.irq_release_resources = line_release_resources,
	.irq_print_chip = line_print_chip,
	.flags = IRQCHIP_IMMUTABLE | IRQCHIP_SKIP_SET_WAKE,
};

int mcs85_irq_setup(struct mcs85_gpio *gpio)
{
	struct mcs85_irqs *irqs = kzalloc(sizeof(*irqs), GFP_KERNEL);
	unsigned int pin;

	if (!irqs)
		return -ENOMEM;
	for (pin = 0; pin < MCS85_PINS_MAX; pin++) {
		irqs->lines[pin] = (struct line){ .chip = gpio->chip, .pin = pin, .masked = true };
		INIT_LIST_HEAD(&irqs->lines[pin].node);
	}
	gpio->chip->irqs = irqs;

	gpio_irq_chip_set_chip(&gpio->gc.irq, &mcs85_irq_chip);
	gpio->gc.irq.handler = handle_level_irq;
	gpio->gc.irq.default_type = IRQ_TYPE_NONE;
	return 0;
}

/* The chip is dead. Wait out a delivery that began before its line was freed. */
void mcs85_irq_drain(struct mcs85_chip *chip)
{
	if (chip->irqs && chip->irqs->used)
		synchronize_rcu();
}

/* The hrtimer, which queues the work, has been stopped. */
void mcs85_irq_exit(void)
{
	irq_work_sync(&deliver_work);
}
