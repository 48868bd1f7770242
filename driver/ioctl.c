// SPDX-License-Identifier: GPL-2.0-only
/* The ioctl dispatcher, and the calls that describe and configure a chip. */
#include <linux/file.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "engine.h"
#include "family.h"
#include "file.h"

/* The sizes of the structures that may grow, in ABI version 1. */
#define INFO_SIZE_V1	64
#define STATE_SIZE_V1	112

static_assert(sizeof(struct mcs85_info) >= INFO_SIZE_V1);
static_assert(sizeof(struct mcs85_state) >= STATE_SIZE_V1);
static_assert(sizeof(struct mcs85_op) == 24);
static_assert(sizeof(struct mcs85_batch) == 32);
static_assert(sizeof(struct mcs85_watch) == 48);
static_assert(sizeof(struct mcs85_event) == 32);
static_assert(sizeof(struct mcs85_clock) == 16);
static_assert(sizeof(struct mcs85_load) == 24);
static_assert(sizeof(struct mcs85_wire) == 64);

#define WITHOUT_SIZE(cmd)	((cmd) & ~IOCSIZE_MASK)

/* Copy out @size bytes, and zero the rest of what the caller has room for. */
static long copy_padded(void __user *arg, size_t room, const void *data, size_t size)
{
	return copy_to_user(arg, data, size) || clear_user(arg + size, room - size) ? -EFAULT : 0;
}

static u64 features(const struct mcs85_chip *chip)
{
	static const u64 of_memory[] = {
		[MCS85_RAM] = MCS85_FEAT_RAM,
		[MCS85_ROM] = MCS85_FEAT_ROM,
		[MCS85_EPROM] = MCS85_FEAT_ROM | MCS85_FEAT_EPROM,
	};

	return of_memory[chip->ic.part->memory] |
	       (chip->ic.part->has_timer ? MCS85_FEAT_TIMER : 0) |
	       (chip->sides & BIT(MCS85_SIDE_PINS) ? MCS85_FEAT_GPIO_PINS : 0) |
	       (chip->sides & BIT(MCS85_SIDE_CPU) ? MCS85_FEAT_GPIO_CPU : 0);
}

static long ioctl_info(struct mcs85_chip *chip, void __user *arg, size_t room)
{
	struct mcs85_info info = {
		.size = min(room, sizeof(info)),
		.abi_version = MCS85_ABI_VERSION,
		.features = features(chip),
		.type = chip->ic.part->number,
		.mem_size = chip->ic.part->mem_size,
		.num_pins = chip->ic.part->num_pins,
	};

	if (room < INFO_SIZE_V1)
		return -EINVAL;
	strscpy(info.name, mcs85_name(chip), sizeof(info.name));
	return copy_padded(arg, room, &info, info.size);
}

static void get_state(struct mcs85_chip *chip, struct mcs85_state *state)
{
	state->time_ns = mcs85_now(chip);
	state->clocks = chip->clocks;
	state->clock_hz = chip->clock_hz;
	state->irq_lost = chip->irq_lost;
	state->wire_lost = chip->wire_lost;
	state->unsettled = chip->unsettled;
	state->levels = mcs85_levels(chip);
	state->chip_driven = chip->ic.pins.driven;
	state->line_driven = chip->line_driven;
	state->wired = chip->wired;
	state->rest = chip->rest;
	state->contention = state->chip_driven & (state->line_driven | state->wired);
	state->timer.next_change = mcs85_next_change(chip);
	/* RESET is the last pin. */
	if (state->levels >> (chip->ic.part->num_pins - 1))
		state->flags |= MCS85_STATE_IN_RESET;
	chip->family->get_state(&chip->ic, state);
}

static long ioctl_state(struct mcs85_chip *chip, void __user *arg, size_t room)
{
	struct mcs85_state state = { .size = min(room, sizeof(state)) };
	unsigned long flags;

	if (room < STATE_SIZE_V1)
		return -EINVAL;

	flags = mcs85_enter(chip);
	get_state(chip, &state);
	mcs85_leave(chip, flags);
	return copy_padded(arg, room, &state, state.size);
}

