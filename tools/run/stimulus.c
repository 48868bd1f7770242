// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/run/clocks.h"
#include "tools/run/slot.h"
#include "tools/run/stimulus.h"

static void add_target(struct stimulus *stimulus, struct wave_plan *plan, const struct board *board,
		       enum slot_id id)
{
	const struct board_slot *slot = &board->slot[id];
	struct mcs85_info *info = &stimulus->chips[plan->num_targets];

	if (!slot->chip[0])
		return;

	/* The chip is not open yet, but every type that fits a slot has the same pins. */
	info->type = slot->rom ? MCS85_TYPE_8355 : MCS85_TYPE_8155;
	info->num_pins = (slot->rom ? MCS85_8355_PIN_RESET : MCS85_8155_PIN_RESET) + 1;
	memcpy(info->name, slot->chip, sizeof(info->name));
	stimulus->parts[plan->num_targets] = id;
	stimulus->targets[plan->num_targets++] = chip_pinout(info);
}

/* As in --irq, a pin's name alone means the 8155's. So that chip is the first target. */
static void add_targets(struct stimulus *stimulus, struct wave_plan *plan,
			const struct board *board)
{
	add_target(stimulus, plan, board, SLOT_8155);
	plan->prefer_first = plan->num_targets;
	for (enum slot_id id = 0; id < BOARD_SLOTS; id++)
		if (id != SLOT_8155)
			add_target(stimulus, plan, board, id);
	stimulus->parts[plan->num_targets] = PART_NONE;
	stimulus->targets[plan->num_targets++] = cpu_pinout();
}

/*
 * A copy of SIGNAL=PIN in which the spellings of --irq, such as 8355.PB0 and
 * rst7.5, have become those of a VCD. NULL if there is no memory.
 */
static char *respell(const char *map, const struct board *board)
{
	const char *pin = strrchr(map, '=') + 1, *owner = "";
	int signal_len = pin - map;
	size_t len = strcspn(pin, ".");
	int id = pin[len] ? board_find_slot(board, pin, len) : -1;
	char *copy;

	if (id >= 0 && board->slot[id].chip[0]) {
		owner = board->slot[id].chip;
		pin += len;
	}
	if (asprintf(&copy, "%.*s%s%s", signal_len, map, owner, pin) < 0)
		return NULL;
	cpu_pin_respell(copy + signal_len);
	return copy;
}

static int open_file(struct stimulus *stimulus, const struct options *options,
		     struct wave_plan plan)
{
	char *maps[OPTIONS_MAPS_MAX];

	for (; plan.num_maps < options->num_maps; plan.num_maps++) {
		maps[plan.num_maps] = respell(options->maps[plan.num_maps], &options->board);
		if (!maps[plan.num_maps])
			break;
	}
	plan.maps = (const char *const *)maps;
	if (plan.num_maps < options->num_maps)
		error_no_memory();
	else
		stimulus->reader = wave_reader_open(options->play, &plan);

	while (plan.num_maps)
		free(maps[--plan.num_maps]);
	return stimulus->reader ? 0 : -1;
}

int stimulus_open(struct stimulus *stimulus, struct options *options)
{
	static const struct mcs85_hooks hooks = { .warn = print_warning };
	struct wave_plan plan = {
		.targets = stimulus->targets,
		.timescale = options->timescale,
		.in_clocks = options->in_clocks,
		.axis_given = options->axis_given,
		.follow_axis = true,
		.hooks = &hooks,
	};
	const struct wave_summary *summary;

	add_targets(stimulus, &plan, &options->board);
	if (open_file(stimulus, options, plan))
		return -1;

	summary = wave_reader_summary(stimulus->reader);
	stimulus->hz = summary->in_clocks ? 0 : options->board.hz;
	for (unsigned int i = 0; i + 1 < plan.num_targets; i++)
		stimulus->chip_pins[stimulus->parts[i]] = summary->pins[i];
	stimulus->cpu_pins = summary->pins[plan.num_targets - 1];
	for (int input = 0; input < I8085_INPUTS; input++)
		if (stimulus->cpu_pins & BIT(input))
			options->board.irq[input].part = PART_NONE;
	return stimulus_advance(stimulus);
}

void stimulus_close(struct stimulus *stimulus)
{
	if (stimulus->reader)
		wave_reader_close(stimulus->reader);
	stimulus->reader = NULL;
}

int stimulus_advance(struct stimulus *stimulus)
{
	int ret = wave_reader_next(stimulus->reader, &stimulus->next);

	if (ret <= 0) {
		stimulus->next.time = NEVER;
		return ret;
	}
	if (stimulus->hz)
		stimulus->next.time = nearest_clock(stimulus->next.time, stimulus->hz);
	return 0;
}
