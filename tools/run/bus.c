// SPDX-License-Identifier: GPL-2.0-only
/*
 * The CPU runs ahead of the chips, on their mapped memory. A chip catches up
 * when the CPU reads or writes one of its registers, when its TIMER OUT is due
 * to change, when a stimulus drives it, and in bus_sync(). Only the chip knows
 * when TIMER OUT is due: nothing here models a chip.
 */
#include <sys/param.h>

#include "tools/run/bus.h"
#include "tools/run/decoder.h"
#include "tools/run/disasm.h"
#include "tools/run/signals.h"

/* A timer that stops by itself has at most its period and a pending one to go. */
#define LAST_CHANGES_MAX	4

void bus_fail(struct bus *bus)
{
	bus->err = error_save();
	bus->failed = true;
	bus->cpu.deadline = 0;
}

static bool sid_is_played(const struct bus *bus)
{
	return bus->stimulus && (bus->stimulus->cpu_pins & BIT(CPU_PIN_SID));
}

/* The CPU's pins, but for the inputs that chips drive */
static uint32_t cpu_levels(const struct bus *bus, uint64_t clock)
{
	bool sid = sid_is_played(bus) || !bus->tty ? bus->played_sid :
						     teletype_sid(bus->tty, clock);
	uint32_t levels = sid << CPU_PIN_SID | bus->sod << CPU_PIN_SOD |
			  (clock < bus->vect_end) << I8085_RST75;

	for (int input = 0; input < I8085_INPUTS; input++)
		if (bus->board->irq[input].part >= BOARD_SLOTS)
			levels |= bus->cpu.levels & BIT(input);
	return levels;
}

/* Record the CPU's pins as they are at @clock, and find the next event after it. */
static void record_and_plan(struct bus *bus, uint64_t clock)
{
	bus->event = MIN(bus->stimulus ? bus->stimulus->next.time : NEVER, bus->devices.wake);
	if (!bus->waveform)
		return;

	if (waveform_set_cpu(bus->waveform, clock, cpu_levels(bus, clock)))
		bus_fail(bus);
	if (bus->tty)
		bus->event = MIN(bus->event, teletype_next_bit(bus->tty, clock));
	if (clock < bus->vect_end)
		bus->event = MIN(bus->event, bus->vect_end);
}

/* Something may have changed at @clock. Only a waveform needs to know. */
static inline void note_change(struct bus *bus, uint64_t clock)
{
	if (bus->waveform)
		record_and_plan(bus, clock);
}

static void pass_interrupts(struct bus *bus, const struct slot *slot)
{
	for (unsigned int inputs = slot->inputs; inputs; inputs &= inputs - 1) {
		enum i8085_input input = __builtin_ctz(inputs);
		bool level = slot->levels >> bus->board->irq[input].pin & 1;

		if (!bus->watch[input]) {
			if (level != (bus->cpu.levels >> input & 1))
				i8085_set_input(&bus->cpu, input, level);
		} else if (slot_watch_fired(bus->watch[input])) {
			i8085_set_input(&bus->cpu, input, false);
			i8085_set_input(&bus->cpu, input, true);
		}
	}
}

static void pass_keypad_interrupt(struct bus *bus)
{
	if (bus->board->irq[I8085_RST55].part == PART_KEYPAD)
		i8085_set_input(&bus->cpu, I8085_RST55, bus->kdc.keys);
	note_change(bus, bus->cpu.clocks);
}

static int pass_local_time(struct bus *bus, uint64_t clock)
{
	int ret;

	while ((ret = slot_pass_local_time(clock, bus->board->hz)) > 0)
		if (bus->waveform && waveform_collect(bus->waveform, clock, NULL))
			return -1;
	return ret;
}

static int exchange_recorded(struct bus *bus, struct slot *slot, uint64_t clock,
			     struct mcs85_op *cycles, size_t count)
{
	const struct waveform_access access = {
		.slot = slot,
		.cycle = cycles,
		.pins = slot->answered,
		.looked = cycles && cycles->code == MCS85_OP_IO_READ,
	};

	waveform_prepare(bus->waveform, clock);
	if (slot_exchange(slot, clock, cycles, count) ||
	    waveform_collect(bus->waveform, clock, &access))
		return -1;
	record_and_plan(bus, clock);
	return 0;
}

