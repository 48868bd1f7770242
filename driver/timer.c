// SPDX-License-Identifier: GPL-2.0-only
/*
 * Time on a board: internal clocks, TICK, and timers that clock one another.
 *
 * advance() takes a timer, and the cascade of timers below it, forward by any
 * number of clocks at once. If that crosses several edges of a pin, only the
 * last one can be shown, and the rest are counted as lost pulses. So callers go
 * from one edge with a listener to the next while their budget lasts, and then
 * jump to the end. With no listener, the jump is all there is.
 *
 * The recursion through cascades is at most MCS85_CASCADE_MAX deep.
 */
#include <linux/math64.h>

#include "engine.h"

#define for_each_timer_wire(wire, chip) \
	hlist_for_each_entry(wire, &(chip)->wires_out[MCS85_8155_PIN_TIMER_OUT], node)

/**
 * struct span - a stretch of clocks that a chip is being taken through
 * @chip: the chip
 * @parent: the span of the timer that gives these clocks, if one does
 * @input: if so, the level that its wire carried at the start
 * @clocks: the chip's clock count at the start
 * @timer: its timer at the start
 */
struct span {
	struct mcs85_chip *chip;
	const struct span *parent;
	bool input;
	u64 clocks;
	struct i8155_timer timer;
};

/* The clock count of an internal clock at @time, rounded down. */
static u64 clocks_at(const struct mcs85_chip *chip, ktime_t time)
{
	u32 ns;
	u64 seconds = div_u64_rem(time - chip->epoch, NSEC_PER_SEC, &ns);

	return chip->epoch_clocks + seconds * chip->clock_hz +
	       div_u64(mul_u32_u32(ns, chip->clock_hz), NSEC_PER_SEC);
}

/* When an internal clock's count reaches @clocks, rounded up. */
static ktime_t time_at(const struct mcs85_chip *chip, u64 clocks)
{
	u32 rest;
	u64 seconds = div_u64_rem(clocks - chip->epoch_clocks, chip->clock_hz, &rest);

	if (seconds > U32_MAX)
		return KTIME_MAX;
	return chip->epoch + seconds * NSEC_PER_SEC +
	       DIV_ROUND_UP_ULL(mul_u32_u32(rest, NSEC_PER_SEC), chip->clock_hz);
}

/* What a wire from TIMER OUT carries now. */
static bool carried(const struct mcs85_wire_end *wire)
{
	return !!(wire->src->ic.pins.outputs & I8155_TIMER_OUT) ^ wire->invert;
}

/* A GPIO consumer that drives TIMER IN overrides the wire. */
static bool feeds_timer(const struct mcs85_wire_end *wire)
{
	return mcs85_is_cascade(wire) && !(wire->dst->line_driven & I8155_TIMER_IN);
}

/* Which edge of a signal that is at @level now is its @nth rising one. */
static u64 nth_rise(bool level, u64 nth)
{
	return nth > S64_MAX ? I8155_NEVER : 2 * nth - !level;
}

/* Clocks until the next edge with a listener, in this chip or a cascade below it. */
static u64 until_heard(const struct mcs85_chip *chip)
{
	const struct i8155_timer *timer = &chip->ic.i8155.timer;
	const struct mcs85_wire_end *wire;
	u64 edge = I8155_NEVER;

	if (!(chip->listened & I8155_TIMER_OUT) || !i8155_timer_running(timer))
		return I8155_NEVER;
	if ((chip->watched | chip->irq_pins) & I8155_TIMER_OUT)
		return i8155_timer_until(timer, 1);

	for_each_timer_wire(wire, chip) {
		mcs85_work += MCS85_WORK_LISTENER;
		if (!mcs85_is_cascade(wire) ||
		    (feeds_timer(wire) && (wire->dst->listened & I8155_TIMER_IN)))
			return i8155_timer_until(timer, 1);
		if (feeds_timer(wire))
			edge = min(edge, nth_rise(carried(wire), until_heard(wire->dst)));
	}
	return i8155_timer_until(timer, edge);
}

/* When the @nth clock of @span came. */
static ktime_t span_time(const struct span *span, u64 nth)
{
	for (; span->parent; span = span->parent)
		nth = i8155_timer_until(&span->parent->timer, nth_rise(span->input, nth));

	if (!span->chip->clock_hz)
		return mcs85_now(span->chip);
	return time_at(span->chip, span->clocks + nth);
}

/* Show the last of a pin's @edges, which came on the @nth clock of @span. */
static void show_edges(struct mcs85_chip *chip, unsigned int pin, u64 edges,
		       const struct span *span, u64 nth, u64 clock)
{
	if (!edges || !chip->listened)
		return;
	if (edges > 1)
		mcs85_lose_pulses(chip, pin, edges / 2);
	if (edges & 1) {
		mcs85_show(chip, BIT(pin), chip->watched ? span_time(span, nth) : 0, clock);
		mcs85_queue_send(chip);
	}
}

/* Count @clocks, noting in @span where from. Returns the edges of TIMER OUT. */
static u64 count(struct span *span, u64 clocks)
{
	struct mcs85_chip *chip = span->chip;

	mcs85_work += MCS85_WORK_CHIP;
	span->clocks = chip->clocks;
	span->timer = chip->ic.i8155.timer;
	chip->clocks += clocks;
	return i8155_clock(&chip->ic.i8155, clocks);
}

static void cascade(const struct mcs85_wire_end *wire, const struct span *parent,
		    u64 edges, u64 last);

