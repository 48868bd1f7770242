/* SPDX-License-Identifier: GPL-2.0-only */
/* For the tests of the VCD reader: things to play to, and what was played, as text. */
#ifndef SELFTESTS_HOST_VCD_PLAY_H
#define SELFTESTS_HOST_VCD_PLAY_H

#include <stdio.h>
#include <string.h>

#include "tools/lib/formats/wave_reader.h"

#define MAPS(...)	((const char *const[]){ __VA_ARGS__, NULL })

/* AddressSanitizer has this, but gcc has no header for it. */
size_t __sanitizer_get_current_allocated_bytes(void);

/* The last warning */
static char warning[1024];

static inline void keep_warning(void *data, const char *text)
{
	snprintf(data, sizeof(warning), "%s", strstr(text, "not played"));
}

/* The first @count of an 8155 "io-0", an 8355 "rom" and a CPU. @maps is NULL, or ends so. */
static inline struct wave_plan plan_for(unsigned int count, const char *const *maps)
{
	static const struct mcs85_info io = { .name = "io-0", .type = 8155, .num_pins = 25 };
	static const struct mcs85_info rom = { .name = "rom", .type = 8355, .num_pins = 17 };
	static struct pinout targets[] = {
		[2] = { .name = "cpu", .count = 3, .names = { "SID", "RST7_5", "SOD" },
			.outputs = BIT(2) },
	};
	static const struct mcs85_hooks hooks = { .warn = keep_warning, .data = warning };
	struct wave_plan plan = {
		.targets = targets, .num_targets = count, .maps = maps, .hooks = &hooks,
	};

	*warning = '\0';
	targets[0] = chip_pinout(&io);
	targets[1] = chip_pinout(&rom);
	while (maps && maps[plan.num_maps])
		plan.num_maps++;
	return plan;
}

/* Each record as "TIME [TARGET/]MASK=LEVELS[ zOPEN], ", in hex but for the time; then the end. */
static inline const char *list_records(struct wave_reader *reader)
{
	static char text[4096];
	struct wave_record record;
	size_t len = 0;
	int ret;

	while ((ret = wave_reader_next(reader, &record)) > 0) {
		if (len > sizeof(text) - 100)
			continue;
		len += sprintf(text + len, "%llu ", record.time);
		if (record.target)
			len += sprintf(text + len, "%u/", record.target);
		len += sprintf(text + len, record.open ? "%x=%x z%x, " : "%x=%x, ", record.mask,
			       record.levels, record.open);
	}
	sprintf(text + len, "end %llu", wave_reader_summary(reader)->end);
	return ret ? mcs85_error() : text;
}

/* The records of a file, or why it is refused, without the file's name. */
static inline const char *play_file(const char *path, const struct wave_plan *plan)
{
	struct wave_reader *reader = wave_reader_open(path, plan);
	const char *text = reader ? list_records(reader) : strstr(mcs85_error(), ": ") + 2;

	wave_reader_close(reader);
	return text;
}

static inline const char *path_of(FILE *file)
{
	static char path[32];

	fflush(file);
	sprintf(path, "/dev/fd/%d", fileno(file));
	return path;
}

/* The same for a temporary file, which it closes. */
static inline const char *play_stream(FILE *file, const struct wave_plan *plan)
{
	const char *text = play_file(path_of(file), plan);

	fclose(file);
	return text;
}

static inline FILE *file_of(const void *content, size_t size)
{
	FILE *file = tmpfile();

	fwrite(content, 1, size, file);
	return file;
}

static inline const char *play(const char *text, const struct wave_plan *plan)
{
	return play_stream(file_of(text, strlen(text)), plan);
}

struct sample {
	const char *text;
	const char *result;	/* all the records, or the start of the error */
	const char *const *maps;
};

#define EXPECT_START(text, start) do {						\
	const char *got = text, *wanted = start;				\
										\
	EXPECT_EQ(0, strncmp(got, wanted, strlen(wanted)))			\
		TH_LOG("expected '%s', got '%s'", wanted, got);			\
} while (0)

/* CHECK(TARGETS, SAMPLE...), with each sample made by one of the next two */
#define CHECK(targets, ...) do {						\
	const struct sample samples[] = { __VA_ARGS__ };			\
										\
	for (size_t n = 0; n < ARRAY_SIZE(samples); n++) {			\
		struct wave_plan each = plan_for(targets, samples[n].maps);	\
										\
		EXPECT_START(play(samples[n].text, &each), samples[n].result);	\
	}									\
} while (0)
#define GIVES(text, result)		{ text, result, NULL }
#define MAPPED(text, result, ...)	{ text, result, MAPS(__VA_ARGS__) }

#endif
