/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * What the circuit's files share. Each may call only those above it:
 *
 *	rules.c		what may be asked for
 *	clock.c		internal clocks: times to clock counts, and back
 *	net.c		the level of a net
 *	watch.c		changes are queued for watches, and handed to interrupts
 *	dialogue.c	a dialogue looks at its pins, goes from step to step, and ends
 *	settle.c	a change of level spreads to chips, observers, wires and nets
 *	plan.c		which pins follow which timers
 *	tap.c		pins catch up with the edges of their timers
 *	stimulus.c	records wait, and are played
 *	stop.c		which edges a span has to stop for, and where they are
 *	span.c		time passes, or a TICK does, from stop to stop
 *	pace.c		what an island gives up when real time runs away from it
 *	state.c, op.c	what users ask of a chip
 *	snapshot.c	saving and restoring chips
 *	wire.c		which wires exist
 *	member.c	which pins are on which nets
 *	island.c		which nodes those join
 *	work.c		chooses the next step of work
 */
#ifndef MCS85_CIRCUIT_INTERNAL_H
#define MCS85_CIRCUIT_INTERNAL_H

#include "circuit.h"
#include "host.h"

/*
 * Units of work, each of some 20 instructions. They decide where slices and
 * pieces end, and have no effect on any chip's state.
 */
#define WORK_WIRE	1
#define WORK_OBSERVER	2
#define WORK_NODE	6

/* A flag in circuit_node.observed, above the pins' bits: the node has a dialogue. */
#define HAS_DIALOGUE	0x80000000U

/* Keeps a rare path from being inlined, so that the common path has fewer registers to save. */
#define OUT_OF_LINE	__attribute__((__noinline__))