/* Pass on the @edges that TIMER OUT made in @span. */
static void pass_on(const struct span *span, u64 edges)
{
	const struct mcs85_wire_end *wire;
	u64 last;

	if (!edges || !span->chip->listened)
		return;

	last = i8155_timer_until(&span->timer, edges);
	show_edges(span->chip, MCS85_8155_PIN_TIMER_OUT, edges, span, last, span->clocks + last);
	for_each_timer_wire(wire, span->chip) {
		mcs85_work += MCS85_WORK_LISTENER;
		if (feeds_timer(wire))
			cascade(wire, span, edges, last);
	}
}

/* Carry @edges over a cascade wire. The final one came on clock @last of @parent. */
static void cascade(const struct mcs85_wire_end *wire, const struct span *parent,
		    u64 edges, u64 last)
{
	struct mcs85_chip *chip = wire->dst;
	bool level = carried(wire);
	struct span span = { .chip = chip, .parent = parent, .input = level ^ (edges & 1) };
	u64 rises = edges / 2 + (edges & level);
	u64 out_edges = count(&span, rises);
	/* Show the two pins in the order of their last edges, and a cause first. */
	bool out_first = !level || !out_edges || i8155_timer_until(&span.timer, out_edges) < rises;

	/* The wire then has nothing left to carry, and the pin no rise to count. */
	chip->wire_levels = mcs85_merge(chip->wire_levels, I8155_TIMER_IN, -(u32)level);
	chip->ic.pins.inputs = mcs85_merge(chip->ic.pins.inputs, I8155_TIMER_IN, -(u32)level);

	if (out_first)
		pass_on(&span, out_edges);
	show_edges(chip, MCS85_8155_PIN_TIMER_IN, edges, parent, last, chip->clocks);
	if (!out_first)
		pass_on(&span, out_edges);
}

static void advance(struct mcs85_chip *chip, u64 clocks)
{
	struct span span = { .chip = chip };

	pass_on(&span, count(&span, clocks));
}

/* The time of the board's next edge with a listener, or KTIME_MAX. */
static ktime_t next_heard(const struct mcs85_board *board)
{
	const struct mcs85_chip *chip;
	ktime_t next = KTIME_MAX;

	list_for_each_entry(chip, &board->chips, board_node) {
		u64 clocks = chip->clock_hz ? until_heard(chip) : I8155_NEVER;

		if (clocks <= S64_MAX)
			next = min(next, time_at(chip, chip->clocks + clocks));
	}
	return next;
}

static void step_to(struct mcs85_board *board, ktime_t time)
{
	struct mcs85_chip *chip;

	board->now = time;
	list_for_each_entry(chip, &board->chips, board_node) {
		mcs85_work += MCS85_WORK_LISTENER;
		if (chip->clock_hz)
			advance(chip, clocks_at(chip, time) - chip->clocks);
	}
	mcs85_settle();
}

/*
 * Hand over the edges that are due by @now. A board that looks able to finish
 * within MCS85_WORK_MAX may try; any other stops at its share, so that it
 * cannot keep quieter boards waiting. Returns true if edges are left.
 */
static bool replay(struct mcs85_board *board, ktime_t now)
{
	ktime_t first = board->deadline.expires, next = first;
	u32 start = mcs85_work, limit = mcs85_budget_share(board);

	while (next <= now) {
		u32 spent = mcs85_work - start;

		if (spent >= limit) {
			if (spent >= MCS85_WORK_MAX ||
			    (u64)(now - first) * spent > (u64)(next - first) * 2 * MCS85_WORK_MAX)
				return true;
			limit = MCS85_WORK_MAX;
		}
		step_to(board, next);
		next = next_heard(board);
	}
	return false;
}

/* Bring all chips on @board to @now. mcs85_board_schedule() must follow. */
void mcs85_board_sync(struct mcs85_board *board, ktime_t now)
{
	struct mcs85_chip *chip;

	lockdep_assert_held(&mcs85_lock);

	if (board->timed) {
		if (board->deadline.expires <= now)
			mcs85_budget_set_overloaded(board, replay(board, now));
		step_to(board, now);
		return;
	}

	/* No timer has seen these clocks: one that runs was started just now. */
	list_for_each_entry(chip, &board->chips, board_node)
		if (chip->clock_hz)
			chip->clocks = clocks_at(chip, now);
	board->now = now;
	board->timed = true;
}

void mcs85_board_schedule(struct mcs85_board *board)
{
	struct mcs85_chip *chip;
	bool running = false;

	if (!board->timed)
		mcs85_board_sync(board, ktime_get());
	list_for_each_entry(chip, &board->chips, board_node)
		running |= mcs85_self_timed(chip);
	board->timed = running;
	mcs85_clock_queue(board, running ? next_heard(board) : KTIME_MAX);
}

/* @start is mcs85_work as it was before the first TICK of this hold of the lock. */
int mcs85_tick(struct mcs85_chip *chip, u64 clocks, u32 start)
{
	if (chip->clock_hz)
		return -EBUSY;

	while (clocks) {
		u64 step = clocks;

		if (mcs85_work - start < MCS85_WORK_MAX)
			step = min(step, until_heard(chip));
		advance(chip, step);
		mcs85_settle();
		clocks -= step;
	}
	return 0;
}

int mcs85_set_clock(struct mcs85_chip *chip, u32 hz)
{
	if (hz && (chip->wired & I8155_TIMER_IN))
		return -EBUSY;

	chip->epoch = mcs85_now(chip);
	chip->epoch_clocks = chip->clocks;
	chip->clock_hz = hz;
	return 0;
}

/* Clocks until TIMER OUT next changes, or 0 if it will not. */
u32 mcs85_next_change(const struct mcs85_chip *chip)
{
	if (!chip->ic.part->has_timer || !i8155_timer_running(&chip->ic.i8155.timer))
		return 0;
	return i8155_timer_until(&chip->ic.i8155.timer, 1);
}
