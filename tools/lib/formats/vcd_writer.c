// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <string.h>

#include "tools/lib/formats/vcd_writer.h"

/* A wire's code is one of these letters for its chip, and one for its pin. */
static const char codes[VCD_CHIPS_MAX + 1] =
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ%&()*+-/<=>?";

static unsigned int lost_wire(const struct vcd_chip *chip)
{
	return chip->pinout.count;
}

static unsigned int num_wires(const struct vcd_chip *chip)
{
	return chip->pinout.count + !chip->lossless;
}

static void put_levels(const struct vcd *vcd, int index, __u32 wires)
{
	const struct vcd_chip *chip = &vcd->chips[index];

	for (unsigned int wire = 0; wire < num_wires(chip); wire++)
		if (wires & BIT(wire))
			fprintf(vcd->file, "%d%c%c\n", !!(chip->levels & BIT(wire)), codes[index],
				codes[wire]);
}

/* Whether another chip's name differs from this one's only in '-' and '_'. */
static bool has_twin(const struct vcd *vcd, int index)
{
	for (int i = 0; i < vcd->count; i++) {
		const char *a = vcd->chips[index].pinout.name, *b = vcd->chips[i].pinout.name;

		for (; *a && *b && (*a == *b || (strchr("-_", *a) && strchr("-_", *b))); a++)
			b++;
		if (i != index && !*a && !*b)
			return true;
	}
	return false;
}

/*
 * An identifier cannot hold '-', so that becomes '_'. If two chips would then have one
 * name, it is written as an escaped identifier instead: a backslash, and the true name.
 */
static void put_chip_name(const struct vcd *vcd, int index)
{
	const char *name = vcd->chips[index].pinout.name;

	if (strchr(name, '-') && has_twin(vcd, index)) {
		fprintf(vcd->file, "\\%s", name);
		return;
	}
	for (; *name; name++)
		fputc(*name == '-' ? '_' : *name, vcd->file);
}

/* A line's name follows its pin's, with '_' for all that an identifier cannot hold. */
static void put_pin_name(const struct vcd *vcd, const struct pinout *pinout, unsigned int pin)
{
	const char *line = pinout->layout ? pinout->layout->lines[pin].name : "";

	fprintf(vcd->file, "%s%s", pinout->names[pin], *line ? LINE_NAME_SEPARATOR : "");
	for (; *line; line++)
		fputc(isalnum((unsigned char)*line) ? *line : '_', vcd->file);
}

/* sigrok drops scopes, so with several chips each name holds the chip's too. */
static void declare(const struct vcd *vcd, int index)
{
	const struct vcd_chip *chip = &vcd->chips[index];

	fputs("$scope module ", vcd->file);
	put_chip_name(vcd, index);
	fputs(" $end\n", vcd->file);
	for (unsigned int wire = 0; wire < num_wires(chip); wire++) {
		fprintf(vcd->file, "$var wire 1 %c%c ", codes[index], codes[wire]);
		if (vcd->count > 1) {
			put_chip_name(vcd, index);
			fputc('.', vcd->file);
		}
		if (wire == lost_wire(chip))
			fputs(VCD_LOST_WIRE, vcd->file);
		else
			put_pin_name(vcd, &chip->pinout, wire);
		fputs(" $end\n", vcd->file);
	}
	fputs("$upscope $end\n", vcd->file);
}

void vcd_begin(struct vcd *vcd)
{
	fprintf(vcd->file, "$version %s " MCS85_VERSION " $end\n", vcd->program);
	if (vcd->in_clocks)
		fputs("$comment " VCD_IN_CLOCKS " $end\n", vcd->file);
	fprintf(vcd->file, "$timescale %s $end\n",
		vcd->in_clocks ? "1 us" : vcd->timescale ?: "1 ns");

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
				vcd->chips[i].pinout.name, vcd->chips[i].lost);
}
