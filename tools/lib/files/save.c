// SPDX-License-Identifier: MIT
/* Saved boards. The whole file is made in memory first, so a failure writes none of it. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/lib/files/islands.h"
#include "tools/lib/formats/file.h"
#include "tools/lib/net.h"
#include "tools/lib/script/script.h"
#include "tools/lib/wire.h"

/* Text that grows in memory; @data and @size are as of the last fflush() of @file. */
struct text {
	FILE *file;
	char *data;
	size_t size;
};

/**
 * struct saver - one run of save
 * @islands: all chips, and which are to be saved
 * @snapshots: room for one batch
 * @creates: the file's first lines and its "create" lines; in the end, all of it
 * @connections: its "wire" and "net" lines
 * @states: its "state" lines
 * @again: the connections once more, as they were after the snapshots
 */
struct saver {
	struct islands islands;
	struct mcs85_snapshot snapshots[MCS85_BOARD_CHIPS_MAX];
	struct text creates, connections, states, again;
};

/* The options of create that give this layout, each after a space */
static void print_layout(struct mcs85_chip *chip, const struct mcs85_layout *layout, FILE *file)
{
	struct quoted quoted;

	/* With '=', since a label may start like an option. */
	if (*layout->label)
		fprintf(file, " --label=%s", script_quote(layout->label, &quoted));
	if (layout->num_lines)
		fprintf(file, " --lines %u", layout->num_lines);
	if (layout->flags & MCS85_LAYOUT_REVERT_OUTPUTS)
		fputs(" --revert-outputs", file);
	for (unsigned int pin = 0; pin < chip->info.num_pins; pin++) {
		const struct mcs85_line *line = &layout->lines[pin];
		const char *name = pin_name(chip, pin);

		if (*line->name || line->flags)
			fprintf(file, " --line %s=%s", name, script_quote(line->name, &quoted));
		if (line->hog)
			fprintf(file, " --hog %s=%s", name, hog_names[line->hog]);
		if (*line->consumer)
			fprintf(file, ":%s", script_quote(line->consumer, &quoted));
	}
}

static int print_create(struct mcs85_chip *chip, const struct mcs85_entry *entry, __u32 clock_hz,
			FILE *file)
{
	struct mcs85_layout layout;

	if (chip_layout(chip, &layout))
		return -1;
	fprintf(file, "create %s %s", chip->info.name, type_name(chip->info.type));
	if (clock_hz)
		fprintf(file, " --clock %u", clock_hz);
	else if (has_timer(chip))
		fputs(" --clock external", file);
	/* A local chip has no gpiochip only because it cannot; the module gives it the usual. */
	if (entry->gpio != MCS85_GPIO_PINS && !chip->backend->local)
		fprintf(file, " --gpio %s", gpio_names[entry->gpio]);
	print_layout(chip, &layout, file);
	fputc('\n', file);
	return 0;
}

static void print_net(const struct net *net, void *file)
{
	net_print_pins(net, "net ", file);
	fprintf(file, "--pull %s\n", net_pull_name(net));
}

static int print_connections(const struct batch *batch, FILE *file)
{
	for (unsigned int i = 0; i < batch->count; i++) {
		struct wires wires;

		if (wires_read(batch->chips[i], &wires))
			return -1;
		wires_print(&wires, "wire ", " ", " --invert", file);
		if (nets_visit(batch->chips[i], NETS_OWN, print_net, file))
			return -1;
	}
	return 0;
}

static int save_batch(const struct batch *batch, void *data)
{
	struct saver *saver = data;

	if (print_connections(batch, saver->connections.file) ||
	    mcs85_chips_save(batch->chips, saver->snapshots, batch->count) ||
	    print_connections(batch, saver->again.file))
		return -1;

	for (unsigned int i = 0; i < batch->count; i++) {
		if (print_create(batch->chips[i], &saver->islands.catalog.entries[batch->index[i]],
				 saver->snapshots[i].clock_hz, saver->creates.file))
			return -1;
		state_print(batch->chips[i]->info.name, &saver->snapshots[i], saver->states.file);
	}
	return 0;
}

