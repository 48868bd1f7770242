/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * The user ABI of mcs85: virtual Intel 8155, 8156, 8355 and 8755 chips.
 *
 * /dev/mcs85/NAME is a chip as a CPU sees it. read(), write(), lseek() and mmap() are its
 * memory, and the ioctls at the end of this file are everything else.
 *
 * Words used here:
 *	ROM		an 8355 or 8755
 *	island		chips that wires and nets join, or one chip alone
 *	observer	a watch, or an interrupt on a GPIO line
 *	piece		the work that an island does before other calls can come in
 *	slip		an overloaded island's clocks pause, so that it can reach the present
 *
 * Rules for every call:
 *  - Layouts are the same for 32-bit and 64-bit programs.
 *  - Reserved fields, unknown flags and inputs that a call does not use must
 *    be zero. Outputs are ignored on the way in, so a structure can be reused.
 *  - In a pin mask, bit n is pin n. Bits past the last pin must be zero.
 *  - Times are CLOCK_MONOTONIC nanoseconds, outside any time namespace.
 *    Counts wrap at 2^64.
 *  - A call that fails has changed nothing, except as TICK, MCS85_IOC_BATCH and an
 *    MCS85_IOC_DESTROY with no name say, or when it could not write its results
 *    back (EFAULT).
 *
 * Errors of every call:
 *  EBADF	it would change the chip, and the file is not open for writing
 *  EFAULT	a bad pointer
 *  EINVAL	a field is out of range, or is not zero where it must be
 *  ENODEV	the chip has been destroyed
 *  ENOMEM	out of memory
 *  ENOTTY	an unknown ioctl
 *  EPERM	it could move a pin of a bound device; see struct mcs85_bind
 */
#ifndef _UAPI_MCS85_H
#define _UAPI_MCS85_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define MCS85_ABI_VERSION	3

/* Limits */
#define MCS85_CHIPS_MAX		1024	 /* chips in the system */
#define MCS85_NAME_MAX		20	 /* characters in a chip's name */
#define MCS85_CLOCK_HZ_MAX	10000000 /* rate of an internal clock */
#define MCS85_BATCH_MAX		4096	 /* operations in a batch */
#define MCS85_BATCH_GROUP	16	 /* operations that run at one instant */
#define MCS85_WATCHES_MAX	64	 /* watches on a chip */
#define MCS85_WATCH_QUEUE_MAX	65536	 /* records in a watch's queue */
#define MCS85_WATCH_RECORDS_MAX	8388608	 /* records in all queues together */
#define MCS85_CASCADE_MAX	8	 /* TIMER_OUT to TIMER_IN wires in a row */
#define MCS85_BOARD_CHIPS_MAX	64	 /* chips on an island: joined by wires and nets */
#define MCS85_NET_PINS_MAX	64	 /* pins in a net */
#define MCS85_STIMULI_MAX	8	 /* stimuli on a chip */
#define MCS85_STIMULUS_QUEUE_MAX 65536	 /* records in a stimulus's queue */
#define MCS85_STIMULUS_RECORDS_MAX 4194304 /* records in all those queues together */
#define MCS85_INSTANT_STEPS_MAX	256	 /* steps of a dialogue at one instant */
#define MCS85_GPIO_NAME_MAX	31	 /* characters in a label, line name or consumer */

/* The size of a name field; the name in it is padded with NULs. */
#define MCS85_NAME_SIZE		32

/*
 * A chip's type is its part number. The exception is a header: a bare connector, like a
 * Raspberry Pi's. It has as many pins as its layout has lines, up to 31, all pulled down at
 * first. It has no registers, memory or timer, and every call for those fails with EOPNOTSUPP.
 */
#define MCS85_TYPE_HEADER	1	/* since ABI version 3 */
#define MCS85_TYPE_8155		8155
#define MCS85_TYPE_8156		8156
#define MCS85_TYPE_8355		8355
#define MCS85_TYPE_8755		8755

/* Pins of every type but a header. Pin numbers are also the gpiochips' line numbers. */
#define MCS85_PIN_PA0		0	/* to PA7, 7 */
#define MCS85_PIN_PB0		8	/* to PB7, 15 */

/* Pins of an 8155 or 8156 */
#define MCS85_8155_PIN_PC0	 16	/* to PC5, 21 */
#define MCS85_8155_PIN_INTR_A	 16
#define MCS85_8155_PIN_BF_A	 17
#define MCS85_8155_PIN_STB_A	 18
#define MCS85_8155_PIN_INTR_B	 19
#define MCS85_8155_PIN_BF_B	 20
#define MCS85_8155_PIN_STB_B	 21
#define MCS85_8155_PIN_TIMER_IN	 22
#define MCS85_8155_PIN_TIMER_OUT 23
#define MCS85_8155_PIN_RESET	 24

/* Pins of an 8355 or 8755 */
#define MCS85_8355_PIN_RESET	16

/* Registers */
#define MCS85_8155_REG_COMMAND	0	/* when written */
#define MCS85_8155_REG_STATUS	0	/* when read */
#define MCS85_8155_REG_PA	1
#define MCS85_8155_REG_PB	2
#define MCS85_8155_REG_PC	3
#define MCS85_8155_REG_TIMER_LO	4
#define MCS85_8155_REG_TIMER_HI	5
#define MCS85_8355_REG_PA	0
#define MCS85_8355_REG_PB	1
#define MCS85_8355_REG_DDRA	2
#define MCS85_8355_REG_DDRB	3

/* mcs85_info.features */
#define MCS85_FEAT_TIMER	(1U << 0)	/* a timer, port C and handshakes */
#define MCS85_FEAT_RAM		(1U << 1)	/* writes store; maps writable */
#define MCS85_FEAT_ROM		(1U << 2)	/* takes MCS85_IOC_LOAD */
#define MCS85_FEAT_EPROM	(1U << 3)	/* writes clear bits */
#define MCS85_FEAT_GPIO_PINS	(1U << 4)	/* has the gpiochip NAME */
#define MCS85_FEAT_GPIO_CPU	(1U << 5)	/* has the gpiochip NAME-cpu */
#define MCS85_FEAT_WIRE_MISSED	(1U << 6)	/* has mcs85_state.wire_missed */
#define MCS85_FEAT_IRQ_ORDER	(1U << 7)	/* interrupts keep their order */
#define MCS85_FEAT_NAMES	(1U << 8)	/* sysfs has its label, lines and hogs */
#define MCS85_FEAT_NETS		(1U << 9)	/* takes MCS85_IOC_NET */
#define MCS85_FEAT_STIMULUS	(1U << 10)	/* takes MCS85_IOC_STIMULUS */
#define MCS85_FEAT_SNAPSHOT	(1U << 11)	/* takes MCS85_IOC_SAVE and _RESTORE */

