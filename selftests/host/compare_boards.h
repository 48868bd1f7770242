/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Run any bytes as a program on the naive board, and on core/circuit/ three times: in the
 * smallest slices and pieces, with the time given lazily; in the largest; and with nobody
 * observing. Compare the four.
 */
#ifndef SELFTESTS_COMPARE_BOARDS_H
#define SELFTESTS_COMPARE_BOARDS_H

#include <string.h>

#include "naive_board.h"
#include "rig.h"

#define ACTION_BYTES	6
#define RIGS		3
#define OBSERVED_RIGS	2
/* The number of a chip's dialogue among its stimuli */
#define DIALOGUE	2

/**
 * struct trial - the four boards, and what the comparisons have covered
 * @naive: the model
 * @rigs: the circuits
 * @told: edges that interrupts got one by one, and that were right
 * @passed: edges that interrupts with no room got in bulk
 * @read: records that watches gave, and that were right
 * @lost: changes that watches counted as lost
 * @played: records that were played, and found right
 * @steps: steps of dialogues, likewise
 * @ends: how many dialogues were last in each state
 * @pieces: how often a piece ended with more to do
 * @restarts: how often the boards parted ways, as two records were due together
 */
struct trial {
	struct naive_board naive;
	struct rig rigs[RIGS];
	uint64_t told, passed, read, lost, played, steps, ends[NAIVE_CUT + 1], pieces, restarts;
};

#define each_rig(r, t)	for (struct rig *(r) = (t)->rigs; (r) < (t)->rigs + RIGS; (r)++)

/* Give a chip two new stimuli, whose numbers are their axes. A ROM refuses the second. */
static void renew_stimuli(struct trial *t, int n)
{
	t->naive.chip[n].by_time = (struct naive_stimulus){ 0 };
	t->naive.chip[n].by_clock = (struct naive_stimulus){ 0 };
	each_rig(rig, t) {
		rig_stimulus(rig->chips[n], MCS85_AXIS_TIME, MCS85_AXIS_TIME, NAIVE_QUEUE);
		rig_stimulus(rig->chips[n], MCS85_AXIS_CLOCKS, MCS85_AXIS_CLOCKS, NAIVE_QUEUE);
	}
}

static void start_trial(struct trial *t)
{
	t->naive = (struct naive_board){ .now = 1000 };
	t->rigs[0] = (struct rig){ .now = 1000, .slice = 1, .piece = 20, .lazy = true };
	t->rigs[1] = (struct rig){ .now = 1000, .slice = UINT32_MAX };
	t->rigs[2] = t->rigs[1];
	for (int i = 0; i < NAIVE_CHIPS; i++) {
		bool rom = i == NAIVE_CHIPS - 1;

		naive_add_chip(&t->naive, rom);
		each_rig(rig, t)
			rig_add(rig, rom ? 8355 : 8155);
		renew_stimuli(t, i);
	}
}

static void count_dialogue(struct trial *t, const struct naive_dialogue *d)
{
	t->steps += d->played;
	t->ends[d->state]++;
}

static void end_trial(struct trial *t)
{
	each_chip(c, &t->naive) {
		t->played += c->by_time.played + c->by_clock.played;
		count_dialogue(t, &c->dialogue);
	}
	t->pieces += t->rigs[0].pieces;
	naive_free(&t->naive);
	each_rig(rig, t)
		rig_free(rig);
}

/* Mostly a timer's pins and a few others, so that wires meet and form chains. */
static unsigned int pick_pin(const struct naive_chip *c, unsigned int byte, bool source)
{
	static const uint8_t sources[16] = {
		23, 23, 23, 23, 23, 23, 23, 22, 22, 0, 0, 1, 8, 16, 17, 20,
	};
	static const uint8_t sinks[16] = {
		22, 22, 22, 22, 22, 0, 0, 1, 8, 17, 18, 18, 18, 21, 24, 24,
	};

	return (byte < 224 ? (source ? sources : sinks)[byte % 16] : byte) % c->num_pins;
}

static struct mcs85_op pick_op(const struct naive_chip *c, const uint8_t *a)
{
	struct mcs85_op write = { .code = MCS85_OP_IO_WRITE, .addr = a[1] % 6, .data = a[2] };

