// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tools/run/slot.h"

#define ROM_SIZE_MAX	2048

static int attach(struct slot *slot, const struct board_slot *plan, struct error *err)
{
	const struct chip *chip = &slot->chip;
	struct mcs85_state state;

	if (!(chip->info.features & (plan->rom ? MCS85_FEAT_ROM : MCS85_FEAT_RAM)))
		return error_set(err, "%s is an %u, but slot %s takes an %s", plan->chip,
				 chip->info.type, plan->name,
				 plan->rom ? "8355 or 8755" : "8155 or 8156");

	/* A second CPU would tick the timer too, and give back the wrong clock. */
	if (flock(chip->fd, LOCK_EX | LOCK_NB)) {
		if (errno != EWOULDBLOCK)
			return chip_error(chip, err);
		return error_set(err, "another mcs85run is using %s; end it, or use --%s chip=NAME",
				 plan->chip, plan->name);
	}

	if (chip_state(chip, &state, err))
		return -1;
	if (state.flags & MCS85_STATE_IN_RESET)
		print_error("warning: %s is held in reset; run 'mcs85ctl drive %s RESET 0'",
			    plan->chip, plan->chip);
	slot->wired = state.wired;

	slot->mem = mmap(NULL, plan->size, plan->rom ? PROT_READ : PROT_READ | PROT_WRITE,
			 MAP_SHARED, chip->fd, 0);
	return slot->mem == MAP_FAILED ? chip_error(chip, err) : 0;
}

int slot_open(struct slot *slot, const struct board_slot *plan, struct error *err)
{
	*slot = (struct slot){ .change = NEVER };
	if (chip_open(&slot->chip, plan->chip, O_RDWR, err))
		return -1;
	if (attach(slot, plan, err)) {
		chip_close(&slot->chip);
		return -1;
	}
	slot->plan = plan;
	return 0;
}

/* A ROM that the program has no byte for keeps its image. */
static int load_rom(const struct slot *slot, const struct program *program, struct error *err)
{
	uint8_t image[ROM_SIZE_MAX];

	memset(image, 0xff, sizeof(image));
	if (!program_copy(program, slot->plan->mem, slot->plan->size, image))
		return 0;
	return chip_load_rom(&slot->chip, image, err);
}

int slot_take(struct slot *slot, const struct program *program, struct error *err)
{
	struct mcs85_state state;

	if (slot->plan->rom)
		return load_rom(slot, program, err);

	if (slot->plan->divider) {
		if (chip_state(&slot->chip, &state, err) ||
		    chip_set_clock(&slot->chip, MCS85_CLOCK_EXTERNAL, err))
			return -1;
		slot->own_hz = state.clock_hz;
	}
	program_copy(program, slot->plan->mem, slot->plan->size, slot->mem);
	return 0;
}

int slot_close(struct slot *slot, struct error *err)
{
	int ret = 0;

	if (!slot->plan)
		return 0;

	if (slot->own_hz != MCS85_CLOCK_EXTERNAL && chip_set_clock(&slot->chip, slot->own_hz, err))
		ret = error_prefix(err, "cannot give back the clock of %u Hz", slot->own_hz);
	munmap(slot->mem, slot->plan->size);
	chip_close(&slot->chip);
	slot->plan = NULL;
	return ret;
}

/* A chip that is gone, or has been given another clock, is owed nothing. */
static int exchange_error(struct slot *slot, struct error *err)
{
	if (errno == EBUSY || errno == ENODEV)
		slot->own_hz = MCS85_CLOCK_EXTERNAL;
	if (errno != EBUSY)
		return chip_error(&slot->chip, err);
	return error_set(err, "%s was given an internal clock; to allow that, use --%s timer=own",
			 slot->plan->chip, slot->plan->name);
}

int slot_exchange(struct slot *slot, uint64_t clock, struct mcs85_op *cycles, size_t count,
		  struct error *err)
{
	unsigned int divider = slot->plan->divider;
	uint64_t pulses = divider ? clock / divider : 0;
	struct mcs85_op ops[SLOT_CYCLES_MAX + 2];
	struct mcs85_batch batch = { .ops = (uintptr_t)ops };
	struct mcs85_op *first = ops;
	struct mcs85_op *sense;

	if (pulses > slot->pulses) {
		*first = (struct mcs85_op){ .code = MCS85_OP_TICK };
		first->clocks = pulses - slot->pulses;
		slot->pulses = pulses;
		first++;
	}
	for (size_t i = 0; i < count; i++)
		first[i] = cycles[i];
	sense = first + count;
	*sense = (struct mcs85_op){ .code = MCS85_OP_SENSE };

	batch.count = sense + 1 - ops;
	if (ioctl(slot->chip.fd, MCS85_IOC_BATCH, &batch))
		return exchange_error(slot, err);

	for (size_t i = 0; i < count; i++)
		cycles[i] = first[i];
	slot->levels = sense->levels;
	slot->change = divider && sense->clocks ? (slot->pulses + sense->clocks) * divider : NEVER;
	return 0;
}

int slot_watch(const struct slot *slot, unsigned int pin, struct error *err)
{
	/* The CPU keeps one request, so edges that overflow the queue are no loss. */
	struct mcs85_watch watch = { .rising = BIT(pin), .queue_size = 1 };

	if (ioctl(slot->chip.fd, MCS85_IOC_WATCH, &watch)) {
		if (errno != ENOSPC)
			return chip_error(&slot->chip, err);
		return error_set(err, "%s already has %d watches; end one", slot->plan->chip,
				 MCS85_WATCHES_MAX);
	}
	fcntl(watch.fd, F_SETFL, O_NONBLOCK);
	return watch.fd;
}

bool slot_watch_fired(int fd)
{
	/* The record, and one that tells of losses after it */
	struct mcs85_event events[2];

	return read(fd, events, sizeof(events)) > 0;
}
