// SPDX-License-Identifier: MIT
/* The public calls on a chip. */
#include "tools/lib/pins.h"

int chip_failed(const char *name)
{
	switch (errno) {
	case ENODEV:
		return error_code(errno, "%s has been destroyed", name);
	case EBADF:
		return error_code(errno, "%s is open read-only", name);
	case EPERM:
		return error_code(errno, "that could move a kernel driver's pin through %s, %s, %s",
				  name, "which only root and what it has wired and programmed may",
				  "unless it was bound with --shared");
	case EXDEV:
		return error_other_board();
	case EINTR:
		return error_interrupted();
	case EDEADLK:
		return error_code(errno, "nothing on this local board can end the wait for %s; %s",
				  name, "give a timeout");
	case EOVERFLOW:
		return error_code(errno, "a local board's time ends after %llu seconds",
				  MCS85_LOCAL_TIME_MAX / NSEC_PER_SEC);
	default:
		return error_code(errno, "%s: %m", name);
	}
}

int chip_check_slip(const struct mcs85_chip *chip, const struct mcs85_state *first,
		    const struct mcs85_state *last)
{
	if (last->slipped_ns == first->slipped_ns)
		return 0;
	return error_code(ETIME, "%s slipped by %llu ns, so the times are wrong: %s",
			  chip->info.name, last->slipped_ns - first->slipped_ns,
			  "this machine cannot keep up with its clocks; use slower ones");
}

int error_lacks(const struct mcs85_chip *chip, const char *what)
{
	return error_code(EOPNOTSUPP, "%s is %s, which has no %s", chip->info.name,
			  type_noun(chip->info.type), what);
}

int error_no_timer(const struct mcs85_chip *chip)
{
	return error_lacks(chip, "timer");
}

int error_no_axis(const struct mcs85_chip *chip)
{
	return error_lacks(chip, "clock to be the axis");
}

int error_no_pin(const struct mcs85_chip *chip)
{
	return error_set("%s has no such pins: they run from 0 to %u", chip->info.name,
			 chip->info.num_pins - 1);
}

int error_internal_clock(const struct mcs85_chip *chip)
{
	return error_code(EBUSY, "%s has an internal clock; first run 'mcs85ctl clock %s %s",
			  chip->info.name, chip->info.name, "external', or set its rate to 0");
}

int error_too_fast(__u32 hz)
{
	return error_set("%u Hz is too fast; the most is %u", hz, MCS85_CLOCK_HZ_MAX);
}

int error_island_full(void)
{
	return error_code(ENOSPC, "wires and nets can join at most %d chips together",
			  MCS85_BOARD_CHIPS_MAX);
}

int error_other_board(void)
{
	return error_code(EXDEV, "the chips are on different boards");
}

int error_no_descriptor(void)
{
	return error_code(EOPNOTSUPP, "a local board has no descriptors");
}

static inline int checked(const struct mcs85_chip *chip, int result)
{
	return result < 0 ? chip_failed(chip->info.name) : result;
}

static int open_failed(const struct mcs85_board *board, const char *name)
{
	switch (errno) {
	case EACCES:
	case EPERM:
		return error_code(errno, "%s/%s: permission denied; join the group mcs85 (%s) %s",
				  DEV_DIR, name,
				  "'sudo usermod -aG mcs85 $USER', then log in again",
				  "or use sudo");
	case ENXIO:
		return error_code(errno, DEV_DIR "/%s is missing, though the chip exists; %s", name,
				  "is /dev a devtmpfs?");
	case ENOTTY:
		return error_code(errno, DEV_DIR "/%s is not a working mcs85 chip: %m", name);
	default:
		return board_failed(board, name);
	}
}

struct mcs85_chip *mcs85_chip_open(struct mcs85_board *board, const char *name, unsigned int flags)
{
	struct mcs85_chip *chip;

	if (check_flags(flags, MCS85_OPEN_READ_ONLY) || libmcs85_check_name(name))
		return NULL;
	chip = board->backend->open_chip(board, name, !(flags & MCS85_OPEN_READ_ONLY));
	if (chip)
		chip->board = board;
	else
		open_failed(board, name);
	return chip;
}

void mcs85_chip_close(struct mcs85_chip *chip)
{
	if (chip)
		chip->backend->close_chip(chip);
}

const struct mcs85_info *mcs85_chip_info(const struct mcs85_chip *chip)
{
	return &chip->info;
}

int mcs85_chip_claim(struct mcs85_chip *chip)
{
	if (!chip->backend->claim(chip))
		return 0;
	if (errno == EWOULDBLOCK)
		return error_code(errno, "somebody else has claimed %s", chip->info.name);
	return chip_failed(chip->info.name);
}

int mcs85_chip_fd(const struct mcs85_chip *chip)
{
	return chip->backend->chip_fd ? chip->backend->chip_fd(chip) : error_no_descriptor();
}

