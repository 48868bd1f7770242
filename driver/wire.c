// SPDX-License-Identifier: GPL-2.0-only
/* Making and removing wires. pins.c carries levels over them, and timer.c clocks. */
#include <linux/minmax.h>
#include <linux/string.h>

#include "engine.h"

static bool pins_exist(const struct mcs85_chip *chip, u32 first, u32 width)
{
	u32 pins = chip->ic.part->num_pins;

	return width && first < pins && width <= pins - first;
}

static u32 destinations(const struct mcs85_wire *request)
{
	return (BIT(request->width) - 1) << request->dst_pin;
}

static void link_wire(struct mcs85_chip *dst, unsigned int dst_pin,
		      struct mcs85_chip *src, unsigned int src_pin, bool invert)
{
	struct mcs85_wire_end *wire = &dst->wires_in[dst_pin];
	u32 levels = mcs85_levels(src);

	*wire = (struct mcs85_wire_end){
		.src = src, .src_pin = src_pin,
		.dst = dst, .dst_pin = dst_pin,
		.invert = invert,
	};
	hlist_add_head(&wire->node, &src->wires_out[src_pin]);
	dst->wired |= BIT(dst_pin);
	dst->wire_levels = mcs85_merge(dst->wire_levels, BIT(dst_pin),
				       ((levels >> src_pin) ^ invert) << dst_pin);
	src->sent = mcs85_merge(levels, src->sources, src->sent);
	src->sources |= BIT(src_pin);
	mcs85_listeners_changed(src);
}

static void unlink_wire(struct mcs85_wire_end *wire)
{
	struct mcs85_chip *src = wire->src;

	hlist_del(&wire->node);
	wire->src = NULL;
	wire->dst->wired &= ~BIT(wire->dst_pin);
	if (hlist_empty(&src->wires_out[wire->src_pin]))
		src->sources &= ~BIT(wire->src_pin);
	mcs85_listeners_changed(src);
}

static void unlink_wires(struct mcs85_chip *dst, u32 pins)
{
	unsigned int pin;

	mcs85_take_each_pin(pin, pins)
		unlink_wire(&dst->wires_in[pin]);
}

/* Whether a pin is @dst_pin of @dst, or gets its level from it by wires alone. */
static bool follows(const struct mcs85_chip *chip, unsigned int pin,
		    const struct mcs85_chip *dst, unsigned int dst_pin)
{
	while (chip && (chip != dst || pin != dst_pin)) {
		const struct mcs85_wire_end *wire = &chip->wires_in[pin];

		chip = wire->src;
		pin = wire->src_pin;
	}
	return chip;
}

static unsigned int cascade_below(const struct mcs85_chip *chip)
{
	const struct mcs85_wire_end *wire;
	unsigned int depth = 0;

	hlist_for_each_entry(wire, &chip->wires_out[MCS85_8155_PIN_TIMER_OUT], node)
		if (mcs85_is_cascade(wire))
			depth = max(depth, 1 + cascade_below(wire->dst));
	return depth;
}

/* Whether the timer of @src can clock that of @dst. */
static bool cascade_fits(const struct mcs85_chip *src, const struct mcs85_chip *dst)
{
	unsigned int depth = 1 + cascade_below(dst);

	for (; src != dst; depth++) {
		const struct mcs85_wire_end *wire = &src->wires_in[MCS85_8155_PIN_TIMER_IN];

		if (!wire->src || !mcs85_is_cascade(wire))
			return depth <= MCS85_CASCADE_MAX;
		src = wire->src;
	}
	return false;
}

/* Link all the wires or none. No level moves yet. */
static int link_wires(struct mcs85_chip *dst, struct mcs85_chip *src,
		      const struct mcs85_wire *request)
{
	unsigned int i;

	for (i = 0; i < request->width; i++) {
		unsigned int dst_pin = request->dst_pin + i, src_pin = request->src_pin + i;

		if (follows(src, src_pin, dst, dst_pin) ||
		    (src_pin == MCS85_8155_PIN_TIMER_OUT && dst_pin == MCS85_8155_PIN_TIMER_IN &&
		     !cascade_fits(src, dst))) {
			unlink_wires(dst, destinations(request) & (BIT(dst_pin) - 1));
			return -ELOOP;
		}
		link_wire(dst, dst_pin, src, src_pin, request->flags & MCS85_WIRE_INVERT);
	}
	return 0;
}

int mcs85_wire_add(struct mcs85_chip *dst, struct mcs85_chip *src,
		   const struct mcs85_wire *request)
{
	struct mcs85_board *other = src->board == dst->board ? NULL : src->board;
	u32 pins;
	int ret;

	lockdep_assert_held(&mcs85_lock);

	if (mcs85_dead(src))
		return -ENODEV;
	if (!pins_exist(dst, request->dst_pin, request->width) ||
	    !pins_exist(src, request->src_pin, request->width))
		return -EINVAL;
	pins = destinations(request);
	if (pins & I8155_TIMER_OUT)
		return -EINVAL;
	if ((pins & dst->wired) || ((pins & I8155_TIMER_IN) && dst->clock_hz))
		return -EBUSY;
	if (other && other->size + dst->board->size > MCS85_BOARD_CHIPS_MAX)
		return -ENOSPC;

	if (other)
		mcs85_board_sync(other, mcs85_now(dst));
	ret = link_wires(dst, src, request);
	if (ret) {
		if (other)
			mcs85_board_schedule(other);
		return ret;
	}
	if (other)
		mcs85_board_join(dst->board, other);

	mcs85_queue_receive(dst);
	mcs85_settle();
	return 0;
}

/* The wires to @pins are gone, and perhaps others whose chips are queued. */
static void remove_wires(struct mcs85_chip *dst, u32 pins)
{
	unlink_wires(dst, pins);
	mcs85_queue_receive(dst);
	mcs85_settle();
	mcs85_board_split(dst->board);
}

static int check_wired(const struct mcs85_chip *dst, const struct mcs85_wire *request)
{
	if (!pins_exist(dst, request->dst_pin, request->width))
		return -EINVAL;
	return destinations(request) & ~dst->wired ? -ENOENT : 0;
}

int mcs85_wire_remove(struct mcs85_chip *dst, const struct mcs85_wire *request)
{
	int ret = check_wired(dst, request);

	if (!ret)
		remove_wires(dst, destinations(request));
	return ret;
}

int mcs85_wire_get(struct mcs85_chip *dst, struct mcs85_wire *request)
{
	const struct mcs85_wire_end *wire;
	int ret = request->width == 1 ? check_wired(dst, request) : -EINVAL;

	if (ret)
		return ret;

	wire = &dst->wires_in[request->dst_pin];
	request->flags = wire->invert ? MCS85_WIRE_INVERT : 0;
	request->src_pin = wire->src_pin;
	strscpy_pad(request->src_name, mcs85_name(wire->src), sizeof(request->src_name));
	return 0;
}

void mcs85_wire_remove_all(struct mcs85_chip *chip)
{
	struct mcs85_wire_end *wire;
	struct hlist_node *next;
	unsigned int pin;

	for (pin = 0; pin < MCS85_PINS_MAX; pin++) {
		hlist_for_each_entry_safe(wire, next, &chip->wires_out[pin], node) {
			unlink_wire(wire);
			mcs85_queue_receive(wire->dst);
		}
	}
	remove_wires(chip, chip->wired);
}
