// SPDX-License-Identifier: MIT
/* Storing a dialogue's steps. */
#include <stdlib.h>
#include <unistd.h>

#include "tools/lib/formats/file.h"
#include "tools/lib/formats/steps.h"

static int write_failed(void)
{
	return error_code(errno, "cannot keep so many steps in %s: %m; set TMPDIR",
			  temporary_directory());
}

static int move_to_file(struct steps *steps)
{
	steps->fd = file_temporary();
	steps->file = stream_open(steps->fd, "w");
	if (!steps->file ||
	    fwrite(steps->held, sizeof(*steps->held), steps->count, steps->file) != steps->count)
		return write_failed();
	free(steps->held);
	steps->held = NULL;
	return 0;
}

static int hold(struct steps *steps, const struct step *step)
{
	/* The array is full whenever the count is a power of two. */
	if (!(steps->count & (steps->count - 1))) {
		struct step *more = reallocarray(steps->held, 2 * steps->count ?: 1, sizeof(*more));

		if (!more)
			return error_no_memory();
		steps->held = more;
	}
	steps->held[steps->count++] = *step;
	return 0;
}

int steps_add(struct steps *steps, const struct step *step)
{
	if (steps->count < STEPS_HELD)
		return hold(steps, step);
	if (steps->count == STEPS_MAX)
		return error_code(EFBIG, "there are too many steps; the limit is %d", STEPS_MAX);
	if (!steps->file && move_to_file(steps))
		return -1;
	steps->count++;
	return fwrite(step, sizeof(*step), 1, steps->file) == 1 ? 0 : write_failed();
}

int steps_flush(struct steps *steps)
{
	return steps->file && fflush(steps->file) ? write_failed() : 0;
}

const struct step *steps_get(const struct steps *steps, struct step_cache *cache, size_t index)
{
	ssize_t bytes;

	if (steps->held)
		return &steps->held[index];
	if (index - cache->first < cache->count)
		return &cache->block[index - cache->first];

	errno = EIO;
	bytes = pread(steps->fd, cache->block, sizeof(cache->block),
		      (off_t)index * sizeof(*cache->block));
	cache->first = index;
	cache->count = bytes < 0 ? 0 : bytes / sizeof(*cache->block);
	return cache->count ? cache->block : NULL;
}

void steps_free(struct steps *steps)
{
	free(steps->held);
	if (steps->file)
		fclose(steps->file);
}
