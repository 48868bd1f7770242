// SPDX-License-Identifier: MIT
/* Bound devices in the kernel: the control node's calls, their entries in sysfs, and the log. */
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <syslog.h>
#include <unistd.h>

#include "tools/lib/device.h"
#include "tools/lib/kernel/kernel.h"

/* The longest record that /dev/kmsg gives */
#define RECORD_MAX	8192

/* A record is "LEVEL,...;DRIVER DEVICE: TEXT", a newline, and more rows. */
static void find_complaint(int log, const char *device, struct error *complaint)
{
	char record[RECORD_MAX + 1], mark[MCS85_DEVICE_NAME_SIZE + sizeof(" : ")];
	ssize_t length;

	snprintf(mark, sizeof(mark), " %s: ", device);
	/* EPIPE: some records have been overwritten. */
	while ((length = read(log, record, RECORD_MAX)) > 0 || (length < 0 && errno == EPIPE)) {
		const char *text;

		record[length > 0 ? length : 0] = '\0';
		record[strcspn(record, "\n")] = '\0';
		text = strstr(record, mark);
		/* The driver core's own line tells only the error number. */
		if (text && LOG_PRI(atoi(record)) <= LOG_ERR && !strstr(text, "failed with error"))
			snprintf(complaint->text, sizeof(complaint->text), "%.200s",
				 text + strlen(mark));
	}
}

int kernel_bind(struct mcs85_board *board, struct mcs85_bind *request, struct error *complaint)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	bool at_end = log >= 0 && lseek(log, 0, SEEK_END) >= 0;
	int error = kernel_control(board, MCS85_IOC_BIND, request) ? errno : 0;

	if (error && at_end && request->step == MCS85_BIND_PROBE)
		find_complaint(log, request->device, complaint);
	if (log >= 0)
		close(log);
	return error ? fail(error) : 0;
}

int kernel_act_on_device(struct mcs85_board *board, unsigned long command, const char *name)
{
	struct mcs85_object object = { .kind = MCS85_KIND_DEVICE };

	strcpy(object.name, name);
	return kernel_control(board, command, &object);
}

/* @text is all zero, and stays a string. */
static int read_attribute(int directory, const char *name, char *text, size_t size)
{
	int fd = openat(directory, name, O_RDONLY | O_CLOEXEC), error;

	if (fd < 0)
		return -1;
	error = read(fd, text, size - 1) < 0 ? errno : 0;
	close(fd);
	return error ? fail(error) : 0;
}

int kernel_read_device(const char *name, struct mcs85_device *device)
{
	char path[PATH_SIZE], target[PATH_MAX] = "", shared[2] = "";
	int directory, error = 0;

	*device = (struct mcs85_device){};
	snprintf(path, sizeof(path), DEVICE_DIR "/%.31s", name);
	/* Through one descriptor, so that all of it is about one device. */
	directory = open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);
	if (directory < 0)
		return -1;
	if (readlinkat(directory, "device", target, sizeof(target) - 1) < 0 ||
	    read_attribute(directory, "compatible", device->driver, sizeof(device->driver)) ||
	    read_attribute(directory, "properties", device->properties,
			   sizeof(device->properties)) ||
	    read_attribute(directory, "shared", shared, sizeof(shared)))
		error = errno == ENODEV ? ENOENT : errno;
	close(directory);
	if (error)
		return fail(error);

	snprintf(device->name, sizeof(device->name), "%.31s", name);
	snprintf(device->path, sizeof(device->path), "/sys/devices/platform/%.47s",
		 basename(target));
	device->driver[strcspn(device->driver, "\n")] = '\0';
	device->flags = *shared == '1' ? MCS85_BIND_SHARED : 0;
	return 0;
}