	switch (a[0] % 8) {
	case 0:
		return (struct mcs85_op){ .code = MCS85_OP_IO_READ, .addr = a[1] % 6 };
	case 1:
		if (a[2] >= 192)
			return (struct mcs85_op){ .code = MCS85_OP_DRIVE, .mask = MCS85_DRIVE_OPEN,
						  .levels = 1U << pick_pin(c, a[1], false) };
		return (struct mcs85_op){ .code = MCS85_OP_DRIVE, .levels = a[2] & 3 ? 0 : ~0U,
					  .mask = 1U << pick_pin(c, a[1], false) };
	case 2:
		return a[1] < 32 ? (struct mcs85_op){ .code = MCS85_OP_RESET } : write;
	default:
		return c->ic.rom || c->hz ? write : (struct mcs85_op){
			.code = MCS85_OP_TICK, .clocks = a[1] < 16 ? a[2] * 3 : a[2] % 24 };
	}
}

static const char *run_ops(struct trial *t, int n, const struct mcs85_op *ops, size_t count)
{
	struct naive_chip *c = &t->naive.chip[n];
	const char *difference = NULL;
	int reads[MCS85_BATCH_GROUP];

	for (size_t i = 0; i < count; i++) {
		naive_new_instant(&t->naive);
		if (ops[i].code == MCS85_OP_IO_READ)
			reads[i] = naive_read(&c->ic, ops[i].addr);
		else if (ops[i].code == MCS85_OP_IO_WRITE)
			naive_write(&c->ic, ops[i].addr, ops[i].data);
		else if (ops[i].code == MCS85_OP_RESET)
			naive_reset(&c->ic);
		else if (ops[i].code == MCS85_OP_TICK)
			naive_tick(&t->naive, c, ops[i].clocks);
		else if (ops[i].mask == MCS85_DRIVE_OPEN)
			naive_drive(&c->pin[__builtin_ctz(ops[i].levels)], NAIVE_Z);
		else
			naive_drive(&c->pin[__builtin_ctz(ops[i].mask)], !!ops[i].levels);
		naive_change(&t->naive, c);
		naive_play(&t->naive);
	}

	each_rig(rig, t) {
		struct mcs85_op copy[MCS85_BATCH_GROUP];

		memcpy(copy, ops, count * sizeof(*ops));
		if (rig_run(rig->chips[n], copy, count))
			return "an operation's error";
		for (size_t i = 0; i < count; i++)
			if (ops[i].code == MCS85_OP_IO_READ && copy[i].data != reads[i])
				difference = "a read";
	}
	return difference;
}

static const char *start_a_timer(struct trial *t, int n, const uint8_t *a)
{
	const uint8_t repeat = a[1] & 7 ? 0x40 : 0;
	const struct mcs85_op ops[] = {
		{ .code = MCS85_OP_IO_WRITE, .addr = 4, .data = 2 + a[0] % 16 / 4 * (a[0] % 3) },
		{ .code = MCS85_OP_IO_WRITE, .addr = 5, .data = (a[1] & 0xc0) | repeat },
		{ .code = MCS85_OP_IO_WRITE, .addr = 0, .data = 0xc0 | (a[3] & 1 ? a[2] : 0) },
	};

	return run_ops(t, n, ops, 3);
}

/* The driver's tests see to which wires are refused. Here a refusal must change nothing. */
static void add_wire(struct trial *t, int n, const uint8_t *a)
{
	struct naive_chip *c = &t->naive.chip[n];
	int src = a[0] % NAIVE_CHIPS, error = 0;
	unsigned int src_pin = pick_pin(&t->naive.chip[src], a[1], true);
	unsigned int dst_pin = pick_pin(c, a[2], false);

	each_rig(rig, t)
		error = rig_wire(rig->chips[src], src_pin, rig->chips[n], dst_pin, a[3] & 1);
	if (error)
		return;
	c->pin[dst_pin].src = src;
	c->pin[dst_pin].src_pin = src_pin;
	c->pin[dst_pin].invert = a[3] & 1;
	naive_settle(&t->naive);
}

