// SPDX-License-Identifier: GPL-2.0-only
/* The 8085 of mcs85run, against the instruction set as Intel documents it. */
#include <kselftest_harness.h>

#include "tools/lib/util.h"
#include "tools/run/i8085.h"

#define S	I8085_FLAG_S
#define Z	I8085_FLAG_Z
#define AC	I8085_FLAG_AC
#define P	I8085_FLAG_P
#define CY	I8085_FLAG_CY
#define V	I8085_FLAG_V
#define K	I8085_FLAG_K
#define ALL	(S | Z | AC | P | CY)

#define CODE	0x0100
#define STACK	0x8000

enum { NOP = 0x00, RIM = 0x20, SIM = 0x30, HLT = 0x76, DI = 0xf3, EI = 0xfb };

/* Each test is a process of its own, so these start afresh. */
static struct i8085 cpu;
static uint8_t mem[I8085_MEM_SIZE];
static uint8_t *const reg = cpu.reg;
static bool sid, sod;
static struct {
	uint64_t clock;
	uint8_t port;
	uint8_t data;
} io;

static uint8_t on_in(struct i8085 *self, uint8_t port)
{
	io.clock = self->clocks;
	io.port = port;
	return io.data;
}

static void on_out(struct i8085 *self, uint8_t port, uint8_t data)
{
	io.data = data;
	on_in(self, port);
}

static void ignore(__always_unused struct i8085 *self)
{
}

static bool on_sid(__always_unused struct i8085 *self)
{
	return sid;
}

static void on_sod(__always_unused struct i8085 *self, bool level)
{
	sod = level;
}

static void power_on(void)
{
	static const struct i8085_ops ops = {
		.in = on_in, .out = on_out, .sid = on_sid, .sod = on_sod,
		.rearm = ignore, .early_push = ignore, .rst7 = ignore,
	};

	cpu = (struct i8085){ .ops = &ops, .sp = STACK };
	for (int page = 0; page < I8085_PAGES; page++) {
		cpu.read_page[page] = &mem[page * I8085_PAGE_SIZE];
		cpu.write_page[page] = &mem[page * I8085_PAGE_SIZE];
	}
	i8085_reset(&cpu);
	cpu.pc = CODE;
}

/* Put an instruction at PC, and give the CPU one step. Returns the clocks that it took. */
static int step(uint8_t op, uint16_t operand)
{
	uint64_t before = cpu.clocks;

	mem[cpu.pc] = op;
	mem[(uint16_t)(cpu.pc + 1)] = operand;
	mem[(uint16_t)(cpu.pc + 2)] = operand >> 8;
	return i8085_run(&cpu, before + 1) < 0 ? cpu.clocks - before : 0;
}

static uint16_t word_at(uint16_t addr)
{
	return mem[addr + 1] << 8 | mem[addr];
}

static uint16_t pair(int high)
{
	return reg[high] << 8 | reg[high + 1];
}

static void run_sim(uint8_t a)
{
	reg[I8085_A] = a;
	step(SIM, 0);
}

static uint8_t run_rim(void)
{
	step(RIM, 0);
	return reg[I8085_A];
}

static void enable_all(void)
{
	run_sim(0x08);
	step(EI, 0);
	step(NOP, 0);
}

/* Offer a NOP. Returns the vector of the interrupt that is taken in its place, or 0. */
static uint16_t interrupt(void)
{
	uint16_t sp = cpu.sp;

	step(NOP, 0);
	return cpu.sp == sp ? 0 : cpu.pc;
}

