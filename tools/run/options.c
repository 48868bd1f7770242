// SPDX-License-Identifier: GPL-2.0-only
#include <getopt.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/image.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/formats/wave_reader.h"
#include "tools/run/cpu_pins.h"
#include "tools/run/keys.h"
#include "tools/run/options.h"

const char options_help[] =
	"Usage: mcs85run [OPTION]... IMAGE...\n"
	"Run an 8085 whose memory, ports and timer are chips of the mcs85 module.\n"
	"IMAGE is Intel HEX, S-records or raw bytes; FILE@ADDR moves it up by ADDR.\n"
	"\n"
	"  --board min|sdk85   the three-chip minimum system (default), or Intel's SDK-85\n"
	"  --local             use chips inside this process; needs no module and no root\n"
	"  --speed real|max    keep to the CPU's clock rate (default), or run flat out\n"
	"  --clocks N          stop after N clocks\n"
	"  --start ADDR        start there, not at 0 or the image's start address\n"
	"  --raw, --hex, --decimal    read images as their own bytes, or as such numbers\n"
	"  --keys KEYS         press these keys of the SDK-85: hex digits and EXEC, NEXT,\n"
	"                      GO, SUBST, EXAM, STEP, RESET, VECT, separated by spaces\n"
	"  --tty               put a teletype on SID and SOD\n"
	"  --serial SETTINGS   its line, as a list with commas of baud=N (default 110),\n"
	"                      bits=7|8, sod=normal|inverted and sid=normal|inverted\n"
	"  --undocumented      run the ten other opcodes, and keep the V and K flags\n"
	"  --no-warnings       say nothing of a program's likely mistakes\n"
	"  --stats             print the clocks, time and speed on stderr at the end\n"
	"\n"
	"Debugging and grading; an output FILE may be '-':\n"
	"  --debug             start at a prompt; type 'help' there\n"
	"  --answer FILE       put a device on the 8155's pins, or with SLOT=FILE on another\n"
	"                      chip's; the run fails unless this dialogue ends well\n"
	"  --trace FILE        write a line for each instruction\n"
	"  --until hlt|ADDR    stop there; to end in any other way is then a failure\n"
	"  --report FILE       at the end, write the reason, registers and chips as JSON\n"
	"  --dump FIRST-LAST   add those bytes of memory to the report\n"
	"  --vcd FILE          record every change of every pin\n"
	"  --play FILE         drive pins from a VCD or CSV, each change at its exact clock\n"
	"  --map SIGNAL=PIN    say which of its signals goes to which [SLOT.]PIN\n"
	"  --timescale UNIT    its unit of time, such as 1us, if it gives none\n"
	"  --axis time|clocks  both files are in true time (default), or 1 us is one clock\n"
	"\n"
	"Changing the board:\n"
	"  --8355 SETTINGS     a chip's slot: 'none', or a list with commas of chip=NAME,\n"
	"  --8155 SETTINGS     mem=ADDR|none, io=ADDR|none, mmio=ADDR, for an 8355 wait=1\n"
	"                      and for an 8155 timer=cpu|cpu/N|own\n"
	"  --8155b, --8355b, --8355c, --8355d, --8355e    more slots; empty by default\n"
	"  --ram FIRST-LAST    add plain RAM, in pages of 256 bytes\n"
	"  --rom FIRST-LAST    add plain ROM, likewise\n"
	"  --irq INPUT=PIN     wire trap, rst7.5, rst6.5 or rst5.5 to [SLOT.]PIN, or none\n"
	"  --clock-hz HZ       the CPU's clock rate, 1 to 10000000 (default 3072000)\n"
	"\n"
	"  -h, --help          print this\n"
	"  -V, --version       print the version\n"
	"\n"
	"Numbers are decimal unless written 0x5A, 5AH or 0b0101.\n"
	"Example: mcs85run --8155 io=0x10 --ram 0x4000-0x7fff program.hex\n";

enum {
	OPT_BOARD = 0x100, OPT_SPEED, OPT_CLOCKS, OPT_START, OPT_KEYS, OPT_TTY, OPT_STATS,
	OPT_RAM, OPT_IRQ, OPT_CLOCK_HZ, OPT_LOCAL, OPT_ROM, OPT_SERIAL, OPT_UNDOCUMENTED,
	OPT_NO_WARNINGS, OPT_RAW, OPT_HEX, OPT_DECIMAL,
	OPT_DEBUG, OPT_ANSWER, OPT_UNTIL, OPT_DUMP, OPT_PLAY, OPT_MAP, OPT_AXIS, OPT_TIMESCALE,
	OPT_OUTPUT,			/* plus an enum output */
	OPT_SLOT = OPT_OUTPUT + OUTPUTS,	/* plus an enum slot_id */
};

