/* SPDX-License-Identifier: GPL-2.0-only */
/* --answer: the library's dialogues, with their sleeps counted in the CPU's clocks. */
#ifndef MCS85_RUN_DEVICES_H
#define MCS85_RUN_DEVICES_H

#include "tools/run/slot.h"
#include "tools/run/stimulus.h"

/**
 * struct device - one dialogue
 * @dialogue: the library's handle
 * @path: its file
 * @slot: its chip
 * @wake: the clock at which its sleep ends; NEVER unless it sleeps
 * @running: it has started, and has neither reached its end nor failed
 * @passed: it has reached its end
 * @err: why it has failed; all zero if it has not
 * @told: that has been printed
 */
struct device {
	struct mcs85_dialogue *dialogue;
	const char *path;
	struct slot *slot;
	uint64_t wake;
	bool running;
	bool passed;
	struct error err;
	bool told;
};

/**
 * struct devices - starts zeroed
 * @list: the dialogues
 * @count: how many
 * @wake: the first clock at which one wakes, or NEVER
 * @failed: one of them has failed
 */
struct devices {
	struct device list[OPTIONS_ANSWERS_MAX];
	unsigned int count;
	uint64_t wake;
	bool failed;
};

#define for_each_device(devices, device) \
	for ((device) = (devices)->list; (device) < (devices)->list + (devices)->count; (device)++)

/*
 * Read and check the files, and move no pin. @stimulus is that of --play, or NULL.
 * Close @devices in any case, before @slots.
 */
int devices_open(struct devices *devices, const struct options *options, struct slot *slots,
		 const struct stimulus *stimulus);
void devices_close(struct devices *devices);

/* Start one dialogue, or end its sleep, at @clock. It may move pins. */
void device_wake(struct devices *devices, struct device *device, uint64_t clock);

/* The pins of @slot may have moved at @clock: begin the sleeps that follow an await. */
void devices_listen(struct devices *devices, const struct slot *slot, uint64_t clock);

/* A number that changes as any dialogue goes on, and is 0 once none is running */
uint64_t devices_place(const struct devices *devices);

/* The run is over: those that have not reached their end fail, unless another has already. */
void devices_finish(struct devices *devices);

/* Say on stderr why dialogues have failed, each only once. */
void devices_print_failures(struct devices *devices);

#endif /* MCS85_RUN_DEVICES_H */
