/* SPDX-License-Identifier: MIT */
/* What a waveform file declares: its time scale and its signals. */
#ifndef LIBMCS85_VCD_WRITER_HEADER_H
#define LIBMCS85_VCD_WRITER_HEADER_H

#include "tools/lib/formats/wave_text.h"

/* Bit numbers, as in "[7:0]". @left belongs to the first digit of a value. */
struct wave_range {
	int left;
	int right;
};

struct wave_binding;

/**
 * struct wave_signal - one $var, or a column of a CSV
 * @path: its scopes and name, joined by dots, without @range
 * @name: the name, within @path; it may hold dots itself
 * @code: the identifier code, by which value changes refer to it
 * @kind: NULL if its values are bits; otherwise what it is, such as "a real number"
 * @width: how many bits it has
 * @range: their numbers, which are @width - 1 to 0 unless @has_range
 * @has_range: the file gave @range. ModelSim declares a vector bit by bit in that way
 * @column: in a CSV, which cell of a row has its value
 * @first: the first signal with this @code. The others are its aliases
 * @bindings: in @first, the pins that the value goes to; wave_map.c sets it
 * @chosen: in @first, scratch for wave_map.c
 */
struct wave_signal {
	char *path;
	const char *name;
	const char *code;
	const char *kind;
	unsigned int width;
	struct wave_range range;
	bool has_range;
	unsigned int column;
	struct wave_signal *first;
	struct wave_binding *bindings;
	const char *chosen;
};

/* One unit of the file's time is @digits * 10^@exponent seconds. */
struct wave_timescale {
	unsigned int digits;
	int exponent;
};

struct wave_header {
	struct wave_timescale timescale;	/* all zero if the file has none */
	bool ours;			/* one of our tools wrote the file */
	bool in_clocks;			/* it says that a microsecond is a clock */
	struct wave_signal *signals;
	size_t count;
	size_t room;
	size_t names_size;
	struct wave_signal **by_code;	/* a hash table of @slots, a power of two */
	size_t slots;
};

/*
 * Add a copy of @signal, whose path is @path and whose name starts at @name_at in that. A
 * range that fits its width is cut off @path. Zero @header first, and free it in any case.
 */
int wave_header_add(struct wave_header *header, struct wave_signal *signal, char *path,
		    size_t name_at, const char *code);

/* After the last signal */
int wave_header_index(struct wave_header *header);
void wave_header_free(struct wave_header *header);

/* Such as "1us" or "62.5 ns" */
int wave_timescale_parse(const char *text, struct wave_timescale *timescale);

/* Any width or bit number up to this fits an int, and so does the difference of two. */
#define BIT_NUMBER_MAX		999999999

/* Moves *@text past such a number and the spaces around it. */
bool wave_take_bit_number(const char **text, int *number);

/* The first signal with this identifier code, or NULL. */
struct wave_signal *wave_header_find(const struct wave_header *header, const char *code);

/* If @name ends in "[N]" or "[N:M]", the length of what comes before that; otherwise 0. */
size_t wave_split_range(const char *name, struct wave_range *range);

static inline int wave_range_low(const struct wave_range *range)
{
	return range->left < range->right ? range->left : range->right;
}

static inline int wave_range_high(const struct wave_range *range)
{
	return range->left < range->right ? range->right : range->left;
}

static inline unsigned int wave_range_width(const struct wave_range *range)
{
	return wave_range_high(range) - wave_range_low(range) + 1;
}

#endif
