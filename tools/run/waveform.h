/* SPDX-License-Identifier: GPL-2.0-only */
/* --vcd: the pins of every chip and of the CPU, by the CPU's clock. */
#ifndef MCS85_RUN_WAVEFORM_H
#define MCS85_RUN_WAVEFORM_H

#include "tools/lib/formats/vcd_writer.h"
#include "tools/run/cpu_pins.h"
#include "tools/run/slot.h"

struct waveform {
	struct vcd vcd;			/* a chip for each of @slots, and then the CPU */
	struct slot *const *slots;	/* ends with NULL */
};

void waveform_begin(struct waveform *waveform, FILE *file, struct slot *const *slots,
		    uint32_t cpu_levels);

/* Record what has changed in the slots' levels, and in the CPU's. */
void waveform_update(struct waveform *waveform, uint64_t clock, uint32_t cpu_levels);

void waveform_end(struct waveform *waveform, uint64_t clock);

#endif /* MCS85_RUN_WAVEFORM_H */
