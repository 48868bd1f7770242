/* SPDX-License-Identifier: GPL-2.0-only */
/* A board at work: the CPU, and everything on its pins. */
#ifndef MCS85_RUN_BUS_H
#define MCS85_RUN_BUS_H

#include "tools/run/devices.h"
#include "tools/run/i8279.h"
#include "tools/run/mistakes.h"
#include "tools/run/slot.h"
#include "tools/run/stimulus.h"
#include "tools/run/teletype.h"
#include "tools/run/waveform.h"

/*
 * The most clocks between two calls of bus_sync(). It bounds how late the CPU
 * sees a pin that others drive.
 */
#define BUS_SYNC_MAX	1000

#define BUS_FLOATING	0xff	/* what a read gives where nothing answers */

/**
 * struct bus - too large for the stack; starts zeroed
 * @cpu: the 8085
 * @board: the circuit
 * @slot: the chips
 * @filled: those of @slot that have a chip, and then NULL
 * @watch: for each interrupt input, the watch that gives its edges, or NULL
 * @wired: a wire leads to some chip, so any change may reach any pin
 * @moves_time: a local chip runs on a clock of its own, so its time follows the CPU
 * @kdc: the keypad's controller, if the board has one
 * @tty: the teletype, or NULL; the caller sets it
 * @stimulus: what is played on the pins, or NULL; the caller sets it before bus_open()
 * @devices: the dialogues; the caller opens them, and bus_start_devices() starts them
 * @waveform: where the pins are recorded, or NULL; see bus_record()
 * @pace: when each clock is due in wall time
 * @mistakes: the warnings; the caller sets it up
 * @watchpoints: the debugger's, or NULL
 * @event: the next clock at which @stimulus or @devices act, or @waveform needs a look; or NEVER
 * @played_sid: the level that bus_drive() has given SID
 * @sod: the level of SOD
 * @vect_end: the clock at which the last pulse of the VECT INTR key ends
 * @plain: plain RAM and ROM, at the pages that the board says
 * @failed: the run is over
 * @undefined: that is because the CPU has met an undefined opcode
 * @err: the cause
 */
struct bus {
	struct i8085 cpu;
	const struct board *board;
	struct slot slot[BOARD_SLOTS];
	struct slot *filled[BOARD_SLOTS + 1];
	struct mcs85_watcher *watch[I8085_INPUTS];
	bool wired;
	bool moves_time;
	struct i8279 kdc;
	struct teletype *tty;
	struct stimulus *stimulus;
	struct devices devices;
	struct waveform *waveform;
	struct pace pace;
	struct mistakes mistakes;
	struct watchpoints *watchpoints;
	uint64_t event;
	bool played_sid;
	bool sod;
	uint64_t vect_end;
	uint8_t plain[I8085_MEM_SIZE];
	bool failed;
	struct error err;
	bool undefined;
};

/* @slot is a variable of the caller's, of type struct slot *. */
#define bus_for_each_slot(bus, slot) \
	for (size_t slot##_index = 0; ((slot) = (bus)->filled[slot##_index]); slot##_index++)

/*
 * These return 0, or -1 as the library does. bus_open() gets the chips
 * and changes none; bus_power_on() then loads and resets them. Call bus_close()
 * whether they worked or not.
 */
int bus_open(struct bus *bus, const struct board *board);
int bus_power_on(struct bus *bus, const struct program *program);
int bus_reset(struct bus *bus);
void bus_close(struct bus *bus);

/* After the reset, and after bus_record(). It may set bus->failed. */
void bus_start_devices(struct bus *bus);

/* End the run, for the library's last error. */
void bus_fail(struct bus *bus);

/* Between these, @waveform gets every change of a pin. Both may set bus->failed. */
void bus_record(struct bus *bus, struct waveform *waveform, FILE *file);
void bus_end_record(struct bus *bus);

/*
 * Let the CPU do what one i8085_run() does on its way to clock @until, and
 * bring its inputs up to date. This and the calls below may set bus->failed.
 */
void bus_advance(struct bus *bus, uint64_t until);

/* Like that, but the CPU stands still and only the clock goes on. */
void bus_idle(struct bus *bus, uint64_t until);

/* Give the chips every clock so far, and hear what others have done to them. */
void bus_sync(struct bus *bus);

/*
 * While the CPU stands still: record what others do, until @fd can be read. False if
 * a signal has come, or the recording has failed.
 */
bool bus_wait_for_input(struct bus *bus, int fd);

/*
 * The pins of the chip in the slot @part, or of the CPU if that is PART_NONE.
 * @record->time is a clock by which nothing else is still due.
 */
void bus_drive(struct bus *bus, unsigned int part, const struct wave_record *record);
uint32_t bus_sense(struct bus *bus, unsigned int part);

/* A key of the 8279, and the VECT INTR key */
void bus_press(struct bus *bus, uint8_t key);
void bus_press_vect(struct bus *bus);

/* Whether the CPU has halted, and nothing on the board could ever wake it */
bool bus_halted_for_good(const struct bus *bus);

/*
 * Whether, in addition, nothing else still needs its clocks. If that may become
 * true before clock *@until, *@until is brought forward to there.
 */
bool bus_finished(struct bus *bus, uint64_t *until);

/* For decoder.c: run cycles on a chip now, after all that was due before. */
void bus_access(struct bus *bus, struct slot *slot, struct mcs85_op *cycles, size_t count);

/* For decoder.c: a cycle of the 8279. Reading returns the byte. */
uint8_t bus_access_keypad(struct bus *bus, uint16_t addr, bool write, uint8_t data);

#endif /* MCS85_RUN_BUS_H */
