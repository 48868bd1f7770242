/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MCS85_FAMILY_H
#define MCS85_FAMILY_H

#include "chip.h"

/**
 * struct mcs85_family - the driver's side of the 8155s, or of the ROMs
 * @port_pins: the pins that are in ports
 * @port_register: the register of port A; the other ports follow it
 * @get_state: fill in the registers
 * @reserved_pins: the port pins that handshakes keep from being plain I/O
 * @set_direction: write whatever registers turn a port pin; does not publish
 *
 * The functions need mcs85_lock.
 */
struct mcs85_family {
	u32 port_pins;
	unsigned int port_register;
	void (*get_state)(const struct mcs85_ic *ic, struct mcs85_state *state);
	u32 (*reserved_pins)(const struct mcs85_ic *ic);
	int (*set_direction)(struct mcs85_ic *ic, unsigned int pin, bool output);
};

const struct mcs85_family *mcs85_family_of(const struct mcs85_part *part);

#endif
