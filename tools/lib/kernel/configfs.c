// SPDX-License-Identifier: MIT
/* Making and destroying the kernel's chips, and remembering which are a handle's own. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/lib/kernel/kernel.h"

/**
 * struct made_chip - a chip that goes when its board's handle is closed
 * @next: the one made before it
 * @name: its name
 * @inode: that of its directory, which tells it from a later chip of this name
 * @maker: the process that made it; a child of fork() has the same list
 */
struct made_chip {
	struct made_chip *next;
	char name[MCS85_NAME_SIZE];
	ino_t inode;
	pid_t maker;
};

static const char *directory(const char *name, char path[PATH_SIZE])
{
	snprintf(path, PATH_SIZE, CONFIG_DIR "/%s", name);
	return path;
}

/* Turn configfs's errno into the library's. */
static int configfs_failure(void)
{
	int error = errno;

	if (error == ENOENT && access(CONFIG_DIR, F_OK))
		return fail(access(CLASS_DIR, F_OK) ? ENODEV : ENOMEDIUM);
	return fail(error == EPERM ? EACCES : error);
}

static int set_attribute(const char *name, const char *attribute, const char *value)
{
	char path[PATH_SIZE];
	int fd, error;

	snprintf(path, sizeof(path), CONFIG_DIR "/%s/%s", name, attribute);
	fd = open(path, O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		return -1;
	error = write(fd, value, strlen(value)) < 0 ? errno : 0;
	close(fd);
	return error ? fail(error) : 0;
}

static int set_number(const char *name, const char *attribute, unsigned int value)
{
	char text[16];

	snprintf(text, sizeof(text), "%u", value);
	return set_attribute(name, attribute, text);
}

/* Only what is not a default is written. */
static int set_layout(const char *name, const struct mcs85_layout *layout)
{
	char names[ROWS_SIZE] = "", hogs[ROWS_SIZE] = "";

	for (unsigned int pin = 0; pin < MCS85_LINES_MAX; pin++) {
		const struct mcs85_line *line = &layout->lines[pin];

		if (*line->name || (line->flags & MCS85_LINE_UNNAMED))
			sprintf(names + strlen(names), "%u=%s\n", pin, line->name);
		if (line->hog)
			sprintf(hogs + strlen(hogs), "%u=%s:%s\n", pin, hog_names[line->hog],
				line->consumer);
	}
	if ((*layout->label && set_attribute(name, "label", layout->label)) ||
	    (layout->num_lines && set_number(name, "num_lines", layout->num_lines)) ||
	    (layout->flags && set_number(name, "revert_outputs", 1)) ||
	    (*names && set_attribute(name, "line_names", names)) ||
	    (*hogs && set_attribute(name, "hogs", hogs)))
		return -1;
	return 0;
}

static int remove_chip(const char *name)
{
	char path[PATH_SIZE];

	/* A directory that was never made live goes at once. */
	if (!rmdir(directory(name, path)))
		return 0;
	if (errno != EBUSY || set_attribute(name, "live", "0") || rmdir(path))
		return configfs_failure();
	return 0;
}

static int make_chip(struct made_chip *made, unsigned int type, const struct mcs85_config *config)
{
	unsigned int gpio = config->gpio_chosen ? config->gpio : MCS85_GPIO_PINS;
	const char *name = made->name;
	char path[PATH_SIZE];
	struct stat status;
	int error;

	if (mkdir(directory(name, path), 0755))
		return configfs_failure();
	if (!stat(path, &status) && !set_number(name, "type", type) &&
	    !set_number(name, "clock_hz", config->clock_hz) &&
	    !set_attribute(name, "gpio", gpio_names[gpio]) &&
	    !set_layout(name, &config->layout) && !set_attribute(name, "live", "1")) {
		made->inode = status.st_ino;
		return 0;
	}

	error = errno;
	rmdir(path);
	errno = error;
	return configfs_failure();
}

static void unlink_made(struct made_chip **link)
{
	struct made_chip *made = *link;

	*link = made->next;
	free(made);
}

/* Take @name off the list; false if it is not there. Needs the lock. */
static bool forget(struct kernel_board *board, const char *name)
{
	for (struct made_chip **link = &board->made; *link; link = &(*link)->next) {
		if (!strcmp((*link)->name, name)) {
			unlink_made(link);
			return true;
		}
	}
	return false;
}

int kernel_create(struct mcs85_board *base, const char *name, unsigned int type,
		  const struct mcs85_config *config)
{
	struct kernel_board *board = (struct kernel_board *)base;
	struct made_chip *made = calloc(1, sizeof(*made));
	int ret;

	if (!made)
		return -1;
	strcpy(made->name, name);
	made->maker = getpid();

	pthread_mutex_lock(&board->lock);
	ret = make_chip(made, type, config);
	if (ret) {
		free(made);
	} else {
		/* Somebody else may have destroyed an earlier chip of ours with this name. */
		forget(board, name);
		made->next = board->made;
		board->made = made;
	}
	pthread_mutex_unlock(&board->lock);
	return ret;
}

int kernel_keep(struct mcs85_board *base, const char *name)
{
	struct kernel_board *board = (struct kernel_board *)base;
	bool found;

	pthread_mutex_lock(&board->lock);
	found = forget(board, name);
	pthread_mutex_unlock(&board->lock);
	return found ? 0 : fail(ENOENT);
}

int kernel_destroy(struct mcs85_board *base, const char *name)
{
	struct kernel_board *board = (struct kernel_board *)base;
	int error;

	pthread_mutex_lock(&board->lock);
	error = remove_chip(name) ? errno : 0;
	if (!error)
		forget(board, name);
	pthread_mutex_unlock(&board->lock);

	if (error == ENOENT && kernel_has_chip(name))
		error = EPERM;
	return error ? fail(error) : 0;
}

static bool is_still_ours(const struct made_chip *made)
{
	char path[PATH_SIZE];
	struct stat status;

	return made->maker == getpid() && !stat(directory(made->name, path), &status) &&
	       status.st_ino == made->inode;
}

int kernel_clear(struct mcs85_board *base)
{
	struct kernel_board *board = (struct kernel_board *)base;
	struct made_chip **link = &board->made;
	int error = 0;

	pthread_mutex_lock(&board->lock);
	while (*link) {
		if (is_still_ours(*link) && remove_chip((*link)->name)) {
			error = errno;
			link = &(*link)->next;
		} else {
			unlink_made(link);
		}
	}
	pthread_mutex_unlock(&board->lock);
	return error ? fail(error) : 0;
}

void kernel_forget_all(struct kernel_board *board)
{
	while (board->made)
		unlink_made(&board->made);
}
