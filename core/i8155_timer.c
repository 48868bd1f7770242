// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "i8155_timer.h"

/* N. A count of 0 is not documented; here it runs for the whole 14 bits. */
static uint32_t period(uint16_t setting)
{
	return ((setting - 1U) & I8155_TIMER_COUNT) + 1;
}

/* The first half of an odd count is the longer one. */
static uint32_t first_half(uint16_t setting)
{
	return (period(setting) + 1) / 2;
}

/* The k at which TIMER OUT goes low. */
static uint32_t fall_phase(uint16_t setting)
{
	return setting & I8155_TIMER_PULSE ? period(setting) - 1 : first_half(setting);
}

/* Long division by 16-bit digits: a 32-bit kernel has no 64-bit divide. */
static uint64_t divide(uint64_t dividend, uint16_t divisor, uint32_t *remainder)
{
	uint32_t high = (uint32_t)(dividend >> 32), low = (uint32_t)dividend;
	uint32_t middle = (high % divisor) << 16 | low >> 16;
	uint32_t last = (middle % divisor) << 16 | (low & 0xffff);

	*remainder = last % divisor;
	return (uint64_t)(high / divisor) << 32 | (middle / divisor) << 16 | last / divisor;
}

static void start(struct i8155_timer *timer)
{
	if (timer->state == I8155_TIMER_COUNTING) {
		timer->next = timer->written;
		timer->pending = I8155_TIMER_START;
		return;
	}
	timer->active = timer->written;
	timer->phase = 0;
	timer->state = I8155_TIMER_LOADING;
	timer->pending = I8155_TIMER_NOP;
	timer->flag = false;
}

void i8155_timer_command(struct i8155_timer *timer, enum i8155_timer_command command)
{
	/* A count of 1 does not run. */
	if (command == I8155_TIMER_START && period(timer->written) == 1)
		command = I8155_TIMER_STOP_AFTER_TC;

	if (command == I8155_TIMER_START) {
		start(timer);
	} else if (command == I8155_TIMER_STOP && i8155_timer_running(timer)) {
		timer->state = I8155_TIMER_STOPPED;
		timer->pending = I8155_TIMER_NOP;
	} else if (command == I8155_TIMER_STOP_AFTER_TC && i8155_timer_running(timer)) {
		timer->pending = I8155_TIMER_STOP_AFTER_TC;
	}
}

/*
 * Registers 5 and 4 as they read. The counter steps down by two, twice in a
 * period, and bit 0 is set during the first pass.
 */
uint16_t i8155_timer_counter(const struct i8155_timer *timer)
{
	uint32_t n = period(timer->active), half = first_half(timer->active);
	uint32_t value;

	if (timer->state == I8155_TIMER_UNUSED)
		return 0;

	if (timer->phase >= half)
		value = 2 * (n - timer->phase);
	else if (timer->phase)
		value = 2 * (half - timer->phase) | 1;
	else
		value = n | 1;
	return (uint16_t)mcs85_merge(timer->active, I8155_TIMER_COUNT, value);
}

bool i8155_timer_out(const struct i8155_timer *timer)
{
	return timer->state != I8155_TIMER_COUNTING || timer->phase < fall_phase(timer->active);
}

/* Whether the fields fit together, for a timer that did not come from commands and clocks. */
bool i8155_timer_possible(const struct i8155_timer *timer)
{
	bool counting = timer->state == I8155_TIMER_COUNTING;

	if (timer->state > I8155_TIMER_COUNTING || period(timer->active) == 1 ||
	    timer->phase >= period(timer->active))
		return false;
	if (!counting && timer->state != I8155_TIMER_STOPPED && (timer->phase || timer->flag))
		return false;
	if (timer->state == I8155_TIMER_UNUSED && timer->active)
		return false;

	if (timer->pending == I8155_TIMER_START)
		return counting && period(timer->next) != 1;
	if (timer->pending == I8155_TIMER_STOP_AFTER_TC)
		return i8155_timer_running(timer);
	return timer->pending == I8155_TIMER_NOP;
}

