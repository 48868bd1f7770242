// SPDX-License-Identifier: GPL-2.0-only
/*
 * Collects the changes for --vcd from a watch on each chip, and tells those that the
 * run has made from those that others have. timeline.c gives each its time in the file.
 */
#include <stdlib.h>

#include "tools/lib/formats/number.h"
#include "tools/run/waveform.h"

#define TIMER_OUT	BIT(MCS85_8155_PIN_TIMER_OUT)
#define PORT_A		(0xffU << MCS85_PIN_PA0)
#define PORT_B		(0xffU << MCS85_PIN_PB0)

/* A read leaves ports A and B alone, and a write to one of them leaves the other. */
static uint32_t spared_pins(const struct slot *slot, const struct mcs85_op *cycle)
{
	unsigned int port = slot->plan->rom ? cycle->addr % 2 :
					      cycle->addr % BOARD_SLOT_PORTS - MCS85_8155_REG_PA;

	if (cycle->code == MCS85_OP_IO_READ)
		return PORT_A | PORT_B;
	if (cycle->code != MCS85_OP_IO_WRITE || port > 1)
		return 0;
	return port ? PORT_A : PORT_B;
}

/* The pins of the accessed chip that the access itself can have moved */
static uint32_t accessed_pins(const struct waveform_access *access, uint32_t outputs)
{
	const struct mcs85_op *cycle = access->cycle;
	uint32_t pins = access->pins | (access->slot->plan->divider ? TIMER_OUT : 0);

	if (cycle && cycle->code == MCS85_OP_DRIVE)
		pins |= (cycle->mask | cycle->levels) & ~MCS85_DRIVE_OPEN;
	if (cycle && !access->pins)
		outputs &= ~spared_pins(access->slot, cycle);
	return cycle || access->pins ? pins | (outputs & ~TIMER_OUT) : pins;
}

/*
 * Count the changes from @first on that share its instant, and say in *@ours if @access made
 * them. It did if it accounts for one of them; wires and nets have then spread that to the rest.
 */
static size_t count_instant(const struct waveform *waveform, size_t first,
			    const struct waveform_access *access, uint32_t pins, bool *ours)
{
	uint64_t ns = waveform->changes[first].event.time_ns;
	size_t i;

	*ours = false;
	for (i = first; i < waveform->count && waveform->changes[i].event.time_ns == ns; i++) {
		const struct waveform_change *change = &waveform->changes[i];
		uint32_t netted = waveform->feed.sources[change->chip].state.netted;

		if (ns >= waveform->access_ns && (change->event.changed & pins) &&
		    waveform->timeline.slots[change->chip] == access->slot &&
		    !(change->event.changed & ~(pins | netted)))
			*ours = true;
	}
	return i - first;
}

/*
 * The CPU's clock for a change that the access at @clock has made. If another program starts a
 * timer, the next tick makes many edges at once; the chip's count says how long ago each was.
 */
static uint64_t find_clock(const struct waveform *waveform, const struct waveform_change *change,
			   uint64_t clock)
{
	const struct slot *slot = waveform->timeline.slots[change->chip];
	uint64_t ago = waveform->feed.sources[change->chip].state.clocks - change->event.clock;

	if (!slot->plan->divider || !ago || ago > slot->pulses)
		return clock;
	return (slot->pulses - ago) * slot->plan->divider;
}

static void put_module_changes(struct waveform *waveform, uint64_t clock,
			       const struct waveform_access *access)
{
	struct timeline *timeline = &waveform->timeline;
	bool ours = false;
	uint32_t pins = 0;
	size_t left = 0;

	for (int i = 0; i < waveform->feed.count; i++) {
		uint32_t outputs = waveform->feed.sources[i].state.chip_driven;

		if (access && access->slot == timeline->slots[i])
			pins = accessed_pins(access, outputs | timeline->outputs[i]);
		timeline->outputs[i] = outputs;
	}

	for (size_t i = 0; i < waveform->count; i++, left--) {
		struct waveform_change *change = &waveform->changes[i];
		struct mcs85_event event = change->event;

		if (!left)
			left = count_instant(waveform, i, access, pins, &ours);
		event.time_ns -= waveform->skew_ns;
		if (ours)
			timeline_put_ours(timeline, change->chip, &event,
					  find_clock(waveform, change, clock));
		else
			timeline_put_theirs(timeline, change->chip, &event, clock);
	}
}

