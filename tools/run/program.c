// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "tools/lib/formats/image.h"
#include "tools/lib/formats/number.h"
#include "tools/run/program.h"

static int add_byte(struct program *program, const struct board *board, const char *arg,
		    unsigned int addr, uint8_t data)
{
	unsigned int part;

	if (addr >= I8085_MEM_SIZE)
		return error_set("it runs past address 0xffff");

	part = board->page[addr / I8085_PAGE_SIZE];
	if (board_has_register(board, addr))
		return error_set("address 0x%04x is a register of %s, not memory",
				 addr, board->slot[part].chip);
	if (part < BOARD_SLOTS)
		addr = board->slot[part].mem + addr % board->slot[part].size;
	else if (part != PART_RAM && part != PART_ROM)
		return error_set("board %s has no memory at 0x%04x; move a chip, or use --ram",
				 board->name, addr);

	if (program->source[addr])
		return error_set("address 0x%04x is already loaded from %s",
				 addr, program->source[addr]);
	program->source[addr] = arg;
	program->data[addr] = data;
	if (part < BOARD_SLOTS)
		program->fills[part] = true;
	return 0;
}

static int add_image(struct program *program, const struct board *board, const char *arg,
		     const struct image *image, unsigned int base)
{
	for (unsigned int addr = image->first; addr <= image->last; addr++) {
		if (!image_has(image, addr) ||
		    !add_byte(program, board, arg, base + addr, image->data[addr]))
			continue;
		if (image->format == IMAGE_RAW)
			return error_prefix("%s", image->name);
		return error_prefix("%s:%u", image->name, image->line[addr]);
	}
	return 0;
}

static void add_start(struct program *program, const char *arg, const struct image *image,
		      unsigned int base)
{
	struct program_start start = { arg, base + (uint16_t)image->start };

	/* Some tools write a start address of 0 when they have none. */
	if (image->start == IMAGE_NO_START || (!image->start && !image_has(image, 0)))
		return;
	if (!program->start.source)
		program->start = start;
	else if (start.addr != program->start.addr)
		program->other_start = start;
}

int program_find_start(const struct program *program, const struct board *board, uint16_t *start)
{
	const struct program_start *first = &program->start, *other = &program->other_start;

	*start = 0;
	if (program->source[0] || !first->source)
		return 0;
	if (other->source)
		return error_set("%s starts at 0x%04x, but %s at 0x%04x; choose with --start",
				 first->source, first->addr, other->source, other->addr);
	if (first->addr >= I8085_MEM_SIZE ||
	    board->page[first->addr / I8085_PAGE_SIZE] == PART_NONE)
		return error_set("%s starts at 0x%04x, where there is no memory; use --start",
				 first->source, first->addr);
	*start = first->addr;
	return 0;
}

static bool named_like_source(const char *path)
{
	static const char *const endings[] = { ".asm", ".a80", ".a85" };
	const char *dot = strrchr(path, '.');

	for (size_t i = 0; dot && i < ARRAY_SIZE(endings); i++)
		if (!strcasecmp(dot, endings[i]))
			return true;
	return false;
}

/* Like image_read(), with better advice for source code. */
static int read_machine_code(struct image *image, const char *path, unsigned int flags)
{
	int ret = image_read(image, path, image_format_of(flags));

	if (!ret || !named_like_source(path) || access(path, R_OK))
		return ret;
	return error_set("%s is source code; assemble it first, as with '%s %s', %s", path,
			 "npx asm80 -m I8080", path, "and run the HEX file");
}

size_t program_path_length(const char *arg)
{
	/* A file may have an @ in its own name. */
	const char *at = access(arg, F_OK) ? strrchr(arg, '@') : NULL;

	return at ? (size_t)(at - arg) : strlen(arg);
}

/* @path is the FILE that @arg begins with. */
static int add_file(struct program *program, const struct board *board, const char *arg,
		    const char *path, unsigned int flags, struct image *image)
{
	const char *at = strchr(arg + strlen(path), '@');
	__u64 base = 0;

	if (at && parse_number(at + 1, "address", I8085_MEM_SIZE - 1, &base))
		return error_prefix("%s is no file, nor FILE@ADDR", arg);

	if (read_machine_code(image, path, flags))
		return -1;
	add_start(program, arg, image, base);
	return add_image(program, board, arg, image, base);
}

int program_add(struct program *program, const struct board *board, const char *arg,
		unsigned int flags)
{
	struct image *image = malloc(sizeof(*image));
	char *path = strndup(arg, program_path_length(arg));
	int ret;

	if (image && path)
		ret = add_file(program, board, arg, path, flags, image);
	else
		ret = error_no_memory();
	free(path);
	free(image);
	return ret;
}

bool program_copy(const struct program *program, unsigned int first, unsigned int size,
		  uint8_t *mem)
{
	bool any = false;

	for (unsigned int i = 0; i < size; i++) {
		if (program->source[first + i]) {
			mem[i] = program->data[first + i];
			any = true;
		}
	}
	return any;
}
