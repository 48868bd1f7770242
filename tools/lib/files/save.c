// SPDX-License-Identifier: MIT
/* save. The whole file is made in memory first, so a failure prints none of it. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "tools/lib/files/islands.h"
#include "tools/lib/files/net.h"
#include "tools/lib/script/commands.h"
#include "tools/lib/script/layout.h"
#include "tools/lib/script/script.h"
#include "tools/lib/script/wire.h"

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

static int print_create(const struct chip *chip, const struct mcs85_entry *entry, __u32 clock_hz,
			FILE *file, struct error *err)
{
	struct mcs85_layout layout;

	if (chip_layout(chip, &layout, err))
		return -1;
	fprintf(file, "create %s %u", chip->info.name, chip->info.type);
	if (clock_hz)
		fprintf(file, " --clock %u", clock_hz);
	else if (has_timer(chip))
		fputs(" --clock external", file);
	/* A local chip has no gpiochip only because it cannot; the module gives it the usual. */
	if (entry->gpio != MCS85_GPIO_PINS && !backend_is_local())
		fprintf(file, " --gpio %s", catalog_gpio_name(entry->gpio));
	layout_print_options(chip, &layout, file);
	fputc('\n', file);
	return 0;
}

static int print_connections(const struct batch *batch, FILE *file, struct error *err)
{
	for (const struct chip *chip = batch->chips; chip < batch->chips + batch->count; chip++) {
		struct wires wires;

		if (wires_read(chip, &wires, err))
			return -1;
		wires_print_commands(&wires, file);
		if (nets_visit(chip, NETS_OWN, net_print_command, file, err))
			return -1;
	}
	return 0;
}

static int save_batch(const struct batch *batch, void *data, struct error *err)
{
	struct saver *saver = data;

	if (print_connections(batch, saver->connections.file, err))
		return -1;
	if (mcs85_chips_save(batch->handles, saver->snapshots, batch->count))
		return error_set(err, "cannot save the chips: %s", strerror(errno));
	if (print_connections(batch, saver->again.file, err))
		return -1;

	for (unsigned int i = 0; i < batch->count; i++) {
		if (print_create(&batch->chips[i], &saver->islands.catalog.entries[batch->index[i]],
				 saver->snapshots[i].clock_hz, saver->creates.file, err))
			return -1;
		state_print(batch->chips[i].info.name, &saver->snapshots[i], saver->states.file);
	}
	return 0;
}

static int choose_chips(const struct request *req, struct islands *islands, struct error *err)
{
	for (int arg = 0; arg < req->num_args; arg++) {
		struct chip chip;
		int index;

		if (request_open(req, &chip, req->args[arg], O_RDONLY, err))
			return -1;
		index = islands_find(islands, chip.info.name);
		chip_close(&chip);
		if (index < 0)
			return error_set(err, "%s has only just been made; try again",
					 req->args[arg]);
		islands->wanted[islands->leader[index]] = true;
	}
	for (size_t i = 0; i < islands->catalog.count; i++)
		islands->wanted[i] = !req->num_args || islands->wanted[islands->leader[i]];
	return 0;
}

static int flush_text(struct text *text, struct error *err)
{
	return fflush(text->file) || ferror(text->file) ? error_set(err, "out of memory") : 0;
}

static int print_file(struct saver *saver, struct error *err)
{
	struct text *whole = &saver->creates, *connections = &saver->connections;
	__u32 checksum;

	if (flush_text(connections, err) || flush_text(&saver->again, err) ||
	    flush_text(&saver->states, err))
		return -1;
	if (strcmp(connections->data, saver->again.data))
		return error_set(err, "wires or nets have changed meanwhile; try again");

	fprintf(whole->file, "%s%s", connections->data, saver->states.data);
	if (flush_text(whole, err) || script_checksum(whole->data, whole->size, &checksum, err))
		return -1;
	printf("%send 0x%08x\n", whole->data, checksum);
	return 0;
}

static int save(const struct request *req, struct saver *saver, struct error *err)
{
	/* "format" comes first, so that no start of the file passes for a plain script. */
	fprintf(saver->creates.file, "format %d  # A saved board. '%s' brings it back.\n",
		SAVED_FORMAT, "mcs85ctl up FILE");
	return islands_read(&saver->islands, err) ?: choose_chips(req, &saver->islands, err) ?:
	       islands_in_batches(&saver->islands, O_RDONLY, save_batch, saver, err) ?:
	       print_file(saver, err);
}

static int run_save(struct request *req, struct error *err)
{
	struct saver *saver = calloc(1, sizeof(*saver));
	struct text *texts[4];
	bool opened = true;
	int ret;

	if (!saver)
		return error_set(err, "out of memory");
	texts[0] = &saver->creates;
	texts[1] = &saver->connections;
	texts[2] = &saver->states;
	texts[3] = &saver->again;
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		texts[i]->file = open_memstream(&texts[i]->data, &texts[i]->size);
		opened &= !!texts[i]->file;
	}

	ret = opened ? save(req, saver, err) : error_set(err, "out of memory");

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		if (texts[i]->file)
			fclose(texts[i]->file);
		free(texts[i]->data);
	}
	free(saver->islands.catalog.entries);
	free(saver);
	return ret;
}

const struct command save_command = {
	.name = "save",
	.usage = "[CHIP...]",
	.summary = "Print a board file that has the chips' whole state",
	.max_args = MCS85_CHIPS_MAX,
	.parse = parse_chip_names,
	.run = run_save,
};