/* An await that the exchange has met may be followed by a sleep, which counts from @clock. */
static void listen(struct bus *bus, const struct slot *slot, uint64_t clock)
{
	devices_listen(&bus->devices, slot, clock);
	bus->event = MIN(bus->event, bus->devices.wake);
	if (bus->devices.failed)
		bus->cpu.deadline = 0;
}

static void exchange_one(struct bus *bus, struct slot *slot, uint64_t clock,
			 struct mcs85_op *cycles, size_t count)
{
	if (bus->failed)
		return;

	if ((bus->moves_time && pass_local_time(bus, clock)) ||
	    (bus->waveform ? exchange_recorded(bus, slot, clock, cycles, count) :
			     slot_exchange(slot, clock, cycles, count))) {
		bus_fail(bus);
		return;
	}
	if (bus->moves_time && !slot->plan->divider)
		slot_expect_own_change(slot, clock, bus->board->hz);
	pass_interrupts(bus, slot);
	if (slot->has_dialogue)
		listen(bus, slot, clock);
}

/* What happens in one chip may reach the others through wires. */
static void exchange(struct bus *bus, struct slot *slot, uint64_t clock, struct mcs85_op *cycles,
		     size_t count)
{
	struct slot *other;

	exchange_one(bus, slot, clock, cycles, count);
	if (!bus->wired)
		return;
	bus_for_each_slot(bus, other)
		if (other != slot)
			exchange_one(bus, other, clock, NULL, 0);
}

/*
 * Must the CPU stop at each change of this TIMER OUT? Not to hear again of a
 * request that RST 7.5 already holds, so a fast timer costs nothing by itself.
 */
static bool followed(const struct bus *bus, const struct slot *slot)
{
	unsigned int held = i8085_requested(&bus->cpu, I8085_RST75) ? BIT(I8085_RST75) : 0;

	return (slot->timer_inputs & ~held) || bus->wired || bus->waveform ||
	       (slot->awaited & BIT(MCS85_8155_PIN_TIMER_OUT));
}

/* The chip with the first change that matters, if that comes by clock @limit */
static inline struct slot *first_due(struct bus *bus, uint64_t limit)
{
	struct slot *slot, *first = NULL;

	bus_for_each_slot(bus, slot) {
		if (slot->change <= limit && followed(bus, slot)) {
			first = slot;
			limit = slot->change;
		}
	}
	return first;
}

static void play_to_cpu(struct bus *bus, const struct wave_record *record)
{
	for (int input = 0; input < I8085_INPUTS; input++)
		if (record->mask & BIT(input))
			i8085_set_input(&bus->cpu, input, record->levels & BIT(input));
	if (record->mask & BIT(CPU_PIN_SID))
		bus->played_sid = record->levels & BIT(CPU_PIN_SID);
}

void bus_drive(struct bus *bus, unsigned int part, const struct wave_record *record)
{
	struct mcs85_op drive = {
		.code = MCS85_OP_DRIVE,
		.mask = drive_mask(record->mask, record->open),
		.levels = drive_levels(record->mask, record->levels, record->open),
	};

	if (part < BOARD_SLOTS) {
		exchange(bus, &bus->slot[part], record->time, &drive, 1);
	} else {
		play_to_cpu(bus, record);
		note_change(bus, record->time);
	}
}

static void play_next(struct bus *bus)
{
	bus_drive(bus, stimulus_part(bus->stimulus), &bus->stimulus->next);
	if (!bus->failed && stimulus_advance(bus->stimulus))
		bus_fail(bus);
}

/* The chip gets its clocks before the dialogue acts, and the board hears of it afterwards. */
static void wake_device(struct bus *bus, struct device *device, uint64_t clock)
{
	const struct waveform_access access = { device->slot, .pins = device->slot->answered };

	exchange(bus, device->slot, clock, NULL, 0);
	if (bus->failed)
		return;
	if (bus->waveform)
		waveform_prepare(bus->waveform, clock);
	device_wake(&bus->devices, device, clock);
	if (bus->waveform && waveform_collect(bus->waveform, clock, &access))
		bus_fail(bus);
	exchange(bus, device->slot, clock, NULL, 0);
}