static const struct option long_options[] = {
	{ "board", required_argument, NULL, OPT_BOARD },
	{ "local", no_argument, NULL, OPT_LOCAL },
	{ "speed", required_argument, NULL, OPT_SPEED },
	{ "clocks", required_argument, NULL, OPT_CLOCKS },
	{ "start", required_argument, NULL, OPT_START },
	{ "keys", required_argument, NULL, OPT_KEYS },
	{ "tty", no_argument, NULL, OPT_TTY },
	{ "stats", no_argument, NULL, OPT_STATS },
	{ "serial", required_argument, NULL, OPT_SERIAL },
	{ "undocumented", no_argument, NULL, OPT_UNDOCUMENTED },
	{ "no-warnings", no_argument, NULL, OPT_NO_WARNINGS },
	{ "raw", no_argument, NULL, OPT_RAW },
	{ "hex", no_argument, NULL, OPT_HEX },
	{ "decimal", no_argument, NULL, OPT_DECIMAL },
	{ "debug", no_argument, NULL, OPT_DEBUG },
	{ "answer", required_argument, NULL, OPT_ANSWER },
	{ "trace", required_argument, NULL, OPT_OUTPUT + OUTPUT_TRACE },
	{ "until", required_argument, NULL, OPT_UNTIL },
	{ "report", required_argument, NULL, OPT_OUTPUT + OUTPUT_REPORT },
	{ "dump", required_argument, NULL, OPT_DUMP },
	{ "vcd", required_argument, NULL, OPT_OUTPUT + OUTPUT_VCD },
	{ "play", required_argument, NULL, OPT_PLAY },
	{ "map", required_argument, NULL, OPT_MAP },
	{ "axis", required_argument, NULL, OPT_AXIS },
	{ "timescale", required_argument, NULL, OPT_TIMESCALE },
	{ "8355", required_argument, NULL, OPT_SLOT + SLOT_8355 },
	{ "8155", required_argument, NULL, OPT_SLOT + SLOT_8155 },
	{ "8355b", required_argument, NULL, OPT_SLOT + SLOT_8355B },
	{ "8155b", required_argument, NULL, OPT_SLOT + SLOT_8155B },
	{ "8355c", required_argument, NULL, OPT_SLOT + SLOT_8355C },
	{ "8355d", required_argument, NULL, OPT_SLOT + SLOT_8355D },
	{ "8355e", required_argument, NULL, OPT_SLOT + SLOT_8355E },
	{ "ram", required_argument, NULL, OPT_RAM },
	{ "rom", required_argument, NULL, OPT_ROM },
	{ "irq", required_argument, NULL, OPT_IRQ },
	{ "clock-hz", required_argument, NULL, OPT_CLOCK_HZ },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{}
};

/* Options may come in any order, but are applied in this one. */
enum pass { PASS_BOARD, PASS_REST, PASS_IRQ };

static enum pass pass_of(int option)
{
	if (option == OPT_BOARD || option == 'h' || option == 'V')
		return PASS_BOARD;
	return option == OPT_IRQ ? PASS_IRQ : PASS_REST;
}

static int set_path(const char **path, const char *arg)
{
	if (*path)
		return error_set("given twice; a run takes one such file");
	if (!*arg)
		return error_set("the file's name is empty");
	*path = arg;
	return 0;
}

static int add_until(struct options *options, const char *arg)
{
	__u64 addr;

	if (!strcasecmp(arg, "hlt")) {
		options->until_hlt = true;
		return 0;
	}
	if (parse_number(arg, "address", I8085_MEM_SIZE - 1, &addr))
		return error_prefix("give hlt or an address");
	options->until_address = true;
	options->until_at[addr] = true;
	return 0;
}

static int add_answer(struct options *options, const char *arg)
{
	size_t len = strcspn(arg, "=");
	int slot = arg[len] ? board_find_slot(&options->board, arg, len) : -1;
	struct answer_option *answer = &options->answers[options->num_answers];

	if (options->num_answers == OPTIONS_ANSWERS_MAX)
		return error_set("given more than %d times", OPTIONS_ANSWERS_MAX);
	options->num_answers++;
	answer->slot = slot < 0 ? SLOT_8155 : slot;
	return set_path(&answer->path, slot < 0 ? arg : arg + len + 1);
}