/* 0 is undefined. Conditional branches are listed as not taken. */
static const uint8_t t_states[256] = {
/*	x0  x1  x2  x3  x4  x5  x6  x7  x8  x9  xA  xB  xC  xD  xE  xF */
	4,  10, 7,  6,  4,  4,  7,  4,  0,  10, 7,  6,  4,  4,  7,  4,
	0,  10, 7,  6,  4,  4,  7,  4,  0,  10, 7,  6,  4,  4,  7,  4,
	4,  10, 16, 6,  4,  4,  7,  4,  0,  10, 16, 6,  4,  4,  7,  4,
	4,  10, 13, 6,  10, 10, 10, 4,  0,  10, 13, 6,  4,  4,  7,  4,
	4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4,
	4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4,
	4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4,
	7,  7,  7,  7,  7,  7,  5,  7,  4,  4,  4,  4,  4,  4,  7,  4,
	4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4,
	4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4,
	4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4,
	4,  4,  4,  4,  4,  4,  7,  4,  4,  4,  4,  4,  4,  4,  7,  4,
	6,  10, 7,  10, 9,  12, 7,  12, 6,  10, 7,  0,  9,  18, 7,  12,
	6,  10, 7,  10, 9,  12, 7,  12, 6,  0,  7,  10, 9,  0,  7,  12,
	6,  10, 7,  16, 9,  12, 7,  12, 6,  6,  7,  4,  9,  0,  7,  12,
	6,  10, 7,  4,  9,  12, 7,  12, 6,  6,  7,  4,  9,  0,  7,  12,
};

/* For NZ, Z, NC, C, PO, PE, P and M, flags that meet it; their complement does not. */
static const uint8_t meets[8] = { ALL - Z, Z, ALL - CY, CY, ALL - P, P, ALL - S, S };

TEST(every_opcode_takes_its_t_states)
{
	for (int op = 0; op < 256; op++) {
		power_on();
		reg[I8085_F] = ALL ^ meets[op >> 3 & 7];
		EXPECT_EQ(t_states[op], step(op, 0x1234))
			TH_LOG("opcode %02x", op);
	}
}

TEST(an_undefined_opcode_stops_at_its_address)
{
	static const uint8_t ops[] = { 0x08, 0x10, 0x18, 0x28, 0x38, 0xcb, 0xd9, 0xdd, 0xed, 0xfd };

	for (size_t i = 0; i < sizeof(ops); i++) {
		power_on();
		mem[CODE + 1] = ops[i];
		EXPECT_EQ(ops[i], i8085_run(&cpu, 1000));
		EXPECT_EQ(CODE + 1, cpu.pc);
	}
}

TEST(conditional_branches_follow_their_flag)
{
	static const struct {
		uint8_t op, length, taken_clocks;
		int stack;
	} kinds[] = { { 0xc2, 3, 10, 0 }, { 0xc4, 3, 18, -2 }, { 0xc0, 1, 12, 2 } };

	mem[STACK] = 0x34;
	mem[STACK + 1] = 0x12;
	for (int i = 0; i < 3 * 8; i++) {
		int kind = i / 8, op = kinds[kind].op + 8 * (i % 8);

		power_on();
		reg[I8085_F] = ALL ^ meets[i % 8];
		step(op, 0x1234);
		EXPECT_EQ(CODE + kinds[kind].length, cpu.pc);
		EXPECT_EQ(STACK, cpu.sp);

		power_on();
		reg[I8085_F] = meets[i % 8];
		EXPECT_EQ(kinds[kind].taken_clocks, step(op, 0x1234));
		EXPECT_EQ(0x1234, cpu.pc);
		EXPECT_EQ(STACK + kinds[kind].stack, cpu.sp);
	}
}

TEST(calls_and_restarts_push_the_next_address)
{
	power_on();
	step(0xcd, 0x1234);			/* CALL */
	EXPECT_EQ(0x1234, cpu.pc);
	EXPECT_EQ(CODE + 3, word_at(STACK - 2));
	for (int n = 0; n < 8; n++) {
		step(0xc7 + 8 * n, 0);		/* RST n */
		EXPECT_EQ(8 * n, cpu.pc);
		step(0xc9, 0);			/* RET */
		EXPECT_EQ(0x1235 + n, cpu.pc);
	}
	step(0x21, 0x4321);			/* LXI H */
	step(0xe9, 0);				/* PCHL */
	EXPECT_EQ(0x4321, cpu.pc);
	step(0xc3, 0x5678);			/* JMP */
	EXPECT_EQ(0x5678, cpu.pc);
}

