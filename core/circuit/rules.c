// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Checks of names, layouts and requests. Operations and snapshots are checked in their own files.
 */
#include "internal.h"

#define LETTERS		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

/* A chip's name must not pass for a gpiochip's node, or for another chip's cpu side. */
const char *circuit_name_fault(const char *name)
{
	size_t length = strlen(name);

	if (length > MCS85_NAME_MAX)
		return "is longer than 20 characters";
	if (!strspn(name, LETTERS))
		return "does not start with a letter";
	if (strspn(name, LETTERS "0123456789_-") < length)
		return "may hold only letters, digits, '_' and '-'";
	if (!strncmp(name, "gpiochip", 8))
		return "may not start with 'gpiochip'";
	if (length >= 4 && !strcmp(name + length - 4, "-cpu"))
		return "may not end in '-cpu'";
	return NULL;
}

/* For a label, a line's name or a consumer. @text may lack its NUL. */
const char *circuit_gpio_name_fault(const char *text)
{
	size_t i;

	for (i = 0; text[i]; i++) {
		if (text[i] < ' ' || text[i] > '~')
			return "may hold only printable ASCII";
		if (i == MCS85_GPIO_NAME_MAX)
			return "is longer than 31 characters";
	}
	return NULL;
}

static const char *line_fault(const struct mcs85_line *line, bool exists, bool chip_drives)
{
	if (circuit_gpio_name_fault(line->name))
		return "a line's name is too long, or is not printable ASCII";
	if (circuit_gpio_name_fault(line->consumer))
		return "a consumer is too long, or is not printable ASCII";
	if (line->hog > MCS85_HOG_HIGH || (line->flags & ~MCS85_LINE_UNNAMED))
		return "a line has an unknown hog or flag";
	if (line->flags && *line->name)
		return "an unnamed line has a name";
	if (!line->hog && *line->consumer)
		return "a line has a consumer, but no hog";
	if (!exists && (*line->name || line->flags))
		return "a pin past the last line is named";
	if (!exists && line->hog)
		return "a pin past the last line has a hog";
	if (chip_drives && line->hog > MCS85_HOG_INPUT)
		return "the chip drives TIMER_OUT, so a hog there can only be an input";
	return NULL;
}

const char *circuit_layout_fault(const struct mcs85_layout *layout, const struct mcs85_part *part)
{
	const char *fault = NULL;
	unsigned int pin;

	if (layout->flags & ~MCS85_LAYOUT_REVERT_OUTPUTS)
		return "the layout has an unknown flag";
	if (circuit_gpio_name_fault(layout->label))
		return "the label is too long, or is not printable ASCII";
	if (layout->num_lines > part->num_pins)
		return "there are more lines than the chip has pins";
	for (pin = 0; pin < MCS85_LINES_MAX && !fault; pin++)
		fault = line_fault(&layout->lines[pin], pin < (layout->num_lines ?: part->num_pins),
				   part->output_pin >> pin & 1);
	return fault;
}

int circuit_check_watch(const struct mcs85_part *part, const struct mcs85_watch *request)
{
	uint32_t pins = request->rising | request->falling;

	if (request->flags || request->reserved || !pins || pins >> part->num_pins ||
	    !request->queue_size || request->queue_size > MCS85_WATCH_QUEUE_MAX)
		return -EINVAL;
	return 0;
}

int circuit_check_stimulus(const struct mcs85_part *part, bool writable,
			   const struct mcs85_stimulus *request)
{
	uint32_t flags = request->flags, drives = flags ? circuit_all_pins(part) : 0, least = 1;

	if (flags == (MCS85_STIMULUS_DIALOGUE | MCS85_STIMULUS_HOLDS_TICKS))
		least = 2 * MCS85_INSTANT_STEPS_MAX;
	else if (flags & ~MCS85_STIMULUS_DIALOGUE)
		return -EINVAL;
	if (request->axis > MCS85_AXIS_CLOCKS || (request->drives & ~drives) || request->reserved ||
	    request->queue_size < least || request->queue_size > MCS85_STIMULUS_QUEUE_MAX)
		return -EINVAL;
	if (request->axis == MCS85_AXIS_CLOCKS && !part->has_timer)
		return -EOPNOTSUPP;
	return writable ? 0 : -EBADF;
}

int circuit_check_clock(const struct mcs85_part *part, bool writable,
			const struct mcs85_clock *request)
{
	if ((request->flags & ~MCS85_CLOCK_BORROW) || request->reserved ||
	    request->hz > MCS85_CLOCK_HZ_MAX)
		return -EINVAL;
	if (!part->has_timer)
		return -EOPNOTSUPP;
	return writable ? 0 : -EBADF;
}

int circuit_check_load(const struct mcs85_part *part, bool writable,
		       const struct mcs85_load *request)
{
	if (request->flags || request->reserved)
		return -EINVAL;
	if (part->memory == MCS85_RAM || !part->mem_size)
		return -EOPNOTSUPP;
	if (!writable)
		return -EBADF;
	return request->size > part->mem_size ? -EFBIG : 0;
}

int circuit_check_wire_request(bool writable, const struct mcs85_wire *request)
{
	bool changes = request->action != MCS85_WIRE_GET;

	if (request->action < MCS85_WIRE_ADD || request->action > MCS85_WIRE_GET ||
	    request->reserved)
		return -EINVAL;
	if (changes && ((request->flags & ~MCS85_WIRE_INVERT) ||
			!is_zero(request->src_name, sizeof(request->src_name))))
		return -EINVAL;
	if (request->action != MCS85_WIRE_ADD && request->src_fd)
		return -EINVAL;
	if (request->action == MCS85_WIRE_REMOVE && (request->flags || request->src_pin))
		return -EINVAL;
	return changes && !writable ? -EBADF : 0;
}

int circuit_check_net_request(bool writable, const struct mcs85_net *request)
{
	if (request->action < MCS85_NET_ADD || request->action > MCS85_NET_GET || request->reserved)
		return -EINVAL;
	if (request->action == MCS85_NET_GET)
		return 0;
	if (request->action == MCS85_NET_REMOVE ?
	    request->flags || request->count || request->others :
	    request->flags & ~MCS85_NET_PULL_DOWN)
		return -EINVAL;
	if (!writable)
		return -EBADF;
	return request->count < MCS85_NET_PINS_MAX ? 0 : -ENOSPC;
}
