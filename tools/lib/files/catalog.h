/* SPDX-License-Identifier: MIT */
/* What anybody may know about the chips; it needs no access to them. */
#ifndef LIBMCS85_CATALOG_H
#define LIBMCS85_CATALOG_H

#include "tools/lib/open.h"

struct catalog {
	struct mcs85_entry *entries;	/* in order of name; the caller frees it */
	size_t count;
};

static inline bool type_has_timer(unsigned int type)
{
	return type == MCS85_TYPE_8155 || type == MCS85_TYPE_8156;
}

/* The word for an entry's gpiochips: pins, cpu, both or none */
const char *catalog_gpio_name(unsigned int gpio);

int catalog_read(struct catalog *catalog, struct error *err);

/* False if there is no such chip. */
bool catalog_find(const char *name, struct mcs85_entry *entry);

/* True if no chip has @name, and just one has it in other letter case: @match. */
bool catalog_match_case(const char *name, char match[MCS85_NAME_SIZE]);

#endif
