// SPDX-License-Identifier: MIT
/* play: a waveform file into a chip's pins. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "tools/ctl/meter.h"
#include "tools/ctl/stop.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/formats/wave_reader.h"
#include "tools/lib/script/clock.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/probe.h"

/* Speeds are in millionths. */
#define SPEED_ONE	1000000ULL
#define SPEED_MAX	(1000000 * SPEED_ONE)
#define REPEAT_MAX	1000000000
#define LENGTH_MAX	(SECONDS_MAX * NSEC_PER_SEC)

/* Records that are read from the file at a time */
#define PIECE		1024
/* The file's time 0 is this far ahead, so that the first records are queued before it. */
#define LEAD_NS		(50 * NSEC_PER_MSEC)
/* The longest wait between two looks for Ctrl-C, and the most clocks of --tick */
#define PAUSE_NS	(100 * NSEC_PER_MSEC)
#define PAUSE_CLOCKS	65536

/**
 * struct playback - one run of play
 * @req: the request; its value is the speed
 * @reader: the file
 * @player: the chip's queue
 * @base: the instant of the file's time 0
 * @length: how long it all takes, on the axis
 * @round: how often the whole file has been read
 * @latest: the instant of the last record that was queued
 * @meter: shows how far it is
 */
struct playback {
	const struct request *req;
	struct wave_reader *reader;
	struct mcs85_player *player;
	__u64 base;
	__u64 length;
	__u64 round;
	__u64 latest;
	struct meter meter;
};

static int parse_speed(const char *text, __u64 *speed, struct error *err)
{
	const __u64 step = NSEC_PER_SEC / SPEED_ONE;
	__u64 billionths;

	if (parse_seconds(text, "", &billionths, err) || !billionths || billionths % step ||
	    billionths / step > SPEED_MAX)
		return error_set(err, "--speed takes 0.000001 to 1000000, such as 0.5; not '%.64s'",
				 text);
	*speed = billionths / step;
	return 0;
}

static int parse_play(struct request *req, struct error *err)
{
	if (req->script && !strcmp(req->args[1], "-"))
		return error_set(err, "a script cannot play standard input; name a file");
	for (int i = 0; i < req->num_repeats; i++)
		if (wave_map_check(req->repeats[i].value, err))
			return -1;
	if (parse_choice(req->options[OPT_AXIS] ?: "time", "axis", AXES, &req->choice, err) ||
	    parse_speed(req->options[OPT_SPEED] ?: "1", &req->value, err) ||
	    parse_number(req->options[OPT_REPEAT] ?: "1", "--repeat", REPEAT_MAX, &req->times, err))
		return -1;
	if (!req->times)
		return error_set(err, "--repeat takes 1 or more");
	if (req->options[OPT_TICK] && req->choice != MCS85_AXIS_CLOCKS)
		return error_set(err, "--tick needs --axis clocks");
	return 0;
}

/* A time in the file at the speed, rounded; the caller knows that it fits. */
static __u64 at_speed(__u64 time, __u64 speed)
{
	return time / speed * SPEED_ONE + (time % speed * SPEED_ONE + speed / 2) / speed;
}

static int open_file(struct playback *playback, struct error *err)
{
	const struct request *req = playback->req;
	struct pinout pinout = chip_pinout(&req->chip.info);
	const char *maps[REPEATS_MAX];
	struct mcs85_layout layout;
	const struct wave_plan plan = {
		.targets = &pinout,
		.num_targets = 1,
		.maps = maps,
		.num_maps = req->num_repeats,
		.in_clocks = req->choice == MCS85_AXIS_CLOCKS,
	};
	__u64 end;

	for (int i = 0; i < req->num_repeats; i++)
		maps[i] = req->repeats[i].value;
	pinout.layout = &layout;
	if (chip_layout(&req->chip, &layout, err))
		return -1;
	playback->reader = wave_reader_open(req->args[1], &plan, err);
	if (!playback->reader)
		return -1;

	end = wave_reader_summary(playback->reader)->end;
	if (end > LENGTH_MAX / req->times || end * req->times / req->value > LENGTH_MAX / SPEED_ONE)
		return error_set(err, "with --repeat and --speed, the file would last over %llu %s",
				 plan.in_clocks ? LENGTH_MAX : SECONDS_MAX,
				 plan.in_clocks ? "clocks" : "seconds");
	playback->length = at_speed(end * req->times, req->value);
	return 0;
}

