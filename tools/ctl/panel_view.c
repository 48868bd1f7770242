// SPDX-License-Identifier: GPL-2.0-only
#include <curses.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/ctl/describe.h"
#include "tools/ctl/dump.h"
#include "tools/ctl/panel.h"

#define COLS_MIN	80
#define LINES_MIN	20

/* A seven-segment digit, with the letter of each segment in its place, and h for the point */
static const char *const digit_shape[] = {
	" aaaa   ",
	"f    b  ",
	" gggg   ",
	"e    c  ",
	" dddd  h",
};

enum row {
	ROW_TABS,
	ROW_PORTS,
	ROW_BITS,
	ROW_LEDS,
	ROW_DRIVERS,
	ROW_SWITCHES,
	ROW_LINE,
	ROW_TEXT,
};

enum colour { LED_ON = 1, LABEL, ALARM };

#define LED_LIT		(COLOR_PAIR(LED_ON) | A_REVERSE | A_BOLD)

static SCREEN *screen;

unsigned int panel_pin(struct mcs85_chip *chip, unsigned int cursor)
{
	for (unsigned int i = 0; i < num_ports(chip); i++) {
		const struct pins *port = port_pins(i);

		if (cursor < port->first + port->width)
			return 2 * port->first + port->width - 1 - cursor;
	}
	return cursor;
}

int panel_view_open(void)
{
	if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
		return error_set("panel needs a terminal; 'mcs85ctl show' prints the same state");

	screen = newterm(NULL, stdout, stdin);
	if (!screen)
		return error_set("unknown terminal type '%.64s'; try TERM=xterm",
				 getenv("TERM") ?: "");
	cbreak();
	noecho();
	keypad(stdscr, true);
	nodelay(stdscr, true);
	curs_set(0);

	if (start_color() == OK) {
		short background = use_default_colors() == OK ? -1 : COLOR_BLACK;

		init_pair(LED_ON, COLOR_GREEN, background);
		init_pair(LABEL, COLOR_CYAN, background);
		init_pair(ALARM, COLOR_RED, background);
	}
	return 0;
}

void panel_view_close(void)
{
	endwin();
	delscreen(screen);
}

/* Cut at the right edge; curses would wrap. */
static void put(int row, int column, attr_t look, const char *text)
{
	if (column >= COLS)
		return;
	attrset(look);
	mvaddnstr(row, column, text, COLS - column);
}

static void put_digit(int row, int column, attr_t look, unsigned int digit)
{
	const char text[] = { '0' + digit, '\0' };

	put(row, column, look, text);
}

static void draw_tabs(const struct panel *panel)
{
	struct mcs85_chip *chip = panel->chips[panel->current].chip;
	int first = panel->current, column = 0, room;
	struct line_text type;
	char text[64];

	room = COLS - strlen(describe_type(chip, ",", &type));
	put(ROW_TABS, room, A_NORMAL, type.text);

	/* Go back as far as still leaves room for the current chip. */
	for (int used = strlen(chip->info.name) + 2; first > 0; first--) {
		used += strlen(panel->chips[first - 1].chip->info.name) + 2;
		if (used >= room)
			break;
	}
	for (int i = first; i < panel->count; i++) {
		int len = snprintf(text, sizeof(text), " %s ", panel->chips[i].chip->info.name);

		if (column + len >= room)
			break;
		put(ROW_TABS, column, i == panel->current ? A_REVERSE | A_BOLD : A_NORMAL, text);
		column += len;
	}
}

static void draw_pin(const struct panel_chip *shown, unsigned int cursor, int column)
{
	static const char *const drivers[] = {
		[BY_CHIP] = "o", [BY_GPIO] = "g", [BY_WIRE] = "w", [BY_NET] = "n", [BY_REST] = "i",
	};
	unsigned int pin = panel_pin(shown->chip, cursor);
	const struct mcs85_state *state = &shown->state;
	bool high = state->levels & BIT(pin);

	put_digit(ROW_LEDS, column, high ? LED_LIT : A_DIM, high);
	if ((state->contention | state->shorted) & BIT(pin))
		put(ROW_DRIVERS, column, COLOR_PAIR(ALARM) | A_BOLD, "!");
	else
		put(ROW_DRIVERS, column, A_NORMAL, drivers[pin_driver(state, pin)]);

	put_digit(ROW_SWITCHES, column, state->closed & BIT(pin) ? A_BOLD : A_DIM,
		  !!(state->rest & BIT(pin)));
	if (cursor == shown->cursor) {
		put(ROW_SWITCHES, column - 1, A_BOLD, "[");
		put(ROW_SWITCHES, column + 1, A_BOLD, "]");
	}
}

/* From P0 on, each under its number, whose tens are in the row of the ports' names. */
static void draw_header_pins(const struct panel_chip *shown)
{
	put(ROW_BITS, 0, COLOR_PAIR(LABEL), "P");
	for (unsigned int pin = 0; pin < shown->chip->info.num_pins; pin++) {
		int column = LABEL_WIDTH + 2 * pin;

		if (pin >= 10)
			put_digit(ROW_PORTS, column, COLOR_PAIR(LABEL), pin / 10);
		put_digit(ROW_BITS, column, COLOR_PAIR(LABEL), pin % 10);
		draw_pin(shown, pin, column);
	}
}

