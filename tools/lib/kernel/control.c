// SPDX-License-Identifier: MIT
/* Making and destroying the kernel's chips. A board's own belong to its open control node. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tools/lib/kernel/kernel.h"

/* The board's descriptor of the control node, which is opened at its first use. */
static int control_fd(struct mcs85_board *base)
{
	struct kernel_board *board = (struct kernel_board *)base;
	int fd;

	pthread_mutex_lock(&board->lock);
	if (board->control < 0)
		board->control = open(CONTROL_NODE, O_RDWR | O_CLOEXEC);
	fd = board->control;
	pthread_mutex_unlock(&board->lock);

	if (fd < 0 && (errno == ENOENT || errno == ENODEV))
		return fail(access(CLASS_DIR, F_OK) ? ENODEV : ENXIO);
	return fd < 0 && errno == EPERM ? fail(EACCES) : fd;
}

/* A board that has not opened the node owns nothing. */
static bool may_own(struct mcs85_board *base)
{
	struct kernel_board *board = (struct kernel_board *)base;
	bool is_open;

	pthread_mutex_lock(&board->lock);
	is_open = board->control >= 0;
	pthread_mutex_unlock(&board->lock);
	return is_open;
}

int kernel_control(struct mcs85_board *board, unsigned long command, void *arg)
{
	int fd = control_fd(board);

	return fd < 0 ? -1 : ioctl(fd, command, arg);
}

static int act_on_chip(struct mcs85_board *board, unsigned long command, const char *name,
		       unsigned int flags)
{
	struct mcs85_object object = { .kind = MCS85_KIND_CHIP, .flags = flags };

	strcpy(object.name, name);
	return kernel_control(board, command, &object);
}

int kernel_create(struct mcs85_board *board, const char *name, unsigned int type,
		  const struct mcs85_config *config)
{
	static const struct mcs85_layout plain;
	struct mcs85_create request = {
		.type = type,
		.clock_hz = config->clock_hz,
		.gpio = config->gpio_chosen ? config->gpio : MCS85_GPIO_PINS,
	};

	strcpy(request.name, name);
	if (memcmp(&config->layout, &plain, sizeof(plain)))
		request.layout = (uintptr_t)&config->layout;
	return kernel_control(board, MCS85_IOC_CREATE, &request);
}

int kernel_keep(struct mcs85_board *board, const char *name)
{
	return may_own(board) ? act_on_chip(board, MCS85_IOC_KEEP, name, 0) : fail(ENOENT);
}

int kernel_hand_over(struct mcs85_board *board, struct mcs85_board *heir)
{
	struct mcs85_object all = {};

	if (!may_own(board))
		return 0;
	if (heir) {
		all.flags = MCS85_KEEP_FOR_FD;
		all.fd = control_fd(heir);
	}
	return all.fd < 0 ? -1 : kernel_control(board, MCS85_IOC_KEEP, &all);
}

/* Remove a directory that somebody has made in configfs, and its chip if that is live. */
static int remove_directory(const char *name, bool only_check)
{
	char path[PATH_SIZE];
	int fd, error;

	snprintf(path, sizeof(path), CONFIG_DIR "/%s/live", name);
	fd = open(path, O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		return -1;
	error = !only_check && write(fd, "0", 1) < 0 ? errno : 0;
	close(fd);
	if (error || only_check)
		return error ? fail(error) : 0;
	*strrchr(path, '/') = '\0';
	return rmdir(path);
}

int kernel_destroy(struct mcs85_board *board, const char *name, bool only_check)
{
	int error;

	if (!act_on_chip(board, MCS85_IOC_DESTROY, name, only_check ? MCS85_DESTROY_CHECK : 0))
		return 0;
	error = errno;
	if (error != EPERM && error != ENOENT)
		return -1;
	if (!remove_directory(name, only_check))
		return 0;
	if (errno != ENOENT)
		return -1;
	return fail(error == EPERM && access(CONFIG_DIR, F_OK) ? ENOMEDIUM : error);
}

int kernel_clear(struct mcs85_board *board)
{
	return may_own(board) ? act_on_chip(board, MCS85_IOC_DESTROY, "", 0) : 0;
}

int kernel_try_turn(struct mcs85_board *board)
{
	int fd = control_fd(board);

	return fd < 0 ? -1 : flock(fd, LOCK_EX | LOCK_NB);
}

/* Closing alone would not do, since a child of vfork() or clone() may share the file. */
void kernel_end_ownership(struct mcs85_board *board)
{
	if (!may_own(board))
		return;
	act_on_chip(board, MCS85_IOC_DESTROY, "", MCS85_DESTROY_FORCE);
	flock(control_fd(board), LOCK_UN);
}

void kernel_forked(struct mcs85_board *base)
{
	struct kernel_board *board = (struct kernel_board *)base;

	if (board->control >= 0)
		close(board->control);
	board->control = -1;
}
