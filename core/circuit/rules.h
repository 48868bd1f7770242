/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * What may be asked for, whatever state a chip is in. The module and libmcs85 both check
 * here, so they refuse the same things with the same errors.
 */
#ifndef MCS85_CIRCUIT_RULES_H
#define MCS85_CIRCUIT_RULES_H

#include "../../uapi/mcs85.h"
#include "../ic.h"

/* Each returns NULL, or the reason in English. */
const char *circuit_name_fault(const char *name);
const char *circuit_gpio_name_fault(const char *text);
const char *circuit_layout_fault(const struct mcs85_layout *layout, const struct mcs85_part *part);

/* Each returns 0, or the error that <mcs85.h> gives. @writable: the caller may change the chip. */
int circuit_check_watch(const struct mcs85_part *part, const struct mcs85_watch *request);
int circuit_check_stimulus(const struct mcs85_part *part, bool writable,
			   const struct mcs85_stimulus *request);
int circuit_check_clock(const struct mcs85_part *part, bool writable,
			const struct mcs85_clock *request);
int circuit_check_load(const struct mcs85_part *part, bool writable,
		       const struct mcs85_load *request);
int circuit_check_wire_request(bool writable, const struct mcs85_wire *request);
int circuit_check_net_request(bool writable, const struct mcs85_net *request);

#endif
