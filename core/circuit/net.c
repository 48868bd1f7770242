// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The level of a net, by the rules of struct mcs85_net.
 *
 * Each pin offers its net a level: the one that it is driven to, or else its rest
 * level. A node remembers the offers that its nets' levels were worked out from,
 * so a net is only gone through when one of them has changed, and then once.
 */
#include "internal.h"

/* The pins that GPIO lines drive. One on TIMER OUT is ignored: taps rely on the timer's level. */
static uint32_t lines_of(const struct circuit_node *node)
{
	return node->line_driven & ~node->ic.part->output_pin;
}

static uint32_t driving(const struct circuit_node *node)
{
	return node->ic.pins.driven | lines_of(node);
}

static uint32_t driven_low(const struct circuit_node *node)
{
	return (node->ic.pins.driven & ~node->ic.pins.outputs) |
	       (lines_of(node) & ~node->line_levels);
}

static uint32_t driven_high(const struct circuit_node *node)
{
	return (node->ic.pins.driven & node->ic.pins.outputs) |
	       (lines_of(node) & node->line_levels);
}

static uint32_t offers(const struct circuit_node *node)
{
	return mcs85_merge(node->rest, driving(node), ~driven_low(node));
}

/* The node's pins whose offer has changed since their net's level was worked out. */
uint32_t circuit_stale_nets(const struct circuit_node *node)
{
	return ((driving(node) ^ node->net.driving) | (offers(node) ^ node->net.offered)) &
	       node->netted;
}

/* Take the present offer of each pin of a net, and return the level that they make. */
static bool take_offers(struct circuit_pin first)
{
	bool pull = first.node->pulls >> first.pin & 1;
	uint32_t driven = 0, low = 0, closed = 0;
	struct circuit_pin at = first;

	do {
		struct circuit_node *node = at.node;
		uint32_t pin = 1U << at.pin;

		node->island->work += 2 * WORK_WIRE;
		node->net.driving = mcs85_merge(node->net.driving, pin, driving(node));
		node->net.offered = mcs85_merge(node->net.offered, pin, offers(node));
		driven |= node->net.driving & pin;
		low |= node->net.driving & ~node->net.offered & pin;
		closed |= (node->rest ^ node->pulls) & pin;
		/* Whether the net follows this timer depends on every offer. */
		if (pin & node->ic.part->output_pin)
			outdate_plan(node->island);
	} while (next_on_net(&at, first));

	if (driven)
		return !low;
	return closed ? !pull : pull;
}

/* Give each pin of a net its level. Their chips see it in the next round. */
static void give_level(struct circuit_pin first, bool level)
{
	struct circuit_island *island = first.node->island;
	struct circuit_pin at = first;

	do {
		struct circuit_node *node = at.node;
		uint32_t pin = 1U << at.pin;

		island->work += WORK_WIRE;
		if ((node->carried >> at.pin & 1) == level)
			continue;
		node->carried ^= pin;
		island->busy = true;
		island->settle.receivers |= node->bit;
		if (node->sources & pin)
			island->settle.senders |= node->bit;
	} while (next_on_net(&at, first));
}

/* Work out the level of the net that a pin is on. */
void circuit_update_net(struct circuit_pin pin)
{
	give_level(pin, take_offers(pin));
}

void circuit_update_stale_nets(struct circuit_node *node)
{
	uint32_t pins;

	/* Updating a net takes the offers of all its pins, so each net comes up only once. */
	while ((pins = circuit_stale_nets(node)))
		circuit_update_net((struct circuit_pin){ node, circuit_lowest_bit(pins) });
}

/* Whether the net of the TIMER OUT pin @output follows it: no other pin drives the net low. */
bool circuit_net_follows(struct circuit_pin output)
{
	struct circuit_pin at = output;

	while (next_on_net(&at, output))
		if ((at.node->net.driving & ~at.node->net.offered) >> at.pin & 1)
			return false;
	return true;
}

/* The node's pins on whose nets drivers disagree. */
uint32_t circuit_shorted_nets(const struct circuit_node *node)
{
	/* Low wins, so these are the low nets on which some pin is driven high. */
	uint32_t pins = node->netted & ~node->carried, shorted = 0;

	while (pins) {
		unsigned int pin = take_pin(&pins);
		struct circuit_pin first = { node->wires_in[pin].next_node,
					     node->wires_in[pin].next_pin };
		struct circuit_pin at = first;

		do {
			shorted |= (driven_high(at.node) >> at.pin & 1) << pin;
		} while (next_on_net(&at, first));
	}
	return shorted;
}
