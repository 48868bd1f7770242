/* SPDX-License-Identifier: MIT */
/*
 * libmcs85 - virtual Intel 8155, 8156, 8355 and 8755 chips
 *
 * A board holds chips. It is either the kernel's, whose chips belong to the
 * mcs85 module and are shared by the whole system, or local: the same circuit
 * inside this process, with no module, no root and no gpiochips. The calls are
 * the same for both. Structures, limits and constants that are not defined here
 * come from <mcs85.h>, which explains their fields.
 *
 * The library prints nothing and installs no signal handler. A call that fails
 * returns -1, NULL or an empty pin mask, sets errno and mcs85_error(), and has
 * changed nothing unless its description says otherwise. Any call may give EINVAL
 * for an argument that is out of range, and ENOMEM. A call on a chip gives ENODEV
 * once the chip has been destroyed, and EBADF if it would change the chip through
 * a read-only handle. A call that only one kind of board can do gives EOPNOTSUPP
 * on the other.
 *
 * In a pin mask, bit n is pin n. Times are nanoseconds. A negative timeout
 * means no limit.
 */
#ifndef LIBMCS85_H
#define LIBMCS85_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <mcs85.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * DOC: Handles and threads
 *
 * Handles are opaque, and may be closed in any order. Closing NULL does nothing.
 *
 * Every call is safe from several threads at once, on the same handle too, with
 * these exceptions: nothing else may be using a handle while it is closed or
 * freed, a struct mcs85_config while it is set, or a trace while it runs.
 * Do not call the library from a signal handler, or cancel a thread that is
 * inside it. Local boards share nothing with one another. A child of fork() may
 * use and close the handles that it inherits, but the kernel's chips stay its
 * parent's, and go with it. fork() waits for calls that are busy.
 */
struct mcs85_board;
struct mcs85_config;
struct mcs85_chip;
struct mcs85_watcher;
struct mcs85_player;
struct mcs85_trace;
struct mcs85_dialogue;

/* The library's version, such as "1.1.0". */
const char *mcs85_version(void);

/*
 * Why the call that has just failed in this thread did so: one sentence in English,
 * with the file and line if there is one. It is valid until the thread's next call.
 */
const char *mcs85_error(void);

/* DOC: Boards */

/* Open the kernel's board. ENODEV if the module is not loaded. */
struct mcs85_board *mcs85_board_open(void);

/* Make a local board, with no chips. */
struct mcs85_board *mcs85_board_open_local(void);

/*
 * Destroy the chips that were made through this handle and not kept, even those whose
 * lines are in use, and free it. Handles of chips, watchers and players stay valid.
 * Returns 0.
 */
int mcs85_board_close(struct mcs85_board *board);

/* Whether the board is local. */
bool mcs85_board_is_local(const struct mcs85_board *board);

/*
 * DOC: Time
 *
 * The kernel's board runs on CLOCK_MONOTONIC. A local board's time starts at 0,
 * and moves only in mcs85_board_sleep() and in a call on a watcher or a player
 * that has to wait. Those take no longer than the work needs, and deliver every
 * edge of an internal clock, however fast it is. Local time ends at
 * MCS85_LOCAL_TIME_MAX, after some 73 years; a call that would pass that gives
 * EOVERFLOW.
 */
#define MCS85_LOCAL_TIME_MAX	(1ULL << 61)

/* The board's time. */
uint64_t mcs85_board_now(struct mcs85_board *board);

/* Let time pass. EINTR if a signal handler ran; some of it may have passed. */
int mcs85_board_sleep(struct mcs85_board *board, uint64_t ns);

/*
 * Local boards only: the next time at which a timer's edge or a played record may
 * reach a watcher, a timer strobes or resets a chip, or a player's queue goes down
 * to half or to nothing. No watcher gets a record before then unless you change
 * something. EDEADLK if there is no such time.
 */
int mcs85_board_next_edge(struct mcs85_board *board, uint64_t *time_ns);

/* DOC: Finding chips */

/*
 * What anybody may know about a chip, without permission to open it. The
 * structure may grow at its end.
 */
struct mcs85_entry {
	uint32_t size;				/* bytes filled in */
	uint32_t type;				/* MCS85_TYPE_* */
	uint32_t clock_hz;			/* 0: external, or a ROM */
	uint32_t gpio;				/* MCS85_GPIO_* */
	char name[MCS85_NAME_SIZE];
	char pins_gpiochip[MCS85_NAME_SIZE];	/* "gpiochipN", or "" */
	char cpu_gpiochip[MCS85_NAME_SIZE];
};

/*
 * The names of all chips, in the order of strverscmp(), and then NULL. One
 * free() releases the array and the names.
 */
