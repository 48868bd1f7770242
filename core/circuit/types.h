/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The circuit's data structures. circuit.h says how a host uses them. The glossary in
 * docs/architecture.md explains island, node, access, span, tap, slice and piece.
 */
#ifndef MCS85_CIRCUIT_TYPES_H
#define MCS85_CIRCUIT_TYPES_H

#include "../../uapi/mcs85.h"
#include "../ic.h"

#define CIRCUIT_PINS_MAX	31
/* A time, or a number of clocks, that is never reached. */
#define CIRCUIT_NEVER		I8155_NEVER

struct circuit_node;

/**
 * struct circuit_wire - a wire, kept at its destination pin; wire.c writes it
 * @src: the source node, or NULL if no wire leads to this pin
 * @next: the next wire from the same source pin
 * @next_node: for a pin that is on a net instead: the node of the next pin in the net's ring
 * @next_pin: the number of that next pin
 * @src_pin: the source pin
 * @dst_pin: this pin
 * @invert: the wire inverts
 *
 * It has no pointer to its own node, so that the module's struct mcs85_chip fits in 4 KiB.
 * circuit_wire_dst() finds that node.
 */
struct circuit_wire {
	struct circuit_node *src;
	union {
		struct circuit_wire *next;
		struct circuit_node *next_node;
	};
	uint8_t next_pin;
	uint8_t src_pin;
	uint8_t dst_pin;
	bool invert;
};

/**
 * struct circuit_pin - a pin of a node
 * @node: the node
 * @pin: the pin
 */
struct circuit_pin {
	struct circuit_node *node;
	unsigned int pin;
};

/**
 * struct circuit_tap - pins of one node that flip with each edge of one TIMER OUT
 * @edges: the timer node's @edges when @pins were last brought up to date
 * @uncounted: edges that no span stopped for, and that the watches have yet to count as lost
 * @pins: the pins: TIMER OUT alone, TIMER IN alone, or any number of the others
 * @timer: the index of the timer's node on the island
 */
struct circuit_tap {
	uint64_t edges;
	uint64_t uncounted;
	uint32_t pins;
	uint8_t timer;
};

/**
 * struct circuit_stimulus - a queue of records for one node; see stimulus.c
 * @records: a ring, which the host provides and writes to
 * @room: its length, a power of two that is not less than @queue_size
 * @progressed: the host's callback, under the rules for hooks. It is called when the queue
 *	drains to half of @queue_size, when it becomes empty, and when the node is unplugged.
 *	For a dialogue it is also called after a step that senses and at the end, and may refill
 *	the queue.
 * @untrusted_pins: for the host: the pins that an unprivileged user may drive through it
 * @node: the node, or NULL once the stimulus has been removed from it
 * @next: the node's next stimulus
 * @in_clocks: the records' instants are counts of the node's clock, and not times
 * @is_dialogue: the records are a dialogue's steps
 * @queue_size: how many records may wait
 * @base: added to the first record's @when to give its instant. For a plain stimulus it is how
 *	far the island has slipped; for a dialogue, the instant of the previous step.
 * @latest: the @when of the last record that was checked
 * @queued: how many records have been queued
 * @played: how many of them have been played
 * @late: how many of those were late
 * @dialogue: all zero for a plain stimulus; see dialogue.c
 * @dialogue.status: MCS85_DIALOGUE_*
 * @dialogue.listening: the first step is an await, which circuit_hear() tests at each change
 * @dialogue.forbids: @dialogue.never is in force
 * @dialogue.holds_ticks: it has MCS85_STIMULUS_HOLDS_TICKS, and no end is queued
 * @dialogue.drives: the pins that it may drive
 * @dialogue.closed: those whose switches it has left closed
 * @dialogue.levels: the pins' levels when it ended or failed
 * @dialogue.unread: how many outcomes are in the ring, just before the waiting steps
 * @dialogue.urgent: how many of those must be read to reach the newest outcome of a step that
 *	senses; 0 if there is none
 * @dialogue.steps: how many steps it has taken at the instant @dialogue.cause
 * @dialogue.cause: the island's @causes at its last step
 * @dialogue.never: the pins and levels of the last step that had MCS85_STEP_NEVER
 */
