// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "tools/run/debug.h"
#include "tools/run/prompt.h"
#include "tools/run/signals.h"

#define WORDS_MAX	(PROMPT_LINE_MAX / 2 + 1)

#define OP_RET		0xc9
#define OP_PCHL		0xe9

/**
 * struct goal - where step, next or continue is going
 * @debugger: for the breakpoints
 * @steps: how many are still to go; 0 for no limit
 * @over: a call or an interrupt runs to its end within the step
 * @moved: something has run, so a breakpoint is no longer the one that we stood at
 * @inside: such a call is running
 * @interrupted: it is an interrupt's, so the step's own instruction is still to come
 * @return_addr: where it should return to
 * @return_sp: SP, once it has
 * @hit: the pause is for a breakpoint
 * @last_addr: the address of the last step
 * @accesses: what that has done to watchpoints
 * @num_accesses: how many
 */
struct goal {
	struct debugger *debugger;
	uint64_t steps;
	bool over;
	bool moved;
	bool inside;
	bool interrupted;
	uint16_t return_addr;
	uint16_t return_sp;
	bool hit;
	uint16_t last_addr;
	struct access accesses[INSTRUCTION_CYCLES_MAX];
	unsigned int num_accesses;
};

static bool before_instruction(void *context, uint16_t addr)
{
	struct goal *goal = context;

	goal->hit = goal->moved && goal->debugger->breakpoint[addr];
	return goal->hit;
}

/* Whatever takes two from SP is a call, except LXI SP, SPHL and PUSH. */
static bool has_called(const struct step *step, const struct i8085 *cpu)
{
	uint8_t op = step->instruction.bytes[0];
	bool loads_sp = op == 0x31 || op == 0xf9, pushes = (op & 0xcf) == 0xc5;

	return cpu->sp == (uint16_t)(step->sp - 2) && !loads_sp && !pushes;
}

/* A routine that reads data after its CALL comes back to some later address. */
static bool has_returned(const struct goal *goal, const struct step *step, const struct i8085 *cpu)
{
	uint8_t op = step->instruction.bytes[0];
	bool returns = op == OP_RET || ((op & 0xc7) == 0xc0 && cpu->sp != step->sp);

	return cpu->sp == goal->return_sp &&
	       (cpu->pc == goal->return_addr || returns || op == OP_PCHL);
}

static bool after_step(void *context, const struct step *step)
{
	struct goal *goal = context;
	const struct bus *bus = &goal->debugger->machine->bus;
	const struct i8085 *cpu = &bus->cpu;

	goal->moved = true;
	goal->last_addr = step->instruction.addr;
	goal->num_accesses = watchpoints_check(&goal->debugger->watchpoints, bus->board,
					       &step->instruction, goal->accesses);
	if (goal->num_accesses || bus_halted_for_good(bus))
		return true;

	if (goal->inside) {
		goal->inside = !has_returned(goal, step, cpu);
		if (goal->inside || goal->interrupted)
			return false;
	} else if (goal->over && has_called(step, cpu)) {
		goal->inside = true;
		goal->interrupted = !step->instruction.size;
		goal->return_addr = step->instruction.addr + step->instruction.size;
		goal->return_sp = step->sp;
		return false;
	}
	return goal->steps && !--goal->steps;
}

static void print_place(struct debugger *debugger, const char *why)
{
	const struct i8085 *cpu = &debugger->machine->bus.cpu;

	if (!why && cpu->halted)
		why = "halted";
	if (why)
		printf("%s at clock %" PRIu64 "\n", why, cpu->clocks);
	debug_list(debugger, cpu->pc);
}

static void print_accesses(const struct goal *goal)
{
	for (unsigned int i = 0; i < goal->num_accesses; i++) {
		const struct access *access = &goal->accesses[i];
		bool write = access->kinds == WATCH_WRITE;

		printf("%04XH %s %02XH %s %s%0*XH\n", goal->last_addr, write ? "wrote" : "read",
		       access->data, write ? "to" : "from", access->io ? "port " : "",
		       access->io ? 2 : 4, access->addr);
	}
}

/* Only a person's Ctrl-C leads to the prompt. For a script, it ends the run as ever. */
static const char *settle_stop(struct debugger *debugger, const struct goal *goal, enum stop stop)
{
	struct machine *machine = debugger->machine;

	if (stop == STOP_PAUSE)
		return goal->hit ? "breakpoint" : goal->num_accesses ? "watchpoint" : NULL;
	if (stop == STOP_SIGNAL && prompt_is_live() && signals_take_interrupt())
		return "\nstopped";	/* below the terminal's "^C" */
	if (stop == STOP_QUIT) {
		machine->console.quit = false;
		return "stopped";
	}
	if (machine->bus.undefined) {
		/* The user may mend it with "set". */
		print_error("%s", machine->bus.err.text);
		machine->bus.failed = false;
		return "stopped";
	}

	debugger->end = stop;
	debugger->quit = stop == STOP_SIGNAL || stop == STOP_FAILED || stop == STOP_OUTPUT;
	if (stop == STOP_DIALOGUE) {
		devices_print_failures(&machine->bus.devices);
		return "stopped";
	}
	if (stop == STOP_CLOCKS)
		return "reached --clocks";
	return stop == STOP_FINISHED ? "halted" : "reached --until";
}