/**
 * struct mcs85_info - what a chip is; all outputs
 * @size: how many bytes the kernel filled in. The structure may grow: the
 *	ioctl number carries the caller's size, which must be at least that of
 *	ABI version 1, and bytes that the kernel does not know are zeroed.
 * @abi_version: the kernel's MCS85_ABI_VERSION; it rises with each addition
 * @features: MCS85_FEAT_*
 * @type: MCS85_TYPE_*
 * @mem_size: bytes of memory
 * @num_pins: the number of pins
 * @reserved: zero
 * @name: the chip's name
 */
struct mcs85_info {
	__u32 size;
	__u32 abi_version;
	__aligned_u64 features;
	__u32 type;
	__u32 mem_size;
	__u32 num_pins;
	__u32 reserved;
	char name[MCS85_NAME_SIZE];
};

/*
 * mcs85_op.code. Only MEM_READ and SENSE work on a read-only file.
 *
 * code		inputs		outputs		errors
 * IO_READ	addr		data
 * IO_WRITE	addr, data
 * MEM_READ	addr		data
 * MEM_WRITE	addr, data			EROFS on an 8355
 * DRIVE	mask, levels
 * PULL		mask, levels			EBUSY if a pin is on a net
 * SENSE			levels, clocks
 * TICK		clocks				EOPNOTSUPP on a ROM,
 *						EBUSY with an internal clock,
 *						EINTR
 * RESET
 * ALE		addr, flags	status
 * RD				data, status
 * WR		data		status
 * IOR				data, status	EOPNOTSUPP on an 8155 or 8156
 *
 * IO_READ, IO_WRITE and ALE ignore address bits that the chip does not decode.
 * MEM_READ and MEM_WRITE refuse an address past the memory with EINVAL.
 *
 * Each pin has a switch, which can tie it high or low, and a pull resistor. When nothing drives
 * the pin it has its rest level: that of the switch if it is closed, and otherwise that of the
 * pull. PULL sets the pulls of the pins in @mask to their bits in @levels.
 *
 * DRIVE closes the switches of the pins in @mask, to their bits in @levels, in one step. Other
 * bits of @levels are ignored, unless @mask has MCS85_DRIVE_OPEN: then the pins outside @mask
 * that have a 1 in @levels get their switches opened, in that same step. For example, @mask
 * MCS85_DRIVE_OPEN | 0x1 with @levels 0x2 ties pin 0 low and opens the switch of pin 1.
 *
 * SENSE gives the level of every pin, and how many clocks from now TIMER OUT next
 * changes, or 0 if it will not. RESET does not pulse the RESET pin.
 *
 * TICK gives the timer @clocks pulses, any number of them, and every edge that results has its
 * effect. Stimulus records, edges that change a chip, and edges that a watch or an interrupt
 * has room for are handled one by one. If there are many such events, the TICK is done in
 * pieces, and other accesses may come between those. On an island of two chips with one watch
 * or interrupt, a piece has at least 16 events, and some 250 if few pins change each time. On a
 * larger island it may have only one.
 *
 * Between pieces, a TICK stops if there is a signal (EINTR), if the chip has got an internal
 * clock (EBUSY), if it has become guarded (EPERM), or if it has been destroyed (ENODEV). @clocks
 * is then an output: the pulses that are left.
 *
 * ALE, RD, WR and IOR are raw bus cycles. ALE latches the address, IO/M and
 * the enables for this open file, which starts unselected. A read of a chip
 * that is not selected gives 0xff, and a write does nothing.
 */
#define MCS85_OP_IO_READ	1
#define MCS85_OP_IO_WRITE	2
#define MCS85_OP_MEM_READ	3
#define MCS85_OP_MEM_WRITE	4
#define MCS85_OP_DRIVE		5
#define MCS85_OP_SENSE		6
#define MCS85_OP_TICK		7
#define MCS85_OP_RESET		8
#define MCS85_OP_ALE		9
#define MCS85_OP_RD		10
#define MCS85_OP_WR		11
#define MCS85_OP_IOR		12
#define MCS85_OP_PULL		13	/* since ABI version 3 */

/* In the mask of a DRIVE or a struct mcs85_record; since ABI version 3 */
#define MCS85_DRIVE_OPEN	(1U << 31)

/* mcs85_op.flags for ALE: each bit is set if that pin is high. */
#define MCS85_ALE_IO		(1U << 0)	/* IO/M */
#define MCS85_ALE_CE1		(1U << 1)	/* /CE (8155), CE (8156), /CE1 (ROMs) */
#define MCS85_ALE_CE2		(1U << 2)	/* CE2 (ROMs); the others ignore it */

/* mcs85_op.status */
#define MCS85_BUS_UNSELECTED	(1U << 0)	/* the chip left the bus floating */
#define MCS85_BUS_WAIT		(1U << 1)	/* ALE: READY is low for one state */

/**
 * struct mcs85_op - one operation; the table above says which fields it uses
 * @code: MCS85_OP_*
 * @flags: MCS85_ALE_*
 * @addr: an I/O or memory address
 * @data: the byte written or read
 * @status: MCS85_BUS_*
 * @reserved: zero
 * @mask: the pins to drive or pull
 * @levels: pin levels
 * @clocks: a number of TIMER IN pulses
 */
struct mcs85_op {
	__u8 code;
	__u8 flags;
	__u16 addr;
	__u8 data;
	__u8 status;
	__u16 reserved;
	__u32 mask;
	__u32 levels;
	__aligned_u64 clocks;
};

/**
 * struct mcs85_batch - operations in order, with results in place
 * @ops: the address of an array of struct mcs85_op
 * @count: its length, 0 to MCS85_BATCH_MAX (E2BIG)
 * @flags: zero
 * @done: output, on failure too: how many operations ran
 * @failed: output: the index of the operation that caused the error, or
 *	@count if none did
 * @reserved: zero
 *
 * All operations are checked before any runs. Only these can stop a batch part-way: the errors
 * of TICK and PULL; ENODEV; EINTR for a fatal signal; and EPERM, if a pin becomes guarded while
 * it runs. Counting from the first, each group of MCS85_BATCH_GROUP runs atomically, at one
 * instant, unless its TICKs and the records that they make due take more than one piece.
 */
