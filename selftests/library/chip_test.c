// SPDX-License-Identifier: GPL-2.0-only
/* Names, registers, memory, pins, clocks, batches and wires. */
#include "selftests/library/fixture.h"

TEST_F(lib, pins_have_the_datasheets_names)
{
	static const char *const handshake[] = {
		"INTR_A", "bf_a", "stb-a", "Intr_B", "BF-B", "STB_B",
	};
	char name[8];

	for (unsigned int pin = 0; pin < 22; pin++) {
		snprintf(name, sizeof(name), "P%c%u", 'A' + pin / 8, pin % 8);
		EXPECT_EQ(PIN(pin), mcs85_chip_pins(self->ram, name));
		EXPECT_EQ(pin < 16 ? PIN(pin) : 0, mcs85_chip_pins(self->rom, name));
		EXPECT_STREQ(name, mcs85_type_pin_name(8156, pin));
	}
	for (size_t i = 0; i < ARRAY_SIZE(handshake); i++)
		EXPECT_EQ(PIN(PC0 + i), mcs85_chip_pins(self->ram, handshake[i]));

	EXPECT_EQ(0x0000ffU, mcs85_chip_pins(self->rom, "pa"));
	EXPECT_EQ(0x00ff00U, mcs85_chip_pins(self->ram, "PB"));
	EXPECT_EQ(0x3f0000U, mcs85_chip_pins(self->ram, "PC"));
	EXPECT_EQ(PIN(TIMER_IN), mcs85_chip_pins(self->ram, "timer-in"));
	EXPECT_EQ(PIN(TIMER_OUT), mcs85_chip_pins(self->ram, "TIMER_OUT"));
	EXPECT_EQ(PIN(RESET), mcs85_chip_pins(self->ram, "RESET"));
	EXPECT_EQ(PIN(ROM_RESET), mcs85_type_pins(8755, "RESET"));
	EXPECT_STREQ("RESET", mcs85_type_pin_name(8355, ROM_RESET));

	EXPECT_EQ(ENOENT, error_of_null(mcs85_chip_pins(self->rom, "PC")));
	EXPECT_EQ(ENOENT, error_of_null(mcs85_chip_pins(self->ram, "PC6")));
	EXPECT_EQ(ENOENT, error_of_null(mcs85_chip_pins(self->ram, "PA00")));
	EXPECT_EQ(ENOENT, error_of_null(mcs85_chip_pins(self->ram, "")));
	EXPECT_EQ(EINVAL, error_of_null(mcs85_type_pins(8255, "PA")));
	EXPECT_EQ(EINVAL, error_of_null(mcs85_type_pin_name(8355, 17)));
}

TEST_F(lib, registers_have_the_datasheets_addresses)
{
	static const char *const of_8155[] = { "cmd", "pa", "PB", "pc", "timer-lo", "TIMER_HI" };
	static const char *const of_8355[] = { "pa", "pb", "ddra", "DDRB" };

	for (size_t i = 0; i < ARRAY_SIZE(of_8155); i++)
		EXPECT_EQ((int)i, mcs85_chip_register(self->ram, of_8155[i]));
	for (size_t i = 0; i < ARRAY_SIZE(of_8355); i++)
		EXPECT_EQ((int)i, mcs85_chip_register(self->rom, of_8355[i]));
	EXPECT_EQ(0, mcs85_type_register(8156, "status"));
	EXPECT_EQ(ENOENT, error_of(mcs85_chip_register(self->rom, "cmd")));
	EXPECT_EQ(EINVAL, error_of(mcs85_type_register(0, "pa")));
}

TEST_F(lib, an_output_shows_on_the_pins_until_reset)
{
	ASSERT_EQ(0, mcs85_chip_poke(self->ram, 9, 9));
	ASSERT_EQ(0, mcs85_chip_write(self->ram, 0x20, B_OUT));
	ASSERT_EQ(0, mcs85_chip_write(self->ram, 0x22, 0x5a));
	EXPECT_EQ(0x5a, mcs85_chip_read(self->ram, PB));
	EXPECT_EQ(0x5a, mcs85_chip_get_pins(self->ram, PORT(PB0)));
	EXPECT_EQ(1, mcs85_chip_get_pins(self->ram, PIN(PB0 + 1)));
	EXPECT_EQ(0xbf5aff, mcs85_chip_sense(self->ram));
	ASSERT_EQ(0, mcs85_chip_reset(self->ram));
	EXPECT_EQ(0xff, mcs85_chip_get_pins(self->ram, PORT(PB0)));
	EXPECT_EQ(9, mcs85_chip_peek(self->ram, 9));
}

