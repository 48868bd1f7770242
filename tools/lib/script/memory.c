// SPDX-License-Identifier: MIT
/* peek, poke and load. */
#include "tools/lib/formats/image.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/script/commands.h"

static int parse_address(struct request *req)
{
	return parse_number(req->args[1], "the address", 0xffff, &req->addr);
}

static int run_peek(struct request *req)
{
	int value = mcs85_chip_peek(req->chip, req->addr);

	return value < 0 ? -1 : request_result(req, value, false);
}

static int parse_poke(struct request *req)
{
	if (parse_address(req))
		return -1;
	for (int i = 2; i < req->num_args; i++) {
		if (parse_number(req->args[i], "the byte", 0xff, &req->value))
			return -1;
		req->bytes[i - 2] = req->value;
	}
	return 0;
}

static int warn_of_cleared_bits(const struct request *req, unsigned int len)
{
	__u8 mem[MEMORY_MAX];

	if (mcs85_chip_read_memory(req->chip, 0, mem, req->chip->info.mem_size))
		return -1;
	for (unsigned int i = 0; i < len; i++) {
		if (mem[req->addr + i] == req->bytes[i])
			continue;
		request_warn(req, "address 0x%llx of %s now holds 0x%02x, not 0x%02x: %s",
			     req->addr + i, req->chip->info.name, mem[req->addr + i], req->bytes[i],
			     "programming only clears bits; 'mcs85ctl load' replaces the image");
		break;
	}
	return 0;
}

static int run_poke(struct request *req)
{
	struct mcs85_chip *chip = req->chip;
	unsigned int len = req->num_args - 2;

	if (mcs85_chip_write_memory(chip, req->addr, req->bytes, len))
		return -1;
	return chip->info.features & MCS85_FEAT_EPROM ? warn_of_cleared_bits(req, len) : 0;
}

unsigned int image_flags(const struct request *req)
{
	return (req->options[OPT_RAW] ? MCS85_IMAGE_RAW : 0) |
	       (req->options[OPT_HEX] ? MCS85_IMAGE_HEX : 0) |
	       (req->options[OPT_DECIMAL] ? MCS85_IMAGE_DECIMAL : 0) |
	       (req->options[OPT_BASE] ? MCS85_IMAGE_BASE : 0) |
	       (req->options[OPT_OFFSET] ? MCS85_IMAGE_OFFSET : 0);
}

static int parse_load(struct request *req)
{
	const char *base = req->options[OPT_BASE], *offset = req->options[OPT_OFFSET];

	if (parse_input(req, req->args[1]) || image_check_flags(image_flags(req)))
		return -1;
	if (offset)
		return parse_number(offset, "--offset", IMAGE_ADDRESS_MAX, &req->addr);
	return base ? parse_number(base, "--base", IMAGE_ADDRESS_MAX, &req->addr) : 0;
}

static int run_load(struct request *req)
{
	return mcs85_chip_load_file(req->chip, req->args[1], image_flags(req), req->addr);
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
	.usage = "CHIP FILE [--base ADDR|--offset ADDR] [--raw|--hex|--decimal]",
	.summary = "Load raw binary, Intel HEX, S-records or a hex dump",
	.min_args = 2,
	.max_args = 2,
	.options = OPT(BASE) | OPT(OFFSET) | OPT(RAW) | OPT(HEX) | OPT(DECIMAL),
	.access = CHANGES_CHIP,
	.parse = parse_load,
	.run = run_load,
	.check_file = run_load,
};
