// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "tools/run/clocks.h"
#include "tools/run/slot.h"

#define ROM_SIZE_MAX	2048
#define LOCAL_CHIP_HZ	3072000		/* a new chip's own clock */

/* That clock makes fewer edges in this time than a watch has room for. */
#define LOCAL_STEP_NS	(10 * NSEC_PER_MSEC)

static struct mcs85_board *board;

int slots_open_board(bool local)
{
	board = tool_board(local);
	return board ? 0 : -1;
}

struct mcs85_board *slots_board(void)
{
	return board;
}

void slots_close_board(void)
{
	mcs85_board_close(board);
}

static int attach(struct slot *slot, const struct board_slot *plan)
{
	struct mcs85_chip *chip = slot->chip;
	struct mcs85_state state;

	if (!(chip->info.features & (plan->rom ? MCS85_FEAT_ROM : MCS85_FEAT_RAM)))
		return error_set("%s is %s, but slot %s takes an %s", plan->chip,
				 type_noun(chip->info.type), plan->name,
				 plan->rom ? "8355 or 8755" : "8155 or 8156");

	/* A second CPU would tick the timer too. */
	if (mcs85_chip_claim(chip)) {
		if (errno != EWOULDBLOCK)
			return -1;
		return error_set("another mcs85run is using %s; end it, or use --%s chip=NAME",
				 plan->chip, plan->name);
	}

	if (chip_state(chip, &state))
		return -1;
	if (state.flags & MCS85_STATE_IN_RESET)
		print_error("warning: %s is held in reset; run 'mcs85ctl drive %s RESET 0'",
			    plan->chip, plan->chip);
	slot->wired = state.wired || state.netted;

	slot->mem = mcs85_chip_map(chip);
	return slot->mem ? 0 : -1;
}

/* Nobody else can make a local board's chips, so a slot makes the one that it names. */
static int provide_local_chip(const struct board_slot *plan)
{
	unsigned int type = plan->rom ? MCS85_TYPE_8355 : MCS85_TYPE_8155;

	return mcs85_board_create(board, plan->chip, type, NULL) && errno != EEXIST ? -1 : 0;
}

int slot_open(struct slot *slot, const struct board_slot *plan)
{
	*slot = (struct slot){ .plan = plan, .change = NEVER };
	if (mcs85_board_is_local(board) && provide_local_chip(plan))
		return -1;
	slot->chip = mcs85_chip_open(board, plan->chip, 0);
	return slot->chip ? attach(slot, plan) : -1;
}

/* A ROM that the program has no byte for keeps its image. */
static int load_rom(const struct slot *slot, const struct program *program)
{
	uint8_t image[ROM_SIZE_MAX];

	memset(image, ROM_BLANK, sizeof(image));
	if (!program_copy(program, slot->plan->mem, slot->plan->size, image))
		return 0;
	return mcs85_chip_load(slot->chip, image, slot->chip->info.mem_size);
}

int slot_patch_rom(const struct slot *slot, uint16_t addr, uint8_t data)
{
	uint8_t image[ROM_SIZE_MAX];

	memcpy(image, slot->mem, slot->plan->size);
	image[addr % slot->plan->size] = data;
	return mcs85_chip_load(slot->chip, image, slot->chip->info.mem_size);
}

int slot_take(struct slot *slot, const struct program *program)
{
	bool mapped = slot->plan->mem != BOARD_NOWHERE;

	if (slot->plan->rom)
		return mapped ? load_rom(slot, program) : 0;

	if (slot->plan->divider && mcs85_chip_borrow_clock(slot->chip, MCS85_CLOCK_EXTERNAL))
		return -1;
	if (mapped)
		program_copy(program, slot->plan->mem, slot->plan->size, slot->mem);
	return 0;
}

static int exchange_error(const struct slot *slot)
{
	if (errno != EBUSY)
		return -1;
	return error_set("%s was given an internal clock; to allow that, use --%s timer=own",
			 slot->plan->chip, slot->plan->name);
}

int slot_exchange(struct slot *slot, uint64_t clock, struct mcs85_op *cycles, size_t count)
{
	unsigned int divider = slot->plan->divider;
	uint64_t pulses = divider ? clock / divider : 0;
	struct mcs85_op ops[SLOT_CYCLES_MAX + 2];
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

	/*
	 * A signal can stop only the TICK, and leaves it the pulses that are still due. Those
	 * are one slice's at most, so even a run that the signal ends gives them first: its
	 * chips then match its report.
	 */
	while (mcs85_chip_batch(slot->chip, ops, sense + 1 - ops, NULL, NULL))
		if (errno != EINTR)
			return exchange_error(slot);

	for (size_t i = 0; i < count; i++)
		cycles[i] = first[i];
	slot->levels = sense->levels;
	slot->pulses_left = sense->clocks;
	slot->change = divider && sense->clocks ? (slot->pulses + sense->clocks) * divider : NEVER;
	return 0;
}

void slot_expect_own_change(struct slot *slot, uint64_t clock, unsigned int hz)
{
	/* The next pulse may come at once, so only the others are sure to take their time. */
	if (slot->pulses_left)
		slot->change = clock + MAX((slot->pulses_left - 1) * hz / LOCAL_CHIP_HZ, 1);
}

int slot_pass_local_time(uint64_t clock, unsigned int hz)
{
	uint64_t due = clocks_to_ns(clock, hz), now = mcs85_board_now(board);

	if (clock / hz >= MCS85_LOCAL_TIME_MAX / NSEC_PER_SEC)
		return error_set("a local board's time ends after %llu seconds",
				 MCS85_LOCAL_TIME_MAX / NSEC_PER_SEC);
	if (due <= now)
		return 0;
	if (mcs85_board_sleep(board, MIN(due - now, LOCAL_STEP_NS)))
		return errno == EINTR ? 1 : -1;
	return due - now > LOCAL_STEP_NS;
}

struct mcs85_watcher *slot_watch(const struct slot *slot, unsigned int pin)
{
	/* The CPU keeps one request, so edges that overflow the queue are no loss. */
	return mcs85_chip_watch(slot->chip, BIT(pin), 0, 1);
}

bool slot_watch_fired(struct mcs85_watcher *watcher)
{
	/* The record, and one that tells of losses after it */
	struct mcs85_event events[2];

	return mcs85_watcher_read(watcher, events, ARRAY_SIZE(events), 0) > 0;
}
