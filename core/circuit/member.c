// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Putting pins on nets and taking them off, with the rules and errors of struct
 * mcs85_net. As for wires, circuit_join() comes before, and circuit_split() after.
 */
#include "internal.h"

/**
 * struct new_net - the pins that are to be one net
 * @pins: those of each node, by its index on the island
 * @nodes: the nodes that have any
 * @size: how many pins
 * @timers: how many of them are a TIMER OUT
 */
struct new_net {
	uint32_t pins[MCS85_BOARD_CHIPS_MAX];
	uint64_t nodes;
	unsigned int size;
	unsigned int timers;
};

static uint32_t *pins_on(struct new_net *net, const struct circuit_node *node)
{
	return &net->pins[circuit_lowest_bit(node->bit)];
}

static int check_pin(struct circuit_pin at, bool pull_up)
{
	const struct circuit_node *node = at.node;

	if (at.pin >= node->ic.part->num_pins)
		return -EINVAL;
	if ((node->wired >> at.pin & 1) ||
	    (node->clock_hz && 1U << at.pin == node->ic.part->clock_pin))
		return -EBUSY;
	if ((node->netted >> at.pin & 1) && (node->pulls >> at.pin & 1) != pull_up)
		return -EBUSY;
	return 0;
}

/* Take in a pin, and all that are on a net with it. */
static void collect(struct new_net *net, struct circuit_pin first)
{
	struct circuit_pin at = first;

	if (*pins_on(net, first.node) >> first.pin & 1)
		return;
	do {
		*pins_on(net, at.node) |= 1U << at.pin;
		net->nodes |= at.node->bit;
		net->size++;
		net->timers += 1U << at.pin == at.node->ic.part->output_pin;
	} while ((first.node->netted >> first.pin & 1) && next_on_net(&at, first));
}

static void link_ring(struct circuit_island *island, struct new_net *net, bool pull_up)
{
	struct circuit_pin first = { NULL, 0 }, *link = &first;
	uint32_t pull = pull_up ? ~0U : 0;
	uint64_t set = net->nodes;

	while (set) {
		struct circuit_node *node = take_node(island, &set);
		uint32_t pins = *pins_on(net, node);

		let_go(node, pins & ~node->netted, pull);
		node->netted |= pins;
		while (pins) {
			*link = (struct circuit_pin){ node, take_pin(&pins) };
			link = &node->next_on_net[link->pin];
		}
	}
	*link = first;
}

/* Make one net of @count pins, at least one, whose nodes are on one island. */
int circuit_add_net(const struct circuit_pin *pins, unsigned int count, bool pull_up)
{
	struct circuit_island *island = pins->node->island;
	struct new_net net = { .size = 0 };
	unsigned int i;

	for (i = 0; i < count; i++) {
		int error = check_pin(pins[i], pull_up);

		if (error)
			return error;
		collect(&net, pins[i]);
	}
	if (net.size > MCS85_NET_PINS_MAX)
		return -ENOSPC;
	if (net.timers > 1)
		return -EINVAL;

	link_ring(island, &net, pull_up);
	circuit_update_net(pins[0]);
	outdate_plan(island);
	while (net.nodes)
		circuit_wires_changed(take_node(island, &net.nodes));
	return 0;
}

static int check_netted(const struct circuit_node *node, uint32_t pin)
{
	if (pin >= node->ic.part->num_pins)
		return -EINVAL;
	return node->netted >> pin & 1 ? 0 : -ENOENT;
}

/* Take @pins off their nets in one step. Their rest levels stay, as their pulls. */
void circuit_leave_nets(struct circuit_node *node, uint32_t pins)
{
	let_go(node, pins, node->rest);
	while (pins) {
		struct circuit_pin gone = { node, take_pin(&pins) }, before = gone, at = gone;

		while (next_on_net(&at, gone))
			before = at;
		before.node->next_on_net[before.pin] = node->next_on_net[gone.pin];
		node->netted &= ~(1U << gone.pin);
		if (before.node->netted >> before.pin & 1)
			circuit_update_net(before);
	}
	outdate_plan(node->island);
	circuit_wires_changed(node);
}

int circuit_leave_net(struct circuit_node *node, uint32_t pin)
{
	int error = check_netted(node, pin);

	if (!error)
		circuit_leave_nets(node, 1U << pin);
	return error;
}

/* Returns how many other pins a pin's net has. @others has room for MCS85_NET_PINS_MAX - 1. */
int circuit_get_net(struct circuit_node *node, uint32_t pin, struct circuit_pin *others,
		    bool *pull_up)
{
	struct circuit_pin first = { node, pin }, at = first;
	int error = check_netted(node, pin), count = 0;

	if (error)
		return error;
	*pull_up = node->pulls >> pin & 1;
	while (next_on_net(&at, first))
		others[count++] = at;
	return count;
}
