// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <unistd.h>

#include "selftests/lib/signals.h"

int join_pins(unsigned int flags, const struct chip_pin *pins, unsigned int count)
{
	struct mcs85_net_pin others[2 * MCS85_NET_PINS_MAX] = {};
	struct mcs85_net request = { .action = MCS85_NET_ADD, .flags = flags, .pin = pins->pin,
				     .count = count - 1, .others = (unsigned long)others };

	for (unsigned int i = 1; i < count; i++) {
		others[i - 1].fd = pins[i].fd;
		others[i - 1].pin = pins[i].pin;
	}
	return call(pins->fd, MCS85_IOC_NET, &request);
}

int leave_net(int fd, unsigned int pin)
{
	struct mcs85_net request = { .action = MCS85_NET_REMOVE, .pin = pin };

	return call(fd, MCS85_IOC_NET, &request);
}

int open_stimulus(int fd, unsigned int axis, unsigned int queue_size)
{
	struct mcs85_stimulus request = { .axis = axis, .queue_size = queue_size };

	return call(fd, MCS85_IOC_STIMULUS, &request) ?: request.fd;
}

/* Returns how many records were taken. */
int play(int stimulus, const struct mcs85_record *records, size_t count)
{
	int ret = or_errno(write(stimulus, records, count * sizeof(*records)));

	return ret < 0 ? ret : ret / (int)sizeof(*records);
}

/* Records that make a pin low, high, low and so on. */
int play_toggles(int stimulus, unsigned int pin, __u64 first, __u64 apart, size_t count)
{
	struct mcs85_record *records = calloc(count, sizeof(*records));
	int ret;

	for (size_t i = 0; i < count; i++)
		records[i] = (struct mcs85_record){ first + i * apart, PIN(pin), (i & 1) << pin };
	ret = play(stimulus, records, count);
	free(records);
	return ret;
}

struct mcs85_progress progress(int stimulus)
{
	struct mcs85_progress result;

	must(or_errno(read(stimulus, &result, sizeof(result))));
	return result;
}

int open_dialogue(int fd, unsigned int axis, unsigned int queue_size, __u32 drives)
{
	struct mcs85_stimulus request = { .axis = axis, .queue_size = queue_size,
					  .flags = MCS85_STIMULUS_DIALOGUE, .drives = drives };

	return call(fd, MCS85_IOC_STIMULUS, &request) ?: request.fd;
}

int talk(int fd, unsigned int axis, const struct mcs85_record *steps, size_t count, size_t rounds)
{
	size_t total = count * rounds;
	struct mcs85_record *all = calloc(total + 1, sizeof(*all));
	__u32 drives = 0;
	int dialogue;

	for (size_t i = 0; i < total; i++) {
		all[i] = steps[i % count];
		drives |= all[i].levels & MCS85_STEP_AWAIT ? 0 : all[i].mask;
	}
	all[total].when = MCS85_STEP_END;
	dialogue = open_dialogue(fd, axis, total + 1, drives);
	if (dialogue >= 0 && must(play(dialogue, all, total + 1)) != (int)total + 1)
		must(-EPROTO);
	free(all);
	return dialogue;
}
