/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The 14-bit timer of the 8155. With N the count and k the clocks since the
 * counter was loaded, TIMER OUT is:
 *
 *	k		0 1 2 3 4 5 6 7 8	(N = 9)
 *	square wave	1 1 1 1 1 0 0 0 0
 *	pulse		1 1 1 1 1 1 1 1 0
 *
 * The state is k itself and not the chip's down-counter, which is derived from
 * it, so that every function here takes constant time.
 */
#ifndef MCS85_CORE_I8155_TIMER_H
#define MCS85_CORE_I8155_TIMER_H

#include "pins.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Registers 5 and 4, as one word */
#define I8155_TIMER_COUNT	0x3fff
#define I8155_TIMER_REPEAT	0x4000	/* M1 */
#define I8155_TIMER_PULSE	0x8000	/* M2 */

/* A number of clocks that is never reached, or does not fit in 64 bits. */
#define I8155_NEVER		(~(uint64_t)0)

/* Bits 7-6 of the command register */
enum i8155_timer_command {
	I8155_TIMER_NOP,
	I8155_TIMER_STOP,
	I8155_TIMER_STOP_AFTER_TC,
	I8155_TIMER_START,
};

enum i8155_timer_state {
	I8155_TIMER_UNUSED,	/* never started */
	I8155_TIMER_STOPPED,
	I8155_TIMER_LOADING,	/* started; the next pulse is k = 0 */
	I8155_TIMER_COUNTING,
};

/**
 * struct i8155_timer - the timer; all zero at power-on
 * @written: the count length register: mode and count as last written
 * @active: the copy of it that the counter runs on
 * @next: the copy that a pending START took
 * @phase: k
 * @state: an enum i8155_timer_state
 * @pending: the enum i8155_timer_command that acts when this period ends
 * @flag: the TIMER bit of the status register
 */
struct i8155_timer {
	uint16_t written;
	uint16_t active;
	uint16_t next;
	uint16_t phase;
	uint8_t state;
	uint8_t pending;
	bool flag;
};

static inline bool i8155_timer_running(const struct i8155_timer *timer)
{
	return timer->state >= I8155_TIMER_LOADING;
}

void i8155_timer_command(struct i8155_timer *timer, enum i8155_timer_command command);
uint16_t i8155_timer_counter(const struct i8155_timer *timer);
bool i8155_timer_out(const struct i8155_timer *timer);
bool i8155_timer_possible(const struct i8155_timer *timer);
uint64_t i8155_timer_advance(struct i8155_timer *timer, uint64_t clocks);
uint32_t i8155_timer_period(const struct i8155_timer *timer);
uint64_t i8155_timer_until(const struct i8155_timer *timer, uint64_t edge);

#ifdef __cplusplus
}
#endif

#endif