char **mcs85_board_list(struct mcs85_board *board);

/*
 * Describe a chip. Pass sizeof(*entry) as @size; bytes that this version of the
 * library does not know are zeroed. ENOENT if there is no such chip.
 */
int mcs85_board_lookup(struct mcs85_board *board, const char *name,
		       struct mcs85_entry *entry, size_t size);

/*
 * DOC: Layouts
 *
 * A layout lets a chip's pins gpiochip pass for that of another board. It is
 * fixed when the chip is made. A chip with no such gpiochip, as on a local board,
 * has its layout all the same: the names find its pins, and the hogs drive them.
 * <mcs85.h> defines struct mcs85_layout. Labels and names may repeat.
 */

/*
 * NULL if @text may be a label, a line's name or a consumer: it has at most
 * MCS85_GPIO_NAME_MAX characters, all printable ASCII. Otherwise the reason, as
 * English that can follow the text.
 */
const char *mcs85_gpio_name_fault(const char *text);

/* NULL if a chip of this @type can have the layout. Otherwise the reason, in English. */
const char *mcs85_layout_fault(const struct mcs85_layout *layout, unsigned int type);

/*
 * The number of the pin whose line was given this name. Letter case counts only
 * if some line has the name exactly. Errors:
 *  ENOENT	no line has the name; or an 8155 has a pin or port of that name
 *  ENOTUNIQ	several lines have it
 */
int mcs85_layout_find(const struct mcs85_layout *layout, const char *name);

/* DOC: Making and destroying chips */

/*
 * NULL if a chip may have this name. Otherwise the reason, as English that can
 * follow the name: "does not start with a letter". Calls that are given such a
 * name fail with ENAMETOOLONG or EINVAL.
 */
const char *mcs85_name_fault(const char *name);

/*
 * Settings for new chips. The defaults are an internal clock of 3072000 Hz and,
 * on the kernel's board, the pins gpiochip.
 */
struct mcs85_config *mcs85_config_new(void);
void mcs85_config_free(struct mcs85_config *config);

/* A rate up to MCS85_CLOCK_HZ_MAX, or MCS85_CLOCK_EXTERNAL. A ROM ignores it. */
int mcs85_config_set_clock(struct mcs85_config *config, uint32_t hz);

/* Which gpiochips to make, as MCS85_GPIO_* bits. */
int mcs85_config_set_gpio(struct mcs85_config *config, unsigned int gpio);

/* Take a copy of a layout. It is checked when a chip is made. */
int mcs85_config_set_layout(struct mcs85_config *config, const struct mcs85_layout *layout);

/*
 * Make a chip of a @type such as 8155 or MCS85_TYPE_HEADER. @config may be NULL. It lasts
 * until it is destroyed, @board is closed, or the process execs or ends in any way. Errors:
 *  EACCES	only root makes the kernel's chips
 *  EEXIST	the name is taken
 *  EINVAL	mcs85_layout_fault() finds one in the layout of @config
 *  ENOSPC	there are MCS85_CHIPS_MAX chips, or no GPIO numbers are left
 *  ENXIO	/dev/mcs85-control is missing
 *  EOPNOTSUPP	@config asks a local board for a gpiochip
 */
int mcs85_board_create(struct mcs85_board *board, const char *name, unsigned int type,
		       const struct mcs85_config *config);

/*
 * The kernel's board only: let a chip that was made through this handle outlive
 * it. ENOENT if it was not, or is kept already.
 */
int mcs85_board_keep(struct mcs85_board *board, const char *name);

/*
 * Wait until udev has set the permissions of a new chip's nodes, and made its
 * links in /dev/mcs85. Its maker can use it without that. A local board has
 * nothing to wait for. ENOENT if there is no such chip, ETIMEDOUT or EINTR.
 */
int mcs85_board_wait_udev(struct mcs85_board *board, const char *name, int64_t timeout_ns);

/*
 * Destroy a chip, whoever made it. Its wires go, and its pins leave their nets.
 * Open handles, watchers, players and mappings do not prevent that. Errors:
 *  EACCES	only root destroys the kernel's chips
 *  EBUSY	a GPIO line, an interrupt or another module holds the chip
 *  ENOENT	there is no such chip
 *  ENOMEDIUM	it was not made by this library, and configfs is not mounted
 *  EPERM	it comes from the module's parameter, and lasts until rmmod
 */
int mcs85_board_destroy(struct mcs85_board *board, const char *name);

/*
 * Destroy the chips that this process made through this handle and has not kept.
 * If some cannot go, the others still do, the error is that of
 * mcs85_board_destroy(), and the call can be repeated.
 */
