// SPDX-License-Identifier: GPL-2.0-only
/* list and show, for people and as JSON. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "tools/ctl/describe.h"
#include "tools/lib/files/catalog.h"
#include "tools/lib/files/net.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/layout.h"
#include "tools/lib/script/wire.h"

static void entry_json(const struct mcs85_entry *entry, struct json *json)
{
	json_string(json, "name", entry->name);
	json_number(json, "type", entry->type);
	if (type_has_timer(entry->type))
		json_number(json, "clock_hz", entry->clock_hz);
	else
		json_null(json, "clock_hz");
	json_string(json, "gpio", catalog_gpio_name(entry->gpio));
	json_string(json, "pins_gpiochip", entry->pins_gpiochip);
	json_string(json, "cpu_gpiochip", entry->cpu_gpiochip);
}

/* Both print as text if @json is NULL. */
static int list_wires(const struct chip *chip, struct json *json, struct error *err)
{
	struct wires wires;

	if (wires_read(chip, &wires, err))
		return -1;
	if (json)
		wires_json(&wires, json);
	else
		wires_print(&wires, "wire ");
	return 0;
}

static int list_nets(const struct chip *chip, struct json *json, struct error *err)
{
	return json ? nets_visit(chip, NETS_OWN, net_json, json, err) :
		      nets_visit(chip, NETS_OWN, net_print, "net ", err);
}

/* Anyone may list chips, but their connections need access to them. That is warned of once. */
static void list_each(const struct request *req, const struct catalog *catalog,
		      int (*list)(const struct chip *chip, struct json *json, struct error *err),
		      struct json *json, bool *warned)
{
	for (size_t i = 0; i < catalog->count; i++) {
		struct mcs85_entry entry = {};
		struct error err = {};
		struct chip chip;

		if ((chip_open(&chip, catalog->entries[i].name, O_RDONLY, &err) ||
		     list(&chip, json, &err)) &&
		    !*warned && catalog_find(catalog->entries[i].name, &entry)) {
			request_warn(req, "wires may be missing: %s", err.text);
			*warned = true;
		}
		chip_close(&chip);
	}
}

static void list_json(const struct request *req, const struct catalog *catalog)
{
	struct json json = { .file = stdout };
	bool warned = false;

	json_open(&json, NULL, '{');
	json_open(&json, "chips", '[');
	for (size_t i = 0; i < catalog->count; i++) {
		json_open(&json, NULL, '{');
		entry_json(&catalog->entries[i], &json);
		json_close(&json, '}');
	}
	json_close(&json, ']');
	json_open(&json, "wires", '[');
	list_each(req, catalog, list_wires, &json, &warned);
	json_close(&json, ']');
	json_open(&json, "nets", '[');
	list_each(req, catalog, list_nets, &json, &warned);
	json_close(&json, ']');
	json_close(&json, '}');
}

static void list_text(const struct request *req, const struct catalog *catalog)
{
	int width = strlen("NAME");
	bool warned = false;

	for (size_t i = 0; i < catalog->count; i++)
		if ((int)strlen(catalog->entries[i].name) > width)
			width = strlen(catalog->entries[i].name);

	printf("%-*s  TYPE  CLOCK     GPIO\n", width, "NAME");
	for (size_t i = 0; i < catalog->count; i++) {
		const struct mcs85_entry *entry = &catalog->entries[i];

		printf("%-*s  %-4u  ", width, entry->name, entry->type);
		if (type_has_timer(entry->type) && entry->clock_hz)
			printf("%-8u", entry->clock_hz);
		else
			printf("%-8s", type_has_timer(entry->type) ? "external" : "-");
		printf("  %s\n", catalog_gpio_name(entry->gpio));
	}
	list_each(req, catalog, list_wires, NULL, &warned);
	list_each(req, catalog, list_nets, NULL, &warned);
}

static int run_list(struct request *req, struct error *err)
{
	struct catalog catalog;

	if (catalog_read(&catalog, err))
		return -1;
	if (req->options[OPT_JSON])
		list_json(req, &catalog);
	else
		list_text(req, &catalog);
	free(catalog.entries);
	return 0;
}

static void ports_json(const struct chip *chip, const struct mcs85_state *state,
		       struct json *json)
{
	json_open(json, "ports", '{');
	for (unsigned int i = 0; i < num_ports(chip); i++) {
		const struct mcs85_port_state *port = &state->port[i];

		json_open(json, port_pins(i)->name, '{');
		json_number(json, "levels", pins_value(port_pins(i), state->levels));
		json_number(json, "outputs", port->outputs);
		json_number(json, "latch", port->latch);
		json_bool(json, "strobed", port->flags & MCS85_PORT_STROBED);
		json_number(json, "input_latch", port->input);
		json_bool(json, "bf", port->flags & MCS85_PORT_BF);
		json_bool(json, "request", port->flags & MCS85_PORT_REQUEST);
		json_close(json, '}');
	}
	json_close(json, '}');
}

static void count_json(const char *key, __u16 word, struct json *json)
{
	json_open(json, key, '{');
	json_number(json, "mode", timer_mode(word));
	json_number(json, "count", word & COUNT_MASK);
	json_close(json, '}');
}