TEST_F(lib, a_strobe_latches_the_driven_byte)
{
	struct mcs85_state state;

	ASSERT_EQ(0, mcs85_chip_write(self->ram, CSR, ALT4 | INTE_B));
	ASSERT_EQ(0, mcs85_chip_set_pins(self->ram, PORT(PB0), 0x41));
	ASSERT_EQ(0, mcs85_chip_set_pins(self->ram, PIN(STB_B), 0));
	ASSERT_EQ(0, mcs85_chip_drive(self->ram, PIN(STB_B), ~0U));
	ASSERT_EQ(0, mcs85_chip_drive(self->ram, PORT(PB0), 0));

	state = state_of(self->ram);
	EXPECT_EQ(0x41, state.port[1].input);
	EXPECT_EQ(0x38, state.status);
	EXPECT_EQ(1, mcs85_chip_get_pins(self->ram, PIN(INTR_B)));
	EXPECT_EQ(0x41, mcs85_chip_read(self->ram, PB));
	EXPECT_EQ(0, mcs85_chip_get_pins(self->ram, PIN(INTR_B)));
}

TEST_F(lib, an_argument_is_never_cut_short)
{
	ASSERT_EQ(0, mcs85_chip_write(self->ram, CSR, A_OUT));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_write(self->ram, PA, 0x101)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_write(self->ram, 0x10001, 1)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_read(self->ram, 0x10001)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_poke(self->ram, 0x10000, 1)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_poke(self->ram, 0, 0x101)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_peek(self->ram, 256)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_set_pins(self->ram, PORT(PB0), 0x100)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_set_pins(self->ram, PIN(PB0), 2)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_set_pins(self->ram, 0, 0)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_get_pins(self->ram, 0)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_get_pins(self->rom, PIN(17))));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_drive(self->ram, PIN(25), 0)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_set_clock(self->ram, 10000001)));
	EXPECT_EQ(EFBIG, error_of(mcs85_chip_load(self->rom, "a", SIZE_MAX / 2 + 2)));
	EXPECT_EQ(E2BIG, error_of(mcs85_chip_batch(self->ram, NULL, SIZE_MAX / 2 + 1, NULL, NULL)));
	EXPECT_EQ(EINVAL, error_of_null(mcs85_chip_watch(self->ram, 1, 1, SIZE_MAX / 2 + 2)));
	EXPECT_EQ(0xbfff00, mcs85_chip_sense(self->ram));
	EXPECT_EQ(0, mcs85_chip_peek(self->ram, 0));
}

TEST_F(lib, memory_moves_whole_or_not_at_all)
{
	uint8_t data[257], *memory = mcs85_chip_map(self->ram);

	ASSERT_NE(NULL, memory);
	EXPECT_EQ(memory, mcs85_chip_map(self->ram));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_write_memory(self->ram, 254, "abc", 3)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_write_memory(self->ram, 2, "abc", SIZE_MAX)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_read_memory(self->ram, 0, data, 257)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_read_memory(self->ram, 257, data, 0)));
	EXPECT_EQ(0, memory[254]);

	EXPECT_EQ(0, mcs85_chip_write_memory(self->ram, 256, "", 0));
	EXPECT_EQ(0, mcs85_chip_write_memory(self->ram, 253, "abc", 3));
	memory[252] = '>';
	ASSERT_EQ(0, mcs85_chip_read_memory(self->ram, 0, data, 256));
	EXPECT_EQ(0, memcmp(data + 251, "\0>abc", 5));
	EXPECT_EQ('c', memory[255]);
}

TEST_F(lib, a_rom_is_loaded_and_an_eprom_programmed)
{
	struct mcs85_chip *eprom = make_open(self->board, "t-eprom", 8755);
	static const uint8_t zeros[2049];

	EXPECT_EQ(EROFS, error_of(mcs85_chip_poke(self->rom, 0, 0)));
	EXPECT_EQ(EROFS, error_of(mcs85_chip_write_memory(self->rom, 0, "a", 1)));
	EXPECT_EQ(EFBIG, error_of(mcs85_chip_load(self->rom, zeros, 2049)));
	EXPECT_EQ(EOPNOTSUPP, error_of(mcs85_chip_load(self->ram, zeros, 1)));
	EXPECT_EQ(0xff, mcs85_chip_peek(self->rom, 0));
	EXPECT_EQ(0, mcs85_chip_load(self->rom, zeros, 2048));
	EXPECT_EQ(0, mcs85_chip_peek(self->rom, 2047));
	EXPECT_EQ(0, mcs85_chip_load(self->rom, "a", 1));
	EXPECT_EQ(0, memcmp(mcs85_chip_map(self->rom), "a\xff", 2));
	EXPECT_EQ(0, mcs85_chip_load(self->rom, NULL, 0));
	EXPECT_EQ(0xff, mcs85_chip_peek(self->rom, 0));

	EXPECT_EQ(0, mcs85_chip_poke(eprom, 2047, 0x0f));
	EXPECT_EQ(0, mcs85_chip_write_memory(eprom, 2047, "\x3c", 1));
	EXPECT_EQ(0x0c, mcs85_chip_peek(eprom, 2047));
	mcs85_chip_close(eprom);
}

