// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Putting pins on nets and taking them off, with the rules and errors of struct mcs85_net. The
 * host calls circuit_join() before it adds a net, and circuit_split() after pins have left one.
 */
#include "internal.h"

/**
 * struct new_net - the pins that are to be one net
 * @nodes: the nodes that have a pin on it
 * @pins: a mask of pins for each of @nodes
 * @num_nodes: how many nodes
 * @size: how many pins
 * @timers: how many of them are a TIMER OUT
 */
struct new_net {
	struct circuit_node *nodes[MCS85_NET_PINS_MAX];
	uint32_t pins[MCS85_NET_PINS_MAX];
	unsigned int num_nodes;
	unsigned int size;
	unsigned int timers;
};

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

/* Add a pin to @net, with all pins of the net that it is on already. Returns 0 or -ENOSPC. */
static int collect(struct new_net *net, struct circuit_pin first)
{
	struct circuit_pin at = first;

	do {
		unsigned int i = 0;

		while (i < net->num_nodes && net->nodes[i] != at.node)
			i++;
		if (i < net->num_nodes && (net->pins[i] >> at.pin & 1))
			return 0;
		if (net->size++ == MCS85_NET_PINS_MAX)
			return -ENOSPC;
		net->num_nodes += i == net->num_nodes;
		net->nodes[i] = at.node;
		net->pins[i] |= 1U << at.pin;
		net->timers += 1U << at.pin == at.node->ic.part->output_pin;
	} while ((first.node->netted >> first.pin & 1) && next_on_net(&at, first));
	return 0;
}

static int collect_all(struct new_net *net, const struct circuit_pin *pins, unsigned int count,
		       bool pull_up)
{
	unsigned int i;
	int error = 0;

	for (i = 0; i < count && !error; i++)
		error = check_pin(pins[i], pull_up) ?: collect(net, pins[i]);
	return error ?: net->timers > 1 ? -EINVAL : 0;
}

static void link_pins(struct circuit_pin from, struct circuit_pin to)
{
	from.node->wires_in[from.pin].next_node = to.node;
	from.node->wires_in[from.pin].next_pin = (uint8_t)to.pin;
}

static void link_ring(const struct new_net *net, bool pull_up)
{
	struct circuit_pin first = { net->nodes[0], circuit_lowest_bit(net->pins[0]) };
	struct circuit_pin last = first;
	unsigned int i;

	for (i = 0; i < net->num_nodes; i++) {
		struct circuit_node *node = net->nodes[i];
		uint32_t pins = net->pins[i];

		let_go(node, pins & ~node->netted, pull_up ? ~0U : 0);
		node->netted |= pins;
		while (pins) {
			struct circuit_pin next = { node, take_pin(&pins) };

			link_pins(last, next);
			last = next;
		}
	}
	link_pins(last, first);
}

/* Returns the error that circuit_add_net() would give. The nodes may be on several islands. */
int circuit_check_net(const struct circuit_pin *pins, unsigned int count, bool pull_up)
{
	struct new_net net = { .size = 0 };

	return collect_all(&net, pins, count, pull_up);
}

/* Make one net of @count pins, at least one, whose nodes are on one island. */
int circuit_add_net(const struct circuit_pin *pins, unsigned int count, bool pull_up)
{
	struct new_net net = { .size = 0 };
	int error = collect_all(&net, pins, count, pull_up);
	unsigned int i;

	if (error)
		return error;
	link_ring(&net, pull_up);
	circuit_update_net(pins[0]);
	outdate_plan(pins->node->island);
	for (i = 0; i < net.num_nodes; i++)
		circuit_wires_changed(net.nodes[i]);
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
		link_pins(before, pin_after(gone));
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
