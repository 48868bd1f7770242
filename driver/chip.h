/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * struct mcs85_chip, the device that embeds a node of the circuit; its lifetime; and the locks.
 *
 * A chip comes from the module's parameter, a configfs directory or /dev/mcs85-control, and is
 * destroyed from there. A destroyed chip is "dead", but its struct may live on:
 *
 *  - A reference to @dev keeps the memory. Open files and watches have one.
 *    They outlive the chip, and find it dead.
 *  - A hold keeps the chip from being destroyed. Requested GPIO lines, IRQs
 *    and other modules have one, since they have no way to hear of its end.
 *    Only the end of its owner kills a chip that is held; see owner.h. Its
 *    memory and its gpiochips then stay until the last hold has gone.
 *
 * Chips that wires and nets join are an island, and each island has one raw spinlock, which
 * access.h takes. Nothing under it touches user memory, allocates or runs a handler. The order
 * of locks is below, mutexes first. No two of one row are ever held together.
 *
 *	create_lock (control.c); a configfs directory's lock
 *	  objects_lock (owner.c); lines_lock (bind/lines.c), which is held while a driver probes
 *	    mcs85_wiring_lock, which alone allows two islands to be locked; names_lock;
 *	    devices_lock (bind/device.c); a watch's or a stimulus's mutex
 *	      an irq_desc's lock
 *	        an island's lock
 *	          mcs85_irq_lock; wake_lock (sleepers.c); visit_lock (access.c)
 *	            queue_lock (wakeup.c); threads_lock (irq/view.c); jobs_lock (teardown.c)
 */
#ifndef MCS85_CHIP_H
#define MCS85_CHIP_H

#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/list.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "core/circuit/circuit.h"
#include "layout.h"
#include "teardown.h"
#include "wakeup.h"

#define MCS85_DEFAULT_CLOCK_HZ	3072000

/* The gpiochips that a chip can have. */
enum mcs85_side { MCS85_SIDE_PINS, MCS85_SIDE_CPU, MCS85_SIDES };

/**
 * struct mcs85_config - what a chip is made from
 * @part: its type
 * @clock_hz: its first clock, if it has a timer
 * @sides: a bit for each enum mcs85_side that it has
 * @layout: how its pins gpiochip looks. The owner keeps it as it is until the chip is destroyed.
 */
struct mcs85_config {
	const struct mcs85_part *part;
	u32 clock_hz;
	unsigned int sides;
	const struct mcs85_layout *layout;
};

/**
 * struct mcs85_home - the driver's part of the island that can live in a chip's node
 * @lock: the island's lock
 * @visit: an access to several islands that this one has yet to take part in, or NULL
 * @job: brings the island up to date at its deadline
 */
struct mcs85_home {
	raw_spinlock_t lock; /* see above */
	const struct mcs85_visit *visit;
	struct mcs85_job job;
};

/**
 * struct mcs85_guard - a chip's part in guarding bound pins, under the wiring mutex; see guard.h
 * @pins: the pins that are guarded; written under the island's lock too
 * @reached: the pins that guard.c's search has found so far, which become @pins
 * @unfollowed: those of them whose wire or net has yet to be followed
 * @link: in one of guard.c's lists, or in none
 * @sealed: its registers are root's, and all that leads to them is guarded; written like @pins
 * @visited: an untrusted caller has opened the chip, requested a line, or stirred its island.
 *	Until then, operations need no checks or notes. It is set with no lock, and never cleared.
 * @stirred: pins that such callers may have moved since mcs85_spread_marks() last ran
 * @marks: what they have left
 *
 * The last two are under the island's lock instead. @marks.wiring is written under both.
 */
struct mcs85_guard {
	u32 pins;
	u32 reached;
	u32 unfollowed;
	struct hlist_node link;
	bool sealed;

	bool visited;
	u32 stirred;
	struct mcs85_marks marks;
};

/**
 * struct mcs85_chip - one chip; its island's lock covers the fields from @node to @turned_away
 * @node: its part of the circuit
 * @dead: it has been destroyed; also read without the lock
 * @holds: requested lines, IRQs and modules; the chip cannot be destroyed while there are any
 * @teardown: if it was destroyed while held, the job to start when the last hold goes
 * @creator: the task that is making it, until it is published; only that one gets holds
 * @turned_away: another task asked for a hold before then, and got -EPROBE_DEFER
 * @guard: the pins that only root may change
 * @rcu: for freeing, since __mcs85_lock() may still be spinning on @home.lock
 * @home: goes with @node.home; in use while the chip is node 0 of its island
 * @sides: as in struct mcs85_config
 * @layout: as there. It may be freed once the chip is dead, so open files must not use it.
 * @gpio: its gpiochips, each from when it has been added
 * @irqs: its interrupt lines, if it has the pins gpiochip
 * @name_node: in the table of names, under that table's mutex
 * @hangup: where poll() on the device node waits for the chip to be destroyed
 * @cdev: its device node
 * @dev: its device, which has its name
 */
struct mcs85_chip {
	struct circuit_node node;
	bool dead;
	unsigned int holds;
	struct mcs85_teardown *teardown;
	const struct task_struct *creator;
	bool turned_away;

	struct mcs85_guard guard;
	struct rcu_head rcu;
	struct mcs85_home home;
	unsigned int sides;
	const struct mcs85_layout *layout;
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

static inline struct mcs85_chip *mcs85_node_chip(struct circuit_node *node)
{
	return container_of(node, struct mcs85_chip, node);
}

static inline const char *mcs85_name(const struct mcs85_chip *chip)
{
	return dev_name(&chip->dev);
}

static inline const struct mcs85_part *mcs85_part_of(const struct mcs85_chip *chip)
{
	return chip->node.ic.part;
}

static inline bool mcs85_dead(const struct mcs85_chip *chip)
{
	return READ_ONCE(chip->dead);
}

/* names.c; these may sleep */
int mcs85_name_check(const char *name);
int mcs85_name_add(struct mcs85_chip *chip);
void mcs85_name_remove(struct mcs85_chip *chip);
bool mcs85_name_exists(const char *name);
struct mcs85_chip *mcs85_hold_by_name(const char *name);

/* sysfs.c */
extern const struct attribute_group *mcs85_chip_groups[];
const char *mcs85_sides_name(unsigned int sides);
int mcs85_sides_parse(const char *text);

/* lifetime.c */
int mcs85_chips_init(void);
void mcs85_chips_exit(void);
struct mcs85_chip *mcs85_chip_create(const char *name, const struct mcs85_config *config);
void mcs85_chip_publish(struct mcs85_chip *chip);
int mcs85_chip_destroy(struct mcs85_chip *chip);
int mcs85_chip_retire(struct mcs85_chip *chip, bool force, struct mcs85_teardown *teardown);
void mcs85_chip_finish(struct mcs85_chip *chip);

/* control.c */
int mcs85_control_init(void);
void mcs85_control_exit(void);

/* configfs.c */
int mcs85_configfs_init(void);
void mcs85_configfs_exit(void);

#endif
