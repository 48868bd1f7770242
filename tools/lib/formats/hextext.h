/* SPDX-License-Identifier: MIT */
/* Bytes written out as numbers, with no checksums: lists and dumps. */
#ifndef LIBMCS85_HEXTEXT_H
#define LIBMCS85_HEXTEXT_H

#include "tools/lib/formats/image.h"

enum hextext_result {
	HEXTEXT_READ,
	HEXTEXT_REFUSED,	/* it starts as such text does, but has a fault or two readings */
	HEXTEXT_BAD_DUMP,	/* it is surely a dump, but has a fault */
	HEXTEXT_FOREIGN,	/* it went wrong at once, so it may well be something else */
};

/*
 * Fill an empty image, whose name is set. A @format other than IMAGE_AUTO is the user's
 * word for the base, and settles what would be ambiguous. Unless the result is
 * HEXTEXT_READ, the error says what is wrong, and the image may be partly filled.
 */
enum hextext_result hextext_parse(struct image *image, const char *text, size_t size,
				  enum image_format format);

#endif