struct mcs85_batch {
	__aligned_u64 ops;
	__u32 count;
	__u32 flags;
	__u32 done;
	__u32 failed;
	__aligned_u64 reserved;
};

/* mcs85_port_state.flags */
#define MCS85_PORT_STROBED	(1U << 0)
#define MCS85_PORT_BF		(1U << 1)
#define MCS85_PORT_REQUEST	(1U << 2)	/* INTR, before INTE gates it */

/**
 * struct mcs85_port_state - one port; all zero if the chip lacks it
 * @outputs: bits that are plain or strobed outputs; a ROM's DDR
 * @latch: the output latch
 * @input: the input latch of the strobed mode
 * @flags: MCS85_PORT_*
 */
struct mcs85_port_state {
	__u8 outputs;
	__u8 latch;
	__u8 input;
	__u8 flags;
};

/* mcs85_timer_state.flags */
#define MCS85_TIMER_RUNNING	  (1U << 0)
#define MCS85_TIMER_LOADING	  (1U << 1)	/* started; no pulse since */
#define MCS85_TIMER_PENDING_STOP  (1U << 2)	/* stops when this period ends */
#define MCS85_TIMER_PENDING_START (1U << 3)	/* loads @pending then */

/**
 * struct mcs85_timer_state - the timer; all zero on a ROM
 * @written: registers 5 and 4 as last written: mode in bits 15-14, then count
 * @counter: registers 5 and 4 as a read would give them now
 * @active: the copy of @written that the counter runs on, or last ran on
 * @pending: the copy that a pending START took, or zero
 * @phase: clocks since the counter was loaded, 0 to the count minus 1
 * @flags: MCS85_TIMER_*
 * @next_change: clocks until TIMER OUT next changes, or 0 if it will not
 */
struct mcs85_timer_state {
	__u16 written;
	__u16 counter;
	__u16 active;
	__u16 pending;
	__u16 phase;
	__u16 flags;
	__u32 next_change;
};

/* mcs85_state.flags */
#define MCS85_STATE_IN_RESET	(1U << 0)	/* the RESET pin is high */

/**
 * struct mcs85_state - a whole chip at one instant, read with no side effect
 * @size: as in struct mcs85_info
 * @flags: MCS85_STATE_*
 * @time_ns: the instant
 * @clocks: TIMER IN pulses since the chip was made
 * @irq_lost: edges that an interrupt handler should have got, and did not
 * @wire_lost: always zero
 * @unsettled: always zero
 * @clock_hz: the internal clock's rate; 0 if it is external, and on a ROM
 * @levels: the level of every pin
 * @chip_driven: pins that the chip drives
 * @line_driven: pins whose GPIO line a consumer holds as an output
 * @wired: pins that a wire leads to
 * @rest: the levels that pins take when no chip, line or wire drives them: that of the switch
 *	where it is closed, and else that of the pull
 * @contention: pins that the chip drives while a line or a wire does too, at any level
 * @command: the command register; 0 on a ROM
 * @status: the status register; 0 on a ROM
 * @reserved: zero
 * @port: ports A, B and C
 * @reserved2: zero
 * @timer: the timer
 * @wire_missed: always zero. Since ABI version 2.
 * @irq_unordered: edges that an interrupt handler got out of order with the chip's other edges.
 *	Since ABI version 2.
 * @netted: pins that are on a net. Since ABI version 2.
 * @shorted: pins on which any two of the chip, a line and a wire disagree, and
 *	all pins of a net whose drivers do. Since ABI version 2.
 * @slipped_ns: how long the chip's island has paused in all, because it could not
 *	keep up with real time. Since ABI version 3.
 * @closed: pins whose switch is closed. Since ABI version 3.
 * @pulls: the level of each pin's pull; on a net, the net's. Since ABI version 3.
 */
struct mcs85_state {
	__u32 size;
	__u32 flags;
	__aligned_u64 time_ns;
	__aligned_u64 clocks;
	__aligned_u64 irq_lost;
	__aligned_u64 wire_lost;
	__aligned_u64 unsettled;
	__u32 clock_hz;
	__u32 levels;
	__u32 chip_driven;
	__u32 line_driven;
	__u32 wired;
	__u32 rest;
	__u32 contention;
	__u8 command;
	__u8 status;
	__u16 reserved;
	struct mcs85_port_state port[3];
	__u32 reserved2;
	struct mcs85_timer_state timer;
	__aligned_u64 wire_missed;
	__aligned_u64 irq_unordered;
	__u32 netted;
	__u32 shorted;
	__aligned_u64 slipped_ns;
	__u32 closed;
	__u32 pulls;
};

/**
 * struct mcs85_watch - ask for a record of every later change of some pins
 * @rising: pins whose rising edges match
 * @falling: pins whose falling edges match; the masks cannot both be empty
 * @queue_size: records to hold, 1 to MCS85_WATCH_QUEUE_MAX. The memory is
 *	charged to the caller's cgroup.
 * @flags: zero
 * @fd: output: a new close-on-exec descriptor
 * @levels: output: the level of every pin when the watch began
 * @time_ns: output: when that was
 * @clock: output: the chip's clock count then
 * @reserved: zero
 *
 * Works on a read-only file. ENOSPC if the chip has MCS85_WATCHES_MAX watches,
 * or if all queues, each rounded up to a power of two, would hold more than
 * MCS85_WATCH_RECORDS_MAX. EMFILE or ENFILE if there is no descriptor to give.
 *
 * read() on @fd gives whole struct mcs85_event records (EINVAL if there is no
 * room for one), and blocks for the first unless O_NONBLOCK is set (EAGAIN).
 * poll() works. Once the chip is destroyed, poll() adds POLLHUP, and read()
 * gives what is left and then ENODEV.
 */
struct mcs85_watch {
	__u32 rising;
	__u32 falling;
	__u32 queue_size;
	__u32 flags;
	__s32 fd;
	__u32 levels;
	__aligned_u64 time_ns;
	__aligned_u64 clock;
	__aligned_u64 reserved;
};

