// SPDX-License-Identifier: GPL-2.0-only
/* The 8155's own traps. They are found from what is written, so a right program pays little. */
#include "tools/lib/pins.h"
#include "tools/lib/state.h"
#include "tools/run/mistakes.h"

/* The first three are the numbers of the ports. */
enum kind { INPUT_A, INPUT_B, INPUT_C, NO_COUNT, LOW_COUNT, NO_START };

#define ALL_PORTS	(BIT(INPUT_A) | BIT(INPUT_B) | BIT(INPUT_C))
#define BOTH_BYTES	3

/* A run that is cut off this soon after a count may have been on its way to the START. */
#define START_CLOCKS	256

/* A port is harmless if it has an output, or has had its warning. */
static void note_command(struct mistakes *mistakes, unsigned int part, uint8_t command)
{
	enum port_c_mode mode = port_c_mode(&(struct mcs85_state){ .command = command });
	unsigned int ports = (command & (BIT(INPUT_A) | BIT(INPUT_B))) |
			     (mode == ALT2 || mode == ALT3) << INPUT_C;

	ports |= mistakes->quiet ? ALL_PORTS : mistakes->chips[part].silenced & ALL_PORTS;
	mistakes->harmless[part] = ports << MCS85_8155_REG_PA;
}

static void check_start(struct mistakes *mistakes, struct mistakes_8155 *chip, const char *name,
			uint16_t addr)
{
	static const char *const lacking[] = {
		"no count", "no high byte of its count", "no low byte of its count",
	};
	unsigned int count = (chip->count[1] << 8 | chip->count[0]) & COUNT_MASK;

	if (chip->counts != BOTH_BYTES)
		mistakes_warn(mistakes, &chip->silenced, NO_COUNT, addr,
			      "the timer of %s is started, but the program has written %s",
			      name, lacking[chip->counts]);
	else if (count < 2)
		mistakes_warn(mistakes, &chip->silenced, LOW_COUNT, addr,
			      "the timer of %s is started with a count of %u; the least is 2",
			      name, count);
}

static void check_port(struct mistakes *mistakes, unsigned int part, const struct slot *slot,
		       unsigned int reg, uint16_t addr)
{
	unsigned int port = reg - MCS85_8155_REG_PA;
	struct mcs85_state state;

	/* Another program may have written the command. If the chip has gone, the write fails. */
	if (chip_state(slot->chip, &state))
		return;
	if (!state.port[port].outputs)
		mistakes_warn(mistakes, &mistakes->chips[part].silenced, port, addr,
			      "a write to port %c of %s is lost; %s", 'A' + port, slot->plan->chip,
			      "the command register must first make it an output");
	note_command(mistakes, part, state.command);
}

void mistakes_8155_write(struct mistakes *mistakes, const struct i8085 *cpu, unsigned int part,
			 const struct slot *slot, uint16_t addr, uint8_t data)
{
	struct mistakes_8155 *chip = &mistakes->chips[part];
	unsigned int reg = addr % BOARD_SLOT_PORTS;

	switch (reg) {
	case MCS85_8155_REG_COMMAND:
		note_command(mistakes, part, data);
		if (data >> 6 != TIMER_START)
			break;
		chip->unstarted = false;
		if (cpu)
			check_start(mistakes, chip, slot->plan->chip, cpu->op_addr);
		break;
	case MCS85_8155_REG_PA ... MCS85_8155_REG_PC:
		if (cpu)
			check_port(mistakes, part, slot, reg, cpu->op_addr);
		break;
	case MCS85_8155_REG_TIMER_LO ... MCS85_8155_REG_TIMER_HI:
		reg -= MCS85_8155_REG_TIMER_LO;
		chip->counts |= BIT(reg);
		chip->count[reg] = data;
		if (cpu && !chip->unstarted) {
			chip->unstarted = true;
			chip->count_addr = cpu->op_addr;
			chip->count_clock = cpu->clocks;
		}
		break;
	}
}

void mistakes_reset(struct mistakes *mistakes)
{
	for (enum slot_id id = 0; id < BOARD_SLOTS; id++) {
		if (mistakes->board->slot[id].rom)
			mistakes->harmless[id] = UINT8_MAX;
		else
			note_command(mistakes, id, 0);
	}
}

void mistakes_end(struct mistakes *mistakes, uint64_t clock, bool halted)
{
	for (enum slot_id id = 0; id < BOARD_SLOTS; id++) {
		struct mistakes_8155 *chip = &mistakes->chips[id];
		uint64_t waited = clock - chip->count_clock;

		if (chip->unstarted && (halted || waited > START_CLOCKS))
			mistakes_warn(mistakes, &chip->silenced, NO_START, chip->count_addr,
				      "the timer of %s never uses this count: %s",
				      mistakes->board->slot[id].chip,
				      "no START command follows it");
	}
}
