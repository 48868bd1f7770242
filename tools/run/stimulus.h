/* SPDX-License-Identifier: GPL-2.0-only */
/* --play: a VCD as changes of the board's pins, each at a clock of the CPU. */
#ifndef MCS85_RUN_STIMULUS_H
#define MCS85_RUN_STIMULUS_H

#include "tools/lib/formats/wave_reader.h"
#include "tools/run/cpu_pins.h"
#include "tools/run/options.h"

/**
 * struct stimulus - starts zeroed
 * @reader: the file
 * @hz: the CPU's rate if the file's times are real ones; 0 if they are clocks
 * @chips: what the names in @targets point to
 * @targets: the chips, and then the CPU
 * @parts: for each of @targets, its slot; PART_NONE for the CPU
 * @chip_pins: for each slot, the pins that are played
 * @cpu_pins: those of the CPU
 * @next: the change that comes next. Its time is a clock, or NEVER after the last
 */
struct stimulus {
	struct wave_reader *reader;
	unsigned int hz;
	struct mcs85_info chips[BOARD_SLOTS];
	struct pinout targets[BOARD_SLOTS + 1];
	unsigned int parts[BOARD_SLOTS + 1];
	uint32_t chip_pins[BOARD_SLOTS];
	uint32_t cpu_pins;
	struct wave_record next;
};

/*
 * Check the whole file, and read the first change. An interrupt input that is
 * played loses its source in options->board. Close @stimulus in any case.
 */
int stimulus_open(struct stimulus *stimulus, struct options *options);
void stimulus_close(struct stimulus *stimulus);

/* Read the change after @next. */
int stimulus_advance(struct stimulus *stimulus);

static inline unsigned int stimulus_part(const struct stimulus *stimulus)
{
	return stimulus->parts[stimulus->next.target];
}

#endif /* MCS85_RUN_STIMULUS_H */