/**
 * struct mcs85_event - one change, in which any number of pins moved together
 * @time_ns: when it happened; never less than in the record before. An edge of
 *	an internal clock has its exact time, rounded up, whenever it is read.
 * @clock: the chip's clock count at that moment
 * @levels: the level of every pin after it
 * @changed: the pins that made a matching edge
 * @lost: matching changes lost between the record before and this one
 *
 * A change is lost if the queue is full or, in real time, if observers have used up their CPU
 * time. If no record follows a loss, read() makes one to report it, with @changed zero; that
 * record is not a change. So the changes read, plus all @lost, equal the changes that happened.
 * Lost edges of two timers may count as two changes even if they came at one instant.
 */
struct mcs85_event {
	__aligned_u64 time_ns;
	__aligned_u64 clock;
	__u32 levels;
	__u32 changed;
	__aligned_u64 lost;
};

#define MCS85_CLOCK_EXTERNAL	0

/* mcs85_clock.flags */
#define MCS85_CLOCK_BORROW	(1U << 0)	/* since ABI version 3 */

/**
 * struct mcs85_clock - choose what TIMER IN counts
 * @hz: an internal clock of 1 to MCS85_CLOCK_HZ_MAX, whose first pulse comes
 *	one period from now; or MCS85_CLOCK_EXTERNAL for TICK and the pin
 * @flags: MCS85_CLOCK_BORROW, or zero
 * @reserved: zero
 *
 * The old clock's pulses so far are counted first. EOPNOTSUPP on a ROM. EBUSY
 * for a rate while TIMER_IN has a wire or is on a net.
 *
 * With MCS85_CLOCK_BORROW the new clock lasts only until this file closes, however its program
 * ends. The chip then gets back the rate that it had before, unless TIMER_IN has a wire or a
 * net by then. If another file borrows the clock meanwhile, the original rate comes back when
 * that file closes instead. SET_CLOCK without the flag cancels the return, as does a RESTORE to
 * another rate.
 */
struct mcs85_clock {
	__u32 hz;
	__u32 flags;
	__aligned_u64 reserved;
};

/**
 * struct mcs85_load - replace the whole image of an 8355 or 8755
 * @data: the address of the image
 * @size: its length, at most the memory's (EFBIG); the rest becomes 0xff
 * @flags: zero
 * @reserved: zero
 *
 * EOPNOTSUPP on an 8155 or 8156.
 */
struct mcs85_load {
	__aligned_u64 data;
	__u32 size;
	__u32 flags;
	__aligned_u64 reserved;
};

/* mcs85_wire.action */
#define MCS85_WIRE_ADD		1
#define MCS85_WIRE_REMOVE	2
#define MCS85_WIRE_GET		3

/* mcs85_wire.flags */
#define MCS85_WIRE_INVERT	(1U << 0)

/**
 * struct mcs85_wire - make, remove or read wires that lead to this chip
 * @action: MCS85_WIRE_ADD, _REMOVE or _GET; only GET works on a read-only file
 * @flags: MCS85_WIRE_INVERT; an input of ADD, an output of GET
 * @dst_pin: the first destination pin
 * @width: how many wires, on consecutive pins; all or none are changed, in one step. 1 for GET.
 * @src_pin: the first source pin; an input of ADD, an output of GET
 * @src_fd: ADD: an open descriptor of the source chip, which may be this one
 * @reserved: zero
 * @src_name: output of GET: the source chip's name
 *
 * A wire lasts until it is removed or either chip is destroyed. Errors:
 *  EBADF	@src_fd is not an open chip
 *  EBUSY	a destination has a wire, is on a net, or is TIMER_IN with an
 *		internal clock
 *  EINTR	a fatal signal came while two busy islands were being joined
 *  EINVAL	no such pin, or a destination is TIMER_OUT
 *  ELOOP	wires alone would form a loop; or TIMER_OUT to TIMER_IN wires
 *		would form a cycle, or a row of over MCS85_CASCADE_MAX
 *  ENODEV	either chip has been destroyed
 *  ENOENT	REMOVE, GET: a destination has no wire
 *  ENOSPC	wires and nets would join more than MCS85_BOARD_CHIPS_MAX chips
 */
struct mcs85_wire {
	__u32 action;
	__u32 flags;
	__u32 dst_pin;
	__u32 width;
	__u32 src_pin;
	__s32 src_fd;
	__aligned_u64 reserved;
	char src_name[MCS85_NAME_SIZE];
};

/**
 * struct mcs85_net_pin - a pin of a net
 * @fd: an input of ADD: a descriptor of its chip, open for writing; -1 from GET
 * @pin: the pin
 * @name: an output of GET: its chip's name
 */
struct mcs85_net_pin {
	__s32 fd;
	__u32 pin;
	char name[MCS85_NAME_SIZE];
};

/* mcs85_net.action */
#define MCS85_NET_ADD		1
#define MCS85_NET_REMOVE	2
#define MCS85_NET_GET		3

/* mcs85_net.flags */
#define MCS85_NET_PULL_DOWN	(1U << 0)

/**
 * struct mcs85_net - put a pin of this chip on a net, take it off, or read its net
 * @action: MCS85_NET_ADD, _REMOVE or _GET; only GET works on a read-only file
 * @flags: MCS85_NET_PULL_DOWN; an input of ADD, an output of GET
 * @pin: the pin
 * @count: ADD: the length of @others, less than MCS85_NET_PINS_MAX (ENOSPC).
 *	GET: how many @others has room for; and as an output, how many other
 *	pins the net has, even if that is more.
 * @others: the address of an array of struct mcs85_net_pin: the net's other pins
 * @reserved: zero
 *
 * A net joins pins both ways, and has a resistor. All its pins have its level,
 * which is the first of these that applies:
 *  1. a chip or a GPIO consumer drives one of them; low, if drivers disagree;
 *  2. the switch of one is closed, to the level against the pull;
 *  3. the pull, which is up unless MCS85_NET_PULL_DOWN is set.
 *
 * ADD makes one net, in one step, of the pins given and of the nets that any of
 * them are on. A pin that was on none has its switch opened, and gets the net's
 * pull. A pin stays on its net until it is removed or its chip is destroyed. Then
 * its rest level becomes its pull, and its switch opens. Errors:
 *  EBADF	an @fd is not a chip that is open for writing
 *  EBUSY	a pin has a wire, is on a net with the other pull, or is TIMER_IN
 *		with an internal clock
 *  EINTR	a fatal signal came while busy islands were being joined
 *  EINVAL	no such pin, or the net would have two TIMER_OUTs
 *  ENODEV	one of the chips has been destroyed
 *  ENOENT	REMOVE, GET: the pin is on no net
 *  ENOSPC	the net would have more than MCS85_NET_PINS_MAX pins, or wires and
 *		nets would join more than MCS85_BOARD_CHIPS_MAX chips
 */
