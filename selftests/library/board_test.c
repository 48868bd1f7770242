// SPDX-License-Identifier: GPL-2.0-only
/* Boards: finding, making and destroying chips, and what only one kind can do. */
#include <limits.h>
#include <sched.h>
#include <sys/mount.h>

#include "selftests/lib/lines.h"
#include "selftests/library/fixture.h"

#define PART_FEATURES	(MCS85_FEAT_TIMER | MCS85_FEAT_RAM | MCS85_FEAT_ROM | MCS85_FEAT_EPROM | \
			 MCS85_FEAT_GPIO_PINS | MCS85_FEAT_GPIO_CPU)

static int lookup(struct mcs85_board *board, const char *name, struct mcs85_entry *entry)
{
	struct mcs85_entry ignored;

	return error_of(mcs85_board_lookup(board, name, entry ?: &ignored, sizeof(ignored)));
}

TEST_F(lib, each_type_has_the_datasheets_sizes)
{
	static const struct {
		unsigned int type, memory, pins, features;
	} parts[] = {
		{ 8155, 256, 25, MCS85_FEAT_TIMER | MCS85_FEAT_RAM },
		{ 8156, 256, 25, MCS85_FEAT_TIMER | MCS85_FEAT_RAM },
		{ 8355, 2048, 17, MCS85_FEAT_ROM },
		{ 8755, 2048, 17, MCS85_FEAT_ROM | MCS85_FEAT_EPROM },
	};

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		struct mcs85_chip *chip = make_open(self->board, "t-new", parts[i].type);
		const struct mcs85_info *info;

		ASSERT_NE(NULL, chip);
		info = mcs85_chip_info(chip);
		EXPECT_STREQ("t-new", info->name);
		EXPECT_EQ(parts[i].type, info->type);
		EXPECT_EQ(parts[i].memory, info->mem_size);
		EXPECT_EQ(parts[i].pins, info->num_pins);
		EXPECT_EQ(parts[i].features, info->features & PART_FEATURES);
		EXPECT_EQ((__u32)MCS85_ABI_VERSION, info->abi_version);
		EXPECT_EQ(sizeof(*info), info->size);
		mcs85_chip_close(chip);
		ASSERT_EQ(0, mcs85_board_destroy(self->board, "t-new"));
	}
}

TEST_F(lib, the_list_puts_numbers_in_order)
{
	char ours[64] = "", **names;

	ASSERT_EQ(0, make(self->board, "t-10", 8355, 0, 0));
	ASSERT_EQ(0, make(self->board, "t-9", 8355, 0, 0));
	names = mcs85_board_list(self->board);
	ASSERT_NE(NULL, names);
	for (char **name = names; *name; name++)
		if (!strncmp(*name, "t-", 2))
			strcat(strcat(ours, *name), " ");
	free(names);
	EXPECT_STREQ("t-9 t-10 t-ram t-rom ", ours);
}

TEST_F(lib, an_entry_has_the_present_clock_and_fits_any_size)
{
	struct {
		struct mcs85_entry entry;
		__u64 future;
	} wide = { .future = 1 };

	ASSERT_EQ(0, mcs85_board_create(self->board, "t-new", 8156, NULL));
	ASSERT_EQ(0, mcs85_board_lookup(self->board, "t-new", &wide.entry, sizeof(wide)));
	EXPECT_EQ(sizeof(wide.entry), wide.entry.size);
	EXPECT_EQ(0U, wide.future);
	EXPECT_STREQ("t-new", wide.entry.name);
	EXPECT_EQ(8156U, wide.entry.type);
	EXPECT_EQ(3072000U, wide.entry.clock_hz);

	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 50));
	ASSERT_EQ(0, lookup(self->board, "t-ram", &wide.entry));
	EXPECT_EQ(50U, wide.entry.clock_hz);
	EXPECT_EQ(0U, wide.entry.gpio);
	EXPECT_STREQ("", wide.entry.pins_gpiochip);

	ASSERT_EQ(0, make(self->board, "t-eprom", 8755, 50, 0));
	ASSERT_EQ(0, lookup(self->board, "t-eprom", &wide.entry));
	EXPECT_EQ(0U, wide.entry.clock_hz);
	EXPECT_EQ(EINVAL, error_of(mcs85_board_lookup(self->board, "t-ram", &wide.entry, 111)));
}