/* The options that watch a run or feed it, and leave the board as it is */
static int apply_bench(struct options *options, int option, const char *arg)
{
	switch (option) {
	case OPT_DEBUG:
		options->debug = true;
		return 0;
	case OPT_ANSWER:
		return add_answer(options, arg);
	case OPT_UNTIL:
		return add_until(options, arg);
	case OPT_DUMP:
		if (options->num_dumps == OPTIONS_DUMPS_MAX)
			return error_set("given more than %d times", OPTIONS_DUMPS_MAX);
		return range_parse(arg, &options->dumps[options->num_dumps++]);
	case OPT_PLAY:
		return set_path(&options->play, arg);
	case OPT_MAP:
		if (options->num_maps == OPTIONS_MAPS_MAX)
			return error_set("given more than %d times", OPTIONS_MAPS_MAX);
		options->maps[options->num_maps++] = arg;
		return 0;
	case OPT_TIMESCALE:
		options->timescale = arg;
		return 0;
	case OPT_AXIS:
		options->axis_given = true;
		options->in_clocks = !strcasecmp(arg, "clocks");
		if (!options->in_clocks && strcasecmp(arg, "time"))
			return error_set("'%.64s' is not clocks or time", arg);
		return 0;
	default:
		return set_path(&options->outputs[option - OPT_OUTPUT], arg);
	}
}

static int apply(struct options *options, int option, const char *arg)
{
	__u64 value = 0;
	int ret = 0;

	switch (option) {
	case 'h':
		options->help = true;
		break;
	case 'V':
		options->version = true;
		break;
	case OPT_BOARD:
		return board_init(&options->board, arg);
	case OPT_LOCAL:
		options->local = true;
		break;
	case OPT_SPEED:
		options->real_speed = !strcasecmp(arg, "real");
		if (!options->real_speed && strcasecmp(arg, "max"))
			return error_set("'%.64s' is not real or max", arg);
		break;
	case OPT_CLOCKS:
		ret = parse_number(arg, "count", OPTIONS_CLOCKS_MAX, &value);
		options->limited = true;
		options->clocks = value;
		break;
	case OPT_START:
		ret = parse_number(arg, "address", I8085_MEM_SIZE - 1, &value);
		options->start_given = true;
		options->start = value;
		break;
	case OPT_KEYS:
		if (options->keys)
			return error_set("given twice; put all the keys in one list");
		options->keys = arg;
		return keys_check(arg);
	case OPT_TTY:
		options->tty = true;
		break;
	case OPT_STATS:
		options->stats = true;
		break;
	case OPT_RAM:
		return board_add_pages(options->board.ram, arg);
	case OPT_ROM:
		return board_add_pages(options->board.rom, arg);
	case OPT_SERIAL:
		options->serial_given = true;
		return serial_parse(&options->serial, arg);
	case OPT_UNDOCUMENTED:
		options->undocumented = true;
		break;
	case OPT_NO_WARNINGS:
		options->no_warnings = true;
		break;
	case OPT_RAW:
		options->image_flags |= MCS85_IMAGE_RAW;
		break;
	case OPT_HEX:
		options->image_flags |= MCS85_IMAGE_HEX;
		break;
	case OPT_DECIMAL:
		options->image_flags |= MCS85_IMAGE_DECIMAL;
		break;
	case OPT_DEBUG ... OPT_SLOT - 1:
		return apply_bench(options, option, arg);
	case OPT_IRQ:
		return board_set_irq(&options->board, arg);
	case OPT_CLOCK_HZ:
		ret = parse_number(arg, "rate", MCS85_CLOCK_HZ_MAX, &value);
		if (!ret && !value)
			return error_set("the rate cannot be 0");
		options->board.hz = value;
		break;
	default:
		return board_set_slot(&options->board, option - OPT_SLOT, arg);
	}
	return ret;
}

static int bad_option(int option, const char *word)
{
	if (option == ':')
		return error_set("%.64s needs a value", word);
	if (optopt >= OPT_BOARD || optopt == 'h' || optopt == 'V')
		return error_set("%.*s takes no value", (int)strcspn(word, "="), word);
	if (optopt)
		return error_set("unknown option '-%c'", optopt);
	return error_set("unknown option '%.64s'", word);
}

static int run_pass(struct options *options, enum pass pass, int argc, char **argv)
{
	int option, index = 0;

	optind = 0;
	while ((option = getopt_long(argc, argv, ":hV", long_options, &index)) != -1) {
		if (option == ':' || option == '?')
			return bad_option(option, argv[optind - 1]);
		if (pass_of(option) == pass && apply(options, option, optarg))
			return error_prefix("--%s", long_options[index].name);
	}
	return 0;
}

