// SPDX-License-Identifier: MIT
/* The kernel's back end: its table, and the calls on a chip's node. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "tools/lib/kernel/kernel.h"

#define OPEN_TRIES	8

static uint64_t now(struct mcs85_board *board)
{
	return real_time_ns();
}

static int sleep_for(struct mcs85_board *board, uint64_t ns)
{
	struct timespec time = to_timespec(ns);

	return nanosleep(&time, NULL);
}

static void free_board(struct mcs85_board *base)
{
	struct kernel_board *board = (struct kernel_board *)base;

	kernel_end_ownership(base);
	/* Under the lock, so that no fork() finds a descriptor that has been closed. */
	pthread_mutex_lock(&board->lock);
	kernel_forked(base);
	pthread_mutex_unlock(&board->lock);
	board_destroy_lock(&board->base);
	free(board);
}

static void close_chip(struct mcs85_chip *base)
{
	struct kernel_chip *chip = (struct kernel_chip *)base;

	if (chip->mapping)
		munmap(chip->mapping, base->info.mem_size);
	close(chip->fd);
	free(chip);
}

static int open_node(const char *name, bool writable)
{
	char path[PATH_SIZE];

	snprintf(path, sizeof(path), DEV_DIR "/%s", name);
	/* A chip that is live may have come just after the try. */
	for (int tries = 0; tries < OPEN_TRIES; tries++) {
		int fd = open(path, (writable ? O_RDWR : O_RDONLY) | O_CLOEXEC);

		if (fd >= 0 || (errno != ENOENT && errno != ENODEV && errno != ENXIO))
			return fd;
		if (!kernel_is_live(name))
			return fail(ENOENT);
	}
	return fail(ENXIO);
}

static struct mcs85_chip *open_chip(struct mcs85_board *board, const char *name, bool writable)
{
	struct kernel_chip *chip = calloc(1, sizeof(*chip));
	int error;

	if (!chip)
		return NULL;
	chip->base.backend = board->backend;
	chip->writable = writable;
	chip->fd = open_node(name, writable);
	if (chip->fd < 0) {
		free(chip);
		return NULL;
	}
	if (!ioctl(chip->fd, MCS85_IOC_INFO, &chip->base.info))
		return &chip->base;

	error = errno;
	close_chip(&chip->base);
	return fail_null(error == ENODEV ? ENOENT : error);
}

static int check_alive(const struct mcs85_chip *chip)
{
	struct mcs85_info info;

	return ioctl(chip_fd(chip), MCS85_IOC_INFO, &info);
}

static int get_layout(const struct mcs85_chip *chip, struct mcs85_layout *layout)
{
	int error = kernel_read_layout(chip->info.name, layout) ? errno : 0;

	/* Last: if the chip is still there, sysfs did not show a later one of its name. */
	return check_alive(chip) ?: error ? fail(error) : 0;
}

static int claim(struct mcs85_chip *chip)
{
	/* flock() alone would not notice that the chip has gone. */
	return check_alive(chip) ?: flock(chip_fd(chip), LOCK_EX | LOCK_NB);
}

static int run(struct mcs85_chip *chip, struct mcs85_op *op)
{
	return ioctl(chip_fd(chip), MCS85_IOC_OP, op);
}

static int run_batch(struct mcs85_chip *chip, struct mcs85_batch *batch)
{
	return ioctl(chip_fd(chip), MCS85_IOC_BATCH, batch);
}

static int get_state(struct mcs85_chip *chip, struct mcs85_state *state, size_t size)
{
	return ioctl(chip_fd(chip),
		     _IOC(_IOC_READ, MCS85_IOC_MAGIC, _IOC_NR(MCS85_IOC_STATE), size), state);
}

static int set_clock(struct mcs85_chip *chip, const struct mcs85_clock *clock)
{
	return ioctl(chip_fd(chip), MCS85_IOC_SET_CLOCK, clock);
}

static int act_on_wire(struct mcs85_chip *chip, struct mcs85_chip *src, struct mcs85_wire *wire)
{
	if (src)
		wire->src_fd = chip_fd(src);
	return ioctl(chip_fd(chip), MCS85_IOC_WIRE, wire);
}

static int act_on_net(struct mcs85_chip *chip, struct mcs85_net *net)
{
	return ioctl(chip_fd(chip), MCS85_IOC_NET, net);
}

static int join_net(const struct mcs85_pin *pins, unsigned int count, unsigned int flags)
{
	struct mcs85_net_pin others[MCS85_NET_PINS_MAX - 1];
	struct mcs85_net net = {
		.action = MCS85_NET_ADD,
		.flags = flags,
		.pin = pins->pin,
		.count = count - 1,
		.others = (uintptr_t)others,
	};

	for (unsigned int i = 1; i < count; i++)
		others[i - 1] = (struct mcs85_net_pin){
			.fd = chip_fd(pins[i].chip),
			.pin = pins[i].pin,
		};
	return act_on_net(pins->chip, &net);
}

