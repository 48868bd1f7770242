// SPDX-License-Identifier: GPL-2.0-only
/* Opens the dialogues of --answer, keeps track of when each wakes, and of how each ends. */
#include <sys/param.h>

#include "tools/lib/dialogue/dialogue.h"
#include "tools/lib/script/answer.h"
#include "tools/run/devices.h"

/* Two drivers would undo each other's work on a pin's one switch. */
static int claim_pins(struct device *device, uint32_t played)
{
	uint32_t pins = dialogue_pins(device->dialogue);
	struct slot *slot = device->slot;
	uint32_t shared = pins & (played | slot->answered);
	struct pin_list list;

	if (shared)
		return error_set("%s drives %s of %s, and so does %s", device->path,
				 pins_list(slot->chip, shared, &list), slot->plan->chip,
				 shared & played ? "--play" : "another dialogue");
	slot->has_dialogue = true;
	slot->answered |= pins;
	slot->awaited |= dialogue_await_pins(device->dialogue);
	return 0;
}

int devices_open(struct devices *devices, const struct options *options, struct slot *slots,
		 const struct stimulus *stimulus)
{
	const struct mcs85_answer settings = {
		.sensed = print_sensed,
		.data = options_write_stdout(options) ? stderr : stdout,
	};

	devices->wake = NEVER;
	for (unsigned int i = 0; i < options->num_answers; i++) {
		const struct answer_option *option = &options->answers[i];
		struct device *device = &devices->list[i];

		device->path = option->path;
		device->wake = NEVER;
		device->slot = &slots[option->slot];
		device->dialogue = dialogue_open_paced(device->slot->chip, option->path, &settings,
						       options->board.hz);
		if (!device->dialogue)
			return -1;
		devices->count++;
		if (claim_pins(device, stimulus ? stimulus->chip_pins[option->slot] : 0))
			return -1;
	}
	return 0;
}

void devices_close(struct devices *devices)
{
	while (devices->count)
		mcs85_dialogue_close(devices->list[--devices->count].dialogue);
}

/* @result is the library's: 0 while the dialogue goes on, 1 at its end, and -1 if it fails. */
static void note_result(struct devices *devices, struct device *device, int result)
{
	if (result < 0) {
		device->err = error_save();
		devices->failed = true;
	}
	device->running = !result;
	device->passed = result > 0;
	if (result)
		device->wake = NEVER;

	devices->wake = NEVER;
	for_each_device(devices, device)
		devices->wake = MIN(devices->wake, device->wake);
}

static void advance(struct devices *devices, struct device *device, uint64_t clock)
{
	__u64 wake;
	int result = dialogue_advance(device->dialogue, clock, &wake);

	device->wake = wake;
	note_result(devices, device, result);
}

void device_wake(struct devices *devices, struct device *device, uint64_t clock)
{
	if (!device->running && mcs85_dialogue_start(device->dialogue))
		note_result(devices, device, -1);
	else
		advance(devices, device, clock);
}

static bool may_yet_fail(const struct device *device)
{
	return device->running || (device->passed && dialogue_ends_in_never(device->dialogue));
}

void devices_listen(struct devices *devices, const struct slot *slot, uint64_t clock)
{
	struct device *device;

	for_each_device(devices, device)
		if (device->slot == slot && device->wake == NEVER && may_yet_fail(device))
			advance(devices, device, clock);
}

uint64_t devices_place(const struct devices *devices)
{
	const struct device *device;
	uint64_t lines = 0;

	for_each_device(devices, device)
		lines += device->running ? mcs85_dialogue_line(device->dialogue) : 0;
	return lines;
}

void devices_finish(struct devices *devices)
{
	struct device *device;

	if (devices->failed)
		return;
	for_each_device(devices, device)
		if (may_yet_fail(device))
			note_result(devices, device,
				    mcs85_dialogue_finish(device->dialogue, NULL, 0, NULL) ?: 1);
}

void devices_print_failures(struct devices *devices)
{
	struct device *device;

	for_each_device(devices, device) {
		if (device->err.number && !device->told)
			print_error("%s", device->err.text);
		device->told = device->err.number;
	}
}
