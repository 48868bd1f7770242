/* SPDX-License-Identifier: MIT */
/* Intel HEX and S-records, and what the other formats behind image.h share with them. */
#ifndef LIBMCS85_RECORDS_H
#define LIBMCS85_RECORDS_H

#include "tools/lib/formats/image.h"

/* Ends the errors for an image that is larger than the chip. */
#define OFFSET_HINT	"'mcs85ctl load --offset ADDR' takes one part of it"

/* IMAGE_IHEX or IMAGE_SREC if @text starts with that format's mark, else IMAGE_RAW. */
enum image_format record_mark(const char *text, size_t size);

/* How many hexadecimal digits @text starts with. */
size_t hex_run(const char *text, size_t size);

/* Add the byte that @line of the file has for @addr, unless it is outside image->part. */
int image_store(struct image *image, __u64 addr, __u8 byte, unsigned int line);

/* Fill an empty image, whose name and format are set. */
int records_parse(struct image *image, const char *text, size_t size);

#endif
