// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "tools/ctl/describe.h"
#include "tools/lib/formats/words.h"

static const char *const port_labels[PORTS_MAX] = { "port A", "port B", "port C" };

static const char *const timer_modes[] = {
	"single square wave", "square wave", "single pulse", "pulses",
};

static const char *port_c_mode_name(const struct mcs85_state *state)
{
	static const char *const names[] = {
		[ALT1] = "ALT1", [ALT2] = "ALT2", [ALT3] = "ALT3", [ALT4] = "ALT4",
	};

	return names[port_c_mode(state)];
}

const char *describe_type(const struct mcs85_chip *chip, const char *joint, struct line_text *text)
{
	const struct mcs85_info *info = &chip->info;

	if (info->mem_size)
		sprintf(text->text, "%u%s %u bytes of %s", info->type, joint, info->mem_size,
			info->features & MCS85_FEAT_RAM ? "RAM" :
			info->features & MCS85_FEAT_EPROM ? "EPROM" : "ROM");
	else
		sprintf(text->text, "%s%s %u pins", type_name(info->type), joint, info->num_pins);
	return text->text;
}

/* Start a line, or with no @label go on with the last. */
__printf(3, 4) static void say(struct description *desc, const char *label, const char *format, ...)
{
	va_list args;
	char *text;
	size_t len;

	if (label)
		desc->lines[desc->count++].label = label;
	text = desc->lines[desc->count - 1].text;
	len = strlen(text);

	va_start(args, format);
	vsnprintf(text + len, sizeof(desc->lines->text) - len, format, args);
	va_end(args);
}

static void describe_command(const struct mcs85_state *state, struct description *desc)
{
	static const char *const timer_commands[] = {
		"", ", timer STOP", ", timer STOP AFTER TC", ", timer START",
	};
	__u8 command = state->command;

	say(desc, "command", "0x%02x  A %s, B %s, C %s, INTE A %d, INTE B %d%s", command,
	    command & BIT(0) ? "out" : "in", command & BIT(1) ? "out" : "in",
	    port_c_mode_name(state), !!(command & BIT(4)), !!(command & BIT(5)),
	    timer_commands[command >> 6]);
}

static void describe_status(const struct mcs85_state *state, struct description *desc)
{
	static const char *const bits[] = {
		"INTR A", "BF A", "INTE A", "INTR B", "BF B", "INTE B", "TIMER",
	};
	const char *separator = "";

	say(desc, "status", "0x%02x  %s", state->status, state->status ? "" : "no flags");
	for (size_t bit = 0; bit < ARRAY_SIZE(bits); bit++) {
		if (state->status & BIT(bit)) {
			say(desc, NULL, "%s%s", separator, bits[bit]);
			separator = ", ";
		}
	}
}

static void describe_8155_port(const struct mcs85_state *state, int index, struct description *desc)
{
	const struct mcs85_port_state *port = &state->port[index];
	unsigned int handshake = state->levels >> (MCS85_8155_PIN_INTR_A + 3 * index);
	const char *direction = port->outputs ? "output" : "input";

	say(desc, port_labels[index], "0x%02x  ", pins_value(port_pins(index), state->levels));
	if (!(port->flags & MCS85_PORT_STROBED)) {
		say(desc, NULL, "%s", direction);
		return;
	}
	say(desc, NULL, "strobed %s, latch 0x%02x, INTR %d, BF %d, /STB %d", direction,
	    port->outputs ? port->latch : port->input,
	    !!(handshake & BIT(0)), !!(handshake & BIT(1)), !!(handshake & BIT(2)));
}

