// SPDX-License-Identifier: GPL-2.0-only
/*
 * Gives each change its time in the file of --vcd. What the run does goes at the CPU's clock.
 * What others do to the module's chips goes at its wall time, so its widths are exact too.
 *
 * The first change by others ties the two together. From then on the CPU never changes a pin
 * before its clock is due, so the file always has room for what others do next. It can still be
 * late, and then finds changes that lie in its own future. Those are held back until it gets
 * there, unless the program can see them: an effect must not come before its cause. In that
 * case they are written at once, and until the CPU has caught up, what it does goes at the wall
 * time at which it really happened.
 *
 * A position is a time in the file's own unit: a nanosecond, or with --axis clocks a clock.
 */
#include <sys/param.h>

#include "tools/run/clocks.h"
#include "tools/run/cpu_pins.h"
#include "tools/run/timeline.h"

static uint64_t position(const struct timeline *timeline, uint64_t ns)
{
	return timeline->vcd.in_clocks ? first_clock_from(ns, timeline->board->hz) : ns;
}

static uint64_t clock_position(const struct timeline *timeline, uint64_t clock)
{
	return position(timeline, timeline->paused_ns) +
	       (timeline->vcd.in_clocks ? clock : clocks_to_ns(clock, timeline->board->hz));
}

/* The last position that still plays back at @clock */
static uint64_t last_position(const struct timeline *timeline, uint64_t clock)
{
	return clock_position(timeline, clock) +
	       (timeline->vcd.in_clocks ? 0 : NSEC_PER_SEC / timeline->board->hz / 2 - 2);
}

/*
 * The CPU does not make up for the time at the debugger's prompt, or for a very long delay.
 * The file passes over such a pause, unless others have changed a pin in it or after it.
 */
static void show_pauses(struct timeline *timeline)
{
	timeline->paused_ns = timeline->pace->epoch_ns - timeline->origin_ns;
}

/* Writing */

/* Viewers hide a pulse of no width, so it is made one unit wide if it then ends by @last. */
static void write_levels(struct vcd *vcd, int index, uint64_t at, uint64_t last, uint32_t levels)
{
	const struct vcd_chip *chip = &vcd->chips[index];
	uint32_t changed = levels ^ chip->levels;

	if (!changed)
		return;
	at = MAX(at, vcd->now);
	if (at == chip->moved_at && (changed & chip->moved) && at < last)
		at++;
	vcd_change(vcd, index, at, levels);
}

/* The pin of chip number @chip that drives the CPU's interrupt @input, as a mask; or 0. */
static uint32_t source_pin(const struct timeline *timeline, int chip, int input)
{
	return (timeline->slots[chip]->inputs >> input & 1) << timeline->board->irq[input].pin;
}

/* An interrupt input shows every pulse of the chip's pin that drives it. */
static uint32_t all_cpu_levels(const struct timeline *timeline)
{
	uint32_t levels = timeline->cpu_levels;

	for (int chip = 0; timeline->slots[chip]; chip++)
		for (int input = 0; input < I8085_INPUTS; input++)
			if (timeline->vcd.chips[chip].levels & source_pin(timeline, chip, input))
				levels |= BIT(input);
	return levels;
}

static void write_cpu(struct timeline *timeline, uint64_t at, uint64_t last)
{
	write_levels(&timeline->vcd, timeline->vcd.count - 1, at, last, all_cpu_levels(timeline));
}

static void write_change(struct timeline *timeline, const struct timeline_change *change,
			 uint64_t last)
{
	uint32_t others = timeline->vcd.chips[change->chip].levels & ~change->pins;

	write_levels(&timeline->vcd, change->chip, change->at, last,
		     others | (change->levels & change->pins));
	write_cpu(timeline, timeline->vcd.now, last);
}

/* Changes by others */

/* Write those that are held back, up to the position @until. */
static void release(struct timeline *timeline, uint64_t until)
{
	while (timeline->num_held && timeline->held[timeline->first_held].at <= until) {
		write_change(timeline, &timeline->held[timeline->first_held], NEVER);
		timeline->first_held = (timeline->first_held + 1) % TIMELINE_HELD_MAX;
		if (!--timeline->num_held)
			memset(timeline->held_pins, 0, sizeof(timeline->held_pins));
	}
}

/* Whether one of them is of a pin that interrupts the CPU, or that the CPU may move next */
static bool held_change_matters(const struct timeline *timeline)
{
	for (int chip = 0; timeline->num_held && timeline->slots[chip]; chip++) {
		uint32_t pins = timeline->outputs[chip];

		for (int input = 0; input < I8085_INPUTS; input++)
			pins |= source_pin(timeline, chip, input);
		if (timeline->held_pins[chip] & pins)
			return true;
	}
	return false;
}

