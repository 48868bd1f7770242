// SPDX-License-Identifier: MIT
/* A waveform file into a chip's pins. */
#include <string.h>
#include <sys/param.h>

#include "tools/lib/files/play.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/formats/wave_reader.h"

/* Speeds are in millionths. */
#define SPEED_ONE	1000000ULL
#define LENGTH_MAX	(SECONDS_MAX * NSEC_PER_SEC)

/* Records that are read from the file at a time */
#define PIECE		1024
/* The file's time 0 is this far ahead, so that the first records are queued before it. */
#define LEAD_NS		(50 * NSEC_PER_MSEC)

/**
 * struct playback - one file that is being played
 * @chip: where to
 * @options: how, with the defaults filled in
 * @hooks: the caller's
 * @speed: that of @options, in millionths
 * @reader: the file
 * @player: the chip's stimulus
 * @first: the chip's state before that was made
 * @base: the instant of the file's time 0
 * @length: how long it all takes, on the axis
 * @round: how often the whole file has been read
 * @latest: the instant of the last record that was queued
 * @piece: records that have been read, with their times counted from @base
 */
struct playback {
	struct mcs85_chip *chip;
	struct mcs85_play options;
	const struct mcs85_hooks *hooks;
	__u64 speed;
	struct wave_reader *reader;
	struct mcs85_player *player;
	struct mcs85_state first;
	__u64 base;
	__u64 length;
	__u64 round;
	__u64 latest;
	struct mcs85_record piece[PIECE];
};

static bool in_clocks(const struct playback *playback)
{
	return playback->options.flags & MCS85_PLAY_CLOCKS;
}

static bool ticks(const struct playback *playback)
{
	return playback->options.flags & MCS85_PLAY_TICK;
}

int play_check(const struct mcs85_play *options)
{
	unsigned int flags = options->flags;

	for (const char *const *map = options->maps; map && *map; map++)
		if (wave_map_check(*map))
			return -1;
	if (options->timescale && wave_timescale_check(options->timescale))
		return -1;
	if (options->speed && !(options->speed >= 0.000001 && options->speed <= 1e6))
		return error_set(SPEED_RANGE);
	if (options->repeat > PLAY_REPEAT_MAX)
		return error_set("--repeat takes at most %d", PLAY_REPEAT_MAX);
	if ((flags & MCS85_PLAY_TICK) && !(flags & MCS85_PLAY_CLOCKS))
		return error_set("--tick needs --axis clocks");
	if ((flags & MCS85_PLAY_TIME) && (flags & MCS85_PLAY_CLOCKS))
		return error_set("the axis is either time or clocks");
	return check_flags(flags, MCS85_PLAY_TIME | MCS85_PLAY_CLOCKS | MCS85_PLAY_TICK);
}

/* A time in the file at the speed, rounded; the caller knows that it fits. */
static __u64 at_speed(__u64 time, __u64 speed)
{
	return time / speed * SPEED_ONE + (time % speed * SPEED_ONE + speed / 2) / speed;
}

static int open_file(struct playback *playback, const char *path)
{
	const struct mcs85_play *options = &playback->options;
	struct pinout pinout = chip_pinout(&playback->chip->info);
	struct mcs85_layout layout;
	struct wave_plan plan = {
		.targets = &pinout,
		.num_targets = 1,
		.maps = options->maps,
		.timescale = options->timescale,
		.in_clocks = in_clocks(playback),
		.axis_given = options->flags & (MCS85_PLAY_TIME | MCS85_PLAY_CLOCKS),
		.hooks = playback->hooks,
	};
	__u64 end;

	playback->speed = (options->speed ?: 1) * SPEED_ONE + 0.5;
	playback->options.repeat = options->repeat ?: 1;
	while (plan.maps && plan.maps[plan.num_maps])
		plan.num_maps++;
	pinout.layout = &layout;
	if (chip_layout(playback->chip, &layout))
		return -1;
	playback->reader = wave_reader_open(path, &plan);
	if (!playback->reader)
		return -1;

	end = wave_reader_summary(playback->reader)->end;
	if (end > LENGTH_MAX / options->repeat ||
	    end * options->repeat / playback->speed > LENGTH_MAX / SPEED_ONE)
		return error_set("with --repeat and --speed, the file would last over %llu %s",
				 plan.in_clocks ? LENGTH_MAX : SECONDS_MAX,
				 plan.in_clocks ? "clocks" : "seconds");
	playback->length = at_speed(end * options->repeat, playback->speed);
	return 0;
}

static int begin(struct playback *playback)
{
	__u32 pins = wave_reader_summary(playback->reader)->pins[0];
	struct mcs85_chip *chip = playback->chip;
	__u64 lead = chip->backend->local ? 0 : LEAD_NS;
	struct mcs85_state *state = &playback->first;

	if (chip_state(chip, state))
		return -1;
	if (in_clocks(playback) && !has_timer(chip))
		return error_no_axis(chip);
	if (ticks(playback) && state->clock_hz)
		return error_code(EBUSY, "%s has an internal clock; leave out --tick",
				  chip->info.name);
	if (playback->options.maps && *playback->options.maps && check_drivable(chip, state, pins))
		hooks_warn(playback->hooks, "%s: %s", chip->info.name, mcs85_error());
	if (!hooks_go_on(playback->hooks, 0, playback->length))
		return error_interrupted();

	playback->player = mcs85_chip_play(chip, in_clocks(playback) ? MCS85_AXIS_CLOCKS :
					   MCS85_AXIS_TIME, MCS85_STIMULUS_QUEUE_MAX);
	if (!playback->player)
		return -1;
	if (in_clocks(playback))
		lead = (lead * state->clock_hz + NSEC_PER_SEC - 1) / NSEC_PER_SEC;
	playback->base = mcs85_player_start(playback->player) + lead;
	if (playback->base + playback->length < playback->base)
		return error_code(ERANGE, "the clock count of %s would wrap", chip->info.name);
	return 0;
}

