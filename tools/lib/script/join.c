// SPDX-License-Identifier: MIT
/* net and unnet. */
#include <string.h>

#include "tools/lib/net.h"
#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"

/* The pins that a command names, each with its chip open */
struct members {
	int count;
	struct mcs85_pin pins[MCS85_NET_PINS_MAX];
};

static int parse_members(struct request *req)
{
	if (parse_chip_pins(req))
		return -1;
	for (int i = 0; i < req->num_args; i++)
		if (req->pins[i].width > 1)
			return error_set("%s is a port; a net takes single pins, such as %s0",
					 req->pins[i].name, req->pins[i].name);
	return parse_choice(req->options[OPT_PULL] ?: "up", "pull", PULLS, &req->choice);
}

/* Open the request's pins, and call @act. */
static int with_members(struct request *req,
			int (*act)(struct request *req, struct members *members))
{
	struct members members = {};
	int ret = 0;

	for (int i = 0; i < req->num_args && !ret; i++) {
		struct mcs85_chip *chip = request_open(req, req->args[i], 0);

		ret = chip ? pins_find(chip, &req->pins[i]) : -1;
		members.pins[members.count++] = (struct mcs85_pin){ chip, req->pins[i].first };
	}
	ret = ret ?: act(req, &members);
	while (members.count)
		mcs85_chip_close(members.pins[--members.count].chip);
	return ret;
}

static bool is_on(const struct net *net, const struct members *members, int index)
{
	for (unsigned int i = 0; i < net->count; i++)
		if (!strcmp(net->pins[i].chip, members->pins[index].chip->info.name) &&
		    net->pins[i].pin == members->pins[index].pin)
			return true;
	return false;
}

/* Read the first pin's net, and say whether all are on it and it has the request's pull. */
static bool are_joined(const struct request *req, const struct members *members, struct net *net)
{
	if (net_read(members->pins->chip, members->pins->pin, net))
		return false;
	for (int i = 0; i < members->count; i++)
		if (!is_on(net, members, i))
			return false;
	return net->pull_down == (req->choice == PULL_DOWN);
}

static int join(struct request *req, struct members *members)
{
	struct net net;

	if (are_joined(req, members, &net))
		return 0;
	for (int i = 0; i < members->count; i++)
		if (board_file_touch(req->board_file, members->pins[i].chip, false))
			return -1;
	return mcs85_net_join(members->pins, members->count,
			      req->choice == PULL_DOWN ? MCS85_NET_PULL_DOWN : 0);
}

static int run_net(struct request *req)
{
	return with_members(req, join);
}

static int keep(struct request *req, struct members *members)
{
	struct net net;

	if (!are_joined(req, members, &net) || net.count != (unsigned int)members->count)
		return 0;
	for (int i = 0; i < members->count; i++)
		board_file_keep(req->board_file, req->args[i], BIT(members->pins[i].pin));
	return 0;
}

void net_keep_existing(struct request *req)
{
	with_members(req, keep);
}

int nets_leave(struct mcs85_chip *chip, __u32 pins, struct board_file *file)
{
	struct mcs85_state state;

	if (chip_state(chip, &state))
		return -1;
	for (pins &= state.netted; pins; pins &= pins - 1) {
		if (board_file_touch(file, chip, false))
			return -1;
		if (mcs85_chip_leave_net(chip, __builtin_ctz(pins)) && errno != ENOENT)
			return -1;
	}
	return 0;
}

static int leave(struct request *req, struct members *members)
{
	const struct mcs85_pin *pins = members->pins;

	/* In a board file, a pin may have left in an earlier run. */
	for (int i = 0; i < members->count && !req->board_file; i++)
		if (mcs85_chip_get_net(pins[i].chip, pins[i].pin, NULL, 0, NULL) < 0)
			return -1;
	for (int i = 0; i < members->count; i++)
		if (nets_leave(pins[i].chip, BIT(pins[i].pin), req->board_file))
			return -1;
	return 0;
}

static int run_unnet(struct request *req)
{
	return with_members(req, leave);
}

const struct command net_command = {
	.name = "net",
	.usage = "CHIP.PIN... [--pull " PULLS "]",
	.summary = "Join pins both ways, with a resistor",
	.min_args = 1,
	.max_args = MCS85_NET_PINS_MAX,
	.options = OPT(PULL),
	.parse = parse_members,
	.run = run_net,
};

const struct command unnet_command = {
	.name = "unnet",
	.usage = "CHIP.PIN...",
	.summary = "Take pins off their nets",
	.min_args = 1,
	.max_args = MCS85_NET_PINS_MAX,
	.parse = parse_members,
	.run = run_unnet,
};