TEST_F(lib, a_bad_name_is_refused_by_every_call)
{
	static const char *const bad[] = {
		"", "9a", "-a", "a b", "a.pins", "../null", "a/b", "gpiochip0", "t-cpu", "t-\xe9",
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_NE(NULL, mcs85_name_fault(bad[i]));
		EXPECT_EQ(EINVAL, error_of(mcs85_board_create(self->board, bad[i], 8155, NULL)));
		EXPECT_EQ(EINVAL, error_of(mcs85_board_destroy(self->board, bad[i])));
		EXPECT_EQ(EINVAL, error_of_null(mcs85_chip_open(self->board, bad[i], 0)));
		EXPECT_EQ(EINVAL, lookup(self->board, bad[i], NULL));
	}
	EXPECT_EQ(ENAMETOOLONG, error_of(make(self->board, "t-3456789012345678901", 8155, 0, 0)));
	EXPECT_EQ(0, make(self->board, "t-345678901234567890", 8155, 0, 0));
}

TEST_F(lib, a_refused_chip_leaves_nothing_and_spares_its_namesake)
{
	ASSERT_EQ(0, mcs85_chip_poke(self->ram, 0, 7));
	EXPECT_EQ(EEXIST, error_of(make(self->board, "t-ram", 8355, 0, 0)));
	EXPECT_EQ(7, mcs85_chip_peek(self->ram, 0));

	EXPECT_EQ(EINVAL, error_of(make(self->board, "t-new", 8255, 0, 0)));
	EXPECT_EQ(EINVAL, error_of(make(self->board, "t-new", 8155, 10000001, 0)));
	EXPECT_EQ(EINVAL, error_of(make(self->board, "t-new", 8155, 0, 4)));
	EXPECT_EQ(ENOENT, lookup(self->board, "t-new", NULL));
	EXPECT_EQ(ENOENT, error_of_null(mcs85_chip_open(self->board, "t-new", 0)));
	EXPECT_EQ(ENOENT, error_of(mcs85_board_destroy(self->board, "t-new")));
	EXPECT_EQ(ENOENT, error_of(mcs85_board_wait_udev(self->board, "t-new", 0)));
	EXPECT_EQ(EINVAL, error_of_null(mcs85_chip_open(self->board, "t-ram", 2)));
	EXPECT_EQ(0, make(self->board, "t-new", 8155, 10000000, 0));
}

TEST_F_TIMEOUT(lib, a_board_holds_1024_chips, LONG_TEST)
{
	char name[16], **names;
	int count = 0, error;

	do {
		snprintf(name, sizeof(name), "t-%d", count);
		error = error_of(make(self->board, name, 8355, 0, 0));
	} while (!error && ++count < 1024);
	EXPECT_EQ(ENOSPC, error);

	names = mcs85_board_list(self->board);
	ASSERT_NE(NULL, names);
	for (count = 0; names[count];)
		count++;
	free(names);
	EXPECT_EQ(1024, count);

	/* The refusal left no half of a chip in the way. */
	ASSERT_EQ(0, mcs85_board_destroy(self->board, "t-0"));
	EXPECT_EQ(0, make(self->board, name, 8355, 0, 0));
}

TEST_F(lib, every_call_on_a_destroyed_chip_gives_enodev)
{
	struct mcs85_op op = { .code = MCS85_OP_SENSE };
	struct mcs85_chip *ram = self->ram;
	uint8_t byte, *memory = mcs85_chip_map(ram);
	struct mcs85_state state;
	struct mcs85_wire wire;

	ASSERT_EQ(0, mcs85_chip_poke(ram, 1, 0x5a));
	ASSERT_EQ(0, mcs85_board_clear(self->board));
	ASSERT_EQ(0, make(self->board, "t-ram", 8155, 0, 0));

	EXPECT_EQ(ENODEV, error_of(mcs85_chip_read(ram, PA)));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_batch(ram, &op, 1, NULL, NULL)));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_state(ram, &state, sizeof(state))));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_read_memory(ram, 0, &byte, 1)));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_write_memory(ram, 0, "a", 1)));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_load(self->rom, "a", 1)));
	EXPECT_EQ(ENODEV, error_of_null(mcs85_chip_map(self->rom)));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_claim(ram)));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_set_clock(ram, 1)));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_wire(ram, 1, ram, 2, 0)));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_unwire(ram, 1)));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_get_wire(ram, 0, &wire)));
	EXPECT_EQ(ENODEV, error_of_null(mcs85_chip_watch(ram, 1, 1, 1)));
	EXPECT_EQ(0x5a, memory[1]);
	EXPECT_STREQ("t-ram", mcs85_chip_info(ram)->name);
}

