// SPDX-License-Identifier: MIT
/* trace: a waveform file. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lib/files/feed.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/formats/vcd_writer.h"
#include "tools/lib/script/commands.h"

struct tracer {
	const struct request *req;
	struct chip chips[VCD_CHIPS_MAX];
	struct mcs85_layout layouts[VCD_CHIPS_MAX];
	struct feed feed;
	struct vcd vcd;
};

static int parse_trace(struct request *req, struct error *err)
{
	const char *duration = req->options[OPT_DURATION];

	if (!req->options[OPT_VCD])
		return error_set(err, "trace needs --vcd FILE; '-' is standard output");
	if (parse_chip_names(req, err) ||
	    parse_choice(req->options[OPT_AXIS] ?: "time", "axis", AXES, &req->choice, err))
		return -1;
	if (req->choice == MCS85_AXIS_CLOCKS && req->num_args > 1)
		return error_set(err,
				 "--axis clocks takes one chip, since each counts its own clocks");

	req->ns = FOREVER;
	return duration ? parse_seconds(duration, "--duration", &req->ns, err) : 0;
}

static __u64 position(const struct tracer *tracer, __u64 time_ns, __u64 clock)
{
	const struct feed *feed = &tracer->feed;

	if (tracer->vcd.in_clocks)
		return clock - feed->sources[0].start.clock;
	return time_ns > feed->start_ns ? time_ns - feed->start_ns : 0;
}

static bool write_event(void *data, int source, const struct mcs85_event *event)
{
	struct tracer *tracer = data;

	if (event->lost)
		vcd_loss(&tracer->vcd, source, event->lost);
	vcd_change(&tracer->vcd, source, position(tracer, event->time_ns, event->clock),
		   event->levels);
	return true;
}

static int attach(struct tracer *tracer, struct error *err)
{
	const struct request *req = tracer->req;
	struct vcd *vcd = &tracer->vcd;

	for (int i = 0; i < req->num_args; i++) {
		struct chip *chip = &tracer->chips[i];

		if (request_open(req, chip, req->args[i], O_RDONLY, err))
			return -1;
		vcd->chips[vcd->count++].pinout = chip_pinout(&chip->info);
		vcd->chips[i].pinout.layout = &tracer->layouts[i];
		if (chip_layout(chip, &tracer->layouts[i], err))
			return -1;
		if (vcd->in_clocks && !has_timer(chip))
			return error_set(err, "%s is an %u, which has no clock to be the axis",
					 chip->info.name, chip->info.type);
		if (feed_add(&tracer->feed, chip, BIT(chip->info.num_pins) - 1, err))
			return -1;
	}
	return 0;
}

static void report(const struct tracer *tracer)
{
	const struct vcd *vcd = &tracer->vcd;

	for (int i = 0; i < vcd->count; i++) {
		const struct vcd_chip *chip = &vcd->chips[i];
		const char *name = chip->pinout.name;

		if (chip->lost)
			request_warn(tracer->req, "%s: lost %llu changes that came too fast; %s",
				     name, chip->lost, "the LOST wire shows where");
		if (chip->hidden)
			request_warn(tracer->req,
				     "%s: viewers hide pulses that have no width (%llu here); %s",
				     name, chip->hidden,
				     vcd->in_clocks ? "tick between changes, or use --axis time" :
						      "for a stepped chip, use --axis clocks");
	}
}

static void begin_file(void *data)
{
	struct tracer *tracer = data;

	for (int i = 0; i < tracer->vcd.count; i++)
		tracer->vcd.chips[i].levels = tracer->feed.sources[i].start.levels;
	vcd_begin(&tracer->vcd);
}

static void end_file(void *data)
{
	struct tracer *tracer = data;
	const struct feed *feed = &tracer->feed;

	vcd_end(&tracer->vcd, position(tracer, feed->horizon_ns, feed->sources[0].clock));
	/* The file is to be whole even if stderr then holds up the report. */
	fflush(tracer->vcd.file);
	report(tracer);
}

static int record(struct tracer *tracer, FILE *file, const char *name, struct error *err)
{
	struct feed *feed = &tracer->feed;

	tracer->vcd.file = file;
	feed->output = file;
	feed->output_name = name;
	feed->on_start = begin_file;
	feed->on_event = write_event;
	feed->on_end = end_file;
	feed->data = tracer;
	return feed_run(feed, tracer->req->ns, err);
}

static int record_to_file(struct tracer *tracer, const char *path, struct error *err)
{
	FILE *file;
	int ret;

	if (!strcmp(path, "-"))
		return record(tracer, stdout, "stdout", err);

	file = fopen(path, "we");
	if (!file)
		return error_set(err, "cannot create %s: %s", path, strerror(errno));
	ret = record(tracer, file, path, err);
	if (fclose(file) && !ret)
		return error_set(err, "cannot write to %s: %s", path, strerror(errno));
	return ret;
}

static int run_trace(struct request *req, struct error *err)
{
	struct tracer *tracer = calloc(1, sizeof(*tracer));
	int ret;

	if (!tracer)
		return error_set(err, "out of memory");
	tracer->req = req;
	tracer->vcd.program = "mcs85ctl";
	tracer->vcd.in_clocks = req->choice == MCS85_AXIS_CLOCKS;

	ret = attach(tracer, err) ?: record_to_file(tracer, req->options[OPT_VCD], err);

	feed_close(&tracer->feed);
	for (int i = 0; i < tracer->vcd.count; i++)
		chip_close(&tracer->chips[i]);
	free(tracer);
	return ret;
}

const struct command trace_command = {
	.name = "trace",
	.usage = "CHIP... --vcd FILE [--duration SECONDS] [--axis " AXES "]",
	.summary = "Record a waveform for GTKWave or PulseView",
	.min_args = 1,
	.max_args = VCD_CHIPS_MAX,
	.options = BIT(OPT_VCD) | BIT(OPT_DURATION) | BIT(OPT_AXIS),
	.parse = parse_trace,
	.run = run_trace,
};
