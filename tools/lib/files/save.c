// SPDX-License-Identifier: MIT
/* Saved boards. The whole file is made in memory first, so a failure writes none of it. */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/device.h"
#include "tools/lib/files/islands.h"
#include "tools/lib/files/replace.h"
#include "tools/lib/files/save.h"
#include "tools/lib/net.h"
#include "tools/lib/script/script.h"
#include "tools/lib/wire.h"

/* How often save starts again because wires or nets have changed, or a neighbour has gone */
#define TRIES_MAX	20

/* Text that grows in memory; @data and @size are as of the last fflush() of @file. */
struct text {
	FILE *file;
	char *data;
	size_t size;
};

/**
 * struct saver - one run of save
 * @board: the board
 * @chips: those that are to be saved
 * @devices: all that are bound, and then NULL
 * @snapshots: room for one batch
 * @creates: the file's first lines and its "create" lines; in the end, all of it
 * @connections: its "wire" and "net" lines
 * @states: its "state" lines
 * @again: the connections once more, as they were after the snapshots
 */
struct saver {
	struct mcs85_board *board;
	struct chip_set chips;
	struct mcs85_device **devices;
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

static int print_create(struct mcs85_chip *chip, __u32 clock_hz, FILE *file)
{
	unsigned int gpio = (chip->info.features & MCS85_FEAT_GPIO_PINS ? MCS85_GPIO_PINS : 0) |
			    (chip->info.features & MCS85_FEAT_GPIO_CPU ? MCS85_GPIO_CPU : 0);
	struct mcs85_layout layout;

	if (chip_layout(chip, &layout))
		return -1;
	fprintf(file, "create %s %s", chip->info.name, type_name(chip->info.type));
	if (clock_hz)
		fprintf(file, " --clock %u", clock_hz);
	else if (has_timer(chip))
		fputs(" --clock external", file);
	/* A local chip has no gpiochip only because it cannot; the module gives it the usual. */
	if (gpio != MCS85_GPIO_PINS && !chip->backend->local)
		fprintf(file, " --gpio %s", gpio_names[gpio]);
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
		if (print_create(batch->chips[i], saver->snapshots[i].clock_hz,
				 saver->creates.file))
			return -1;
		state_print(batch->chips[i]->info.name, &saver->snapshots[i], saver->states.file);
	}
	return 0;
}

/* A device's chips, as they stand to those that are to be saved */
struct overlap {
	struct chip_set *chips;
	bool some_in;
	bool some_out;
};

static int compare_line(struct circuit_line *line, void *data)
{
	struct overlap *overlap = data;

	if (chip_set_has(overlap->chips, line->chip))
		overlap->some_in = true;
	else
		overlap->some_out = true;
	return 0;
}

static struct overlap overlap_of(struct saver *saver, struct mcs85_device *device)
{
	struct overlap overlap = { .chips = &saver->chips };

	device_visit_lines(device, compare_line, &overlap);
	return overlap;
}

static int add_line(struct circuit_line *line, void *chips)
{
	return chip_set_add(chips, line->chip);
}

/* Add every chip that wires, nets or devices join to those that are to be saved. */
static int complete(struct saver *saver)
{
	size_t count;

	if (islands_complete(saver->board, &saver->chips))
		return -1;
	do {
		count = saver->chips.count;
		for (struct mcs85_device **each = saver->devices; *each; each++) {
			if (overlap_of(saver, *each).some_in &&
			    device_visit_lines(*each, add_line, &saver->chips))
				return -1;
		}
		if (saver->chips.count > count && islands_complete(saver->board, &saver->chips))
			return -1;
	} while (saver->chips.count > count);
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
		return error_code(EAGAIN, "wires or nets have changed meanwhile; try again");

	fprintf(whole->file, "%s%s", connections->data, saver->states.data);
	/* Not one that has outlived a chip of its own */
	for (struct mcs85_device **each = saver->devices; *each; each++)
		if (!overlap_of(saver, *each).some_out)
			device_print(*each, whole->file);
	if (flush_text(whole))
		return -1;
	if (script_checksum(saver->board, whole->data, whole->size, &checksum))
		return error_code(EAGAIN, "%s", mcs85_error());
	fprintf(whole->file, "end 0x%08x\n", checksum);
	return flush_text(whole);
}

