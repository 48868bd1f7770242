// SPDX-License-Identifier: MIT
/* Traces: the pins of some chips, into a VCD. */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/files/feed.h"
#include "tools/lib/formats/file.h"
#include "tools/lib/formats/vcd_writer.h"

struct mcs85_trace {
	struct feed feed;
	struct vcd vcd;
	struct mcs85_layout layouts[VCD_CHIPS_MAX];
	char *name;	/* of the file, for messages */
	__u64 clock;	/* on the axis of clocks: the latest count */
};

static bool clock_went_back(const struct mcs85_trace *trace, __u64 clock)
{
	return trace->vcd.in_clocks && (trace->feed.sources->went_back || clock < trace->clock);
}

static __u64 position(const struct mcs85_trace *trace, __u64 time_ns)
{
	const struct feed *feed = &trace->feed;

	if (trace->vcd.in_clocks)
		return trace->clock - feed->sources->start.clock;
	return time_ns > feed->start_ns ? time_ns - feed->start_ns : 0;
}

static bool write_event(void *data, int source, const struct mcs85_event *event)
{
	struct mcs85_trace *trace = data;

	if (clock_went_back(trace, event->clock)) {
		trace->feed.sources->went_back = true;
		return false;
	}
	trace->clock = event->clock;
	if (event->lost)
		vcd_loss(&trace->vcd, source, event->lost);
	vcd_change(&trace->vcd, source, position(trace, event->time_ns), event->levels);
	return true;
}

static int add_chip(struct mcs85_trace *trace, struct mcs85_chip *chip)
{
	struct mcs85_layout *layout = &trace->layouts[trace->vcd.count];
	struct pinout *pinout = &trace->vcd.chips[trace->vcd.count++].pinout;

	if (chip->backend != trace->feed.board->backend ||
	    (chip->backend->local && chip->board != trace->feed.board))
		return error_other_board();
	for (int i = 0; i < trace->feed.count; i++)
		if (!strcmp(trace->feed.sources[i].chip->info.name, chip->info.name))
			return error_set("%s is named twice", chip->info.name);
	if (trace->vcd.in_clocks && !has_timer(chip))
		return error_no_axis(chip);
	*pinout = chip_pinout(&chip->info);
	pinout->layout = layout;
	return chip_layout(chip, layout) ?: feed_add(&trace->feed, chip, BIT(pinout->count) - 1);
}

/* The file comes last, so that a trace which cannot start keeps the old one. */
static int begin(struct mcs85_trace *trace, struct mcs85_chip *const *chips, size_t count,
		 const char *path)
{
	struct feed *feed = &trace->feed;

	if (!count || count > VCD_CHIPS_MAX)
		return error_set("a trace takes 1 to %d chips", VCD_CHIPS_MAX);
	if (trace_check_axis(trace->vcd.in_clocks, count))
		return -1;
	for (size_t i = 0; i < count; i++)
		if (add_chip(trace, chips[i]))
			return -1;

	trace->name = strdup(strcmp(path, "-") ? path : "stdout");
	if (!trace->name)
		return error_no_memory();
	feed->output_name = trace->name;
	feed->output = file_create(path);
	if (!feed->output)
		return error_code(errno, "cannot create %s: %m", trace->name);

	feed_begin(feed);
	for (int i = 0; i < feed->count; i++)
		trace->vcd.chips[i].levels = feed->sources[i].start.levels;
	trace->clock = feed->sources->start.clock;
	trace->vcd.file = feed->output;
	vcd_begin(&trace->vcd);
	return 0;
}

static void free_trace(struct mcs85_trace *trace)
{
	feed_close(&trace->feed);
	free(trace->name);
	free(trace);
}

struct mcs85_trace *mcs85_trace_open(struct mcs85_board *board, struct mcs85_chip *const *chips,
				     size_t count, const char *path, unsigned int axis)
{
	struct mcs85_trace *trace = calloc(1, sizeof(*trace));

	if (!trace) {
		error_no_memory();
		return NULL;
	}
	trace->feed.board = board;
	trace->feed.on_event = write_event;
	trace->feed.data = trace;
	trace->vcd.program = "mcs85";
	trace->vcd.in_clocks = axis == MCS85_AXIS_CLOCKS;
	if (axis > MCS85_AXIS_CLOCKS)
		error_set("there is no axis %u", axis);
	else if (!begin(trace, chips, count, path))
		return trace;
	free_trace(trace);
	error_result(-1);
	return NULL;
}

int mcs85_trace_run(struct mcs85_trace *trace, int64_t duration_ns, const struct mcs85_hooks *hooks)
{
	const struct feed_source *source = trace->feed.sources;
	int ret = feed_run(&trace->feed, duration_ns < 0 ? FOREVER : (__u64)duration_ns, hooks);

	if (!ret && clock_went_back(trace, source->state.clocks))
		return error_code(ERANGE, "a restore has put the clock count of %s back, %s",
				  source->chip->info.name,
				  "so the trace ends there; use --axis time");
	if (!clock_went_back(trace, source->state.clocks))
		trace->clock = source->state.clocks;
	return error_result(ret);
}

/* Add what is wrong with one chip's part of the file to @faults. */
static void judge(struct mcs85_trace *trace, int index, const struct mcs85_hooks *hooks,
		  struct error *faults)
{
	const struct feed_source *source = &trace->feed.sources[index];
	const struct vcd_chip *chip = &trace->vcd.chips[index];

	if (chip->hidden)
		hooks_warn(hooks, "%s: viewers hide pulses that have no width (%llu here); %s",
			   chip->pinout.name, chip->hidden, trace->vcd.in_clocks ?
			   "tick between changes, or use --axis time" :
			   "for a stepped chip, use --axis clocks");
	if (!trace->vcd.in_clocks && chip_check_slip(source->chip, &source->first, &source->state))
		error_gather(faults);
	if (chip->lost) {
		error_lost(chip->pinout.name, chip->lost);
		error_gather(faults);
	}
}

int mcs85_trace_close(struct mcs85_trace *trace, const struct mcs85_hooks *hooks)
{
	struct error faults = {};
	struct feed *feed;

	if (!trace)
		return 0;
	feed = &trace->feed;
	for (int i = 0; i < feed->count; i++)
		if (feed_last_loss(&feed->sources[i]))
			vcd_loss(&trace->vcd, i, feed_last_loss(&feed->sources[i]));
	vcd_end(&trace->vcd, position(trace, feed->horizon_ns));

	if (file_flush(feed->output, feed->output_name))
		error_gather(&faults);
	if (fclose(feed->output) && !faults.number) {
		error_code(errno, "cannot write to %s: %m", trace->name);
		error_gather(&faults);
	}
	for (int i = 0; i < feed->count; i++)
		judge(trace, i, hooks, &faults);
	free_trace(trace);
	return faults.number ? error_restore(&faults) : 0;
}
