// SPDX-License-Identifier: MIT
/* in and out: I/O cycles. */
#include <ctype.h>
#include <string.h>

#include "tools/lib/formats/number.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/state.h"

static int parse_register(struct request *req)
{
	const char *text = req->args[1];

	if (mcs85_type_register(MCS85_TYPE_8155, text) >= 0 ||
	    mcs85_type_register(MCS85_TYPE_8355, text) >= 0) {
		/* Messages spell it as the manual does. */
		for (size_t i = 0; i < sizeof(req->reg) - 1 && text[i]; i++)
			req->reg[i] = text[i] == '_' ? '-' : tolower((unsigned char)text[i]);
		return 0;
	}

	if (!parse_number(text, "the I/O address", 0xff, &req->addr))
		return 0;
	if (isdigit((unsigned char)text[0]))
		return -1;
	return error_set("no register is named '%.64s'; give an address or one of %s", text,
			 "cmd, status, pa, pb, pc, timer-lo, timer-hi, ddra, ddrb");
}

/* The address, or -1 */
static int find_register(const struct request *req)
{
	return *req->reg ? mcs85_chip_register(req->chip, req->reg) : (int)req->addr;
}

/* What reading a write-only register gives instead, or NULL. */
static const char *why_unreadable(const char *reg)
{
	if (!strcmp(reg, "cmd"))
		return "its address gives the status";
	return strncmp(reg, "ddr", 3) ? NULL : "its address always gives 0xff";
}

static int run_in(struct request *req)
{
	int addr = find_register(req), value = addr < 0 ? -1 : mcs85_chip_read(req->chip, addr);

	if (value < 0)
		return -1;
	if (why_unreadable(req->reg))
		request_warn(req, "%s cannot be read: %s; 'mcs85ctl show %s' has it",
			     req->reg, why_unreadable(req->reg), req->chip->info.name);
	return request_result(req, value, false);
}

static int parse_out(struct request *req)
{
	if (parse_register(req))
		return -1;
	return parse_number(req->args[2], "the value", 0xff, &req->value);
}

static void warn_of_8155_write(const struct request *req, const struct mcs85_state *state)
{
	static const char *const remedies[PORTS_MAX] = {
		"set bit 0 of cmd", "set bit 1 of cmd", "set bits 3-2 of cmd to 11",
	};
	const char *name = req->chip->info.name;
	unsigned int reg = req->addr & 7, port = reg - MCS85_8155_REG_PA;

	if (reg > MCS85_8155_REG_TIMER_HI)
		request_warn(req, "%s has no register %u, so the write has no effect", name, reg);
	else if (port < PORTS_MAX && !state->port[port].outputs)
		request_warn(req, "port %c of %s %s, so the write has no effect; first %s",
			     'A' + port, name,
			     port == 2 && port_c_mode(state) == ALT4 ? "is all handshake pins" :
								       "is an input",
			     remedies[port]);
	else if (reg == MCS85_8155_REG_COMMAND && req->value >> 6 == TIMER_START &&
		 timer_count(state->timer.written) == 1)
		request_warn(req, "the timer of %s does not run with a count of 1; the least is 2",
			     name);
}

static int run_out(struct request *req)
{
	int addr = find_register(req);
	const char *name = req->chip->info.name;
	struct mcs85_state state;

	if (addr < 0 || chip_state(req->chip, &state) ||
	    mcs85_chip_write(req->chip, addr, req->value))
		return -1;
	req->addr = addr;

	if (state.flags & MCS85_STATE_IN_RESET)
		request_warn(req, "%s is held in reset, so the write has no effect; %s %s RESET 0'",
			     name, "first run 'mcs85ctl drive", name);
	else if (has_timer(req->chip))
		warn_of_8155_write(req, &state);
	return 0;
}

const struct command out_command = {
	.name = "out",
	.usage = "CHIP REG VALUE",
	.summary = "Write a register",
	.min_args = 3,
	.max_args = 3,
	.access = CHANGES_CHIP,
	.parse = parse_out,
	.run = run_out,
};

const struct command in_command = {
	.name = "in",
	.usage = "CHIP REG",
	.summary = "Read a register, with its side effects",
	.min_args = 2,
	.max_args = 2,
	.access = CHANGES_CHIP,
	.reads = true,
	.parse = parse_register,
	.run = run_in,
};
