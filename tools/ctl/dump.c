// SPDX-License-Identifier: GPL-2.0-only
/* dump. */
#include "tools/ctl/commands.h"
#include "tools/ctl/dump.h"

#define DUMP_FORMATS	"bin|ihex|text"

enum dump_format {
	DUMP_BIN,
	DUMP_IHEX,
	DUMP_TEXT,
};

const char *memory_format_row(const __u8 *mem, unsigned int addr, struct memory_row *row)
{
	char *end = row->text + sprintf(row->text, "%04x ", addr);

	mem += addr;
	for (int i = 0; i < MEMORY_ROW; i++)
		end += sprintf(end, i == MEMORY_ROW / 2 ? "  %02x" : " %02x", mem[i]);
	end += sprintf(end, "  |");
	for (int i = 0; i < MEMORY_ROW; i++)
		*end++ = mem[i] >= ' ' && mem[i] <= '~' ? mem[i] : '.';
	sprintf(end, "|");
	return row->text;
}

static int parse_dump(struct request *req)
{
	return parse_choice(req->options[OPT_FORMAT] ?: "text", "format", DUMP_FORMATS,
			    &req->choice);
}

static void print_ihex_row(const __u8 *mem, unsigned int addr)
{
	__u8 sum = MEMORY_ROW + (addr >> 8) + addr;

	printf(":%02X%04X00", MEMORY_ROW, addr);
	for (int i = 0; i < MEMORY_ROW; i++) {
		printf("%02X", mem[addr + i]);
		sum += mem[addr + i];
	}
	printf("%02X\n", (__u8)-sum);
}

static int run_dump(struct request *req)
{
	struct memory_row row;

	if (mcs85_chip_read_memory(req->chip, 0, req->bytes, req->chip->info.mem_size))
		return -1;

	for (unsigned int addr = 0; addr < req->chip->info.mem_size; addr += MEMORY_ROW) {
		if (req->choice == DUMP_BIN)
			fwrite(req->bytes + addr, 1, MEMORY_ROW, stdout);
		else if (req->choice == DUMP_IHEX)
			print_ihex_row(req->bytes, addr);
		else
			puts(memory_format_row(req->bytes, addr, &row));
	}
	if (req->choice == DUMP_IHEX)
		puts(":00000001FF");
	return 0;
}

const struct command dump_command = {
	.name = "dump",
	.usage = "CHIP [--format " DUMP_FORMATS "]",
	.summary = "Write the whole memory to standard output",
	.min_args = 1,
	.max_args = 1,
	.options = OPT(FORMAT),
	.access = READS_CHIP,
	.parse = parse_dump,
	.run = run_dump,
};