static inline uint64_t sooner(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

/* @a + @b, or CIRCUIT_NEVER if that does not fit. */
static inline uint64_t sum(uint64_t a, uint64_t b)
{
	return a > CIRCUIT_NEVER - b ? CIRCUIT_NEVER : a + b;
}

static inline uint64_t later(uint64_t a, uint64_t b)
{
	return a > b ? a : b;
}

static inline bool is_zero(const void *bytes, size_t size)
{
	while (size && !((const uint8_t *)bytes)[size - 1])
		size--;
	return !size;
}

/* Take the lowest bit out of a mask that is not empty, and return its number. */
static inline unsigned int take_pin(uint32_t *pins)
{
	unsigned int pin = circuit_lowest_bit(*pins);

	*pins &= *pins - 1;
	return pin;
}

/* Take one node out of a set that is not empty. */
static inline struct circuit_node *take_node(const struct circuit_island *island, uint64_t *set)
{
	struct circuit_node *node = island->nodes[circuit_lowest_bit(*set)];

	*set &= *set - 1;
	return node;
}

static inline const struct i8155_timer *timer_of(const struct circuit_node *node)
{
	return &node->ic.i8155.timer;
}

static inline bool timer_runs(const struct circuit_node *node)
{
	return node->ic.part->has_timer && i8155_timer_running(timer_of(node));
}

static inline bool has_connected_clock(const struct circuit_node *node)
{
	return (node->wired | node->netted) & node->ic.part->clock_pin;
}

/* Give the timer pulses. Returns how many edges TIMER OUT made. */
static inline uint64_t count_pulses(struct circuit_node *node, uint64_t pulses)
{
	node->clocks += pulses;
	return i8155_clock(&node->ic.i8155, pulses);
}

static inline bool is_bad_drive(const struct mcs85_part *part, uint32_t mask, uint32_t levels)
{
	return circuit_switched_pins(mask, levels) >> part->num_pins;
}

/* Open the switches of @pins, and give them the pulls in @levels. */
static inline void let_go(struct circuit_node *node, uint32_t pins, uint32_t levels)
{
	node->closed &= ~pins;
	node->pulls = mcs85_merge(node->pulls, pins, levels);
	node->rest = mcs85_merge(node->rest, pins, levels);
}

/* The levels that pins get from outside the chip: a net's, a line's, a wire's, or else rest. */
static inline uint32_t outside_levels(const struct circuit_node *node)
{
	return mcs85_merge(mcs85_merge(node->rest, node->wired | node->netted, node->carried),
			   node->line_driven & ~node->netted, node->line_levels);
}

/* The level of every pin, even if the chip has not seen its new inputs yet. */
static inline uint32_t pin_levels(const struct circuit_node *node)
{
	return mcs85_merge(outside_levels(node), node->ic.pins.driven & ~node->netted,
			   node->ic.pins.outputs);
}

/*
 * Have circuit_find_needs() run again for @node, since its pins or queues have changed. Its
 * taps must be up to date.
 */
static inline void reconsider(struct circuit_node *node)
{
	struct circuit_island *island = node->island;

	if ((island->running || island->span.active) && (island->stops.attentive & node->bit)) {
		island->stops.unsure |= node->bit;
		island->busy = true;
	}
}

static inline bool piece_is_over(const struct circuit_island *island)
{
	return island->piece_end && island->work >= island->piece_end;
}

/*
 * Call this before each jump of a span, and each record. The first call starts the piece, so
 * that every piece makes progress, however much planning came before it.
 */
static inline void begin_step(struct circuit_island *island)
{
	if (!island->piece_end)
		island->piece_end = island->work + CIRCUIT_PIECE;
}

/* The piece is over. The operations that remain, if any, wait for their caller's next access. */
static inline void pause_group(struct circuit_island *island)
{
	if (island->group)
		island->group->paused = true;
	island->group = NULL;
}

/* Have the stops and the deadline worked out again, say after a timer has moved outside a span. */
static inline void outdate_schedule(struct circuit_island *island)
{
	island->reschedule = true;
	island->busy = true;
}

/*
 * Call this when wires, observers, pin directions or a timer's settings change. The plan is
 * made again only when it is needed: in this access if the island has an internal clock or a
 * waiting record, and otherwise at the next TICK.
 */
static inline void outdate_plan(struct circuit_island *island)
{
	island->replan = true;
	if (island->clocked | island->playing)
		outdate_schedule(island);
}

/* clock.c */

#define NS_PER_SECOND	1000000000U

/* The count of the node's internal clock at @time, rounded down. */
static inline uint64_t clocks_at(const struct circuit_node *node, uint64_t time)
{
	return node->epoch_clocks +
	       circuit_scale(time - node->epoch, node->clock_hz, NS_PER_SECOND);
}

uint64_t circuit_time_of(const struct circuit_node *node, uint64_t clocks, uint32_t *rest);

/* net.c */

static inline struct circuit_pin pin_after(struct circuit_pin at)
{
	const struct circuit_wire *link = &at.node->wires_in[at.pin];

	return (struct circuit_pin){ link->next_node, link->next_pin };
}

/* Go on to the next pin of the net that @first is on. Returns false at the end of the ring. */
static inline bool next_on_net(struct circuit_pin *at, struct circuit_pin first)
{
	*at = pin_after(*at);
	return at->node != first.node || at->pin != first.pin;
}

uint32_t circuit_stale_nets(const struct circuit_node *node);
void circuit_update_net(struct circuit_pin pin);
void circuit_update_stale_nets(struct circuit_node *node);
bool circuit_net_follows(struct circuit_pin output);
uint32_t circuit_shorted_nets(const struct circuit_node *node);

/* watch.c */

/* The pins that have either edge in @edges, a mask like circuit_watch.edges. */
static inline uint32_t pins_of(uint64_t edges)
{
	return (uint32_t)(edges | edges >> 32);
}

void circuit_observe(struct circuit_node *node, uint32_t changed);
void circuit_observe_many(struct circuit_node *node, struct circuit_tap *tap, uint64_t edges);
void circuit_count_losses(struct circuit_node *node);
void circuit_observers_changed(struct circuit_node *node);

/* Tell the observers, if there are any, that the pins in @changed have flipped together. */
static inline void tell(struct circuit_node *node, uint32_t changed)
{
	if (changed & node->observed)
		circuit_observe(node, changed);
	else
		node->told ^= changed;
}

/* The queues of stimuli, which dialogue.c and stimulus.c share */

static inline struct mcs85_record *first_record(const struct circuit_stimulus *stimulus)
{
	return &stimulus->records[stimulus->played & (stimulus->room - 1)];
}

/* Whether the first record waits only for its instant: not for pins, or for a dialogue to start. */
static inline bool counts_down(const struct circuit_stimulus *stimulus)
{
	return circuit_waiting(stimulus) && stimulus->dialogue.status <= MCS85_DIALOGUE_SLEEPING;
}

/* For MCS85_AXIS_TIME: when the first record is due. */
static inline uint64_t due_time(const struct circuit_stimulus *stimulus)
{
	return sum(first_record(stimulus)->when, stimulus->base);
}

/* For MCS85_AXIS_CLOCKS: how many more clocks until the first record is due. */
static inline uint64_t clocks_to_go(const struct circuit_stimulus *stimulus)
{
	uint64_t when = first_record(stimulus)->when;

	return when - sooner(when, stimulus->node->clocks - stimulus->base);
}

static inline bool has_waiting_record(const struct circuit_node *node)
{
	const struct circuit_stimulus *stimulus = node->stimuli;

	while (stimulus && !counts_down(stimulus) &&
	       stimulus->dialogue.status != MCS85_DIALOGUE_AWAITING)
		stimulus = stimulus->next;
	return stimulus;
}

/* Call this when a stimulus of @node starts or stops having a record that waits. */
static inline void update_playing(struct circuit_node *node)
{
	struct circuit_island *island = node->island;

	island->playing = has_waiting_record(node) ? island->playing | node->bit :
						    island->playing & ~node->bit;
	island->counting = island->playing;
	outdate_plan(island);
	outdate_schedule(island);
}

/* dialogue.c */

static inline bool is_await(const struct mcs85_record *step)
{
	return step->levels & MCS85_STEP_AWAIT;
}

static inline bool is_drive(const struct mcs85_record *step)
{
	return step->mask && !is_await(step);
}

static inline bool is_under_way(const struct circuit_stimulus *stimulus)
{
	return stimulus->is_dialogue && stimulus->dialogue.status < MCS85_DIALOGUE_NEW;
}

void circuit_start_dialogue(struct circuit_stimulus *stimulus);
void circuit_end_dialogue(struct circuit_stimulus *stimulus, uint8_t status);
bool circuit_count_step(struct circuit_stimulus *stimulus);
void circuit_look(struct circuit_stimulus *stimulus);
void circuit_hear(struct circuit_node *node, uint32_t levels);
void circuit_step_driven(struct circuit_stimulus *stimulus, uint32_t before);
uint32_t circuit_awaited_pins(const struct circuit_node *node);
bool circuit_holds_ticks(const struct circuit_island *island);

/* settle.c */
void circuit_take_inputs(struct circuit_node *node);
void circuit_wires_changed(struct circuit_node *node);
void circuit_settle(struct circuit_island *island);

static inline bool is_settling(const struct circuit_island *island)
{
	return island->settle.senders | island->settle.receivers | island->settle.receiving |
	       island->settle.unheard;
}

/* plan.c */
void circuit_make_plan(struct circuit_island *island);

/* tap.c */
void circuit_update_taps(struct circuit_node *node);

/* stimulus.c */
bool circuit_play_record(struct circuit_island *island);

/* stop.c */
void circuit_find_needs(struct circuit_node *node);
void circuit_find_stop(struct circuit_node *node);
uint64_t circuit_next_stop(const struct circuit_island *island, uint64_t timers);
uint64_t circuit_next_record(struct circuit_island *island);

/* span.c */
void circuit_continue_span(struct circuit_island *island);

/* state.c */
struct mcs85_port_state circuit_port_state(const struct mcs85_ic *ic, unsigned int number);

/* op.c */
void circuit_continue_group(struct circuit_group *group);

/* wire.c */
void circuit_remove_all_wires(struct circuit_node *node);

/* member.c */
void circuit_leave_nets(struct circuit_node *node, uint32_t pins);

#endif
