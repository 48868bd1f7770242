/* SPDX-License-Identifier: MIT */
/* Bytes written out in hexadecimal, with no checksums: lists and dumps. */
#ifndef LIBMCS85_HEXTEXT_H
#define LIBMCS85_HEXTEXT_H

#include "tools/lib/formats/image.h"

enum hextext_result {
	HEXTEXT_READ,
	HEXTEXT_AMBIGUOUS,	/* it can be read in another way too */
	HEXTEXT_DAMAGED,	/* it starts as such text does */
	HEXTEXT_BAD_DUMP,	/* it is surely a dump, but has a fault */
	HEXTEXT_FOREIGN,	/* it went wrong at once, so it may well be something else */
};

/*
 * Fill an empty image, whose name is set, from decoded text. With @forced the user has
 * said that it is hexadecimal, which settles what would be ambiguous. Unless the result
 * is HEXTEXT_READ, @err says what is wrong, and the image may be partly filled.
 */
enum hextext_result hextext_parse(struct image *image, const char *text, size_t size, bool forced,
				  struct error *err);

#endif