static void add_net(struct trial *t, int n, const uint8_t *a)
{
	const int chips[] = { n, a[0] % NAIVE_CHIPS, a[0] / NAIVE_CHIPS % NAIVE_CHIPS };
	unsigned int pins[3], count = 1 + a[3] / 4 % 3;
	bool pull = a[3] % 4;
	int error = 0, net = ++t->naive.nets;

	for (unsigned int i = 0; i < 3; i++)
		pins[i] = pick_pin(&t->naive.chip[chips[i]], a[1 + i], !i && a[3] < 128);
	each_rig(rig, t) {
		struct circuit_pin members[3];

		for (unsigned int i = 0; i < count; i++)
			members[i] = (struct circuit_pin){ &rig->chips[chips[i]]->node, pins[i] };
		error = rig_net(members, count, pull);
	}
	for (unsigned int i = 0; i < count && !error; i++) {
		struct naive_pin *pin = &t->naive.chip[chips[i]].pin[pins[i]];
		int old = pin->net;

		each_chip(c, &t->naive)
			each_pin(p, c)
				if (old && c->pin[p].net == old)
					c->pin[p].net = net;
		if (!old)
			naive_let_go(pin, pull);
		pin->net = net;
	}
	naive_settle(&t->naive);
}

/* Take a pin off its wire or net, or all pins of a chip off all. */
static void disconnect(struct trial *t, int n, const uint8_t *a)
{
	struct naive_chip *chip = &t->naive.chip[n];
	struct mcs85_wire wire = { .dst_pin = pick_pin(chip, a[0], a[2] < 32), .width = 1 };
	bool all = a[1] < 24;

	each_rig(rig, t) {
		if (all)
			circuit_unplug(rig_enter(rig->chips[n]));
		else if (chip->pin[wire.dst_pin].net)
			circuit_leave_net(rig_enter(rig->chips[n]), wire.dst_pin);
		else
			circuit_remove_wire(rig_enter(rig->chips[n]), &wire);
		rig_tidy(rig->chips[n]);
	}
	if (all)
		naive_cut(chip);
	chip->pin[wire.dst_pin].src = -1;
	each_pin(p, chip) {
		if (chip->pin[p].net && (all || p == (int)wire.dst_pin)) {
			naive_let_go(&chip->pin[p], naive_rest(&chip->pin[p]));
			chip->pin[p].net = 0;
		}
	}
	each_chip(c, &t->naive)
		each_pin(p, c)
			if (all && (c == chip || c->pin[p].src == n))
				c->pin[p].src = -1;
	if (all) {
		chip->hz = 0;
		renew_stimuli(t, n);
		each_rig(rig, t)
			for (int i = 0; i < RIG_WATCHES; i++)
				rig_watch(rig->chips[n], i, 0, 0, 1);
	}
	naive_settle(&t->naive);
}

static void use_a_line(struct trial *t, int n, const uint8_t *a)
{
	struct naive_chip *c = &t->naive.chip[n];
	unsigned int p = pick_pin(c, a[0], false);
	bool output = a[1] % 4 == 0, bias = a[1] % 8 == 1, level = a[2] & 1;

	each_rig(rig, t) {
		if (bias)
			circuit_pull(rig_enter(rig->chips[n]), 1U << p, -level, false);
		else if (output)
			circuit_turn_lines(rig_enter(rig->chips[n]), 1U << p, true, -level);
		else
			circuit_release_lines(rig_enter(rig->chips[n]), 1U << p);
		rig_finish(rig->chips[n]);
	}
	if (!c->pin[p].net && bias)
		c->pin[p].pull = level;
	else if (!c->pin[p].net && c->pin[p].line && !output)
		naive_let_go(&c->pin[p], c->pin[p].line_level);
	if (!bias) {
		c->pin[p].line = output;
		c->pin[p].line_level = level;
	}
	naive_change(&t->naive, c);
}