struct mcs85_net {
	__u32 action;
	__u32 flags;
	__u32 pin;
	__u32 count;
	__aligned_u64 others;
	__aligned_u64 reserved;
};

/* mcs85_stimulus.axis */
#define MCS85_AXIS_TIME		0	/* nanoseconds */
#define MCS85_AXIS_CLOCKS	1	/* the chip's clock count */

/* mcs85_stimulus.flags, since ABI version 3; see below */
#define MCS85_STIMULUS_DIALOGUE	   (1U << 0)
#define MCS85_STIMULUS_HOLDS_TICKS (1U << 1)	/* only with DIALOGUE */

/**
 * struct mcs85_stimulus - ask for a descriptor that plays records into the pins
 * @axis: MCS85_AXIS_*: the unit of the records' @when. A ROM has no clock count (EOPNOTSUPP).
 * @queue_size: records to hold, 1 to MCS85_STIMULUS_QUEUE_MAX. The memory is
 *	charged to the caller's cgroup.
 * @flags: MCS85_STIMULUS_*
 * @fd: output: a new close-on-exec descriptor
 * @time_ns: output: the present time
 * @clock: output: the chip's clock count then
 * @drives: the pins that a dialogue may drive. EBUSY if one of them is in the @drives of
 *	another dialogue that is not over.
 * @reserved: zero
 *
 * ENOSPC if the chip has MCS85_STIMULI_MAX stimuli, or if all queues, each rounded
 * up to a power of two, would hold more than MCS85_STIMULUS_RECORDS_MAX. EMFILE or
 * ENFILE if there is no descriptor to give.
 *
 * write() on @fd takes whole struct mcs85_record (else EINVAL), and blocks until
 * all are queued unless O_NONBLOCK is set (EAGAIN if none fits). It stops short at
 * a bad record, and gives EINVAL if that is its first. read() never blocks, and
 * gives a struct mcs85_progress (EINVAL if there is no room for one). poll() gives
 * POLLOUT while the queue is at most half full, and POLLIN while it is empty.
 *
 * Closing @fd drops the records that have not acted. So does destroying the chip;
 * then poll() gives POLLHUP, write() gives ENODEV, and read() still works. So does
 * the guard of a bound device, once it covers a pin that an unprivileged stimulus has
 * been given to drive; then poll() gives POLLERR too, and write() gives EPERM.
 */
struct mcs85_stimulus {
	__u32 axis;
	__u32 queue_size;
	__u32 flags;
	__s32 fd;
	__aligned_u64 time_ns;
	__aligned_u64 clock;
	__u32 drives;
	__u32 reserved;
};

/**
 * struct mcs85_record - a DRIVE that waits for its instant
 * @when: a time or a clock count; never less than in the record before
 * @mask: the pins to drive, as for DRIVE; it may be empty, or have MCS85_DRIVE_OPEN
 * @levels: as for DRIVE
 *
 * The record acts at exactly @when, after the timers' edges of that instant and
 * the records before it. A record is never skipped: one that is written after its
 * instant acts at once, and counts as late. If the island slips, a stimulus on the
 * time axis moves as a whole: all its records from then on act that much later.
 */
struct mcs85_record {
	__aligned_u64 when;
	__u32 mask;
	__u32 levels;
};

/*
 * A dialogue is a stimulus that can wait for the pins, and so answer a program as a
 * device does. Its records are steps. Each first sleeps for @when, counted from the
 * step before, and then:
 *  - with MCS85_STEP_AWAIT in @levels, waits until the pins in @mask all have their
 *    @levels. That is tested at once and at every change, so a pulse of no width counts.
 *    With MCS85_STEP_NEVER in @mask too, the step does not wait for those levels, but forbids
 *    them: until the next step acts or, if it is the last, for as long as @fd is open.
 *    Levels that also meet the next step's await are allowed;
 *  - else with a @mask, acts as DRIVE. It does so when all else at that instant has
 *    settled, and before any other access sees the pins;
 *  - else only senses the pins.
 * A record whose @when is MCS85_STEP_END, and whose other fields are zero, comes last.
 *
 * The dialogue starts once its queue is full or holds the end. A step that has acted is
 * replaced by its outcome, which takes up its place in the queue until it has been read. In an
 * outcome, @when is the time or clock count at which the step acted, and @levels has the level
 * of every pin. It has MCS85_STEP_AWAIT only if the step had to wait for a later operation or
 * instant.
 *
 * read() gives a struct mcs85_progress, and after it as many outcomes as fit. write()
 * never blocks (EAGAIN), and gives EPIPE once the dialogue is over. poll() gives
 * POLLOUT while at most half of @queue_size steps wait, and POLLIN while the outcome
 * of a step with no @mask is unread, or the dialogue is over.
 *
 * A dialogue is never late: it fails instead, for good, and opens the switches that it has closed.
 *
 * MCS85_STIMULUS_HOLDS_TICKS keeps a TICK from ever making the queue run dry. While no end is
 * queued and at most MCS85_INSTANT_STEPS_MAX steps wait, a TICK on the island sleeps, as
 * between two pieces. So another thread must refill the queue, and @queue_size must be at least
 * twice MCS85_INSTANT_STEPS_MAX.
 */
#define MCS85_STEP_AWAIT	(1U << 31)
#define MCS85_STEP_NEVER	(1U << 31)
#define MCS85_STEP_END		(~0ULL)

/*
 * mcs85_progress.status. A dialogue is over from DONE up, and the values above DONE are failures.
 */
#define MCS85_DIALOGUE_SLEEPING	1
#define MCS85_DIALOGUE_AWAITING	2
#define MCS85_DIALOGUE_NEW	3	/* it has not started */
#define MCS85_DIALOGUE_DONE	4	/* it has come to its end */
#define MCS85_DIALOGUE_RAN_DRY	5	/* its queue had no next step */
#define MCS85_DIALOGUE_SPUN	6	/* over MCS85_INSTANT_STEPS_MAX steps at one instant */
#define MCS85_DIALOGUE_SLIPPED	7	/* its island could not keep up with real time */
#define MCS85_DIALOGUE_CUT	8	/* by close(), its chip's end, or the guard of a device */
#define MCS85_DIALOGUE_FORBIDDEN 9	/* it saw levels that it forbade; this can follow DONE */

