// SPDX-License-Identifier: GPL-2.0-only
/*
 * A watch on each chip gives every change. The work here is to find its place
 * in the CPU's time. A local board lives in that time. The module's chips live
 * by the wall clock, while the CPU runs in bursts, or flat out. So what the CPU
 * does to them is put at its clock, and what others do between the clocks of
 * the look that found it and the look before.
 */
#include <stdlib.h>
#include <sys/param.h>

#include "tools/lib/formats/number.h"
#include "tools/run/clocks.h"
#include "tools/run/waveform.h"

/* Times here are in nanoseconds. A position is a time in the file's own unit. */
static uint64_t position(const struct waveform *waveform, uint64_t ns)
{
	return waveform->in_clocks ? first_clock_from(ns, waveform->board->hz) : ns;
}

static uint64_t clock_position(const struct waveform *waveform, uint64_t clock)
{
	return waveform->in_clocks ? clock : clocks_to_ns(clock, waveform->board->hz);
}

/* The last position that still plays back at @clock */
static uint64_t last_position(const struct waveform *waveform, uint64_t clock)
{
	return clock_position(waveform, clock) +
	       (waveform->in_clocks ? 0 : NSEC_PER_SEC / waveform->board->hz / 2 - 2);
}

/* Viewers hide a pulse of no width, so it is made one unit wide if it then ends by @last. */
static void put(struct vcd *vcd, int index, uint64_t at, uint64_t last, uint32_t levels)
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

/* An interrupt input shows every pulse of the chip's pin that drives it. */
static uint32_t all_cpu_levels(const struct waveform *waveform)
{
	uint32_t levels = waveform->cpu_levels;

	for (int input = 0; input < I8085_INPUTS; input++) {
		const struct board_irq *irq = &waveform->board->irq[input];

		for (int i = 0; irq->part < BOARD_SLOTS && waveform->slots[i]; i++)
			if (waveform->slots[i]->plan == &waveform->board->slot[irq->part])
				levels |= (waveform->vcd.chips[i].levels >> irq->pin & 1) << input;
	}
	return levels;
}

static void put_cpu(struct waveform *waveform, uint64_t at, uint64_t last)
{
	put(&waveform->vcd, waveform->feed.count, at, last, all_cpu_levels(waveform));
}

void waveform_set_cpu(struct waveform *waveform, uint64_t clock, uint32_t cpu_levels)
{
	if (cpu_levels == waveform->cpu_levels || waveform->broken)
		return;
	waveform->cpu_levels = cpu_levels;
	put_cpu(waveform, clock_position(waveform, clock), last_position(waveform, clock));
}

/**
 * struct fit - a linear map from the module's time to the CPU's
 * @from_ns: a time of the module's
 * @to_ns: the CPU's time for that
 * @scale: the CPU's nanoseconds for each one after it
 */
struct fit {
	uint64_t from_ns;
	uint64_t to_ns;
	double scale;
};

/*
 * Fit the first @count changes, which others made from @since_ns to @until_ns, into the
 * CPU's time from its last look to @clock. They keep their true distances if there is room.
 */
static struct fit fit_changes(const struct waveform *waveform, size_t count, uint64_t since_ns,
			      uint64_t until_ns, uint64_t clock)
{
	uint64_t start_ns = clocks_to_ns(waveform->clock, waveform->board->hz);
	uint64_t room_ns = clocks_to_ns(clock, waveform->board->hz) - start_ns;
	uint64_t first_ns = waveform->changes[0].event.time_ns;
	uint64_t span_ns = waveform->changes[count - 1].event.time_ns - first_ns;
	double before_ns, idle_ns;

	since_ns = MIN(since_ns, first_ns);
	if (span_ns > room_ns)
		return (struct fit){ since_ns, start_ns, (double)room_ns / (until_ns - since_ns) };

	/* The time before them and the time after them shrink or grow alike. */
	before_ns = first_ns - since_ns;
	idle_ns = MAX(until_ns - since_ns - span_ns, 1);
	start_ns += (uint64_t)(before_ns / idle_ns * (room_ns - span_ns));
	return (struct fit){ first_ns, start_ns, 1 };
}

/*
 * If another program starts a timer that counts the CPU's clocks, the next tick makes
 * many edges at once. The chip's count says how many pulses ago each one was.
 */
static bool find_by_count(const struct waveform *waveform, const struct waveform_change *change,
			  uint64_t *at)
{
	const struct slot *slot = waveform->slots[change->chip];
	uint64_t ago = waveform->feed.sources[change->chip].state.clocks - change->event.clock;

	if (!slot->plan->divider || !ago || ago > slot->pulses ||
	    !(change->event.changed & BIT(MCS85_8155_PIN_TIMER_OUT)))
		return false;
	*at = clock_position(waveform, (slot->pulses - ago) * slot->plan->divider);
	return true;
}