static int check_memory_range(const struct mcs85_chip *chip, size_t address, size_t size)
{
	const struct mcs85_info *info = &chip->info;

	if (!info->mem_size)
		return error_lacks(chip, "memory");
	if (address <= info->mem_size && size <= info->mem_size - address)
		return 0;
	if (address >= info->mem_size)
		return error_set("address 0x%zx is past the memory of %s, which ends at 0x%x",
				 address, info->name, info->mem_size - 1);
	return error_set("%zu bytes from 0x%zx go past the memory of %s, which ends at 0x%x", size,
			 address, info->name, info->mem_size - 1);
}

static int op_failed(const struct mcs85_chip *chip, const struct mcs85_op *op)
{
	const char *name = chip->info.name;

	if (errno == EROFS)
		return error_code(errno, "%s is a read-only ROM; 'load' replaces its image", name);
	if (op->code == MCS85_OP_TICK && errno == EOPNOTSUPP)
		return error_no_timer(chip);
	if (errno == EOPNOTSUPP && !num_ports(chip))
		return error_lacks(chip, op->code == MCS85_OP_MEM_READ ||
					 op->code == MCS85_OP_MEM_WRITE ? "memory" : "registers");
	if (op->code == MCS85_OP_TICK && errno == EBUSY)
		return error_internal_clock(chip);
	if (op->code == MCS85_OP_PULL && errno == EBUSY)
		return error_code(errno, "a pin of %s is on a net, and has that net's pull", name);
	if (errno != EINVAL)
		return chip_failed(name);
	if ((op->mask & ~MCS85_DRIVE_OPEN) >> chip->info.num_pins)
		return error_no_pin(chip);
	if ((op->code == MCS85_OP_MEM_READ || op->code == MCS85_OP_MEM_WRITE) &&
	    check_memory_range(chip, op->addr, 1))
		return -1;
	return error_set("%s: the operation has a wrong code, flag or field", name);
}

static inline int run(struct mcs85_chip *chip, struct mcs85_op *op)
{
	return chip->backend->run(chip, op) ? op_failed(chip, op) : 0;
}

int mcs85_chip_run(struct mcs85_chip *chip, struct mcs85_op *op)
{
	return run(chip, op);
}

int mcs85_chip_batch(struct mcs85_chip *chip, struct mcs85_op *ops, size_t count,
		     size_t *done, size_t *failed)
{
	struct mcs85_batch batch = { .ops = (uintptr_t)ops, .count = count, .failed = count };
	bool fits = count <= MCS85_BATCH_MAX;
	int ret = fits ? chip->backend->batch(chip, &batch) : fail(E2BIG);

	if (done)
		*done = batch.done;
	if (failed)
		*failed = fits ? batch.failed : count;
	if (!ret)
		return 0;
	if (!fits)
		return error_code(E2BIG, "a batch has at most %d operations", MCS85_BATCH_MAX);
	return batch.failed < count ? op_failed(chip, &ops[batch.failed]) : checked(chip, ret);
}

/* The two cycles refuse what the fields of struct mcs85_op would cut short. */
static inline int read_cycle(struct mcs85_chip *chip, uint8_t code, unsigned int address)
{
	struct mcs85_op op = { .code = code, .addr = address };

	if (address > UINT16_MAX)
		return error_set("the address 0x%x is over 0xffff", address);
	return run(chip, &op) ?: op.data;
}

static inline int write_cycle(struct mcs85_chip *chip, uint8_t code, unsigned int address,
			      unsigned int value)
{
	struct mcs85_op op = { .code = code, .addr = address, .data = value };

	if (address > UINT16_MAX || value > UINT8_MAX)
		return error_set("the value %u is no byte, or the address 0x%x is over 0xffff",
				 value, address);
	return run(chip, &op);
}

int mcs85_chip_read(struct mcs85_chip *chip, unsigned int address)
{
	return read_cycle(chip, MCS85_OP_IO_READ, address);
}

int mcs85_chip_write(struct mcs85_chip *chip, unsigned int address, unsigned int value)
{
	return write_cycle(chip, MCS85_OP_IO_WRITE, address, value);
}

int mcs85_chip_peek(struct mcs85_chip *chip, unsigned int address)
{
	return read_cycle(chip, MCS85_OP_MEM_READ, address);
}

int mcs85_chip_poke(struct mcs85_chip *chip, unsigned int address, unsigned int value)
{
	return write_cycle(chip, MCS85_OP_MEM_WRITE, address, value);
}

int mcs85_chip_reset(struct mcs85_chip *chip)
{
	struct mcs85_op op = { .code = MCS85_OP_RESET };

	return run(chip, &op);
}

int mcs85_chip_state(struct mcs85_chip *chip, struct mcs85_state *state, size_t size)
{
	/* The ioctl's number has to carry the size. */
	return checked(chip, size > _IOC_SIZEMASK ? fail(EINVAL) :
						    chip->backend->state(chip, state, size));
}

int chip_joined(struct mcs85_chip *chip, struct mcs85_joined *joined)
{
	return checked(chip, chip->backend->joined(chip, joined));
}

