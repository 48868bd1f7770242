/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Chips, for tests. Calls that a test expects to fail at times return 0 or a
 * descriptor, or minus the error number. The rest abort the test if they fail.
 */
#ifndef SELFTESTS_CHIP_H
#define SELFTESTS_CHIP_H

#include <errno.h>
#include <fcntl.h>
#include <mcs85.h>
#include <stdbool.h>
#include <stddef.h>

#define CONFIGFS	"/sys/kernel/config/mcs85"
#define CONTROL		"/dev/mcs85-control"
#define SECOND		1000000000ULL
#define EXTERNAL	0

/* From the datasheets, and so not from the header under test. */
enum { CSR, PA, PB, PC, TIMER_LO, TIMER_HI };
enum { ROM_PA, ROM_PB, DDRA, DDRB };
enum { PA0 = 0, PB0 = 8, PC0 = 16, TIMER_IN = 22, TIMER_OUT, RESET, ROM_RESET = 16 };
enum { INTR_A = PC0, BF_A, STB_A, INTR_B, BF_B, STB_B };
enum { A_OUT = 1, B_OUT = 2, ALT2 = 0x0c, ALT3 = 4, ALT4 = 8, INTE_A = 0x10, INTE_B = 0x20 };
enum { STOP = 0x40, STOP_AFTER_TC = 0x80, START = 0xc0, TIMER_FLAG = 0x40 };
enum { ONE_SQUARE = 0, SQUARE = 0x4000, ONE_PULSE = 0x8000, PULSES = 0xc000 };

#define PIN(n)		(1U << (n))
#define must(result)	must_succeed(result, #result)

int must_succeed(int result, const char *what);
int or_errno(long result);
int call(int fd, unsigned long request, void *arg);
int write_file(const char *path, const char *text);
const char *read_file(const char *path);
__u64 now_ns(void);
double spin(__u64 ns);
__u32 next_random(__u64 *seed);

/* Lifetime. The names of test chips begin with "t-". */
const char *numbered(unsigned int number);
int make_directory(const char *name);
int remove_directory(const char *name);
int set_attribute(const char *name, const char *attribute, const char *value);
const char *sysfs_attribute(const char *name, const char *attribute);
int try_create(const char *name, unsigned int type, unsigned int hz, const char *gpio);
int create(const char *name, unsigned int type, unsigned int hz, const char *gpio);
int control_create(int control, const char *name, unsigned int type, unsigned int gpio,
		   const struct mcs85_layout *layout);
int control_call(int control, unsigned long request, const char *name, unsigned int flags);
int open_chip(const char *name, int flags);
int destroy(const char *name);
void destroy_test_chips(void);
void clean_up(void);

/* The bus and the pins */
struct mcs85_op run_op(int fd, struct mcs85_op op);
int run_batch(int fd, struct mcs85_op *ops, unsigned int count);
int in(int fd, unsigned int reg);
void out(int fd, unsigned int reg, unsigned int value);
void drive(int fd, __u32 mask, __u32 levels);
void drive_pin(int fd, unsigned int pin, bool level);
void drive_port(int fd, unsigned int first_pin, unsigned int value);
void open_switch(int fd, unsigned int pin);
int pull_pin(int fd, unsigned int pin, bool up);
void toggle(int fd, unsigned int pin, unsigned int times);
int sense_pin(int fd, unsigned int pin);
int sense_port(int fd, unsigned int first_pin);
void tick(int fd, __u64 clocks);
void reset(int fd);
void set_count(int fd, unsigned int setting);
void start_timer(int fd, unsigned int setting);
int counter(int fd);
int set_clock(int fd, unsigned int hz);
struct mcs85_state state(int fd);
int wire(int src, unsigned int src_pin, int dst, unsigned int dst_pin, unsigned int width,
	 unsigned int flags);
int unwire(int dst, unsigned int dst_pin, unsigned int width);

/* Watches; their descriptors do not block. */
struct tally {
	__u64 records;
	__u64 lost;
	struct mcs85_event last;
};

int watch(int fd, __u32 rising, __u32 falling, unsigned int queue_size);
int watch_pin(int fd, unsigned int pin, unsigned int queue_size);
int read_events(int fd, struct mcs85_event *events, size_t room);
void drain(int fd, struct tally *tally);
int poll_now(int fd);
void wait_readable(int fd);
void wait_asleep(int pid);
int wait_exit(int pid);

#endif