static int go(struct debugger *debugger, struct goal *goal)
{
	const struct pause pause = { before_instruction, after_step, goal };
	struct machine *machine = debugger->machine;
	const char *why;
	enum stop stop;

	goal->debugger = debugger;
	debugger->end = STOP_NONE;
	debugger->watchpoints.num_cycles = 0;
	machine->bus.undefined = false;
	fflush(stdout);

	console_resume(&machine->console);
	stop = machine_run(machine, &pause);
	console_suspend(&machine->console);
	if (machine->trace)
		fflush(machine->trace);

	print_accesses(goal);
	why = settle_stop(debugger, goal, stop);
	if (!debugger->quit)
		print_place(debugger, why);
	return 0;
}

static int go_steps(struct debugger *debugger, const char *count, bool over)
{
	__u64 steps = 1;

	if (count && debug_number(count, "count", OPTIONS_CLOCKS_MAX, &steps))
		return -1;
	if (!steps)
		return error_set("the count cannot be 0");
	/* Waiting for the step would never end if a timer keeps the run alive. */
	if (bus_halted_for_good(&debugger->machine->bus))
		return error_set("the CPU has halted, and nothing can wake it; try 'set pc'");
	return go(debugger, &(struct goal){ .steps = steps, .over = over });
}

static int debug_step(struct debugger *debugger, char **args)
{
	return go_steps(debugger, args[0], false);
}

static int debug_next(struct debugger *debugger, char **args)
{
	return go_steps(debugger, args[0], true);
}

static int debug_continue(struct debugger *debugger, __always_unused char **args)
{
	return go(debugger, &(struct goal){});
}

static int debug_break(struct debugger *debugger, char **args)
{
	bool any = false;
	uint16_t addr;

	if (args[0]) {
		if (debug_address(debugger, args[0], &addr))
			return -1;
		debugger->breakpoint[addr] = true;
		debug_list(debugger, addr);
		return 0;
	}

	for (unsigned int each = 0; each < I8085_MEM_SIZE; each++) {
		if (debugger->breakpoint[each]) {
			debug_list(debugger, each);
			any = true;
		}
	}
	if (!any)
		puts("no breakpoints");
	return 0;
}

/* [io] ADDR. Returns the words that follow, or NULL. */
static char **parse_place(const struct debugger *debugger, char **args, struct access *place)
{
	__u64 port;

	place->io = !strcasecmp(args[0], "io");
	if (!place->io)
		return debug_address(debugger, args[0], &place->addr) ? NULL : args + 1;
	if (!args[1]) {
		error_set("a port must follow 'io'");
		return NULL;
	}
	if (debug_number(args[1], "port", BOARD_PORTS - 1, &port))
		return NULL;
	place->addr = port;
	return args + 2;
}

static int debug_watch(struct debugger *debugger, char **args)
{
	struct watchpoints *watchpoints = &debugger->watchpoints;
	struct access watch = { .kinds = WATCH_READ | WATCH_WRITE };

	if (!args[0]) {
		for (unsigned int i = 0; i < watchpoints->count; i++)
			watchpoint_print(&watchpoints->list[i]);
		if (!watchpoints->count)
			puts("no watchpoints");
		return 0;
	}

	args = parse_place(debugger, args, &watch);
	if (!args)
		return -1;
	if (args[0]) {
		bool read = !strcasecmp(args[0], "read");

		if (args[1] || (!read && strcasecmp(args[0], "write")))
			return error_set("only 'read' or 'write' may follow the address");
		watch.kinds = read ? WATCH_READ : WATCH_WRITE;
	}
	if (watchpoints_add(watchpoints, &watch))
		return -1;
	watchpoint_print(&watch);
	return 0;
}