void bus_start_devices(struct bus *bus)
{
	struct device *device;

	for_each_device(&bus->devices, device)
		wake_device(bus, device, bus->cpu.clocks);
}

static void run_event(struct bus *bus)
{
	uint64_t clock = bus->event;
	struct device *device;

	if (bus->stimulus && bus->stimulus->next.time == clock)
		play_next(bus);
	for_each_device(&bus->devices, device)
		if (device->wake == clock)
			wake_device(bus, device, clock);
	record_and_plan(bus, clock);
}

/* Replay what the CPU has run past, each at its own clock. Within a clock, timers come first. */
static void replay(struct bus *bus)
{
	while (!bus->failed) {
		struct slot *slot = first_due(bus, MIN(bus->cpu.clocks, bus->event));

		if (slot)
			exchange(bus, slot, slot->change, NULL, 0);
		else if (bus->event <= bus->cpu.clocks)
			run_event(bus);
		else
			break;
	}
}

/* Most calls find nothing to replay, and then cost only this test. */
static inline void catch_up(struct bus *bus)
{
	if (bus->event <= bus->cpu.clocks || first_due(bus, bus->cpu.clocks))
		replay(bus);
}

/* Before a change that no chip sees: only a waveform needs it in order with the chips'. */
static inline void catch_up_waveform(struct bus *bus)
{
	if (bus->waveform)
		replay(bus);
}

static uint64_t next_stop(struct bus *bus, uint64_t until)
{
	uint64_t limit = MIN(until, bus->event);
	const struct slot *slot = first_due(bus, limit);

	return slot ? slot->change : limit;
}

/* The cycles may start a timer, and so shorten the CPU's run. */
void bus_access(struct bus *bus, struct slot *slot, struct mcs85_op *cycles, size_t count)
{
	catch_up(bus);
	exchange(bus, slot, bus->cpu.clocks, cycles, count);
	bus->cpu.deadline = next_stop(bus, bus->cpu.deadline);
}

uint8_t bus_access_keypad(struct bus *bus, uint16_t addr, bool write, uint8_t data)
{
	catch_up_waveform(bus);
	if (write) {
		mistakes_8279_write(&bus->mistakes, &bus->cpu, &bus->kdc, addr, data);
		i8279_write(&bus->kdc, addr & KEYPAD_COMMAND, data);
	} else {
		data = i8279_read(&bus->kdc, addr & KEYPAD_COMMAND);
	}
	pass_keypad_interrupt(bus);
	return data;
}

/* The changes that followed() let pass are history; those from now on matter. */
static void on_rearm(struct i8085 *cpu)
{
	struct bus *bus = cpu->context;
	struct slot *slot;

	catch_up(bus);
	bus_for_each_slot(bus, slot)
		if (slot->change <= cpu->clocks)
			exchange(bus, slot, cpu->clocks, NULL, 0);
	cpu->deadline = 0;
}

static bool on_sid(struct i8085 *cpu)
{
	struct bus *bus = cpu->context;
	bool level;

	/* RIM shows the pending interrupts too. */
	catch_up(bus);
	if (sid_is_played(bus) || !bus->tty)
		return bus->played_sid;

	level = teletype_read_sid(bus->tty, cpu->clocks);
	note_change(bus, cpu->clocks);
	return level;
}

static void on_sod(struct i8085 *cpu, bool level)
{
	struct bus *bus = cpu->context;

	catch_up_waveform(bus);
	bus->sod = level;
	if (bus->tty)
		teletype_set_sod(bus->tty, cpu->clocks, level);
	note_change(bus, cpu->clocks);
}

static void on_early_push(struct i8085 *cpu)
{
	struct bus *bus = cpu->context;

	mistakes_early_push(&bus->mistakes, cpu);
}

static const struct i8085_ops bus_ops = {
	.read = decoder_read,
	.write = decoder_write,
	.in = decoder_in,
	.out = decoder_out,
	.rearm = on_rearm,
	.sid = on_sid,
	.sod = on_sod,
	.early_push = on_early_push,
	.rst7 = decoder_rst7,
};

