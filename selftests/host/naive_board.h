/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A second model of the circuit, which shares nothing with core/circuit/. It gives
 * every pulse by itself, looks at every wire and net after each, and notes every edge.
 */
#ifndef SELFTESTS_NAIVE_BOARD_H
#define SELFTESTS_NAIVE_BOARD_H

#include <stdlib.h>

#include "naive.h"

#define NAIVE_CHIPS	6
#define NAIVE_QUEUE	8
#define NAIVE_IN	22
#define NAIVE_OUT	23
#define NAIVE_Z		2

struct naive_edge {
	uint64_t time, clock;
	uint32_t levels;
};

struct naive_pin {
	int src, src_pin;	/* of its wire; src is -1 if there is none */
	int net;		/* the number of its net, or 0 */
	bool invert, carried, pull, closed, switched, line, line_level, seen;
	struct naive_edge *edges;
	size_t num_edges, room;
};

/* Records for one chip. */
struct naive_stimulus {
	struct {
		uint64_t when;
		int pin, level;
	} records[NAIVE_QUEUE];
	uint64_t queued, played, late;
};

/* A dialogue of @total steps, which go round the first @length of @steps. */
struct naive_dialogue {
	struct naive_step {
		enum { NAIVE_SENSE, NAIVE_DRIVE, NAIVE_AWAIT, NAIVE_NEVER } kind;
		uint64_t sleep;
		int pin[2], level[2];	/* only an await or a never uses the second */
	} steps[NAIVE_QUEUE];
	enum {
		NAIVE_NONE, NAIVE_GOING, NAIVE_DONE,
		NAIVE_DRY, NAIVE_SPUN, NAIVE_FORBIDDEN, NAIVE_CUT
	} state;
	int length, burst;
	bool by_clock, runs_dry, closed[25];
	bool after_drive;	/* the step is an await that follows a drive at once */
	const struct naive_step *never;	/* the never that is in force, if any */
	bool waits;		/* it is an await that has been seen not to hold */
	uint64_t total, played, since, digest;
};

struct naive_chip {
	struct naive ic;
	int num_pins;
	struct naive_pin pin[25];
	struct naive_stimulus by_time, by_clock;
	struct naive_dialogue dialogue;
	uint64_t clocks, hz, epoch, epoch_clocks;
};

struct naive_board {
	struct naive_chip chip[NAIVE_CHIPS];
	int size, nets;
	bool tied;	/* two stimuli had a record due together, which either may play first */
	uint64_t now;
};

#define each_chip(c, b) \
	for (struct naive_chip *(c) = (b)->chip; (c) < (b)->chip + (b)->size; (c)++)
#define each_pin(p, c)	for (int p = 0; p < (c)->num_pins; p++)

static bool naive_rest(const struct naive_pin *pin)
{
	return pin->closed ? pin->switched : pin->pull;
}

/* Close a pin's switch to the level 0 or 1, or open it for NAIVE_Z. */
static void naive_drive(struct naive_pin *pin, int level)
{
	pin->closed = level != NAIVE_Z;
	pin->switched = level;
}

static void naive_let_go(struct naive_pin *pin, bool pull)
{
	pin->closed = false;
	pin->pull = pull;
}

static bool naive_outside(const struct naive_chip *c, int p)
{
	const struct naive_pin *pin = &c->pin[p];

	if (pin->net)
		return pin->carried;
	return pin->line ? pin->line_level : pin->src >= 0 ? pin->carried : naive_rest(pin);
}

static bool naive_level(const struct naive_chip *c, int p)
{
	int output = naive_output(&c->ic, p);

	return output < 0 || c->pin[p].net ? naive_outside(c, p) : output;
}

static uint32_t naive_all_levels(const struct naive_chip *c)
{
	uint32_t levels = 0;

	each_pin(p, c)
		levels |= (uint32_t)naive_level(c, p) << p;
	return levels;
}

static void naive_note(struct naive_board *b, struct naive_chip *c, int p)
{
	struct naive_pin *pin = &c->pin[p];

	if (pin->seen == naive_level(c, p))
		return;
	pin->seen = !pin->seen;
	if (pin->num_edges == pin->room) {
		pin->room = 2 * pin->room + 16;
		pin->edges = realloc(pin->edges, pin->room * sizeof(*pin->edges));
	}
	pin->edges[pin->num_edges++] =
		(struct naive_edge){ b->now, c->clocks, naive_all_levels(c) };
}

