// SPDX-License-Identifier: MIT
#include <string.h>
#include <strings.h>

#include "core/ic.h"
#include "tools/lib/formats/number.h"
#include "tools/lib/formats/state_text.h"

#define MEMORY_KEY	"memory."
#define ROW		32	/* bytes of memory in one word */

enum key_flags {
	NEW_LINE = BIT(0),	/* it is written at the start of a line */
	DECIMAL = BIT(1),
	NOT_ROM = BIT(2),
	PORT = BIT(3),		/* of a ROM's keys, one that a header lacks */
};

struct key {
	const char *name;
	size_t offset;
	size_t size;
	unsigned int flags;
};

#define KEY(name, field, flags) \
	{ name, offsetof(struct mcs85_snapshot, field), \
	  sizeof(((struct mcs85_snapshot *)0)->field), flags }

static const struct key keys[] = {
	KEY("rest", rest, NEW_LINE),
	KEY("closed", closed, 0),
	KEY("opposed", opposed, 0),
	KEY("command", registers.command, NOT_ROM | NEW_LINE),
	KEY("clocks", clocks, NOT_ROM | DECIMAL),
	KEY("clock-ns", clock_ns, NOT_ROM | DECIMAL),
	KEY("pa.outputs", registers.port[0].outputs, PORT | NEW_LINE),
	KEY("pa.latch", registers.port[0].latch, PORT),
	KEY("pa.input", registers.port[0].input, NOT_ROM),
	KEY("pa.flags", registers.port[0].flags, NOT_ROM | DECIMAL),
	KEY("pb.outputs", registers.port[1].outputs, PORT | NEW_LINE),
	KEY("pb.latch", registers.port[1].latch, PORT),
	KEY("pb.input", registers.port[1].input, NOT_ROM),
	KEY("pb.flags", registers.port[1].flags, NOT_ROM | DECIMAL),
	KEY("pc.outputs", registers.port[2].outputs, NOT_ROM | NEW_LINE),
	KEY("pc.latch", registers.port[2].latch, NOT_ROM),
	KEY("timer.written", registers.timer.written, NOT_ROM | NEW_LINE),
	KEY("timer.active", registers.timer.active, NOT_ROM),
	KEY("timer.next", registers.timer.next, NOT_ROM),
	KEY("timer.phase", registers.timer.phase, NOT_ROM | DECIMAL | NEW_LINE),
	KEY("timer.state", registers.timer.state, NOT_ROM | DECIMAL),
	KEY("timer.pending", registers.timer.pending, NOT_ROM | DECIMAL),
	KEY("timer.flag", registers.timer.flag, NOT_ROM | DECIMAL),
};

static __u64 get_value(const struct mcs85_snapshot *snapshot, const struct key *key)
{
	const void *field = (const char *)snapshot + key->offset;

	switch (key->size) {
	case 1:
		return *(const __u8 *)field;
	case 2:
		return *(const __u16 *)field;
	case 4:
		return *(const __u32 *)field;
	default:
		return *(const __u64 *)field;
	}
}

static void set_value(struct mcs85_snapshot *snapshot, const struct key *key, __u64 value)
{
	void *field = (char *)snapshot + key->offset;

	if (key->size == 1)
		*(__u8 *)field = value;
	else if (key->size == 2)
		*(__u16 *)field = value;
	else if (key->size == 4)
		*(__u32 *)field = value;
	else
		*(__u64 *)field = value;
}

static bool has_key(unsigned int type, const struct key *key)
{
	if (!type_num_ports(type) && (key->flags & PORT))
		return false;
	return type_has_timer(type) || !(key->flags & NOT_ROM);
}

static unsigned int memory_size(unsigned int type)
{
	return mcs85_part_find(type)->mem_size;
}

static __u8 blank_byte(unsigned int type)
{
	return type_has_timer(type) ? 0 : 0xff;
}

void state_begin(struct state_reader *reader, unsigned int type, __u32 clock_hz)
{
	*reader = (struct state_reader){
		.snapshot = { .type = type, .clock_hz = type_has_timer(type) ? clock_hz : 0 },
	};
	memset(reader->snapshot.memory, blank_byte(type), memory_size(type));
}

static int parse_row(struct state_reader *reader, const char *address, const char *digits)
{
	__u64 at;

	if (parse_number(address, "the address", memory_size(reader->snapshot.type) - 1, &at))
		return -1;
	if (at % ROW)
		return error_set("the address %s is not a multiple of %d", address, ROW);
	if (reader->rows >> (at / ROW) & 1)
		return error_set("the memory at %s is given twice", address);
	if (strlen(digits) != 2 * ROW || digits[strspn(digits, "0123456789abcdefABCDEF")])
		return error_set("the memory at %s is not %d hexadecimal digits", address, 2 * ROW);

	reader->rows |= 1ULL << (at / ROW);
	for (; *digits; digits += 2)
		reader->snapshot.memory[at++] = hex_digit(digits[0]) * 16 + hex_digit(digits[1]);
	return 0;
}

int state_parse(struct state_reader *reader, const char *word)
{
	size_t len = strcspn(word, "=");
	const char *text = word + len + 1;
	char name[65];
	__u64 value;

	if (!word[len] || len >= sizeof(name))
		return error_set("'%.64s' is not KEY=VALUE", word);
	snprintf(name, sizeof(name), "%.*s", (int)len, word);
	if (!strncasecmp(name, MEMORY_KEY, strlen(MEMORY_KEY)) &&
	    memory_size(reader->snapshot.type))
		return parse_row(reader, name + strlen(MEMORY_KEY), text);

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (strcasecmp(name, keys[i].name) || !has_key(reader->snapshot.type, &keys[i]))
			continue;
		if (reader->keys & BIT(i))
			return error_set("%s is given twice", name);
		if (parse_number(text, name, ~0ULL >> (64 - 8 * keys[i].size), &value))
			return -1;
		reader->keys |= BIT(i);
		set_value(&reader->snapshot, &keys[i], value);
		return 0;
	}
	return error_set("the state of %s has no '%s'", type_noun(reader->snapshot.type), name);
}

static void print_memory(const char *chip, const struct mcs85_snapshot *snapshot, FILE *file)
{
	__u8 blank[ROW];

	memset(blank, blank_byte(snapshot->type), ROW);
	for (unsigned int at = 0; at < memory_size(snapshot->type); at += ROW) {
		if (!memcmp(snapshot->memory + at, blank, ROW))
			continue;
		fprintf(file, "state %s " MEMORY_KEY "0x%03x=", chip, at);
		for (unsigned int i = at; i < at + ROW; i++)
			fprintf(file, "%02x", snapshot->memory[i]);
		fputc('\n', file);
	}
}

void state_print(const char *chip, const struct mcs85_snapshot *snapshot, FILE *file)
{
	for (const struct key *key = keys; key < keys + ARRAY_SIZE(keys); key++) {
		if (!has_key(snapshot->type, key))
			continue;
		if (key->flags & NEW_LINE)
			fprintf(file, "%sstate %s", key == keys ? "" : "\n", chip);
		if (key->flags & DECIMAL)
			fprintf(file, " %s=%llu", key->name, get_value(snapshot, key));
		else
			fprintf(file, " %s=0x%0*llx", key->name, 2 * (int)key->size,
				get_value(snapshot, key));
	}
	fputc('\n', file);
	print_memory(chip, snapshot, file);
}