static int sign_zero_parity(uint8_t value)
{
	int ones = 0;

	for (int bit = 0; bit < 8; bit++)
		ones += value >> bit & 1;
	return (value > 127 ? S : 0) + (value ? 0 : Z) + (ones % 2 ? 0 : P);
}

/* The manual's words as sums of whole numbers. Returns A in the high byte, then the flags. */
static int alu_by_the_book(int operation, int a, int b, int cy)
{
	int result, flags;

	if (operation != 1 && operation != 3)		/* ADC, SBB */
		cy = 0;

	if (operation < 2) {				/* ADD, ADC */
		result = a + b + cy;
		flags = (result > 255 ? CY : 0) + (a % 16 + b % 16 + cy > 15 ? AC : 0);
	} else if (operation < 4 || operation == 7) {	/* SUB, SBB, CMP */
		result = a - b - cy;
		flags = (result < 0 ? CY : 0) + (a % 16 - b % 16 - cy >= 0 ? AC : 0);
	} else if (operation == 4) {			/* ANA */
		result = a & b;
		flags = AC;
	} else {					/* XRA, ORA */
		result = operation == 5 ? a ^ b : a | b;
		flags = 0;
	}
	result &= 0xff;
	return (operation == 7 ? a : result) << 8 | flags | sign_zero_parity(result);
}

TEST(arithmetic_and_logic_are_right_for_all_operands)
{
	power_on();
	for (int i = 0; i < 8 * 2 * 256 * 256; i++) {
		int a = i & 0xff, b = i >> 8 & 0xff, cy = i >> 16 & 1, operation = i >> 17;

		cpu.pc = CODE;
		reg[I8085_A] = a;
		reg[I8085_F] = cy ? ALL : 0;
		step(0xc6 + 8 * operation, b);
		ASSERT_EQ(alu_by_the_book(operation, a, b, cy), reg[I8085_A] << 8 | reg[I8085_F])
			TH_LOG("operation %d of %02x and %02x, carry %d", operation, a, b, cy);
	}
}

/* B to L, M and A, all different. Returns the operand with that number. */
static uint8_t *fill_registers(int number)
{
	static const uint8_t values[8] = { 0x11, 0x2f, 0x83, 0xf4, 0x45, 0x96, CY, 0x6c };

	power_on();
	memcpy(reg, values, sizeof(values));
	mem[0x4596] = 0xd7;
	return number == 6 ? &mem[0x4596] : &reg[number];
}

TEST(register_forms_use_the_operand_that_they_name)
{
	for (int op = 0x40; op < 0xc0; op++) {
		const uint8_t *to = fill_registers(op >> 3 & 7);
		uint8_t from = *fill_registers(op & 7);

		step(op, 0);
		if (op >= 0x80) {
			EXPECT_EQ(alu_by_the_book(op >> 3 & 7, 0x6c, from, 1),
				  reg[I8085_A] << 8 | reg[I8085_F]);
		} else {
			EXPECT_EQ(from, *to);		/* MOV; for M, M it is HLT */
			EXPECT_EQ(CY, reg[I8085_F]);
		}
	}
}

TEST(inr_and_dcr_set_every_flag_but_carry)
{
	for (int i = 0; i < 8 * 2 * 256; i++) {
		uint8_t value = i, cy = i >> 8 & 1, up = value + 1;
		int number = i >> 9;
		const uint8_t *operand = fill_registers(number);

		reg[I8085_F] = cy;
		step(0x06 + 8 * number, value);		/* MVI */
		step(0x04 + 8 * number, 0);		/* INR */
		ASSERT_EQ(up, *operand);
		ASSERT_EQ(sign_zero_parity(up) + (up % 16 ? 0 : AC) + cy, reg[I8085_F]);
		step(0x05 + 8 * number, 0);		/* DCR */
		ASSERT_EQ(value, *operand);
		ASSERT_EQ(sign_zero_parity(value) + (up % 16 ? AC : 0) + cy, reg[I8085_F]);
	}
}

