// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lib/formats/vcd_writer.h"
#include "tools/lib/formats/wave_map.h"

struct mapper {
	struct wave_map *map;
	struct wave_header *header;
	const struct wave_plan *plan;
};

/* A pin, or the neighbouring pins of a port */
struct destination {
	unsigned int target;
	__u32 pins;
	const char *name;
};

/* How well a name fits. A better fit hides the worse ones. */
enum fit { FIT_NONE, FIT_LOOSE, FIT_LOOSE_WHOLE, FIT_EXACT, FIT_EXACT_WHOLE };

/* Signals, for a message */
struct listing {
	char text[600];
	size_t len;
	size_t left_out;
	const char *last;
};

/* GHDL writes names in lower case, and a chip's "-" is "_" in a VCD. */
static int fold(char c)
{
	return c == '-' ? '_' : tolower((unsigned char)c);
}

static enum fit fit_text(const char *a, const char *b, size_t len)
{
	for (size_t i = 0; i < len; i++)
		if (fold(a[i]) != fold(b[i]))
			return FIT_NONE;
	return memcmp(a, b, len) ? FIT_LOOSE : FIT_EXACT;
}

/* Whether the @len characters of @name are the last parts of the signal's path. */
static enum fit fit_path(const struct wave_signal *signal, const char *name, size_t len)
{
	size_t path_len = strlen(signal->path);
	const char *tail;
	enum fit fit;

	if (len > path_len)
		return FIT_NONE;
	tail = signal->path + path_len - len;
	if (tail > signal->path && tail[-1] != '.')
		return FIT_NONE;
	fit = fit_text(tail, name, len);
	return fit && tail == signal->path ? fit + 1 : fit;
}

/* The target that the @len characters of @name stand for, or -1. */
static int find_target(const struct wave_plan *plan, const char *name, size_t len)
{
	enum fit best = FIT_NONE;
	int found = -1;

	for (unsigned int i = 0; i < plan->num_targets; i++) {
		const char *candidate = plan->targets[i].name;
		enum fit fit = strlen(candidate) == len ? fit_text(candidate, name, len) : FIT_NONE;

		if (fit > best) {
			best = fit;
			found = i;
		}
	}
	return found;
}

static void listing_add(struct listing *listing, const struct wave_signal *signal)
{
	size_t room = sizeof(listing->text) - sizeof(" and 1000000 more") - listing->len;

	/* A vector that is declared bit by bit is listed once. */
	if (listing->last && !strcmp(listing->last, signal->path))
		return;
	listing->last = signal->path;
	if (listing->len && (listing->left_out || strlen(signal->path) + 2 >= room))
		listing->left_out++;
	else
		listing->len += snprintf(listing->text + listing->len, room, "%s%.500s",
					 listing->len ? ", " : "", signal->path);
}

static const char *listing_end(struct listing *listing)
{
	if (listing->left_out)
		snprintf(listing->text + listing->len, sizeof(listing->text) - listing->len,
			 " and %zu more", listing->left_out);
	return listing->text;
}

static const char *list_all(const struct wave_header *header, struct listing *listing)
{
	for (size_t i = 0; i < header->count; i++)
		listing_add(listing, &header->signals[i]);
	return listing_end(listing);
}

/* Send bit number @bit of @signal to pin number @pin. */
static int bind(const struct mapper *mapper, const struct wave_signal *signal, int bit,
		unsigned int target, unsigned int pin)
{
	struct wave_binding *binding = &mapper->map->bindings[target][pin];
	const struct pinout *pinout = &mapper->plan->targets[target];
	unsigned int digit = abs(bit - signal->range.right);

	if (binding->signal) {
		if (binding->signal->first == signal->first && binding->digit == digit)
			return 0;
		return error_set("both %.200s and %.200s would go to %s of %s",
				 binding->signal->path, signal->path, pinout->names[pin],
				 pinout->name);
	}
	*binding = (struct wave_binding){
		signal, digit, target, BIT(pin), signal->first->bindings
	};
	signal->first->bindings = binding;
	mapper->map->pins[target] |= BIT(pin);
	return 0;
}

