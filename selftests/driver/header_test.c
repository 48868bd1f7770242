// SPDX-License-Identifier: GPL-2.0-only
/* Headers: chips that have pins and nothing else. */
#include <sys/mman.h>

#include "selftests/lib/harness.h"

#define PINS	31

CHIP_FIXTURE(header, MCS85_TYPE_HEADER, EXTERNAL, "pins");

TEST_F(header, says_what_it_is)
{
	struct mcs85_info info;

	must(call(self->fd, MCS85_IOC_INFO, &info));
	EXPECT_EQ(PINS, info.num_pins);
	EXPECT_EQ(0, info.mem_size);
	EXPECT_EQ(0, info.features & (MCS85_FEAT_TIMER | MCS85_FEAT_RAM | MCS85_FEAT_ROM));
	EXPECT_STREQ("header", sysfs_attribute("t-a", "type"));
	EXPECT_STREQ("t-a.P30", line_info(must(open_gpiochip("t-a", "pins")), 30).name);
	EXPECT_EQ(0, state(self->fd).levels);
}

TEST_F(header, every_line_is_an_input_an_output_and_an_interrupt)
{
	int gpiochip = must(open_gpiochip("t-a", "pins"));

	for (unsigned int pin = 0; pin < PINS; pin++) {
		int line = must(request_lines(gpiochip, pin, 1, BOTH_EDGES, 0));

		toggle(self->fd, pin, 4);
		for (int edge = 0; edge < 4; edge++)
			ASSERT_EQ(!(edge % 2), next_edge(line));
		close(line);

		line = must(request_lines(gpiochip, pin, 1, OUTPUT, 1));
		ASSERT_EQ(PIN(pin), state(self->fd).levels);
		must(set_lines(line, 1, 0));
		close(line);
	}
}

TEST_F(header, every_call_for_registers_memory_or_a_timer_is_refused)
{
	static const __u8 codes[] = {
		MCS85_OP_IO_READ, MCS85_OP_IO_WRITE, MCS85_OP_MEM_READ, MCS85_OP_MEM_WRITE,
		MCS85_OP_TICK, MCS85_OP_ALE, MCS85_OP_RD, MCS85_OP_WR, MCS85_OP_IOR,
	};
	struct mcs85_stimulus stimulus = { .axis = MCS85_AXIS_CLOCKS, .queue_size = 1 };
	char byte = 0;

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		struct mcs85_op op = { .code = codes[i] };

		EXPECT_EQ(-EOPNOTSUPP, call(self->fd, MCS85_IOC_OP, &op));
		EXPECT_EQ(-EOPNOTSUPP, run_batch(self->fd, &op, 1));
	}
	EXPECT_EQ(-EOPNOTSUPP, or_errno(read(self->fd, &byte, 1)));
	EXPECT_EQ(-EOPNOTSUPP, or_errno(write(self->fd, &byte, 1)));
	EXPECT_EQ(-EOPNOTSUPP, or_errno((long)mmap(NULL, 1, PROT_READ, MAP_SHARED, self->fd, 0)));
	EXPECT_EQ(-EOPNOTSUPP, call(self->fd, MCS85_IOC_LOAD, &(struct mcs85_load){}));
	EXPECT_EQ(-EOPNOTSUPP, call(self->fd, MCS85_IOC_STIMULUS, &stimulus));
	EXPECT_EQ(-EOPNOTSUPP, set_clock(self->fd, 1000));
	EXPECT_EQ(-EOPNOTSUPP, try_create("t-b", MCS85_TYPE_HEADER, EXTERNAL, "both"));
}

TEST_F(header, has_no_pin_past_its_last_line)
{
	int fd;

	must(make_directory("t-b"));
	must(set_attribute("t-b", "type", "header\n"));
	must(set_attribute("t-b", "num_lines", "28"));
	must(set_attribute("t-b", "live", "1"));
	fd = must(open_chip("t-b", O_RDWR));
	EXPECT_EQ(-EINVAL, wire(self->fd, 0, fd, 28, 1, 0));
	must(wire(self->fd, 3, fd, 0, 28, 0));
	drive(self->fd, PIN(PINS) - 1, 0x55555555);
	EXPECT_EQ(0x55555555 >> 3, state(fd).levels);
}

TEST_HARNESS_MAIN