struct circuit_stimulus {
	struct mcs85_record *records;
	uint32_t room;
	void (*progressed)(struct circuit_stimulus *stimulus);
	uint32_t untrusted_pins;

	struct circuit_node *node;
	struct circuit_stimulus *next;
	bool in_clocks;
	bool is_dialogue;
	uint32_t queue_size;
	uint64_t base;
	uint64_t latest;
	uint64_t queued;
	uint64_t played;
	uint64_t late;

	struct {
		uint8_t status;
		bool listening;
		bool forbids;
		bool holds_ticks;
		uint32_t drives;
		uint32_t closed;
		uint32_t levels;
		uint32_t unread;
		uint32_t urgent;
		uint32_t steps;
		uint64_t cause;
		struct mcs85_record never;
	} dialogue;
};

/**
 * struct circuit_watch - a queue of a node's changes; see watch.c
 * @records: a ring, which the host provides
 * @room: its length, circuit_ring_size() of @queue_size
 * @news: the host's callback, under the rules for hooks: an empty watch has something to read
 * @node: the node
 * @next: the node's next watch
 * @edges: the edges that match: bit n for a rise of pin n, and bit 32 + n for a fall
 * @queue_size: how many records may wait
 * @written: how many have been put in
 * @taken: how many have been read
 * @lost: matching changes since the last record
 */
struct circuit_watch {
	struct mcs85_event *records;
	uint32_t room;
	void (*news)(struct circuit_watch *watch);

	struct circuit_node *node;
	struct circuit_watch *next;
	uint64_t edges;
	uint32_t queue_size;
	uint32_t written;
	uint32_t taken;
	uint64_t lost;
};

/**
 * struct circuit_node_plan - where a node's timer leads, and which timers lead to it
 * @parent: the node whose TIMER OUT reaches this TIMER IN, or NULL
 * @children: the nodes whose parent this is
 * @followers: the nodes that have a tap on this timer
 * @moving: the pins that flip with their tap's timer: no chip or GPIO line overrides them
 * @sensitive: the @moving pins whose edges can change the chip: /STB and RESET
 * @num_taps: how many of the node's taps are in use
 *
 * plan.c works this out from the wires, the nets and the pins' directions.
 */
struct circuit_node_plan {
	struct circuit_node *parent;
	uint64_t children;
	uint64_t followers;
	uint32_t moving;
	uint32_t sensitive;
	unsigned int num_taps;
};

/* What an island has given up in order to reach the present; see pace.c. */
enum circuit_shed { CIRCUIT_SHED_NOTHING, CIRCUIT_SHED_OBSERVERS, CIRCUIT_SHED_TIME };