static uint8_t bcd(int n)
{
	return n / 10 % 10 * 16 + n % 10;
}

TEST(daa_makes_every_decimal_sum_right)
{
	power_on();
	for (int i = 0; i < 2 * 100 * 100; i++) {
		int a = i % 100, b = i / 100 % 100, cy = i / 10000, sum = a + b + cy;

		cpu.pc = CODE;
		reg[I8085_A] = bcd(a);
		reg[I8085_F] = cy;
		step(0xce, bcd(b));			/* ACI */
		step(0x27, 0);
		ASSERT_EQ(bcd(sum), reg[I8085_A]);
		ASSERT_EQ(sign_zero_parity(bcd(sum)) + (sum > 99), reg[I8085_F] & ~AC);
	}
}

TEST(accumulator_instructions_touch_only_their_own_flags)
{
	static const uint8_t cases[][5] = {
		/* opcode, A and flags before, A and flags after */
		{ 0x07, 0xf2, 0, 0xe5, CY }, { 0x07, 0x72, ALL, 0xe4, ALL - CY },	/* RLC */
		{ 0x0f, 0xf2, ALL, 0x79, ALL - CY }, { 0x0f, 0x01, 0, 0x80, CY },	/* RRC */
		{ 0x17, 0xb5, 0, 0x6a, CY }, { 0x17, 0x00, ALL, 0x01, ALL - CY },	/* RAL */
		{ 0x1f, 0x6a, ALL, 0xb5, ALL - CY }, { 0x1f, 0x01, 0, 0x00, CY },	/* RAR */
		{ 0x2f, 0x51, 0, 0xae, 0 }, { 0x2f, 0xff, ALL, 0x00, ALL },		/* CMA */
		{ 0x37, 0x00, 0, 0x00, CY }, { 0x37, 0x00, ALL, 0x00, ALL },		/* STC */
		{ 0x3f, 0x00, 0, 0x00, CY }, { 0x3f, 0x00, ALL, 0x00, ALL - CY },	/* CMC */
		{ 0x27, 0x9b, 0, 0x01, AC + CY }, { 0x27, 0x12, AC, 0x18, P },		/* DAA */
	};

	power_on();
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		reg[I8085_A] = cases[i][1];
		reg[I8085_F] = cases[i][2];
		step(cases[i][0], 0);
		EXPECT_EQ(cases[i][3] << 8 | cases[i][4], reg[I8085_A] << 8 | reg[I8085_F])
			TH_LOG("case %zu", i);
	}
}

TEST(pairs_count_without_flags_and_add_with_carry_only)
{
	for (int n = 0; n < 4; n++) {
		power_on();
		step(0x21, 0x9000);			/* LXI H */
		step(0x01 + 16 * n, 0xffff);		/* LXI */
		step(0x03 + 16 * n, 0);			/* INX */
		EXPECT_EQ(0, n == 3 ? cpu.sp : pair(2 * n));
		step(0x0b + 16 * n, 0);			/* DCX */
		EXPECT_EQ(0, reg[I8085_F]);
		step(0x09 + 16 * n, 0);			/* DAD */
		EXPECT_EQ(n == 2 ? 0xfffe : 0x8fff, pair(I8085_H));
		EXPECT_EQ(CY, reg[I8085_F]);
	}
	reg[I8085_F] = ALL;
	step(0x09, 0);					/* DAD B, which is 0 */
	EXPECT_EQ(ALL - CY, reg[I8085_F]);
}

TEST(loads_and_stores_reach_their_address)
{
	fill_registers(0);
	step(0x02, 0);					/* STAX B */
	EXPECT_EQ(0x6c, mem[0x112f]);
	step(0x22, 0xffff);				/* SHLD, which wraps */
	EXPECT_EQ(0x96, mem[0xffff]);
	EXPECT_EQ(0x45, mem[0x0000]);
	step(0x3a, 0xffff);				/* LDA */
	step(0x12, 0);					/* STAX D */
	EXPECT_EQ(0x96, mem[0x83f4]);
	step(0x0a, 0);					/* LDAX B */
	step(0x32, 0x83f5);				/* STA */
	step(0x2a, 0x83f4);				/* LHLD */
	EXPECT_EQ(0x6c96, pair(I8085_H));
	step(0x1a, 0);					/* LDAX D */
	EXPECT_EQ(0x96, reg[I8085_A]);
	step(0xeb, 0);					/* XCHG */
	EXPECT_EQ(0x83f4, pair(I8085_H));
	EXPECT_EQ(0x6c96, pair(I8085_D));
}

