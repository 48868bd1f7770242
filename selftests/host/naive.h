/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A second model of the chips, which shares nothing with core/. It goes pin by
 * pin and clock by clock, and has the real counter that steps down by two.
 */
#ifndef SELFTESTS_NAIVE_H
#define SELFTESTS_NAIVE_H

#include <stdbool.h>
#include <stdint.h>

struct naive_timer {
	int count, mode;		/* the registers */
	int run_count, run_mode;	/* the copies in use */
	int next_count, next_mode;
	int counter;
	bool first_half, running, loaded, stop_pending, start_pending, flag, out;
	uint64_t edges;
};

struct naive {
	bool rom;
	bool outside[25], latch[22], ddr[16];
	int command, input[2];
	bool bf[2], request[2];
	struct naive_timer timer;
};

static void naive_set_out(struct naive_timer *t, bool level)
{
	t->edges += t->out != level;
	t->out = level;
}

static void naive_load(struct naive_timer *t)
{
	t->counter = t->run_count;
	t->first_half = true;
	naive_set_out(t, true);
}

static void naive_end_period(struct naive_timer *t)
{
	if (t->start_pending) {
		t->run_count = t->next_count;
		t->run_mode = t->next_mode;
	}
	t->running = t->start_pending || (!t->stop_pending && t->run_mode & 1);
	t->start_pending = false;
	t->stop_pending = false;
	if (t->running)
		naive_load(t);
	naive_set_out(t, true);
}

static void naive_clock(struct naive_timer *t)
{
	if (!t->running)
		return;
	if (!t->loaded) {
		t->loaded = true;
		return;
	}

	if (t->counter & 1) {
		t->counter--;	/* an odd count's extra clock */
	} else if (t->counter > 2) {
		t->counter -= 2;
	} else if (t->first_half) {
		t->first_half = false;
		t->counter = t->run_count & ~1;
	} else {
		naive_end_period(t);
		return;
	}

	if (!t->first_half && t->counter == 2)
		t->flag = true;
	naive_set_out(t, t->first_half || (t->run_mode & 2 && t->counter != 2));
}

static void naive_timer_command(struct naive_timer *t, int command)
{
	int count = t->count ? t->count : 0x4000;

	if (command == 1 && t->running) {
		t->running = false;
		naive_set_out(t, true);
	} else if (command == 2 || (command == 3 && count == 1)) {
		t->stop_pending = true;
		t->start_pending = false;
	} else if (command == 3 && t->running && t->loaded) {
		t->next_count = count;
		t->next_mode = t->mode;
		t->start_pending = true;
		t->stop_pending = false;
	} else if (command == 3) {
		*t = (struct naive_timer){ .count = t->count, .mode = t->mode, .run_count = count,
					   .run_mode = t->mode, .running = true, .out = true };
		naive_load(t);
	}
}

static bool naive_strobed(const struct naive *n, int port)
{
	int alt = n->command >> 2 & 3;

	return port < 2 && (alt == 2 || (alt == 1 && port == 0));
}

static bool naive_is_output(const struct naive *n, int pin)
{
	int alt = n->command >> 2 & 3;

	if (n->rom)
		return pin < 16 && n->ddr[pin];
	if (pin < 16)
		return n->command >> pin / 8 & 1;
	return pin < 22 && (alt == 3 || (alt == 1 && pin >= 19));
}

static bool naive_inte(const struct naive *n, int port)
{
	return n->command >> (4 + port) & 1;
}

/* The level that the chip drives a pin to, or -1. */
static int naive_output(const struct naive *n, int pin)
{
	int port = (pin - 16) / 3, role = (pin - 16) % 3;

	if (naive_is_output(n, pin))
		return n->latch[pin];
	if (n->rom || pin < 16)
		return -1;
	if (pin == 23)
		return n->timer.out;
	if (!naive_strobed(n, port) || role == 2)
		return -1;
	return role ? n->bf[port] : n->request[port] && naive_inte(n, port);
}

static uint32_t naive_levels(const struct naive *n, int first, int count)
{
	uint32_t levels = 0;

	for (int i = 0; i < count; i++) {
		int level = naive_output(n, first + i);

		levels |= (uint32_t)(level < 0 ? n->outside[first + i] : level) << i;
	}
	return levels;
}

