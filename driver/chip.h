/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A chip, and its lifetime.
 *
 * A module parameter or a configfs directory owns each chip, and destroys it.
 * Memory and function are kept apart:
 *
 *  - A reference to @dev keeps the memory. Open files and watches have one.
 *    They outlive the chip, and find it dead.
 *  - A hold keeps the chip from being destroyed. Requested GPIO lines, IRQs
 *    and other modules have one, since they have no way to hear of its end.
 *
 * One raw spinlock, mcs85_lock, covers all that changes in all chips, wires and
 * the timer queue; locks of their own would invert across wires. It nests
 * inside irq_desc locks and outside the hrtimer base's. Nothing under it wakes
 * a task, runs a handler, touches user memory or allocates.
 */
#ifndef MCS85_CHIP_H
#define MCS85_CHIP_H

#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/spinlock.h>
#include <linux/timerqueue.h>
#include <linux/wait.h>

#include "core/ic.h"
#include "uapi/mcs85.h"

#define MCS85_PINS_MAX		25
#define MCS85_DEFAULT_CLOCK_HZ	3072000

extern raw_spinlock_t mcs85_lock;

/* The gpiochips that a chip can have. */
enum mcs85_side { MCS85_SIDE_PINS, MCS85_SIDE_CPU, MCS85_SIDES };

/**
 * struct mcs85_config - what a chip is made from
 * @part: its type
 * @clock_hz: its first clock, if it has a timer
 * @sides: a bit for each enum mcs85_side that it has
 */
struct mcs85_config {
	const struct mcs85_part *part;
	u32 clock_hz;
	unsigned int sides;
};

/**
 * struct mcs85_board - chips that wires join, and that so move through time together
 * @chips: the chips
 * @size: how many
 * @timed: @now and each chip's clock count are kept up. They are not while no
 *	timer runs on an internal clock, as nothing then depends on time.
 * @overloaded: edges were dropped when it was last brought up to date
 * @now: the instant that the chips are at
 * @deadline: in the timer queue, at the next edge that has a listener; or not
 *	queued, at KTIME_MAX
 */
struct mcs85_board {
	struct list_head chips;
	unsigned int size;
	bool timed;
	bool overloaded;
	ktime_t now;
	struct timerqueue_node deadline;
};

/**
 * struct mcs85_wire_end - the place for a wire at a destination pin
 * @src: the source chip, or NULL if there is no wire
 * @dst: the chip that this is part of
 * @node: in the source pin's list of wires
 * @src_pin: the source pin
 * @dst_pin: this pin
 * @invert: the wire inverts
 */
struct mcs85_wire_end {
	struct mcs85_chip *src;
	struct mcs85_chip *dst;
	struct hlist_node node;
	u8 src_pin;
	u8 dst_pin;
	bool invert;
};

enum mcs85_life { MCS85_NEW, MCS85_LIVE, MCS85_DEAD };

/**
 * struct mcs85_chip - one chip; mcs85_lock covers the fields from @ic to @unsettled
 * @ic: the chip proper; its part and memory pointer are constant
 * @life: an enum mcs85_life; also read without the lock
 * @holds: see above
 * @rest: the rest levels
 * @line_driven: pins that GPIO consumers drive
 * @line_levels: what they drive them to
 * @wired: pins that wires lead to
 * @wire_levels: what the wires carry
 * @watched: pins that a watch listens to
 * @irq_pins: pins that an interrupt handler listens to
 * @sources: pins that wires lead from
 * @listened: those three together
 * @shown: the levels that watches and IRQs have been told; stale without listeners
 * @sent: the levels that wires have been given; only @sources count
 * @clock_hz: the internal clock's rate, or 0
 * @clocks: pulses of TIMER IN so far
 * @epoch: when the rate was set
 * @epoch_clocks: @clocks at that time
 * @board: the board that it is on, which may be a board of one
 * @board_node: in that board's list
 * @own_board: room for a board, so that wiring never allocates
 * @send_node: in the list of chips with levels to give to wires
 * @receive_node: in the list of chips that wires have new levels for
 * @wires_in: the wire to each pin
 * @wires_out: the wires from each pin
 * @watches: its watches
 * @num_watches: how many
 * @irq_lost: as in struct mcs85_state
 * @wire_lost: likewise
 * @unsettled: likewise
 * @family: what the driver does differently for its type
 * @sides: as in struct mcs85_config
 * @gpio: its gpiochips; complete once it is live
 * @irqs: its interrupt lines, if it has the pins gpiochip
 * @name_node: in the table of names, under that table's mutex
 * @hangup: where pollers of the node wait for its end
 * @cdev: its node
 * @dev: its device, which has its name
 */
struct mcs85_chip {
	struct mcs85_ic ic;
	u8 life;
	unsigned int holds;

	u32 rest;
	u32 line_driven;
	u32 line_levels;
	u32 wired;
	u32 wire_levels;

	u32 watched;
	u32 irq_pins;
	u32 sources;
	u32 listened;
	u32 shown;
	u32 sent;

	u32 clock_hz;
	u64 clocks;
	ktime_t epoch;
	u64 epoch_clocks;

	struct mcs85_board *board;
	struct list_head board_node;
	struct mcs85_board own_board;
	struct list_head send_node;
	struct list_head receive_node;
	struct mcs85_wire_end wires_in[MCS85_PINS_MAX];
	struct hlist_head wires_out[MCS85_PINS_MAX];

	struct list_head watches;
	unsigned int num_watches;

	u64 irq_lost;
	u64 wire_lost;
	u64 unsettled;

	const struct mcs85_family *family;
	unsigned int sides;
	struct mcs85_gpio *gpio[MCS85_SIDES];
	struct mcs85_irqs *irqs;
	struct hlist_node name_node;
	wait_queue_head_t hangup;
	struct cdev cdev;
	struct device dev;
};

static inline struct mcs85_chip *to_mcs85_chip(struct device *dev)
{
	return container_of(dev, struct mcs85_chip, dev);
}

static inline const char *mcs85_name(const struct mcs85_chip *chip)
{
	return dev_name(&chip->dev);
}

static inline bool mcs85_dead(const struct mcs85_chip *chip)
{
	return READ_ONCE(chip->life) == MCS85_DEAD;
}

static inline u32 mcs85_all_pins(const struct mcs85_chip *chip)
{
	return BIT(chip->ic.part->num_pins) - 1;
}

/* Run the body with @pin as the number of each bit of @mask; both are variables. */
#define mcs85_take_each_pin(pin, mask) \
	for (; (mask) && ((pin) = __ffs(mask), true); (mask) &= (mask) - 1)

int mcs85_chips_init(void);
void mcs85_chips_exit(void);
struct mcs85_chip *mcs85_chip_create(const char *name, const struct mcs85_config *config);
int mcs85_chip_destroy(struct mcs85_chip *chip);
bool mcs85_chip_exists(const char *name);
int mcs85_chip_hold(struct mcs85_chip *chip);
struct mcs85_chip *mcs85_chip_hold_by_name(const char *name);
void mcs85_chip_unhold(struct mcs85_chip *chip);

/* sysfs.c */
extern const struct attribute_group *mcs85_chip_groups[];
const char *mcs85_sides_name(unsigned int sides);
int mcs85_sides_parse(const char *text);

/* configfs.c */
int mcs85_configfs_init(void);
void mcs85_configfs_exit(void);

#endif
