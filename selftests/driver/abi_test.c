// SPDX-License-Identifier: GPL-2.0-only
/* The frozen ABI, and the refusals of the ioctls. Also built as a 32-bit program. */
#include <sys/ioctl.h>

#include "selftests/lib/harness.h"

CHIP_FIXTURE(abi, 8155, EXTERNAL, "none");

#define AT(offset, type, field)	EXPECT_EQ(offset, offsetof(struct mcs85_##type, field))
#define FIELD(offset, size, type, field)					\
	do {									\
		AT(offset, type, field);					\
		EXPECT_EQ(size, sizeof(((struct mcs85_##type *)0)->field));	\
	} while (0)

TEST(ioctl_numbers_are_frozen)
{
	EXPECT_EQ(0x80408500, MCS85_IOC_INFO);
	EXPECT_EQ(0xc0188501, MCS85_IOC_OP);
	EXPECT_EQ(0xc0208502, MCS85_IOC_BATCH);
	EXPECT_EQ(0x80988503, MCS85_IOC_STATE);
	EXPECT_EQ(0xc0308504, MCS85_IOC_WATCH);
	EXPECT_EQ(0x40108505, MCS85_IOC_SET_CLOCK);
	EXPECT_EQ(0x40188506, MCS85_IOC_LOAD);
	EXPECT_EQ(0xc0408507, MCS85_IOC_WIRE);
	EXPECT_EQ(0xc0208508, MCS85_IOC_NET);
	EXPECT_EQ(0xc0288509, MCS85_IOC_STIMULUS);
	EXPECT_EQ(0x4018850a, MCS85_IOC_SAVE);
	EXPECT_EQ(0x4018850b, MCS85_IOC_RESTORE);
	EXPECT_EQ(0x40408520, MCS85_IOC_CREATE);
	EXPECT_EQ(0x40308521, MCS85_IOC_DESTROY);
	EXPECT_EQ(0x40308522, MCS85_IOC_KEEP);
	EXPECT_EQ(0x88088523, MCS85_IOC_JOINED);
	EXPECT_EQ(0xc1208528, MCS85_IOC_BIND);
	EXPECT_EQ(0x80208529, MCS85_IOC_GET_MARKS);
	EXPECT_EQ(0x4020852a, MCS85_IOC_USE_MARKS);
	EXPECT_EQ(32, sizeof(struct mcs85_event));
	EXPECT_EQ(40, sizeof(struct mcs85_net_pin));
	EXPECT_EQ(16, sizeof(struct mcs85_record));
	EXPECT_EQ(32, sizeof(struct mcs85_progress));
	EXPECT_EQ(2112, sizeof(struct mcs85_snapshot));
}

TEST(layouts_are_frozen)
{
	FIELD(0, 4, info, size);
	FIELD(4, 4, info, abi_version);
	FIELD(8, 8, info, features);
	FIELD(16, 4, info, type);
	FIELD(20, 4, info, mem_size);
	FIELD(24, 4, info, num_pins);
	FIELD(28, 4, info, reserved);
	FIELD(32, 32, info, name);

	FIELD(0, 1, op, code);
	FIELD(1, 1, op, flags);
	FIELD(2, 2, op, addr);
	FIELD(4, 1, op, data);
	FIELD(5, 1, op, status);
	FIELD(6, 2, op, reserved);
	FIELD(8, 4, op, mask);
	FIELD(12, 4, op, levels);
	FIELD(16, 8, op, clocks);

	FIELD(0, 8, batch, ops);
	FIELD(8, 4, batch, count);
	FIELD(12, 4, batch, flags);
	FIELD(16, 4, batch, done);
	FIELD(20, 4, batch, failed);
	FIELD(24, 8, batch, reserved);

	FIELD(0, 1, port_state, outputs);
	FIELD(1, 1, port_state, latch);
	FIELD(2, 1, port_state, input);
	FIELD(3, 1, port_state, flags);

	FIELD(0, 2, timer_state, written);
	FIELD(2, 2, timer_state, counter);
	FIELD(4, 2, timer_state, active);
	FIELD(6, 2, timer_state, pending);
	FIELD(8, 2, timer_state, phase);
	FIELD(10, 2, timer_state, flags);
	FIELD(12, 4, timer_state, next_change);

	FIELD(0, 4, state, size);
	FIELD(4, 4, state, flags);
	FIELD(8, 8, state, time_ns);
	FIELD(16, 8, state, clocks);
	FIELD(24, 8, state, irq_lost);
	FIELD(32, 8, state, wire_lost);
	FIELD(40, 8, state, unsettled);
	FIELD(48, 4, state, clock_hz);
	FIELD(52, 4, state, levels);
	FIELD(56, 4, state, chip_driven);
	FIELD(60, 4, state, line_driven);
	FIELD(64, 4, state, wired);
	FIELD(68, 4, state, rest);
	FIELD(72, 4, state, contention);
	FIELD(76, 1, state, command);
	FIELD(77, 1, state, status);
	FIELD(78, 2, state, reserved);
	FIELD(80, 12, state, port);
	FIELD(92, 4, state, reserved2);
	FIELD(96, 16, state, timer);
	FIELD(112, 8, state, wire_missed);
	FIELD(120, 8, state, irq_unordered);
	FIELD(128, 4, state, netted);
	FIELD(132, 4, state, shorted);
	FIELD(136, 8, state, slipped_ns);
	FIELD(144, 4, state, closed);
	FIELD(148, 4, state, pulls);

	FIELD(0, 4, watch, rising);
	FIELD(4, 4, watch, falling);
	FIELD(8, 4, watch, queue_size);
	FIELD(12, 4, watch, flags);
	FIELD(16, 4, watch, fd);
	FIELD(20, 4, watch, levels);
	FIELD(24, 8, watch, time_ns);
	FIELD(32, 8, watch, clock);
	FIELD(40, 8, watch, reserved);

	FIELD(0, 8, event, time_ns);
	FIELD(8, 8, event, clock);
	FIELD(16, 4, event, levels);
	FIELD(20, 4, event, changed);
	FIELD(24, 8, event, lost);

	FIELD(0, 32, create, name);
	FIELD(32, 4, create, type);
	FIELD(36, 4, create, clock_hz);
	FIELD(40, 4, create, gpio);
	FIELD(44, 4, create, flags);
	FIELD(48, 8, create, layout);
	FIELD(0, 32, object, name);
	FIELD(32, 4, object, kind);
	FIELD(36, 4, object, flags);
	FIELD(40, 4, object, fd);
	FIELD(0, 4, joined, count);
	FIELD(8, 2048, joined, names);
	FIELD(0, 32, bind, name);
	FIELD(32, 64, bind, driver);
	FIELD(96, 8, bind, properties);
	FIELD(104, 4, bind, size);
	FIELD(108, 4, bind, flags);
	FIELD(120, 4, bind, step);
	FIELD(128, 16, bind, used);
	FIELD(144, 96, bind, culprit);
	FIELD(240, 48, bind, device);

	FIELD(0, 4, clock, hz);
	FIELD(4, 4, clock, flags);
	FIELD(8, 8, clock, reserved);

	FIELD(0, 8, load, data);
	FIELD(8, 4, load, size);
	FIELD(12, 4, load, flags);
	FIELD(16, 8, load, reserved);

	FIELD(0, 4, wire, action);
	FIELD(4, 4, wire, flags);
	FIELD(8, 4, wire, dst_pin);
	FIELD(12, 4, wire, width);
	FIELD(16, 4, wire, src_pin);
	FIELD(20, 4, wire, src_fd);
	FIELD(24, 8, wire, reserved);
	FIELD(32, 32, wire, src_name);
}

TEST(layouts_of_version_2_are_frozen)
{
	FIELD(0, 4, net_pin, fd);
	FIELD(4, 4, net_pin, pin);
	FIELD(8, 32, net_pin, name);

	FIELD(0, 4, net, action);
	FIELD(4, 4, net, flags);
	FIELD(8, 4, net, pin);
	FIELD(12, 4, net, count);
	FIELD(16, 8, net, others);
	FIELD(24, 8, net, reserved);

	FIELD(0, 4, stimulus, axis);
	FIELD(4, 4, stimulus, queue_size);
	FIELD(8, 4, stimulus, flags);
	FIELD(12, 4, stimulus, fd);
	FIELD(16, 8, stimulus, time_ns);
	FIELD(24, 8, stimulus, clock);
	FIELD(32, 4, stimulus, drives);

	FIELD(0, 8, record, when);
	FIELD(8, 4, record, mask);
	FIELD(12, 4, record, levels);

	FIELD(0, 8, progress, played);
	FIELD(8, 8, progress, late);
	FIELD(16, 4, progress, waiting);
	FIELD(20, 4, progress, room);
	FIELD(24, 4, progress, levels);
	FIELD(28, 2, progress, status);

	FIELD(0, 2, saved_timer, written);
	FIELD(2, 2, saved_timer, active);
	FIELD(4, 2, saved_timer, next);
	FIELD(6, 2, saved_timer, phase);
	FIELD(8, 1, saved_timer, state);
	FIELD(9, 1, saved_timer, pending);
	FIELD(10, 1, saved_timer, flag);
	FIELD(11, 1, saved_timer, reserved);

	FIELD(0, 1, registers, command);
	FIELD(1, 3, registers, reserved);
	FIELD(4, 12, registers, port);
	FIELD(16, 12, registers, timer);

	FIELD(0, 4, snapshot, fd);
	FIELD(4, 4, snapshot, type);
	FIELD(8, 8, snapshot, clocks);
	FIELD(16, 4, snapshot, clock_hz);
	FIELD(20, 4, snapshot, clock_ns);
	FIELD(24, 4, snapshot, rest);
	FIELD(28, 28, snapshot, registers);
	FIELD(56, 4, snapshot, closed);
	FIELD(60, 4, snapshot, opposed);
	FIELD(64, 2048, snapshot, memory);

	FIELD(0, 8, snapshots, snapshots);
	FIELD(8, 4, snapshots, count);
	FIELD(12, 4, snapshots, flags);
	FIELD(16, 8, snapshots, reserved);
}

TEST(constants_are_frozen)
{
	static const unsigned int pairs[][2] = {
		{ MCS85_OP_IO_READ, 1 }, { MCS85_OP_IO_WRITE, 2 }, { MCS85_OP_MEM_READ, 3 },
		{ MCS85_OP_MEM_WRITE, 4 }, { MCS85_OP_DRIVE, 5 }, { MCS85_OP_SENSE, 6 },
		{ MCS85_OP_TICK, 7 }, { MCS85_OP_RESET, 8 }, { MCS85_OP_ALE, 9 },
		{ MCS85_OP_RD, 10 }, { MCS85_OP_WR, 11 }, { MCS85_OP_IOR, 12 },
		{ MCS85_OP_PULL, 13 }, { MCS85_DRIVE_OPEN, 0x80000000 },
		{ MCS85_FEAT_TIMER, 1 }, { MCS85_FEAT_RAM, 2 }, { MCS85_FEAT_ROM, 4 },
		{ MCS85_FEAT_EPROM, 8 }, { MCS85_FEAT_GPIO_PINS, 16 }, { MCS85_FEAT_GPIO_CPU, 32 },
		{ MCS85_ALE_IO, 1 }, { MCS85_ALE_CE1, 2 }, { MCS85_ALE_CE2, 4 },
		{ MCS85_BUS_UNSELECTED, 1 }, { MCS85_BUS_WAIT, 2 },
		{ MCS85_PORT_STROBED, 1 }, { MCS85_PORT_BF, 2 }, { MCS85_PORT_REQUEST, 4 },
		{ MCS85_TIMER_RUNNING, 1 }, { MCS85_TIMER_LOADING, 2 },
		{ MCS85_TIMER_PENDING_STOP, 4 }, { MCS85_TIMER_PENDING_START, 8 },
		{ MCS85_STATE_IN_RESET, 1 }, { MCS85_WIRE_INVERT, 1 },
		{ MCS85_WIRE_ADD, 1 }, { MCS85_WIRE_REMOVE, 2 }, { MCS85_WIRE_GET, 3 },
		{ MCS85_TYPE_8155, 8155 }, { MCS85_TYPE_8156, 8156 }, { MCS85_TYPE_8355, 8355 },
		{ MCS85_TYPE_8755, 8755 },
		{ MCS85_NET_ADD, 1 }, { MCS85_NET_REMOVE, 2 }, { MCS85_NET_GET, 3 },
		{ MCS85_NET_PULL_DOWN, 1 }, { MCS85_AXIS_TIME, 0 }, { MCS85_AXIS_CLOCKS, 1 },
		{ MCS85_FEAT_NETS, 0x200 }, { MCS85_FEAT_STIMULUS, 0x400 },
		{ MCS85_FEAT_SNAPSHOT, 0x800 },
		{ MCS85_SAVED_TIMER_UNUSED, 0 }, { MCS85_SAVED_TIMER_STOPPED, 1 },
		{ MCS85_SAVED_TIMER_LOADING, 2 }, { MCS85_SAVED_TIMER_COUNTING, 3 },
		{ MCS85_SAVED_PENDING_STOP, 2 }, { MCS85_SAVED_PENDING_START, 3 },
		{ MCS85_PIN_PA0, 0 }, { MCS85_PIN_PB0, 8 }, { MCS85_8155_PIN_PC0, 16 },
		{ MCS85_8355_PIN_RESET, 16 }, { MCS85_CLOCK_EXTERNAL, 0 },
		{ MCS85_CLOCK_BORROW, 1 }, { MCS85_GPIO_PINS, 1 }, { MCS85_GPIO_CPU, 2 },
		{ MCS85_KIND_CHIP, 0 }, { MCS85_DESTROY_CHECK, 1 }, { MCS85_DESTROY_FORCE, 2 },
		{ MCS85_KEEP_FOR_FD, 4 }, { MCS85_KIND_DEVICE, 1 }, { MCS85_TYPE_HEADER, 1 },
		{ MCS85_BIND_SHARED, 1 }, { MCS85_BIND_DRIVER, 1 }, { MCS85_BIND_LINES, 2 },
		{ MCS85_BIND_PROPERTIES, 3 }, { MCS85_BIND_ADDRESS, 4 }, { MCS85_BIND_PROBE, 5 },
		{ MCS85_STIMULUS_DIALOGUE, 1 }, { MCS85_STIMULUS_HOLDS_TICKS, 2 },
		{ MCS85_STEP_AWAIT, 0x80000000 }, { MCS85_DIALOGUE_SLEEPING, 1 },
		{ MCS85_DIALOGUE_AWAITING, 2 }, { MCS85_DIALOGUE_NEW, 3 },
		{ MCS85_DIALOGUE_DONE, 4 }, { MCS85_DIALOGUE_RAN_DRY, 5 },
		{ MCS85_DIALOGUE_SPUN, 6 }, { MCS85_DIALOGUE_SLIPPED, 7 },
		{ MCS85_DIALOGUE_CUT, 8 }, { MCS85_DIALOGUE_FORBIDDEN, 9 },
		{ MCS85_STEP_NEVER, 0x80000000 },
		{ MCS85_8155_PIN_INTR_A, 16 }, { MCS85_8155_PIN_BF_A, 17 },
		{ MCS85_8155_PIN_STB_A, 18 }, { MCS85_8155_PIN_INTR_B, 19 },
		{ MCS85_8155_PIN_BF_B, 20 }, { MCS85_8155_PIN_STB_B, 21 },
		{ MCS85_8155_PIN_TIMER_IN, 22 }, { MCS85_8155_PIN_TIMER_OUT, 23 },
		{ MCS85_8155_PIN_RESET, 24 },
		{ MCS85_8155_REG_COMMAND, 0 }, { MCS85_8155_REG_STATUS, 0 },
		{ MCS85_8155_REG_PA, 1 }, { MCS85_8155_REG_PB, 2 }, { MCS85_8155_REG_PC, 3 },
		{ MCS85_8155_REG_TIMER_LO, 4 }, { MCS85_8155_REG_TIMER_HI, 5 },
		{ MCS85_8355_REG_PA, 0 }, { MCS85_8355_REG_PB, 1 }, { MCS85_8355_REG_DDRA, 2 },
		{ MCS85_8355_REG_DDRB, 3 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		EXPECT_EQ(pairs[i][1], pairs[i][0])
			TH_LOG("pair %zu", i);
	}
}

static int try_op(int fd, struct mcs85_op op)
{
	return call(fd, MCS85_IOC_OP, &op);
}

static bool same_state(struct mcs85_state a, struct mcs85_state b)
{
	a.time_ns = b.time_ns;
	return !memcmp(&a, &b, sizeof(a));
}

TEST_F(abi, info_describes_each_type)
{
	static const struct {
		const char *gpio;
		struct mcs85_info info;
	} cases[] = {
		{ "pins", { 64, 3, 0xfd3, 8155, 256, 25, 0, "t-b" } },
		{ "cpu",  { 64, 3, 0xf63, 8156, 256, 25, 0, "t-b" } },
		{ "both", { 64, 3, 0xff4, 8355, 2048, 17, 0, "t-b" } },
		{ "none", { 64, 3, 0xf4c, 8755, 2048, 17, 0, "t-b" } },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int fd = create("t-b", cases[i].info.type, EXTERNAL, cases[i].gpio);
		struct mcs85_info info;

		memset(&info, 0xaa, sizeof(info));
		EXPECT_EQ(0, call(fd, MCS85_IOC_INFO, &info));
		EXPECT_EQ(0, memcmp(&cases[i].info, &info, sizeof(info)));
		must(destroy("t-b"));
	}
}

TEST_F(abi, state_has_no_stray_byte)
{
	struct mcs85_state got, expected = {
		.size = 152, .levels = 0xbfffff, .chip_driven = 0x800000, .rest = 0x3fffff,
		.pulls = 0x3fffff,
	};
	__u64 before = now_ns();

	memset(&got, 0xaa, sizeof(got));
	EXPECT_EQ(0, call(self->fd, MCS85_IOC_STATE, &got));
	EXPECT_TRUE(same_state(expected, got));
	EXPECT_LE(before, got.time_ns);
	EXPECT_GE(now_ns(), got.time_ns);
}

TEST_F(abi, info_and_state_can_grow_but_not_shrink)
{
	static const unsigned int numbers[] = { 0, 3 };
	static const unsigned int first[] = { 64, 112 }, sizes[] = { 64, 152 };

	for (int i = 0; i < 2; i++) {
		__u32 words[64];

		memset(words, 0xaa, sizeof(words));
		EXPECT_EQ(-EINVAL, call(self->fd, _IOC(_IOC_READ, 0x85, numbers[i], first[i] - 1),
					words));
		EXPECT_EQ(0, call(self->fd, _IOC(_IOC_READ, 0x85, numbers[i], first[i]), words));
		EXPECT_EQ(first[i], words[0]);
		EXPECT_EQ(0xaaaaaaaa, words[first[i] / 4]);
		EXPECT_EQ(0, call(self->fd, _IOC(_IOC_READ, 0x85, numbers[i], 252), words));
		EXPECT_EQ(sizes[i], words[0]);
		EXPECT_EQ(0, words[sizes[i] / 4] | words[62]);
		EXPECT_EQ(0xaaaaaaaa, words[63]);
	}
}

TEST_F(abi, unknown_ioctls_and_bad_pointers_are_refused)
{
	static const unsigned long known[] = {
		MCS85_IOC_INFO, MCS85_IOC_OP, MCS85_IOC_BATCH, MCS85_IOC_STATE,
		MCS85_IOC_WATCH, MCS85_IOC_SET_CLOCK, MCS85_IOC_LOAD, MCS85_IOC_WIRE,
		MCS85_IOC_NET, MCS85_IOC_STIMULUS, MCS85_IOC_SAVE, MCS85_IOC_RESTORE,
		MCS85_IOC_GET_MARKS, MCS85_IOC_USE_MARKS,
	};
	char buffer[256] = "";

	for (size_t i = 0; i < ARRAY_SIZE(known); i++)
		EXPECT_EQ(-EFAULT, call(self->fd, known[i], NULL));
	EXPECT_EQ(-ENOTTY, call(self->fd, _IO(0x85, 255), buffer));
	EXPECT_EQ(-ENOTTY, call(self->fd, _IOWR(0x85, 1, __u64), buffer));
	EXPECT_EQ(-ENOTTY, call(self->fd, TCGETS, buffer));
}

TEST_F(abi, an_operation_takes_only_the_bytes_that_it_uses)
{
	/* One character for each byte of the structure */
	static const char *const used[] = {
		[MCS85_OP_IO_READ] =	"..xxx...................",
		[MCS85_OP_IO_WRITE] =	"..xxx...................",
		[MCS85_OP_MEM_READ] =	"..x.x...................",
		[MCS85_OP_MEM_WRITE] =	"..x.x...................",
		[MCS85_OP_DRIVE] =	"........xxxxxxxx........",
		[MCS85_OP_SENSE] =	"............xxxxxxxxxxxx",
		[MCS85_OP_TICK] =	"................xxxxxxxx",
		[MCS85_OP_RESET] =	"........................",
		[MCS85_OP_ALE] =	".xxx.x..................",
		[MCS85_OP_RD] =		"....xx..................",
		[MCS85_OP_WR] =		"....xx..................",
	};

	for (size_t code = 1; code < ARRAY_SIZE(used); code++) {
		for (size_t byte = 1; byte < sizeof(struct mcs85_op); byte++) {
			struct mcs85_op op = { .code = code };

			((char *)&op)[byte] = 1;
			EXPECT_EQ(used[code][byte] == 'x' ? 0 : -EINVAL, try_op(self->fd, op))
				TH_LOG("code %zu, byte %zu", code, byte);
		}
	}
}

TEST_F(abi, unknown_codes_flags_and_pins_are_refused)
{
	int rom = create("t-b", 8355, EXTERNAL, "none");
	struct mcs85_op drive_op = { .code = MCS85_OP_DRIVE, .mask = PIN(25) };
	struct mcs85_op past_the_end = { .code = MCS85_OP_MEM_READ, .addr = 2048 };

	EXPECT_EQ(-EINVAL, try_op(self->fd, (struct mcs85_op){ .code = 0 }));
	EXPECT_EQ(-EINVAL, try_op(self->fd, (struct mcs85_op){ .code = 14 }));
	EXPECT_EQ(-EINVAL, try_op(self->fd, (struct mcs85_op){ .code = 16 }));
	EXPECT_EQ(-EINVAL, try_op(self->fd, (struct mcs85_op){ .code = 17 }));
	EXPECT_EQ(-EINVAL, try_op(self->fd, (struct mcs85_op){ .code = 255 }));
	EXPECT_EQ(-EINVAL, try_op(self->fd, (struct mcs85_op){ .code = MCS85_OP_ALE, .flags = 8 }));
	EXPECT_EQ(-EINVAL, try_op(self->fd, drive_op));
	drive_op.code = MCS85_OP_PULL;
	EXPECT_EQ(-EINVAL, try_op(self->fd, drive_op));
	drive_op.mask = MCS85_DRIVE_OPEN;
	EXPECT_EQ(-EINVAL, try_op(self->fd, drive_op));
	drive_op.code = MCS85_OP_DRIVE;
	drive_op.levels = PIN(25);
	EXPECT_EQ(-EINVAL, try_op(self->fd, drive_op));
	drive_op.mask = PIN(17);
	EXPECT_EQ(-EINVAL, try_op(rom, drive_op));
	EXPECT_EQ(-EINVAL, try_op(rom, past_the_end));
}

TEST_F(abi, timer_calls_are_refused_where_they_make_no_sense)
{
	struct mcs85_op tick_op = { .code = MCS85_OP_TICK, .clocks = 1 };
	struct mcs85_clock flagged = { .flags = 2 }, reserved = { .reserved = 1 };
	int rom = create("t-b", 8355, 1000, "none");

	EXPECT_EQ(-EOPNOTSUPP, try_op(rom, tick_op));
	EXPECT_EQ(-EOPNOTSUPP, set_clock(rom, 1000));
	EXPECT_EQ(0, state(rom).clock_hz);
	EXPECT_EQ(0, run_op(rom, (struct mcs85_op){ .code = MCS85_OP_SENSE, .clocks = 5 }).clocks);

	EXPECT_EQ(0, set_clock(self->fd, 10000000));
	EXPECT_EQ(-EBUSY, try_op(self->fd, tick_op));
	EXPECT_EQ(-EINVAL, set_clock(self->fd, 10000001));
	EXPECT_EQ(-EINVAL, call(self->fd, MCS85_IOC_SET_CLOCK, &flagged));
	EXPECT_EQ(-EINVAL, call(self->fd, MCS85_IOC_SET_CLOCK, &reserved));
	EXPECT_EQ(10000000, state(self->fd).clock_hz);
}

TEST_F(abi, a_read_only_file_changes_nothing)
{
	int fd = must(open_chip("t-a", O_RDONLY));
	struct mcs85_state before;

	start_timer(self->fd, SQUARE | 2);
	tick(self->fd, 2);
	must(wire(fd, PA0, self->fd, PB0, 1, 0));
	before = state(fd);

	for (int code = 1; code <= MCS85_OP_WR; code++) {
		bool harmless = code == MCS85_OP_MEM_READ || code == MCS85_OP_SENSE;
		struct mcs85_op op = { .code = code };

		EXPECT_EQ(harmless ? 0 : -EBADF, try_op(fd, op));
		EXPECT_EQ(harmless ? 0 : -EBADF, run_batch(fd, &op, 1));
	}
	EXPECT_EQ(-EBADF, try_op(fd, (struct mcs85_op){ .code = MCS85_OP_PULL }));
	EXPECT_EQ(-EBADF, set_clock(fd, 1));
	EXPECT_EQ(-EBADF, wire(fd, PA0, fd, PC0, 1, 0));
	EXPECT_EQ(-EBADF, unwire(fd, PB0, 1));
	EXPECT_EQ(-EBADF, or_errno(write(fd, "a", 1)));
	EXPECT_LE(0, watch(fd, 1, 1, 1));
	EXPECT_TRUE(same_state(before, state(fd)));
	EXPECT_EQ(TIMER_FLAG, before.status);
}

TEST_F(abi, a_full_batch_runs_in_order_with_results_in_place)
{
	static struct mcs85_op ops[4096];
	struct mcs85_batch batch = { .ops = (unsigned long)ops, .count = 4096 };

	out(self->fd, CSR, A_OUT);
	for (int i = 0; i < 4096; i += 2) {
		ops[i] = (struct mcs85_op){ .code = MCS85_OP_IO_WRITE, .addr = PA, .data = i / 2 };
		ops[i + 1] = (struct mcs85_op){ .code = MCS85_OP_IO_READ, .addr = PA };
	}
	EXPECT_EQ(0, call(self->fd, MCS85_IOC_BATCH, &batch));
	EXPECT_EQ(4096, batch.done);
	EXPECT_EQ(4096, batch.failed);
	for (int i = 0; i < 4096; i += 2)
		ASSERT_EQ(i / 2 % 256, ops[i + 1].data);

	batch.count = 4097;
	EXPECT_EQ(-E2BIG, call(self->fd, MCS85_IOC_BATCH, &batch));
	EXPECT_EQ(0, batch.done);
	EXPECT_EQ(0, run_batch(self->fd, NULL, 0));
}

TEST_F(abi, a_bad_batch_runs_nothing)
{
	struct mcs85_op ops[40];
	struct mcs85_batch batch = { .ops = (unsigned long)ops, .count = 40, .done = 7 };
	struct mcs85_batch *read_only = mmap(NULL, 4096, PROT_READ | PROT_WRITE,
					     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	for (int i = 0; i < 40; i++)
		ops[i] = (struct mcs85_op){ .code = MCS85_OP_TICK, .clocks = 1 };
	ops[33].reserved = 1;
	EXPECT_EQ(-EINVAL, call(self->fd, MCS85_IOC_BATCH, &batch));
	EXPECT_EQ(0, batch.done);
	EXPECT_EQ(33, batch.failed);
	ops[33].reserved = 0;

	*read_only = batch;
	mprotect(read_only, 4096, PROT_READ);
	EXPECT_EQ(-EFAULT, call(self->fd, MCS85_IOC_BATCH, read_only));
	batch.flags = 1;
	EXPECT_EQ(-EINVAL, call(self->fd, MCS85_IOC_BATCH, &batch));
	batch.flags = 0;
	batch.reserved = 1;
	EXPECT_EQ(-EINVAL, call(self->fd, MCS85_IOC_BATCH, &batch));
	EXPECT_EQ(-EFAULT, run_batch(self->fd, NULL, 1));
	EXPECT_EQ(0, state(self->fd).clocks);
}

TEST_F(abi, a_failure_at_run_time_stops_a_batch_and_says_where)
{
	struct mcs85_op ops[40];
	struct mcs85_batch batch = { .ops = (unsigned long)ops, .count = 40 };

	for (int i = 0; i < 40; i++)
		ops[i] = (struct mcs85_op){ .code = MCS85_OP_IO_READ, .addr = PA };
	ops[20] = (struct mcs85_op){ .code = MCS85_OP_TICK, .clocks = 1 };
	must(set_clock(self->fd, 1));
	EXPECT_EQ(-EBUSY, call(self->fd, MCS85_IOC_BATCH, &batch));
	EXPECT_EQ(20, batch.done);
	EXPECT_EQ(20, batch.failed);
	EXPECT_EQ(0xff, ops[19].data);
	EXPECT_EQ(0, ops[21].data);
}

TEST_F(abi, each_group_of_16_is_one_instant)
{
	struct mcs85_op ops[256];

	must(set_clock(self->fd, 10000000));
	start_timer(self->fd, SQUARE | 10000);
	for (int i = 0; i < 256; i++)
		ops[i] = (struct mcs85_op){ .code = MCS85_OP_SENSE };
	EXPECT_EQ(0, run_batch(self->fd, ops, 256));
	for (int i = 0; i < 256; i++)
		ASSERT_EQ(ops[i & ~15].clocks, ops[i].clocks);
	EXPECT_NE(0, ops[0].clocks);
}

TEST_F(abi, a_watch_gives_whole_records)
{
	int fd = watch_pin(self->fd, PA0, 4);
	struct mcs85_event event;

	drive_pin(self->fd, PA0, 0);
	ASSERT_EQ(1, read_events(fd, &event, 1));
	EXPECT_EQ(1, event.changed);
	EXPECT_EQ(0xbffffe, event.levels);
}

TEST_HARNESS_MAIN
