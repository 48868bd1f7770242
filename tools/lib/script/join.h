/* SPDX-License-Identifier: MIT */
/* The parts of net and unnet that up needs too. */
#ifndef LIBMCS85_JOIN_H
#define LIBMCS85_JOIN_H

#include "tools/lib/script/request.h"

/* Take those of @pins that are on nets off them, and note that in @file. */
int nets_leave(const struct chip *chip, __u32 pins, struct board_file *file, struct error *err);

/* If the net of a net line exists with just those pins, mark them as staying in the board file. */
void net_keep_existing(struct request *req);

#endif
