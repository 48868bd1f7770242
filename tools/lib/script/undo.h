/* SPDX-License-Identifier: MIT */
#ifndef LIBMCS85_UNDO_H
#define LIBMCS85_UNDO_H

#include "tools/lib/script/request.h"

/* Take back a run of @file: the chips that it made, its wires and nets, and its chips' clocks. */
void undo_board_file(const struct request *req, const struct board_file *file);

#endif