/**
 * struct circuit_island - nodes that wires and nets join, and that so move through time together
 * @busy: there is work to do; circuit_work() clears it
 * @running: a timer runs on an internal clock or a record waits, so the state depends on time
 * @dated: @now is the time of this access, and internal clocks have counted up to it
 * @replan: the plan is out of date
 * @reschedule: @deadline and the nodes' stops are out of date
 * @now: the time that the nodes have been brought up to
 * @deadline: when the host should catch up next, or CIRCUIT_NEVER
 * @work: all the work done so far, in units of some 20 instructions
 * @piece_end: the @work at which this access's piece is used up, or 0 before its first step
 * @group: the group of operations that is part-way through, or NULL
 * @size: how many nodes
 * @causes: numbers the instants, so that a dialogue can count its steps at one. It rises with
 *	each operation and each jump of a span; @now alone would not do, as it can stand still.
 * @clocked: the nodes that have an internal clock
 * @playing: the nodes that have a record waiting
 * @counting: those of them where time alone may make it due: all but a lone dialogue that awaits
 * @stops: the timer edges at which a span must stop, instead of skipping them; see stop.c
 * @stops.attentive: nodes that may need stops: those with a moving pin that is observed or
 *	sensitive, or with any moving pin and a dialogue
 * @stops.unsure: attentive nodes for which circuit_find_needs() has to run again
 * @stops.polled: nodes with an interrupt on a moving pin. The host does not say when its queue
 *	gets room, so each span asks again.
 * @stops.changed: some node's @needs or @awaits has changed, so the next two sets are stale
 * @stops.heard: the timers at whose every edge a span stops: all nodes' @needs
 * @stops.timed: the timers whose next edge counts for @deadline: all nodes' @needs and @awaits
 * @stops.unscheduled: timers whose @stop circuit_find_stop() has to work out again
 * @settle: a change on its way over the wires; see settle.c
 * @settle.senders: nodes with a level that their wires or nets do not carry yet
 * @settle.receivers: nodes whose wires or nets carry new levels, for the next round
 * @settle.receiving: nodes that have yet to see their new levels in this round
 * @settle.unheard: nodes with a dialogue that has yet to look at their present levels
 * @settle.restored: receivers that are to take their new levels without seeing edges
 * @span: a stretch of time or of TICK that is being gone through; see span.c
 * @span.active: there is one
 * @span.unobserved: it does not stop for observers, since the island is overloaded
 * @span.ticked: the node that TICK clocks, or NULL if the span is one of time
 * @span.position: how far it has come: a time, or the clocks given to @span.ticked
 * @span.goal: where it ends
 * @span.fed_back: pulses that came back to @span.ticked over wires, to be counted next
 * @span.unfed: nodes that have yet to count their parent's latest edges
 * @span.lagging: nodes with a tap that is behind its timer
 * @pace: how the island keeps up with real time; see pace.c
 * @pace.behind: the last piece was used up while edges or records were still due
 * @pace.chasing: a catch-up has begun, and has not reached its goal
 * @pace.shed: what this catch-up has given up so far
 * @pace.shed_before: what the previous catch-up had to give up
 * @pace.pieces: how many pieces it has taken since it last gave something up
 * @nodes: the nodes, by index
 *
 * A set of nodes is a uint64_t in which bit n stands for @nodes[n].
 */
struct circuit_island {
	bool busy;
	bool running;
	bool dated;
	bool replan;
	bool reschedule;
	uint64_t now;
	uint64_t deadline;
	uint64_t work;
	uint64_t piece_end;
	struct circuit_group *group;
	unsigned int size;
	uint64_t causes;
	uint64_t clocked;
	uint64_t playing;
	uint64_t counting;

	struct {
		uint64_t attentive;
		uint64_t unsure;
		uint64_t polled;
		bool changed;
		uint64_t heard;
		uint64_t timed;
		uint64_t unscheduled;
	} stops;

	struct {
		uint64_t senders;
		uint64_t receivers;
		uint64_t receiving;
		uint64_t unheard;
		uint64_t restored;
	} settle;

	struct {
		bool active;
		bool unobserved;
		struct circuit_node *ticked;
		uint64_t position;
		uint64_t goal;
		uint64_t fed_back;
		uint64_t unfed;
		uint64_t lagging;
	} span;

	struct {
		bool behind;
		bool chasing;
		enum circuit_shed shed;
		enum circuit_shed shed_before;
		unsigned int pieces;
	} pace;

	struct circuit_node *nodes[MCS85_BOARD_CHIPS_MAX];
};