static bool naive_strobed_input(const struct naive *n, int port)
{
	return naive_strobed(n, port) && !naive_is_output(n, 8 * port);
}

/* What holds at all times, and not only on an event. */
static void naive_hold(struct naive *n)
{
	for (int pin = 0; pin < 22 && !n->rom; pin++)
		n->latch[pin] &= naive_is_output(n, pin);
	for (int port = 0; port < 2; port++)
		if (naive_strobed_input(n, port) && !n->outside[18 + 3 * port])
			n->input[port] = naive_levels(n, 8 * port, 8);
}

static void naive_command(struct naive *n, int command)
{
	struct naive before = *n;

	n->command = command;
	for (int port = 0; port < 2; port++) {
		bool output = naive_is_output(n, 8 * port);

		if (naive_strobed(n, port) && naive_strobed(&before, port) &&
		    output == naive_is_output(&before, 8 * port))
			continue;
		n->bf[port] = false;
		n->request[port] = output && naive_strobed(n, port);
	}
	naive_timer_command(&n->timer, command >> 6);
	naive_hold(n);
}

static void naive_reset(struct naive *n)
{
	for (int pin = 0; pin < 16; pin++)
		n->ddr[pin] = false;
	naive_command(n, 0x40);
	n->timer.flag = false;
}

static void naive_init(struct naive *n, bool rom)
{
	*n = (struct naive){ .rom = rom, .timer.out = true };
	for (int pin = 0; pin < (rom ? 16 : 22); pin++)
		n->outside[pin] = true;
}

static void naive_set_inputs(struct naive *n, uint32_t levels)
{
	for (int pin = 0; pin < 25; pin++)
		if (pin != 18 && pin != 21)
			n->outside[pin] = levels >> pin & 1;
	naive_hold(n);

	for (int port = 0; port < 2; port++) {
		int pin = 18 + 3 * port;
		bool level = levels >> pin & 1;

		if (naive_strobed(n, port) && level && !n->outside[pin])
			n->request[port] = true;
		if (naive_strobed(n, port) && !level && n->outside[pin])
			n->bf[port] = naive_strobed_input(n, port);
		n->outside[pin] = level;
	}
	naive_hold(n);
	if (n->outside[n->rom ? 16 : 24])
		naive_reset(n);
}

static void naive_store(bool *bits, int count, int value)
{
	for (int i = 0; i < count; i++)
		bits[i] = value >> i & 1;
}

static void naive_write(struct naive *n, unsigned int address, int value)
{
	int reg = address % 8, port = reg - 1;

	if (n->outside[n->rom ? 16 : 24])
		return;

	if (n->rom) {
		naive_store((reg & 2 ? n->ddr : n->latch) + 8 * (reg & 1), 8, value);
	} else if (reg == 0) {
		naive_command(n, value);
	} else if (reg <= 3) {
		naive_store(n->latch + 8 * port, port == 2 ? 6 : 8, value);
		if (naive_strobed(n, port) && !naive_strobed_input(n, port)) {
			n->request[port] = false;
			n->bf[port] = true;
		}
		naive_hold(n);
	} else if (reg == 4) {
		n->timer.count = n->timer.count / 256 * 256 + value;
	} else if (reg == 5) {
		n->timer.count = value % 64 * 256 + n->timer.count % 256;
		n->timer.mode = value / 64;
	}
}

static int naive_read(struct naive *n, unsigned int address)
{
	int reg = address % 8, port = reg - 1, status = n->timer.flag << 6;
	int counter = (n->timer.counter | n->timer.first_half) % 0x4000;

	if (n->rom)
		return reg & 2 ? 0xff : (int)naive_levels(n, 8 * (reg & 1), 8);

	switch (reg) {
	case 0:
		for (port = 0; port < 2; port++)
			status |= ((n->request[port] && naive_inte(n, port)) | n->bf[port] << 1 |
				   naive_inte(n, port) << 2) << 3 * port;
		n->timer.flag = false;
		return status;
	case 1:
	case 2:
		if (!naive_strobed_input(n, port))
			return naive_levels(n, 8 * port, 8);
		n->request[port] = false;
		n->bf[port] = false;
		return n->input[port];
	case 3:
		return 0xc0 + naive_levels(n, 16, 6);
	case 4:
		return counter % 256;
	case 5:
		return n->timer.run_mode * 64 + counter / 256;
	default:
		return 0xff;
	}
}

#endif
