// SPDX-License-Identifier: GPL-2.0-only
/* watch: a line for each change. */
#include <stdlib.h>
#include <string.h>

#include "tools/ctl/stop.h"
#include "tools/lib/files/feed.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/script.h"

#define WATCHED_NAMES_MAX	64

struct watcher {
	const struct request *req;
	/* As the user gave them: INTR_A, PC0 or LED. Otherwise PC0, or PC0(LED). */
	char names[PINS_MAX][MCS85_NAME_SIZE + sizeof(struct quoted)];
	__u32 mask;
	__u64 seen;
	struct feed feed;
};

static int parse_watch(struct request *req, struct error *err)
{
	const char *count = req->options[OPT_COUNT], *timeout = req->options[OPT_TIMEOUT];

	for (int i = 1; i < req->num_args; i++)
		if (parse_pins(req, req->args[0], req->args[i], req->pins, err))
			return -1;

	req->value = FOREVER;
	req->ns = FOREVER;
	if (count && parse_number(count, "--count", FOREVER, &req->value, err))
		return -1;
	if (!req->value)
		return error_set(err, "--count must be at least 1");
	return timeout ? parse_seconds(timeout, "--timeout", &req->ns, err) : 0;
}

static int choose_pins(struct watcher *watcher, struct error *err)
{
	const struct request *req = watcher->req;
	const struct chip *chip = &req->chip;
	struct mcs85_layout layout;
	struct quoted quoted;

	if (chip_layout(chip, &layout, err))
		return -1;
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		char *end = stpcpy(watcher->names[pin], pin_name(has_timer(chip), pin));

		if (*layout.lines[pin].name)
			sprintf(end, "(%s)", script_quote(layout.lines[pin].name, &quoted));
	}

	watcher->mask = req->num_args > 1 ? 0 : BIT(chip->info.num_pins) - 1;
	for (int i = 1; i < req->num_args; i++) {
		struct pins pins;

		if (parse_pins(req, req->args[0], req->args[i], &pins, err) ||
		    pins_find(chip, &pins, err))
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

static bool print_event(void *data, int source, const struct mcs85_event *event)
{
	struct watcher *watcher = data;

	if (event->lost)
		request_warn(watcher->req, "%s: lost %llu changes that came too fast",
			     watcher->feed.sources[source].chip->info.name, event->lost);
	if (!event->changed)
		return true;

	print_line(watcher, event, event->changed);
	return ++watcher->seen < watcher->req->value;
}

static void print_start(void *data)
{
	const struct watcher *watcher = data;

	if (watcher->req->options[OPT_INITIAL])
		print_line(watcher, &watcher->feed.sources[0].start, watcher->mask);
}

static int follow(struct watcher *watcher, struct error *err)
{
	const struct request *req = watcher->req;

	if (choose_pins(watcher, err) || feed_add(&watcher->feed, &req->chip, watcher->mask, err) ||
	    feed_run(&watcher->feed, req->ns, err))
		return -1;
	if (req->options[OPT_COUNT] && watcher->seen < req->value)
		return error_set(err, "%s after %llu of %llu changes",
				 stop_requested() ? "interrupted" : "timed out", watcher->seen,
				 req->value);
	return 0;
}

static int run_watch(struct request *req, struct error *err)
{
	struct watcher *watcher = calloc(1, sizeof(*watcher));
	int ret;

	if (!watcher)
		return error_set(err, "out of memory");
	watcher->req = req;
	watcher->feed.output = stdout;
	watcher->feed.output_name = "stdout";
	watcher->feed.on_start = print_start;
	watcher->feed.on_event = print_event;
	watcher->feed.data = watcher;

	ret = follow(watcher, err);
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
	.options = BIT(OPT_INITIAL) | BIT(OPT_COUNT) | BIT(OPT_TIMEOUT),
	.access = READS_CHIP,
	.parse = parse_watch,
	.run = run_watch,
};
