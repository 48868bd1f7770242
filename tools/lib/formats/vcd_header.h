/* SPDX-License-Identifier: MIT */
/* The declarations of a VCD: its time scale and its signals. */
#ifndef LIBMCS85_VCD_WRITER_HEADER_H
#define LIBMCS85_VCD_WRITER_HEADER_H

#include "tools/lib/formats/vcd_words.h"

/* Bit numbers, as in "[7:0]". @left belongs to the first digit of a value. */
struct vcd_range {
	int left;
	int right;
};

struct wave_binding;

/**
 * struct vcd_signal - one $var
 * @path: its scopes and name, joined by dots, without @range
 * @name: the name, within @path; it may hold dots itself
 * @code: the identifier code, by which value changes refer to it
 * @kind: NULL if its values are bits; otherwise what it is, such as "a real number"
 * @width: how many bits it has
 * @range: their numbers, which are @width - 1 to 0 unless @has_range
 * @has_range: the file gave @range. ModelSim declares a vector bit by bit in that way
 * @first: the first signal with this @code. The others are its aliases
 * @bindings: in @first, the pins that the value goes to; wave_map.c sets it
 * @chosen: in @first, scratch for wave_map.c
 */
struct vcd_signal {
	char *path;
	const char *name;
	const char *code;
	const char *kind;
	unsigned int width;
	struct vcd_range range;
	bool has_range;
	struct vcd_signal *first;
	struct wave_binding *bindings;
	const char *chosen;
};

/* One unit of the file's time is @digits * 10^@exponent seconds. */
struct vcd_timescale {
	unsigned int digits;
	int exponent;
};

struct vcd_header {
	struct vcd_timescale timescale;
	struct vcd_signal *signals;
	size_t count;
	struct vcd_signal **by_code;	/* a hash table of @slots, a power of two */
	size_t slots;
};

/* Read up to the first value; @word is scratch. Zero @header first, and free it in any case. */
int vcd_header_read(struct vcd_header *header, struct vcd_words *words, struct vcd_word *word,
		    struct error *err);
void vcd_header_free(struct vcd_header *header);

/* The first signal with this identifier code, or NULL. */
struct vcd_signal *vcd_header_find(const struct vcd_header *header, const char *code);

/* If @name ends in "[N]" or "[N:M]", the length of what comes before that; otherwise 0. */
size_t vcd_split_range(const char *name, struct vcd_range *range);

static inline int vcd_range_low(const struct vcd_range *range)
{
	return range->left < range->right ? range->left : range->right;
}

static inline int vcd_range_high(const struct vcd_range *range)
{
	return range->left < range->right ? range->right : range->left;
}

static inline unsigned int vcd_range_width(const struct vcd_range *range)
{
	return vcd_range_high(range) - vcd_range_low(range) + 1;
}

#endif