TEST(the_stack_holds_pairs_low_byte_first)
{
	fill_registers(0);
	for (int n = 0; n < 4; n++)
		step(0xc5 + 16 * n, 0);			/* PUSH B, D, H, PSW */
	EXPECT_EQ(0, memcmp(&mem[STACK - 8], "\x03\x6c\x96\x45\xf4\x83\x2f\x11", 8));
	step(0xe3, 0);					/* XTHL */
	EXPECT_EQ(0x6c03, pair(I8085_H));
	for (int n = 0; n < 4; n++)
		step(0xc1 + 16 * n, 0);			/* POP B, D, H, PSW */
	EXPECT_EQ(0, memcmp(reg, "\x45\x96\x45\x96\x83\xf4\x05\x11", 8));
	step(0xf9, 0);					/* SPHL */
	EXPECT_EQ(0x83f4, cpu.sp);
}

TEST(in_and_out_act_after_their_own_clocks)
{
	power_on();
	io.data = 0x5a;
	step(0xdb, 0x21);
	EXPECT_EQ(0x21, io.port);
	EXPECT_EQ(10U, io.clock);
	step(0x2f, 0);					/* CMA */
	step(0xd3, 0x22);
	EXPECT_EQ(0x22, io.port);
	EXPECT_EQ(0xa5, io.data);
	EXPECT_EQ(24U, io.clock);
}

TEST(reset_masks_everything_and_clears_sod)
{
	power_on();
	enable_all();
	run_sim(0xc0);
	step(HLT, 0);
	i8085_set_input(&cpu, I8085_RST75, true);
	i8085_reset(&cpu);
	EXPECT_FALSE(sod);
	EXPECT_EQ(0x07, run_rim());
	EXPECT_EQ(1, cpu.pc);
}

TEST(sim_changes_only_what_it_enables)
{
	power_on();
	run_sim(0x82);
	EXPECT_FALSE(sod);
	EXPECT_EQ(0x07, run_rim());
	run_sim(0xc2);
	EXPECT_TRUE(sod);
	EXPECT_EQ(0x07, run_rim());
	run_sim(0x0a);
	EXPECT_TRUE(sod);
	EXPECT_EQ(0x02, run_rim());
	run_sim(0x40);
	EXPECT_FALSE(sod);
}

TEST(rim_shows_sid_and_masked_requests)
{
	power_on();
	sid = true;
	step(EI, 0);
	EXPECT_EQ(0x8f, run_rim());
	i8085_set_input(&cpu, I8085_RST55, true);
	EXPECT_EQ(0x9f, run_rim());
	i8085_set_input(&cpu, I8085_RST65, true);
	EXPECT_EQ(0xbf, run_rim());
	i8085_set_input(&cpu, I8085_RST75, true);
	EXPECT_EQ(0xff, run_rim());
}

TEST(interrupts_come_by_priority_and_cost_12_clocks)
{
	static const uint16_t vectors[] = { 0x2c, 0x34, 0x3c, 0x24 };

	power_on();
	enable_all();
	for (int input = 0; input < I8085_INPUTS; input++)
		i8085_set_input(&cpu, input, true);

	for (int input = I8085_TRAP; input >= I8085_RST55; input--) {
		uint16_t pc = cpu.pc;

		EXPECT_EQ(12, step(NOP, 0));
		EXPECT_EQ(vectors[input], cpu.pc);
		EXPECT_EQ(pc, word_at(cpu.sp));
		EXPECT_EQ(0, interrupt());		/* they are off now */
		i8085_set_input(&cpu, input, false);
		enable_all();
	}
	EXPECT_EQ(0, interrupt());
}

