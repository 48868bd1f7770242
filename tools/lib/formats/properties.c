// SPDX-License-Identifier: MIT
/* A bound device as text: from the words of "bind" to the rows that the kernel takes, and back. */
#include <ctype.h>
#include <stdarg.h>
#include <string.h>

#include "core/circuit/rules.h"
#include "tools/lib/device.h"

/* Add to the rows of @device. */
static __printf(2, 3) int append(struct mcs85_device *device, const char *format, ...)
{
	size_t used = strlen(device->properties), room = sizeof(device->properties) - used;
	va_list args;
	int length;

	va_start(args, format);
	length = vsnprintf(device->properties + used, room, format, args);
	va_end(args);
	if ((size_t)length >= room)
		return error_code(E2BIG, "the properties of %s may have %d bytes in all",
				  device->name, MCS85_PROPERTIES_SIZE - 1);
	return 0;
}

static int read_rows(const struct mcs85_device *device, struct circuit_properties *all)
{
	const char *fault = circuit_read_properties(all, device->properties);
	const struct circuit_property *last;

	if (!fault)
		return 0;
	if (!all->count)
		return error_set("%s %s", device->name, fault);
	last = &all->list[all->count - 1];
	return error_set("the property '%.64s%s%.64s' %s", last->child, *last->child ? "/" : "",
			 last->name, fault);
}

/* Most drivers fail as soon as they miss a property, which names it. These go on for a while. */
static int check_required(const struct mcs85_device *device, const struct circuit_properties *all)
{
	static const char *const required[][2] = {
		{ "avia,hx711", "avdd-supply" },
		{ "gpio-keys-polled", "poll-interval" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(required); i++)
		if (!strcmp(device->driver, required[i][0]) &&
		    !circuit_find_property(all, "", required[i][1]))
			return error_set("%s needs the property %s", device->name, required[i][1]);
	return 0;
}

int device_check_name(const char *name)
{
	const char *fault = circuit_name_fault(name);

	return fault ? error_set("the device name '%.64s' %s", name, fault) : 0;
}

int device_plan(struct mcs85_device *device, const char *name, const char *driver,
		const char *const *properties, size_t count, unsigned int flags)
{
	struct circuit_properties all;

	*device = (struct mcs85_device){ .flags = flags };
	if (check_flags(flags, MCS85_BIND_SHARED) || device_check_name(name))
		return -1;
	if (circuit_driver_fault(driver))
		return error_set("the driver '%.64s' %s", driver, circuit_driver_fault(driver));
	strcpy(device->name, name);
	strcpy(device->driver, driver);

	for (size_t i = 0; i < count; i++) {
		if (strchr(properties[i], '\n'))
			return error_set("the property '%.*s' may hold only printable ASCII",
					 (int)strcspn(properties[i], "=\n"), properties[i]);
		if (append(device, "%s\n", properties[i]))
			return -1;
	}
	return read_rows(device, &all) ?: check_required(device, &all);
}

static int append_lines(struct mcs85_device *device, const char *pos,
			int (*visit)(struct circuit_line *line, void *data), void *data)
{
	for (char before = '='; pos; before = ',') {
		struct circuit_line line;

		circuit_next_line(&pos, &line);
		if (visit(&line, data) ||
		    append(device, "%c%s%s.%s", before, line.chip, line.cpu ? "-cpu" : "",
			   line.pin))
			return -1;
		for (unsigned int i = 0; i < CIRCUIT_LINE_FLAGS; i++)
			if ((line.flags & BIT(i)) && append(device, ":%s", circuit_line_flags[i]))
				return -1;
	}
	return 0;
}

int device_visit_lines(struct mcs85_device *device,
		       int (*visit)(struct circuit_line *line, void *data), void *data)
{
	struct circuit_properties all;
	int ret = read_rows(device, &all);

	memset(device->properties, 0, sizeof(device->properties));
	for (const struct circuit_property *each = all.list; !ret && each < all.list + all.count;
	     each++) {
		ret = append(device, "%s%s%s", each->child, *each->child ? "/" : "", each->name);
		if (!ret && circuit_holds_lines(each->name))
			ret = append_lines(device, each->value, visit, data);
		else if (!ret && each->value)
			ret = append(device, "=%s", each->value);
		ret = ret ?: append(device, "\n");
	}
	return ret;
}

/* As script_quote(), but for a row of any length, which mostly needs no quotes. */
static void print_row(const char *row, size_t length, FILE *file)
{
	bool plain = true;

	for (size_t i = 0; i < length; i++)
		plain &= isalnum((unsigned char)row[i]) || strchr("_-.+/=,:@", row[i]);
	fputs(plain ? " " : " '", file);
	for (size_t i = 0; i < length; i++)
		fprintf(file, row[i] == '\'' ? "'\"%c\"'" : "%c", row[i]);
	fputs(plain ? "" : "'", file);
}

void device_print(const struct mcs85_device *device, FILE *file)
{
	fprintf(file, "bind %s", device->name);
	print_row(device->driver, strlen(device->driver), file);
	for (const char *row = device->properties; *row; row += strcspn(row, "\n") + 1)
		print_row(row, strcspn(row, "\n"), file);
	fputs(device->flags & MCS85_BIND_SHARED ? " --shared\n" : "\n", file);
}