int mcs85_board_clear(struct mcs85_board *board);

/* DOC: Opening a chip */

#define MCS85_OPEN_READ_ONLY	(1U << 0)

/*
 * Open a chip; @flags is 0 or MCS85_OPEN_READ_ONLY. Each handle has its own ALE
 * latch. Errors:
 *  EACCES	no permission; the group mcs85 has it
 *  ENOENT	there is no such chip
 *  ENXIO	the chip exists, but its node in /dev does not
 */
struct mcs85_chip *mcs85_chip_open(struct mcs85_board *board, const char *name,
				   unsigned int flags);

/* Close the handle. The chip stays. */
void mcs85_chip_close(struct mcs85_chip *chip);

/* The chip's name, type, sizes and features. Valid until the handle is closed. */
const struct mcs85_info *mcs85_chip_info(const struct mcs85_chip *chip);

/*
 * The layout that the chip was made with, and zeros after each text. It can go
 * straight to mcs85_config_set_layout(). ENOENT if sysfs is not mounted.
 */
int mcs85_chip_layout(const struct mcs85_chip *chip, struct mcs85_layout *layout);

/*
 * Claim the chip until this handle is closed, as mcs85run does. Like flock(), it
 * only keeps out those who ask too: they get EWOULDBLOCK.
 */
int mcs85_chip_claim(struct mcs85_chip *chip);

/* The kernel's board only: the descriptor of the chip's node. Do not close it. */
int mcs85_chip_fd(const struct mcs85_chip *chip);

/*
 * DOC: Names
 *
 * Look names up once, and keep the result. Letter case does not matter, and "-"
 * and "_" are the same. ENOENT if the chip has nothing of that name.
 */

/*
 * The mask of a pin (PA0-PA7, PB0-PB7, PC0-PC5, TIMER_IN, TIMER_OUT, RESET), a
 * handshake pin (INTR_A, BF_A, STB_A, and the same for B) or a port (PA, PB, PC).
 * A header has P0, P1 and so on. The first call also takes a line's name.
 */
uint32_t mcs85_chip_pins(const struct mcs85_chip *chip, const char *name);
uint32_t mcs85_type_pins(unsigned int type, const char *name);

/* The address of cmd, status, pa, pb, pc, timer-lo, timer-hi, ddra or ddrb. */
int mcs85_chip_register(const struct mcs85_chip *chip, const char *name);
int mcs85_type_register(unsigned int type, const char *name);

/* The name of pin number @pin, such as "PC0". */
const char *mcs85_type_pin_name(unsigned int type, unsigned int pin);

/* DOC: Registers */

/*
 * An I/O cycle, with its side effects; reading returns the byte. The chip ignores
 * the bits of the 16-bit @address that it does not decode.
 */
int mcs85_chip_read(struct mcs85_chip *chip, unsigned int address);
int mcs85_chip_write(struct mcs85_chip *chip, unsigned int address, unsigned int value);

/* Reset the chip, without a pulse on its RESET pin. Memory stays. */
int mcs85_chip_reset(struct mcs85_chip *chip);

/*
 * The whole chip at one instant, with no side effect. Pass sizeof(*state) as
 * @size, since the structure may grow.
 */
int mcs85_chip_state(struct mcs85_chip *chip, struct mcs85_state *state, size_t size);

/*
 * DOC: Memory
 *
 * A range that goes past the memory is refused whole, with EINVAL. Writing an
 * 8355 gives EROFS. Writing an 8755 programs it, which only clears bits.
 */

/* One byte; peeking returns it. */
int mcs85_chip_peek(struct mcs85_chip *chip, unsigned int address);
int mcs85_chip_poke(struct mcs85_chip *chip, unsigned int address, unsigned int value);

/* Exactly @size bytes, in one step. */
int mcs85_chip_read_memory(struct mcs85_chip *chip, size_t address, void *data, size_t size);
int mcs85_chip_write_memory(struct mcs85_chip *chip, size_t address, const void *data,
			    size_t size);

/*
 * Replace a ROM's whole image; bytes past @size become 0xff. EFBIG if it is too
 * large, and EOPNOTSUPP on an 8155 or 8156.
 */
int mcs85_chip_load(struct mcs85_chip *chip, const void *image, size_t size);

/*
 * The chip's memory itself, for an emulator. It is valid until the handle is
 * closed, even if the chip is destroyed. Store into it only if it is RAM and the
 * handle is not read-only.
 */
uint8_t *mcs85_chip_map(struct mcs85_chip *chip);

/*
 * DOC: Pins
 *
 * Each pin has a switch and a pull. While neither the chip, a GPIO program nor a wire
 * drives it, it has the level of its switch if that is closed, and else of its pull.
 */