static int debug_delete(struct debugger *debugger, char **args)
{
	struct access place = {};
	bool found;

	if (!args[0]) {
		memset(debugger->breakpoint, 0, sizeof(debugger->breakpoint));
		debugger->watchpoints.count = 0;
		return 0;
	}

	args = parse_place(debugger, args, &place);
	if (!args)
		return -1;
	if (args[0])
		return error_set("give one address");
	found = watchpoints_remove(&debugger->watchpoints, place.io, place.addr);
	if (place.io)
		return found ? 0 : error_set("there is no watchpoint at port %02XH", place.addr);
	if (!found && !debugger->breakpoint[place.addr])
		return error_set("there is no breakpoint or watchpoint at %04XH", place.addr);
	debugger->breakpoint[place.addr] = false;
	return 0;
}

static int debug_quit(struct debugger *debugger, __always_unused char **args)
{
	debugger->quit = true;
	return 0;
}

static debug_fn debug_help;

/* A name may be cut short, and then means the first that fits. */
static const struct command {
	const char *name;
	const char *usage;
	unsigned int args_min;
	unsigned int args_max;
	debug_fn *run;
	const char *help;
} commands[] = {
	{ "step", "[COUNT]", 0, 1, debug_step, "run one instruction, or COUNT" },
	{ "next", "[COUNT]", 0, 1, debug_next, "the same, but through calls and interrupts" },
	{ "continue", "", 0, 0, debug_continue, "run to a breakpoint, the end, or Ctrl-C" },
	{ "break", "[ADDR]", 0, 1, debug_break, "stop before ADDR, or list the breakpoints" },
	{ "regs", "", 0, 0, debug_regs, "show the registers, flags and interrupts" },
	{ "dis", "[ADDR [COUNT]]", 0, 2, debug_dis, "list instructions, from PC by default" },
	{ "watch", "[[io] ADDR [read|write]]", 0, 3, debug_watch,
	  "stop after an access, or list the watchpoints" },
	{ "delete", "[[io] ADDR]", 0, 2, debug_delete, "remove what stops there, or anywhere" },
	{ "mem", "ADDR [COUNT]", 1, 2, debug_mem, "show memory" },
	{ "set", "REG|ADDR VALUE...", 2, WORDS_MAX, debug_set, "change a register, or memory" },
	{ "io", "[PORT [VALUE]]", 0, 2, debug_io, "show the chips' registers, or write one" },
	{ "drive", "PIN VALUE|z", 2, 3, debug_drive, "set the switch on a pin or port; z opens" },
	{ "sense", "PIN", 1, 2, debug_sense, "show the level of a pin or port" },
	{ "help", "", 0, 0, debug_help, "print this" },
	{ "quit", "", 0, 0, debug_quit, "end the run" },
};

static int debug_help(__always_unused struct debugger *debugger, __always_unused char **args)
{
	for (const struct command *command = commands; command < commands + ARRAY_SIZE(commands);
	     command++)
		printf("%-8s %-24s %s\n", command->name, command->usage, command->help);
	puts("Numbers are decimal unless written 0x5A or 5AH. ADDR may be pc, sp, bc, de or hl.");
	puts("PIN is the 8155's, as PA or PC3; another chip's, as 8355.PB0; or the CPU's, as SID.");
	return 0;
}

static int run_line(struct debugger *debugger, char *line)
{
	char *words[WORDS_MAX + 1], *rest;
	unsigned int count = 0;

	line[strcspn(line, "#;")] = '\0';
	for (words[0] = strtok_r(line, " \t", &rest); words[count];
	     words[count] = strtok_r(NULL, " \t", &rest))
		count++;
	if (!count)
		return 0;

	for (const struct command *command = commands; command < commands + ARRAY_SIZE(commands);
	     command++) {
		if (strncasecmp(words[0], command->name, strlen(words[0])))
			continue;
		if (count - 1 < command->args_min || count - 1 > command->args_max)
			return error_set("usage: %s %s", command->name, command->usage);
		if (command->run(debugger, words + 1))
			return error_prefix("%s", command->name);
		return 0;
	}
	return error_set("no command is named '%.64s'; try 'help'", words[0]);
}

enum stop debug_session(struct machine *machine)
{
	static struct debugger debugger;
	char line[PROMPT_LINE_MAX + 1];

	debugger.machine = machine;
	watchpoints_attach(&debugger.watchpoints, &machine->bus);
	prompt_open(&machine->bus);
	print_place(&debugger, NULL);

	while (!debugger.quit && !machine->bus.failed && !ferror(stdout)) {
		enum prompt_result result = prompt_read(line);

		if (result == PROMPT_END)
			break;
		if (result == PROMPT_TOO_LONG)
			print_error("a line may have %d characters at most", PROMPT_LINE_MAX);
		else if (run_line(&debugger, line))
			print_error("%s", mcs85_error());
	}
	prompt_close();

	if (signals_caught())
		return STOP_SIGNAL;
	if (machine->bus.failed || machine->bus.undefined)
		return STOP_FAILED;
	return debugger.end ?: STOP_QUIT;
}
