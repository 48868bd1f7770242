/* SPDX-License-Identifier: MIT */
/* The names of pins and ports. */
#ifndef LIBMCS85_PINS_H
#define LIBMCS85_PINS_H

#include "tools/lib/chip.h"

#define PINS_MAX	31
#define PORTS_MAX	3

/* One pin, or the neighbouring pins of a port. */
struct pins {
	char name[MCS85_NAME_SIZE];
	unsigned int first;
	unsigned int width;
};

/* A pin of a chip that need not be open */
struct named_pin {
	char chip[MCS85_NAME_SIZE];
	unsigned int type;
	unsigned int pin;
};

/* In a waveform, a pin whose line has a name is PIN__NAME. */
#define LINE_NAME_SEPARATOR	"__"

/**
 * struct pinout - the pins of a chip, or of something else that has some, such as a CPU
 * @name: whose they are
 * @type: MCS85_TYPE_* for a chip, whose ports and handshake pins then have names too; else 0
 * @count: how many there are
 * @names: their names, by pin number
 * @outputs: the pins that nothing outside can drive
 * @layout: the names of their lines, or NULL
 */
struct pinout {
	const char *name;
	unsigned int type;
	unsigned int count;
	const char *names[PINS_MAX];
	__u32 outputs;
	const struct mcs85_layout *layout;
};

/* Room for the names of all pins, with spaces between */
struct pin_list {
	char text[128];
};

static inline unsigned int num_ports(const struct mcs85_chip *chip)
{
	return type_num_ports(chip->info.type);
}

static inline __u32 pins_mask(const struct pins *pins)
{
	return (BIT(pins->width) - 1) << pins->first;
}

static inline unsigned int pins_value(const struct pins *pins, __u32 levels)
{
	return (levels & pins_mask(pins)) >> pins->first;
}

/* The mask and the levels of a DRIVE or a record that sets @pins, and opens those in @open. */
static inline __u32 drive_mask(__u32 pins, __u32 open)
{
	return (pins & ~open) | (open & pins ? MCS85_DRIVE_OPEN : 0);
}

static inline __u32 drive_levels(__u32 pins, __u32 levels, __u32 open)
{
	return (levels | open) & pins;
}

/* A new chip's pulls: its ports are pulled up, and its other pins down. */
static inline __u32 default_pulls(const struct mcs85_chip *chip)
{
	if (!num_ports(chip))
		return 0;
	return BIT(has_timer(chip) ? MCS85_8155_PIN_TIMER_IN : MCS85_8355_PIN_RESET) - 1;
}

/* Look a name up among those of any chip, and spell it as the manual does. */
int pins_parse(const char *text, struct pins *pins);

/* Number @pins by their name on this chip, which may lack them. It can be a line's name. */
int pins_find(const struct mcs85_chip *chip, struct pins *pins);

/* It points into @info, and has no layout. */
struct pinout chip_pinout(const struct mcs85_info *info);

/* The mask of the pin, port or line of this name, or of PIN__NAME, in either letter case; or 0. */
__u32 pinout_find(const struct pinout *pinout, const char *name);

/* Port A, B or C */
const struct pins *port_pins(unsigned int port);

static inline const char *pin_name(const struct mcs85_chip *chip, unsigned int pin)
{
	return mcs85_type_pin_name(chip->info.type, pin);
}

static inline const char *named_pin_name(const struct named_pin *named)
{
	return mcs85_type_pin_name(named->type, named->pin);
}

/*
 * Make @named a pin of the chip called @name, on the board of @neighbour; false if that chip
 * has gone. Its type is looked up unless @named is a pin of the same chip already.
 */
bool named_pin_set(struct named_pin *named, const struct mcs85_chip *neighbour, const char *name,
		   unsigned int pin);

/* Fails, with the reason, if a switch on these pins will not show. */
int check_drivable(const struct mcs85_chip *chip, const struct mcs85_state *state, __u32 mask);

/* The names of the pins in @mask; a whole port goes by its own. */
const char *pins_list(const struct mcs85_chip *chip, __u32 mask, struct pin_list *list);

#endif