/* Close the switches of the pins in @mask, in one step, to their bits in @levels. */
int mcs85_chip_drive(struct mcs85_chip *chip, uint32_t mask, uint32_t levels);

/* Open them, as "drive ... z" does. */
int mcs85_chip_release(struct mcs85_chip *chip, uint32_t mask);

/* Pull those pins up whose bits in @levels are 1, and the others down. EBUSY on a net. */
int mcs85_chip_pull(struct mcs85_chip *chip, uint32_t mask, uint32_t levels);

/* Returns the level of every pin, as a mask. */
int mcs85_chip_sense(struct mcs85_chip *chip);

/*
 * Drive or sense a pin or port as a number: bit 0 of the value is the lowest
 * pin in @pins. EINVAL if @pins is empty, or @value does not fit.
 */
int mcs85_chip_set_pins(struct mcs85_chip *chip, uint32_t pins, uint32_t value);
int mcs85_chip_get_pins(struct mcs85_chip *chip, uint32_t pins);

/*
 * DOC: Clocks
 *
 * A ROM has no timer, and gives EOPNOTSUPP.
 */

/*
 * Give the timer an internal clock of up to MCS85_CLOCK_HZ_MAX, or
 * MCS85_CLOCK_EXTERNAL. EBUSY for a rate while TIMER_IN has a wire or a net.
 */
int mcs85_chip_set_clock(struct mcs85_chip *chip, uint32_t hz);

/*
 * The same, but only until this handle is closed or the process ends, by SIGKILL too.
 * The chip then gets its old rate back, unless somebody has set its clock or connected
 * TIMER_IN meanwhile.
 */
int mcs85_chip_borrow_clock(struct mcs85_chip *chip, uint32_t hz);

/*
 * Give an external clock any number of pulses; EBUSY with an internal one. It takes
 * as long as the edges that act on chips need, and goes on after a signal. For a TICK
 * that a signal stops, with the clocks that are left, use mcs85_chip_run(). If another
 * thread or program sets a clock meanwhile, some pulses have been given.
 */
int mcs85_chip_tick(struct mcs85_chip *chip, uint64_t clocks);

/* DOC: Operations and batches */

/*
 * Run any operation of <mcs85.h>, with its results in place. The raw bus cycles
 * ALE, RD, WR and IOR go through here.
 */
int mcs85_chip_run(struct mcs85_chip *chip, struct mcs85_op *op);

/*
 * Check up to MCS85_BATCH_MAX operations (E2BIG), and then run them in order.
 * Each group of MCS85_BATCH_GROUP is atomic, unless a long TICK in it goes in
 * pieces. On failure too, *@done is how many
 * ran, and *@failed is the index of the one that caused the error, or @count.
 * Either pointer may be NULL.
 */
int mcs85_chip_batch(struct mcs85_chip *chip, struct mcs85_op *ops, size_t count,
		     size_t *done, size_t *failed);

/* DOC: Wires */

/*
 * Wire a run of neighbouring pins to another of the same width, all or none.
 * @flags is 0 or MCS85_WIRE_INVERT. @src may be read-only. Errors:
 *  EBUSY	a destination has a wire or a net, or is TIMER_IN with an
 *		internal clock
 *  EINVAL	the masks are no such runs, or a destination is TIMER_OUT
 *  ELOOP	wires alone would form a loop, or too long a row of timers
 *  ENOSPC	wires and nets would join more than MCS85_BOARD_CHIPS_MAX chips
 *  EXDEV	one chip is on a local board, and the other is not on that board
 */
int mcs85_chip_wire(struct mcs85_chip *src, uint32_t src_pins, struct mcs85_chip *dst,
		    uint32_t dst_pins, unsigned int flags);

/* Remove the wires that lead to a run of pins. ENOENT if one of them has none. */
int mcs85_chip_unwire(struct mcs85_chip *chip, uint32_t pins);

/*
 * Fill in src_name, src_pin and flags of the wire that leads to pin number @pin.
 * ENOENT if there is none.
 */
int mcs85_chip_get_wire(struct mcs85_chip *chip, unsigned int pin, struct mcs85_wire *wire);

/*
 * DOC: Nets
 *
 * A net joins pins both ways, and has a resistor. struct mcs85_net in <mcs85.h>
 * has the rules for its level.
 */

/* Pin number @pin of a chip */
struct mcs85_pin {
	struct mcs85_chip *chip;
	unsigned int pin;
};