/* Write what the look at @clock has found. The look before it was at @since_ns. */
static void put_changes(struct waveform *waveform, uint64_t clock, uint64_t since_ns)
{
	uint64_t until_ns = MIN(waveform->cpu_acts_ns, waveform->feed.horizon_ns);
	uint64_t end = clock_position(waveform, clock), last = last_position(waveform, clock);
	bool local = mcs85_board_is_local(waveform->feed.board);
	struct fit fit = {};
	size_t others = 0;

	while (!local && others < waveform->count &&
	       waveform->changes[others].event.time_ns < waveform->cpu_acts_ns)
		others++;
	if (others)
		fit = fit_changes(waveform, others, since_ns, until_ns, clock);

	for (size_t i = 0; i < waveform->count; i++) {
		const struct waveform_change *change = &waveform->changes[i];
		uint64_t ns = change->event.time_ns, at = end;

		if (local) {
			/* Its time stands at 0 unless a chip has a clock of its own. */
			at = ns ? position(waveform, ns) : end;
		} else if (!find_by_count(waveform, change, &at) && i < others) {
			ns = fit.to_ns + (uint64_t)((ns - fit.from_ns) * fit.scale);
			/* Leave a unit for each of the rest. */
			at = MIN(position(waveform, ns), end - MIN(end, others - 1 - i));
		}
		put(&waveform->vcd, change->chip, at, last, change->event.levels);
		put_cpu(waveform, waveform->vcd.now, last);
	}
}

static bool keep_change(void *data, int chip, const struct mcs85_event *event)
{
	struct waveform *waveform = data;

	if (event->lost) {
		error_lost(waveform->slots[chip]->plan->chip, event->lost);
		waveform->broken = true;
		return false;
	}
	if (waveform->count == waveform->room) {
		size_t room = 2 * waveform->room ?: 64;
		void *changes = reallocarray(waveform->changes, room, sizeof(*waveform->changes));

		if (!changes) {
			error_no_memory();
			waveform->broken = true;
			return false;
		}
		waveform->changes = changes;
		waveform->room = room;
	}
	waveform->changes[waveform->count++] = (struct waveform_change){ *event, chip };
	return true;
}

/* Fails if what a look has found is not the whole truth. */
static int check_look(struct waveform *waveform, uint64_t clock)
{
	for (int i = 0; i < waveform->feed.count; i++) {
		struct feed_source *source = &waveform->feed.sources[i];

		if (feed_last_loss(source))
			return error_lost(source->chip->info.name, feed_last_loss(source));
		if (chip_check_slip(source->chip, &source->first, &source->state))
			return -1;
	}
	if (!waveform->in_clocks && clock / waveform->board->hz >= SECONDS_MAX)
		return error_set("a waveform may last %llu seconds", SECONDS_MAX);
	return 0;
}

static int look(struct waveform *waveform, uint64_t clock)
{
	uint64_t since_ns = waveform->feed.horizon_ns;

	waveform->count = 0;
	if (feed_poll(&waveform->feed) || waveform->broken || check_look(waveform, clock)) {
		waveform->broken = true;
		return error_prefix("--vcd");
	}
	clock = MAX(clock, waveform->clock);
	if (waveform->count)
		put_changes(waveform, clock, since_ns);
	waveform->clock = clock;
	waveform->cpu_acts_ns = FOREVER;
	return 0;
}

int waveform_cpu_acts(struct waveform *waveform)
{
	struct mcs85_state state;

	/* With no chip there is no exchange. In a time namespace, only a chip knows the time. */
	if (chip_state(waveform->slots[0]->chip, &state))
		return -1;
	waveform->cpu_acts_ns = state.time_ns;
	return 0;
}

int waveform_collect(struct waveform *waveform, uint64_t clock)
{
	/* What others do while the CPU stands still is left until there is time to put it in. */
	if (clock == waveform->clock && waveform->cpu_acts_ns == FOREVER &&
	    !mcs85_board_is_local(waveform->feed.board))
		return 0;
	return look(waveform, clock);
}

static void add_scope(struct vcd *vcd, struct pinout pinout, uint32_t levels)
{
	vcd->chips[vcd->count++] = (struct vcd_chip){
		.pinout = pinout, .lossless = true, .levels = levels,
	};
}

int waveform_begin(struct waveform *waveform, FILE *file, uint32_t cpu_levels)
{
	struct feed *feed = &waveform->feed;
	struct vcd *vcd = &waveform->vcd;

	feed->board = slots_board();
	feed->output = file;
	feed->on_event = keep_change;
	feed->data = waveform;
	for (struct slot *const *slot = waveform->slots; *slot; slot++) {
		if (feed_add(feed, (*slot)->chip, BIT((*slot)->chip->info.num_pins) - 1)) {
			feed_close(feed);
			return error_prefix("--vcd");
		}
	}
	feed_begin(feed);

	waveform->cpu_levels = cpu_levels;
	waveform->cpu_acts_ns = FOREVER;
	vcd->file = file;
	vcd->program = "mcs85run";
	vcd->in_clocks = waveform->in_clocks;
	for (int i = 0; i < feed->count; i++)
		add_scope(vcd, chip_pinout(&feed->sources[i].chip->info),
			  feed->sources[i].start.levels);
	add_scope(vcd, cpu_pinout(), all_cpu_levels(waveform));
	vcd_begin(vcd);
	return 0;
}

int waveform_end(struct waveform *waveform, uint64_t clock)
{
	int ret = waveform->broken ? 0 : look(waveform, clock);
	struct vcd *vcd = &waveform->vcd;
	unsigned long long hidden = 0;

	vcd_end(vcd, clock_position(waveform, waveform->clock));
	for (int i = 0; i < vcd->count; i++)
		hidden += vcd->chips[i].hidden;
	if (hidden)
		print_error("warning: --vcd: viewers hide pulses that have no width (%llu here)%s",
			    hidden, waveform->in_clocks ? "; use --axis time" : "");
	feed_close(&waveform->feed);
	free(waveform->changes);
	return ret;
}
