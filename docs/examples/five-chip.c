// SPDX-License-Identifier: MIT
/*
 * The 8355 datasheet's five-chip system: an 8088 (libx86emu), an 8284 clock, an
 * 8185 RAM, and the chips i8155-0 and i8355-0 (libmcs85). A keyboard on the 8155's
 * port A types KEYS, one every 2 ms. Each change of the outputs is printed.
 *
 *	cc five-chip.c $(pkg-config --cflags --libs libmcs85) -lx86emu -o five-chip
 *	./five-chip [--local] ROM KEYS
 *
 *	Memory			I/O		Interrupts
 *	00000-003FF  8185	00-07  8155	NMI   TIMER OUT
 *	00400-004FF  8155	08-0F  8355	INTR  the 8155's INTR A
 *	FF800-FFFFF  8355
 */
#include <err.h>
#include <stdio.h>
#include <string.h>

#include <libmcs85.h>
#include <x86emu.h>

/*
 * The 8284 gives the CPU 5 MHz, and TIMER IN its PCLK, which is half of that.
 * libx86emu counts no cycles, so every instruction is taken as 12 CPU clocks.
 * The timer's periods are exact; how much code runs in one is a rough average.
 */
#define PULSES_PER_MS		2500
#define PULSES_PER_INSTRUCTION	6
#define PULSES_PER_KEY		(2 * PULSES_PER_MS)

#define PORT_A		(0xffU << MCS85_PIN_PA0)
#define PORT_B		(0xffU << MCS85_PIN_PB0)
#define STB_A		(1U << MCS85_8155_PIN_STB_A)
#define INTR_A		(1U << MCS85_8155_PIN_INTR_A)
#define TIMER_OUT	(1U << MCS85_8155_PIN_TIMER_OUT)

#define FLOATING	0xff
#define NMI_VECTOR	2

static struct mcs85_chip *i8155, *i8355;
static uint8_t i8185[1024], *ram;
static const uint8_t *rom;
static struct mcs85_watcher *nmi;	/* NMI is an edge, and the pulse may be short */
static uint64_t pulses;

static int check(int result)
{
	if (result < 0)
		err(1, "libmcs85");
	return result;
}

/* The bus */

static uint8_t *find_ram(uint32_t address)
{
	if (address < 0x400)
		return &i8185[address];
	return address < 0x500 ? &ram[address - 0x400] : NULL;
}

static struct mcs85_chip *find_port(uint32_t port)
{
	return port < 0x08 ? i8155 : port < 0x10 ? i8355 : NULL;
}

/* Returns the byte on the bus. The 8088 has 20 address lines. */
static uint8_t bus_cycle(unsigned int kind, uint32_t address, uint8_t data)
{
	struct mcs85_chip *chip = find_port(address);
	uint8_t *cell = find_ram(address &= 0xfffff);

	switch (kind) {
	case X86EMU_MEMIO_I:
		return chip ? check(mcs85_chip_read(chip, address)) : FLOATING;
	case X86EMU_MEMIO_O:
		if (chip)
			check(mcs85_chip_write(chip, address, data));
		return data;
	case X86EMU_MEMIO_W:
		if (cell)
			*cell = data;
		return data;
	default:
		return cell ? *cell : address >= 0xff800 ? rom[address - 0xff800] : FLOATING;
	}
}

/* The bus is 8 bits wide, so a word is two cycles. */
static unsigned int on_access(x86emu_t *cpu, uint32_t address, uint32_t *value, unsigned int type)
{
	unsigned int kind = type & ~0xffU, size = type & 0xff;
	unsigned int bytes = size == X86EMU_MEMIO_32 ? 4 : size == X86EMU_MEMIO_16 ? 2 : 1;
	bool writes = kind == X86EMU_MEMIO_W || kind == X86EMU_MEMIO_O;
	uint32_t given = writes ? *value : 0;

	(void)cpu;
	*value = 0;
	for (unsigned int i = 0; i < bytes; i++)
		*value |= (uint32_t)bus_cycle(kind, address + i, given >> 8 * i) << 8 * i;
	return 0;
}

/* The CPU */

static void push(x86emu_t *cpu, unsigned int word)
{
	cpu->x86.R_SP -= 2;
	x86emu_write_word(cpu, cpu->x86.R_SS_BASE + cpu->x86.R_SP, word);
}

/* x86emu_intr_raise() would run one more instruction first, even after HLT. */
static void interrupt(x86emu_t *cpu, unsigned int vector)
{
	push(cpu, cpu->x86.R_FLG);
	push(cpu, cpu->x86.R_CS);
	push(cpu, cpu->x86.R_IP);
	X86EMU_CLEAR_FLAG(cpu, (F_IF | F_TF));
	cpu->x86.R_EIP = x86emu_read_word(cpu, 4 * vector);
	x86emu_set_seg_register(cpu, cpu->x86.R_CS_SEL, x86emu_read_word(cpu, 4 * vector + 2));
	cpu->x86.mode &= ~_MODE_HALTED;
}