/*
 * Make one net, in one step, of @count pins and of the nets that any of them are
 * on. @flags is 0 or MCS85_NET_PULL_DOWN. Errors:
 *  EBUSY	a pin has a wire, is on a net with the other pull, or is TIMER_IN
 *		with an internal clock
 *  EINVAL	there is no such pin, or the net would have two TIMER_OUTs
 *  ENOSPC	the net would have more than MCS85_NET_PINS_MAX pins, or wires
 *		and nets would join more than MCS85_BOARD_CHIPS_MAX chips
 *  EXDEV	one chip is on a local board, and another is not on that board
 */
int mcs85_net_join(const struct mcs85_pin *pins, size_t count, unsigned int flags);

/* Take pin number @pin off its net. ENOENT if it is on none. */
int mcs85_chip_leave_net(struct mcs85_chip *chip, unsigned int pin);

/*
 * Returns how many other pins are on the net of pin number @pin, and fills in the
 * name and pin of the first @room of them. *@flags gets the net's, unless @flags
 * is NULL. ENOENT if the pin is on no net.
 */
int mcs85_chip_get_net(struct mcs85_chip *chip, unsigned int pin, struct mcs85_net_pin *others,
		       size_t room, unsigned int *flags);

/* DOC: Watches */

/*
 * Record every later change in which a pin of @rising rises or one of @falling
 * falls. The queue holds @queue_size records, 1 to MCS85_WATCH_QUEUE_MAX; changes
 * that find it full are counted. ENOSPC if the chip has MCS85_WATCHES_MAX
 * watchers, or the board's queues would exceed MCS85_WATCH_RECORDS_MAX.
 */
struct mcs85_watcher *mcs85_chip_watch(struct mcs85_chip *chip, uint32_t rising,
				       uint32_t falling, size_t queue_size);
void mcs85_watcher_close(struct mcs85_watcher *watcher);

/* The time, the clock count and the pins' levels when the watch began. */
const struct mcs85_event *mcs85_watcher_start(const struct mcs85_watcher *watcher);

/*
 * Take up to @room records, waiting at most @timeout_ns for the first. Returns
 * how many, or 0 if the time ran out. A local board does not wait for other
 * threads: it moves its time to the first record, or by the timeout. Some time
 * may have passed after an error too:
 *  EDEADLK	local, with no timeout: no timer is running that could end the wait
 *  EINTR	a signal handler ran
 *  ENODEV	the chip has been destroyed, and every record has been read
 */
int mcs85_watcher_read(struct mcs85_watcher *watcher, struct mcs85_event *events, size_t room,
		       int64_t timeout_ns);

/* The kernel's board only: a descriptor for poll(). Do not close it. */
int mcs85_watcher_fd(const struct mcs85_watcher *watcher);

/*
 * DOC: Players
 *
 * A player is a stimulus: a queue of struct mcs85_record, each of which acts as
 * mcs85_chip_drive() at exactly its instant. A local board does not wait for other
 * threads: it moves its time until the wait is over, or by the timeout. The two
 * calls that wait can fail with these, after some time has passed:
 *  EDEADLK	local, with no timeout: nothing is running that could end the wait
 *  EINTR	a signal handler ran
 */

/*
 * Make a player whose instants are the board's times (MCS85_AXIS_TIME) or the
 * chip's clock counts (MCS85_AXIS_CLOCKS; EOPNOTSUPP on a ROM). The queue holds
 * @queue_size records, 1 to MCS85_STIMULUS_QUEUE_MAX. ENOSPC if the chip has
 * MCS85_STIMULI_MAX players, or the board's queues would exceed
 * MCS85_STIMULUS_RECORDS_MAX.
 */
struct mcs85_player *mcs85_chip_play(struct mcs85_chip *chip, unsigned int axis,
				     size_t queue_size);

/* The records that have not acted are dropped. */
void mcs85_player_close(struct mcs85_player *player);

/* The instant, on its axis, at which the player was made. */
uint64_t mcs85_player_start(const struct mcs85_player *player);

/*
 * Queue up to INT_MAX records, waiting at most @timeout_ns in all for room.
 * Returns how many were queued: fewer than @count if the time ran out, or if an
 * error came after the first. EINVAL for a record that is earlier than the one
 * before it, or that has a pin which the chip lacks.
 */
int mcs85_player_write(struct mcs85_player *player, const struct mcs85_record *records,
		       size_t count, int64_t timeout_ns);

/*
 * Wait at most @timeout_ns until every queued record has acted. Returns 1 if they
 * have, and 0 if the time ran out. ENODEV if the chip was destroyed before that, and
 * EPERM if root has bound a driver to its pins.
 */
int mcs85_player_wait(struct mcs85_player *player, int64_t timeout_ns);