static int connect_input(struct bus *bus, enum i8085_input input)
{
	const struct board_irq *irq = &bus->board->irq[input];
	bool from_timer = irq->pin == MCS85_8155_PIN_TIMER_OUT;
	struct slot *slot;

	if (irq->part >= BOARD_SLOTS)
		return 0;

	slot = &bus->slot[irq->part];
	slot->inputs |= BIT(input);
	if (from_timer)
		slot->timer_inputs |= BIT(input);
	if ((input == I8085_TRAP || input == I8085_RST75) && !(from_timer && slot->plan->divider)) {
		/* A pulse that the CPU did not time may be over before the next look. */
		bus->watch[input] = slot_watch(slot, irq->pin);
		if (!bus->watch[input])
			return -1;
	}
	return 0;
}

int bus_open(struct bus *bus, const struct board *board)
{
	size_t count = 0;

	bus->board = board;
	bus->cpu.ops = &bus_ops;
	bus->cpu.context = bus;

	for (enum slot_id id = 0; id < BOARD_SLOTS; id++) {
		const struct board_slot *plan = &board->slot[id];

		if (!plan->chip[0])
			continue;
		bus->filled[count++] = &bus->slot[id];
		if (slot_open(&bus->slot[id], plan))
			return -1;
		bus->wired |= bus->slot[id].wired;
		bus->moves_time |= !plan->rom && !plan->divider &&
				   mcs85_board_is_local(slots_board());
	}
	for (int input = 0; input < I8085_INPUTS; input++)
		if (connect_input(bus, input))
			return -1;
	return 0;
}

int bus_power_on(struct bus *bus, const struct program *program)
{
	struct slot *slot;

	bus_for_each_slot(bus, slot)
		if (slot_take(slot, program))
			return -1;
	decoder_load(bus, program);
	i8279_power_on(&bus->kdc);

	/* A stimulus's first levels are there before the reset, and so are no edges. */
	record_and_plan(bus, 0);
	catch_up(bus);
	return bus_reset(bus);
}

void bus_close(struct bus *bus)
{
	struct slot *slot;

	devices_close(&bus->devices);
	for (int input = 0; input < I8085_INPUTS; input++)
		mcs85_watcher_close(bus->watch[input]);
	bus_for_each_slot(bus, slot)
		mcs85_chip_close(slot->chip);
}

/* The CPU comes last, so that it forgets the edges that the chips' reset makes. */
int bus_reset(struct bus *bus)
{
	struct slot *slot;

	bus_for_each_slot(bus, slot) {
		struct mcs85_op reset = { .code = MCS85_OP_RESET };

		exchange(bus, slot, bus->cpu.clocks, &reset, 1);
	}
	mistakes_reset(&bus->mistakes);
	i8279_reset(&bus->kdc);
	pass_keypad_interrupt(bus);
	i8085_reset(&bus->cpu);
	return bus->failed ? error_restore(&bus->err) : 0;
}

void bus_record(struct bus *bus, struct waveform *waveform, FILE *file)
{
	waveform->timeline.board = bus->board;
	waveform->timeline.slots = bus->filled;
	waveform->timeline.pace = &bus->pace;
	if (waveform_begin(waveform, file, cpu_levels(bus, bus->cpu.clocks)))
		bus_fail(bus);
	else
		bus->waveform = waveform;
}

void bus_end_record(struct bus *bus)
{
	if (bus->waveform && waveform_end(bus->waveform, bus->cpu.clocks) && !bus->failed)
		bus_fail(bus);
	bus->waveform = NULL;
}

void bus_advance(struct bus *bus, uint64_t until)
{
	int op = i8085_run(&bus->cpu, next_stop(bus, until));

	catch_up(bus);
	if (op < 0 || bus->failed)
		return;

	bus_sync(bus);
	if (bus->failed)
		return;
	error_set("undefined opcode 0x%02x at address 0x%04x; %s %s", op, bus->cpu.pc,
		  "--undocumented runs it as", undocumented_name(op));
	bus->undefined = true;
	bus_fail(bus);
}

void bus_idle(struct bus *bus, uint64_t until)
{
	bus->cpu.clocks = next_stop(bus, until);
	catch_up(bus);
}

