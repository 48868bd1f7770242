// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Making and removing wires, with the rules and errors of struct mcs85_wire. Both ends must be
 * on one island, so the host calls circuit_join() before it adds a wire, and circuit_split()
 * after it removes one.
 */
#include "internal.h"

static bool pins_exist(const struct circuit_node *node, uint32_t first, uint32_t width)
{
	uint32_t pins = node->ic.part->num_pins;

	return width && first < pins && width <= pins - first;
}

static uint32_t destinations(const struct mcs85_wire *request)
{
	return ((1U << request->width) - 1) << request->dst_pin;
}

static void link_wire(struct circuit_node *dst, const struct circuit_wire *new_wire)
{
	struct circuit_node *src = new_wire->src;
	struct circuit_wire *wire = &dst->wires_in[new_wire->dst_pin];
	uint32_t level;

	*wire = *new_wire;
	wire->next = src->wires_out[wire->src_pin];
	src->wires_out[wire->src_pin] = wire;

	/* A wire carries what its source has sent. A pin that had no wire sends its level. */
	src->sent = mcs85_merge(circuit_levels(src), src->sources, src->sent);
	src->sources |= 1U << wire->src_pin;
	level = (src->sent >> wire->src_pin & 1) ^ wire->invert;
	dst->wired |= 1U << wire->dst_pin;
	dst->carried = mcs85_merge(dst->carried, 1U << wire->dst_pin, level << wire->dst_pin);
}

static void unlink_wire(struct circuit_wire *wire)
{
	struct circuit_node *src = wire->src;
	struct circuit_wire **link = &src->wires_out[wire->src_pin];

	while (*link != wire)
		link = &(*link)->next;
	*link = wire->next;
	if (!src->wires_out[wire->src_pin])
		src->sources &= ~(1U << wire->src_pin);
	circuit_wire_dst(wire)->wired &= ~(1U << wire->dst_pin);
	wire->src = NULL;
}

static void unlink_wires(struct circuit_node *dst, uint32_t pins)
{
	while (pins)
		unlink_wire(&dst->wires_in[take_pin(&pins)]);
}

/* Whether a wire would close a loop of wires alone: its source gets its level from it. */
static bool closes_loop(const struct circuit_node *dst, const struct circuit_wire *new_wire)
{
	const struct circuit_wire *wire = new_wire;

	while (wire->src && (wire->src != dst || wire->src_pin != new_wire->dst_pin))
		wire = &wire->src->wires_in[wire->src_pin];
	return wire->src;
}

/* A cascade is a wire straight from a TIMER OUT to a TIMER IN. */
static bool is_cascade(const struct circuit_node *dst, const struct circuit_wire *wire)
{
	return wire->src && 1U << wire->src_pin == wire->src->ic.part->output_pin &&
	       1U << wire->dst_pin == dst->ic.part->clock_pin;
}

/* The longest chain of cascades that a timer drives. MCS85_CASCADE_MAX bounds the recursion. */
static unsigned int cascades_below(const struct circuit_node *node)
{
	const struct circuit_wire *wire;
	unsigned int longest = 0;

	for (wire = node->wires_out[circuit_lowest_bit(node->ic.part->output_pin)]; wire;
	     wire = wire->next) {
		const struct circuit_node *dst = circuit_wire_dst(wire);
		unsigned int length = is_cascade(dst, wire) ? 1 + cascades_below(dst) : 0;

		if (length > longest)
			longest = length;
	}
	return longest;
}

/* Whether a new cascade closes no cycle, and makes no chain longer than MCS85_CASCADE_MAX. */
static bool cascade_fits(const struct circuit_node *dst, const struct circuit_wire *wire)
{
	unsigned int length = cascades_below(dst);
	const struct circuit_node *node = dst;

	for (; is_cascade(node, wire); length++) {
		node = wire->src;
		if (node == dst)
			return false;
		wire = &node->wires_in[circuit_lowest_bit(node->ic.part->clock_pin)];
	}
	return length <= MCS85_CASCADE_MAX;
}

static void rewired(struct circuit_node *dst)
{
	outdate_plan(dst->island);
	circuit_wires_changed(dst);
}

/* Wire number @i of a request. */
static struct circuit_wire wire_of(struct circuit_node *src, const struct mcs85_wire *request,
				   unsigned int i)
{
	return (struct circuit_wire){
		.src = src, .src_pin = (uint8_t)(request->src_pin + i),
		.dst_pin = (uint8_t)(request->dst_pin + i),
		.invert = request->flags & MCS85_WIRE_INVERT,
	};
}

/* Check a request to add wires before their islands are joined. Loops of wires are found later. */
int circuit_check_wire(struct circuit_node *dst, struct circuit_node *src,
		       const struct mcs85_wire *request)
{
	unsigned int i;
	uint32_t pins;

	if (!pins_exist(dst, request->dst_pin, request->width) ||
	    !pins_exist(src, request->src_pin, request->width))
		return -EINVAL;
	pins = destinations(request);
	if (pins & dst->ic.part->output_pin)
		return -EINVAL;
	if ((pins & (dst->wired | dst->netted)) ||
	    ((pins & dst->ic.part->clock_pin) && dst->clock_hz))
		return -EBUSY;
	for (i = 0; i < request->width; i++) {
		struct circuit_wire wire = wire_of(src, request, i);

		if (is_cascade(dst, &wire) && !cascade_fits(dst, &wire))
			return -ELOOP;
	}
	return 0;
}

/* Add all the wires of a request, or none. The two nodes are on one island. */
int circuit_add_wire(struct circuit_node *dst, struct circuit_node *src,
		     const struct mcs85_wire *request)
{
	int error = circuit_check_wire(dst, src, request);
	unsigned int i;

	if (error)
		return error;

	for (i = 0; i < request->width; i++) {
		struct circuit_wire wire = wire_of(src, request, i);

		if (closes_loop(dst, &wire)) {
			unlink_wires(dst, destinations(request) & ((1U << wire.dst_pin) - 1));
			return -ELOOP;
		}
		link_wire(dst, &wire);
	}
	rewired(dst);
	return 0;
}

static int check_wired(const struct circuit_node *dst, const struct mcs85_wire *request)
{
	if (!pins_exist(dst, request->dst_pin, request->width))
		return -EINVAL;
	return destinations(request) & ~dst->wired ? -ENOENT : 0;
}

int circuit_remove_wire(struct circuit_node *dst, const struct mcs85_wire *request)
{
	int error = check_wired(dst, request);

	if (error)
		return error;
	unlink_wires(dst, destinations(request));
	rewired(dst);
	return 0;
}

/* Answer MCS85_WIRE_GET. The host fills in @src_name, from the source node in *@src. */
int circuit_get_wire(const struct circuit_node *dst, struct mcs85_wire *request,
		     struct circuit_node **src)
{
	int error = request->width == 1 ? check_wired(dst, request) : -EINVAL;
	const struct circuit_wire *wire;

	if (error)
		return error;
	wire = &dst->wires_in[request->dst_pin];
	request->flags = wire->invert ? MCS85_WIRE_INVERT : 0;
	request->src_pin = wire->src_pin;
	*src = wire->src;
	return 0;
}

/* Remove all wires to and from a node, in one step. */
void circuit_remove_all_wires(struct circuit_node *node)
{
	while (node->sources) {
		struct circuit_wire *wire = node->wires_out[circuit_lowest_bit(node->sources)];

		unlink_wire(wire);
		circuit_wires_changed(circuit_wire_dst(wire));
	}
	unlink_wires(node, node->wired);
	rewired(node);
}
