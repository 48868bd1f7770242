// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lib/files/catalog.h"
#include "tools/lib/files/net.h"
#include "tools/lib/script/wire.h"

static int by_chip_and_pin(const void *left, const void *right)
{
	const struct net_pin *a = left, *b = right;

	return strverscmp(a->chip, b->chip) ?: (int)a->pin - (int)b->pin;
}

static void add_pin(struct net *net, const char *chip, unsigned int type, unsigned int pin)
{
	struct net_pin *added = &net->pins[net->count++];

	memcpy(added->chip, chip, sizeof(added->chip));
	added->has_timer = type_has_timer(type);
	added->pin = pin;
}

int net_read(const struct chip *chip, unsigned int pin, struct net *net, struct error *err)
{
	struct mcs85_net_pin others[MCS85_NET_PINS_MAX - 1];
	struct mcs85_entry entry = {};
	unsigned int flags;
	int count = mcs85_chip_get_net(chip->handle, pin, others, ARRAY_SIZE(others), &flags);

	*net = (struct net){};
	if (count < 0)
		return errno == ENOENT ? 0 : chip_error(chip, err);

	net->pull_down = flags & MCS85_NET_PULL_DOWN;
	add_pin(net, chip->info.name, chip->info.type, pin);
	/* Passes over a chip that has gone since. */
	for (int i = 0; i < count; i++)
		if (!strcmp(entry.name, others[i].name) || catalog_find(others[i].name, &entry))
			add_pin(net, others[i].name, entry.type, others[i].pin);
	qsort(net->pins, net->count, sizeof(*net->pins), by_chip_and_pin);
	return 0;
}

int nets_visit(const struct chip *chip, enum net_choice choice,
	       void (*visit)(const struct net *net, void *data), void *data, struct error *err)
{
	struct mcs85_state state;
	struct net net;

	if (chip_state(chip, &state, err))
		return -1;
	for (__u32 left = state.netted; left; left &= left - 1) {
		if (net_read(chip, __builtin_ctz(left), &net, err))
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

static const char *pull_name(const struct net *net)
{
	return net->pull_down ? "down" : "up";
}

static void put_pins(const struct net *net, FILE *file)
{
	for (const struct net_pin *each = net->pins; each < net->pins + net->count; each++)
		fprintf(file, "%s.%s ", each->chip, pin_name(each->has_timer, each->pin));
}

void net_print_command(const struct net *net, void *data)
{
	fputs("net ", data);
	put_pins(net, data);
	fprintf(data, "--pull %s\n", pull_name(net));
}

void net_print(const struct net *net, void *data)
{
	fputs(data, stdout);
	put_pins(net, stdout);
	printf("(pull %s)\n", pull_name(net));
}

void net_json(const struct net *net, void *data)
{
	struct json *json = data;

	json_open(json, NULL, '{');
	json_open(json, "pins", '[');
	for (const struct net_pin *each = net->pins; each < net->pins + net->count; each++)
		json_pin(json, NULL, each->chip, pin_name(each->has_timer, each->pin));
	json_close(json, ']');
	json_string(json, "pull", pull_name(net));
	json_close(json, '}');
}