static void naive_note_all(struct naive_board *b, struct naive_chip *c)
{
	each_pin(p, c)
		naive_note(b, c, p);
}

/* Bit 0 is set if something drives the pin low, and bit 1 if something drives it high. */
static int naive_drivers(const struct naive_chip *c, int p)
{
	const struct naive_pin *pin = &c->pin[p];
	int output = naive_output(&c->ic, p);

	return (output < 0 ? 0 : 1 << output) | (pin->src < 0 ? 0 : 1 << pin->carried) |
	       (pin->line && !(pin->net && p == NAIVE_OUT) ? 1 << pin->line_level : 0);
}

/* The same for a whole net. *@closed is set if one of its switches is. */
static int naive_net_drivers(struct naive_board *b, int net, bool *closed)
{
	int drivers = 0;

	each_chip(c, b) {
		each_pin(p, c) {
			if (c->pin[p].net != net)
				continue;
			drivers |= naive_drivers(c, p);
			*closed |= naive_rest(&c->pin[p]) != c->pin[p].pull;
		}
	}
	return drivers;
}

static void naive_level_nets(struct naive_board *b)
{
	each_chip(c, b) {
		each_pin(p, c) {
			struct naive_pin *pin = &c->pin[p];
			bool closed = false;
			int drivers;

			if (!pin->net)
				continue;
			drivers = naive_net_drivers(b, pin->net, &closed);
			pin->carried = drivers ? drivers == 2 : pin->pull ^ closed;
		}
	}
}

static uint32_t naive_shorted(struct naive_board *b, const struct naive_chip *c)
{
	uint32_t shorted = 0;
	bool closed = false;

	each_pin(p, c) {
		const struct naive_pin *pin = &c->pin[p];
		int output = naive_output(&c->ic, p);

		if ((pin->net ? naive_net_drivers(b, pin->net, &closed) :
				naive_drivers(c, p)) == 3 ||
		    (pin->line && output == !pin->line_level))
			shorted |= 1U << p;
	}
	return shorted;
}

static void naive_carry(struct naive_board *b)
{
	naive_level_nets(b);
	for (bool again = true; again;) {
		again = false;
		each_chip(c, b) {
			each_pin(p, c) {
				struct naive_pin *pin = &c->pin[p];
				bool level;

				if (pin->src < 0)
					continue;
				level = naive_level(&b->chip[pin->src], pin->src_pin) ^ pin->invert;
				again |= level != pin->carried;
				pin->carried = level;
			}
		}
	}
}

static void naive_pulse(struct naive_chip *c)
{
	c->clocks++;
	naive_clock(&c->ic.timer);
}

static const struct naive_step *naive_step(const struct naive_dialogue *d)
{
	return &d->steps[d->played % d->length];
}

static bool naive_matches(const struct naive_step *step, uint32_t levels)
{
	return (int)(levels >> step->pin[0] & 1) == step->level[0] &&
	       (int)(levels >> step->pin[1] & 1) == step->level[1];
}

static bool naive_holds(const struct naive_step *step, uint32_t levels)
{
	return step->kind != NAIVE_AWAIT || naive_matches(step, levels);
}

static void naive_fail(struct naive_chip *c, int state)
{
	each_pin(p, c)
		if (c->dialogue.closed[p] && c->dialogue.state != NAIVE_DONE)
			naive_drive(&c->pin[p], NAIVE_Z);
	c->dialogue.state = state;
	c->dialogue.never = NULL;
}

static void naive_forbid(struct naive_chip *c)
{
	if (c->dialogue.never && naive_matches(c->dialogue.never, naive_all_levels(c)))
		naive_fail(c, NAIVE_FORBIDDEN);
}

/* The dialogue is taken off its chip. One that has come to its end stays so. */
static void naive_cut(struct naive_chip *c)
{
	if (c->dialogue.state == NAIVE_GOING)
		naive_fail(c, NAIVE_CUT);
	c->dialogue.never = NULL;
}

/* The dialogue may take a step, unless it has taken too many at this instant. */
static bool naive_may_step(struct naive_chip *c)
{
	c->dialogue.never = NULL;
	if (c->dialogue.burst++ == 256)
		naive_fail(c, NAIVE_SPUN);
	return c->dialogue.state == NAIVE_GOING;
}