void bus_sync(struct bus *bus)
{
	struct slot *slot;

	bus_for_each_slot(bus, slot)
		if (slot->plan->divider || slot->inputs || slot->has_dialogue || bus->waveform ||
		    bus->moves_time)
			exchange_one(bus, slot, bus->cpu.clocks, NULL, 0);
	if (bus->tty)
		teletype_advance(bus->tty, bus->cpu.clocks);
}

bool bus_wait_for_input(struct bus *bus, int fd)
{
	static const struct waveform_access user_looks = { .looked = true };
	struct pollfd fds[1 + BOARD_SLOTS] = { { .fd = fd, .events = POLLIN } };
	size_t count = 1 + (bus->waveform ? waveform_poll_fds(bus->waveform, fds + 1) : 0);

	while (!fds[0].revents) {
		if (count > 1 && !bus->failed &&
		    waveform_collect(bus->waveform, bus->cpu.clocks, &user_looks))
			bus_fail(bus);
		if (bus->failed || !signals_poll(fds, count))
			return false;
	}
	return true;
}

uint32_t bus_sense(struct bus *bus, unsigned int part)
{
	uint32_t levels = cpu_levels(bus, bus->cpu.clocks);

	if (part < BOARD_SLOTS) {
		exchange(bus, &bus->slot[part], bus->cpu.clocks, NULL, 0);
		return bus->slot[part].levels;
	}

	/* With a watch, cpu.levels holds only the echo of an edge. The pin has the level. */
	bus_sync(bus);
	for (int input = 0; input < I8085_INPUTS; input++) {
		const struct board_irq *irq = &bus->board->irq[input];

		if (irq->part < BOARD_SLOTS)
			levels |= (bus->slot[irq->part].levels >> irq->pin & 1) << input;
	}
	return levels;
}

void bus_press(struct bus *bus, uint8_t key)
{
	i8279_press(&bus->kdc, key);
	pass_keypad_interrupt(bus);
}

void bus_press_vect(struct bus *bus)
{
	bool level = bus->cpu.levels & BIT(I8085_RST75);

	/* One rising edge, whatever level a chip holds that input at */
	i8085_set_input(&bus->cpu, I8085_RST75, !level);
	i8085_set_input(&bus->cpu, I8085_RST75, level);
	bus->vect_end = bus->cpu.clocks + 1;
	note_change(bus, bus->cpu.clocks);
}

bool bus_halted_for_good(const struct bus *bus)
{
	unsigned int sources = 0;

	if (!bus->cpu.halted || bus->board->keypad ||
	    i8085_next_interrupt(&bus->cpu) != I8085_INPUTS)
		return false;

	if (bus->stimulus && bus->stimulus->next.time != NEVER)
		sources = bus->stimulus->cpu_pins;
	for (int input = 0; input < I8085_INPUTS; input++)
		if ((bus->board->irq[input].part != PART_NONE || (sources & BIT(input))) &&
		    i8085_accepts(&bus->cpu, input))
			return false;
	return true;
}

/* The next clock at which a timer that counts the CPU's clocks may stop; 0 if it has. */
static uint64_t timer_end(struct bus *bus, struct slot *slot)
{
	if (slot->change <= bus->cpu.clocks) {
		exchange(bus, slot, bus->cpu.clocks, NULL, 0);
		slot->last_changes++;
	}
	if (!slot->plan->divider || slot->change == NEVER)
		return 0;
	return slot->last_changes <= LAST_CHANGES_MAX ? slot->change : NEVER;
}

bool bus_finished(struct bus *bus, uint64_t *until)
{
	uint64_t ends[BOARD_SLOTS + 3];
	bool finished = true;
	struct slot *slot;
	size_t count = 0;

	if (!bus_halted_for_good(bus))
		return false;

	bus_for_each_slot(bus, slot)
		ends[count++] = timer_end(bus, slot);
	if (bus->tty && bus->tty->printing) {
		teletype_advance(bus->tty, bus->cpu.clocks);
		ends[count++] = bus->tty->printing ? bus->tty->sample_time : 0;
	}
	if (bus->stimulus && bus->stimulus->next.time != NEVER)
		ends[count++] = bus->stimulus->next.time;
	if (bus->devices.wake != NEVER)
		ends[count++] = bus->devices.wake;

	while (count--) {
		if (ends[count]) {
			*until = MIN(*until, ends[count]);
			finished = false;
		}
	}
	return finished;
}