TEST(each_mask_holds_back_its_own_input)
{
	for (int input = I8085_RST55; input <= I8085_RST75; input++) {
		power_on();
		enable_all();
		run_sim(0x08 | 1 << input);
		i8085_set_input(&cpu, input, true);
		EXPECT_EQ(0, interrupt());
		run_sim(0x0f ^ 1 << input);
		EXPECT_EQ(0x2c + 8 * input, interrupt());
	}
}

TEST(ei_waits_for_one_instruction_and_di_for_none)
{
	power_on();
	run_sim(0x08);
	i8085_set_input(&cpu, I8085_RST65, true);
	step(EI, 0);
	step(DI, 0);
	EXPECT_EQ(STACK, cpu.sp);
	EXPECT_EQ(0, interrupt());
	step(EI, 0);
	EXPECT_EQ(0, interrupt());
	EXPECT_EQ(0x34, interrupt());

	/* It is a level, so it comes again. */
	enable_all();
	EXPECT_EQ(0x34, interrupt());
}

TEST(only_rst75_remembers_a_pulse)
{
	power_on();
	for (int input = 0; input < I8085_INPUTS; input++) {
		i8085_set_input(&cpu, input, true);
		i8085_set_input(&cpu, input, false);
	}
	enable_all();
	EXPECT_EQ(0x3c, interrupt());
	enable_all();
	EXPECT_EQ(0, interrupt());
}

TEST(sim_clears_rst75_and_a_steady_level_does_not_set_it)
{
	power_on();
	i8085_set_input(&cpu, I8085_RST75, true);
	run_sim(0x10);
	i8085_set_input(&cpu, I8085_RST75, true);
	enable_all();
	EXPECT_EQ(0, interrupt());
}

TEST(trap_cannot_be_held_back_and_comes_once_for_each_edge)
{
	power_on();
	i8085_set_input(&cpu, I8085_TRAP, true);
	EXPECT_EQ(0x24, interrupt());
	EXPECT_EQ(0, interrupt());

	i8085_set_input(&cpu, I8085_TRAP, false);
	step(EI, 0);
	i8085_set_input(&cpu, I8085_TRAP, true);
	EXPECT_EQ(0x24, interrupt());
}

TEST(the_first_rim_after_trap_shows_the_old_enable)
{
	power_on();
	enable_all();
	i8085_set_input(&cpu, I8085_TRAP, true);
	EXPECT_EQ(0x24, interrupt());
	EXPECT_EQ(0x08, run_rim());
	EXPECT_EQ(0x00, run_rim());
}

TEST(hlt_waits_for_an_interrupt_that_is_allowed)
{
	power_on();
	run_sim(0x0d);
	step(EI, 0);
	step(HLT, 0);
	i8085_set_input(&cpu, I8085_RST55, true);
	EXPECT_EQ(-1, i8085_run(&cpu, 1001));
	EXPECT_EQ(1001U, cpu.clocks);
	EXPECT_EQ(CODE + 3, cpu.pc);

	i8085_set_input(&cpu, I8085_RST65, true);
	EXPECT_EQ(0x34, interrupt());
	EXPECT_EQ(CODE + 3, word_at(cpu.sp));
	EXPECT_EQ(4, step(NOP, 0));
}

TEST(a_request_that_ei_or_sim_lets_through_ends_a_long_run)
{
	static const uint8_t code[] = { EI, 0x3e, 0x08, SIM, NOP, EI, NOP, NOP };

	power_on();
	memcpy(&mem[CODE], code, sizeof(code));
	i8085_set_input(&cpu, I8085_RST55, true);
	while (cpu.sp == STACK && cpu.clocks < 1000)
		i8085_run(&cpu, 1000);
	EXPECT_EQ(CODE + 4, word_at(cpu.sp));

	cpu.pc = CODE + 4;
	while (cpu.sp == STACK - 2 && cpu.clocks < 1000)
		i8085_run(&cpu, 1000);
	EXPECT_EQ(CODE + 7, word_at(cpu.sp));
}

