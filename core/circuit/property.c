// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Reading the properties of a bound device, and the limits on them. */
#include "host.h"
#include "property.h"
#include "rules.h"

#define NAME_CHARACTERS	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789,._+-#@"
#define FLAGS		"active-low, open-drain, open-source, pull-up, pull-down"
#define CPU_SUFFIX	"-cpu"
#define COUNT(array)	(sizeof(array) / sizeof(*(array)))

/* From <linux/input-event-codes.h> and <dt-bindings/leds/common.h> */
enum { TYPE_KEY = 1, TYPE_REL, TYPE_ABS, TYPE_SW = 5 };
enum { LAST_KEY = 0x2ff, LAST_REL = 0x0f, LAST_ABS = 0x3f, LAST_SW = 0x10 };
enum { COLOR_MULTI = 8, COLOR_RGB };

const char *const circuit_line_flags[CIRCUIT_LINE_FLAGS] = {
	"active-low", "open-drain", "open-source", "pull-up", "pull-down",
};

/*
 * Limits on numeric properties. Drivers trust their firmware: they use these values unchecked,
 * as array indices, divisors or busy-wait times. A row applies to every property whose name
 * ends in the row's @name, so "-ms" covers "debounce-delay-ms".
 */
static const struct {
	const char *name;
	int64_t least;
	int64_t most;
	const char *fault;
} limits[] = {
	{ "delay-us", 0, 10000, "must be a number up to 10000" },
	{ "-ms", 0, 60000, "must be a number up to 60000" },
	{ "debounce-interval", 0, 60000, "must be a number up to 60000" },
	{ "poll-interval", 1, 60000, "must be a number from 1 to 60000" },
	{ "rotary-encoder,steps", 1, 0x7fffffff, "must be a number from 1 to 2147483647" },
	{ "spi-max-frequency", 1000, 0x7fffffff, "must be a number from 1000 to 2147483647" },
	{ "-supply", 1000, 20000000, "must be a number of microvolts, from 1000 to 20000000" },
};

static bool ends_with(const char *text, const char *end)
{
	size_t length = strlen(text);

	return length >= strlen(end) && !strcmp(text + length - strlen(end), end);
}

bool circuit_holds_lines(const char *name)
{
	return !strcmp(name, "gpios") || !strcmp(name, "gpio") || ends_with(name, "-gpios") ||
	       ends_with(name, "-gpio");
}

bool circuit_holds_supply(const char *name)
{
	return ends_with(name, "-supply");
}

static bool is_name(const char *text, size_t most)
{
	return *text && *text != '-' && strlen(text) <= most &&
	       !text[strspn(text, NAME_CHARACTERS)];
}

const char *circuit_driver_fault(const char *compatible)
{
	return is_name(compatible, MCS85_PROPERTY_NAME_MAX) ? NULL :
	       "must be a device tree's 'compatible', such as gpio-leds";
}

/* Values */

/* Copy up to the first of @stops. Returns false if that is nothing, or too long. */
static bool take_name(const char **pos, const char *stops, char name[MCS85_NAME_SIZE])
{
	size_t length = strcspn(*pos, stops);

	if (!length || length >= MCS85_NAME_SIZE)
		return false;
	memcpy(name, *pos, length);
	name[length] = '\0';
	*pos += length;
	return true;
}

static bool take_flag(const char **pos, unsigned int *flags)
{
	char word[MCS85_NAME_SIZE];
	unsigned int i;

	if (!take_name(pos, ":,", word))
		return false;
	for (i = 0; i < CIRCUIT_LINE_FLAGS && strcmp(word, circuit_line_flags[i]);)
		i++;
	*flags |= 1U << i;
	return i < CIRCUIT_LINE_FLAGS;
}

