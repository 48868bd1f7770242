// SPDX-License-Identifier: GPL-2.0-only
#include "tools/ctl/vcd.h"

/* A wire's code is one of these letters for its chip, and one for its pin. */
static const char codes[SHOWN_CHIPS_MAX + 1] =
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ%&()*+-/<=>?";

static unsigned int lost_wire(const struct vcd_chip *chip)
{
	return chip->chip->info.num_pins;
}

static void put_levels(const struct vcd *vcd, int index, __u32 wires)
{
	const struct vcd_chip *chip = &vcd->chips[index];

	for (unsigned int wire = 0; wire <= lost_wire(chip); wire++)
		if (wires & BIT(wire))
			fprintf(vcd->file, "%d%c%c\n", !!(chip->levels & BIT(wire)), codes[index],
				codes[wire]);
}

/* sigrok drops scopes, so with several chips each name holds the chip's too. */
static void declare(const struct vcd *vcd, int index)
{
	const struct vcd_chip *chip = &vcd->chips[index];
	const char *name = chip->chip->info.name;

	fprintf(vcd->file, "$scope module %s $end\n", name);
	for (unsigned int wire = 0; wire <= lost_wire(chip); wire++) {
		fprintf(vcd->file, "$var wire 1 %c%c ", codes[index], codes[wire]);
		if (vcd->count > 1)
			fprintf(vcd->file, "%s.", name);
		fprintf(vcd->file, "%s $end\n",
			wire == lost_wire(chip) ? "LOST" : pin_name(has_timer(chip->chip), wire));
	}
	fputs("$upscope $end\n", vcd->file);
}

void vcd_begin(struct vcd *vcd)
{
	fputs("$version mcs85ctl " MCS85_VERSION " $end\n", vcd->file);
	if (vcd->in_clocks)
		fputs("$comment One microsecond stands for one clock. $end\n", vcd->file);
	fprintf(vcd->file, "$timescale 1 %s $end\n", vcd->in_clocks ? "us" : "ns");

	for (int i = 0; i < vcd->count; i++)
		declare(vcd, i);
	fputs("$enddefinitions $end\n#0\n$dumpvars\n", vcd->file);
	for (int i = 0; i < vcd->count; i++)
		put_levels(vcd, i, ~0U);
	fputs("$end\n", vcd->file);
}

static void advance(struct vcd *vcd, __u64 time)
{
	if (time <= vcd->now)
		return;
	vcd->now = time;
	fprintf(vcd->file, "#%llu\n", time);
}

void vcd_change(struct vcd *vcd, int index, __u64 time, __u32 levels)
{
	struct vcd_chip *chip = &vcd->chips[index];
	__u32 changed;

	advance(vcd, time);
	/* LOST stays high for some time, or it could not be seen. */
	if (vcd->now <= chip->lost_at)
		levels |= chip->levels & BIT(lost_wire(chip));
	changed = levels ^ chip->levels;

	if (chip->moved_at != vcd->now)
		chip->moved = 0;
	chip->hidden += __builtin_popcount(changed & chip->moved);
	chip->moved ^= changed;
	chip->moved_at = vcd->now;

	chip->levels = levels;
	put_levels(vcd, index, changed);
}

void vcd_loss(struct vcd *vcd, int index, __u64 lost)
{
	struct vcd_chip *chip = &vcd->chips[index];
	__u32 rising = BIT(lost_wire(chip)) & ~chip->levels;

	chip->lost += lost;
	chip->lost_at = vcd->now;
	chip->levels |= rising;
	put_levels(vcd, index, rising);
}

void vcd_end(struct vcd *vcd, __u64 time)
{
	/* Viewers draw a level only up to the last time in the file. */
	advance(vcd, time > vcd->now ? time : vcd->now + 1);

	/* Not where they happened: sigrok 0.5 stops reading at such a comment. */
	for (int i = 0; i < vcd->count; i++)
		if (vcd->chips[i].lost)
			fprintf(vcd->file, "$comment %s lost %llu changes $end\n",
				vcd->chips[i].chip->info.name, vcd->chips[i].lost);
}
