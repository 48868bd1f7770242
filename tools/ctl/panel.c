// SPDX-License-Identifier: GPL-2.0-only
/* panel: only a key changes a chip. Looking is STATE and read(), which have no side effect. */
#include <curses.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "tools/ctl/commands.h"
#include "tools/ctl/panel.h"
#include "tools/ctl/stop.h"

#define FRAME_MS	50
#define CTRL_L		0x0c

static void look(struct panel_chip *shown)
{
	size_t size = shown->chip->info.mem_size;

	shown->gone = chip_state(shown->chip, &shown->state) ||
		      (size && mcs85_chip_read_memory(shown->chip, 0, shown->memory, size));
}

/* Give a pin a rest level. Its switch opens if the pull will do, unless it was closed so. */
static int set_rest(const struct panel_chip *shown, unsigned int pin, __u32 levels)
{
	const struct mcs85_state *state = &shown->state;
	__u32 held = state->closed & ~(state->rest ^ levels);

	if (((state->pulls ^ levels) | held) & BIT(pin))
		return mcs85_chip_drive(shown->chip, BIT(pin), levels);
	return mcs85_chip_release(shown->chip, BIT(pin));
}

static int flip(const struct panel_chip *shown, unsigned int pin)
{
	return set_rest(shown, pin, ~shown->state.rest) ?:
	       check_drivable(shown->chip, &shown->state, BIT(pin));
}

/* Two calls, not a batch, so that the pulse has some width in a trace. */
static int pulse(const struct panel_chip *shown, unsigned int pin, __u32 from)
{
	return check_drivable(shown->chip, &shown->state, BIT(pin)) ?:
	       set_rest(shown, pin, ~from) ?: set_rest(shown, pin, from);
}

static int strobe(const struct panel_chip *shown, int port)
{
	if (!(shown->state.port[port].flags & MCS85_PORT_STROBED))
		return error_set("port %c is not in a strobed mode", 'A' + port);
	return pulse(shown, port ? MCS85_8155_PIN_STB_B : MCS85_8155_PIN_STB_A, ~0U);
}

static int pause_or_resume(struct panel_chip *shown)
{
	__u32 hz = shown->state.clock_hz;

	if (has_timer(shown->chip) && !hz && !shown->paused_hz)
		return error_set("the clock is external already; t steps it");
	if (hz ? mcs85_chip_borrow_clock(shown->chip, MCS85_CLOCK_EXTERNAL) :
		 mcs85_chip_set_clock(shown->chip, shown->paused_hz))
		return -1;
	shown->paused_hz = hz;
	return 0;
}

static int step(const struct panel_chip *shown, __u64 clocks)
{
	if (shown->state.clock_hz)
		return error_set("the clock is running; c pauses it");
	if (!clocks && has_timer(shown->chip))
		return error_set("the timer is stopped, so no edge will come");
	return mcs85_chip_tick(shown->chip, clocks);
}

static int work_chip(struct panel_chip *shown, int key)
{
	unsigned int pin = panel_pin(shown->chip, shown->cursor);

	switch (key) {
	case ' ':
		return flip(shown, pin);
	case 'p':
		return pulse(shown, pin, shown->state.rest);
	case 'a':
	case 'b':
		return strobe(shown, key - 'a');
	case 'c':
		return pause_or_resume(shown);
	case 't':
		return step(shown, 1);
	case 'T':
		return step(shown, 100);
	case 'e':
		return step(shown, shown->state.timer.next_change);
	default:
		return 0;
	}
}

static void take_key(struct panel *panel, int key)
{
	struct panel_chip *shown = &panel->chips[panel->current];
	unsigned int pins = shown->chip->info.num_pins;

	panel->message.text[0] = '\0';
	switch (key) {
	case KEY_LEFT:
	case KEY_RIGHT:
		shown->cursor = (shown->cursor + (key == KEY_LEFT ? pins - 1 : 1)) % pins;
		break;
	case KEY_UP:
	case KEY_DOWN:
		shown->first_row += key == KEY_UP ? -1 : 1;
		break;
	case KEY_PPAGE:
	case KEY_NPAGE:
		shown->first_row += key == KEY_PPAGE ? -panel->memory_rows : panel->memory_rows;
		break;
	case '\t':
	case KEY_BTAB:
		panel->current += key == KEY_BTAB ? panel->count - 1 : 1;
		panel->current %= panel->count;
		break;
	case CTRL_L:
		clearok(stdscr, true);
		break;
	default:
		look(shown);
		if (work_chip(shown, key))
			panel->message = error_save();
	}
}