/* Whether the clock suits the axis; and a warning for mapped pins that cannot move. */
static int check_chip(const struct playback *playback, const struct mcs85_state *state,
		      struct error *err)
{
	const struct request *req = playback->req;
	const char *name = req->chip.info.name;
	__u32 pins = wave_reader_summary(playback->reader)->pins[0];
	struct error warning;

	if (req->choice == MCS85_AXIS_CLOCKS && !has_timer(&req->chip))
		return error_set(err, "%s is an %u, which has no clock to be the axis", name,
				 req->chip.info.type);
	if (req->options[OPT_TICK] && state->clock_hz)
		return error_set(err, "%s has an internal clock; leave out --tick", name);
	if (req->num_repeats && check_drivable(&req->chip, state, pins, &warning))
		request_warn(req, "%s: %s", name, warning.text);
	return 0;
}

static int player_error(const struct chip *chip, struct error *err)
{
	switch (errno) {
	case ENOSPC:
		return error_set(err, "%s plays %d files already, or all chips together %d",
				 chip->info.name, MCS85_STIMULI_MAX,
				 MCS85_STIMULUS_RECORDS_MAX / MCS85_STIMULUS_QUEUE_MAX);
	case EDEADLK:
		return error_set(err, "nothing clocks %s on this local board; add --tick",
				 chip->info.name);
	case EOVERFLOW:
		return error_set(err, "a local board's time ends before the file does");
	default:
		return chip_error(chip, err);
	}
}

static int begin(struct playback *playback, struct error *err)
{
	const struct request *req = playback->req;
	__u64 lead = backend_is_local() ? 0 : LEAD_NS;
	struct mcs85_state state;

	if (chip_state(&req->chip, &state, err) || check_chip(playback, &state, err))
		return -1;
	playback->player = mcs85_chip_play(req->chip.handle, req->choice, MCS85_STIMULUS_QUEUE_MAX);
	if (!playback->player)
		return player_error(&req->chip, err);

	if (req->choice == MCS85_AXIS_CLOCKS)
		lead = (lead * state.clock_hz + NSEC_PER_SEC - 1) / NSEC_PER_SEC;
	playback->base = mcs85_player_start(playback->player) + lead;
	if (playback->base + playback->length < playback->base)
		return error_set(err, "the clock count of %s would wrap", req->chip.info.name);
	return 0;
}

/* Between two waits: look for Ctrl-C, show progress, and give the clocks of --tick. */
static int attend(struct playback *playback, struct error *err)
{
	const struct request *req = playback->req;
	struct mcs85_state state;
	__u64 now, done, clocks;

	if (chip_state(&req->chip, &state, err))
		return -1;
	now = req->choice == MCS85_AXIS_CLOCKS ? state.clocks : state.time_ns;
	done = now > playback->base ? now - playback->base : 0;
	if (stop_requested())
		return error_set(err, "interrupted at %u%%; the pins stay as they are",
				 meter_percent(done, playback->length));
	meter_show(&playback->meter, done, playback->length);

	if (!req->options[OPT_TICK] || now >= playback->latest)
		return 0;
	/* Only a running timer makes a long tick slow. */
	clocks = playback->latest - now;
	if (state.timer.next_change && clocks > PAUSE_CLOCKS)
		clocks = PAUSE_CLOCKS;
	return clock_tick(&req->chip, clocks, err);
}

/* A local board's waits take no real time, and with --tick there is nothing to wait for. */
static __s64 patience(const struct playback *playback)
{
	if (playback->req->options[OPT_TICK])
		return 0;
	return backend_is_local() ? -1 : (__s64)PAUSE_NS;
}

