/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What happens under mcs85_lock: time passes, pins change, listeners hear.
 *
 * Every access has this shape, and is one instant for the chip's whole board:
 *
 *	flags = mcs85_enter(chip);
 *	... work the bus, then mcs85_publish(chip);
 *	... or change what drives the pins, then mcs85_apply(chip);
 *	mcs85_leave(chip, flags);
 *
 * Unless it says otherwise, each function here needs the lock.
 */
#ifndef MCS85_ENGINE_H
#define MCS85_ENGINE_H

#include "chip.h"

/* budget.c */

/* Work, in units of some 70 instructions. */
#define MCS85_WORK_CHIP		4	/* to bring a chip up to date */
#define MCS85_WORK_LISTENER	1	/* to tell one watch or wire of a change */
#define MCS85_WORK_MAX		8192	/* for the edges of a wake-up, access or group */

enum mcs85_account { MCS85_FOR_EDGES, MCS85_FOR_IRQS, MCS85_ACCOUNTS };

/* All the work ever done. Only differences matter. */
extern u32 mcs85_work;

u32 mcs85_budget_share(const struct mcs85_board *board);
void mcs85_budget_set_overloaded(struct mcs85_board *board, bool overloaded);
void mcs85_budget_charge(enum mcs85_account account, ktime_t from, ktime_t to);
ktime_t mcs85_budget_ready(enum mcs85_account account);

/* clock.c */

/* The hrtimer has the lock. It will wake watches and arm itself when it is done. */
extern bool mcs85_clock_awake;

void mcs85_clock_init(void);	/* without the lock */
void mcs85_clock_exit(void);	/* without the lock */
void mcs85_clock_queue(struct mcs85_board *board, ktime_t deadline);
void mcs85_clock_arm(void);

/* timer.c */
void mcs85_board_sync(struct mcs85_board *board, ktime_t now);
void mcs85_board_schedule(struct mcs85_board *board);
int mcs85_tick(struct mcs85_chip *chip, u64 clocks, u32 start);
int mcs85_set_clock(struct mcs85_chip *chip, u32 hz);
u32 mcs85_next_change(const struct mcs85_chip *chip);

/* board.c */
void mcs85_board_init(struct mcs85_chip *chip);	/* without the lock */
void mcs85_board_join(struct mcs85_board *board, struct mcs85_board *other);
void mcs85_board_split(struct mcs85_board *board);

/* pins.c */
void __mcs85_publish(struct mcs85_chip *chip);
void mcs85_apply(struct mcs85_chip *chip);
void mcs85_show(struct mcs85_chip *chip, u32 changed, ktime_t time, u64 clock);
void mcs85_lose_pulses(struct mcs85_chip *chip, unsigned int pin, u64 pulses);
void mcs85_listeners_changed(struct mcs85_chip *chip);
void mcs85_queue_send(struct mcs85_chip *chip);
void mcs85_queue_receive(struct mcs85_chip *chip);
void mcs85_settle(void);

/* wire.c */
int mcs85_wire_add(struct mcs85_chip *dst, struct mcs85_chip *src,
		   const struct mcs85_wire *request);
int mcs85_wire_remove(struct mcs85_chip *dst, const struct mcs85_wire *request);
int mcs85_wire_get(struct mcs85_chip *dst, struct mcs85_wire *request);
void mcs85_wire_remove_all(struct mcs85_chip *chip);

/* watch.c */
void mcs85_watch_record(struct mcs85_chip *chip, u32 changed, ktime_t time, u64 clock);
void mcs85_watch_lose(struct mcs85_chip *chip, unsigned int pin, u64 pulses);
void mcs85_watch_hang_up(struct mcs85_chip *chip);
void mcs85_watch_wake(void);	/* without the lock */

/* irq.c */
void mcs85_irq_raise(struct mcs85_chip *chip, u32 changed);
void mcs85_irq_lose(struct mcs85_chip *chip, unsigned int pin, u64 pulses);
ktime_t mcs85_irq_resume_time(void);
void mcs85_irq_wake_up(ktime_t now);

/* A wire from TIMER OUT to TIMER IN, whose pulses are counted and not replayed. */
static inline bool mcs85_is_cascade(const struct mcs85_wire_end *wire)
{
	return wire->src_pin == MCS85_8155_PIN_TIMER_OUT &&
	       wire->dst_pin == MCS85_8155_PIN_TIMER_IN;
}

static inline u32 mcs85_levels(const struct mcs85_chip *chip)
{
	return mcs85_pins_levels(&chip->ic.pins);
}

/* The levels of the pins that the chip does not drive: line, else wire, else rest. */
static inline u32 mcs85_outside(const struct mcs85_chip *chip)
{
	return mcs85_merge(mcs85_merge(chip->rest, chip->wired, chip->wire_levels),
			   chip->line_driven, chip->line_levels);
}

/* The chip's outputs may have changed. */
static inline void mcs85_publish(struct mcs85_chip *chip)
{
	if (chip->listened)
		__mcs85_publish(chip);
}

/* The instant of this access. From here on the chip's clock count is right too. */
static inline ktime_t mcs85_now(struct mcs85_chip *chip)
{
	if (!chip->board->timed)
		mcs85_board_sync(chip->board, ktime_get());
	return chip->board->now;
}

/* Whether the chip's timer runs by itself. */
static inline bool mcs85_self_timed(const struct mcs85_chip *chip)
{
	return chip->clock_hz && i8155_timer_running(&chip->ic.i8155.timer);
}

/* Take the lock, and bring the chip's board up to the present. */
static __always_inline unsigned long mcs85_enter(struct mcs85_chip *chip)
	__acquires(&mcs85_lock)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&mcs85_lock, flags);
	if (chip->board->timed)
		mcs85_board_sync(chip->board, ktime_get());
	return flags;
}

/* See to the board's next edge, and drop the lock. */
static __always_inline void mcs85_leave(struct mcs85_chip *chip, unsigned long flags)
	__releases(&mcs85_lock)
{
	if (chip->board->timed || mcs85_self_timed(chip))
		mcs85_board_schedule(chip->board);
	raw_spin_unlock_irqrestore(&mcs85_lock, flags);
}

#endif