/* A vector may fill only the low pins of a port, but a lone bit there is a mistake. */
static int check_width(const char *name, unsigned int width, const struct destination *dest)
{
	unsigned int pins = __builtin_popcount(dest->pins);

	if (width > pins && pins == 1)
		return error_set("%.200s has %u bits, but %s is one pin; %s", name, width,
				 dest->name, "choose a bit, as in NAME[0]");
	if (width > pins)
		return error_set("%.200s has %u bits, but %s has %u pins; %s[%u:0]", name,
				 width, dest->name, pins, "choose some, as in NAME", pins - 1);
	if (width == 1 && pins > 1)
		return error_set("%.200s is one bit, but %s is a port; choose one of its pins",
				 name, dest->name);
	return 0;
}

static int check_kind(const struct wave_signal *signal)
{
	if (signal->kind)
		return error_set("%.200s is %s, which a pin cannot show", signal->path,
				 signal->kind);
	return 0;
}

/* The number of the bit that is @n places from the right end of @range */
static int nth_bit(const struct wave_range *range, unsigned int n)
{
	return range->left < range->right ? range->right - (int)n : range->right + (int)n;
}

/* Mapping by --map */

int wave_map_check(const char *map)
{
	const char *equals = strrchr(map, '=');

	if (!equals || equals == map || !equals[1])
		return error_set("--map '%.64s' is not SIGNAL=PIN, such as rx=PA0", map);
	if (equals - map > WAVE_PATH_MAX)
		return error_set("--map has a signal's name of more than %d characters",
				 WAVE_PATH_MAX);
	return 0;
}

/*
 * Find the one target that has dest->name, leaving out the pins in @taken, if that is
 * given. dest->pins stays 0 if there is none.
 */
static int find_pins(const struct wave_plan *plan, const __u32 *taken, struct destination *dest)
{
	for (unsigned int i = 0; i < plan->num_targets; i++) {
		__u32 pins = pinout_find(&plan->targets[i], dest->name);

		if (!pins || (taken && (pins & (taken[i] | plan->targets[i].outputs))))
			continue;
		if (dest->pins)
			return error_set("both %s and %s have %s; say which, as in %s.%s",
					 plan->targets[dest->target].name, plan->targets[i].name,
					 dest->name, plan->targets[dest->target].name, dest->name);
		dest->target = i;
		dest->pins = pins;
		if (!i && plan->prefer_first)
			break;
	}
	return 0;
}

static int parse_destination(const struct wave_plan *plan, const char *text,
			     struct destination *dest)
{
	const char *dot = strchr(text, '.');
	int target = dot ? find_target(plan, text, dot - text) : -1;

	*dest = (struct destination){ .name = text };
	if (dot && target >= 0) {
		dest->name = dot + 1;
		dest->target = target;
		dest->pins = pinout_find(&plan->targets[target], dest->name);
	} else if (find_pins(plan, NULL, dest)) {
		return -1;
	}

	if (!dest->pins && (target >= 0 || (!dot && plan->num_targets == 1)))
		return error_set("%s has no pin or port named '%.64s'",
				 plan->targets[dest->target].name, dest->name);
	if (!dest->pins)
		return error_set("nothing that is played to has a pin or port named '%.64s'", text);
	if (dest->pins & plan->targets[dest->target].outputs)
		return error_set("%s is an output, which cannot be driven", dest->name);
	return 0;
}

/* The first of the signals that fit @name best, or NULL. */
static const struct wave_signal *best_fit(const struct wave_header *header, const char *name,
					  size_t len)
{
	const struct wave_signal *found = NULL;
	enum fit best = FIT_NONE;

	for (size_t i = 0; i < header->count; i++) {
		enum fit fit = fit_path(&header->signals[i], name, len);

		if (fit > best) {
			best = fit;
			found = &header->signals[i];
		}
	}
	return found;
}

/* Signals with one path are the pieces of one vector. This is the range of them all. */
static struct wave_range whole_range(const struct wave_header *header,
				     const struct wave_signal *found)
{
	int low = wave_range_low(&found->range), high = wave_range_high(&found->range);

	for (size_t i = 0; i < header->count; i++) {
		const struct wave_signal *piece = &header->signals[i];

		if (strcmp(piece->path, found->path))
			continue;
		if (wave_range_low(&piece->range) < low)
			low = wave_range_low(&piece->range);
		if (wave_range_high(&piece->range) > high)
			high = wave_range_high(&piece->range);
	}
	return (struct wave_range){ high, low };
}

