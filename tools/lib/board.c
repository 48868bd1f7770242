// SPDX-License-Identifier: MIT
/* The public calls on a board: its time, and finding, making and destroying chips. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/lib/chip.h"

/* The size of struct mcs85_entry in the first release */
#define ENTRY_SIZE_V1	112
#define UDEV_POLL_NS	5000000

static const struct mcs85_config default_config = { .clock_hz = DEFAULT_CLOCK_HZ };

const char *const gpio_names[4] = { "none", "pins", "cpu", "both" };
const char *const hog_names[4] = { "", "input", "low", "high" };

const char *mcs85_version(void)
{
	return MCS85_VERSION;
}

static int check_module(void)
{
	if (!access(CLASS_DIR, F_OK))
		return 0;
	if (access("/sys/class", F_OK))
		return error_code(ENODEV, "sysfs is not mounted; run '%s'",
				  "sudo mount -t sysfs none /sys");
	return error_code(ENODEV, "the mcs85 module is not loaded; run '%s'. %s, and %s",
			  "sudo modprobe mcs85", "A local board (--local) works without it",
			  "'mcs85-vm' starts a guest that has it");
}

int board_check(const struct mcs85_board *board)
{
	return board->backend->local ? 0 : check_module();
}

int board_failed(const struct mcs85_board *board, const char *name)
{
	int number = errno;

	switch (number) {
	case ENOENT:
	case ENODEV:
		if (board_check(board))
			return error_code(number, "%s", mcs85_error());
		return error_code(number, "no chip named '%s'; 'mcs85ctl list' shows the chips",
				  name);
	case ENOMEDIUM:
		return error_code(number, "configfs is not mounted; run '%s'",
				  "sudo mount -t configfs none " CONFIG_MOUNT);
	case ENXIO:
		return error_code(number, CONTROL_NODE " is missing; %s, or %s",
				  "reload the module if it has been upgraded",
				  "give the node to this container");
	case EACCES:
		return error_code(number, "permission denied: %s; use sudo",
				  "only root creates and destroys chips");
	case EPERM:
		return error_code(number, "%s comes from the module parameter 'chips', %s", name,
				  "and lasts until rmmod");
	case EEXIST:
		return error_code(number, "a chip named '%s' already exists; %s", name,
				  "destroy it or pick another name");
	case ENOSPC:
		return error_code(number, "no room for %s: there are %d chips%s", name,
				  MCS85_CHIPS_MAX, board->backend->local ? "" :
				  ", or GPIO numbers have run out (try --gpio none)");
	case EBUSY:
		return error_code(number, "%s is in use: a program or driver holds %s", name,
				  "it or one of its GPIO lines ('gpioinfo' names them)");
	default:
		return chip_failed(name);
	}
}

struct mcs85_board *mcs85_board_open(void)
{
	/* A container may have been given the nodes, and no sysfs. */
	return access(DEV_DIR, F_OK) && check_module() ? NULL : kernel_board_new();
}

int mcs85_board_close(struct mcs85_board *board)
{
	if (board)
		board->backend->free_board(board);
	return 0;
}

bool mcs85_board_is_local(const struct mcs85_board *board)
{
	return board->backend->local;
}

uint64_t mcs85_board_now(struct mcs85_board *board)
{
	return board->backend->now(board);
}

int mcs85_board_sleep(struct mcs85_board *board, uint64_t ns)
{
	return board->backend->sleep(board, ns) ? chip_failed("the sleep") : 0;
}

int mcs85_board_next_edge(struct mcs85_board *board, uint64_t *time_ns)
{
	if (!board->backend->next_edge)
		return error_code(EOPNOTSUPP, "only a local board knows its next edge");
	if (board->backend->next_edge(board, time_ns))
		return error_code(errno, "no pin of this local board will change again; %s",
				  "start a timer on an internal clock, or give a time limit");
	return 0;
}

int compare_names(const void *a, const void *b)
{
	return strverscmp(a, b);
}

char **mcs85_board_list(struct mcs85_board *board)
{
	struct {
		char *pointers[MCS85_CHIPS_MAX + 1];
		char names[MCS85_CHIPS_MAX][MCS85_NAME_SIZE];
	} *list = malloc(sizeof(*list));
	int count = list ? board->backend->list(board, list->names) : -1;

	if (count < 0) {
		if (errno != ENODEV || !board_check(board))
			error_code(errno, "cannot list the chips: %m");
		free(list);
		return NULL;
	}

	qsort(list->names, count, sizeof(*list->names), compare_names);
	for (int i = 0; i < count; i++)
		list->pointers[i] = list->names[i];
	list->pointers[count] = NULL;
	return list->pointers;
}

