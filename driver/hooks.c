// SPDX-License-Identifier: GPL-2.0-only
/* What the circuit calls, under an island's lock. These are the only calls that go upwards. */
#include "access.h"
#include "irq/irq.h"
#include "watch.h"

void circuit_hook_changed(struct circuit_node *node, u32 changed)
{
	struct mcs85_chip *chip = mcs85_node_chip(node);

	if (changed & chip->watched)
		mcs85_watch_record(chip, changed);
	if (changed & chip->irq_pins)
		mcs85_irq_queue(chip, changed & chip->irq_pins);
}

void circuit_hook_lost(struct circuit_node *node, u32 pins, u64 pulses)
{
	struct mcs85_chip *chip = mcs85_node_chip(node);

	if (pins & chip->watched)
		mcs85_watch_lose(chip, pins, pulses);
	if (pins & chip->irq_pins)
		mcs85_irq_lose(chip, pins & chip->irq_pins, pulses);
}

void circuit_hook_deadline(struct circuit_island *island)
{
	mcs85_deadline_moved(island);
}