const char *circuit_next_line(const char **pos, struct circuit_line *line)
{
	const unsigned int drives = CIRCUIT_LINE_OPEN_DRAIN | CIRCUIT_LINE_OPEN_SOURCE;
	const unsigned int pulls = CIRCUIT_LINE_PULL_UP | CIRCUIT_LINE_PULL_DOWN;
	const char *at = *pos + strspn(*pos, " ");

	*line = (struct circuit_line){ .cpu = false };
	if (!take_name(&at, ".:,", line->chip) || *at++ != '.' || !take_name(&at, ":,", line->pin))
		return "must be CHIP.PIN[:FLAG]..., or several of those with commas between";
	line->cpu = ends_with(line->chip, CPU_SUFFIX);
	if (line->cpu)
		line->chip[strlen(line->chip) - strlen(CPU_SUFFIX)] = '\0';
	if (circuit_name_fault(line->chip))
		return "has a name that no chip can have";

	while (*at == ':') {
		at++;
		if (!take_flag(&at, &line->flags))
			return "takes the flags " FLAGS;
	}
	if ((line->flags & drives) == drives || (line->flags & pulls) == pulls)
		return "has flags that contradict each other";
	*pos = *at ? at + 1 : NULL;
	return NULL;
}

static unsigned int digit_value(char c)
{
	if (c >= '0' && c <= '9')
		return (unsigned int)(c - '0');
	return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (unsigned int)((c | 0x20) - 'a' + 10) : 16;
}

/* A number is as in a script, but may be negative. It has 32 bits, as a device tree's cell. */
bool circuit_next_number(const char **pos, int64_t *number)
{
	const char *at = *pos + strspn(*pos, " "), *next = at + strcspn(at, ", "), *end = next;
	bool negative = *at == '-';
	unsigned int base = 10;
	int64_t value = 0;

	at += negative;
	if (end - at > 1 && (end[-1] | 0x20) == 'h') {
		base = 16;
		end--;
	} else if (end - at > 2 && *at == '0' && strchr("xXbB", at[1])) {
		base = (at[1] | 0x20) == 'x' ? 16 : 2;
		at += 2;
	}
	if (at == end)
		return false;
	for (; at < end; at++) {
		value = value * base + digit_value(*at);
		if (digit_value(*at) >= base || value > (negative ? 0x80000000 : 0xffffffff))
			return false;
	}
	*number = negative ? -value : value;
	next += strspn(next, " ");
	*pos = *next ? next + (*next == ',') : NULL;
	return true;
}

/* Limits */

const struct circuit_property *circuit_find_property(const struct circuit_properties *all,
						     const char *child, const char *name)
{
	const struct circuit_property *each;

	for (each = all->list; each < all->list + all->count; each++)
		if (!strcmp(each->child, child) && !strcmp(each->name, name))
			return each;
	return NULL;
}

/* The property's one number; or -1, which is within no limit. */
static int64_t number_of(const struct circuit_property *property)
{
	const char *pos = property->value;
	int64_t number;

	return pos && circuit_next_number(&pos, &number) && !pos && number >= 0 ? number : -1;
}

/* The highest code of a type of input event, or -1 if a pin cannot make such events. */
static int64_t last_code(int64_t type)
{
	static const short lasts[] = {
		-1, [TYPE_KEY] = LAST_KEY, [TYPE_REL] = LAST_REL, [TYPE_ABS] = LAST_ABS,
		-1, [TYPE_SW] = LAST_SW,
	};

	return type >= 0 && type <= TYPE_SW ? lasts[type] : -1;
}

static bool is_keymap(const char *pos)
{
	int64_t key = 0;

	do {
		if (!pos || !circuit_next_number(&pos, &key) || (key & 0xffff) > LAST_KEY)
			return false;
	} while (pos);
	return true;
}

/*
 * Check the limits that limits[] cannot express: they depend on another property, or are no range.
 */
static const char *input_fault(const struct circuit_properties *all,
			       const struct circuit_property *property)
{
	const char *child = property->child, *name = property->name;
	const struct circuit_property *type = circuit_find_property(all, child, "linux,input-type");
	bool relative = circuit_find_property(all, child, "rotary-encoder,relative-axis");
	int64_t number = number_of(property);

	if (property == type && last_code(number) < 0)
		return "must be 1 (keys), 2 (relative), 3 (absolute) or 5 (switches)";
	if (!strcmp(name, "linux,code") &&
	    (number < 0 || number > last_code(type ? number_of(type) : TYPE_KEY)))
		return "must be a number that its linux,input-type has: for a key, up to 767";
	if (!strcmp(name, "linux,axis") &&
	    (number < 0 || number > (relative ? LAST_REL : LAST_ABS)))
		return "must be a number up to 63, or up to 15 for a relative axis";
	if (!strcmp(name, "linux,keymap") && !is_keymap(property->value))
		return "must be numbers such as 0x01020010: row, column, and a key up to 0x2ff";
	if (!strcmp(name, "rotary-encoder,rollover") &&
	    !circuit_find_property(all, child, "rotary-encoder,steps"))
		return "needs rotary-encoder,steps";
	if (!strcmp(name, "color") && (number == COLOR_MULTI || number == COLOR_RGB))
		return "must be one colour";
	return NULL;
}