/* How many records have acted, and how many of them late. Works on a destroyed chip too. */
int mcs85_player_progress(struct mcs85_player *player, struct mcs85_progress *progress);

/* The kernel's board only: a descriptor for poll(). Do not close it. */
int mcs85_player_fd(const struct mcs85_player *player);

/*
 * DOC: Snapshots
 *
 * A struct mcs85_snapshot is all that a chip needs to go on from an instant, on
 * either kind of board. Its field fd is not used here. Both calls take @count
 * chips, with a snapshot for each, and act on all at one instant. Errors:
 *  ENOSPC	@count is more than MCS85_BOARD_CHIPS_MAX
 *  EXDEV	one chip is on a local board, and another is not on that board
 */

/* The handles may be read-only. After a failure, @snapshots hold nothing of use. */
int mcs85_chips_save(struct mcs85_chip *const *chips, struct mcs85_snapshot *snapshots,
		     size_t count);

/*
 * Wires, nets, watchers and players stay as they are. A new wire is an edge, so
 * connect first and then restore. Errors:
 *  EBUSY	an internal clock, while TIMER_IN has a wire or a net
 *  EINVAL	a snapshot is impossible or of another type, or a chip comes twice
 */
int mcs85_chips_restore(struct mcs85_chip *const *chips, const struct mcs85_snapshot *snapshots,
			size_t count);

/* Whether a chip of the snapshot's type can be in this state. */
bool mcs85_snapshot_is_possible(const struct mcs85_snapshot *snapshot);

/*
 * DOC: Files
 *
 * These calls are mcs85ctl's commands of the same names, and mcs85ctl(1) has the
 * formats and their limits. The path "-" is standard input or output. A file with
 * a fault gives EINVAL; one that cannot be read or written, the system's errno.
 */

/*
 * How a call that may take long talks to its caller. Either function may be NULL,
 * and so may the pointer to the whole.
 *
 * @warn gets a message that does not fail the call, such as "warning: ...".
 * @go_on is asked before anything changes, and then after each signal and about
 * ten times a second. If it returns false, the call ends with EINTR. @done is how
 * much of @total is over; both are 0 if that is not known.
 */
struct mcs85_hooks {
	void (*warn)(void *data, const char *text);
	bool (*go_on)(void *data, uint64_t done, uint64_t total);
	void *data;
};

/*
 * DOC: Kernel drivers
 *
 * The kernel's board only (EOPNOTSUPP), and as root (EACCES). drivers.md in the manual
 * has the drivers, their properties and the limits.
 */

/*
 * Make a device @name, and return once the driver of the device-tree binding @driver has
 * probed it. Each of @properties is [CHILD/]PROPERTY[=VALUE], such as "gpios=pi.GPIO4".
 * @flags is 0 or MCS85_BIND_SHARED. @hooks is warned of properties that no driver read.
 * The device lasts as a chip does. A failure leaves nothing; beside the probe's own errors:
 *  EBUSY	somebody has one of the lines
 *  EEXIST	the name is taken
 *  EINVAL	a property is malformed, missing or past its limit
 *  ENOENT	there is no such chip, line or driver
 *  EPERM	a wire or net that is not root's leads to one of the lines
 */
int mcs85_board_bind(struct mcs85_board *board, const char *name, const char *driver,
		     const char *const *properties, size_t count, unsigned int flags,
		     const struct mcs85_hooks *hooks);

/* Take a device away, whoever made it. ENOENT if there is none of that name. */
int mcs85_board_unbind(struct mcs85_board *board, const char *name);

/* As mcs85_board_keep(), for a device. Keep its chips too. */
int mcs85_board_keep_device(struct mcs85_board *board, const char *name);

/* A bound device. The structure may grow at its end. */
struct mcs85_device {
	char name[MCS85_NAME_SIZE];
	char driver[MCS85_PROPERTY_NAME_MAX + 1];
	char path[96];				/* its directory in /sys */
	uint32_t flags;				/* MCS85_BIND_* */
	char properties[MCS85_PROPERTIES_SIZE];	/* a newline after each */
};

/*
 * All devices, in the order of their names, and then NULL. Anybody may ask, and a local
 * board has none. One free() releases the array and the devices.
 */
struct mcs85_device **mcs85_board_devices(struct mcs85_board *board);

/* DOC: Memory images */

/* How to read a file that does not say what it is; at most one of these. */
#define MCS85_IMAGE_RAW		(1U << 0)	/* its own bytes */
#define MCS85_IMAGE_HEX		(1U << 1)	/* hexadecimal numbers */
#define MCS85_IMAGE_DECIMAL	(1U << 2)	/* decimal ones */

