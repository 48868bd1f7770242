// SPDX-License-Identifier: GPL-2.0-only
/* core/ against the naive model, on programs that the fuzzer finds. */
#include <stdio.h>
#include <stdlib.h>

#include "selftests/host/compare.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	size_t at;
	const char *difference = compare(size % 4 == 3 ? 8355 : 8155, data, size, &at);

	if (difference) {
		fprintf(stderr, "step %zu: they differ in %s\n", at / STEP_BYTES, difference);
		abort();
	}
	return 0;
}