/*
 * The rest is with --undocumented. docs/mcs85run.md names the descriptions. The
 * expected V and K come from what they mean in signed arithmetic: the true result
 * does not fit, and the true result is negative.
 */
static void power_on_undocumented(void)
{
	power_on();
	cpu.undocumented = true;
}

static uint8_t vk_of(int result, int bits)
{
	int limit = 1 << (bits - 1);

	return (result < -limit || result >= limit ? V : 0) | (result < 0 ? K : 0);
}

static void set_pair(int high, uint16_t value)
{
	reg[high] = value >> 8;
	reg[high + 1] = value;
}

/* V and K after @op, from A and CY; both are set before if @stale. */
static uint8_t vk_after(uint8_t op, uint8_t a, uint8_t operand, bool cy, bool stale)
{
	cpu.pc = CODE;
	reg[I8085_A] = a;
	reg[I8085_F] = cy | (stale ? V | K : 0);
	step(op, operand);
	return reg[I8085_F] & (V | K);
}

TEST(v_and_k_are_the_signed_overflow_and_the_true_sign)
{
	power_on_undocumented();
	for (int i = 0; i < 0x20000; i++) {
		int8_t a = i, b = i >> 8;
		bool cy = i >> 16, stale = i % 3;

		ASSERT_EQ(vk_of(a + b, 8), vk_after(0xc6, a, b, cy, stale));
		ASSERT_EQ(vk_of(a + b + cy, 8), vk_after(0xce, a, b, cy, stale));
		ASSERT_EQ(vk_of(a - b, 8), vk_after(0xd6, a, b, cy, stale));
		ASSERT_EQ(vk_of(a - b - cy, 8), vk_after(0xde, a, b, cy, stale));
		ASSERT_EQ(vk_of(a & b, 8), vk_after(0xe6, a, b, cy, stale));
		ASSERT_EQ(vk_of(a ^ b, 8), vk_after(0xee, a, b, cy, stale));
		ASSERT_EQ(vk_of(a | b, 8), vk_after(0xf6, a, b, cy, stale));
		ASSERT_EQ(vk_of(a - b, 8), vk_after(0xfe, a, b, cy, stale));
	}
	for (int i = 0; i < 0x200; i++) {
		int8_t a = i;
		bool cy = i >> 8, stale = i % 3;

		ASSERT_EQ(vk_of(a + 1, 8), vk_after(0x3c, a, 0, cy, stale));
		ASSERT_EQ(vk_of(a - 1, 8), vk_after(0x3d, a, 0, cy, stale));
		ASSERT_EQ(vk_of(2 * a + (a < 0), 8), vk_after(0x07, a, 0, cy, stale));
		ASSERT_EQ(vk_of(2 * a + cy, 8), vk_after(0x17, a, 0, cy, stale));
		ASSERT_EQ(a & 1 ? K : 0, vk_after(0x0f, a, 0, cy, stale));
		ASSERT_EQ(cy ? K : 0, vk_after(0x1f, a, 0, cy, stale));
	}
	EXPECT_EQ(V, vk_after(0x27, 0x7a, 0, false, false));	/* DAA, from 7x to 8x */
	EXPECT_EQ(0, vk_after(0x27, 0x6a, 0, false, true));
}

TEST(inx_and_dcx_set_k_when_they_wrap)
{
	power_on_undocumented();
	for (int value = 0; value < 0x10000; value++) {
		set_pair(I8085_B, value);
		ASSERT_EQ(V | (value == 0xffff ? K : 0), vk_after(0x03, 0, 0, false, true));
		set_pair(I8085_B, value);
		ASSERT_EQ(value ? 0 : K, vk_after(0x0b, 0, 0, false, false));
	}
}

