// SPDX-License-Identifier: GPL-2.0-only
/* watch: a line for each change. */
#include <stdlib.h>
#include <string.h>

#include "tools/ctl/commands.h"
#include "tools/ctl/stop.h"
#include "tools/lib/files/feed.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/formats/words.h"

#define WATCHED_NAMES_MAX	64

struct watcher {
	const struct request *req;
	/* As the user gave them: INTR_A, PC0 or LED. Otherwise PC0, or PC0(LED). */
	char names[PINS_MAX][MCS85_NAME_SIZE + sizeof(struct quoted)];
	__u32 mask;
	__u64 seen;
	__u64 lost;
	struct feed feed;
};

static int parse_watch(struct request *req)
{
	const char *count = req->options[OPT_COUNT], *timeout = req->options[OPT_TIMEOUT];

	for (int i = 1; i < req->num_args; i++)
		if (parse_pins(req, req->args[0], req->args[i], req->pins))
			return -1;

	req->value = FOREVER;
	req->ns = FOREVER;
	if (count && parse_number(count, "--count", FOREVER, &req->value))
		return -1;
	if (!req->value)
		return error_set("--count must be at least 1");
	return timeout ? parse_seconds(timeout, "--timeout", &req->ns) : 0;
}

static int choose_pins(struct watcher *watcher)
{
	const struct request *req = watcher->req;
	struct mcs85_chip *chip = req->chip;
	struct mcs85_layout layout;
	struct quoted quoted;

	if (chip_layout(chip, &layout))
		return -1;
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		char *end = stpcpy(watcher->names[pin], pin_name(chip, pin));

		if (*layout.lines[pin].name)
			sprintf(end, "(%s)", script_quote(layout.lines[pin].name, &quoted));
	}

	watcher->mask = req->num_args > 1 ? 0 : BIT(chip->info.num_pins) - 1;
	for (int i = 1; i < req->num_args; i++) {
		struct pins pins;

		if (parse_pins(req, req->args[0], req->args[i], &pins) || pins_find(chip, &pins))
			return -1;
		watcher->mask |= pins_mask(&pins);
		if (pins.width == 1)
			strcpy(watcher->names[pins.first], script_quote(pins.name, &quoted));
	}
	return 0;
}

static void print_line(const struct watcher *watcher, const struct mcs85_event *event, __u32 pins)
{
	printf("%llu.%09llu %llu", event->time_ns / NSEC_PER_SEC, event->time_ns % NSEC_PER_SEC,
	       event->clock);
	for (int pin = 0; pin < PINS_MAX; pin++)
		if (pins & BIT(pin))
			printf(" %s=%d", watcher->names[pin], !!(event->levels & BIT(pin)));
	putchar('\n');
}

static bool print_event(void *data, __always_unused int source, const struct mcs85_event *event)
{
	struct watcher *watcher = data;

	if (event->lost)
		request_warn(watcher->req, "%llu changes are missing here", event->lost);
	watcher->lost += event->lost;
	if (!event->changed)
		return true;

	print_line(watcher, event, event->changed);
	return ++watcher->seen < watcher->req->value;
}

static int follow(struct watcher *watcher)
{
	const struct request *req = watcher->req;
	struct feed *feed = &watcher->feed;

	if (choose_pins(watcher) || feed_add(feed, req->chip, watcher->mask))
		return -1;
	feed_begin(feed);
	stop_catch_impatiently();
	if (req->options[OPT_INITIAL])
		print_line(watcher, &feed->sources->start, watcher->mask);
	if (feed_run(feed, req->ns, &req->hooks))
		return -1;

	if (watcher->seen < req->value)
		watcher->lost += feed_last_loss(feed->sources);
	if (watcher->lost)
		return error_lost(req->chip->info.name, watcher->lost);
	if (req->options[OPT_COUNT] && watcher->seen < req->value)
		return error_set("%s after %llu of %llu changes",
				 stop_requested() ? "interrupted" : "timed out", watcher->seen,
				 req->value);
	return 0;
}

static int run_watch(struct request *req)
{
	struct watcher *watcher = calloc(1, sizeof(*watcher));
	int ret;

	if (!watcher)
		return error_no_memory();
	watcher->req = req;
	watcher->feed.board = req->session->board;
	watcher->feed.output = stdout;
	watcher->feed.output_name = "stdout";
	watcher->feed.on_event = print_event;
	watcher->feed.data = watcher;

	ret = follow(watcher);
	feed_close(&watcher->feed);
	free(watcher);
	return ret;
}

const struct command watch_command = {
	.name = "watch",
	.usage = "CHIP [PIN...] [--initial] [--count N] [--timeout SECONDS]",
	.summary = "Print a line for each change of the pins",
	.min_args = 1,
	.max_args = 1 + WATCHED_NAMES_MAX,
	.options = OPT(INITIAL) | OPT(COUNT) | OPT(TIMEOUT),
	.access = READS_CHIP,
	.parse = parse_watch,
	.run = run_watch,
};