/* A step has acted. Returns true if the next follows at once. */
static bool naive_stepped(struct naive_board *b, struct naive_chip *c)
{
	struct naive_dialogue *d = &c->dialogue;

	d->since = d->by_clock ? c->clocks : b->now;
	d->digest = (d->digest * 1000003 + d->since) * 1000003 + naive_all_levels(c) +
		    (d->waits && d->burst == 1 ? 0x80000000 : 0);
	d->after_drive = false;
	d->waits = false;
	d->never = naive_step(d)->kind == NAIVE_NEVER ? naive_step(d) : NULL;
	if (++d->played == d->total && d->runs_dry)
		naive_fail(c, NAIVE_DRY);
	else if (d->played == d->total)
		d->state = NAIVE_DONE;
	return d->state == NAIVE_GOING && !naive_step(d)->sleep;
}

/* Take the steps that only look. */
static void naive_look(struct naive_board *b, struct naive_chip *c)
{
	struct naive_dialogue *d = &c->dialogue;

	while (naive_holds(naive_step(d), naive_all_levels(c))) {
		bool at_once;

		if (naive_step(d)->kind == NAIVE_DRIVE || !naive_may_step(c))
			return;
		at_once = naive_stepped(b, c);
		if (!at_once || naive_step(d)->kind != NAIVE_AWAIT ||
		    !naive_holds(naive_step(d), naive_all_levels(c)))
			naive_forbid(c);
		if (!at_once || d->state != NAIVE_GOING)
			return;
	}
	d->waits = true;
}

/* The dialogue sees the pins in the middle of settling. Returns true if that was its end. */
static bool naive_listen(struct naive_board *b, struct naive_chip *c)
{
	struct naive_dialogue *d = &c->dialogue;

	if (d->state != NAIVE_GOING) {
		naive_forbid(c);
		return false;
	}
	if (d->waits)
		naive_look(b, c);
	else if (d->after_drive)
		d->waits = !naive_holds(naive_step(d), naive_all_levels(c));
	naive_forbid(c);
	return d->state != NAIVE_GOING;
}

/* The chip sees the levels around it. Returns false if nothing more can follow from that. */
static bool naive_see(struct naive_board *b, struct naive_chip *c)
{
	bool was_high = c->ic.outside[NAIVE_IN], news = false;
	uint32_t levels = 0;

	each_pin(p, c) {
		levels |= (uint32_t)naive_outside(c, p) << p;
		news |= naive_outside(c, p) != c->ic.outside[p];
	}
	if (news)
		naive_set_inputs(&c->ic, levels);
	if (c->ic.outside[NAIVE_IN] && !was_high && !c->hz)
		naive_pulse(c);
	naive_note_all(b, c);
	return naive_listen(b, c) || news;
}

static void naive_settle(struct naive_board *b)
{
	for (bool again = true; again;) {
		again = false;
		naive_carry(b);
		each_chip(c, b)
			again |= naive_see(b, c);
	}
}

/* A user has changed something at one chip, which sees that and its nets in one step. */
static void naive_change(struct naive_board *b, struct naive_chip *c)
{
	naive_level_nets(b);
	naive_see(b, c);
	naive_settle(b);
}

/*
 * Some timers have had a pulse. Those that they clock count at once, before any chip
 * sees its other pins. Returns how many pulses came back to @ticked.
 */
static uint64_t naive_ripple(struct naive_board *b, struct naive_chip *ticked)
{
	uint64_t back = 0;

	for (bool again = true; again;) {
		again = false;
		naive_carry(b);
		each_chip(c, b) {
			if (c->ic.rom || c->ic.outside[NAIVE_IN] == naive_outside(c, NAIVE_IN))
				continue;
			again = true;
			c->ic.outside[NAIVE_IN] ^= 1;
			if (c->ic.outside[NAIVE_IN] && c == ticked)
				back++;
			else if (c->ic.outside[NAIVE_IN])
				naive_pulse(c);
		}
	}
	each_chip(c, b) {
		if (c->ic.rom)
			continue;
		if (c != ticked)
			naive_note(b, c, NAIVE_IN);
		naive_note(b, c, NAIVE_OUT);
		naive_note(b, c, NAIVE_IN);
	}
	naive_settle(b);
	return back;
}

static uint64_t naive_next_record(const struct naive_stimulus *s)
{
	return s->played < s->queued ? s->records[s->played % NAIVE_QUEUE].when : UINT64_MAX;
}