/* Queue a few records, soon and at times too late. */
static const char *queue_records(struct trial *t, int n, const uint8_t *a)
{
	struct naive_chip *c = &t->naive.chip[n];
	int axis = c->ic.rom ? MCS85_AXIS_TIME : a[0] & 1;
	struct naive_stimulus *s = axis == MCS85_AXIS_TIME ? &c->by_time : &c->by_clock;
	uint64_t when = axis == MCS85_AXIS_TIME ? t->naive.now - 100 + 10 * a[1] :
						  c->clocks - !!c->clocks + a[1] % 16;

	for (int i = 0; i <= a[0] / 2 % 4;
	     i++, when += a[2] % (axis == MCS85_AXIS_TIME ? 251 : 4)) {
		int pin = pick_pin(c, a[3] + i / 2, false);
		int level = (a[0] / 8 + i) % 3;
		struct mcs85_record record = { when, 1U << pin, -level };
		bool taken = s->queued - s->played < NAIVE_QUEUE &&
			     (!s->queued || when >= s->records[(s->queued - 1) % NAIVE_QUEUE].when);

		if (level == NAIVE_Z)
			record = (struct mcs85_record){ when, MCS85_DRIVE_OPEN, 1U << pin };
		each_rig(rig, t)
			if (rig_record(rig->chips[n], axis, record) != taken)
				return "whether a record is taken";
		if (!taken)
			continue;
		s->records[s->queued % NAIVE_QUEUE].when = when;
		s->records[s->queued % NAIVE_QUEUE].pin = pin;
		s->records[s->queued++ % NAIVE_QUEUE].level = level;
		naive_new_instant(&t->naive);
		naive_play(&t->naive);
	}
	return NULL;
}

/* Cut a chip's dialogue short. Returns false if none was going on. */
static bool cut_dialogue(struct trial *t, int n)
{
	struct naive_chip *c = &t->naive.chip[n];

	if (c->dialogue.state != NAIVE_GOING && !c->dialogue.never)
		return false;
	each_rig(rig, t)
		rig_cut(rig->chips[n], DIALOGUE);
	naive_cut(c);
	naive_settle(&t->naive);
	return true;
}

static struct mcs85_record record_of(const struct naive_step *step)
{
	uint32_t pin = 1U << step->pin[0], other = 1U << step->pin[1];
	uint32_t never = step->kind == NAIVE_NEVER ? MCS85_STEP_NEVER : 0;

	if (step->kind == NAIVE_SENSE)
		return (struct mcs85_record){ .when = step->sleep };
	if (step->kind >= NAIVE_AWAIT)
		return (struct mcs85_record){ step->sleep, pin | other | never, MCS85_STEP_AWAIT |
					      step->level[0] * pin | step->level[1] * other };
	if (step->level[0] == NAIVE_Z)
		return (struct mcs85_record){ step->sleep, MCS85_DRIVE_OPEN, pin };
	return (struct mcs85_record){ step->sleep, pin, step->level[0] * pin };
}

/* Give a chip a dialogue that mostly follows one pin up and down, and answers on another. */
static void start_dialogue(struct trial *t, int n, const uint8_t *a)
{
	struct naive_chip *c = &t->naive.chip[n];
	struct naive_dialogue *d = &c->dialogue;
	unsigned int seed = a[0] | a[1] << 8 | a[2] << 16, awaits = a[3];
	struct rig_script script = { .length = 2 + a[3] % 7, .runs_dry = a[2] & 1,
				     .total = a[2] & 6 ? 400 : 4 + a[2] % 32 };

	count_dialogue(t, d);
	*d = (struct naive_dialogue){ .state = NAIVE_GOING, .by_clock = !c->ic.rom && a[1] & 1,
				      .length = script.length, .total = script.total,
				      .runs_dry = script.runs_dry };
	d->since = d->by_clock ? c->clocks : t->naive.now;
	for (int i = 0; i < d->length; i++) {
		struct naive_step *step = &d->steps[i];
		int kind = rand_r(&seed) % 8, pin = rand_r(&seed) % 4 ? a[0] : rand_r(&seed) % 256;

		step->kind = !kind ? NAIVE_SENSE : kind < 4 ? NAIVE_DRIVE : NAIVE_AWAIT;
		step->sleep = rand_r(&seed) % 4 ? 0 : rand_r(&seed) % (d->by_clock ? 6 : 700);
		step->pin[0] = pick_pin(c, pin, step->kind == NAIVE_AWAIT && a[1] & 2);
		step->pin[1] = kind < 7 ? step->pin[0] :
			       (int)pick_pin(c, rand_r(&seed) % 256, true);
		step->level[0] = step->kind == NAIVE_AWAIT ? (int)(awaits++ & 1) :
				 rand_r(&seed) % 3;
		step->level[1] = step->pin[1] == step->pin[0] ? step->level[0] : rand_r(&seed) % 2;
		if (step->kind == NAIVE_AWAIT && !(rand_r(&seed) % 8))
			step->kind = NAIVE_NEVER;
		script.steps[i] = record_of(step);
	}
	each_rig(rig, t)
		rig_dialogue(rig->chips[n], DIALOGUE, d->by_clock, 1 << a[3] % 3, &script);
}