/**
 * struct circuit_node - a chip in the circuit
 * @ic: the chip proper; its part and memory pointer are constant
 * @island: the island that it is on, which may be an island of one
 * @bit: the set that holds this node alone
 * @rest: the levels that pins take when nothing drives them: their switch's, or their pull's
 * @closed: pins whose switch is closed
 * @pulls: the level of each pin's pull, which on a net is the net's
 * @line_driven: pins that GPIO consumers drive
 * @line_levels: what they drive them to
 * @wired: pins that wires lead to
 * @netted: pins that are on nets; none of them is @wired
 * @carried: what those wires and nets carry
 * @sources: pins that wires lead from
 * @sent: the levels that those wires have been given
 * @net: what the pins in @netted last offered to their nets; see net.c
 * @net.driving: the pins that were driven when their net's level was last worked out
 * @net.offered: what they were driven to then, and the others' rest levels
 * @observed: pins with a watch or an interrupt. A dialogue adds TIMER OUT and HAS_DIALOGUE.
 * @irq_pins: pins with an interrupt
 * @told: the levels that the observers were last told of; valid while there are any
 * @watches: the first of its watches
 * @num_watches: how many it has
 * @queues: a summary of their queues
 * @queues.uncounted: one of @taps has @uncounted edges
 * @queues.known: @queues.roomy and @queues.eager are up to date
 * @queues.roomy: the pins of watches whose queue has room
 * @queues.eager: the pins of such watches with at most one unread record: the reader keeps up
 * @stimuli: the first of its stimuli
 * @num_stimuli: how many it has
 * @clock_hz: the internal clock's rate, or 0
 * @lent_hz: the rate to go back to when @borrower is done
 * @borrower: the host's file that has set the clock with MCS85_CLOCK_BORROW, or NULL
 * @clocks: pulses of TIMER IN so far
 * @epoch: when the rate was set
 * @epoch_clocks: @clocks at that time
 * @joined_at: the time it had reached when its island was last joined to another. If that one
 *	was behind, this node's clock waits until the island has come this far.
 * @slipped_ns: as in struct mcs85_state
 * @edges: a count of the edges that TIMER OUT has made in spans
 * @edges_fed: the parent's @edges when this timer last counted them
 * @fed_level: the level of TIMER IN after those edges
 * @needs: the timers at whose every edge a span must stop for this node
 * @awaits: other timers, whose next edge only sets the deadline, so that observers are woken
 * @takes_runs: its watches can queue many edges of its TIMER OUT as one entry; see watch.c
 * @stop: for a timer in @stops.timed, the position of its next edge
 * @plan: its part of the island's plan
 * @taps: its taps; no two share a pin
 * @wires_in: the wire to each pin, or its link in a net
 * @wires_out: the first wire from each pin
 * @home: room for an island, so that wiring never allocates. An island always lives
 *	in its node 0.
 */
struct circuit_node {
	struct mcs85_ic ic;
	struct circuit_island *island;
	uint64_t bit;

	uint32_t rest;
	uint32_t closed;
	uint32_t pulls;
	uint32_t line_driven;
	uint32_t line_levels;
	uint32_t wired;
	uint32_t netted;
	uint32_t carried;
	uint32_t sources;
	uint32_t sent;
	struct {
		uint32_t driving;
		uint32_t offered;
	} net;
	uint32_t observed;
	uint32_t irq_pins;
	uint32_t told;

	struct circuit_watch *watches;
	uint32_t num_watches;
	struct {
		bool uncounted;
		bool known;
		uint32_t roomy;
		uint32_t eager;
	} queues;
	struct circuit_stimulus *stimuli;
	uint32_t num_stimuli;

	uint32_t clock_hz;
	uint32_t lent_hz;
	const void *borrower;
	uint64_t clocks;
	uint64_t epoch;
	uint64_t epoch_clocks;
	uint64_t joined_at;
	uint64_t slipped_ns;

	uint64_t edges;
	uint64_t edges_fed;
	bool fed_level;

	uint64_t needs;
	uint64_t awaits;
	bool takes_runs;
	uint64_t stop;

	struct circuit_node_plan plan;
	struct circuit_tap taps[CIRCUIT_PINS_MAX];
	struct circuit_wire wires_in[CIRCUIT_PINS_MAX];
	struct circuit_wire *wires_out[CIRCUIT_PINS_MAX];
	struct circuit_island home;
};

/* The node that a wire leads to, which is the one that holds it. */
static inline struct circuit_node *circuit_wire_dst(const struct circuit_wire *wire)
{
	return (struct circuit_node *)((char *)(wire - wire->dst_pin) -
				       offsetof(struct circuit_node, wires_in));
}

/**
 * struct circuit_group - operations that run on one node at one instant
 * @node: the node
 * @latch: what ALE last latched for this caller
 * @next: the first operation that has not run
 * @end: one past the last
 * @ticks_left: if @next is a TICK that has begun, the clocks that it has yet to give
 * @paused: its piece is used up; the caller goes on with circuit_resume_group() in a new access
 * @held: it is paused until a dialogue's queue is refilled; see MCS85_STIMULUS_HOLDS_TICKS
 * @error: 0, or minus the error number with which @next failed
 * @outputs: set once an operation has stored a result
 */
struct circuit_group {
	struct circuit_node *node;
	struct mcs85_latch *latch;
	struct mcs85_op *next;
	const struct mcs85_op *end;
	uint64_t ticks_left;
	bool paused;
	bool held;
	bool outputs;
	int error;
};

#endif
