/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Keeping unprivileged users from sending input to a bound driver. Whoever can move the pins of
 * a gpio-keys device, for instance, can type at the console.
 *
 * A driver's own pins are protected. A pin is guarded if it can move one of those: it is that
 * pin, or leads there through wires and nets. Any pin or register of an 8155 or a ROM can move
 * its other pins, so such a chip is guarded as a whole. A header's pins go one by one.
 *
 * A caller is trusted if it had CAP_SYS_ADMIN when it opened the chip or requested the line.
 * Others may look at guarded pins, but not change them. Nor may what they did earlier go on
 * acting. When a pin comes to be guarded, their outputs and stimuli on it are taken off, and its
 * switch and pull go back to what root left. Their wires, nets and changes to registers cannot be
 * undone so simply, so a change that would guard a pin behind one of those is refused.
 */
#ifndef MCS85_GUARD_H
#define MCS85_GUARD_H

#include <linux/capability.h>
#include <linux/mutex.h>
#include <linux/user_namespace.h>

#include "marks.h"

/* Held to change any wire, net or guard, or to move any chip to another island. */
extern struct mutex mcs85_wiring_lock;

static inline bool mcs85_caller_is_trusted(void)
{
	return ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN);
}

/*
 * Returns -EPERM if one of @pins is guarded and the caller is not @trusted, else 0. The answer
 * stays valid while the island's lock, or the wiring mutex, is held.
 */
static inline int mcs85_check_guard(const struct mcs85_chip *chip, bool trusted, u32 pins)
{
	return unlikely(READ_ONCE(chip->guard.pins) & pins) && !trusted ? -EPERM : 0;
}

/* Under the wiring mutex; these may sleep */
void mcs85_guards_extend(struct mcs85_chip *chip, u32 pins);
int mcs85_guards_enforce(struct circuit_pin *obstacle);
void mcs85_guards_review(void);

#endif
