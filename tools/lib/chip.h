/* SPDX-License-Identifier: MIT */
/* What the library and the tools need of a chip, beside the public calls. */
#ifndef LIBMCS85_CHIP_H
#define LIBMCS85_CHIP_H

#include "tools/lib/backend.h"
#include "tools/lib/board.h"

static inline void chip_close_at(struct mcs85_chip **chip)
{
	mcs85_chip_close(*chip);
}

/* On a variable that holds a chip or NULL: the chip is closed at the end of the block. */
#define __closes	__attribute__((cleanup(chip_close_at)))

static inline bool has_timer(const struct mcs85_chip *chip)
{
	return chip->info.features & MCS85_FEAT_TIMER;
}

static inline bool type_has_timer(unsigned int type)
{
	return type == MCS85_TYPE_8155 || type == MCS85_TYPE_8156;
}

/* How many ports a type has. One with none has no registers at all. */
static inline unsigned int type_num_ports(unsigned int type)
{
	return type == MCS85_TYPE_HEADER ? 0 : 2 + type_has_timer(type);
}

static inline int chip_state(struct mcs85_chip *chip, struct mcs85_state *state)
{
	return mcs85_chip_state(chip, state, sizeof(*state));
}

static inline const char *label_of(const struct mcs85_chip *chip, const struct mcs85_layout *layout)
{
	return *layout->label ? layout->label : chip->info.name;
}

static inline unsigned int num_lines_of(const struct mcs85_chip *chip,
					const struct mcs85_layout *layout)
{
	return layout->num_lines ?: chip->info.num_pins;
}

/* Of a type that exists: "8155" or "header"; "an 8155" or "a header"; the most pins that it has */
const char *type_name(unsigned int type);
const char *type_noun(unsigned int type);
unsigned int type_num_pins(unsigned int type);

/* The reverse of type_name() */
unsigned int type_named(const char *name);

/* As mcs85_layout_find(), on a chip of this type. A header leaves names like PA0 to its lines. */
int layout_find(const struct mcs85_layout *layout, unsigned int type, const char *name);

/* As mcs85_type_pins(), of a type that exists, but quick to say no: it makes no sentence. */
uint32_t type_pins(unsigned int type, const char *name);

/* The names of the chips of its island, its own among them. */
int chip_joined(struct mcs85_chip *chip, struct mcs85_joined *joined);

/* What other users than root have left on it; see struct mcs85_marks. Locally these do nothing. */
int chip_get_marks(struct mcs85_chip *chip, struct mcs85_marks *marks);
int chip_use_marks(struct mcs85_chip *chip, struct mcs85_marks marks);

/* With no sysfs, as in some containers, this gives the defaults. */
int chip_layout(const struct mcs85_chip *chip, struct mcs85_layout *layout);

/* As mcs85_chip_tick(), but in steps, between which @hooks can stop it. */
int chip_tick(struct mcs85_chip *chip, __u64 clocks, const struct mcs85_hooks *hooks);

/* Fails if the chip has slipped between two looks at it, since times are then wrong. */
int chip_check_slip(const struct mcs85_chip *chip, const struct mcs85_state *first,
		    const struct mcs85_state *last);

/* Whether the call that has just failed did so because its chip has gone. */
static inline bool chip_has_gone(void)
{
	return errno == ENOENT || errno == ENODEV;
}

/* Explain an errno that any call on the chip of this name can give. Returns -1. */
int chip_failed(const char *name);

/* The same, after the chip has refused a new stimulus. */
void stimulus_failed(const struct mcs85_chip *chip);

/* The sentences for refusals that several calls have. All return -1. */
int error_lacks(const struct mcs85_chip *chip, const char *what);
int error_no_timer(const struct mcs85_chip *chip);
int error_no_axis(const struct mcs85_chip *chip);
int error_no_pin(const struct mcs85_chip *chip);
int error_internal_clock(const struct mcs85_chip *chip);
int error_too_fast(__u32 hz);
int error_island_full(void);
int error_other_board(void);
int error_no_descriptor(void);

#endif