/* One try, which leaves the file in @saver->creates.data, for the caller to free. */
static int save_chips(struct saver *saver)
{
	struct text *texts[] = {
		&saver->creates, &saver->connections, &saver->states, &saver->again,
	};
	int ret = 0;

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		*texts[i] = (struct text){};
		texts[i]->file = open_memstream(&texts[i]->data, &texts[i]->size);
		if (!texts[i]->file)
			ret = error_no_memory();
	}

	/* "format" comes first, so that no start of the file passes for a plain script. */
	if (!ret)
		fprintf(saver->creates.file, "format %d  # A saved board. '%s' brings it back.\n",
			SAVED_FORMAT, "mcs85ctl up FILE");
	ret = ret ?: islands_in_batches(saver->board, &saver->chips, MCS85_OPEN_READ_ONLY,
					save_batch, saver) ?: join_parts(saver);

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		if (texts[i]->file)
			fclose(texts[i]->file);
		if (ret || texts[i] != &saver->creates)
			free(texts[i]->data);
	}
	return error_result(ret);
}

static bool is_worth_another_try(void)
{
	return chip_has_gone() || errno == EAGAIN;
}

static int choose_named(struct saver *saver, const char *const *names, size_t count)
{
	saver->chips.count = 0;
	for (size_t i = 0; i < count; i++)
		if (chip_set_add(&saver->chips, names[i]))
			return -1;
	if (complete(saver))
		return -1;
	for (size_t i = 0; i < count; i++) {
		if (!chip_set_has(&saver->chips, names[i])) {
			errno = ENOENT;
			return board_failed(saver->board, names[i]);
		}
	}
	return 0;
}

static int save_named(struct saver *saver, const char *const *names, size_t count)
{
	for (int tries = 1; !choose_named(saver, names, count); tries++) {
		if (!save_chips(saver))
			return 0;
		if (tries == TRIES_MAX || !is_worth_another_try())
			break;
	}
	return -1;
}

/* The list is read once, and a chip that goes leaves it for good. So such tries come to an end. */
static int save_all(struct saver *saver)
{
	char **names = mcs85_board_list(saver->board);
	int ret = names ? 0 : -1;

	for (char **name = names; !ret && *name; name++)
		ret = chip_set_add(&saver->chips, *name);
	free(names);

	for (int tries = 1; !ret && !complete(saver);) {
		size_t count = saver->chips.count;

		if (!save_chips(saver))
			return 0;
		if (!is_worth_another_try() ||
		    (saver->chips.count == count && tries++ == TRIES_MAX))
			break;
	}
	return -1;
}

int save_text(struct mcs85_board *board, const char *const *names, size_t count, bool with_devices,
	      char **text, size_t *size)
{
	struct saver *saver = calloc(1, sizeof(*saver));
	int ret;

	if (!saver)
		return error_no_memory();
	saver->board = board;
	saver->devices = with_devices ? mcs85_board_devices(board) : calloc(1, sizeof(void *));
	if (saver->devices)
		ret = count ? save_named(saver, names, count) : save_all(saver);
	else
		ret = with_devices ? -1 : error_no_memory();
	*text = ret ? NULL : saver->creates.data;
	*size = saver->creates.size;
	free(saver->devices);
	free(saver);
	return ret;
}

int mcs85_board_save_file(struct mcs85_board *board, const char *const *names, size_t count,
			  const char *path)
{
	char *text = NULL;
	size_t size = 0;
	int ret = save_text(board, names, count, true, &text, &size) ?:
		  file_replace(path, text, size);

	free(text);
	return error_result(ret);
}