TEST_F(lib, a_read_only_handle_changes_nothing)
{
	struct mcs85_chip *ram = mcs85_chip_open(self->board, "t-ram", MCS85_OPEN_READ_ONLY);
	struct mcs85_chip *rom = mcs85_chip_open(self->board, "t-rom", MCS85_OPEN_READ_ONLY);

	EXPECT_EQ(EBADF, error_of(mcs85_chip_read(ram, CSR)));
	EXPECT_EQ(EBADF, error_of(mcs85_chip_write(ram, CSR, 1)));
	EXPECT_EQ(EBADF, error_of(mcs85_chip_poke(ram, 0, 1)));
	EXPECT_EQ(EBADF, error_of(mcs85_chip_write_memory(ram, 0, "a", 1)));
	EXPECT_EQ(EBADF, error_of(mcs85_chip_load(rom, "a", 1)));
	EXPECT_EQ(EBADF, error_of(mcs85_chip_drive(ram, 1, 0)));
	EXPECT_EQ(EBADF, error_of(mcs85_chip_tick(ram, 1)));
	EXPECT_EQ(EBADF, error_of(mcs85_chip_reset(ram)));
	EXPECT_EQ(EBADF, error_of(mcs85_chip_set_clock(ram, 1)));
	EXPECT_EQ(EBADF, error_of(mcs85_chip_wire(self->rom, 1, ram, 1, 0)));
	EXPECT_EQ(0, mcs85_chip_wire(rom, 1, self->ram, 1, 0));
	EXPECT_EQ(EBADF, error_of(mcs85_chip_unwire(ram, 1)));

	EXPECT_EQ(0xbfffff, mcs85_chip_sense(ram));
	EXPECT_EQ(0, mcs85_chip_peek(ram, 0));
	EXPECT_EQ(0, mcs85_chip_map(ram)[0]);
	EXPECT_EQ(1U, state_of(ram).wired);
	mcs85_chip_close(ram);
	mcs85_chip_close(rom);
}

TEST_F(lib, ticks_step_the_counter_by_two)
{
	static const int reads[] = { 9, 9, 7, 5, 3, 8, 6, 4, 2 };

	ASSERT_EQ(0, start(self->ram, SQUARE | 9));
	for (int k = 0; k < 9; k++) {
		/* Each step is one clock and 10^12 whole periods. */
		ASSERT_EQ(0, mcs85_chip_tick(self->ram, 9000000000001));
		EXPECT_EQ(reads[k], mcs85_chip_read(self->ram, TIMER_LO));
		EXPECT_EQ(k < 5, mcs85_chip_get_pins(self->ram, PIN(TIMER_OUT)));
	}
	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 1));
	EXPECT_EQ(EBUSY, error_of(mcs85_chip_tick(self->ram, 1)));
	EXPECT_EQ(EOPNOTSUPP, error_of(mcs85_chip_tick(self->rom, 1)));
	EXPECT_EQ(EOPNOTSUPP, error_of(mcs85_chip_set_clock(self->rom, 1)));
}

/* A second handle of the 8155, which has borrowed its clock. */
static struct mcs85_chip *borrow(struct mcs85_board *board, unsigned int hz)
{
	struct mcs85_chip *chip = mcs85_chip_open(board, "t-ram", 0);

	if (!chip || mcs85_chip_borrow_clock(chip, hz))
		abort();
	return chip;
}

