// SPDX-License-Identifier: GPL-2.0-only
#include "tools/run/waveform.h"

static void add(struct vcd *vcd, struct pinout pinout, uint32_t levels)
{
	vcd->chips[vcd->count++] = (struct vcd_chip){
		.pinout = pinout, .lossless = true, .levels = levels,
	};
}

void waveform_begin(struct waveform *waveform, FILE *file, struct slot *const *slots,
		    uint32_t cpu_levels)
{
	struct vcd *vcd = &waveform->vcd;

	*vcd = (struct vcd){ .file = file, .program = "mcs85run", .in_clocks = true };
	waveform->slots = slots;
	for (; *slots; slots++)
		add(vcd, chip_pinout(&(*slots)->chip->info), (*slots)->levels);
	add(vcd, cpu_pinout(), cpu_levels);
	vcd_begin(vcd);
}

void waveform_update(struct waveform *waveform, uint64_t clock, uint32_t cpu_levels)
{
	struct vcd *vcd = &waveform->vcd;

	for (int i = 0; i < vcd->count; i++) {
		uint32_t levels = waveform->slots[i] ? waveform->slots[i]->levels : cpu_levels;

		if (levels != vcd->chips[i].levels)
			vcd_change(vcd, i, clock, levels);
	}
}

void waveform_end(struct waveform *waveform, uint64_t clock)
{
	vcd_end(&waveform->vcd, clock);
}