/*
 * What @address is; at most one of these. With neither it is not used, and the data
 * must lie in one aligned window of the memory's size.
 */
#define MCS85_IMAGE_BASE	(1U << 3)	/* the memory's own address */
#define MCS85_IMAGE_OFFSET	(1U << 4)	/* the same, and data outside is left out */

/*
 * Read Intel HEX, S-records, numbers in text, or raw binary into @memory, whose
 * @size is a power of two up to 65536. Gaps stay as they are. Unless @start is NULL,
 * it gets the file's start address, or -1 if there is none.
 */
int mcs85_image_read(const char *path, unsigned int flags, uint32_t address, uint8_t *memory,
		     size_t size, int64_t *start);

/* The same into a chip. Gaps become 0xff in a ROM. */
int mcs85_chip_load_file(struct mcs85_chip *chip, const char *path, unsigned int flags,
			 uint32_t address);

/* DOC: Waveforms */

/* The axis; with neither it is time, unless the file says that it counts clocks. */
#define MCS85_PLAY_TIME		(1U << 0)
#define MCS85_PLAY_CLOCKS	(1U << 1)	/* a microsecond is one clock */

/* With MCS85_PLAY_CLOCKS and an external clock: give the pulses too. */
#define MCS85_PLAY_TICK		(1U << 2)

/* All zero gives the defaults. The structure may grow at its end. */
struct mcs85_play {
	const char *const *maps;	/* "SIGNAL=PIN", and then NULL */
	const char *timescale;		/* such as "1us", if the file has none */
	double speed;			/* 0.000001 to 1000000 */
	uint32_t repeat;		/* how often to play the file */
	uint32_t flags;			/* MCS85_PLAY_* */
};

/*
 * Check a whole VCD or CSV file, drive the chip's pins from it, and return when it
 * has ended. @options may be NULL; pass sizeof(*options) as @size. After these
 * errors the pins stay as they are by then:
 *  EDEADLK	local: nothing clocks the chip
 *  EINTR	@hooks said so
 *  ETIME	some changes were late, or the chip slipped
 */
int mcs85_chip_play_file(struct mcs85_chip *chip, const char *path,
			 const struct mcs85_play *options, size_t size,
			 const struct mcs85_hooks *hooks);

/*
 * Begin a VCD file of all pins of up to 64 chips of @board. @axis is MCS85_AXIS_TIME,
 * or MCS85_AXIS_CLOCKS for one chip. The board and the chips must stay open until
 * the trace is closed. Up to MCS85_WATCH_QUEUE_MAX changes of each chip can wait
 * for mcs85_trace_run() to write them. A child of fork() cannot write to its parent's file.
 */
struct mcs85_trace *mcs85_trace_open(struct mcs85_board *board, struct mcs85_chip *const *chips,
				     size_t count, const char *path, unsigned int axis);

/*
 * Write the changes until @duration_ns after the trace began, and move a local
 * board's time there. If @hooks say to stop, it writes those up to the present,
 * and that is no error. Errors:
 *  EDEADLK	local, with no limit: no pin will change again
 *  ERANGE	the axis is clocks, and a restore has put their count back
 */
int mcs85_trace_run(struct mcs85_trace *trace, int64_t duration_ns,
		    const struct mcs85_hooks *hooks);

/*
 * End the file where the last run ended, and free the handle in any case. Errors:
 *  ENOBUFS	changes were lost; the file's wire LOST shows where
 *  ETIME	a chip slipped behind real time, so the times are wrong
 */
int mcs85_trace_close(struct mcs85_trace *trace, const struct mcs85_hooks *hooks);

/*
 * DOC: Dialogues
 *
 * A dialogue is what a device outside the pins does: it waits for the program, and
 * answers. mcs85-dialogue(5) has its file and limits. Open it, start it, run the program,
 * finish it, and close it. The library keeps its queue filled meanwhile, on the kernel's
 * board from a thread if need be. A child of fork() can only close one of that board.
 *
 * A dialogue that has failed stays so. Each call below then gives the first cause, in a
 * sentence with the file, the line and the levels seen:
 *  EBADMSG	a check failed. After a "sense" the device goes on, but senses nothing more. A
 *		"never" stops it, and on the last line can fail it even after its end.
 *  ELOOP	more than MCS85_INSTANT_STEPS_MAX steps came at one instant
 *  ENODATA	this process was too late with the next steps
 *  ENODEV	the chip has been destroyed
 *  EPERM	root has bound a driver to its pins
 *  EPROTO	it was unfinished at mcs85_dialogue_finish()
 *  ETIME	the chip slipped behind real time
 *  ETIMEDOUT	it did not end within its timeout
 */
