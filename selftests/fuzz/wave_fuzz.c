// SPDX-License-Identifier: GPL-2.0-only
/*
 * Any VCD or CSV is either refused with a message, or plays to its end as the check said
 * it would. A first line that holds '=' is also tried as a map.
 */
#include <assert.h>
#include <sys/mman.h>
#include <unistd.h>

#include "selftests/host/vcd_play.h"

int LLVMFuzzerTestOneInput(const __u8 *data, size_t size);

static void play_all(struct wave_reader *reader, const struct wave_plan *plan)
{
	const struct wave_summary *summary = wave_reader_summary(reader);
	struct wave_record record;
	__u64 time = 0, count = 0;
	int ret;

	while ((ret = wave_reader_next(reader, &record)) > 0) {
		assert(record.time >= time && record.time <= summary->end);
		assert(record.target < plan->num_targets);
		assert(record.mask && !(record.mask & ~summary->pins[record.target]));
		assert(!(record.mask & plan->targets[record.target].outputs));
		assert(!(record.mask >> plan->targets[record.target].count));
		assert(!(record.levels & ~record.mask) && !(record.open & ~record.levels));
		time = record.time;
		count++;
	}
	assert(!ret && count == summary->records);
}

int LLVMFuzzerTestOneInput(const __u8 *data, size_t size)
{
	const __u8 *line_end = memchr(data, '\n', size);
	int fd = memfd_create("vcd", 0);
	struct wave_reader *reader;
	char path[32], map[64];
	struct wave_plan plan;

	snprintf(map, sizeof(map), "%.*s", line_end ? (int)(line_end - data) : 0, data);
	plan = plan_for(1 + size % 3, MAPS(map));
	plan.num_maps = !!strchr(map, '=');
	plan.in_clocks = size & 4;
	plan.prefer_first = size & 8;
	plan.timescale = size % 64 < 16 ? "1us" : NULL;

	sprintf(path, "/dev/fd/%d", fd);
	if (write(fd, data, size) != (ssize_t)size)
		__builtin_trap();
	reader = wave_reader_open(path, &plan);
	if (reader)
		play_all(reader, &plan);
	else
		assert(!strncmp(mcs85_error(), path, strlen(path)));
	wave_reader_close(reader);
	close(fd);
	return 0;
}