TEST_F(lib, a_borrowed_clock_goes_back_with_its_last_borrower)
{
	struct mcs85_chip *first, *second;
	__u64 clocks;

	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 1000000));
	first = borrow(self->board, 5);
	ASSERT_EQ(0, mcs85_chip_borrow_clock(first, 6));
	second = borrow(self->board, EXTERNAL);
	mcs85_chip_close(mcs85_chip_open(self->board, "t-ram", 0));
	mcs85_chip_close(first);
	EXPECT_EQ(0U, state_of(self->ram).clock_hz);

	clocks = state_of(self->ram).clocks;
	mcs85_chip_close(second);
	EXPECT_EQ(1000000U, state_of(self->ram).clock_hz);
	ASSERT_EQ(0, mcs85_board_sleep(self->board, MILLISECOND));
	EXPECT_LE(clocks + 1000, state_of(self->ram).clocks);
	EXPECT_EQ(EOPNOTSUPP, error_of(mcs85_chip_borrow_clock(self->rom, 1)));
}

TEST_F(lib, a_later_choice_of_clock_outlasts_the_borrower)
{
	struct mcs85_snapshot snapshot;
	struct mcs85_chip *chip;

	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 70));
	ASSERT_EQ(0, mcs85_chips_save(&self->ram, &snapshot, 1));
	chip = borrow(self->board, EXTERNAL);
	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, EXTERNAL));
	mcs85_chip_close(chip);
	EXPECT_EQ(0U, state_of(self->ram).clock_hz);

	chip = borrow(self->board, 5);
	ASSERT_EQ(0, mcs85_chips_restore(&self->ram, &snapshot, 1));
	mcs85_chip_close(chip);
	EXPECT_EQ(70U, state_of(self->ram).clock_hz);

	chip = borrow(self->board, EXTERNAL);
	ASSERT_EQ(0, mcs85_chip_wire(self->rom, 1, self->ram, PIN(TIMER_IN), 0));
	mcs85_chip_close(chip);
	EXPECT_EQ(0U, state_of(self->ram).clock_hz);
}

TEST_F(lib, a_chip_may_go_before_its_clocks_borrower)
{
	struct mcs85_chip *chip;

	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 1000000));
	chip = borrow(self->board, EXTERNAL);
	ASSERT_EQ(0, start(chip, SQUARE | 2));
	ASSERT_EQ(0, mcs85_board_destroy(self->board, "t-ram"));
	ASSERT_EQ(0, make(self->board, "t-ram", 8155, 9, 0));
	mcs85_chip_close(chip);
	chip = mcs85_chip_open(self->board, "t-ram", 0);
	EXPECT_EQ(9U, state_of(chip).clock_hz);
	mcs85_chip_close(chip);
}

TEST_F(lib, state_fills_what_the_caller_has_room_for)
{
	struct {
		struct mcs85_state state;
		__u64 future;
	} wide = { .future = 1 };

	ASSERT_EQ(0, mcs85_chip_state(self->rom, &wide.state, sizeof(wide)));
	EXPECT_EQ(sizeof(wide.state), wide.state.size);
	EXPECT_EQ(0U, wide.future);
	EXPECT_EQ(0xffffU, wide.state.levels);

	/* The first release had 112 bytes. */
	memset(&wide, 0xee, sizeof(wide));
	ASSERT_EQ(0, mcs85_chip_state(self->rom, &wide.state, 112));
	EXPECT_EQ(112U, wide.state.size);
	EXPECT_EQ(0xee, ((uint8_t *)&wide)[112]);
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_state(self->rom, &wide.state, 111)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_state(self->rom, &wide.state, 0x10000 + 112)));
}

TEST_F(lib, each_handle_has_its_own_address_latch)
{
	struct mcs85_op ale = { .code = MCS85_OP_ALE, .addr = 1, .flags = MCS85_ALE_CE2 };
	struct mcs85_chip *other = mcs85_chip_open(self->board, "t-rom", 0);
	struct mcs85_op rd = { .code = MCS85_OP_RD };

	ASSERT_EQ(0, mcs85_chip_load(self->rom, "ab", 2));
	ASSERT_EQ(0, mcs85_chip_run(self->rom, &ale));
	EXPECT_EQ(MCS85_BUS_WAIT, ale.status);
	ASSERT_EQ(0, mcs85_chip_run(other, &rd));
	EXPECT_EQ(MCS85_BUS_UNSELECTED, rd.status);
	ASSERT_EQ(0, mcs85_chip_run(self->rom, &rd));
	EXPECT_EQ('b', rd.data);
	mcs85_chip_close(other);
}

