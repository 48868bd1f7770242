// SPDX-License-Identifier: GPL-2.0-only
/* The ioctl dispatcher, and the calls that describe and configure a chip. */
#include <linux/string.h>
#include <linux/uaccess.h>

#include "access.h"
#include "file.h"
#include "irq/irq.h"
#include "wiring.h"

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
static_assert(sizeof(struct mcs85_net) == 32);
static_assert(sizeof(struct mcs85_net_pin) == 40);
static_assert(sizeof(struct mcs85_stimulus) == 40);
static_assert(sizeof(struct mcs85_record) == 16);
static_assert(sizeof(struct mcs85_progress) == 32);
static_assert(sizeof(struct mcs85_snapshot) == 64 + MCS85_MEMORY_MAX);
static_assert(sizeof(struct mcs85_snapshots) == 24);
static_assert(sizeof(struct mcs85_marks) == 32);
static_assert(sizeof(struct mcs85_joined) == 2056);

#define WITHOUT_SIZE(cmd)	((cmd) & ~IOCSIZE_MASK)

/* Copy out @size bytes, and zero the rest of what the caller has room for. */
static long copy_padded(void __user *arg, size_t room, const void *data, size_t size)
{
	return copy_to_user(arg, data, size) || clear_user(arg + size, room - size) ? -EFAULT : 0;
}

static u64 features(const struct mcs85_chip *chip)
{
	unsigned int sides = chip->sides;

	return circuit_features(mcs85_part_of(chip)) | MCS85_FEAT_NAMES |
	       (sides & BIT(MCS85_SIDE_PINS) ? MCS85_FEAT_GPIO_PINS | MCS85_FEAT_IRQ_ORDER : 0) |
	       (sides & BIT(MCS85_SIDE_CPU) ? MCS85_FEAT_GPIO_CPU : 0);
}

static long ioctl_info(struct mcs85_chip *chip, void __user *arg, size_t room)
{
	struct mcs85_info info = {
		.size = min(room, sizeof(info)),
		.abi_version = MCS85_ABI_VERSION,
		.features = features(chip),
		.type = mcs85_part_of(chip)->number,
		.mem_size = mcs85_part_of(chip)->mem_size,
		.num_pins = mcs85_part_of(chip)->num_pins,
	};

	if (room < INFO_SIZE_V1)
		return -EINVAL;
	strscpy(info.name, mcs85_name(chip), sizeof(info.name));
	return copy_padded(arg, room, &info, info.size);
}

static long ioctl_state(struct mcs85_chip *chip, void __user *arg, size_t room)
{
	struct mcs85_state state;

	if (room < STATE_SIZE_V1)
		return -EINVAL;

	scoped_guard(mcs85_access, chip) {
		circuit_get_state(&chip->node, &state);
		mcs85_irq_get_counts(chip, &state);
	}
	state.size = min(room, sizeof(state));
	return copy_padded(arg, room, &state, state.size);
}

static long ioctl_set_clock(struct file *file, const struct mcs85_clock __user *arg)
{
	struct mcs85_chip *chip = mcs85_file_chip(file);
	struct mcs85_clock clock;
	int ret;

	if (copy_from_user(&clock, arg, sizeof(clock)))
		return -EFAULT;
	ret = circuit_check_clock(mcs85_part_of(chip), mcs85_writable(file), &clock);
	if (ret)
		return ret;

	guard(mcs85_access)(chip);
	if (mcs85_dead(chip))
		return -ENODEV;
	ret = mcs85_check_guard(chip, mcs85_trusted(file), U32_MAX) ?:
	      circuit_choose_clock(&chip->node, &clock, file);
	if (!ret)
		mcs85_note_registers(chip, mcs85_trusted(file));
	return ret;
}

static void name_nodes(struct circuit_island *island, void *data)
{
	struct mcs85_joined *joined = data;

	for (; joined->count < island->size; joined->count++)
		strscpy(joined->names[joined->count],
			mcs85_name(mcs85_node_chip(island->nodes[joined->count])), MCS85_NAME_SIZE);
}

static long ioctl_joined(struct mcs85_chip *chip, struct mcs85_joined __user *arg)
{
	struct mcs85_joined *joined __free(kfree) = kzalloc(sizeof(*joined), GFP_KERNEL);
	struct circuit_node *node = &chip->node;

	if (!joined)
		return -ENOMEM;
	return mcs85_access_together(&node, 1, NULL, name_nodes, joined) ?:
	       copy_to_user(arg, joined, sizeof(*joined)) ? -EFAULT : 0;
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
		return mcs85_ioctl_wire(file, arg);
	case MCS85_IOC_NET:
		return mcs85_ioctl_net(file, arg);
	case MCS85_IOC_STIMULUS:
		return mcs85_ioctl_stimulus(file, arg);
	case MCS85_IOC_JOINED:
		return ioctl_joined(chip, arg);
	case MCS85_IOC_SAVE:
	case MCS85_IOC_RESTORE:
		return mcs85_ioctl_snapshots(file, arg, cmd == MCS85_IOC_RESTORE);
	case MCS85_IOC_GET_MARKS:
		return mcs85_ioctl_get_marks(chip, arg);
	case MCS85_IOC_USE_MARKS:
		return mcs85_ioctl_use_marks(file->private_data, arg);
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