static int queue(struct playback *playback, const struct mcs85_record *records, size_t count,
		 struct error *err)
{
	while (count) {
		int taken = mcs85_player_write(playback->player, records, count,
					       patience(playback));

		if (taken < 0 && errno != EINTR)
			return player_error(&playback->req->chip, err);
		if (taken > 0) {
			playback->latest = records[taken - 1].when;
			records += taken;
			count -= taken;
		}
		if (attend(playback, err))
			return -1;
	}
	return 0;
}

static int wait_until_played(struct playback *playback, struct error *err)
{
	int over;

	while ((over = mcs85_player_wait(playback->player, patience(playback))) != 1) {
		if (over < 0 && errno != EINTR)
			return player_error(&playback->req->chip, err);
		if (attend(playback, err))
			return -1;
	}
	return 0;
}

/* Returns how many records there were, 0 after the last round, or -1. */
static int read_piece(struct playback *playback, struct mcs85_record records[PIECE],
		      struct error *err)
{
	const struct wave_summary *summary = wave_reader_summary(playback->reader);
	const struct request *req = playback->req;
	int count = 0;

	while (count < PIECE && summary->records && playback->round < req->times) {
		struct wave_record next;
		int got = wave_reader_next(playback->reader, &next, err);

		if (got < 0 || (!got && wave_reader_rewind(playback->reader, err)))
			return -1;
		if (!got) {
			playback->round++;
			continue;
		}
		/* From the first round's start, so that rounding does not add up. */
		next.time += playback->round * summary->end;
		records[count++] = (struct mcs85_record){
			playback->base + at_speed(next.time, req->value), next.mask, next.levels
		};
	}
	return count;
}

static int play_all(struct playback *playback, struct mcs85_progress *progress, struct error *err)
{
	const struct mcs85_record end = { .when = playback->base + playback->length };
	struct mcs85_record records[PIECE];
	int count;

	while ((count = read_piece(playback, records, err)))
		if (count < 0 || queue(playback, records, count, err))
			return -1;
	if (wait_until_played(playback, err))
		return -1;
	if (mcs85_player_progress(playback->player, progress))
		return chip_error(&playback->req->chip, err);
	/* The file may go on after its last change. This record moves no pin. */
	return queue(playback, &end, 1, err) ?: wait_until_played(playback, err);
}

static int play(struct playback *playback, struct error *err)
{
	struct mcs85_progress progress = {};
	/* A local board goes with the process, so there Ctrl-C can simply end that. */
	bool catches = !backend_is_local();
	int ret;

	if (catches && stop_begin(err) < 0)
		return -1;
	meter_begin(&playback->meter, "playing");
	ret = play_all(playback, &progress, err);
	meter_end(&playback->meter);
	if (catches)
		stop_end();

	if (progress.late)
		request_warn(playback->req, "%llu of %llu changes were late, though in order; %s",
			     progress.late, progress.played, "a lower --speed may help");
	return ret;
}

static int run_play(struct request *req, struct error *err)
{
	struct playback playback = { .req = req };
	int ret = open_file(&playback, err) ?: begin(&playback, err) ?: play(&playback, err);

	mcs85_player_close(playback.player);
	if (playback.reader)
		wave_reader_close(playback.reader);
	return ret;
}

const struct command play_command = {
	.name = "play",
	.usage = "CHIP FILE [--map SIGNAL=PIN]... [--axis " AXES
		 "] [--tick] [--speed FACTOR] [--repeat N]",
	.summary = "Drive the pins from a waveform, at exact times",
	.min_args = 2,
	.max_args = 2,
	.options = BIT(OPT_MAP) | BIT(OPT_AXIS) | BIT(OPT_TICK) | BIT(OPT_SPEED) | BIT(OPT_REPEAT),
	.access = CHANGES_CHIP,
	.parse = parse_play,
	.run = run_play,
};
