// SPDX-License-Identifier: MIT
/* net and unnet. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "tools/lib/script/board_file.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/join.h"

#define PULLS	"up|down"

enum pull { PULL_UP, PULL_DOWN };

/* The pins that a command names, each with its chip open */
struct members {
	int count;
	struct chip chips[MCS85_NET_PINS_MAX];
	struct mcs85_pin pins[MCS85_NET_PINS_MAX];
};

static int parse_members(struct request *req, struct error *err)
{
	if (parse_chip_pins(req, err))
		return -1;
	for (int i = 0; i < req->num_args; i++)
		if (req->pins[i].width > 1)
			return error_set(err, "%s is a port; a net takes single pins, such as %s0",
					 req->pins[i].name, req->pins[i].name);
	return parse_choice(req->options[OPT_PULL] ?: "up", "pull", PULLS, &req->choice, err);
}

/* Open the request's pins, and call @act. */
static int with_members(struct request *req,
			int (*act)(struct request *req, struct members *members, struct error *err),
			struct error *err)
{
	struct members members = {};
	int ret = 0;

	for (int i = 0; i < req->num_args && !ret; i++) {
		struct chip *chip = &members.chips[members.count++];

		ret = request_open(req, chip, req->args[i], O_RDWR, err) ?:
		      pins_find(chip, &req->pins[i], err);
		members.pins[i] = (struct mcs85_pin){ chip->handle, req->pins[i].first };
	}
	ret = ret ?: act(req, &members, err);
	while (members.count)
		chip_close(&members.chips[--members.count]);
	return ret;
}

/* Fails, with the way out, if this pin cannot be on a net with that pull. */
static int check_member(const struct chip *chip, unsigned int pin, enum pull pull,
			struct error *err)
{
	const char *name = chip->info.name, *pin_text = pin_name(has_timer(chip), pin);
	struct mcs85_state state;
	struct net net;

	if (chip_state(chip, &state, err) || net_read(chip, pin, &net, err))
		return -1;
	if (state.wired & BIT(pin))
		return error_set(err, "%s.%s has a wire; unwire it first", name, pin_text);
	if (net.count && pull != (net.pull_down ? PULL_DOWN : PULL_UP))
		return error_set(err, "%s.%s is on a net that is pulled %s; unnet it, or use that",
				 name, pin_text, net.pull_down ? "down" : "up");
	if (state.clock_hz && pin == MCS85_8155_PIN_TIMER_IN)
		return error_set(err, "%s has an internal clock; %s %s external'", name,
				 "first run 'mcs85ctl clock", name);
	return 0;
}

static int explain_refusal(const struct request *req, const struct members *members,
			   struct error *err)
{
	int error = errno;

	if (error == EINVAL)
		return error_set(err, "a net can have only one TIMER_OUT");
	if (error == ENOSPC)
		return error_set(err, "a net has at most %d pins, and %s at most %d chips together",
				 MCS85_NET_PINS_MAX, "wires and nets join", MCS85_BOARD_CHIPS_MAX);
	for (int i = 0; i < members->count; i++)
		if (check_member(&members->chips[i], members->pins[i].pin, req->choice, err))
			return -1;
	return error_set(err, "cannot make the net: %s", strerror(error));
}

static bool is_on(const struct net *net, const struct members *members, int index)
{
	for (unsigned int i = 0; i < net->count; i++)
		if (!strcmp(net->pins[i].chip, members->chips[index].info.name) &&
		    net->pins[i].pin == members->pins[index].pin)
			return true;
	return false;
}

/* Read the first pin's net, and say whether all are on it and it has the request's pull. */
static bool are_joined(const struct request *req, const struct members *members, struct net *net)
{
	struct error ignored;

	if (net_read(members->chips, members->pins->pin, net, &ignored))
		return false;
	for (int i = 0; i < members->count; i++)
		if (!is_on(net, members, i))
			return false;
	return net->pull_down == (req->choice == PULL_DOWN);
}

static int join(struct request *req, struct members *members, struct error *err)
{
	struct net net;

	if (are_joined(req, members, &net))
		return 0;
	for (int i = 0; i < members->count; i++)
		if (board_file_note_net(req->board_file, &members->chips[i], members->pins[i].pin,
					err))
			return -1;
	if (mcs85_net_join(members->pins, members->count,
			   req->choice == PULL_DOWN ? MCS85_NET_PULL_DOWN : 0))
		return explain_refusal(req, members, err);
	return 0;
}

static int run_net(struct request *req, struct error *err)
{
	return with_members(req, join, err);
}

static int keep(struct request *req, struct members *members, __always_unused struct error *err)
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
	struct error ignored;

	with_members(req, keep, &ignored);
}

int nets_leave(const struct chip *chip, __u32 pins, struct board_file *file, struct error *err)
{
	struct mcs85_state state;

	if (chip_state(chip, &state, err))
		return -1;
	for (pins &= state.netted; pins; pins &= pins - 1) {
		if (board_file_note_net(file, chip, __builtin_ctz(pins), err))
			return -1;
		if (mcs85_chip_leave_net(chip->handle, __builtin_ctz(pins)) && errno != ENOENT)
			return chip_error(chip, err);
	}
	return 0;
}

static int leave(struct request *req, struct members *members, struct error *err)
{
	struct net net;

	/* In a board file, a pin may have left in an earlier run. */
	for (int i = 0; i < members->count && !req->board_file; i++) {
		if (net_read(&members->chips[i], members->pins[i].pin, &net, err))
			return -1;
		if (!net.count)
			return error_set(err, "%s.%s is on no net; 'mcs85ctl list' shows the nets",
					 members->chips[i].info.name, req->pins[i].name);
	}
	for (int i = 0; i < members->count; i++)
		if (nets_leave(&members->chips[i], BIT(members->pins[i].pin), req->board_file, err))
			return -1;
	return 0;
}

static int run_unnet(struct request *req, struct error *err)
{
	return with_members(req, leave, err);
}

const struct command net_command = {
	.name = "net",
	.usage = "CHIP.PIN... [--pull " PULLS "]",
	.summary = "Join pins both ways, with a resistor",
	.min_args = 1,
	.max_args = MCS85_NET_PINS_MAX,
	.options = BIT(OPT_PULL),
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