TEST_F(lib, a_batch_says_how_far_it_got)
{
	static struct mcs85_op ops[4097];
	size_t done = 9, failed = 9;

	for (size_t i = 0; i < ARRAY_SIZE(ops); i++)
		ops[i] = (struct mcs85_op){ .code = MCS85_OP_MEM_WRITE, .data = i };
	ops[4094] = (struct mcs85_op){ .code = MCS85_OP_MEM_READ };

	EXPECT_EQ(E2BIG, error_of(mcs85_chip_batch(self->ram, ops, 4097, &done, &failed)));
	EXPECT_TRUE(done == 0 && failed == 4097);
	ops[40].code = MCS85_OP_IOR;
	EXPECT_EQ(EOPNOTSUPP, error_of(mcs85_chip_batch(self->ram, ops, 4096, &done, &failed)));
	EXPECT_TRUE(done == 0 && failed == 40);
	EXPECT_EQ(0, mcs85_chip_peek(self->ram, 0));

	ops[40] = (struct mcs85_op){ .code = MCS85_OP_TICK };
	EXPECT_EQ(0, mcs85_chip_batch(self->ram, ops, 4096, &done, &failed));
	EXPECT_TRUE(done == 4096 && failed == 4096);
	EXPECT_EQ(4093 % 256, ops[4094].data);

	ASSERT_EQ(0, mcs85_chip_set_clock(self->ram, 1));
	EXPECT_EQ(EBUSY, error_of(mcs85_chip_batch(self->ram, ops, 4096, &done, &failed)));
	EXPECT_TRUE(done == 40 && failed == 40);
	EXPECT_EQ(39, mcs85_chip_peek(self->ram, 0));
	EXPECT_EQ(0, mcs85_chip_batch(self->ram, NULL, 0, NULL, NULL));
}

TEST_F(lib, a_wire_carries_levels_until_it_or_its_source_goes)
{
	struct mcs85_wire wire;

	ASSERT_EQ(0, mcs85_chip_wire(self->rom, PORT(PB0), self->ram, PORT(PA0),
				     MCS85_WIRE_INVERT));
	ASSERT_EQ(0, mcs85_chip_set_pins(self->rom, PORT(PB0), 0xf3));
	EXPECT_EQ(0x0c, mcs85_chip_read(self->ram, PA));

	ASSERT_EQ(0, mcs85_chip_get_wire(self->ram, 3, &wire));
	EXPECT_STREQ("t-rom", wire.src_name);
	EXPECT_EQ(PB0 + 3U, wire.src_pin);
	EXPECT_EQ(MCS85_WIRE_INVERT, wire.flags);
	EXPECT_EQ(ENOENT, error_of(mcs85_chip_get_wire(self->ram, PB0, &wire)));
	EXPECT_EQ(EINVAL, error_of(mcs85_chip_get_wire(self->ram, 25, &wire)));

	EXPECT_EQ(ENOENT, error_of(mcs85_chip_unwire(self->ram, 0x1f0)));
	EXPECT_EQ(0, mcs85_chip_unwire(self->ram, 0xf0));
	EXPECT_EQ(0xfc, mcs85_chip_read(self->ram, PA));
	ASSERT_EQ(0, mcs85_board_destroy(self->board, "t-rom"));
	EXPECT_EQ(0xff, mcs85_chip_read(self->ram, PA));
	EXPECT_EQ(ENODEV, error_of(mcs85_chip_wire(self->rom, 1, self->ram, 1, 0)));
}

TEST_F(lib, a_bad_wire_is_refused_with_its_cause)
{
	static const struct {
		uint32_t from, to;
		unsigned int flags;
		int error;
	} wires[] = {
		{ 0, 0, 0, EINVAL }, { 1, 0, 0, EINVAL }, { 0, 2, 0, EINVAL },
		{ 0x30, 0x700, 0, EINVAL }, { 0x50, 0x500, 0, EINVAL }, { 0x50, 0x300, 0, EINVAL },
		{ ~0U, ~0U, 0, EINVAL }, { 1, PIN(25), 0, EINVAL }, { PIN(31), 4, 0, EINVAL },
		{ 1, PIN(TIMER_OUT), 0, EINVAL }, { 0x10, 0x100, 2, EINVAL },
		{ 0x30, 0x06, 0, EBUSY }, { 2, 1, 0, ELOOP },
		{ PIN(TIMER_OUT), PIN(TIMER_IN), 0, ELOOP },
	};

	ASSERT_EQ(0, mcs85_chip_wire(self->ram, 1, self->ram, 2, 0));
	for (size_t i = 0; i < ARRAY_SIZE(wires); i++) {
		int ret = mcs85_chip_wire(self->ram, wires[i].from, self->ram, wires[i].to,
					  wires[i].flags);

		EXPECT_EQ(wires[i].error, error_of(ret))
			TH_LOG("wire %zu", i);
	}
	EXPECT_EQ(2U, state_of(self->ram).wired);
}

TEST_HARNESS_MAIN