void timeline_put_theirs(struct timeline *timeline, int chip, const struct mcs85_event *event,
			 uint64_t clock)
{
	struct pace *pace = timeline->pace;

	if (!timeline->on_wall_clock) {
		pace_start(pace, timeline->board->hz, MAX(clock, timeline->clock + 1),
			   event->time_ns);
		timeline->origin_ns = pace->epoch_ns;
		timeline->on_wall_clock = true;
	}
	show_pauses(timeline);

	if (timeline->num_held == TIMELINE_HELD_MAX)
		release(timeline, timeline->held[timeline->first_held].at);
	timeline->held[(timeline->first_held + timeline->num_held++) % TIMELINE_HELD_MAX] =
		(struct timeline_change){
			position(timeline, event->time_ns - timeline->origin_ns),
			event->changed, event->levels, chip,
		};
	timeline->held_pins[chip] |= event->changed;
}

void timeline_reach(struct timeline *timeline, uint64_t clock, bool read)
{
	timeline->clock = MAX(timeline->clock, clock);
	if (timeline->num_held)
		release(timeline, read || held_change_matters(timeline) ?
				  NEVER : clock_position(timeline, clock));
}

/* Changes by the run */

void timeline_wait(struct timeline *timeline, uint64_t clock)
{
	while (timeline->on_wall_clock && !pace_wait(timeline->pace, clock, 0))
		;
}

static bool cpu_is_behind(const struct timeline *timeline, uint64_t clock)
{
	return timeline->on_wall_clock && timeline->vcd.now > last_position(timeline, clock);
}

/* Write all that goes before the run's change at @clock, and find its first and last position. */
static uint64_t make_room(struct timeline *timeline, uint64_t clock, uint64_t wall_ns,
			  uint64_t *last)
{
	timeline_reach(timeline, clock, false);
	if (cpu_is_behind(timeline, clock))
		show_pauses(timeline);
	*last = last_position(timeline, clock);
	if (!cpu_is_behind(timeline, clock))
		return clock_position(timeline, clock);

	release(timeline, NEVER);
	*last = NEVER;
	return position(timeline, wall_ns - timeline->origin_ns);
}

void timeline_put_ours(struct timeline *timeline, int chip, const struct mcs85_event *event,
		       uint64_t clock)
{
	struct timeline_change change = { 0, event->changed, event->levels, chip };
	uint64_t last;

	if (timeline->held_pins[chip] & event->changed)
		release(timeline, NEVER);
	change.at = make_room(timeline, clock, event->time_ns, &last);
	write_change(timeline, &change, last);
}

void timeline_put_cpu(struct timeline *timeline, uint32_t levels, uint64_t clock, uint64_t wall_ns)
{
	uint64_t last, at = make_room(timeline, clock, wall_ns, &last);

	timeline->cpu_levels = levels;
	write_cpu(timeline, at, last);
}

/* A local board's time is the CPU's. It stands at 0 unless a chip has a clock of its own. */
void timeline_put_local(struct timeline *timeline, int chip, const struct mcs85_event *event,
			uint64_t clock)
{
	struct timeline_change change = { 0, event->changed, event->levels, chip };
	uint64_t ns = event->time_ns;

	change.at = ns ? position(timeline, ns) : clock_position(timeline, clock);
	write_change(timeline, &change, last_position(timeline, clock));
}

/* The file */

static void add_scope(struct vcd *vcd, struct pinout pinout, uint32_t levels)
{
	vcd->chips[vcd->count++] = (struct vcd_chip){
		.pinout = pinout, .lossless = true, .levels = levels,
	};
}

void timeline_add_chip(struct timeline *timeline, uint32_t levels)
{
	const struct slot *slot = timeline->slots[timeline->vcd.count];

	add_scope(&timeline->vcd, chip_pinout(&slot->chip->info), levels);
}

void timeline_begin(struct timeline *timeline, FILE *file, uint32_t cpu_levels)
{
	timeline->cpu_levels = cpu_levels;
	timeline->vcd.file = file;
	timeline->vcd.program = "mcs85run";
	add_scope(&timeline->vcd, cpu_pinout(), all_cpu_levels(timeline));
	vcd_begin(&timeline->vcd);
}

void timeline_end(struct timeline *timeline)
{
	struct vcd *vcd = &timeline->vcd;
	unsigned long long hidden = 0;

	release(timeline, NEVER);
	vcd_end(vcd, clock_position(timeline, timeline->clock));
	for (int i = 0; i < vcd->count; i++)
		hidden += vcd->chips[i].hidden;
	if (hidden)
		print_error("warning: --vcd: viewers hide pulses that have no width (%llu here)%s",
			    hidden, vcd->in_clocks ? "; use --axis time" : "");
}
