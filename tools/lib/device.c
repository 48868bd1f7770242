// SPDX-License-Identifier: MIT
/* The public calls on bound devices, and the sentences for all that can go wrong with one. */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lib/device.h"
#include "tools/lib/pins.h"

static int check_kernel(const struct mcs85_board *board)
{
	if (board->backend->local)
		return error_code(EOPNOTSUPP, "a local board has no kernel drivers; %s",
				  "'mcs85-vm' starts a guest that has");
	return 0;
}

/* For an errno that any call on the control node can give. */
static int device_failed(const struct mcs85_board *board, const char *name)
{
	switch (errno) {
	case EACCES:
		return error_code(errno, "permission denied: %s; use sudo",
				  "only root binds and unbinds");
	case EEXIST:
		return error_code(errno, "a device named '%s' is bound already; %s", name,
				  "unbind it or pick another name");
	case ENOENT:
		return error_code(errno, "no device named '%s' is bound; %s", name,
				  "'mcs85ctl list' shows the devices");
	case ENOSPC:
		return error_code(errno, "no room for %s: there are %d devices", name,
				  MCS85_DEVICES_MAX);
	default:
		return board_failed(board, name);
	}
}

int device_resolve_line(struct circuit_line *line, const struct mcs85_chip *chip)
{
	__u32 pins = mcs85_chip_pins(chip, line->pin);

	if (!pins)
		return -1;
	if (pins & (pins - 1))
		return error_set("%s is a port; a driver takes single pins, such as %s0", line->pin,
				 line->pin);
	strcpy(line->chip, chip->info.name);
	strcpy(line->pin, pin_name(chip, __builtin_ctz(pins)));
	return 0;
}

static int probe_failed(const struct mcs85_device *device, const struct mcs85_bind *request,
			const char *complaint)
{
	bool is_child = strncmp(request->device, "mcs85-", strlen("mcs85-"));
	int number = errno;
	const char *cause = number == EAGAIN ? "it waits for something that is not there" :
					       strerror(number);

	if (is_child)
		error_code(number, "the probe of %s, on the bus %s, failed: %s%s", request->device,
			   device->name, cause, number == ENODEV || number == ENXIO ?
			   "; does it answer on the pins?" : "");
	else
		error_code(number, "the probe of %s by %s failed: %s", device->name, device->driver,
			   cause);
	if (*complaint)
		error_code(number, "%s; it says '%s'", mcs85_error(), complaint);
	if (!is_child && number == EIO)
		error_code(number, "%s; is one of its outputs on a pin that the chip drives?",
			   mcs85_error());
	if (!is_child && number == ENODEV && !strchr(device->properties, '/'))
		error_code(number, "%s; does it need child nodes, such as CHILD/gpios?",
			   mcs85_error());
	/* For a property that is missing, i2c-gpio waits, and the keypad's driver says ENOMEM. */
	if (*request->culprit &&
	    (number == EINVAL || number == ENOENT || number == EAGAIN || number == ENOMEM))
		error_code(number, "%s; the last property that it looked for in vain is %s",
			   mcs85_error(), request->culprit);
	/* Linux 6.1 looks lines up without asking for their property. */
	if (!strstr(mcs85_error(), "gpios") && (number == ENOENT || number == EAGAIN))
		error_code(number, "%s; does it have all its gpios and NAME-gpios?", mcs85_error());
	return -1;
}

static int bind_failed(const struct mcs85_board *board, const struct mcs85_device *device,
		       const struct mcs85_bind *request, const char *complaint)
{
	const char *culprit = request->culprit;

	switch (request->step) {
	case MCS85_BIND_DRIVER:
		return error_code(errno, "this kernel has no driver for '%s'; %s", culprit,
				  "check the name, or in a guest add one with 'mcs85-vm -m'");
	case MCS85_BIND_LINES:
		if (errno == EBUSY)
			return error_code(errno, "the line %s is busy: %s", culprit,
					  "it is given twice, or 'gpioinfo' says who has it");
		if (errno == EPERM && !strchr(culprit, '.'))
			return error_code(errno, "%s leads to the driver, and %s; %s", culprit,
					  "another user has programmed, strobed or clocked it",
					  "reset it as root and bind first, or add --shared");
		if (errno == EPERM)
			return error_code(errno, "%s leads to the driver, and %s; %s", culprit,
					  "its wire or net is not root's",
					  "remove that, lay it again as root, or add --shared");
		return error_code(errno, "%s is no GPIO line; %s", culprit,
				  "see the chip's --gpio and --lines");
	case MCS85_BIND_PROPERTIES:
		if (errno == EPROTO)
			return error_set("the property '%s' must be a number, or several, %s",
					 culprit, "of the size that the driver reads");
		return error_set("%s needs the property %s", device->name, culprit);
	case MCS85_BIND_ADDRESS:
		return error_code(errno, "the address in %s is taken, or the bus has none such",
				  culprit);
	case MCS85_BIND_PROBE:
		return probe_failed(device, request, complaint);
	default:
		return device_failed(board, device->name);
	}
}