static void set_a_clock(struct trial *t, int n, const uint8_t *a)
{
	static const uint32_t rates[] = { 0, 0, 0, 0, 1000000, 3072000, 10000000, 700001 };
	struct naive_chip *c = &t->naive.chip[n];
	int error = 0;

	if (c->ic.rom)
		return;
	each_rig(rig, t)
		error = rig_set_clock(rig->chips[n], rates[a[0] % 8]);
	if (error)
		return;
	c->hz = rates[a[0] % 8];
	c->epoch = t->naive.now;
	c->epoch_clocks = c->clocks;
}

/* Take interrupts, some with no room; or watch one pin, with a queue that may be short. */
static void observe(struct trial *t, int n, const uint8_t *a)
{
	struct naive_chip *c = &t->naive.chip[n];
	uint32_t pin = 1U << pick_pin(c, a[0], true), pins = pin | 1U << pick_pin(c, a[1], true);

	pins = a[2] % 4 == 0 ? 0 : a[2] % 4 == 1 ? (1U << c->num_pins) - 1 : pins;
	for (int r = 0; r < OBSERVED_RIGS; r++) {
		struct rig_chip *chip = t->rigs[r].chips[n];

		if (a[2] < 96)
			rig_take_irqs(chip, pins, a[3] < 32 ? ~0U : a[3] < 64 ? pin : 0);
		else
			rig_watch(chip, a[1] & 1, a[2] % 4 == 1 ? 0 : pin, a[2] % 4 == 2 ? 0 : pin,
				  a[3] < 128 ? 1 + a[3] % 16 : 1024);
	}
}

/* No edge that an observer waits for may come before the deadline. */
static const char *pass_time(struct trial *t, const uint8_t *a)
{
	uint64_t now = t->naive.now + (a[0] < 16 ? 200 : 10) * a[1];

	naive_run_until(&t->naive, now);
	for (int n = 0; n < NAIVE_CHIPS; n++) {
		const struct circuit_node *node = &t->rigs[0].chips[n]->node;
		const struct naive_chip *c = &t->naive.chip[n];
		uint64_t edges = node->irq_pins;

		for (const struct circuit_watch *watch = node->watches; watch; watch = watch->next)
			edges |= watch->edges | watch->edges >> 32;
		each_pin(p, c)
			if ((edges >> p & 1) && c->pin[p].num_edges &&
			    c->pin[p].edges[0].time < node->island->deadline)
				return "the deadline";
	}
	each_rig(rig, t) {
		rig->now = now;
		for (int i = 0; i < NAIVE_CHIPS; i++)
			rig_enter(rig->chips[i]);
	}
	return NULL;
}

/* Save all chips, make them blank, and restore them. The naive board just stays as it is. */
static const char *save_and_restore(struct trial *t)
{
	static struct mcs85_snapshot saved[NAIVE_CHIPS], blank[NAIVE_CHIPS];

	/* A dialogue would answer the blank chips. */
	for (int n = 0; n < NAIVE_CHIPS; n++)
		if (cut_dialogue(t, n))
			return NULL;
	each_rig(rig, t) {
		for (int n = 0; n < NAIVE_CHIPS; n++) {
			rig_save(rig->chips[n], &saved[n]);
			blank[n].type = saved[n].type;
		}
		if (rig_restore(rig->chips, blank, NAIVE_CHIPS) ||
		    rig_restore(rig->chips, saved, NAIVE_CHIPS))
			return "an error in restoring";
		for (int n = 0; n < NAIVE_CHIPS; n++) {
			struct mcs85_event event;

			rig->chips[n]->num_reports = 0;
			while (rig_read(rig->chips[n], 0, &event, 1) ||
			       rig_read(rig->chips[n], 1, &event, 1))
				;
		}
	}
	return NULL;
}