int chip_get_marks(struct mcs85_chip *chip, struct mcs85_marks *marks)
{
	return chip->backend->marks ? checked(chip, chip->backend->marks(chip, marks, false)) : 0;
}

int chip_use_marks(struct mcs85_chip *chip, struct mcs85_marks marks)
{
	return chip->backend->marks ? checked(chip, chip->backend->marks(chip, &marks, true)) : 0;
}

int mcs85_chip_read_memory(struct mcs85_chip *chip, size_t address, void *data, size_t size)
{
	return check_memory_range(chip, address, size) ?:
	       checked(chip, chip->backend->read_memory(chip, address, data, size));
}

int mcs85_chip_write_memory(struct mcs85_chip *chip, size_t address, const void *data, size_t size)
{
	if (check_memory_range(chip, address, size))
		return -1;
	if (chip->backend->write_memory(chip, address, data, size))
		return op_failed(chip, &(struct mcs85_op){ .code = MCS85_OP_MEM_WRITE });
	return 0;
}

int mcs85_chip_load(struct mcs85_chip *chip, const void *image, size_t size)
{
	if (check_memory_range(chip, 0, 0))
		return -1;
	/* The ABI's size has 32 bits; a larger one must not wrap to one that fits. */
	if (!chip->backend->load(chip, image, size < UINT32_MAX ? size : UINT32_MAX))
		return 0;
	if (errno == EFBIG)
		return error_code(errno, "%zu bytes do not fit in the %u of %s", size,
				  chip->info.mem_size, chip->info.name);
	if (errno == EOPNOTSUPP)
		return error_code(errno, "%s has no ROM; write to its RAM", chip->info.name);
	return chip_failed(chip->info.name);
}

uint8_t *mcs85_chip_map(struct mcs85_chip *chip)
{
	uint8_t *memory;

	if (check_memory_range(chip, 0, 0))
		return NULL;
	memory = chip->backend->map(chip);
	if (!memory)
		chip_failed(chip->info.name);
	return memory;
}

static inline int drive(struct mcs85_chip *chip, uint32_t mask, uint32_t levels)
{
	struct mcs85_op op = { .code = MCS85_OP_DRIVE, .mask = mask, .levels = levels };

	return run(chip, &op);
}

int mcs85_chip_drive(struct mcs85_chip *chip, uint32_t mask, uint32_t levels)
{
	return drive(chip, mask, levels);
}

int mcs85_chip_release(struct mcs85_chip *chip, uint32_t mask)
{
	if (mask >> chip->info.num_pins)
		return error_no_pin(chip);
	return drive(chip, MCS85_DRIVE_OPEN, mask);
}

int mcs85_chip_pull(struct mcs85_chip *chip, uint32_t mask, uint32_t levels)
{
	struct mcs85_op op = { .code = MCS85_OP_PULL, .mask = mask, .levels = levels };

	return run(chip, &op);
}

int mcs85_chip_sense(struct mcs85_chip *chip)
{
	struct mcs85_op op = { .code = MCS85_OP_SENSE };

	return run(chip, &op) ?: (int)op.levels;
}

int mcs85_chip_set_pins(struct mcs85_chip *chip, uint32_t pins, uint32_t value)
{
	struct pin_list list;

	if (!pins || pins >> chip->info.num_pins)
		return error_no_pin(chip);
	if (value & ~(pins >> __builtin_ctz(pins)))
		return error_set("cannot put %u on %s of %s", value, pins_list(chip, pins, &list),
				 chip->info.name);
	return drive(chip, pins, value << __builtin_ctz(pins));
}

int mcs85_chip_get_pins(struct mcs85_chip *chip, uint32_t pins)
{
	struct mcs85_op op = { .code = MCS85_OP_SENSE };

	if (!pins || pins >> chip->info.num_pins)
		return error_no_pin(chip);
	return run(chip, &op) ?: (int)((op.levels & pins) >> __builtin_ctz(pins));
}

static int set_clock(struct mcs85_chip *chip, uint32_t hz, unsigned int flags)
{
	struct mcs85_clock clock = { .hz = hz, .flags = flags };
	const char *name = chip->info.name, *by;

	if (!chip->backend->set_clock(chip, &clock))
		return 0;
	if (errno == EOPNOTSUPP)
		return error_no_timer(chip);
	if (errno != EBUSY)
		return errno == EINVAL ? error_too_fast(hz) : chip_failed(name);
	by = mcs85_chip_get_net(chip, MCS85_8155_PIN_TIMER_IN, NULL, 0, NULL) < 0 ? "wire" : "net";
	return error_code(EBUSY, "a %s clocks %s; first remove it: 'mcs85ctl un%s %s.TIMER_IN'", by,
			  name, by, name);
}

int mcs85_chip_set_clock(struct mcs85_chip *chip, uint32_t hz)
{
	return set_clock(chip, hz, 0);
}

int mcs85_chip_borrow_clock(struct mcs85_chip *chip, uint32_t hz)
{
	return set_clock(chip, hz, MCS85_CLOCK_BORROW);
}