static int get_joined(struct mcs85_chip *chip, struct mcs85_joined *joined)
{
	return ioctl(chip_fd(chip), MCS85_IOC_JOINED, joined);
}

static int pass_marks(struct mcs85_chip *chip, struct mcs85_marks *marks, bool use)
{
	return ioctl(chip_fd(chip), use ? MCS85_IOC_USE_MARKS : MCS85_IOC_GET_MARKS, marks);
}

/* SAVE or RESTORE */
static int pass_snapshots(unsigned long command, struct mcs85_chip *const *chips,
			  struct mcs85_snapshot *snapshots, unsigned int count)
{
	struct mcs85_snapshots request = { .snapshots = (uintptr_t)snapshots, .count = count };

	for (unsigned int i = 0; i < count; i++)
		snapshots[i].fd = chip_fd(chips[i]);
	return ioctl(snapshots->fd, command, &request);
}

static int save(struct mcs85_chip *const *chips, struct mcs85_snapshot *snapshots,
		unsigned int count)
{
	return pass_snapshots(MCS85_IOC_SAVE, chips, snapshots, count);
}

static int restore(struct mcs85_chip *const *chips, const struct mcs85_snapshot *snapshots,
		   unsigned int count)
{
	struct mcs85_snapshot *copy = malloc(count * sizeof(*copy));
	int ret;

	if (!copy)
		return -1;
	memcpy(copy, snapshots, count * sizeof(*copy));
	ret = pass_snapshots(MCS85_IOC_RESTORE, chips, copy, count);
	free(copy);
	return ret;
}

/* The module transfers all of a range that is inside the memory, or none. */
static int read_memory(struct mcs85_chip *chip, size_t address, void *data, size_t size)
{
	return pread(chip_fd(chip), data, size, address) < 0 ? -1 : 0;
}

static int write_memory(struct mcs85_chip *chip, size_t address, const void *data, size_t size)
{
	return pwrite(chip_fd(chip), data, size, address) < 0 ? -1 : 0;
}

static int load(struct mcs85_chip *chip, const void *image, size_t size)
{
	struct mcs85_load request = { .data = (uintptr_t)image, .size = size };

	return ioctl(chip_fd(chip), MCS85_IOC_LOAD, &request);
}

static uint8_t *map(struct mcs85_chip *base)
{
	struct kernel_chip *chip = (struct kernel_chip *)base;
	bool writable = chip->writable && (base->info.features & MCS85_FEAT_RAM);
	uint8_t *first = NULL;
	uint8_t *mapping = mmap(NULL, base->info.mem_size, PROT_READ | (writable ? PROT_WRITE : 0),
				MAP_SHARED, chip->fd, 0);

	if (mapping == MAP_FAILED)
		return NULL;
	/* The handle keeps its first mapping, whichever thread made it. */
	if (__atomic_compare_exchange_n(&chip->mapping, &first, mapping, false, __ATOMIC_ACQ_REL,
					__ATOMIC_ACQUIRE))
		return mapping;
	munmap(mapping, base->info.mem_size);
	return first;
}

static const struct backend kernel_backend = {
	.free_board = free_board,
	.forked = kernel_forked,
	.now = now,
	.sleep = sleep_for,
	.list = kernel_list,
	.lookup = kernel_lookup,
	.create = kernel_create,
	.keep = kernel_keep,
	.hand_over = kernel_hand_over,
	.try_turn = kernel_try_turn,
	.destroy = kernel_destroy,
	.clear = kernel_clear,
	.udev_done = kernel_udev_done,
	.open_chip = open_chip,
	.close_chip = close_chip,
	.layout = get_layout,
	.claim = claim,
	.chip_fd = chip_fd,
	.run = run,
	.batch = run_batch,
	.state = get_state,
	.set_clock = set_clock,
	.wire = act_on_wire,
	.join_net = join_net,
	.net = act_on_net,
	.joined = get_joined,
	.marks = pass_marks,
	.save = save,
	.restore = restore,
	.read_memory = read_memory,
	.write_memory = write_memory,
	.load = load,
	.map = map,
	.watch = kernel_watch,
	.close_watcher = kernel_close_watcher,
	.read_events = kernel_read_events,
	.watcher_fd = kernel_watcher_fd,
	.play = kernel_play,
	.close_player = kernel_close_player,
	.write_records = kernel_write_records,
	.wait_played = kernel_wait_played,
	.progress = kernel_progress,
	.player_fd = kernel_player_fd,

	.start_dialogue = kernel_start_dialogue,
	.close_dialogue = kernel_close_dialogue,
	.lock_dialogue = kernel_lock_dialogue,
	.unlock_dialogue = kernel_unlock_dialogue,
	.wait_dialogue = kernel_wait_dialogue,
};

struct mcs85_board *kernel_board_new(void)
{
	struct kernel_board *board = calloc(1, sizeof(*board));

	if (!board) {
		error_no_memory();
		return NULL;
	}
	board->base.backend = &kernel_backend;
	board->control = -1;
	board_init_lock(&board->base, &board->lock);
	return &board->base;
}