static int choose_chips(struct islands *islands, const char *const *names, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		int index = islands_find(islands, names[i]);

		if (index < 0) {
			errno = ENOENT;
			return board_failed(islands->board, names[i]);
		}
		islands->wanted[islands->leader[index]] = true;
	}
	for (size_t i = 0; i < islands->catalog.count; i++)
		islands->wanted[i] = !count || islands->wanted[islands->leader[i]];
	return 0;
}

static int flush_text(struct text *text)
{
	return fflush(text->file) || ferror(text->file) ? error_no_memory() : 0;
}

static int join_parts(struct saver *saver)
{
	struct text *whole = &saver->creates, *connections = &saver->connections;
	__u32 checksum;

	if (flush_text(connections) || flush_text(&saver->again) || flush_text(&saver->states))
		return -1;
	if (strcmp(connections->data, saver->again.data))
		return error_set("wires or nets have changed meanwhile; try again");

	fprintf(whole->file, "%s%s", connections->data, saver->states.data);
	if (flush_text(whole) ||
	    script_checksum(saver->islands.board, whole->data, whole->size, &checksum))
		return -1;
	fprintf(whole->file, "end 0x%08x\n", checksum);
	return flush_text(whole);
}

static int write_text(const struct text *text, FILE *file, const char *name)
{
	fwrite(text->data, 1, text->size, file);
	return file_flush(file, name);
}

/* Write a new file beside @target, and rename it. @old is the one that is there, or NULL. */
static int replace_file(const struct text *text, const char *target, const struct stat *old)
{
	char temporary[PATH_MAX + 32];
	FILE *file;
	int ret;

	snprintf(temporary, sizeof(temporary), "%s.%llx.new", target, real_time_ns());
	file = fopen(temporary, "wxe");
	if (!file)
		return error_code(errno, "cannot create %s: %m", target);
	/* Where there are no modes, as on FAT, this fails and does no harm. */
	if (old)
		fchmod(fileno(file), old->st_mode & 0777);
	ret = write_text(text, file, target);
	if (!ret && (fsync(fileno(file)) || rename(temporary, target)))
		ret = error_code(errno, "cannot write to %s: %m", target);
	if (ret)
		unlink(temporary);
	fclose(file);
	return ret;
}

static int write_file(const struct text *text, const char *path)
{
	char target[PATH_MAX];
	struct stat old;
	FILE *file;
	int ret;

	if (!strcmp(path, "-"))
		return write_text(text, stdout, "stdout");
	if (stat(path, &old))
		return replace_file(text, path, NULL);
	if (S_ISREG(old.st_mode))
		return replace_file(text, realpath(path, target) ?: path, &old);

	/* A pipe or a device must stay what it is. */
	file = fopen(path, "we");
	if (!file)
		return error_code(errno, "cannot create %s: %m", path);
	ret = write_text(text, file, path);
	fclose(file);
	return ret;
}

static int save(struct mcs85_board *board, const char *const *names, size_t count,
		struct saver *saver)
{
	/* "format" comes first, so that no start of the file passes for a plain script. */
	fprintf(saver->creates.file, "format %d  # A saved board. '%s' brings it back.\n",
		SAVED_FORMAT, "mcs85ctl up FILE");
	return islands_read(board, &saver->islands) ?:
	       choose_chips(&saver->islands, names, count) ?:
	       islands_in_batches(&saver->islands, MCS85_OPEN_READ_ONLY, save_batch, saver) ?:
	       join_parts(saver);
}

int mcs85_board_save_file(struct mcs85_board *board, const char *const *names, size_t count,
			  const char *path)
{
	struct saver *saver = calloc(1, sizeof(*saver));
	struct text *texts[4];
	bool opened = true;
	int ret;

	if (!saver)
		return error_no_memory();
	texts[0] = &saver->creates;
	texts[1] = &saver->connections;
	texts[2] = &saver->states;
	texts[3] = &saver->again;
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		texts[i]->file = open_memstream(&texts[i]->data, &texts[i]->size);
		opened &= !!texts[i]->file;
	}

	ret = opened ? save(board, names, count, saver) : error_no_memory();
	ret = ret ?: write_file(&saver->creates, path);

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		if (texts[i]->file)
			fclose(texts[i]->file);
		free(texts[i]->data);
	}
	free(saver->islands.catalog.entries);
	free(saver);
	return error_result(ret);
}
