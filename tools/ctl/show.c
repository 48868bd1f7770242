// SPDX-License-Identifier: GPL-2.0-only
/* list and show, for people and as JSON. */
#include <stdlib.h>
#include <string.h>

#include "tools/common/chip_json.h"
#include "tools/ctl/commands.h"
#include "tools/ctl/describe.h"
#include "tools/lib/device.h"
#include "tools/lib/formats/words.h"

static void print_wires(const struct wires *wires, const char *label)
{
	wires_print(wires, label, " -> ", " (inverted)", stdout);
}

static void net_print(const struct net *net, void *label)
{
	net_print_pins(net, label, stdout);
	printf("(pull %s)\n", net_pull_name(net));
}

/* Both print as text if @json is NULL. */
static int list_wires(struct mcs85_chip *chip, struct json *json)
{
	struct wires wires;

	if (wires_read(chip, &wires))
		return -1;
	if (json)
		wires_json(&wires, json);
	else
		print_wires(&wires, "wire ");
	return 0;
}

static int list_nets(struct mcs85_chip *chip, struct json *json)
{
	return json ? nets_visit(chip, NETS_OWN, net_json, json) :
		      nets_visit(chip, NETS_OWN, net_print, "net ");
}

/* Anyone may list chips, but their connections need access to them. That is warned of once. */
static void list_each(const struct request *req, const struct catalog *catalog,
		      int (*list)(struct mcs85_chip *chip, struct json *json),
		      struct json *json, bool *warned)
{
	struct mcs85_board *board = req->session->board;

	for (size_t i = 0; i < catalog->count; i++) {
		const char *name = catalog->entries[i].name;
		struct mcs85_chip *chip __closes =
			mcs85_chip_open(board, name, MCS85_OPEN_READ_ONLY);

		if ((!chip || list(chip, json)) && !*warned && !chip_has_gone()) {
			request_warn(req, "wires may be missing: %s", mcs85_error());
			*warned = true;
		}
	}
}

static void device_json(struct mcs85_device *device, struct json *json)
{
	char *rest = device->properties;

	json_open(json, NULL, '{');
	json_string(json, "name", device->name);
	json_string(json, "driver", device->driver);
	json_open(json, "properties", '[');
	while (rest && *rest)
		json_string(json, NULL, strsep(&rest, "\n"));
	json_close(json, ']');
	json_bool(json, "shared", device->flags & MCS85_BIND_SHARED);
	json_string(json, "path", device->path);
	json_close(json, '}');
}

static void list_json(const struct request *req, const struct catalog *catalog,
		      struct mcs85_device **devices)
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
	json_open(&json, "devices", '[');
	while (*devices)
		device_json(*devices++, &json);
	json_close(&json, ']');
	json_close(&json, '}');
}

static void widen(int *width, const char *text)
{
	if ((int)strlen(text) > *width)
		*width = strlen(text);
}

static void list_text(const struct request *req, const struct catalog *catalog,
		      struct mcs85_device **devices)
{
	int width = strlen("NAME"), type_width = strlen("TYPE");
	bool warned = false;

	for (size_t i = 0; i < catalog->count; i++) {
		widen(&width, catalog->entries[i].name);
		widen(&type_width, type_name(catalog->entries[i].type));
	}

	printf("%-*s  %-*s  CLOCK     GPIO\n", width, "NAME", type_width, "TYPE");
	for (size_t i = 0; i < catalog->count; i++) {
		const struct mcs85_entry *entry = &catalog->entries[i];

		printf("%-*s  %-*s  ", width, entry->name, type_width, type_name(entry->type));
		if (type_has_timer(entry->type) && entry->clock_hz)
			printf("%-8u", entry->clock_hz);
		else
			printf("%-8s", type_has_timer(entry->type) ? "external" : "-");
		printf("  %s\n", gpio_names[entry->gpio]);
	}
	list_each(req, catalog, list_wires, NULL, &warned);
	list_each(req, catalog, list_nets, NULL, &warned);
	while (*devices)
		device_print(*devices++, stdout);
}

static int run_list(struct request *req)
{
	struct mcs85_device **devices = mcs85_board_devices(req->session->board);
	struct catalog catalog;

	if (!devices || catalog_read(req->session->board, &catalog)) {
		free(devices);
		return error_result(-1);
	}
	if (req->options[OPT_JSON])
		list_json(req, &catalog, devices);
	else
		list_text(req, &catalog, devices);
	free(catalog.entries);
	free(devices);
	return 0;
}

static void show_pins(struct mcs85_chip *chip, const char *label, __u32 mask)
{
	struct pin_list list;

	if (mask)
		printf("%-*s%s\n", LABEL_WIDTH, label, pins_list(chip, mask, &list));
}

static void show_layout(struct mcs85_chip *chip, const struct mcs85_layout *layout)
{
	struct line_text line;
	struct quoted quoted;

	if (*layout->label)
		printf("%-*s%s\n", LABEL_WIDTH, "label", script_quote(layout->label, &quoted));
	if (layout->num_lines)
		printf("%-*s%u\n", LABEL_WIDTH, "lines", layout->num_lines);
	if (layout->flags & MCS85_LAYOUT_REVERT_OUTPUTS)
		printf("%-*s%s\n", LABEL_WIDTH, "outputs", "revert when they are freed");
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++)
		if (describe_line(chip, layout, pin, &line))
			printf("%-*s%s\n", LABEL_WIDTH, "line", line.text);
}

static int show_text(struct mcs85_chip *chip)
{
	struct mcs85_layout layout;
	struct mcs85_state state;
	struct description desc;
	struct line_text type;
	struct wires wires;

	if (chip_state(chip, &state) || chip_layout(chip, &layout) || wires_read(chip, &wires))
		return -1;
	printf("%-*s%s: %s\n", LABEL_WIDTH, "chip", chip->info.name,
	       describe_type(chip, " with", &type));
	describe(chip, &state, &desc);
	for (int i = 0; i < desc.count; i++)
		printf("%-*s%s\n", LABEL_WIDTH, desc.lines[i].label, desc.lines[i].text);

	show_pins(chip, "high", state.levels);
	show_pins(chip, "drives", state.chip_driven);
	show_pins(chip, "gpio out", state.line_driven);
	show_pins(chip, "closed", state.closed);
	/* Only pulls that are not those of a new chip, or of a net */
	show_pins(chip, "pullup", state.pulls & ~default_pulls(chip) & ~state.netted);
	show_pins(chip, "pulldown", ~state.pulls & default_pulls(chip) & ~state.netted);
	print_wires(&wires, "wire     ");
	if (nets_visit(chip, NETS_ALL, net_print, "net      "))
		return -1;
	show_layout(chip, &layout);
	return 0;
}

static int run_show(struct request *req)
{
	struct json json = { .file = stdout };

	if (req->options[OPT_JSON])
		return chip_json(req->session->board, req->chip, NULL, &json);
	return show_text(req->chip);
}

const struct command list_command = {
	.name = "list",
	.usage = "[--json]",
	.summary = "List the chips, wires, nets and bound devices",
	.options = OPT(JSON),
	.run = run_list,
};

const struct command show_command = {
	.name = "show",
	.usage = "CHIP [--json]",
	.summary = "Decode a chip's state, without disturbing it",
	.min_args = 1,
	.max_args = 1,
	.options = OPT(JSON),
	.access = READS_CHIP,
	.run = run_show,
};
