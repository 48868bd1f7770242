// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/lib/formats/wave_header.h"

#define TIMESCALE_DIGITS_MAX	999999

bool wave_take_bit_number(const char **text, int *number)
{
	char *end;
	long value = strtol(*text, &end, 10);

	if (end == *text || value < -BIT_NUMBER_MAX || value > BIT_NUMBER_MAX)
		return false;
	*number = value;
	*text = end + strspn(end, " ");
	return true;
}

size_t wave_split_range(const char *name, struct wave_range *range)
{
	const char *bracket = strrchr(name, '['), *c;

	if (!bracket)
		return 0;
	c = bracket + 1;
	if (!wave_take_bit_number(&c, &range->left))
		return 0;
	range->right = range->left;
	if (*c == ':') {
		c++;
		if (!wave_take_bit_number(&c, &range->right))
			return 0;
	}
	if (strcmp(c, "]"))
		return 0;

	while (bracket > name && bracket[-1] == ' ')
		bracket--;
	return bracket - name;
}

/* The standard has only 1, 10 and 100, but logic analysers write their sample period. */
static bool parse_timescale(const char *text, struct wave_timescale *timescale)
{
	static const char *const units[] = { "s", "ms", "us", "ns", "ps", "fs" };
	const char *point = NULL;
	unsigned int digits = 0;
	int exponent = 0;

	for (; isdigit((unsigned char)*text) || (*text == '.' && !point); text++) {
		if (*text == '.') {
			point = text;
			continue;
		}
		if (point)
			exponent--;
		if (digits <= TIMESCALE_DIGITS_MAX / 10)
			digits = digits * 10 + *text - '0';
		else if (*text == '0')
			exponent++;
		else
			return false;
	}
	for (; digits && digits % 10 == 0; digits /= 10)
		exponent++;

	text += *text == ' ';
	for (int i = 0; i < (int)ARRAY_SIZE(units); i++) {
		if (!strcasecmp(text, units[i])) {
			*timescale = (struct wave_timescale){ digits, exponent - 3 * i };
			return digits && timescale->exponent >= -18 && timescale->exponent <= 3;
		}
	}
	return false;
}

int wave_timescale_parse(const char *text, struct wave_timescale *timescale)
{
	if (parse_timescale(text, timescale))
		return 0;
	return error_set("'%.64s' is not a time scale; %s", text,
			 "write up to six digits and s, ms, us, ns, ps or fs");
}

int wave_timescale_check(const char *text)
{
	struct wave_timescale timescale;

	return wave_timescale_parse(text, &timescale) ? error_prefix("--timescale") : 0;
}

/* Brackets that do not fit the width are part of the name, as in "memory[3]". */
static void take_range(struct wave_signal *signal, char *name)
{
	size_t len = wave_split_range(name, &signal->range);

	signal->has_range = len && wave_range_width(&signal->range) == signal->width;
	if (signal->has_range)
		name[len] = '\0';
	else
		signal->range = (struct wave_range){ (int)signal->width - 1, 0 };
}

/* One allocation holds the path, and after it the code. */
int wave_header_add(struct wave_header *header, struct wave_signal *signal, char *path,
		    size_t name_at, const char *code)
{
	size_t path_size, size;

	take_range(signal, path + name_at);
	path_size = strlen(path) + 1;
	size = path_size + strlen(code) + 1;
	if (header->count == WAVE_SIGNALS_MAX)
		return error_set("there are more than %d signals", WAVE_SIGNALS_MAX);
	header->names_size += size;
	if (header->names_size > WAVE_NAMES_MAX)
		return error_set("the signals' names take more than %d MiB", WAVE_NAMES_MAX >> 20);

	if (header->count == header->room) {
		size_t room = header->room * 2 ?: 64;
		struct wave_signal *signals = reallocarray(header->signals, room, sizeof(*signals));

		if (!signals)
			return error_no_memory();
		header->signals = signals;
		header->room = room;
	}

	signal->path = malloc(size);
	if (!signal->path)
		return error_no_memory();
	memcpy(signal->path, path, path_size);
	signal->code = memcpy(signal->path + path_size, code, size - path_size);
	signal->name = signal->path + name_at;
	header->signals[header->count++] = *signal;
	return 0;
}

/* The slot that holds @code, or the empty one where it belongs. The hash is FNV-1a. */
static struct wave_signal **find_slot(const struct wave_header *header, const char *code)
{
	__u32 hash = 2166136261U;

	for (const char *c = code; *c; c++)
		hash = (hash ^ (unsigned char)*c) * 16777619U;
	for (;; hash++) {
		struct wave_signal **slot = &header->by_code[hash & (header->slots - 1)];

		if (!*slot || !strcmp((*slot)->code, code))
			return slot;
	}
}

struct wave_signal *wave_header_find(const struct wave_header *header, const char *code)
{
	return *find_slot(header, code);
}

int wave_header_index(struct wave_header *header)
{
	header->slots = 64;
	while (header->slots < 2 * header->count)
		header->slots *= 2;
	header->by_code = calloc(header->slots, sizeof(*header->by_code));
	if (!header->by_code)
		return error_no_memory();

	for (size_t i = 0; i < header->count; i++) {
		struct wave_signal *signal = &header->signals[i];
		struct wave_signal **slot = find_slot(header, signal->code);

		if (!*slot)
			*slot = signal;
		signal->first = *slot;
	}
	return 0;
}

void wave_header_free(struct wave_header *header)
{
	for (size_t i = 0; i < header->count; i++)
		free(header->signals[i].path);
	free(header->signals);
	free(header->by_code);
}