static const char *act(struct trial *t, const uint8_t *a)
{
	int n = a[1] % NAIVE_CHIPS;
	struct mcs85_op ops[2];

	if (a[0] >= 252)
		return save_and_restore(t);

	switch (a[0] % 32) {
	case 0 ... 4:
		add_wire(t, n, a + 2);
		return NULL;
	case 5 ... 6:
		disconnect(t, n, a + 2);
		return NULL;
	case 7:
		use_a_line(t, n, a + 2);
		return NULL;
	case 8:
		set_a_clock(t, n, a + 2);
		return NULL;
	case 9 ... 10:
		observe(t, n, a + 2);
		return NULL;
	case 11 ... 15:
		return start_a_timer(t, n, a + 2);
	case 16 ... 19:
		return pass_time(t, a + 2);
	case 20 ... 21:
		add_net(t, n, a + 2);
		return NULL;
	case 22 ... 23:
		return queue_records(t, n, a + 2);
	case 24:
		if (!cut_dialogue(t, n))
			start_dialogue(t, n, a + 2);
		return NULL;
	default:
		ops[0] = pick_op(&t->naive.chip[n], a + 2);
		ops[1] = pick_op(&t->naive.chip[n], a + 3);
		return run_ops(t, n, ops, 1 + a[0] / 128);
	}
}

/* An interrupt gets each edge with its time, clock count and levels, unless it has no room. */
static const char *compare_interrupt(struct trial *t, const struct rig_chip *chip,
				     const struct naive_pin *pin, int p)
{
	uint32_t compared = ~chip->node.observed | 1U << p;
	size_t next = 0;

	for (size_t i = 0; i < chip->num_reports; i++) {
		const struct rig_report *r = &chip->reports[i];

		if (i && r->time < r[-1].time)
			return "the order of reports";
		if (!(r->pins >> p & 1))
			continue;
		if (r->passed && !(chip->irq_full >> p & 1))
			return "a loss by an interrupt that has room";
		next += r->passed;
		t->passed += r->passed;
		if (r->passed)
			continue;
		if (next >= pin->num_edges)
			return "an edge that never came";
		if (r->time != pin->edges[next].time || r->clock != pin->edges[next].clock)
			return "the time or clock of an edge";
		if ((r->levels ^ pin->edges[next++].levels) & compared)
			return "the levels at an edge";
		t->told++;
	}
	return next == pin->num_edges ? NULL : "the number of edges";
}

/* A watch, which was empty, has the first edges that fit, and has counted exactly the others. */
static const char *compare_watch(struct trial *t, struct rig_chip *chip, int number,
				 const struct naive_chip *c)
{
	const struct circuit_watch *watch = &chip->watches[number];
	uint32_t bit = watch->edges | watch->edges >> 32, count = 0, next = 0;
	const struct naive_pin *pin = &c->pin[__builtin_ctz(bit)];
	struct mcs85_event events[5];
	uint64_t due = 0;

	for (size_t i = 0; i < pin->num_edges; i++) {
		const struct naive_edge *edge = &pin->edges[i];

		if (!(edge->levels & bit ? (uint32_t)watch->edges : watch->edges >> 32) ||
		    ++due > watch->queue_size)
			continue;
		/* In reads of several sizes, so that they cut runs at all places. */
		if (next == count) {
			count = rig_read(chip, number, events, 1 + due % 5);
			next = 0;
		}
		if (!count || events[next].changed != bit || events[next].lost)
			return "a record that a watch had room for";
		if (events[next].time_ns != edge->time || events[next].clock != edge->clock ||
		    ((events[next].levels ^ edge->levels) & (~chip->node.observed | bit)))
			return "a watch's record";
		next++;
		t->read++;
	}
	if (due > watch->queue_size) {
		t->lost += due - watch->queue_size;
		if (!rig_read(chip, number, events, 1) || events->changed ||
		    events->lost != due - watch->queue_size)
			return "a watch's count of losses";
	}
	return next < count || rig_read(chip, number, events, 1) ? "a record too many" : NULL;
}

static const char *compare_observers(struct trial *t, struct rig_chip *chip,
				     const struct naive_chip *c)
{
	const char *difference = NULL;

	each_pin(p, c)
		if (!difference && (chip->node.irq_pins >> p & 1))
			difference = compare_interrupt(t, chip, &c->pin[p], p);
	for (int i = 0; i < RIG_WATCHES && !difference; i++)
		if (chip->watches[i].node)
			difference = compare_watch(t, chip, i, c);
	return difference;
}

static bool played_alike(const struct circuit_stimulus *queue, const struct naive_stimulus *s)
{
	return queue->played == s->played && queue->late == s->late;
}