/**
 * struct mcs85_progress - how far a stimulus has come; all outputs
 * @played: records that have acted
 * @late: those of them that acted after their instant
 * @waiting: records that are queued
 * @room: how many more can be
 * @levels: for a dialogue, the level of every pin: now, or at its end if it is over
 * @status: for a dialogue, MCS85_DIALOGUE_*
 * @reserved: zero
 */
struct mcs85_progress {
	__aligned_u64 played;
	__aligned_u64 late;
	__u32 waiting;
	__u32 room;
	__u32 levels;
	__u16 status;
	__u16 reserved;
};

/* mcs85_saved_timer.state */
#define MCS85_SAVED_TIMER_UNUSED	0	/* never started */
#define MCS85_SAVED_TIMER_STOPPED	1
#define MCS85_SAVED_TIMER_LOADING	2	/* started; no pulse since */
#define MCS85_SAVED_TIMER_COUNTING	3

/* mcs85_saved_timer.pending: the command that acts when this period ends, or 0 */
#define MCS85_SAVED_PENDING_STOP	2	/* while loading or counting */
#define MCS85_SAVED_PENDING_START	3	/* while counting */

/**
 * struct mcs85_saved_timer - the timer in a snapshot; all zero on a ROM
 * @written: registers 5 and 4 as last written
 * @active: the copy that the counter runs on, or last ran on; 0 while unused
 * @next: the copy that a pending START took, or 0 if there is none
 * @phase: clocks since the counter was loaded: less than the count in @active,
 *	where a count of 0 is 16384; 0 while unused or loading
 * @state: MCS85_SAVED_TIMER_*
 * @pending: MCS85_SAVED_PENDING_*
 * @flag: the TIMER bit of the status register, 0 or 1; 0 while unused or loading
 * @reserved: zero
 *
 * A count of 1 does not run, so it cannot be in @active or @next.
 */
struct mcs85_saved_timer {
	__u16 written;
	__u16 active;
	__u16 next;
	__u16 phase;
	__u8 state;
	__u8 pending;
	__u8 flag;
	__u8 reserved;
};

/**
 * struct mcs85_registers - a chip's I/O side in a snapshot
 * @command: the command register; 0 on a ROM
 * @reserved: zero
 * @port: ports A, B and C. On an 8155, a port's @outputs and MCS85_PORT_STROBED
 *	are as @command makes them, only outputs have a 1 in their @latch, and
 *	only a strobed port has other flags.
 * @timer: the timer
 */
struct mcs85_registers {
	__u8 command;
	__u8 reserved[3];
	struct mcs85_port_state port[3];
	struct mcs85_saved_timer timer;
};

#define MCS85_MEMORY_MAX	2048

/**
 * struct mcs85_snapshot - all that a chip needs to go on from an instant
 * @fd: an input of both calls: a descriptor of the chip, open for reading (SAVE)
 *	or writing (RESTORE). The other fields are outputs of SAVE.
 * @type: MCS85_TYPE_*
 * @clocks: the clock count; 0 on a ROM
 * @clock_hz: the internal clock's rate, or 0
 * @clock_ns: that clock's phase: the time it has run at that rate, modulo a second; else 0
 * @rest: the rest level of every pin
 * @registers: the I/O side
 * @closed: the pins whose switch is closed. Zero before ABI version 3.
 * @opposed: those of them whose pull differs from their @rest level. Zero before version 3.
 * @memory: the memory, and zeros after it
 *
 * A pin that is restored on a net keeps the net's pull. Its switch is closed if @closed says
 * so, or if its @rest level differs from that pull.
 */
struct mcs85_snapshot {
	__s32 fd;
	__u32 type;
	__aligned_u64 clocks;
	__u32 clock_hz;
	__u32 clock_ns;
	__u32 rest;
	struct mcs85_registers registers;
	__u32 closed;
	__u32 opposed;
	__u8 memory[MCS85_MEMORY_MAX];
};

/**
 * struct mcs85_snapshots - save or restore several chips, all at one instant
 * @snapshots: the address of an array of struct mcs85_snapshot
 * @count: its length, at least 1
 * @flags: zero
 * @reserved: zero
 *
 * The call can be made on any chip's file; only the array says which chips it is for.
 *
 * RESTORE leaves wires, nets, lines, watches, stimuli and the counts of losses as they are.
 * Watches, interrupts and other chips see the new levels as one change. A restored chip takes
 * its input levels as if it had always had them, so it sees no strobe or clock pulse; but it is
 * reset if its RESET pin is high. So connect first, and then restore. Errors:
 *  EBADF	an @fd is not a chip that is open as it must be
 *  EBUSY	RESTORE: an internal clock, while TIMER_IN has a wire or is on a net
 *  EINVAL	RESTORE: a state that the chip cannot be in, or a chip comes twice
 *  ENODEV	one of the chips has been destroyed
 *  ENOSPC	@count is more than MCS85_BOARD_CHIPS_MAX
 */
struct mcs85_snapshots {
	__aligned_u64 snapshots;
	__u32 count;
	__u32 flags;
	__aligned_u64 reserved;
};

#define MCS85_LINES_MAX		32

/* mcs85_line.hog: a hog is a line that the chip itself holds, for all its life. */
#define MCS85_HOG_NONE		0
#define MCS85_HOG_INPUT		1
#define MCS85_HOG_LOW		2
#define MCS85_HOG_HIGH		3

/* mcs85_line.flags */
#define MCS85_LINE_UNNAMED	(1U << 0)	/* an empty name means none, not CHIP.PIN */

/**
 * struct mcs85_line - the GPIO line of one pin
 * @name: its name; if empty, CHIP.PIN
 * @consumer: the name of its hog, or empty
 * @hog: MCS85_HOG_*
 * @flags: MCS85_LINE_*
 */
struct mcs85_line {
	char name[MCS85_NAME_SIZE];
	char consumer[MCS85_NAME_SIZE];
	__u32 hog;
	__u32 flags;
};

/*
 * mcs85_layout.flags. As on gpio-sim, a freed output goes back to its rest level and
 * stays an output, and a consumer's bias opens the pin's switch.
 */