#define MCS85_REPEAT_FOREVER	UINT64_MAX
#define MCS85_SENSED_MAX	1048576

/* What a step "sense" saw */
struct mcs85_sensed {
	uint64_t when;		/* the board's time, or the chip's clock count */
	uint32_t line;
	uint32_t pins;		/* a mask */
	uint32_t value;		/* bit 0 is the lowest of @pins */
	uint32_t checked;	/* 1 if the step has "==" */
};

/*
 * All zero gives the defaults. The structure may grow at its end.
 *
 * @sensed gets each value, in order, during the calls on this dialogue. If thousands pile
 * up between those, it gets them in the library's thread, or within any call on a local
 * board. So it must not call the library. Without it, use mcs85_dialogue_read().
 */
struct mcs85_answer {
	const char *text;	/* the steps themselves; no file is read */
	const char *name;	/* for messages, in place of the path */
	uint64_t repeat;	/* how many rounds, or MCS85_REPEAT_FOREVER */
	uint64_t timeout_ns;	/* the board's time for all of them */
	void (*sensed)(void *data, const struct mcs85_sensed *value);
	void *data;
};

/*
 * Read and check a whole dialogue. No pin moves yet. @options may be NULL; pass
 * sizeof(*options) as @size. The chip must stay open until the dialogue is closed.
 */
struct mcs85_dialogue *mcs85_dialogue_open(struct mcs85_chip *chip, const char *path,
					   const struct mcs85_answer *options, size_t size);

/*
 * Start it, once, while no other thread uses it. Its first steps have acted when this
 * returns. EBUSY if another dialogue drives one of its pins; ENOSPC as for mcs85_chip_play().
 */
int mcs85_dialogue_start(struct mcs85_dialogue *dialogue);

/*
 * Wait at most @timeout_ns for its end; with 0, only look. Returns 1 if it has ended well,
 * and 0 if it goes on. A local board moves its time, and gives EDEADLK as for a player.
 * Neither that nor EINTR, which comes from @hooks, fails the dialogue.
 */
int mcs85_dialogue_wait(struct mcs85_dialogue *dialogue, int64_t timeout_ns,
			const struct mcs85_hooks *hooks);

/*
 * The program has ended: play out the steps that need nothing more from it, and return 0
 * if that is the dialogue's end. One that repeats for ever may stop between two rounds.
 * It may be waiting for any of @count @others, which can include itself.
 */
int mcs85_dialogue_finish(struct mcs85_dialogue *dialogue, struct mcs85_dialogue *const *others,
			  size_t count, const struct mcs85_hooks *hooks);

/*
 * Take up to @room sensed values, also after a failure, and return how many. Up to
 * MCS85_SENSED_MAX can wait. If more came, ENOBUFS follows those.
 */
int mcs85_dialogue_read(struct mcs85_dialogue *dialogue, struct mcs85_sensed *values, size_t room);

/* The line at which it failed, or is now; 0 after a good end. */
unsigned int mcs85_dialogue_line(struct mcs85_dialogue *dialogue);

/* Unless it has reached its end, this opens the switches that it closed. */
void mcs85_dialogue_close(struct mcs85_dialogue *dialogue);

/*
 * DOC: Scripts, board files and saved boards
 *
 * A file is checked whole before its first line runs. It may have every command
 * of mcs85ctl but those that only report: list, show, dump, save, watch, trace and
 * panel. What in, peek and sense read is only checked. The chips that it makes go
 * with @board.
 */

/* Run a script. After a failure, the lines before it have still run. */
int mcs85_board_script(struct mcs85_board *board, const char *path,
		       const struct mcs85_hooks *hooks);

/*
 * Bring up a board file or a saved board. @prefix goes before the name of each chip
 * that it makes, and may be NULL. After a failure those chips are gone again, and
 * the others are as they were. On the kernel's board, this call and the next wait
 * until no other is running in any process.
 */
int mcs85_board_up(struct mcs85_board *board, const char *path, const char *prefix,
		   const struct mcs85_hooks *hooks);

/*
 * Destroy the chips that the file makes. One that mcs85_board_up() would refuse is
 * somebody else's, and stays (EINVAL). If some cannot go, the others still do.
 */
int mcs85_board_down(struct mcs85_board *board, const char *path, const char *prefix,
		     const struct mcs85_hooks *hooks);

/*
 * Write a saved board of @count chips and all that wires and nets join to them, or of
 * every chip if @count is 0. A file that exists is replaced only by a whole one.
 */
int mcs85_board_save_file(struct mcs85_board *board, const char *const *names, size_t count,
			  const char *path);

#ifdef __cplusplus
}
#endif

#endif /* LIBMCS85_H */