static bool talked_alike(struct rig_stimulus *stimulus, const struct naive_dialogue *d)
{
	const int statuses[] = {
		[NAIVE_GOING] = d->waits ? MCS85_DIALOGUE_AWAITING : MCS85_DIALOGUE_SLEEPING,
		[NAIVE_DONE] = MCS85_DIALOGUE_DONE,
		[NAIVE_DRY] = MCS85_DIALOGUE_RAN_DRY,
		[NAIVE_SPUN] = MCS85_DIALOGUE_SPUN,
		[NAIVE_FORBIDDEN] = MCS85_DIALOGUE_FORBIDDEN,
		[NAIVE_CUT] = MCS85_DIALOGUE_CUT,
	};

	if (d->state)
		rig_refill(stimulus);
	return stimulus->queue.dialogue.status == statuses[d->state] &&
	       stimulus->queue.played == d->played && stimulus->digest == d->digest;
}

static const char *compare_chip(struct trial *t, int n)
{
	struct mcs85_state state = rig_state(t->rigs[0].chips[n]);
	const struct naive_chip *c = &t->naive.chip[n];
	struct naive copy = c->ic;
	const char *difference = NULL;

	if (!played_alike(&t->rigs[0].chips[n]->stimuli[MCS85_AXIS_TIME].queue, &c->by_time) ||
	    !played_alike(&t->rigs[0].chips[n]->stimuli[MCS85_AXIS_CLOCKS].queue, &c->by_clock))
		return "the records played";
	each_rig(rig, t)
		if (!talked_alike(&rig->chips[n]->stimuli[DIALOGUE], &c->dialogue))
			return "the steps of a dialogue";
	if (state.levels != naive_all_levels(c))
		return "the levels";
	each_pin(p, c)
		if ((state.closed >> p & 1) != c->pin[p].closed ||
		    (state.pulls >> p & 1) != c->pin[p].pull)
			return "a switch or a pull";
	if (state.shorted != naive_shorted(&t->naive, c))
		return "the shorts";
	if (state.clocks != c->clocks)
		return "the clock count";
	if (!c->ic.rom &&
	    (state.status != naive_read(&copy, 0) ||
	     state.timer.counter != naive_read(&copy, 5) * 256 + naive_read(&copy, 4) ||
	     state.port[0].input != copy.input[0] || state.port[1].input != copy.input[1]))
		return "a register";
	for (int r = 0; r < OBSERVED_RIGS && !difference; r++)
		difference = compare_observers(t, t->rigs[r].chips[n], c);
	return difference;
}

/* Neither slices, pieces, lazy dates nor observers may change anything. */
static bool rigs_agree(struct trial *t, int n)
{
	struct mcs85_state first = rig_state(t->rigs[0].chips[n]);

	each_rig(rig, t) {
		struct mcs85_state state = rig_state(rig->chips[n]);

		if (memcmp(&first, &state, sizeof(state)))
			return false;
	}
	return true;
}

static const char *compare_action(struct trial *t, const uint8_t *action)
{
	const char *difference;

	for (int n = 0; n < NAIVE_CHIPS; n++) {
		each_pin(p, &t->naive.chip[n])
			t->naive.chip[n].pin[p].num_edges = 0;
		each_rig(rig, t)
			rig->chips[n]->num_reports = 0;
	}

	naive_new_instant(&t->naive);
	difference = act(t, action);
	naive_play(&t->naive);
	for (int n = 0; n < NAIVE_CHIPS; n++)
		if (!rigs_agree(t, n))
			return "what the three circuits did";

	if (t->naive.tied) {
		end_trial(t);
		start_trial(t);
		t->restarts++;
		return NULL;
	}
	for (int n = 0; n < NAIVE_CHIPS && !difference; n++)
		difference = compare_chip(t, n);
	return difference;
}

/* Returns NULL, or what differed; *@at is then the number of the action. */
static const char *compare_boards(struct trial *t, const uint8_t *bytes, size_t size, size_t *at)
{
	const char *difference = NULL;

	start_trial(t);
	for (*at = 0; *at < size / ACTION_BYTES; ++*at) {
		difference = compare_action(t, bytes + *at * ACTION_BYTES);
		if (difference)
			break;
	}
	end_trial(t);
	return difference;
}

#endif
