// SPDX-License-Identifier: MIT
/* Memory images, into a buffer or a chip. */
#include <stdlib.h>
#include <string.h>

#include "tools/lib/chip.h"
#include "tools/lib/formats/image.h"

int mcs85_image_read(const char *path, unsigned int flags, uint32_t address, uint8_t *memory,
		     size_t size, int64_t *start)
{
	__s64 base = flags & MCS85_IMAGE_BASE ? (__s64)address : IMAGE_NO_BASE;
	struct image_part part = {};
	struct image *image;
	int ret;

	if (image_check_flags(flags))
		return -1;
	if (!size || size > IMAGE_SPACE || (size & (size - 1)))
		return error_set("%zu is not a power of two up to %d", size, IMAGE_SPACE);
	if (flags & MCS85_IMAGE_OFFSET)
		part = (struct image_part){ address, size };
	image = malloc(sizeof(*image));
	if (!image)
		return error_no_memory();

	ret = image_read_part(image, path, image_format_of(flags), part) ?:
	      image_place(image, memory, size, base);
	if (!ret && start)
		*start = image->start;
	free(image);
	return error_result(ret);
}

int mcs85_chip_load_file(struct mcs85_chip *chip, const char *path, unsigned int flags,
			 uint32_t address)
{
	size_t size = chip->info.mem_size;
	uint8_t rom[MCS85_MEMORY_MAX], *ram;

	if (chip->info.features & MCS85_FEAT_ROM) {
		memset(rom, 0xff, size);
		return mcs85_image_read(path, flags, address, rom, size, NULL) ?:
		       mcs85_chip_load(chip, rom, size);
	}

	/* Through a mapping, so that gaps are not even rewritten. The write checks the handle. */
	ram = mcs85_chip_write_memory(chip, 0, "", 0) ? NULL : mcs85_chip_map(chip);
	return ram ? mcs85_image_read(path, flags, address, ram, size, NULL) : -1;
}
