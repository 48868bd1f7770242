// SPDX-License-Identifier: MIT
/* peek, poke, load and dump. */
#include <string.h>

#include "tools/lib/formats/image.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/memory.h"

#define DUMP_FORMATS	"bin|ihex|text"

enum dump_format {
	DUMP_BIN,
	DUMP_IHEX,
	DUMP_TEXT,
};

int memory_read(const struct chip *chip, __u8 mem[MEMORY_MAX], struct error *err)
{
	if (mcs85_chip_read_memory(chip->handle, 0, mem, chip->info.mem_size))
		return chip_error(chip, err);
	return 0;
}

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

static int parse_address(struct request *req, struct error *err)
{
	return parse_number(req->args[1], "the address", 0xffff, &req->addr, err);
}

static int check_range(const struct request *req, unsigned int len, struct error *err)
{
	const struct mcs85_info *info = &req->chip.info;

	if (req->addr >= info->mem_size)
		return error_set(err, "address 0x%llx is past the memory of %s, which ends at 0x%x",
				 req->addr, info->name, info->mem_size - 1);
	if (req->addr + len > info->mem_size)
		return error_set(err,
				 "%u bytes from 0x%llx go past the memory of %s, which ends at 0x%x",
				 len, req->addr, info->name, info->mem_size - 1);
	return 0;
}

static int run_peek(struct request *req, struct error *err)
{
	struct mcs85_op op = { .code = MCS85_OP_MEM_READ, .addr = req->addr };

	if (check_range(req, 1, err) || chip_op(&req->chip, &op, err))
		return -1;
	return request_result(req, op.data, false, err);
}

static int parse_poke(struct request *req, struct error *err)
{
	if (parse_address(req, err))
		return -1;
	for (int i = 2; i < req->num_args; i++) {
		if (parse_number(req->args[i], "the byte", 0xff, &req->value, err))
			return -1;
		req->bytes[i - 2] = req->value;
	}
	return 0;
}

static int warn_of_cleared_bits(const struct request *req, unsigned int len, struct error *err)
{
	__u8 mem[MEMORY_MAX];

	if (memory_read(&req->chip, mem, err))
		return -1;
	for (unsigned int i = 0; i < len; i++) {
		if (mem[req->addr + i] == req->bytes[i])
			continue;
		request_warn(req, "address 0x%llx of %s now holds 0x%02x, not 0x%02x: %s",
			     req->addr + i, req->chip.info.name, mem[req->addr + i], req->bytes[i],
			     "programming only clears bits; 'mcs85ctl load' replaces the image");
		break;
	}
	return 0;
}

static int run_poke(struct request *req, struct error *err)
{
	const struct chip *chip = &req->chip;
	unsigned int len = req->num_args - 2;

	if (!(chip->info.features & (MCS85_FEAT_RAM | MCS85_FEAT_EPROM)))
		return error_set(err, "%s is a read-only ROM; 'mcs85ctl load' replaces its image",
				 chip->info.name);
	if (check_range(req, len, err))
		return -1;
	if (mcs85_chip_write_memory(chip->handle, req->addr, req->bytes, len))
		return chip_error(chip, err);
	return chip->info.features & MCS85_FEAT_EPROM ? warn_of_cleared_bits(req, len, err) : 0;
}

static int parse_load(struct request *req, struct error *err)
{
	const char *base = req->options[OPT_BASE], *offset = req->options[OPT_OFFSET];

	if (req->script && !strcmp(req->args[1], "-"))
		return error_set(err, "a script cannot load from standard input; name a file");
	if (req->options[OPT_RAW] && req->options[OPT_HEX])
		return error_set(err, "--raw and --hex contradict each other");
	if (base && offset)
		return error_set(err, "--offset says where the chip starts, so it takes no --base");
	if (offset)
		return parse_number(offset, "--offset", IMAGE_ADDRESS_MAX, &req->addr, err);
	return base ? parse_number(base, "--base", IMAGE_ADDRESS_MAX, &req->addr, err) : 0;
}

static int read_image(const struct request *req, struct image *image, struct error *err)
{
	enum image_format format = req->options[OPT_RAW] ? IMAGE_RAW : IMAGE_AUTO;
	struct image_part part = {};

	if (req->options[OPT_HEX])
		format = IMAGE_HEX_TEXT;
	if (req->options[OPT_OFFSET])
		part = (struct image_part){ req->addr, req->chip.info.mem_size };
	return image_read_part(image, req->args[1], format, part, err);
}

/* Through a mapping, so that bytes in the gaps are not even rewritten. */
static int load_ram(const struct chip *chip, const struct image *image, __s64 base,
		    struct error *err)
{
	__u8 *mem = mcs85_chip_map(chip->handle);

	if (!mem)
		return chip_error(chip, err);
	return image_place(image, mem, chip->info.mem_size, base, err);
}

static int run_load(struct request *req, struct error *err)
{
	__s64 base = req->options[OPT_BASE] ? (__s64)req->addr : IMAGE_NO_BASE;
	const struct chip *chip = &req->chip;
	static struct image image;

	if (read_image(req, &image, err))
		return -1;
	if (chip->info.features & MCS85_FEAT_RAM)
		return load_ram(chip, &image, base, err);

	memset(req->bytes, 0xff, sizeof(req->bytes));
	if (image_place(&image, req->bytes, chip->info.mem_size, base, err))
		return -1;
	return chip_load_rom(chip, req->bytes, err);
}

static int parse_dump(struct request *req, struct error *err)
{
	return parse_choice(req->options[OPT_FORMAT] ?: "text", "format", DUMP_FORMATS,
			    &req->choice, err);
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

static int run_dump(struct request *req, struct error *err)
{
	struct memory_row row;

	if (memory_read(&req->chip, req->bytes, err))
		return -1;

	for (unsigned int addr = 0; addr < req->chip.info.mem_size; addr += MEMORY_ROW) {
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

const struct command poke_command = {
	.name = "poke",
	.usage = "CHIP ADDR BYTE...",
	.summary = "Write memory",
	.min_args = 3,
	.max_args = 2 + MEMORY_MAX,
	.access = CHANGES_CHIP,
	.parse = parse_poke,
	.run = run_poke,
};

const struct command peek_command = {
	.name = "peek",
	.usage = "CHIP ADDR",
	.summary = "Read a byte of memory",
	.min_args = 2,
	.max_args = 2,
	.access = READS_CHIP,
	.reads = true,
	.parse = parse_address,
	.run = run_peek,
};

const struct command load_command = {
	.name = "load",
	.usage = "CHIP FILE [--base ADDR|--offset ADDR] [--raw|--hex]",
	.summary = "Load raw binary, Intel HEX, S-records or a hex dump",
	.min_args = 2,
	.max_args = 2,
	.options = BIT(OPT_BASE) | BIT(OPT_OFFSET) | BIT(OPT_RAW) | BIT(OPT_HEX),
	.access = CHANGES_CHIP,
	.parse = parse_load,
	.run = run_load,
};

const struct command dump_command = {
	.name = "dump",
	.usage = "CHIP [--format " DUMP_FORMATS "]",
	.summary = "Write the whole memory to standard output",
	.min_args = 1,
	.max_args = 1,
	.options = BIT(OPT_FORMAT),
	.access = READS_CHIP,
	.parse = parse_dump,
	.run = run_dump,
};
