/* SPDX-License-Identifier: MIT */
/* The names of pins and ports. */
#ifndef LIBMCS85_PINS_H
#define LIBMCS85_PINS_H

#include "tools/lib/open.h"

#define PINS_MAX	25
#define PORTS_MAX	3

/* One pin, or the neighbouring pins of a port. */
struct pins {
	char name[MCS85_NAME_SIZE];
	unsigned int first;
	unsigned int width;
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

static inline bool has_timer(const struct chip *chip)
{
	return chip->info.features & MCS85_FEAT_TIMER;
}

static inline unsigned int num_ports(const struct chip *chip)
{
	return has_timer(chip) ? 3 : 2;
}

static inline __u32 pins_mask(const struct pins *pins)
{
	return (BIT(pins->width) - 1) << pins->first;
}

static inline unsigned int pins_value(const struct pins *pins, __u32 levels)
{
	return (levels & pins_mask(pins)) >> pins->first;
}

/* Look a name up among those of any chip, and spell it as the manual does. */
int pins_parse(const char *text, struct pins *pins, struct error *err);

/* Number @pins by their name on this chip, which may lack them. It can be a line's name. */
int pins_find(const struct chip *chip, struct pins *pins, struct error *err);

/* It points into @info, and has no layout. */
struct pinout chip_pinout(const struct mcs85_info *info);

/* The mask of the pin, port or line of this name, or of PIN__NAME, in either letter case; or 0. */
__u32 pinout_find(const struct pinout *pinout, const char *name);

/* Port A, B or C */
const struct pins *port_pins(unsigned int port);

/* @timer tells an 8155 or 8156 from a ROM. */
const char *pin_name(bool timer, unsigned int pin);

/* The names of the pins in @mask; a whole port goes by its own. */
const char *pins_list(const struct chip *chip, __u32 mask, struct pin_list *list);

#endif