/* Check a list of lines, and add their number to *@lines, the total for the device. */
static const char *lines_fault(const char *pos, unsigned int *lines)
{
	struct circuit_line line;
	unsigned int count;

	if (!pos)
		return "needs a value, such as pi.GPIO4";
	for (count = 0; pos; count++) {
		const char *fault = circuit_next_line(&pos, &line);

		if (fault)
			return fault;
	}
	*lines += count;
	if (count > MCS85_LINES_MAX)
		return "has more than 32 lines";
	return *lines > MCS85_DEVICE_LINES_MAX ? "takes the device past 64 lines" : NULL;
}

static const char *value_fault(const struct circuit_properties *all,
			       const struct circuit_property *property, unsigned int *lines)
{
	size_t i;

	if (circuit_holds_lines(property->name))
		return lines_fault(property->value, lines);
	if (!strcmp(property->name, "compatible"))
		return circuit_driver_fault(property->value ?: "");
	for (i = 0; i < COUNT(limits); i++)
		if (ends_with(property->name, limits[i].name) &&
		    (number_of(property) < limits[i].least || number_of(property) > limits[i].most))
			return limits[i].fault;
	return input_fault(all, property);
}

/* Rows */

/* Split a row in place. */
static const char *read_row(char *row, struct circuit_property *property)
{
	char *value = strchr(row, '='), *slash;

	if (value)
		*value++ = '\0';
	slash = strchr(row, '/');
	if (slash)
		*slash++ = '\0';
	*property = (struct circuit_property){ slash ? row : "", slash ?: row, value };

	if (slash && !is_name(row, MCS85_GPIO_NAME_MAX))
		return "has a child whose name is not 1 to 31 letters, digits and ,._+-#@";
	if (!is_name(property->name, MCS85_PROPERTY_NAME_MAX))
		return "has a name that is not 1 to 63 letters, digits and ,._+-#@";
	if (value && !*value)
		return "has nothing after its '='";
	for (; value && *value; value++)
		if (*value < ' ' || *value > '~')
			return "may hold only printable ASCII";
	return NULL;
}

/* Whether the property that was just read is the first to name its child. */
static bool adds_child(const struct circuit_properties *all)
{
	const struct circuit_property *last = &all->list[all->count - 1], *each = all->list;

	while (strcmp(each->child, last->child))
		each++;
	return each == last && *last->child;
}

/**
 * circuit_read_properties() - read and check all properties of a device
 * @all: for the result
 * @text: rows that each end with a newline, in less than MCS85_PROPERTIES_SIZE bytes
 *
 * Return: NULL, or what is wrong with the last property in @all; or with the device,
 * if @all then has none.
 */
const char *circuit_read_properties(struct circuit_properties *all, const char *text)
{
	unsigned int children = 0, lines = 0, i;
	const char *fault = NULL;
	char *row, *end;

	memcpy(all->text, text, strlen(text) + 1);
	for (all->count = 0, row = all->text; *row && !fault; row = end + 1) {
		struct circuit_property *property = &all->list[all->count];

		end = strchr(row, '\n');
		if (!end || all->count == MCS85_PROPERTIES_MAX) {
			all->count = 0;
			return end ? "has more than 128 properties" : "has a row with no end";
		}
		*end = '\0';
		fault = read_row(row, property);
		all->count++;
		if (!fault &&
		    circuit_find_property(all, property->child, property->name) != property)
			fault = "is given twice";
		if (!fault && adds_child(all) && ++children > MCS85_CHILDREN_MAX)
			fault = "takes the device past 32 children";
	}

	for (i = 0; i < all->count && !fault; i++) {
		fault = value_fault(all, &all->list[i], &lines);
		if (fault)
			all->count = i + 1;
	}
	if (fault || lines)
		return fault;
	all->count = 0;
	return "has no property with a line, such as gpios=pi.GPIO4";
}