static void timer_json(const struct mcs85_timer_state *timer, struct json *json)
{
	json_open(json, "timer", '{');
	json_bool(json, "running", timer->flags & MCS85_TIMER_RUNNING);
	count_json("written", timer->written, json);
	count_json("active", timer->active, json);
	count_json("counter", timer->counter, json);
	if (timer->flags & MCS85_TIMER_PENDING_START)
		count_json("pending_start", timer->pending, json);
	else
		json_null(json, "pending_start");
	json_bool(json, "pending_stop", timer->flags & MCS85_TIMER_PENDING_STOP);
	json_number(json, "phase", timer->phase);
	json_number(json, "next_change", timer->next_change);
	json_close(json, '}');
}

static void pins_json(const struct chip *chip, const struct mcs85_state *state,
		      const struct mcs85_layout *layout, struct json *json)
{
	static const char *const drivers[] = {
		[BY_CHIP] = "chip", [BY_GPIO] = "gpio", [BY_WIRE] = "wire", [BY_NET] = "net",
		[BY_REST] = "rest",
	};

	json_open(json, "pins", '{');
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		json_open(json, pin_name(has_timer(chip), pin), '{');
		json_number(json, "level", !!(state->levels & BIT(pin)));
		json_string(json, "driver", drivers[pin_driver(state, pin)]);
		json_number(json, "rest", !!(state->rest & BIT(pin)));
		json_bool(json, "contention", state->contention & BIT(pin));
		json_bool(json, "short", state->shorted & BIT(pin));
		layout_pin_json(chip, layout, pin, json);
		json_close(json, '}');
	}
	json_close(json, '}');
}

static int show_json(const struct mcs85_entry *entry, const struct mcs85_state *state,
		     const struct mcs85_layout *layout, const struct wires *wires,
		     struct error *err)
{
	const struct chip *chip = wires->chip;
	struct json json = { .file = stdout };

	json_open(&json, NULL, '{');
	entry_json(entry, &json);
	json_number(&json, "memory_size", chip->info.mem_size);
	json_bool(&json, "in_reset", state->flags & MCS85_STATE_IN_RESET);
	if (has_timer(chip)) {
		json_number(&json, "command", state->command);
		json_number(&json, "status", state->status);
		json_number(&json, "clocks", state->clocks);
		timer_json(&state->timer, &json);
	}
	ports_json(chip, state, &json);
	layout_json(chip, layout, &json);
	pins_json(chip, state, layout, &json);
	json_open(&json, "wires", '[');
	wires_json(wires, &json);
	json_close(&json, ']');
	json_number(&json, "irq_lost", state->irq_lost);
	json_number(&json, "wire_lost", state->wire_lost);
	json_number(&json, "unsettled", state->unsettled);
	json_number(&json, "wire_missed", state->wire_missed);
	json_number(&json, "irq_unordered", state->irq_unordered);
	json_open(&json, "nets", '[');
	if (nets_visit(chip, NETS_ALL, net_json, &json, err))
		return -1;
	json_close(&json, ']');
	json_close(&json, '}');
	return 0;
}

static void show_pins(const struct chip *chip, const char *label, __u32 mask)
{
	struct pin_list list;

	if (mask)
		printf("%-*s%s\n", LABEL_WIDTH, label, pins_list(chip, mask, &list));
}

static int show_text(const struct mcs85_state *state, const struct mcs85_layout *layout,
		     const struct wires *wires, struct error *err)
{
	const struct chip *chip = wires->chip;
	struct description desc;

	printf("%-*s%s: %u with %u bytes of %s\n", LABEL_WIDTH, "chip", chip->info.name,
	       chip->info.type, chip->info.mem_size, memory_kind(chip));
	describe(chip, state, &desc);
	for (int i = 0; i < desc.count; i++)
		printf("%-*s%s\n", LABEL_WIDTH, desc.lines[i].label, desc.lines[i].text);

	show_pins(chip, "high", state->levels);
	show_pins(chip, "drives", state->chip_driven);
	show_pins(chip, "gpio out", state->line_driven);
	wires_print(wires, "wire     ");
	if (nets_visit(chip, NETS_ALL, net_print, "net      ", err))
		return -1;
	layout_print(chip, layout);
	return 0;
}

static int run_show(struct request *req, struct error *err)
{
	const struct chip *chip = &req->chip;
	struct mcs85_entry entry = {};
	struct mcs85_layout layout;
	struct mcs85_state state;
	struct wires wires;

	if (chip_state(chip, &state, err) || chip_layout(chip, &layout, err) ||
	    wires_read(chip, &wires, err))
		return -1;
	if (!req->options[OPT_JSON])
		return show_text(&state, &layout, &wires, err);

	if (!catalog_find(chip->info.name, &entry))
		return error_set(err, "cannot read " CHIP_CLASS_DIR "/%s; is sysfs mounted?",
				 chip->info.name);
	return show_json(&entry, &state, &layout, &wires, err);
}

const struct command list_command = {
	.name = "list",
	.usage = "[--json]",
	.summary = "List the chips, wires and nets",
	.options = BIT(OPT_JSON),
	.run = run_list,
};

const struct command show_command = {
	.name = "show",
	.usage = "CHIP [--json]",
	.summary = "Decode a chip's state, without disturbing it",
	.min_args = 1,
	.max_args = 1,
	.options = BIT(OPT_JSON),
	.access = READS_CHIP,
	.run = run_show,
};
