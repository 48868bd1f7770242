// SPDX-License-Identifier: GPL-2.0-only
/*
 * How a change of level spreads: into the chip, to its watches and interrupt
 * lines, and along wires to other chips.
 *
 * Wires have no delay and chips have one round. In a round, every wire first
 * carries its source's level, through any chain of wires. Then every chip sees
 * all its new levels in one step, and may answer for the next round.
 */
#include "engine.h"

/* Both under mcs85_lock, and empty between steps. */
static LIST_HEAD(senders);
static LIST_HEAD(receivers);

void mcs85_listeners_changed(struct mcs85_chip *chip)
{
	chip->listened = chip->watched | chip->irq_pins | chip->sources;
	chip->shown = mcs85_levels(chip);
}

/* Tell watches and interrupt lines that the pins in @changed have flipped. */
void mcs85_show(struct mcs85_chip *chip, u32 changed, ktime_t time, u64 clock)
{
	lockdep_assert_held(&mcs85_lock);

	chip->shown ^= changed;
	if (changed & chip->watched)
		mcs85_watch_record(chip, changed, time, clock);
	if (changed & chip->irq_pins)
		mcs85_irq_raise(chip, changed & chip->irq_pins);
}

/* @pin has gone away from its level and back @pulses times, unseen. */
void mcs85_lose_pulses(struct mcs85_chip *chip, unsigned int pin, u64 pulses)
{
	struct mcs85_wire_end *wire;

	if (chip->watched & BIT(pin))
		mcs85_watch_lose(chip, pin, pulses);
	if (chip->irq_pins & BIT(pin))
		mcs85_irq_lose(chip, pin, pulses);
	hlist_for_each_entry(wire, &chip->wires_out[pin], node)
		if (!mcs85_is_cascade(wire))
			chip->wire_lost += 2 * pulses;
}

/* The pins as wires see them, which is before the chip has had its say. */
static u32 source_levels(const struct mcs85_chip *chip)
{
	return mcs85_merge(mcs85_outside(chip), chip->ic.pins.driven, chip->ic.pins.outputs);
}

static u32 unsent(const struct mcs85_chip *chip)
{
	return (source_levels(chip) ^ chip->sent) & chip->sources;
}

/* Have the next round carry the chip's levels, if wires lack any. */
void mcs85_queue_send(struct mcs85_chip *chip)
{
	if (chip->sources && list_empty(&chip->send_node) && unsent(chip))
		list_add_tail(&chip->send_node, &senders);
}

/* What the chip's wires carry has changed, or which wires it has. */
void mcs85_queue_receive(struct mcs85_chip *chip)
{
	if (list_empty(&chip->receive_node))
		list_add_tail(&chip->receive_node, &receivers);
	mcs85_queue_send(chip);
}

static void send(struct mcs85_chip *chip)
{
	u32 levels = source_levels(chip), pins = unsent(chip);
	struct mcs85_wire_end *wire;
	unsigned int pin;

	chip->sent = levels;
	mcs85_take_each_pin(pin, pins) {
		hlist_for_each_entry(wire, &chip->wires_out[pin], node) {
			struct mcs85_chip *dst = wire->dst;
			u32 level = (levels >> pin & 1) ^ wire->invert;

			mcs85_work += MCS85_WORK_LISTENER;
			if ((dst->wire_levels >> wire->dst_pin & 1) == level)
				continue;
			dst->wire_levels ^= BIT(wire->dst_pin);
			mcs85_queue_receive(dst);
		}
	}
}

static void take_inputs(struct mcs85_chip *chip)
{
	u32 old = chip->ic.pins.inputs, inputs = mcs85_outside(chip);

	chip->ic.part->set_inputs(&chip->ic, inputs);
	if ((inputs & ~old & I8155_TIMER_IN) && !chip->clock_hz) {
		chip->clocks++;
		i8155_clock(&chip->ic.i8155, 1);
	}
}

static void report(struct mcs85_chip *chip)
{
	u32 changed = mcs85_levels(chip) ^ chip->shown;
	ktime_t time = changed & chip->watched ? mcs85_now(chip) : 0;

	mcs85_show(chip, changed, time, chip->clocks);
	mcs85_queue_send(chip);
}

static struct mcs85_chip *next_sender(void)
{
	struct mcs85_chip *chip = list_first_entry_or_null(&senders, typeof(*chip), send_node);

	if (chip)
		list_del_init(&chip->send_node);
	return chip;
}

static void run_round(void)
{
	struct mcs85_chip *chip, *next;

	while ((chip = next_sender()))
		send(chip);

	list_for_each_entry_safe(chip, next, &receivers, receive_node) {
		list_del_init(&chip->receive_node);
		mcs85_work += MCS85_WORK_CHIP;
		take_inputs(chip);
		report(chip);
	}
}

/* Run rounds until nothing changes. What is cut off goes with its chip's next access. */
void mcs85_settle(void)
{
	struct mcs85_chip *chip;
	unsigned int round;

	for (round = 0; round < MCS85_ROUNDS_MAX; round++) {
		if (list_empty(&senders) && list_empty(&receivers))
			return;
		run_round();
	}
	while ((chip = next_sender()))
		chip->unsettled++;
}

void __mcs85_publish(struct mcs85_chip *chip)
{
	report(chip);
	if (chip->sources)
		mcs85_settle();
}

/* A rest level or a GPIO line may have changed. */
void mcs85_apply(struct mcs85_chip *chip)
{
	take_inputs(chip);
	mcs85_publish(chip);
}
