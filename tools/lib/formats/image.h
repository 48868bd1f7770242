/* SPDX-License-Identifier: MIT */
/*
 * Memory images: raw binary, Intel HEX, Motorola S-records and numbers in text,
 * told apart by their content. Errors name the file, the line and the cause.
 */
#ifndef LIBMCS85_IMAGE_H
#define LIBMCS85_IMAGE_H

#include "tools/lib/error.h"

#define IMAGE_SPACE	0x10000		/* the 8085's address space */
#define IMAGE_FILE_MAX	(1024 * 1024)
#define IMAGE_ADDRESS_MAX 0xffffffffU
#define IMAGE_NO_BASE	(-1L)
#define IMAGE_NO_START	(-1L)

enum image_format {
	IMAGE_AUTO,
	IMAGE_RAW,
	IMAGE_IHEX,
	IMAGE_SREC,
	IMAGE_HEX_TEXT,
	IMAGE_DECIMAL_TEXT,
};

/* The @size addresses from @offset on. A size of 0 stands for the whole file. */
struct image_part {
	__u64 offset;
	size_t size;
};

/**
 * struct image - a sparse address space; too large for the stack
 * @name: the file, for messages; borrowed from the caller
 * @format: what it turned out to be
 * @part: what is kept of the file; it is moved to address 0
 * @addressed: the file says where its data goes. Otherwise that starts at address 0.
 * @start: where the file says that the program starts, or IMAGE_NO_START
 * @bank: the start of the 64 KiB that hold the data; the addresses here count from it
 * @count: how many bytes have been stored, a repeated one each time
 * @first: the lowest address with data; there is always some
 * @last: the highest
 * @data: the bytes
 * @line: the line that gave each byte (1 in a raw image), or 0 in a gap
 */
struct image {
	const char *name;
	enum image_format format;
	struct image_part part;
	bool addressed;
	__s64 start;
	__u64 bank;
	size_t count;
	unsigned int first;
	unsigned int last;
	__u8 data[IMAGE_SPACE];
	__u32 line[IMAGE_SPACE];
};

static inline bool image_has(const struct image *image, unsigned int addr)
{
	return image->line[addr];
}

/* Whether these MCS85_IMAGE_* flags can go together, and the format that they ask for */
int image_check_flags(unsigned int flags);
enum image_format image_format_of(unsigned int flags);

/*
 * @format is IMAGE_AUTO, IMAGE_RAW to take any content as it is, or IMAGE_HEX_TEXT or
 * IMAGE_DECIMAL_TEXT to take text as such numbers though it could be something else.
 */
int image_parse(struct image *image, const char *name, const void *content, size_t size,
		enum image_format format);

/* The same for a file; "-" is standard input. */
int image_read(struct image *image, const char *path, enum image_format format);

/* The same for one part of a file, of at most IMAGE_SPACE bytes. */
int image_read_part(struct image *image, const char *path, enum image_format format,
		    struct image_part part);

/*
 * Find the window of a chip with @size bytes, a power of two, that holds the
 * whole image: byte n of the chip is image address *@origin + n.
 *
 * With IMAGE_NO_BASE it is the aligned window around the data. Otherwise @base
 * is the chip's own address; but in an image that is not addressed it is
 * the address of the first byte, and *@origin may be negative.
 */
int image_window(const struct image *image, size_t size, __s64 base, long *origin);

/* Copy the image to its window in @mem, leaving gaps alone; or change nothing. */
int image_place(const struct image *image, __u8 *mem, size_t size, __s64 base);

#endif