/* Take an interrupt if one is due, and then run an instruction, or sleep until @limit at most. */
static void step(x86emu_t *cpu, uint64_t limit)
{
	struct mcs85_op sense = { .code = MCS85_OP_SENSE };
	uint64_t passed = PULSES_PER_INSTRUCTION;
	struct mcs85_event rises[2];	/* the record, and one that counts any more */

	check(mcs85_chip_run(i8155, &sense));
	if (check(mcs85_watcher_read(nmi, rises, 2, 0)))
		interrupt(cpu, NMI_VECTOR);
	else if ((sense.levels & INTR_A) && (cpu->x86.R_FLG & F_IF))
		interrupt(cpu, FLOATING);

	if (cpu->x86.mode & _MODE_HALTED) {
		/* SENSE has said how far off the next change of TIMER OUT is. */
		passed = limit - pulses;
		if (sense.clocks && sense.clocks < passed)
			passed = sense.clocks;
	} else {
		cpu->max_instr = cpu->x86.R_TSC + 1;
		x86emu_run(cpu, X86EMU_RUN_MAX_INSTR);
	}
	check(mcs85_chip_tick(i8155, passed));
	pulses += passed;
}

/* The world outside */

static void type_key(uint8_t key)
{
	check(mcs85_chip_drive(i8155, PORT_A | STB_A, key));
	check(mcs85_chip_release(i8155, STB_A));
}

static void show_outputs(void)
{
	static int last_leds = FLOATING, last_display = FLOATING;
	int leds = check(mcs85_chip_get_pins(i8355, PORT_A));
	int display = check(mcs85_chip_get_pins(i8155, PORT_B));

	if (leds != last_leds)
		printf("%.2f ms: LEDs %d\n", (double)pulses / PULSES_PER_MS, leds);
	if (display != last_display && display >= ' ' && display <= '~')
		printf("%.2f ms: display %c\n", (double)pulses / PULSES_PER_MS, display);
	last_leds = leds;
	last_display = display;
}

static void run(const char *keys)
{
	x86emu_t *cpu = x86emu_new(0, 0);
	uint64_t next_key = PULSES_PER_KEY * 3 / 4;

	check(cpu ? 0 : -1);
	x86emu_set_memio_handler(cpu, on_access);
	for (;; next_key += PULSES_PER_KEY) {
		while (pulses < next_key) {
			step(cpu, next_key);
			show_outputs();
		}
		if (!*keys)
			break;
		type_key(*keys++);
	}
	x86emu_done(cpu);
}

/* Setting up */

static struct mcs85_chip *take_chip(struct mcs85_board *board, const char *name, unsigned int type)
{
	struct mcs85_chip *chip;

	if (mcs85_board_is_local(board))
		check(mcs85_board_create(board, name, type, NULL));
	chip = mcs85_chip_open(board, name, 0);
	if (!chip || mcs85_chip_claim(chip))
		err(1, "%s", name);
	return chip;
}

static void load_rom(const char *path)
{
	FILE *file = fopen(path, "rb");
	uint8_t image[2048 + 1];
	size_t size;

	if (!file)
		err(1, "%s", path);
	size = fread(image, 1, sizeof(image), file);
	fclose(file);
	if (size != 2048)
		errx(1, "%s is not an image of 2048 bytes", path);
	check(mcs85_chip_load(i8355, image, size));
}

int main(int argc, char **argv)
{
	bool local = argc > 1 && !strcmp(argv[1], "--local");
	struct mcs85_board *board;
	struct mcs85_state before;

	if (argc != 3 + local)
		errx(2, "usage: five-chip [--local] ROM KEYS");
	board = local ? mcs85_board_open_local() : mcs85_board_open();
	if (!board)
		err(1, "cannot reach the mcs85 module; try --local");
	i8155 = take_chip(board, "i8155-0", 8155);
	i8355 = take_chip(board, "i8355-0", 8355);
	load_rom(argv[argc - 2]);

	check(mcs85_chip_state(i8155, &before, sizeof(before)));
	check(mcs85_chip_set_clock(i8155, MCS85_CLOCK_EXTERNAL));
	check(mcs85_chip_reset(i8155));
	check(mcs85_chip_reset(i8355));
	ram = mcs85_chip_map(i8155);
	rom = mcs85_chip_map(i8355);
	nmi = mcs85_chip_watch(i8155, TIMER_OUT, 0, 1);
	check(ram && rom && nmi ? 0 : -1);

	run(argv[argc - 1]);

	check(mcs85_chip_set_clock(i8155, before.clock_hz));
	mcs85_watcher_close(nmi);
	mcs85_chip_close(i8155);
	mcs85_chip_close(i8355);
	return check(mcs85_board_close(board));
}