static long ioctl_set_clock(struct file *file, const struct mcs85_clock __user *arg)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	struct mcs85_clock clock;
	unsigned long flags;
	int ret;

	if (copy_from_user(&clock, arg, sizeof(clock)))
		return -EFAULT;
	if (clock.flags || clock.reserved || clock.hz > MCS85_CLOCK_HZ_MAX)
		return -EINVAL;
	if (!chip->ic.part->has_timer)
		return -EOPNOTSUPP;
	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;

	flags = mcs85_enter(chip);
	ret = mcs85_dead(chip) ? -ENODEV : mcs85_set_clock(chip, clock.hz);
	mcs85_leave(chip, flags);
	return ret;
}

static int check_wire(const struct file *file, const struct mcs85_wire *wire)
{
	bool changes = wire->action != MCS85_WIRE_GET;

	if (wire->action < MCS85_WIRE_ADD || wire->action > MCS85_WIRE_GET || wire->reserved)
		return -EINVAL;
	if (changes && ((wire->flags & ~MCS85_WIRE_INVERT) ||
			memchr_inv(wire->src_name, 0, sizeof(wire->src_name))))
		return -EINVAL;
	if (wire->action != MCS85_WIRE_ADD && wire->src_fd)
		return -EINVAL;
	if (wire->action == MCS85_WIRE_REMOVE && (wire->flags || wire->src_pin))
		return -EINVAL;
	return changes && !(file->f_mode & FMODE_WRITE) ? -EBADF : 0;
}

static int act_on_wire(struct mcs85_chip *dst, struct mcs85_chip *src, struct mcs85_wire *wire)
{
	unsigned long flags = mcs85_enter(dst);
	int ret;

	if (mcs85_dead(dst))
		ret = -ENODEV;
	else if (wire->action == MCS85_WIRE_ADD)
		ret = mcs85_wire_add(dst, src, wire);
	else if (wire->action == MCS85_WIRE_REMOVE)
		ret = mcs85_wire_remove(dst, wire);
	else
		ret = mcs85_wire_get(dst, wire);
	mcs85_leave(dst, flags);
	return ret;
}

static int add_wire(struct mcs85_chip *dst, struct mcs85_wire *wire)
{
	struct file *src = fget(wire->src_fd);
	int ret = -EBADF;

	if (!src)
		return ret;
	if (src->f_op == &mcs85_fops)
		ret = act_on_wire(dst, mcs85_file_chip(src), wire);
	fput(src);
	return ret;
}

static long ioctl_wire(struct file *file, struct mcs85_wire __user *arg)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	struct mcs85_wire wire;
	int ret;

	if (copy_from_user(&wire, arg, sizeof(wire)))
		return -EFAULT;
	ret = check_wire(file, &wire);
	if (ret)
		return ret;
	if (wire.action == MCS85_WIRE_ADD)
		return add_wire(chip, &wire);

	ret = act_on_wire(chip, NULL, &wire);
	if (!ret && wire.action == MCS85_WIRE_GET && copy_to_user(arg, &wire, sizeof(wire)))
		return -EFAULT;
	return ret;
}

static noinline long other_ioctl(struct file *file, unsigned int cmd, void __user *arg)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);

	if (mcs85_dead(chip))
		return -ENODEV;

	switch (cmd) {
	case MCS85_IOC_WATCH:
		return mcs85_ioctl_watch(chip, arg);
	case MCS85_IOC_SET_CLOCK:
		return ioctl_set_clock(file, arg);
	case MCS85_IOC_LOAD:
		return mcs85_ioctl_load(file, arg);
	case MCS85_IOC_WIRE:
		return ioctl_wire(file, arg);
	}

	switch (WITHOUT_SIZE(cmd)) {
	case WITHOUT_SIZE(MCS85_IOC_INFO):
		return ioctl_info(chip, arg, _IOC_SIZE(cmd));
	case WITHOUT_SIZE(MCS85_IOC_STATE):
		return ioctl_state(chip, arg, _IOC_SIZE(cmd));
	}
	return -ENOTTY;
}

/* OP and BATCH are the hot path: they do not pay for the others' stack frames. */
long mcs85_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	void __user *user = (void __user *)arg;

	if (cmd == MCS85_IOC_OP)
		return mcs85_ioctl_op(file, user);
	if (cmd == MCS85_IOC_BATCH)
		return mcs85_ioctl_batch(file, user);
	return other_ioctl(file, cmd, user);
}