static bool keep_change(void *data, int chip, const struct mcs85_event *event)
{
	struct waveform *waveform = data;

	if (event->lost) {
		error_lost(waveform->timeline.slots[chip]->plan->chip, event->lost);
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
	const struct timeline *timeline = &waveform->timeline;

	for (int i = 0; i < waveform->feed.count; i++) {
		struct feed_source *source = &waveform->feed.sources[i];

		if (feed_last_loss(source))
			return error_lost(source->chip->info.name, feed_last_loss(source));
		if (chip_check_slip(source->chip, &source->first, &source->state))
			return -1;
	}
	if (!timeline->vcd.in_clocks && clock / timeline->board->hz >= SECONDS_MAX)
		return error_set("a waveform may last %llu seconds", SECONDS_MAX);
	return 0;
}

void waveform_prepare(struct waveform *waveform, uint64_t clock)
{
	timeline_wait(&waveform->timeline, clock);
	if (!mcs85_board_is_local(waveform->feed.board))
		waveform->access_ns = real_time_ns() + waveform->skew_ns;
}

int waveform_collect(struct waveform *waveform, uint64_t clock,
		     const struct waveform_access *access)
{
	waveform->count = 0;
	if (feed_poll(&waveform->feed) || waveform->broken || check_look(waveform, clock)) {
		waveform->broken = true;
		return error_prefix("--vcd");
	}

	if (mcs85_board_is_local(waveform->feed.board))
		for (size_t i = 0; i < waveform->count; i++)
			timeline_put_local(&waveform->timeline, waveform->changes[i].chip,
					   &waveform->changes[i].event, clock);
	else
		put_module_changes(waveform, clock, access);
	timeline_reach(&waveform->timeline, clock, access && access->looked);
	return 0;
}

int waveform_set_cpu(struct waveform *waveform, uint64_t clock, uint32_t cpu_levels)
{
	struct timeline *timeline = &waveform->timeline;

	if (cpu_levels == timeline->cpu_levels || waveform->broken)
		return 0;

	/* What others have done until now comes first. */
	if (timeline->on_wall_clock) {
		timeline_wait(timeline, clock);
		if (waveform_collect(waveform, clock, NULL))
			return -1;
	}
	timeline_put_cpu(timeline, cpu_levels, clock,
			 waveform->feed.horizon_ns - waveform->skew_ns);
	return 0;
}

size_t waveform_poll_fds(const struct waveform *waveform, struct pollfd *fds)
{
	size_t count = mcs85_board_is_local(waveform->feed.board) ? 0 : waveform->feed.count;

	for (size_t i = 0; i < count; i++)
		fds[i] = (struct pollfd){
			.fd = mcs85_watcher_fd(waveform->feed.sources[i].watcher),
			.events = POLLIN,
		};
	return count;
}

int waveform_begin(struct waveform *waveform, FILE *file, uint32_t cpu_levels)
{
	struct timeline *timeline = &waveform->timeline;
	uint64_t before_ns = real_time_ns(), after_ns;
	struct feed *feed = &waveform->feed;

	feed->board = slots_board();
	feed->output = file;
	feed->on_event = keep_change;
	feed->data = waveform;
	for (struct slot *const *slot = timeline->slots; *slot; slot++) {
		if (feed_add(feed, (*slot)->chip, BIT((*slot)->chip->info.num_pins) - 1)) {
			feed_close(feed);
			return error_prefix("--vcd");
		}
	}

	/* An error in the skew must make the CPU late, and never early. */
	after_ns = real_time_ns();
	if (feed->start_ns < before_ns || feed->start_ns > after_ns)
		waveform->skew_ns = feed->start_ns - after_ns;

	feed_begin(feed);
	for (int i = 0; i < feed->count; i++) {
		timeline->outputs[i] = feed->sources[i].state.chip_driven;
		timeline_add_chip(timeline, feed->sources[i].start.levels);
	}
	timeline_begin(timeline, file, cpu_levels);
	return 0;
}

int waveform_end(struct waveform *waveform, uint64_t clock)
{
	int ret = waveform->broken ? 0 : waveform_collect(waveform, clock, NULL);

	timeline_end(&waveform->timeline);
	feed_close(&waveform->feed);
	free(waveform->changes);
	return ret;
}