#define MCS85_LAYOUT_REVERT_OUTPUTS	(1U << 0)

/**
 * struct mcs85_layout - how a chip's pins gpiochip looks; all zero gives the defaults
 * @label: its label; if empty, the chip's name
 * @num_lines: how many pins are lines, from pin 0; if 0, all are
 * @flags: MCS85_LAYOUT_*
 * @lines: one for each pin; zero past the last line
 *
 * A label, name or consumer has at most MCS85_GPIO_NAME_MAX characters of printable ASCII.
 */
struct mcs85_layout {
	char label[MCS85_NAME_SIZE];
	__u32 num_lines;
	__u32 flags;
	struct mcs85_line lines[MCS85_LINES_MAX];
};

/**
 * struct mcs85_joined - the chips of an island; all outputs. Since ABI version 3.
 * @count: how many chips wires and nets join to this one, which is counted too
 * @reserved: zero
 * @names: their names, in any order, and then zeros
 */
struct mcs85_joined {
	__u32 count;
	__u32 reserved;
	char names[MCS85_BOARD_CHIPS_MAX][MCS85_NAME_SIZE];
};

/*
 * /dev/mcs85-control makes and destroys chips. Since ABI version 3.
 *
 * A chip or device that is made through it belongs to that open file. When the file closes,
 * they are destroyed as by MCS85_DESTROY_FORCE, before any flock() on the file is released.
 * Opening the node needs CAP_SYS_ADMIN (EACCES), and so does every call but KEEP and a DESTROY
 * with no name.
 */

/* A chip's gpiochips: either, both or 0. */
#define MCS85_GPIO_PINS		(1U << 0)
#define MCS85_GPIO_CPU		(1U << 1)

/**
 * struct mcs85_create - make a chip
 * @name: 1 to MCS85_NAME_MAX (ENAMETOOLONG) letters, digits, '_' and '-'. It starts with
 *	a letter, does not start with "gpiochip", and does not end in "-cpu".
 * @type: MCS85_TYPE_*
 * @clock_hz: as in struct mcs85_clock; a chip with no timer ignores it
 * @gpio: MCS85_GPIO_*
 * @flags: zero
 * @layout: the address of a struct mcs85_layout, or 0 for the defaults
 * @reserved: zero
 *
 * EEXIST if the name is taken. ENOSPC if there are MCS85_CHIPS_MAX chips, or no GPIO
 * numbers are left.
 */
struct mcs85_create {
	char name[MCS85_NAME_SIZE];
	__u32 type;
	__u32 clock_hz;
	__u32 gpio;
	__u32 flags;
	__aligned_u64 layout;
	__aligned_u64 reserved;
};

/* mcs85_object.kind */
#define MCS85_KIND_CHIP		0
#define MCS85_KIND_DEVICE	1	/* see struct mcs85_bind */
#define MCS85_KIND_LAST		MCS85_KIND_DEVICE

/* mcs85_object.flags */
#define MCS85_DESTROY_CHECK	(1U << 0)	/* with a name: only test whether it would work */
#define MCS85_DESTROY_FORCE	(1U << 1)	/* with no name: destroy chips in use too */
#define MCS85_KEEP_FOR_FD	(1U << 2)

/**
 * struct mcs85_object - what to destroy or to keep
 * @name: its name; if empty, all that this file owns
 * @kind: MCS85_KIND_*; zero with no name
 * @flags: MCS85_DESTROY_* or MCS85_KEEP_*
 * @fd: with MCS85_KEEP_FOR_FD, a descriptor of the control node (EBADF); else zero
 * @reserved: zero
 *
 * KEEP makes an object that this file owns (else ENOENT) stay until it is destroyed. With
 * MCS85_KEEP_FOR_FD it passes to the file of @fd instead. With no name, KEEP acts on all that
 * this file owns, in one step.
 *
 * DESTROY destroys the object of that name, whoever owns it. With no name, it destroys all of
 * this file's objects that it can, even if it returns an error for another. Errors:
 *  EBUSY	a GPIO line, an interrupt or another module holds the chip
 *  ENOENT	nothing has the name
 *  EPERM	the chip comes from configfs or from the module's parameter
 *
 * A chip that is destroyed by force loses its name, node, wires and nets at once. Its
 * gpiochips refuse requests and lose their names, and go when the last holder lets go.
 */
struct mcs85_object {
	char name[MCS85_NAME_SIZE];
	__u32 kind;
	__u32 flags;
	__s32 fd;
	__u32 reserved;
};

/* Limits of bound devices */
#define MCS85_DEVICES_MAX	256	/* devices in the system */
#define MCS85_PROPERTIES_MAX	128	/* properties of a device and its children */
#define MCS85_PROPERTIES_SIZE	4000	/* their text is shorter than this, in bytes */
#define MCS85_PROPERTY_NAME_MAX	63	/* characters in a property's or a driver's name */
#define MCS85_CHILDREN_MAX	32	/* children of a device; names have up to 31 characters */
#define MCS85_DEVICE_LINES_MAX	64	/* lines of a device; MCS85_LINES_MAX in one property */
#define MCS85_DEVICE_NAME_SIZE	48

/* mcs85_bind.flags */
#define MCS85_BIND_SHARED	(1U << 0)

/* mcs85_bind.step: the step that failed. Each row says what is in @culprit, and the errors. */
#define MCS85_BIND_DRIVER	1	/* a "compatible" that has no driver: ENOENT */
#define MCS85_BIND_LINES	2	/* CHIP.PIN: EBUSY; no chip, ENODEV; no line, ENXIO */
#define MCS85_BIND_PROPERTIES	3	/* a property: missing, ENODATA; bad number, EPROTO */
#define MCS85_BIND_ADDRESS	4	/* the "reg" that a bus has refused */
#define MCS85_BIND_PROBE	5	/* the last missing property that was asked for, if any */