TEST(dsub_and_dad_are_signed_and_unsigned_at_once)
{
	static const uint16_t words[] = {
		0, 1, 0xff, 0x100, 0x101, 0x1234, 0x7f00, 0x7fff, 0x8000, 0x8001, 0xff00, 0xffff,
	};

	power_on_undocumented();
	for (size_t i = 0; i < ARRAY_SIZE(words) * ARRAY_SIZE(words); i++) {
		uint16_t a = words[i / ARRAY_SIZE(words)], b = words[i % ARRAY_SIZE(words)];
		uint16_t difference = a - b;

		set_pair(I8085_H, a);
		set_pair(I8085_B, b);
		EXPECT_EQ(vk_of((int16_t)a - (int16_t)b, 16), vk_after(0x08, 0, 0, i % 2, i % 3));
		EXPECT_EQ(difference, pair(I8085_H));
		EXPECT_EQ((a < b ? CY : 0) | (a == b ? Z : 0) | (difference >> 8 & S),
			  reg[I8085_F] & (S | Z | CY));

		set_pair(I8085_H, a);
		EXPECT_EQ(vk_of((int16_t)a + (int16_t)b, 16), vk_after(0x09, 0, 0, i % 2, i % 3));
	}
}

TEST(arhl_halves_hl_and_rdel_rotates_de_through_the_carry)
{
	power_on_undocumented();
	set_pair(I8085_H, 0x8103);
	reg[I8085_F] = Z | V | K;
	EXPECT_EQ(7, step(0x10, 0));
	EXPECT_EQ(0xc081, pair(I8085_H));
	EXPECT_EQ(Z | V | K | CY, reg[I8085_F]);

	set_pair(I8085_D, 0xc080);
	EXPECT_EQ(10, step(0x18, 0));
	EXPECT_EQ(0x8101, pair(I8085_D));
	EXPECT_EQ(Z | K | CY, reg[I8085_F]);
	step(0x18, 0);
	EXPECT_EQ(0x0203, pair(I8085_D));
	EXPECT_EQ(Z | V | K | CY, reg[I8085_F]);
	EXPECT_EQ(10, step(0x08, 0));
}

TEST(de_points_into_a_table_or_the_stack_with_no_flag_changed)
{
	power_on_undocumented();
	set_pair(I8085_H, 0xff80);
	EXPECT_EQ(10, step(0x28, 0x90));
	EXPECT_EQ(0x0010, pair(I8085_D));
	EXPECT_EQ(10, step(0x38, 0xfe));
	EXPECT_EQ(STACK + 0xfe, pair(I8085_D));
	EXPECT_EQ(10, step(0xd9, 0));
	EXPECT_EQ(0xff80, word_at(STACK + 0xfe));
	mem[STACK + 0xff] = 0x12;
	EXPECT_EQ(10, step(0xed, 0));
	EXPECT_EQ(0x1280, pair(I8085_H));
	EXPECT_EQ(CODE + 6, cpu.pc);
	EXPECT_EQ(0, reg[I8085_F]);
}

TEST(rstv_jnk_and_jk_follow_their_flag)
{
	static const struct {
		uint8_t op, flags, clocks;
		uint16_t pc;
	} cases[] = {
		{ 0xcb, ALL | K, 6, CODE + 1 },	{ 0xcb, V, 12, 0x40 },
		{ 0xdd, K, 7, CODE + 3 },	{ 0xdd, ALL | V, 10, 0x1234 },
		{ 0xfd, ALL | V, 7, CODE + 3 },	{ 0xfd, K, 10, 0x1234 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		power_on_undocumented();
		reg[I8085_F] = cases[i].flags;
		EXPECT_EQ(cases[i].clocks, step(cases[i].op, 0x1234));
		EXPECT_EQ(cases[i].pc, cpu.pc);
	}
	EXPECT_EQ(CODE + 1, word_at(STACK - 2));
}

TEST(psw_carries_v_and_k_but_not_bit_3)
{
	for (int flags = 0; flags < 0x100; flags++) {
		power_on_undocumented();
		mem[STACK] = flags;
		step(0xf1, 0);
		step(0xf5, 0);
		ASSERT_EQ(flags & 0xf7, mem[STACK]);
	}
}

TEST_HARNESS_MAIN