TEST_F(lib, handles_may_be_closed_in_any_order)
{
	static const char *const orders[] = { "bcw", "bwc", "cbw", "cwb", "wbc", "wcb" };

	for (size_t i = 0; i < ARRAY_SIZE(orders); i++) {
		struct mcs85_board *board = open_board();
		struct mcs85_chip *chip = make_open(board, "t-new", 8155);
		struct mcs85_watcher *watcher = mcs85_chip_watch(chip, 1, 1, 1);
		struct mcs85_event event;
		bool gone = false;

		ASSERT_NE(NULL, watcher);
		for (const char *next = orders[i]; *next; next++) {
			if (*next == 'b') {
				ASSERT_EQ(0, mcs85_board_close(board));
				gone = true;
			} else if (*next == 'c') {
				EXPECT_EQ(gone ? ENODEV : 0, error_of(mcs85_chip_sense(chip)));
				mcs85_chip_close(chip);
			} else {
				EXPECT_EQ(gone ? ENODEV : 0,
					  error_of(mcs85_watcher_read(watcher, &event, 1, 0)));
				mcs85_watcher_close(watcher);
			}
		}
	}
	EXPECT_EQ(0, mcs85_board_close(NULL));
	mcs85_chip_close(NULL);
	mcs85_watcher_close(NULL);
}

TEST_F(lib, a_claim_lasts_until_its_handle_is_closed)
{
	struct mcs85_chip *other = mcs85_chip_open(self->board, "t-ram", MCS85_OPEN_READ_ONLY);

	EXPECT_EQ(0, mcs85_chip_claim(other));
	EXPECT_EQ(0, mcs85_chip_claim(other));
	EXPECT_EQ(EWOULDBLOCK, error_of(mcs85_chip_claim(self->ram)));
	EXPECT_EQ(0, mcs85_chip_write(self->ram, CSR, A_OUT));
	EXPECT_EQ(0, mcs85_chip_claim(self->rom));
	mcs85_chip_close(other);
	EXPECT_EQ(0, mcs85_chip_claim(self->ram));
}

TEST_F(lib, a_local_board_shares_nothing_with_another)
{
	struct mcs85_board *board = mcs85_board_open_local();
	struct mcs85_chip *twin = make_open(board, "t-ram", 8155);

	ASSERT_NE(NULL, twin);
	EXPECT_EQ(ENOENT, lookup(board, "t-rom", NULL));
	ASSERT_EQ(0, mcs85_chip_poke(twin, 0, 1));
	ASSERT_EQ(0, mcs85_chip_set_clock(twin, 1000));
	ASSERT_EQ(0, mcs85_board_sleep(self->board, MILLISECOND));
	EXPECT_EQ(0U, mcs85_board_now(board));
	EXPECT_EQ(0U, state_of(twin).clocks);
	EXPECT_EQ(0, mcs85_chip_peek(self->ram, 0));
	EXPECT_EQ(EXDEV, error_of(mcs85_chip_wire(twin, 1, self->ram, 2, 0)));
	EXPECT_EQ(EXDEV, error_of(mcs85_chip_wire(self->ram, 1, twin, 2, 0)));

	mcs85_chip_close(twin);
	EXPECT_EQ(0, mcs85_board_close(board));
	EXPECT_EQ(0, mcs85_chip_peek(self->ram, 0));
}

#ifdef LOCAL_BOARD

TEST_F(lib, what_needs_the_kernel_is_not_supported)
{
	struct mcs85_watcher *watcher = mcs85_chip_watch(self->ram, 1, 1, 1);

	EXPECT_TRUE(mcs85_board_is_local(self->board));
	EXPECT_EQ(EOPNOTSUPP, error_of(make(self->board, "t-new", 8155, 0, MCS85_GPIO_PINS)));
	EXPECT_EQ(EOPNOTSUPP, error_of(make(self->board, "t-new", 8155, 0, MCS85_GPIO_CPU)));
	EXPECT_EQ(EOPNOTSUPP, error_of(mcs85_board_keep(self->board, "t-ram")));
	EXPECT_EQ(EOPNOTSUPP, error_of(mcs85_chip_fd(self->ram)));
	EXPECT_EQ(EOPNOTSUPP, error_of(mcs85_watcher_fd(watcher)));
	EXPECT_EQ(0, mcs85_board_wait_udev(self->board, "t-ram", -1));
	mcs85_watcher_close(watcher);
}