/* Whether another period follows this one, and with which @setting. */
static bool reloads(const struct i8155_timer *timer, uint16_t *setting)
{
	if (timer->pending == I8155_TIMER_START) {
		*setting = timer->next;
		return true;
	}
	*setting = timer->active;
	return timer->pending == I8155_TIMER_NOP && (timer->active & I8155_TIMER_REPEAT);
}

/* Move on to k = @phase in this period. Returns 1 if TIMER OUT fell on the way. */
static unsigned int count_to(struct i8155_timer *timer, uint32_t phase)
{
	uint32_t fall = fall_phase(timer->active);
	bool fell = timer->phase < fall && phase >= fall;

	if (phase != timer->phase && phase == period(timer->active) - 1)
		timer->flag = true;
	timer->phase = (uint16_t)phase;
	return fell;
}

/* The next k at which more happens than counting: the fall, or else the terminal count. */
static uint32_t next_event(const struct i8155_timer *timer)
{
	uint32_t fall = fall_phase(timer->active);

	return timer->phase < fall ? fall : period(timer->active) - 1;
}

/**
 * i8155_timer_advance() - count pulses of TIMER IN
 * @timer: the timer
 * @clocks: how many
 *
 * Return: how many edges TIMER OUT made, rising and falling together.
 */
uint64_t i8155_timer_advance(struct i8155_timer *timer, uint64_t clocks)
{
	uint64_t edges = 0;

	/* Most calls bring a few clocks, which only count. */
	if (timer->state == I8155_TIMER_COUNTING && clocks < next_event(timer) - timer->phase) {
		timer->phase = (uint16_t)(timer->phase + clocks);
		return 0;
	}

	if (!clocks || !i8155_timer_running(timer))
		return 0;
	if (timer->state == I8155_TIMER_LOADING) {
		timer->state = I8155_TIMER_COUNTING;
		clocks--;
	}

	/* At most twice round: this period, then one of a single mode. */
	while (clocks >= period(timer->active) - timer->phase) {
		uint16_t setting;
		uint32_t rest;
		bool again = reloads(timer, &setting);

		clocks -= period(timer->active) - timer->phase;
		edges += count_to(timer, period(timer->active) - 1) + 1;
		timer->pending = I8155_TIMER_NOP;
		if (!again) {
			timer->state = I8155_TIMER_STOPPED;
			return edges;
		}

		timer->active = setting;
		timer->phase = 0;
		if ((setting & I8155_TIMER_REPEAT) && clocks >= period(setting)) {
			edges += 2 * divide(clocks, (uint16_t)period(setting), &rest);
			clocks = rest;
			timer->flag = true;
		}
	}
	return edges + count_to(timer, timer->phase + (uint32_t)clocks);
}

/* The clocks of the present period. */
uint32_t i8155_timer_period(const struct i8155_timer *timer)
{
	return period(timer->active);
}

/**
 * i8155_timer_until() - look ahead, supposing that no command comes
 * @timer: the timer
 * @edge: an edge of TIMER OUT, rising or falling; 1 is the next
 *
 * Return: the number of clocks on which that edge comes, or %I8155_NEVER.
 */
uint64_t i8155_timer_until(const struct i8155_timer *timer, uint64_t edge)
{
	uint32_t loading = timer->state == I8155_TIMER_LOADING;
	uint32_t end = loading + period(timer->active) - timer->phase;
	uint64_t periods, clocks;
	uint16_t setting;

	if (!i8155_timer_running(timer))
		return I8155_NEVER;

	/* What is left of this period: perhaps the fall, and then the rise. */
	if (i8155_timer_out(timer) && !--edge)
		return loading + fall_phase(timer->active) - timer->phase;
	if (!--edge)
		return end;

	if (!reloads(timer, &setting) || (edge > 2 && !(setting & I8155_TIMER_REPEAT)))
		return I8155_NEVER;
	if (edge & 1)
		end += fall_phase(setting);
	if (__builtin_mul_overflow(edge / 2, (uint64_t)period(setting), &periods) ||
	    __builtin_add_overflow(periods, (uint64_t)end, &clocks))
		return I8155_NEVER;
	return clocks;
}