static void interact(struct panel *panel, struct mcs85_board *board)
{
	struct pollfd keys = { .fd = STDIN_FILENO, .events = POLLIN };

	while (!stop_requested() && !(keys.revents & (POLLHUP | POLLERR))) {
		int key = getch();

		if (key == 'q')
			return;
		if (key != ERR)
			take_key(panel, key);

		look(&panel->chips[panel->current]);
		panel_view_draw(panel);
		if (key == ERR && !poll(&keys, 1, FRAME_MS) && mcs85_board_is_local(board))
			mcs85_board_sleep(board, FRAME_MS * NSEC_PER_MSEC);
	}
}

static int add_chip(const struct request *req, struct panel *panel, const char *name)
{
	struct panel_chip *shown = &panel->chips[panel->count];

	shown->chip = request_open(req, name, 0);
	if (!shown->chip)
		return -1;
	panel->count++;
	return chip_layout(shown->chip, &shown->layout);
}

static int add_all_chips(const struct request *req, struct panel *panel)
{
	struct catalog catalog;
	int ret = 0;

	if (catalog_read(req->session->board, &catalog))
		return -1;
	if (!catalog.count)
		ret = error_set("there are no chips; 'mcs85ctl create' makes one");
	if (catalog.count > SHOWN_CHIPS_MAX)
		ret = error_set("there are %zu chips; name at most %d of them", catalog.count,
				SHOWN_CHIPS_MAX);
	for (size_t i = 0; i < catalog.count && !ret; i++)
		ret = add_chip(req, panel, catalog.entries[i].name);
	free(catalog.entries);
	return ret;
}

static int show_panel(const struct request *req, struct panel *panel)
{
	if (!req->num_args && add_all_chips(req, panel))
		return -1;
	for (int i = 0; i < req->num_args; i++)
		if (add_chip(req, panel, req->args[i]))
			return -1;

	stop_catch();
	if (panel_view_open())
		return -1;
	interact(panel, req->session->board);
	panel_view_close();
	return 0;
}

/* Only ports A and B have pins enough. */
static int parse_digits(const char *text, struct digits *digits)
{
	*digits = (struct digits){};
	for (const char *next = text; next; digits->count++) {
		size_t len = strcspn(next, ",");
		const struct pins *port = NULL;

		for (unsigned int i = 0; i < ARRAY_SIZE(digits->ports); i++)
			if (len == 2 && !strncasecmp(next, port_pins(i)->name, len))
				port = port_pins(i);
		if (!port || port == digits->ports[0] || port == digits->ports[1])
			return error_set("--seg7 takes PA, PB, or both as PA,PB; not '%.64s'",
					 text);
		digits->ports[digits->count] = port;
		next = next[len] ? next + len + 1 : NULL;
	}
	return 0;
}

static int parse_panel(struct request *req)
{
	struct digits digits;

	return parse_chip_names(req) ?: parse_digits(req->options[OPT_SEG7], &digits);
}

static int run_panel(struct request *req)
{
	struct panel *panel = calloc(1, sizeof(*panel));
	int ret;

	if (!panel)
		return error_no_memory();
	ret = parse_digits(req->options[OPT_SEG7], &panel->digits) ?: show_panel(req, panel);
	for (int i = 0; i < panel->count; i++)
		mcs85_chip_close(panel->chips[i].chip);
	free(panel);
	return ret;
}

const struct command panel_command = {
	.name = "panel",
	.usage = "[CHIP...] [--seg7 PA,PB]",
	.summary = "Show live LEDs, switches and registers",
	.max_args = SHOWN_CHIPS_MAX,
	.options = OPT(SEG7),
	.parse = parse_panel,
	.run = run_panel,
};