int catalog_read(struct mcs85_board *board, struct catalog *catalog)
{
	char **names = mcs85_board_list(board);

	if (!names)
		return -1;
	catalog->count = 0;
	catalog->entries = calloc(MCS85_CHIPS_MAX, sizeof(*catalog->entries));
	/* Passes over a chip that has just gone. */
	for (char **name = names; *name && catalog->entries; name++)
		catalog->count += catalog_find(board, *name, &catalog->entries[catalog->count]);
	free(names);
	return catalog->entries ? 0 : error_no_memory();
}

void libmcs85_copy_sized(void *to, size_t room, const void *from, size_t size)
{
	uint32_t filled = room < size ? room : size;

	memset(to, 0, room);
	memcpy(to, from, filled);
	memcpy(to, &filled, sizeof(filled));
}

int mcs85_board_lookup(struct mcs85_board *board, const char *name,
		       struct mcs85_entry *entry, size_t size)
{
	struct mcs85_entry found = {};

	if (size < ENTRY_SIZE_V1)
		return error_set("%zu bytes are too few for a struct mcs85_entry", size);
	if (libmcs85_check_name(name))
		return -1;
	if (board->backend->lookup(board, name, &found))
		return board_failed(board, name);
	strcpy(found.name, name);
	libmcs85_copy_sized(entry, size, &found, sizeof(found));
	return 0;
}

struct mcs85_config *mcs85_config_new(void)
{
	struct mcs85_config *config = malloc(sizeof(*config));

	if (config)
		*config = default_config;
	else
		error_no_memory();
	return config;
}

void mcs85_config_free(struct mcs85_config *config)
{
	free(config);
}

int mcs85_config_set_clock(struct mcs85_config *config, uint32_t hz)
{
	if (hz > MCS85_CLOCK_HZ_MAX)
		return error_too_fast(hz);
	config->clock_hz = hz;
	return 0;
}

int mcs85_config_set_gpio(struct mcs85_config *config, unsigned int gpio)
{
	if (gpio & ~(MCS85_GPIO_PINS | MCS85_GPIO_CPU))
		return error_set("0x%x is no set of gpiochips", gpio);
	config->gpio_chosen = true;
	config->gpio = gpio;
	return 0;
}

int mcs85_board_create(struct mcs85_board *board, const char *name, unsigned int type,
		       const struct mcs85_config *config)
{
	const char *fault = config ? mcs85_layout_fault(&config->layout, type) : NULL;

	if (libmcs85_check_name(name) || libmcs85_check_type(type))
		return -1;
	if (fault)
		return error_set("%s", fault);
	if (config && (config->gpio & MCS85_GPIO_CPU) && !type_num_ports(type))
		return error_code(EOPNOTSUPP, "a header has no registers, and so no cpu gpiochip");
	if (!board->backend->create(board, name, type, config ?: &default_config))
		return 0;
	if (errno == EOPNOTSUPP)
		return error_code(errno, "a local board has no gpiochips; ask for none");
	return board_failed(board, name);
}

int mcs85_board_keep(struct mcs85_board *board, const char *name)
{
	if (!board->backend->keep)
		return error_code(EOPNOTSUPP, "a local chip cannot outlive its board");
	if (libmcs85_check_name(name))
		return -1;
	if (board->backend->keep(board, name))
		return error_code(errno, "this board did not make %s, or it is kept already", name);
	return 0;
}

int mcs85_board_wait_udev(struct mcs85_board *board, const char *name, int64_t timeout_ns)
{
	uint64_t start = mcs85_board_now(board);

	for (;;) {
		struct mcs85_entry entry;

		if (mcs85_board_lookup(board, name, &entry, sizeof(entry)))
			return -1;
		if (!board->backend->udev_done || board->backend->udev_done(&entry))
			return 0;
		if (timeout_ns >= 0 && mcs85_board_now(board) - start >= (uint64_t)timeout_ns)
			return error_code(ETIMEDOUT, "udev has not set up %s in %s; %s", name,
					  DEV_DIR, "is the mcs85 rule installed?");
		if (mcs85_board_sleep(board, UDEV_POLL_NS))
			return -1;
	}
}

static int destroy(struct mcs85_board *board, const char *name, bool only_check)
{
	if (libmcs85_check_name(name))
		return -1;
	return board->backend->destroy(board, name, only_check) ? board_failed(board, name) : 0;
}

int mcs85_board_destroy(struct mcs85_board *board, const char *name)
{
	return destroy(board, name, false);
}

int board_check_destroy(struct mcs85_board *board, const char *name)
{
	return destroy(board, name, true);
}

int mcs85_board_clear(struct mcs85_board *board)
{
	return board->backend->clear(board) ? board_failed(board, "a chip of the board") : 0;
}
