// SPDX-License-Identifier: GPL-2.0-only
/* What the driver needs to know about each kind of chip's registers. */
#include <linux/build_bug.h>
#include <linux/errno.h>

#include "family.h"

/* The ABI and the core number things alike, and the driver relies on it. */
static_assert(BIT(MCS85_8155_PIN_TIMER_IN) == I8155_TIMER_IN);
static_assert(BIT(MCS85_8155_PIN_TIMER_OUT) == I8155_TIMER_OUT);
static_assert(BIT(MCS85_8155_PIN_RESET) == I8155_RESET);
static_assert(BIT(MCS85_8355_PIN_RESET) == I8355_RESET);
static_assert(MCS85_IC_IO == MCS85_ALE_IO);
static_assert(MCS85_IC_CE1 == MCS85_ALE_CE1);
static_assert(MCS85_IC_CE2 == MCS85_ALE_CE2);

static void get_ports(struct mcs85_state *state, unsigned int ports, u32 outputs, u32 latches)
{
	unsigned int port;

	for (port = 0; port < ports; port++) {
		state->port[port].outputs = mcs85_from_port(port, outputs);
		state->port[port].latch = mcs85_from_port(port, latches);
	}
}

static void get_timer(const struct i8155_timer *timer, struct mcs85_timer_state *state)
{
	state->written = timer->written;
	state->counter = i8155_timer_counter(timer);
	state->active = timer->active;
	state->phase = timer->phase;

	if (i8155_timer_running(timer))
		state->flags |= MCS85_TIMER_RUNNING;
	if (timer->state == I8155_TIMER_LOADING)
		state->flags |= MCS85_TIMER_LOADING;
	if (timer->pending == I8155_TIMER_STOP_AFTER_TC)
		state->flags |= MCS85_TIMER_PENDING_STOP;
	if (timer->pending == I8155_TIMER_START) {
		state->flags |= MCS85_TIMER_PENDING_START;
		state->pending = timer->next;
	}
}

static void i8155_get_state(const struct mcs85_ic *ic, struct mcs85_state *state)
{
	const struct i8155 *chip = &ic->i8155;
	unsigned int port;

	state->command = chip->command;
	state->status = i8155_status(chip);
	get_ports(state, 3, chip->latched, chip->pins.outputs & chip->latched);
	get_timer(&chip->timer, &state->timer);

	for (port = I8155_PORT_A; port <= I8155_PORT_B; port++) {
		state->port[port].input = chip->input[port];
		if (i8155_strobed(chip, port))
			state->port[port].flags |= MCS85_PORT_STROBED;
		if (chip->pins.outputs & chip->strobed & I8155_BF(port))
			state->port[port].flags |= MCS85_PORT_BF;
		if (chip->request[port])
			state->port[port].flags |= MCS85_PORT_REQUEST;
	}
}

static u32 i8155_reserved_pins(const struct mcs85_ic *ic)
{
	return ic->i8155.strobed;
}

/* The command register knows only whole ports, so the pin's whole port turns. */
static int i8155_set_direction(struct mcs85_ic *ic, unsigned int pin, bool output)
{
	struct i8155 *chip = &ic->i8155;
	unsigned int port = pin / 8;
	u8 bits = port == I8155_PORT_C ? I8155_CMD_PC : I8155_CMD_OUTPUT(port);

	if (output == !!(chip->latched & BIT(pin)))
		return 0;
	/* In ALT3, PC3-5 could become inputs only by ending port A's handshake. */
	if (port == I8155_PORT_C && chip->strobed)
		return -EBUSY;

	i8155_write(chip, I8155_REG_CSR,
		    mcs85_merge(chip->command & ~I8155_CMD_TIMER, bits, output ? bits : 0));
	return 0;
}

static void i8355_get_state(const struct mcs85_ic *ic, struct mcs85_state *state)
{
	get_ports(state, 2, ic->pins.driven, ic->pins.outputs);
}

static u32 i8355_reserved_pins(const struct mcs85_ic *ic)
{
	return 0;
}

static int i8355_set_direction(struct mcs85_ic *ic, unsigned int pin, bool output)
{
	u32 ddrs = mcs85_merge(ic->pins.driven, BIT(pin), output ? BIT(pin) : 0);

	i8355_write(&ic->i8355, I8355_REG_DDRA + pin / 8, mcs85_from_port(pin / 8, ddrs));
	return 0;
}

static const struct mcs85_family i8155_family = {
	.port_pins = I8155_PORT_PINS,
	.port_register = I8155_REG_PA,
	.get_state = i8155_get_state,
	.reserved_pins = i8155_reserved_pins,
	.set_direction = i8155_set_direction,
};

static const struct mcs85_family i8355_family = {
	.port_pins = I8355_PORT_PINS,
	.port_register = I8355_REG_PA,
	.get_state = i8355_get_state,
	.reserved_pins = i8355_reserved_pins,
	.set_direction = i8355_set_direction,
};

const struct mcs85_family *mcs85_family_of(const struct mcs85_part *part)
{
	return part->has_timer ? &i8155_family : &i8355_family;
}