/* A slip moves the clocks and the records together, so it spoils only the axis of time. */
static int look(const struct playback *playback, struct mcs85_state *state)
{
	if (chip_state(playback->chip, state))
		return -1;
	return in_clocks(playback) ? 0 : chip_check_slip(playback->chip, &playback->first, state);
}

/* Between two waits, the last of which gave @result: ask the caller, and give the clocks. */
static int attend(struct playback *playback, int result)
{
	struct mcs85_chip *chip = playback->chip;
	struct mcs85_state state;
	__u64 now, done;

	if (result < 0 && errno == EDEADLK)
		return error_code(errno, "nothing clocks %s on this local board; add --tick",
				  chip->info.name);
	if ((result < 0 && errno != EINTR) || look(playback, &state))
		return -1;
	now = in_clocks(playback) ? state.clocks : state.time_ns;
	done = MIN(now - MIN(now, playback->base), playback->length);
	if (!hooks_go_on(playback->hooks, done, playback->length))
		return error_code(EINTR, "interrupted at %d%%; the pins stay as they are",
				  (int)(100.0 * done / MAX(playback->length, 1)));
	if (!ticks(playback) || now >= playback->latest)
		return 0;
	return chip_tick(chip, playback->latest - now, playback->hooks);
}

/* A local board's waits take no real time, and with --tick there is nothing to wait for. */
static __s64 patience(const struct playback *playback)
{
	if (ticks(playback))
		return 0;
	return playback->chip->backend->local ? -1 : (__s64)GO_ON_NS;
}

static int queue_piece(struct playback *playback, int count)
{
	struct mcs85_record *next = playback->piece, *end = next + count;

	for (int i = 0; i < count; i++)
		next[i].when += playback->base;
	while (next < end) {
		int taken = mcs85_player_write(playback->player, next, end - next,
					       patience(playback));

		if (taken > 0) {
			next += taken;
			playback->latest = next[-1].when;
		}
		if (attend(playback, taken))
			return -1;
	}
	return 0;
}

static int wait_until_played(struct playback *playback)
{
	int over;

	while ((over = mcs85_player_wait(playback->player, patience(playback))) != 1)
		if (attend(playback, over))
			return -1;
	return 0;
}

/* Returns how many records there were, 0 after the last round, or -1. */
static int read_piece(struct playback *playback)
{
	const struct wave_summary *summary = wave_reader_summary(playback->reader);
	int count = 0;

	while (count < PIECE && summary->records && playback->round < playback->options.repeat) {
		struct wave_record next;
		int got = wave_reader_next(playback->reader, &next);

		if (got < 0 || (!got && wave_reader_rewind(playback->reader)))
			return -1;
		if (!got) {
			playback->round++;
			continue;
		}
		/* From the first round's start, so that rounding does not add up. */
		next.time += playback->round * summary->end;
		playback->piece[count++] = (struct mcs85_record){
			.when = at_speed(next.time, playback->speed),
			.mask = drive_mask(next.mask, next.open),
			.levels = drive_levels(next.mask, next.levels, next.open),
		};
	}
	return count;
}

static int play(struct playback *playback)
{
	/* The first piece is ready before the time starts to run. */
	int count = read_piece(playback);
	struct mcs85_progress progress;
	struct mcs85_state state;

	if (count < 0 || begin(playback))
		return -1;
	for (; count; count = read_piece(playback))
		if (count < 0 || queue_piece(playback, count))
			return -1;
	if (wait_until_played(playback) || mcs85_player_progress(playback->player, &progress))
		return -1;

	/* The file may go on after its last change. This record moves no pin. */
	playback->piece[0] = (struct mcs85_record){ .when = playback->length };
	if (queue_piece(playback, 1) || wait_until_played(playback) || look(playback, &state))
		return -1;
	if (progress.late)
		return error_code(ETIME, "%llu of %llu changes were late, though in order; %s",
				  progress.late, progress.played, "a lower --speed may help");
	return 0;
}

int play_check_file(struct mcs85_chip *chip, const char *path, const struct mcs85_play *options)
{
	struct playback playback = { .chip = chip, .options = *options };
	int ret = open_file(&playback, path);

	wave_reader_close(playback.reader);
	return ret;
}

int mcs85_chip_play_file(struct mcs85_chip *chip, const char *path,
			 const struct mcs85_play *options, size_t size,
			 const struct mcs85_hooks *hooks)
{
	struct playback playback = { .chip = chip, .hooks = hooks };
	int ret;

	if (options && size != sizeof(*options))
		return error_set("this library does not know a struct mcs85_play of %zu bytes",
				 size);
	if (options)
		playback.options = *options;
	if (play_check(&playback.options))
		return -1;

	ret = open_file(&playback, path) ?: play(&playback);
	if (!ret)
		hooks_go_on(hooks, playback.length, playback.length);
	mcs85_player_close(playback.player);
	wave_reader_close(playback.reader);
	return error_result(ret);
}
