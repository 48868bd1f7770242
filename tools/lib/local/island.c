// SPDX-License-Identifier: MIT
/* The calls that work on several chips at once: wires, nets and snapshots. */
#include <string.h>

#include "tools/lib/local/local.h"

/* Returns 0 if a call on @chip, which is alive, can be for @other too. */
static int check_other(const struct local_chip *chip, const struct local_chip *other)
{
	if (other->board != chip->board)
		return -EXDEV;
	return other->dead ? -ENODEV : 0;
}

/* Put some nodes on one island, which is up to date afterwards. Returns 0 or -ENOSPC. */
static int join(struct circuit_node *const *nodes, unsigned int count)
{
	struct local_chip *first = (struct local_chip *)nodes[0];
	int error = circuit_check_join(nodes, count);

	for (unsigned int i = 1; i < count && !error; i++) {
		if (nodes[i]->island == nodes[0]->island)
			continue;
		catch_up((struct local_chip *)nodes[i]);
		circuit_join(nodes[0]->island, nodes[i]->island);
		finish_work(first);
	}
	return error;
}

/* As leave(), after which only wires and nets join chips. */
static int split_and_leave(struct local_chip *chip, int result)
{
	local_split_island(chip);
	return leave(chip, result);
}

static void copy_name(char name[MCS85_NAME_SIZE], const struct circuit_node *node)
{
	memcpy(name, ((const struct local_chip *)node)->name, MCS85_NAME_SIZE);
}

/* Wires */

static int add_wire(struct local_chip *chip, struct local_chip *src, const struct mcs85_wire *wire)
{
	struct circuit_node *nodes[] = { &chip->node, &src->node };

	return check_other(chip, src) ?: circuit_check_wire(nodes[0], nodes[1], wire) ?:
	       join(nodes, 2) ?: circuit_add_wire(nodes[0], nodes[1], wire);
}

static int get_wire(const struct local_chip *chip, struct mcs85_wire *wire)
{
	struct circuit_node *src;
	int error = circuit_get_wire(&chip->node, wire, &src);

	if (!error)
		copy_name(wire->src_name, src);
	return error;
}

int local_wire(struct mcs85_chip *handle, struct mcs85_chip *src, struct mcs85_wire *wire)
{
	struct local_chip *chip = enter(handle);
	int error = circuit_check_wire_request(is_writable(handle), wire);

	if (!chip)
		return -1;
	if (error || wire->action == MCS85_WIRE_GET)
		return leave(chip, error ?: get_wire(chip, wire));
	if (src)
		return leave(chip, add_wire(chip, chip_of(src), wire));
	return split_and_leave(chip, circuit_remove_wire(&chip->node, wire));
}

/* Nets */

int local_join_net(const struct mcs85_pin *pins, unsigned int count, unsigned int flags)
{
	struct circuit_node *nodes[MCS85_NET_PINS_MAX];
	struct circuit_pin members[MCS85_NET_PINS_MAX];
	struct local_chip *chip = enter(pins->chip);
	struct mcs85_net request = { .action = MCS85_NET_ADD, .flags = flags, .count = count - 1 };
	int error = 0;

	if (!chip)
		return -1;
	for (unsigned int i = 0; i < count && !error; i++) {
		nodes[i] = &chip_of(pins[i].chip)->node;
		members[i] = (struct circuit_pin){ nodes[i], pins[i].pin };
		error = circuit_check_net_request(is_writable(pins[i].chip), &request);
	}
	for (unsigned int i = 1; i < count && !error; i++)
		error = check_other(chip, chip_of(pins[i].chip));
	return leave(chip, error ?: circuit_check_net(members, count, !flags) ?:
			   join(nodes, count) ?: circuit_add_net(members, count, !flags));
}

static int get_net(struct local_chip *chip, struct mcs85_net *net)
{
	struct mcs85_net_pin *others = (struct mcs85_net_pin *)(uintptr_t)net->others;
	struct circuit_pin found[MCS85_NET_PINS_MAX];
	bool pull_up;
	int count = circuit_get_net(&chip->node, net->pin, found, &pull_up);

	if (count < 0)
		return count;
	for (unsigned int i = 0; i < (unsigned int)count && i < net->count; i++) {
		others[i] = (struct mcs85_net_pin){ .fd = -1, .pin = found[i].pin };
		copy_name(others[i].name, found[i].node);
	}
	net->count = count;
	net->flags = pull_up ? 0 : MCS85_NET_PULL_DOWN;
	return 0;
}

int local_net(struct mcs85_chip *handle, struct mcs85_net *net)
{
	struct local_chip *chip = enter(handle);
	int error = circuit_check_net_request(is_writable(handle), net);

	if (!chip)
		return -1;
	if (error || net->action == MCS85_NET_GET)
		return leave(chip, error ?: get_net(chip, net));
	return split_and_leave(chip, circuit_leave_net(&chip->node, net->pin));
}

/* Snapshots */

int local_joined(struct mcs85_chip *handle, struct mcs85_joined *joined)
{
	struct local_chip *chip = enter(handle);
	const struct circuit_island *island;

	if (!chip)
		return -1;
	island = chip->node.island;
	*joined = (struct mcs85_joined){ .count = island->size };
	for (unsigned int i = 0; i < island->size; i++)
		strcpy(joined->names[i], ((const struct local_chip *)island->nodes[i])->name);
	return leave(chip, 0);
}

int local_save(struct mcs85_chip *const *chips, struct mcs85_snapshot *snapshots,
	       unsigned int count)
{
	struct local_chip *first = enter(chips[0]);
	int error = 0;

	if (!first)
		return -1;
	for (unsigned int i = 1; i < count && !error; i++)
		error = check_other(first, chip_of(chips[i]));
	for (unsigned int i = 0; i < count && !error; i++) {
		catch_up(chip_of(chips[i]));
		circuit_save(&chip_of(chips[i])->node, &snapshots[i]);
	}
	return leave(first, error);
}

int local_restore(struct mcs85_chip *const *chips, const struct mcs85_snapshot *snapshots,
		  unsigned int count)
{
	struct circuit_node *nodes[MCS85_BOARD_CHIPS_MAX];
	struct local_chip *first = enter(chips[0]);
	int error = 0;

	if (!first)
		return -1;
	for (unsigned int i = 0; i < count && !error; i++) {
		nodes[i] = &chip_of(chips[i])->node;
		error = is_writable(chips[i]) ?
			circuit_check_snapshot(nodes[i]->ic.part, &snapshots[i]) : -EBADF;
	}
	for (unsigned int i = 1; i < count && !error; i++)
		error = check_other(first, chip_of(chips[i]));
	error = error ?: circuit_check_restore(nodes, snapshots, count);
	if (error)
		return leave(first, error);

	/* No island settles before all its chips have their new states. */
	for (unsigned int i = 0; i < count; i++)
		catch_up(chip_of(chips[i]));
	for (unsigned int i = 0; i < count; i++)
		circuit_restore(nodes[i], &snapshots[i]);
	for (unsigned int i = 0; i < count; i++)
		finish_work(chip_of(chips[i]));
	return leave(first, 0);
}