static void describe_timer(const struct mcs85_state *state, struct description *desc)
{
	const struct mcs85_timer_state *timer = &state->timer;
	bool repeats = timer_mode(timer->active) & 1;

	say(desc, "count", "0x%04x  %s, %u clocks", timer->written,
	    timer_modes[timer_mode(timer->written)], timer_count(timer->written));

	say(desc, "timer", "0x%04x  ", timer->counter);
	if (!(timer->flags & MCS85_TIMER_RUNNING)) {
		say(desc, NULL, "stopped");
		return;
	}
	say(desc, NULL, "running: %s, %u clocks", timer_modes[timer_mode(timer->active)],
	    timer_count(timer->active));
	if (state->clock_hz && repeats)
		say(desc, NULL, ", %.7g Hz", (double)state->clock_hz / timer_count(timer->active));

	say(desc, "next", "TIMER OUT %s in %u",
	    state->levels & BIT(MCS85_8155_PIN_TIMER_OUT) ? "falls" : "rises", timer->next_change);
	if (timer->flags & MCS85_TIMER_PENDING_STOP)
		say(desc, NULL, "; then stop");
	if (timer->flags & MCS85_TIMER_PENDING_START)
		say(desc, NULL, "; then %s, %u clocks", timer_modes[timer_mode(timer->pending)],
		    timer_count(timer->pending));
}

static void describe_8155(const struct mcs85_state *state, struct description *desc)
{
	static const char *const port_c_uses[] = {
		[ALT1] = "input",
		[ALT2] = "output",
		[ALT3] = "PC0-2 handshake of A, PC3-5 output",
		[ALT4] = "PC0-2 handshake of A, PC3-5 handshake of B",
	};

	describe_command(state, desc);
	describe_status(state, desc);
	describe_8155_port(state, 0, desc);
	describe_8155_port(state, 1, desc);
	say(desc, port_labels[2], "0x%02x  %s", pins_value(port_pins(2), state->levels),
	    port_c_uses[port_c_mode(state)]);

	if (state->clock_hz)
		say(desc, "clock", "%u Hz", state->clock_hz);
	else
		say(desc, "clock", "external");
	say(desc, NULL, ", %llu so far", state->clocks);
	describe_timer(state, desc);
}

static void describe_8355(const struct mcs85_state *state, struct description *desc)
{
	for (int i = 0; i < 2; i++)
		say(desc, port_labels[i], "0x%02x  DDR 0x%02x, latch 0x%02x",
		    pins_value(port_pins(i), state->levels), state->port[i].outputs,
		    state->port[i].latch);
}

void describe(const struct mcs85_chip *chip, const struct mcs85_state *state,
	      struct description *desc)
{
	struct pin_list list;

	memset(desc, 0, sizeof(*desc));
	if (has_timer(chip))
		describe_8155(state, desc);
	else if (num_ports(chip))
		describe_8355(state, desc);

	if (state->flags & MCS85_STATE_IN_RESET)
		say(desc, "warning", "held in reset: the RESET pin is high");
	if (state->contention)
		say(desc, "warning", "contention: the chip overrules a line or wire on %s",
		    pins_list(chip, state->contention, &list));
	if (state->shorted)
		say(desc, "warning", "short: drivers disagree on %s",
		    pins_list(chip, state->shorted, &list));
	if (state->slipped_ns)
		say(desc, "warning", "slipped_ns %llu: its clocks paused, as they were too fast",
		    state->slipped_ns);
	if (state->irq_lost)
		say(desc, "warning", "irq_lost %llu: edges that reached no handler",
		    state->irq_lost);
	if (state->irq_unordered)
		say(desc, "warning", "irq_unordered %llu: edges that reached a handler out of turn",
		    state->irq_unordered);
}

const char *describe_line(const struct mcs85_chip *chip, const struct mcs85_layout *layout,
			  unsigned int pin, struct line_text *text)
{
	const struct mcs85_line *line = &layout->lines[pin];
	char *end = stpcpy(text->text, pin_name(chip, pin));
	struct quoted quoted;

	if (!*line->name && !line->flags && !line->hog)
		return NULL;
	if (*line->name || line->flags)
		end += sprintf(end, " %s", script_quote(line->name, &quoted));
	if (line->hog)
		end += sprintf(end, ", hog %s", hog_names[line->hog]);
	if (*line->consumer)
		sprintf(end, ":%s", script_quote(line->consumer, &quoted));
	return text->text;
}