static void draw_pins(const struct panel_chip *shown)
{
	struct mcs85_chip *chip = shown->chip;
	unsigned int cursor = 0;
	int column = LABEL_WIDTH;

	put(ROW_LEDS, 0, COLOR_PAIR(LABEL), "level");
	put(ROW_DRIVERS, 0, COLOR_PAIR(LABEL), "in/out");
	put(ROW_SWITCHES, 0, COLOR_PAIR(LABEL), "switch");

	if (!num_ports(chip)) {
		draw_header_pins(shown);
		return;
	}
	for (unsigned int i = 0; i < num_ports(chip); i++, column += 3) {
		put(ROW_PORTS, column, COLOR_PAIR(LABEL), port_pins(i)->name);
		for (unsigned int bit = port_pins(i)->width; bit--; column += 2) {
			put_digit(ROW_BITS, column, COLOR_PAIR(LABEL), bit);
			draw_pin(shown, cursor++, column);
		}
	}

	if (has_timer(chip)) {
		put(ROW_PORTS, column, COLOR_PAIR(LABEL), "TIMER");
		put(ROW_BITS, column, COLOR_PAIR(LABEL), "IN OUT");
		draw_pin(shown, cursor++, column);
		draw_pin(shown, cursor++, column + 4);
		column += 9;
	}
	put(ROW_PORTS, column, COLOR_PAIR(LABEL), "RESET");
	draw_pin(shown, cursor, column + 2);
}

/* The name and the hog of the line under the cursor, if it has either. */
static void draw_line(const struct panel_chip *shown)
{
	unsigned int pin = panel_pin(shown->chip, shown->cursor);
	struct line_text line;

	if (!describe_line(shown->chip, &shown->layout, pin, &line))
		return;
	put(ROW_LINE, 0, COLOR_PAIR(LABEL), "line");
	put(ROW_LINE, LABEL_WIDTH, A_NORMAL, line.text);
}

/* Bit 0 of @segments lights a. */
static void draw_digit(int top, int left, unsigned int segments)
{
	static const char *const strokes[] = { "-", "|", "|", "-", "|", "|", "-", "." };

	for (size_t row = 0; row < ARRAY_SIZE(digit_shape); row++) {
		for (int column = 0; digit_shape[row][column]; column++) {
			int segment = digit_shape[row][column] - 'a';

			if (segment >= 0 && (segments & BIT(segment)))
				put(top + row, left + column, LED_LIT, strokes[segment]);
		}
	}
}

/* This and the next return the first row that they leave free. */
static int draw_digits(const struct panel_chip *shown, const struct digits *digits, int top)
{
	for (unsigned int i = 0; i < digits->count; i++) {
		const struct pins *port = digits->ports[i];

		put(top + 2, 3 * i, COLOR_PAIR(LABEL), port->name);
		draw_digit(top, LABEL_WIDTH + i * (strlen(digit_shape[0]) + 2),
			   pins_value(port, shown->state.levels));
	}
	return digits->count ? top + (int)ARRAY_SIZE(digit_shape) : top;
}

static int draw_description(const struct panel_chip *shown, int row, int end)
{
	struct description desc;

	describe(shown->chip, &shown->state, &desc);
	for (int i = 0; i < desc.count && row < end; i++, row++) {
		bool alarm = !strcmp(desc.lines[i].label, "warning");

		put(row, 0, COLOR_PAIR(alarm ? ALARM : LABEL), desc.lines[i].label);
		put(row, LABEL_WIDTH, A_NORMAL, desc.lines[i].text);
	}
	return row;
}

static void draw_memory(struct panel_chip *shown, int row, int rows)
{
	int all_rows = shown->chip->info.mem_size / MEMORY_ROW;
	struct memory_row line;

	if (shown->first_row > all_rows - rows)
		shown->first_row = all_rows - rows;
	if (shown->first_row < 0)
		shown->first_row = 0;

	for (int i = 0; i < rows && shown->first_row + i < all_rows; i++) {
		memory_format_row(shown->memory, (shown->first_row + i) * MEMORY_ROW, &line);
		put(row + i, 0, A_NORMAL, line.text);
		mvchgat(row + i, 0, 4, A_NORMAL, LABEL, NULL);
	}
}

static void draw_keys(const struct panel *panel)
{
	static const char *const help[] = {
		"left/right pin  space flip  p pulse  up/down memory  tab chip  q quit",
		"a/b strobe  c pause clock  t tick  T tick 100  e tick to the next edge",
	};
	const struct panel_chip *shown = &panel->chips[panel->current];

	put(LINES - 1, 0, A_DIM, help[0]);
	if (panel->message.text[0])
		put(LINES - 2, 0, COLOR_PAIR(ALARM) | A_BOLD, panel->message.text);
	else if (has_timer(shown->chip))
		put(LINES - 2, 0, A_DIM, help[1]);
}

static void draw_chip(struct panel *panel)
{
	struct panel_chip *shown = &panel->chips[panel->current];
	int end = LINES - 2, row;

	if (shown->gone) {
		put(ROW_LEDS, 0, COLOR_PAIR(ALARM), "This chip has been destroyed.");
		return;
	}
	draw_pins(shown);
	draw_line(shown);
	row = num_ports(shown->chip) ? draw_digits(shown, &panel->digits, ROW_TEXT) : ROW_TEXT;
	row = draw_description(shown, row, end) + 1;
	panel->memory_rows = end > row ? end - row : 0;
	draw_memory(shown, row, panel->memory_rows);
}

void panel_view_draw(struct panel *panel)
{
	attrset(A_NORMAL);
	erase();
	if (COLS < COLS_MIN || LINES < LINES_MIN) {
		printw("The panel needs %dx%d; this terminal is %dx%d. q quits.", COLS_MIN,
		       LINES_MIN, COLS, LINES);
	} else {
		draw_tabs(panel);
		draw_chip(panel);
		draw_keys(panel);
	}
	refresh();
}