/* When the dialogue's sleep ends, if that is on the axis given. */
static uint64_t naive_next_step(const struct naive_dialogue *d, bool by_clock)
{
	return d->state != NAIVE_GOING || d->waits || d->by_clock != by_clock ?
	       UINT64_MAX : d->since + naive_step(d)->sleep;
}

static void naive_play_step(struct naive_board *b, struct naive_chip *c)
{
	struct naive_dialogue *d = &c->dialogue;
	const struct naive_step *step = naive_step(d);
	uint32_t before = naive_all_levels(c);

	if (step->kind != NAIVE_DRIVE) {
		naive_look(b, c);
	} else if (naive_may_step(c)) {
		naive_drive(&c->pin[step->pin[0]], step->level[0]);
		d->closed[step->pin[0]] = step->level[0] != NAIVE_Z;
		naive_level_nets(b);
		naive_see(b, c);
		if (naive_stepped(b, c) && naive_step(d)->kind == NAIVE_AWAIT) {
			d->after_drive = true;
			if (naive_holds(naive_step(d), before))
				naive_listen(b, c);
			else
				naive_look(b, c);
		}
	}
	naive_settle(b);
}

/* An operation or a pulse begins. */
static void naive_new_instant(struct naive_board *b)
{
	each_chip(c, b)
		c->dialogue.burst = 0;
}

/* Play the records and steps that are due. */
static void naive_play(struct naive_board *b)
{
	for (;;) {
		struct naive_stimulus *s = NULL;
		struct naive_chip *chip = NULL;

		each_chip(c, b) {
			bool by_time = naive_next_record(&c->by_time) <= b->now;
			bool by_clock = naive_next_record(&c->by_clock) <= c->clocks;
			bool step = naive_next_step(&c->dialogue, false) <= b->now ||
				    naive_next_step(&c->dialogue, true) <= c->clocks;

			if (!by_time && !by_clock && !step)
				continue;
			b->tied |= chip || by_time + by_clock + step > 1;
			s = step ? NULL : by_time ? &c->by_time : &c->by_clock;
			chip = c;
		}
		if (!chip)
			return;
		if (!s) {
			naive_play_step(b, chip);
			continue;
		}
		s->late += naive_next_record(s) < (s == &chip->by_time ? b->now : chip->clocks);
		naive_drive(&chip->pin[s->records[s->played % NAIVE_QUEUE].pin],
			    s->records[s->played % NAIVE_QUEUE].level);
		s->played++;
		naive_change(b, chip);
	}
}

static void naive_tick(struct naive_board *b, struct naive_chip *c, uint64_t clocks)
{
	for (; clocks; clocks--) {
		naive_new_instant(b);
		naive_pulse(c);
		clocks += naive_ripple(b, c);
		naive_play(b);
	}
}

static uint64_t naive_next_pulse(const struct naive_chip *c)
{
	uint64_t number = c->clocks - c->epoch_clocks + 1;

	return c->hz ? c->epoch + (number * 1000000000 + c->hz - 1) / c->hz : UINT64_MAX;
}

static void naive_run_until(struct naive_board *b, uint64_t time)
{
	for (;;) {
		b->now = time + 1;
		each_chip(c, b) {
			if (naive_next_pulse(c) < b->now)
				b->now = naive_next_pulse(c);
			if (naive_next_record(&c->by_time) < b->now)
				b->now = naive_next_record(&c->by_time);
			if (naive_next_step(&c->dialogue, false) < b->now)
				b->now = naive_next_step(&c->dialogue, false);
		}
		if (b->now > time)
			break;
		naive_new_instant(b);
		each_chip(c, b)
			if (naive_next_pulse(c) == b->now)
				naive_pulse(c);
		naive_ripple(b, NULL);
		naive_play(b);
	}
	b->now = time;
}

static void naive_add_chip(struct naive_board *b, bool rom)
{
	struct naive_chip *c = &b->chip[b->size++];

	*c = (struct naive_chip){ .num_pins = rom ? 17 : 25 };
	naive_init(&c->ic, rom);
	each_pin(p, c) {
		c->pin[p] = (struct naive_pin){ .src = -1, .pull = c->ic.outside[p] };
		c->pin[p].seen = naive_level(c, p);
	}
}

static void naive_free(struct naive_board *b)
{
	each_chip(c, b)
		each_pin(p, c)
			free(c->pin[p].edges);
}

#endif