/* Whatever else fits @name as well as @found does must be an alias of one of its pieces. */
static int check_unique(const struct wave_header *header, const struct wave_signal *found,
			const char *name, size_t len)
{
	enum fit fit = fit_path(found, name, len);
	struct listing listing = {};
	bool unique = true;

	for (size_t i = 0; i < header->count; i++)
		if (!strcmp(header->signals[i].path, found->path))
			header->signals[i].first->chosen = found->path;

	for (size_t i = 0; i < header->count; i++) {
		const struct wave_signal *signal = &header->signals[i];

		if (fit_path(signal, name, len) != fit)
			continue;
		listing_add(&listing, signal);
		unique &= signal->first->chosen == found->path;
	}
	if (!unique)
		return error_set("the name is ambiguous; choose from %s", listing_end(&listing));
	return 0;
}

/* Bind bit number @bit of the vector that @found is a piece of. */
static int bind_from_pieces(const struct mapper *mapper, const struct wave_signal *found, int bit,
			    unsigned int target, unsigned int pin)
{
	bool exists = false;

	for (size_t i = 0; i < mapper->header->count; i++) {
		const struct wave_signal *piece = &mapper->header->signals[i];

		if (bit < wave_range_low(&piece->range) || bit > wave_range_high(&piece->range) ||
		    strcmp(piece->path, found->path))
			continue;
		if (check_kind(piece) || bind(mapper, piece, bit, target, pin))
			return -1;
		exists = true;
	}
	return exists ? 0 : error_set("%.200s has no bit %d", found->path, bit);
}

static int map_signal(const struct mapper *mapper, const char *name, const struct destination *dest)
{
	const struct wave_header *header = mapper->header;
	size_t len = strlen(name);
	const struct wave_signal *found = best_fit(header, name, len);
	struct listing listing = {};
	struct wave_range range;

	if (found) {
		range = whole_range(header, found);
	} else {
		len = wave_split_range(name, &range);
		found = len ? best_fit(header, name, len) : NULL;
	}
	if (!found)
		return error_set("the file has no such signal; it has %s",
				 list_all(header, &listing));
	/* The lowest number goes to the first pin, unless [0:7] turns a vector of [7:0] round. */
	if (found->range.left < found->range.right)
		range = (struct wave_range){ wave_range_high(&range), wave_range_low(&range) };
	if (check_unique(header, found, name, len) || check_kind(found) ||
	    check_width(name, wave_range_width(&range), dest))
		return -1;

	for (unsigned int n = 0; n < wave_range_width(&range); n++)
		if (bind_from_pieces(mapper, found, nth_bit(&range, n), dest->target,
				     __builtin_ctz(dest->pins) + n))
			return -1;
	return 0;
}

static int apply_map(const struct mapper *mapper, const char *map)
{
	const char *equals = strrchr(map, '=');
	char name[WAVE_PATH_MAX + 1];
	struct destination dest;

	if (wave_map_check(map))
		return -1;
	snprintf(name, sizeof(name), "%.*s", (int)(equals - map), map);
	if (parse_destination(mapper->plan, equals + 1, &dest) || map_signal(mapper, name, &dest))
		return error_prefix("--map %.100s", map);
	return 0;
}

/* Mapping by the signals' names */

/* The last part of the path */
static const char *leaf_of(const struct wave_signal *signal)
{
	const char *dot = strrchr(signal->path, '.');

	return dot ? dot + 1 : signal->path;
}

/* The target that the part before the leaf is named after, or -1. */
static int owner_of(const struct wave_plan *plan, const struct wave_signal *signal)
{
	const char *leaf = leaf_of(signal), *dot;

	if (leaf == signal->path)
		return -1;
	dot = memrchr(signal->path, '.', leaf - 1 - signal->path);
	dot = dot ? dot + 1 : signal->path;
	return find_target(plan, dot, leaf - 1 - dot);
}

/* The wire that marks the losses in our own traces. A user's line of that name is PIN__LOST. */
static bool marks_losses(const struct wave_header *header, const struct wave_signal *signal)
{
	return header->ours && !strcmp(leaf_of(signal), VCD_LOST_WIRE);
}

/*
 * Nearly every test bench has a "reset" of its own. So that name is the chip's only in our
 * own files, or in the chip's scope.
 */
static bool is_foreign_reset(const struct wave_header *header, const struct wave_signal *signal)
{
	return !header->ours && !strcasecmp(leaf_of(signal), "RESET");
}