static bool is_standard(const char *path)
{
	return path && !strcmp(path, "-");
}

bool options_write_stdout(const struct options *options)
{
	for (enum output id = 0; id < OUTPUTS; id++)
		if (is_standard(options->outputs[id]))
			return true;
	return false;
}

static int check_tty(const struct options *options)
{
	unsigned int hz = options->board.hz;

	if (!options->tty)
		return options->serial_given ? error_set("--serial needs --tty") : 0;
	if (options->keys)
		return error_set("--tty takes the keypad's place; send the keys on stdin");
	if (hz < TELETYPE_HZ_MIN)
		return error_set("--tty needs a --clock-hz of at least %d", TELETYPE_HZ_MIN);
	if (options->serial.baud > hz / TELETYPE_BIT_MIN)
		return error_set("--serial: at %u Hz the most is baud=%u, %d clocks a bit",
				 hz, hz / TELETYPE_BIT_MIN, TELETYPE_BIT_MIN);
	return 0;
}

static int check_waveforms(const struct options *options)
{
	if (!options->play && (options->num_maps || options->timescale))
		return error_set("--%s needs --play", options->num_maps ? "map" : "timescale");
	if (options->timescale && wave_timescale_check(options->timescale))
		return -1;
	for (unsigned int i = 0; i < options->num_maps; i++)
		if (wave_map_check(options->maps[i]))
			return -1;

	if (!options->play && !options->outputs[OUTPUT_VCD])
		return options->axis_given ? error_set("--axis needs --play or --vcd") : 0;
	for (enum slot_id id = 0; id < BOARD_SLOTS; id++)
		if (!strcmp(options->board.slot[id].chip, CPU_SCOPE))
			return error_set("in a VCD, '%s' is the 8085; rename the chip", CPU_SCOPE);
	return 0;
}

static int check_streams(const struct options *options)
{
	bool image_on_stdin = false, taken;

	for (char **image = options->images; *image; image++)
		image_on_stdin |= is_standard(*image) || !strncmp(*image, "-@", 2);
	taken = image_on_stdin || options->debug || options->tty;
	if (is_standard(options->play) && taken)
		return error_set("--play cannot share standard input; give it a file");
	taken |= is_standard(options->play);
	for (unsigned int i = 0; i < options->num_answers; i++) {
		if (is_standard(options->answers[i].path) && taken)
			return error_set("--answer cannot share standard input; give it a file");
		taken |= is_standard(options->answers[i].path);
	}
	if (options->debug && image_on_stdin)
		return error_set("--debug reads standard input, so the image must be a file");
	if (is_standard(options->outputs[OUTPUT_VCD]) &&
	    (is_standard(options->outputs[OUTPUT_TRACE]) ||
	     is_standard(options->outputs[OUTPUT_REPORT]) || options->debug || options->tty ||
	     options->board.keypad))
		return error_set("--vcd cannot share standard output; give it a file");
	return 0;
}

static int check_dumps(const struct options *options)
{
	for (unsigned int i = 0; i < options->num_dumps; i++)
		for (unsigned int addr = options->dumps[i].first; addr <= options->dumps[i].last;
		     addr++)
			if (options->board.page[addr / I8085_PAGE_SIZE] == PART_NONE)
				return error_set("--dump: board %s has no memory at 0x%04x",
						 options->board.name, addr);
	return 0;
}

static int check(const struct options *options)
{
	if (!options->images[0])
		return error_set("no image to run");
	if (options->keys && !options->board.keypad)
		return error_set("--keys needs --board sdk85, which has the keypad");
	for (unsigned int i = 0; i < options->num_answers; i++)
		if (board_check_filled(&options->board, options->answers[i].slot))
			return error_prefix("--answer");
	return image_check_flags(options->image_flags) ?: check_tty(options) ?:
	       check_waveforms(options) ?: check_streams(options);
}

int options_parse(struct options *options, int argc, char **argv)
{
	memset(options, 0, sizeof(*options));
	options->real_speed = true;
	options->serial = SERIAL_DEFAULT;
	if (board_init(&options->board, "min") || run_pass(options, PASS_BOARD, argc, argv))
		return -1;
	if (options->help || options->version)
		return 0;

	if (run_pass(options, PASS_REST, argc, argv) || run_pass(options, PASS_IRQ, argc, argv))
		return -1;
	options->images = argv + optind;
	if (options->num_dumps && !options->outputs[OUTPUT_REPORT])
		options->outputs[OUTPUT_REPORT] = "-";
	return check(options) ?: board_decode(&options->board) ?: check_dumps(options);
}
