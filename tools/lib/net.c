// SPDX-License-Identifier: MIT
/* Nets: the public calls, and reading them back. */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/net.h"

/* Fails, with the way out, if this pin cannot be on a net with these flags. */
static int check_member(struct mcs85_chip *chip, unsigned int pin, unsigned int flags)
{
	const char *name = chip->info.name;
	struct mcs85_state state;
	struct net net;

	if (chip_state(chip, &state) || net_read(chip, pin, &net))
		return -1;
	if (state.wired & BIT(pin))
		return error_code(EBUSY, "%s.%s has a wire; unwire it first", name,
				  pin_name(chip, pin));
	if (net.count && net.pull_down != !!(flags & MCS85_NET_PULL_DOWN))
		return error_code(EBUSY, "%s.%s is on a net that is pulled %s; %s", name,
				  pin_name(chip, pin), net_pull_name(&net),
				  "unnet it, or use that");
	return state.clock_hz && pin == MCS85_8155_PIN_TIMER_IN ? error_internal_clock(chip) : 0;
}

static int join(const struct mcs85_pin *pins, size_t count, unsigned int flags)
{
	if (!count || count > MCS85_NET_PINS_MAX)
		return fail(count ? ENOSPC : EINVAL);
	for (size_t i = 1; i < count; i++)
		if (pins[i].chip->backend != pins->chip->backend)
			return fail(EXDEV);
	return pins->chip->backend->join_net(pins, count, flags);
}

int mcs85_net_join(const struct mcs85_pin *pins, size_t count, unsigned int flags)
{
	if (!join(pins, count, flags))
		return 0;
	if (errno == EINVAL)
		return error_set("a net needs pins that exist, and can have only one TIMER_OUT");
	if (errno == ENOSPC)
		return error_code(errno, "a net has at most %d pins, and %s at most %d chips",
				  MCS85_NET_PINS_MAX, "wires and nets join", MCS85_BOARD_CHIPS_MAX);
	if (errno != EBUSY)
		return chip_failed("a chip of the net");
	for (size_t i = 0; i < count; i++)
		if (check_member(pins[i].chip, pins[i].pin, flags))
			return -1;
	return error_code(EBUSY, "wires or nets have changed meanwhile; try again");
}

/* Leave or read the net of a pin. */
static int find_net(struct mcs85_chip *chip, struct mcs85_net *net)
{
	if (!chip->backend->net(chip, net))
		return 0;
	if (errno == ENOENT)
		return error_code(errno, "%s.%s is on no net; 'mcs85ctl list' shows the nets",
				  chip->info.name, pin_name(chip, net->pin));
	return errno == EINVAL ? error_no_pin(chip) : chip_failed(chip->info.name);
}

int mcs85_chip_leave_net(struct mcs85_chip *chip, unsigned int pin)
{
	return find_net(chip, &(struct mcs85_net){ .action = MCS85_NET_REMOVE, .pin = pin });
}

int mcs85_chip_get_net(struct mcs85_chip *chip, unsigned int pin, struct mcs85_net_pin *others,
		       size_t room, unsigned int *flags)
{
	struct mcs85_net net = {
		.action = MCS85_NET_GET,
		.pin = pin,
		.count = room < MCS85_NET_PINS_MAX ? room : MCS85_NET_PINS_MAX,
		.others = (uintptr_t)others,
	};

	if (find_net(chip, &net))
		return -1;
	if (flags)
		*flags = net.flags;
	return net.count;
}

static int by_chip_and_pin(const void *left, const void *right)
{
	const struct named_pin *a = left, *b = right;

	return strverscmp(a->chip, b->chip) ?: (int)a->pin - (int)b->pin;
}

int net_read(struct mcs85_chip *chip, unsigned int pin, struct net *net)
{
	struct mcs85_net_pin others[MCS85_NET_PINS_MAX - 1];
	struct named_pin each = { .type = chip->info.type, .pin = pin };
	unsigned int flags;
	int count = mcs85_chip_get_net(chip, pin, others, ARRAY_SIZE(others), &flags);

	*net = (struct net){};
	if (count < 0)
		return errno == ENOENT ? 0 : -1;

	net->pull_down = flags & MCS85_NET_PULL_DOWN;
	strcpy(each.chip, chip->info.name);
	net->pins[net->count++] = each;
	/* Passes over a chip that has gone since. */
	for (int i = 0; i < count; i++)
		if (named_pin_set(&each, chip, others[i].name, others[i].pin))
			net->pins[net->count++] = each;
	qsort(net->pins, net->count, sizeof(*net->pins), by_chip_and_pin);
	return 0;
}

int nets_visit(struct mcs85_chip *chip, enum net_choice choice,
	       void (*visit)(const struct net *net, void *data), void *data)
{
	struct mcs85_state state;
	struct net net;

	if (chip_state(chip, &state))
		return -1;
	for (__u32 left = state.netted; left; left &= left - 1) {
		if (net_read(chip, __builtin_ctz(left), &net))
			return -1;
		/* The chip's later pins on this net need no visit of their own. */
		for (unsigned int i = 0; i < net.count; i++)
			if (!strcmp(net.pins[i].chip, chip->info.name) &&
			    net.pins[i].pin > (unsigned int)__builtin_ctz(left))
				left &= ~BIT(net.pins[i].pin);
		if (net.count && (choice == NETS_ALL || !strcmp(net.pins->chip, chip->info.name)))
			visit(&net, data);
	}
	return 0;
}

void net_print_pins(const struct net *net, const char *label, FILE *file)
{
	fputs(label, file);
	for (const struct named_pin *each = net->pins; each < net->pins + net->count; each++)
		fprintf(file, "%s.%s ", each->chip, named_pin_name(each));
}
