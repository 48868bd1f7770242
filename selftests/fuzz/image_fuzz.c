// SPDX-License-Identifier: GPL-2.0-only
/* Any file is either refused with a message, or is an image that keeps its promises. */
#include <assert.h>
#include <string.h>

#include "tools/lib/formats/image.h"

int LLVMFuzzerTestOneInput(const __u8 *data, size_t size);

int LLVMFuzzerTestOneInput(const __u8 *data, size_t size)
{
	static struct image image;
	__u8 ram[256], rom[2048];

	if (image_parse(&image, "f", data, size, IMAGE_AUTO) &&
	    image_parse(&image, "f", data, size, size % 2 ? IMAGE_HEX_TEXT : IMAGE_DECIMAL_TEXT)) {
		assert(!strncmp(mcs85_error(), "f: ", 3));
		return 0;
	}

	assert(image.first <= image.last && image.last < IMAGE_SPACE);
	assert(image_has(&image, image.first) && image_has(&image, image.last));
	if (image.format == IMAGE_RAW)
		assert(image.last + 1 == size && !memcmp(image.data, data, size));

	if (!image_place(&image, rom, sizeof(rom), IMAGE_NO_BASE))
		assert(rom[image.last % sizeof(rom)] == image.data[image.last]);
	image_place(&image, ram, sizeof(ram), data[0] << 8 | data[size - 1]);
	return 0;
}