#else

TEST_F(lib, an_entry_names_the_gpiochips_and_udev_links_them)
{
	struct mcs85_entry entry;
	char path[PATH_MAX];
	uint64_t time;

	EXPECT_FALSE(mcs85_board_is_local(self->board));
	EXPECT_EQ(EOPNOTSUPP, error_of(mcs85_board_next_edge(self->board, &time)));

	ASSERT_EQ(0, mcs85_board_create(self->board, "t-plain", 8155, NULL));
	ASSERT_EQ(0, lookup(self->board, "t-plain", &entry));
	EXPECT_EQ(MCS85_GPIO_PINS, entry.gpio);

	ASSERT_EQ(0, make(self->board, "t-new", 8155, 0, MCS85_GPIO_PINS | MCS85_GPIO_CPU));
	ASSERT_EQ(0, mcs85_board_wait_udev(self->board, "t-new", -1));
	ASSERT_EQ(0, lookup(self->board, "t-new", &entry));
	EXPECT_EQ(MCS85_GPIO_PINS | MCS85_GPIO_CPU, entry.gpio);
	ASSERT_NE(NULL, realpath("/dev/mcs85/t-new.pins", path));
	EXPECT_STREQ(entry.pins_gpiochip, path + strlen("/dev/"));
	ASSERT_NE(NULL, realpath("/dev/mcs85/t-new.cpu", path));
	EXPECT_STREQ(entry.cpu_gpiochip, path + strlen("/dev/"));
}

TEST_F(lib, the_descriptor_takes_raw_ioctls)
{
	ASSERT_EQ(0, mcs85_chip_drive(self->ram, PORT(PA0), 0x3c));
	EXPECT_EQ(0x3c, in(mcs85_chip_fd(self->ram), PA));
	EXPECT_EQ(FD_CLOEXEC, fcntl(mcs85_chip_fd(self->ram), F_GETFD));
}

TEST_F(lib, closing_destroys_only_the_handles_own_chips)
{
	struct mcs85_board *board = mcs85_board_open();

	ASSERT_EQ(0, make(board, "t-own", 8155, 0, 0));
	ASSERT_EQ(0, make(board, "t-kept", 8155, 0, 0));
	ASSERT_EQ(0, make(board, "t-remade", 8155, 0, 0));
	EXPECT_EQ(0, mcs85_board_keep(board, "t-kept"));
	EXPECT_EQ(ENOENT, error_of(mcs85_board_keep(board, "t-ram")));
	ASSERT_EQ(0, mcs85_board_destroy(self->board, "t-remade"));
	ASSERT_EQ(0, make(self->board, "t-remade", 8355, 0, 0));

	if (!fork())
		_exit(mcs85_board_close(board));
	ASSERT_EQ(0, wait_exit(-1));
	EXPECT_EQ(0, lookup(self->board, "t-own", NULL));

	EXPECT_EQ(0, mcs85_board_close(board));
	EXPECT_EQ(ENOENT, lookup(self->board, "t-own", NULL));
	EXPECT_EQ(0, lookup(self->board, "t-ram", NULL));
	EXPECT_EQ(0, lookup(self->board, "t-remade", NULL));
	EXPECT_EQ(0, mcs85_board_destroy(self->board, "t-kept"));
}

TEST_F(lib, a_chip_that_is_in_use_does_not_keep_the_others)
{
	int gpiochip, lines;

	ASSERT_EQ(0, make(self->board, "t-held", 8155, 0, MCS85_GPIO_PINS));
	gpiochip = must(open_gpiochip("t-held", "pins"));
	lines = must(request_lines(gpiochip, 0, 1, INPUT, 0));

	EXPECT_EQ(EBUSY, error_of(mcs85_board_destroy(self->board, "t-held")));
	EXPECT_EQ(EBUSY, error_of(mcs85_board_clear(self->board)));
	EXPECT_EQ(ENOENT, lookup(self->board, "t-ram", NULL));
	EXPECT_EQ(0, lookup(self->board, "t-held", NULL));
	close(lines);
	close(gpiochip);
	EXPECT_EQ(0, mcs85_board_clear(self->board));
	EXPECT_EQ(ENOENT, lookup(self->board, "t-held", NULL));
	EXPECT_EQ(EPERM, error_of(mcs85_board_destroy(self->board, "i8355-0")));
}