/* A device tree has these for its own sake, and no driver asks for them. */
static bool is_bookkeeping(const char *row)
{
	static const char *const starts[] = { "#", "compatible=", "pinctrl-", "status=" };
	const char *slash = row + strcspn(row, "/=\n");

	for (size_t i = 0; i < ARRAY_SIZE(starts); i++)
		if (!strncmp(*slash == '/' ? slash + 1 : row, starts[i], strlen(starts[i])))
			return true;
	return false;
}

/* Which ones a driver reads depends on the kernel's version, so this is no failure. */
static void warn_of_unused(const struct mcs85_device *device, const struct mcs85_bind *request,
			   const struct mcs85_hooks *hooks)
{
	unsigned int i = 0;

	for (const char *row = device->properties; *row; row += strcspn(row, "\n") + 1, i++)
		if (!(request->used[i / 32] & BIT(i % 32)) && !is_bookkeeping(row))
			hooks_warn(hooks, "%s: this kernel's driver has not read the property %.*s",
				   device->name, (int)strcspn(row, "=\n"), row);
}

int device_bind(struct mcs85_board *board, const struct mcs85_device *device,
		const struct mcs85_hooks *hooks)
{
	struct mcs85_bind request = {
		.properties = (uintptr_t)device->properties,
		.size = strlen(device->properties),
		.flags = device->flags,
	};
	struct error complaint = {};

	strcpy(request.name, device->name);
	strcpy(request.driver, device->driver);
	if (check_kernel(board))
		return -1;
	if (kernel_bind(board, &request, &complaint))
		return bind_failed(board, device, &request, complaint.text);
	warn_of_unused(device, &request, hooks);
	return 0;
}

static int resolve_line(struct circuit_line *line, void *board)
{
	struct mcs85_chip *chip __closes = mcs85_chip_open(board, line->chip, MCS85_OPEN_READ_ONLY);

	return chip ? device_resolve_line(line, chip) : -1;
}

int mcs85_board_bind(struct mcs85_board *board, const char *name, const char *driver,
		     const char *const *properties, size_t count, unsigned int flags,
		     const struct mcs85_hooks *hooks)
{
	struct mcs85_device device;

	return error_result(device_plan(&device, name, driver, properties, count, flags) ?:
			    device_visit_lines(&device, resolve_line, board) ?:
			    device_bind(board, &device, hooks));
}

static int act_on_device(struct mcs85_board *board, unsigned long command, const char *name)
{
	if (device_check_name(name))
		return -1;
	if (board->backend->local ? fail(ENOENT) : kernel_act_on_device(board, command, name))
		return device_failed(board, name);
	return 0;
}

int mcs85_board_unbind(struct mcs85_board *board, const char *name)
{
	return act_on_device(board, MCS85_IOC_DESTROY, name);
}

int mcs85_board_keep_device(struct mcs85_board *board, const char *name)
{
	if (!act_on_device(board, MCS85_IOC_KEEP, name))
		return 0;
	if (errno != ENOENT)
		return -1;
	return error_code(errno, "this board did not bind %s, or it is kept already", name);
}

int device_lookup(struct mcs85_board *board, const char *name, struct mcs85_device *device)
{
	if (board->backend->local ? fail(ENOENT) : kernel_read_device(name, device))
		return device_failed(board, name);
	return 0;
}

static int is_device(const struct dirent *entry)
{
	return *entry->d_name != '.';
}

struct mcs85_device **mcs85_board_devices(struct mcs85_board *board)
{
	struct dirent **entries = NULL;
	int found = board->backend->local ? 0 :
		    scandir(DEVICE_DIR, &entries, is_device, versionsort);
	size_t room = found > 0 ? found : 0, count = 0;
	struct mcs85_device **list = NULL, *devices = NULL;

	/* A module from before ABI version 3 has no such directory. */
	if (found >= 0 || errno == ENOENT)
		list = calloc(1, (room + 1) * sizeof(*list) + room * sizeof(**list));
	if (list)
		devices = (struct mcs85_device *)(list + room + 1);
	else
		error_code(errno, "cannot list the devices: %m");

	for (size_t i = 0; i < room; i++) {
		/* Passes over one that has just gone. */
		if (list && !kernel_read_device(entries[i]->d_name, &devices[count])) {
			list[count] = &devices[count];
			count++;
		}
		free(entries[i]);
	}
	free(entries);
	return list;
}