/* Part of a port, such as PA[3] or PA[7:4], goes to the pins of those numbers. */
static int bind_namesake(const struct mapper *mapper, const struct wave_signal *signal,
			 const struct destination *dest)
{
	int pins = __builtin_popcount(dest->pins), first = __builtin_ctz(dest->pins);
	const struct wave_range *range = &signal->range;

	if (check_kind(signal))
		return -1;
	if (signal->has_range && (int)signal->width < pins) {
		if (wave_range_low(range) < 0 || wave_range_high(range) >= pins)
			return error_set("%.200s has bits that %s has no pins for",
					 signal->path, dest->name);
		first += wave_range_low(range);
	} else if (check_width(signal->path, signal->width, dest)) {
		return -1;
	}

	for (unsigned int n = 0; n < signal->width; n++)
		if (bind(mapper, signal, wave_range_low(range) + (int)n, dest->target, first + n))
			return -1;
	return 0;
}

static int map_owned(const struct mapper *mapper, bool *any)
{
	for (size_t i = 0; i < mapper->header->count; i++) {
		const struct wave_signal *signal = &mapper->header->signals[i];
		int owner = owner_of(mapper->plan, signal);
		struct destination dest = { .target = owner, .name = leaf_of(signal) };

		if (owner < 0 || marks_losses(mapper->header, signal))
			continue;
		dest.pins = pinout_find(&mapper->plan->targets[owner], dest.name) &
			    ~mapper->plan->targets[owner].outputs;
		if (dest.pins && bind_namesake(mapper, signal, &dest))
			return -1;
		*any |= dest.pins;
	}
	return 0;
}

/* Signals in the scope of a target come first, and the others get the pins that are left. */
static int map_namesakes(const struct mapper *mapper)
{
	__u32 taken[WAVE_TARGETS_MAX];
	bool any_owned = false;

	if (map_owned(mapper, &any_owned))
		return -1;
	memcpy(taken, mapper->map->pins, sizeof(taken));

	for (size_t i = 0; i < mapper->header->count; i++) {
		const struct wave_signal *signal = &mapper->header->signals[i];
		struct destination dest = { .name = leaf_of(signal) };

		if (owner_of(mapper->plan, signal) >= 0 || marks_losses(mapper->header, signal) ||
		    is_foreign_reset(mapper->header, signal))
			continue;
		/* A name such as "other.PA0", in a trace of our chip and others, is not for us. */
		if (any_owned && dest.name != signal->name)
			continue;
		if (find_pins(mapper->plan, taken, &dest) ||
		    (dest.pins && bind_namesake(mapper, signal, &dest)))
			return -1;
	}
	return 0;
}

int wave_map_build(struct wave_map *map, struct wave_header *header, const struct wave_plan *plan)
{
	const struct mapper mapper = { map, header, plan };
	struct listing listing = {};

	for (unsigned int i = 0; i < plan->num_maps; i++)
		if (apply_map(&mapper, plan->maps[i]))
			return -1;
	if (!plan->num_maps && map_namesakes(&mapper))
		return error_prefix("this file needs --map SIGNAL=PIN");

	for (unsigned int i = 0; i < plan->num_targets; i++)
		if (map->pins[i])
			return 0;
	return error_set("no signal goes to a pin by its name; use --map SIGNAL=PIN with %s",
			 list_all(header, &listing));
}

static bool is_output(const struct wave_plan *plan, const struct wave_signal *signal)
{
	for (unsigned int i = 0; i < plan->num_targets; i++)
		if (pinout_find(&plan->targets[i], leaf_of(signal)) & plan->targets[i].outputs)
			return true;
	return false;
}

void wave_map_warn(const struct wave_header *header, const struct wave_plan *plan, const char *file)
{
	struct listing listing = {};

	for (size_t i = 0; i < header->count && !plan->num_maps; i++) {
		const struct wave_signal *signal = &header->signals[i];

		/* A trace of ours has every pin, and nobody expects its outputs to play. */
		if (!signal->first->bindings && !marks_losses(header, signal) &&
		    !(header->ours && is_output(plan, signal)))
			listing_add(&listing, signal);
	}
	if (listing.len)
		hooks_warn(plan->hooks, "%s: not played: %s; --map SIGNAL=PIN chooses the pins",
			   file, listing_end(&listing));
}