TEST_F(lib, closing_a_board_takes_a_chip_that_is_in_use_too)
{
	struct mcs85_board *board = mcs85_board_open();
	int gpiochip, lines, pid;

	ASSERT_EQ(0, make(board, "t-held", 8155, 0, MCS85_GPIO_PINS));
	gpiochip = must(open_gpiochip("t-held", "pins"));
	lines = must(request_lines(gpiochip, 0, 1, BOTH_EDGES, 0));
	/* Such a child runs no handler of fork(), and so shares the board's descriptor. */
	pid = _Fork();
	if (!pid)
		_exit(pause());

	EXPECT_EQ(0, mcs85_board_close(board));
	EXPECT_EQ(ENOENT, lookup(self->board, "t-held", NULL));
	EXPECT_EQ(-ENODEV, get_lines(lines, 1));
	EXPECT_EQ(0, make(self->board, "t-held", 8155, 0, MCS85_GPIO_PINS));
	kill(pid, SIGKILL);
	wait_exit(pid);
	close(lines);
	close(gpiochip);
}

TEST_F(lib, a_chip_from_configfs_goes_with_its_directory)
{
	must(try_create("t-new", 8155, 0, "none"));
	EXPECT_EQ(EEXIST, error_of(make(self->board, "t-new", 8155, 0, 0)));
	EXPECT_EQ(0, mcs85_board_destroy(self->board, "t-new"));
	EXPECT_EQ(-ENOENT, remove_directory("t-new"));
}

TEST_F(lib, another_user_may_look_but_not_touch)
{
	ASSERT_EQ(0, seteuid(65534));
	EXPECT_EQ(0, lookup(self->board, "t-ram", NULL));
	EXPECT_EQ(EACCES, error_of_null(mcs85_chip_open(self->board, "t-ram", 0)));
	EXPECT_EQ(EACCES, error_of(make(self->board, "t-new", 8155, 0, 0)));
	EXPECT_EQ(EACCES, error_of(mcs85_board_destroy(self->board, "t-ram")));
	ASSERT_EQ(0, seteuid(0));
}

/* Each mount hides a directory from this process alone. */
TEST_F(lib, what_is_missing_has_its_own_errno)
{
	struct mcs85_board *late = mcs85_board_open();

	ASSERT_EQ(0, unshare(CLONE_NEWNS));
	ASSERT_EQ(0, mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL));

	ASSERT_EQ(0, mount("none", "/dev", "tmpfs", 0, NULL));
	EXPECT_EQ(ENXIO, error_of_null(mcs85_chip_open(self->board, "t-ram", 0)));
	EXPECT_EQ(ETIMEDOUT, error_of(mcs85_board_wait_udev(self->board, "t-ram", MILLISECOND)));
	ASSERT_EQ(0, mount("none", "/sys/kernel/config", "tmpfs", 0, NULL));
	EXPECT_EQ(ENOMEDIUM, error_of(mcs85_board_destroy(self->board, "i8355-0")));
	EXPECT_EQ(0, make(self->board, "t-other", 8155, 0, 0));
	EXPECT_EQ(0, mcs85_board_destroy(self->board, "t-other"));
	EXPECT_EQ(ENXIO, error_of(make(late, "t-new", 8155, 0, 0)));
	ASSERT_EQ(0, mount("none", "/sys/class", "tmpfs", 0, NULL));
	EXPECT_EQ(ENODEV, error_of_null(mcs85_board_open()));
	EXPECT_EQ(ENODEV, error_of_null(mcs85_board_list(self->board)));
	EXPECT_EQ(ENODEV, error_of(make(late, "t-new", 8155, 0, 0)));
	mcs85_board_close(late);

	ASSERT_EQ(0, umount("/sys/class") || umount("/sys/kernel/config") || umount("/dev"));
}

#endif

TEST_HARNESS_MAIN
