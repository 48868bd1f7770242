// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "tools/common/chip_json.h"
#include "tools/lib/state.h"

void entry_json(const struct mcs85_entry *entry, struct json *json)
{
	json_string(json, "name", entry->name);
	if (entry->type == MCS85_TYPE_HEADER)
		json_string(json, "type", type_name(entry->type));
	else
		json_number(json, "type", entry->type);
	if (type_has_timer(entry->type))
		json_number(json, "clock_hz", entry->clock_hz);
	else
		json_null(json, "clock_hz");
	json_string(json, "gpio", gpio_names[entry->gpio]);
	json_string(json, "pins_gpiochip", entry->pins_gpiochip);
	json_string(json, "cpu_gpiochip", entry->cpu_gpiochip);
}

static void pin_json(struct json *json, const char *key, const char *chip, const char *pin)
{
	char text[2 * MCS85_NAME_SIZE];

	snprintf(text, sizeof(text), "%.31s.%s", chip, pin);
	json_string(json, key, text);
}

void wires_json(const struct wires *wires, struct json *json)
{
	const struct mcs85_chip *chip = wires->chip;

	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		const struct named_pin *from = &wires->to[pin].from;

		if (!*from->chip)
			continue;
		json_open(json, NULL, '{');
		pin_json(json, "from", from->chip, named_pin_name(from));
		pin_json(json, "to", chip->info.name, pin_name(chip, pin));
		json_bool(json, "invert", wires->to[pin].invert);
		json_close(json, '}');
	}
}

void net_json(const struct net *net, void *json)
{
	json_open(json, NULL, '{');
	json_open(json, "pins", '[');
	for (const struct named_pin *each = net->pins; each < net->pins + net->count; each++)
		pin_json(json, NULL, each->chip, named_pin_name(each));
	json_close(json, ']');
	json_string(json, "pull", net_pull_name(net));
	json_close(json, '}');
}

static void layout_json(struct mcs85_chip *chip, const struct mcs85_layout *layout,
			struct json *json)
{
	json_string(json, "label", label_of(chip, layout));
	json_number(json, "num_lines", num_lines_of(chip, layout));
	json_bool(json, "revert_outputs", layout->flags & MCS85_LAYOUT_REVERT_OUTPUTS);
}

static void layout_pin_json(struct mcs85_chip *chip, const struct mcs85_layout *layout,
			    unsigned int pin,
			    struct json *json)
{
	const struct mcs85_line *line = &layout->lines[pin];
	char name[2 * MCS85_NAME_SIZE];

	if (*line->name || line->flags || pin >= num_lines_of(chip, layout))
		strcpy(name, line->name);
	else
		snprintf(name, sizeof(name), "%s.%s", chip->info.name, pin_name(chip, pin));
	json_string(json, "line_name", name);
	json_string(json, "hog", hog_names[line->hog]);
	json_string(json, "hog_consumer", line->consumer);
}

static void ports_json(struct mcs85_chip *chip, const struct mcs85_state *state, struct json *json)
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

static void pins_json(struct mcs85_chip *chip, const struct mcs85_state *state,
		      const struct mcs85_layout *layout, struct json *json)
{
	static const char *const drivers[] = {
		[BY_CHIP] = "chip", [BY_GPIO] = "gpio", [BY_WIRE] = "wire", [BY_NET] = "net",
		[BY_REST] = "rest",
	};

	json_open(json, "pins", '{');
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		json_open(json, pin_name(chip, pin), '{');
		json_number(json, "level", !!(state->levels & BIT(pin)));
		json_string(json, "driver", drivers[pin_driver(state, pin)]);
		json_number(json, "rest", !!(state->rest & BIT(pin)));
		json_bool(json, "closed", state->closed & BIT(pin));
		json_string(json, "pull", state->pulls & BIT(pin) ? "up" : "down");
		json_bool(json, "contention", state->contention & BIT(pin));
		json_bool(json, "short", state->shorted & BIT(pin));
		layout_pin_json(chip, layout, pin, json);
		json_close(json, '}');
	}
	json_close(json, '}');
}

int chip_json(struct mcs85_board *board, struct mcs85_chip *chip, const char *key,
	      struct json *json)
{
	struct mcs85_layout layout;
	struct mcs85_entry entry;
	struct mcs85_state state;
	struct wires wires;

	if (chip_state(chip, &state) || chip_layout(chip, &layout) || wires_read(chip, &wires) ||
	    !catalog_find(board, chip->info.name, &entry))
		return -1;

	json_open(json, key, '{');
	entry_json(&entry, json);
	json_number(json, "memory_size", chip->info.mem_size);
	json_bool(json, "in_reset", state.flags & MCS85_STATE_IN_RESET);
	if (has_timer(chip)) {
		json_number(json, "command", state.command);
		json_number(json, "status", state.status);
		json_number(json, "clocks", state.clocks);
		timer_json(&state.timer, json);
	}
	ports_json(chip, &state, json);
	layout_json(chip, &layout, json);
	pins_json(chip, &state, &layout, json);
	json_open(json, "wires", '[');
	wires_json(&wires, json);
	json_close(json, ']');
	json_number(json, "irq_lost", state.irq_lost);
	json_number(json, "irq_unordered", state.irq_unordered);
	json_number(json, "slipped_ns", state.slipped_ns);
	json_open(json, "nets", '[');
	if (nets_visit(chip, NETS_ALL, net_json, json))
		return -1;
	json_close(json, ']');
	json_close(json, '}');
	return 0;
}
