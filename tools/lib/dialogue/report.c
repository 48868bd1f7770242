// SPDX-License-Identifier: MIT
/* The sentence for a dialogue that has failed: its line, the cause, and the levels seen. */
#include <stdio.h>
#include <string.h>

#include "tools/lib/dialogue/dialogue.h"

/* Room for every pin with a line's name and a level; a sentence cuts it short if need be */
struct level_list {
	char text[MCS85_LINES_MAX * (MCS85_NAME_SIZE + sizeof(" 0x00"))];
};

static __u32 port_mask(const struct mcs85_dialogue *dialogue, unsigned int port)
{
	return type_pins(dialogue->chip->info.type, port_pins(port)->name);
}

/* "PA 0x5a STB_A 1": whole ports by their names, and other pins as the file calls them. */
static const char *list_levels(const struct mcs85_dialogue *dialogue, __u32 pins, __u32 levels,
			       struct level_list *list)
{
	char *out = list->text;

	for (unsigned int port = 0; port < PORTS_MAX; port++) {
		__u32 mask = port_mask(dialogue, port);

		if (!mask || (mask & ~pins))
			continue;
		out += sprintf(out, " %s 0x%02x", port_pins(port)->name,
			       pins_value(port_pins(port), levels));
		pins &= ~mask;
	}
	for (; pins; pins &= pins - 1) {
		unsigned int pin = __builtin_ctz(pins);
		const char *name = dialogue->exchange.text.names[pin];

		out += sprintf(out, " %s %u", *name ? name : pin_name(dialogue->chip, pin),
			       levels >> pin & 1);
	}
	return list->text + 1;
}

/* The pins whose levels every sentence ends with: the ports, or else all that the file names. */
static __u32 pins_of_interest(const struct mcs85_dialogue *dialogue)
{
	__u32 ports = 0, named = 0;

	for (unsigned int port = 0; port < PORTS_MAX; port++)
		ports |= port_mask(dialogue, port);
	for (unsigned int pin = 0; pin < dialogue->chip->info.num_pins; pin++)
		named |= *dialogue->exchange.text.names[pin] ? BIT(pin) : 0;
	return ports ?: named ?: BIT(dialogue->chip->info.num_pins) - 1;
}

/* Put @cause in the sentence, and what the dialogue was waiting for. */
static void say_waiting(const struct mcs85_dialogue *dialogue, const struct place *place,
			const char *cause)
{
	const struct step *step = &place->step;
	struct level_list wanted = {}, seen = {};

	if (!place->asleep && step->kind == STEP_AWAIT)
		error_set("%s: it awaits %s, and sees %s", cause,
			  list_levels(dialogue, step->pins, step->levels, &wanted),
			  list_levels(dialogue, step->pins, place->levels, &seen));
	else if (place->error == EPROTO && dialogue->exchange.text.in_clocks)
		error_set("%s: it sleeps, and nothing gives %s the clocks", cause,
			  dialogue->chip->info.name);
	else
		error_set("%s: it sleeps", cause);
}

static void say_cause(const struct mcs85_dialogue *dialogue, const struct place *place)
{
	const struct step *step = &place->step;
	const char *chip = dialogue->chip->info.name;
	struct level_list wanted = {}, seen = {};

	switch (place->error) {
	case EBADMSG:
		if (step->kind == STEP_NEVER)
			error_set("check failed: it sees %s, which it forbids",
				  list_levels(dialogue, step->pins, place->levels, &seen));
		else
			error_set("check failed: it expects %s, and sees %s",
				  list_levels(dialogue, step->pins, step->levels, &wanted),
				  list_levels(dialogue, step->pins, place->levels, &seen));
		break;
	case EPROTO:
		say_waiting(dialogue, place, "unfinished");
		break;
	case ETIMEDOUT:
		say_waiting(dialogue, place, "timed out");
		break;
	case EINTR:
		say_waiting(dialogue, place, "interrupted");
		break;
	case EDEADLK:
		say_waiting(dialogue, place, "nothing on this local board can let it go on");
		break;
	case ELOOP:
		error_set("more than %d steps came at one instant; %s", MCS85_INSTANT_STEPS_MAX,
			  "dialogues that answer themselves or each other need a sleep");
		break;
	case ENODATA:
		error_set("this process was too late with the next steps, so the device stopped");
		break;
	case ETIME:
		error_set("%s slipped behind real time, so the device's times are wrong", chip);
		break;
	case ENODEV:
	case EPERM:
		errno = place->error;
		chip_failed(chip);
		break;
	default:
		error_set("cannot go on: %s", strerror(place->error));
	}
}

int dialogue_report(const struct mcs85_dialogue *dialogue, const struct place *place)
{
	char round[sizeof(", round 18446744073709551615")] = "";
	struct level_list all = {};

	if (dialogue->exchange.options.repeat > 1)
		sprintf(round, ", round %llu", place->round + 1);
	say_cause(dialogue, place);
	error_code(place->error, "%s (%s)", mcs85_error(),
		   list_levels(dialogue, pins_of_interest(dialogue), place->levels, &all));
	return error_prefix("%s: line %u%s", dialogue->name, place_line(place), round);
}
