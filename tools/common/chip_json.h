/* SPDX-License-Identifier: GPL-2.0-only */
/* Chips, wires and nets as JSON. docs/mcs85ctl.md has the keys. */
#ifndef TOOLS_COMMON_CHIP_JSON_H
#define TOOLS_COMMON_CHIP_JSON_H

#include "tools/common/json.h"
#include "tools/lib/net.h"
#include "tools/lib/wire.h"

/* The keys that anybody may know of a chip, in an object that is open */
void entry_json(const struct mcs85_entry *entry, struct json *json);

/* An object for each wire, or for a net, in an array that is open. The latter is a visitor. */
void wires_json(const struct wires *wires, struct json *json);
void net_json(const struct net *net, void *json);

/* The object that "mcs85ctl show --json" prints */
int chip_json(struct mcs85_board *board, struct mcs85_chip *chip, const char *key,
	      struct json *json);

#endif