/**
 * struct mcs85_bind - make a device on our lines, and probe a kernel driver on it
 * @name: the device's name, by the rules for a chip's, but in a name space of its own
 * @driver: the "compatible" of the driver's device-tree binding. Its module is loaded.
 * @properties: the address of a text with a row for each property: [CHILD/]NAME[=VALUE],
 *	in printable ASCII, and a newline
 * @size: the text's length, less than MCS85_PROPERTIES_SIZE (E2BIG)
 * @flags: MCS85_BIND_*
 * @reserved: zero
 * @step: output: after a failure, MCS85_BIND_* if one of those steps failed; else zero
 * @reserved2: output: zero
 * @used: output: bit n % 32 of word n / 32 is set if a driver has read property n
 * @culprit: output: what @step failed on
 * @device: output: the kernel's name for the platform device, or for the device whose
 *	probe has failed
 *
 * A VALUE is read as the driver asks: as one string, or as comma-separated numbers of 32 bits.
 * A property named "gpios" or "gpio", or whose name ends in "-gpios" or "-gpio", has
 * comma-separated lines. Each is CHIP.PIN[:FLAG]... with the pin's own name, as in
 * "led/gpios=pi.P4:active-low"; CHIP-cpu is the cpu gpiochip. One whose name ends in "-supply"
 * has microvolts. The children of an I2C or SPI bus are probed too. drivers.md in the manual
 * has the flags, and the limits of some values (EINVAL).
 *
 * The device belongs to the file, as MCS85_KIND_DEVICE. Errors, beside those of @step:
 *  EEXIST	the name is taken
 *  ENOSPC	there are MCS85_DEVICES_MAX devices
 *
 * Unless it has MCS85_BIND_SHARED, the device's pins are guarded against unprivileged users. So
 * is every pin that leads to a guarded one through wires and nets. A chip with registers is
 * guarded as a whole if one of its pins is. Guarded pins, their wires and nets, and such a
 * chip's registers and clock can be changed only through a file that was opened, or a line that
 * was requested, with CAP_SYS_ADMIN (else EPERM). When a pin becomes guarded, other users lose
 * their outputs and stimuli on it, a clock that they have borrowed goes back, and its switch and
 * pull are again as root left them. The BIND, WIRE or NET that would guard it fails instead if
 * one of them has laid its wire or net, or has programmed its chip (see struct mcs85_marks):
 * EPERM, for BIND at MCS85_BIND_LINES with that pin or chip.
 */
struct mcs85_bind {
	char name[MCS85_NAME_SIZE];
	char driver[MCS85_PROPERTY_NAME_MAX + 1];
	__aligned_u64 properties;
	__u32 size;
	__u32 flags;
	__aligned_u64 reserved;
	__u32 step;
	__u32 reserved2;
	__u32 used[MCS85_PROPERTIES_MAX / 32];
	char culprit[MCS85_NAME_SIZE + MCS85_PROPERTY_NAME_MAX + 1];
	char device[MCS85_DEVICE_NAME_SIZE];
};

/**
 * struct mcs85_marks - what unprivileged users have left on a chip, for a guard to undo or refuse
 * @programmed: 1 if they have written its registers or clock since root's last RESET or RESTORE
 *	of it, or may have strobed or clocked it; else 0. They may have if its timer runs or a port
 *	is strobed, and they have worked the chip or moved those inputs. An input with a wire or net
 *	counts as moved when they move any pin of the island, or hold an output or stimulus there.
 * @wiring: pins whose wire or net they have laid
 * @switches: pins whose switch they may have moved since root last set it
 * @pulls: the same for pulls
 * @root_closed: for the pins of @switches, mcs85_state.closed as root left it
 * @root_rest: likewise mcs85_state.rest
 * @root_pulls: for the pins of @pulls, mcs85_state.pulls as root left it
 * @reserved: zero
 *
 * Root's RESTORE makes a chip's state root's own. To undo a change without that, call GET_MARKS
 * after SAVE, and give its result to USE_MARKS before RESTORE. Every RESTORE of that descriptor
 * then brings the marks back too, or gives EPERM if one would be on a guarded pin or chip.
 * Since ABI version 3.
 */
struct mcs85_marks {
	__u32 programmed;
	__u32 wiring;
	__u32 switches;
	__u32 pulls;
	__u32 root_closed;
	__u32 root_rest;
	__u32 root_pulls;
	__u32 reserved;
};

#define MCS85_IOC_MAGIC		0x85

#define MCS85_IOC_INFO		_IOR(MCS85_IOC_MAGIC, 0, struct mcs85_info)
#define MCS85_IOC_OP		_IOWR(MCS85_IOC_MAGIC, 1, struct mcs85_op)
#define MCS85_IOC_BATCH		_IOWR(MCS85_IOC_MAGIC, 2, struct mcs85_batch)
#define MCS85_IOC_STATE		_IOR(MCS85_IOC_MAGIC, 3, struct mcs85_state)
#define MCS85_IOC_WATCH		_IOWR(MCS85_IOC_MAGIC, 4, struct mcs85_watch)
#define MCS85_IOC_SET_CLOCK	_IOW(MCS85_IOC_MAGIC, 5, struct mcs85_clock)
#define MCS85_IOC_LOAD		_IOW(MCS85_IOC_MAGIC, 6, struct mcs85_load)
#define MCS85_IOC_WIRE		_IOWR(MCS85_IOC_MAGIC, 7, struct mcs85_wire)
#define MCS85_IOC_NET		_IOWR(MCS85_IOC_MAGIC, 8, struct mcs85_net)
#define MCS85_IOC_STIMULUS	_IOWR(MCS85_IOC_MAGIC, 9, struct mcs85_stimulus)
#define MCS85_IOC_SAVE		_IOW(MCS85_IOC_MAGIC, 10, struct mcs85_snapshots)
#define MCS85_IOC_RESTORE	_IOW(MCS85_IOC_MAGIC, 11, struct mcs85_snapshots)
#define MCS85_IOC_JOINED	_IOR(MCS85_IOC_MAGIC, 0x23, struct mcs85_joined)
#define MCS85_IOC_GET_MARKS	_IOR(MCS85_IOC_MAGIC, 0x29, struct mcs85_marks)
#define MCS85_IOC_USE_MARKS	_IOW(MCS85_IOC_MAGIC, 0x2a, struct mcs85_marks)

/* On /dev/mcs85-control */
#define MCS85_IOC_CREATE	_IOW(MCS85_IOC_MAGIC, 0x20, struct mcs85_create)
#define MCS85_IOC_DESTROY	_IOW(MCS85_IOC_MAGIC, 0x21, struct mcs85_object)
#define MCS85_IOC_KEEP		_IOW(MCS85_IOC_MAGIC, 0x22, struct mcs85_object)
#define MCS85_IOC_BIND		_IOWR(MCS85_IOC_MAGIC, 0x28, struct mcs85_bind)

#endif /* _UAPI_MCS85_H */
